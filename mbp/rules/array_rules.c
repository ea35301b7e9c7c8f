/* MBP rules for arrays and `ite`, after Komuravelli, Bjorner, Gurfinkel and McMillan. */
#include "mbp/rules/rules.h"

static bool is_array_equation(const Context *context, Term literal) {
  return term_kind(context, literal) == OP_EQUAL &&
         term_sort_kind(context, term_child(context, literal, 0)) == KIND_ARRAY;
}

static bool is_own_variable(const Projection *projection, Term term) {
  return map_get(&projection->own, term);
}

/* Appends the indices of the stores that hold a variable, and returns the array beneath them. */
static Term peel(Projection *projection, Term array, Terms *indices) {
  Context *context = projection->context;
  for (; term_kind(context, array) == OP_STORE && projection_holds_variable(projection, array);
       array = term_child(context, array, 0))
    if (!integers_contain(indices, term_child(context, array, 1)))
      PUSH(*indices, term_child(context, array, 1));
  return array;
}

/* Replaces an array variable by `background` with a fresh element stored at each index. An index
 * that holds the variable itself gets a fresh name first. */
static void replace_by_stores(Projection *projection, Term variable, Term background,
                              const Terms *indices) {
  Context *context = projection->context;
  Term value = model_value(projection->model, variable);
  EACH (index, *indices) {
    Term position = model_value(projection->model, index), name = index;
    if (term_mentions_variable(context, index, variable)) {
      name = projection_fresh(projection, position);
      projection_add(projection, term_equal(context, name, index));
    }
    background = term_store(context, background, name,
                            projection_fresh(projection, value_read(context, value, position)));
  }
  projection_replace(projection, variable, background);
}

static bool any_holds_variable(Projection *projection, const Terms *terms) {
  EACH (term, *terms)
    if (projection_holds_variable(projection, term)) return true;
  return false;
}

/* Two towers of stores are equal if they agree at all their indices, and the arrays beneath agree
 * everywhere else. The second part defines a variable, or is free of variables, or must wait. */
static bool solve_equation(Projection *projection, size_t position) {
  Context *context = projection->context;
  Term literal = projection->literals.items[position], left = term_child(context, literal, 0),
       right = term_child(context, literal, 1);
  SCOPED Terms indices = {0};
  Term first = peel(projection, left, &indices), second = peel(projection, right, &indices);
  if (!is_own_variable(projection, first)) SWAP(first, second);
  bool defines =
      is_own_variable(projection, first) && !term_mentions_variable(context, second, first);
  if (!defines && first != second &&
      (any_holds_variable(projection, TERMS(first, second)) ||
       any_holds_variable(projection, &indices)))
    return false;
  projection->literals.items[position] = POP(projection->literals);
  EACH (index, indices) {
    Term element = term_read(context, left, index);
    projection_add(projection, term_equal(context, element, term_read(context, right, index)));
  }
  if (defines) {
    replace_by_stores(projection, first, second, &indices);
  } else if (first != second) {
    EACH (index, indices)
      second = term_store(context, second, index, term_read(context, first, index));
    projection_add(projection, term_equal(context, first, second));
  }
  return true;
}

/* Two constant arrays are equal just when their elements are. */
static Term compare_constants(Projection *projection, Term literal) {
  Context *context = projection->context;
  if (!is_array_equation(context, literal)) return 0;
  Term left = term_child(context, literal, 0), right = term_child(context, literal, 1);
  if (term_kind(context, left) != OP_CONSTANT_ARRAY ||
      term_kind(context, right) != OP_CONSTANT_ARRAY)
    return 0;
  return term_signed(
      term_equal(context, term_child(context, left, 0), term_child(context, right, 0)),
      literal > 0);
}

bool solve_array_equation(Projection *projection) {
  EACH (literal, projection->literals)
    if (literal > 0 && is_array_equation(projection->context, literal) &&
        solve_equation(projection, literal_index))
      return true;
  return projection_rewrite_literals(projection, compare_constants);
}

typedef struct {
  Projection *projection;
  Map resolved;
} Choices;

static bool decide(Projection *projection, Term condition) {
  bool truth = model_holds(projection->model, condition);
  projection_add(projection, term_signed(condition, truth));
  return truth;
}

static Term resolve(void *state, Term term) {
  Choices *choices = state;
  Projection *projection = choices->projection;
  Context *context = projection->context;
  if (term < 0) return -resolve(state, -term);
  if (!projection_holds_variable(projection, term)) return term;
  Term result = map_get(&choices->resolved, term);
  if (result) return result;
  if (term_kind(context, term) == OP_ITE) {
    bool truth = decide(projection, term_child(context, term, 0));
    return map_set(&choices->resolved, term,
                   resolve(state, term_child(context, term, truth ? 1 : 2)));
  }
  result = term_map_children(context, term, resolve, state);
  while (result > 0 && term_kind(context, result) == OP_READ &&
         term_kind(context, term_child(context, result, 0)) == OP_STORE &&
         projection_holds_variable(projection, result)) {
    Term store = term_child(context, result, 0), index = term_child(context, result, 1);
    bool same = decide(projection, term_equal(context, index, term_child(context, store, 1)));
    result = same ? term_child(context, store, 2)
                  : term_read(context, term_child(context, store, 0), index);
  }
  return map_set(&choices->resolved, term, result);
}

/* An `ite` takes the model's branch, and a read hits or misses a store as in the model. */
bool resolve_choices(Projection *projection) {
  Choices choices = {.projection = projection};
  SCOPED Terms literals = {0};
  bool changed = false;
  SWAP(literals, projection->literals);
  EACH (literal, literals) {
    Term resolved = resolve(&choices, literal);
    changed |= resolved != literal;
    projection_add(projection, resolved);
  }
  free(choices.resolved.entries);
  return changed;
}

static bool is_transparent(Projection *projection, Term array) {
  Operator kind = term_kind(projection->context, array);
  return (kind == OP_VARIABLE || kind == OP_STORE || kind == OP_CONSTANT_ARRAY) &&
         projection_holds_variable(projection, array);
}

bool split_array_disequation(Projection *projection) {
  Context *context = projection->context;
  EACH (literal, projection->literals) {
    if (literal > 0 || !is_array_equation(context, literal)) continue;
    Term left = term_child(context, literal, 0), right = term_child(context, literal, 1);
    if (!is_transparent(projection, left) && !is_transparent(projection, right)) continue;
    Term position = value_array_difference(context, &projection->model->universe,
                                           model_value(projection->model, left),
                                           model_value(projection->model, right));

    Term index = projection_fresh(projection, position), element = term_read(context, left, index);
    projection->literals.items[literal_index] = POP(projection->literals);
    projection_add(projection, -term_equal(context, element, term_read(context, right, index)));
    return true;
  }
  return false;
}

/* Collects one index for each value at which a variable is read; false if it has another use. */
static bool find_reads(Projection *projection, Term variable, Terms *indices) {
  Context *context = projection->context;
  SCOPED Map positions = {0};
  EACH (literal, projection->quantified)
    if (term_mentions_variable(context, literal, variable)) return false;
  EACH (term, projection->subterms)
    EACH (child, term_info(context, term)->children) {
      if (child != variable) continue;
      if (term_kind(context, term) != OP_READ || child_index) return false;
      if (map_insert(&positions, model_value(projection->model, term_child(context, term, 1))))
        PUSH(*indices, term_child(context, term, 1));
    }
  return true;
}

/* Ackermann's reduction. Every read will hit a store, so the background never shows. */
bool tabulate_array_variable(Projection *projection) {
  Context *context = projection->context;
  EACH (variable, projection->subterms) {
    SCOPED Terms indices = {0};
    if (term_kind(context, variable) != OP_VARIABLE ||
        term_sort_kind(context, variable) != KIND_ARRAY ||
        !find_reads(projection, variable, &indices))
      continue;
    replace_by_stores(projection, variable, value_default(context, term_sort(context, variable)),
                      &indices);
    return true;
  }
  return false;
}
