#include "theories/poly/order.h"

enum { KEY_COUNT = 4 };

typedef struct {
  Term leaf;
  slong degree, total_degree;  /* the greatest: of it, and of a monomial with it */
  slong monomials, degree_sum; /* the latter over the atoms */
  slong keys[KEY_COUNT];
} Rank;

static void measure(const Polynomial *polynomial, Rank *ranks) {
  size_t count = ring_spare(polynomial->ring);
  SCOPED slong *exponents = allocate(count + 2, sizeof(slong));
  for (slong k = 0; k < polynomial->of->length; k++) {
    slong total = 0;
    fmpz_mpoly_get_term_exp_si(exponents, polynomial->of, k, polynomial->ring->flint);
    for (size_t i = 0; i < count; i++) total += exponents[i];
    for (size_t i = 0; i < count; i++) {
      if (exponents[i] > ranks[i].degree) ranks[i].degree = exponents[i];
      if (exponents[i] && total > ranks[i].total_degree) ranks[i].total_degree = total;
      ranks[i].monomials += exponents[i] > 0;
    }
  }
  fmpz_mpoly_degrees_si(exponents, polynomial->of, polynomial->ring->flint);
  for (size_t i = 0; i < count; i++) ranks[i].degree_sum += exponents[i];
}

static void set_keys(Rank *rank, bool is_fixed, int variant) {
  slong chance = hash_mix(hash_mix((uint32_t)variant, 1), (uint32_t)rank->leaf) >> 8U;
  slong keys[][KEY_COUNT] = {{is_fixed, rank->degree, rank->total_degree, rank->monomials},
                             {is_fixed, rank->degree_sum, rank->monomials, 0},
                             {is_fixed, 0, 0, 0},
                             {is_fixed, rank->degree > 1, chance, 0},
                             {is_fixed, chance, 0, 0}};
  memcpy(rank->keys, keys[variant < 3 ? variant : 3 + (variant + 1) % 2], sizeof rank->keys);
}

static int compare_ranks(const void *first, const void *second) {
  const Rank *left = first, *right = second;
  for (size_t i = 0; i < KEY_COUNT; i++)
    if (left->keys[i] != right->keys[i]) return left->keys[i] > right->keys[i] ? -1 : 1;
  return left->leaf - right->leaf;
}

void order_leaves(Context *context, const Terms *atoms, const Map *fixed, int variant,
                  Terms *leaves) {
  Ring ring;
  SCOPED VECTOR(Rank) ranks = {0};
  ring_initialize(&ring, context, leaves);
  EACH (leaf, *leaves) PUSH(ranks, {.leaf = leaf});
  EACH (atom, *atoms) {
    POLYNOMIAL(polynomial, &ring);
    INTEGER(denominator);
    if (term_kind(context, atom) != OP_ROOT_BOUND)
      polynomial_of_term(&polynomial, denominator, abs(atom));
    if (polynomial.of->length && ranks.count) measure(&polynomial, ranks.items);
  }
  ring_release(&ring);
  EACH_PLACE (rank, ranks) set_keys(rank, map_get(fixed, rank->leaf), variant);
  SORT(ranks, compare_ranks);
  EACH (rank, ranks) leaves->items[rank_index] = rank.leaf;
}
