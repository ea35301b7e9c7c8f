#include "mbp/rules/tables.h"

enum { HANDFUL = 6 };

Table *table_create(Projection *projection) {
  PUSH(projection->tables, NEW(Table));
  return LAST(projection->tables);
}

static bool is_numeric(const Projection *projection, Node index) {
  return sort_is_number(node_shape(projection->egraph, index)->sort);
}

static void add_disequation(Projection *projection, Node first, Node second) {
  add_formula(projection, -term_equal(projection->context, term_at(projection, first),
                                      term_at(projection, second)));
}

size_t table_enter(Projection *projection, Table *table, Node index) {
  size_t place = (size_t)map_get(&table->places, value_at(projection, index));
  table->is_arranged = true;
  if (place) {
    add_equation(projection, term_at(projection, index),
                 term_at(projection, table->indices.items[place - 1]));
    return place - 1;
  }
  /* A disequation of another sort has rules of its own to pass, so it cannot wait until the end. */
  if (!is_numeric(projection, index))
    EACH (other, table->indices) add_disequation(projection, index, other);
  PUSH(table->indices, index);
  PUSH(table->elements, 0);
  return (size_t)map_set(&table->places, value_at(projection, index),
                         (int32_t)table->indices.count) -
         1;
}

Table *tower_create(Projection *projection, Node top) {
  Table *tower = table_create(projection);
  Node node = top;
  for (; is_built_by(projection, node, OP_STORE) && (node == top || !ground_term(projection, node));
       node = resolve(projection, child_at(projection, node, 0))) {
    PUSH(tower->indices, child_at(projection, node, 1));
    PUSH(tower->elements, child_at(projection, node, 2));
  }
  tower->base = node;
  budget_charge(&projection->context->budget, tower->indices.count / 16);
  return tower;
}

static void arrange_tower(Projection *projection, Table *tower) {
  SCOPED Nodes indices = {0};
  SCOPED Nodes elements = {0};
  SWAP(indices, tower->indices);
  SWAP(elements, tower->elements);
  EACH (index, indices) {
    size_t place = table_enter(projection, tower, index);
    if (!tower->elements.items[place]) tower->elements.items[place] = elements.items[index_index];
  }
}

Term tower_read(Projection *projection, Table *tower, Node index) {
  Context *context = projection->context;
  Node element = 0;
  if (!tower->is_arranged && tower->indices.count > HANDFUL && is_numeric(projection, index))
    arrange_tower(projection, tower);
  if (tower->is_arranged) {
    size_t place = table_enter(projection, tower, index);
    element = tower->elements.items[place];
  } else {
    EACH (written, tower->indices)
      if (!element && decide_by_model(projection, term_equal(context, term_at(projection, index),
                                                             term_at(projection, written))))
        element = tower->elements.items[written_index];
  }
  return element ? term_at(projection, element)
                 : term_read(context, term_at(projection, tower->base), term_at(projection, index));
}

typedef struct {
  const fmpq *value;
  Term term;
} Index;

static int compare_indices(const void *first, const void *second) {
  return rational_compare(((const Index *)first)->value, ((const Index *)second)->value);
}

static void add_order(Projection *projection, const Table *table) {
  SCOPED VECTOR(Index) sorted = {0};
  EACH (index, table->indices)
    PUSH(sorted,
         {model_number(projection->model, term_at(projection, index)), term_at(projection, index)});
  SORT(sorted, compare_indices);
  for (size_t i = 1; i < sorted.count; i++)
    add_formula(projection,
                term_less(projection->context, sorted.items[i - 1].term, sorted.items[i].term));
}

void tables_arrange(Projection *projection) {
  EACH (table, projection->tables) {
    if (!table->is_arranged || !is_numeric(projection, table->indices.items[0])) continue;
    if (table->indices.count > HANDFUL) add_order(projection, table);
    else
      EACH (index, table->indices)
        for (size_t i = 0; i < index_index; i++)
          add_disequation(projection, index, table->indices.items[i]);
  }
}
