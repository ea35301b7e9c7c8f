/* Rules for arrays, after Komuravelli, Bjorner, Gurfinkel and McMillan.
 *
 * Each side of an equation is a tower of stores on a base. Two towers are equal just when they
 * agree at all their indices I, and their bases agree outside I. The second part defines a base
 * that is a variable; between ground bases it is the ground literal  s = store(t, I, select(s, I)).
 * What is left of a variable is its reads, each of which becomes a fresh variable. */
#include "mbp/rules/tables.h"

static bool is_array(const Projection *projection, Node node) {
  return sort_at(projection, node)->kind == KIND_ARRAY;
}
static bool is_free(Projection *projection, Node node) {
  return is_variable(projection, node) && !ground_term(projection, node);
}

static Table *table_of(Projection *projection, Node node, Table *(*create)(Projection *, Node)) {
  if (!item_of(projection, node)->table) {
    create(projection, node);
    item_of(projection, node)->table = (int32_t)projection->tables.count;
  }
  return projection->tables.items[item_of(projection, node)->table - 1];
}

static Table *no_reads_yet(Projection *projection, Node variable) {
  (void)variable;
  return table_create(projection);
}

/* The fresh variables that stand for its reads must now be reads of the witness. */
static void define(Projection *projection, Node variable, Term witness) {
  discharge(projection, variable, witness);
  if (!item_of(projection, variable)->table) return;
  const Table *reads = table_of(projection, variable, no_reads_yet);
  EACH (index, reads->indices)
    add_equation(projection, term_at(projection, reads->elements.items[index_index]),
                 term_read(projection->context, witness, term_at(projection, index)));
}

static void define_by_ground_term(Projection *projection, Node variable) {
  if (item_of(projection, variable)->table && ground_term(projection, variable))
    define(projection, variable, ground_term(projection, variable));
}

/* The array under a read, if that is not ground; the read waits for it to change. */
static Node open_array(Projection *projection, Node read) {
  Node array = resolve(projection, child_at(projection, read, 0));
  if (ground_term(projection, array)) return 0;
  wait_for(projection, read, array);
  return array;
}

static void read_over_write(Projection *projection, Node read) {
  Node array = open_array(projection, read);
  if (array && is_built_by(projection, array, OP_STORE))
    discharge(projection, read,
              tower_read(projection, table_of(projection, array, tower_create),
                         child_at(projection, read, 1)));
}

/* Where the egraph knows how the indices compare, the model has no say. */
static void read_exactly(Projection *projection, Node read) {
  Node array = resolve(projection, child_at(projection, read, 0)),
       index = child_at(projection, read, 1);
  if (node_is(projection->egraph, array, OP_CONSTANT_ARRAY))
    discharge(projection, read, term_child(projection->context, term_at(projection, array), 0));
  if (!is_built_by(projection, array, OP_STORE) || ground_term(projection, array)) return;
  Node written = child_at(projection, array, 1),
       below = resolve(projection, child_at(projection, array, 0));
  if (nodes_equal(projection->egraph, index, written)) {
    add_equation(projection, term_at(projection, index), term_at(projection, written));
    discharge(projection, read, term_at(projection, child_at(projection, array, 2)));
  } else if (!is_built_by(projection, below, OP_STORE) &&
             egraph_are_unequal(projection->egraph, index, written)) {
    read_over_write(projection, read);
  }
}

/* A ground array that is written out can be read at an index that is not ground. */
static void read_ground_store(Projection *projection, Node read) {
  Context *context = projection->context;
  Term array = ground_term(projection, child_at(projection, read, 0)),
       index = term_at(projection, child_at(projection, read, 1)), base = array;
  while (base && term_kind(context, base) == OP_STORE &&
         value_at(projection, child_at(projection, read, 1)) !=
             model_value(projection->model, term_child(context, base, 1)))
    base = term_child(context, base, 0);
  if (!base ||
      (term_kind(context, base) != OP_STORE && term_kind(context, base) != OP_CONSTANT_ARRAY))
    return;
  add_equation(projection, term_at(projection, child_at(projection, read, 0)), array);
  for (; term_kind(context, array) == OP_STORE; array = term_child(context, array, 0))
    if (decide_by_model(projection, term_equal(context, index, term_child(context, array, 1))))
      break;
  discharge(projection, read, LAST(term_info(context, array)->children));
}

static void tabulate_read(Projection *projection, Node read) {
  Node array = open_array(projection, read);
  if (!array) read_ground_store(projection, read);
  if (!array || !is_variable(projection, array)) return;
  Table *reads = table_of(projection, array, no_reads_yet);
  size_t place = table_enter(projection, reads, child_at(projection, read, 1));
  if (!reads->elements.items[place])
    reads->elements.items[place] =
        add_term(projection, fresh_variable(projection, value_at(projection, read)));
  discharge(projection, read, term_at(projection, reads->elements.items[place]));
}

/* Two sides under comparison. `asker` is the node that their comparison may discharge. */
typedef struct {
  Node asker, tops[2];
  Table *towers[2];
  Nodes indices;
} Comparison;

static bool is_ground_base(Projection *projection, const Comparison *comparison, size_t side) {
  Node base = comparison->towers[side]->base;
  return base != comparison->asker && ground_term(projection, base);
}

/* False if a base is still to be worked out, for which the asker then waits. */
static bool start_comparison(Projection *projection, Comparison *comparison) {
  SCOPED Map seen = {0};
  for (size_t side = 0; side < 2; side++) {
    Node top = comparison->tops[side];
    bool whole = top != comparison->asker && ground_term(projection, top);
    Table *tower = comparison->towers[side] =
        whole ? table_create(projection) : tower_create(projection, top);
    if (whole) tower->base = top;
    if (!is_ground_base(projection, comparison, side))
      wait_for(projection, comparison->asker, tower->base);
    if (!is_ground_base(projection, comparison, side) && !is_variable(projection, tower->base) &&
        !is_built_by(projection, tower->base, OP_CONSTANT_ARRAY))
      return false;
    EACH (index, tower->indices)
      if (map_insert(&seen, index)) PUSH(comparison->indices, index);
  }
  return true;
}

static Term base_for_witness(Projection *projection, const Comparison *comparison, size_t side) {
  Node base = comparison->towers[side]->base;
  if (is_ground_base(projection, comparison, side)) return name_for_witness(projection, base);
  if (is_variable(projection, base)) return term_at(projection, base);
  return term_constant_array(projection->context, node_shape(projection->egraph, base)->sort,
                             name_for_witness(projection, child_at(projection, base, 0)));
}

/* That the ground bases agree outside the indices. If one of those is not ground it is
 * instantiated, where that is allowed, and the result is 0. */
static Term agreement_of_bases(Projection *projection, const Comparison *comparison,
                               bool may_instantiate) {
  Context *context = projection->context;
  EACH (index, comparison->indices) {
    if (ground_term(projection, index)) continue;
    if (may_instantiate) instantiate(projection, index, comparison->asker);
    else wait_for(projection, comparison->asker, index);
    return 0;
  }
  Term first = base_for_witness(projection, comparison, 0),
       second = base_for_witness(projection, comparison, 1);
  EACH (index, comparison->indices) {
    Term position = name_for_witness(projection, index);
    second = term_store(context, second, position, term_read(context, first, position));
  }
  return term_equal(context, first, second);
}

/* A value of the index sort that no index has in the model, or 0. */
static Term spare_index(Projection *projection, const Comparison *comparison) {
  Context *context = projection->context;
  Sort sort = sort_index(context, node_shape(projection->egraph, comparison->tops[0])->sort);
  SCOPED Map taken = {0};
  EACH (index, comparison->indices) map_insert(&taken, value_at(projection, index));
  for (uint32_t number = 0;
       !sort_info(context, sort)->open && number < sort_info(context, sort)->size; number++) {
    Term value = value_numbered(context, &projection->model->universe, sort, number);
    if (!map_get(&taken, value)) return value;
  }
  return 0;
}

/* The element of a constant base, if that is not ground yet; else 0. */
static Node open_background(Projection *projection, const Comparison *comparison) {
  for (size_t side = 0; side < 2; side++) {
    Node base = comparison->towers[side]->base;
    if (!is_ground_base(projection, comparison, side) && !is_variable(projection, base) &&
        !ground_term(projection, child_at(projection, base, 0)))
      return child_at(projection, base, 0);
  }
  return 0;
}

static Term equation_at(Projection *projection, const Comparison *comparison, Node index) {
  Term left = tower_read(projection, comparison->towers[0], index);
  return term_equal(projection->context, left,
                    tower_read(projection, comparison->towers[1], index));
}

static void define_base(Projection *projection, const Comparison *comparison, size_t side) {
  Node variable = comparison->towers[side]->base;
  Term witness = base_for_witness(projection, comparison, !side),
       value = value_at(projection, variable);
  EACH (index, comparison->indices) {
    Term position = name_for_witness(projection, index);
    witness = term_store(projection->context, witness, position,
                         fresh_variable(projection, model_read(projection->model, value,
                                                               value_at(projection, index))));
  }
  define(projection, variable, witness);
}

/* The bases agree at a spare index, if there is one. Between two constant arrays that says all, and
 * the result is true; else it defines the background, for which the asker waits. */
static bool ground_background(Projection *projection, const Comparison *comparison, Node background,
                              bool may_instantiate) {
  Context *context = projection->context;
  Term spare = spare_index(projection, comparison),
       first = term_at(projection, comparison->towers[0]->base),
       second = term_at(projection, comparison->towers[1]->base);
  wait_for(projection, comparison->asker, background);
  if (spare) {
    Term element = term_read(context, first, spare);
    add_equation(projection, element, term_read(context, second, spare));
    if (term_kind(context, first) == OP_CONSTANT_ARRAY &&
        term_kind(context, second) == OP_CONSTANT_ARRAY)
      return true;
  }
  if (may_instantiate) instantiate(projection, background, comparison->asker);
  return false;
}

/* Adds what makes the bases agree outside the indices. False if that has to wait. */
static bool equate_bases(Projection *projection, const Comparison *comparison,
                         bool may_instantiate) {
  Node bases[2] = {comparison->towers[0]->base, comparison->towers[1]->base};
  if (bases[0] == bases[1]) return true;
  for (size_t side = 0; side < 2; side++) {
    if (!is_free(projection, bases[side])) continue;
    define_base(projection, comparison, side);
    return true;
  }
  Node background = open_background(projection, comparison);
  if (background) return ground_background(projection, comparison, background, may_instantiate);
  Term agreement = agreement_of_bases(projection, comparison, may_instantiate);
  if (agreement) add_formula(projection, agreement);
  return agreement;
}

static bool equate(Projection *projection, Node asker, Node left, Node right,
                   bool may_instantiate) {
  Comparison comparison = {.asker = asker, .tops = {left, right}};
  bool done = start_comparison(projection, &comparison) &&
              equate_bases(projection, &comparison, may_instantiate);
  EACH (index, comparison.indices)
    if (done && !out_of_budget(projection->context))
      add_formula(projection, equation_at(projection, &comparison, index));
  free(comparison.indices.items);
  return done;
}

/* The bottom of a witness. Each store on the way remembers it, which keeps long chains linear. */
static Node bottom_of(Projection *projection, Node node) {
  node = resolve(projection, node);
  if (!is_built_by(projection, node, OP_STORE)) return node;
  Node below = item_of(projection, node)->beneath;
  return item_of(projection, node)->beneath =
             bottom_of(projection, below ? below : child_at(projection, node, 0));
}

/* A witness for `variable` that copies the stores of `node` down to another variable; or 0. */
static Term copy_for_witness(Projection *projection, Node node, Node variable) {
  if (is_variable(projection, node))
    return bottom_of(projection, node) == variable ? 0 : term_at(projection, node);
  if (ground_term(projection, node)) return name_for_witness(projection, node);
  if (item_of(projection, node)->substitute)
    return copy_for_witness(projection, item_of(projection, node)->substitute, variable);
  Term below = is_built_by(projection, node, OP_STORE)
                   ? copy_for_witness(projection, child_at(projection, node, 0), variable)
                   : 0;
  if (!below) return 0;
  Term index = name_for_witness(projection, child_at(projection, node, 1));
  return term_store(projection->context, below, index,
                    name_for_witness(projection, child_at(projection, node, 2)));
}

static bool is_array_literal(const Projection *projection, Node equation, int sign) {
  return item_of(projection, equation)->sign == sign &&
         is_array(projection, child_at(projection, equation, 0));
}

/* a = store(b, i, v) is a definition as it stands. */
static void take_definition(Projection *projection, Node equation) {
  for (size_t side = 0; side < 2 && is_array_literal(projection, equation, 1); side++) {
    Node variable = resolve(projection, child_at(projection, equation, side)),
         other = child_at(projection, equation, !side);
    Term witness = is_free(projection, variable) && !ground_term(projection, other)
                       ? copy_for_witness(projection, other, variable)
                       : 0;
    if (!witness) continue;
    define(projection, variable, witness);
    discharge_literal(projection, equation);
    return;
  }
}

/* For an equation, and for a store or constant array that is in a ground class. */
static void solve(Projection *projection, Node node, bool may_instantiate) {
  Term whole = ground_term(projection, node);
  if (!node_is(projection->egraph, node, OP_EQUAL)) {
    if (whole && equate(projection, node, node, add_term(projection, whole), may_instantiate))
      discharge(projection, node, whole);
    return;
  }
  Node left = resolve(projection, child_at(projection, node, 0)),
       right = resolve(projection, child_at(projection, node, 1));
  if (!is_array_literal(projection, node, 1) || ground_term(projection, left) ||
      ground_term(projection, right))
    return;
  if (left == right || equate(projection, node, left, right, may_instantiate))
    discharge_literal(projection, node);
}

static void solve_by_choices(Projection *projection, Node node) { solve(projection, node, false); }
static void solve_by_instances(Projection *projection, Node node) { solve(projection, node, true); }

static bool separate_at(Projection *projection, const Comparison *comparison, Node index) {
  Term position = value_at(projection, index),
       left = model_read(projection->model, value_at(projection, comparison->tops[0]), position);
  if (left == model_read(projection->model, value_at(projection, comparison->tops[1]), position))
    return false;
  add_formula(projection, -equation_at(projection, comparison, index));
  return true;
}

/* Adds what makes the sides differ. False if that has to wait, or is not needed. */
static bool separate_sides(Projection *projection, const Comparison *comparison,
                           bool may_instantiate) {
  Context *context = projection->context;
  Sort sort = node_shape(projection->egraph, comparison->tops[0])->sort;
  const SortInfo *indices = sort_info(context, sort_index(context, sort));
  Node bases[2] = {comparison->towers[0]->base, comparison->towers[1]->base};
  bool any_free = is_free(projection, bases[0]) || is_free(projection, bases[1]);
  bool has_room = projection->witnessing
                      ? has_many_backgrounds(context, sort)
                      : sort_info(context, sort_element(context, sort))->size > 1;
  if (any_free && bases[0] != bases[1] && indices->infinite && has_room) {
    item_of(projection, comparison->asker)->avoidable = true;
    return false;
  }
  EACH (index, comparison->indices)
    if (separate_at(projection, comparison, index)) return true;
  Node background = open_background(projection, comparison);
  Term spare = indices->infinite && !any_free ? spare_index(projection, comparison) : 0;
  if (!any_free && !background) {
    Term agreement = agreement_of_bases(projection, comparison, may_instantiate);
    if (agreement) add_formula(projection, -agreement);
    return agreement;
  }
  if (spare && separate_at(projection, comparison, add_term(projection, spare))) return true;
  if (spare) return ground_background(projection, comparison, background, may_instantiate);
  Term position = value_array_difference(context, &projection->model->universe,
                                         value_at(projection, comparison->tops[0]),
                                         value_at(projection, comparison->tops[1]));
  return separate_at(projection, comparison,
                     add_term(projection, indices->open || indices->infinite || indices->width
                                              ? fresh_variable(projection, position)
                                              : position));
}

static void separate(Projection *projection, Node equation, bool may_instantiate) {
  if (!is_array_literal(projection, equation, -1)) return;
  Comparison comparison = {.asker = equation,
                           .tops = {resolve(projection, child_at(projection, equation, 0)),
                                    resolve(projection, child_at(projection, equation, 1))}};
  if (start_comparison(projection, &comparison) &&
      separate_sides(projection, &comparison, may_instantiate))
    discharge_literal(projection, equation);
  free(comparison.indices.items);
}

static void separate_by_choices(Projection *projection, Node equation) {
  separate(projection, equation, false);
}
static void separate_by_instances(Projection *projection, Node equation) {
  separate(projection, equation, true);
}

Rules array_rules(void) {
  static const Rule rules[] = {
      RULE(OP_VARIABLE, TIER_EXACT, define_by_ground_term),
      RULE(OP_READ, TIER_EXACT, read_exactly),
      RULE(OP_EQUAL, TIER_EXACT, take_definition),
      RULE(OP_READ, TIER_CHOICE, read_over_write),
      RULE(OP_STORE, TIER_CHOICE, solve_by_choices),
      RULE(OP_CONSTANT_ARRAY, TIER_CHOICE, solve_by_choices),
      RULE(OP_EQUAL, TIER_SHAPE, solve_by_choices),
      RULE(OP_READ, TIER_TABLE, tabulate_read),
      RULE(OP_EQUAL, TIER_TABLE, separate_by_choices),
      RULE(OP_STORE, TIER_INSTANCE, solve_by_instances),
      RULE(OP_CONSTANT_ARRAY, TIER_INSTANCE, solve_by_instances),
      RULE(OP_EQUAL, TIER_INSTANCE, solve_by_instances),
      RULE(OP_EQUAL, TIER_INSTANCE, separate_by_instances),
  };
  return (Rules){rules, LENGTH(rules)};
}
