#include "theories/arith/atoms.h"

void atoms_initialize(Atoms *atoms, Context *context) {
  *atoms = (Atoms){.context = context};
  tableau_initialize(&atoms->tableau, context);
  PUSH(atoms->subjects, {0});
}

void atoms_release(Atoms *atoms) {
  EACH (atom, atoms->atoms) {
    fmpq_clear(&atom->limit);
    fmpq_clear(&atom->beyond);
    free(atom);
  }
  EACH (subject, atoms->subjects) free(subject.inequalities.items);
  tableau_release(&atoms->tableau);
  RELEASE(&atoms->atoms, &atoms->subjects, &atoms->variable_of, &atoms->atom_of);
}

Variable atoms_variable(Atoms *atoms, Term term) {
  Variable variable = map_get(&atoms->variable_of, term);
  if (variable) return variable;
  const TermInfo *shape = term_info(atoms->context, term);
  bool form = shape->kind == OP_SUM;
  LINEAR(definition);
  if (form)
    EACH (leaf, shape->children)
      linear_append(&definition, atoms_variable(atoms, leaf), shape->numbers + leaf_index);
  linear_sort(&definition);
  PUSH(atoms->subjects, {.term = term});
  return map_set(
      &atoms->variable_of, term,
      tableau_add(&atoms->tableau, form ? &definition : NULL, !form && shape->sort == SORT_INT));
}

static Linear form_of(const Context *context, Term atom) {
  if (term_kind(context, atom) == OP_AT_MOST) return linear_inside(context, atom);
  return linear_difference(context, term_child(context, atom, 0), term_child(context, atom, 1));
}

Atom *atoms_find(Atoms *atoms, Term term) {
  Context *context = atoms->context;
  int32_t number = map_get(&atoms->atom_of, term);
  if (number) return atoms->atoms.items[number - 1];
  LINEAR(form);
  INTEGER(divisor);
  form = form_of(context, term);
  Atom *atom = NEW(Atom);
  *atom = (Atom){.term = term,
                 .number = (int32_t)atoms->atoms.count + 1,
                 .flipped = integer_sign(&LAST(form).coefficient) < 0,
                 .integral = linear_is_integral(context, &form),
                 .equation = term_kind(context, term) == OP_EQUAL,
                 .limit = {0, 1},
                 .beyond = {0, 1}};
  EACH (item, form) integer_refine_divisor(divisor, &item.coefficient);
  if (atom->flipped) fmpz_neg(divisor, divisor);
  for (size_t i = 0; i < form.count; i++) integer_divide(&form.items[i].coefficient, divisor);
  fmpq_set_fmpz_frac(&atom->limit, &form.constant, divisor);
  fmpq_neg(&atom->limit, &atom->limit);
  fmpq_add_si(&atom->beyond, &atom->limit, atom->integral ? (atom->flipped ? -1 : 1) : 0);
  fmpz_zero(&form.constant);
  fmpz_one(&form.denominator);
  atom->variable =
      atoms_variable(atoms, term_sum(context, &form, atom->integral ? SORT_INT : SORT_REAL));
  PUSH(atoms->atoms, atom);
  map_set(&atoms->atom_of, term, (int32_t)atoms->atoms.count);
  return atom;
}

static void spell_out(Atoms *atoms, Atom *equation, Lemmas *lemmas) {
  if (equation->sides[LOWER]) return;
  for (Side side = LOWER; side <= UPPER; side++) {
    LINEAR(row);
    row = form_of(atoms->context, equation->term);
    if (equation->flipped == (side == UPPER)) linear_scale(&row, SMALL(-1));
    equation->sides[side] = term_bound(atoms->context, &row);
    lemmas_forbid(lemmas, TERMS(equation->term, -equation->sides[side]));
  }
  lemmas_forbid(lemmas, TERMS(-equation->term, equation->sides[LOWER], equation->sides[UPPER]));
}

Term atoms_inequality(Atoms *atoms, Term literal, Side side, Lemmas *lemmas) {
  if (term_kind(atoms->context, literal) != OP_EQUAL) return literal;
  Atom *equation = atoms_find(atoms, literal);
  spell_out(atoms, equation, lemmas);
  return equation->sides[side];
}

/* Each inequality, or else its negation, is an upper bound. */
static Term upper_literal(const Atom *atom) { return term_signed(atom->term, !atom->flipped); }

static bool is_tighter(const Atom *first, const Atom *second) {
  int order = rational_compare(first->flipped ? &first->beyond : &first->limit,
                               second->flipped ? &second->beyond : &second->limit);
  return order ? order < 0 : first->flipped && !second->flipped;
}

static void insert_in_order(Subject *subject, Atom *atom, Lemmas *lemmas) {
  PUSH(subject->inequalities, atom);
  Atom **sorted = subject->inequalities.items;
  size_t place = subject->inequalities.count - 1;
  for (; place && is_tighter(atom, sorted[place - 1]); place--)
    SWAP(sorted[place], sorted[place - 1]);
  if (place) lemmas_forbid(lemmas, TERMS(upper_literal(sorted[place - 1]), -upper_literal(atom)));
  if (place + 1 < subject->inequalities.count)
    lemmas_forbid(lemmas, TERMS(upper_literal(atom), -upper_literal(sorted[place + 1])));
}

void atoms_register(Atoms *atoms, Atom *atom, Lemmas *lemmas) {
  if (atom->registered) return;
  atom->registered = true;
  Subject *subject = &atoms->subjects.items[atom->variable];
  bool possible = !atom->integral || rational_is_integer(&atom->limit);
  if (!possible) lemmas_forbid(lemmas, TERMS(atom->term));
  if (subject->lone_equation) spell_out(atoms, subject->lone_equation, lemmas);
  if (!atom->equation) insert_in_order(subject, atom, lemmas);
  else if (subject->lone_equation || subject->inequalities.count) spell_out(atoms, atom, lemmas);
  else subject->lone_equation = atom;
}
