#include "solver/smtlib/relations.h"

#include "solver/smtlib/foreign.h"

/* Which two things an order compares: those below one thing, those above one, or any. */
enum { BELOW = 1, ABOVE = 2, ANY = 4 };
static const struct {
  const char *name;
  unsigned compared;
} orders[] = {{"partial-order", 0},
              {"tree-order", BELOW},
              {"piecewise-linear-order", BELOW | ABOVE},
              {"linear-order", ANY}};

typedef struct {
  Context *context;
  Symbol symbol;
  Term x, y, z;
} Relation;

static Term holds(const Relation *relation, Term first, Term second) {
  return term_apply(relation->context, relation->symbol, (Term[]){first, second});
}

/* Two atoms over all three variables imply the conclusion. */
static Term rule(const Relation *relation, Term first, Term second, Term conclusion) {
  Context *context = relation->context;
  return foreign_axiom(context, TERMS(relation->x, relation->y, relation->z), TERMS(first, second),
                       term_or_all(context, TERMS(-first, -second, conclusion)));
}

static Term transitivity(const Relation *relation) {
  Term first = holds(relation, relation->x, relation->y),
       second = holds(relation, relation->y, relation->z);
  return rule(relation, first, second, holds(relation, relation->x, relation->z));
}

static Term order_axioms(const Relation *relation, unsigned compared) {
  Context *context = relation->context;
  SCOPED Terms axioms = {0};
  Term x = relation->x, y = relation->y, z = relation->z, forward = holds(relation, x, y),
       backward = holds(relation, y, x), both = term_and(context, forward, backward),
       either = term_or(context, forward, backward);
  PUSH(axioms, transitivity(relation));
  PUSH(axioms, foreign_axiom(context, TERMS(x, y), TERMS(forward),
                             term_equal(context, both, term_equal(context, x, y))));
  if (compared & ANY) PUSH(axioms, foreign_axiom(context, TERMS(x, y), TERMS(forward), either));
  for (unsigned side = BELOW; side <= ABOVE; side *= 2) {
    if (!(compared & side)) continue;
    Term first = side == BELOW ? holds(relation, x, z) : holds(relation, z, x);
    PUSH(axioms, rule(relation, first,
                      side == BELOW ? holds(relation, y, z) : holds(relation, z, y), either));
  }
  return term_and_all(context, &axioms);
}

/* No axioms say that it is the least such relation. These hold whether or not it is taken to be
 * reflexive, as it is by z3. */
static Term closure_axioms(Reader *reader, const Relation *closure, Name *base) {
  Context *context = closure->context;
  Term x = closure->x, y = closure->y, z = closure->z, reaches = holds(closure, x, y);
  Term step = apply_name(reader, base, &(Terms){(Term[]){x, y}, 2, 0}, SORT_BOOL),
       first = step ? apply_name(reader, base, &(Terms){(Term[]){x, z}, 2, 0}, SORT_BOOL) : 0;
  if (!first) return 0;
  if (term_has(context, step, HAS_QUANTIFIER)) return transitivity(closure);
  Term longer = term_exists(context, TERMS(z), term_and(context, first, holds(closure, z, y)));
  Term start = term_or_all(context, TERMS(-reaches, term_equal(context, x, y), step, longer)),
       contains = term_or(context, -step, reaches);
  Term parts[] = {
      transitivity(closure), foreign_axiom(context, TERMS(x, y), TERMS(step), contains),
      foreign_axiom(context, TERMS(x, y), TERMS(reaches), term_and(context, contains, start))};
  return term_and_all(context, &(Terms){parts, LENGTH(parts), 0});
}

static size_t find_order(const Expression *head) {
  size_t place = 0;
  while (place < LENGTH(orders) && !expression_is(head->items + 1, orders[place].name)) place++;
  return place;
}

bool is_special_relation(const Expression *head) {
  return head->count == 3 && (find_order(head) < LENGTH(orders) ||
                              expression_is(head->items + 1, "transitive-closure"));
}

Term apply_special_relation(Reader *reader, const Expression *head, const Terms *arguments) {
  Context *context = reader->context;
  SCOPED Text spelling = {0};
  size_t order = find_order(head), number = 0;
  bool is_order = order < LENGTH(orders);
  if (arguments->count != 2 ||
      term_sort(context, arguments->items[0]) != term_sort(context, arguments->items[1]))
    return REJECT(reader, head, "a special relation takes two arguments of one sort");
  if (is_order ? !reader_expect_count(reader, head->items + 2, &number)
               : !reader_expect_symbol(reader, head->items + 2))
    return 0;
  Name *base = is_order ? NULL : head->items[2].name;
  /* The relation's name may mean another in another scope, so the closure goes by its declaration.
   */
  if (base && !base->term) return reader_reject_unknown(reader, head, "symbol", base->text);
  if (base) number = names_declaration(&reader->names, base->term)->number;
  text_format(&spelling, "(_ %s %zu)", expression_text(head->items + 1), number);
  Relation relation = {context, .symbol = foreign_symbol(reader, "special-relations",
                                                         spelling.items, arguments, SORT_BOOL)};
  SymbolInfo *info = symbol_info(context, relation.symbol);
  if (!info->axiom) {
    relation.x = term_variable(context, NULL, info->domain.items[0], HAS_BOUND);
    relation.y = term_variable(context, NULL, info->domain.items[0], HAS_BOUND);
    relation.z = term_variable(context, NULL, info->domain.items[0], HAS_BOUND);
    info->axiom = base ? closure_axioms(reader, &relation, base)
                       : order_axioms(&relation, orders[order].compared);
    info->is_exact = is_order;
  }
  return info->axiom ? term_apply(context, relation.symbol, arguments->items) : 0;
}
