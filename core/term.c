#include "core/term.h"

#include "core/operator.h"

/* The bucket that holds `term`, or for 0 the first free one, on the way from this hash. */
static struct Bucket *find_bucket(const Context *context, uint32_t hash, Term term) {
  size_t mask = context->bucket_count - 1, place = hash & mask;
  while (context->buckets[place].term != term) place = (place + 1) & mask;
  return context->buckets + place;
}

/* Terms enter in the order of their age, so no other's way passes the newest one's bucket. */
static void link_term(Context *context, Term term) {
  uint32_t hash = context->terms.items[term]->hash;
  *find_bucket(context, hash, 0) = (struct Bucket){hash, term};
}

static void grow_buckets(Context *context) {
  size_t count = context->bucket_count ? 4 * context->bucket_count : 1024;
  struct Bucket *buckets = allocate(count, sizeof(struct Bucket));
  free(context->buckets);
  context->buckets = buckets;
  context->bucket_count = count;
  for (size_t term = 1; term < context->terms.count; term++) link_term(context, (Term)term);
}

void terms_initialize(Context *context) {
  PUSH(context->terms, NULL);
  grow_buckets(context);
  term_intern(context, OP_TRUE, SORT_BOOL, 0, NULL, 0, NULL);
}

void term_forget_newest(Context *context) {
  TermInfo *info = POP(context->terms);
  find_bucket(context, info->hash, (Term)context->terms.count)->term = 0;
  if (info->numbers)
    for (size_t i = 0; i < info->children.count + 2; i++) fmpz_clear((fmpz *)info->numbers + i);
  free(info->free_variables);
  free(info);
}

static uint32_t hash_shape(const TermInfo *shape) {
  uint32_t hash = hash_mix(hash_mix(shape->kind, (uint32_t)shape->sort), (uint32_t)shape->symbol);
  EACH (child, shape->children) hash = hash_mix(hash, (uint32_t)child);
  for (size_t i = 0; shape->numbers && i < shape->children.count + 2; i++) {
    const fmpz *number = shape->numbers + i;
    hash = hash_mix(hash, integer_is_small(*number) ? (uint64_t)*number * 31
                                                    : fmpz_fdiv_ui(number, 4294967291U));
  }
  return hash;
}

bool term_same_operator(const TermInfo *first, const TermInfo *second) {
  if (first->kind != second->kind || first->sort != second->sort ||
      first->symbol != second->symbol || first->children.count != second->children.count)
    return false;
  for (size_t i = 0; first->numbers && second->numbers && i < first->children.count + 2; i++)
    if (!integer_equal(first->numbers + i, second->numbers + i)) return false;
  return true;
}

static bool same_shape(const TermInfo *first, const TermInfo *second) {
  if (!term_same_operator(first, second)) return false;
  EACH (child, first->children)
    if (child != second->children.items[child_index]) return false;
  return true;
}

unsigned term_derive_flags(const Context *context, const TermInfo *info) {
  unsigned flags = 0;
  bool values = true, integral = true;
  EACH (child, info->children) {
    const TermInfo *part = term_info(context, child);
    flags |= part->flags & INHERITED;
    values &= (part->flags & IS_VALUE) != 0;
    integral &= part->sort == SORT_INT;
  }
  flags |= operator_of(info)->flags & (values ? ~0U : ~(unsigned)IS_VALUE);
  if (sort_info(context, info->sort)->polymorphic) flags |= HAS_PARAMETER;
  if (operator_of(info)->owner > OWNER_ARITHMETIC || info->sort > SORT_REAL) flags |= HAS_THEORY;
  SortKind kind = sort_info(context, info->sort)->kind;
  if (kind == KIND_BITS) flags |= HAS_BITS;
  else if (kind != KIND_BASIC) flags |= HAS_STRUCTURE;
  if (integral && shape_is_linear(info)) flags |= IS_INTEGRAL;
  return flags;
}

/* One block holds the term, its numbers and its children. */
static TermInfo *copy_shape(const TermInfo *shape) {
  size_t count = shape->children.count, number_count = shape->numbers ? count + 2 : 0;
  TermInfo *info =
      reallocate(NULL, sizeof(TermInfo) + number_count * sizeof(fmpz) + count * sizeof(Term), 1);
  *info = *shape;
  fmpz *numbers = (fmpz *)(info + 1);
  Term *children = (Term *)(numbers + number_count);
  for (size_t i = 0; i < number_count; i++) fmpz_init_set(numbers + i, shape->numbers + i);
  EACH (child, shape->children) children[child_index] = child;
  info->numbers = number_count ? numbers : NULL;
  info->children.items = children;
  return info;
}

Term term_intern(Context *context, Operator kind, Sort sort, Symbol symbol, const Term *children,
                 size_t count, const fmpz *numbers) {
  TermInfo shape = {.kind = (uint8_t)kind,
                    .sort = sort,
                    .symbol = symbol,
                    .children = {children, count},
                    .numbers = numbers};
  shape.hash = hash_shape(&shape);
  size_t mask = context->bucket_count - 1;
  for (size_t place = shape.hash & mask; context->buckets[place].term; place = (place + 1) & mask) {
    struct Bucket bucket = context->buckets[place];
    if (bucket.hash == shape.hash && same_shape(term_info(context, bucket.term), &shape))
      return bucket.term;
  }
  shape.flags = (uint16_t)term_derive_flags(context, &shape);
  EACH (child, shape.children)
    if (term_info(context, child)->depth >= shape.depth)
      shape.depth = term_info(context, child)->depth + 1;
  if (2 * context->terms.count >= context->bucket_count) grow_buckets(context);
  Term term = (Term)context->terms.count;
  PUSH(context->terms, copy_shape(&shape));
  link_term(context, term);
  return term;
}

Term term_variable(Context *context, const char *name, Sort sort, unsigned flags) {
  Term term = term_intern(context, OP_VARIABLE, sort, symbol_declare(context, name, NULL, sort),
                          NULL, 0, NULL);
  context->terms.items[term]->flags |= (uint16_t)flags;
  return term;
}

Term term_tuple(Context *context, Symbol label, const Terms *items) {
  return term_intern(context, OP_TUPLE, SORT_BOOL, label, items->items, items->count, NULL);
}

void term_bound_variables(const Context *context, Term quantifier, Terms *variables) {
  const TermInfo *info = term_info(context, quantifier);
  for (size_t i = 0; i + 1 < info->children.count; i++) PUSH(*variables, info->children.items[i]);
}

Term term_open_run(const Context *context, Term formula, Terms *variables) {
  for (; term_is_exists(context, formula); formula = term_body(context, formula))
    term_bound_variables(context, formula, variables);
  return formula;
}
