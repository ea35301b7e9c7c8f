/* The last resort: a variable that no rule can remove, such as one under a function, is equated
 * with a term of the same value. A term covers many models where a value covers few, so terms of
 * the problem come first, then the variable's tightest bound, and its value only after those. */
#include "mbp/rules/projection.h"

enum { BOUND_DEPTH = 2, FEW_VALUES = 16 };

static void gather_local_names(Projection *projection) {
  Context *context = projection->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  map_insert(&projection->local_names, TERM_TRUE);
  EACH (literal, projection->literals)
    term_subterms(context, term_at(projection, literal), false, &seen, &subterms);
  EACH (term, subterms) {
    if (term_sort(context, term) == SORT_BOOL || term_has(context, term, IS_VALUE) ||
        holds_variable(projection, term))
      continue;
    Term value = model_value(projection->model, term);
    if (!map_get(&projection->local_names, value)) map_set(&projection->local_names, value, term);
  }
}

static Term problem_name(const Projection *projection, Term value) {
  return projection->names ? map_get(projection->names, value) : 0;
}

static Term local_name(Projection *projection, Term value) {
  if (!projection->local_names.count) gather_local_names(projection);
  return map_get(&projection->local_names, value);
}

static Term name_part(void *state, Term value) { return name_value(state, value); }

Term name_value(Projection *projection, Term value) {
  Context *context = projection->context;
  if (abs(value) == TERM_TRUE) return value;
  Term name = problem_name(projection, value);
  if (!name) name = local_name(projection, value);
  if (name) return name;
  if (term_kind(context, value) != OP_ELEMENT)
    return term_map_children(context, value, name_part, projection);
  /* An element means nothing outside its model; a new constant can stand for it anywhere. */
  name = term_variable(context, NULL, term_sort(context, value), 0);
  model_extend(projection->model, name, value);
  return map_set(&projection->local_names, value, name);
}

/* A ground term near which the inequality puts `leaf`, or 0. Another leaf that is in the way goes
 * to `*obstacle`. */
static Term bound_from(Projection *projection, Node inequality, Node leaf, Node *obstacle) {
  Context *context = projection->context;
  const TermInfo *info = node_shape(projection->egraph, inequality);
  const fmpz *coefficient = NULL;
  LINEAR(rest);
  integer_set(&rest.constant, info->numbers + info->children.count);
  for (size_t i = 0; i < info->children.count; i++) {
    Node child = child_at(projection, inequality, i);
    if (!coefficient && nodes_equal(projection->egraph, child, leaf))
      coefficient = info->numbers + i;
    else if (ground_term(projection, child))
      linear_append_term(context, &rest, ground_term(projection, child), info->numbers + i,
                         SMALL(1));
    else *obstacle = child;
  }
  linear_sort(&rest);
  if (!coefficient || item_of(projection, inequality)->waiting != 1 || !rest.count) return 0;
  linear_scale(&rest, SMALL(-integer_sign(coefficient)));
  integer_multiply(&rest.denominator, &rest.denominator, coefficient);
  fmpz_abs(&rest.denominator, &rest.denominator);
  return node_shape(projection->egraph, leaf)->sort == SORT_INT
             ? term_floor(context, &rest)
             : term_sum(context, &rest, SORT_REAL);
}

/* The nearest bound plus the distance to it, or 0. `*tight` says that the distance is at most 1. */
static Term term_near_bound(Projection *projection, Node leaf, bool *tight, Node *obstacle) {
  Context *context = projection->context;
  SCOPED Nodes parents = {0};
  Term best = 0;
  RATIONAL(offset);
  RATIONAL(distance);
  RATIONAL(least);
  egraph_parents(projection->egraph, leaf, &parents);
  EACH (parent, parents) {
    bool bounds =
        node_is(projection->egraph, parent, OP_AT_MOST) && item_of(projection, parent)->sign;
    Term bound = bounds ? bound_from(projection, parent, leaf, obstacle) : 0;
    if (!bound) continue;
    fmpq_sub(offset, model_number(projection->model, term_at(projection, leaf)),
             model_number(projection->model, bound));
    fmpq_abs(distance, offset);
    if (best && fmpq_cmp(distance, least) >= 0) continue;
    fmpq_swap(distance, least);
    best =
        term_add(context, bound, SMALL(1), term_number(context, offset, term_sort(context, bound)));
  }
  *tight = best && fmpq_cmp_ui(least, 1) <= 0;
  return best;
}

static Node first_open_child(Projection *projection, Node node) {
  for (size_t i = 0; i < node_info(projection->egraph, node)->arity; i++)
    if (!ground_term(projection, child_at(projection, node, i)))
      return child_at(projection, node, i);
  return 0;
}

static bool instantiate_by_bound(Projection *projection, Node node, bool only_tight, size_t depth) {
  node = resolve(projection, node);
  if (!sort_is_number(node_shape(projection->egraph, node)->sort)) return false;
  if (!is_variable(projection, node))
    return node_shape(projection->egraph, node)->numbers && first_open_child(projection, node) &&
           instantiate_by_bound(projection, first_open_child(projection, node), only_tight, depth);
  bool tight;
  Node obstacle = 0;
  Term term = term_near_bound(projection, node, &tight, &obstacle);
  if (!term)
    return !only_tight && obstacle && depth &&
           instantiate_by_bound(projection, obstacle, false, depth - 1);
  if (tight || !only_tight) add_equation(projection, term_at(projection, node), term);
  return tight || !only_tight;
}

void instantiate(Projection *projection, Node node, Node asker) {
  Context *context = projection->context;
  if (ground_term(projection, node)) return;
  const SortInfo *sort = sort_at(projection, node);
  Term value = value_at(projection, node);
  bool finite = !sort->infinite && !sort->open;
  projection->instantiated |= !finite;
  PUSH(projection->offers, asker);
  if (!finite && !problem_name(projection, value) &&
      instantiate_by_bound(projection, node, local_name(projection, value), BOUND_DEPTH))
    return;
  bool is_few = finite && sort->size <= FEW_VALUES;
  Term name = is_few && !problem_name(projection, value) ? value : name_value(projection, value);
  context->statistics.pinned_variables += sort->infinite && name == value;
  add_equation(projection, term_at(projection, node), name);
}

static void instantiate_argument(Projection *projection, Node node) {
  instantiate(projection, first_open_child(projection, node), node);
}

static void instantiate_index(Projection *projection, Node read) {
  if (ground_term(projection, child_at(projection, read, 0)))
    instantiate_argument(projection, read);
}

static void instantiate_misread_record(Projection *projection, Node selector) {
  if (node_is(projection->egraph, resolve(projection, child_at(projection, selector, 0)),
              OP_CONSTRUCT))
    instantiate_argument(projection, selector);
}

/* How many elements there are is the model's choice, so none can be had for free. */
static void instantiate_element(Projection *projection, Node equation) {
  if (item_of(projection, equation)->sign >= 0 ||
      sort_at(projection, child_at(projection, equation, 0))->kind != KIND_UNINTERPRETED)
    return;
  instantiate_argument(projection, equation);
}

Rules instance_rules(void) {
  static const Rule rules[] = {
      RULE(OP_APPLY, TIER_INSTANCE, instantiate_argument),
      RULE(OP_NONLINEAR, TIER_INSTANCE, instantiate_argument),
      RULE(OP_READ, TIER_INSTANCE, instantiate_index),
      RULE(OP_SELECTOR, TIER_INSTANCE, instantiate_misread_record),
      RULE(OP_EQUAL, TIER_INSTANCE, instantiate_element),
  };
  return (Rules){rules, LENGTH(rules)};
}
