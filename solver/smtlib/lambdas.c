#include "solver/smtlib/lambdas.h"

#include "core/rewrite.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/sums.h"

static bool is_lambda(const Context *context, Term term) {
  return term_kind(context, term) == OP_LAMBDA;
}

/* The quantifier is there so that every walk over terms takes the variable for bound. Its body must
 * be a formula, and a tuple counts as one, whatever it holds. */
static Term lambda_of_sort(Context *context, Sort sort, Term variable, Term body) {
  Term scope = term_exists(context, TERMS(variable), term_tuple(context, 0, TERMS(body)));
  return term_intern(context, OP_LAMBDA, sort, 0, &scope, 1, NULL);
}

Term make_lambda(Reader *reader, const Terms *variables, Term body) {
  Context *context = reader->context;
  reader->has_lambdas = true;
  for (size_t i = variables->count; i--;) {
    Sort first = (Sort)context->sorts.count;
    Sort sort =
        sort_apply(context, SORT_ARRAY_FAMILY,
                   (Sort[]){term_sort(context, variables->items[i]), term_sort(context, body)});
    if (!reader_complete_sorts(reader, first, NULL)) return 0;
    body = lambda_of_sort(context, sort, variables->items[i], body);
  }
  return body;
}

static Term new_index(Context *context, Term array) {
  return term_variable(context, NULL, sort_index(context, term_sort(context, array)), HAS_BOUND);
}

/* Reads each array at one new variable, and returns that. */
static Term read_all(Reader *reader, const char *what, const Terms *arrays, Terms *cells) {
  Context *context = reader->context;
  Term index = 0;
  EACH (array, *arrays) {
    if (term_sort_kind(context, array) != KIND_ARRAY ||
        (index && sort_index(context, term_sort(context, array)) != term_sort(context, index)))
      return fail(reader->error, "%s expects arrays over one sort of indices", what);
    if (!index) index = new_index(context, array);
    PUSH(*cells, term_read(context, array, index));
  }
  return index ? index : fail(reader->error, "%s needs an argument", what);
}

bool is_set_operator(const char *name) {
  static const char *const names[] = {"union", "intersection", "setminus", "complement", "subset"};
  for (size_t i = 0; i < LENGTH(names); i++)
    if (!strcmp(name, names[i])) return true;
  return false;
}

Term apply_set_operator(Reader *reader, const char *name, const Terms *sets) {
  Context *context = reader->context;
  SCOPED Terms members = {0};
  Term index = read_all(reader, name, sets, &members);
  size_t count = name[0] == 'c' ? 1 : name[0] == 's' ? 2 : sets->count;
  if (!index) return 0;
  if (sets->count != count)
    return fail(reader->error, "%s takes %zu set%s", name, count, count == 1 ? "" : "s");
  EACH (member, members)
    if (!coerce(context, member, SORT_BOOL, name, reader->error)) return 0;
  if (name[0] == 'c' || name[0] == 's') LAST(members) *= -1;
  Term body = (name[0] == 'u' ? term_or_all : term_and_all)(context, &members);
  return strcmp(name, "subset") ? make_lambda(reader, TERMS(index), body)
                                : -term_exists(context, TERMS(index), body);
}

Term apply_map(Reader *reader, Name *function, const Terms *arrays) {
  SCOPED Terms cells = {0};
  Term index = read_all(reader, "map", arrays, &cells);
  Term body = index ? sum_close(reader->context, apply_name(reader, function, &cells, 0)) : 0;
  return body ? make_lambda(reader, TERMS(index), body) : 0;
}

static Term body_at(Context *context, Term lambda, Term index) {
  Term scope = term_child(context, lambda, 0);
  SCOPED Map argument = {0};
  map_set(&argument, term_child(context, scope, 0), index);
  return term_substitute_apart(context, term_child(context, term_body(context, scope), 0),
                               &argument);
}

/* For a store, a choice or a constant array. */
static Term as_lambda(Context *context, Term array) {
  const Term *parts = term_children(context, array).items;
  Term index = new_index(context, array), body = parts[0];
  if (term_kind(context, array) == OP_STORE) {
    Term here = term_equal(context, index, parts[1]);
    body = term_ite(context, here, parts[2], term_read(context, parts[0], index));
  } else if (term_kind(context, array) == OP_ITE) {
    Term then = term_read(context, parts[1], index);
    body = term_ite(context, parts[0], then, term_read(context, parts[2], index));
  }
  return lambda_of_sort(context, term_sort(context, array), index, body);
}

static Term agree_everywhere(Context *context, Term left, Term right) {
  Term index = new_index(context, left), first = term_read(context, left, index);
  return -term_exists(context, TERMS(index),
                      -term_equal(context, first, term_read(context, right, index)));
}

/* One without free variables, anywhere in the term; or one with some, outside its quantifiers. */
static Term find_lambda(Context *context, Term term, bool closed) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, term, HAS_QUANTIFIER))
    term_subterms(context, term, closed, &seen, &subterms);
  EACH (part, subterms)
    if (is_lambda(context, part) && closed == !term_free_variables(context, part).count)
      return part;
  return 0;
}

/* F(lambda)  becomes  exists a. (forall i. a[i] = lambda[i]) and F(a).  Just one array fits, so
 * this is an equivalence, and may stand under a negation. */
static Term name_lambda(Context *context, Term formula, Term lambda) {
  SCOPED Map replacements = {0};
  Term array = map_set(&replacements, lambda,
                       term_variable(context, NULL, term_sort(context, lambda), HAS_BOUND));
  Term definition = agree_everywhere(context, array, lambda);
  return term_exists(context, TERMS(array),
                     term_and(context, definition, term_replace(context, formula, &replacements)));
}

/* The children are done. Returns the term itself if no rule applies. */
static Term expand_top(Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  const Term *children = info->children.items;
  bool above = false;
  EACH (child, info->children) above |= is_lambda(context, child);
  if (info->kind == OP_READ && is_lambda(context, children[0]))
    return body_at(context, children[0], children[1]);
  if (above && info->kind == OP_EQUAL) return agree_everywhere(context, children[0], children[1]);
  if (above && (info->kind == OP_STORE || info->kind == OP_ITE || info->kind == OP_CONSTANT_ARRAY))
    return as_lambda(context, term);
  bool atom = info->sort == SORT_BOOL && info->kind != OP_AND && info->kind != OP_EXISTS &&
              info->kind != OP_TUPLE;
  Term lambda = atom ? find_lambda(context, term, false) : 0;
  return lambda ? name_lambda(context, term, lambda) : term;
}

typedef struct {
  Context *context;
  Map done;
} Walk;

static Term expand(void *state, Term term) {
  Walk *walk = state;
  Context *context = walk->context;
  if (term < 0) return -expand(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER) || reader_exhausted(context)) return term;
  if (map_get(&walk->done, term)) return map_get(&walk->done, term);
  Term rebuilt = term_map_with_hints(context, term, expand, state),
       result = expand_top(context, abs(rebuilt));
  return map_set(&walk->done, term,
                 term_signed(result == abs(rebuilt) ? result : expand(state, result), rebuilt > 0));
}

Term expand_lambdas(Reader *reader, Term term) {
  Context *context = reader->context;
  if (!term || !reader->has_lambdas) return term;
  Walk walk = {.context = context};
  term = expand(&walk, term);
  /* At the top of an assertion its array is as good as a constant. */
  for (Term lambda; term_sort(context, term) == SORT_BOOL && !reader_exhausted(context) &&
                    (lambda = find_lambda(context, term, true));)
    term = expand(&walk, name_lambda(context, term, lambda));
  free(walk.done.entries);
  if (context->budget.stop != STOP_NONE)
    return fail(reader->error, "a limit was reached while reading this term");
  return find_lambda(context, term, true)
             ? fail(reader->error,
                    "a lambda or a set operator must stand within a formula, or be read")
             : term;
}
