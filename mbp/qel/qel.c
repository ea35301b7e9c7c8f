#include "mbp/qel/qel.h"

#include "mbp/qel/extraction.h"
#include "mbp/qel/saturate.h"

static void extract(Extraction *extraction, const Terms *input, Terms *output, Map *definitions) {
  size_t count = extraction->egraph->nodes.count;
  extraction->representatives = allocate(count, sizeof(Node));
  extraction->waiting = allocate(count, sizeof(uint32_t));
  extraction->ground = allocate(count, sizeof(bool));
  extraction->extracted = allocate(count, sizeof(Term));
  choose_representatives(extraction);
  extract_core(extraction, input, output, definitions);
  free(extraction->representatives);
  free(extraction->waiting);
  free(extraction->ground);
  free(extraction->extracted);
  free(extraction->queue.items);
}

static bool load(Egraph *egraph, const Terms *literals) {
  Context *context = egraph->context;
  EACH (literal, *literals) {
    if (!egraph_assert(egraph, literal)) return false;
    if (literal > 0 || !term_is_equivalence(context, literal)) continue;
    for (size_t side = 0; side < 2; side++) {
      Node node = egraph_add(egraph, term_child(context, literal, side));
      if (!egraph_merge(egraph, node, egraph_add(egraph, -term_child(context, literal, 1 - side)),
                        (Reason){0}))
        return false;
    }
  }
  return true;
}

static bool reduce(Egraph *egraph, const QelSettings *settings, const Terms *input, Terms *output,
                   Map *definitions) {
  Extraction extraction = {.context = egraph->context, .egraph = egraph, .own = settings->own};
  if (!load(egraph, input)) return false;
  extraction.original_end = (Node)egraph->nodes.count;
  if (!saturate_theories(egraph, settings)) return false;
  extraction.solved_start = (Node)egraph->nodes.count;
  if (!solve_linear_classes(egraph, settings->own)) return false;
  extract(&extraction, input, output, definitions);
  return !integers_contain(output, TERM_FALSE);
}

void qel(Context *context, const QelSettings *settings, Terms *literals, Map *definitions) {
  SCOPED Terms input = {0};
  SCOPED Terms passengers = {0}; /* the egraph does not look into these; they get the definitions */
  SCOPED Map own_definitions = {0};
  if (!definitions) definitions = &own_definitions;
  EACH (literal, *literals) {
    if (term_has(context, literal, HAS_QUANTIFIER)) PUSH(passengers, literal);
    else PUSH(input, literal);
  }
  literals->count = 0;
  Egraph *egraph = egraph_create(context, true);
  if (reduce(egraph, settings, &input, literals, definitions)) {
    EACH (passenger, passengers) PUSH(*literals, term_substitute(context, passenger, definitions));
  } else {
    literals->count = 0;
    PUSH(*literals, TERM_FALSE);
  }
  egraph_destroy(egraph);
}

Term qel_reduce(Context *context, QelSettings settings, Term quantifier) {
  SCOPED Terms variables = {0};
  Term body = term_open_run(context, quantifier, &variables);
  /* Simplifying the extracted terms can bring new equations to light. */
  for (size_t before = SIZE_MAX; variables.count < before && variables.count;) {
    SCOPED Map own = {0};
    SCOPED Terms literals = {0};
    map_insert_all(&own, &variables);
    settings.own = &own;
    term_conjuncts(context, body, &literals);
    qel(context, &settings, &literals, NULL);
    body = term_and_all(context, &literals);
    before = variables.count;
    size_t kept = 0;
    EACH (variable, variables)
      if (term_mentions_variable(context, body, variable)) variables.items[kept++] = variable;
    variables.count = kept;
  }
  return term_exists(context, &variables, body);
}
