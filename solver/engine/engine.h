/* The engine decides quantifier-free formulas, many times over: add, push, pop, and check under
 * assumptions, for a model or a core. What it learns outlives checks and scopes. To limit one
 * check, narrow the budget; the engine stays usable whenever a limit strikes.
 *
 * Two searches lie behind it, and each wins somewhere. The dense one (search.h) is for a few
 * numbers and many rows, as a player of the game has; the sparse one (ground.h) is for all else. */
#pragma once

#include "solver/engine/guest.h"

typedef struct Engine Engine;

typedef struct {
  bool dense;          /* then formulas must have passed through `lower_arithmetic` */
  int order;           /* if dense and not 0, atoms are polynomial; see search.h */
  const Map *own;      /* if dense and set, only these variables move; see search.h */
  const Model *closed; /* if sparse and set, uninterpreted sorts have exactly its elements */
  bool keeps_sums;     /* for `engine_sums` */
  const Guest *guest;  /* optional, if sparse */
  void *guest_state;
} EngineSettings;

Engine *engine_create(Context *context, EngineSettings settings);
void engine_destroy(Engine *engine);
void engine_add(Engine *engine, Term formula);
void engine_push(Engine *engine);
void engine_pop(Engine *engine);
/* VERDICT_SAT fills `model`, in which the caller should evaluate what it relies on. VERDICT_UNSAT
 * appends the assumptions to blame to `core`. The sparse search takes NULL for either; without a
 * model its VERDICT_SAT is only very likely. */
Verdict engine_check(Engine *engine, const Terms *assumptions, Model *model, Terms *core);

/* The rest is for the sparse search. After VERDICT_SAT: the literals that mattered, and their terms
 * in the classes of the model. */
const Terms *engine_literals(const Engine *engine);
const Egraph *engine_egraph(const Engine *engine);
/* After VERDICT_SAT without a model: fills one after all, which may be wrong. */
void engine_fill_candidate(Engine *engine, Model *model);
/* After VERDICT_SAT: the numeral that arithmetic gives a term, or 0 if it leaves it free. */
Term engine_number(const Engine *engine, Term term);
/* From now on, and in each later check, products may be wrong after this many rounds of lemmas
 * about them. */
void engine_limit_refinement(Engine *engine, uint64_t rounds);
/* After VERDICT_SAT: whether that may be so. */
bool engine_has_wrong_products(const Engine *engine);
/* Appends weighted sums of the inequalities among `literals`: those that conflicts have used, while
 * the inequalities were assumed. Such a sum is weaker, yet may serve in their place. */
void engine_sums(const Engine *engine, const Terms *literals, Terms *sums);
