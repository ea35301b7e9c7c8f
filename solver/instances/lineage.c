#include "solver/instances/lineage.h"

#include "core/hints.h"

enum {
  FREE_STEPS = 16, /* of weight 0 make one generation, so that such a loop ends too */
  LOOP_TURNS = 4,  /* make a loop */
  LONGEST_LOOP = 12
};

void lineage_initialize(Lineage *lineage, Context *context) {
  *lineage = (Lineage){.context = context};
  PUSH(lineage->descents, {0});
}

void lineage_release(Lineage *lineage) { RELEASE(&lineage->descents, &lineage->makers); }

void lineage_restart(Lineage *lineage) {
  SCOPED Map inputs = {0};
  if (lineage->descents.count == 1) return;
  EACH_ENTRY (entry, lineage->makers)
    if (entry->value == 1) map_set(&inputs, entry->key, 1);
  SWAP(inputs, lineage->makers);
  lineage->descents.count = 1;
}

static bool are_akin(const Context *context, Term first, Term second) {
  return family_of(context, first) == family_of(context, second);
}

static int32_t find_recurrence(const Lineage *lineage, Term quantifier, int32_t cause) {
  for (size_t distance = 0; distance < LONGEST_LOOP && lineage->descents.items[cause].quantifier;
       distance++) {
    const Descent *ancestor = lineage->descents.items + cause;
    if (are_akin(lineage->context, ancestor->quantifier, quantifier))
      return ancestor->recurrence + 1;
    cause = ancestor->cause;
  }
  return 0;
}

Descent lineage_descend(const Lineage *lineage, Term quantifier, int32_t cause, int32_t delay) {
  Descent parent = lineage->descents.items[cause];
  int32_t weight = hints_weight(lineage->context, quantifier);
  if (!weight) weight = parent.depth % FREE_STEPS == FREE_STEPS - 1;
  return (Descent){quantifier, cause, parent.generation + weight + delay, parent.depth + 1,
                   find_recurrence(lineage, quantifier, cause)};
}

void lineage_note(Lineage *lineage, Term formula, int32_t instance) {
  int32_t known = map_get(&lineage->makers, abs(formula));
  if (known && lineage_generation(lineage, known - 1) <= lineage_generation(lineage, instance))
    return;
  map_set(&lineage->makers, abs(formula), instance + 1);
  if (term_kind(lineage->context, formula) != OP_EXISTS)
    EACH (child, term_info(lineage->context, formula)->children)
      lineage_note(lineage, child, instance);
}

int32_t lineage_maker(Lineage *lineage, Term term) {
  int32_t maker = map_get(&lineage->makers, abs(term));
  if (maker) return maker - 1;
  if (term_kind(lineage->context, term) == OP_VARIABLE &&
      !variable_info(lineage->context, term)->name)
    maker = (int32_t)lineage->descents.count - 1;
  EACH (child, term_info(lineage->context, term)->children)
    maker = lineage_younger(lineage, lineage_maker(lineage, child), maker);
  return map_set(&lineage->makers, abs(term), maker + 1) - 1;
}

static void describe(Context *context, Term quantifier, Text *text) {
  const char *name = hints_name(context, quantifier);
  if (name) text_add(text, name);
  else text_add(text, "(no :qid)");
}

bool lineage_find_loop(const Lineage *lineage, int32_t instance, Text *text) {
  SCOPED Terms chain = {0};
  for (; lineage->descents.items[instance].quantifier &&
         chain.count < (size_t)LOOP_TURNS * LONGEST_LOOP;
       instance = lineage->descents.items[instance].cause)
    PUSH(chain, lineage->descents.items[instance].quantifier);
  for (size_t period = 1; period * LOOP_TURNS <= chain.count; period++) {
    size_t same = period, first = 0;
    while (same < period * LOOP_TURNS &&
           are_akin(lineage->context, chain.items[same], chain.items[same - period]))
      same++;
    if (same < period * LOOP_TURNS) continue;
    for (size_t i = 1; i < period; i++)
      if (chain.items[i] < chain.items[first]) first = i;
    for (size_t i = 0; i <= period; i++) {
      if (i) text_add(text, " -> ");
      describe(lineage->context, chain.items[first + period - i], text);
    }
    return true;
  }
  return false;
}
