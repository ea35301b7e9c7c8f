/* Sente: a solver for quantified SMT formulas over arithmetic, bit-vectors, datatypes and arrays.
 * Build with `pkg-config --cflags --libs sente`.
 *
 * Errors. A call that fails returns false, SENTE_NO_TERM, SENTE_ERROR or NULL, leaves the solver as
 * it was, and `sente_error` says why. Passing SENTE_NO_TERM on fails again and keeps the first
 * message, so a nest of calls needs one test. The library never prints.
 *
 * Memory. Set the option "memory", which measures the whole process: a check then answers
 * SENTE_UNKNOWN in good time. So it does near a limit on address space. If the system refuses Sente
 * or CaDiCaL an allocation all the same, that call and all later ones on the solver fail with "out
 * of memory"; delete it. If it refuses GMP or FLINT, they print a line and abort the process.
 *
 * Threads. Solvers share nothing. Use each from one thread at a time; only `sente_interrupt` may be
 * called from anywhere. Calls run on a stack that the solver owns, so small thread stacks are fine.
 *
 * Lifetimes. A term is valid, and holds its memory, until its solver is deleted or
 * `sente_pop_and_release` drops it. A returned string or array is valid until the next call on that
 * solver. */
#ifndef SENTE_H
#define SENTE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define SENTE_API __attribute__((visibility("default")))
#else
#define SENTE_API
#endif

typedef struct sente_solver sente_solver;
/* An opaque handle. Terms of the same structure have equal handles. */
typedef uint64_t sente_term;
#define SENTE_NO_TERM ((sente_term)0)

typedef enum { SENTE_ERROR = -1, SENTE_UNKNOWN = 0, SENTE_SAT = 1, SENTE_UNSAT = 2 } sente_result;

/* Such as "0.1.0". */
SENTE_API const char *sente_version(void);

/* NULL if there is no memory for it, or no address space for its stack. */
SENTE_API sente_solver *sente_new(void);
SENTE_API void sente_delete(sente_solver *solver);
/* Why the last call failed; "" if it did not. */
SENTE_API const char *sente_error(const sente_solver *solver);
/* The options of `sente --help`, without the dashes: ("timeout", "2.5"), ("check-model", "true").
 */
SENTE_API bool sente_set_option(sente_solver *solver, const char *name, const char *value);
/* Stops the running call, or else the next that does any work. Safe in a signal handler. */
SENTE_API void sente_interrupt(sente_solver *solver);

/* Runs SMT-LIB commands, and sets `*replies`, unless that is NULL, to what they answered. As in a
 * file, the commands after one that fails still run; the result is then false. Declare functions,
 * sorts and datatypes this way. Names, assertions and scopes are shared with the calls below. */
SENTE_API bool sente_run(sente_solver *solver, const char *commands, const char **replies);

/* Declares a constant. The sort is SMT-LIB text, such as "Int" or "(Array Int Real)". */
SENTE_API sente_term sente_declare(sente_solver *solver, const char *name, const char *sort);
/* Reads one SMT-LIB term, such as "(> x 0.5)" or "123456789012345678901234567890". */
SENTE_API sente_term sente_parse(sente_solver *solver, const char *text);
SENTE_API sente_term sente_integer(sente_solver *solver, int64_t value);
/* `head` is what SMT-LIB writes before the arguments: "+", "select", "f", "(_ is cons)". */
SENTE_API sente_term sente_apply(sente_solver *solver, const char *head, size_t count,
                                 const sente_term *arguments);
/* These bind, within `body` only, constants that were declared before. */
SENTE_API sente_term sente_exists(sente_solver *solver, size_t count, const sente_term *constants,
                                  sente_term body);
SENTE_API sente_term sente_forall(sente_solver *solver, size_t count, const sente_term *constants,
                                  sente_term body);
/* As SMT-LIB text. */
SENTE_API const char *sente_to_string(sente_solver *solver, sente_term term);
/* For a whole number or an unsigned bit-vector that fits, and for true (1) and false (0). */
SENTE_API bool sente_to_integer(sente_solver *solver, sente_term value, int64_t *result);

/* A term is kept in a normal form, so its parts may not be those that it was made from. */
typedef enum {
  SENTE_NO_KIND, /* the call failed */
  SENTE_VALUE,   /* a truth value, number, bit-vector or element of a declared sort */
  SENTE_CONSTANT,
  SENTE_APPLICATION, /* `sente_apply` makes it again from its head and its children */
  SENTE_EXISTS,
  SENTE_FORALL
} sente_kind;

SENTE_API sente_kind sente_kind_of(sente_solver *solver, sente_term term);
/* As SMT-LIB text. */
SENTE_API const char *sente_sort_of(sente_solver *solver, sente_term term);
/* These two are for an application. */
SENTE_API const char *sente_head(sente_solver *solver, sente_term term);
SENTE_API bool sente_children(sente_solver *solver, sente_term term, size_t *count,
                              const sente_term **children);
/* The body of a quantifier, over new constants in the place of its variables. */
SENTE_API sente_term sente_open(sente_solver *solver, sente_term quantifier, size_t *count,
                                const sente_term **constants);
/* The constants that occur in a term, each once. */
SENTE_API bool sente_constants(sente_solver *solver, sente_term term, size_t *count,
                               const sente_term **constants);
/* Replaces constants, all at once. `pairs` has 2 * `count` terms: a constant, and what it becomes.
 */
SENTE_API sente_term sente_substitute(sente_solver *solver, sente_term term, size_t count,
                                      const sente_term *pairs);

/* If it fails, no check answers SENTE_SAT until the scope is popped. */
SENTE_API bool sente_assert(sente_solver *solver, sente_term formula);
SENTE_API bool sente_push(sente_solver *solver);
SENTE_API bool sente_pop(sente_solver *solver);
/* Also frees the terms that were made in the scope. Their handles must not be used again. */
SENTE_API bool sente_pop_and_release(sente_solver *solver);
/* Objectives, in their order of priority, until the scope is popped. A model is then optimal. */
SENTE_API bool sente_maximize(sente_solver *solver, sente_term number);
SENTE_API bool sente_minimize(sente_solver *solver, sente_term number);
/* Decides the assertions together with `assumptions`, which are any formulas and hold for this
 * call. */
SENTE_API sente_result sente_check(sente_solver *solver, size_t count,
                                   const sente_term *assumptions);
/* After SENTE_UNKNOWN: "timeout", "memout", "interrupted", "incomplete" or "rejected-assertion". */
SENTE_API const char *sente_reason_unknown(sente_solver *solver);

/* After SENTE_SAT: the value of a term, which may have quantifiers. */
SENTE_API sente_term sente_value(sente_solver *solver, sente_term term);
/* After SENTE_SAT: the reply of (get-model). */
SENTE_API const char *sente_model(sente_solver *solver);
/* After SENTE_SAT: the term, with each function and predicate written out as the model defines it.
 * Constants stay. For Horn clauses, this reads an invariant. */
SENTE_API sente_term sente_interpret(sente_solver *solver, sente_term term);
/* The reply of (get-info :all-statistics). */
SENTE_API const char *sente_statistics(sente_solver *solver);
/* After SENTE_UNSAT: assumptions that already contradict the assertions; with the option
 * "minimal-cores", no part of them does. */
SENTE_API bool sente_core(sente_solver *solver, size_t *count, const sente_term **assumptions);

/* Quantifier elimination: an equivalent term without quantifiers. */
SENTE_API sente_term sente_qe(sente_solver *solver, sente_term term);
/* For an `exists`: a formula with fewer bound variables, equivalent given the Horn `axioms`. */
SENTE_API sente_term sente_qel(sente_solver *solver, sente_term formula, size_t count,
                               const sente_term *axioms);
/* After SENTE_SAT, for an `exists` that holds in the model: a quantifier-free conjunction that
 * holds there too and implies it. */
SENTE_API sente_term sente_mbp(sente_solver *solver, sente_term formula);
/* For formulas that contradict each other: one over their common symbols that `first` implies, and
 * that contradicts `second`. The assertions play no part. */
SENTE_API sente_term sente_interpolant(sente_solver *solver, sente_term first, sente_term second);

#ifdef __cplusplus
}
#endif

#endif
