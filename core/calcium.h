/* The functions of Calcium and Arb that algebraic numbers need. With FLINT 2 they are libraries of
 * their own, which take milliseconds to load; so they are loaded at their first use, unless the
 * build has linked them. */
#pragma once

#include "core/number.h"

#if __FLINT_RELEASE >= 30000
#include <flint/arb.h>
#include <flint/qqbar.h>
#else
#include <calcium/qqbar.h>
#endif

// clang-format off
#define CALCIUM_FUNCTIONS(ROW) \
  ROW(qqbar_init) ROW(qqbar_clear) ROW(qqbar_roots_fmpz_poly) ROW(qqbar_sgn_im) \
  ROW(qqbar_cache_enclosure) ROW(qqbar_get_arb) ROW(_arb_vec_init) ROW(_arb_vec_clear) \
  ROW(arb_set_round_fmpz) ROW(arb_fmpz_div_fmpz) ROW(arb_add) ROW(arb_sub) ROW(arb_mul) \
  ROW(arb_pow_ui) ROW(arb_contains_zero) ROW(arb_is_positive) ROW(arb_get_interval_fmpz_2exp)
// clang-format on

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define CALCIUM_FIELD(name) __typeof__(&name) name;
typedef struct {
  CALCIUM_FUNCTIONS(CALCIUM_FIELD)
} Calcium;

/* False if the library is not installed. */
bool calcium_load(Calcium *calcium);
