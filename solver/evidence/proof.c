/* A quantifier of the input goes by the name that the checker has for it. But the checker reads
 * x - x as it stands, so it may see a variable in a quantifier where we do not, and refuse to let a
 * lemma choose that variable. So one that lacks a variable in whose scope it stands is written out
 * anew, and a *bridge*, a lemma that one implies the other, joins the two. */
#include "solver/evidence/proof.h"

#include "core/print.h"
#include "core/rewrite.h"
#include "core/value.h"

static void find_signed(const Context *context, Term term, Map *seen, Terms *literals) {
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_QUANTIFIER) || !map_insert(seen, term)) return;
  if (info->kind == OP_EXISTS) {
    PUSH(*literals, term);
    return;
  }
  EACH (child, info->children) {
    find_signed(context, term_signed(child, term > 0), seen, literals);
    if (info->kind != OP_AND) find_signed(context, term_signed(child, term < 0), seen, literals);
  }
}

void signed_quantifiers(const Context *context, Term formula, Terms *literals) {
  SCOPED Map seen = {0};
  find_signed(context, formula, &seen, literals);
}

static const SymbolInfo *first_variable(const Context *context, Term quantifier) {
  return variable_info(context, term_child(context, quantifier, 0));
}

static bool has_all_in_scope(Context *context, Term quantifier) {
  for (Term outer = first_variable(context, quantifier)->enclosing; outer;
       outer = variable_info(context, outer)->enclosing)
    if (!term_mentions_variable(context, quantifier, outer)) return false;
  return true;
}

Proof proof_start(Context *context, Text *text, Term problem) {
  Proof proof = {.context = context, .text = text};
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, problem, true, &seen, &subterms);
  EACH (term, subterms) {
    if (term_kind(context, term) != OP_EXISTS || !first_variable(context, term)->serial) continue;
    map_insert(&proof.inputs, term);
    if (has_all_in_scope(context, term))
      map_set(&proof.numbers, term, -first_variable(context, term)->serial);
  }
  return proof;
}

void proof_release(Proof *proof) {
  RELEASE(&proof->inputs, &proof->numbers, &proof->functions, &proof->bridges, &proof->lemmas);
}

static void put(Proof *proof, Text *text, Term term) {
  text_add(text, " ");
  print_shallow(&(Printer){.context = proof->context,
                           .text = text,
                           .serial_names = true,
                           .numbers = &proof->numbers},
                term);
}

static void put_sort(Proof *proof, Sort sort) {
  text_add(proof->text, " ");
  print_sort(proof->context, proof->text, sort);
}

static void declare_function(Proof *proof, Symbol function) {
  const SymbolInfo *info = symbol_info(proof->context, function);
  if (info->name || !map_insert(&proof->functions, function)) return;
  text_add(proof->text, "(function ");
  print_symbol(proof->context, proof->text, function);
  text_add(proof->text, " (");
  EACH (sort, info->domain) put_sort(proof, sort);
  text_add(proof->text, ")");
  put_sort(proof, info->range);
  text_add(proof->text, ")\n");
}

static void write_entry(Proof *proof, Term term, Term value) {
  const TermInfo *info = term_info(proof->context, term);
  bool variable = info->kind == OP_VARIABLE && value == term;
  text_format(proof->text, "(%s t%d",
              variable                  ? "variable"
              : info->kind == OP_EXISTS ? "quantifier"
                                        : "term",
              term);
  if (variable) {
    put_sort(proof, info->sort);
  } else if (info->kind == OP_EXISTS) {
    text_add(proof->text, " (");
    for (size_t i = 0; i + 1 < info->children.count; i++)
      put(proof, proof->text, info->children.items[i]);
    text_add(proof->text, ")");
    put(proof, proof->text, LAST(info->children));
  } else {
    put(proof, proof->text, value);
  }
  text_add(proof->text, ")\n");
}

static void introduce(Proof *proof, Term term) {
  term = abs(term);
  const TermInfo *info = term_info(proof->context, term);
  bool made_up = info->kind == OP_VARIABLE && !symbol_info(proof->context, info->symbol)->serial;
  if ((!info->children.count && !made_up) || map_get(&proof->numbers, term)) return;
  Term value = made_up && proof->model && !(info->flags & HAS_BOUND)
                   ? model_value(proof->model, term)
                   : term;
  if (value != term) introduce(proof, value);
  EACH (child, info->children) introduce(proof, child);
  if (info->kind == OP_APPLY) declare_function(proof, info->symbol);
  write_entry(proof, term, value);
  map_set(&proof->numbers, term, term);
}

static void mention(Proof *proof, Text *text, Term term) {
  introduce(proof, term);
  put(proof, text, term);
}

void proof_universe(Proof *proof, Sort sort, int32_t size) {
  text_add(proof->text, "(universe");
  put_sort(proof, sort);
  for (int32_t number = 0; number < size; number++) {
    Term element = value_element(proof->context, sort, number);
    put(proof, proof->text, map_set(&proof->numbers, element, element));
  }
  text_add(proof->text, ")\n");
}

int32_t proof_define(Proof *proof, Term head, Term body, Term measure) {
  SCOPED Text terms = {0};
  mention(proof, &terms, head);
  mention(proof, &terms, body);
  if (measure) mention(proof, &terms, measure);
  text_format(proof->text, "(define %d%s)\n", ++proof->count, terms.items);
  return proof->count;
}

static void mention_values(Draft *draft, Term values, const char *opening) {
  Terms pairs = values ? term_children(draft->proof->context, values) : (Terms){0};
  EACH (term, pairs) {
    if (term_index % 2 == 0) text_add(&draft->moves, opening);
    mention(draft->proof, &draft->moves, term);
    if (term_index % 2) text_add(&draft->moves, ")");
  }
}

static int32_t write_lemma(Draft *draft, const char *claim) {
  Proof *proof = draft->proof;
  text_format(proof->text, "(lemma %d%s%s)\n", ++proof->count, claim, text_string(&draft->moves));
  RELEASE(&draft->moves, &draft->used);
  return proof->count;
}

static void use_bridges(Draft *draft, Term formula);

/* That the literal as the checker has it implies the one that is written out. */
static int32_t bridge(Proof *proof, Term literal) {
  if (map_get(&proof->bridges, literal)) return map_get(&proof->bridges, literal);
  Term quantifier = abs(literal);
  Draft draft = {.proof = proof};
  SCOPED Text claim = {0};
  SCOPED Text read = {0};
  SCOPED Text written = {0};
  text_format(&read, " q%d", first_variable(proof->context, quantifier)->serial);
  mention(proof, &written, quantifier);
  if (literal < 0) SWAP(read, written);
  text_format(&claim, " (=>%s%s)", read.items, written.items);
  text_format(&draft.moves, " (open%s) (use%s)", read.items, written.items);
  use_bridges(&draft, term_signed(term_body(proof->context, quantifier), literal > 0));
  return map_set(&proof->bridges, literal, write_lemma(&draft, claim.items));
}

static void use_bridges(Draft *draft, Term formula) {
  SCOPED Terms literals = {0};
  signed_quantifiers(draft->proof->context, formula, &literals);
  EACH (literal, literals)
    if (map_get(&draft->proof->inputs, abs(literal)) &&
        map_get(&draft->proof->numbers, abs(literal)) >= 0)
      draft_use(draft, bridge(draft->proof, literal), 0);
}

void draft_open_as(Draft *draft, Term quantifier, const Terms *variables) {
  text_add(&draft->moves, " (open");
  mention(draft->proof, &draft->moves, quantifier);
  EACH (variable, *variables) mention(draft->proof, &draft->moves, variable);
  text_add(&draft->moves, ")");
  if (map_get(&draft->proof->numbers, quantifier) < 0)
    use_bridges(draft, term_body(draft->proof->context, quantifier));
}

void draft_open(Draft *draft, Term quantifier) { draft_open_as(draft, quantifier, &(Terms){0}); }

void draft_set(Draft *draft, Term values) { mention_values(draft, values, " (set"); }

void draft_differ(Draft *draft, Term index, Term equation) {
  text_add(&draft->moves, " (differ");
  mention(draft->proof, &draft->moves, index);
  EACH (side, term_info(draft->proof->context, equation)->children)
    mention(draft->proof, &draft->moves, side);
  text_add(&draft->moves, ")");
}

void draft_use(Draft *draft, int32_t lemma, Term values) {
  if (!lemma || (!values && !map_insert(&draft->used, lemma))) return;
  text_format(&draft->moves, " (use %d", lemma);
  mention_values(draft, values, " (");
  text_add(&draft->moves, ")");
}

void draft_close(Draft *draft, Term quantifier, Term values) {
  text_add(&draft->moves, " (use");
  mention(draft->proof, &draft->moves, quantifier);
  mention_values(draft, values, " (");
  text_add(&draft->moves, ")");
  if (map_get(&draft->proof->numbers, quantifier) < 0)
    use_bridges(draft, -term_body(draft->proof->context, quantifier));
}

void draft_induct(Draft *draft, Term values) {
  text_add(&draft->moves, " (induct");
  mention(draft->proof, &draft->moves, term_child(draft->proof->context, values, 0));
  mention_values(draft, values, " (");
  text_add(&draft->moves, ")");
}

int32_t draft_finish(Draft *draft, Term claim) {
  SCOPED Text text = {0};
  mention(draft->proof, &text, claim);
  return map_set(&draft->proof->lemmas, claim, write_lemma(draft, text.items));
}

void draft_conclude(Draft *draft) {
  text_format(draft->proof->text, "(conclude%s)\n", text_string(&draft->moves));
  RELEASE(&draft->moves, &draft->used);
}
