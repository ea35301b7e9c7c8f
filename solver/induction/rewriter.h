/* Rewriting by the rules that are known, from the inside out.
 *
 * A result always equals its input, given the knowledge and what was assumed. It is a normal form
 * unless the fuel has run out. */
#pragma once

#include "solver/induction/knowledge.h"

typedef struct Rewriter Rewriter;
struct Rewriter {
  const Knowledge *knowledge;
  /* Optional. It gives a value to a constant, or to a call that nothing defines; and then only
   * definitions are used. Such results hold in one interpretation, and prove nothing. */
  Term (*invent)(Context *context, Term term);
  Map done;
  Term wish; /* the first undecided condition that has held up a definition */
  int fuel;  /* rules that the present term may still take */
  uint32_t depth;
};

/* Before any rewriting: from now on the literal holds. */
void rewriter_assume(Rewriter *rewriter, Term literal);
/* The terms of the binding count as rewritten already. */
Term rewrite_instance(Rewriter *rewriter, Term pattern, const Terms *binding);
/* An equivalent clause: each literal is rewritten with the others taken as false. `wish` may be
 * NULL.
 */
Term rewrite_clause(const Knowledge *knowledge, Term clause, Term *wish);
