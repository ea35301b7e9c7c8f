/* What a recorded step says beyond its claim: witnesses and premises. */
#include "solver/game/player.h"

static Term witness_of(Context *context, const Map *witnesses, Term variable) {
  Term witness = map_get(witnesses, variable);
  return witness ? witness : value_default(context, term_sort(context, variable));
}

static void record_witnesses(Context *context, Step *step, const Map *witnesses) {
  if (!step->truth || !step->quantifier) return;
  term_bound_variables(context, step->quantifier, &step->witnesses);
  EACH (variable, step->witnesses)
    step->witnesses.items[variable_index] = witness_of(context, witnesses, variable);
}

/* The same claim for the quantifier that is the body of `outer`, at the witnesses of `outer`. */
static Step *step_inside(Game *game, const Step *outer) {
  Context *context = game->context;
  Step *inner = step_create(game, term_body(context, outer->quantifier), outer->truth);
  APPEND(inner->cube, outer->cube);
  EACH (witness, outer->witnesses) {
    Term variable = term_child(context, outer->quantifier, witness_index);
    if (term_mentions_variable(context, inner->quantifier, variable))
      PUSH(inner->cube, term_equal(context, variable, witness));
  }
  return inner;
}

/* One player speaks for a whole run of nested quantifiers, but the input has each on its own. So
 * the step becomes a chain, of which the innermost link has the turn's premises. */
void record_step(const Turn *turn, Step *step, const Map *witnesses) {
  Game *game = turn->player->game;
  record_witnesses(game->context, step, witnesses);
  while (step->quantifier &&
         term_is_exists(game->context, term_body(game->context, step->quantifier))) {
    Step *inner = step_inside(game, step);
    record_witnesses(game->context, inner, witnesses);
    PUSH(step->premises, inner);
    step = inner;
  }
  APPEND(step->premises, *(step->truth ? &turn->premises : &turn->player->teachers));
}
