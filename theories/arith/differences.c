#include "theories/arith/differences.h"

#define POTENTIAL_LIMIT (INT64_C(1) << 59U)

void differences_release(Differences *graph) {
  EACH_PLACE (vertex, graph->vertices) RELEASE(&vertex->arcs[0], &vertex->arcs[1]);
  RELEASE(&graph->vertices, &graph->edges, &graph->heap, &graph->shifted, &graph->cycle);
}

void differences_cover(Differences *graph, int32_t vertex) {
  /* A new vertex starts at the value 0. */
  while (graph->vertices.count <= (size_t)vertex)
    PUSH(graph->vertices,
         {.potential = graph->vertices.count ? graph->vertices.items[0].potential : 0});
}

static void heap_insert(Differences *graph, Move move) {
  PUSH(graph->heap, move);
  Move *items = graph->heap.items;
  for (size_t place = graph->heap.count - 1; place && items[(place - 1) / 2].shift < move.shift;
       place = (place - 1) / 2)
    SWAP(items[place], items[(place - 1) / 2]);
}

static Move heap_extract(Differences *graph) {
  Move *items = graph->heap.items, top = items[0];
  items[0] = POP(graph->heap);
  for (size_t place = 0, child = 1; child < graph->heap.count;
       place = child, child = 2 * child + 1) {
    child += child + 1 < graph->heap.count && items[child + 1].shift > items[child].shift;
    if (items[place].shift >= items[child].shift) break;
    SWAP(items[place], items[child]);
  }
  return top;
}

static void demand_shift(Differences *graph, int32_t vertex, int64_t shift, int32_t cause) {
  Vertex *moved = graph->vertices.items + vertex;
  if (!moved->shift) PUSH(graph->shifted, vertex);
  moved->shift = shift;
  moved->cause = cause;
  heap_insert(graph, (Move){shift, vertex});
}

/* Vertices fall if `end` is 1, and rise if it is 0. False if `fixed` would have to move. */
static bool spread_shift(Differences *graph, int end, int32_t fixed) {
  Vertex *vertices = graph->vertices.items;
  int64_t sign = end ? 1 : -1;
  size_t work = 0;
  while (graph->heap.count && !vertices[fixed].shift) {
    Move move = heap_extract(graph);
    const Vertex *vertex = vertices + move.vertex;
    if (move.shift < vertex->shift) continue;
    work += 8 + vertex->arcs[!end].count;
    EACH_PLACE (arc, vertex->arcs[!end]) {
      int64_t slack = arc->weight + sign * (vertex->potential - vertices[arc->vertex].potential);
      if (move.shift - slack > vertices[arc->vertex].shift)
        demand_shift(graph, arc->vertex, move.shift - slack, arc->edge);
    }
  }
  budget_charge(&graph->context->budget, work / 128);
  return !vertices[fixed].shift;
}

static void trace_cycle(Differences *graph, int end, int32_t start) {
  int32_t vertex = start;
  graph->cycle.count = 0;
  do {
    PUSH(graph->cycle, graph->vertices.items[vertex].cause);
    vertex = graph->edges.items[LAST(graph->cycle)].ends[!end];
  } while (vertex != start);
}

/* Moves the end that has fewer edges to pass the move on. */
static bool mend(Differences *graph, const Edge *edge) {
  Vertex *vertices = graph->vertices.items;
  const Vertex *tail = vertices + edge->ends[0], *head = vertices + edge->ends[1];
  int end = edge->ends[1] && (!edge->ends[0] || head->arcs[0].count < tail->arcs[1].count);
  graph->heap.count = graph->shifted.count = 0;
  demand_shift(graph, edge->ends[end], head->potential - tail->potential - edge->weight,
               (int32_t)graph->edges.count - 1);
  bool consistent = spread_shift(graph, end, edge->ends[!end]);
  if (!consistent) trace_cycle(graph, end, edge->ends[!end]);
  EACH (number, graph->shifted) {
    Vertex *vertex = vertices + number;
    if (consistent) vertex->potential += end ? -vertex->shift : vertex->shift;
    graph->overflowed |= llabs(vertex->potential) > POTENTIAL_LIMIT;
    vertex->shift = 0;
  }
  return consistent;
}

bool differences_add(Differences *graph, Edge edge) {
  PUSH(graph->edges, edge);
  if (!differences_satisfy(graph, &edge) && !mend(graph, &edge)) {
    graph->edges.count--; /* it stays readable, as a part of the cycle */
    return false;
  }
  for (int end = 0; end < 2; end++)
    PUSH(graph->vertices.items[edge.ends[end]].arcs[end],
         {edge.ends[!end], (int32_t)graph->edges.count - 1, edge.weight});
  return true;
}

void differences_undo(Differences *graph, size_t count) {
  while (graph->edges.count > count) {
    const Edge *edge = &POP(graph->edges);
    for (int end = 0; end < 2; end++) graph->vertices.items[edge->ends[end]].arcs[end].count--;
  }
}
