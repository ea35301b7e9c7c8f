#include "solver/prep/records.h"

#include "core/journal.h"
#include "solver/prep/avoidable.h"

enum { MIXED_USE = -1 };

/* The formula with the disequations that `variable` can avoid made true; 0 if it has other uses.
 * They all stand in positive places, so making all of them true is the best that any value can do.
 */
static Term avoid(Context *context, Term formula, Term variable, Map *done) {
  if (!term_mentions_variable(context, formula, variable)) return formula;
  if (term_kind(context, formula) != OP_AND)
    return can_avoid(context, variable, formula) ? TERM_TRUE : 0;
  if (map_get(done, formula)) return map_get(done, formula);
  SCOPED Terms parts = {0};
  EACH (child, term_info(context, formula)->children) {
    PUSH(parts, avoid(context, term_signed(child, formula > 0), variable, done));
    if (!LAST(parts)) return 0;
  }
  return map_set(done, formula,
                 formula > 0 ? term_and_all(context, &parts) : term_or_all(context, &parts));
}

/* Marks the variables that stand in anything but a disequation in a positive place. */
static void find_constrained(Context *context, Term formula, Map *seen, Map *constrained) {
  const TermInfo *info = term_info(context, formula);
  if (!map_insert(seen, formula) || (formula < 0 && info->kind == OP_EQUAL)) return;
  Terms variables = info->kind == OP_AND ? (Terms){0} : term_free_variables(context, formula);
  map_insert_all(constrained, &variables);
  EACH (child, info->children)
    if (info->kind == OP_AND)
      find_constrained(context, term_signed(child, formula > 0), seen, constrained);
}

/* Maps each term to the one constructor whose selectors are all its uses. */
static void find_uses(Context *context, Term term, const Map *records, Map *seen, Map *uses) {
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_THEORY) || !term_mentions(context, term, records) ||
      !map_insert(seen, abs(term)))
    return;
  Symbol use =
      info->kind == OP_SELECTOR ? symbol_info(context, info->symbol)->constructor : MIXED_USE;
  EACH (child, info->children) {
    if (term_sort_kind(context, child) == KIND_DATATYPE)
      map_set(uses, child, !map_get(uses, child) || map_get(uses, child) == use ? use : MIXED_USE);
    find_uses(context, child, records, seen, uses);
  }
}

/* Constructors as far down as the record is only read, and new variables below. */
static Term build_record(Context *context, Term record, const Map *uses, Terms *variables) {
  Symbol constructor = map_get(uses, record);
  if (constructor <= 0) {
    PUSH(*variables, term_variable(context, NULL, term_sort(context, record), HAS_BOUND));
    return LAST(*variables);
  }
  SCOPED Terms fields = {0};
  EACH (sort, symbol_info(context, constructor)->domain)
    PUSH(fields, build_record(context, term_field(context, constructor, sort_index, record), uses,
                              variables));
  return term_apply(context, constructor, fields.items);
}

static Term build_records(Context *context, Terms *variables, Term body) {
  SCOPED Map records = {0};
  SCOPED Map seen = {0};
  SCOPED Map uses = {0};
  SCOPED Map replacements = {0};
  EACH (variable, *variables)
    if (term_sort_kind(context, variable) == KIND_DATATYPE) map_insert(&records, variable);
  if (records.count) find_uses(context, body, &records, &seen, &uses);
  Term before = context->journal ? term_exists(context, variables, body) : 0;
  EACH (variable, *variables)
    if (map_get(&records, variable) && map_get(&uses, variable) > 0)
      map_set(&replacements, variable, build_record(context, variable, &uses, variables));
  if (!replacements.count) return body;
  body = term_substitute(context, body, &replacements);
  if (before)
    journal_rewrite(context, REWRITE_RECORDS, before, term_exists(context, variables, body),
                    journal_values(context, variables, &replacements));
  return body;
}

Term unwrap_records(Context *context, Terms *variables, Term body) {
  SCOPED Map seen = {0};
  SCOPED Map constrained = {0};
  find_constrained(context, body, &seen, &constrained);
  EACH (variable, *variables) {
    if (map_get(&constrained, variable) ||
        !sort_info(context, term_sort(context, variable))->infinite || out_of_budget(context))
      continue;
    SCOPED Map done = {0};
    Term avoided = avoid(context, body, variable, &done);
    if (avoided && context->journal)
      journal_rewrite(context, REWRITE_AVOIDANCE, term_exists(context, variables, body),
                      term_exists(context, variables, avoided), variable);
    if (avoided) body = avoided;
  }
  return build_records(context, variables, body);
}
