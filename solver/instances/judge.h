/* Judges an instance against an engine's last assignment, without building it. One that fails there
 * is a conflict (Reynolds, Tinelli and de Moura).
 *
 * The judgement only orders the work, so nothing unsound comes of a wrong one. */
#pragma once

#include "solver/engine/engine.h"

/* A value is a truth value, a numeral, or else the term at the root of a class. */
typedef struct {
  const Engine *engine;
  Terms values; /* by root */
  Map nodes;    /* value -> an argument that has it */
  Map done;     /* of one instance: term -> its value */
} Judge;

/* After the engine's VERDICT_SAT. */
void judge_prepare(Judge *judge, const Engine *engine);
void judge_release(Judge *judge);
/* Whether the instance of the universal `-quantifier` fails, whatever its new terms may be. */
bool is_conflict(Judge *judge, Term quantifier, const Terms *arguments);
