#include "solver/horn/normalize.h"

#include "core/journal.h"
#include "solver/game/eliminate.h"
#include "solver/prep/lower.h"
#include "solver/prep/simplify.h"

enum { BRANCH_LIMIT = 20000, ELIMINATION_STEPS = 500000 };

typedef struct {
  Context *context;
  HornSystem *system;
  Symbols *symbols;
  Terms *sources;
  Terms skolems; /* of this assertion */
  Map numbers;   /* symbol -> predicate */
  Map calling;   /* the terms that hold a call */
  Map seen;
  Terms pending, constraints; /* the disjunct so far is the conjunction of these, and `clause` */
  Clause clause;
  size_t branches;
  const char *obstacle;
} Normalizer;

static bool refuse(Normalizer *normalizer, const char *obstacle) {
  normalizer->obstacle = obstacle;
  return false;
}

static bool is_call(const Context *context, Term term) {
  return term_kind(context, term) == OP_APPLY
             ? term_info(context, term)->symbol > SYMBOL_DIVIDE
             : term_kind(context, term) == OP_VARIABLE && !term_has(context, term, HAS_BOUND);
}

/* Marks the terms that hold a call. False if one stands where no clause can have it. */
static bool survey(Normalizer *normalizer, Term formula) {
  Context *context = normalizer->context;
  SCOPED Terms subterms = {0};
  term_subterms(context, formula, true, &normalizer->seen, &subterms);
  EACH (term, subterms) {
    const TermInfo *info = term_info(context, term);
    bool above = false;
    EACH (child, info->children) above |= map_get(&normalizer->calling, abs(child)) != 0;
    if (sort_info(context, info->sort)->open) return refuse(normalizer, "one has a declared sort");
    if (is_call(context, term) && info->sort != SORT_BOOL)
      return refuse(normalizer, "one has a free symbol that is no relation");
    if (above && info->kind != OP_AND && info->kind != OP_EXISTS &&
        !term_is_equivalence(context, term))
      return refuse(normalizer, "a relation stands inside a term");
    if (is_call(context, term))
      EACH (child, info->children)
        if (term_has(context, child, HAS_QUANTIFIER)) return false;
    if (above || is_call(context, term)) map_insert(&normalizer->calling, term);
  }
  return true;
}

static Term make_call(Normalizer *normalizer, Term atom) {
  Symbol symbol = term_info(normalizer->context, atom)->symbol;
  Terms arguments = call_arguments(normalizer->context, atom);
  if (!map_get(&normalizer->numbers, symbol)) {
    map_set(&normalizer->numbers, symbol, system_add_predicate(normalizer->system, &arguments));
    PUSH(*normalizer->symbols, symbol);
  }
  return call_create(normalizer->context, map_get(&normalizer->numbers, symbol), &arguments);
}

/* 0 if a `forall` in it cannot be eliminated. */
static Term without_quantifiers(Context *context, Term constraint) {
  SCOPED Map cache = {0};
  SCOPED Text unused = {0};
  Game *game = game_create(context, false);
  uint64_t limit = budget_narrow(&context->budget, ELIMINATION_STEPS);
  constraint = eliminate_quantifiers(game, context, simplify(context, constraint, &cache), &unused);
  game_destroy(game);
  return budget_widen(&context->budget, limit) ? 0 : constraint;
}

static bool emit(Normalizer *normalizer) {
  Context *context = normalizer->context;
  Clause clause = normalizer->clause;
  clause.constraint = term_and_all(context, &normalizer->constraints);
  if (term_has(context, clause.constraint, HAS_QUANTIFIER))
    clause.constraint =
        lower_quantifiers(context, clause.constraint, HAS_BOUND, &normalizer->skolems);
  bool universal = term_has(context, clause.constraint, HAS_QUANTIFIER);
  if (universal) clause.constraint = without_quantifiers(context, clause.constraint);
  if (!clause.constraint) return false;
  if (!clause.head) clause.head = normalizer->system->predicates.items[GOAL].parameters;
  clause.constraint = term_expand_distinct(context, clause.constraint);
  if (context->journal)
    PUSH(*normalizer->sources, universal ? 0
                                         : journal_instance(context, clause_pack(context, &clause),
                                                            &normalizer->skolems));
  PUSH(normalizer->system->clauses, clause_copy(context, &clause));
  return true;
}

/* Appends the parts of a formula that holds a call; true if one of them suffices. 0 for a `forall`.
 * Two copies of a quantifier may meet in one clause, so each gets new variables. */
static bool open_connective(Normalizer *normalizer, Term formula, Terms *parts) {
  Context *context = normalizer->context;
  if (term_is_equivalence(context, formula)) formula = term_expand_equation(context, formula);
  const TermInfo *info = term_info(context, formula);
  if (info->kind == OP_AND) {
    SCOPED Terms plain = {0};
    EACH (child, info->children) {
      survey(normalizer, child);
      Terms *list = map_get(&normalizer->calling, abs(child)) ? parts : &plain;
      PUSH(*list, term_signed(child, formula > 0));
    }
    if (plain.count) PUSH(*parts, (formula > 0 ? term_and_all : term_or_all)(context, &plain));
    return formula < 0;
  }
  if (info->kind == OP_EXISTS && formula > 0) {
    SCOPED Terms variables = {0};
    term_bound_variables(context, formula, &variables);
    Terms fresh =
        call_arguments(context, call_at_variables(context, term_tuple(context, 0, &variables)));
    journal_skolems(context, formula, &fresh);
    APPEND(normalizer->skolems, fresh);
    PUSH(*parts, term_instantiate(context, formula, fresh.items));
  } else {
    PUSH(*parts, info->kind == OP_EXISTS ? 0 : formula);
  }
  return false;
}

static bool expand(Normalizer *normalizer, size_t next);

static bool take_call(Normalizer *normalizer, Term literal) {
  Clause *clause = &normalizer->clause;
  Term call = make_call(normalizer, abs(literal));
  if (literal < 0 && clause->head && clause->head != call)
    return refuse(normalizer, "one negates a relation in its body, or has two heads");
  if (literal < 0) clause->head = call;
  else if (!integers_contain(&clause->body, call)) PUSH(clause->body, call);
  return true;
}

static bool branch(Normalizer *normalizer, size_t next, const Terms *cases) {
  size_t pending = normalizer->pending.count, constraints = normalizer->constraints.count;
  Clause before = normalizer->clause;
  EACH (formula, *cases) {
    PUSH(normalizer->pending, formula);
    if (++normalizer->branches > BRANCH_LIMIT || !expand(normalizer, next)) return false;
    normalizer->pending.count = pending;
    normalizer->constraints.count = constraints;
    normalizer->clause.body.count = before.body.count;
    normalizer->clause.head = before.head;
  }
  return true;
}

/* Works through the pending formulas from `next` on. */
static bool expand(Normalizer *normalizer, size_t next) {
  for (; next < normalizer->pending.count; next++) {
    Term formula = normalizer->pending.items[next];
    SCOPED Terms parts = {0};
    if (!formula || !survey(normalizer, formula) || out_of_budget(normalizer->context))
      return false;
    if (!map_get(&normalizer->calling, abs(formula))) {
      PUSH(normalizer->constraints, formula);
    } else if (is_call(normalizer->context, formula)) {
      if (!take_call(normalizer, formula)) return false;
    } else if (open_connective(normalizer, formula, &parts)) {
      return branch(normalizer, next + 1, &parts);
    }
    APPEND(normalizer->pending, parts);
  }
  return emit(normalizer);
}

const char *normalize_clauses(HornSystem *system, const Terms *formulas, Symbols *symbols,
                              Terms *sources) {
  Normalizer normalizer = {.context = system->context,
                           .system = system,
                           .symbols = symbols,
                           .sources = sources,
                           .obstacle =
                               "one has too many cases, or a quantifier that cannot be removed"};
  bool horn = true;
  while (symbols->count <= GOAL) PUSH(*symbols, 0);
  EACH (formula, *formulas) horn = horn && survey(&normalizer, formula);
  EACH (formula, *formulas) {
    normalizer.pending.count = normalizer.constraints.count = normalizer.clause.body.count = 0;
    normalizer.branches = normalizer.skolems.count = 0;
    normalizer.clause.head = 0;
    normalizer.clause.origin = (int32_t)formula_index;
    PUSH(normalizer.pending, -formula);
    horn = horn && expand(&normalizer, 0);
  }
  RELEASE(&normalizer.numbers, &normalizer.calling, &normalizer.seen, &normalizer.pending,
          &normalizer.constraints, &normalizer.clause.body, &normalizer.skolems);
  system_index(system);
  return horn ? NULL : normalizer.obstacle;
}
