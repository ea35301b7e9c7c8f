#include "solver/prep/reads.h"

#include "solver/prep/simplify.h"

enum { STORE_LIMIT = 8 }; /* a higher tower is cheaper in the theory of arrays */

typedef struct {
  Context *context;
  Map done;
} Expansion;

/* 0 if the array is no such tower. */
static Term as_choice(Context *context, Term array, Term index, int room) {
  const TermInfo *info = term_info(context, array);
  const Term *parts = info->children.items;
  if (info->kind == OP_CONSTANT_ARRAY) return parts[0];
  Term below = info->kind == OP_STORE && room ? as_choice(context, parts[0], index, room - 1) : 0;
  return below ? term_ite(context, term_equal(context, parts[1], index), parts[2], below) : 0;
}

static Term expand(void *state, Term term) {
  Expansion *expansion = state;
  Context *context = expansion->context;
  if (term < 0) return -expand(state, -term);
  if (!term_has(context, term, HAS_BOUND)) return term;
  if (map_get(&expansion->done, term)) return map_get(&expansion->done, term);
  Term result = term_map_with_hints(context, term, expand, state);
  Term choice = term_kind(context, result) == OP_READ
                    ? as_choice(context, term_child(context, result, 0),
                                term_child(context, result, 1), STORE_LIMIT)
                    : 0;
  return map_set(&expansion->done, term, choice ? term_signed(choice, result > 0) : result);
}

static Term apply(const Problem *problem, int variant, void **state) {
  Expansion expansion = {.context = problem->context};
  Term result = expand(&expansion, problem->formula);
  (void)variant, (void)state;
  free(expansion.done.entries);
  return result == problem->formula ? 0 : simplify(problem->context, result, problem->cache);
}

const Transform constant_read_expansion = {"the expansion of reads", ON_BOTH, 0, .apply = apply};
