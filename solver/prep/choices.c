#include "solver/prep/choices.h"

enum {
  VALUE_LIMIT = 400, /* numerals that are remembered for one `ite` */
  SPLITS_PER_SUBTERM =
      100,           /* an atom has a case for each `ite` below it, so this bounds the growth */
  COMMON_LIMIT = 64, /* leaves that are taken out of an `ite`; a chain of more is quadratic */
  WIDE_COUNT = 3     /* `ite`s in one sum, from which on it counts rather than chooses */
};

typedef struct {
  Context *context;
  Map factored, lifted;
  Map values;     /* term -> a tuple of the numerals at its ends; false stands for any other term */
  Map exclusions; /* formula -> a tuple of those that the top-level clauses forbid beside it */
  size_t fuel;
} Choices;

static bool is_choice(const Context *context, Term term) {
  return term_kind(context, term) == OP_ITE && sort_is_number(term_sort(context, term));
}

/* Only where the branches differ by a multiple of some number does that tell anything. */
static Term take_out_common_part(Context *context, Term choice) {
  Term condition = term_child(context, choice, 0), then = term_child(context, choice, 1),
       zero = term_small_number(context, 0, SORT_INT);
  LINEAR(difference);
  INTEGER(divisor);
  if (term_sort(context, choice) != SORT_INT || term_is_numeral(context, then) ||
      term_children(context, then).count > COMMON_LIMIT)
    return choice;
  difference = linear_difference(context, term_child(context, choice, 2), then);
  integer_refine_divisor(divisor, &difference.constant);
  EACH (item, difference) {
    if (!is_choice(context, item.leaf)) return choice;
    integer_refine_divisor(divisor, &item.coefficient);
  }
  if (*divisor == 0 || *divisor == 1 || difference.count > 1) return choice;
  integer_set(&difference.denominator, divisor);
  Term step = term_sum(context, &difference, SORT_INT);
  return term_add(context, then, divisor, term_ite(context, condition, zero, step));
}

static Term factor(void *state, Term term) {
  Choices *choices = state;
  Context *context = choices->context;
  if (term < 0) return -factor(state, -term);
  if (!term_has(context, term, HAS_ITE) || out_of_budget(context)) return term;
  if (map_get(&choices->factored, term)) return map_get(&choices->factored, term);
  Term result = term_map_children(context, term, factor, state);
  return map_set(&choices->factored, term,
                 is_choice(context, result) ? take_out_common_part(context, result) : result);
}

static Terms values_of(Choices *choices, Term term) {
  Context *context = choices->context;
  if (map_get(&choices->values, term))
    return term_children(context, map_get(&choices->values, term));
  SCOPED Terms values = {0};
  if (!is_choice(context, term)) PUSH(values, term_is_numeral(context, term) ? term : TERM_FALSE);
  for (size_t i = 1; i <= 2 && is_choice(context, term); i++) {
    Terms below = values_of(choices, term_child(context, term, i));
    APPEND(values, below);
  }
  integers_sort_unique(&values);
  if (values.count > VALUE_LIMIT) values.items[0] = TERM_FALSE;
  if (values.items[0] == TERM_FALSE && values.count > 2) values.count = 2;
  return term_children(context, map_set(&choices->values, term, term_tuple(context, 0, &values)));
}

static bool has_only_numerals(Choices *choices, Term term) {
  return values_of(choices, term).items[0] != TERM_FALSE;
}

static bool has_some_numeral(Choices *choices, Term term) {
  Terms values = values_of(choices, term);
  return LAST(values) != TERM_FALSE;
}

static Term lift(void *state, Term term);

static Term with_child(Context *context, Term atom, size_t place, Term child) {
  SCOPED Terms children = {0};
  APPEND(children, term_info(context, atom)->children);
  children.items[place] = child;
  return term_rebuild(context, atom, children.items);
}

static Term split(Choices *choices, Term atom, size_t place) {
  Context *context = choices->context;
  const Term *parts = term_children(context, term_child(context, atom, place)).items;
  Term condition = lift(choices, parts[0]),
       then = lift(choices, with_child(context, atom, place, parts[1])),
       otherwise = lift(choices, with_child(context, atom, place, parts[2]));
  choices->fuel -= choices->fuel > 0;
  return term_ite(context, condition, then, otherwise);
}

/* Two `ite`s with numerals at all their ends are equal if they take the same one. */
static Term equate_by_values(Choices *choices, Term left, Term right) {
  Context *context = choices->context;
  SCOPED Terms cases = {0};
  Terms ours = values_of(choices, left), theirs = values_of(choices, right);
  EACH (value, ours) {
    if (!integers_contain(&theirs, value)) continue;
    Term first = lift(choices, term_equal(context, left, value));
    PUSH(cases, term_and(context, first, lift(choices, term_equal(context, right, value))));
  }
  return term_or_all(context, &cases);
}

/* 0 if it stays an equation. */
static Term lift_equation(Choices *choices, Term equation) {
  Context *context = choices->context;
  size_t place = is_choice(context, term_child(context, equation, 1));
  Term choice = term_child(context, equation, place), other = term_child(context, equation, !place);
  if (!is_choice(context, choice) || !has_only_numerals(choices, other)) return 0;
  bool is_known = has_only_numerals(choices, choice);
  if (is_choice(context, other)) return is_known ? equate_by_values(choices, choice, other) : 0;
  Terms values = values_of(choices, choice);
  if (is_known && !integers_contain(&values, other)) return TERM_FALSE;
  return has_some_numeral(choices, choice) ? split(choices, equation, place) : 0;
}

static bool are_exclusive(const Choices *choices, Term first, Term second) {
  Term others = map_get(&choices->exclusions, first);
  Terms list = others ? term_children(choices->context, others) : (Terms){0};
  return integers_contain(&list, second);
}

/* A summand is `weight` less where its `saving` holds than where it does not. */
typedef struct {
  Term saving;
  fmpz weight;
} Summand;

static bool read_summand(Context *context, const Monomial *item, Summand *summand) {
  const Term *parts = term_children(context, item->leaf).items;
  if (!is_choice(context, item->leaf) || term_sort(context, item->leaf) != SORT_INT) return false;
  LINEAR(difference);
  difference = linear_difference(context, parts[1], parts[2]);
  linear_scale(&difference, &item->coefficient);
  if (difference.count || !term_is_numeral(context, parts[1]) ||
      !integer_is_small(difference.constant))
    return false;
  *summand = (Summand){term_signed(parts[0], difference.constant < 0), labs(difference.constant)};
  return true;
}

/* Greedily gathers savings of one weight that exclude each other, and takes them out of `weights`.
 */
static void find_clique(const Choices *choices, Term first, Map *weights, Terms *clique) {
  int32_t weight = map_get(weights, first);
  Terms candidates = term_children(choices->context, map_get(&choices->exclusions, first));
  PUSH(*clique, first);
  EACH (candidate, candidates) {
    bool fits = map_get(weights, candidate) == weight && candidate != first;
    EACH (member, *clique) fits = fits && are_exclusive(choices, candidate, member);
    if (fits) PUSH(*clique, candidate);
  }
  EACH (member, *clique) map_set(weights, member, 0);
}

/* At most one of a clique holds, so the sum of their indicators is the indicator of their
 * disjunction. Adding the difference of the two changes nothing, and cancels the single ones. */
static Term count_by_cliques(Choices *choices, Term atom) {
  Context *context = choices->context;
  SCOPED Map weights = {0};
  SCOPED Map places = {0};
  SCOPED Terms savings = {0};
  LINEAR(row);
  LINEAR(added);
  row = linear_inside(context, atom);
  EACH (item, row) {
    Summand summand;
    if (!read_summand(context, &item, &summand) || summand.weight > INT32_MAX) continue;
    if (!map_get(&choices->exclusions, summand.saving))
      summand = (Summand){-summand.saving, -summand.weight};
    if (!map_get(&choices->exclusions, summand.saving)) continue;
    if (map_get(&weights, summand.saving)) return atom;
    map_set(&weights, summand.saving, (int32_t)summand.weight);
    map_set(&places, summand.saving, (int32_t)item_index);
    PUSH(savings, summand.saving);
  }
  Term zero = term_small_number(context, 0, SORT_INT),
       one = term_small_number(context, 1, SORT_INT);
  EACH (saving, savings) {
    SCOPED Terms clique = {0};
    slong weight = map_get(&weights, saving);
    if (weight) find_clique(choices, saving, &weights, &clique);
    if (clique.count < 2) continue;
    linear_append_term(context, &added, term_ite(context, term_or_all(context, &clique), one, zero),
                       SMALL(-weight), SMALL(1));
    EACH (member, clique) {
      const Monomial *item = row.items + map_get(&places, member);
      Term dear =
          term_child(context, item->leaf, member == term_child(context, item->leaf, 0) ? 2 : 1);
      INTEGER(opposite);
      fmpz_neg(opposite, &item->coefficient);
      linear_append(&added, item->leaf, opposite);
      linear_append_term(context, &added, dear, &item->coefficient, SMALL(1));
    }
  }
  if (!added.count) return atom;
  linear_sort(&added);
  linear_combine(&row, SMALL(1), &added, SMALL(1));
  return term_constraint(context, &row);
}

static size_t count_choices(const Context *context, Term term) {
  size_t count = 0;
  if (term_kind(context, term) == OP_SUM)
    EACH (leaf, term_info(context, term)->children) count += is_choice(context, leaf);
  return count;
}

/* 0 if there is no rule for it. */
static Term lift_atom(Choices *choices, Term atom) {
  Context *context = choices->context;
  const TermInfo *info = term_info(context, atom);
  const Term *children = info->children.items;
  if (info->kind == OP_AT_MOST && info->children.count == 1 && is_choice(context, children[0]) &&
      has_some_numeral(choices, children[0]))
    return split(choices, atom, 0);
  if (info->kind != OP_EQUAL || !sort_is_number(term_sort(context, children[0]))) return 0;
  if (count_choices(context, children[0]) + count_choices(context, children[1]) >= WIDE_COUNT)
    return lift(choices, term_expand_equation(context, atom));
  return lift_equation(choices, atom);
}

static Term lift(void *state, Term term) {
  Choices *choices = state;
  Context *context = choices->context;
  if (term < 0) return -lift(state, -term);
  if (!term_has(context, term, HAS_ITE) || out_of_budget(context)) return term;
  if (map_get(&choices->lifted, term)) return map_get(&choices->lifted, term);
  Term result = choices->fuel ? lift_atom(choices, term) : 0;
  if (!result) result = term_map_children(context, term, lift, state);
  if (term_kind(context, result) == OP_AT_MOST &&
      term_children(context, result).count >= WIDE_COUNT && choices->exclusions.count)
    result = term_signed(count_by_cliques(choices, abs(result)), result > 0);
  return map_set(&choices->lifted, term, result);
}

static int compare_pairs(const void *first, const void *second) {
  return (*(const Term *)first > *(const Term *)second) -
         (*(const Term *)first < *(const Term *)second);
}

/* Only clauses without an `ite` count, since those are not rewritten on the strength of themselves.
 */
static void find_exclusions(Choices *choices, Term formula) {
  Context *context = choices->context;
  SCOPED Terms conjuncts = {0};
  SCOPED Terms pairs = {0};
  SCOPED Terms others = {0};
  term_conjuncts(context, formula, &conjuncts);
  EACH (clause, conjuncts) {
    const TermInfo *info = term_info(context, clause);
    const Term *parts = info->children.items;
    if (clause < 0 && info->kind == OP_AND && info->children.count == 2 && !(info->flags & HAS_ITE))
      APPEND(pairs, *TERMS(parts[0], parts[1], parts[1], parts[0]));
  }
  if (pairs.count) qsort(pairs.items, pairs.count / 2, 2 * sizeof(Term), compare_pairs);
  for (size_t i = 0; i < pairs.count; i += 2) {
    PUSH(others, pairs.items[i + 1]);
    if (i + 2 < pairs.count && pairs.items[i + 2] == pairs.items[i]) continue;
    map_set(&choices->exclusions, pairs.items[i], term_tuple(context, 0, &others));
    others.count = 0;
  }
}

Term simplify_choices(Context *context, Term formula) {
  if (!term_has(context, formula, HAS_ITE)) return formula;
  Choices choices = {.context = context};
  formula = factor(&choices, formula);
  choices.fuel = (size_t)SPLITS_PER_SUBTERM * choices.factored.count;
  find_exclusions(&choices, formula);
  formula = lift(&choices, formula);
  RELEASE(&choices.factored, &choices.lifted, &choices.values, &choices.exclusions);
  return formula;
}
