/* Each rewrite, Skolem constant, instance and lesson is a formula in which quantifiers are atoms,
 * and together they contradict the input. Few of them are needed, so an engine first gets them all
 * as assumptions, and only those in its core are proved. */
#include "solver/evidence/refutation.h"

#include "core/build.h"
#include "core/rewrite.h"
#include "solver/engine/engine.h"
#include "solver/evidence/findings.h"
#include "solver/evidence/rewrites.h"

/* The search for a core may take these steps, and half as many as the check took. */
enum { FEW_PREMISES = 12, CORE_STEPS = 20000, REFINEMENTS = 8 };

typedef struct {
  enum { BY_EDGE, BY_LINK, BY_CHOICE, BY_INSTANCE, BY_FINDING } kind;
  int32_t subject; /* an edge, a signed quantifier, a variable, an instance, or a place */
  Term claim;
  size_t rewrite; /* of a link: the place of its entry */
} Premise;
typedef VECTOR(Premise) Premises;

static void add_instances(Context *context, const Terms *instances, Premises *premises) {
  EACH (instance, *instances)
    PUSH(*premises,
         {BY_INSTANCE, instance,
          term_or(context, term_child(context, instance, 0), -instance_body(context, instance)),
          0});
}

static void add_preprocessing(Context *context, Term formula, Premises *premises) {
  SCOPED Map seen = {0};
  SCOPED Integers edges = {0};
  find_edges(context, formula, &seen, &edges);
  EACH (rewrite, context->journal->rewrites) {
    if (rewrite.kind < REWRITE_LOCALS) continue;
    SCOPED Terms literals = {0};
    SCOPED Terms instances = {0};
    Mapping mapping = rewrite_mapping(context, &rewrite);
    signed_quantifiers(context, rewrite.before, &literals);
    EACH (literal, literals) {
      bool defining =
          rewrite.kind == REWRITE_MACRO && literal == term_child(context, rewrite.values, 2);
      Term claim = defining ? TERM_TRUE : link_claim(&mapping, literal);
      if (claim != TERM_TRUE) PUSH(*premises, {BY_LINK, literal, claim, rewrite_index});
    }
    if (rewrite.kind == REWRITE_MACRO) find_macro_instances(&mapping, rewrite.before, &instances);
    add_instances(context, &instances, premises);
    find_edges(context, rewrite.after, &seen, &edges);
  }
  EACH (edge, edges) PUSH(*premises, {BY_EDGE, edge, edge_claim(context, edge), 0});
}

/* An instance may be at an index where the engine has found two arrays to differ. Each variable is
 * younger than those that its choice depends on. */
static void add_choices(Context *context, const Terms *lowered, Premises *premises) {
  const Map *differences = &context->journal->differences;
  SCOPED Terms variables = {0};
  SCOPED Terms subterms = {0};
  SCOPED Map seen = {0};
  APPEND(variables, *lowered);
  EACH (premise, *premises)
    if (differences->count) term_subterms(context, premise.claim, true, &seen, &subterms);
  EACH (term, subterms) {
    if (!map_get(differences, term)) continue;
    PUSH(variables, term);
    term_subterms(context, map_get(differences, term), true, &seen, &subterms);
  }
  integers_sort_unique(&variables);
  EACH (variable, variables)
    PUSH(*premises, {BY_CHOICE, variable, choice_claim(context, variable), 0});
}

/* False if it gives up. */
static bool find_core(Context *context, Term formula, const Premises *premises, Map *needed) {
  SCOPED Terms claims = {0};
  SCOPED Terms core = {0};
  EACH (premise, *premises)
    if (premise.claim != TERM_TRUE) PUSH(claims, premise.claim);
  if (claims.count <= FEW_PREMISES) return false;
  integers_sort_unique(&claims);
  uint64_t limit = budget_narrow(&context->budget, CORE_STEPS + context->budget.steps / 2);
  Engine *engine = engine_create(context, (EngineSettings){0});
  engine_limit_refinement(engine, REFINEMENTS);
  engine_add(engine, formula);
  Verdict verdict = engine_check(engine, &claims, NULL, &core);
  engine_destroy(engine);
  map_insert_all(needed, &core);
  return !budget_widen(&context->budget, limit) && verdict == VERDICT_UNSAT;
}

static void use_premise(Draft *draft, Premise premise) {
  Context *context = draft->proof->context;
  if (premise.kind == BY_EDGE) use_edge(draft, premise.subject);
  if (premise.kind == BY_CHOICE) choose(draft, premise.subject);
  if (premise.kind == BY_INSTANCE) use_instance(draft, premise.subject);
  if (premise.kind == BY_FINDING) use_finding(draft, premise.subject);
  if (premise.kind != BY_LINK) return;
  Mapping mapping = rewrite_mapping(context, context->journal->rewrites.items + premise.rewrite);
  use_link(draft, &mapping, premise.subject);
}

void prove_refutation(Proof *proof, Term formula) {
  Context *context = proof->context;
  const Journal *journal = context->journal;
  SCOPED Premises premises = {0};
  SCOPED Map needed = {0};
  Draft draft = {.proof = proof};
  if (term_has(context, formula, HAS_QUANTIFIER)) {
    const Finding *last = journal->findings.items + journal->refutation;
    add_preprocessing(context, formula, &premises);

    add_instances(context, &last->instances, &premises);
    EACH (place, last->premises)
      PUSH(premises, {BY_FINDING, place, finding_claim(context, place), 0});
    add_choices(context, &last->variables, &premises);
  }
  bool trimmed = find_core(context, formula, &premises, &needed);
  EACH (premise, premises)
    if (premise.claim != TERM_TRUE && (!trimmed || map_get(&needed, premise.claim)))
      use_premise(&draft, premise);
  draft_conclude(&draft);
}
