/* What only Horn clauses have: z3's commands for rules, and derivations as replies. */
#include "core/print.h"
#include "solver/smtlib/script.h"

bool read_declare_relation(Reader *reader, const Expression *command) {
  Expression range = {.kind = TOKEN_SYMBOL, .name = names_intern(&reader->names, "Bool", 4)};
  Expression items[] = {command->items[0], command->items[1], command->items[2], range};
  if (!read_declare_function(reader, &(Expression){.kind = TOKEN_LIST, .count = 4, .items = items}))
    return false;
  LAST(reader->names.declarations).is_relation = true;
  return true;
}

bool read_declare_variable(Reader *reader, const Expression *command) {
  if (!read_declare_function(reader, command)) return false;
  LAST(reader->names.declarations).is_rule_variable = true;
  return true;
}

/* Binds, by `exists`, the variables of `declare-var` that the formula has. */
static Term bind_rule_variables(Script *script, Term formula) {
  Context *context = script->session.context;
  SCOPED Terms constants = {0};
  SCOPED Terms variables = {0};
  SCOPED Map replacements = {0};
  term_constants(context, TERMS(formula), &constants);
  EACH (declaration, script->reader.names.declarations) {
    if (!declaration.is_rule_variable || !integers_contain(&constants, declaration.meaning))
      continue;
    PUSH(variables, term_variable(context, declaration.name->text,
                                  term_sort(context, declaration.meaning), HAS_BOUND));
    map_set(&replacements, declaration.meaning, LAST(variables));
  }
  return term_exists(context, &variables, term_replace(context, formula, &replacements));
}

bool run_rule(Script *script, const Expression *command) {
  Term formula = read_term_of_sort(&script->reader, command->items + 1, SORT_BOOL, "rule");
  const Name *label =
      command->count > 2 && command->items[2].kind == TOKEN_SYMBOL ? command->items[2].name : NULL;
  if (formula)
    script_assert(script, -bind_rule_variables(script, -formula),
                  (Note){.label = label, .line = command->position.line});
  return formula;
}

/* The bare name of a relation asks for any of its facts. */
static Term read_query(Script *script, const Expression *query) {
  Context *context = script->session.context;
  const Declaration *declaration = query->kind == TOKEN_SYMBOL
                                       ? names_declaration(&script->reader.names, query->name->term)
                                       : NULL;
  if (!declaration || declaration->kind != DECLARED_FUNCTION ||
      symbol_info(context, declaration->meaning)->range != SORT_BOOL) {
    Term formula = read_term_of_sort(&script->reader, query, SORT_BOOL, "query");
    return formula ? bind_rule_variables(script, formula) : 0;
  }
  SCOPED Terms variables = {0};
  EACH (sort, symbol_info(context, declaration->meaning)->domain)
    PUSH(variables, term_variable(context, NULL, sort, HAS_BOUND));
  return term_exists(context, &variables,
                     term_apply(context, declaration->meaning, variables.items));
}

static void find_relations(const Script *script, const Horn *horn, Map *relations) {
  const Context *context = script->session.context;
  EACH (declaration, script->reader.names.declarations)
    if (declaration.is_relation)
      map_insert(relations, declaration.kind == DECLARED_FUNCTION
                                ? declaration.meaning
                                : term_info(context, declaration.meaning)->symbol);
  EACH (clause, horn->system.clauses)
    if (call_number(context, clause.head) != GOAL)
      map_insert(relations, horn->symbols.items[call_number(context, clause.head)]);
}

static bool clauses_are_rules(Script *script, const Horn *horn) {
  const Context *context = script->session.context;
  Text *error = &script->session.error;
  SCOPED Map relations = {0};
  find_relations(script, horn, &relations);
  EACH (clause, horn->system.clauses) {
    bool of_query = (size_t)clause.origin == script->session.assertions.count,
         has_head = call_number(context, clause.head) != GOAL;
    if (of_query && has_head) return fail(error, "a query cannot negate a relation");
    if (!of_query && !has_head && clause.constraint != TERM_FALSE)
      return fail(error, "each rule must have a relation as its head");
  }
  EACH (symbol, horn->symbols)
    if (symbol && !map_get(&relations, symbol))
      return fail(error, "rules cannot have the free symbol %s",
                  symbol_info(context, symbol)->name);
  return true;
}

/* Rules mean their least fixed point. Only for Horn clauses is that what every model implies, and
 * so only those may go to the solver. */
static bool require_least_fixed_point(Script *script, Term query) {
  Session *session = &script->session;
  SCOPED Terms formulas = {0};
  const char *obstacle = NULL;
  while (formulas.count < session->assertions.count)
    PUSH(formulas, session_horn_formula(session, formulas.count));
  PUSH(formulas, -query);
  Horn *horn = horn_create(session->context, &formulas, &obstacle);
  bool fit =
      horn ? clauses_are_rules(script, horn)
      : session->context->budget.stop
          ? session_finish(session, 0)
          : fail(&session->error, "the rules and the query must be Horn clauses, but %s", obstacle);
  horn_destroy(horn);
  return fit;
}

/* It answers `sat` if the query can be derived, which is when the clauses deny that in vain. */
bool run_query(Script *script, const Expression *command) {
  Session *session = &script->session;
  Term query = read_query(script, command->items + 1);
  if (!query || !require_least_fixed_point(script, query)) return false;
  bool before = session->expects_horn;
  session->expects_horn = true;
  bool checked = script_check(script, TERMS(-query));
  session->expects_horn = before;
  if (!checked) return false;
  text_add(&script->reply, verdict_name(session->verdict == VERDICT_SAT ? VERDICT_UNSAT
                                        : session->verdict              ? VERDICT_SAT
                                                                        : VERDICT_UNKNOWN));
  return true;
}

static void print_inference(Script *script, const Inference *inference, const char *prefix) {
  const Horn *horn = script->session.horn;
  Text *text = &script->reply;
  if (inference->rounds) {
    text_format(text, "((_ repeat %d ", inference->period);
    print_term(script->session.context, text, inference->rounds);
    text_add(text, ")");
  } else {
    text_add(text, "((_ hyper-res 0 0");
    EACH (premise, inference->premises) text_format(text, " 0 %zu", premise_index + 1);
    text_format(text, ") %sc%d", prefix, horn->system.clauses.items[inference->clause].origin);
  }
  EACH (premise, inference->premises) text_format(text, " %s%d", prefix, premise);
  text_add(text, " ");
  print_term(script->session.context, text, horn_atom(horn, inference->fact));
  text_add(text, ")");
}

/* A prefix that no name of the script starts with. */
static void choose_prefix(const Context *context, Text *prefix) {
  text_add(prefix, "step!");
  for (size_t symbol = 1; symbol < context->symbols.count; symbol++) {
    const char *name = context->symbols.items[symbol]->name;
    if (!name || strncmp(name, prefix->items, prefix->count) != 0) continue;
    text_add(prefix, name[prefix->count] == '!' ? "_" : "!");
  }
}

bool run_get_proof(Script *script, const Expression *command) {
  Session *session = &script->session;
  SCOPED Text prefix = {0};
  SCOPED Map printed = {0};
  (void)command;
  if (!session->checked || !session->horn) {
    text_add(&script->reply, "unsupported");
    return true;
  }
  if (!session_require(session, VERDICT_UNSAT)) return false;
  const Derivation *derivation = &session->horn->derivation;
  choose_prefix(session->context, &prefix);
  text_add(&script->reply, "((proof\n");
  EACH (inference, *derivation) {
    int32_t origin = session->horn->system.clauses.items[inference.clause].origin;
    if (map_insert(&printed, origin + 1)) {
      text_format(&script->reply, "(let ((%sc%d (asserted ", prefix.items, origin);
      print_term(session->context, &script->reply, session_horn_formula(session, (size_t)origin));
      text_add(&script->reply, ")))\n");
    }
    text_format(&script->reply, "(let ((%s%zu ", prefix.items, inference_index);
    print_inference(script, &inference, prefix.items);
    text_add(&script->reply, "))\n");
  }
  text_format(&script->reply, "(mp %s%zu (asserted (=> false false)) false)", prefix.items,
              derivation->count - 1);
  for (size_t open = derivation->count + printed.count + 2; open; open--)
    text_add(&script->reply, ")");
  return true;
}

static void print_reason(Script *script, Text *text, const Inference *inference) {
  size_t origin = (size_t)script->session.horn->system.clauses.items[inference->clause].origin;
  const Note *note = origin < script->notes.count ? script->notes.items + origin : NULL;
  text_add(text, note ? " by " : " by the query");
  if (note && note->label) print_name(text, note->label->text);
  else if (note && note->line) text_format(text, "line %u", note->line);
  else if (note) text_format(text, "assertion %zu", origin + 1);
  EACH (premise, inference->premises)
    text_format(text, "%s%d", premise_index ? ", " : " from ", premise + 1);
}

static void print_leap(Context *context, Text *text, const Inference *leap) {
  int32_t last = leap->premises.items[0] + 1;
  text_add(text, " by ");
  print_term(context, text, leap->rounds);
  if (leap->period == 1) text_format(text, " more steps like %d", last);
  else text_format(text, " more rounds like %d to %d", last - leap->period + 1, last);
}

void print_derivation(Script *script, Text *text) {
  const Horn *horn = script->session.horn;
  EACH (inference, horn->derivation) {
    size_t start = text->count + 1;
    text_format(text, "\n; %zu. ", inference_index + 1);
    print_term(script->session.context, text, horn_atom(horn, inference.fact));
    if (inference.rounds) print_leap(script->session.context, text, &inference);
    else print_reason(script, text, &inference);
    /* A quoted name may hold a line break, which would end the comment. */
    for (; start < text->count; start++)
      if ((unsigned char)text->items[start] < ' ') text->items[start] = ' ';
  }
}
