/* Sorts and terms as standard SMT-LIB text.
 *
 * The text grows with the shared graph, not with the tree: a large subterm that stands twice gets a
 * `let`. Names are quoted where needed, and bound names never capture. */
#pragma once

#include "core/rewrite.h"

typedef struct {
  Context *context;
  Text *text;
  bool serial_names;  /* write input variables as v1, v2, ..., as certificates do */
  const Map *names;   /* optional: variable -> a symbol whose name stands for it, as raw text */
  const Map *numbers; /* optional: term -> N to write it as tN, or -N to write it as qN */
  bool has_decimals;
} Printer;

void print_name(Text *text, const char *name);
/* As a string literal. */
void print_string(Text *text, const char *string);
void print_sort(const Context *context, Text *text, Sort sort);
/* A made-up symbol gets a name that no other symbol has. */
void print_symbol(const Context *context, Text *text, Symbol symbol);
void print_with(const Printer *printer, Term term);
/* In time for its top alone: `numbers` has each of its parts that is no leaf. */
void print_shallow(const Printer *printer, Term term);
void print_term(Context *context, Text *text, Term term);
/* What stands before the arguments, for a term that is no linear form and no quantifier. */
void print_operator(Context *context, Text *text, Term term);
/* "((x Int) (y Real))" */
void print_parameters(const Printer *printer, const Terms *variables);
/* The operators that printing brings in, which the input need not have used. */
bool is_operator_name(const char *name);
/* Changes `name` by a suffix until no symbol of the context has it. */
void make_name_unique(const Context *context, Text *name);
/* The same, but with reals as decimals if the option `decimal` is on. */
void print_value(Context *context, Text *text, Term term);
