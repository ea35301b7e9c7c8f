/* The search for formulas without quantifiers, as a method, so that it can take turns. */
#pragma once

#include "solver/schedule/method.h"

extern const Method ground_method;
