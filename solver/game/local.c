/* Moves over theories at fixed outer values: the model is written into the player's formulas, and a
 * ground solver that lives for one turn solves what is left. */
#include "solver/game/player.h"

void local_start(LocalSolver *local, Player *player, Model *model) {
  Game *game = player->game;
  if (!player->scratch) player->scratch = model_create(game->context);
  *local =
      (LocalSolver){.engine = engine_create(game->context, (EngineSettings){.closed = model}),
                    .specializer = {.model = model,
                                    .own = &player->own,
                                    .indices = model == game->named_model ? &game->indices : NULL}};
  APPEND(local->specializer.preferences, player->preferences);
}

void local_release(LocalSolver *local) {
  engine_destroy(local->engine);
  specializer_release(&local->specializer);
  free(local->dropped_preferences.entries);
}

static void copy_claims(Term formula, Model *source, Model *target, Map *seen) {
  const TermInfo *info = term_info(target->context, formula);
  if (!(info->flags & HAS_QUANTIFIER) || !map_insert(seen, abs(formula))) return;
  if (info->kind == OP_EXISTS)
    model_assign(target, abs(formula), model_value(source, abs(formula)));
  else
    EACH (child, info->children) copy_claims(child, source, target, seen);
}

Verdict local_move(LocalSolver *local, Player *player, Model *model) {
  while (local->taught < player->lessons.count)
    engine_add(local->engine,
               specialize(&local->specializer, player->lessons.items[local->taught++]));
  /* A move at points that the problem talks of makes an instance in the problem's own terms, so
   * those are tried first. */
  Verdict verdict =
      check_with_preferences(local->engine, &(Terms){0}, &local->specializer.preferences,
                             &local->dropped_preferences, player->scratch, &(Terms){0});
  if (verdict != VERDICT_SAT) return verdict;
  SCOPED Map seen = {0};
  EACH (variable, player->variables)
    model_assign(model, variable, model_value(player->scratch, variable));
  EACH (lesson, player->lessons) copy_claims(lesson, player->scratch, model, &seen);
  return VERDICT_SAT;
}
