#include "solver/api/soft.h"

typedef struct {
  Term formula, weight; /* the latter is a numeral, and not negative */
} Wish;
typedef VECTOR(Wish) Wishes;

static bool is_below(Context *context, Term first, Term second) {
  return term_less(context, first, second) == TERM_TRUE;
}

/* Returns what the objective would be if all were met. */
static Term read_wishes(Context *context, Term objective, Wishes *wishes) {
  SCOPED Map favourites = {0};
  RATIONAL(factor);
  LINEAR(form);
  form = linear_difference(context, objective, term_small_number(context, 0, SORT_INT));
  EACH_PLACE (item, form) {
    const Term *parts = term_info(context, item->leaf)->children.items;
    assert(term_kind(context, item->leaf) == OP_ITE);
    Term gain = term_add(context, parts[1], SMALL(-1), parts[2]);
    fmpq_set_fmpz_frac(factor, &item->coefficient, &form.denominator);
    gain = term_scale(context, gain, factor, SORT_REAL);
    bool is_wanted = is_below(context, term_small_number(context, 0, SORT_INT), gain);
    PUSH(*wishes, {term_signed(parts[0], is_wanted),
                   term_scale(context, gain, &(fmpq){is_wanted ? 1 : -1, 1}, SORT_REAL)});
    map_set(&favourites, item->leaf, parts[is_wanted ? 1 : 2]);
  }
  return term_replace(context, objective, &favourites);
}

/* The greatest weight below `level`, or any if that is 0; 0 if there is none. */
static Term next_level(Context *context, const Wishes *wishes, Term level) {
  Term zero = term_small_number(context, 0, SORT_REAL), best = zero;
  EACH (wish, *wishes)
    if (is_below(context, best, wish.weight) && (!level || is_below(context, wish.weight, level)))
      best = wish.weight;
  return best == zero ? 0 : best;
}

/* Returns the cost of the core. */
static Term relax_core(Context *context, Wishes *wishes, Term level, const Terms *failed) {
  SCOPED Map blamed = {0};
  SCOPED Integers places = {0};
  Term least = 0, earlier = TERM_TRUE;
  map_insert_all(&blamed, failed);
  EACH (wish, *wishes) {
    if (is_below(context, wish.weight, level) || !map_get(&blamed, wish.formula)) continue;
    map_set(&blamed, wish.formula, 0);
    PUSH(places, (int32_t)wish_index);
    if (!least || is_below(context, wish.weight, least)) least = wish.weight;
  }
  EACH (place, places) {
    Wish *wish = wishes->items + place;
    Term formula = wish->formula;
    wish->weight = term_add(context, wish->weight, SMALL(-1), least);
    if (place_index) PUSH(*wishes, {term_or(context, formula, earlier), least});
    earlier = term_and(context, earlier, formula);
  }
  return least;
}

bool maximize_by_cores(Session *session, const Terms *assumptions, Objective *objective,
                       Incumbent *incumbent) {
  Context *context = session->context;
  Wishes wishes = {0};
  bool decided = true;
  objective->ceiling = read_wishes(context, objective->term, &wishes);
  incumbent_offer(incumbent, session, objective);
  for (Term level = next_level(context, &wishes, 0);
       decided && level && objective->reached &&
       is_below(context, objective->reached, objective->ceiling);) {
    SCOPED Terms assumed = {0};
    APPEND(assumed, *assumptions);
    EACH (wish, wishes)
      if (!is_below(context, wish.weight, level)) PUSH(assumed, wish.formula);
    decided = session_check(session, &assumed) && session->verdict;
    if (decided && session->verdict == VERDICT_SAT) {
      incumbent_offer(incumbent, session, objective);
      level = next_level(context, &wishes, level);
    } else if (decided) {
      Term cost = relax_core(context, &wishes, level, &session->failed);
      decided = cost;
      if (cost) objective->ceiling = term_add(context, objective->ceiling, SMALL(-1), cost);
      report_bounds(session, objective);
    }
  }
  free(wishes.items);
  objective->supremum = objective->reached;
  objective->attained = true;
  return decided && objective->reached &&
         !is_below(context, objective->reached, objective->ceiling) && !out_of_budget(context);
}
