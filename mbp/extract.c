/* Each live node stands for its ground term, if its class has one, and a literal says that it
 * equals that; any other stands for its operator over what its children stand for. A discharged
 * node stands for what its substitute does. */
#include "mbp/extract.h"

#include "mbp/rules/tables.h"

typedef struct {
  Projection *projection;
  Term *terms; /* by node */
  Terms *literals;
} Extraction;

static Term extract(Extraction *extraction, Node node) {
  Projection *projection = extraction->projection;
  node = resolve(projection, node);
  if (extraction->terms[node]) return extraction->terms[node];
  Term term = term_at(projection, node), ground = ground_term(projection, node);
  SCOPED Terms children = {0};
  for (size_t i = 0; i < node_info(projection->egraph, node)->arity; i++) {
    /* An avoidable disequation needs no literal, even where it is an argument. */
    Node child = child_at(projection, node, i);
    PUSH(children, item_of(projection, child)->avoidable ? TERM_FALSE : extract(extraction, child));
  }
  if (children.count)
    term = term < 0 ? -children.items[0] : term_rebuild(projection->context, term, children.items);
  if (ground && term != ground && !is_variable(projection, node))
    PUSH(*extraction->literals, term_equal(projection->context, term, ground));
  return extraction->terms[node] = ground ? ground : term;
}

static void extract_quantified(Extraction *extraction, Term formula) {
  Projection *projection = extraction->projection;
  SCOPED Map witnesses = {0};
  Terms variables = term_free_variables(projection->context, formula);
  EACH (variable, variables)
    if (map_get(&projection->own, variable))
      map_set(&witnesses, variable,
              extract(extraction, map_get(&projection->egraph->node_of, variable)));
  PUSH(*extraction->literals, term_substitute(projection->context, formula, &witnesses));
}

/* Appends the variables that lie where arithmetic cannot project them. */
static void find_leftovers(Projection *projection, Term term, Map *seen, Terms *variables) {
  Context *context = projection->context;
  const TermInfo *info = term_info(context, term);
  if (!holds_variable(projection, term) || !map_insert(seen, abs(term))) return;
  if (info->numbers ||
      (info->kind == OP_EQUAL && sort_is_number(term_sort(context, info->children.items[0])))) {
    EACH (child, info->children) find_leftovers(projection, child, seen, variables);
  } else if (info->kind != OP_VARIABLE || !sort_is_number(info->sort)) {
    Terms inside = term_free_variables(context, term);
    APPEND(*variables, inside);
  }
}

/* An array that gets a value is no longer free to hold what stands for its reads. */
static void restore_reads(Extraction *extraction, Term array) {
  Projection *projection = extraction->projection;
  Node node = map_get(&projection->egraph->node_of, array);
  if (term_sort_kind(projection->context, array) != KIND_ARRAY || !node ||
      !item_of(projection, node)->table)
    return;
  const Table *reads = projection->tables.items[item_of(projection, node)->table - 1];
  EACH (index, reads->indices) {
    Term read = term_read(projection->context, array, extract(extraction, index));
    Term equation = term_equal(projection->context, read,
                               extract(extraction, reads->elements.items[index_index]));
    PUSH(*extraction->literals, equation);
  }
}

/* What no rule has removed gets its value. Then nothing is free to avoid a disequation any more. */
static void pin_leftovers(Extraction *extraction, const Terms *leftovers, Map *pinned) {
  Projection *projection = extraction->projection;
  SCOPED Map values = {0};
  SCOPED Map seen = {0};
  SCOPED Terms variables = {0};
  APPEND(variables, *leftovers);
  EACH (literal, projection->literals)
    if (item_of(projection, literal)->avoidable) extract(extraction, literal);
  for (size_t searched = 0, next = 0;; next++) {
    for (; searched < extraction->literals->count; searched++)
      find_leftovers(projection, extraction->literals->items[searched], &seen, &variables);
    if (next == variables.count) break;
    Term variable = variables.items[next];
    if (!map_get(&projection->own, variable) || map_get(&values, variable)) continue;
    Term value = name_value(projection, model_value(projection->model, variable));
    map_set(pinned, variable, map_set(&values, variable, value));
    projection->context->statistics.pinned_variables++;
    restore_reads(extraction, variable);
  }
  EACH_PLACE (literal, *extraction->literals)
    *literal = term_substitute(projection->context, *literal, &values);
  projection->instantiated = true;
}

void extract_literals(Projection *projection, Terms *literals, Map *values) {
  SCOPED Term *terms = allocate(projection->items.count, sizeof(Term));
  SCOPED Map seen = {0};
  SCOPED Terms leftovers = {0};
  Extraction extraction = {projection, terms, literals};
  EACH (literal, projection->literals)
    if (!item_of(projection, literal)->avoidable) extract(&extraction, literal);
  EACH (formula, projection->quantified) extract_quantified(&extraction, formula);
  EACH (literal, *literals) find_leftovers(projection, literal, &seen, &leftovers);
  if (leftovers.count) pin_leftovers(&extraction, &leftovers, values);
}
