#include "theories/arith/arithmetic.h"

#include "theories/arith/cuts.h"
#include "theories/arith/divisibility.h"
#include "theories/arith/farkas.h"
#include "theories/arith/repair.h"

enum {
  LOCAL_BRANCHES = 24, /* in the tableau; they settle most problems, and teach the search nothing */
  FREE_FAILURES = 16,  /* of the test of divisibility, after which it is tried ever more rarely */
  CUT_PERIOD = 4,      /* branches between two rounds of cuts, */
  CUTS_PER_ROUND = 2,  /* which are few, since they are dense */
  LATTICE_STEPS = 20000, /* for its first attempt */
  SMALL_PART = 64,       /* leaves that the lattice solver gets at first, */
  BRANCHES_PER_LEAF = 4  /* and one more after so many branches of the search */
};

Arithmetic *arithmetic_create(Context *context) {
  Arithmetic *arithmetic = NEW(Arithmetic);
  arithmetic->context = context;
  arithmetic->round = 1;
  atoms_initialize(&arithmetic->atoms, context);
  return arithmetic;
}

void arithmetic_destroy(Arithmetic *arithmetic) {
  atoms_release(&arithmetic->atoms);
  RELEASE(&arithmetic->leaves, &arithmetic->blamed, &arithmetic->integers, &arithmetic->tracked);
  free(arithmetic);
}

void arithmetic_start(Arithmetic *arithmetic) {
  tableau_undo(&arithmetic->atoms.tableau, 0);
  arithmetic_track_bounded(arithmetic);
}

static void track_variable(Arithmetic *arithmetic, Variable variable) {
  while (arithmetic->tracked.count <= (size_t)variable) PUSH(arithmetic->tracked, 0);
  if (arithmetic->tracked.items[variable] == arithmetic->round) return;
  arithmetic->tracked.items[variable] = arithmetic->round;
  const VariableInfo *info = tableau_at(&arithmetic->atoms.tableau, variable);
  EACH (item, info->definition) track_variable(arithmetic, item.leaf);
  if (!info->definition.count)
    PUSH(arithmetic->leaves, arithmetic->atoms.subjects.items[variable].term);
  if (info->integer) PUSH(arithmetic->integers, variable);
}

void arithmetic_track_bounded(Arithmetic *arithmetic) {
  arithmetic->leaves.count = arithmetic->blamed.count = arithmetic->integers.count = 0;
  arithmetic->scatterings = 0;
  arithmetic->round++;
  EACH (variable, arithmetic->atoms.tableau.bounded) track_variable(arithmetic, variable);
}

void arithmetic_track(Arithmetic *arithmetic, Term term) {
  const TermInfo *info = term_info(arithmetic->context, term);
  if (info->kind != OP_SUM) track_variable(arithmetic, atoms_variable(&arithmetic->atoms, term));
  else
    EACH (leaf, info->children) arithmetic_track(arithmetic, leaf);
}

const Terms *arithmetic_leaves(const Arithmetic *arithmetic) { return &arithmetic->leaves; }
const Terms *arithmetic_blamed(const Arithmetic *arithmetic) { return &arithmetic->blamed; }

static void refute(Arithmetic *arithmetic, const Terms *literals, Lemmas *lemmas) {
  APPEND(arithmetic->blamed, *literals);
  lemmas_forbid(lemmas, literals);
  lemmas->count++;
}

static void add_bound(Arithmetic *arithmetic, Variable variable, Side side, Bound bound,
                      Lemmas *lemmas) {
  Tableau *tableau = &arithmetic->atoms.tableau;
  if (!tableau_bound(tableau, variable, side, bound))
    refute(arithmetic, TERMS(bound.literal, tableau_at(tableau, variable)->bounds[!side].literal),
           lemmas);
}

void arithmetic_assert(Arithmetic *arithmetic, Term literal, Lemmas *lemmas) {
  const Atom *atom = atoms_find(&arithmetic->atoms, abs(literal));
  track_variable(arithmetic, atom->variable);
  arithmetic_bound(arithmetic, atom, literal, lemmas);
}

void arithmetic_bound(Arithmetic *arithmetic, const Atom *atom, Term literal, Lemmas *lemmas) {
  Side side;
  Bound bound = atom_bound(atom, literal, &side);
  if (atom->integral && !rational_is_integer(&atom->limit)) {
    refute(arithmetic, TERMS(literal), lemmas);
    return;
  }
  add_bound(arithmetic, atom->variable, side, bound, lemmas);
  if (atom->equation) add_bound(arithmetic, atom->variable, !side, bound, lemmas);
}

void arithmetic_perturb(Arithmetic *arithmetic) {
  EACH (leaf, arithmetic->leaves)
    tableau_shift(&arithmetic->atoms.tableau, atoms_variable(&arithmetic->atoms, leaf),
                  (slong)(1024 * leaf_index + hash_mix(1, leaf_index) % 1024));
}

void arithmetic_check_reals(Arithmetic *arithmetic, size_t limit, Lemmas *lemmas) {
  Tableau *tableau = &arithmetic->atoms.tableau;
  /* Without the bound that it broke, the search can go on to other conflicts. */
  for (size_t count = 0; count < limit && tableau_solve(tableau) == VERDICT_UNSAT; count++) {
    refute_stuck_row(&arithmetic->atoms, lemmas, &arithmetic->blamed);
    tableau_drop_bound(tableau, tableau->stuck, tableau->stuck_side);
  }
}

/* A leaf of sort Int with a fractional value, which goes to `value`; or 0. They take turns. */
static Variable find_fractional(Arithmetic *arithmetic, size_t turn, fmpq *value) {
  size_t count = arithmetic->integers.count;
  for (size_t i = 0; i < count; i++) {
    Variable leaf = arithmetic->integers.items[(i + turn * 7) % count];
    tableau_value(&arithmetic->atoms.tableau, leaf, value);
    if (!rational_is_integer(value)) return leaf;
  }
  return 0;
}

/* Branch and bound within the tableau. A branch's bound has the reason `true`, so the literals that
 * refute both sides are a conflict. */
static Verdict branch_locally(Arithmetic *arithmetic, size_t *fuel, Terms *core) {
  Tableau *tableau = &arithmetic->atoms.tableau;
  Verdict verdict = tableau_solve(tableau);
  if (verdict == VERDICT_UNSAT)
    EACH_PLACE (item, tableau_at(tableau, tableau->stuck)->row)
      PUSH(*core,
           tableau_at(tableau, item->leaf)->bounds[tableau_blocking_side(tableau, item)].literal);
  RATIONAL(value);
  RATIONAL(limit);
  Variable leaf = verdict == VERDICT_SAT ? find_fractional(arithmetic, *fuel, value) : 0;
  if (!leaf) return verdict;
  if (!*fuel) return VERDICT_UNKNOWN;
  --*fuel;
  Side first = fmpq_sgn(value) > 0 ? UPPER : LOWER;
  verdict = VERDICT_UNSAT;
  for (int turn = 0; turn < 2 && verdict == VERDICT_UNSAT; turn++) {
    Side side = turn ? !first : first;
    const Bound *bounds = tableau_at(tableau, leaf)->bounds;
    size_t mark = tableau->trail.count;
    (side == UPPER ? rational_floor : rational_ceiling)(&limit->num, value);
    if (tableau_bound(tableau, leaf, side, (Bound){limit, 0, TERM_TRUE}))
      verdict = branch_locally(arithmetic, fuel, core);
    else PUSH(*core, bounds[!side].literal);
    tableau_undo(tableau, mark);
  }
  return verdict;
}

static void ask_for_branch(Arithmetic *arithmetic, Lemmas *lemmas) {
  RATIONAL(value);
  LINEAR(row);
  Variable leaf = find_fractional(arithmetic, arithmetic->branches, value);
  linear_append(&row, arithmetic->atoms.subjects.items[leaf].term, SMALL(1));
  rational_floor(&row.constant, value);
  fmpz_neg(&row.constant, &row.constant);
  lemmas_split(lemmas, term_bound(arithmetic->context, &row));
}

static bool add_cuts(Arithmetic *arithmetic, Lemmas *lemmas) {
  size_t count = arithmetic->integers.count, added = 0;
  for (size_t i = 0; i < count && added < CUTS_PER_ROUND; i++)
    added += add_cut(&arithmetic->atoms,
                     arithmetic->integers.items[(i + 7 * arithmetic->branches) % count], lemmas);
  return added;
}

/* The lattice solver is complete, but may take long. While it fails, it gets as many steps as the
 * rest of the search has had, each time that those have doubled. */
static Verdict try_lattice(Arithmetic *arithmetic, Terms *core) {
  Budget *budget = &arithmetic->context->budget;
  if (budget->steps < arithmetic->lattice_due) return VERDICT_UNKNOWN;
  uint64_t effort = (uint64_t)LATTICE_STEPS << arithmetic->lattice_failures,
           limit = budget_narrow(budget, effort);
  Verdict verdict = repair_integers(&arithmetic->atoms,
                                    SMALL_PART + arithmetic->branches / BRANCHES_PER_LEAF, core);
  bool cut_short = budget_widen(budget, limit);
  if (verdict) return verdict;
  arithmetic->lattice_due = budget->steps + (cut_short ? effort : 0);
  arithmetic->lattice_failures += cut_short && arithmetic->lattice_failures < 32;
  return VERDICT_UNKNOWN;
}

/* Branching in the tableau is tried less often the more often it has failed. */
static Verdict try_branching(Arithmetic *arithmetic, Terms *core) {
  size_t fuel = LOCAL_BRANCHES, failures = arithmetic->branching_failures++;
  Verdict verdict =
      failures & (failures - 1) ? VERDICT_UNKNOWN : branch_locally(arithmetic, &fuel, core);
  if (verdict) arithmetic->branching_failures = 0;
  else core->count = 0;
  return verdict;
}

static bool try_divisibility(Arithmetic *arithmetic, Terms *core) {
  size_t failures = arithmetic->divisibility_failures++;
  if ((failures > FREE_FAILURES && (failures & (failures - 1))) ||
      !refute_by_divisibility(&arithmetic->atoms, core))
    return false;
  arithmetic->divisibility_failures = 0;
  return true;
}

void arithmetic_check_integers(Arithmetic *arithmetic, Lemmas *lemmas) {
  SCOPED Terms core = {0};
  RATIONAL(value);
  if (!find_fractional(arithmetic, 0, value)) return;
  Verdict verdict = try_branching(arithmetic, &core);
  if (verdict == VERDICT_UNKNOWN && try_divisibility(arithmetic, &core)) verdict = VERDICT_UNSAT;
  if (verdict == VERDICT_UNKNOWN) {
    if (tableau_solve(&arithmetic->atoms.tableau) != VERDICT_SAT ||
        !find_fractional(arithmetic, 0, value))
      return;
    verdict = try_lattice(arithmetic, &core);
  }
  if (verdict == VERDICT_UNSAT) {
    integers_sort_unique(&core);
    refute(arithmetic, &core, lemmas);
  } else if (verdict == VERDICT_UNKNOWN) {
    if (arithmetic->branches % CUT_PERIOD || !add_cuts(arithmetic, lemmas))
      ask_for_branch(arithmetic, lemmas);
    arithmetic->branches++;
  }
}

bool arithmetic_number(Arithmetic *arithmetic, Term term, fmpq *value) {
  const TermInfo *info = term_info(arithmetic->context, term);
  if (info->kind != OP_SUM) {
    size_t leaf = (size_t)map_get(&arithmetic->atoms.variable_of, term);
    if (leaf) tableau_value(&arithmetic->atoms.tableau, (Variable)leaf, value);
    else fmpq_zero(value);
    return leaf < arithmetic->tracked.count && arithmetic->tracked.items[leaf] == arithmetic->round;
  }
  RATIONAL(part);
  rational_set_integer(value, info->numbers + info->children.count);
  EACH (leaf, info->children) {
    arithmetic_number(arithmetic, leaf, part);
    rational_add_product(value, info->numbers + leaf_index, part);
  }
  if (info->numbers[info->children.count + 1] != 1)
    fmpq_div_fmpz(value, value, info->numbers + info->children.count + 1);
  return true;
}

Term arithmetic_value(Arithmetic *arithmetic, Term term) {
  RATIONAL(value);
  if (term_is_numeral(arithmetic->context, term)) return term;
  if (!arithmetic_number(arithmetic, term, value)) return 0;
  return term_number(arithmetic->context, value, term_sort(arithmetic->context, term));
}

bool arithmetic_scatter(Arithmetic *arithmetic, Term term) {
  const TermInfo *info = term_info(arithmetic->context, term);
  if (info->kind == OP_SUM)
    return info->children.count && arithmetic_scatter(arithmetic, LAST(info->children));
  Tableau *tableau = &arithmetic->atoms.tableau;
  Variable leaf = atoms_variable(&arithmetic->atoms, term);
  slong step = arithmetic->scatterings + 1;
  if (!tableau_nudge(tableau, leaf, step) && !tableau_nudge(tableau, leaf, -step)) return false;
  arithmetic->scatterings++;
  return true;
}

Verdict arithmetic_maximize(Arithmetic *arithmetic, const Linear *objective) {
  LINEAR(definition);
  EACH (item, *objective)
    linear_append(&definition, atoms_variable(&arithmetic->atoms, item.leaf), &item.coefficient);
  linear_sort(&definition);
  PUSH(arithmetic->atoms.subjects, {0});
  return tableau_maximize(&arithmetic->atoms.tableau,
                          tableau_add(&arithmetic->atoms.tableau, &definition, false));
}

void arithmetic_follow_ray(Arithmetic *arithmetic) {
  tableau_follow_ray(&arithmetic->atoms.tableau);
}

bool arithmetic_holds(Arithmetic *arithmetic, Term term) {
  const Atom *atom = atoms_find(&arithmetic->atoms, term);
  RATIONAL(value);
  arithmetic_number(arithmetic, arithmetic->atoms.subjects.items[atom->variable].term, value);
  int order = rational_compare(value, &atom->limit);
  return atom->equation ? !order : atom->flipped ? order >= 0 : order <= 0;
}
