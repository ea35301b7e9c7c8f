#include "solver/horn/integers.h"

#include "core/modular.h"
#include "solver/prep/integers.h"

static void add_view(Abstraction *abstraction, const Predicate *predicate, bool is_signed) {
  Context *context = abstraction->system.context;
  SCOPED Terms view = {0};
  EACH (parameter, term_info(context, predicate->parameters)->children)
    PUSH(view, term_width(context, parameter) ? bits_to_integer(context, parameter, is_signed)
                                              : parameter);
  abstraction_add_view(abstraction, &view, &(Terms){0});
}

bool abstract_integers(Abstraction *abstraction, HornSystem *system, int variant) {
  Context *context = system->context;
  SCOPED Terms packed = {0};
  EACH (clause, system->clauses) PUSH(packed, clause_pack(context, &clause));
  Term all = term_tuple(context, 0, &packed);
  if (variant || !suits_integers(context, all)) return false;
  Translator translator = {context, .is_signed = prefers_signed(context, all)};
  for (size_t number = GOAL + 1; number < system->predicates.count; number++)
    add_view(abstraction, system->predicates.items + number, translator.is_signed);
  EACH (clause, packed) {
    Clause result = {0};
    clause_unpack(context, translate(&translator, clause), &result);
    result.constraint =
        term_and(context, result.constraint, translated_ranges(&translator, clause));
    clause_tidy(context, &result);
    PUSH(abstraction->system.clauses, result);
  }
  translator_release(&translator);
  return true;
}

Term concretize_integer(Context *context, Term value, Term parameter) {
  size_t width = term_width(context, parameter);
  return width ? bits_from_integer(context, value, width) : value;
}
