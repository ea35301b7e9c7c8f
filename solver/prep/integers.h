/* Bit-vectors as integers: arithmetic modulo 2 ^ width is a floor, or a choice among a few cases.
 *
 * Each bit-vector term becomes an integer that is congruent to it, with bounds if any are known. It
 * is brought into range only where an operator needs that. Bitwise operators are spelled out bit by
 * bit, so this suits formulas that mostly calculate. The translation is exact. */
#pragma once

#include "solver/schedule/transform.h"

typedef struct {
  Term value;
  Term least, greatest; /* numerals, or both 0 */
} Residue;

typedef struct {
  Context *context;
  bool is_signed; /* which range the integers for variables have */
  Map done;       /* term -> its translation; for a bit-vector, 1 + its place in `residues` */
  VECTOR(Residue) residues;
} Translator;

void translator_release(Translator *translator);
/* Whether the term has bit-vectors, none of them inside another theory, and not too many to
 * spell out. */
bool suits_integers(const Context *context, Term term);
/* Whether the term mostly reads its bit-vectors as signed. */
bool prefers_signed(const Context *context, Term term);
/* A bit-vector becomes an integer in the translator's range. A free variable becomes a new one. */
Term translate(Translator *translator, Term term);
/* That the integers for the term's free variables and constants are in range. */
Term translated_ranges(Translator *translator, Term term);
/* The formula, with those ranges. Appends the pairs for `locals_extend_model`. */
Term translate_formula(Context *context, Term formula, Terms *definitions);
/* For a comparison or conversion whose bit-vectors are all made from integers: the same over the
 * integers, unless it multiplies unknowns. Any other term stays. */
Term keep_to_integers(Context *context, Term term);

extern const Transform integer_translation;
