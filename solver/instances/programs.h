/* Compiles a trigger to programs for the matcher's machine, one for each of its patterns to start
 * at.
 *
 * The machine has a stack of registers. An instruction that picks a node pushes it, and then its
 * arguments; so programs that begin alike use the same registers, and can share that beginning.
 *
 *     f(x, g(x))      PICK f;  SCAN 2;  PICK g;  COMPARE 1 4        0: f  1: x  2, 3: g  4: x
 *
 * Any instance is sound, so a match may be loose. A sum with variables matches any number, and is
 * solved for a variable that nothing else binds. An equation matches a disequation. */
#pragma once

#include "solver/instances/index.h"

typedef enum {
  PICK,    /* the candidate, or after SCAN the member, if it has the label */
  SCAN,    /* goes through the members of a register's class */
  COMPARE, /* the register and the one at `position` must be equal */
  CLIMB,   /* picks each node with the label that has a register's class at `position` */
  SEARCH,  /* picks each node with the label */
  YIELD    /* a match; `source` is the number of the program */
} Opcode;

typedef struct {
  Opcode opcode;
  int32_t source, position;
  Label label;
} Instruction;

typedef struct {
  Term quantifier;
  VECTOR(Instruction) code; /* without the YIELD */
  Integers registers;       /* for each variable of the quantifier; -1 if no pattern binds it */
  Integers sums;            /* pairs of a sum in the trigger and its register */
  Integers paths;           /* to watch: each is its first label, its number of steps, and those */
  bool is_first;            /* of its trigger */
} Program;
typedef VECTOR(Program) Programs;

void compile_trigger(Index *index, Term quantifier, Term trigger, Programs *programs);
void program_release(Program *program);
