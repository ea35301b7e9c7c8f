/* Reads bytes as a sequence of calls on the C interface, well formed or not. */
#include <stdlib.h>
#include <string.h>

#include "solver/api/sente.h"

#define PICK(fuzzer, choices) (choices)[next(fuzzer) % (sizeof(choices) / sizeof((choices)[0]))]
enum { POOL = 16 };

typedef struct {
  const uint8_t *bytes, *end;
  sente_solver *solver;
  sente_term pool[POOL];
} Fuzzer;

static const char *const sorts[] = {
    "Int",         "Int", "Real",    "Bool", "U", "L", "(Array Int Int)", "(Array Bool L)",
    "(Array U U)", "(",   "Nothing", NULL};
static const char *const heads[] = {"and",
                                    "or",
                                    "not",
                                    "=>",
                                    "=",
                                    "distinct",
                                    "ite",
                                    "+",
                                    "-",
                                    "*",
                                    "/",
                                    "div",
                                    "mod",
                                    "<",
                                    "<=",
                                    "abs",
                                    "to_int",
                                    "is_int",
                                    "select",
                                    "store",
                                    "f",
                                    "p",
                                    "cons",
                                    "head",
                                    "tail",
                                    "nil",
                                    "(_ is cons)",
                                    "(as const (Array Int Int))",
                                    "(_ divisible 3)",
                                    "let",
                                    "",
                                    NULL};
static const char *const names[] = {"a",         "b",   "c", "d", "e", "g",
                                    "two words", "and", "|", "",  NULL};
static const char *const commands[] = {"(push 2)",
                                       "(pop 1)",
                                       "(reset)",
                                       "(reset-assertions)",
                                       "(check-sat)",
                                       "(get-model)",
                                       "(get-strategy)",
                                       "(get-unsat-assumptions)",
                                       "(assert (! (> a 0) :named n))",
                                       "(get-unsat-core)",
                                       "(set-option :global-declarations true)",
                                       "(set-option :produce-unsat-cores true)",
                                       "(exit)",
                                       "(assert",
                                       NULL};
static const char *const terms[] = {"0.5",
                                    "true",
                                    "(forall ((x Int)) (> (f x) x))",
                                    "(exists ((x L)) (= (tail x) x))",
                                    "(+ a 1)",
                                    "99999999999999999999",
                                    "a b",
                                    NULL};
static const char *const options[] = {"qel", "theory-qel", "ground-terms", "seed", "nothing", NULL};
static const char *const values[] = {"true", "false", "3", "-1", NULL};

static size_t next(Fuzzer *fuzzer) { return fuzzer->bytes < fuzzer->end ? *fuzzer->bytes++ : 0; }

static sente_term any_term(Fuzzer *fuzzer) {
  size_t choice = next(fuzzer);
  return choice == 255 ? fuzzer->pool[0] + next(fuzzer) : fuzzer->pool[choice % POOL];
}

static sente_term make_term(Fuzzer *fuzzer, size_t kind, size_t count, const sente_term *list) {
  sente_solver *solver = fuzzer->solver;
  const char *name = PICK(fuzzer, names);
  switch (kind) {
  case 0: return sente_declare(solver, name, PICK(fuzzer, sorts));
  case 1: return sente_parse(solver, PICK(fuzzer, terms));
  case 2: return sente_integer(solver, (int64_t)next(fuzzer) - 8);
  case 3: return sente_exists(solver, count, list, any_term(fuzzer));
  case 4: return sente_forall(solver, count, list, any_term(fuzzer));
  case 5: return sente_value(solver, list[0]);
  case 6: return sente_qe(solver, list[0]);
  case 7: return sente_qel(solver, list[2], count / 2, list);
  case 8: return sente_mbp(solver, list[0]);
  default: return sente_apply(solver, PICK(fuzzer, heads), count, list);
  }
}

static void act(Fuzzer *fuzzer, size_t kind, size_t count, const sente_term *list) {
  sente_solver *solver = fuzzer->solver;
  const char *option = PICK(fuzzer, options);
  int64_t number;
  switch (kind) {
  case 0: sente_push(solver); break;
  case 1: sente_pop(solver); break;
  case 2: sente_run(solver, PICK(fuzzer, commands), NULL); break;
  case 3: sente_set_option(solver, option, PICK(fuzzer, values)); break;
  case 4: sente_to_string(solver, list[0]); break;
  case 5: sente_to_integer(solver, list[0], &number); break;
  case 6: sente_model(solver); break;
  case 7: sente_core(solver, &count, &list); break;
  case 8: sente_reason_unknown(solver); break;
  case 9: sente_interrupt(solver); break;
  case 10:
  case 11:
  case 12: sente_assert(solver, list[0]); break;
  default: sente_check(solver, count, list);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  Fuzzer fuzzer = {bytes, bytes + size, sente_new(), {0}};
  sente_set_option(fuzzer.solver, "timeout", "0.05");
  sente_set_option(fuzzer.solver, "check-model", "true");
  sente_run(fuzzer.solver,
            "(declare-sort U 0) (declare-datatype L ((nil) (cons (head Int) (tail L)))) "
            "(declare-fun f (Int) Int) (declare-fun p (U) Bool)",
            NULL);
  for (size_t i = 0; i < POOL; i++)
    fuzzer.pool[i] = i < 6 ? sente_declare(fuzzer.solver, names[i], sorts[i])
                           : sente_integer(fuzzer.solver, (int64_t)i - 8);
  while (fuzzer.bytes < fuzzer.end) {
    size_t kind = next(&fuzzer), count = next(&fuzzer) % 4;
    sente_term list[3];
    for (size_t i = 0; i < 3; i++) list[i] = any_term(&fuzzer);
    sente_term made = kind < 160 ? make_term(&fuzzer, kind % 20, count, list) : SENTE_NO_TERM;
    if (made) fuzzer.pool[next(&fuzzer) % POOL] = made;
    if (kind >= 160) act(&fuzzer, kind % 16, count, list);
    if (strstr(sente_error(fuzzer.solver), "the model fails its check")) abort();
  }
  sente_delete(fuzzer.solver);
  return 0;
}
