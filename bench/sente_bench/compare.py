"""Decides whether one solver's results are a regression from another's."""

import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

from .engine import Machines, complete
from .errors import BenchError
from .results import Result, Run, contradict
from .solvers import digest_of
from .tables import printable

REPEATS = 3
REGRESSIONS = ("wrong", "lost", "slower")


@dataclass(frozen=True)
class Threshold:
    """A file is slower when it passes both."""

    ratio: float = 1.5
    seconds: float = 0.05


@dataclass
class Side:
    run: Run
    solver: str
    tries: dict[str, list[Result]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.tries = {
            file: [result]
            for (name, file), result in self.run.results.items()
            if name == self.solver
        }

    def best(self, file: str) -> Result:
        """Noise only ever slows a run down, so the fastest try is the truest."""
        return min(
            self.tries[file], key=lambda result: (self.run.verdict(result) != "solved", result.wall)
        )

    def can_run_again(self) -> bool:
        """Not after a rebuild, which would compare the new program with itself."""
        solver = self.run.solvers[self.solver]
        return bool(shutil.which(solver.command[0])) and digest_of(solver.command) == solver.digest

    def measure_again(self, files: list[str]) -> None:
        problems = {
            file: self.run.problems[file]
            for file in files
            if Path(self.run.problems[file].path).exists()
        }
        again = replace(
            self.run,
            solvers={self.solver: self.run.solvers[self.solver]},
            problems=problems,
            machines={},
            results={},
        )
        complete(again, Machines())
        for result in again.results.values():
            self.tries[result.file].append(result)


def classify(old: Side, new: Side, file: str, threshold: Threshold) -> str:
    before, after = old.best(file), new.best(file)
    was, now = old.run.verdict(before), new.run.verdict(after)
    if any(
        new.run.verdict(r) == "wrong" or (was != "wrong" and contradict(r.answers, before.answers))
        for r in new.tries[file]
    ):
        return "wrong"
    # The competition counts an answer before a crash, but a developer wants to hear of the crash.
    if after.cause == "signal" and before.cause != "signal":
        return "lost"
    if was != "solved":
        return "gained" if now == "solved" else "lost" if now == "crash" and was != "crash" else ""
    # A timeout is a loss only if the limit itself is a slowdown; else the file was on the edge.
    slower = (
        after.wall > threshold.ratio * before.wall and after.wall > before.wall + threshold.seconds
    )
    if now != "solved":
        return "lost" if slower or now != "timeout" else "borderline"
    return "slower" if slower else ""


def compare(old: Side, new: Side, threshold: Threshold) -> tuple[str, bool]:
    """The findings as text, and whether there is a regression."""
    files = sorted(old.tries.keys() & new.tries.keys())
    if not files:
        raise BenchError("the two runs have no file in common")
    kinds = {file: classify(old, new, file, threshold) for file in files}
    suspects = first_suspects = [file for file in files if kinds[file] in ("lost", "slower")]
    sides = [side for side in (old, new) if suspects and side.can_run_again()]
    for _ in range(REPEATS if sides else 0):
        for side in sides:
            side.measure_again(suspects)
        kinds.update({file: classify(old, new, file, threshold) for file in suspects})
        suspects = [file for file in suspects if kinds[file] in ("lost", "slower")]
    lines = [
        f"{len(files)} files; {len(first_suspects)} suspects, of which {len(first_suspects) - len(suspects)} were noise"
    ]
    lines += [
        f"the {name} program is gone or changed, so its times stand as stored"
        for name, side in (("old", old), ("new", new))
        if first_suspects and side not in sides
    ]
    for kind in (*REGRESSIONS, "borderline", "gained"):
        chosen = [file for file in files if kinds[file] == kind]
        lines.append(f"{kind}: {len(chosen)}")
        for file in chosen:
            lines.append(
                printable(
                    f"  {file}: "
                    + " -> ".join(
                        f"{s.run.verdict(s.best(file))} {s.best(file).wall:.3f} s"
                        for s in (old, new)
                    )
                )
            )
    regressed = any(kind in REGRESSIONS for kind in kinds.values())
    return "\n".join([*lines, "regression" if regressed else "no regression"]), regressed


def pair_solvers(old: Run, new: Run) -> list[tuple[str, str]]:
    if len(old.solvers) == len(new.solvers) == 1:
        return [(*old.solvers, *new.solvers)]  # type: ignore[list-item]
    pairs = [(name, name) for name in old.solvers if name in new.solvers]
    if not pairs:
        raise BenchError("the two runs have no solver's name in common")
    return pairs
