#include "solver/instances/enumeration.h"

#include "core/build.h"
#include "core/linear.h"
#include "core/rewrite.h"

enum {
  TERM_LIMIT = 200,  /* of one sort; the tuples never get that far */
  SMALL_NUMBERS = 3, /* that are tried whether or not the problem has them */
  FIRST_TUPLES = 4,  /* for each quantifier */
  PERIOD = 6         /* the rounds in between follow up on the instances by matching */
};

typedef struct {
  Sort sort;
  int32_t age;
  Term term;
} Candidate;

static int compare_candidates(const void *first, const void *second) {
  const Candidate *left = first, *right = second;
  if (left->sort != right->sort) return (int)left->sort - (int)right->sort;
  return left->age != right->age ? left->age - right->age : left->term - right->term;
}

/* For a bound on one variable, the value at which it is tight; and for integers the next beyond. */
static void add_boundaries(Context *context, Term atom, Map *seen, Terms *subterms) {
  const TermInfo *info = term_info(context, atom);
  Terms variables = info->kind == OP_AT_MOST ? term_free_variables(context, atom) : (Terms){0};
  if (variables.count != 1) return;
  for (int truth = 0; truth < 2; truth++) {
    LINEAR(row);
    row = linear_of_literal(context, term_signed(atom, truth));
    Term value = term_solve(context, &row, variables.items[0]);
    if (value && map_insert(seen, value)) PUSH(*subterms, value);
  }
}

static void gather_terms(Pool *pool, Map *terms) {
  Context *context = pool->context;
  const Egraph *egraph = engine_egraph(pool->engine);
  SCOPED Node *leaders = find_oldest_members(pool);
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms chosen = {0};
  SCOPED VECTOR(Candidate) candidates = {0};
  EACH (literal, *engine_literals(pool->engine))
    term_subterms(context, literal, true, &seen, &subterms);
  for (size_t i = 0, count = subterms.count; i < count; i++)
    add_boundaries(context, subterms.items[i], &seen, &subterms);
  /* Most counterexamples are small. */
  for (slong number = 0; number < SMALL_NUMBERS; number++) {
    Term numeral = term_small_number(context, number, SORT_INT);
    if (map_insert(&seen, numeral)) PUSH(subterms, numeral);
  }
  EACH (term, subterms) {
    Node node = map_get(&egraph->node_of, term);
    bool oldest = !node || leaders[node_root(egraph, node)] == node;
    if (oldest && term_sort(context, term) != SORT_BOOL &&
        !term_has(context, term, HAS_ITE | HAS_PRIVATE | HAS_BOUND))
      PUSH(candidates,
           {term_sort(context, term),
            lineage_generation(&pool->lineage, lineage_maker(&pool->lineage, term)), term});
  }
  SORT(candidates, compare_candidates);
  map_set(terms, SORT_BOOL, term_tuple(context, 0, TERMS(TERM_TRUE, TERM_FALSE)));
  map_set(terms, SORT_REAL,
          term_tuple(context, 0, TERMS(term_small_number(context, 0, SORT_REAL))));
  EACH (candidate, candidates) {
    if (chosen.count < TERM_LIMIT) PUSH(chosen, candidate.term);
    if (candidate_index + 1 < candidates.count &&
        candidates.items[candidate_index + 1].sort == candidate.sort)
      continue;
    map_set(terms, candidate.sort, term_tuple(context, 0, &chosen));
    chosen.count = 0;
  }
  budget_charge(&context->budget, subterms.count / 4);
}

/* The next tuple of places below `width` and within the lists. False after the last. */
static bool advance(const Context *context, const Terms *lists, Integers *places, int32_t width) {
  EACH (list, *lists) {
    int32_t *place = places->items + list_index;
    if (++*place < width && (size_t)*place < term_children(context, list).count) return true;
    *place = 0;
  }
  return false;
}

/* The tuples over the first term of each sort come first, then those over the first two, and so on.
 */
void enumeration_offer(const Enumeration *enumeration, Pool *pool) {
  Context *context = pool->context;
  size_t count = enumeration->tuples;
  SCOPED Terms lists = {0};
  SCOPED Terms arguments = {0};
  SCOPED Integers places = {0};
  term_bound_variables(context, pool->quantifier, &arguments);
  EACH (variable, arguments) {
    PUSH(lists, map_get(&enumeration->terms, term_sort(context, variable)));
    PUSH(places, 0);
    if (!LAST(lists)) return;
  }
  for (int32_t width = 1, grown = true; grown; width++) {
    grown = false;
    do {
      if (!count || out_of_budget(context)) return;
      if (!integers_contain(&places, width - 1)) continue;
      int32_t cause = 0;
      EACH (list, lists) {
        arguments.items[list_index] = term_child(context, list, (size_t)places.items[list_index]);
        cause = lineage_younger(&pool->lineage,
                                lineage_maker(&pool->lineage, arguments.items[list_index]), cause);
      }
      pool_offer(pool, &arguments, cause, 1);
      grown = true;
      count--;
    } while (advance(context, &lists, &places, width));
  }
}

bool enumeration_is_due(Enumeration *enumeration, Pool *pool, size_t period) {
  if (enumeration->rounds++ % period && pool->due.count) return false;
  map_clear(&enumeration->terms);
  gather_terms(pool, &enumeration->terms);
  enumeration->tuples += FIRST_TUPLES + enumeration->tuples / 4;
  return true;
}

static void *create(Pool *pool, Term formula, int variant) {
  (void)pool, (void)formula, (void)variant;
  return NEW(Enumeration);
}

static bool offer(void *state, Pool *pool) {
  if (!enumeration_is_due(state, pool, PERIOD)) return true;
  EACH (literal, *engine_literals(pool->engine)) {
    pool->quantifier = -literal;
    if (term_is_exists(pool->context, -literal)) enumeration_offer(state, pool);
  }
  return true;
}

static void destroy(void *state) {
  free(((Enumeration *)state)->terms.entries);
  free(state);
}

const InstanceSource enumeration_source = {create, offer, destroy};
