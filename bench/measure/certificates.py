"""How many of the answers are confirmed from their certificates, and what writing those costs."""

import argparse
import resource
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from sente_check.cli import check
from sente_check.syntax import RejectedError


def solve(command: list[str | Path]) -> tuple[str, float]:
    """What it printed, and its CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, capture_output=True, check=False).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output.decode(errors="replace"), sum(after[:2]) - sum(before[:2])


def measure(options: argparse.Namespace, folder: Path, certificate: Path) -> None:
    tally: Counter[str] = Counter()
    plain = certified = 0.0
    for file in sorted(folder.rglob("*.smt2"))[options.first :: options.every]:
        sente = [options.sente, "--memory", "4000", file, "--timeout"]
        output, seconds = solve([*sente, str(options.timeout)])
        if "unknown" in output or "(error" in output:
            continue
        certificate.unlink(missing_ok=True)
        output, longer = solve([*sente, str(2 * options.timeout), "--certificate", certificate])
        plain, certified = plain + seconds, certified + longer
        tally["solved"] += 1
        try:
            if "unknown" in output or not certificate.exists():
                raise RejectedError(output.strip().splitlines()[-1])
            check(file, certificate, shlex.split(options.solver), options.patience)
            tally["confirmed"] += 1
        except RejectedError as error:
            tally["refuted"] += "its claim is false" in str(error)
            print(f"{file}: {error}", flush=True)
    print(
        f"{folder.name}: {tally['confirmed']} of {tally['solved']} confirmed, {tally['refuted']} "
        f"refuted; solving {plain:.1f} s, with certificates {certified:.1f} s",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sente")
    parser.add_argument("solver", help="the command that checks")
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=10, help="seconds to solve a file")
    parser.add_argument("--patience", type=float, default=60, help="seconds to check one")
    options = parser.parse_args()
    sys.setrecursionlimit(5_000_000)
    with tempfile.TemporaryDirectory() as scratch:
        for folder in options.folders:
            measure(options, folder, Path(scratch) / "certificate")


if __name__ == "__main__":
    main()
