"""The command sente-check."""

import argparse
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .obligations import build_obligations
from .syntax import RejectedError


def ask(command: list[str], queries: list[str], seconds: float | None) -> list[str]:
    """The solver's replies, one a line. Anything but `unsat`, an error too, fails a step."""
    with tempfile.NamedTemporaryFile("w+", suffix=".smt2") as script:
        script.write("(reset)\n".join(queries))
        script.seek(0)
        words = command if "-in" in command else [*command, script.name]
        try:
            output = subprocess.run(
                words, stdin=script, capture_output=True, timeout=seconds, check=False
            ).stdout
        except subprocess.TimeoutExpired as expired:
            output = (expired.stdout or b"") + b"nothing in time"
    return output.decode(errors="replace").splitlines()


def check(
    problem: Path, certificate: Path, command: list[str], seconds: float | None = None
) -> str:
    answer, obligations = build_obligations(problem.read_bytes(), certificate.read_bytes())
    replies = ask(command, [query for _, query in obligations], seconds)
    for position, (label, _) in enumerate(obligations):
        reply = replies[position] if position < len(replies) else "nothing"
        if reply != "unsat":
            raise RejectedError(
                f"{label}: "
                + ("its claim is false" if reply == "sat" else f"the solver answered {reply!r}")
            )
    if len(replies) > len(obligations):
        raise RejectedError(f"the solver said more than it was asked: {replies[-1]!r}")
    return answer


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="sente-check", description="Confirms an answer of Sente from its certificate."
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("certificate", type=Path)
    parser.add_argument(
        "--solver",
        metavar="COMMAND",
        default="z3" if shutil.which("z3") else "cvc5",
        help="for the quantifier-free queries (z3, else cvc5)",
    )
    parser.add_argument(
        "--timeout", metavar="SECONDS", type=float, help="for all the queries together"
    )
    options = parser.parse_args()
    sys.setrecursionlimit(5_000_000)
    try:
        print(
            check(options.file, options.certificate, shlex.split(options.solver), options.timeout)
        )
    except OSError as error:
        print(f"sente-check: {error.filename}: {error.strerror}", file=sys.stderr)
        return 2
    except (RejectedError, ValueError, IndexError) as error:
        print(f"not confirmed: {error}")
        return 1
    return 0
