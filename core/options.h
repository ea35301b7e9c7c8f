/* The tables of options and of statistics. Fields, parsing, help and printing derive from them. */
#pragma once

#include "core/text.h"

/* field, name, default, maximum, whether it takes fractions, placeholder in the help (none for a
 * switch), help */
#define OPTIONS(ROW)                                                                               \
  ROW(timeout, "timeout", 0, 1e9, true, "SECONDS",                                                 \
      "answer unknown after this long in one command (0: never)")                                  \
  ROW(memory, "memory", 0, 1e9, false, "MIB",                                                      \
      "answer unknown once the process holds this much (0: never)")                                \
  ROW(rlimit, "rlimit", 0, 1e15, false, "STEPS",                                                   \
      "answer unknown after this much work in one command (0: never)")                             \
  ROW(seed, "seed", 0, 1e15, false, "N", "seed of the search")                                     \
  ROW(threads, "threads", 1, 64, false, "N", "try this many searches side by side")                \
  ROW(model, "model", 0, 1, false, NULL, "print the model after sat")                              \
  ROW(decimal, "decimal", 0, 1, false, NULL, "print the reals of a model as decimals")             \
  ROW(decimals, "decimal-places", 10, 1e4, false, "N", "with at most this many places")            \
  ROW(check_model, "check-model", 0, 1, false, NULL,                                               \
      "put each model into the input and solve that afresh")                                       \
  ROW(minimal_cores, "minimal-cores", 0, 1, false, NULL,                                           \
      "shrink an unsat core until each member is needed")                                          \
  ROW(stats, "stats", 0, 1, false, NULL, "print statistics on standard error at the end")          \
  ROW(verbose, "verbose", 0, 1, false, NULL,                                                       \
      "print a progress line each second on standard error")                                       \
  ROW(qel, "qel", 1, 1, false, NULL, "preprocess quantifiers with QEL")                            \
  ROW(theory_qel, "theory-qel", 1, 1, false, NULL, "let that use the built-in theories (T-QEL)")   \
  ROW(projection_qel, "projection-qel", 1, 1, false, NULL,                                         \
      "use QEL in a projection: before the model's choices, and at the end")                       \
  ROW(records, "records", 1, 1, false, NULL, "replace a bound record by its fields")               \
  ROW(mbqi, "mbqi", 1, 1, false, NULL,                                                             \
      "beside matching triggers, instantiate from models and look for one")                        \
  ROW(eager_generations, "eager-generations", 10, 1e6, true, "N",                                  \
      "match this many generations deep before each decision")                                     \
  ROW(generations, "generations", 40, 1e6, true, "N",                                              \
      "with --no-mbqi, give up beyond this generation and that one")                               \
  ROW(horn_simplify, "horn-simplify", 1, 1, false, NULL,                                           \
      "simplify a system of Horn clauses first")                                                   \
  ROW(derivation, "derivation", 0, 1, false, NULL,                                                 \
      "print how Horn clauses derive false, after unsat")                                          \
  ROW(ground_terms, "ground-terms", 1, 1, false, NULL,                                             \
      "replace variables by sufficient ground terms")                                              \
  ROW(ground_terms_cost, "ground-terms-cost", 100, 1e9, false, "N",                                \
      "most copies that this may make of a quantifier that stays")

#define STATISTICS(ROW)                                                                            \
  ROW(players, "players")                                                                          \
  ROW(rounds, "rounds")                                                                            \
  ROW(cached_answers, "cached-answers")                                                            \
  ROW(sat_calls, "sat-calls")                                                                      \
  ROW(theory_lemmas, "theory-lemmas")                                                              \
  ROW(pivots, "pivots")                                                                            \
  ROW(lattice_reductions, "lattice-reductions")                                                    \
  ROW(projections, "projections")                                                                  \
  ROW(egraph_projections, "egraph-projections")                                                    \
  ROW(pinned_variables, "variables-pinned-to-values")                                              \
  ROW(case_splits, "projection-case-splits")                                                       \
  ROW(horn_level, "horn-level")                                                                    \
  ROW(horn_lemmas, "horn-lemmas")                                                                  \
  ROW(horn_obligations, "horn-obligations")                                                        \
  ROW(horn_rejections, "horn-evidence-rejected")                                                   \
  ROW(instances, "instances")                                                                      \
  ROW(qel_variables, "variables-removed-by-qel")                                                   \
  ROW(ground_term_variables, "variables-removed-by-ground-terms")                                  \
  ROW(unchecked_models, "models-not-checked")

/* The values of the option `trace`. */
typedef enum { TRACE_GAME = 1, TRACE_PROJECTION = 2, TRACE_INSTANCES = 4, TRACE_SPACER = 8 } Topic;

enum {
  BUSIEST_COUNT = 5,
  QUANTIFIER_NAME_SIZE = 64,
  METHOD_NAME_SIZE = 24,
  METHOD_LIMIT = 48,
  LOOP_SIZE = 512
};

#define OPTION_FIELD(field, ...) double field;
#define STATISTIC_FIELD(field, name) uint64_t field;
typedef struct {
  OPTIONS(OPTION_FIELD)
  char engine[METHOD_NAME_SIZE];
  bool speaks_z3; /* the option `dialect` */
  unsigned trace; /* a set of topics */
} Options;
typedef struct {
  STATISTICS(STATISTIC_FIELD)
  struct {
    char name[QUANTIFIER_NAME_SIZE];
    uint64_t instances;
  } busiest[BUSIEST_COUNT]; /* named quantifiers, by their instances in one check */
  char loop[LOOP_SIZE];     /* the matching loop that went deepest */
  uint64_t loop_depth;
  struct {
    const char *name;
    uint64_t steps;
  } methods[METHOD_LIMIT];
  const char *answering_method; /* in the last check; NULL if none took part */
  const char *horn_engine;      /* the last such method for Horn clauses */
} Statistics;

typedef struct {
  const char *name, *placeholder, *help;
  double initial, maximum;
  bool fractional;
  size_t offset;
} Option;

Options options_default(void);
/* NULL if there is no such option. */
const Option *option_find(const char *name);
/* Accepts a number in range, and true or false for a switch. */
bool option_set(Options *options, const Option *option, const char *value, Text *error);
void option_print_value(Text *text, const Options *options, const Option *option);
void options_print_help(Text *text);
void statistics_add(Statistics *total, const Statistics *part);
/* `name` may be NULL. */
void statistics_note_quantifier(Statistics *statistics, const char *name, uint64_t instances);
void statistics_note_loop(Statistics *statistics, const char *loop, uint64_t depth);
/* `name` must be a constant. */
void statistics_note_method(Statistics *statistics, const char *name, uint64_t steps);
/* As an SMT-LIB attribute list. */
void statistics_print(Text *text, const Statistics *statistics);
