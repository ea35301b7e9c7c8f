/* Refutation by E-matching: the way verifiers' goals are proved.
 *
 * The engine satisfies the formula with each quantifier as an atom. The quantifiers that it relies
 * on are matched against the terms that it relies on, and their instances are added. A term's
 * generation counts the instances that it took to make it, and instances are taken oldest first, so
 * that a matching loop cannot crowd out the rest. */
#pragma once

#include "core/model.h"
#include "solver/instances/samples.h"
#include "solver/instances/triggers.h"

typedef struct Matcher Matcher;

/* With `conflicts_first`, the instances that contradict the engine's assignment go before all
 * others. */
Matcher *matcher_create(Context *context, Term formula, TriggerStyle style, bool conflicts_first);
void matcher_destroy(Matcher *matcher);
/* VERDICT_UNSAT appends the assumptions to blame to `core`. VERDICT_SAT means only that nothing is
 * left to match. After VERDICT_UNKNOWN, at about step `until`, it may be called again. */
Verdict matcher_advance(Matcher *matcher, uint64_t until, const Terms *assumptions, Terms *core);
/* Before the first `matcher_advance`: the quantifier that was read last, among those that the
 * engine relies on, also gets random instances. Nothing else is matched if it is not worth
 * sampling. */
void matcher_sample(Matcher *matcher, Sampler *sampler);
/* After VERDICT_SAT: a model of the instances so far. */
void matcher_candidate(Matcher *matcher, const Terms *assumptions, Model *model);
