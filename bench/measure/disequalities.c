/* The experiment of "Dis/Equality Graphs": forbid lists beside the encoding that makes each
 * disequality a term, eq(a, b) = false, and saturates eq(x, x) = true and symmetry. */
#include <stdio.h>
#include <time.h>

#include "theories/egraph/egraph.h"

enum { EQUALITIES = 100000, CONSTANTS = 200000 };

typedef struct {
  Context *context;
  Terms constants;
  Symbol function, equality;
  uint64_t state;
} Experiment;

static size_t pick(Experiment *experiment, size_t count) {
  experiment->state = experiment->state * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(experiment->state >> 33U) % count;
}

static Term random_term(Experiment *experiment) {
  Term term = experiment->constants.items[pick(experiment, CONSTANTS)];
  for (size_t depth = pick(experiment, 3); depth--;)
    term = term_apply(experiment->context, experiment->function, &term);
  return term;
}

static bool encode(const Experiment *experiment, Egraph *egraph, Term left, Term right) {
  for (int turn = 0; turn < 2; turn++) {
    Node apart = egraph_add(
        egraph, term_apply(egraph->context, experiment->equality, (Term[]){left, right}));
    Node same =
        egraph_add(egraph, term_apply(egraph->context, experiment->equality, (Term[]){left, left}));
    if (!egraph_merge(egraph, same, NODE_TRUE, (Reason){0}) ||
        !egraph_merge(egraph, apart, NODE_FALSE, (Reason){0}))
      return false;
    SWAP(left, right);
  }
  return true;
}

static void measure(size_t disequalities, bool encoded) {
  Experiment experiment = {.context = context_create()};
  Context *context = experiment.context;
  Sort sort = sort_declare(context, KIND_UNINTERPRETED, "U", 0);
  experiment.function = symbol_declare(context, "f", &(Sorts){(int32_t[]){sort}, 1, 0}, sort);
  experiment.equality =
      symbol_declare(context, "eq", &(Sorts){(int32_t[]){sort, sort}, 2, 0}, SORT_BOOL);
  while (experiment.constants.count < CONSTANTS)
    PUSH(experiment.constants, term_variable(context, NULL, sort, 0));
  Egraph *egraph = egraph_create(context, false);
  size_t conflicts = 0;
  clock_t start = clock();
  for (size_t i = 0; i < disequalities + EQUALITIES; i++) {
    Term left = random_term(&experiment), right = random_term(&experiment);
    Node first = egraph_add(egraph, left), second = egraph_add(egraph, right);
    size_t mark = egraph_mark(egraph);
    if (i >= disequalities ? egraph_merge(egraph, first, second, (Reason){0})
        : encoded          ? encode(&experiment, egraph, left, right)
                           : egraph_forbid(egraph, first, second, 0))
      continue;
    egraph_undo(egraph, mark);
    conflicts++;
  }
  printf("%5zu disequalities, %-14s %6.1f ms, %zu nodes, %zu conflicts\n", disequalities,
         encoded ? "equality terms" : "forbid lists",
         1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC, egraph->nodes.count, conflicts);
  egraph_destroy(egraph);
  free(experiment.constants.items);
  context_destroy(context);
}

int main(void) {
  for (size_t disequalities = 100; disequalities <= 10000; disequalities *= 10)
    for (int encoded = 0; encoded < 2; encoded++) measure(disequalities, encoded);
  return 0;
}
