#include "solver/instances/selection.h"

#include "core/rewrite.h"

enum { FEWEST_DROPPED = 8 };

typedef struct {
  size_t goals;  /* this many of the youngest conjuncts; if 0, also all without a quantifier */
  int tolerance; /* an axiom is about the symbols at most this many times as common as its rarest */
  int rounds;
} Recipe;

typedef struct {
  Term formula;
  Symbols symbols;
  int32_t rarest; /* the number of axioms that its rarest symbol has */
  bool chosen;
} Axiom;

typedef struct {
  VECTOR(Axiom) axioms; /* oldest first */
  Map counts;           /* symbol -> the number of axioms that have it */
  Map met;
} Selection;

static Axiom read_axiom(const Context *context, Term formula) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  Axiom axiom = {.formula = formula, .rarest = INT32_MAX};
  term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms) {
    const TermInfo *info = term_info(context, term);
    if (info->kind == OP_APPLY || (info->kind == OP_VARIABLE && !(info->flags & HAS_BOUND)))
      PUSH(axiom.symbols, info->symbol);
  }
  integers_sort_unique(&axiom.symbols);
  return axiom;
}

static void read_axioms(Context *context, Selection *selection, Term formula) {
  SCOPED Terms conjuncts = {0};
  term_conjuncts(context, formula, &conjuncts);
  integers_sort_unique(&conjuncts);
  EACH (conjunct, conjuncts) {
    PUSH(selection->axioms, read_axiom(context, conjunct));
    EACH (symbol, LAST(selection->axioms).symbols)
      map_set(&selection->counts, symbol, map_get(&selection->counts, symbol) + 1);
    budget_charge(&context->budget, 2);
  }
  EACH_PLACE (axiom, selection->axioms)
    EACH (symbol, axiom->symbols)
      if (map_get(&selection->counts, symbol) < axiom->rarest)
        axiom->rarest = map_get(&selection->counts, symbol);
}

static void admit_axioms(Selection *selection, int tolerance) {
  EACH (axiom, selection->axioms)
    if (axiom.chosen) map_insert_all(&selection->met, &axiom.symbols);
  EACH_PLACE (axiom, selection->axioms)
    EACH (symbol, axiom->symbols)
      axiom->chosen |= map_get(&selection->met, symbol) &&
                       map_get(&selection->counts, symbol) <= tolerance * axiom->rarest;
}

static Term select_axioms(const Problem *problem, int variant, void **state) {
  static const Recipe recipes[SELECTION_COUNT] = {
      {0, 2, 1}, {16, 1, 2}, {2, 3, 2}, {2, 1, 3}, {16, 2, 3}};
  Context *context = problem->context;
  Recipe recipe = recipes[variant];
  Selection selection = {0};
  SCOPED Terms chosen = {0};
  (void)state;
  read_axioms(context, &selection, problem->formula);
  size_t count = selection.axioms.count;
  for (size_t i = 0; i < count; i++) {
    Axiom *axiom = selection.axioms.items + i;
    bool ground = !term_has(context, axiom->formula, HAS_QUANTIFIER);
    axiom->chosen = recipe.goals ? i + recipe.goals >= count : ground || i + 1 == count;
  }
  for (int round = 0; round < recipe.rounds; round++) admit_axioms(&selection, recipe.tolerance);
  EACH (axiom, selection.axioms) {
    if (axiom.chosen) PUSH(chosen, axiom.formula);
    free(axiom.symbols.items);
  }
  RELEASE(&selection.axioms, &selection.counts, &selection.met);
  return chosen.count + FEWEST_DROPPED <= count ? term_and_all(context, &chosen) : 0;
}

const Transform axiom_selection = {"selection", ON_UNSAT, ON_UNSAT, .apply = select_axioms};
