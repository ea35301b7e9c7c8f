/* Difference constraints, x - y <= k, as a graph [Cotton, Maler 2006].
 *
 * Invariant: each vertex has a potential, and the potentials satisfy every edge. A new edge that
 * they break moves one of its ends, and then, as in Dijkstra's algorithm, each vertex that this
 * forces, the furthest first. If that reaches the other end, the way there is a negative cycle.
 * Dropping an edge moves nothing. A bound on one variable is a difference from the vertex 0. */
#pragma once

#include "core/context.h"

/* Weights are multiples of UNIT, less one if strict. No path is long enough for those to add up to
 * it. */
enum { UNIT_BITS = 22, DIFFERENCE_LIMIT = 1 << 24 };

/* ends[1] - ends[0] <= weight */
typedef struct {
  int32_t ends[2];
  int64_t weight;
  Term literal;
  int32_t side; /* for whoever added it */
} Edge;

typedef struct {
  int32_t vertex, edge;
  int64_t weight;
} Arc;

typedef struct {
  int64_t potential;
  int64_t shift;       /* while an edge is added: how far it must move; 0 if not at all */
  int32_t cause;       /* the edge that demands that */
  VECTOR(Arc) arcs[2]; /* the edges of which it is this end */
} Vertex;

typedef struct {
  int64_t shift;
  int32_t vertex;
} Move;

typedef struct {
  Context *context;
  VECTOR(Vertex) vertices;
  VECTOR(Edge) edges;
  VECTOR(Move) heap;
  Integers shifted;
  Integers cycle;  /* edges, after `differences_add` has failed */
  bool overflowed; /* the potentials have drifted so far that it must not be used any more */
} Differences;

void differences_release(Differences *graph);
/* Makes sure that the vertices up to this one exist. */
void differences_cover(Differences *graph, int32_t vertex);
/* False, with no change but to `cycle`, if it closes a negative one. */
bool differences_add(Differences *graph, Edge edge);
/* Keeps the first `count` edges. */
void differences_undo(Differences *graph, size_t count);

static inline bool differences_satisfy(const Differences *graph, const Edge *edge) {
  return graph->vertices.items[edge->ends[1]].potential -
             graph->vertices.items[edge->ends[0]].potential <=
         edge->weight;
}
