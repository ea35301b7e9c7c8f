"""The command sente-check."""

import argparse
import os
import shlex
import shutil
import sys
import time
from pathlib import Path

from .obligations import build_obligations
from .peer import Peer, confirm
from .syntax import RejectedError


def check(
    problem: Path,
    certificate: Path,
    command: list[str],
    seconds: float | None = None,
    jobs: int = 1,
    progress: bool = False,
) -> str:
    """The confirmed answers, one a line."""
    answers, obligations = build_obligations(problem.read_bytes(), certificate.read_bytes())
    if set(answers) == {"unknown"}:
        raise RejectedError("it has no answer but unknown")
    deadline = None if seconds is None else time.monotonic() + seconds
    confirm(Peer(command, deadline, jobs, progress), obligations)
    return "\n".join(answers)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sente-check",
        description="Confirms the answers of Sente from a certificate, or a Horn solver's model.",
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("certificate", type=Path, help="or a solver's reply to (get-model)")
    parser.add_argument(
        "--solver",
        metavar="COMMAND",
        default="z3" if shutil.which("z3") else "cvc5",
        help="for the quantifier-free queries (z3, else cvc5)",
    )
    parser.add_argument(
        "--timeout", metavar="SECONDS", type=float, help="for all the queries together"
    )
    parser.add_argument(
        "--jobs",
        metavar="N",
        type=int,
        default=len(os.sched_getaffinity(0)),
        help="solvers at once (one for each core)",
    )
    return parser


def main() -> int:
    options = make_parser().parse_args()
    sys.setrecursionlimit(5_000_000)
    try:
        command, jobs = shlex.split(options.solver), max(options.jobs, 1)
        files = options.file, options.certificate
        print(check(*files, command, options.timeout, jobs, sys.stderr.isatty()))
    except OSError as error:
        print(f"sente-check: {error.filename}: {error.strerror}", file=sys.stderr)
        return 2
    except (RejectedError, ValueError, IndexError) as error:
        print(f"not confirmed: {error}")
        return 1
    return 0
