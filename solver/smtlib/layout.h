/* Line breaks for long expressions. */
#pragma once

#include "core/print.h"

/* The text ends in one expression, which begins at `start` after a space. If the line is too long,
 * the expression moves to lines of its own, with the parts of each long list below one another. */
void break_lines(Text *text, size_t start);
