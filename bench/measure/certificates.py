"""How many certificates are confirmed, and what writing them costs.

usage: python3 bench/measure/certificates.py SENTE SOLVER FOLDER...
"""

import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from sente_check.cli import check
from sente_check.syntax import RejectedError

LIMITS = ["--timeout", "10", "--memory", "4000"]


def timed(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, capture_output=True, check=False)
    return time.perf_counter() - start


def measure(sente: str, solver: list[str], folder: Path, certificate: Path) -> None:
    files = sorted(folder.rglob("*.smt2"))
    plain = certified = slowest = 0.0
    confirmed = 0
    for file in files:
        certificate.unlink(missing_ok=True)
        plain += timed([sente, *LIMITS, str(file)])
        certified += timed([sente, *LIMITS, "--certificate", str(certificate), str(file)])
        start = time.perf_counter()
        try:
            check(file, certificate, solver, 60)
            confirmed += 1
            slowest = max(slowest, time.perf_counter() - start)
        except (RejectedError, OSError) as error:
            print(f"{file}: {error}", flush=True)
    print(
        f"{folder.name}: {confirmed} of {len(files)} confirmed, the slowest in {slowest:.1f} s; "
        f"solving {plain:.1f} s, with certificates {certified:.1f} s",
        flush=True,
    )


if __name__ == "__main__":
    sys.setrecursionlimit(5_000_000)
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[3:]:
            measure(
                sys.argv[1], shlex.split(sys.argv[2]), Path(name), Path(scratch) / "certificate"
            )
