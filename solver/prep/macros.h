/* Inlines the assertions that merely define a function: forall x. f(x) = t, with no f in t. */
#pragma once

#include "core/model.h"
#include "solver/schedule/transform.h"

extern const Transform macro_inlining;
/* The same, for definitions that may hold quantifiers. Neither a model nor the journal can follow.
 */
extern const Transform quantified_macro_inlining;
/* Defines functions in a model. `macros` has pairs of an application and its body. */
void macros_extend_model(const Terms *macros, Model *model);

/* Whether `head` applies a declared function to these variables, each once. */
bool is_macro_head(const Context *context, Term head, const Terms *variables);
/* Whether the claim says head = body, for such a head whose function the body lacks. */
bool read_definition(Context *context, const Terms *variables, Term claim, Term *head, Term *body);
/* Replaces each application of the head's function. */
Term expand_macro(Context *context, Term head, Term body, Term term);
