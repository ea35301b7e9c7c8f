"""Builds a git revision and the working tree, for `regress`."""

import shutil
import subprocess
from pathlib import Path

from .errors import BenchError

BUILD = "meson setup build && meson compile -C build sente:executable"
PROGRAM = "build/sente"


def call(command: list[str], folder: Path, data: bytes = b"") -> bytes:
    done = subprocess.run(command, cwd=folder, input=data, capture_output=True, check=False)
    if done.returncode:
        raise BenchError(
            f"{' '.join(command)} failed:\n{(done.stdout + done.stderr).decode(errors='replace')[-2000:]}"
        )
    return done.stdout


def build_both(revision: str, scratch: Path, build: str) -> tuple[Path, Path]:
    """Both are built in copies, the same way, so that no stale build folder tilts the comparison."""
    top = Path(call(["git", "rev-parse", "--show-toplevel"], Path.cwd()).decode().strip())
    commit = (
        call(["git", "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}"], top)
        .decode()
        .strip()
    )
    old, new = scratch / "old", scratch / "new"
    old.mkdir()
    call(["tar", "-x"], old, call(["git", "archive", commit], top))
    for name in (
        call(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], top)
        .decode(errors="surrogateescape")
        .split("\0")
    ):
        if (top / name).is_file():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(top / name, new / name)
    for tree in (old, new):
        call(["sh", "-c", build], tree)
    return old, new
