"""Each preprocessing step switched off in turn, and other solvers with --simplify in front.

usage: python3 bench/measure/preprocessing.py SENTE Z3 CVC5 FOLDER...
"""

import re
import shlex
import sys
from pathlib import Path

from common import solve

LIMIT = 1.0


def solved(script: str, output: str) -> list[str]:
    answers = re.findall(r"^(?:un)?sat$", output, re.MULTILINE)
    return (
        answers
        if len(answers) == len(re.findall(r"^[^;\n]*\(check-sat", script, re.MULTILINE))
        else []
    )


def summarise(
    label: str, scripts: list[str], runs: list[tuple[str, float]], reference: list[list[str]]
) -> None:
    answers = [solved(script, output) for script, (output, _) in zip(scripts, runs, strict=True)]
    seconds = sum(run[1] for run, found in zip(runs, answers, strict=True) if found)
    clashes = sum(bool(a and b and a != b) for a, b in zip(answers, reference, strict=True))
    removed = [
        sum(
            int(count)
            for output, _ in runs
            for count in re.findall(rf"removed-by-{step} (\d+)", output)[-1:]
        )
        for step in ("qel", "ground-terms")
    ]
    print(
        f"  {label}: {sum(map(bool, answers))} solved in {seconds:.1f} s; "
        f"{clashes} disagree; removed {removed}",
        flush=True,
    )


def main(sente: str, peers: dict[str, list[str]], folder: Path) -> None:
    scripts = [
        re.sub(r"\(exit\)", "", path.read_text("latin-1"))
        for path in sorted(folder.rglob("*.smt2"))
    ]
    print(f"{folder.name}: {len(scripts)} files")
    reference: list[list[str]] = []
    for flag in ("--qel", "--no-qel", "--no-theory-qel", "--no-ground-terms"):
        runs = [
            solve(
                [sente, flag, "--timeout", str(LIMIT)],
                script + "(get-info :all-statistics)",
                2 * LIMIT,
            )
            for script in scripts
        ]
        reference = reference or [
            solved(script, output) for script, (output, _) in zip(scripts, runs, strict=True)
        ]
        summarise(flag, scripts, runs, reference)
    simplified = [solve([sente, "--simplify"], script, LIMIT) for script in scripts]
    for name, command in peers.items():
        summarise(name, scripts, [solve(command, script, LIMIT) for script in scripts], reference)
        runs = [solve(command, script, LIMIT) for script, _ in simplified]
        summarise(
            f"--simplify, {name}",
            scripts,
            [(run[0], run[1] + first[1]) for run, first in zip(runs, simplified, strict=True)],
            reference,
        )


if __name__ == "__main__":
    for name in sys.argv[4:]:
        main(
            sys.argv[1],
            {"z3": shlex.split(sys.argv[2]), "cvc5": shlex.split(sys.argv[3])},
            Path(name),
        )
