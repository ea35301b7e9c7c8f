#include "theories/arith/counting.h"

enum { NARROWEST = 3, WIDEST_ROW = 400, NUMBER_LIMIT = 1 << 20 /* so that sums fit 64 bits */ };

typedef struct {
  int32_t number; /* of a switch, or of a constraint */
  bool dear;      /* the value of the switch that makes the sum greater */
  int64_t weight; /* by how much */
} Entry;
typedef VECTOR(Entry) Entries;

typedef struct {
  Term equations[2]; /* for its `else` value, and for its `then` value */
  size_t set_at;     /* 1 + its place on the trail, or 0 */
  bool value;
  Entries constraints;
} Switch;

/* Each atom has two, one for each sign. The slack is kept up to date only while it is asserted. */
typedef struct {
  Term literal;
  Entries switches; /* the heaviest first */
  int64_t allowance, slack;
  size_t scanned; /* so many of the switches are set, or implied */
  bool is_asserted;
} Constraint;

struct Counting {
  Context *context;
  VECTOR(Switch) switches;
  VECTOR(Constraint) constraints;
  Map switch_of;  /* `ite` -> 1 + its switch */
  Integers trail; /* the switches that were set; complemented, the constraints that were asserted */
  VECTOR(struct Implication {
    int32_t constraint;
    size_t time;
    int64_t weight;
  }) implications;
  VECTOR(struct Level {
    size_t trail;
    size_t implications;
  }) levels;
};

Counting *counting_create(Context *context) {
  Counting *counting = NEW(Counting);
  counting->context = context;
  return counting;
}

void counting_destroy(Counting *counting) {
  EACH (each, counting->switches) free(each.constraints.items);
  EACH (each, counting->constraints) free(each.switches.items);
  RELEASE(&counting->switches, &counting->constraints, &counting->switch_of, &counting->trail,
          &counting->implications, &counting->levels);
  free(counting);
}

static bool is_modest(fmpz number) {
  return integer_is_small(number) && labs(number) < NUMBER_LIMIT;
}

static int64_t value_of(const Context *context, Term choice, bool then) {
  return term_info(context, term_child(context, choice, then ? 1 : 2))->numbers[0];
}

static bool is_switch(const Context *context, Term term) {
  if (term_kind(context, term) != OP_ITE) return false;
  for (size_t i = 1; i <= 2; i++) {
    const TermInfo *branch = term_info(context, term_child(context, term, i));
    if (branch->kind != OP_SUM || branch->children.count || branch->sort != SORT_INT ||
        !is_modest(branch->numbers[0]))
      return false;
  }
  return true;
}

static bool is_constraint(const Context *context, Term atom) {
  const TermInfo *info = term_info(context, atom);
  if (info->kind != OP_AT_MOST || info->children.count < NARROWEST ||
      !is_modest((fmpz)info->children.count) ||
      !integer_is_small(info->numbers[info->children.count]))
    return false;
  EACH (leaf, info->children)
    if (!is_switch(context, leaf) || !is_modest(info->numbers[leaf_index])) return false;
  return true;
}

bool counting_suffices(const Context *context, Term atom) {
  return term_children(context, atom).count > WIDEST_ROW && is_constraint(context, atom);
}

static int32_t switch_for(Counting *counting, Term choice) {
  Context *context = counting->context;
  if (!map_get(&counting->switch_of, choice)) {
    Term otherwise = term_equal(context, choice, term_child(context, choice, 2));
    PUSH(counting->switches,
         {.equations = {otherwise, term_equal(context, choice, term_child(context, choice, 1))}});
    map_set(&counting->switch_of, choice, (int32_t)counting->switches.count);
  }
  return map_get(&counting->switch_of, choice) - 1;
}

static int compare_weights(const void *first, const void *second) {
  const Entry *left = first, *right = second;
  return left->weight != right->weight ? (left->weight < right->weight ? 1 : -1)
                                       : left->number - right->number;
}

static void add_constraint(Counting *counting, Term literal) {
  Context *context = counting->context;
  LINEAR(row);
  row = linear_of_literal(context, literal);
  Constraint constraint = {.literal = literal, .allowance = -fmpz_get_si(&row.constant)};
  EACH (item, row) {
    int64_t then = item.coefficient * value_of(context, item.leaf, true),
            otherwise = item.coefficient * value_of(context, item.leaf, false);
    Entry entry = {switch_for(counting, item.leaf), then > otherwise, llabs(then - otherwise)};
    constraint.allowance -= entry.dear ? otherwise : then;
    PUSH(constraint.switches, entry);
    PUSH(counting->switches.items[entry.number].constraints,
         {(int32_t)counting->constraints.count, entry.dear, entry.weight});
  }
  SORT(constraint.switches, compare_weights);
  PUSH(counting->constraints, constraint);
}

/* A constraint's number is odd, and a switch's even. */
static int32_t register_atom(void *state, Term atom, Lemmas *lemmas) {
  Counting *counting = state;
  Context *context = lemmas->context;
  if (is_constraint(context, atom)) {
    add_constraint(counting, atom);
    add_constraint(counting, -atom);
    return (int32_t)counting->constraints.count - 1;
  }
  /* The `ite` is younger than its numerals, and so is the second side. */
  if (term_kind(context, atom) != OP_EQUAL || !is_switch(context, term_child(context, atom, 1)))
    return 0;
  int32_t number = switch_for(counting, term_child(context, atom, 1));
  const Term *equations = counting->switches.items[number].equations;
  return atom == equations[0] || atom == equations[1] ? 2 * number + 2 : 0;
}

/* Appends the constraint's literal, and the heaviest dear settings before `time` that use up more
 * than `room`. */
static void blame(const Counting *counting, const Constraint *constraint, size_t time, int64_t room,
                  Terms *premises) {
  PUSH(*premises, constraint->literal);
  EACH (entry, constraint->switches) {
    const Switch *setting = counting->switches.items + entry.number;
    if (room < 0) break;
    if (!setting->set_at || setting->set_at > time || setting->value != entry.dear) continue;
    PUSH(*premises, setting->equations[entry.dear]);
    room -= entry.weight;
  }
  assert(room < 0);
  budget_charge(&counting->context->budget, constraint->switches.count / 64);
}

static void check(Counting *counting, int32_t number, Lemmas *lemmas) {
  Constraint *constraint = counting->constraints.items + number;
  if (lemmas->count) return;
  if (constraint->slack < 0) {
    SCOPED Terms premises = {0};
    blame(counting, constraint, counting->trail.count, constraint->allowance, &premises);
    lemmas_refute(lemmas, &premises);
    return;
  }
  for (; constraint->scanned < constraint->switches.count; constraint->scanned++) {
    Entry entry = constraint->switches.items[constraint->scanned];
    const Switch *setting = counting->switches.items + entry.number;
    if (entry.weight <= constraint->slack) break;
    if (setting->set_at) continue;
    PUSH(lemmas->implied,
         {-setting->equations[entry.dear], (int32_t)counting->implications.count, THEORY_COUNTING});
    PUSH(counting->implications, {number, counting->trail.count, entry.weight});
  }
}

static void assert_constraint(Counting *counting, int32_t number, Lemmas *lemmas) {
  Constraint *constraint = counting->constraints.items + number;
  PUSH(counting->trail, ~number);
  constraint->is_asserted = true;
  constraint->slack = constraint->allowance;
  constraint->scanned = 0;
  EACH (entry, constraint->switches) {
    const Switch *setting = counting->switches.items + entry.number;
    if (setting->set_at && setting->value == entry.dear) constraint->slack -= entry.weight;
  }
  check(counting, number, lemmas);
}

static void assert_literal(void *state, int32_t number, Term literal, Lemmas *lemmas) {
  Counting *counting = state;
  if (number % 2) {
    assert_constraint(counting, number - (literal > 0), lemmas);
    return;
  }
  Switch *setting = counting->switches.items + number / 2 - 1;
  /* Arithmetic sees to it that no switch has both values. */
  if (literal < 0 || setting->set_at) return;
  PUSH(counting->trail, number / 2 - 1);
  setting->set_at = counting->trail.count;
  setting->value = literal == setting->equations[true];
  EACH (entry, setting->constraints) {
    Constraint *constraint = counting->constraints.items + entry.number;
    if (!constraint->is_asserted || entry.dear != setting->value) continue;
    constraint->slack -= entry.weight;
    check(counting, entry.number, lemmas);
  }
}

static void explain(void *state, Implied implied, Terms *premises) {
  const Counting *counting = state;
  const struct Implication *implication = counting->implications.items + implied.reason;
  const Constraint *constraint = counting->constraints.items + implication->constraint;
  blame(counting, constraint, implication->time, constraint->allowance - implication->weight,
        premises);
}

static void push(void *state) {
  Counting *counting = state;
  PUSH(counting->levels, {counting->trail.count, counting->implications.count});
}

static void unset(Counting *counting, Switch *setting) {
  setting->set_at = 0;
  EACH (entry, setting->constraints) {
    Constraint *constraint = counting->constraints.items + entry.number;
    if (entry.dear == setting->value) constraint->slack += entry.weight;
    constraint->scanned = 0;
  }
}

static void pop(void *state) {
  Counting *counting = state;
  struct Level level = POP(counting->levels);
  counting->implications.count = level.implications;
  while (counting->trail.count > level.trail) {
    int32_t change = POP(counting->trail);
    if (change < 0) counting->constraints.items[~change].is_asserted = false;
    else unset(counting, counting->switches.items + change);
  }
}

const Theory counting_theory = {register_atom, assert_literal, NULL, explain, NULL, push, pop};
