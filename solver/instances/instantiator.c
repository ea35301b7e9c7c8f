/* What the outermost player does for quantifiers that projection cannot remove: it names the values
 * of its move by terms of the problem, so that lessons are instances, and can bound the universes.
 */
#include "solver/instances/instantiator.h"

#include "solver/game/player.h"

struct Instances {
  Player *root;
  Context *context;
  Map inputs; /* the terms of the body, which are preferred as names */
  size_t universe_bound;
  Map first_element; /* sort -> the first of its `universe_bound` consecutive constants */
};

static bool accepts(void *state, Model *model);

Instances *instances_create(Player *root, size_t universe_bound) {
  if (root->dense || !term_has(root->game->context, root->body, HAS_QUANTIFIER)) return NULL;
  Instances *instances = NEW(Instances);
  *instances = (Instances){root, root->game->context, .universe_bound = universe_bound};
  SCOPED Terms subterms = {0};
  term_subterms(instances->context, root->body, false, &instances->inputs, &subterms);
  root->instantiator = (Instantiator){instances, accepts};
  return instances;
}

void instances_destroy(Instances *instances) {
  if (!instances) return;
  RELEASE(&instances->inputs, &instances->first_element);
  free(instances);
}

static void keep_older(const Instances *instances, Map *choices, int32_t key, Term term) {
  Term rival = map_get(choices, key);
  if (term_has(instances->context, term, HAS_PRIVATE)) return;
  int32_t order =
      rival ? map_get(&instances->inputs, abs(rival)) - map_get(&instances->inputs, abs(term)) : -1;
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
  name_values(instances, model);
  return !instances->universe_bound || confine_elements(instances, model);
}
