/* What the search's egraph and the rest tell each other before the final check: equalities between
 * the terms that arithmetic has heard of, and the truth of formulas that are arguments.
 *
 * The final check would find all this too. But under quantifiers it comes only after much matching,
 * which a conflict found sooner saves. An equality goes to arithmetic without an atom; it gets one,
 * and its reason a clause, when a conflict rests on it. */
#pragma once

#include "theories/arith/bounds.h"
#include "theories/equality.h"

typedef struct Sharing Sharing;

/* It does nothing until it is started, which must be before the first atom. */
Sharing *sharing_create(Equality *equality, Bounds *bounds);
void sharing_start(Sharing *sharing);
void sharing_destroy(Sharing *sharing);
extern const Theory sharing_theory;
/* What its number for a formula becomes, once that is an argument. */
int32_t sharing_register_argument(const Sharing *sharing, int32_t number);
/* Puts before the conflicts the reasons for the equalities that arithmetic has blamed. */
void sharing_explain(Sharing *sharing, const Terms *blamed, Lemmas *lemmas);
