#include "core/irrational.h"

#include "core/nonlinear.h"
#include "core/point.h"

typedef struct {
  Ring ring;
  Terms point;
} Place;

static void place_release(Place *place) {
  ring_release(&place->ring);
  free(place->point.items);
}
#define PLACE(name) __attribute__((cleanup(place_release))) Place name = {0}

Term model_coordinate(Model *model, Term leaf) {
  return term_sort(model->context, leaf) == SORT_REAL
             ? model_value(model, leaf)
             : term_number(model->context, model_number(model, leaf), SORT_REAL);
}

/* For the leaves of the term's operands. */
static void find_place(Place *place, Model *model, Term term) {
  SCOPED Map seen = {0};
  SCOPED Terms leaves = {0};
  EACH (child, term_info(model->context, term)->children)
    list_leaves(model->context, child, &seen, &leaves);
  ring_initialize(&place->ring, model->context, &leaves);
  EACH (leaf, leaves) PUSH(place->point, model_coordinate(model, leaf));
  PUSH(place->point, 0);
}

bool has_irrational_operand(Model *model, Term term) {
  EACH (child, term_info(model->context, term)->children)
    if (model_number_slot(model, child)->is_irrational) return true;
  return false;
}

int irrational_sign(Model *model, Term atom) {
  PLACE(place);
  find_place(&place, model, atom);
  POLYNOMIAL(difference, &place.ring);
  INTEGER(denominator);
  polynomial_of_term(&difference, denominator, atom);
  return point_sign(place.point.items, &difference);
}

static Term floor_of(const Place *place, Term floor) {
  Context *context = place->ring.context;
  LINEAR(form);
  RATIONAL(value);
  form = linear_inside(context, floor);
  Term inside =
      point_value(place->point.items, &place->ring, term_sum(context, &form, SORT_REAL), 0);
  algebraic_floor(context, inside, SMALL(1), &value->num);
  return term_number(context, value, SORT_INT);
}

Term irrational_value(Model *model, Term term) {
  Context *context = model->context;
  const TermInfo *info = term_info(context, term);
  PLACE(place);
  find_place(&place, model, term);
  if (info->kind == OP_FLOOR) return floor_of(&place, term);
  if (info->symbol != SYMBOL_DIVIDE) return point_value(place.point.items, &place.ring, term, 0);
  Term dividend = info->children.items[0], divisor = model_value(model, info->children.items[1]);
  return divisor == term_small_number(context, 0, term_sort(context, divisor))
             ? model_value(model, term_quotient(context, SYMBOL_DIVIDE, dividend, divisor))
             : point_value(place.point.items, &place.ring, dividend, info->children.items[1]);
}

bool root_bound_holds(Model *model, Term atom) {
  PLACE(place);
  find_place(&place, model, atom);
  return point_meets_root_bound(place.point.items, &place.ring, atom);
}
