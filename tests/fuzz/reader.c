/* Feeds any bytes to the reader, through a descriptor so that decoding is covered too. */
#include <sys/mman.h>
#include <unistd.h>

#include "solver/library/library.h"

typedef struct {
  Script *script;
  Source *source;
} Run;

static void run(void *state) { script_run(((Run *)state)->script, ((Run *)state)->source); }

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  int descriptor = memfd_create("input", 0);
  if (descriptor < 0 || pwrite(descriptor, bytes, size, 0) != (ssize_t)size) abort();
  /* Without a file for its replies, a script opens no files. */
  sente_solver *solver = sente_new();
  sente_set_option(solver, "timeout", "0.05");
  sente_set_option(solver, "check-model", "true");
  solver->script.simplifying = size % 16 == 1;
  solver->script.session.certifying = size % 16 == 2;
  Source source = source_from_descriptor("input", descriptor);
  library_enter(solver, run, &(Run){&solver->script, &source});
  if (strstr(text_string(&solver->script.transcript), "the model fails its check")) abort();
  source_release(&source);
  sente_delete(solver);
  close(descriptor);
  return 0;
}
