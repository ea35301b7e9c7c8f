"""Prints the tables of docs/performance.md.

The folder has the benchmarks, in the subfolders that SETS names. z3 and yices-smt2 must be on the path.
"""

import argparse
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from common import solve


@dataclass
class BenchmarkSet:
    title: str
    folder: str
    families: str  # a pattern for its subfolders
    every: int
    peers: tuple[str, ...] = ("z3",)


SETS = [
    BenchmarkSet("Without quantifiers", "wild/ground", "*", 2, ("z3", "yices-smt2")),
    BenchmarkSet("Unrolled systems", "field", "unrolled", 4),
    BenchmarkSet("Horn clauses", "field/horn", "*", 24),
    BenchmarkSet("Goals with axioms", "field", "[wt][hp]*", 8),
    BenchmarkSet("Quantified arithmetic, datatypes and arrays", "corpus", "[Lft]*", 50),
]
VERIFIERS = [
    *(
        f"wild/verifiers/{name}"
        for name in ("boogie", "dafny", "dafny-systems", "fstar", "verus", "viper")
    ),
    "field/dafny",
]
VERIFIER_LIMIT = 10
Outcome = tuple[list[str], float] | None


def attempt(command: list[str], path: Path, limit: float) -> Outcome:
    """The answers and the seconds, if every check is decided."""
    output, seconds = solve(command, path.read_text(encoding="latin-1"), limit)
    answers = [line for line in output.splitlines() if line in ("sat", "unsat", "unknown")]
    return (answers, seconds) if answers and "unknown" not in answers else None


def measure(commands: list[list[str]], path: Path, limit: float) -> list[Outcome]:
    outcomes = [attempt(command, path, limit) for command in commands]
    if len({tuple(outcome[0]) for outcome in outcomes if outcome}) > 1:
        print(f"The answers differ on {path}", file=sys.stderr)
    return outcomes


def print_row(name: str, files: list[list[Outcome]]) -> None:
    solved = [sum(map(bool, column)) for column in zip(*files, strict=True)]
    common = [[outcome[1] for outcome in file if outcome] for file in files if all(file)]
    seconds = ", ".join(f"{sum(column):.2f}" for column in zip(*common, strict=True))
    print(f"| {name}", len(files), *solved, seconds, sep=" | ", end=" |\n", flush=True)


def print_table(benchmarks: BenchmarkSet, options: argparse.Namespace) -> None:
    commands = [[options.sente], *([peer] for peer in benchmarks.peers)]
    print(f"## {benchmarks.title}\n\nOne file in {benchmarks.every} of each family.\n")
    print("| Family | Files | Sente", *benchmarks.peers, "Seconds where all solve |", sep=" | ")
    print("|---|" + "--:|" * (len(commands) + 2))
    everything = []
    for family in sorted((options.folder / benchmarks.folder).glob(benchmarks.families)):
        paths = sorted(family.rglob("*.smt2"))[:: benchmarks.every]
        files = [measure(commands, path, options.timeout) for path in paths]
        everything += files
        if files:
            print_row(f"`{family.name}`", files)
    print_row("All", everything)
    print()


def print_verifiers(options: argparse.Namespace) -> None:
    """Many of their checks are meant to stay open, so this counts the checks that are proved."""
    print("## Verifiers\n\n| Family | Files | Sente | z3 | Seconds where both finish |")
    print("|---|--:|--:|--:|--:|")
    for family in VERIFIERS:
        paths = sorted((options.folder / family).glob("*.smt2"))
        proved, seconds = [0, 0], [0.0, 0.0]
        for path in paths:
            text = path.read_text(encoding="latin-1")
            runs = [solve([solver], text, VERIFIER_LIMIT) for solver in (options.sente, "z3")]
            for i, (output, time) in enumerate(runs):
                proved[i] += output.splitlines().count("unsat")
                seconds[i] += time * all(other < VERIFIER_LIMIT for _, other in runs)
        times = f"{seconds[0]:.2f}, {seconds[1]:.2f}"
        print(f"| `{family}`", len(paths), *proved, times, sep=" | ", end=" |\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sente", default="build/sente")
    parser.add_argument("--timeout", type=float, default=2)
    parser.add_argument("--match", default="", help="only the tables whose titles match")
    options = parser.parse_args()
    for benchmarks in SETS:
        if re.search(options.match, benchmarks.title):
            print_table(benchmarks, options)
    if re.search(options.match, "Verifiers"):
        print_verifiers(options)


if __name__ == "__main__":
    main()
