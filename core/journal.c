#include "core/journal.h"

void journal_destroy(Journal *journal) {
  if (!journal) return;
  EACH_PLACE (finding, journal->findings)
    RELEASE(&finding->variables, &finding->witnesses, &finding->premises, &finding->instances);
  RELEASE(&journal->rewrites, &journal->last_rewrite, &journal->skolems, &journal->names,
          &journal->differences, &journal->findings);
  free(journal);
}

void journal_rewrite(Context *context, RewriteKind kind, Term before, Term after, Term values) {
  Journal *journal = context->journal;
  if (!journal || before == after) return;
  int32_t last = kind < REWRITE_LOCALS ? map_get(&journal->last_rewrite, before) : 0;
  for (int32_t at = last; at; at = journal->rewrites.items[at - 1].earlier)
    if (journal->rewrites.items[at - 1].after == after) return;
  PUSH(journal->rewrites, {kind, before, after, values, last});
  if (kind < REWRITE_LOCALS)
    map_set(&journal->last_rewrite, before, (int32_t)journal->rewrites.count);
}

Term journal_values(Context *context, const Terms *variables, const Map *substitution) {
  SCOPED Terms pairs = {0};
  EACH (variable, *variables) {
    Term value = map_get(substitution, variable);
    if (!value || value == variable) continue;
    PUSH(pairs, variable);
    PUSH(pairs, value);
  }
  return term_tuple(context, 0, &pairs);
}

Term journal_instance(Context *context, Term quantifier, const Terms *arguments) {
  SCOPED Terms parts = {0};
  PUSH(parts, quantifier);
  APPEND(parts, *arguments);
  return term_tuple(context, 0, &parts);
}

void journal_skolems(Context *context, Term quantifier, const Terms *variables) {
  if (context->journal)
    map_set(&context->journal->skolems, variables->items[0],
            journal_instance(context, quantifier, variables));
}

void journal_name(Context *context, Term variable, Term quantifier) {
  if (context->journal) map_set(&context->journal->names, variable, quantifier);
}

void journal_difference(Context *context, Term index, Term equation) {
  if (context->journal) map_set(&context->journal->differences, index, equation);
}

int32_t journal_finding(Context *context, const Finding *finding) {
  Journal *journal = context->journal;
  if (!journal) return 0;
  Finding copy = {
      .quantifier = finding->quantifier, .cube = finding->cube, .truth = finding->truth};
  APPEND(copy.variables, finding->variables);
  APPEND(copy.witnesses, finding->witnesses);
  APPEND(copy.premises, finding->premises);
  APPEND(copy.instances, finding->instances);
  if (!copy.quantifier) journal->refutation = (int32_t)journal->findings.count;
  PUSH(journal->findings, copy);
  return (int32_t)journal->findings.count - 1;
}
