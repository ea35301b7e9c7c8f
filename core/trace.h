/* An account of the solver's work, for a person to read. A topic that is off costs one test. */
#pragma once

#include "core/context.h"

/* The format has %d for an int, %s for a string, %t for a term, and %l for a pointer to `Terms`. */
#define TRACE(context, topic, ...)                                                                 \
  (__builtin_expect((context)->options.trace & (topic), 0) ? trace_line(context, __VA_ARGS__)      \
                                                           : (void)0)

void trace_line(Context *context, const char *format, ...);
