#include "solver/engine/cadical.h"

#include <cadical.hpp>
#include <cstdlib>
#include <new>
#include <vector>

extern "C" [[noreturn]] void memory_exhausted(void);

namespace {

/* No exception may reach C. The jump comes once the handler has ended. */
template <typename Work> auto guarded(Work work) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc &) {
  }
  memory_exhausted();
}

class Stopper final : public CaDiCaL::Terminator {
public:
  Stopper(bool (*question)(void *), void *argument) : should_stop(question), state(argument) {}
  bool terminate() override { return should_stop(state); }

private:
  bool (*should_stop)(void *);
  void *state;
};

int solve_under(CaDiCaL::Solver &solver, const int *assumptions, size_t count) {
  for (size_t i = 0; i < count; i++) solver.assume(assumptions[i]);
  return solver.solve();
}

#ifdef SENTE_CADICAL_PROPAGATOR

class Bridge final : public CaDiCaL::ExternalPropagator, public CaDiCaL::Learner {
public:
  void connect(CaDiCaL::Solver &solver, const Propagator *functions, void *argument) {
    propagator = functions;
    state = argument;
    are_reasons_forgettable = true;
    solver.connect_external_propagator(this);
    solver.connect_learner(this);
  }
  static void observe(CaDiCaL::Solver &solver, int variable) { solver.add_observed_var(variable); }
  static void stop(CaDiCaL::Solver &solver) { solver.terminate(); }
  int solve(CaDiCaL::Solver &solver, const int *assumptions, size_t count) {
    is_starting = propagator && solver.get("ilb");
    kept_levels = levels;
    int result = solve_under(solver, assumptions, count);
    finish_start();
    return result;
  }

  void notify_assignment(const std::vector<int> &literals) override {
    if (is_starting) repeated.insert(repeated.end(), literals.begin(), literals.end());
    else propagator->assign(state, literals.data(), literals.size());
  }
  void notify_new_decision_level() override {
    levels++;
    if (!is_starting) propagator->open_levels(state, 1);
  }
  void notify_backtrack(size_t level) override {
    levels = level;
    if (is_starting) repeated.clear();
    else propagator->backtrack(state, level);
  }
  bool learning(int /*size*/) override { return true; }
  void learn(int literal) override { propagator->learn(state, literal); }
  int cb_propagate() override {
    finish_start();
    return propagator->propagate(state);
  }
  int cb_decide() override { return propagator->decide(state); }
  bool cb_check_found_model(const std::vector<int> & /*model*/) override {
    propagator->propagate(state);
    return !propagator->has_clause(state);
  }
  int cb_add_reason_clause_lit(int literal) override {
    if (!reason) reason = propagator->explain(state, literal);
    return read(reason);
  }
  bool cb_has_external_clause(bool &forgettable) override {
    clause = propagator->next_clause(state, &forgettable);
    return clause;
  }
  int cb_add_external_clause_lit() override { return read(clause); }

private:
  /* A call that keeps the trail starts by undoing all of it and telling it again. The propagator
   * hears only the difference. */
  void finish_start() {
    if (!is_starting) return;
    is_starting = false;
    propagator->backtrack(state, levels);
    if (levels > kept_levels) propagator->open_levels(state, levels - kept_levels);
    propagator->assign(state, repeated.data(), repeated.size());
    repeated.clear();
  }

  static int read(const int *&next) {
    int literal = *next++;
    if (!literal) next = nullptr;
    return literal;
  }

  const Propagator *propagator = nullptr;
  void *state = nullptr;
  const int *reason = nullptr, *clause = nullptr;
  bool is_starting = false;
  size_t levels = 0, kept_levels = 0;
  std::vector<int> repeated;
};

#else

class Bridge {
public:
  void connect(CaDiCaL::Solver & /*solver*/, const Propagator *functions, void *argument) {
    propagator = functions;
    state = argument;
  }
  void observe(CaDiCaL::Solver & /*solver*/, int variable) { variables = variable; }
  void stop(CaDiCaL::Solver & /*solver*/) { stopped = true; }

  int solve(CaDiCaL::Solver &solver, const int *assumptions, size_t count) {
    for (stopped = false; !stopped;) {
      int result = solve_under(solver, assumptions, count);
      if (result != CADICAL_SATISFIABLE || !propagator) return result;
      replay(solver, count + 1);
      if (!propagator->has_clause(state)) return stopped ? 0 : result;
      bool forgettable = false;
      while (const int *clause = propagator->next_clause(state, &forgettable)) {
        while (*clause) solver.add(*clause++);
        solver.add(0);
      }
    }
    return 0;
  }

private:
  void replay(CaDiCaL::Solver &solver, size_t levels) {
    literals.clear();
    for (int variable = 1; variable <= variables; variable++)
      literals.push_back(solver.val(variable) > 0 ? variable : -variable);
    propagator->backtrack(state, 0);
    propagator->open_levels(state, levels);
    propagator->assign(state, literals.data(), literals.size());
    propagator->propagate(state);
  }

  const Propagator *propagator = nullptr;
  void *state = nullptr;
  std::vector<int> literals;
  int variables = 0;
  bool stopped = false;
};

#endif

} // namespace

struct Cadical {
  Stopper stopper;
  Bridge bridge;
  CaDiCaL::Solver solver;
};

const char *cadical_version(void) { return CaDiCaL::Solver::version(); }

bool cadical_replays(void) {
#ifdef SENTE_CADICAL_PROPAGATOR
  return false;
#else
  return true;
#endif
}

Cadical *cadical_create(bool (*should_stop)(void *state), void *state) {
  auto *cadical = guarded([&] { return new Cadical{{should_stop, state}, {}, {}}; });
  cadical->solver.connect_terminator(&cadical->stopper);
  return cadical;
}

void cadical_destroy(Cadical *cadical) { delete cadical; }

void cadical_set(Cadical *cadical, const char *option, int value) {
  cadical->solver.set(option, value);
}

void cadical_connect(Cadical *cadical, const Propagator *propagator, void *state) {
  cadical->bridge.connect(cadical->solver, propagator, state);
}

void cadical_observe(Cadical *cadical, int variable) {
  guarded([&] { cadical->bridge.observe(cadical->solver, variable); });
}

void cadical_phase(Cadical *cadical, int literal, bool forced) {
  guarded([&] { forced ? cadical->solver.phase(literal) : cadical->solver.unphase(literal); });
}

void cadical_stop(Cadical *cadical) { cadical->bridge.stop(cadical->solver); }

void cadical_add(Cadical *cadical, int literal) {
  guarded([&] { cadical->solver.add(literal); });
}

int cadical_solve(Cadical *cadical, const int *assumptions, size_t count) {
  return guarded([&] { return cadical->bridge.solve(cadical->solver, assumptions, count); });
}

/* Positive variables only: versions disagree on the sign for a negative one. */
void cadical_values(Cadical *cadical, bool *values, int count) {
  guarded([&] {
    for (int variable = 1; variable <= count; variable++)
      values[variable] = cadical->solver.val(variable) > 0;
  });
}

bool cadical_is_true(Cadical *cadical, int literal) {
  return guarded([&] { return (cadical->solver.val(std::abs(literal)) > 0) == (literal > 0); });
}

bool cadical_failed(Cadical *cadical, int literal) {
  return guarded([&] { return cadical->solver.failed(literal); });
}
