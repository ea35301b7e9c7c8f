#include "theories/bits/bits.h"

#include "theories/bits/blaster.h"
#include "theories/bits/refinement.h"

/* A term gets a lemma about single values once for so many of its bits, and then its circuit. */
enum { BITS_PER_POINT = 8, CONVERSION_LEMMAS_PER_BIT = 2, NARROW_CONVERSION = 4 };

struct Bits {
  Context *context;
  Blaster blaster;
  Terms pending;   /* atoms, and abstract terms to expand */
  Map refinements; /* term -> how many lemmas about single values it has had */
  bool is_asserted, is_assigned;
  VECTOR(bool) levels; /* `is_asserted` before each */
};

Bits *bits_create(Context *context, SatSolver sat) {
  Bits *bits = NEW(Bits);
  bits->context = bits->blaster.context = context;
  circuit_initialize(&bits->blaster.circuit, context, sat);
  return bits;
}

void bits_destroy(Bits *bits) {
  blaster_release(&bits->blaster);
  RELEASE(&bits->pending, &bits->refinements, &bits->levels);
  free(bits);
}

static int32_t register_atom(void *state, Term atom, Lemmas *lemmas) {
  Bits *bits = state;
  Context *context = lemmas->context;
  if (!term_has(context, atom, HAS_BITS)) return 0;
  if (term_kind(context, atom) == OP_EQUAL ? term_width(context, term_child(context, atom, 0)) > 0
                                           : is_blasted_operator(context, atom))
    PUSH(bits->pending, atom);
  return 1;
}

static void assert_literal(void *state, int32_t number, Term literal, Lemmas *lemmas) {
  (void)number, (void)literal, (void)lemmas;
  ((Bits *)state)->is_asserted = true;
}

static void push(void *state) {
  Bits *bits = state;
  PUSH(bits->levels, bits->is_asserted);
}

static void pop(void *state) {
  Bits *bits = state;
  bits->is_asserted = POP(bits->levels);
}

const Theory bits_theory = {register_atom, assert_literal, NULL, NULL, NULL, push, pop};

bool bits_are_asserted(const Bits *bits) { return bits->is_asserted; }
bool bits_are_pending(const Bits *bits) { return bits->pending.count; }

void bits_add_circuits(Bits *bits) {
  size_t kept = 0;
  EACH (term, bits->pending)
    if (kept ||
        !(term_width(bits->context, term) ? blaster_expand : blaster_define)(&bits->blaster, term))
      bits->pending.items[kept++] = term;
  bits->pending.count = kept;
}

void bits_set_assigned(Bits *bits, bool is_assigned) {
  bits->is_assigned = is_assigned;
  circuit_forget_values(&bits->blaster.circuit);
}

void bits_track(Bits *bits, Term term) {
  Context *context = bits->context;
  bool is_conversion = term_kind(context, term) == OP_TO_INTEGER;
  if (!bits->is_assigned) return;
  if (is_conversion || is_abstract(context, term))
    EACH (argument, term_info(context, term)->children) blaster_value(&bits->blaster, argument);
  if (term_width(context, term) && is_blasted_operator(context, term) &&
      !blaster_knows(&bits->blaster, term))
    blaster_value(&bits->blaster, term);
}

Term bits_assigned_value(Bits *bits, Term term) {
  return bits_value(bits->context, term) ||
                 (bits->is_assigned && blaster_knows(&bits->blaster, term))
             ? blaster_value(&bits->blaster, term)
             : 0;
}

static size_t count_refinement(Bits *bits, Term term) {
  return (size_t)map_set(&bits->refinements, term, map_get(&bits->refinements, term) + 1);
}

static void check_conversion(Bits *bits, Term term, Arithmetic *arithmetic, Lemmas *lemmas) {
  Context *context = bits->context;
  Term integer = arithmetic_value(arithmetic, term),
       value = blaster_value(&bits->blaster, term_child(context, term, 0));
  size_t width = term_width(context, value);
  if (integer == bits_to_integer(context, value, false)) return;
  bool is_early = width > NARROW_CONVERSION &&
                  count_refinement(bits, term) <= CONVERSION_LEMMAS_PER_BIT * width;
  lemmas_add(lemmas,
             is_early ? refine_conversion(context, term, integer, value)
                      : define_conversion(context, term),
             0);
}

/* Whether the term's value is wrong. */
static bool sight(Bits *bits, Term term, Sighting *sighting) {
  Term values[2];
  for (size_t i = 0; i < 2; i++)
    values[i] = blaster_value(&bits->blaster, term_child(bits->context, term, i));
  *sighting = (Sighting){term, blaster_value(&bits->blaster, term), values[0], values[1]};
  return sighting->value != term_rebuild(bits->context, term, values);
}

/* Laws come before points, and only the innermost wrong term is expanded in one round. */
void bits_refine(Bits *bits, const Egraph *egraph, Arithmetic *arithmetic, Lemmas *lemmas) {
  Context *context = bits->context;
  SCOPED VECTOR(Sighting) wrong = {0};
  if (!bits->is_assigned) return;
  EACH_NODE (node, egraph) {
    Term term = node_term(egraph, node);
    Sighting sighting;
    if (node_is(egraph, node, OP_TO_INTEGER)) check_conversion(bits, term, arithmetic, lemmas);
    if (term > 0 && is_abstract(context, term) && sight(bits, term, &sighting))
      PUSH(wrong, sighting);
  }
  EACH (sighting, wrong) {
    Term law = refine_by_law(context, sighting);
    if (law) lemmas_add(lemmas, law, 0);
  }
  if (lemmas->count) return;
  EACH (sighting, wrong) {
    if (count_refinement(bits, sighting.term) * BITS_PER_POINT <=
        term_width(context, sighting.term))
      lemmas_add(lemmas, refine_at_point(context, sighting), 0);
    else if (!bits->pending.count) PUSH(bits->pending, sighting.term);
  }
  lemmas->count += bits->pending.count;
}

void bits_bind_narrow_classes(const Bits *bits, const Egraph *egraph, const bool *is_settled,
                              Lemmas *lemmas) {
  Context *context = bits->context;
  EACH_NODE (node, egraph) {
    Term term = node_term(egraph, node);
    const SortInfo *sort = sort_info(context, term_sort(context, term));
    if (sort->width && sort->size <= egraph->nodes.count && node_root(egraph, node) == node &&
        !is_settled[node] && (bits->is_assigned || !bits->is_asserted))
      lemmas_split(lemmas, term_equal(context, term, bits_small(context, 0, sort->width)));
  }
}
