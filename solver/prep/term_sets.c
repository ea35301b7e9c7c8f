#include "solver/prep/term_sets.h"

/* A larger set counts as infinite. */
enum { SET_LIMIT = 2000 };

typedef enum { SET_OPEN, SET_SOLVING, SET_FINITE, SET_INFINITE } SetState;

typedef struct {
  int32_t parent;
  Sort sort;
  SetState state;
  bool has_variable;
  Terms
      members; /* until it is solved, also terms with variables: all their instances are members */
} Set;

struct TermSets {
  Context *context;
  VECTOR(Set) sets;
  Map of_variable, of_function, seen;
  Symbols functions;
};

static int32_t add_set(TermSets *sets, Sort sort) {
  PUSH(sets->sets, {.parent = (int32_t)sets->sets.count, .sort = sort});
  return LAST(sets->sets).parent;
}

static Set *find(TermSets *sets, int32_t number) {
  Set *all = sets->sets.items;
  while (all[number].parent != number) number = all[number].parent = all[all[number].parent].parent;
  return all + number;
}

static int32_t variable_set(TermSets *sets, Term variable) {
  if (map_get(&sets->of_variable, variable)) return map_get(&sets->of_variable, variable);
  int32_t number =
      map_set(&sets->of_variable, variable, add_set(sets, term_sort(sets->context, variable)));
  Set *set = find(sets, number);
  set->has_variable = true;
  if (set->sort == SORT_BOOL) APPEND(set->members, *TERMS(TERM_TRUE, TERM_FALSE));
  return number;
}

static int32_t argument_set(TermSets *sets, Symbol function, size_t position) {
  if (!map_get(&sets->of_function, function)) {
    PUSH(sets->functions, function);
    map_set(&sets->of_function, function, (int32_t)sets->sets.count);
    EACH (sort, symbol_info(sets->context, function)->domain) add_set(sets, sort);
  }
  return map_get(&sets->of_function, function) + (int32_t)position;
}

static void unite(TermSets *sets, int32_t first, int32_t second) {
  Set *from = find(sets, first), *into = find(sets, second);
  if (from == into) return;
  if (from->members.count > into->members.count) SWAP(from, into);
  from->parent = into->parent;
  into->has_variable |= from->has_variable;
  if (from->state == SET_INFINITE) into->state = SET_INFINITE;
  APPEND(into->members, from->members);
}

static bool is_variable(const Context *context, Term term) {
  return term > 0 && term_kind(context, term) == OP_VARIABLE && term_has(context, term, HAS_BOUND);
}

static void make_infinite(TermSets *sets, Term variable) {
  find(sets, variable_set(sets, variable))->state = SET_INFINITE;
}

static void add_member(TermSets *sets, int32_t number, Term term) {
  Set *set = find(sets, number);
  if (term_has(sets->context, term, HAS_QUANTIFIER)) set->state = SET_INFINITE;
  else PUSH(set->members, term);
}

/* If `row` = 0 sets its one variable to a ground term, returns that, and the variable. */
static Term solve_for_variable(Context *context, const Linear *row, Term *variable) {
  *variable = 0;
  EACH (item, *row) {
    if (!term_has(context, item.leaf, HAS_BOUND)) continue;
    if (*variable || !is_variable(context, item.leaf)) return 0;
    *variable = item.leaf;
  }
  return *variable ? term_solve(context, row, *variable) : 0;
}

static Term plus(Context *context, Term term, slong step) {
  return term_add(context, term, SMALL(step), term_small_number(context, 1, SORT_INT));
}

/* R6 to R14: adds the points where a comparison of a variable with a ground term turns false. */
static bool add_boundaries(TermSets *sets, Term literal) {
  Context *context = sets->context;
  LINEAR(row);
  Term variable = term_child(context, literal, 0), point = 0;
  bool equation = term_kind(context, literal) == OP_EQUAL;
  if (sort_is_number(term_sort(context, variable))) {
    row = equation ? linear_difference(context, variable, term_child(context, literal, 1))
                   : linear_of_literal(context, -literal);
    point = row.strict ? 0 : solve_for_variable(context, &row, &variable);
  } else {
    point = term_child(context, literal, 1);
    if (!is_variable(context, variable)) SWAP(variable, point);
    if (!is_variable(context, variable) || term_has(context, point, HAS_BOUND)) return false;
  }
  if (!point || (equation && literal > 0 && term_sort(context, variable) != SORT_INT)) return false;
  if (!equation || literal < 0) add_member(sets, variable_set(sets, variable), point);
  else
    for (slong step = -1; step <= 1; step += 2)
      add_member(sets, variable_set(sets, variable), plus(context, point, step));
  return true;
}

static void visit(TermSets *sets, Term term);

static void visit_argument(TermSets *sets, Term term) {
  visit(sets, term);
  if (term_sort(sets->context, term) == SORT_BOOL) visit(sets, -term);
}

static void visit_ground_parts(TermSets *sets, Term term) {
  EACH (child, term_info(sets->context, term)->children) {
    if (term_has(sets->context, child, HAS_BOUND)) visit_ground_parts(sets, child);
    else visit(sets, child);
  }
}

/* R1 to R3. */
static void visit_application(TermSets *sets, const TermInfo *info) {
  EACH (argument, info->children) {
    int32_t position = argument_set(sets, info->symbol, argument_index);
    if (is_variable(sets->context, argument)) {
      unite(sets, variable_set(sets, argument), position);
      continue;
    }
    add_member(sets, position, argument);
    visit_argument(sets, argument);
  }
}

/* A formula comes with the sign in which it must hold. R4 and R5 are the last case. */
static void visit(TermSets *sets, Term term) {
  Context *context = sets->context;
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & (HAS_BOUND | HAS_FUNCTION | HAS_NONLINEAR)) || !map_insert(&sets->seen, term))
    return;
  if (info->kind == OP_VARIABLE) {
    if (info->sort != SORT_BOOL) make_infinite(sets, term);
  } else if (info->kind == OP_AND) {
    EACH (child, info->children) visit(sets, term_signed(child, term > 0));
  } else if (info->kind == OP_EXISTS) {
    for (size_t i = 0; term > 0 && i + 1 < info->children.count; i++)
      make_infinite(sets, info->children.items[i]);
    visit(sets, term_signed(term_body(context, term), term > 0));
  } else if (info->kind == OP_APPLY) {
    visit_application(sets, info);
  } else if ((info->kind == OP_AT_MOST ||
              (info->kind == OP_EQUAL && !term_is_equivalence(context, term))) &&
             add_boundaries(sets, term)) {
    visit_ground_parts(sets, term);
  } else {
    EACH (child, info->children) visit_argument(sets, child);
    /* A divisor may be zero, and the quotient is then a function of the dividend. */
    if (info->kind == OP_NONLINEAR && info->symbol != SYMBOL_PRODUCT)
      find(sets, argument_set(sets, info->symbol - SYMBOL_DIV + SYMBOL_DIV_ZERO, 0))->state =
          SET_INFINITE;
  }
}

static const Terms *solve(TermSets *sets, int32_t number);

/* Appends the instances of `term` over the sets of its variables; false if there are too many. */
static bool add_instances(TermSets *sets, Term term, Terms *members) {
  Terms variables = term_free_variables(sets->context, term);
  if (!variables.count) {
    PUSH(*members, term);
    return members->count <= SET_LIMIT && !out_of_budget(sets->context);
  }
  const Terms *choices = solve(sets, variable_set(sets, variables.items[0]));
  if (!choices) return false;
  EACH (choice, *choices)
    if (!add_instances(sets, term_substitute_one(sets->context, term, variables.items[0], choice),
                       members))
      return false;
  return true;
}

/* A set that is needed to solve itself is infinite, and so is all that depends on it. */
static const Terms *solve(TermSets *sets, int32_t number) {
  Set *set = find(sets, number);
  if (set->state != SET_OPEN) return set->state == SET_FINITE ? &set->members : NULL;
  SCOPED Terms members = {0};
  bool finite = true;
  set->state = SET_SOLVING;
  integers_sort_unique(&set->members);
  EACH (member, set->members) finite = finite && add_instances(sets, member, &members);
  integers_sort_unique(&members);
  /* R0 */
  if (!members.count)
    PUSH(members, sort_is_number(set->sort) ? term_small_number(sets->context, 0, set->sort)
                                            : term_variable(sets->context, NULL, set->sort, 0));
  SWAP(members, set->members);
  set->state = finite ? SET_FINITE : SET_INFINITE;
  return finite ? &set->members : NULL;
}

TermSets *term_sets_create(Context *context, Term formula) {
  TermSets *sets = NEW(TermSets);
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  sets->context = context;
  add_set(sets, 0);
  /* Every set exists before any is solved, so pointers to them stay good. */
  term_subterms(context, formula, true, &seen, &subterms);
  EACH (subterm, subterms)
    if (is_variable(context, subterm)) variable_set(sets, subterm);
  visit(sets, formula);
  return sets;
}

void term_sets_destroy(TermSets *sets) {
  if (!sets) return;
  EACH (set, sets->sets) free(set.members.items);
  free(sets->sets.items);
  free(sets->of_variable.entries);
  free(sets->of_function.entries);
  free(sets->seen.entries);
  free(sets->functions.items);
  free(sets);
}

const Terms *term_sets_of_variable(TermSets *sets, Term variable) {
  return solve(sets, variable_set(sets, variable));
}

/* Where no variable stands, every argument is in the set already, and nothing has to move. */
const Terms *term_sets_of_argument(TermSets *sets, Symbol function, size_t position) {
  int32_t number = argument_set(sets, function, position);
  return find(sets, number)->has_variable ? solve(sets, number) : NULL;
}

const Symbols *term_sets_functions(const TermSets *sets) { return &sets->functions; }
