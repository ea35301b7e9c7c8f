#include "solver/smtlib/source.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 32768 };

static bool end_early(Source *source, const char *cause) {
  source->descriptor = -1;
  return fail(&source->error, "%s", cause);
}

static bool refuse_size(Source *source) {
  return end_early(source, "the input is larger than the limit of 2 GiB");
}

Source source_from_descriptor(const char *name, int descriptor) {
  Source source = {.name = name, .descriptor = descriptor, .position = {1, 1}};
  struct stat status;
  if (!fstat(descriptor, &status) && (uint64_t)status.st_size > SOURCE_SIZE_LIMIT)
    refuse_size(&source);
  return source;
}

static size_t mark_length(const char *text) { return strncmp(text, "\xEF\xBB\xBF", 3) ? 0 : 3; }

Source source_from_text(const char *name, const char *text) {
  Source source = {.name = name,
                   .descriptor = -1,
                   .next = text + mark_length(text),
                   .end = text + strlen(text),
                   .position = {1, 1}};
  if (strlen(text) > SOURCE_SIZE_LIMIT && !refuse_size(&source)) source.end = source.next;
  return source;
}

void source_release(Source *source) {
  if (source->decoding) iconv_close(source->decoder);
  free(source->raw.items);
  free(source->decoded.items);
  free(source->error.items);
}

static bool read_more(Source *source) {
  if (source->descriptor < 0) return false;
  RESERVE(source->raw, source->raw.count + CHUNK + 1);
  ssize_t count = read(source->descriptor, source->raw.items + source->raw.count, CHUNK);
  if (count < 0) return end_early(source, strerror(errno));
  source->size += (uint64_t)count;
  source->raw.count += (size_t)count;
  source->raw.items[source->raw.count] = 0;
  if (!count) source->descriptor = -1;
  return source->size > SOURCE_SIZE_LIMIT ? refuse_size(source) : count > 0;
}

/* By the byte-order mark, or by where the zeros of an ASCII character lie. */
static const char *wide_encoding(const Text *raw) {
  const unsigned char *bytes = (const unsigned char *)raw->items;
  if (raw->count < 2) return NULL;
  bool little = (bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1]);
  if (raw->count >= 4 && little && !bytes[2] && !bytes[3]) return "UTF-32LE";
  if (raw->count >= 4 && !bytes[0] && !bytes[1] && bytes[3]) return "UTF-32BE";
  if (little) return "UTF-16LE";
  return (bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1]) ? "UTF-16BE" : NULL;
}

static void detect_encoding(Source *source) {
  while (source->raw.count < 4 && read_more(source)) continue;
  const char *encoding = wide_encoding(&source->raw);
  if (!encoding) return;
  source->decoder = iconv_open("UTF-8", encoding);
  source->decoding = (intptr_t)source->decoder != -1;
  if (source->decoding) return;
  source->raw.count = 0;
  end_early(source, "this system cannot decode UTF-16 or UTF-32; save the file as UTF-8");
}

/* Leaves an incomplete character in `raw`. */
static void decode(Source *source) {
  char *input = source->raw.items;
  size_t room = 2 * source->raw.count;
  RESERVE(source->decoded, room + 1);
  char *output = source->decoded.items;
  if (iconv(source->decoder, &input, &source->raw.count, &output, &room) == (size_t)-1 &&
      (errno != EINVAL || source->descriptor < 0))
    end_early(source, "the input starts as UTF-16 or UTF-32 but does not go on so");
  memmove(source->raw.items, input, source->raw.count);
  *output = 0;
  source->decoded.count = (size_t)(output - source->decoded.items);
}

bool source_refill(Source *source) {
  while (source->next == source->end) {
    if (!read_more(source) && (!source->raw.count || source->error.count)) return false;
    if (!source->started) detect_encoding(source);
    source->decoded.count = 0;
    if (source->decoding) decode(source);
    else SWAP(source->raw, source->decoded);
    if (!source->decoded.count) continue;
    source->next =
        source->decoded.items + (source->started ? 0 : mark_length(source->decoded.items));
    source->end = source->decoded.items + source->decoded.count;
    source->started = true;
  }
  return true;
}
