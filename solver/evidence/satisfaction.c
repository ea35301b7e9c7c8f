#include "solver/evidence/satisfaction.h"

#include "core/build.h"
#include "core/rewrite.h"
#include "solver/evidence/findings.h"
#include "solver/evidence/rewrites.h"
#include "solver/models/definitions.h"
#include "solver/models/recursion.h"
#include "solver/models/templates.h"
#include "solver/prep/simplify.h"
#include "solver/prep/specialize.h"

typedef struct {
  Proof *proof;
  Model *model;
  Specializer specializer;
  Map defined; /* symbols */
  /* Of an infinite array or a recursive function, which the checker does not inline: */
  Map numbers, parameters; /* symbol -> its definition; a tuple */
} Writer;

static Term call_at_parameters(Context *context, Symbol function, Terms *parameters) {
  EACH (sort, symbol_info(context, function)->domain)
    PUSH(*parameters, term_variable(context, NULL, sort, HAS_BOUND));
  return term_apply(context, function, parameters->items);
}

static void define_function(Writer *writer, Symbol function) {
  SCOPED Terms parameters = {0};
  if (!map_insert(&writer->defined, function)) return;
  Term head = call_at_parameters(writer->model->context, function, &parameters);
  proof_define(
      writer->proof, head,
      specialize(&writer->specializer, model_expand(writer->model, function, parameters.items)), 0);
}

static void find_sorts(const Context *context, Sort sort, Map *seen, Sorts *sorts) {
  const SortInfo *info = sort_info(context, sort);
  if (!map_insert(seen, sort)) return;
  PUSH(*sorts, sort);
  EACH (part, info->arguments)
    if (info->kind == KIND_ARRAY) find_sorts(context, part, seen, sorts);
  EACH (constructor, info->constructors)
    EACH (field, symbol_info(context, constructor)->domain) find_sorts(context, field, seen, sorts);
}

/* The universes, and what a selector gives on the wrong constructor. */
static void define_sorts(Writer *writer, const Terms *subterms) {
  const Context *context = writer->model->context;
  SCOPED Map seen = {0};
  SCOPED Sorts sorts = {0};
  EACH (term, *subterms) find_sorts(context, term_sort(context, term), &seen, &sorts);
  EACH (sort, sorts)
    if (sort_info(context, sort)->kind == KIND_UNINTERPRETED)
      proof_universe(writer->proof, sort, model_universe_size(writer->model, sort));
  EACH (sort, sorts) {
    const Symbols *constructors = &sort_info(context, sort)->constructors;
    EACH (constructor, *constructors)
      EACH (field, symbol_info(context, constructor)->domain)
        if (constructors->count > 1)
          define_function(writer, constructor_selector(constructor, field_index));
  }
}

static void define_lazily(Writer *writer, Symbol symbol, const Terms *parameters, int32_t number) {
  map_set(&writer->numbers, symbol, number);
  map_set(&writer->parameters, symbol, term_tuple(writer->model->context, 0, parameters));
}

static void define_constant(Writer *writer, Term constant) {
  Context *context = writer->model->context;
  Symbol cells = map_get(&writer->model->array_functions, constant);
  if (!cells) {
    proof_define(writer->proof, constant, model_value(writer->model, constant), 0);
    return;
  }
  SCOPED Terms index = {0};
  Term element = specialize(&writer->specializer, call_at_parameters(context, cells, &index));
  assert(index.count == 1);
  define_lazily(
      writer, term_info(context, constant)->symbol, &index,
      proof_define(writer->proof, term_read(context, constant, index.items[0]), element, 0));
}

static void define_model(Writer *writer, Term formula) {
  Context *context = writer->model->context;
  const Terms *recursive = &writer->model->recursive;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, formula, true, &seen, &subterms);
  define_sorts(writer, &subterms);
  for (size_t i = 0; i < recursive->count; i += 2)
    map_insert(&writer->defined, term_info(context, recursive->items[i])->symbol);
  for (Symbol symbol = SYMBOL_DIV_ZERO; symbol <= SYMBOL_DIVIDE_ZERO; symbol++)
    if (term_has(context, formula, HAS_NONLINEAR) || term_applies(context, formula, symbol))
      define_function(writer, symbol);
  EACH (term, subterms) {
    if (term_kind(context, term) == OP_APPLY)
      define_function(writer, term_info(context, term)->symbol);
    if (term_kind(context, term) == OP_VARIABLE && !term_has(context, term, HAS_BOUND))
      define_constant(writer, term);
  }
  for (size_t i = 0; i < recursive->count; i += 2) {
    Term head = recursive->items[i], body = recursive->items[i + 1];
    Symbol function = term_info(context, head)->symbol;
    Terms parameters = term_children(context, head);
    Term measure =
        term_applies(context, body, function) ? recursion_measure(context, head, body) : 0;
    define_lazily(writer, function, &parameters, proof_define(writer->proof, head, body, measure));
  }
}

/* Uses the definitions that are not inlined, at each call or read outside quantifiers. */
static void unfold_definitions(const Mapping *mapping, Draft *draft, Term formula) {
  Context *context = mapping->context;
  const Writer *writer = mapping->state;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  if (writer->numbers.count) term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms) {
    Terms arguments = term_children(context, term);
    Term owner = term;
    if (term_kind(context, term) == OP_READ) {
      do owner = term_child(context, owner, 0);
      while (term_kind(context, owner) == OP_STORE);
      arguments = (Terms){arguments.items + 1, 1, 0};
    }
    Symbol symbol = term_kind(context, owner) == (owner == term ? OP_APPLY : OP_VARIABLE)
                        ? term_info(context, owner)->symbol
                        : 0;
    if (!symbol || !map_get(&writer->numbers, symbol)) continue;
    Terms parameters = term_children(context, map_get(&writer->parameters, symbol));
    draft_use(draft, map_get(&writer->numbers, symbol), pair_up(context, &parameters, &arguments));
  }
}

static Term write_model_into(const Mapping *mapping, Term term) {
  Writer *writer = mapping->state;
  Term resolved = symbolic_resolve(writer->model, term);
  return resolved ? specialize(&writer->specializer, resolved) : term;
}

/* Each quantifier is then the axiom of a definition. The rest needs the calls that evaluation
 * meets. */
static bool follow_recursion(Draft *draft, const Mapping *mapping, Term formula) {
  Context *context = mapping->context;
  SCOPED Terms conjuncts = {0};
  SCOPED Terms calls = {0};
  SCOPED Terms witnesses = {0};
  recursion_open(draft->proof->model, formula, &conjuncts, &witnesses);
  EACH (witness, witnesses) use_instance(draft, witness);
  EACH (conjunct, conjuncts) {
    if (!term_has(context, conjunct, HAS_QUANTIFIER)) {
      if (!recursion_evaluate(draft->proof->model, conjunct, &calls)) return false;
      continue;
    }
    if (!term_is_exists(context, -conjunct)) return false;
    Draft axiom = {.proof = draft->proof};
    Term link = -conjunct;
    for (; term_is_exists(context, link); link = term_body(context, link)) draft_open(&axiom, link);
    unfold_definitions(mapping, &axiom, link);
    draft_use(draft, draft_finish(&axiom, conjunct), 0);
  }
  unfold_definitions(mapping, draft, term_tuple(context, 0, &calls));
  return true;
}

/* Settles each quantifier of a closed formula, and those that their cubes bring. */
static bool settle_quantifiers(Draft *draft, Game *game, Term formula) {
  Context *context = draft->proof->context;
  SCOPED Terms literals = {0};
  SCOPED Map seen = {0};
  signed_quantifiers(context, formula, &literals);
  EACH (literal, literals) {
    if (!map_insert(&seen, abs(literal))) continue;
    const Step *step = game_decide(game, abs(literal), draft->proof->model, false);
    if (!step) return false;
    bool explained = finding_claim(context, step->finding) != TERM_TRUE;
    (explained ? use_finding : use_finding_in_model)(draft, step->finding);
    EACH (part, step->cube) signed_quantifiers(context, part, &literals);
  }
  return true;
}

static bool play_again(Draft *draft, const Mapping *mapping, Term formula, Game *game, Map *cache) {
  Term simplified = simplify(mapping->context, formula, cache),
       closed = write_model_into(mapping, simplified);
  Term last = simplify(mapping->context, closed, cache);
  use_edges(draft, -formula);
  use_links(draft, mapping, -simplified);
  use_edges(draft, -closed);
  return settle_quantifiers(draft, game, last);
}

bool prove_satisfaction(Proof *proof, Term formula, Model *model, Game *game, Map *cache) {
  Writer writer = {.proof = proof, .model = model, .specializer.model = model};
  Mapping mapping = {write_model_into, .support = unfold_definitions, .context = proof->context,
                     .state = &writer};
  Draft draft = {.proof = proof};
  proof->model = model;
  define_model(&writer, formula);
  bool proved = model->recursive.count ? follow_recursion(&draft, &mapping, formula)
                                       : play_again(&draft, &mapping, formula, game, cache);
  draft_conclude(&draft);
  specializer_release(&writer.specializer);
  RELEASE(&writer.defined, &writer.numbers, &writer.parameters);
  return proved;
}
