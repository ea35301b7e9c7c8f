#include "solver/horn/vocabulary.h"

#include "core/operator.h"

enum { ATOM_LIMIT = 60, CONSTANT_LIMIT = 12, MODULUS_LIMIT = 1 << 20, PASSES = 2 };

static void add_once(Terms *list, Term term, size_t limit) {
  if (list->count < limit && !integers_contain(list, term)) PUSH(*list, term);
}

static bool is_atom(const Context *context, Term term) {
  return term_sort(context, term) == SORT_BOOL && term_kind(context, term) != OP_AND &&
         operator_of(term_info(context, term))->owner != OWNER_NONE &&
         !term_is_equivalence(context, term) && term_has(context, term, HAS_BOUND) &&
         !term_has(context, term, HAS_ITE);
}

/* Maps each variable that an argument determines to a term over the parameter. */
static void invert_call(const HornSystem *system, Term call, Map *inverse) {
  Context *context = system->context;
  Term parameters = call_predicate(system, call)->parameters;
  call_match(context, call, parameters, inverse);
  EACH (argument, term_info(context, call)->children) {
    if (term_kind(context, argument) != OP_SUM || term_info(context, argument)->children.count != 1)
      continue;
    Term leaf = term_child(context, argument, 0);
    if (term_kind(context, leaf) != OP_VARIABLE || map_get(inverse, leaf)) continue;
    LINEAR(row);
    row = linear_difference(context, argument, term_child(context, parameters, argument_index));
    map_set(inverse, leaf, term_solve(context, &row, leaf));
  }
}

static void offer_atoms(const HornSystem *system, Term call, const Terms *atoms,
                        Vocabulary *vocabulary) {
  Context *context = system->context;
  SCOPED Map inverse = {0};
  invert_call(system, call, &inverse);
  EACH (atom, *atoms) {
    Terms variables = term_free_variables(context, atom);
    bool expressible = variables.count;
    EACH (variable, variables) expressible = expressible && map_get(&inverse, variable);
    Term renamed = expressible ? abs(term_substitute(context, atom, &inverse)) : TERM_TRUE;
    if (is_atom(context, renamed)) add_once(&vocabulary->atoms, renamed, ATOM_LIMIT);
  }
}

static void note_modulus(Vocabulary *vocabulary, const fmpz *number) {
  INTEGER(multiple);
  if (fmpz_is_zero(number)) return;
  fmpz_lcm(multiple, number, SMALL(vocabulary->modulus));
  if (fmpz_cmp_si(multiple, MODULUS_LIMIT) <= 0) vocabulary->modulus = fmpz_get_si(multiple);
}

static void note_numbers(Context *context, Term term, Vocabulary *vocabulary) {
  const TermInfo *info = term_info(context, term);
  if (term_is_numeral(context, term)) add_once(&vocabulary->constants, term, CONSTANT_LIMIT);
  if (info->kind == OP_FLOOR) note_modulus(vocabulary, info->numbers + info->children.count + 1);
  if (info->kind == OP_SUM && info->children.count == 1) {
    note_modulus(vocabulary, info->numbers);
    note_modulus(vocabulary, info->numbers + 1);
  }
  if (info->kind != OP_AT_MOST || info->children.count != 1) return;
  RATIONAL(limit);
  fmpq_set_fmpz_frac(limit, info->numbers + 1, info->numbers);
  fmpq_neg(limit, limit);
  add_once(&vocabulary->constants,
           term_number(context, limit, rational_is_integer(limit) ? SORT_INT : SORT_REAL),
           CONSTANT_LIMIT);
}

/* The atoms of a clause, and those of its predicates, pass to each of its predicates. */
static void read_clause(const HornSystem *system, const Clause *clause, Vocabulary *vocabularies) {
  Context *context = system->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms atoms = {0};
  SCOPED Terms calls = {0};
  term_subterms(context, clause_pack(context, clause), false, &seen, &subterms);
  APPEND(calls, clause->body);
  PUSH(calls, clause->head);
  EACH (term, subterms) {
    if (is_atom(context, term)) PUSH(atoms, term);
    EACH (call, calls) note_numbers(context, term, vocabularies + call_number(context, call));
  }
  EACH (call, calls) {
    const Terms *known = &vocabularies[call_number(context, call)].atoms;
    bool alone = true;
    EACH (other, calls) alone &= call_number(context, other) == call_number(context, call);
    if (!alone)
      term_conjuncts(context, call_apply(system, call, term_and_all(context, known)), &atoms);
  }
  EACH (call, calls) offer_atoms(system, call, &atoms, vocabularies + call_number(context, call));
  budget_charge(&context->budget, subterms.count / 2);
}

static void list_numbers(const HornSystem *system, const Predicate *predicate,
                         Vocabulary *vocabulary) {
  Context *context = system->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, predicate->parameters, false, &seen, &subterms);
  EACH (atom, vocabulary->atoms) term_subterms(context, atom, false, &seen, &subterms);
  EACH (term, subterms)
    if (sort_is_number(term_sort(context, term)) &&
        (term_kind(context, term) == OP_VARIABLE || term_kind(context, term) == OP_READ))
      PUSH(vocabulary->numbers, term);
}

Vocabulary *vocabularies_create(const HornSystem *system) {
  Vocabulary *vocabularies = allocate(system->predicates.count, sizeof(Vocabulary));
  EACH (predicate, system->predicates) vocabularies[predicate_index].modulus = 2;
  for (int pass = 0; pass < 2 * PASSES; pass++) {
    EACH (clause, system->clauses)
      if (pass >= PASSES || call_number(system->context, clause.head) != GOAL)
        read_clause(system, &clause, vocabularies);
    EACH (predicate, system->predicates)
      if (pass < PASSES)
        vocabularies[predicate_index].conditions = vocabularies[predicate_index].atoms.count;
  }
  EACH (predicate, system->predicates)
    if (predicate_index) list_numbers(system, &predicate, vocabularies + predicate_index);
  return vocabularies;
}

void vocabularies_destroy(Vocabulary *vocabularies, const HornSystem *system) {
  EACH (predicate, system->predicates) {
    Vocabulary *vocabulary = vocabularies + predicate_index;
    RELEASE(&vocabulary->atoms, &vocabulary->numbers, &vocabulary->constants);
  }
  free(vocabularies);
}
