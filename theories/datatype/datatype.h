/* Datatypes on the egraph, which itself knows that constructors are injective and disjoint.
 *
 * When all three steps have nothing more to do, each class of a datatype has a constructor, or it
 * is of an infinite sort and nothing looks into it, so that any fresh value will do. A selector on
 * the wrong constructor obeys congruence and nothing else. */
#pragma once

#include "theories/lemmas.h"

/* The constructor applied to each of its selectors of `record`. */
Term datatype_unfold(Context *context, Symbol constructor, Term record);
/* Adds to the egraph's pending merges what a selector or tester equals, if that is known. */
void datatypes_inspect(Egraph *egraph, Node node);
/* That the argument of a true tester, or of a selector of a sort with one constructor, is made of
 * its fields. All zero if it has a constructor already, or the sort has several. */
Equation datatypes_tested_shape(Egraph *egraph, Node tester);
Equation datatypes_record_shape(Egraph *egraph, Node selector);
/* One pass of what follows for sure: testers and selectors meet constructors. */
void datatypes_propagate(Egraph *egraph, Lemmas *lemmas);
/* One pass that guesses a constructor for a class under its selector, and else asks for a split. */
void datatypes_decide(Egraph *egraph, Lemmas *lemmas);
void datatypes_check_cycles(Egraph *egraph, Lemmas *lemmas);
