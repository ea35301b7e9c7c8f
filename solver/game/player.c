/* One player's turn: move, hear the inner quantifiers, learn, and move again. */
#include "solver/game/player.h"

#include "core/implicant.h"
#include "solver/game/centre.h"
#include "solver/prep/lower.h"
#include "core/invariants.h"

Term player_lower(Player *player, Term formula) {
  SCOPED Terms fresh = {0};
  if (!player->dense && player->game->recording && !player->game->context->journal) return formula;
  formula = (player->dense ? lower_arithmetic : lower_quantifiers)(
      player->game->context, formula, player->quantifier ? HAS_BOUND : 0, &fresh);
  APPEND(player->variables, fresh);
  map_insert_all(&player->own, &fresh);
  return formula;
}

/* A selector on the wrong constructor cannot be projected. Where the formula has no tester to see
 * to that, a player prefers the moves that avoid it. */
static void find_wishes(Player *player) {
  Context *context = player->game->context;
  SCOPED Map seen = {0};
  SCOPED Map tested = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, player->body, HAS_SELECTOR))
    term_subterms(context, player->body, true, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_TESTER) map_insert(&tested, term_child(context, term, 0));
  EACH (term, subterms) {
    Term record = term_kind(context, term) == OP_SELECTOR ? term_child(context, term, 0) : 0;
    if (!record || !map_get(&player->own, record) || !map_insert(&tested, record)) continue;
    Term tester = term_tester(
        context, symbol_info(context, term_info(context, term)->symbol)->constructor, record);
    if (tester != TERM_TRUE) PUSH(player->wishes, tester);
  }
}

Player *player_create(Game *game, Term formula, bool outermost, bool arithmetic) {
  Player *player = NEW(Player);
  game->context->statistics.players++;
  player->game = game;
  player->quantifier = outermost ? 0 : formula;
  Term body = outermost ? formula : term_open_run(game->context, formula, &player->variables);
  map_insert_all(&player->own, &player->variables);
  player->dense = arithmetic;
  player->engine = engine_create(
      game->context, (EngineSettings){.dense = arithmetic, .own = outermost ? NULL : &player->own});
  player->body = player_lower(player, body);
  player_learn(player, player->body);
  find_wishes(player);
  return player;
}

void player_destroy(Player *player) {
  engine_destroy(player->engine);
  hull_destroy(player->hull);
  model_destroy(player->scratch);
  RELEASE(&player->variables, &player->own, &player->lessons, &player->known, &player->promises,
          &player->wishes, &player->teachers, &player->instances, &player->answers, &player->outer);
  free(player);
}

bool player_learn(Player *player, Term lesson) {
  if (!map_insert(&player->known, lesson)) return false;
  PUSH(player->lessons, lesson);
  return true;
}

bool player_learn_instance(Player *player, Term quantifier, Term alternative) {
  Context *context = player->game->context;
  Term lesson = term_or(context, quantifier, term_checked(context, alternative));
  if (lesson == TERM_TRUE) return false;
  if (!term_has(context, alternative, HAS_QUANTIFIER)) return player_learn(player, lesson);
  if (!map_insert(&player->known, lesson)) return false;
  PUSH(player->promises, term_or(context, quantifier, player_lower(player, alternative)));
  PUSH(player->lessons, LAST(player->promises));
  return true;
}

Verdict check_with_wishes(Engine *engine, const Terms *assumptions, const Terms *wishes,
                          Map *dropped, Model *model, Terms *core) {
  for (;;) {
    SCOPED Terms assumed = {0};
    SCOPED Terms blamed = {0};
    APPEND(assumed, *assumptions);
    EACH (wish, *wishes)
      if (!map_get(dropped, wish) && !integers_contain(assumptions, wish)) PUSH(assumed, wish);
    Verdict verdict = engine_check(engine, &assumed, model, &blamed);
    /* A core lists assumptions in their order. */
    if (verdict == VERDICT_UNSAT && blamed.count && !integers_contain(assumptions, LAST(blamed))) {
      map_insert(dropped, LAST(blamed));
      continue;
    }
    APPEND(*core, blamed);
    return verdict;
  }
}

static Verdict move(Turn *turn) {
  Player *player = turn->player;
  if (turn->local) return local_move(turn->local, player, turn->model);
  while (player->taught < player->lessons.count)
    engine_add(player->engine, player->lessons.items[player->taught++]);
  if (!player->wishes.count)
    return engine_check(player->engine, turn->assumptions, turn->model, &turn->literals);
  SCOPED Map dropped = {0};
  return check_with_wishes(player->engine, turn->assumptions, &player->wishes, &dropped,
                           turn->model, &turn->literals);
}

/* What the inner quantifiers made of a move. */
typedef struct {
  bool refuted, learned;
} Hearing;

static void hear(Turn *turn, Term literal, bool needed, Hearing *hearing) {
  Player *player = turn->player;
  Context *context = player->game->context;
  Step *step = game_decide(player->game, abs(literal), turn->model,
                           needed && (player->quantifier || literal > 0));
  if (step && step->truth == (literal > 0)) {
    if (!needed) return;
    APPEND(turn->literals, step->cube);
    PUSH(turn->premises, step);
    turn->general &= step->general;
    return;
  }
  hearing->refuted |= needed;
  if (!step) return;
  context->statistics.instances += !step->general;
  if (player->game->recording) PUSH(player->teachers, step);
  hearing->learned |= player_learn_instance(player, -literal, -term_and_all(context, &step->cube));
}

/* A lesson with quantifiers only bites if they are held to account as well. */
static void add_promises(const Turn *turn, Terms *literals) {
  SCOPED Terms promised = {0};
  SCOPED Map seen = {0};
  map_insert_all(&seen, literals);
  EACH (promise, turn->player->promises)
    if (model_holds(turn->model, promise))
      implicant(turn->model, promise, &turn->player->own, &promised);
  EACH (literal, promised)
    if (literal < 0 && term_kind(turn->model->context, literal) == OP_EXISTS &&
        map_insert(&seen, literal))
      PUSH(*literals, literal);
}

/* Over theories a move is costly, so the outermost player hears every objection to it. */
static Hearing hear_all(Turn *turn) {
  Player *player = turn->player;
  Context *context = player->game->context;
  SCOPED Terms literals = {0};
  Hearing hearing = {0};
  implicant(turn->model, player->body, &player->own, &literals);
  size_t needed = literals.count;
  if ((player->dense || player->quantifier) && term_has(context, player->body, HAS_QUANTIFIER))
    centre_point(turn->model, &player->variables, &literals,
                 &(Terms){player->lessons.items + 1, player->lessons.count - 1, 0});
  add_promises(turn, &literals);
  EACH (literal, literals) {
    if (out_of_budget(context) || (hearing.learned && !player->adviser.state) ||
        (literal_index >= needed && !hearing.refuted))
      break;
    if (term_kind(context, literal) == OP_EXISTS)
      hear(turn, literal, literal_index < needed, &hearing);
    else PUSH(turn->literals, literal);
  }
  if (hearing.refuted && player->adviser.state)
    hearing.learned |= player->adviser.teach(player->adviser.state, turn->model, &literals);
  return hearing;
}

Verdict turn_play(Turn *turn) {
  Player *player = turn->player;
  Context *context = player->game->context;
  for (;;) {
    turn->paused = turn->pause_at && context->budget.steps >= turn->pause_at;
    if (turn->paused) return VERDICT_UNKNOWN;
    context->statistics.rounds++;
    turn->literals.count = turn->premises.count = 0;
    turn->general = true;
    Verdict verdict = move(turn);
    if (verdict != VERDICT_SAT) return verdict;
    /* Evaluation has the last word on every model that the theories make. */
    if (!model_holds(turn->model, player->body) || !model_holds_all(turn->model, turn->assumptions))
      return VERDICT_UNKNOWN;
    if (player->adviser.state && !player->adviser.accepts(player->adviser.state, turn->model))
      continue;
    Hearing hearing = hear_all(turn);
    if (out_of_budget(context) || (hearing.refuted && !hearing.learned)) return VERDICT_UNKNOWN;
    if (!hearing.refuted) return VERDICT_SAT;
  }
}

void turn_release(Turn *turn) {
  free(turn->literals.items);
  free(turn->premises.items);
}
