#include "solver/induction/knowledge.h"

enum { SPLIT_LIMIT = 8, AXIOM_SIZE_LIMIT = 20000, VARIABLES_PER_SORT = CLAIM_SIZE_LIMIT };

void knowledge_release(Knowledge *knowledge) {
  EACH (rules, knowledge->rules) free(rules.items);
  RELEASE(&knowledge->rules, &knowledge->places, &knowledge->statements, &knowledge->fixed,
          &knowledge->variables);
}

Rules knowledge_rules(const Knowledge *knowledge, Symbol function) {
  int32_t place = map_get(&knowledge->places, function);
  return place ? knowledge->rules.items[place - 1] : (Rules){0};
}

bool knowledge_defines(const Knowledge *knowledge, Symbol function) {
  Rules rules = knowledge_rules(knowledge, function);
  EACH (rule, rules)
    if (rule.defines) return true;
  return false;
}

static void add_rule(Knowledge *knowledge, Rule rule) {
  Symbol function = term_info(knowledge->context, rule.left)->symbol;
  if (!map_get(&knowledge->places, function)) {
    PUSH(knowledge->rules, {0});
    map_set(&knowledge->places, function, (int32_t)knowledge->rules.count);
  }
  PUSH(knowledge->rules.items[map_get(&knowledge->places, function) - 1], rule);
}

static bool is_call(const Context *context, Term term) {
  return term_kind(context, term) == OP_APPLY && term_info(context, term)->symbol > SYMBOL_DIVIDE;
}

/* Appends the ways to read a literal as a rule, whose left side binds all its variables. */
static void read_rules(Context *context, const Terms *literals, size_t place, Rules *rules) {
  Term literal = literals->items[place],
       condition = -clause_with(context, literals, place, TERM_FALSE);
  bool is_equation = term_kind(context, literal) == OP_EQUAL &&
                     (literal > 0 || term_is_equivalence(context, literal));
  for (size_t side = 0; side <= is_equation; side++) {
    Term left = is_equation ? term_child(context, literal, side) : abs(literal),
         right = is_equation ? term_child(context, literal, !side) : TERM_TRUE;
    if (is_call(context, left) && pattern_covers(context, left, right) &&
        pattern_covers(context, left, condition))
      PUSH(*rules, {left, term_signed(right, literal > 0), .condition = condition});
  }
}

/* The least calls that bind all variables; or else several that do together. */
static void add_statement(Knowledge *knowledge, Term claim) {
  Context *context = knowledge->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms several = {0};
  size_t before = knowledge->statements.count;
  term_subterms(context, claim, false, &seen, &subterms);
  EACH (term, subterms) {
    if (!is_call(context, term)) continue;
    bool is_least = pattern_covers(context, term, claim);
    EACH (child, term_info(context, term)->children)
      is_least &= !is_call(context, child) || !pattern_covers(context, child, claim);
    if (is_least) PUSH(knowledge->statements, {claim, term_tuple(context, 0, TERMS(term))});
    if (!pattern_covers(context, term_tuple(context, 0, &several), term)) PUSH(several, term);
  }
  Term trigger = term_tuple(context, 0, &several);
  if (before == knowledge->statements.count && pattern_covers(context, trigger, claim))
    PUSH(knowledge->statements, {claim, trigger});
}

void knowledge_add_lemma(Knowledge *knowledge, Term claim) {
  Context *context = knowledge->context;
  SCOPED Terms literals = {0};
  Rules rules = {0};
  bool is_oriented = false;
  term_disjuncts(context, claim, &literals);
  for (size_t i = 0; i < literals.count; i++) read_rules(context, &literals, i, &rules);
  EACH (rule, rules) {
    if (is_greater(context, rule.right, rule.left) ||
        !is_greater(context, rule.left, rule.condition))
      continue;
    rule.needs_order = !is_greater(context, rule.left, rule.right);
    is_oriented |= rule.condition == TERM_TRUE;
    add_rule(knowledge, rule);
  }
  if (!is_oriented || term_has(context, claim, HAS_ITE)) add_statement(knowledge, claim);
  free(rules.items);
  knowledge->lemmas++;
}

static bool has_only_variables(const Context *context, Term call) {
  EACH (argument, term_info(context, call)->children)
    if (term_kind(context, argument) != OP_VARIABLE) return false;
  return true;
}

/* The first variable that the term asks for its constructor; or 0. */
static Term find_tested(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_BOUND)) return 0;
  if (info->kind == OP_TESTER && term_kind(context, info->children.items[0]) == OP_VARIABLE)
    return info->children.items[0];
  for (size_t side = 0; info->kind == OP_EQUAL && side < 2; side++)
    if (term_kind(context, info->children.items[side]) == OP_VARIABLE &&
        term_kind(context, info->children.items[!side]) == OP_CONSTRUCT &&
        term_has(context, info->children.items[!side], IS_VALUE))
      return info->children.items[side];
  EACH (child, info->children) {
    Term tested = find_tested(context, child);
    if (tested) return tested;
  }
  return 0;
}

/* If the rule might unfold for ever on arbitrary arguments: a condition to wait for. Else 0. */
static Term find_brake(Context *context, const Rule *rule) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  bool may_loop = false;
  Term atom = 0;
  term_subterms(context, rule->right, false, &seen, &subterms);
  EACH (term, subterms) {
    may_loop |= is_call(context, term) && !is_greater(context, rule->left, term);
    if (!atom && term_kind(context, term) != OP_VARIABLE && term_sort(context, term) == SORT_BOOL &&
        term_has(context, term, HAS_BOUND) && !term_has(context, term, HAS_FUNCTION))
      atom = term;
  }
  if (!may_loop || rule->condition != TERM_TRUE) return 0;
  return term_kind(context, rule->right) == OP_ITE ? abs(term_child(context, rule->right, 0))
                                                   : atom;
}

static Rule rule_at(Context *context, Rule rule, Term from, Term to) {
  SCOPED Map replacements = {0};
  map_set(&replacements, from, to);
  rule.left = term_replace(context, rule.left, &replacements);
  rule.right = term_replace(context, rule.right, &replacements);
  rule.condition = term_replace(context, rule.condition, &replacements);
  return rule;
}

/* One rule for each case, so that a call is unfolded only when its arguments say which holds. */
static void add_definition(Knowledge *knowledge, Rule rule, int splits) {
  Context *context = knowledge->context;
  Term tested = splits && !out_of_budget(context) ? find_tested(context, rule.right) : 0,
       brake = tested ? 0 : find_brake(context, &rule);
  budget_charge(&context->budget, 1);
  rule.defines = true;
  if (tested)
    EACH (constructor, sort_info(context, term_sort(context, tested))->constructors)
      add_definition(
          knowledge,
          rule_at(context, rule, tested, new_construction(context, constructor, HAS_BOUND)),
          splits - 1);
  for (int truth = 0; brake && truth < 2; truth++) {
    Rule branch = rule;
    branch.right = rule_at(context, rule, brake, term_signed(TERM_TRUE, truth)).right;
    branch.condition = term_signed(brake, truth);
    add_definition(knowledge, branch, splits);
  }
  if (tested || brake) return;
  add_rule(knowledge, rule);
  if (rule.condition != TERM_TRUE)
    PUSH(knowledge->statements,
         {term_or(context, -rule.condition, term_equal(context, rule.left, rule.right)),
          term_tuple(context, 0, TERMS(rule.left))});
}

static bool may_define(const Knowledge *knowledge, const Rule *rule) {
  const Context *context = knowledge->context;
  Symbol function = term_info(context, rule->left)->symbol;
  EACH (argument, term_info(context, rule->left)->children)
    if (term_has(context, argument, HAS_FUNCTION)) return false;
  if (rule->condition != TERM_TRUE)
    return !term_applies(context, rule->condition, function) &&
           (abs(rule->right) != TERM_TRUE || !term_has(context, rule->condition, HAS_FUNCTION));
  return !has_only_variables(context, rule->left) ||
         (!knowledge_defines(knowledge, function) &&
          (!term_applies(context, rule->right, function) ||
           term_has(context, rule->right, HAS_ITE) || term_kind(context, rule->right) == OP_AND));
}

/* Of two sides that might be defined, the one with more constructors is. */
static bool defines_rather(Context *context, Term first, Term second) {
  size_t sizes[2] = {0};
  for (int side = 0; side < 2; side++)
    sizes[side] = tree_size(context, side ? second : first, CLAIM_SIZE_LIMIT) -
                  term_info(context, side ? second : first)->children.count;
  return sizes[0] != sizes[1] ? sizes[0] > sizes[1] : is_greater(context, first, second);
}

static void add_clause(Knowledge *knowledge, const Terms *literals) {
  Context *context = knowledge->context;
  Rules rules = {0};
  Rule best = {0};
  for (size_t i = 0; i < literals->count; i++) read_rules(context, literals, i, &rules);
  EACH (rule, rules)
    if (may_define(knowledge, &rule) &&
        (!best.left || defines_rather(context, rule.left, best.left)))
      best = rule;
  free(rules.items);
  if (best.left) add_definition(knowledge, best, SPLIT_LIMIT);
  else knowledge_add_lemma(knowledge, term_or_all(context, literals));
}

void knowledge_add_axiom(Knowledge *knowledge, Term claim) {
  Context *context = knowledge->context;
  SCOPED Terms literals = {0};
  budget_charge(&context->budget, 1);
  if (claim == TERM_TRUE || out_of_budget(context) ||
      tree_size(context, claim, AXIOM_SIZE_LIMIT) > AXIOM_SIZE_LIMIT)
    return;
  term_disjuncts(context, claim, &literals);
  EACH (literal, literals) {
    if (literal < 0 || term_kind(context, literal) != OP_AND || literals.count > SPLIT_LIMIT ||
        !term_has(context, literal, HAS_FUNCTION))
      continue;
    EACH (part, term_info(context, literal)->children)
      knowledge_add_axiom(knowledge, clause_with(context, &literals, literal_index, part));
    return;
  }
  add_clause(knowledge, &literals);
}

bool is_arbitrary(const Knowledge *knowledge, Term term) {
  return term > 0 && term_kind(knowledge->context, term) == OP_VARIABLE &&
         !map_get(&knowledge->fixed, term);
}

Term claim_of(Knowledge *knowledge, Term goal) {
  Context *context = knowledge->context;
  SCOPED Terms constants = {0};
  SCOPED Map counts = {0};
  SCOPED Map replacements = {0};
  term_constants(context, TERMS(goal), &constants);
  EACH (constant, constants) {
    if (!is_arbitrary(knowledge, constant)) continue;
    Sort sort = term_sort(context, constant);
    int32_t key = sort * VARIABLES_PER_SORT + map_set(&counts, sort, map_get(&counts, sort) + 1);
    if (!map_get(&knowledge->variables, key))
      map_set(&knowledge->variables, key, term_variable(context, NULL, sort, HAS_BOUND));
    map_set(&replacements, constant, map_get(&knowledge->variables, key));
  }
  return term_replace(context, goal, &replacements);
}

void knowledge_functions(const Knowledge *knowledge, Term term, Terms *calls) {
  const Context *context = knowledge->context;
  SCOPED Map seen = {0};
  SCOPED Map functions = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, term, false, &seen, &subterms);
  EACH (call, subterms) {
    if (!is_call(context, call) || !map_insert(&functions, term_info(context, call)->symbol))
      continue;
    PUSH(*calls, call);
    Rules rules = knowledge_rules(knowledge, term_info(context, call)->symbol);
    EACH (rule, rules)
      for (int part = 0; rule.defines && part < 2; part++)
        term_subterms(context, part ? rule.condition : rule.right, false, &seen, &subterms);
  }
}
