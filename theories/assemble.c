#include "theories/assemble.h"

enum { ATTEMPTS = 11, IN_PROGRESS = INT32_MAX };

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
  bool failed;
} Assembly;

static Node family_of(Assembly *assembly, Node node) {
  return map_root(&assembly->families, node_root(assembly->egraph, node));
}

/* Stores share a background. If no constant array fixes it, it repeats some cell, which is what a
 * quantifier over the indices most often wants. */
static void choose_backgrounds(Assembly *assembly) {
  Egraph *egraph = assembly->egraph;
  EACH_NODE (node, egraph) {
    if (!node_is(egraph, node, OP_STORE)) continue;
    Node upper = family_of(assembly, node),
         lower = family_of(assembly, node_child(egraph, node, 0));
    if (upper != lower) map_set(&assembly->families, upper, lower);
  }
  EACH_NODE (node, egraph)
    if (node_is(egraph, node, OP_READ) &&
        !sort_info(assembly->context, node_shape(egraph, node_child(egraph, node, 1))->sort)
             ->open &&
        node_shape(egraph, node)->sort <= SORT_REAL)
      map_set(&assembly->backgrounds, family_of(assembly, node_child(egraph, node, 0)), node);
  EACH_NODE (node, egraph)
    if (node_is(egraph, node, OP_CONSTANT_ARRAY))
      map_set(&assembly->backgrounds, family_of(assembly, node), node_child(egraph, node, 0));
}

static Term class_value(Assembly *assembly, Node node);

static Term array_value(Assembly *assembly, Node root, Sort sort) {
  Egraph *egraph = assembly->egraph;
  SCOPED Nodes parents = {0};
  SCOPED Cells cells = {0};
  SCOPED Map filled = {0};
  egraph_parents(egraph, root, &parents);
  EACH (parent, parents) {
    if (!node_is(egraph, parent, OP_READ) ||
        !nodes_equal(egraph, node_child(egraph, parent, 0), root))
      continue;
    Node index = node_child(egraph, parent, 1);
    if (arrays_is_spare(&assembly->combination->arrays, assembly->context,
                        node_term(egraph, index)))
      continue;
    Term position = class_value(assembly, index);
    if (map_insert(&filled, position)) PUSH(cells, {position, class_value(assembly, parent)});
  }
  Node background = map_get(&assembly->backgrounds, family_of(assembly, root));
  return value_array(assembly->context, sort,
                     background
                         ? class_value(assembly, background)
                         : value_default(assembly->context, sort_element(assembly->context, sort)),
                     &cells);
}

static Term apply_to_class_values(Assembly *assembly, Node node) {
  SCOPED Terms arguments = {0};
  for (size_t i = 0; i < node_info(assembly->egraph, node)->arity; i++)
    PUSH(arguments, class_value(assembly, node_child(assembly->egraph, node, i)));
  return term_apply(assembly->context, node_shape(assembly->egraph, node)->symbol, arguments.items);
}

static Term fresh_value(Assembly *assembly, Sort sort) {
  Context *context = assembly->context;
  if (sort_info(context, sort)->kind == KIND_UNINTERPRETED) {
    int32_t number = map_get(&assembly->model->universe, sort);
    map_set(&assembly->model->universe, sort, number + 1);
    return value_element(context, sort, number);
  }
  if (!sort_is_number(sort))
    return value_numbered(context, sort,
                          (assembly->next_record += assembly->stride) % SORT_SIZE_CAP);
  for (;;) {
    Term numeral = term_small_number(context, assembly->next_number++, sort);
    if (!map_get(&assembly->taken, numeral)) return numeral;
  }
}

static Term class_value(Assembly *assembly, Node node) {
  Egraph *egraph = assembly->egraph;
  Node root = node_root(egraph, node), tag = node_tag(egraph, node);
  Sort sort = node_shape(egraph, node)->sort;
  Term value = map_get(&assembly->values, root);
  assembly->failed |= value == IN_PROGRESS;
  if (value) return value == IN_PROGRESS ? value_default(assembly->context, sort) : value;
  map_set(&assembly->values, root, IN_PROGRESS);
  if (sort_info(assembly->context, sort)->kind == KIND_ARRAY)
    value = array_value(assembly, root, sort);
  else if (!tag) value = fresh_value(assembly, sort);
  else
    value = node_is(egraph, tag, OP_CONSTRUCT) ? apply_to_class_values(assembly, tag)
                                               : node_term(egraph, tag);
  return map_set(&assembly->values, root, value);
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
static bool assign_classes(Assembly *assembly) {
  Egraph *egraph = assembly->egraph;
  Combination *combination = assembly->combination;
  SCOPED Map holders = {0};
  bool distinct = true;
  EACH_NODE (node, egraph) {
    Term numeral = map_get(&combination->numbers, node);
    if (numeral)
      map_insert(&assembly->taken, map_set(&assembly->values, node_root(egraph, node), numeral));
  }
  EACH_NODE (node, egraph) {
    if (node_root(egraph, node) != node) continue;
    Term value = class_value(assembly, node);
    SortKind kind = term_sort_kind(assembly->context, value);
    if (kind != KIND_DATATYPE && (kind != KIND_ARRAY || !is_argument(egraph, node))) continue;
    Node other = map_get(&holders, value);
    map_set(&holders, value, node);
    distinct &= !other;
    if (!other || kind != KIND_ARRAY) continue;
    Term left = node_term(egraph, node), right = node_term(egraph, other);
    if (!map_get(&combination->arrays.witnesses, term_equal(assembly->context, left, right)))
      findings_add_lemma(
          &combination->findings,
          arrays_extensionality(&combination->arrays, assembly->context, left, right), 0);
  }
  return distinct;
}

static void fill_functions(Assembly *assembly) {
  Egraph *egraph = assembly->egraph;
  Model *model = assembly->model;
  EACH_NODE (node, egraph) {
    Symbol symbol = node_shape(egraph, node)->symbol;
    if (node_is(egraph, node, OP_VARIABLE))
      model_assign(model, node_term(egraph, node), class_value(assembly, node));
    if (node_is(egraph, node, OP_APPLY) ||
        (node_is(egraph, node, OP_SELECTOR) &&
         term_info(assembly->context, class_value(assembly, node_child(egraph, node, 0)))->symbol !=
             symbol_info(assembly->context, symbol)->constructor))
      model_set_entry(model, apply_to_class_values(assembly, node), class_value(assembly, node));
  }
  EACH (function, model->functions) {
    SCOPED Terms results = {0};
    EACH (entry, function->entries) PUSH(results, map_get(&model->results, entry));
    function->otherwise = most_common(&results);
  }
  model_touch(model);
}

static void fill_variables(Assembly *assembly, const Terms *literals) {
  Arithmetic *arithmetic = assembly->combination->arithmetic;
  EACH (literal, *literals) {
    Operator kind = term_kind(assembly->context, literal);
    if (kind == OP_VARIABLE || kind == OP_EXISTS)
      model_assign(assembly->model, abs(literal), term_signed(TERM_TRUE, literal > 0));
  }
  EACH (leaf, *arithmetic_leaves(arithmetic))
    if (term_kind(assembly->context, leaf) == OP_VARIABLE)
      model_assign(assembly->model, leaf, arithmetic_value(arithmetic, leaf));
}

static void copy_universes(const Model *source, Model *model) {
  for (uint32_t i = 0; source && i < source->universe.capacity; i++)
    if (source->universe.entries[i].key)
      map_set(&model->universe, source->universe.entries[i].key, source->universe.entries[i].value);
}

/* A fresh record can collide with one built from constructors; each attempt spreads them more. */
Verdict assemble_model(Combination *combination, const Terms *literals, Model *model) {
  Assembly assembly = {.combination = combination,
                       .context = combination->context,
                       .egraph = combination->egraph,
                       .model = model};
  Verdict verdict = VERDICT_UNKNOWN;
  choose_backgrounds(&assembly);
  for (uint32_t attempt = 0;
       attempt < ATTEMPTS && !verdict && !assembly.failed && !out_of_budget(assembly.context);
       attempt++) {
    model_clear(model);
    copy_universes(combination->closed, model);
    map_clear(&assembly.values);
    assembly.stride = (1U << attempt) + attempt;
    assembly.next_record = attempt;
    if (assign_classes(&assembly) && !assembly.failed) verdict = VERDICT_SAT;
    if (combination->findings.count) verdict = VERDICT_UNSAT;
  }
  if (verdict == VERDICT_SAT) {
    fill_variables(&assembly, literals);
    fill_functions(&assembly);
  }
  free(assembly.values.entries);
  free(assembly.taken.entries);
  free(assembly.families.entries);
  free(assembly.backgrounds.entries);
  return verdict;
}
