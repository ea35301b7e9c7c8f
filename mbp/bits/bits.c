/* Steps that keep every solution come first: solving an equation, and cutting a variable into
 * slices or replacing its one use by that use's range. Only then is a term chosen. */
#include "mbp/bits/bits.h"

#include "mbp/bits/inverses.h"

enum { RIVAL_LIMIT = 6, NEIGHBOUR_LIMIT = 12 };

/* Where a variable occurs. */
typedef struct {
  Term variable;
  Terms literals, subterms, parents;
} Uses;

static void uses_release(Uses *uses) { RELEASE(&uses->literals, &uses->subterms, &uses->parents); }
#define USES(name) __attribute__((cleanup(uses_release))) Uses name = {0}

static void find_uses(const BitProjection *projection, Term variable, Uses *uses) {
  Context *context = projection->model->context;
  SCOPED Map seen = {0};
  uses->variable = variable;
  EACH (literal, *projection->literals) {
    if (!term_mentions_variable(context, literal, variable)) continue;
    PUSH(uses->literals, literal);
    term_subterms(context, literal, false, &seen, &uses->subterms);
  }
  EACH (term, uses->subterms) {
    Terms children = term_children(context, term);
    if (integers_contain(&children, variable)) PUSH(uses->parents, term);
  }
  budget_charge(&context->budget, 1 + uses->subterms.count / 8);
}

static Term add_variable(BitProjection *projection, Term value) {
  Context *context = projection->model->context;
  Term variable = term_variable(context, NULL, term_sort(context, value), HAS_BOUND);
  map_insert(projection->own, variable);
  model_extend(projection->model, variable, value);
  return variable;
}

static void replace(BitProjection *projection, Term term, Term replacement) {
  Context *context = projection->model->context;
  SCOPED Map replacements = {0};
  size_t kept = 0;
  map_set(&replacements, term, replacement);
  EACH (literal, *projection->literals) {
    Term result = term_replace(context, literal, &replacements);
    assert(model_holds(projection->model, result));
    if (result != TERM_TRUE) projection->literals->items[kept++] = result;
  }
  projection->literals->count = kept;
}

static void note_witness(BitProjection *projection, Term variable, Term witness) {
  PUSH(projection->definitions, variable);
  PUSH(projection->definitions, witness);
}

static void define(BitProjection *projection, Term variable, Term term) {
  note_witness(projection, variable, term);
  replace(projection, variable, term);
}

/* Of the own leaves, the one whose coefficient has the fewest factors of two, if it is a variable
 * that no other leaf has. */
static const Monomial *find_pivot(const BitProjection *projection, const Linear *row) {
  Context *context = projection->model->context;
  const Monomial *pivot = NULL;
  EACH_PLACE (item, *row) {
    bool is_alone = map_get(projection->own, item->leaf);
    EACH (other, *row)
      is_alone = is_alone && (other.leaf == item->leaf ||
                              !term_mentions_variable(context, other.leaf, item->leaf));
    if (is_alone && (!pivot || fmpz_val2(&item->coefficient) < fmpz_val2(&pivot->coefficient)))
      pivot = item;
  }
  return pivot;
}

/* With k factors of two in c, the equation c * x = t needs k zeros at the end of t, and fixes all
 * but the top k bits of x. */
static bool solve_equation(BitProjection *projection, Term *equation) {
  Context *context = projection->model->context;
  size_t width = term_width(context, term_child(context, *equation, 0));
  LINEAR(row);
  INTEGER(coefficient);
  modular_append(context, &row, term_child(context, *equation, 0), SMALL(1));
  modular_append(context, &row, term_child(context, *equation, 1), SMALL(-1));
  modular_reduce(&row, width);
  const Monomial *pivot = find_pivot(projection, &row);
  if (!pivot) return false;
  Term variable = pivot->leaf;
  size_t twos = fmpz_val2(&pivot->coefficient);
  integer_set(coefficient, &pivot->coefficient);
  linear_remove(&row, variable);
  linear_scale(&row, SMALL(-1));
  Term target = modular_sum(context, &row, width),
       solution = divide_exactly(context, target, coefficient);
  *equation = TERM_TRUE;
  if (twos) {
    *equation =
        term_equal(context, bits_extract(context, target, 0, twos), bits_small(context, 0, twos));
    Term top =
        add_variable(projection, bits_extract(context, model_value(projection->model, variable),
                                              width - twos, twos));
    solution = bits_concat(context, top, bits_extract(context, solution, 0, width - twos));
  }
  define(projection, variable, solution);
  return true;
}

static bool solve_some_equation(BitProjection *projection) {
  Context *context = projection->model->context;
  EACH_PLACE (literal, *projection->literals)
    if (*literal > 0 && term_kind(context, *literal) == OP_EQUAL &&
        term_width(context, term_child(context, *literal, 0)) &&
        term_mentions(context, *literal, projection->own) && solve_equation(projection, literal))
      return true;
  return false;
}

static bool cut_into_slices(BitProjection *projection, const Uses *uses) {
  Context *context = projection->model->context;
  SCOPED Integers cuts = {0};
  EACH (parent, uses->parents) {
    if (term_kind(context, parent) != OP_EXTRACT) continue;
    size_t low = extract_low(term_info(context, parent));
    if (low) PUSH(cuts, (int32_t)low);
    PUSH(cuts, (int32_t)(low + term_width(context, parent)));
  }
  if (!cuts.count) return false;
  PUSH(cuts, (int32_t)term_width(context, uses->variable));
  integers_sort_unique(&cuts);
  Term value = model_value(projection->model, uses->variable), whole = 0;
  EACH (cut, cuts) {
    size_t low = whole ? term_width(context, whole) : 0;
    Term slice = add_variable(projection, bits_extract(context, value, low, (size_t)cut - low));
    whole = whole ? bits_concat(context, slice, whole) : slice;
  }
  define(projection, uses->variable, whole);
  return true;
}

/* A conversion ranges over an interval of the integers. A product ranges over the multiples of its
 * other factor, though no short term says which value of the variable gives which. */
static bool replace_by_range(BitProjection *projection, const Uses *uses) {
  Context *context = projection->model->context;
  if (uses->parents.count != 1) return false;
  Term parent = uses->parents.items[0], variable = uses->variable;
  size_t width = term_width(context, variable);
  if (term_kind(context, parent) == OP_TO_INTEGER) {
    Term integer = add_variable(projection, model_value(projection->model, parent));
    note_witness(projection, variable, bits_from_integer(context, integer, width));
    replace(projection, parent, integer);
    term_conjuncts(context, integer_fits(context, integer, width), projection->literals);
    return true;
  }
  if (term_kind(context, parent) != OP_BITS_PRODUCT || projection->needs_witnesses) return false;
  Term other = term_child(context, parent, term_child(context, parent, 0) == variable);
  if (term_mentions_variable(context, other, variable)) return false;
  Term multiple = add_variable(projection, model_value(projection->model, parent));
  replace(projection, parent,
          bits_combine(context, OP_BITS_AND, multiple, bits_multiples(context, other)));
  return true;
}

static void list_extremes(Context *context, size_t width, Terms *terms) {
  Term least = bits_power(context, width - 1, width);
  for (slong value = 0; value >= -1; value--) PUSH(*terms, bits_small(context, value, width));
  PUSH(*terms, least);
  PUSH(*terms, bits_not(context, least));
  PUSH(*terms, bits_small(context, 1, width));
}

/* The other terms of the literals, and what lies next to them. */
static void list_neighbours(Context *context, const Uses *uses, Terms *terms) {
  SCOPED Terms others = {0};
  EACH (term, uses->subterms)
    if (others.count < NEIGHBOUR_LIMIT && !bits_value(context, term) &&
        term_sort(context, term) == term_sort(context, uses->variable) &&
        !term_mentions_variable(context, term, uses->variable))
      PUSH(others, term);
  APPEND(*terms, others);
  EACH (term, others) {
    PUSH(*terms, bits_not(context, term));
    PUSH(*terms, bits_negate(context, term));
    PUSH(*terms, bits_offset(context, term, 1));
    PUSH(*terms, bits_offset(context, term, -1));
  }
}

static bool is_distance(const Context *context, const Uses *uses) {
  EACH (parent, uses->parents) {
    Operator kind = term_kind(context, parent);
    if ((kind == OP_SHIFT_LEFT || kind == OP_SHIFT_RIGHT || kind == OP_SHIFT_SIGNED) &&
        term_child(context, parent, 1) == uses->variable)
      return true;
  }
  return false;
}

/* A single inequality is met, if at all, at an extreme. */
static void list_candidates(Context *context, const Uses *uses, Terms *terms) {
  bool is_single =
      uses->literals.count == 1 && term_kind(context, uses->literals.items[0]) != OP_EQUAL;
  if (is_single) list_extremes(context, term_width(context, uses->variable), terms);
  for (int equations = 1; equations >= 0; equations--)
    EACH (literal, uses->literals)
      if ((literal > 0 && term_kind(context, literal) == OP_EQUAL) == equations)
        list_inverses(context, literal, uses->variable, terms);
  if (!is_single) list_extremes(context, term_width(context, uses->variable), terms);
}

/* How many literals are left with this term for the variable. */
static size_t count_remains(Context *context, const Uses *uses, Term term) {
  SCOPED Map replacements = {0};
  size_t count = 0;
  map_set(&replacements, uses->variable, term);
  EACH (literal, uses->literals)
    count += term_substitute(context, literal, &replacements) != TERM_TRUE;
  return count;
}

/* Of the first few candidates that keep the literals true, the one that leaves fewest; or 0. */
static Term choose(Model *model, const Uses *uses, const Terms *candidates) {
  SCOPED Terms values = {0};
  SCOPED Map verdicts = {0};
  Term own_value = model_value(model, uses->variable), best = 0;
  size_t rivals = 0, fewest = SIZE_MAX;
  EACH (candidate, *candidates) PUSH(values, model_value(model, candidate));
  EACH (value, values) {
    if (rivals == RIVAL_LIMIT || !fewest) break;
    if (!map_get(&verdicts, value)) {
      model_assign(model, uses->variable, value);
      map_set(&verdicts, value, model_holds_all(model, &uses->literals) ? 1 : -1);
      budget_charge(&model->context->budget, 1 + uses->subterms.count / 8);
    }
    if (map_get(&verdicts, value) < 0) continue;
    size_t remains = count_remains(model->context, uses, candidates->items[value_index]);
    if (remains < fewest) best = candidates->items[value_index];
    if (remains < fewest) fewest = remains;
    rivals++;
  }
  model_assign(model, uses->variable, own_value);
  return best;
}

static void instantiate(BitProjection *projection, const Uses *uses) {
  Context *context = projection->model->context;
  SCOPED Terms candidates = {0};
  list_candidates(context, uses, &candidates);
  Term term = choose(projection->model, uses, &candidates),
       value = model_value(projection->model, uses->variable);
  /* A distance has few values that matter. */
  if (!term && !is_distance(context, uses)) {
    candidates.count = 0;
    list_neighbours(context, uses, &candidates);
    term = choose(projection->model, uses, &candidates);
    if (!term && projection->names) term = map_get(projection->names, value);
  }
  context->statistics.pinned_variables += !term;
  define(projection, uses->variable, term ? term : value);
}

static void list_variables(const BitProjection *projection, Terms *variables) {
  Context *context = projection->model->context;
  EACH (literal, *projection->literals) {
    Terms inside = term_free_variables(context, literal);
    EACH (variable, inside)
      if (term_width(context, variable) && map_get(projection->own, variable))
        PUSH(*variables, variable);
  }
  integers_sort_unique(variables);
}

/* Distances of shifts go first, which leaves slices that the other variables can be solved under.
 */
static void take_step(BitProjection *projection, const Terms *variables) {
  Term next = LAST(*variables);
  EACH (variable, *variables) {
    USES(uses);
    find_uses(projection, variable, &uses);
    if (cut_into_slices(projection, &uses) || replace_by_range(projection, &uses)) return;
    if (is_distance(projection->model->context, &uses)) next = variable;
  }
  USES(uses);
  find_uses(projection, next, &uses);
  instantiate(projection, &uses);
}

void project_bits(BitProjection *projection) {
  while (!out_of_budget(projection->model->context)) {
    SCOPED Terms variables = {0};
    list_variables(projection, &variables);
    if (!variables.count) return;
    if (!solve_some_equation(projection)) take_step(projection, &variables);
  }
}

void complete_bit_witnesses(const BitProjection *projection, Map *witnesses) {
  Context *context = projection->model->context;
  for (size_t end = projection->definitions.count; end; end -= 2) {
    Term term = projection->definitions.items[end - 1];
    Terms variables = term_free_variables(context, term);
    SCOPED Map known = {0};
    EACH (variable, variables) {
      if (!map_get(projection->own, variable)) continue;
      if (!map_get(witnesses, variable))
        map_set(witnesses, variable, value_default(context, term_sort(context, variable)));
      map_set(&known, variable, map_get(witnesses, variable));
    }
    map_set(witnesses, projection->definitions.items[end - 2],
            term_substitute(context, term, &known));
  }
}
