#include "solver/engine/clauses.h"

static bool should_stop(void *context) { return out_of_budget(context); }

void clauses_initialize(Clauses *clauses, Context *context, bool has_circuits) {
  /* Our calls are many and tiny, so each one's fixed costs matter more than search power.
   * "factor" would add variables of its own in newer versions; older ones ignore the name. */
  static const struct {
    const char *name;
    int value;
    bool suits_circuits;
  } settings[] = {{"quiet", 1, true},    {"profile", 0, true},      {"realtime", 1, true},
                  {"lucky", 0, true},    {"walk", 0, true},         {"factor", 0, true},
                  {"rephase", 0, false}, {"inprocessing", 0, false}};
  *clauses = (Clauses){.context = context,
                       .sat = cadical_create(should_stop, context),
                       .has_circuits = has_circuits};
  for (size_t i = 0; i < LENGTH(settings); i++)
    if (!has_circuits || settings[i].suits_circuits)
      cadical_set(clauses->sat, settings[i].name, settings[i].value);
  int seed = (int)((uint64_t)context->options.seed % 2000000001);
  if (seed) {
    cadical_set(clauses->sat, "seed", seed);
    cadical_set(clauses->sat, "phase", seed % 2 == 0);
    cadical_set(clauses->sat, "reverse", seed / 2 % 2);
  }
  PUSH(clauses->gates, {0});
}

void clauses_connect(Clauses *clauses, const Propagator *propagator, void *state,
                     bool keeps_trail) {
  /* Theories undo level by level, so the trail must be in order. */
  cadical_set(clauses->sat, "chrono", 0);
  cadical_set(clauses->sat, "ilb", keeps_trail);
  clauses->keeps_trail = keeps_trail;
  /* A restart costs the theories much more than it costs the SAT solver. */
  if (!clauses->has_circuits) cadical_set(clauses->sat, "restartint", 20);
  cadical_connect(clauses->sat, propagator, state);
  clauses->is_observed = true;
}

void clauses_release(Clauses *clauses) {
  cadical_destroy(clauses->sat);
  RELEASE(&clauses->literal_of, &clauses->gates, &clauses->inputs, &clauses->values,
          &clauses->leaves, &clauses->waiting);
}

static Literal literal_for(Clauses *clauses, Term formula) {
  Literal known = clauses_literal(clauses, formula);
  if (known) return known;
  Operator kind = term_kind(clauses->context, formula);
  /* CaDiCaL tries true first, and a needless equation is much more trouble than its negation. */
  bool positive = kind != OP_EQUAL;
  map_set(&clauses->literal_of, abs(formula), term_signed((int)clauses->gates.count, positive));
  PUSH(clauses->gates, {.term = term_signed(abs(formula), positive),
                        .kind = kind == OP_TRUE                                  ? GATE_TRUE
                                : kind == OP_AND                                 ? GATE_AND
                                : term_is_equivalence(clauses->context, formula) ? GATE_EQUIVALENCE
                                                                                 : GATE_LEAF});
  if (clauses->is_observed) cadical_observe(clauses->sat, (int)clauses->gates.count - 1);
  return clauses_literal(clauses, formula);
}

Literal clauses_add_hidden(Clauses *clauses) {
  PUSH(clauses->gates, {.kind = GATE_HIDDEN});
  return (Literal)clauses->gates.count - 1;
}

void clauses_open(Clauses *clauses) {
  assert(!clauses->is_searching);
  clauses->has_searched = false;
}

/* A clause from outside would undo the trail. */
static bool must_wait(const Clauses *clauses) {
  return clauses->is_searching || (clauses->keeps_trail && clauses->has_searched);
}

static void start_clause(Clauses *clauses, bool forgettable) {
  if (must_wait(clauses) && !clauses->is_cut_short) PUSH(clauses->waiting, forgettable);
}

static void add_literal(Clauses *clauses, Literal literal) {
  if (clauses->is_cut_short) return;
  if (must_wait(clauses)) PUSH(clauses->waiting, literal);
  else cadical_add(clauses->sat, literal);
}

void clauses_add(Clauses *clauses, const Literal *literals, size_t count) {
  start_clause(clauses, false);
  for (size_t i = 0; i < count; i++) add_literal(clauses, literals[i]);
  add_literal(clauses, 0);
}

void clauses_forbid(Clauses *clauses, const Terms *formulas, bool forgettable) {
  EACH (formula, *formulas) clauses_encode(clauses, -formula);
  start_clause(clauses, forgettable);
  EACH (formula, *formulas) add_literal(clauses, -clauses_literal(clauses, formula));
  add_literal(clauses, 0);
}

const Literal *clauses_next_waiting(Clauses *clauses, bool *forgettable) {
  if (!clauses->waiting.count) return NULL;
  *forgettable = clauses->waiting.items[clauses->handed++];
  const Literal *clause = integers_next_run(&clauses->waiting, &clauses->handed).items;
  if (clauses->sorted < clauses->handed) clauses->sorted = clauses->handed;
  if (clauses->handed == clauses->waiting.count)
    clauses->handed = clauses->sorted = clauses->waiting.count = 0;
  return clause;
}

/* Adds: if `literal` is chosen, so is one of `parts`, each times `sign`. */
static void add_implication(Clauses *clauses, Literal literal, const Term *parts, size_t count,
                            int sign) {
  for (size_t i = 0; i < count; i++) clauses_encode(clauses, sign * parts[i]);
  start_clause(clauses, false);
  add_literal(clauses, -literal);
  for (size_t i = 0; i < count; i++)
    add_literal(clauses, clauses_literal(clauses, sign * parts[i]));
  add_literal(clauses, 0);
}

static void encode_inputs(Clauses *clauses, Literal literal, Term formula) {
  const TermInfo *info = term_info(clauses->context, formula);
  const Term *parts = info->children.items;
  if (info->kind != OP_AND)
    for (int sign = -1; sign <= 1; sign += 2)
      add_implication(clauses, literal, (Term[]){parts[0], term_signed(parts[1], formula < 0)}, 2,
                      sign);
  else if (formula < 0) add_implication(clauses, literal, parts, info->children.count, -1);
  else
    for (size_t i = 0; i < info->children.count; i++)
      add_implication(clauses, literal, parts + i, 1, 1);
  Gate *gate = clauses_gate(clauses, literal);
  if (gate->count) return;
  gate->first = (uint32_t)clauses->inputs.count;
  gate->count = (uint32_t)info->children.count;
  EACH (part, info->children) PUSH(clauses->inputs, clauses_literal(clauses, part));
}

Literal clauses_encode(Clauses *clauses, Term formula) {
  enum {
    GRACE = 20000
  }; /* a small formula is finished, so that a limit does not cost the whole search */
  clauses->overtime =
      budget_ends_at(&clauses->context->budget, clauses->gates.count) ? clauses->overtime + 1 : 0;
  clauses->is_cut_short |= clauses->overtime > GRACE;
  if (clauses->is_cut_short) return 1;
  Literal literal = literal_for(clauses, formula);
  Gate *gate = clauses_gate(clauses, literal);
  if (gate->encoded[literal > 0]) return literal;
  gate->encoded[literal > 0] = true;
  if (gate->kind == GATE_LEAF) PUSH(clauses->leaves, formula);
  else if (gate->kind == GATE_TRUE) clauses_add(clauses, &(Literal){abs(literal)}, 1);
  else encode_inputs(clauses, literal, formula);
  return literal;
}

static void add_waiting(Clauses *clauses) {
  bool forgettable;
  for (const Literal *clause; (clause = clauses_next_waiting(clauses, &forgettable));) {
    while (*clause) cadical_add(clauses->sat, *clause++);
    cadical_add(clauses->sat, 0);
  }
}

Verdict clauses_solve(Clauses *clauses, const Terms *assumptions, Terms *core) {
  Context *context = clauses->context;
  SCOPED Literals assumed = {0};
  if (out_of_budget(context)) return VERDICT_UNKNOWN;
  context->statistics.sat_calls++;
  budget_charge(&context->budget, 2 + (clauses->is_observed ? 0 : clauses->gates.count / 16));
  if (!clauses->keeps_trail) add_waiting(clauses);
  EACH (assumption, *assumptions) PUSH(assumed, literal_for(clauses, assumption));
  clauses->is_searching = clauses->has_searched = true;
  int result = cadical_solve(clauses->sat, assumed.items, assumed.count);
  clauses->is_searching = false;
  if (result == CADICAL_SATISFIABLE && !clauses->is_observed) {
    RESERVE(clauses->values, clauses->gates.count);
    clauses->values.count = clauses->gates.count;
    cadical_values(clauses->sat, clauses->values.items, (int)clauses->gates.count - 1);
  }
  if (result == CADICAL_SATISFIABLE) return VERDICT_SAT;
  if (result != CADICAL_UNSATISFIABLE) return VERDICT_UNKNOWN;
  EACH (literal, assumed)
    if (core && cadical_failed(clauses->sat, literal))
      PUSH(*core, assumptions->items[literal_index]);
  return VERDICT_UNSAT;
}
