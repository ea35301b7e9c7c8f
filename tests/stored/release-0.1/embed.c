/* cc embed.c $(pkg-config --cflags --libs sente) */
#include <sente.h>
#include <stdio.h>

int main(void) {
  sente_solver *solver = sente_new();
  sente_term n = sente_declare(solver, "n", "Int");
  sente_term k = sente_declare(solver, "k", "Int");

  /* n lies between 5 and 8, and no k is half of it. */
  sente_term twice = sente_apply(solver, "+", 2, (sente_term[]){k, k});
  sente_term other = sente_apply(solver, "distinct", 2, (sente_term[]){n, twice});
  sente_assert(solver, sente_forall(solver, 1, &k, other));
  sente_assert(solver, sente_parse(solver, "(< 5 n 8)"));

  bool found = sente_check(solver, 0, NULL) == SENTE_SAT;
  if (found) printf("n = %s\n", sente_to_string(solver, sente_value(solver, n)));
  sente_delete(solver);
  return !found;
}
