#include "theories/arith/distances.h"

#define UNREACHABLE (INT64_MAX / 4)

typedef struct {
  int64_t length;
  int32_t path;    /* 0 for the empty one */
  int32_t watches; /* a list */
} Cell;

/* It is also the note by which its cell is restored. */
typedef struct {
  int32_t before, after;
  Term literal;
  int32_t cell, old_path;
  int64_t old_length;
} Path;

typedef struct {
  int64_t weight;
  Term literal;
  int32_t next;
} Watch;

struct Distances {
  Context *context;
  Map places; /* 1 + a vertex -> 1 + its row and column */
  Cell *cells;
  VECTOR(Path) paths;
  VECTOR(Watch) watches;
  Integers targets;
};

Distances *distances_create(Context *context) {
  enum { CELLS = DISTANCES_WIDTH * DISTANCES_WIDTH };
  Distances *distances = NEW(Distances);
  *distances = (Distances){context, .cells = allocate(CELLS, sizeof(Cell))};
  for (size_t i = 0; i < CELLS; i++)
    distances->cells[i].length = i % (DISTANCES_WIDTH + 1) ? UNREACHABLE : 0;
  PUSH(distances->paths, {0});
  PUSH(distances->watches, {0});
  return distances;
}

void distances_destroy(Distances *distances) {
  if (!distances) return;
  RELEASE(&distances->places, &distances->cells, &distances->paths, &distances->watches,
          &distances->targets);
  free(distances);
}

static Cell *row_at(const Distances *distances, int32_t place) {
  return distances->cells + (size_t)place * DISTANCES_WIDTH;
}

static int32_t place_of(const Distances *distances, int32_t vertex) {
  return map_get(&distances->places, vertex + 1) - 1;
}

bool distances_watch(Distances *distances, Edge edge) {
  for (size_t i = 0; i < 2; i++) {
    if (place_of(distances, edge.ends[i]) >= 0) continue;
    if (distances->places.count == DISTANCES_WIDTH) return false;
    map_set(&distances->places, edge.ends[i] + 1, (int32_t)distances->places.count + 1);
  }
  Cell *cell =
      row_at(distances, place_of(distances, edge.ends[0])) + place_of(distances, edge.ends[1]);
  PUSH(distances->watches, {edge.weight, edge.literal, cell->watches});
  cell->watches = (int32_t)distances->watches.count - 1;
  return true;
}

static void shorten(Distances *distances, Cell *cell, int64_t length, Path path, Lemmas *lemmas) {
  path.cell = (int32_t)(cell - distances->cells);
  path.old_path = cell->path;
  path.old_length = cell->length;
  cell->path = (int32_t)distances->paths.count;
  cell->length = length;
  PUSH(distances->paths, path);
  for (int32_t at = cell->watches; at; at = distances->watches.items[at].next) {
    const Watch *watch = distances->watches.items + at;
    if (length <= watch->weight && watch->weight < path.old_length)
      PUSH(lemmas->implied, {watch->literal, cell->path, THEORY_ARITHMETIC});
  }
}

/* A path gets shorter only if its parts up to the edge's head, and from its tail, both do. */
void distances_add(Distances *distances, Edge edge, Lemmas *lemmas) {
  int32_t tail = place_of(distances, edge.ends[0]), head = place_of(distances, edge.ends[1]),
          count = (int32_t)distances->places.count;
  const Cell *from_tail = row_at(distances, tail), *from_head = row_at(distances, head);
  if (from_tail[head].length <= edge.weight) return;
  size_t before = distances->paths.count;
  distances->targets.count = 0;
  for (int32_t target = 0; target < count; target++)
    if (from_head[target].length != UNREACHABLE &&
        edge.weight + from_head[target].length < from_tail[target].length)
      PUSH(distances->targets, target);
  for (int32_t source = 0; source < count; source++) {
    Cell *row = row_at(distances, source), first = row[tail];
    if (first.length == UNREACHABLE || first.length + edge.weight >= row[head].length) continue;
    EACH (target, distances->targets) {
      int64_t length = first.length + edge.weight + from_head[target].length;
      if (length < row[target].length)
        shorten(distances, row + target, length,
                (Path){first.path, from_head[target].path, .literal = edge.literal}, lemmas);
    }
  }
  budget_charge(&distances->context->budget, 1 + (distances->paths.count - before) / 64);
}

void distances_explain(const Distances *distances, int32_t path, Terms *premises) {
  for (; path; path = distances->paths.items[path].after) {
    distances_explain(distances, distances->paths.items[path].before, premises);
    PUSH(*premises, distances->paths.items[path].literal);
  }
}

size_t distances_mark(const Distances *distances) { return distances->paths.count; }

void distances_undo(Distances *distances, size_t mark) {
  while (distances->paths.count > mark && distances->paths.count > 1) {
    const Path *path = &POP(distances->paths);
    distances->cells[path->cell].length = path->old_length;
    distances->cells[path->cell].path = path->old_path;
  }
}
