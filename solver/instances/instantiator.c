/* What the outermost player does for quantifiers that projection cannot remove: it names the values
 * of its move by terms of the problem, instantiates by E-matching, and can bound the universes.
 *
 * A term's generation counts the instances that it took to make it. Old terms are preferred as
 * names, and matches are admitted by generation, so that a matching loop cannot crowd out the rest.
 */
#include "solver/instances/instantiator.h"

#include "core/journal.h"
#include "core/trace.h"
#include "solver/game/player.h"
#include "solver/instances/triggers.h"
#include "theories/egraph/match.h"

enum { MATCH_FUEL = 20000, INSTANCES_PER_ROUND = 400, ROUNDS_PER_GENERATION = 3 };

struct Instances {
  Player *root;
  Context *context;
  Map generations;  /* term -> 1 + its generation */
  Map trigger_sets; /* quantifier -> the conjunction of its triggers */
  int32_t rounds;
  size_t universe_bound;
  Map first_element; /* sort -> the first of its `universe_bound` consecutive constants */
};

typedef struct {
  Term quantifier;
  int32_t generation;
  size_t start;
} Match;

typedef struct {
  Instances *instances;
  const Egraph *egraph;
  Term quantifier;
  Map oldest; /* root -> the term to use for its class */
  VECTOR(Match) matches;
  Terms arguments;
} Matches;

static bool accepts(void *state, Model *model);
static bool teach(void *state, Model *model, const Terms *literals);

Instances *instances_create(Player *root, size_t universe_bound) {
  if (root->dense || !term_has(root->game->context, root->body, HAS_QUANTIFIER)) return NULL;
  Instances *instances = NEW(Instances);
  *instances = (Instances){root, root->game->context, .universe_bound = universe_bound};
  root->instantiator = (Instantiator){instances, accepts, teach};
  return instances;
}

void instances_destroy(Instances *instances) {
  if (!instances) return;
  free(instances->generations.entries);
  free(instances->trigger_sets.entries);
  free(instances->first_element.entries);
  free(instances);
}

static int32_t generation_of(const Instances *instances, Term term) {
  int32_t stored = map_get(&instances->generations, abs(term));
  return stored ? stored - 1 : instances->rounds ? 1 : 0;
}

static void set_generation(Instances *instances, Term term, int32_t generation) {
  if (map_get(&instances->generations, abs(term)) ||
      term_kind(instances->context, term) == OP_EXISTS)
    return;
  map_set(&instances->generations, abs(term), generation + 1);
  EACH (child, term_info(instances->context, term)->children)
    set_generation(instances, child, generation);
}

static void keep_older(const Instances *instances, Map *choices, int32_t key, Term term) {
  Term rival = map_get(choices, key);
  if (term_has(instances->context, term, HAS_PRIVATE)) return;
  int32_t order = rival ? generation_of(instances, term) - generation_of(instances, rival) : -1;
  if (order < 0 || (!order && abs(term) < abs(rival))) map_set(choices, key, term);
}

/* A number is named only by a term that is an argument; that others share its value is chance. */
static void name_values(Instances *instances, Model *model) {
  Game *game = instances->root->game;
  const Egraph *egraph = engine_egraph(instances->root->engine);
  SCOPED Map indices = {0};
  map_clear(&game->names);
  game->indices.count = 0;
  game->named_model = model;
  EACH_NODE (node, egraph) {
    Term term = node_term(egraph, node);
    if (!sort_is_number(term_sort(instances->context, term)) || node_info(egraph, node)->parents)
      keep_older(instances, &game->names, model_value(model, term), term);
    if (!node_is(egraph, node, OP_READ)) continue;
    Term index = node_term(egraph, node_child(egraph, node, 1));
    if (!term_has(instances->context, index, HAS_PRIVATE) &&
        map_insert(&indices, model_value(model, index)))
      PUSH(game->indices, model_value(model, index));
  }
}

static Term first_element(Instances *instances, Sort sort) {
  for (size_t i = 0, missing = !map_get(&instances->first_element, sort);
       missing && i < instances->universe_bound; i++) {
    Term constant = term_variable(instances->context, NULL, sort, 0);
    if (!i) map_set(&instances->first_element, sort, constant);
  }
  return map_get(&instances->first_element, sort);
}

/* Each element must be one of a few constants, which then are its name. */
static bool confine_elements(Instances *instances, Model *model) {
  Context *context = instances->context;
  const Egraph *egraph = engine_egraph(instances->root->engine);
  bool confined = true;
  EACH_NODE (node, egraph) {
    Term term = node_term(egraph, node), value = model_value(model, term), name = 0;
    if (term_sort_kind(context, term) != KIND_UNINTERPRETED) continue;
    SCOPED Terms cases = {0};
    for (Term constant = first_element(instances, term_sort(context, term));
         cases.count < instances->universe_bound; constant++) {
      PUSH(cases, term_equal(context, term, constant));
      if (!name && map_get(&egraph->node_of, constant) && model_value(model, constant) == value)
        name = constant;
    }
    if (name) map_set(&instances->root->game->names, value, name);
    else if (player_learn(instances->root, term_or_all(context, &cases))) confined = false;
  }
  return confined;
}

static bool accepts(void *state, Model *model) {
  Instances *instances = state;
  if (!instances->rounds) set_generation(instances, instances->root->body, 0);
  name_values(instances, model);
  return !instances->universe_bound || confine_elements(instances, model);
}

static void collect(void *state, const Node *binding) {
  Matches *matches = state;
  Match match = {matches->quantifier, 0, matches->arguments.count};
  for (size_t i = 0;
       i + 1 < term_info(matches->egraph->context, matches->quantifier)->children.count; i++) {
    Term term = map_get(&matches->oldest, node_root(matches->egraph, binding[i]));
    if (!term) return;
    PUSH(matches->arguments, term);
    if (generation_of(matches->instances, term) > match.generation)
      match.generation = generation_of(matches->instances, term);
  }
  if (match.generation <= 1 + matches->instances->rounds / ROUNDS_PER_GENERATION)
    PUSH(matches->matches, match);
}

static void match_quantifier(Matches *matches, Term quantifier) {
  Context *context = matches->instances->context;
  SCOPED Terms triggers = {0};
  SCOPED Terms variables = {0};
  if (!map_get(&matches->instances->trigger_sets, quantifier)) {
    find_triggers(context, quantifier, TRIGGERS_PLAIN, &triggers);
    map_set(&matches->instances->trigger_sets, quantifier, term_and_all(context, &triggers));
    triggers.count = 0;
  }
  term_conjuncts(context, map_get(&matches->instances->trigger_sets, quantifier), &triggers);
  term_bound_variables(context, quantifier, &variables);
  matches->quantifier = quantifier;
  EACH (trigger, triggers) {
    SCOPED Goals goals = {0};
    uint64_t fuel = MATCH_FUEL;
    EACH (pattern, term_info(context, trigger)->children) PUSH(goals, {abs(pattern), 0});
    egraph_match(&(Query){matches->egraph, &variables, &goals, &fuel, collect, matches});
  }
}

static int compare_matches(const void *first, const void *second) {
  const Match *left = first, *right = second;
  return left->generation != right->generation
             ? left->generation - right->generation
             : (left->start > right->start) - (left->start < right->start);
}

/* Takes the instances that the move breaks, and those with a quantifier, which it cannot evaluate.
 */
static bool learn_matches(Matches *matches, Model *model) {
  Instances *instances = matches->instances;
  size_t learned = 0;
  SORT(matches->matches, compare_matches);
  EACH (match, matches->matches) {
    if (learned == INSTANCES_PER_ROUND || out_of_budget(instances->context)) break;
    Term instance = -term_instantiate(instances->context, match.quantifier,
                                      matches->arguments.items + match.start);
    if (match.generation && !term_has(instances->context, instance, HAS_QUANTIFIER) &&
        model_holds(model, instance))
      continue;
    if (!player_learn_instance(instances->root, match.quantifier, instance)) continue;
    if (instances->context->journal) {
      size_t count = term_info(instances->context, match.quantifier)->children.count - 1;
      PUSH(instances->root->instances,
           journal_instance(instances->context, match.quantifier,
                            &(Terms){matches->arguments.items + match.start, count, 0}));
    }
    TRACE(instances->context, TRACE_INSTANCES, "generation %d: %t", match.generation + 1, instance);
    set_generation(instances, LAST(instances->root->lessons), match.generation + 1);
    learned++;
  }
  instances->context->statistics.instances += learned;
  return learned;
}

static bool teach(void *state, Model *model, const Terms *literals) {
  Instances *instances = state;
  Matches matches = {.instances = instances, .egraph = engine_egraph(instances->root->engine)};
  instances->rounds++;
  if (instances->universe_bound || getenv("NOTEACH")) return false;
  EACH_NODE (node, matches.egraph)
    keep_older(instances, &matches.oldest, node_root(matches.egraph, node),
               node_term(matches.egraph, node));
  EACH (literal, *literals)
    if (term_kind(instances->context, literal) == OP_EXISTS &&
        term_has(instances->context, literal, HAS_THEORY))
      match_quantifier(&matches, -literal);
  bool learned = learn_matches(&matches, model);
  free(matches.oldest.entries);
  free(matches.matches.items);
  free(matches.arguments.items);
  return learned;
}
