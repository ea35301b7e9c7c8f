/* The passes of reduce.h that change the arguments of predicates. */
#include "solver/horn/reduce.h"

enum { FIELD_LIMIT = 200 };

/* Gives each predicate the arguments that its entry in `views` computes from the present ones. */
static void change_views(Reduction *reduction, const Terms *views) {
  HornSystem *system = &reduction->system;
  EACH_PLACE (clause, system->clauses) {
    clause->head =
        call_apply(system, clause->head, views->items[call_number(system->context, clause->head)]);
    EACH_PLACE (call, clause->body)
      *call = call_apply(system, *call, views->items[call_number(system->context, *call)]);
  }
  EACH (view, *views) {
    if (view == system->predicates.items[view_index].parameters) continue;
    Record *record = reduction->records.items + view_index;
    record->view = call_apply(system, record->view, view);
    system->predicates.items[view_index].parameters = call_at_variables(system->context, view);
  }
}

static size_t count_fields(const Context *context, Sort sort) {
  const SortInfo *info = sort_info(context, sort);
  size_t count = 0;
  if (info->constructors.count != 1) return 1;
  EACH (field, symbol_info(context, info->constructors.items[0])->domain)
    if (count <= FIELD_LIMIT) count += count_fields(context, field) + 1;
  return count;
}

/* The one constructor of its sort, or 0. */
static Symbol record_constructor(const Context *context, Term term) {
  const SortInfo *info = sort_info(context, term_sort(context, term));
  return info->constructors.count == 1 &&
                 count_fields(context, term_sort(context, term)) <= FIELD_LIMIT
             ? info->constructors.items[0]
             : 0;
}

static void list_fields(Context *context, Term term, Terms *fields) {
  Symbol constructor = record_constructor(context, term);
  if (!constructor) PUSH(*fields, term);
  for (size_t i = 0; constructor && i < symbol_info(context, constructor)->domain.count; i++)
    list_fields(context, term_field(context, constructor, i, term), fields);
}

typedef struct {
  Context *context;
  Map done;
} Splitter;

static Term split(void *state, Term term);

static Term field_of(Context *context, Term record, size_t field) {
  return term_field(context, record_constructor(context, record), field, record);
}

static Term equal_by_fields(Context *context, Term left, Term right) {
  Symbol constructor = record_constructor(context, left);
  SCOPED Terms parts = {0};
  if (!constructor) return term_equal(context, left, right);
  for (size_t i = 0; i < symbol_info(context, constructor)->domain.count; i++) {
    Term field = field_of(context, left, i);
    PUSH(parts, equal_by_fields(context, field, field_of(context, right, i)));
  }
  return term_and_all(context, &parts);
}

/* A variable or an `ite` of a record sort becomes a constructor over such terms. */
static Term construct(Splitter *splitter, Term term, Symbol constructor) {
  Context *context = splitter->context;
  SCOPED Terms fields = {0};
  EACH (sort, symbol_info(context, constructor)->domain) {
    Term field =
        term_kind(context, term) == OP_VARIABLE ? term_variable(context, NULL, sort, HAS_BOUND) : 0;
    if (!field) {
      Term then = field_of(context, term_child(context, term, 1), sort_index);
      field = term_ite(context, term_child(context, term, 0), then,
                       field_of(context, term_child(context, term, 2), sort_index));
    }
    Operator kind = term_kind(context, field);
    Symbol inner = kind == OP_VARIABLE || kind == OP_ITE ? record_constructor(context, field) : 0;
    PUSH(fields, inner ? construct(splitter, field, inner) : field);
  }
  return term_apply(context, constructor, fields.items);
}

static Term split(void *state, Term term) {
  Splitter *splitter = state;
  Context *context = splitter->context;
  if (term < 0) return -split(state, -term);
  if (!term_has(context, term, HAS_THEORY)) return term;
  if (map_get(&splitter->done, term)) return map_get(&splitter->done, term);
  Term result = term_map_children(context, term, split, state);
  Operator kind = term_kind(context, result);
  if (kind == OP_EQUAL)
    result = term_signed(
        equal_by_fields(context, term_child(context, result, 0), term_child(context, result, 1)),
        result > 0);
  else if (kind == term_kind(context, term) && (kind == OP_VARIABLE || kind == OP_ITE) &&
           record_constructor(context, result))
    result = construct(splitter, result, record_constructor(context, result));
  return map_set(&splitter->done, term, result);
}

void split_records(Reduction *reduction) {
  HornSystem *system = &reduction->system;
  Context *context = system->context;
  Splitter splitter = {.context = context};
  SCOPED Terms views = {0};
  EACH (predicate, system->predicates) {
    SCOPED Terms fields = {0};
    bool changes = predicate.clauses.count;
    Terms parameters = changes ? call_arguments(context, predicate.parameters) : (Terms){0};
    EACH (parameter, parameters) list_fields(context, parameter, &fields);
    PUSH(views,
         changes ? call_create(context, (int32_t)predicate_index, &fields) : predicate.parameters);
  }
  change_views(reduction, &views);
  EACH_PLACE (clause, system->clauses) {
    Term before = clause_pack(context, clause), after = split(&splitter, before);
    if (before == after) continue;
    clause_unpack(context, after, clause);
    clause_tidy(context, clause);
  }
  free(splitter.done.entries);
  system_index(system);
}

/* A pattern is a call whose arguments are values, or the first parameter that is known to equal
 * them. This gives the most special one that covers both `old`, if any, and `call`. */
static Term widen_pattern(const HornSystem *system, Term old, Term call) {
  Context *context = system->context;
  SCOPED Terms pattern = {0};
  Terms arguments = call_arguments(context, call),
        before = old ? call_arguments(context, old) : arguments;
  EACH (argument, arguments) {
    size_t first = 0;
    while (arguments.items[first] != argument ||
           before.items[first] != before.items[argument_index])
      first++;
    bool fixed = term_has(context, argument, IS_VALUE) && before.items[argument_index] == argument;
    PUSH(pattern,
         fixed ? argument : term_child(context, call_predicate(system, call)->parameters, first));
  }
  return call_create(context, call_number(context, call), &pattern);
}

/* The head of a clause, given the patterns of its body; 0 if one of those has none yet. */
static Term head_under_patterns(const HornSystem *system, const Clause *clause,
                                const Terms *patterns) {
  Context *context = system->context;
  SCOPED Map replacements = {0};
  EACH (call, clause->body) {
    Term pattern = patterns->items[call_number(context, call)];
    if (!pattern) return 0;
    Terms equals = call_arguments(context, call_apply(system, call, pattern));
    EACH (equal, equals) {
      Term argument = term_child(context, call, equal_index);
      if (argument > 0 && equal != argument && term_kind(context, argument) == OP_VARIABLE)
        map_set(&replacements, argument, equal);
    }
  }
  return term_substitute(context, clause->head, &replacements);
}

static void find_patterns(const HornSystem *system, Terms *patterns) {
  SCOPED Integers queue = {0};
  assert(patterns->items);
  EACH (clause, system->clauses) PUSH(queue, (int32_t)clause_index);
  EACH (number, queue) {
    Term head = head_under_patterns(system, system->clauses.items + number, patterns);
    if (!head) continue;
    Term *pattern = patterns->items + call_number(system->context, head),
         wider = widen_pattern(system, *pattern, head);
    if (wider != *pattern) APPEND(queue, call_predicate(system, head)->users);
    *pattern = wider;
  }
}

static Term keep_arguments(Context *context, Term parameters, const Map *kept) {
  SCOPED Terms rest = {0};
  Terms all = call_arguments(context, parameters);
  EACH (parameter, all)
    if (map_get(kept, parameter)) PUSH(rest, parameter);
  return call_create(context, call_number(context, parameters), &rest);
}

bool drop_determined_arguments(Reduction *reduction) {
  HornSystem *system = &reduction->system;
  Context *context = system->context;
  SCOPED Terms views = {0};
  SCOPED Map changed = {0};
  EACH (predicate, system->predicates) PUSH(views, 0);
  find_patterns(system, &views);
  EACH (predicate, system->predicates) {
    Term pattern = views.items[predicate_index];
    views.items[predicate_index] = predicate.parameters;
    if (!pattern || pattern == predicate.parameters) continue;
    SCOPED Terms equations = {0};
    SCOPED Map kept = {0};
    Terms arguments = call_arguments(context, pattern);
    map_insert_all(&kept, &arguments);
    views.items[predicate_index] = keep_arguments(context, predicate.parameters, &kept);
    call_equate(context, predicate.parameters, pattern, &equations);
    Term known = term_and_all(context, &equations);
    Record *record = reduction->records.items + predicate_index;
    record->known = term_and(context, record->known, call_apply(system, record->view, known));
    EACH (user, predicate.users) {
      Clause *clause = system->clauses.items + user;
      map_insert(&changed, user + 1);
      EACH (call, clause->body)
        if ((size_t)call_number(context, call) == predicate_index)
          clause->constraint =
              term_and(context, clause->constraint, call_apply(system, call, known));
    }
  }
  change_views(reduction, &views);
  EACH (clause, system->clauses)
    if (map_get(&changed, (int32_t)clause_index + 1))
      clause_tidy(context, system->clauses.items + clause_index);
  system_index(system);
  return changed.count;
}

static void mark_variables(Context *context, Term term, Map *marks) {
  Terms variables = term_free_variables(context, term);
  map_insert_all(marks, &variables);
}

/* Marks the parameters whose arguments in this body are tested, or feed a marked one of the head.
 * True if any is new. */
static bool mark_needed(const HornSystem *system, const Clause *clause, Map *needed) {
  Context *context = system->context;
  SCOPED Map tested = {0};
  SCOPED Map passed = {0};
  size_t before = needed->count;
  Terms parameters = call_arguments(context, call_predicate(system, clause->head)->parameters);
  mark_variables(context, clause->constraint, &tested);
  EACH (parameter, parameters)
    if (map_get(needed, parameter))
      mark_variables(context, term_child(context, clause->head, parameter_index), &tested);
  EACH (call, clause->body)
    EACH (argument, term_info(context, call)->children)
      if (term_kind(context, argument) != OP_VARIABLE || !map_insert(&passed, abs(argument)))
        mark_variables(context, argument, &tested);
  EACH (call, clause->body)
    EACH (argument, term_info(context, call)->children)
      if (term_kind(context, argument) != OP_VARIABLE || map_get(&tested, abs(argument)))
        map_insert(needed,
                   term_child(context, call_predicate(system, call)->parameters, argument_index));
  return needed->count > before;
}

bool drop_idle_arguments(Reduction *reduction) {
  HornSystem *system = &reduction->system;
  SCOPED Map needed = {0};
  SCOPED Terms views = {0};
  SCOPED Integers queue = {0};
  bool changed = false;
  EACH (predicate, system->predicates) APPEND(queue, predicate.clauses);
  EACH (number, queue)
    if (mark_needed(system, system->clauses.items + number, &needed))
      EACH (call, system->clauses.items[number].body)
        APPEND(queue, call_predicate(system, call)->clauses);
  EACH (predicate, system->predicates) {
    PUSH(views, predicate.clauses.count
                    ? keep_arguments(system->context, predicate.parameters, &needed)
                    : predicate.parameters);
    changed |= LAST(views) != predicate.parameters;
  }
  change_views(reduction, &views);
  return changed;
}
