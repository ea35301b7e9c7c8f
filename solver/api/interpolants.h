/* Craig interpolants, by projection.
 *
 * While the first formula has a model outside the interpolant, its own constants are projected
 * away there. The cube contradicts the second formula; as few of its literals as do join the
 * interpolant. So both implications are checked by the time it ends. */
#pragma once

#include "solver/api/session.h"

/* A formula over the symbols that both have, which `first` implies and which contradicts `second`.
 */
Term session_interpolate(Session *session, Term first, Term second);
/* One for each cut of the list: with the next formula, each implies the next one. */
bool session_interpolate_sequence(Session *session, const Terms *formulas, Terms *interpolants);
