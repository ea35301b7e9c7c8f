/* The bytes of a script, from a file descriptor or from memory, with their position.
 *
 * It reads only when a byte is asked for, so a dialogue over a pipe never blocks early. A
 * byte-order mark is dropped and UTF-16 becomes UTF-8; other bytes pass unchanged. */
#pragma once

#include <iconv.h>

#include "core/text.h"

#define SOURCE_SIZE_LIMIT ((uint64_t)1 << 31U)
enum { END_OF_SOURCE = -1 };

typedef struct {
  uint32_t line, column;
} Position;

typedef struct {
  const char *name;
  int descriptor; /* -1 once there is nothing more to read */
  const char *next, *end;
  Position position;
  Text raw, decoded;
  bool started, decoding;
  iconv_t decoder;
  uint64_t size;
  Text error; /* why it ended early */
} Source;

Source source_from_descriptor(const char *name, int descriptor);
/* `text` must outlive the source. */
Source source_from_text(const char *name, const char *text);
void source_release(Source *source);
bool source_refill(Source *source);

static inline int source_peek(Source *source) {
  return source->next < source->end || source_refill(source) ? (unsigned char)*source->next
                                                             : END_OF_SOURCE;
}

/* Passes the byte that `source_peek` has returned. */
static inline void source_advance(Source *source) {
  unsigned char byte = (unsigned char)*source->next++;
  if (byte == '\n') source->position = (Position){source->position.line + 1, 1};
  else source->position.column += (byte & 0xC0U) != 0x80;
}
