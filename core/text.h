/* A growable, always NUL-terminated string, and the error report built on it. */
#pragma once

#include "core/memory.h"

typedef VECTOR(char) Text;

void text_add_bytes(Text *text, const char *bytes, size_t count);
void text_add(Text *text, const char *string);
__attribute__((format(printf, 2, 3))) void text_format(Text *text, const char *format, ...);
const char *text_string(const Text *text);

/* Records a cause in `error` unless it holds one already: the first cause is the real one.
 * Returns 0, which is also "no term", "no sort" and false. */
__attribute__((format(printf, 2, 3))) int fail(Text *error, const char *format, ...);
