#include "solver/engine/cadical.h"

#include <cadical.hpp>

extern "C" [[noreturn]] void memory_exhausted(void);

namespace {
class Stopper final : public CaDiCaL::Terminator {
public:
  Stopper(bool (*question)(void *), void *argument) : should_stop(question), state(argument) {}
  bool terminate() override { return should_stop(state); }

private:
  bool (*should_stop)(void *);
  void *state;
};
/* No exception may reach C. The jump comes once the handler has ended. */
template <typename Work> auto guarded(Work work) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc &) {
  }
  memory_exhausted();
}

} // namespace

struct Cadical {
  Stopper stopper;
  CaDiCaL::Solver solver;
};

Cadical *cadical_create(bool (*should_stop)(void *state), void *state) {
  auto *cadical = guarded([&] { return new Cadical{{should_stop, state}, {}}; });
  cadical->solver.connect_terminator(&cadical->stopper);
  return cadical;
}

void cadical_destroy(Cadical *cadical) { delete cadical; }
void cadical_set(Cadical *cadical, const char *option, int value) {
  cadical->solver.set(option, value);
}
void cadical_add(Cadical *cadical, int literal) {
  guarded([&] { cadical->solver.add(literal); });
}
void cadical_assume(Cadical *cadical, int literal) {
  guarded([&] { cadical->solver.assume(literal); });
}
int cadical_solve(Cadical *cadical) {
  return guarded([&] { return cadical->solver.solve(); });
}
bool cadical_failed(Cadical *cadical, int literal) {
  return guarded([&] { return cadical->solver.failed(literal); });
}

void cadical_phase(Cadical *cadical, int literal, bool forced) {
  if (forced) cadical->solver.phase(literal);
  else cadical->solver.unphase(literal);
}

/* Positive variables only: versions disagree on the sign for a negative one. */
void cadical_values(Cadical *cadical, bool *values, int count) {
  for (int variable = 1; variable <= count; variable++)
    values[variable] = guarded([&] { return cadical->solver.val(variable) > 0; });
}
