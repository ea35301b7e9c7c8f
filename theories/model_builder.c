#include "theories/model_builder.h"

#include "core/bits.h"

enum { ATTEMPTS = 11 };
#define IN_PROGRESS INT32_MAX

typedef struct {
  Combination *combination;
  Context *context;
  Egraph *egraph;
  Model *model;
  Map values;      /* root -> value */
  Map taken;       /* the numerals in use */
  Map families;    /* union-find over the classes of arrays that stores connect */
  Map backgrounds; /* family -> node */
  slong next_number;
  uint32_t next_record, stride;
  bool failed, is_last_attempt;
} Builder;

static Node family_of(Builder *builder, Node node) {
  return map_root(&builder->families, node_root(builder->egraph, node));
}

/* Stores share a background. If no constant array fixes it, it repeats some cell, which is what a
 * quantifier over the indices most often wants. */
static void choose_backgrounds(Builder *builder) {
  Egraph *egraph = builder->egraph;
  EACH_NODE (node, egraph) {
    if (!node_is(egraph, node, OP_STORE)) continue;
    Node upper = family_of(builder, node), lower = family_of(builder, node_child(egraph, node, 0));
    if (upper != lower) map_set(&builder->families, upper, lower);
  }
  EACH_NODE (node, egraph)
    if (node_is(egraph, node, OP_READ) &&
        !sort_info(builder->context, node_shape(egraph, node_child(egraph, node, 1))->sort)->open &&
        term_sort_kind(builder->context, node_term(egraph, node)) <= KIND_BITS)
      map_set(&builder->backgrounds, family_of(builder, node_child(egraph, node, 0)), node);
  EACH_NODE (node, egraph)
    if (node_is(egraph, node, OP_CONSTANT_ARRAY))
      map_set(&builder->backgrounds, family_of(builder, node), node_child(egraph, node, 0));
}

static Term class_value(Builder *builder, Node node);

static Term array_value(Builder *builder, Node root, Sort sort) {
  Egraph *egraph = builder->egraph;
  SCOPED Nodes parents = {0};
  SCOPED Cells cells = {0};
  SCOPED Map filled = {0};
  egraph_parents(egraph, root, &parents);
  EACH (parent, parents) {
    if (!node_is(egraph, parent, OP_READ) ||
        !nodes_equal(egraph, node_child(egraph, parent, 0), root))
      continue;
    Node index = node_child(egraph, parent, 1);
    if (arrays_is_spare(&builder->combination->arrays, builder->context, node_term(egraph, index)))
      continue;
    Term position = class_value(builder, index);
    if (map_insert(&filled, position)) PUSH(cells, {position, class_value(builder, parent)});
  }
  Node background = map_get(&builder->backgrounds, family_of(builder, root));
  return value_array(builder->context, &builder->model->universe, sort,
                     background
                         ? class_value(builder, background)
                         : value_default(builder->context, sort_element(builder->context, sort)),
                     &cells);
}

static Term apply_to_class_values(Builder *builder, Node node) {
  SCOPED Terms arguments = {0};
  for (size_t i = 0; i < node_info(builder->egraph, node)->arity; i++)
    PUSH(arguments, class_value(builder, node_child(builder->egraph, node, i)));
  return term_apply(builder->context, node_shape(builder->egraph, node)->symbol, arguments.items);
}

static Term fresh_value(Builder *builder, Sort sort) {
  Context *context = builder->context;
  if (sort_info(context, sort)->kind == KIND_UNINTERPRETED) {
    int32_t number = map_get(&builder->model->universe, sort);
    map_set(&builder->model->universe, sort, number + 1);
    return value_element(context, sort, number);
  }
  const SortInfo *info = sort_info(context, sort);
  for (uint32_t tries = 0; info->width; tries++) {
    Term numeral = bits_small(context, builder->next_number++, info->width);
    if (map_insert(&builder->taken, numeral) || tries == info->size) return numeral;
  }
  if (!sort_is_number(sort))
    return value_numbered(context, &builder->model->universe, sort,
                          (builder->next_record += builder->stride) % SORT_SIZE_CAP);
  for (;;) {
    Term numeral = term_small_number(context, builder->next_number++, sort);
    if (!map_get(&builder->taken, numeral)) return numeral;
  }
}

static Term class_value(Builder *builder, Node node) {
  Egraph *egraph = builder->egraph;
  Node root = node_root(egraph, node), tag = node_tag(egraph, node);
  Sort sort = node_shape(egraph, node)->sort;
  Term value = map_get(&builder->values, root);
  builder->failed |= value == IN_PROGRESS;
  if (value) return value == IN_PROGRESS ? value_default(builder->context, sort) : value;
  map_set(&builder->values, root, IN_PROGRESS);
  if (sort_info(builder->context, sort)->kind == KIND_ARRAY)
    value = array_value(builder, root, sort);
  else if (!tag) value = fresh_value(builder, sort);
  else
    value = node_is(egraph, tag, OP_CONSTRUCT) ? apply_to_class_values(builder, tag)
                                               : node_term(egraph, tag);
  return map_set(&builder->values, root, value);
}

/* Whether anything would notice that this array equals another. */
static bool is_argument(const Egraph *egraph, Node root) {
  SCOPED Nodes parents = {0};
  egraph_parents(egraph, root, &parents);
  EACH (parent, parents) {
    bool accessed = node_is(egraph, parent, OP_READ) || node_is(egraph, parent, OP_STORE);
    if (!accessed || nodes_equal(egraph, node_child(egraph, parent, 1), root)) return true;
  }
  return false;
}

/* Gives every class a value. False if two that must differ got the same. */
static bool assign_classes(Builder *builder) {
  Egraph *egraph = builder->egraph;
  Combination *combination = builder->combination;
  SCOPED Map holders = {0};
  bool distinct = true;
  EACH_NODE (node, egraph) {
    Term numeral = combination_number(combination, node);
    if (node_shape(egraph, node)->flags & IS_VALUE)
      map_insert(&builder->taken, node_term(egraph, node));
    if (numeral)
      map_insert(&builder->taken, map_set(&builder->values, node_root(egraph, node), numeral));
  }
  /* Elements come first, since the canonical form of an array depends on their number. */
  EACH_NODE (node, egraph)
    if (term_sort_kind(builder->context, node_term(egraph, node)) == KIND_UNINTERPRETED)
      class_value(builder, node);
  EACH_NODE (node, egraph) {
    if (node_root(egraph, node) != node) continue;
    Term value = class_value(builder, node);
    SortKind kind = term_sort_kind(builder->context, value);
    if (kind != KIND_DATATYPE && (kind != KIND_ARRAY || !is_argument(egraph, node))) continue;
    Node other = map_get(&holders, value);
    map_set(&holders, value, node);
    distinct &= !other;
    if (!other || kind != KIND_ARRAY) continue;
    Term left = node_term(egraph, node), right = node_term(egraph, other);
    Term witness =
        map_get(&combination->arrays.witnesses, term_equal(builder->context, left, right));
    /* A witness in the egraph mostly means that the lemma is in force, and that another attempt
     * will part the arrays. But another lemma may have brought it. */
    if (!witness || !map_get(&egraph->node_of, witness) || builder->is_last_attempt)
      lemmas_add(&combination->lemmas,
                 arrays_extensionality(&combination->arrays, builder->context, left, right), 0);
  }
  return distinct;
}

static void fill_functions(Builder *builder) {
  Egraph *egraph = builder->egraph;
  Model *model = builder->model;
  EACH_NODE (node, egraph) {
    Symbol symbol = node_shape(egraph, node)->symbol;
    if (node_is(egraph, node, OP_VARIABLE))
      model_assign(model, node_term(egraph, node), class_value(builder, node));
    if (node_is(egraph, node, OP_APPLY) ||
        (node_is(egraph, node, OP_SELECTOR) &&
         term_info(builder->context, class_value(builder, node_child(egraph, node, 0)))->symbol !=
             symbol_info(builder->context, symbol)->constructor))
      model_set_entry(model, apply_to_class_values(builder, node), class_value(builder, node));
  }
  EACH (function, model->functions) {
    SCOPED Terms results = {0};
    EACH (entry, function->entries) PUSH(results, map_get(&model->results, entry));
    function->otherwise = most_common(&results);
  }
  model_touch(model);
}

static void fill_variables(Builder *builder, const Terms *literals) {
  Arithmetic *arithmetic = builder->combination->arithmetic;
  EACH (literal, *literals) {
    Operator kind = term_kind(builder->context, literal);
    if (kind == OP_VARIABLE || kind == OP_EXISTS)
      model_assign(builder->model, abs(literal), term_signed(TERM_TRUE, literal > 0));
  }
  RATIONAL(value);
  EACH (leaf, *arithmetic_leaves(arithmetic))
    if (term_kind(builder->context, leaf) == OP_VARIABLE &&
        arithmetic_number(arithmetic, leaf, value))
      model_assign_number(builder->model, leaf, value);
}

static void copy_universes(const Model *source, Model *model) {
  if (source)
    EACH_ENTRY (entry, source->universe) map_set(&model->universe, entry->key, entry->value);
}

/* A fresh record can collide with one built from constructors; each attempt spreads them more. */
Verdict build_model(Combination *combination, const Terms *literals, Model *model) {
  Builder builder = {.combination = combination,
                     .context = combination->context,
                     .egraph = combination->egraph,
                     .model = model};
  Verdict verdict = VERDICT_UNKNOWN;
  choose_backgrounds(&builder);
  for (uint32_t attempt = 0;
       attempt < ATTEMPTS && !verdict && !builder.failed && !out_of_budget(builder.context);
       attempt++) {
    model_clear(model);
    copy_universes(combination->closed, model);
    map_clear(&builder.values);
    builder.stride = (1U << attempt) + attempt;
    builder.next_record = attempt;
    builder.is_last_attempt = attempt + 1 == ATTEMPTS;
    if (assign_classes(&builder) && !builder.failed) verdict = VERDICT_SAT;
    if (combination->lemmas.count) verdict = VERDICT_UNSAT;
  }
  if (verdict == VERDICT_SAT) {
    fill_variables(&builder, literals);
    fill_functions(&builder);
  }
  budget_charge(&builder.context->budget, (builder.egraph->nodes.count + literals->count / 4) / 4);
  RELEASE(&builder.values, &builder.taken, &builder.families, &builder.backgrounds);
  return verdict;
}
