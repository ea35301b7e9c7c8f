#include "theories/arith/farkas.h"

enum { LONG_CONFLICT = 6, LONGEST_CONFLICT = 2000, SHORT_SUM = 3 };

typedef struct {
  Term inequality;
  int32_t age; /* its youngest leaf; 0 for a marked one, so that those come first */
  Variable variable;
  const fmpz *weight; /* of the variable, up to its sign */
} Summand;
typedef VECTOR(Summand) Summands;

static int compare_ages(const void *first, const void *second) {
  const Summand *left = first, *right = second;
  return left->age != right->age ? left->age - right->age : left->variable - right->variable;
}

/* An inequality over reals may be a multiple of its variable's form. `sum` is `scale` times the
 * true sum, and both grow so that all weights stay whole. */
static void add_summand(const Context *context, Linear *sum, fmpz *scale, const Summand *summand) {
  LINEAR(row);
  INTEGER(multiple);
  INTEGER(weight);
  row = linear_of_literal(context, summand->inequality);
  EACH (item, row) integer_refine_divisor(multiple, &item.coefficient);
  integer_multiply(weight, summand->weight, SMALL(integer_sign(summand->weight)));
  integer_multiply(weight, weight, scale);
  linear_combine(sum, multiple, &row, weight);
  integer_multiply(scale, scale, multiple);
  sum->strict |= row.strict;
}

static uint32_t hash_sum(const Linear *sum) {
  uint32_t hash =
      hash_mix(sum->strict, (uint64_t)(integer_is_small(sum->constant) ? sum->constant : 0));
  EACH (item, *sum)
    hash = hash_mix(hash_mix(hash, (uint32_t)item.leaf),
                    (uint64_t)(integer_is_small(item.coefficient) ? item.coefficient : 0));
  return hash;
}

static void conclude(Lemmas *lemmas, const Linear *sum, Terms *premises, bool marked) {
  LINEAR(row);
  row = linear_copy(sum);
  linear_normalize(lemmas->context, &row);
  if (!marked && !lemmas_is_frequent(lemmas, hash_sum(&row))) return;
  Term atom = term_bound(lemmas->context, &row);
  if (marked) {
    PUSH(lemmas->sums, atom);
    APPEND(lemmas->sums, *premises);
    PUSH(lemmas->sums, 0);
  }
  lemmas_conclude(lemmas, premises, atom);
}

/* The sums along a cycle are differences themselves, which those in any other order are not. */
static void start_at_oldest(Summands *cycle) {
  SCOPED Summands turned = {0};
  size_t oldest = 0;
  for (size_t i = 1; i < cycle->count; i++)
    if (compare_ages(cycle->items + i, cycle->items + oldest) < 0) oldest = i;
  for (size_t i = 0; i < cycle->count; i++) PUSH(turned, cycle->items[(oldest + i) % cycle->count]);
  SWAP(turned, *cycle);
}

static void refute_in_steps(Lemmas *lemmas, Summands *summands, size_t marked, bool is_cycle) {
  SCOPED Terms premises = {0};
  LINEAR(sum);
  INTEGER(scale);
  *scale = 1;
  size_t count = summands->count,
         summed = count >= LONG_CONFLICT && count <= LONGEST_CONFLICT && !lemmas->marked ? count - 2
                  : marked > 1                                                           ? marked
                                                                                         : 0;
  if (summed && is_cycle && !marked) start_at_oldest(summands);
  else if (summed) SORT(*summands, compare_ages);
  EACH (summand, *summands) {
    PUSH(premises, summand.inequality);
    if (summand_index >= summed) continue;
    add_summand(lemmas->context, &sum, scale, &summand);
    if (premises.count < 2 || !sum.count || summand_index + 1 < marked) continue;
    if (summand_index + 1 == marked || sum.count <= SHORT_SUM)
      conclude(lemmas, &sum, &premises, summand_index + 1 == marked);
  }
  lemmas_forbid(lemmas, &premises);
  lemmas->count++;
}

static bool add_bound(Atoms *atoms, Summands *summands, Term literal, Side side, Variable variable,
                      const fmpz *weight, Lemmas *lemmas) {
  const VariableInfo *info = tableau_at(&atoms->tableau, variable);
  bool is_marked = lemmas->marked && map_get(lemmas->marked, literal);
  Variable youngest = info->definition.count ? LAST(info->definition).leaf : variable;
  PUSH(*summands, {atoms_inequality(atoms, literal, side, lemmas), is_marked ? 0 : youngest,
                   variable, weight});
  return is_marked;
}

void refute_cycle(Atoms *atoms, const Differences *graph, Lemmas *lemmas) {
  SCOPED Summands summands = {0};
  const fmpz one = 1;
  size_t marked = 0;
  EACH (number, graph->cycle) {
    const Edge *edge = graph->edges.items + number;
    marked += add_bound(atoms, &summands, edge->literal, (Side)edge->side,
                        atoms_find(atoms, abs(edge->literal))->variable, &one, lemmas);
  }
  refute_in_steps(lemmas, &summands, marked, true);
}

void refute_stuck_row(Atoms *atoms, Lemmas *lemmas, Terms *blamed) {
  const Tableau *tableau = &atoms->tableau;
  SCOPED Summands summands = {0};
  size_t marked = 0;
  EACH_PLACE (item, tableau_at(tableau, tableau->stuck)->row) {
    const VariableInfo *info = tableau_at(tableau, item->leaf);
    Side side = tableau_blocking_side(tableau, item);
    PUSH(*blamed, info->bounds[side].literal);
    marked +=
        add_bound(atoms, &summands, LAST(*blamed), side, item->leaf, &item->coefficient, lemmas);
  }
  refute_in_steps(lemmas, &summands, marked, false);
}
