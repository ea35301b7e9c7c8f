/* The solver object: assertions in scopes, and the questions that can be asked of them. The SMT-LIB
 * reader and the C interface are both its clients.
 *
 * A function that fails returns 0 or false, puts the cause in `error`, and changes nothing. */
#pragma once

#include "core/foreign.h"
#include "solver/api/extension.h"
#include "solver/api/incremental.h"
#include "solver/game/game.h"
#include "solver/horn/horn.h"
#include "solver/instances/standing.h"

typedef struct {
  Term formula;        /* 0 for one that was rejected: while it stands, `sat` cannot be claimed */
  bool tracked;        /* may be part of an unsat core */
  bool partial;        /* it says less than the input did, so `sat` cannot be claimed either */
  Foreignness foreign; /* the session finds this out, and adds the facts to the formula */
  Stop stop;           /* the limit, if any, that kept it from being read */
} Assertion;
typedef VECTOR(Assertion) Assertions;

typedef struct {
  size_t assertion_count;
  Watermark live, pinned, exported; /* as the session had them */
} Scope;

/* Of all the checks so far; see docs/certificates.md. */
typedef struct {
  Text text; /* each answer, and its proof */
  Text failure;
  size_t checks, answers; /* the latter: those that are not unknown */
  int format;
} Certificate;

typedef struct {
  Context *context;
  Game *game;
  Incremental *incremental;
  Standing *standing;
  Model *model;
  Extension extension;
  /* So many of the first assertions hold in the model, and are whole and without a quantifier; and
   * `extension` knows of so many of those. */
  size_t satisfied, kept;
  Map simplified;
  Assertions assertions;
  VECTOR(Scope) scopes;
  Watermark live;   /* nothing beyond it is referred to from outside */
  Watermark pinned; /* the part of that which outlives every scope */
  Watermark
      exported; /* the part of that which outlives a reset: the C interface has handles to it */
  size_t largest_growth; /* of the terms, in one check by matching */
  Text error;
  bool certifying; /* each check adds to `certificate` */
  Certificate certificate;
  Verdict wanted;      /* in the search for a certificate: the answer */
  bool within_command; /* queries do not start the limits anew */
  bool expects_horn;   /* the script says that it has Horn clauses */
  /* Of the last check, until the assertions change: */
  Horn *horn;            /* if that gave the answer */
  bool model_is_pending; /* `horn` has not filled it yet */
  const char *gap;       /* the transform behind the answer that has no certificate, if any */
  bool checked;
  Verdict verdict;
  const char *reason;  /* for VERDICT_UNKNOWN, */
  const char *lacking; /* and if that is `incomplete`, perhaps a foreign theory */
  bool is_candidate;   /* `model` is one of the assertions as they were read, though not as meant */
  Foreignness foreign; /* of the assumptions */
  Terms assumptions;
  Integers core; /* positions of assertions */
  Terms failed;  /* assumptions */

} Session;

void session_initialize(Session *session);
/* The same, on a context that it then owns. */
void session_adopt(Session *session, Context *context);
/* The assertions and assumptions, without their scopes. */
void session_copy_problem(Session *session, const Session *original);
/* `option_set`, which cannot know the names of the methods. */
bool session_set_option(Session *session, Options *options, const Option *option,
                        const char *value);
void session_release(Session *session);
/* Keeps what exists now until the current scope is popped, or for good. */
void session_keep_terms(Session *session, bool for_good);
void session_assert(Session *session, Assertion assertion);
void session_push(Session *session);
void session_pop(Session *session);
void session_reset_assertions(Session *session);
/* A view of the last assertions: all that the model is not known to satisfy. */
Assertions session_unsatisfied(const Session *session);
Term session_formula(Session *session);
/* With the assumptions of the last check. */
Term session_checked_formula(Session *session);
/* Starts the limits of a query. */
void session_start(Session *session);
/* Ends a query that has no answer of its own for a spent budget: returns `result`, or fails. */
Term session_finish(Session *session, Term result);

/* These two are for the other files of this folder. The first decides what a check has set up. */
Verdict session_solve(Session *session);
void session_forget_lessons(Session *session);
bool session_check(Session *session, const Terms *assumptions);
/* Exchanges the model for another, of which it then knows nothing. */
void session_swap_model(Session *session, Model **model);
/* Makes it as if the last check had had these assumptions, and had found this model of them. */
void session_restore_model(Session *session, Model **model, const Terms *assumptions);
/* Makes the answer of the last check unknown. */
void session_give_up(Session *session);
bool session_require(Session *session, Verdict verdict);
/* Requires VERDICT_SAT, and completes `model`. VERDICT_UNKNOWN will do without the option `mbqi`,
 * or for want of a theory or an assertion: the model is then a candidate, which may break
 * assertions. */
bool session_require_model(Session *session);
/* The assertion, or after those the assumption, that clauses of this origin come from. */
Term session_horn_formula(const Session *session, size_t origin);
bool session_require_monomorphic(Session *session, Term term);
Term session_value(Session *session, Term term);
/* Adds to a set the literals that the model, or the candidate, satisfies the assertions with. */
bool session_find_reasons(Session *session, Map *reasons);
/* The term, with each function written out as the model defines it. */
Term session_interpret(Session *session, Term term);
Term session_eliminate(Session *session, Term term);
Term session_qel(Session *session, Term formula, const Terms *axioms);
Term session_project(Session *session, Term formula);
bool session_print_strategy(Session *session, Text *text);
