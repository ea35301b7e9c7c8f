#include "solver/horn/reduce.h"

enum { WEIGHT_LIMIT = 3000, COPY_LIMIT = 60, ROUND_LIMIT = 3 };

void reduction_release(Reduction *reduction) {
  horn_system_release(&reduction->system);
  RELEASE(&reduction->origins, &reduction->records);
}

static int32_t weight_of(const Reduction *reduction, int32_t clause) {
  return reduction->origins.items[reduction->system.clauses.items[clause].origin].weight;
}

static int32_t add_origin(Reduction *reduction, Origin origin) {
  origin.weight = reduction->origins.items[origin.first].weight +
                  reduction->origins.items[origin.second].weight;
  PUSH(reduction->origins, origin);
  return (int32_t)reduction->origins.count - 1;
}

static void find_derivable(const HornSystem *system, bool *derivable) {
  SCOPED Integers queue = {0};
  SCOPED size_t *met = allocate(system->clauses.count + 1, sizeof(size_t));
  EACH (clause, system->clauses)
    if (!clause.body.count && clause.constraint != TERM_FALSE) PUSH(queue, (int32_t)clause_index);
  EACH (number, queue) {
    int32_t head = call_number(system->context, system->clauses.items[number].head);
    if (derivable[head]) continue;
    derivable[head] = true;
    EACH (user, system->predicates.items[head].users)
      if (++met[user] == system->clauses.items[user].body.count) PUSH(queue, user);
  }
}

static void find_needed(const HornSystem *system, int32_t predicate, bool *needed) {
  if (needed[predicate]) return;
  needed[predicate] = true;
  EACH (number, system->predicates.items[predicate].clauses)
    EACH (call, system->clauses.items[number].body)
      find_needed(system, call_number(system->context, call), needed);
}

/* Drops the clauses that no derivation of the goal can use. */
static void prune(Reduction *reduction) {
  HornSystem *system = &reduction->system;
  SCOPED bool *derivable = allocate(system->predicates.count, sizeof(bool));
  SCOPED bool *needed = allocate(system->predicates.count, sizeof(bool));
  EACH_PLACE (clause, system->clauses)
    if (integers_contain(&clause->body, clause->head)) clause->constraint = TERM_FALSE;
  system_index(system);
  find_derivable(system, derivable);
  EACH_PLACE (clause, system->clauses)
    EACH (call, clause->body)
      if (!derivable[call_number(system->context, call)]) clause->constraint = TERM_FALSE;
  system_index(system);
  find_needed(system, GOAL, needed);
  size_t kept = 0;
  EACH (clause, system->clauses) {
    if (needed[call_number(system->context, clause.head)] && clause.constraint != TERM_FALSE)
      system->clauses.items[kept++] = clause;
    else free(clause.body.items);
  }
  system->clauses.count = kept;
  for (size_t number = GOAL + 1; number < system->predicates.count; number++)
    if (reduction->records.items[number].fate == KEPT)
      reduction->records.items[number].fate = !derivable[number] ? UNDERIVABLE
                                              : needed[number]   ? KEPT
                                                                 : UNNEEDED;
  system_index(system);
}

static void forget(Integers *list, int32_t number) {
  size_t kept = 0;
  EACH (item, *list)
    if (item != number) list->items[kept++] = item;
  list->count = kept;
}

static void remove_clause(HornSystem *system, int32_t number) {
  Clause *clause = system->clauses.items + number;
  budget_charge(&system->context->budget,
                call_predicate(system, clause->head)->clauses.count / 256);
  forget(&call_predicate(system, clause->head)->clauses, number);
  EACH (call, clause->body) forget(&call_predicate(system, call)->users, number);
  clause->constraint = TERM_FALSE;
}

static void add_clause(HornSystem *system, Clause clause) {
  clause_tidy(system->context, &clause);
  int32_t number = (int32_t)system->clauses.count;
  PUSH(system->clauses, clause);
  if (clause.constraint == TERM_FALSE) return;
  PUSH(call_predicate(system, clause.head)->clauses, number);
  EACH (call, clause.body) PUSH(call_predicate(system, call)->users, number);
}

static Clause resolve(Reduction *reduction, const Clause *outer, size_t position,
                      const Clause *inner) {
  Context *context = reduction->system.context;
  SCOPED Map renaming = {0};
  SCOPED Terms parts = {0};
  Clause copy = {0}, result = {.head = outer->head};
  call_match(context, inner->head, outer->body.items[position], &renaming);
  clause_unpack(context, rename_apart(context, clause_pack(context, inner), &renaming), &copy);
  call_equate(context, copy.head, outer->body.items[position], &parts);
  PUSH(parts, copy.constraint);
  PUSH(parts, outer->constraint);
  result.constraint = term_and_all(context, &parts);
  EACH (call, outer->body) {
    if (call_index == position) APPEND(result.body, copy.body);
    else PUSH(result.body, call);
  }
  result.origin = add_origin(
      reduction, (Origin){FROM_RESOLUTION, outer->origin, inner->origin, (int32_t)position, 0});
  free(copy.body.items);
  return result;
}

static bool are_parallel(const Context *context, const Clause *first, const Clause *second) {
  if (first->body.count != second->body.count) return false;
  EACH (call, first->body)
    if (call_number(context, call) != call_number(context, second->body.items[call_index]))
      return false;
  return true;
}

/* An argument that the two calls do not share becomes a new variable, which each side defines. */
static Term join_calls(Context *context, Term first, Term second, Terms sides[2]) {
  SCOPED Terms arguments = {0};
  Terms lefts = call_arguments(context, first);
  EACH (left, lefts) {
    Term right = term_child(context, second, left_index);
    PUSH(arguments,
         left == right ? left : term_variable(context, NULL, term_sort(context, left), HAS_BOUND));
    PUSH(sides[0], term_equal(context, LAST(arguments), left));
    PUSH(sides[1], term_equal(context, LAST(arguments), right));
  }
  return call_create(context, call_number(context, first), &arguments);
}

/* The second clause may borrow variables of the first, each for one of its own: only one of the
 * two has to hold. */
static void borrow_variables(Context *context, Term call, Term model, Map *renaming, Map *lent) {
  Terms arguments = call_arguments(context, call);
  EACH (argument, arguments) {
    Term other = term_child(context, model, argument_index);
    if (argument > 0 && other > 0 && term_kind(context, argument) == OP_VARIABLE &&
        term_kind(context, other) == OP_VARIABLE && !map_get(renaming, argument) &&
        map_insert(lent, other))
      map_set(renaming, argument, other);
  }
}

static Clause merge(Reduction *reduction, const Clause *first, const Clause *second) {
  Context *context = reduction->system.context;
  SCOPED Map renaming = {0};
  SCOPED Map lent = {0};
  Terms sides[2] = {0};
  Clause copy = {0}, result = {0};
  EACH (call, second->body)
    borrow_variables(context, call, first->body.items[call_index], &renaming, &lent);
  borrow_variables(context, second->head, first->head, &renaming, &lent);
  clause_unpack(context, rename_apart(context, clause_pack(context, second), &renaming), &copy);
  PUSH(sides[0], first->constraint);
  PUSH(sides[1], copy.constraint);
  result.head = join_calls(context, first->head, copy.head, sides);
  EACH (call, first->body)
    PUSH(result.body, join_calls(context, call, copy.body.items[call_index], sides));
  Term left = term_and_all(context, sides);
  result.constraint = term_or(context, left, term_and_all(context, sides + 1));
  result.origin = add_origin(reduction, (Origin){FROM_MERGE, first->origin, second->origin, 0, 0});
  RELEASE(sides, sides + 1, &copy.body);
  return result;
}

static bool merge_two_clauses(Reduction *reduction, const Predicate *predicate) {
  HornSystem *system = &reduction->system;
  EACH (first, predicate->clauses)
    for (size_t i = 0; i < first_index; i++) {
      int32_t second = predicate->clauses.items[i];
      if (!are_parallel(system->context, system->clauses.items + first,
                        system->clauses.items + second) ||
          weight_of(reduction, first) + weight_of(reduction, second) > WEIGHT_LIMIT)
        continue;
      Clause merged =
          merge(reduction, system->clauses.items + second, system->clauses.items + first);
      remove_clause(system, first);
      remove_clause(system, second);
      add_clause(system, merged);
      return true;
    }
  return false;
}

/* Whether the original clauses lead from `from` to `target` through inlined predicates alone. */
static bool leads_to(const Reduction *reduction, int32_t from, int32_t target, Map *seen) {
  const HornSystem *original = reduction->original;
  EACH (number, original->predicates.items[from].clauses)
    EACH (call, original->clauses.items[number].body) {
      int32_t callee = call_number(original->context, call);
      if (callee == target ||
          (reduction->records.items[callee].fate == INLINED && map_insert(seen, callee) &&
           leads_to(reduction, callee, target, seen)))
        return true;
    }
  return false;
}

/* Inlining must not multiply clauses, nor copy much. */
static bool is_worth_inlining(const Reduction *reduction, int32_t number) {
  const HornSystem *system = &reduction->system;
  const Predicate *predicate = system->predicates.items + number;
  size_t in = predicate->clauses.count, out = predicate->users.count, widest = 0, inner = 0,
         outer = 0;
  EACH (clause, predicate->clauses) {
    inner += (size_t)weight_of(reduction, clause);
    if (system->clauses.items[clause].body.count > widest)
      widest = system->clauses.items[clause].body.count;
  }
  EACH (user, predicate->users) {
    outer += (size_t)weight_of(reduction, user);
    if (in > 1 && system->clauses.items[user].body.count > 1) return false;
  }
  if (!in || !out) return false;
  return in * out <= in + out && inner + outer <= WEIGHT_LIMIT && (out == 1 || widest <= 1) &&
         inner * (out - 1) + outer * (in - 1) <= COPY_LIMIT;
}

static void inline_predicate(Reduction *reduction, int32_t number) {
  HornSystem *system = &reduction->system;
  Predicate *predicate = system->predicates.items + number;
  while (predicate->users.count) {
    int32_t user = predicate->users.items[0];
    Clause outer = system->clauses.items[user];
    size_t position = 0;
    while (call_number(system->context, outer.body.items[position]) != number) position++;
    EACH (inner, predicate->clauses)
      add_clause(system, resolve(reduction, &outer, position, system->clauses.items + inner));
    remove_clause(system, user);
  }
  SCOPED Integers own = {0};
  SWAP(own, predicate->clauses);
  EACH (clause, own) remove_clause(system, clause);
  reduction->records.items[number].fate = INLINED;
}

static bool inline_predicates(Reduction *reduction) {
  HornSystem *system = &reduction->system;
  bool any = false;
  for (bool changed = true; changed; any |= changed) {
    changed = false;
    for (int32_t number = GOAL + 1;
         (size_t)number < system->predicates.count && !out_of_budget(system->context); number++) {
      SCOPED Map seen = {0};
      if (reduction->records.items[number].fate != KEPT ||
          leads_to(reduction, number, number, &seen))
        continue;
      while (!out_of_budget(system->context) &&
             merge_two_clauses(reduction, system->predicates.items + number))
        continue;
      if (!is_worth_inlining(reduction, number)) continue;
      inline_predicate(reduction, number);
      changed = true;
    }
  }
  prune(reduction);
  return any;
}

static void copy_system(Reduction *reduction, const HornSystem *original) {
  HornSystem *system = &reduction->system;
  system->context = original->context;
  EACH (predicate, original->predicates) {
    PUSH(system->predicates, {.parameters = predicate.parameters});
    PUSH(reduction->records, {KEPT, predicate.parameters, TERM_TRUE});
  }
  EACH (clause, original->clauses) {
    Clause copy = {clause.head, clause.constraint, {0}, (int32_t)clause_index};
    APPEND(copy.body, clause.body);
    PUSH(system->clauses, copy);
    PUSH(reduction->origins, {FROM_CLAUSE, (int32_t)clause_index, 0, 0, 1});
  }
}

void reduce_system(Reduction *reduction, const HornSystem *original) {
  *reduction = (Reduction){.original = original};
  copy_system(reduction, original);
  prune(reduction);
  if (original->context->options.horn_simplify == 0) return;
  EACH_PLACE (clause, reduction->system.clauses)
    if (!out_of_budget(original->context)) clause_tidy(original->context, clause);
  prune(reduction);
  inline_predicates(reduction);
  if (original->context->options.records != 0) split_records(reduction);
  for (int round = 0; round < ROUND_LIMIT && !out_of_budget(original->context); round++) {
    prune(reduction);
    bool changed = drop_determined_arguments(reduction);
    changed |= drop_idle_arguments(reduction);
    if (!inline_predicates(reduction) && !changed) break;
  }
}
