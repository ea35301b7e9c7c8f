"""SMT-COMP's scores for a run."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

from .results import Result, Run, contradict

VIRTUAL_BEST, TOTAL = "(virtual best)", "(total)"
COLUMNS = (
    "family",
    "rank",
    "solver",
    "files",
    "errors",
    "solved",
    "sat",
    "unsat",
    "unique",
    "time",
    "PAR-2",
    "points",
    "failed",
)
Cell = str | int | float


@dataclass
class Score:
    solver: str
    files: int = 0
    errors: int = 0
    solved: int = 0
    sat: int = 0
    unique: int = 0
    time: float = 0.0
    points: int = 0
    failed: int = 0  # by a crash or an error message, which SMT-COMP does not hold against it

    def count_solved(self, result: Result) -> None:
        self.solved += 1
        self.sat += result.answers[-1] == "sat"
        self.time += result.wall


class Scores:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.families: dict[str, dict[str, Score]] = defaultdict(
            lambda: {name: Score(name) for name in [*run.solvers, VIRTUAL_BEST]}
        )
        self.disagreements: list[tuple[str, str]] = []
        self.times: dict[str, dict[str, float]] = defaultdict(
            dict
        )  # of the solved files, by solver
        by_file: dict[str, list[Result]] = defaultdict(list)
        for result in run.results.values():
            by_file[result.file].append(result)
        self.unsound = {
            (result.solver, run.problems[result.file].family)
            for result in run.results.values()
            if run.verdict(result) == "wrong"
        }
        for file in sorted(by_file):
            self.add(file, by_file[file])

    def verdict(self, result: Result, sound: list[Result]) -> str:
        """Where no answer is known, a sound solver's stands against that of an unsound one."""
        outvoted = result not in sound and any(contradict(result.answers, r.answers) for r in sound)
        return "wrong" if outvoted else self.run.verdict(result)

    def add(self, file: str, results: list[Result]) -> None:
        problem = self.run.problems[file]
        sound = [r for r in results if (r.solver, problem.family) not in self.unsound]
        verdicts = [self.verdict(result, sound) for result in results]
        solved = [
            result for result, verdict in zip(results, verdicts, strict=True) if verdict == "solved"
        ]
        points = {
            result.solver: 0 if verdict == "wrong" else self.run.points(result)
            for result, verdict in zip(results, verdicts, strict=True)
        }
        if "wrong" in verdicts or any(
            contradict(a.answers, b.answers) for a, b in combinations(results, 2)
        ):
            said = [
                f"{result.solver}: {','.join(result.answers)}"
                for result in results
                if result.answers
            ]
            self.disagreements.append(
                (file, "; ".join([f"expected: {','.join(problem.expected) or 'unknown'}", *said]))
            )
        # Where no answer is known, only a dispute between sound solvers takes the file out.
        if any(contradict(a.answers, b.answers) for a, b in combinations(sound, 2)):
            return
        best = [(VIRTUAL_BEST, min(solved, key=lambda result: result.wall))] if solved else []
        for scores in (self.families[problem.family], self.families[TOTAL]):
            scores[VIRTUAL_BEST].files += 1
            for result, verdict in zip(results, verdicts, strict=True):
                scores[result.solver].files += 1
                scores[result.solver].errors += verdict == "wrong"
                scores[result.solver].failed += (
                    verdict in ("crash", "error") or result.cause == "signal"
                )
                scores[result.solver].points += points[result.solver]
            scores[VIRTUAL_BEST].points += max(points.values())
            for name, result in [*((result.solver, result) for result in solved), *best]:
                scores[name].count_solved(result)
                scores[name].unique += len(solved) == 1 and name != VIRTUAL_BEST
                self.times[name][file] = result.wall

    def rows(self) -> list[list[Cell]]:
        """Ranked by errors, then points, then time. The total comes last."""
        rows: list[list[Cell]] = []
        for family in sorted(self.families, key=lambda name: (name == TOTAL, name)):
            scores = sorted(
                self.families[family].values(),
                key=lambda s: (s.solver == VIRTUAL_BEST, s.errors, -s.points, s.time),
            )
            for rank, s in enumerate(scores[:-1] if len(scores) == 2 else scores, 1):
                penalised = s.time + 2 * self.run.timeout * (s.files - s.solved)
                place: Cell = "" if s.solver == VIRTUAL_BEST else rank
                rows.append(
                    [
                        family,
                        place,
                        s.solver,
                        s.files,
                        s.errors,
                        s.solved,
                        s.sat,
                        s.solved - s.sat,
                        s.unique,
                        round(s.time, 2),
                        round(penalised, 2),
                        s.points,
                        s.failed,
                    ]
                )
        return rows
