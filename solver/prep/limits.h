/* The numerals between which the conjuncts of a formula keep its integer leaves. */
#pragma once

#include "core/build.h"

typedef struct {
  Map least, greatest; /* leaf -> numeral */
} Limits;

typedef struct {
  Term least, greatest;
  bool is_whole; /* it has all that the limits allow */
} Window;

void limits_find(Limits *limits, Context *context, Term formula);
void limits_release(Limits *limits);
/* Of the values that a leaf may have, those nearest to 0: 2 ^ bits of them on either side. */
Window limits_window(const Limits *limits, Context *context, Term leaf, size_t bits);
