/* A variable stands for its ground term or its substitute, as in extraction. An array that was only
 * read gets its reads stored into it. What is then still free can be anything, except that it must
 * meet the disequations that it was trusted to avoid: of n + 1 candidates, one meets all n. */
#include "mbp/witnesses.h"

#include "core/build.h"
#include "core/rewrite.h"
#include "core/value.h"

/* An element means nothing outside its model, and any will do here. */
static Term without_elements(void *context, Term value) {
  if (!sort_info(context, term_sort(context, value))->open) return value;
  return term_kind(context, value) == OP_ELEMENT
             ? term_variable(context, NULL, term_sort(context, value), 0)
             : term_map_children(context, value, without_elements, context);
}

static Term candidate(Context *context, Sort sort, uint32_t number) {
  if (sort_info(context, sort)->kind == KIND_ARRAY && has_many_backgrounds(context, sort))
    return term_constant_array(context, sort,
                               candidate(context, sort_element(context, sort), number));
  return without_elements(context, value_numbered(context, &(Map){0}, sort, number));
}

Term avoiding_witness(Context *context, Term variable, const Terms *disequations) {
  Sort sort = term_sort(context, variable);
  Term all = term_and_all(context, disequations), witness = candidate(context, sort, 0);
  for (uint32_t number = 1;
       number <= disequations->count && number < sort_info(context, sort)->size; number++) {
    Term value = candidate(context, sort, number);
    witness = term_ite(context, term_substitute_one(context, all, variable, value), value, witness);
  }
  return witness;
}

typedef struct {
  Projection *projection;
  const Map *solved;
  Map terms; /* node -> its witness, over the variables in `open` */
  Terms open;
} Search;

static Term witness_of(Search *search, Node node);

static Term witness_of_variable(Search *search, Node node) {
  Projection *projection = search->projection;
  Term variable = term_at(projection, node), witness = map_get(search->solved, variable);
  if (witness) return witness;
  if (sort_at(projection, node)->kind <= KIND_BITS)
    return value_default(projection->context, term_sort(projection->context, variable));
  PUSH(search->open, witness = variable);
  int32_t table = item_of(projection, node)->table;
  const Table *reads = table ? projection->tables.items[table - 1] : &(Table){0};
  EACH (index, reads->indices) {
    Term position = witness_of(search, index);
    witness = term_store(projection->context, witness, position,
                         witness_of(search, reads->elements.items[index_index]));
  }
  return witness;
}

static Term over_witnesses(Search *search, Node node) {
  SCOPED Terms children = {0};
  Term term = term_at(search->projection, node);
  for (size_t i = 0; i < node_info(search->projection->egraph, node)->arity; i++)
    PUSH(children, witness_of(search, child_at(search->projection, node, i)));
  if (!children.count) return term;
  return term < 0 ? -children.items[0]
                  : term_rebuild(search->projection->context, term, children.items);
}

static Term witness_of(Search *search, Node node) {
  Projection *projection = search->projection;
  node = resolve(projection, node);
  if (ground_term(projection, node)) return ground_term(projection, node);
  if (map_get(&search->terms, node)) return map_get(&search->terms, node);
  return map_set(
      &search->terms, node,
      (is_variable(projection, node) ? witness_of_variable : over_witnesses)(search, node));
}

/* Each disequation is left to the last of its variables. */
static void close_variables(Context *context, const Terms *variables, const Terms *disequations,
                            Map *values) {
  SCOPED Map later = {0};
  map_insert_all(&later, variables);
  EACH (variable, *variables) {
    SCOPED Terms own = {0};
    SCOPED Map known = {0};
    map_set(&later, variable, 0);
    EACH (literal, *disequations)
      if (term_mentions_variable(context, literal, variable) &&
          !term_mentions(context, literal, &later))
        PUSH(own, literal);
    for (size_t i = 0; own.count && i < variable_index; i++)
      map_set(&known, variables->items[i], map_get(values, variables->items[i]));
    EACH_PLACE (literal, own) *literal = term_substitute(context, *literal, &known);
    map_set(values, variable, avoiding_witness(context, variable, &own));
  }
}

/* An array goes last: what is stored in it may be overwritten, but its background never is. */
static int power_to_avoid(const Context *context, Term variable) {
  const SortInfo *sort = sort_info(context, term_sort(context, variable));
  return !sort->infinite ? 0 : sort->kind == KIND_ARRAY ? 2 : 1;
}

void find_witnesses(Projection *projection, const Map *own, const Map *solved, Map *witnesses) {
  Context *context = projection->context;
  Search search = {.projection = projection, .solved = solved};
  SCOPED Terms variables = {0};
  SCOPED Terms disequations = {0};
  SCOPED Map values = {0};
  EACH_ENTRY (entry, *own) {
    Node node = map_get(&projection->egraph->node_of, entry->key);
    if (!node) continue;
    PUSH(variables, entry->key);
    map_set(witnesses, entry->key, witness_of(&search, node));
  }
  EACH (literal, projection->literals)
    if (item_of(projection, literal)->avoidable)
      PUSH(disequations, -over_witnesses(&search, literal));
  SCOPED Terms order = {0};
  for (int rank = 0; rank <= 2; rank++)
    EACH (variable, search.open)
      if (power_to_avoid(context, variable) == rank) PUSH(order, variable);
  close_variables(context, &order, &disequations, &values);
  EACH (variable, variables)
    map_set(witnesses, variable, term_substitute(context, map_get(witnesses, variable), &values));
  RELEASE(&search.terms, &search.open);
}
