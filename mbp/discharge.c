/* Each live node stands for its ground term, if its class has one, and a literal says that it
 * equals that; any other stands for its operator over what its children stand for. A discharged
 * node stands for what its substitute does. */
#include "mbp/discharge.h"

#include "core/operator.h"
#include "mbp/qel/extraction.h"
#include "mbp/rules/tables.h"

typedef struct {
  Projection *projection;
  Term *terms; /* by node */
  Terms *literals;
} Remainder;

static Term rewrite(Remainder *remainder, Node node) {
  Projection *projection = remainder->projection;
  node = resolve(projection, node);
  if (remainder->terms[node]) return remainder->terms[node];
  Term ground = ground_term(projection, node);
  SCOPED Terms children = {0};
  for (size_t i = 0; i < node_info(projection->egraph, node)->arity; i++) {
    /* An avoidable disequation needs no literal, even where it is an argument. */
    Node child = child_at(projection, node, i);
    PUSH(children, item_of(projection, child)->avoidable ? TERM_FALSE : rewrite(remainder, child));
  }
  Term term = node_rebuild(projection->egraph, node, &children);
  if (ground && term != ground && !is_variable(projection, node))
    PUSH(*remainder->literals, term_equal(projection->context, term, ground));
  return remainder->terms[node] = ground ? ground : term;
}

static void rewrite_quantified(Remainder *remainder, Term formula) {
  Projection *projection = remainder->projection;
  SCOPED Map witnesses = {0};
  Terms variables = term_free_variables(projection->context, formula);
  EACH (variable, variables)
    if (map_get(&projection->own, variable))
      map_set(&witnesses, variable,
              rewrite(remainder, map_get(&projection->egraph->node_of, variable)));
  PUSH(*remainder->literals, term_substitute(projection->context, formula, &witnesses));
}

static bool is_numeric(const Context *context, Sort sort) {
  return sort_is_number(sort) || sort_info(context, sort)->kind == KIND_BITS;
}

/* Appends the variables that lie where neither arithmetic nor bit-vectors can project them. */
static void find_leftovers(Projection *projection, Term term, Map *seen, Terms *variables) {
  Context *context = projection->context;
  const TermInfo *info = term_info(context, term);
  if (!holds_variable(projection, term) || !map_insert(seen, abs(term))) return;
  if (shape_is_linear(info) ||
      (operator_of(info)->owner == OWNER_BITS && info->kind != OP_FROM_INTEGER) ||
      (info->kind == OP_EQUAL &&
       is_numeric(context, term_sort(context, info->children.items[0])))) {
    EACH (child, info->children) find_leftovers(projection, child, seen, variables);
  } else if (info->kind != OP_VARIABLE || !is_numeric(context, info->sort)) {
    Terms inside = term_free_variables(context, term);
    APPEND(*variables, inside);
  }
}

/* An array that gets a value is no longer free to hold what stands for its reads. */
static void restore_reads(Remainder *remainder, Term array) {
  Projection *projection = remainder->projection;
  Node node = map_get(&projection->egraph->node_of, array);
  if (term_sort_kind(projection->context, array) != KIND_ARRAY || !node ||
      !item_of(projection, node)->table)
    return;
  const Table *reads = projection->tables.items[item_of(projection, node)->table - 1];
  EACH (index, reads->indices) {
    Term read = term_read(projection->context, array, rewrite(remainder, index));
    Term equation = term_equal(projection->context, read,
                               rewrite(remainder, reads->elements.items[index_index]));
    PUSH(*remainder->literals, equation);
  }
}

/* What no rule has removed gets its value. Then nothing is free to avoid a disequation any more. */
static void pin_leftovers(Remainder *remainder, const Terms *leftovers, Map *pinned) {
  Projection *projection = remainder->projection;
  SCOPED Map values = {0};
  SCOPED Map seen = {0};
  SCOPED Terms variables = {0};
  APPEND(variables, *leftovers);
  EACH (literal, projection->literals)
    if (item_of(projection, literal)->avoidable) rewrite(remainder, literal);
  for (size_t searched = 0, next = 0;; next++) {
    for (; searched < remainder->literals->count; searched++)
      find_leftovers(projection, remainder->literals->items[searched], &seen, &variables);
    if (next == variables.count) break;
    Term variable = variables.items[next];
    if (!map_get(&projection->own, variable) || map_get(&values, variable)) continue;
    Term value = name_value(projection, model_value(projection->model, variable));
    map_set(pinned, variable, map_set(&values, variable, value));
    projection->context->statistics.pinned_variables++;
    restore_reads(remainder, variable);
  }
  EACH_PLACE (literal, *remainder->literals)
    *literal = term_substitute(projection->context, *literal, &values);
  projection->instantiated = true;
}

void drop_discharged(Projection *projection, Terms *literals, Map *values) {
  SCOPED Term *terms = allocate(projection->items.count, sizeof(Term));
  SCOPED Map seen = {0};
  SCOPED Terms leftovers = {0};
  Remainder remainder = {projection, terms, literals};
  EACH (literal, projection->literals)
    if (!item_of(projection, literal)->avoidable) rewrite(&remainder, literal);
  EACH (formula, projection->quantified) rewrite_quantified(&remainder, formula);
  EACH (literal, *literals) find_leftovers(projection, literal, &seen, &leftovers);
  if (leftovers.count) pin_leftovers(&remainder, &leftovers, values);
}
