/* z3's special relations, each an operator with axioms (core/foreign.h). */
#pragma once

#include "solver/smtlib/reader.h"

/* `(_ partial-order 0)` and its kin, or `(_ transitive-closure R)`. */
bool is_special_relation(const Expression *head);
Term apply_special_relation(Reader *reader, const Expression *head, const Terms *arguments);
