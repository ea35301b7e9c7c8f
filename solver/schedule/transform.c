#include "solver/schedule/transform.h"

#include "core/invariants.h"

bool chain_extend(Chain *chain, const Transform *transform, int variant, Problem *problem) {
  if (problem->wanted && !(transform->certifies & 1U << problem->wanted)) return false;
  void *state = NULL;
  Term result = transform->apply(problem, variant, &state);
  if (result) {
    PUSH(chain->applied, {transform, state});
    problem->formula = term_checked(problem->context, result);
  } else if (state) {
    transform->release(state);
  }
  return result;
}

bool chain_keeps(const Chain *chain, Verdict verdict) {
  EACH (link, chain->applied)
    if (!(link.transform->keeps & 1U << verdict)) return false;
  return true;
}

const char *chain_gap(const Chain *chain, Verdict verdict) {
  EACH (link, chain->applied)
    if (!(link.transform->certifies & 1U << verdict)) return link.transform->name;
  return NULL;
}

void chain_restore_model(const Chain *chain, Model *model) {
  for (size_t i = chain->applied.count; i--;) {
    const struct Applied *link = chain->applied.items + i;
    if (link->state) link->transform->restore_model(link->state, model);
  }
}

void chain_release(Chain *chain) {
  EACH (link, chain->applied)
    if (link.state) link.transform->release(link.state);
  free(chain->applied.items);
  *chain = (Chain){0};
}

Terms *transform_terms(void **state) { return *state = NEW(Terms); }

void transform_release_terms(void *state) {
  release_block(state);
  free(state);
}
