#include "solver/instances/matcher.h"

#include "core/rewrite.h"

typedef struct {
  Instruction instruction;
  int32_t parent, child, sibling;
  uint32_t visit;
} Branch;

typedef struct {
  IndexMark index;
  size_t branches, matches;
} Level;

struct Matcher {
  Index index;
  size_t reach;
  Programs programs;
  Tuples compiled; /* a quantifier and a trigger */
  Integers ends;   /* by those: the end of their programs */
  Tuples edges;    /* a branch and an instruction; numbered as the branch that they lead to */
  VECTOR(Branch) branches;
  Integers newcomers; /* the YIELD of triggers that have yet to see the old nodes */
  Tuples matches;     /* a quantifier and roots */
  VECTOR(Level) levels;
  /* Of a run: */
  MatchHandler *handle;
  void *state;
  Nodes registers;
  Integers key;
  Terms arguments;
  uint32_t visit, only; /* if set, just the branches with that visit are taken */
  size_t fuel, work;
};

Matcher *matcher_create(Egraph *egraph, Lineage *lineage, size_t reach) {
  Matcher *matcher = NEW(Matcher);
  index_initialize(&matcher->index, egraph, lineage);
  matcher->reach = reach;
  PUSH(matcher->branches, {0});
  PUSH(matcher->ends, 0);
  return matcher;
}

void matcher_destroy(Matcher *matcher) {
  if (!matcher) return;
  index_release(&matcher->index);
  EACH_PLACE (program, matcher->programs) program_release(program);
  tuples_release(&matcher->compiled);
  tuples_release(&matcher->edges);
  tuples_release(&matcher->matches);
  RELEASE(&matcher->programs, &matcher->ends, &matcher->branches, &matcher->newcomers,
          &matcher->levels, &matcher->registers, &matcher->key, &matcher->arguments);
  free(matcher);
}

Index *matcher_index(Matcher *matcher) { return &matcher->index; }

static int32_t add_branch(Matcher *matcher, int32_t parent, Instruction instruction) {
  int32_t branch = tuples_add(&matcher->edges, TUPLE(parent, instruction.opcode, instruction.source,
                                                     instruction.position, instruction.label));
  if ((size_t)branch < matcher->branches.count) return branch;
  PUSH(matcher->branches, {instruction, parent, 0, matcher->branches.items[parent].child, 0});
  return matcher->branches.items[parent].child = branch;
}

static void add_program(Matcher *matcher, int32_t number) {
  const Program *program = matcher->programs.items + number;
  int32_t branch = 0;
  EACH (instruction, program->code) branch = add_branch(matcher, branch, instruction);
  branch = add_branch(matcher, branch, (Instruction){YIELD, .source = number});
  if (program->is_first) PUSH(matcher->newcomers, branch);
  for (const int32_t *path = program->paths.items;
       path && path < program->paths.items + program->paths.count; path += 2 + path[1])
    index_watch(&matcher->index, path[0], &(Integers){(int32_t *)path + 2, (size_t)path[1], 0});
  matcher->work += 4 * program->code.count;
}

void matcher_add(Matcher *matcher, Term quantifier, Term trigger) {
  int32_t number = tuples_add(&matcher->compiled, TUPLE(quantifier, trigger));
  if ((size_t)number == matcher->ends.count) {
    compile_trigger(&matcher->index, quantifier, trigger, &matcher->programs);
    PUSH(matcher->ends, (int32_t)matcher->programs.count);
  }
  for (int32_t program = matcher->ends.items[number - 1]; program < matcher->ends.items[number];
       program++)
    add_program(matcher, program);
}

/* Gives the sum's one variable without a term the one that makes the sum equal `target`. */
static void solve_sum(Context *context, Term sum, Term target, Map *terms) {
  Terms variables = term_free_variables(context, sum);
  Term open = 0;
  EACH (variable, variables) {
    if (map_get(terms, variable)) continue;
    if (open) return;
    open = variable;
  }
  if (!open) return;
  SCOPED Map known = {0};
  LINEAR(row);
  EACH (variable, variables) map_set(&known, variable, map_get(terms, variable));
  row = linear_difference(context, term_substitute(context, sum, &known), target);
  Term solution = term_solve(context, &row, open);
  if (solution && !term_has(context, solution, HAS_BOUND)) map_set(terms, open, solution);
}

static void solve_sums(Matcher *matcher, const Program *program) {
  const Egraph *egraph = matcher->index.egraph;
  const Term *variables = term_children(egraph->context, program->quantifier).items;
  SCOPED Map terms = {0};
  EACH (argument, matcher->arguments) map_set(&terms, variables[argument_index], argument);
  for (size_t i = 0; i < program->sums.count; i += 2)
    solve_sum(egraph->context, program->sums.items[i],
              node_term(egraph, matcher->registers.items[program->sums.items[i + 1]]), &terms);
  EACH (argument, matcher->arguments)
    matcher->arguments.items[argument_index] = map_get(&terms, variables[argument_index]);
}

static void yield(Matcher *matcher, int32_t number, int32_t cause) {
  const Program *program = matcher->programs.items + number;
  const Egraph *egraph = matcher->index.egraph;
  const Node *registers = matcher->registers.items;
  size_t known = tuples_count(&matcher->matches);
  bool is_open = false;
  matcher->key.count = matcher->arguments.count = 0;
  PUSH(matcher->key, program->quantifier);
  EACH (slot, program->registers) {
    PUSH(matcher->key, slot < 0 ? 0 : node_root(egraph, registers[slot]));
    is_open |= slot < 0;
  }
  for (size_t i = 0; is_open && i < program->sums.count; i += 2) {
    PUSH(matcher->key, program->sums.items[i]);
    PUSH(matcher->key, node_root(egraph, registers[program->sums.items[i + 1]]));
  }
  matcher->work += 2;
  if ((size_t)tuples_add(&matcher->matches, matcher->key.items, matcher->key.count) <= known)
    return;
  EACH (slot, program->registers)
    PUSH(matcher->arguments, slot < 0 ? 0 : node_term(egraph, registers[slot]));
  if (is_open) solve_sums(matcher, program);
  matcher->handle(matcher->state, &(Match){program->quantifier, &matcher->arguments, cause,
                                           program->sums.count > 0});
  matcher->work += 16;
}

static void run_children(Matcher *matcher, int32_t parent, int32_t cause);

static bool is_allowed(const Matcher *matcher, int32_t branch) {
  return !matcher->only || matcher->branches.items[branch].visit == matcher->only;
}

static void pick(Matcher *matcher, int32_t branch, Node node, int32_t cause) {
  const Index *index = &matcher->index;
  const NodeInfo *info = node_info(index->egraph, node);
  size_t count = matcher->registers.count;
  if (info->twin && index_is_redundant(index, node)) return;
  RESERVE(matcher->registers, count + 1 + info->arity);
  matcher->registers.items[count] = node;
  for (size_t i = 0; i < info->arity; i++)
    matcher->registers.items[count + 1 + i] = node_child(index->egraph, node, i);
  matcher->registers.count += 1 + info->arity;
  matcher->work++;
  run_children(matcher, branch,
               lineage_younger(index->lineage, index_entry(index, node)->maker, cause));
  matcher->registers.count = count;
}

/* The child of a branch that picks this node, or 0. */
static int32_t picker(const Matcher *matcher, int32_t parent, Node node) {
  Label label = index_entry(&matcher->index, node)->label;
  int32_t first = matcher->branches.items[parent].child;
  const Branch *child = matcher->branches.items + first;
  int32_t found = child->instruction.label == label ? first
                  : child->sibling ? tuples_find(&matcher->edges, TUPLE(parent, PICK, 0, 0, label))
                                   : 0;
  return found && is_allowed(matcher, found) ? found : 0;
}

static int32_t ring_of(const Matcher *matcher, int32_t slot, RingKind kind) {
  return index_entry(&matcher->index,
                     node_root(matcher->index.egraph, matcher->registers.items[slot]))
      ->rings[kind];
}

static bool may_go_on(Matcher *matcher) {
  Budget *budget = &matcher->index.egraph->context->budget;
  if (!matcher->fuel) return false;
  return --matcher->fuel % 256 ? !budget->stop : !budget_spent(budget);
}

static void scan(Matcher *matcher, int32_t branch, int32_t slot, int32_t cause) {
  EACH_LINK(at, &matcher->index, ring_of(matcher, slot, RING_MEMBERS)) {
    Node member = matcher->index.links.items[at].node;
    int32_t child = picker(matcher, branch, member);
    matcher->work++;
    if (child && !may_go_on(matcher)) return;
    if (child) pick(matcher, child, member, cause);
  }
}

static void join(Matcher *matcher, int32_t branch, Instruction instruction, int32_t cause) {
  const Index *index = &matcher->index;
  if (instruction.opcode == SEARCH) {
    for (Node node = index->label_infos.items[instruction.label].newest; node && may_go_on(matcher);
         node = index_entry(index, node)->older)
      pick(matcher, branch, node, cause);
    return;
  }
  EACH_LINK(at, index, ring_of(matcher, instruction.source, RING_USES)) {
    RingLink use = index->links.items[at];
    matcher->work++;
    if (use.position != instruction.position ||
        index_entry(index, use.node)->label != instruction.label)
      continue;
    if (!may_go_on(matcher)) return;
    pick(matcher, branch, use.node, cause);
  }
}

static void run_children(Matcher *matcher, int32_t parent, int32_t cause) {
  for (int32_t branch = matcher->branches.items[parent].child; branch;
       branch = matcher->branches.items[branch].sibling) {
    Instruction instruction = matcher->branches.items[branch].instruction;
    const Node *registers = matcher->registers.items;
    if (!is_allowed(matcher, branch)) continue;
    if (instruction.opcode == SCAN) scan(matcher, branch, instruction.source, cause);
    else if (instruction.opcode == YIELD) yield(matcher, instruction.source, cause);
    else if (instruction.opcode != COMPARE) join(matcher, branch, instruction, cause);
    else if (nodes_equal(matcher->index.egraph, registers[instruction.source],
                         registers[instruction.position]))
      run_children(matcher, branch, cause);
  }
}

/* False if the budget is spent. */
static bool run_at(Matcher *matcher, int32_t branch, Node node) {
  enum { WORK_PER_STEP = 48 };
  Budget *budget = &matcher->index.egraph->context->budget;
  matcher->fuel = matcher->reach;
  if (branch) pick(matcher, branch, node, 0);
  if (matcher->work < WORK_PER_STEP) return !budget->stop;
  budget_charge(budget, matcher->work / WORK_PER_STEP - 1);
  matcher->work %= WORK_PER_STEP;
  return !budget_spent(budget);
}

/* Runs the new programs, and only those, at the nodes that are no candidates. */
static void run_newcomers(Matcher *matcher) {
  const Index *index = &matcher->index;
  SCOPED Integers heads = {0};
  matcher->only = ++matcher->visit;
  EACH (branch, matcher->newcomers)
    for (int32_t at = branch; at && !is_allowed(matcher, at);
         at = matcher->branches.items[at].parent) {
      matcher->branches.items[at].visit = matcher->only;
      if (!matcher->branches.items[at].parent) PUSH(heads, at);
    }
  bool is_whole = true;
  EACH (head, heads)
    for (Node node =
             index->label_infos.items[matcher->branches.items[head].instruction.label].newest;
         node && is_whole; node = index_entry(index, node)->older)
      is_whole = index_entry(index, node)->is_candidate || run_at(matcher, head, node);
  if (is_whole) matcher->newcomers.count = 0;
  matcher->only = 0;
}

void matcher_run(Matcher *matcher, MatchHandler *handle, void *state) {
  Index *index = &matcher->index;
  size_t done = 0;
  matcher->handle = handle;
  matcher->state = state;
  index_update(index);
  if (matcher->newcomers.count) run_newcomers(matcher);
  EACH (node, index->candidates) {
    if (!run_at(matcher, picker(matcher, 0, node), node)) break;
    index->entries.items[node].is_candidate = false;
    done++;
  }
  index->candidates.count -= done;
  if (index->candidates.count)
    memmove(index->candidates.items, index->candidates.items + done,
            index->candidates.count * sizeof(Node));
}

void matcher_push(Matcher *matcher) {
  PUSH(matcher->levels,
       {index_mark(&matcher->index), matcher->branches.count, tuples_count(&matcher->matches)});
}

void matcher_pop(Matcher *matcher) {
  Level level = POP(matcher->levels);
  index_undo(&matcher->index, level.index);
  while (matcher->branches.count > level.branches) {
    Branch branch = POP(matcher->branches);
    matcher->branches.items[branch.parent].child = branch.sibling;
  }
  tuples_truncate(&matcher->edges, level.branches - 1);
  tuples_truncate(&matcher->matches, level.matches);
  matcher->newcomers.count = 0;
}

static void note_omission(void *state, const Match *match) { *(bool *)state &= match->is_loose; }

/* Adds each known match again, under the roots that its classes have now. */
static void refresh_matches(Matcher *matcher) {
  const Egraph *egraph = matcher->index.egraph;
  for (int32_t number = (int32_t)tuples_count(&matcher->matches); number; number--) {
    Integers old = tuples_at(&matcher->matches, number);
    if (old.count != term_children(egraph->context, old.items[0]).count) continue;
    matcher->key.count = 0;
    EACH (item, old) PUSH(matcher->key, item_index && item ? node_root(egraph, item) : item);
    tuples_add(&matcher->matches, matcher->key.items, matcher->key.count);
  }
}

bool matcher_is_complete(Matcher *matcher) {
  Budget *budget = &matcher->index.egraph->context->budget;
  uint64_t steps = budget->steps;
  size_t work = matcher->work;
  bool is_complete = true;
  if (matcher->reach != SIZE_MAX) return true;
  matcher_push(matcher);
  refresh_matches(matcher);
  matcher->handle = note_omission;
  matcher->state = &is_complete;
  EACH (entry, matcher->index.entries) {
    int32_t head = entry.label ? picker(matcher, 0, (Node)entry_index) : 0;
    matcher->fuel = SIZE_MAX;
    if (head) pick(matcher, head, (Node)entry_index, 0);
  }
  matcher_pop(matcher);
  matcher->work = work;
  budget->steps = steps;
  return is_complete;
}
