/* The inside of the sparse search (ground.h), which its files share: ground.c takes formulas and
 * lemmas, circuits.c takes those of bit-vectors, propagator.c follows the trail, and decisions.c
 * chooses how it goes on. */
#pragma once

#include "solver/engine/activity.h"
#include "solver/engine/delivery.h"
#include "solver/engine/ground.h"

/* Of a gate. */
typedef struct {
  int32_t numbers[THEORY_COUNT]; /* that the theories have for it; see theory.h */
  int32_t reason;                /* if a theory has implied it: for that to explain it by */
  uint32_t visit;
  uint8_t implier;
  bool is_registered;
} Leaf;

/* How far the trail and the lists of needs have been followed. */
typedef struct {
  size_t trail, roots, lemmas, enforced;
  uint64_t check; /* whose assumptions and lemmas those are */
} Progress;

/* The state before the first work at a level. Levels without work have no frame. */
typedef struct {
  size_t level, told, enforced;
  Progress progress;
  RelevanceMark mark;
} Frame;

struct Ground {
  Context *context;
  Clauses clauses;
  Relevance relevance;
  Combination *combination;
  VECTOR(Leaf) leaves;
  Map asserted;
  size_t defined_leaves;
  Integers roots;  /* the needs of the formulas, and of the lemmas that have a condition */
  Integers lemmas; /* the needs that hold, whatever their condition, until the assumptions change */
  Map lemma_needs; /* lemma -> its need */
  Terms assumptions;
  Literals assumed;
  size_t guards;
  uint64_t checks;
  /* Optional; see guest.c: */
  const Guest *guest;
  void *guest_state;
  Integers bundles, enforced;
  uint32_t visit;
  Delivery delivery;
  /* The trail: */
  Literals trail;
  VECTOR(size_t) level_starts;
  VECTOR(Frame) frames;
  size_t valid_level; /* the frames above it are of levels that have been undone */
  Progress progress;
  size_t told;         /* the taken literals that the theories have */
  size_t next_implied; /* in the lemmas */
  bool has_conflict;
  Literals reason;
  Terms premises;
  Activity activity;
  Integers parked; /* variables that left its heap with no value, as no open need had them */
  /* Of one check: */
  Model *model;
  Verdict verdict;
  bool is_over;
  bool awaits_bits;         /* the guest is content, and only the circuits lack their values */
  size_t awaiting_level;    /* since which that is so */
  uint64_t conflicts, turn; /* see decisions.c */
  Terms literals;           /* of the last final check */
};

/* ground.c: hands the theories' conflicts to the SAT solver, and encodes what new atoms need. */
void ground_learn_conflicts(Ground *ground, bool is_last_forgettable);
/* The same for their lemmas. False if all were in force already. */
bool ground_learn_lemmas(Ground *ground);

/* Registers the new atoms. If the budget is spent, the rest waits for the next check. */
void ground_define_leaves(Ground *ground, bool are_dormant);

/* guest.c */
void ground_host(Ground *ground, const Guest *guest, void *state);
/* Requires what the guest has enforced. */
void ground_follow_guest(Ground *ground);

/* circuits.c */
SatSolver ground_as_sat(Ground *ground);
void ground_add_circuits(Ground *ground);

/* propagator.c */
/* The final check, once the SAT solver has returned with a whole assignment. */
void ground_check_assignment(Ground *ground);
extern const Propagator ground_propagator;
/* Before a check: undoes all that rests on the last one's assumptions and decisions. */
void ground_restart(Ground *ground);

/* decisions.c: an unassigned literal, or 0 to leave the choice to the SAT solver. */
int ground_decide(void *state);
