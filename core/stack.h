/* A deep call stack of our own.
 *
 * Algorithms on terms read best as recursions, and real inputs nest 100,000 deep. So each call into
 * the library moves to this stack, which is sized for NESTING_LIMIT whatever the caller's thread
 * offers. It is address space only: a page costs memory once it has been touched, and the deep
 * ones are given back after each call. */
#pragma once

#include "core/memory.h"

/* Bounds the nesting of the input's parentheses, and the depth of its terms after `let`. */
enum { NESTING_LIMIT = 500000 };

typedef struct {
  void *base;
  size_t size;
  uint32_t nesting_limit; /* NESTING_LIMIT, or less if address space is short */
  bool running;
} Stack;

size_t stack_size_for(uint32_t nesting_limit);
/* Under a limit on address space, it takes no more than one part in `share`. */
bool stack_create(Stack *stack, size_t share);
void stack_destroy(Stack *stack);
/* `memory_guard` on the stack. */
bool stack_run(Stack *stack, void (*work)(void *), void *state);
