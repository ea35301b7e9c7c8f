"""A folder of results: run.json and results.jsonl, as docs/bench.md describes them."""

import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from .errors import BenchError

# Format 2 adds the other tracks, and certificates. Any other run is still written in format 1.
FORMATS = (1, 2)
TRACKS = ("answers", "unsat-core", "model-validation")


@dataclass(frozen=True)
class Solver:
    name: str
    command: list[str]
    version: str = ""
    digest: str = ""  # of the files in the command, to notice a rebuild


@dataclass(frozen=True)
class Problem:
    name: str
    path: str
    expected: list[str]  # one answer for each check; empty if none is known

    @property
    def family(self) -> str:
        return "/".join(self.name.split("/")[:-1][:2])


@dataclass(frozen=True, slots=True)
class Result:
    solver: str
    file: str
    host: str
    answers: list[str]
    error: bool
    output: str
    cause: str
    code: int
    wall: float
    cpu: float
    memory: float

    def verdict(self, expected: list[str]) -> str:
        """solved, wrong, timeout, memout, crash, error or unknown. As in SMT-COMP, an answer stands
        whatever the solver does after it."""
        if contradict(self.answers, expected):
            return "wrong"
        if self.answers and len(self.answers) >= len(expected) and not self.error:
            return "unknown" if "unknown" in self.answers else "solved"
        if self.cause != "exit":
            return {"timeout": "timeout", "memory": "memout"}.get(self.cause, "crash")
        return "crash" if self.code and not self.error else "error"


@dataclass(frozen=True)
class Validation:
    """What a second solver made of a core, a model or a certificate."""

    solver: str
    file: str
    state: str  # valid, invalid or unconfirmed
    points: int


def contradict(first: list[str], second: list[str]) -> bool:
    return first != second and any(
        {a, b} == {"sat", "unsat"} for a, b in zip(first, second, strict=False)
    )


RESULT_TYPES = {
    f.name: (list if f.name == "answers" else (int, float) if f.type is float else f.type)
    for f in fields(Result)
}


def result_from(record: dict[str, Any]) -> Result:
    for name, kind in RESULT_TYPES.items():
        if not isinstance(record[name], kind):  # type: ignore[arg-type]
            raise TypeError(name)
    return Result(*[record[name] for name in RESULT_TYPES])


@dataclass
class Run:
    timeout: float
    memory: float
    scramble: int | None = None
    solvers: dict[str, Solver] = field(default_factory=dict)
    problems: dict[str, Problem] = field(default_factory=dict)
    machines: dict[str, dict[str, Any]] = field(default_factory=dict)
    results: dict[tuple[str, str], Result] = field(default_factory=dict)

    track: str = TRACKS[0]
    certified: bool = False
    validations: dict[tuple[str, str], Validation] = field(default_factory=dict)

    def verdict(self, result: Result) -> str:
        verdict = result.verdict(self.problems[result.file].expected)
        validation = self.validations.get((result.solver, result.file))
        state = validation.state if validation else ""
        if verdict != "solved" or (self.track == TRACKS[0] and state != "invalid"):
            return verdict
        return {"valid": "solved", "invalid": "wrong"}.get(state, "unknown")

    def points(self, result: Result) -> int:
        """SMT-COMP's score for one file: each right answer counts, also before a timeout."""
        verdict = self.verdict(result)
        if self.track != TRACKS[0]:
            return self.validations[result.solver, result.file].points if verdict == "solved" else 0
        if verdict == "wrong" or result.error:
            return 0
        checks = len(self.problems[result.file].expected) or None
        return sum(answer != "unknown" for answer in result.answers[:checks])

    def take(self, record: dict[str, Any]) -> bool:
        """Adds a line of results.jsonl. False if it says nothing new."""
        if "machine" in record:
            new = record["machine"]["host"] not in self.machines
            self.machines.setdefault(record["machine"]["host"], record["machine"])
            return new
        if "validation" in record:
            validation = Validation(**record["validation"])
            key = (validation.solver, validation.file)
            return self.validations.setdefault(key, validation) is validation
        result = result_from(record)
        if result.solver not in self.solvers or result.file not in self.problems:
            raise KeyError(result.file)
        return self.results.setdefault((result.solver, result.file), result) is result


def save_settings(run: Run, folder: Path) -> None:
    newer = {"format": 2, "track": run.track, **({"certified": True} if run.certified else {})}
    settings = {
        **(newer if run.certified or run.track != TRACKS[0] else {"format": 1}),
        "timeout": run.timeout,
        "memory": run.memory,
        "scramble": run.scramble,
        "solvers": [asdict(solver) for solver in run.solvers.values()],
        "problems": [vars(problem) for problem in run.problems.values()],
    }
    draft = folder / "run.json.draft"
    draft.write_text(json.dumps(settings, indent=1) + "\n")
    draft.replace(folder / "run.json")


def load_settings(path: Path) -> Run:
    if not path.is_file():
        raise BenchError(f"{path.parent} holds no results: there is no {path.name}")
    try:
        settings = json.loads(path.read_bytes())
        if settings["format"] not in FORMATS:
            raise BenchError(
                f"{path} has format {settings['format']!r}, but this version reads formats 1 and 2"
            )
        solvers = {
            s["name"]: Solver(s["name"], s["command"], s["version"], s["digest"])
            for s in settings["solvers"]
        }
        problems = {
            p["name"]: Problem(p["name"], p["path"], p["expected"]) for p in settings["problems"]
        }
        return Run(
            float(settings["timeout"]),
            float(settings["memory"]),
            settings["scramble"],
            solvers,
            problems,
            track=TRACKS[TRACKS.index(settings.get("track", TRACKS[0]))],
            certified=bool(settings.get("certified")),
        )
    except (ValueError, KeyError, TypeError) as error:
        raise BenchError(f"{path} is damaged: {error!r}") from None


def load(folder: Path) -> Run:
    """A last line without its newline is what a killed run leaves; it does not count."""
    run, path = load_settings(folder / "run.json"), folder / "results.jsonl"
    lines = path.read_bytes().split(b"\n")[:-1] if path.exists() else []
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                run.take(json.loads(line))
        except (ValueError, KeyError, TypeError):
            raise BenchError(
                f"{path}:{number}: this line is damaged; delete it and run again to measure it anew"
            ) from None
    return run
