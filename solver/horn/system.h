/* A system of constrained Horn clauses, and derivations in it.
 *
 * A call is a tuple of arguments, labelled with the number of its predicate. The variables of a
 * clause are the bound variables that are free in it; no two clauses share one, and none is a
 * parameter. A constraint has no quantifier. The system is satisfiable unless GOAL can be derived.
 */
#pragma once

#include "core/model.h"
#include "core/nonlinear.h"

enum { GOAL = 1 }; /* the predicate that stands for `false`; 0 is none */

typedef struct {
  Term parameters;  /* the call of this predicate at its own variables */
  Terms invariants; /* over those: what every fact of it is known to satisfy */
  Integers clauses; /* that have it as their head; see `system_index` */
  Integers users;   /* that call it, once for each call */
} Predicate;

typedef struct {
  Term head, constraint;
  Terms body;
  int32_t origin; /* for whoever made the system */
} Clause;

/* `fact` is a call at values. The premises are earlier inferences, one for each call of the body.
 *
 * A leap says "and so on": the `period` inferences before it are made `rounds` times more, and each
 * fact moves on as it has moved in the last period. Its clause and premise are the last of them. */
typedef struct {
  int32_t clause;
  Term fact;
  Integers premises;
  Term rounds; /* a numeral, if it is a leap */
  int32_t period;
} Inference;
typedef VECTOR(Inference) Derivation;

typedef struct HornSystem {
  Context *context;
  VECTOR(Predicate) predicates;
  VECTOR(Clause) clauses;
  Symbols folds;         /* that invariants may use; see folds.h */
  Derivation derivation; /* of the goal, once an engine has found one */
  /* See transitions.h. If `property` is set, it is `depth`-inductive given the invariants. */
  bool may_look_ahead;
  Term property;
  int32_t depth;
} HornSystem;

void horn_system_initialize(HornSystem *system, Context *context);
void horn_system_release(HornSystem *system);
/* Its parameters get the sorts of `examples`. Returns its number. */
int32_t system_add_predicate(HornSystem *system, const Terms *examples);
/* Fills the lists of clauses and users. A clause whose constraint is `false` is in neither. */
void system_index(HornSystem *system);
bool system_is_linear(const HornSystem *system);
void derivation_clear(Derivation *derivation);
/* What the fact at `place` has become after more rounds, or 0 if it does not move in a line. */
Term derivation_fact_after(Context *context, const Derivation *derivation, size_t place,
                           size_t period, Term rounds);
/* Appends a leap. False if the last fact does not move in a line. */
bool derivation_add_leap(Context *context, Derivation *derivation, size_t period, Term rounds);

static inline Term call_create(Context *context, int32_t predicate, const Terms *arguments) {
  return term_intern(context, OP_CALL, SORT_BOOL, (Symbol)predicate, arguments->items,
                     arguments->count, NULL);
}
static inline int32_t call_number(const Context *context, Term call) {
  return term_info(context, call)->symbol;
}
static inline Predicate *call_predicate(const HornSystem *system, Term call) {
  return system->predicates.items + call_number(system->context, call);
}
static inline Terms call_arguments(const Context *context, Term call) {
  const TermInfo *info = term_info(context, call);
  return (Terms){(Term *)info->children.items, info->children.count, 0};
}
/* A formula over the parameters of the predicate, at the arguments of the call. */
Term call_apply(const HornSystem *system, Term call, Term formula);
/* Appends an equation for each pair of arguments. */
void call_equate(Context *context, Term first, Term second, Terms *equations);
/* Maps each argument that is a variable, and has no entry yet, to its counterpart in `target`. */
void call_match(const Context *context, Term call, Term target, Map *renaming);
/* The same call at new variables. */
Term call_at_variables(Context *context, Term call);
Term call_value(Model *model, Term call);
/* `call` + `rounds` * (`to` - `from`), for calls `from` and `to` at values. 0 if those differ in
 * more than numbers. */
Term call_advance(Context *context, Term call, Term rounds, Term from, Term to);

/* A clause as one term: a tuple of its constraint, its head and its body. */
Term clause_pack(Context *context, const Clause *clause);
void clause_unpack(const Context *context, Term packed, Clause *clause);
/* Its constraint, and the invariants of its calls. */
Term clause_premise(const HornSystem *system, const Clause *clause);
/* A copy with variables of its own. The caller frees its body. */
Clause clause_copy(Context *context, const Clause *clause);
/* Removes the variables that the constraint defines. */
void clause_tidy(Context *context, Clause *clause);
/* Replaces each free variable by a new one, unless `renaming` has a term for it. */
Term rename_apart(Context *context, Term term, Map *renaming);

/* Decides a formula without quantifiers in an engine of its own. `model` may be NULL. */
Verdict solve_once(Context *context, Term formula, Model *model);
