#include "solver/instances/programs.h"

#include "core/rewrite.h"

/* A pattern is read as a tree, and one that shares much would be a large one. */
enum { REGISTER_LIMIT = 2000 };

typedef struct {
  Index *index;
  Context *context;
  Program *program;
  Terms slots; /* by register: the pattern still to match there, or 0 */
  size_t next;
  Integers occurrences; /* by variable */
} Compiler;

static ptrdiff_t place_of(const Compiler *compiler, Term term) {
  const TermInfo *binder = term_info(compiler->context, compiler->program->quantifier);
  if (term_kind(compiler->context, term) == OP_VARIABLE)
    for (size_t i = 0; i + 1 < binder->children.count; i++)
      if (binder->children.items[i] == term) return (ptrdiff_t)i;
  return -1;
}

static bool has_structure(const Context *context, Term pattern) {
  return pattern > 0 && term_is_application(context, pattern);
}

/* Whether it must be met by a node with its label. */
static bool is_rigid(const Context *context, Term pattern) {
  return has_structure(context, pattern) || !term_has(context, pattern, HAS_BOUND);
}

static Label label_of(const Compiler *compiler, Term pattern) {
  return has_structure(compiler->context, pattern) ? index_label(compiler->index, pattern)
                                                   : index_leaf_label(compiler->index, pattern);
}

/* Returns the register of the node. */
static int32_t pick(Compiler *compiler, Instruction instruction, Term pattern, bool has_arguments,
                    bool crossed) {
  const TermInfo *info = term_info(compiler->context, pattern);
  size_t own = compiler->slots.count;
  PUSH(compiler->program->code, instruction);
  PUSH(compiler->slots, 0);
  for (size_t i = 0; has_arguments && i < info->children.count; i++)
    PUSH(compiler->slots, info->children.items[i ^ crossed]);
  return (int32_t)own;
}

static void bind_variables(Compiler *compiler) {
  for (size_t slot = compiler->next; slot < compiler->slots.count; slot++) {
    ptrdiff_t place =
        compiler->slots.items[slot] ? place_of(compiler, compiler->slots.items[slot]) : -1;
    if (place < 0) continue;
    int32_t *bound = compiler->program->registers.items + place;
    if (*bound < 0) *bound = (int32_t)slot;
    else PUSH(compiler->program->code, {COMPARE, *bound, (int32_t)slot, 0});
    compiler->slots.items[slot] = 0;
  }
}

/* Breadth first, and each comparison as early as can be. */
static void match_arguments(Compiler *compiler) {
  Context *context = compiler->context;
  for (bind_variables(compiler);
       compiler->next < compiler->slots.count && compiler->next < REGISTER_LIMIT;) {
    int32_t slot = (int32_t)compiler->next++;
    Term pattern = compiler->slots.items[slot];
    if (pattern && is_rigid(context, pattern)) {
      PUSH(compiler->program->code, {SCAN, slot, 0, 0});
      pick(compiler, (Instruction){PICK, .label = label_of(compiler, pattern)}, pattern,
           has_structure(context, pattern), false);
      bind_variables(compiler);
    } else if (pattern && sort_is_number(term_sort(context, pattern))) {
      PUSH(compiler->program->sums, pattern);
      PUSH(compiler->program->sums, slot);
    }
  }
}

/* How far below the top the nearest bound variable lies, and under which argument; 0 if none does.
 */
static size_t find_anchor(const Compiler *compiler, Term pattern, size_t reach, size_t *position) {
  size_t best = 0;
  EACH (child, term_info(compiler->context, pattern)->children) {
    ptrdiff_t place = place_of(compiler, child);
    size_t below = reach && has_structure(compiler->context, child) &&
                           term_has(compiler->context, child, HAS_BOUND)
                       ? find_anchor(compiler, child, reach - 1, &(size_t){0})
                       : 0,
           depth = place >= 0 ? compiler->program->registers.items[place] >= 0
                   : below    ? below + 1
                              : 0;
    if (!depth || (best && depth > best)) continue;
    best = depth;
    *position = child_index;
  }
  return best;
}

enum { ANCHOR_REACH = 4 };

/* Reaches a further pattern from a variable that is bound. Returns the register of its node. */
static int32_t join(Compiler *compiler, Term pattern) {
  size_t position = 0, depth = find_anchor(compiler, pattern, ANCHOR_REACH, &position);
  Label label = index_label(compiler->index, pattern);
  if (!depth) return pick(compiler, (Instruction){SEARCH, .label = label}, pattern, true, false);
  Term child = term_child(compiler->context, pattern, position);
  int32_t below = depth == 1 ? compiler->program->registers.items[place_of(compiler, child)]
                             : join(compiler, child),
          own = pick(compiler, (Instruction){CLIMB, below, (int32_t)position, label}, pattern, true,
                     false);
  compiler->slots.items[(size_t)own + 1 + position] = 0;
  return own;
}

static Term take_nearest(const Compiler *compiler, Terms *patterns) {
  size_t best = 0, least = SIZE_MAX;
  EACH (pattern, *patterns) {
    size_t depth = find_anchor(compiler, pattern, ANCHOR_REACH, &(size_t){0});
    if (!depth || depth >= least) continue;
    least = depth;
    best = pattern_index;
  }
  SWAP(patterns->items[best], LAST(*patterns));
  return POP(*patterns);
}

static void count_occurrences(Compiler *compiler, Term pattern, size_t *fuel) {
  EACH (child, term_info(compiler->context, pattern)->children) {
    if (!*fuel) return;
    --*fuel;
    if (place_of(compiler, child) >= 0) compiler->occurrences.items[place_of(compiler, child)]++;
    else if (has_structure(compiler->context, child)) count_occurrences(compiler, child, fuel);
  }
}

static void list_paths(Compiler *compiler, Term pattern, bool crossed, Integers *steps,
                       size_t *fuel) {
  Integers *paths = &compiler->program->paths;
  EACH (child, term_info(compiler->context, pattern)->children) {
    ptrdiff_t place = place_of(compiler, child);
    if (!*fuel) return;
    --*fuel;
    if (place < 0 ? !is_rigid(compiler->context, child) : compiler->occurrences.items[place] < 2)
      continue;
    PUSH(*steps, index_label(compiler->index, pattern));
    PUSH(*steps, (int32_t)(child_index ^ crossed));
    PUSH(*paths, place < 0 ? label_of(compiler, child) : ANY_LABEL);
    PUSH(*paths, (int32_t)steps->count);
    APPEND(*paths, *steps);
    if (has_structure(compiler->context, child)) list_paths(compiler, child, false, steps, fuel);
    steps->count -= 2;
  }
}

static Program compile(Index *index, Term quantifier, const Terms *patterns, size_t first,
                       bool crossed) {
  Program program = {.quantifier = quantifier, .is_first = !first};
  Compiler compiler = {index, index->egraph->context, &program, .next = 0};
  SCOPED Terms rest = {0};
  SCOPED Integers steps = {0};
  Term start = patterns->items[first];
  for (size_t i = 1; i < term_children(compiler.context, quantifier).count; i++) {
    PUSH(program.registers, -1);
    PUSH(compiler.occurrences, 0);
  }
  assert(compiler.occurrences.items); /* a quantifier has a variable */
  EACH (pattern, *patterns) {
    count_occurrences(&compiler, pattern, &(size_t){REGISTER_LIMIT});
    if (pattern_index != first) PUSH(rest, pattern);
  }
  list_paths(&compiler, start, crossed, &steps, &(size_t){REGISTER_LIMIT});
  pick(&compiler, (Instruction){PICK, .label = index_label(index, start)}, start, true, crossed);
  for (match_arguments(&compiler); rest.count; match_arguments(&compiler))
    join(&compiler, take_nearest(&compiler, &rest));
  RELEASE(&compiler.slots, &compiler.occurrences);
  return program;
}

void compile_trigger(Index *index, Term quantifier, Term trigger, Programs *programs) {
  const Context *context = index->egraph->context;
  SCOPED Terms patterns = {0};
  EACH (pattern, term_info(context, trigger)->children)
    if (term_has(context, pattern, HAS_BOUND)) PUSH(patterns, abs(pattern));
  EACH (pattern, patterns)
    for (int crossed = 0; crossed <= (term_kind(context, pattern) == OP_EQUAL); crossed++)
      PUSH(*programs, compile(index, quantifier, &patterns, pattern_index, crossed));
}

void program_release(Program *program) {
  RELEASE(&program->code, &program->registers, &program->sums, &program->paths);
}
