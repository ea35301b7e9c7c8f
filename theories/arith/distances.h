/* The shortest paths between all vertices of a small graph of differences, kept edge by edge. They
 * show every literal that the edges imply, which pays where the atoms are many and the vertices
 * few.
 *
 * Invariant: a cell holds the length of a shortest path, and a record of how that was put together
 * from two older ones and an edge. Records never change, so an old path can be read at any time. */
#pragma once

#include "theories/arith/differences.h"
#include "theories/theory.h"

enum { DISTANCES_WIDTH = 256 };

typedef struct Distances Distances;

Distances *distances_create(Context *context);
void distances_destroy(Distances *distances);
/* Says that a path which is no longer than the edge implies the edge's literal. False if the edge
 * would bring a vertex too many. */
bool distances_watch(Distances *distances, Edge edge);
/* Its ends are those of a watched edge, and it closes no negative cycle. */
void distances_add(Distances *distances, Edge edge, Lemmas *lemmas);
/* Appends the literals of the path that an implied literal has as its reason. */
void distances_explain(const Distances *distances, int32_t path, Terms *premises);
size_t distances_mark(const Distances *distances);
void distances_undo(Distances *distances, size_t mark);
