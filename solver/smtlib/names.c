#include "solver/smtlib/names.h"

static void link_name(Names *names, Name *name) {
  Name **bucket = &names->buckets.items[name->hash & (names->buckets.count - 1)];
  name->next_in_bucket = *bucket;
  *bucket = name;
}

static void grow(Names *names) {
  SCOPED Name **old = names->buckets.items;
  size_t old_count = names->buckets.count;
  names->buckets.count = old_count ? 4 * old_count : 256;
  names->buckets.items = allocate(names->buckets.count, sizeof(Name *));
  for (size_t i = 0; i < old_count; i++)
    for (Name *name = old[i], *next; name; name = next) {
      next = name->next_in_bucket;
      link_name(names, name);
    }
}

Name *names_intern(Names *names, const char *text, size_t length) {
  uint32_t hash = 2166136261U;
  for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)text[i]) * 16777619U;
  if (2 * names->count >= names->buckets.count) grow(names);
  Name *name = names->buckets.items[hash & (names->buckets.count - 1)];
  for (; name; name = name->next_in_bucket)
    if (name->hash == hash && !strncmp(name->text, text, length) && !name->text[length])
      return name;
  name = allocate(1, sizeof(Name) + length + 1);
  name->hash = hash;
  name->builtin = -1;
  memcpy(name->text, text, length);
  link_name(names, name);
  names->count++;
  return name;
}

static size_t *newest(const Declaration *declaration) {
  return declaration->kind >= DECLARED_SORT ? &declaration->name->sort : &declaration->name->term;
}

void names_declare(Names *names, Declaration declaration) {
  declaration.shadowed = *newest(&declaration);
  declaration.number = names->declared++;
  PUSH(names->declarations, declaration);
  *newest(&declaration) = names->declarations.count;
}

void names_truncate(Names *names, size_t count) {
  while (names->declarations.count > count) {
    Declaration declaration = POP(names->declarations);
    *newest(&declaration) = declaration.shadowed;
    free(declaration.parameters.items);
  }
}

void names_release(Names *names) {
  names_truncate(names, 0);
  EACH (name, names->buckets)
    while (name) {
      Name *next = name->next_in_bucket;
      free(name);
      name = next;
    }
  free(names->buckets.items);
  free(names->declarations.items);
}
