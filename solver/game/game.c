/* Asking a quantifier for its truth: from an earlier step, or by a turn that ends in a new one. */
#include "core/algebraic.h"
#include "core/implicant.h"
#include "mbp/mbp.h"
#include "solver/game/player.h"
#include "solver/prep/quotients.h"

/* Explaining a false answer is optional, so it gives up after this many projections, or steps in a
 * turn. */
enum { EXPLANATION_LIMIT = 2000, EXPLANATION_STEPS = 5000000 };
/* A convex body gets its whole projection worked out on the side, once it has needed many answers;
 * or at once if it is so wide that each answer is dear. */
enum { MANY_ANSWERS = 24, MANY_VARIABLES = 64, HULL_SHARE = 16 };

Game *game_create(Context *context, bool recording) {
  Game *game = NEW(Game);
  game->context = context;
  game->recording = recording || context->journal;
  return game;
}

Game *game_create_algebraic(Context *context, int order) {
  Game *game = NEW(Game);
  *game = (Game){context, .order = order};
  return game;
}

bool needs_algebraic_game(Context *context, Term term, Model *model) {
  return (term_has(context, term, HAS_NONLINEAR) || (model && model_is_irrational(model))) &&
         !context->journal && is_real_algebra(context, term) && !has_division(context, term) &&
         algebra_start(context);
}

Game *game_create_for(Context *context, Term term, Model *model) {
  return needs_algebraic_game(context, term, model) ? game_create_algebraic(context, 1)
                                                    : game_create(context, false);
}

void game_destroy(Game *game) {
  if (!game) return;
  EACH (player, game->players) player_destroy(player);
  EACH (step, game->steps) {
    free(step->cube.items);
    free(step->witnesses.items);
    free(step->premises.items);
    free(step);
  }
  RELEASE(&game->players, &game->player_numbers, &game->steps, &game->names, &game->indices);
  free(game);
}

static Player *player_for(Game *game, Term quantifier) {
  if (!map_get(&game->player_numbers, quantifier)) {
    PUSH(game->players,
         player_create(game, quantifier, false,
                       game->order || !term_has(game->context, quantifier, HAS_THEORY)));
    map_set(&game->player_numbers, quantifier, (int32_t)game->players.count);
  }
  return game->players.items[map_get(&game->player_numbers, quantifier) - 1];
}

/* A cube that implies its selectors' testers is true only where it means what it meant when it was
 * made; so the parent never has to project a selector on the wrong constructor for its sake. */
static void add_guards(Model *model, Terms *cube) {
  SCOPED Map seen = {0};
  for (size_t i = 0, count = cube->count; i < count; i++)
    selector_guards(model, cube->items[i], &seen, cube);
  if (seen.count) integers_sort_unique(cube);
}

static bool project_move(const Turn *turn, Terms *cube, Map *witnesses) {
  Player *player = turn->player;
  ProjectionSettings settings = {
      &player->own, turn->model == player->game->named_model ? &player->game->names : NULL,
      witnesses, player->game->order};
  bool general = project(turn->model, &settings, &turn->literals, cube);
  add_guards(turn->model, cube);
  integers_sort_unique(cube);
  EACH (literal, *cube) general &= !term_has(player->game->context, literal, HAS_QUANTIFIER);
  return general;
}

Step *step_create(Game *game, Term quantifier, bool truth) {
  Step *step = NEW(Step);
  *step = (Step){.quantifier = quantifier, .truth = truth, .general = true};
  PUSH(game->steps, step);
  return step;
}

/* What a model says of a quantifier is a player's claim, which the cube may be there to refute. */
static bool holds_but_for_claims(Model *model, const Terms *cube) {
  EACH (literal, *cube)
    if (!term_has(model->context, literal, HAS_QUANTIFIER) && !model_holds(model, literal))
      return false;
  return true;
}

Step *turn_to_step(Turn *turn, Verdict verdict) {
  Player *player = turn->player;
  SCOPED Map witnesses = {0};
  if (verdict == VERDICT_UNKNOWN) return NULL;
  Step *step = step_create(player->game, player->quantifier, verdict == VERDICT_SAT);
  if (!step->truth) APPEND(step->cube, turn->literals);
  else if (step->quantifier)
    step->general = project_move(turn, &step->cube, player->game->recording ? &witnesses : NULL) &&
                    turn->general;
  assert(!step->truth || !step->quantifier || player->game->context->budget.stop ||
         holds_but_for_claims(turn->model, &step->cube));
  if (player->game->recording) record_step(turn, step, &witnesses);
  EACH (literal, step->cube)
    if (term_has(player->game->context, literal, HAS_QUANTIFIER)) return step;
  PUSH(player->answers, step);
  return step;
}

static void find_outer_atoms(Player *player, Term formula, Map *seen) {
  Context *context = player->game->context;
  const TermInfo *info = term_info(context, formula);
  if (info->kind == OP_EXISTS || !map_insert(seen, abs(formula))) return;
  if (!(info->flags & HAS_QUANTIFIER) && !term_mentions(context, formula, &player->own) &&
      info->kind != OP_AND)
    PUSH(player->outer, abs(formula));
  else if (info->kind == OP_AND || term_is_equivalence(context, formula))
    EACH (child, info->children) find_outer_atoms(player, child, seen);
}

/* Adds an atom that tells the model from the outer values of a winning turn. False if it cannot. */
static bool tell_apart(const Turn *turn, Model *model, bool guarded_only) {
  SCOPED Map guarded = {0};
  SCOPED Terms cube = {0};
  size_t before = turn->player->outer.count;
  if (!turn->general || !project_move(turn, &cube, NULL) || out_of_budget(model->context))
    return false;
  EACH (literal, cube)
    if (!model_holds(model, literal) &&
        (!guarded_only || selector_guards(model, literal, &guarded, NULL)))
      PUSH(turn->player->outer, abs(literal));
  return turn->player->outer.count > before;
}

/* The quantifier is false in the model; finds a cube that says why. The player keeps only the truth
 * of the outer atoms, and each time it can win all the same, projection gives it new ones. */
static Step *explain_loss(Player *player, Model *model) {
  if (!player->taught) {
    SCOPED Map seen = {0};
    find_outer_atoms(player, player->body, &seen);
  }
  bool guarded_only = true; /* at first it does without selectors on the wrong constructor */
  for (size_t count = 0; count < EXPLANATION_LIMIT; count++) {
    SCOPED Terms assumptions = {0};
    SCOPED Map guarded = {0};
    EACH (atom, player->outer)
      if (!guarded_only || selector_guards(model, atom, &guarded, NULL))
        PUSH(assumptions, term_signed(atom, model_holds(model, atom)));
    Turn turn = {.player = player,
                 .model = player->scratch,
                 .assumptions = &assumptions,
                 .pause_at = model->context->budget.steps + EXPLANATION_STEPS};
    Verdict verdict = turn_play(&turn);
    Step *step = verdict == VERDICT_UNSAT ? turn_to_step(&turn, verdict) : NULL;
    bool going = verdict == VERDICT_SAT && tell_apart(&turn, model, guarded_only);
    turn_release(&turn);
    if (step) add_guards(model, &step->cube);
    if (step) return step;
    if (!going && !guarded_only) break;
    guarded_only &= going;
  }
  player->unexplainable = true;
  return NULL;
}

static Step *play_theories(Turn *turn, bool explain) {
  Player *player = turn->player;
  LocalSolver local;
  local_start(&local, player, turn->model);
  turn->local = &local;
  Verdict verdict = turn_play(turn);
  turn->local = NULL;
  local_release(&local);
  if (verdict != VERDICT_UNSAT) return turn_to_step(turn, verdict);
  Step *explained = explain && !player->unexplainable ? explain_loss(player, turn->model) : NULL;
  if (explained) return explained;
  PUSH(turn->literals, -player->quantifier);
  Step *claim = turn_to_step(turn, verdict);
  claim->general = false;
  return claim;
}

static Step *answer_by_hull(Player *player, Model *model) {
  Context *context = model->context;
  size_t width = player->variables.count, due = width > MANY_VARIABLES ? 0 : MANY_ANSWERS;
  if (!player->dense || player->game->recording || player->game->order ||
      player->answers.count < due)
    return NULL;
  if (!player->hull_paused) player->hull = hull_create(context, player->body, &player->own);
  uint64_t start = context->budget.steps, played = start - player->game->hull_steps + 1;
  uint64_t since = player->hull_paused ? played - player->hull_paused : 0;
  const Terms *facets =
      player->hull ? hull_advance(player->hull, HULL_SHARE * since + width * width) : NULL;
  player->game->hull_steps += context->budget.steps - start;
  player->hull_paused = played;
  if (!facets) return NULL;
  Step *step = step_create(player->game, player->quantifier, model_holds_all(model, facets));
  EACH (facet, *facets)
    if (step->truth || (!step->cube.count && !model_holds(model, facet)))
      PUSH(step->cube, term_signed(facet, step->truth));
  PUSH(player->answers, step);
  return step;
}

Step *game_decide(Game *game, Term quantifier, Model *model, bool explain) {
  if (!game->order && model_is_irrational(model)) return NULL;
  Player *player = player_for(game, quantifier);
  for (size_t i = player->answers.count; i--;) {
    if (!model_holds_all(model, &player->answers.items[i]->cube)) continue;
    game->context->statistics.cached_answers++;
    return player->answers.items[i];
  }
  Step *exact = answer_by_hull(player, model);
  if (exact) return exact;
  Turn turn = {.player = player, .model = model, .assumptions = &(Terms){0}};
  /* Integers start small. Reals stay where centring left them, which is often still a good move. */
  if (player->dense)
    EACH (variable, player->variables)
      if (term_sort(game->context, variable) == SORT_INT)
        model_assign_number(model, variable, &(fmpq){0, 1});
  Step *step =
      player->dense ? turn_to_step(&turn, turn_play(&turn)) : play_theories(&turn, explain);
  turn_release(&turn);
  return out_of_budget(game->context) ? NULL : step;
}

Term game_evaluate(Game *game, Term term, Model *model) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms truths = {0};
  game->named_model = NULL;
  if (term_has(game->context, term, HAS_QUANTIFIER))
    term_subterms(game->context, term, false, &seen, &subterms);
  EACH (subterm, subterms) {
    if (term_kind(game->context, subterm) != OP_EXISTS) continue;
    bool is_apart = !game->order && needs_algebraic_game(game->context, subterm, model);
    Game *judge = is_apart ? game_create_algebraic(game->context, 1) : game;
    const Step *step = game_decide(judge, subterm, model, false);
    PUSH(truths, step ? term_signed(subterm, step->truth) : 0);
    if (is_apart) game_destroy(judge);
    if (!LAST(truths)) return 0;
  }
  EACH (truth, truths) model_assign(model, abs(truth), term_signed(TERM_TRUE, truth > 0));
  return model_value(model, term);
}
