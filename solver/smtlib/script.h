/* Runs SMT-LIB commands on a session, one at a time. A command that fails gets an error reply and
 * changes nothing, except that a rejected assertion bars `sat` until its scope is popped. */
#pragma once

#include <stdio.h>

#include "solver/api/optimize.h"
#include "solver/smtlib/reader.h"

typedef struct {
  bool print_success, global_declarations, produce_unsat_cores, produce_assertions;
  bool produce_models, produce_assignments, produce_unsat_assumptions, produce_proofs,
      incremental; /* always in effect */
  bool independent_objectives, pareto_objectives, tabular_models, produce_interpolants;
} Switches;

/* An objective or a soft assertion, as the script states it. */
typedef struct {
  Term term; /* to maximise */
  bool minimal, soft;
  size_t depth; /* of its scope */
  char *name;
} Target;

/* What the script knows of an assertion beyond its formula. */
typedef struct {
  const Name *label;
  char *text;
  size_t path_labels; /* how many the reader had then */
  uint32_t line;      /* 0 if it came through the C interface */
  bool definition;    /* it is the axiom of a recursive definition */
  Term formula;       /* as it was read; the session has instances of a polymorphic one */
} Note;
typedef struct {
  FILE *file;
  char *name;
  bool owned;
} Channel;

typedef struct {
  Session session;
  Reader reader;
  Parser parser;
  Switches switches;
  Options initial_options; /* for `reset` */
  VECTOR(Note) notes;
  VECTOR(Target) targets;
  VECTOR(Objective) objectives; /* of the last check */
  Front front;
  VECTOR(size_t) scopes; /* how many declarations were there at each push */
  VECTOR(char *) assumption_texts;
  char *logic;
  Text reply;
  Channel regular, diagnostic; /* without a file, replies gather in `transcript` */
  Text transcript, first_error;
  bool simplifying; /* `check-sat` prints the preprocessed script instead of solving */
  size_t check_count, error_count;
  bool has_replied; /* perhaps with an empty line */
  bool cores_tracked, has_declared, exited;
  size_t verbosity;
  uint64_t steps_at_reset;
} Script;

void script_initialize(Script *script, uint32_t nesting_limit);
void script_release(Script *script);
/* Runs to the end of the source or to `exit`. */
void script_run(Script *script, Source *source);
/* Clears the last error, and starts the limits anew. */
void script_begin_command(Script *script);
void script_assert(Script *script, Term formula, Note note);

bool script_check(Script *script, const Terms *assumptions);
void script_push(Script *script);
bool script_pop(Script *script, size_t count);

/* The version of z3 whose replies the dialect follows. */
#define Z3_VERSION "4.13.3 - Sente " SENTE_VERSION
static inline bool speaks_z3(const Script *script) {
  return script->session.context->options.speaks_z3;
}

/* Each is called with a command of the right length. It may add to `reply`. */
typedef bool Command(Script *script, const Expression *command);
/* settings.c */
Command run_set_logic, run_set_info, run_set_option, run_get_option, run_get_info;
/* Also under the names that the standard and z3 have for it. NULL if there is none. */
const Option *find_script_option(const char *name);
/* Whether it is one of z3's names for a limit in milliseconds. */
bool is_time_limit(const char *name);
void channel_close(Channel *channel);
void script_print_statistics(const Script *script, Text *text);
void reset_settings(Script *script);
/* queries.c */
Command run_check_sat, run_get_model, run_get_value, run_get_assignment, run_get_assertions,
    run_get_unsat_core, run_get_unsat_assumptions;
Command run_labels, run_get_qe, run_get_qel, run_get_mbp, run_get_strategy;
Command run_simplify, run_eval, run_apply;
bool read_formulas(Script *script, const Expression *list, const char *what, Terms *formulas);

/* inquiries.c */
Command run_get_interpolant, run_get_interpolants, run_get_consequences;

/* objectives.c */
Command run_objective, run_assert_soft, run_get_objectives;
/* Those of this scope and deeper ones. */
/* The number that stands for the term; 0 if it cannot be an objective. */
Term objective_of(Script *script, Term term);
void add_goal(Script *script, Term term, bool minimal, const Text *name, bool soft);
void drop_targets(Script *script, size_t depth);
bool check_with_objectives(Script *script, const Terms *assumptions);
/* horn.c */
Command run_rule, run_query, run_get_proof;
bool read_declare_relation(Reader *reader, const Expression *command);
bool read_declare_variable(Reader *reader, const Expression *command);
/* As comments, each after a line break. */
void print_derivation(Script *script, Text *text);
/* models.c */
void print_model(Script *script, Text *text);
/* Whether a model says what the symbol is. */
bool has_interpretation(const Script *script, Symbol symbol);
/* As a lambda. */
void print_function_value(Script *script, Text *text, Symbol function);
/* z3's `:model.v2`. */
void print_model_as_tables(Script *script, Text *text);
/* output.c */
void print_simplified(Script *script, Term formula, Text *text);
