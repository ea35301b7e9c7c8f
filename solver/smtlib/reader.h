/* From expressions to sorts, terms and declarations, with every sort check.
 *
 * A function that fails returns 0 or false, with the cause in `error` and its place in `position`.
 * It may leave declarations behind, for the caller to truncate. */
#pragma once

#include "core/model.h"
#include "solver/smtlib/expression.h"

typedef struct {
  Name *name;
  Term term;

} Shadowed;

/* Of `:lblpos` or `:lblneg`, with which verifiers mark the paths of a program. */
typedef struct {
  const Name *name;
  Term formula; /* it holds where the mark is passed */
} PathLabel;

typedef struct {
  Context *context;
  Names names;
  VECTOR(PathLabel) path_labels;
  Text *error;
  Position position; /* line 0 until an error has one */
  uint32_t nesting_limit, depth;
  bool share_expansions; /* of definitions that bind variables; certificates number each anew */
  Map expansions;
  VECTOR(Shadowed) locals;
  bool real_numerals; /* the logic has reals alone, and so far the script has kept to it */
  const Model *model; /* if set, the names of its elements can be read */
  Sort rounding_mode; /* 0 until it is first named */
  Sort list;          /* z3's; likewise */
  bool has_lambdas;   /* any has been made */
  int32_t serial;
  Term enclosing;
} Reader;

void reader_release(Reader *reader);
/* Gives the error, if it is the first, the place of `where`. Returns 0. */
int reader_locate(Reader *reader, const Expression *where);
#define REJECT(reader, where, ...)                                                                 \
  (fail((reader)->error, __VA_ARGS__), reader_locate(reader, where))
/* Checks for a list of between `fewest` and `most` items; `form` shows the user what is expected.
 */
bool reader_expect_list(Reader *reader, const Expression *list, size_t fewest, size_t most,
                        const char *form);
Name *reader_expect_symbol(Reader *reader, const Expression *symbol);
bool reader_expect_count(Reader *reader, const Expression *numeral, size_t *count);
/* Of `(_ name index ...)`; `place` counts from 0. */
bool reader_expect_index(Reader *reader, const Expression *indexed, size_t place, size_t least,
                         size_t *index);
/* `names` are separated by spaces. */
bool is_one_of(const char *name, const char *names);
/* Names the theory if `name` belongs to one that is unsupported. */
int reader_reject_unknown(Reader *reader, const Expression *where, const char *what,
                          const char *name);

/* terms.c */
Term read_term(Reader *reader, const Expression *expression);
/* The result may be an open sum; see sums.h. So may those of `apply_name` and `read_application`.
 */
Term read_open_term(Reader *reader, const Expression *expression);
Term read_term_of_sort(Reader *reader, const Expression *expression, Sort sort, const char *what);
/* Binds new variables for a list of (name sort) pairs, until `reader_unbind`. */
bool read_binders(Reader *reader, const Expression *list, Terms *variables);
/* Gives variables that a quantifier binds their places in a certificate. Returns what `enclosing`
 * must be again after its body. */
Term reader_number(Reader *reader, const Terms *variables);
void reader_bind(Reader *reader, Name *name, Term term);
void reader_unbind(Reader *reader, size_t count);

/* applications.c */
/* `sort` is that of an `as`, or 0. May change `arguments`. */
Term apply_name(Reader *reader, Name *name, Terms *arguments, Sort sort);
Term read_application(Reader *reader, const Expression *head, Terms *arguments);
/* Of anything but a sort: appends the sorts of its arguments, and returns that of its result. */
Sort declared_signature(const Context *context, const Declaration *declaration, Sorts *domain);
/* The constructor of that name in this datatype, or 0. */
Symbol find_constructor(const Context *context, Sort sort, const char *name);

/* declarations.c */
Sort read_sort(Reader *reader, const Expression *expression);
/* For fields, which may name datatypes that have no constructors yet. */
Sort read_incomplete_sort(Reader *reader, const Expression *expression, size_t depth);
Sort reader_rounding_mode(Reader *reader);
/* Completes the sorts from `first` on, or after any error forgets them. */
bool reader_complete_sorts(Reader *reader, Sort first, const Expression *where);
bool reader_declare(Reader *reader, Declaration declaration);
Term declare_constant(Reader *reader, Name *name, Sort sort);
bool read_declare_sort(Reader *reader, const Expression *command);
bool read_declare_sort_parameter(Reader *reader, const Expression *command);
bool read_define_sort(Reader *reader, const Expression *command);
bool read_declare_function(Reader *reader, const Expression *command);
bool read_define_function(Reader *reader, const Expression *command);
/* Declares the functions, and returns the axiom that defines them. */
Term read_recursive_functions(Reader *reader, const Expression *command);
/* Makes each symbol of `list` name a sort, until the declarations are truncated. */
bool reader_name_parameters(Reader *reader, const Expression *list, const Sorts *parameters);

/* expansions.c */
/* The body of a definition at these arguments, with bound variables of its own. `sorts` maps sort
 * parameters, if it has any. */
Term expand_definition(Reader *reader, const Declaration *definition, const Terms *arguments,
                       const Map *sorts);
/* Creates and completes `sort` under `sorts`; 0 if that fails. */
Sort instantiate_sort(Reader *reader, Sort sort, const Map *sorts, Text *error);
/* Instances of a polymorphic formula, at the sorts that occur in `others`. */
Term instantiate_formula(Reader *reader, Term formula, Term others);

/* datatypes.c */
bool read_datatypes(Reader *reader, const Expression *command);
/* Declares z3's `List`, if the expression uses it and nothing else has that name. */
bool provide_list(Reader *reader, const Expression *expression);
