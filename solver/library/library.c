/* The C interface. Each call checks its arguments, moves to the solver's stack, and asks the script
 * or the session. */
#include "solver/library/call.h"

#include "core/bits.h"
#include "core/print.h"
#include "solver/api/cores.h"
#include "solver/smtlib/lambdas.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/sums.h"

const char *sente_version(void) { return SENTE_VERSION; }

/* A host program may have many solvers, and needs most of its address space for the heap. */
sente_solver *sente_new(void) { return library_create(32); }

bool library_enter(sente_solver *solver, void (*work)(void *), void *state) {
  numbers_enter_thread();
  solver->broken = solver->broken || !stack_run(&solver->stack, work, state);
  return !solver->broken;
}

static void initialize(void *state) {
  sente_solver *solver = state;
  script_initialize(&solver->script, solver->stack.nesting_limit);
}

sente_solver *library_create(size_t share) {
  sente_solver *solver = calloc(1, sizeof(sente_solver));
  if (!solver || !stack_create(&solver->stack, share)) {
    free(solver);
    return NULL;
  }
  solver->mark = hash_mix(0, (uintptr_t)solver) | 1U;
  if (memory_guard(initialize, solver)) return solver;
  solver->broken = true;
  sente_delete(solver);
  return NULL;
}

void sente_delete(sente_solver *solver) {
  if (!solver) return;
  /* The tables of terms are whole at each allocation. A search may not be. */
  if (!solver->broken) script_release(&solver->script);
  else if (solver->script.session.context) context_destroy(solver->script.session.context);
  stack_destroy(&solver->stack);
  RELEASE(&solver->given, &solver->text, &solver->terms);
  free(solver);
  flint_cleanup(); /* this thread's pool of spare numbers */
}

const char *sente_error(const sente_solver *solver) {
  if (!solver) return "the solver is NULL";
  return solver->broken ? "out of memory" : text_string(&solver->script.session.error);
}

void sente_interrupt(sente_solver *solver) {
  if (solver) atomic_store(&solver->script.session.context->budget.interrupted, true);
}

sente_term call_export(sente_solver *solver, Term term) {
  Session *session = &solver->script.session;
  if ((size_t)abs(term) >= session->exported.terms) {
    session_keep_terms(session, true);
    session->exported = session->pinned;
  }
  map_insert(&solver->given, term);
  return (uint64_t)solver->mark << 32U | (uint32_t)term;
}

static Term term_of(sente_solver *solver, sente_term handle) {
  Session *session = &solver->script.session;
  Term term = (Term)(uint32_t)handle;
  if (handle >> 32U == solver->mark && term && map_get(&solver->given, term)) return term;
  if (handle) session->error.count = 0;
  return fail(&session->error,
              handle ? "this is no term of this solver" : "an argument is SENTE_NO_TERM");
}

static bool read_handles(Call *call) {
  if (call->subject && !(call->term = term_of(call->solver, *call->subject))) return false;
  if (call->count && !call->handles) {
    session_of(call)->error.count = 0;
    return refuse(call, "the array of terms is NULL");
  }
  for (size_t i = 0; i < call->count; i++) {
    PUSH(call->list, term_of(call->solver, call->handles[i]));
    if (!LAST(call->list)) return false;
  }
  return true;
}

static void run_call(void *state) {
  Call *call = state;
  Script *script = &call->solver->script;
  size_t declarations = script->reader.names.declarations.count;
  if (read_handles(call)) {
    script_begin_command(script);
    call->result =
        call->lacks_place ? refuse(call, "the place for the result is NULL") : call->work(call);
  }
  if (!call->result) names_truncate(&script->reader.names, declarations);
  if (call->asserts) script_assert(script, call->result, (Note){0});
  if (call->result && call->lists) {
    call->solver->terms.count = 0;
    EACH (term, call->list) PUSH(call->solver->terms, call_export(call->solver, term));
  }
  if (!call->result || !call->exports) return;
  if (term_info(context_of(call), call->result)->depth > call->solver->stack.nesting_limit)
    refuse(call, "this term nests deeper than the limit");
  else call->handle = call_export(call->solver, call->result);
}

Term call_perform(Call *call, const sente_term *subject, size_t count, const sente_term *list) {
  call->subject = subject;
  call->count = count;
  call->handles = list;
  bool finished = call->solver && library_enter(call->solver, run_call, call);
  free(call->list.items);
  return finished ? call->result : 0;
}

sente_term call_for_term(Call *call, const sente_term *subject, size_t count,
                         const sente_term *list) {
  call->exports = true;
  return call_perform(call, subject, count, list) ? call->handle : SENTE_NO_TERM;
}

const char *call_for_text(Call *call, const sente_term *subject) {
  if (call->solver) call->solver->text.count = 0;
  return call_perform(call, subject, 0, NULL) ? text_string(&call->solver->text) : NULL;
}

bool call_for_list(Call *call, const sente_term *subject, size_t *count, const sente_term **terms) {
  call->lists = true;
  call->lacks_place = !count || !terms;
  if (!call_perform(call, subject, 0, NULL) || !count || !terms) return false;
  *count = call->solver->terms.count;
  *terms = call->solver->terms.items;
  return true;
}

static Term set_option(Call *call) {
  if (!call->name || !call->text) return refuse(call, "the option's name or value is NULL");
  const Option *option = option_find(call->name);
  if (!option) return fail(&session_of(call)->error, "unknown option %s", call->name);
  if (!session_set_option(session_of(call), &context_of(call)->options, option, call->text))
    return 0;
  return option_set(&call->solver->script.initial_options, option, call->text,
                    &session_of(call)->error);
}

bool sente_set_option(sente_solver *solver, const char *name, const char *value) {
  return call_perform(&(Call){.solver = solver, .work = set_option, .name = name, .text = value},
                      NULL, 0, NULL);
}

static void run_text(void *state) {
  Call *call = state;
  Script *script = &call->solver->script;
  SCOPED char *copy = call->text ? copy_string(call->text) : NULL; /* it may be an earlier reply */
  script->transcript.count = script->error_count = script->first_error.count = 0;
  script->session.error.count = script->exited = false;
  if (!copy) {
    refuse(call, "the text is NULL");
    return;
  }
  Source source = source_from_text("text", copy);
  script_run(script, &source);
  source_release(&source);
  script->session.error.count = 0;
  call->result = !script->error_count || refuse(call, text_string(&script->first_error));
}

bool sente_run(sente_solver *solver, const char *commands, const char **replies) {
  Call call = {.solver = solver, .text = commands};
  bool finished = solver && library_enter(solver, run_text, &call);
  if (replies) *replies = finished ? text_string(&solver->script.transcript) : "";
  return finished && call.result;
}

/* Reads the call's text as one expression, and hands it to `read`. */
static Term with_expression(Call *call, Term (*read)(Call *, const Expression *)) {
  if (!call->text) return refuse(call, "the text is NULL");
  Parser *parser = &call->solver->script.parser;
  Source source = source_from_text("text", call->text);
  Expression expression;
  bool found = parser_read(parser, &source, &expression);
  SCOPED Expression *copy = expression_copy(&expression);
  if (!found || parser_read(parser, &source, &expression))
    refuse(call, "expected exactly one expression");
  source_release(&source);
  return session_of(call)->error.count ? 0 : read(call, copy);
}

static Term declare_with_sort(Call *call, const Expression *expression) {
  Reader *reader = reader_of(call);
  if (!call->name || strpbrk(call->name, "|\\"))
    return refuse(call, "a name cannot be NULL, or hold | or \\, which SMT-LIB cannot write");
  Sort sort = read_sort(reader, expression);
  return sort ? declare_constant(reader,
                                 names_intern(&reader->names, call->name, strlen(call->name)), sort)
              : 0;
}

static Term read_whole_term(Call *call, const Expression *expression) {
  return read_term(reader_of(call), expression);
}
static Term read_head(Call *call, const Expression *expression) {
  Term term =
      sum_close(context_of(call), read_application(reader_of(call), expression, &call->list));
  return expand_lambdas(reader_of(call), term);
}
static Term declare(Call *call) { return with_expression(call, declare_with_sort); }
static Term apply(Call *call) { return with_expression(call, read_head); }

static Term parse(Call *call) {
  Term term = with_expression(call, read_whole_term);
  session_keep_terms(session_of(call), false); /* it may have named a term */
  return term;
}

sente_term sente_declare(sente_solver *solver, const char *name, const char *sort) {
  return call_for_term(&(Call){.solver = solver, .work = declare, .name = name, .text = sort}, NULL,
                       0, NULL);
}

sente_term sente_parse(sente_solver *solver, const char *text) {
  return call_for_term(&(Call){.solver = solver, .work = parse, .text = text}, NULL, 0, NULL);
}

sente_term sente_apply(sente_solver *solver, const char *head, size_t count,
                       const sente_term *arguments) {
  return call_for_term(&(Call){.solver = solver, .work = apply, .text = head}, NULL, count,
                       arguments);
}

static Term make_integer(Call *call) {
  RATIONAL(value);
  fmpz_set_si(&value->num, call->number);
  return term_number(context_of(call), value, SORT_INT);
}

sente_term sente_integer(sente_solver *solver, int64_t value) {
  return call_for_term(&(Call){.solver = solver, .work = make_integer, .number = value}, NULL, 0,
                       NULL);
}

bool call_has_formulas(const Call *call, const Terms *terms) {
  EACH (term, *terms)
    if (!coerce(context_of(call), term, SORT_BOOL, "this call", &session_of(call)->error))
      return false;
  return true;
}

/* `number` is the sign: 1 for exists, -1 for forall. */
static Term quantify(Call *call) {
  Context *context = context_of(call);
  SCOPED Map replacements = {0};
  if (!call_has_formulas(call, TERMS(call->term))) return 0;
  EACH (constant, call->list) {
    if (constant < 0 || term_kind(context, constant) != OP_VARIABLE ||
        term_has(context, constant, HAS_BOUND) || map_get(&replacements, constant))
      return refuse(call, "a quantifier binds declared constants, each once");
    const char *name = variable_info(context, constant)->name;
    call->list.items[constant_index] =
        map_set(&replacements, constant,
                term_variable(context, name, term_sort(context, constant), HAS_BOUND));
  }
  return term_signed(
      term_exists(context, &call->list,
                  term_signed(term_replace(context, call->term, &replacements), call->number > 0)),
      call->number > 0);
}

sente_term sente_exists(sente_solver *solver, size_t count, const sente_term *constants,
                        sente_term body) {
  return call_for_term(&(Call){.solver = solver, .work = quantify, .number = 1}, &body, count,
                       constants);
}

sente_term sente_forall(sente_solver *solver, size_t count, const sente_term *constants,
                        sente_term body) {
  return call_for_term(&(Call){.solver = solver, .work = quantify, .number = -1}, &body, count,
                       constants);
}

static Term write_term(Call *call) {
  print_term(context_of(call), &call->solver->text, call->term);
  return TERM_TRUE;
}

const char *sente_to_string(sente_solver *solver, sente_term term) {
  return call_for_text(&(Call){.solver = solver, .work = write_term}, &term);
}

static Term read_integer(Call *call) {
  RATIONAL(value);
  bool numeral = term_is_numeral(context_of(call), call->term);
  if (numeral) term_numeral_value(context_of(call), call->term, value);
  if (bits_value(context_of(call), call->term)) {
    numeral = true;
    integer_set(&value->num, bits_value(context_of(call), call->term));
  }
  if (numeral ? !rational_is_integer(value) || !fmpz_fits_si(&value->num)
              : abs(call->term) != TERM_TRUE)
    return refuse(call, "this is no truth value, and no whole number of 64 bits");
  call->number = numeral ? fmpz_get_si(&value->num) : call->term > 0;
  return TERM_TRUE;
}

bool sente_to_integer(sente_solver *solver, sente_term value, int64_t *result) {
  Call call = {.solver = solver, .work = read_integer, .lacks_place = !result};
  if (!call_perform(&call, &value, 0, NULL) || !result) return false;
  *result = call.number;
  return true;
}

static Term require_formula(Call *call) {
  return call_has_formulas(call, TERMS(call->term)) ? call->term : 0;
}

bool sente_assert(sente_solver *solver, sente_term formula) {
  return call_perform(&(Call){.solver = solver, .work = require_formula, .asserts = true}, &formula,
                      0, NULL);
}

static Term push(Call *call) {
  script_push(&call->solver->script);
  return TERM_TRUE;
}

static Term pop(Call *call) { return script_pop(&call->solver->script, 1); }

bool sente_push(sente_solver *solver) {
  return call_perform(&(Call){.solver = solver, .work = push}, NULL, 0, NULL);
}
bool sente_pop(sente_solver *solver) {
  return call_perform(&(Call){.solver = solver, .work = pop}, NULL, 0, NULL);
}

/* Global declarations outlive their scope, and so must the terms that were made before them. */
static Term pop_and_release(Call *call) {
  Session *session = session_of(call);
  Map kept = {0};
  if (!session->scopes.count) return pop(call);
  Scope scope = LAST(session->scopes);
  if (call->solver->script.switches.global_declarations)
    return refuse(call, "terms cannot be released while declarations are global");
  if (session->exported.terms > scope.exported.terms) {
    session->exported = scope.exported;
    session->pinned = scope.pinned;
    for (size_t i = 0; i < call->solver->given.capacity; i++) {
      Term term = call->solver->given.entries[i].key;
      if (term && (size_t)abs(term) < scope.exported.terms) map_insert(&kept, term);
    }
    SWAP(kept, call->solver->given);
    free(kept.entries);
  }
  return pop(call);
}

bool sente_pop_and_release(sente_solver *solver) {
  return call_perform(&(Call){.solver = solver, .work = pop_and_release}, NULL, 0, NULL);
}

static Term check(Call *call) {
  return call_has_formulas(call, &call->list) && script_check(&call->solver->script, &call->list);
}

sente_result sente_check(sente_solver *solver, size_t count, const sente_term *assumptions) {
  return call_perform(&(Call){.solver = solver, .work = check}, NULL, count, assumptions)
             ? (sente_result)solver->script.session.verdict
             : SENTE_ERROR;
}

static Term write_reason(Call *call) {
  if (!session_require(session_of(call), VERDICT_UNKNOWN)) return 0;
  text_add(&call->solver->text, session_of(call)->reason);
  return TERM_TRUE;
}

const char *sente_reason_unknown(sente_solver *solver) {
  return call_for_text(&(Call){.solver = solver, .work = write_reason}, NULL);
}

static Term write_model(Call *call) {
  if (!session_require_model(session_of(call))) return 0;
  print_model(&call->solver->script, &call->solver->text);
  return TERM_TRUE;
}

const char *sente_model(sente_solver *solver) {
  return call_for_text(&(Call){.solver = solver, .work = write_model}, NULL);
}

static Term list_core(Call *call) {
  if (!session_require_core(session_of(call))) return 0;
  APPEND(call->list, session_of(call)->failed);
  return TERM_TRUE;
}

bool sente_core(sente_solver *solver, size_t *count, const sente_term **assumptions) {
  return call_for_list(&(Call){.solver = solver, .work = list_core}, NULL, count, assumptions);
}

static Term evaluate(Call *call) { return session_value(session_of(call), call->term); }
static Term eliminate(Call *call) { return session_eliminate(session_of(call), call->term); }
static Term reduce(Call *call) {
  return require_formula(call) && call_has_formulas(call, &call->list)
             ? session_qel(session_of(call), call->term, &call->list)
             : 0;
}
static Term project(Call *call) {
  return require_formula(call) ? session_project(session_of(call), call->term) : 0;
}

sente_term sente_value(sente_solver *solver, sente_term term) {
  return call_for_term(&(Call){.solver = solver, .work = evaluate}, &term, 0, NULL);
}
sente_term sente_qe(sente_solver *solver, sente_term term) {
  return call_for_term(&(Call){.solver = solver, .work = eliminate}, &term, 0, NULL);
}
sente_term sente_mbp(sente_solver *solver, sente_term formula) {
  return call_for_term(&(Call){.solver = solver, .work = project}, &formula, 0, NULL);
}

sente_term sente_qel(sente_solver *solver, sente_term formula, size_t count,
                     const sente_term *axioms) {
  return call_for_term(&(Call){.solver = solver, .work = reduce}, &formula, count, axioms);
}
