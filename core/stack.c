#include "core/stack.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <ucontext.h>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZED_ADDRESSES
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(SANITIZED_ADDRESSES)
#include <sanitizer/common_interface_defs.h>
#define LEAVE_STACK __sanitizer_start_switch_fiber
#define REACH_STACK __sanitizer_finish_switch_fiber
enum { LEVEL_BYTES = 16384 };
#else
#define LEAVE_STACK(saved, base, size) ((void)(saved))
#define REACH_STACK(saved, base, size) ((void)(saved))
enum { LEVEL_BYTES = 4096 };
#endif

enum { GUARD_BYTES = 65536, KEPT_BYTES = 1 << 18, SMALLEST_LIMIT = 1000 };

typedef struct {
  void (*work)(void *);
  void *state;
  ucontext_t caller;
  const void *caller_base;
  size_t caller_size;
  bool finished;
} Call;

size_t stack_size_for(uint32_t nesting_limit) {
  size_t size =
      (size_t)(nesting_limit > SMALLEST_LIMIT ? nesting_limit : SMALLEST_LIMIT) * LEVEL_BYTES;
  return size - size % GUARD_BYTES;
}

bool stack_create(Stack *stack, size_t share) {
  struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &space);
  for (uint32_t levels = NESTING_LIMIT; levels >= SMALLEST_LIMIT; levels /= 2) {
    size_t size = stack_size_for(levels);
    if (size > space.rlim_cur / share && levels / 2 >= SMALLEST_LIMIT) continue;
    void *base = mmap(NULL, size, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (base == MAP_FAILED) continue;
    madvise(base, size, MADV_NOHUGEPAGE);
    mprotect(base, GUARD_BYTES, PROT_NONE);
    *stack = (Stack){base, size, levels, false};
    return true;
  }
  return false;
}

void stack_destroy(Stack *stack) { munmap(stack->base, stack->size); }

/* makecontext passes only ints, so the pointer comes in halves. */
static void enter(unsigned high, unsigned low) {
  Call *call =
      (Call *)(uintptr_t)((uint64_t)high << 32U | low); // NOLINT(performance-no-int-to-ptr)
  REACH_STACK(NULL, &call->caller_base, &call->caller_size);
  call->finished = memory_guard(call->work, call->state);
  LEAVE_STACK(NULL, call->caller_base, call->caller_size);
}

/* A page just below the kept part shows whether the call went that deep. */
static void release_deep_pages(const Stack *stack) {
  enum { PROBE_BYTES = 65536 };
  unsigned char resident[PROBE_BYTES / 4096] = {0};
  size_t deep = stack->size - KEPT_BYTES;
  if (mincore((char *)stack->base + deep - PROBE_BYTES, PROBE_BYTES, resident) ||
      memchr(resident, 1, sizeof resident))
    madvise(stack->base, deep, MADV_DONTNEED);
}

bool stack_run(Stack *stack, void (*work)(void *), void *state) {
  assert(!stack->running);
  Call call = {.work = work, .state = state};
  ucontext_t callee;
  getcontext(&callee);
  callee.uc_stack = (stack_t){.ss_sp = stack->base, .ss_size = stack->size};
  callee.uc_link = &call.caller;
  uint64_t address = (uintptr_t)&call;
  makecontext(&callee, (void (*)(void))enter, 2, (unsigned)(address >> 32U), (unsigned)address);
  /* Not swapcontext, for which AddressSanitizer prints a warning. */
  getcontext(&call.caller);
  void *saved = NULL;
  if (!stack->running) {
    stack->running = true;
    LEAVE_STACK(NULL, stack->base, stack->size);
    setcontext(&callee);
  }
  REACH_STACK(saved, NULL, NULL);
  stack->running = false;
  release_deep_pages(stack);
  return call.finished;
}
