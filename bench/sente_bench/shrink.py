"""Reduces a file with ddSMT, keeping a disagreement or a crash."""

import json
import subprocess
import sys
import tempfile
from itertools import combinations
from pathlib import Path

from .errors import BenchError
from .results import Solver, contradict, result_from
from .worker import measure

NOTHING = "nothing"


def symptom(commands: dict[str, list[str]], path: str, timeout: float, memory: float) -> str:
    """A disagreement counts only without errors, or the file would shrink into an ill-formed one."""
    results = [
        result_from(
            {"solver": name, "file": path, "host": "", **measure([*command, path], timeout, memory)}
        )
        for name, command in commands.items()
    ]
    for result in results:
        if result.verdict([]) == "crash":
            return f"{result.solver} crashes with {result.cause} {result.code}"
    for first, second in combinations(results, 2):
        if contradict(first.answers, second.answers) and not first.error and not second.error:
            return f"{first.solver} and {second.solver} disagree"
    return NOTHING


def shrink(path: Path, output: Path, solvers: list[Solver], timeout: float, memory: float) -> str:
    if output.resolve() == path.resolve():
        raise BenchError(f"the result would overwrite {path}")
    commands, original = {solver.name: solver.command for solver in solvers}, path.read_bytes()
    found = symptom(commands, str(path), timeout, memory)
    if found == NOTHING:
        raise BenchError(f"on {path} no solver crashes and no two disagree")
    output.write_bytes(original)  # ddSMT writes nothing if it can remove nothing
    with tempfile.TemporaryDirectory() as folder:
        # ddSMT copies its test program, so that must be a script and not the interpreter.
        test = Path(folder) / "test"
        arguments = json.dumps([commands, timeout, memory])
        test.write_text(
            f"#!{sys.executable}\nimport json, sys\nsys.path.insert(0, {str(Path(__file__).parent.parent)!r})\n"
            f"from sente_bench.shrink import symptom\ncommands, timeout, memory = json.loads({arguments!r})\n"
            "print(symptom(commands, sys.argv[1], timeout, memory))\n"
        )
        test.chmod(0o700)
        limit = str(len(solvers) * timeout + 10)
        done = subprocess.run(
            [
                sys.executable,
                "-m",
                "ddsmt",
                "-q",
                "--timeout",
                limit,
                str(path.resolve()),
                str(output.resolve()),
                str(test),
            ],
            capture_output=True,
            cwd=folder,
            check=False,
        )
    if done.returncode:
        raise BenchError(f"ddSMT failed: {done.stderr.decode(errors='replace')[-500:]}")
    return f"{found}: {len(original)} bytes -> {output.stat().st_size} bytes in {output}"
