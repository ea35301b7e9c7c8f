/* The proof that the definitions of horn/definitions.h satisfy each assertion.
 *
 * An inlined predicate is defined by one case for each of its clauses, with the calls left as they
 * are. Such a clause holds with its own variables as the witnesses. Any other holds once the calls
 * in its body are unfolded, all the way down, with new variables at each. */
#include "core/build.h"
#include "core/journal.h"
#include "core/linear.h"
#include "core/rewrite.h"
#include "solver/evidence/horn_proof.h"
#include "solver/evidence/links.h"
#include "solver/horn/cells.h"
#include "solver/horn/folds.h"
#include "solver/horn/transitions.h"
#include "solver/prep/lower.h"

/* The lemmas about one fold, over `first` and `second`. */
typedef struct {
  Symbol fold;
  Term first, second;
  int32_t definition, sign, injection;
} Size;

typedef struct {
  Proof *proof;
  Context *context;
  const Horn *horn;
  Map definitions; /* predicate -> its number in the proof */
  VECTOR(Size) sizes;
  /* Of one clause: */
  Draft *draft;
  Map unfolded;
  Terms parts; /* the formulas that its query has come to hold */
} Prover;

static Term pair(Context *context, Term variable, Term value) {
  return term_tuple(context, 0, TERMS(variable, value));
}

static void find_recursive_fields(Context *context, Term record, Terms *fields) {
  EACH (constructor, sort_info(context, term_sort(context, record))->constructors)
    EACH (sort, symbol_info(context, constructor)->domain)
      if (sort == term_sort(context, record))
        PUSH(*fields, term_field(context, constructor, sort_index, record));
}

static int32_t prove_injection(Proof *proof, const Size *size) {
  Context *context = proof->context;
  SCOPED Terms before = {0};
  Draft draft = {.proof = proof};
  EACH (variable, *TERMS(size->first, size->second)) {
    find_recursive_fields(context, variable, &before);
    assert(before.count);
    draft_use(&draft, size->definition, pair(context, size->first, variable));
    draft_use(&draft, size->sign, pair(context, size->first, LAST(before)));
  }
  draft_induct(&draft, pair_up(context, TERMS(size->first, size->second), &before));
  Term left = term_apply(context, size->fold, &size->first),
       same = term_equal(context, left, term_apply(context, size->fold, &size->second));
  return draft_finish(&draft,
                      term_or(context, -same, term_equal(context, size->first, size->second)));
}

/* By induction a size is never negative, and that of a unary sort determines the value. */
static Size define_size(Proof *proof, Symbol fold) {
  Context *context = proof->context;
  Sort sort = symbol_info(context, fold)->domain.items[0];
  Size size = {fold, term_variable(context, NULL, sort, HAS_BOUND),
               .second = term_variable(context, NULL, sort, HAS_BOUND)};
  Term head = term_apply(context, fold, &size.first);
  SCOPED Terms fields = {0};
  Draft draft = {.proof = proof};
  size.definition = proof_define(proof, head, fold_body(context, fold, size.first), size.first);
  draft_use(&draft, size.definition, 0);
  find_recursive_fields(context, size.first, &fields);
  EACH (field, fields) draft_induct(&draft, pair(context, size.first, field));
  size.sign =
      draft_finish(&draft, term_at_most(context, term_small_number(context, 0, SORT_INT), head));
  if (is_unary(context, sort)) size.injection = prove_injection(proof, &size);
  return size;
}

static void use_sizes(Prover *prover, Term formula) {
  Context *context = prover->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, formula, false, &seen, &subterms);
  term_subterms(context, fold_lemmas(context, &prover->horn->reduction.system.folds, formula),
                false, &seen, &subterms);
  EACH (term, subterms)
    EACH (size, prover->sizes) {
      Terms arguments = term_children(context, term);
      if (term_kind(context, term) == OP_APPLY && term_info(context, term)->symbol == size.fold) {
        draft_use(prover->draft, size.definition, pair(context, size.first, arguments.items[0]));
        draft_use(prover->draft, size.sign, pair(context, size.first, arguments.items[0]));
      }
      if (term_kind(context, term) == OP_EQUAL &&
          term_sort(context, arguments.items[0]) == term_sort(context, size.first))
        draft_use(prover->draft, size.injection,
                  pair_up(context, TERMS(size.first, size.second), &arguments));
    }
}

static bool is_inlined(const Prover *prover, Term call) {
  return prover->horn->reduction.records.items[call_number(prover->context, call)].fate == INLINED;
}

static Terms variables_of(Context *context, const Clause *clause) {
  return term_free_variables(context, clause_pack(context, clause));
}

/* That the clause derives the call, for these values of its variables. */
static Term derives(const Prover *prover, const Clause *clause, Term call) {
  SCOPED Terms parts = {0};
  call_equate(prover->context, call, clause->head, &parts);
  PUSH(parts, clause_body_formula(prover->horn, clause));
  return term_and_all(prover->context, &parts);
}

static Term case_of(const Prover *prover, const Clause *clause, Term call) {
  Terms variables = variables_of(prover->context, clause);
  return term_exists(prover->context, &variables, derives(prover, clause, call));
}

static int32_t define_predicate(Prover *prover, Term call) {
  const HornSystem *system = &prover->horn->system;
  const Predicate *predicate = call_predicate(system, call);
  int32_t number = call_number(prover->context, call);
  if (map_get(&prover->definitions, number)) return map_get(&prover->definitions, number);
  SCOPED Terms cases = {0};
  if (!is_inlined(prover, call)) PUSH(cases, prover->horn->definitions.items[number]);
  for (size_t i = 0; is_inlined(prover, call) && i < predicate->clauses.count; i++) {
    const Clause *clause = system->clauses.items + predicate->clauses.items[i];
    EACH (used, clause->body) define_predicate(prover, used);
    PUSH(cases, case_of(prover, clause, predicate->parameters));
  }
  return map_set(&prover->definitions, number,
                 proof_define(prover->proof, horn_atom(prover->horn, predicate->parameters),
                              term_or_all(prover->context, &cases), 0));
}

/* Sets the parameters to the arguments of the call, and uses the definition there. */
static Term enter_call(Prover *prover, Draft *draft, Term call) {
  Terms parameters =
      term_children(prover->context, call_predicate(&prover->horn->system, call)->parameters);
  Terms arguments = term_children(prover->context, call);
  Term values = pair_up(prover->context, &parameters, &arguments);
  draft_set(draft, values);
  draft_use(draft, define_predicate(prover, call), 0);
  return values;
}

static void set_variables(Draft *draft, const Clause *clause, const Clause *model) {
  Context *context = draft->proof->context;
  Terms variables = variables_of(context, clause), values = variables_of(context, model);
  assert(variables.count == values.count);
  draft_set(draft, pair_up(context, &variables, &values));
}

/* The checker inlines a definition that has no quantifier. `truth` is what the query says of the
 * call. */
static void unfold_invariant(Prover *prover, Term call, bool truth) {
  Context *context = prover->context;
  Term definition = term_signed(prover->horn->definitions.items[call_number(context, call)], truth);
  PUSH(prover->parts, call_apply(&prover->horn->system, call, definition));
  if (!term_has(context, definition, HAS_QUANTIFIER)) return;
  Draft lemma = {.proof = prover->proof};
  Mapping mapping = substitution(context, enter_call(prover, &lemma, call));
  use_links(&lemma, &mapping, definition);
  draft_use(
      prover->draft,
      draft_finish(&lemma, term_or(context, term_signed(horn_atom(prover->horn, call), !truth),
                                   LAST(prover->parts))),
      0);
}

static void unfold_call(Prover *prover, Term call);

static void unfold_inlined(Prover *prover, Term call) {
  Context *context = prover->context;
  const Predicate *predicate = call_predicate(&prover->horn->system, call);
  SCOPED Terms cases = {0};
  SCOPED Terms calls = {0};
  Draft lemma = {.proof = prover->proof};
  enter_call(prover, &lemma, call);
  EACH (number, predicate->clauses) {
    const Clause *clause = prover->horn->system.clauses.items + number;
    Clause copy = clause_copy(context, clause);
    PUSH(cases, case_of(prover, &copy, call));
    if (variables_of(context, clause).count) {
      draft_open(&lemma, case_of(prover, clause, predicate->parameters));
      set_variables(&lemma, &copy, clause);
      draft_close(&lemma, LAST(cases), 0);
      draft_open(prover->draft, LAST(cases));
    }
    PUSH(prover->parts, derives(prover, &copy, call));
    APPEND(calls, copy.body);
    free(copy.body.items);
  }
  draft_use(prover->draft,
            draft_finish(&lemma, term_or(context, -horn_atom(prover->horn, call),
                                         term_or_all(context, &cases))),
            0);
  EACH (next, calls) unfold_call(prover, next);
}

static void unfold_call(Prover *prover, Term call) {
  if (!map_insert(&prover->unfolded, call) || out_of_budget(prover->context)) return;
  if (is_inlined(prover, call)) unfold_inlined(prover, call);
  else unfold_invariant(prover, call, true);
}

static void instantiate_invariants(Prover *prover, const Clause *source) {
  Context *context = prover->context;
  SCOPED Terms skolems = {0};
  SCOPED Terms instances = {0};
  EACH_PLACE (part, prover->parts) *part = lower_quantifiers(context, *part, HAS_BOUND, &skolems);
  EACH (skolem, skolems) choose(prover->draft, skolem);
  Term query = term_tuple(context, 0, &prover->parts);
  if (prover->horn->reduction.system.property)
    list_shifted_instance(context, query, source, &skolems, &instances);
  else list_instances_at_indices(context, query, &skolems, &instances);
  EACH (instance, instances) use_instance(prover->draft, instance);
}

/* Adds the moves that refute the body of `source` with its head denied. */
static void prove_clause(Prover *prover, Draft *draft, const Clause *clause, const Clause *source) {
  Context *context = prover->context;
  if (is_inlined(prover, clause->head)) {
    enter_call(prover, draft, source->head);
    set_variables(draft, clause, source);
    Term own =
        case_of(prover, clause, call_predicate(&prover->horn->system, clause->head)->parameters);
    if (term_is_exists(context, own)) draft_close(draft, own, 0);
    return;
  }
  if (prover->horn->definitions.items[call_number(context, clause->head)] == TERM_TRUE) return;
  prover->draft = draft;
  prover->parts.count = 0;
  map_clear(&prover->unfolded);
  PUSH(prover->parts, source->constraint);
  unfold_invariant(prover, source->head, false);
  EACH (call, source->body) unfold_call(prover, call);
  if (term_has(context, term_tuple(context, 0, &prover->parts), HAS_QUANTIFIER))
    instantiate_invariants(prover, source);
  if (prover->sizes.count) use_sizes(prover, term_tuple(context, 0, &prover->parts));
}

/* Its clauses are those from `first` to before `end`. */
static int32_t prove_assertion(Prover *prover, Term assertion, int32_t first, int32_t end) {
  const Horn *horn = prover->horn;
  Draft draft = {.proof = prover->proof};
  Clause source = {0};
  Terms skolems = read_source(horn, end - 1, &source);
  EACH (skolem, skolems) choose(&draft, skolem);
  for (int32_t number = first; number < end; number++) {
    const Clause *clause = horn->system.clauses.items + number;
    Draft own = {.proof = prover->proof};
    if (clause->constraint == TERM_FALSE) continue;
    read_source(horn, number, &source);
    prove_clause(prover, end - first == 1 ? &draft : &own, clause, &source);
    if (end - first == 1) break;
    Term claim =
        term_or(prover->context, -clause_body_formula(horn, &source), horn_atom(horn, source.head));
    draft_use(&draft, draft_finish(&own, claim), 0);
  }
  free(source.body.items);
  return draft_finish(&draft, assertion);
}

bool prove_invariants(Proof *proof, const Horn *horn, const Terms *formulas) {
  const HornSystem *system = &horn->system;
  Prover prover = {.proof = proof, .context = proof->context, .horn = horn};
  Draft draft = {.proof = proof};
  if (integers_contain(&horn->sources, 0)) return false;
  EACH (fold, horn->reduction.system.folds) PUSH(prover.sizes, define_size(proof, fold));
  EACH (predicate, system->predicates)
    if (predicate_index > GOAL) define_predicate(&prover, predicate.parameters);
  for (int32_t first = 0, end = 0; (size_t)first < system->clauses.count; first = end) {
    int32_t origin = system->clauses.items[first].origin;
    while ((size_t)end < system->clauses.count && system->clauses.items[end].origin == origin)
      end++;
    draft_use(&draft, prove_assertion(&prover, formulas->items[origin], first, end), 0);
  }
  draft_conclude(&draft);
  RELEASE(&prover.definitions, &prover.sizes, &prover.unfolded, &prover.parts);
  return true;
}
