/* The reader's names, and what each stands for in the scopes that are open. */
#pragma once

#include "core/term.h"

typedef struct Expression Expression;

typedef struct Name {
  struct Name *next_in_bucket;
  uint32_t hash;
  int builtin;       /* the operator of that name, plus one; -1 until looked up */
  Term local;        /* the innermost `let`, binder or parameter */
  Symbol foreign;    /* see foreign.c */
  size_t term, sort; /* the newest declaration of each kind, plus one */
  char text[];
} Name;

/* Sorts have a name space of their own, and come last. */
typedef enum {
  DECLARED_CONSTANT,
  DECLARED_FUNCTION,
  DECLARED_DEFINITION,
  DECLARED_LABEL,
  DECLARED_SORT,
  DECLARED_SORT_ALIAS /* also a sort parameter */
} DeclarationKind;

typedef struct {
  DeclarationKind kind;
  Name *name;
  int32_t meaning;     /* a term, symbol or sort */
  Integers parameters; /* variables, or sorts */
  int32_t first_serial,
      last_serial; /* a definition binds the variables after one, up to the other */
  Sort group;      /* of a datatype: the first of those declared with it */
  size_t shadowed;
  size_t number;         /* among all that there have ever been */
  bool is_rule_variable; /* a constant that `declare-var` made */
  bool is_relation;      /* `declare-rel` made it */
} Declaration;

typedef struct {
  VECTOR(Name *) buckets;
  size_t count, declared;
  VECTOR(Declaration) declarations;
} Names;

Name *names_intern(Names *names, const char *text, size_t length);
/* Takes over the declaration's parameters. */
void names_declare(Names *names, Declaration declaration);
/* Forgets all but the first `count` declarations. */
void names_truncate(Names *names, size_t count);
void names_release(Names *names);

/* NULL for 0. The pointer lasts until the next declaration. */
static inline const Declaration *names_declaration(const Names *names, size_t number) {
  return number ? &names->declarations.items[number - 1] : NULL;
}
