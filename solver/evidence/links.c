#include "solver/evidence/links.h"

#include "core/build.h"
#include "core/journal.h"
#include "core/rewrite.h"

Term pair_up(Context *context, const Terms *variables, const Terms *terms) {
  SCOPED Terms pairs = {0};
  EACH (variable, *variables) APPEND(pairs, *TERMS(variable, terms->items[variable_index]));
  return term_tuple(context, 0, &pairs);
}

/* Appends the pairs whose variable or constant is free in the term. */
static void relevant_pairs(const Mapping *mapping, Term term, Terms *relevant) {
  Context *context = mapping->context;
  Terms pairs = term_children(context, mapping->values);
  SCOPED Terms constants = {0};
  SCOPED Map present = {0};
  for (size_t i = 0; i < pairs.count; i += 2) {
    bool bound = term_has(context, pairs.items[i], HAS_BOUND);
    if (!bound && map_insert(&present, TERM_TRUE)) {
      term_constants(context, TERMS(term), &constants);
      map_insert_all(&present, &constants);
    }
    if (bound ? term_mentions_variable(context, term, pairs.items[i])
              : map_get(&present, pairs.items[i]))
      APPEND(*relevant, *TERMS(pairs.items[i], pairs.items[i + 1]));
  }
}

static Term substitute(const Mapping *mapping, Term term) {
  SCOPED Terms pairs = {0};
  SCOPED Map replacements = {0};
  bool only_bound = true;
  relevant_pairs(mapping, term, &pairs);
  for (size_t i = 0; i < pairs.count; i += 2) {
    only_bound &= term_has(mapping->context, pairs.items[i], HAS_BOUND);
    map_set(&replacements, pairs.items[i], pairs.items[i + 1]);
  }
  return pairs.count
             ? (only_bound ? term_substitute : term_replace)(mapping->context, term, &replacements)
             : term;
}

static Term equate_pairs(Context *context, const Terms *pairs) {
  SCOPED Terms parts = {0};
  for (size_t i = 0; i < pairs->count; i += 2)
    PUSH(parts, term_equal(context, pairs->items[i], pairs->items[i + 1]));
  return term_and_all(context, &parts);
}

static Term equations(const Mapping *mapping, Term quantifier) {
  SCOPED Terms pairs = {0};
  relevant_pairs(mapping, quantifier, &pairs);
  return equate_pairs(mapping->context, &pairs);
}

void pair_fields(Context *context, Term record, Term built, Terms *pairs) {
  const TermInfo *info = term_info(context, built);
  if (info->kind == OP_VARIABLE) APPEND(*pairs, *TERMS(built, record));
  EACH (field, info->children)
    pair_fields(context, term_field(context, info->symbol, field_index, record), field, pairs);
}

static Term field_equations(const Mapping *mapping, Term quantifier) {
  SCOPED Terms records = {0};
  SCOPED Terms fields = {0};
  relevant_pairs(mapping, quantifier, &records);
  for (size_t i = 0; i < records.count; i += 2)
    pair_fields(mapping->context, records.items[i], records.items[i + 1], &fields);
  return equate_pairs(mapping->context, &fields);
}

Mapping substitution(Context *context, Term values) {
  return (Mapping){substitute, equations, .context = context, .values = values};
}

Mapping record_substitution(Context *context, Term values) {
  return (Mapping){substitute, field_equations, .context = context, .values = values};
}

static Term claim_about(const Mapping *mapping, Term literal, Term image) {
  if (image == literal) return TERM_TRUE;
  Term hypothesis = mapping->hypothesis ? mapping->hypothesis(mapping, abs(literal)) : TERM_TRUE;
  return -term_and_all(mapping->context, TERMS(hypothesis, literal, -image));
}

Term link_claim(const Mapping *mapping, Term literal) {
  return claim_about(mapping, literal, mapping->apply(mapping, literal));
}

void use_link(Draft *draft, const Mapping *mapping, Term literal) {
  Proof *proof = draft->proof;
  Term image = mapping->apply(mapping, literal), claim = claim_about(mapping, literal, image);
  if (claim == TERM_TRUE || out_of_budget(proof->context)) return;
  if (!proof_find(proof, claim)) {
    Draft link = {.proof = proof};
    draft_open(&link, literal > 0 ? literal : -image);
    draft_close(&link, literal > 0 ? image : -literal, 0);
    use_links(&link, mapping, term_signed(term_body(proof->context, literal), literal > 0));
    draft_finish(&link, claim);
  }
  draft_use(draft, proof_find(proof, claim), 0);
}

void use_links(Draft *draft, const Mapping *mapping, Term formula) {
  SCOPED Terms literals = {0};
  signed_quantifiers(mapping->context, formula, &literals);
  EACH (literal, literals) use_link(draft, mapping, literal);
  if (mapping->support) mapping->support(mapping, draft, formula);
}

Term list_run(const Context *context, Term quantifier, size_t count, Terms *run, Terms *variables) {
  for (; term_is_exists(context, quantifier) && variables->count < count;
       quantifier = term_body(context, quantifier)) {
    PUSH(*run, quantifier);
    term_bound_variables(context, quantifier, variables);
  }
  return quantifier;
}

static Terms arguments_of(const Context *context, Term instance) {
  Terms parts = term_children(context, instance);
  return (Terms){parts.items + 1, parts.count - 1, 0};
}

/* Returns the body, and a tuple that pairs the variables with their terms. */
static Term open_instance(Context *context, Term instance, Terms *run, Term *values) {
  SCOPED Terms variables = {0};
  Terms arguments = arguments_of(context, instance);
  Term body = list_run(context, term_child(context, instance, 0), arguments.count, run, &variables);
  *values = pair_up(context, &variables, &arguments);
  return body;
}

Term instance_body(Context *context, Term instance) {
  SCOPED Terms run = {0};
  Mapping mapping = substitution(context, 0);
  return substitute(&mapping, open_instance(context, instance, &run, &mapping.values));
}

/* The checker can substitute into a plain body itself. But we multiply products out, and a peer
 * follows that more easily in a query of its own. */
void use_instance(Draft *draft, Term instance) {
  Context *context = draft->proof->context;
  SCOPED Terms run = {0};
  Mapping mapping = substitution(context, 0);
  Term body = open_instance(context, instance, &run, &mapping.values),
       quantifier = term_child(context, instance, 0);
  bool plain = !term_has(context, term_body(context, quantifier), HAS_QUANTIFIER);
  if (plain && !term_has(context, body, HAS_NONLINEAR)) {
    draft_close(draft, quantifier, mapping.values);
    return;
  }
  Term claim = term_or(context, quantifier, -substitute(&mapping, body));
  if (claim != TERM_TRUE && !proof_find(draft->proof, claim)) {
    Draft lemma = {.proof = draft->proof};
    if (!plain) draft_set(&lemma, mapping.values);
    EACH (link, run) draft_close(&lemma, link, plain ? mapping.values : 0);
    use_links(&lemma, &mapping, -body);
    draft_finish(&lemma, claim);
  }
  draft_use(draft, proof_find(draft->proof, claim), 0);
}

Term choice_claim(Context *context, Term variable) {
  Term instance = map_get(&context->journal->skolems, variable),
       named = map_get(&context->journal->names, variable);
  Term equation = map_get(&context->journal->differences, variable);
  if (named) return term_equal(context, variable, named);
  if (equation) {
    Term first = term_read(context, term_child(context, equation, 0), variable);
    return term_or(context, equation,
                   -term_equal(context, first,
                               term_read(context, term_child(context, equation, 1), variable)));
  }
  return instance
             ? term_or(context, -term_child(context, instance, 0), instance_body(context, instance))
             : TERM_TRUE;
}

/* Opens a copy of the quantifier that binds the Skolem constants themselves. */
static void open_copy(Draft *draft, Term instance) {
  Context *context = draft->proof->context;
  SCOPED Terms run = {0};
  SCOPED Terms variables = {0};
  Terms skolems = arguments_of(context, instance);
  Mapping mapping = substitution(context, 0);
  Term body = open_instance(context, instance, &run, &mapping.values),
       quantifier = term_child(context, instance, 0);
  Term copy = term_exists(context, &skolems, substitute(&mapping, body));
  Draft lemma = {.proof = draft->proof};
  term_bound_variables(context, quantifier, &variables);
  draft_open(&lemma, quantifier);
  draft_set(&lemma, pair_up(context, &skolems, &variables));
  draft_close(&lemma, copy, 0);
  use_links(&lemma, &mapping, body);
  draft_use(draft, draft_finish(&lemma, term_or(context, -quantifier, copy)), 0);
  draft_open(draft, copy);
}

void choose(Draft *draft, Term variable) {
  Context *context = draft->proof->context;
  Term instance = map_get(&context->journal->skolems, variable),
       named = map_get(&context->journal->names, variable);
  if (named) draft_set(draft, term_tuple(context, 0, TERMS(variable, named)));
  if (map_get(&context->journal->differences, variable))
    draft_differ(draft, variable, map_get(&context->journal->differences, variable));
  if (!instance) return;
  Term quantifier = term_child(context, instance, 0);
  Terms skolems = arguments_of(context, instance);
  if (term_has(context, term_body(context, quantifier), HAS_QUANTIFIER)) open_copy(draft, instance);
  else draft_open_as(draft, quantifier, &skolems);
}

void use_skolem_instances(Draft *draft, const Terms *variables) {
  const Map *skolems = &draft->proof->context->journal->skolems;
  EACH (variable, *variables)
    if (map_get(skolems, variable)) use_instance(draft, map_get(skolems, variable));
}
