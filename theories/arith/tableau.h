/* A sparse simplex for large ground problems, after Dutertre and de Moura.
 *
 * Its variables are leaves and linear forms over them, and all that is ever asserted is a bound on
 * one. Each row says that a basic variable is a sum of non-basic ones. Invariant: the values
 * satisfy every row, and each non-basic variable is within its bounds. To mend a basic variable, it
 * moves a non-basic one of its row and swaps their roles. If none can move, their bounds are a
 * conflict:
 *
 *     s = x - y,   s >= 1,   x <= 3,   y >= 3     x and y are stuck, so these three bounds clash.
 *
 * The basis and the values outlive each set of bounds, so a similar set needs few pivots. A form
 * gets a row only while it has a bound and once that was violated, which keeps the tableau small.
 */
#pragma once

#include "core/linear.h"

typedef int32_t Variable;
typedef enum { LOWER, UPPER } Side;

/* real + tiny * an infinitesimal */
typedef struct {
  fmpq real, tiny;
} Extended;
typedef struct {
  const fmpq *real; /* NULL if there is no bound */
  int tiny;
  Term literal; /* the reason, which the tableau only hands back */
} Bound;

typedef struct {
  Extended value;
  Bound bounds[2];
  Linear definition; /* of a form, over the variables of its leaves */
  Linear row;        /* of a basic variable: a form over variables, itself among them, that is 0 */
  Integers column;   /* basic variables whose rows may hold it */
  Integers users;    /* of a leaf: the forms that hold it */
  bool is_objective; /* it keeps its row without a bound */
  bool listed;       /* in `bounded` */
  bool integer;      /* a leaf of sort Int */
  bool present;      /* in the tableau; leaves always are */
  bool stale;        /* a form that is not present, whose value is out of date */
  bool moved;        /* a leaf whose users have not been made stale yet */
  bool suspect, touched; /* in the lists of these names */
  uint32_t visit;
} VariableInfo;

typedef struct {
  Variable variable;
  Side side;
  bool is_first; /* it put the variable into `bounded` */
  Bound old;
} BoundChange;

typedef struct {
  Context *context;
  VECTOR(VariableInfo *) variables;
  VECTOR(BoundChange) trail;
  Integers bounded, moved;
  Integers suspects; /* the basic variables that may break a bound */
  Integers touched;  /* the others that may */
  Linear scratch;
  uint32_t visit;
  fmpq infinitesimal;
  /* After VERDICT_UNSAT: this variable's row is stuck, with the variable beyond this side; or the
   * maximum is infinite, as this variable can move towards this side for ever. */
  Variable stuck;
  Side stuck_side;
} Tableau;

static inline VariableInfo *tableau_at(const Tableau *tableau, Variable variable) {
  return tableau->variables.items[variable];
}

void tableau_initialize(Tableau *tableau, Context *context);
void tableau_release(Tableau *tableau);
/* A leaf, if `definition` is NULL; else it takes that over. */
Variable tableau_add(Tableau *tableau, Linear *definition, bool integer);

/* Takes back the changes of bounds beyond the first `count` of the trail. */
void tableau_undo(Tableau *tableau, size_t count);
/* Has the next check look at every bound. */
void tableau_touch_bounded(Tableau *tableau);
void tableau_drop_bound(Tableau *tableau, Variable variable, Side side);
/* Keeps the tighter bound. False, with no change, if it contradicts the opposite one. */
bool tableau_bound(Tableau *tableau, Variable variable, Side side, Bound bound);
/* In time for what has changed since the last call. */
Verdict tableau_check(Tableau *tableau);
/* The same, and it then gives the infinitesimal a value, as `tableau_value` needs. */
Verdict tableau_solve(Tableau *tableau);
/* Negative if the variable's present value is beyond the bound on this side, and zero if on it. */
int tableau_room(Tableau *tableau, Variable variable, Side side, const Bound *bound);
/* After VERDICT_UNSAT: the side whose bound stops this item of the stuck row. */
Side tableau_blocking_side(const Tableau *tableau, const Monomial *item);

/* Moves a leaf that is not basic, whatever its bounds say. */
void tableau_shift(Tableau *tableau, Variable leaf, slong step);

/* The rest needs VERDICT_SAT. */
/* Moves to a vertex where a form without bounds is greatest; VERDICT_SAT says that it is there. If
 * it grows without end, VERDICT_UNSAT, and `tableau_follow_ray` moves one step further each time.
 */
Verdict tableau_maximize(Tableau *tableau, Variable form);
void tableau_follow_ray(Tableau *tableau);
void tableau_value(const Tableau *tableau, Variable leaf, fmpq *value);
/* Adds `step` to a leaf, if one variable can move so that all bounds hold and integers stay so. */
bool tableau_nudge(Tableau *tableau, Variable leaf, slong step);
/* Moves a leaf anywhere. `tableau_refresh` must follow before anything else. */
void tableau_place(Tableau *tableau, Variable leaf, slong real, slong tiny);
/* After the leaves have been placed at a solution. */
void tableau_refresh(Tableau *tableau);
/* Takes another solution: `values` has one for each of `leaves`, and the others keep theirs. */
void tableau_assign(Tableau *tableau, const Integers *leaves, const fmpq *values);
