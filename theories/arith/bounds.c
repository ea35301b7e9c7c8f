#include "theories/arith/bounds.h"

#include "theories/arith/counting.h"
#include "theories/arith/distances.h"
#include "theories/arith/farkas.h"

/* Distances are kept once the graph has found this many cycles. An easy problem is spared the cost.
 */
enum { CYCLES_BEFORE_DISTANCES = 100 };

typedef struct {
  size_t changes, edges, paths, measured;
} Level;

/* The atom's variable is ends[1] - ends[0]. */
typedef struct {
  Variable ends[2];
} Difference;

struct Bounds {
  Arithmetic *arithmetic;
  Tableau *tableau;
  Differences graph;
  bool uses_graph;
  VECTOR(Difference) differences; /* by atom, while it does */
  size_t cycles;
  Distances *distances;
  bool is_too_wide; /* for them */
  VECTOR(Atom *) unwatched;
  size_t measured; /* the edges that they have */
  VECTOR(Level) levels;
};

Bounds *bounds_create(Arithmetic *arithmetic) {
  Bounds *bounds = NEW(Bounds);
  *bounds = (Bounds){
      arithmetic, &arithmetic->atoms.tableau, {.context = arithmetic->context}, .uses_graph = true};
  return bounds;
}

void bounds_destroy(Bounds *bounds) {
  differences_release(&bounds->graph);
  distances_destroy(bounds->distances);
  RELEASE(&bounds->unwatched, &bounds->differences, &bounds->levels);
  free(bounds);
}

static bool read_difference(const Tableau *tableau, const Atom *atom, Difference *difference) {
  const Linear *form = &tableau_at(tableau, atom->variable)->definition;
  if (!rational_is_integer(&atom->limit) || !integer_is_small(atom->limit.num) ||
      labs(atom->limit.num) >= DIFFERENCE_LIMIT || tableau->variables.count >> (UNIT_BITS - 1U))
    return false;
  *difference = (Difference){{0, atom->variable}};
  if (!form->count) return true;
  const Monomial *items = form->items;
  if (form->count != 2 || !fmpz_is_pm1(&items[0].coefficient) ||
      items[1].coefficient != -items[0].coefficient ||
      tableau_at(tableau, items[0].leaf)->integer != tableau_at(tableau, items[1].leaf)->integer)
    return false;
  for (size_t i = 0; i < 2; i++) difference->ends[items[i].coefficient > 0] = items[i].leaf;
  return true;
}

void bounds_load_solution(Bounds *bounds) {
  const Vertex *vertices = bounds->graph.vertices.items;
  if (!bounds->uses_graph || !vertices) return;
  for (Variable leaf = 1; (size_t)leaf < bounds->graph.vertices.count; leaf++) {
    const VariableInfo *info = tableau_at(bounds->tableau, leaf);
    if (info->definition.count) continue;
    /* Rounding every integer down keeps each difference between two of them within its bound. */
    int64_t value = vertices[leaf].potential - vertices[0].potential,
            unit = INT64_C(1) << UNIT_BITS, shifted = info->integer ? value : value + unit / 2,
            real = shifted / unit - (shifted % unit < 0);
    tableau_place(bounds->tableau, leaf, real, info->integer ? 0 : value - real * unit);
  }
  tableau_refresh(bounds->tableau);
}

void bounds_leave_graph(Bounds *bounds) {
  if (bounds->graph.edges.count) bounds_load_solution(bounds);
  bounds->uses_graph = false;
  /* The graph may have missed the newest bounds, so the tableau looks at them all. */
  tableau_touch_bounded(bounds->tableau);
}

static int32_t register_atom(void *state, Term term, Lemmas *lemmas) {
  Bounds *bounds = state;
  Context *context = lemmas->context;
  if (!is_arithmetic_atom(context, term)) return 0;
  Atom *atom = atoms_find(&bounds->arithmetic->atoms, term);
  atoms_register(&bounds->arithmetic->atoms, atom, lemmas);
  if (counting_suffices(context, term)) return 0;
  if (!bounds->uses_graph) return atom->number;
  while (bounds->differences.count < (size_t)atom->number) PUSH(bounds->differences, {0});
  PUSH(bounds->unwatched, atom);
  if (read_difference(bounds->tableau, atom, bounds->differences.items + atom->number - 1))
    differences_cover(&bounds->graph, atom->variable);
  else bounds_leave_graph(bounds);
  return atom->number;
}

static Edge edge_of(const Bounds *bounds, const Atom *atom, Side side, Bound bound) {
  const Variable *ends = bounds->differences.items[atom->number - 1].ends;
  int64_t limit = bound.real->num * (INT64_C(1) << UNIT_BITS) + bound.tiny;
  return side == UPPER ? (Edge){{ends[0], ends[1]}, limit, bound.literal, side}
                       : (Edge){{ends[1], ends[0]}, -limit, bound.literal, side};
}

static void assert_literal(void *state, int32_t number, Term literal, Lemmas *lemmas) {
  Bounds *bounds = state;
  const Atom *atom = bounds->arithmetic->atoms.atoms.items[number - 1];
  size_t next = bounds->tableau->trail.count;
  if (literal < 0 && atom->equation) return;
  bounds->arithmetic->blamed.count = 0;
  arithmetic_bound(bounds->arithmetic, atom, literal, lemmas);
  for (; bounds->uses_graph && next < bounds->tableau->trail.count && !lemmas->count; next++) {
    Side side = bounds->tableau->trail.items[next].side;
    Edge edge =
        edge_of(bounds, atom, side, tableau_at(bounds->tableau, atom->variable)->bounds[side]);
    if (!differences_add(&bounds->graph, edge)) {
      refute_cycle(&bounds->arithmetic->atoms, &bounds->graph, lemmas);
      bounds->cycles++;
    }
    if (bounds->graph.overflowed) bounds_leave_graph(bounds);
  }
}

bool bounds_assume(Bounds *bounds, Term equation, Lemmas *lemmas) {
  size_t before = bounds->tableau->trail.count;
  assert(!bounds->uses_graph);
  assert_literal(bounds, atoms_find(&bounds->arithmetic->atoms, equation)->number, equation,
                 lemmas);
  return lemmas->count || bounds->tableau->trail.count > before;
}

/* An equation is false if either of its sides is beyond the other. */
static bool watch_atom(Bounds *bounds, const Atom *atom) {
  bool fits = true;
  for (int sign = -1; sign <= 1; sign += 2) {
    Side side;
    Bound bound = atom_bound(atom, atom->equation ? atom->term : sign * atom->term, &side);
    if (atom->equation) {
      side = sign > 0 ? UPPER : LOWER;
      bound = (Bound){.real = bound.real, .tiny = -sign, .literal = -atom->term};
    }
    fits &= distances_watch(bounds->distances, edge_of(bounds, atom, side, bound));
  }
  return fits;
}

static void propagate_distances(Bounds *bounds, Lemmas *lemmas) {
  if (!bounds->distances) bounds->distances = distances_create(lemmas->context);
  while (bounds->unwatched.count && !bounds->is_too_wide)
    bounds->is_too_wide = !watch_atom(bounds, POP(bounds->unwatched));
  while (bounds->measured < bounds->graph.edges.count && !bounds->is_too_wide)
    distances_add(bounds->distances, bounds->graph.edges.items[bounds->measured++], lemmas);
}

static void explain(void *state, Implied implied, Terms *premises) {
  distances_explain(((Bounds *)state)->distances, implied.reason, premises);
}

static void propagate(void *state, Lemmas *lemmas) {
  Bounds *bounds = state;
  if (bounds->uses_graph && bounds->cycles > CYCLES_BEFORE_DISTANCES && !lemmas->marked)
    propagate_distances(bounds, lemmas);
  if (!bounds->uses_graph && tableau_check(bounds->tableau) == VERDICT_UNSAT)
    refute_stuck_row(&bounds->arithmetic->atoms, lemmas, &bounds->arithmetic->blamed);
}

static bool holds(Bounds *bounds, const Atom *atom, Side side, Bound bound) {
  if (!bounds->uses_graph) return tableau_room(bounds->tableau, atom->variable, side, &bound) >= 0;
  Edge edge = edge_of(bounds, atom, side, bound);
  return differences_satisfy(&bounds->graph, &edge);
}

static int guess(void *state, int32_t number) {
  Bounds *bounds = state;
  const Atom *atom = bounds->arithmetic->atoms.atoms.items[number - 1];
  Side side;
  Bound bound = atom_bound(atom, atom->term, &side);
  return holds(bounds, atom, side, bound) && (!atom->equation || holds(bounds, atom, !side, bound))
             ? 1
             : -1;
}

static void push(void *state) {
  Bounds *bounds = state;
  PUSH(bounds->levels,
       {bounds->tableau->trail.count, bounds->graph.edges.count,
        bounds->distances ? distances_mark(bounds->distances) : 0, bounds->measured});
}

static void pop(void *state) {
  Bounds *bounds = state;
  Level level = POP(bounds->levels);
  tableau_undo(bounds->tableau, level.changes);
  differences_undo(&bounds->graph, level.edges);
  if (bounds->distances) distances_undo(bounds->distances, level.paths);
  bounds->measured = level.measured;
}

const Theory arithmetic_theory = {register_atom, assert_literal, propagate, explain,
                                  guess,         push,           pop};
