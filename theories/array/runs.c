#include "theories/array/runs.h"

enum { USED = 1, NOT_INNER = 2, OBSERVED = 4 };

static bool stores_at_numeral(const Egraph *egraph, Node node) {
  return node_is(egraph, node, OP_STORE) &&
         term_is_numeral(egraph->context, node_term(egraph, node_child(egraph, node, 1)));
}

/* A store is inner if it is at a numeral, is equal to nothing else, and has one use: as the array
 * of another such store. An array is observed if it is equal to another, if it is an argument of
 * anything but a read or a store, or if it lies under an observed store. Parents are younger than
 * their children, so going from the youngest, each node's uses are known when it is reached. */
static void find_uses(const Egraph *egraph, uint8_t *uses) {
  for (Node node = (Node)egraph->nodes.count; --node;) {
    bool store = node_is(egraph, node, OP_STORE);
    if (node_info(egraph, node)->next != node) uses[node] |= NOT_INNER | OBSERVED;
    if (!store || !(uses[node] & USED) || !stores_at_numeral(egraph, node)) uses[node] |= NOT_INNER;
    for (size_t i = 0; i < node_info(egraph, node)->arity; i++) {
      uint8_t *use = uses + node_child(egraph, node, i);
      if (i || (*use & USED) || !stores_at_numeral(egraph, node)) *use |= NOT_INNER;
      if (i || (store ? uses[node] & OBSERVED : !node_is(egraph, node, OP_READ))) *use |= OBSERVED;
      *use |= USED;
    }
  }
}

static int compare_writes(const void *first, const void *second) {
  return ((const Write *)first)->index - ((const Write *)second)->index;
}

static void add_run(Runs *runs, const Egraph *egraph, Node top, const uint8_t *uses) {
  SCOPED Map written = {0};
  Run run = {top, top, uses[top] & OBSERVED, runs->writes.count, 0};
  do {
    Write write = {node_term(egraph, node_child(egraph, run.base, 1)), run.base};
    run.base = node_child(egraph, run.base, 0);
    bool alone = write.store == top && (uses[run.base] & NOT_INNER);
    if (alone || map_insert(&written, write.index)) PUSH(runs->writes, write);
  } while (!(uses[run.base] & NOT_INNER));
  run.count = runs->writes.count - run.first;
  qsort(runs->writes.items + run.first, run.count, sizeof(Write), compare_writes);
  PUSH(runs->runs, run);
}

void runs_find(Runs *runs, const Egraph *egraph) {
  SCOPED uint8_t *uses = allocate(egraph->nodes.count, sizeof(uint8_t));
  runs->runs.count = runs->writes.count = 0;
  find_uses(egraph, uses);
  EACH_NODE (node, egraph)
    if (node_is(egraph, node, OP_STORE) && (uses[node] & NOT_INNER))
      add_run(runs, egraph, node, uses);
}

bool run_writes_at(const Runs *runs, const Run *run, Term index) {
  return bsearch(&(Write){index, 0}, runs->writes.items + run->first, run->count, sizeof(Write),
                 compare_writes);
}
