"""From `--solver NAME` or `--solver NAME=COMMAND` to a command that exists."""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from .errors import BenchError
from .results import Solver

PRESETS = {
    "sente": ["sente"],
    "z3": ["z3"],
    "z3-qsat": ["z3", "tactic.default_tactic=qsat"],
    "cvc5": ["cvc5", "--lang=smt2", "--incremental"],
    "cvc5-wheel": [
        sys.executable,
        str(Path(__file__).with_name("cvc5_wheel.py")),
        "--arrays-exp",
        "--mbqi",
    ],
    "yices": ["yices-smt2", "--incremental"],
}


def digest_of(command: list[str]) -> str:
    digest = hashlib.sha256()
    for word in [shutil.which(command[0]) or "", *command[1:]]:
        if os.path.isfile(word):
            digest.update(Path(word).read_bytes())
    return digest.hexdigest()[:16]


def version_of(command: list[str]) -> str:
    try:
        done = subprocess.run(
            [*command, "--version"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=3,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return (
        ""
        if done.returncode
        else done.stdout.decode(errors="replace").strip().partition("\n")[0][:100]
    )


def find_solver(specification: str, must_exist: bool = True) -> Solver:
    name, equals, text = specification.partition("=")
    if not equals and name not in PRESETS:
        raise BenchError(
            f"no preset is called {name!r}; give NAME=COMMAND, or one of {', '.join(PRESETS)}"
        )
    try:
        command = shlex.split(text) if equals else list(PRESETS[name])
    except ValueError as error:
        raise BenchError(f"cannot read the command of {name!r}: {error}") from None
    if not name or not command:
        raise BenchError(f"expected NAME=COMMAND, not {specification!r}")
    if must_exist and not shutil.which(command[0]):
        raise BenchError(f"solver {name!r}: cannot find the program {command[0]!r}")
    # Jobs, and later comparisons, may run in another folder.
    command = [
        os.path.abspath(word) if ("/" in word or i) and os.path.isfile(word) else word
        for i, word in enumerate(command)
    ]
    return Solver(name, command, version_of(command), digest_of(command))


def find_solvers(specifications: list[str], must_exist: bool = True) -> dict[str, Solver]:
    solvers = {
        solver.name: solver for solver in (find_solver(s, must_exist) for s in specifications)
    }
    if len(solvers) < len(specifications):
        raise BenchError("two solvers have the same name")
    return solvers
