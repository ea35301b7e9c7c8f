#include "solver/horn/envelope.h"

#include "core/nonlinear.h"

/* The most numbers for which each pair gets a difference, and a sum. */
enum { DIFFERENCE_LIMIT = 12, OCTAGON_LIMIT = 5 };

static Term negated(Context *context, Term sum) {
  return term_scale(context, sum, &(fmpq){-1, 1}, term_sort(context, sum));
}

/* Adds the sum and its negation, unless they are there, and gives both these thresholds. */
static void add_sum(Template *template, Context *context, Term sum, const Terms *thresholds) {
  for (int sign = 1; sign >= -1; sign -= 2, sum = negated(context, sum)) {
    size_t place = 0;
    SCOPED Terms all = {0};
    while (place < template->sums.count && template->sums.items[place] != sum) place++;
    if (place == template->sums.count) {
      PUSH(template->sums, sum);
      PUSH(template->thresholds, term_tuple(context, 0,
                                            TERMS(term_small_number(context, -1, SORT_INT),
                                                  term_small_number(context, 0, SORT_INT),
                                                  term_small_number(context, 1, SORT_INT))));
    }
    APPEND(all, term_info(context, template->thresholds.items[place])->children);
    EACH (threshold, *thresholds) PUSH(all, sign > 0 ? threshold : negated(context, threshold));
    integers_sort_unique(&all);
    template->thresholds.items[place] = term_tuple(context, 0, &all);
  }
}

static void add_atom(Template *template, Context *context, Term atom) {
  const TermInfo *info = term_info(context, atom);
  bool equation =
      info->kind == OP_EQUAL && sort_is_number(term_sort(context, info->children.items[0]));
  if (info->kind != OP_AT_MOST) PUSH(template->atoms, atom);
  if (equation) atom = term_at_most(context, info->children.items[0], info->children.items[1]);
  if (term_kind(context, atom) != OP_AT_MOST) return;
  LINEAR(row);
  RATIONAL(limit);
  SCOPED Terms thresholds = {0};
  row = linear_inside(context, abs(atom));
  Sort sort = linear_is_integral(context, &row) ? SORT_INT : SORT_REAL;
  for (slong offset = -1; offset <= 2; offset++) {
    fmpz_neg(&limit->num, &row.constant);
    fmpz_add_si(&limit->num, &limit->num, offset);
    PUSH(thresholds, term_number(context, limit, SORT_INT));
  }
  fmpz_zero(&row.constant);
  add_sum(template, context, term_sum(context, &row, sort), &thresholds);
}

void template_initialize(Template *template, Context *context, const Vocabulary *vocabulary,
                         bool congruences) {
  const Terms *numbers = &vocabulary->numbers;
  *template = (Template){.vocabulary = vocabulary};
  EACH (number, *numbers)
    add_sum(template, context, number,
            numbers->count <= DIFFERENCE_LIMIT ? &vocabulary->constants : &(Terms){0});
  template->congruences = template->sums.count;
  for (size_t i = 0; i < numbers->count && numbers->count <= DIFFERENCE_LIMIT; i++)
    for (size_t j = 0; j < i; j++)
      for (slong sign = -1; sign <= (numbers->count <= OCTAGON_LIMIT); sign += 2)
        add_sum(template, context,
                term_add(context, numbers->items[i], SMALL(sign), numbers->items[j]), &(Terms){0});
  if (numbers->count <= OCTAGON_LIMIT) template->congruences = template->sums.count;
  if (!congruences) template->congruences = 0;
  EACH (atom, vocabulary->atoms) add_atom(template, context, atom);
}

/* All of one degree after all of the degree before, for as long as they are few. */
void template_add_monomials(Template *template, Context *context, int greatest_degree) {
  enum { MONOMIAL_LIMIT = 36 };
  const Terms *numbers = &template->vocabulary->numbers;
  SCOPED Terms lower = {0};
  APPEND(lower, *numbers);
  for (int degree = 2; degree <= greatest_degree; degree++) {
    SCOPED Terms higher = {0};
    EACH (monomial, lower)
      EACH (number, *numbers) PUSH(higher, term_multiply(context, monomial, number));
    integers_sort_unique(&higher);
    if (template->monomials.count + higher.count > MONOMIAL_LIMIT) return;
    APPEND(template->monomials, higher);
    template->degree = degree;
    SWAP(lower, higher);
  }
}

void template_release(Template *template) {
  RELEASE(&template->sums, &template->thresholds, &template->atoms, &template->monomials);
}

Envelope envelope_of_point(const Template *template, Model *point) {
  Context *context = point->context;
  Envelope envelope = {.points = 1, .flat_equations = template->vocabulary->numbers.count};
  EACH (number, template->vocabulary->numbers)
    PUSH(envelope.equations, linear_difference(context, number, model_value(point, number)));
  EACH (monomial, template->monomials)
    PUSH(envelope.equations, linear_difference(context, monomial, model_value(point, monomial)));
  EACH (sum, template->sums) {
    PUSH(envelope.bounds, term_at_most(context, sum, model_value(point, sum)));
    if (sum_index >= template->congruences) continue;
    PUSH(envelope.origins, model_value(point, sum));
    PUSH(envelope.moduli, sum_index % 2 || term_sort(context, sum) != SORT_INT ? 1 : 0);
  }
  EACH (atom, template->atoms) PUSH(envelope.literals, term_signed(atom, model_holds(point, atom)));
  return envelope;
}

static void evaluate_row(Model *point, const Linear *row, fmpq *value) {
  rational_set_integer(value, &row->constant);
  EACH (item, *row) rational_add_product(value, &item.coefficient, model_number(point, item.leaf));
}

static int degree_of(const Context *context, const Linear *equation) {
  size_t degree = 1;
  EACH (item, *equation)
    if (term_kind(context, item.leaf) == OP_NONLINEAR &&
        term_info(context, item.leaf)->children.count > degree)
      degree = term_info(context, item.leaf)->children.count;
  return (int)degree;
}

static bool is_simpler(const Context *context, const Linear *first, const Linear *second) {
  int gap = degree_of(context, first) - degree_of(context, second);
  return gap ? gap < 0 : first->count < second->count;
}

/* The simplest equation that the point breaks mends the others, and goes. So no degree rises. */
static void widen_equations(Envelope *envelope, Model *point) {
  RATIONAL(excess);
  RATIONAL(value);
  Linear *pivot = NULL;
  EACH_PLACE (equation, envelope->equations) {
    evaluate_row(point, equation, value);
    if (fmpq_is_zero(value) || (pivot && !is_simpler(point->context, equation, pivot))) continue;
    pivot = equation;
    rational_set(excess, value);
  }
  if (!pivot) return;
  envelope->flat_equations -= degree_of(point->context, pivot) == 1;
  EACH_PLACE (equation, envelope->equations) {
    evaluate_row(point, equation, value);
    if (equation == pivot || fmpq_is_zero(value)) continue;
    fmpq_div(value, value, excess);
    fmpq_neg(value, value);
    linear_combine(equation, &value->den, pivot, &value->num);
    linear_normalize(point->context, equation);
  }
  linear_release(pivot);
  *pivot = POP(envelope->equations);
}

static Term next_bound(Model *point, Term sum, Term thresholds) {
  Term best = 0;
  EACH (threshold, term_info(point->context, thresholds)->children)
    if (rational_compare(model_number(point, threshold), model_number(point, sum)) >= 0 &&
        (!best || rational_compare(model_number(point, threshold), model_number(point, best)) < 0))
      best = threshold;
  return best ? term_at_most(point->context, sum, best) : TERM_TRUE;
}

void envelope_add_point(Envelope *envelope, const Template *template, Model *point) {
  INTEGER(step);
  envelope->points++;
  widen_equations(envelope, point);
  EACH (bound, envelope->bounds)
    if (!model_holds(point, bound))
      envelope->bounds.items[bound_index] = next_bound(point, template->sums.items[bound_index],
                                                       template->thresholds.items[bound_index]);
  EACH (modulus, envelope->moduli) {
    if (modulus == 1) continue;
    fmpz_sub(step, &model_number(point, template->sums.items[modulus_index])->num,
             &model_number(point, envelope->origins.items[modulus_index])->num);
    if (fmpz_is_zero(step)) continue;
    fmpz_gcd(step, step, SMALL(modulus ? modulus : template->vocabulary->modulus));
    envelope->moduli.items[modulus_index] = (int32_t)fmpz_get_si(step);
  }
  EACH_PLACE (literal, envelope->literals)
    if (!model_holds(point, *literal)) *literal = TERM_TRUE;
  budget_charge(&point->context->budget, envelope->bounds.count / 4 + envelope->equations.count);
}

/* On a flat of dimension d, the polynomials up to degree k have dimension (d + k choose k). */
bool envelope_is_curved(const Envelope *envelope, const Template *template) {
  size_t numbers = template->vocabulary->numbers.count, flat = 1,
         found = 1 + numbers + template->monomials.count - envelope->equations.count;
  for (size_t k = 1; k <= (size_t) template->degree; k++)
    flat = flat * (numbers - envelope->flat_equations + k) / k;
  return found < flat && envelope->points > 2 * found;
}

/* A sum that has had one value only needs no congruence: the equations fix it. */
void envelope_literals(const Envelope *envelope, const Template *template, Context *context,
                       Terms *literals) {
  EACH_PLACE (equation, envelope->equations)
    for (slong sign = -1; sign <= 1; sign += 2) {
      LINEAR(row);
      row = linear_copy(equation);
      linear_scale(&row, SMALL(sign));
      PUSH(*literals, term_constraint(context, &row));
    }
  APPEND(*literals, envelope->literals);
  APPEND(*literals, envelope->bounds);
  EACH (modulus, envelope->moduli) {
    if (modulus <= 1) continue;
    Term residue = term_remainder(context, envelope->origins.items[modulus_index], SMALL(modulus));
    PUSH(*literals,
         term_equal(context,
                    term_remainder(context, template->sums.items[modulus_index], SMALL(modulus)),
                    residue));
  }
}

void envelope_release(Envelope *envelope) {
  EACH_PLACE (equation, envelope->equations) linear_release(equation);
  RELEASE(&envelope->equations, &envelope->bounds, &envelope->origins, &envelope->moduli,
          &envelope->literals);
}
