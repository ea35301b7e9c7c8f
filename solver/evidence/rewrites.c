/* Each entry has the same form: a quantifier became a formula over new quantifiers, its *parts*.
 * Forwards, open the old one and close the parts; backwards, the other way round. Variables that
 * only one side has are set from those of the other. */
#include "solver/evidence/rewrites.h"

#include "core/build.h"
#include "core/rewrite.h"
#include "mbp/witnesses.h"
#include "solver/prep/macros.h"

static const Rewrite *entry_of(const Context *context, int32_t edge) {
  return context->journal->rewrites.items + abs(edge) - 1;
}

static void find_edges_before(const Context *context, Term formula, int32_t end, Map *seen,
                              Integers *edges) {
  SCOPED Terms literals = {0};
  signed_quantifiers(context, formula, &literals);
  EACH (literal, literals) {
    if (!map_insert(seen, literal)) continue;
    for (int32_t at = map_get(&context->journal->last_rewrite, abs(literal)); at;
         at = entry_of(context, at)->earlier) {
      if (at >= end) continue;
      PUSH(*edges, literal > 0 ? at : -at);
      signed_quantifiers(context, term_signed(entry_of(context, at)->after, literal > 0),
                         &literals);
    }
  }
}

void find_edges(const Context *context, Term formula, Map *seen, Integers *edges) {
  find_edges_before(context, formula, INT32_MAX, seen, edges);
}

static void use_edges_before(Draft *draft, Term formula, int32_t end) {
  SCOPED Map seen = {0};
  SCOPED Integers edges = {0};
  find_edges_before(draft->proof->context, formula, end, &seen, &edges);
  EACH (edge, edges) use_edge(draft, edge);
}

void use_edges(Draft *draft, Term formula) { use_edges_before(draft, formula, INT32_MAX); }

Term edge_claim(Context *context, int32_t edge) {
  const Rewrite *entry = entry_of(context, edge);
  return term_or(context, term_signed(entry->before, edge < 0),
                 term_signed(entry->after, edge > 0));
}

typedef struct {
  Rewrite entry;
  Terms run, parts;
  Term body;
} Outline;

static Outline outline_of(const Context *context, int32_t edge) {
  Outline outline = {.entry = *entry_of(context, edge)};
  SCOPED Terms variables = {0};
  SCOPED Terms found = {0};
  SCOPED Map old = {0};
  const Rewrite *entry = &outline.entry;
  size_t count = entry->kind == REWRITE_REGROUP ? SIZE_MAX
                 : entry->kind == REWRITE_INSIDE
                     ? term_info(context, entry->after)->children.count - 1
                     : 1;
  outline.body = list_run(context, entry->before, count, &outline.run, &variables);
  signed_quantifiers(context, outline.body, &found);
  map_insert_all(&old, &found);
  found.count = 0;
  signed_quantifiers(context, entry->after, &found);
  EACH (literal, found)
    if (!map_get(&old, literal)) PUSH(outline.parts, literal);
  return outline;
}

/* The quantifiers in the body must follow what was done to it. */
static void follow_body(Draft *draft, const Outline *outline, int32_t edge) {
  Context *context = draft->proof->context;
  RewriteKind kind = outline->entry.kind;
  Term body = term_signed(outline->body, edge > 0);
  if (kind == REWRITE_INSIDE) use_edges_before(draft, body, abs(edge));
  if (kind != REWRITE_DEFINITIONS && kind != REWRITE_RECORDS) return;
  Mapping mapping = (kind == REWRITE_RECORDS ? record_substitution
                                             : substitution)(context, outline->entry.values);
  use_links(draft, &mapping, body);
}

static void set_fields(Draft *draft, Term records) {
  Context *context = draft->proof->context;
  Terms pairs = term_children(context, records);
  SCOPED Terms fields = {0};
  for (size_t i = 0; i < pairs.count; i += 2)
    pair_fields(context, pairs.items[i], pairs.items[i + 1], &fields);
  draft_set(draft, term_tuple(context, 0, &fields));
}

static void go_forwards(Draft *draft, const Outline *outline) {
  EACH (link, outline->run) draft_open(draft, link);
  if (outline->entry.kind == REWRITE_RECORDS) set_fields(draft, outline->entry.values);
  EACH (part, outline->parts) draft_close(draft, part, 0);
}

static void set_avoiding(Draft *draft, Term variable, Term body) {
  Context *context = draft->proof->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms disequations = {0};
  term_subterms(context, body, false, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_EQUAL && term_mentions_variable(context, term, variable))
      PUSH(disequations, -term);
  draft_set(draft, term_tuple(context, 0,
                              TERMS(variable, avoiding_witness(context, variable, &disequations))));
}

/* The parts of a disjunction bind the same variables, so each needs a lemma of its own. */
static void go_backwards(Draft *draft, const Outline *outline) {
  const Rewrite *entry = &outline->entry;
  EACH (part, outline->parts) {
    if (entry->after > 0 || outline->parts.count == 1) {
      draft_open(draft, part);
      continue;
    }
    Draft one = {.proof = draft->proof};
    draft_open(&one, part);
    EACH (link, outline->run) draft_close(&one, link, 0);
    draft_use(draft, draft_finish(&one, term_or(draft->proof->context, -part, entry->before)), 0);
  }
  if (entry->kind == REWRITE_AVOIDANCE) set_avoiding(draft, entry->values, outline->body);
  else draft_set(draft, entry->values);
  EACH (link, outline->run) draft_close(draft, link, 0);
}

void use_edge(Draft *draft, int32_t edge) {
  Proof *proof = draft->proof;
  Term claim = edge_claim(proof->context, edge);
  if (claim != TERM_TRUE && !proof_find(proof, claim) && !out_of_budget(proof->context)) {
    Outline outline = outline_of(proof->context, edge);
    Draft lemma = {.proof = proof};
    (edge > 0 ? go_forwards : go_backwards)(&lemma, &outline);
    follow_body(&lemma, &outline, edge);
    draft_finish(&lemma, claim);
    RELEASE(&outline.run, &outline.parts);
  }
  draft_use(draft, proof_find(proof, claim), 0);
}

static Term inline_macro(const Mapping *macro, Term term) {
  Terms parts = term_children(macro->context, macro->values);
  return expand_macro(macro->context, parts.items[0], parts.items[1], term);
}

static Term macro_assertion(const Mapping *macro, Term quantifier) {
  (void)quantifier;
  return term_child(macro->context, macro->values, 2);
}

void find_macro_instances(const Mapping *macro, Term formula, Terms *instances) {
  Context *context = macro->context;
  const TermInfo *head = term_info(context, term_child(context, macro->values, 0));
  Term quantifier = -macro_assertion(macro, 0);
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, formula, false, &seen, &subterms);
  EACH (call, subterms) {
    if (!term_same_operator(term_info(context, call), head)) continue;
    SCOPED Terms arguments = {0};
    SCOPED Map given = {0};
    EACH (parameter, head->children)
      map_set(&given, parameter, inline_macro(macro, term_child(context, call, parameter_index)));
    term_bound_variables(context, quantifier, &arguments);
    EACH_PLACE (argument, arguments) *argument = map_get(&given, *argument);
    PUSH(*instances, journal_instance(context, quantifier, &arguments));
  }
}

static void support_macro(const Mapping *macro, Draft *draft, Term formula) {
  SCOPED Terms instances = {0};
  find_macro_instances(macro, formula, &instances);
  EACH (instance, instances) use_instance(draft, instance);
}

Mapping rewrite_mapping(Context *context, const Rewrite *rewrite) {
  if (rewrite->kind == REWRITE_LOCALS) return substitution(context, rewrite->values);
  return (Mapping){inline_macro, macro_assertion, support_macro, context, rewrite->values, NULL};
}
