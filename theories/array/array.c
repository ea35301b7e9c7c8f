#include "theories/array/array.h"

#include "core/journal.h"
#include "core/value.h"

/* A larger finite sort is taken to have an index that no store uses; `arrays_define` checks. */
enum { SMALL_SORT = 256 };

void arrays_release(Arrays *arrays) {
  RELEASE(&arrays->spare_indices, &arrays->witnesses, &arrays->runs.runs, &arrays->runs.writes);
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

Equation arrays_written_cell(Egraph *egraph, Node store) {
  Node read =
      add_read(egraph, node_term(egraph, store), node_term(egraph, node_child(egraph, store, 1)));
  return (Equation){.first = read, .second = node_child(egraph, store, 2)};
}

/* The read joins its value at once. As a class of its own it would be one more index to read at. */
static void add_constant_read(Egraph *egraph, Lemmas *lemmas, Node constant, Term index) {
  Node read = add_read(egraph, node_term(egraph, constant), index);
  lemmas_merge(lemmas, egraph, read, node_child(egraph, constant, 0), (Reason){0});
}

static void read_constant(Arrays *arrays, Egraph *egraph, Lemmas *lemmas, Node constant,
                          size_t store_count) {
  Context *context = egraph->context;
  Term array = node_term(egraph, constant);
  Sort sort = sort_index(context, term_sort(context, array));
  const SortInfo *info = sort_info(context, sort);
  const Map *universe = arrays->universe ? arrays->universe : &(Map){0};
  uint32_t count = value_count(context, universe, sort);
  bool known = !info->open || arrays->universe;
  if (known && (count <= SMALL_SORT || count <= store_count)) {
    for (uint32_t number = 0; number < count; number++)
      add_constant_read(egraph, lemmas, constant, value_numbered(context, universe, sort, number));
    return;
  }
  /* The model's elements are those that have a node, so none may be left out. */
  for (Node node = 1, end = (Node)egraph->nodes.count; info->open && node < end; node++)
    if (node_root(egraph, node) == node && node_shape(egraph, node)->sort == sort)
      add_constant_read(egraph, lemmas, constant, node_term(egraph, node));
  unsigned flags = info->size > SMALL_SORT ? HAS_PRIVATE : 0;
  if (!map_get(&arrays->spare_indices, sort))
    map_set(&arrays->spare_indices, sort, term_variable(context, NULL, sort, flags));
  add_constant_read(egraph, lemmas, constant, map_get(&arrays->spare_indices, sort));
}

void arrays_define(Arrays *arrays, Egraph *egraph, Lemmas *lemmas) {
  size_t store_count = 0;
  EACH_NODE (node, egraph) store_count += node_is(egraph, node, OP_STORE);
  arrays->runs.runs.count = 0;
  if (store_count) runs_find(&arrays->runs, egraph);
  EACH (run, arrays->runs.runs)
    for (size_t i = run.first; i < run.first + run.count; i++) {
      Write write = arrays->runs.writes.items[i];
      Node read = add_read(egraph, node_term(egraph, run.top), write.index);
      lemmas_merge(lemmas, egraph, read, node_child(egraph, write.store, 2), (Reason){0});
    }
  EACH_NODE (node, egraph)
    if (node_is(egraph, node, OP_CONSTANT_ARRAY))
      read_constant(arrays, egraph, lemmas, node, store_count);
}

/* The numeral that the index equals, if that decides whether the run writes there; else 0. */
static Node deciding_numeral(const Egraph *egraph, const Run *run, Node index) {
  Node tag = run->count > 1 ? node_tag(egraph, index) : 0;
  return tag && term_is_numeral(egraph->context, node_term(egraph, tag)) ? tag : 0;
}

static bool is_written(const Arrays *arrays, const Egraph *egraph, const Run *run, Node index) {
  if (run->count == 1) return nodes_equal(egraph, index, node_child(egraph, run->top, 1));
  Node numeral = deciding_numeral(egraph, run, index);
  return numeral && run_writes_at(&arrays->runs, run, node_term(egraph, numeral));
}

/* Why the run does not write at the index. That may be an assumption, which is made here. */
static Reason keep_apart(Arrays *arrays, Egraph *egraph, const Run *run, Node index) {
  Context *context = egraph->context;
  Node numeral = deciding_numeral(egraph, run, index);
  Term position = node_term(egraph, index);
  if (numeral == index || arrays_is_spare(arrays, context, position)) return (Reason){0};
  SCOPED Terms disequations = {0};
  for (size_t i = run->first; i < run->first + run->count; i++) {
    Write write = arrays->runs.writes.items[i];
    PUSH(disequations, -term_equal(context, position, write.index));
    egraph_forbid(egraph, index, node_child(egraph, write.store, 1), LAST(disequations));
  }
  return (Reason){.literal = term_and_all(context, &disequations)};
}

static void pass_run(Arrays *arrays, Egraph *egraph, Lemmas *lemmas, Node read, const Run *run) {
  Node index = node_child(egraph, read, 1);
  if (is_written(arrays, egraph, run, index)) return;
  Node upper = egraph_lookup(egraph, node_term(egraph, read), (Node[]){run->top, index});
  Node lower = egraph_lookup(egraph, node_term(egraph, read), (Node[]){run->base, index});
  if (upper && lower && nodes_equal(egraph, upper, lower)) return;
  Reason reason = keep_apart(arrays, egraph, run, index);
  upper = add_read(egraph, node_term(egraph, run->top), node_term(egraph, index));
  lower = add_read(egraph, node_term(egraph, run->base), node_term(egraph, index));
  lemmas_merge(lemmas, egraph, upper, lower, reason);
}

/* For each class of arrays, a linked list of what its reads must meet: constant arrays by their
 * nodes, and runs by their numbers, complemented. */
typedef struct {
  Map heads;
  Integers links;
} Neighbours;

static void add_neighbour(Neighbours *neighbours, Node root, int32_t neighbour) {
  int32_t next = map_get(&neighbours->heads, root);
  map_set(&neighbours->heads, root, (int32_t)neighbours->links.count);
  PUSH(neighbours->links, neighbour);
  PUSH(neighbours->links, next);
}

static Neighbours find_neighbours(const Arrays *arrays, const Egraph *egraph) {
  Neighbours neighbours = {0};
  PUSH(neighbours.links, 0);
  EACH_NODE (node, egraph)
    if (node_is(egraph, node, OP_CONSTANT_ARRAY))
      add_neighbour(&neighbours, node_root(egraph, node), node);
  EACH (run, arrays->runs.runs) {
    add_neighbour(&neighbours, node_root(egraph, run.top), ~(int32_t)run_index);
    if (run.observed) add_neighbour(&neighbours, node_root(egraph, run.base), ~(int32_t)run_index);
  }
  return neighbours;
}

void arrays_propagate(Arrays *arrays, Egraph *egraph, Lemmas *lemmas) {
  Neighbours neighbours = find_neighbours(arrays, egraph);
  const int32_t *links = neighbours.links.items;
  EACH_NODE (read, egraph) {
    if (!node_is(egraph, read, OP_READ)) continue;
    if (out_of_budget(egraph->context)) break;
    Node array = node_child(egraph, read, 0);
    for (int32_t at = map_get(&neighbours.heads, node_root(egraph, array)); at;
         at = links[at + 1]) {
      if (links[at] < 0)
        pass_run(arrays, egraph, lemmas, read, arrays->runs.runs.items + ~links[at]);
      else
        lemmas_merge(lemmas, egraph, read, node_child(egraph, links[at], 0),
                     (Reason){.first = array, .second = links[at]});
    }
  }
  RELEASE(&neighbours.heads, &neighbours.links);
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
