"""Has Sente certify an answer that it gave, and a second solver check the certificate."""

import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from .results import Result, Run, Validation, contradict
from .tracks import script_of

CHECK_SECONDS = 60


def wants_certificate(run: Run, result: Result) -> bool:
    answered = (
        result.verdict([]) == "solved" and (result.solver, result.file) not in run.validations
    )
    return run.certified and answered and run.solvers[result.solver].version.startswith("Sente")


def output_of(command: list[str], seconds: float) -> str:
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds, check=False
        )
    except subprocess.TimeoutExpired:
        return ""
    return done.stdout.decode(errors="replace")


def certify(run: Run, result: Result, validator: list[str]) -> Validation:
    """The file is solved once more, here, so that the time of the job is that of solving alone."""
    with tempfile.TemporaryDirectory() as folder:
        problem, certificate = str(Path(folder, "problem.smt2")), str(Path(folder, "certificate"))
        Path(problem).write_bytes(script_of(run, result.file))
        limits = ["--memory", str(round(run.memory)), "--certificate", certificate]
        output_of([*run.solvers[result.solver].command, *limits, problem], 3 * run.timeout)
        checker = [sys.executable, "-P", "-m", "sente_check", "--solver", shlex.join(validator)]
        checker += ["--jobs", "1", "--timeout", str(CHECK_SECONDS), problem, certificate]
        said = output_of(checker, 2 * CHECK_SECONDS)
    refuted = "its claim is false" in said or contradict(said.splitlines(), result.answers)
    state = "valid" if said.split() == result.answers else "invalid" if refuted else "unconfirmed"
    return Validation(result.solver, result.file, state, 0)
