/* What a recorded step says beyond its claim: witnesses and premises. */
#include "core/journal.h"
#include "mbp/witnesses.h"
#include "solver/game/player.h"

static Term witness_of(Context *context, const Map *witnesses, Term variable) {
  Term witness = map_get(witnesses, variable);
  return witness ? witness : avoiding_witness(context, variable, &(Terms){0});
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

static void record_finding(const Turn *turn, Step *step, const Map *witnesses) {
  const Player *player = turn->player;
  Context *context = player->game->context;
  Finding finding = {step->quantifier, term_and_all(context, &step->cube), step->truth,
                     player->variables, .instances = player->instances};
  if (step->truth && !step->quantifier) return;
  EACH (variable, player->variables)
    if (step->truth) PUSH(finding.witnesses, witness_of(context, witnesses, variable));
  EACH (premise, *(step->truth ? &turn->premises : &player->teachers))
    PUSH(finding.premises, premise->finding);
  step->finding = journal_finding(context, &finding);
  RELEASE(&finding.witnesses, &finding.premises);
}

/* One player speaks for a whole run of nested quantifiers, but the input has each on its own. So
 * the step becomes a chain, of which the innermost link has the turn's premises. */
void record_step(const Turn *turn, Step *step, const Map *witnesses) {
  Game *game = turn->player->game;
  if (game->context->journal) {
    record_finding(turn, step, witnesses);
    return;
  }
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
