"""How many goals change their answer when nothing changes but names, order and seed [Zhou and others
2023: Mariposa]. A goal is one check of a file."""

import os
import tempfile
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from .engine import Machines, run_into
from .results import Problem, Run
from .scores import Cell
from .scramble import scramble
from .tables import printable, terminal_table

DECIDED = {"sat", "unsat"}


def variant(data: bytes, seed: int) -> bytes:
    """A `reset` would put the solver's seed back, so each is followed by it again."""
    option = f"(set-option :random-seed {seed})\n".encode()
    return option + scramble(data, seed).replace(b"\n( reset )\n", b"\n( reset )\n" + option)


@dataclass
class Stability:
    """Of one solver. A goal that it does not reach in time counts as `unknown`."""

    goals: int = 0
    always: int = 0
    unstable: Counter[str] = field(default_factory=Counter)  # by file
    contradictory: list[str] = field(default_factory=list)

    def add(self, problem: Problem, runs: list[list[str]]) -> None:
        for goal in range(max(len(problem.expected), *map(len, runs))):
            answers = {run[goal] if goal < len(run) else "unknown" for run in runs}
            self.goals += 1
            self.always += answers in ({"sat"}, {"unsat"})
            if len(answers) > 1:
                self.unstable[problem.name] += 1
            if answers | set(problem.expected[goal : goal + 1]) >= DECIDED:
                self.contradictory.append(problem.name)


def measure_stability(wanted: Run, ways: int, machines: Machines) -> dict[str, Stability]:
    """Each way is a run of its own, on files that last only as long as that."""
    runs = []
    for seed in range(1, ways + 1):
        with tempfile.TemporaryDirectory() as folder:
            problems = {}
            for number, (name, problem) in enumerate(wanted.problems.items()):
                path = Path(folder, f"{number}.smt2")
                path.write_bytes(variant(Path(problem.path).read_bytes(), seed))
                problems[name] = replace(problem, path=os.fspath(path))
            run = Run(wanted.timeout, wanted.memory, None, wanted.solvers, problems)
            runs.append(run_into(run, Path(folder, "results"), machines))
    found = {solver: Stability() for solver in wanted.solvers}
    for solver, stability in found.items():
        for name, problem in wanted.problems.items():
            stability.add(problem, [run.results[solver, name].answers for run in runs])
    return found


def describe(found: dict[str, Stability]) -> str:
    rows: list[list[Cell]] = []
    lines = []
    for solver, each in found.items():
        changing = sum(each.unstable.values())
        rows.append(
            [solver, each.goals, each.always, changing, each.goals - each.always - changing]
        )
        lines += [f"{solver}: {count} unstable in {name}" for name, count in each.unstable.items()]
        lines += [f"{solver}: WRONG in {name}" for name in dict.fromkeys(each.contradictory)]
    header = ("solver", "goals", "always decided", "unstable", "never decided")
    return "\n".join([*map(printable, lines), terminal_table(header, rows)])
