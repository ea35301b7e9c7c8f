#include "solver/prep/simplify.h"

#include "core/hints.h"
#include "core/invariants.h"
#include "core/journal.h"
#include "mbp/qel/axioms.h"
#include "mbp/qel/qel.h"
#include "solver/prep/records.h"

enum { THEORY_FUEL = 20000, AXIOM_LIMIT = 40 };

typedef struct {
  Context *context;
  Map *cache;
} Simplifier;

/* `exists variables. body`, simplified. Each quantifier that comes of it takes the hints. */
static Term bind(Context *context, const Terms *variables, Term body, Term hints);

static void note_rewrite(Context *context, RewriteKind kind, const Terms *variables, Term body,
                         Term after, Term values) {
  journal_rewrite(context, kind, term_exists(context, variables, body), after, values);
}

/* In pure arithmetic the game finds implied equations itself, so only stated ones are worth it. */
static bool may_define(Context *context, Term conjunct, const Map *own, bool theories) {
  Operator kind = term_kind(context, conjunct);
  if (term_has(context, conjunct, HAS_QUANTIFIER)) return false;
  if (kind == OP_EQUAL)
    return (conjunct > 0 || term_is_equivalence(context, conjunct)) &&
           (theories || term_mentions(context, conjunct, own));
  return (kind == OP_VARIABLE || (theories && (kind == OP_AT_MOST || kind == OP_TESTER))) &&
         term_mentions(context, conjunct, own);
}

static Term substitute_definitions(Context *context, const Terms *variables, const Map *own,
                                   Term body, Term *hints) {
  bool structures = term_has(context, body, HAS_THEORY),
       theories = structures && context->options.theory_qel != 0;
  SCOPED Terms conjuncts = {0};
  SCOPED Terms literals = {0};
  SCOPED Map definitions = {0};
  term_conjuncts(context, body, &conjuncts);
  EACH (conjunct, conjuncts)
    if (may_define(context, conjunct, own, theories)) PUSH(literals, conjunct);
  if (!literals.count) return body;
  qel(context,
      &(QelSettings){.own = own, .structures = theories, .orders = theories, .fuel = THEORY_FUEL},
      &literals, &definitions);
  bool refuted = integers_contain(&literals, TERM_FALSE);
  if (refuted) map_clear(&definitions);
  if (!refuted && !definitions.count) return body;
  context->statistics.qel_variables += definitions.count;
  if (*hints) *hints = term_substitute(context, *hints, &definitions);
  Term reduced = refuted ? TERM_FALSE : term_substitute(context, body, &definitions);
  if (context->journal)
    note_rewrite(context, REWRITE_DEFINITIONS, variables, body,
                 term_exists(context, variables, reduced),
                 journal_values(context, variables, &definitions));
  return reduced;
}

/* Joins the own variables of a conjunct into one group, and returns it; 0 if it has none. */
static Term join_variables(Context *context, Term conjunct, const Map *own, Map *groups) {
  Terms variables = term_free_variables(context, conjunct);
  Term group = 0;
  EACH (variable, variables) {
    if (!map_get(own, variable)) continue;
    Term other = map_root(groups, variable);
    if (!group) group = other;
    if (other != group) map_set(groups, other, group);
  }
  return group;
}

static void keep_used(Context *context, const Terms *variables, Term body, Terms *used) {
  EACH (variable, *variables)
    if (term_mentions_variable(context, body, variable)) PUSH(*used, variable);
}

/* Conjuncts that share no variable get quantifiers of their own. */
static Term bind_conjunction(Context *context, const Terms *variables, const Map *own, Term body,
                             Term hints) {
  SCOPED Terms conjuncts = {0};
  SCOPED Terms results = {0};
  SCOPED Terms regrouped = {0};
  SCOPED Map groups = {0};
  SCOPED Map part_numbers = {0};
  SCOPED VECTOR(Terms) parts = {0};
  term_conjuncts(context, body, &conjuncts);
  EACH (conjunct, conjuncts) join_variables(context, conjunct, own, &groups);
  EACH (conjunct, conjuncts) {
    Term group = join_variables(context, conjunct, own, &groups);
    if (!group) PUSH(results, conjunct);
    if (!group) continue;
    if (!map_get(&part_numbers, group)) {
      PUSH(parts, {0});
      map_set(&part_numbers, group, (int32_t)parts.count);
    }
    PUSH(parts.items[map_get(&part_numbers, group) - 1], conjunct);
  }
  bool whole = parts.count == 1 && parts.items[0].count == conjuncts.count;
  APPEND(regrouped, results);
  EACH (part, parts) {
    Term inner = term_and_all(context, &part);
    Terms candidates = term_free_variables(context, inner);
    SCOPED Terms bound = {0};
    EACH (candidate, candidates)
      if (map_get(own, candidate)) PUSH(bound, candidate);
    if (context->journal) PUSH(regrouped, term_exists(context, whole ? variables : &bound, inner));
    PUSH(results, whole ? hints_attach(context, term_exists(context, variables, inner), hints)
                        : bind(context, &bound, inner, hints));
    free(part.items);
  }
  if (context->journal)
    note_rewrite(context, REWRITE_REGROUP, variables, body, term_and_all(context, &regrouped), 0);
  return term_and_all(context, &results);
}

/* Over theories each disjunct gets its own quantifier, which brings out definitions and triggers.
 * In arithmetic one search for all is faster, and only those without variables move out. */
static Term bind_disjunction(Context *context, const Terms *variables, const Map *own, Term body,
                             Term hints) {
  SCOPED Terms negations = {0};
  SCOPED Terms inside = {0};
  SCOPED Terms results = {0};
  term_conjuncts(context, -body, &negations);
  EACH (negation, negations) {
    if (!term_mentions(context, negation, own)) PUSH(results, -negation);
    else PUSH(inside, -negation);
  }
  Term rest = term_or_all(context, &inside);
  if (context->journal) {
    SCOPED Terms regrouped = {0};
    APPEND(regrouped, results);
    Terms disjuncts = term_has(context, rest, HAS_THEORY) ? inside : (Terms){&rest, 1, 0};
    EACH (disjunct, disjuncts) PUSH(regrouped, term_exists(context, variables, disjunct));
    note_rewrite(context, REWRITE_REGROUP, variables, body, term_or_all(context, &regrouped), 0);
  }
  if (term_has(context, rest, HAS_THEORY))
    EACH (disjunct, inside) PUSH(results, bind(context, variables, disjunct, hints));
  else
    PUSH(results, inside.count == 1 ? bind(context, variables, rest, hints)
                                    : term_exists(context, variables, rest));
  return term_or_all(context, &results);
}

static Term bind(Context *context, const Terms *variables, Term body, Term hints) {
  SCOPED Terms used = {0};
  SCOPED Map own = {0};
  keep_used(context, variables, body, &used);
  if (term_is_exists(context, body) && hints_of(context, body)) hints = hints_of(context, body);
  Term whole = body;
  if (used.count) body = term_open_run(context, body, &used);
  if (context->journal)
    note_rewrite(context, REWRITE_REGROUP, variables, whole, term_exists(context, &used, body), 0);
  if (!used.count || out_of_budget(context)) return term_exists(context, &used, body);
  map_insert_all(&own, &used);
  Term reduced =
      context->options.qel != 0 ? substitute_definitions(context, &used, &own, body, &hints) : body;
  if (reduced == body && context->options.records != 0 && term_has(context, body, HAS_THEORY))
    reduced = unwrap_records(context, &used, body);
  if (reduced != body) return bind(context, &used, reduced, hints);
  if (term_kind(context, body) == OP_AND)
    return (body > 0 ? bind_conjunction : bind_disjunction)(context, &used, &own, body, hints);
  return hints_attach(context, term_exists(context, &used, body), hints);
}

static Term visit(void *state, Term term) {
  Simplifier *simplifier = state;
  Context *context = simplifier->context;
  if (term < 0) return -visit(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER)) return term;
  Term result = map_get(simplifier->cache, term);
  if (result || context->budget.stop) return result ? result : term;
  if (term_kind(context, term) != OP_EXISTS)
    return map_set(simplifier->cache, term, term_map_children(context, term, visit, state));
  SCOPED Terms variables = {0};
  Term body = term_open_run(context, term, &variables), hints = 0;
  for (Term link = term; link != body; link = term_body(context, link))
    if (hints_of(context, link)) hints = hints_of(context, link);
  body = visit(state, body);
  if (context->journal)
    journal_rewrite(context, REWRITE_INSIDE, term, term_exists(context, &variables, body), 0);
  return map_set(simplifier->cache, term, bind(context, &variables, body, hints));
}

Term simplify(Context *context, Term term, Map *cache) {
  return term_checked(context, visit(&(Simplifier){context, cache}, term));
}

typedef struct {
  Context *context;
  Terms axioms;
  Map done;
} Reducer;

static Term reduce(void *state, Term term) {
  Reducer *reducer = state;
  Context *context = reducer->context;
  if (term < 0) return -reduce(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER) || !term_has(context, term, HAS_FUNCTION))
    return term;
  if (map_get(&reducer->done, term)) return map_get(&reducer->done, term);
  Term result = term_map_with_hints(context, term, reduce, state);
  if (term_is_exists(context, result) && !hints_of(context, result) && !out_of_budget(context)) {
    Term reduced =
        qel_reduce(context, (QelSettings){NULL, true, true, &reducer->axioms, THEORY_FUEL}, result);
    size_t before = term_info(context, result)->children.count,
           after =
               term_is_exists(context, reduced) ? term_info(context, reduced)->children.count : 1;
    if (after < before) {
      context->statistics.qel_variables += before - after;
      result = reduced;
    }
  }
  return map_set(&reducer->done, term, result);
}

static Term apply_simplification(const Problem *problem, int variant, void **state) {
  (void)variant, (void)state;
  return simplify(problem->context, problem->formula, problem->cache);
}

const Transform simplification = {"simplification", ON_BOTH, ON_BOTH,
                                  .apply = apply_simplification};

static Term simplify_under_axioms(const Problem *problem, int variant, void **state) {
  Context *context = problem->context;
  (void)variant, (void)state;
  if (context->options.qel == 0 || context->options.theory_qel == 0) return 0;
  Reducer reducer = {.context = context};
  SCOPED Terms conjuncts = {0};
  SCOPED Text unused = {0};
  uint64_t removed = context->statistics.qel_variables;
  term_conjuncts(context, problem->formula, &conjuncts);
  EACH (conjunct, conjuncts)
    if (reducer.axioms.count <= AXIOM_LIMIT && term_is_exists(context, -conjunct) &&
        term_has(context, conjunct, HAS_FUNCTION) && axiom_check(context, conjunct, &unused))
      PUSH(reducer.axioms, conjunct);
  /* Each quantifier would match every axiom, which among very many costs more than it finds. */
  bool worthwhile = reducer.axioms.count && reducer.axioms.count <= AXIOM_LIMIT;
  EACH_PLACE (conjunct, conjuncts)
    if (worthwhile && !integers_contain(&reducer.axioms, *conjunct))
      *conjunct = reduce(&reducer, *conjunct);
  RELEASE(&reducer.axioms, &reducer.done);
  return context->statistics.qel_variables > removed
             ? simplify(context, term_and_all(context, &conjuncts), problem->cache)
             : 0;
}

const Transform axiom_simplification = {"T-QEL", ON_BOTH, ON_SAT, .apply = simplify_under_axioms};
