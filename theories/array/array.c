#include "theories/array/array.h"

#include "core/journal.h"
#include "core/value.h"

/* A larger finite sort is taken to have an index that no store uses; `arrays_define` checks. */
enum { SMALL_SORT = 256 };

void arrays_release(Arrays *arrays) {
  free(arrays->spare_indices.entries);
  free(arrays->witnesses.entries);
}

/* An uninterpreted sort may have no element to spare: there the index is an ordinary one. */
bool arrays_is_spare(const Arrays *arrays, const Context *context, Term index) {
  const SortInfo *sort = sort_info(context, term_sort(context, index));
  return map_get(&arrays->spare_indices, term_sort(context, index)) == index &&
         sort->size > SMALL_SORT;
}

/* Unsimplified: these reads exist to be merged. */
static Node add_read(Egraph *egraph, Term array, Term index) {
  Context *context = egraph->context;
  return egraph_add(egraph,
                    term_intern(context, OP_READ, sort_element(context, term_sort(context, array)),
                                0, (Term[]){array, index}, 2, NULL));
}

static void read_constant(Arrays *arrays, Egraph *egraph, Term array, size_t store_count) {
  Context *context = egraph->context;
  Sort sort = sort_index(context, term_sort(context, array));
  const SortInfo *info = sort_info(context, sort);
  const Map *universe = arrays->universe ? arrays->universe : &(Map){0};
  uint32_t count = value_count(context, universe, sort);
  bool known = !info->open || arrays->universe;
  if (known && (count <= SMALL_SORT || count <= store_count)) {
    for (uint32_t number = 0; number < count; number++)
      add_read(egraph, array, value_numbered(context, universe, sort, number));
    return;
  }
  /* The model's elements are those that have a node, so none may be left out. */
  for (Node node = 1, end = (Node)egraph->nodes.count; info->open && node < end; node++)
    if (node_root(egraph, node) == node && node_shape(egraph, node)->sort == sort)
      add_read(egraph, array, node_term(egraph, node));
  unsigned flags = info->size > SMALL_SORT ? HAS_PRIVATE : 0;
  if (!map_get(&arrays->spare_indices, sort))
    map_set(&arrays->spare_indices, sort, term_variable(context, NULL, sort, flags));
  add_read(egraph, array, map_get(&arrays->spare_indices, sort));
}

void arrays_define(Arrays *arrays, Egraph *egraph, Lemmas *lemmas) {
  size_t store_count = 0;
  EACH_NODE (node, egraph) {
    if (!node_is(egraph, node, OP_STORE)) continue;
    store_count++;
    Node read =
        add_read(egraph, node_term(egraph, node), node_term(egraph, node_child(egraph, node, 1)));
    lemmas_merge(lemmas, egraph, read, node_child(egraph, node, 2), (Reason){0});
  }
  EACH_NODE (node, egraph)
    if (node_is(egraph, node, OP_CONSTANT_ARRAY))
      read_constant(arrays, egraph, node_term(egraph, node), store_count);
}

static void pass_store(Arrays *arrays, Egraph *egraph, Lemmas *lemmas, Node read, Node store) {
  Context *context = egraph->context;
  Node index = node_child(egraph, read, 1), written = node_child(egraph, store, 1),
       below = node_child(egraph, store, 0);
  if (nodes_equal(egraph, index, written)) return;
  Node upper = egraph_lookup(egraph, node_term(egraph, read), (Node[]){store, index});
  Node lower = egraph_lookup(egraph, node_term(egraph, read), (Node[]){below, index});
  if (upper && lower && nodes_equal(egraph, upper, lower)) return;
  Term position = node_term(egraph, index), apart = 0;
  if (!arrays_is_spare(arrays, context, position)) {
    apart = -term_equal(context, position, node_term(egraph, written));
    egraph_forbid(egraph, index, written, apart);
  }
  upper = add_read(egraph, node_term(egraph, store), position);
  lower = add_read(egraph, node_term(egraph, below), position);
  lemmas_merge(lemmas, egraph, upper, lower, (Reason){.literal = apart});
}

/* Lists, for each class of arrays, the stores and constants in it and the stores on it. */
static void index_neighbours(const Egraph *egraph, Map *heads, Nodes *chain) {
  PUSH(*chain, 0);
  EACH_NODE (node, egraph) {
    bool store = node_is(egraph, node, OP_STORE);
    if (!store && !node_is(egraph, node, OP_CONSTANT_ARRAY)) continue;
    for (int end = 0; end <= store; end++) {
      Node root = node_root(egraph, end ? node_child(egraph, node, 0) : node);
      int32_t next = map_get(heads, root);
      map_set(heads, root, (int32_t)chain->count);
      PUSH(*chain, node);
      PUSH(*chain, next);
    }
  }
}

void arrays_propagate(Arrays *arrays, Egraph *egraph, Lemmas *lemmas) {
  SCOPED Map heads = {0};
  SCOPED Nodes chain = {0};
  index_neighbours(egraph, &heads, &chain);
  EACH_NODE (read, egraph) {
    if (!node_is(egraph, read, OP_READ)) continue;
    if (out_of_budget(egraph->context)) return;
    Node array = node_child(egraph, read, 0);
    for (int32_t at = map_get(&heads, node_root(egraph, array)); at; at = chain.items[at + 1]) {
      Node neighbour = chain.items[at];
      if (node_is(egraph, neighbour, OP_STORE)) pass_store(arrays, egraph, lemmas, read, neighbour);
      else
        lemmas_merge(lemmas, egraph, read, node_child(egraph, neighbour, 0),
                     (Reason){.first = array, .second = neighbour});
    }
  }
}

Term arrays_extensionality(Arrays *arrays, Context *context, Term left, Term right) {
  Term equation = term_equal(context, left, right), witness = map_get(&arrays->witnesses, equation);
  if (!witness) {
    witness = term_variable(context, NULL, sort_index(context, term_sort(context, left)),
                            term_info(context, equation)->flags & HAS_PRIVATE);
    map_set(&arrays->witnesses, equation, witness);
    journal_difference(context, witness, equation);
  }
  Term first = term_read(context, left, witness);
  return term_or(context, equation,
                 -term_equal(context, first, term_read(context, right, witness)));
}
