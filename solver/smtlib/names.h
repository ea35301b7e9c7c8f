/* The reader's names, and what each stands for in the scopes that are open. */
#pragma once

#include "core/term.h"

typedef struct Expression Expression;

typedef struct Name {
  struct Name *next_in_bucket;
  uint32_t hash;
  int builtin;          /* the operator of that name, plus one; -1 until looked up */
  Term local;           /* the innermost `let`, binder or parameter */
  uint32_t local_frame; /* it shows only within that expansion of a definition */
  size_t term, sort;    /* the newest declaration of each kind, plus one */
  char text[];
} Name;

typedef enum {
  DECLARED_CONSTANT,
  DECLARED_FUNCTION,
  DECLARED_DEFINITION,
  DECLARED_LABEL,
  DECLARED_SORT,
  DECLARED_SORT_ALIAS
} DeclarationKind;

typedef struct {
  DeclarationKind kind;
  Name *name;
  int32_t meaning;     /* a term, symbol or sort */
  Integers parameters; /* variables, or sorts */
  /* The `define-fun` of a definition that binds variables: it is read anew for each use, so that
   * each has variables of its own. */
  Expression *source;
  Sort group; /* of a datatype: the first of those declared with it */
  size_t shadowed;
} Declaration;

typedef struct {
  VECTOR(Name *) buckets;
  size_t count;
  VECTOR(Declaration) declarations;
} Names;

Name *names_intern(Names *names, const char *text, size_t length);
/* Takes over the declaration's parameters and source. */
void names_declare(Names *names, Declaration declaration);
/* Forgets all but the first `count` declarations. */
void names_truncate(Names *names, size_t count);
void names_release(Names *names);

/* NULL for 0. The pointer lasts until the next declaration. */
static inline const Declaration *names_declaration(const Names *names, size_t number) {
  return number ? &names->declarations.items[number - 1] : NULL;
}
