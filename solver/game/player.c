/* One player's turn: move, ask the inner quantifiers, learn, and move again. */
#include "solver/game/player.h"

#include "core/implicant.h"
#include "core/invariants.h"
#include "core/trace.h"
#include "solver/game/centre.h"
#include "solver/prep/lower.h"

Term player_lower(Player *player, Term formula) {
  SCOPED Terms fresh = {0};
  if (!player->dense && player->game->recording && !player->game->context->journal) return formula;
  unsigned flags = player->quantifier ? HAS_BOUND : 0;
  if (!player->dense || player->game->order)
    formula = lower_quantifiers(player->game->context, formula, flags, &fresh);
  if (player->dense) formula = lower_arithmetic(player->game->context, formula, flags, &fresh);
  APPEND(player->variables, fresh);
  map_insert_all(&player->own, &fresh);
  return formula;
}

/* A selector on the wrong constructor cannot be projected. Where the formula has no tester to see
 * to that, a player prefers the moves that avoid it. */
static void find_preferences(Player *player) {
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
    if (tester != TERM_TRUE) PUSH(player->preferences, tester);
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
  player->engine =
      engine_create(game->context, (EngineSettings){.dense = arithmetic,
                                                    .order = game->order,
                                                    .own = outermost ? NULL : &player->own});
  player->body = player_lower(player, body);
  player_learn(player, player->body);
  find_preferences(player);
  return player;
}

void player_destroy(Player *player) {
  engine_destroy(player->engine);
  hull_destroy(player->hull);
  model_destroy(player->scratch);
  RELEASE(&player->variables, &player->own, &player->lessons, &player->known,
          &player->quantified_lessons, &player->preferences, &player->teachers, &player->instances,
          &player->answers, &player->outer);
  free(player);
}

bool player_learn(Player *player, Term lesson) {
  if (!map_insert(&player->known, lesson)) return false;
  PUSH(player->lessons, lesson);
  return true;
}

/* Adds "`quantifier` holds, or else `alternative`", which is not lowered yet. False if known. */
static bool learn_instance(Player *player, Term quantifier, Term alternative) {
  Context *context = player->game->context;
  Term lesson = term_or(context, quantifier, term_checked(context, alternative));
  if (lesson == TERM_TRUE) return false;
  if (!term_has(context, alternative, HAS_QUANTIFIER)) return player_learn(player, lesson);
  if (!map_insert(&player->known, lesson)) return false;
  PUSH(player->quantified_lessons, term_or(context, quantifier, player_lower(player, alternative)));
  PUSH(player->lessons, LAST(player->quantified_lessons));
  return true;
}

Verdict check_with_preferences(Engine *engine, const Terms *assumptions, const Terms *preferences,
                               Map *dropped, Model *model, Terms *core) {
  for (;;) {
    SCOPED Terms assumed = {0};
    SCOPED Terms blamed = {0};
    APPEND(assumed, *assumptions);
    EACH (preference, *preferences)
      if (!map_get(dropped, preference) && !integers_contain(assumptions, preference))
        PUSH(assumed, preference);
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
  if (!player->preferences.count)
    return engine_check(player->engine, turn->assumptions, turn->model, &turn->literals);
  SCOPED Map dropped = {0};
  return check_with_preferences(player->engine, turn->assumptions, &player->preferences, &dropped,
                                turn->model, &turn->literals);
}

/* What the inner quantifiers made of a move. */
typedef struct {
  bool refuted, learned;
} Verification;

static void verify_quantifier(Turn *turn, Term literal, bool needed, Verification *verification) {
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
  verification->refuted |= needed;
  if (!step) return;
  context->statistics.instances += !step->general;
  TRACE(context, TRACE_GAME, "lesson: %t is %s where %l", abs(literal),
        step->truth ? "true" : "false", &step->cube);
  if (player->game->recording) PUSH(player->teachers, step);
  verification->learned |= learn_instance(player, -literal, -term_and_all(context, &step->cube));
}

/* A lesson with quantifiers only bites if they are held to account as well. */
static void add_nested_quantifiers(const Turn *turn, Terms *literals) {
  SCOPED Terms implied = {0};
  SCOPED Map seen = {0};
  map_insert_all(&seen, literals);
  EACH (lesson, turn->player->quantified_lessons)
    if (model_holds(turn->model, lesson))
      implicant(turn->model, lesson, &turn->player->own, &implied);
  EACH (literal, implied)
    if (literal < 0 && term_kind(turn->model->context, literal) == OP_EXISTS &&
        map_insert(&seen, literal))
      PUSH(*literals, literal);
}

/* Over theories a move is costly, so the outermost player collects every objection to it. */
static Verification verify_move(Turn *turn) {
  Player *player = turn->player;
  Context *context = player->game->context;
  SCOPED Terms literals = {0};
  Verification verification = {0};
  implicant(turn->model, player->body, &player->own, &literals);
  size_t needed = literals.count;
  if ((player->dense || player->quantifier) && !player->game->order &&
      term_has(context, player->body, HAS_QUANTIFIER))
    centre_point(turn->model, &player->variables, &literals,
                 &(Terms){player->lessons.items + 1, player->lessons.count - 1, 0});
  add_nested_quantifiers(turn, &literals);
  EACH (literal, literals) {
    if (out_of_budget(context) || (verification.learned && !player->instantiator.state) ||
        (literal_index >= needed && !verification.refuted))
      break;
    if (term_kind(context, literal) == OP_EXISTS)
      verify_quantifier(turn, literal, literal_index < needed, &verification);
    else PUSH(turn->literals, literal);
  }
  return verification;
}

static void trace_move(const Turn *turn, Verdict verdict) {
  Context *context = turn->model->context;
  const Player *player = turn->player;
  SCOPED Terms choices = {0};
  if (player->quantifier) APPEND(choices, player->variables);
  else term_constants(context, TERMS(player->body), &choices);
  if (!choices.count || verdict == VERDICT_UNKNOWN) return;
  SCOPED Terms values = {0};
  if (verdict == VERDICT_UNSAT) {
    trace_line(context, "the player of %l has no move", &choices);
    return;
  }
  EACH (choice, choices) PUSH(values, model_value(turn->model, choice));
  trace_line(context, "the player of %l moves to %l", &choices, &values);
}

/* Invariant: the player's lessons follow from its body, given what the inner quantifiers mean. So a
 * search that fails shows the body false, and a move that no inner quantifier refutes shows it
 * true. */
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
    if (context->options.trace & TRACE_GAME) trace_move(turn, verdict);
    /* The sparse engine goes on where it stopped. */
    turn->paused =
        !verdict && !player->quantifier && !player->dense && context->budget.stop == STOP_STEPS;
    if (verdict != VERDICT_SAT) return verdict;
    /* Evaluation has the last word on every model that the theories make. */
    if (!model_holds(turn->model, player->body) || !model_holds_all(turn->model, turn->assumptions))
      return VERDICT_UNKNOWN;
    if (player->instantiator.state &&
        !player->instantiator.accepts(player->instantiator.state, turn->model))
      continue;
    Verification verification = verify_move(turn);
    if (out_of_budget(context) || (verification.refuted && !verification.learned))
      return VERDICT_UNKNOWN;
    if (!verification.refuted) return VERDICT_SAT;
  }
}

void turn_release(Turn *turn) {
  free(turn->literals.items);
  free(turn->premises.items);
}
