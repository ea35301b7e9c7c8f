#include "solver/horn/cells.h"

#include "core/journal.h"
#include "solver/prep/lower.h"

enum { GHOST_LIMIT = 6, CALL_LIMIT = 9, INSTANCE_LIMIT = 5000 };

/* How many ghosts there are: one for all arrays, or one or two for each. */
typedef enum { SHARED_CELL, OWN_CELLS, PAIRED_CELLS, VARIANT_COUNT } Variant;

static bool has_cells(const Context *context, Term term) {
  return term_sort_kind(context, term) == KIND_ARRAY &&
         sort_index(context, term_sort(context, term)) == SORT_INT;
}

/* Returns the number of its arrays. */
static size_t add_view(Abstraction *abstraction, const Predicate *predicate, Variant variant) {
  Context *context = abstraction->system.context;
  SCOPED Terms view = {0};
  SCOPED Terms ghosts = {0};
  size_t arrays = 0;
  EACH (parameter, term_info(context, predicate->parameters)->children) {
    bool array = predicate->clauses.count && has_cells(context, parameter);
    arrays += array;
    if (!array) PUSH(view, parameter);
    for (int cell = 0; array && cell <= (variant == PAIRED_CELLS); cell++) {
      if (!ghosts.count || variant != SHARED_CELL) {
        PUSH(ghosts, term_variable(context, NULL, SORT_INT, HAS_BOUND));
        PUSH(view, LAST(ghosts));
      }
      PUSH(view, term_read(context, parameter, LAST(ghosts)));
    }
  }
  abstraction_add_view(abstraction, &view, &ghosts);
  return arrays;
}

/* Arrays that stores, choices or equations connect form a family. */
static void find_families(const Context *context, const Terms *subterms, Map *families) {
  EACH (term, *subterms) {
    const TermInfo *info = term_info(context, term);
    Term first = has_cells(context, term) ? term : 0;
    if (info->kind != OP_STORE && info->kind != OP_ITE && info->kind != OP_EQUAL) continue;
    EACH (child, info->children) {
      if (!has_cells(context, child)) continue;
      if (!first) first = child;
      if (map_root(families, child) != map_root(families, first))
        map_set(families, map_root(families, child), map_root(families, first));
    }
  }
}

typedef struct {
  Context *context;
  Map families;
  Terms reads; /* pairs of an array and an index; those of the head come first */
} Reads;

static void note_cells(Context *context, Term view, Term call, const Predicate *predicate,
                       Terms *reads) {
  EACH (cell, term_info(context, view)->children)
    EACH (parameter, term_info(context, predicate->parameters)->children) {
      if (term_kind(context, cell) != OP_READ || term_child(context, cell, 0) != parameter)
        continue;
      PUSH(*reads, term_child(context, call, parameter_index));
      PUSH(*reads, term_child(context, cell, 1));
    }
}

/* Where the clause looks at the arrays that this ghost reads; `cells` is as in `note_cells`. */
static Term candidates_for(Reads *reads, const Terms *cells, Term ghost) {
  SCOPED Terms indices = {0};
  for (size_t i = 0; i < reads->reads.count; i += 2)
    for (size_t j = 0; j < cells->count; j += 2)
      if (cells->items[j + 1] == ghost &&
          map_root(&reads->families, cells->items[j]) ==
              map_root(&reads->families, reads->reads.items[i]) &&
          !integers_contain(&indices, reads->reads.items[i + 1]))
        PUSH(indices, reads->reads.items[i + 1]);
  if (!indices.count)
    PUSH(indices, reads->reads.count ? reads->reads.items[1]
                                     : term_small_number(reads->context, 0, SORT_INT));
  return term_tuple(reads->context, 0, &indices);
}

/* Appends `term` for each way to pick one item of each list for its variable. If those are more
 * than `limit`, the picks go in step. */
static void pick_all(Context *context, Term term, const Terms *variables, const Terms *lists,
                     size_t limit, Terms *results) {
  size_t product = 1, longest = 1;
  EACH (list, *lists) {
    size_t count = term_info(context, list)->children.count;
    if (product <= limit) product *= count;
    if (count > longest) longest = count;
  }
  for (size_t turn = 0; turn < (product <= limit ? product : longest) && turn < limit; turn++) {
    SCOPED Map picks = {0};
    size_t rest = turn;
    EACH (list, *lists) {
      size_t count = term_info(context, list)->children.count;
      map_set(&picks, variables->items[list_index], term_child(context, list, rest % count));
      if (product <= limit) rest /= count;
    }
    PUSH(*results, term_substitute(context, term, &picks));
  }
}

static void abstract_clause(Abstraction *abstraction, const HornSystem *system,
                            const Clause *clause) {
  Context *context = system->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  Reads reads = {.context = context};
  Term view = abstraction->views.items[call_number(context, clause->head)];
  Clause result = {.head = call_apply(system, clause->head, view),
                   .constraint = clause_premise(system, clause)};
  note_cells(context, view, clause->head, call_predicate(system, clause->head), &reads.reads);
  term_subterms(context, clause_pack(context, clause), false, &seen, &subterms);
  find_families(context, &subterms, &reads.families);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_READ && has_cells(context, term_child(context, term, 0)))
      APPEND(reads.reads, term_info(context, term)->children);
  EACH (call, clause->body) {
    SCOPED Terms cells = {0};
    SCOPED Terms lists = {0};
    Terms ghosts = call_arguments(context, abstraction->ghosts.items[call_number(context, call)]);
    view = abstraction->views.items[call_number(context, call)];
    note_cells(context, view, call, call_predicate(system, call), &cells);
    EACH (ghost, ghosts) PUSH(lists, candidates_for(&reads, &cells, ghost));
    pick_all(context, call_apply(system, call, view), &ghosts, &lists, CALL_LIMIT, &result.body);
  }
  PUSH(abstraction->system.clauses, clause_copy(context, &result));
  RELEASE(&result.body, &reads.families, &reads.reads);
}

bool abstract_cells(Abstraction *abstraction, HornSystem *system, int variant) {
  size_t most = 0;
  for (size_t number = GOAL + 1; number < system->predicates.count; number++) {
    size_t arrays = add_view(abstraction, system->predicates.items + number, (Variant)variant);
    if (arrays > most) most = arrays;
  }
  if (!most || variant >= VARIANT_COUNT ||
      (variant == OWN_CELLS && (most == 1 || most > GHOST_LIMIT)) ||
      (variant == PAIRED_CELLS && most > 2))
    return false;
  EACH (clause, system->clauses) abstract_clause(abstraction, system, &clause);
  return true;
}

/* Each conjunct of the body is instantiated in its own variables. Appends those instances; or, if
 * `whole`, ones of the whole quantifier that imply them. */
static void add_instances(Context *context, Term quantifier, Term indices, bool whole,
                          Terms *instances) {
  SCOPED Terms conjuncts = {0};
  SCOPED Terms variables = {0};
  term_conjuncts(context, -term_open_run(context, quantifier, &variables), &conjuncts);
  EACH (conjunct, conjuncts) {
    SCOPED Terms used = {0};
    SCOPED Terms lists = {0};
    SCOPED Terms arguments = {0};
    EACH (variable, variables) {
      bool occurs = term_mentions_variable(context, conjunct, variable);
      PUSH(arguments, occurs ? variable : term_child(context, indices, 0));
      if (!occurs) continue;
      PUSH(used, variable);
      PUSH(lists, indices);
    }
    pick_all(context, whole ? journal_instance(context, quantifier, &arguments) : conjunct, &used,
             &lists, INSTANCE_LIMIT, instances);
  }
}

/* Returns a tuple of the indices. */
static Term survey(Context *context, Term formula, const Terms *skolems, Terms *quantifiers) {
  SCOPED Terms indices = {0};
  SCOPED Terms subterms = {0};
  SCOPED Map seen = {0};
  APPEND(indices, *skolems);
  PUSH(indices, term_small_number(context, 0, SORT_INT));
  term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms) {
    if (term_kind(context, term) == OP_READ && has_cells(context, term_child(context, term, 0)))
      PUSH(indices, term_child(context, term, 1));
    if (term_kind(context, term) == OP_EXISTS) PUSH(*quantifiers, term);
  }
  integers_sort_unique(&indices);
  return term_tuple(context, 0, &indices);
}

Term instantiate_at_indices(Context *context, Term formula, Term beside) {
  SCOPED Terms skolems = {0};
  SCOPED Terms quantifiers = {0};
  SCOPED Map replacements = {0};
  formula = lower_quantifiers(context, formula, HAS_BOUND, &skolems);
  Term indices =
      survey(context, term_tuple(context, 0, TERMS(formula, beside)), &skolems, &quantifiers);
  EACH (quantifier, quantifiers) {
    SCOPED Terms instances = {0};
    add_instances(context, quantifier, indices, false, &instances);
    map_set(&replacements, quantifier, -term_and_all(context, &instances));
  }
  return term_replace(context, formula, &replacements);
}

void list_instances_at_indices(Context *context, Term formula, const Terms *skolems,
                               Terms *instances) {
  SCOPED Terms quantifiers = {0};
  Term indices = survey(context, formula, skolems, &quantifiers);
  EACH (quantifier, quantifiers) add_instances(context, quantifier, indices, true, instances);
  integers_sort_unique(instances);
}
