#include "theories/poly/covering.h"

#include "core/irrational.h"
#include "theories/poly/line.h"
#include "theories/poly/order.h"

enum { UNDECIDED = 2 };

typedef struct {
  Factors factors; /* of a bound by a root: its guards */
  size_t level;    /* from which on it has a truth */
} Atom;

typedef struct {
  Term formula;
  int32_t origin;  /* the place of the formula that it is a conjunct of */
  uint64_t levels; /* a bit, modulo 64, for each level at which its truth may change */
  size_t weight;
} Constraint;

struct Covering {
  Context *context;
  const Map *own;
  int order;
  Basis *basis; /* NULL until it has seen the formulas' leaves */
  size_t fixed; /* so many variables come first, and take the model's values */
  Map seen;
  Terms leaves, atom_terms;
  VECTOR(Atom) atoms; /* for the first of those */
  Map atom_numbers;
  /* Of one call: */
  Model *model;
  VECTOR(Constraint) constraints;
  Map truths; /* at the present sample */
};

bool is_polynomial_atom(const Context *context, Term atom) {
  Operator kind = term_kind(context, atom);
  return kind == OP_AT_MOST || kind == OP_ROOT_BOUND ||
         (kind == OP_EQUAL && sort_is_number(term_sort(context, term_child(context, atom, 0))));
}

Covering *covering_create(Context *context, const Map *own, int order) {
  Covering *covering = NEW(Covering);
  *covering = (Covering){context, own, .order = order};
  return covering;
}

void covering_destroy(Covering *covering) {
  if (!covering) return;
  basis_destroy(covering->basis);
  RELEASE(&covering->seen, &covering->leaves, &covering->atom_terms, &covering->atoms,
          &covering->atom_numbers, &covering->constraints, &covering->truths);
  free(covering);
}

static bool is_connective(const Context *context, Term formula) {
  return term_kind(context, formula) == OP_AND || term_is_equivalence(context, formula);
}

static void find_atoms(Covering *covering, Term formula) {
  Context *context = covering->context;
  if (map_get(&covering->seen, abs(formula))) return;
  if (is_polynomial_atom(context, formula) &&
      (!covering->own || term_mentions(context, formula, covering->own))) {
    list_leaves(context, formula, &covering->seen, &covering->leaves);
    PUSH(covering->atom_terms, abs(formula));
    map_set(&covering->atom_numbers, abs(formula), (int32_t)covering->atom_terms.count);
  }
  map_insert(&covering->seen, abs(formula));
  if (is_connective(context, formula))
    EACH (child, term_info(context, formula)->children) find_atoms(covering, child);
}

static void start_basis(Covering *covering) {
  SCOPED Map fixed = {0};
  EACH (leaf, covering->leaves)
    if (covering->own ? !map_get(covering->own, leaf) : is_irrational(covering->context, leaf))
      map_insert(&fixed, leaf);
  order_leaves(covering->context, &covering->atom_terms, &fixed, covering->order,
               &covering->leaves);
  basis_destroy(covering->basis);
  covering->basis = basis_create(covering->context, &covering->leaves);
  covering->fixed = fixed.count;
  covering->atoms.count = 0;
}

static Atom read_atom(Covering *covering, Term term) {
  Basis *basis = covering->basis;
  SCOPED Integers guards = {0};
  SCOPED Map seen = {0};
  SCOPED Terms leaves = {0};
  Atom atom = {0};
  if (term_kind(covering->context, term) != OP_ROOT_BOUND)
    return (Atom){basis_factor_atom(basis, term), 0};
  basis_add_root_guards(basis, term, &guards);
  atom.factors.run = (int32_t)basis->runs.count;
  APPEND(basis->runs, guards);
  PUSH(basis->runs, 0);
  list_leaves(covering->context, term, &seen, &leaves);
  EACH (leaf, leaves)
    if ((size_t)map_get(&basis->ring.places, leaf) > atom.level)
      atom.level = (size_t)map_get(&basis->ring.places, leaf);
  return atom;
}

static const Atom *atom_of(const Covering *covering, Term formula) {
  int32_t number = map_get(&covering->atom_numbers, abs(formula));
  return number ? covering->atoms.items + number - 1 : NULL;
}

static uint64_t level_bit(size_t level) { return UINT64_C(1) << level % 64; }

static uint64_t levels_of(Covering *covering, Term formula, Map *seen) {
  const Atom *atom = atom_of(covering, formula);
  uint64_t levels = atom && atom->level ? level_bit(atom->level - 1) : 0;
  Integers factors = atom ? basis_list(covering->basis, atom->factors) : (Integers){0};
  EACH (factor, factors) levels |= level_bit(irreducible_of(covering->basis, factor)->level);
  if (is_connective(covering->context, formula) && map_insert(seen, abs(formula)))
    EACH (child, term_info(covering->context, formula)->children)
      levels |= levels_of(covering, child, seen);
  return levels;
}

/* A factor that is 0 with the first `count` variables; or else 0. */
static int32_t vanishing_factor(Covering *covering, const Atom *atom, size_t count) {
  Integers factors = basis_list(covering->basis, atom->factors);
  EACH (factor, factors)
    if (irreducible_of(covering->basis, factor)->level < count &&
        !basis_sign(covering->basis, factor))
      return abs(factor);
  return 0;
}

static int evaluate_atom(Covering *covering, Term term, const Atom *atom, size_t count) {
  Basis *basis = covering->basis;
  Operator kind = term_kind(covering->context, term);
  if (kind == OP_ROOT_BOUND)
    return atom->level > count
               ? UNDECIDED
               : term_signed(1, point_meets_root_bound(basis->sample, &basis->ring, term));
  if (vanishing_factor(covering, atom, count)) return 1;
  Integers factors = basis_list(basis, atom->factors);
  int sign = atom->factors.sign;
  EACH (factor, factors) {
    if (irreducible_of(basis, factor)->level >= count) return UNDECIDED;
    if (factor > 0) sign *= basis_sign(basis, factor);
  }
  return term_signed(1, kind == OP_EQUAL ? !sign : sign <= 0);
}

static int evaluate(Covering *covering, Term formula, size_t count);

static int evaluate_connective(Covering *covering, const TermInfo *info, size_t count) {
  int result = 1;
  EACH (child, info->children) {
    int truth = evaluate(covering, child, count);
    if (truth < 0 && info->kind == OP_AND) return truth;
    result = truth == UNDECIDED || result == UNDECIDED ? UNDECIDED : result * truth;
  }
  return result;
}

/* 1, -1 or UNDECIDED, with the sample's first `count` variables. */
static int evaluate(Covering *covering, Term formula, size_t count) {
  Term term = abs(formula);
  int truth = map_get(&covering->truths, term);
  if (!truth) {
    const Atom *atom = atom_of(covering, term);
    truth = atom ? evaluate_atom(covering, term, atom, count)
            : is_connective(covering->context, term)
                ? evaluate_connective(covering, term_info(covering->context, term), count)
                : term_signed(1, model_holds(covering->model, term));
    map_set(&covering->truths, term, truth);
  }
  return truth == UNDECIDED ? truth : term_signed(truth, formula > 0);
}

/* Gathers what keeps the truth of a formula as it is. */
static void explain(Covering *covering, Term formula, size_t count, Map *seen, Obstacle *obstacle) {
  const TermInfo *info = term_info(covering->context, formula);
  const Atom *atom = atom_of(covering, formula);
  bool holds = evaluate(covering, abs(formula), count) > 0;
  if (!map_insert(seen, abs(formula))) return;
  if (atom) {
    int32_t zero = info->kind == OP_ROOT_BOUND ? 0 : vanishing_factor(covering, atom, count);
    if (zero) PUSH(obstacle->polynomials, zero);
    else basis_append(covering->basis, atom->factors, &obstacle->polynomials);
    obstacle->keeps_orders |= info->kind == OP_ROOT_BOUND;
  } else if (!is_connective(covering->context, formula)) {
    PUSH(obstacle->blame.literals, term_signed(abs(formula), holds));
  } else {
    bool needs_one = info->kind == OP_AND && !holds;
    EACH (child, info->children) {
      if (needs_one && evaluate(covering, child, count) > 0) continue;
      explain(covering, child, count, seen, obstacle);
      if (needs_one) return;
    }
  }
}

/* Looks for a constraint that the last of the first `count` variables has made false. */
static bool find_obstacle(Covering *covering, size_t count, Obstacle *obstacle) {
  uint64_t levels = count > covering->fixed ? level_bit(count - 1) : 0;
  map_clear(&covering->truths);
  EACH (constraint, covering->constraints) {
    if ((levels && !(constraint.levels & levels)) ||
        evaluate(covering, constraint.formula, count) > 0)
      continue;
    SCOPED Map seen = {0};
    PUSH(obstacle->blame.formulas, constraint.origin);
    explain(covering, constraint.formula, count, &seen, obstacle);
    break;
  }
  budget_charge(&covering->context->budget, covering->truths.count / 8);
  return obstacle->blame.formulas.count;
}

/* Extends the first `level` values. VERDICT_UNSAT fills the empty obstacle with why it cannot. */
static Verdict extend(Covering *covering, size_t level, Obstacle *obstacle) {
  Basis *basis = covering->basis;
  if (find_obstacle(covering, level, obstacle)) return VERDICT_UNSAT;
  if (level == covering->leaves.count) return VERDICT_SAT;
  Line line = {.basis = basis, .level = level};
  Verdict verdict = VERDICT_UNSAT;
  for (Term value; verdict == VERDICT_UNSAT && (value = line_find_gap(&line));) {
    Obstacle above = {0};
    basis_move(basis, level, value);
    verdict =
        out_of_budget(covering->context) ? VERDICT_UNKNOWN : extend(covering, level + 1, &above);
    if (verdict == VERDICT_UNSAT) line_exclude(&line, &above);
    obstacle_release(&above);
  }
  if (verdict == VERDICT_UNSAT) line_project(&line, obstacle);
  line_release(&line);
  return verdict;
}

static int compare_constraints(const void *first, const void *second) {
  const Constraint *left = first, *right = second;
  return left->weight != right->weight
             ? (left->weight > right->weight) - (left->weight < right->weight)
             : abs(left->formula) - abs(right->formula);
}

/* The shortest polynomials are the cheapest obstacles, so they are looked at first. */
static size_t weight_of(const Covering *covering, Term formula) {
  const Atom *atom = atom_of(covering, formula);
  size_t weight = 0;
  if (!atom) return SIZE_MAX;
  Integers factors = basis_list(covering->basis, atom->factors);
  EACH (factor, factors) {
    const Irreducible *irreducible = irreducible_of(covering->basis, factor);
    weight +=
        (size_t)(irreducible->degree * irreducible->degree * irreducible->polynomial.of->length);
  }
  return weight;
}

static bool read_formulas(Covering *covering, const Terms *formulas) {
  Context *context = covering->context;
  EACH (formula, *formulas) find_atoms(covering, formula);
  if (!covering->basis || ring_spare(&covering->basis->ring) < covering->leaves.count)
    start_basis(covering);
  while (covering->atoms.count < covering->atom_terms.count) {
    Atom atom = read_atom(covering, covering->atom_terms.items[covering->atoms.count]);
    if (out_of_budget(context)) return false;
    PUSH(covering->atoms, atom);
  }
  covering->constraints.count = 0;
  EACH (formula, *formulas) {
    SCOPED Terms conjuncts = {0};
    term_conjuncts(context, formula, &conjuncts);
    EACH (conjunct, conjuncts) {
      SCOPED Map seen = {0};
      PUSH(covering->constraints,
           {conjunct, (int32_t)formula_index, levels_of(covering, conjunct, &seen),
            weight_of(covering, conjunct)});
    }
  }
  SORT(covering->constraints, compare_constraints);
  budget_charge(&context->budget, covering->constraints.count);
  return true;
}

/* What the cell says of constants alone is true everywhere. */
static void blame_cell(Covering *covering, Obstacle *obstacle, Blame *blame) {
  if (covering->own)
    cell_describe(covering->basis, &obstacle->polynomials, obstacle->keeps_orders, covering->fixed,
                  &blame->literals);
  APPEND(blame->formulas, obstacle->blame.formulas);
  APPEND(blame->literals, obstacle->blame.literals);
}

Verdict covering_solve(Covering *covering, Model *model, const Terms *formulas, Blame *blame) {
  Obstacle obstacle = {0};
  if (!read_formulas(covering, formulas)) return VERDICT_UNKNOWN;
  covering->model = model;
  for (size_t i = 0; i < covering->fixed; i++) {
    Term leaf = covering->leaves.items[i];
    basis_move(covering->basis, i,
               is_irrational(covering->context, leaf) ? leaf : model_coordinate(model, leaf));
  }
  Verdict verdict = extend(covering, covering->fixed, &obstacle);
  if (verdict == VERDICT_UNSAT) blame_cell(covering, &obstacle, blame);
  obstacle_release(&obstacle);
  return out_of_budget(covering->context) ? VERDICT_UNKNOWN : verdict;
}

void covering_solution(const Covering *covering, Terms *pairs) {
  for (size_t i = covering->fixed; i < covering->leaves.count; i++) {
    PUSH(*pairs, covering->leaves.items[i]);
    PUSH(*pairs, covering->basis->sample[i]);
  }
}
