/* The command line. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <malloc.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/print.h"
#include "solver/engine/cadical.h"
#include "solver/library/library.h"

enum { EXIT_USAGE = 2, KEEP_GOING = -1 };

typedef struct {
  sente_solver *solver;
  const char *path, *certificate;
  /* Alone, -T: limits each command. Beside z3's other arguments it limits the run, as it does
   * there. */
  double run_limit;
  bool stands_in_for_z3;
  Text error;
  int status;
} Invocation;

/* A signal handler has no other way to its solver. */
static sente_solver
    *volatile interruptible; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

/* A second Ctrl-C, while the first is still pending, ends the process. */
static void interrupt(int signal_number) {
  if (atomic_load(&interruptible->script.session.context->budget.interrupted))
    _exit(128 + signal_number);
  sente_interrupt(interruptible);
}

static int print_help(void) {
  SCOPED Text options = {0};
  options_print_help(&options);
  printf(
      "usage: sente [OPTION...] [FILE]\n"
      "Runs the SMT-LIB script in FILE, or on standard input.\n\n%s"
      "  --simplify              print the preprocessed script instead of solving it\n"
      "  --certificate OUT       write a certificate of the answer, for sente-check\n"
      "  -v                      the same as --verbose\n"
      "  -in, -smt2, -model, -st, -nw, -version, -memory:MIB, -T:SECONDS, -t:MILLISECONDS, "
      "KEY=VALUE\n"
      "                          as z3 takes them\n"
      "  -h, --help, --version\n\n"
      "The exit status is 0, 1 after an error in the input, or 2 after one on the command line.\n",
      options.items);
  return EXIT_SUCCESS;
}

static void set(Invocation *invocation, const char *name, const char *value) {
  if (!sente_set_option(invocation->solver, name, value))
    fail(&invocation->error, "%s", sente_error(invocation->solver));
}

/* Takes `--name`, `--no-name`, `--name=value` and `--name value`. Returns how many more words it
 * used. */
static int read_long_option(Invocation *invocation, const char *word, const char *next) {
  SCOPED char *name = copy_string(word + 2);
  char *equals = strchr(name, '=');
  if (equals) *equals = 0;
  const Option *option = option_find(name),
               *negated = strncmp(name, "no-", 3) ? NULL : option_find(name + 3);
  const char *value = equals ? word + 2 + (equals - name) + 1 : next;
  bool certificate = !strcmp(name, "certificate"),
       valued = certificate || (option && option->placeholder);
  if (valued && !value) return fail(&invocation->error, "%s needs a value", word);
  if (certificate) invocation->certificate = value;
  else if (option) set(invocation, name, valued || equals ? value : "true");
  else if (negated && !negated->placeholder && !equals) set(invocation, negated->name, "false");
  else fail(&invocation->error, "unknown option %s", word);
  return valued && !equals;
}

static void set_milliseconds(Invocation *invocation, const char *digits) {
  SCOPED Text seconds = {0};
  size_t length = strlen(digits);
  if (!length || strspn(digits, "0123456789") != length)
    fail(&invocation->error, "-t: takes a number of milliseconds");
  text_format(&seconds, "000%s", digits);
  text_format(&seconds, "%c", LAST(seconds));
  memmove(seconds.items + length + 1, seconds.items + length, 3);
  seconds.items[length] = '.';
  set(invocation, "timeout", seconds.items);
}

/* z3's KEY=VALUE. A key that means nothing here tunes z3, and is passed over. */
static void read_setting(Invocation *invocation, const char *word) {
  SCOPED char *key = copy_string(word);
  *strchr(key, '=') = 0;
  const char *value = word + strlen(key) + 1;
  const Option *option = find_script_option(key);
  invocation->stands_in_for_z3 = true;
  if (is_time_limit(key)) set_milliseconds(invocation, value);
  else if (option) set(invocation, option->name, value);
}

static void limit_run(Invocation *invocation, const char *seconds) {
  set(invocation, "timeout", seconds);
  invocation->run_limit = invocation->solver->script.session.context->options.timeout;
}

static void read_short_option(Invocation *invocation, const char *word) {
  invocation->stands_in_for_z3 |= !strcmp(word, "-st") || !strcmp(word, "-model") ||
                                  !strcmp(word, "-nw") || !strncmp(word, "-memory:", 8);
  if (!strcmp(word, "-v")) set(invocation, "verbose", "true");
  else if (!strcmp(word, "-st")) set(invocation, "stats", "true");
  else if (!strcmp(word, "-model")) set(invocation, "model", "true");
  else if (!strncmp(word, "-memory:", 8)) set(invocation, "memory", word + 8);
  else if (!strncmp(word, "-T:", 3)) limit_run(invocation, word + 3);
  else if (!strncmp(word, "-t:", 3)) set_milliseconds(invocation, word + 3);
  else if (strcmp(word, "-in") != 0 && strcmp(word, "-smt2") != 0 && strcmp(word, "-nw") != 0)
    fail(&invocation->error, "unknown option %s", word);
}

static bool is_setting(const char *word) {
  size_t key = strcspn(word, "=/");
  return word[0] != '-' && key && word[key] == '=' && access(word, F_OK) != 0;
}

/* z3's clients take the whole reply to `-version` for one line. */
static int print_version(const Script *script, bool names_cadical) {
  if (speaks_z3(script)) return puts("Z3 version " Z3_VERSION) < 0;
  if (printf("Sente %s\n", sente_version()) < 0) return 1;
  return names_cadical &&
         printf("CaDiCaL %s, %s\n", cadical_version(),
                cadical_replays() ? "whose whole assignments the theories check (slower)"
                                  : "with the theories inside its search") < 0;
}

static int read_arguments(Invocation *invocation, int count, char **words) {
  bool only_files = false;
  const char *program = count ? strrchr(words[0], '/') : NULL;
  if (count && is_one_of(program ? program + 1 : words[0], "z3 z3.exe"))
    set(invocation, "dialect", "z3");
  for (int i = 1; i < count && !invocation->error.count; i++) {
    const char *word = words[i];
    if (!only_files && is_setting(word)) read_setting(invocation, word);
    else if (only_files || word[0] != '-' || !word[1]) {
      if (invocation->path)
        fail(&invocation->error, "one file at a time, but there are %s and %s", invocation->path,
             word);
      invocation->path = word;
    } else if (!strcmp(word, "--help") || !strcmp(word, "-h")) return print_help();
    else if (!strcmp(word, "--version") || !strcmp(word, "-version"))
      return print_version(&invocation->solver->script, word[1] == '-');
    else if (!strcmp(word, "--")) only_files = true;
    else if (!strcmp(word, "--simplify")) invocation->solver->script.simplifying = true;
    else if (word[1] == '-') i += read_long_option(invocation, word, words[i + 1]);
    else read_short_option(invocation, word);
  }
  if (invocation->path && !strcmp(invocation->path, "-")) invocation->path = NULL;
  return KEEP_GOING;
}

static void check_certificate_request(Invocation *invocation) {
  struct stat input, output;
  if (!invocation->path || invocation->solver->script.simplifying)
    fail(&invocation->error, "--certificate needs a FILE, and does not go with --simplify");
  else if (!stat(invocation->path, &input) && !stat(invocation->certificate, &output) &&
           input.st_dev == output.st_dev && input.st_ino == output.st_ino)
    fail(&invocation->error, "the certificate would overwrite %s", invocation->path);
  invocation->solver->script.session.certifying = true;
}

static void report_progress(void *state, double seconds) {
  const Script *script = state;
  const Context *context = script->session.context;
  if (context->options.verbose == 0) return;
  if (script->session.horn)
    fprintf(script->diagnostic.file,
            "; %.0f s: level %" PRIu64 ", %" PRIu64 " lemmas, %" PRIu64 " obligations\n", seconds,
            context->statistics.horn_level, context->statistics.horn_lemmas,
            context->statistics.horn_obligations);
  else
    fprintf(script->diagnostic.file,
            "; %.0f s: %" PRIu64 " rounds, %" PRIu64 " SAT calls, %" PRIu64
            " projections, %zu terms\n",
            seconds, context->statistics.rounds, context->statistics.sat_calls,
            context->statistics.projections, context->terms.count);
  fflush(script->diagnostic.file);
}

static int complain(const char *path, const char *cause) {
  SCOPED Text message = {0};
  SCOPED Text quoted = {0};
  text_format(&message, "%s: %s", path, cause);
  print_string(&quoted, message.items);
  printf("(error %s)\n", quoted.items);
  return EXIT_FAILURE;
}

/* FNV-1a, which tells the checker of a mix-up of files. Its verdict does not rest on this. */
static uint64_t digest_file(int descriptor) {
  uint64_t digest = 0xCBF29CE484222325U;
  unsigned char bytes[4096];
  off_t offset = 0;
  for (ssize_t count; (count = pread(descriptor, bytes, sizeof bytes, offset)) > 0; offset += count)
    for (ssize_t i = 0; i < count; i++) digest = (digest ^ bytes[i]) * 0x100000001B3U;
  return digest;
}

static int write_certificate(const Invocation *invocation, int descriptor) {
  const Script *script = &invocation->solver->script;
  const Certificate *certificate = &script->session.certificate;
  if (script->error_count) return EXIT_FAILURE;
  if (certificate->failure.count)
    return complain(invocation->certificate, certificate->failure.items);
  if (!certificate->answers)
    return complain(invocation->certificate, "not written, as no check-sat answered sat or unsat");
  FILE *file = fopen(invocation->certificate, "we");
  if (!file) return complain(invocation->certificate, strerror(errno));
  fprintf(file, "(sente-certificate %d)\n(problem d%016" PRIx64 ")\n", certificate->format,
          digest_file(descriptor));
  bool written = fputs(certificate->text.items, file) >= 0;
  return !fclose(file) && written ? EXIT_SUCCESS
                                  : complain(invocation->certificate, strerror(errno));
}

static int run(const Invocation *invocation) {
  Script *script = &invocation->solver->script;
  Context *context = script->session.context;
  int descriptor = invocation->path ? open(invocation->path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
  if (descriptor < 0) return complain(invocation->path, strerror(errno));
  script->regular.file = stdout;
  script->diagnostic.file = stderr;
  if (invocation->stands_in_for_z3) budget_limit_run(&context->budget, invocation->run_limit);
  context->budget.report = report_progress;
  context->budget.report_state = script;
  /* Each thread's own heap would reserve 64 MiB or more. */
  if (context->budget.address_limit > 0) mallopt(M_ARENA_MAX, 1);
  interruptible = invocation->solver;
  sigaction(SIGINT, &(struct sigaction){.sa_handler = interrupt}, NULL);
  Source source = source_from_descriptor(invocation->path ? invocation->path : "stdin", descriptor);
  script_run(script, &source);
  source_release(&source);
  signal(SIGINT, SIG_DFL);
  if (context->options.stats != 0) {
    SCOPED Text text = {0};
    script_print_statistics(script, &text);
    fprintf(speaks_z3(script) ? script->regular.file : script->diagnostic.file, "%s\n", text.items);
  }
  return invocation->certificate ? write_certificate(invocation, descriptor)
                                 : script->error_count > 0;
}

static void run_invocation(void *state) {
  Invocation *invocation = state;
  invocation->status = run(invocation);
}

static int report_no_memory(void) {
  puts("(error \"out of memory\")");
  return EXIT_FAILURE;
}

int main(int count, char **words) {
  numbers_share_allocation();
  Invocation invocation = {.solver = library_create(4)};
  if (!invocation.solver) return report_no_memory();
  int status = read_arguments(&invocation, count, words);
  if (status == KEEP_GOING && invocation.certificate) check_certificate_request(&invocation);
  if (invocation.error.count) {
    fprintf(stderr, "sente: %s\nTry 'sente --help'.\n", invocation.error.items);
    status = EXIT_USAGE;
  }
  if (status == KEEP_GOING)
    status = library_enter(invocation.solver, run_invocation, &invocation) ? invocation.status
                                                                           : report_no_memory();
#ifdef NDEBUG
  /* Freeing everything takes as long as solving a small file. */
  _exit(fflush(NULL) ? EXIT_FAILURE : status);
#else
  sente_delete(invocation.solver);
  free(invocation.error.items);
  return status;
#endif
}
