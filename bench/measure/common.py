"""What the measurements share."""

import subprocess
import tempfile
import time

from sente_check.syntax import Expression


def text(expression: Expression) -> str:
    if isinstance(expression, str):
        return expression + "|" * expression.startswith("|")
    return "(" + " ".join([text(item) for item in expression]) + ")"


def solve(command: list[str], script: str, limit: float) -> tuple[str, float]:
    """The output, which is empty after a timeout, and the seconds."""
    with tempfile.NamedTemporaryFile("w", suffix=".smt2", encoding="latin-1") as file:
        file.write(script)
        file.flush()
        start = time.perf_counter()
        try:
            done = subprocess.run(
                ["prlimit", f"--data={12 << 30}", *command, file.name],
                capture_output=True,
                timeout=limit,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return "", limit
        return done.stdout.decode("latin-1"), time.perf_counter() - start
