import sys

import pytest
from helpers import call


class Bench:
    """A folder with some problems, whose answer stands in their first line."""

    def __init__(self, folder):
        self.folder, self.problems = folder, folder / "problems"
        self.problems.mkdir()

    def add(self, count):
        for i in range(count):
            answer = "unsat" if i % 2 else "sat"
            (self.problems / f"p{i:03}.smt2").write_text(
                f";{answer}\n(set-info :status {answer})\n(assert {'false' if i % 2 else 'true'})\n(check-sat)\n"
            )

    def solver(self, name, before=""):
        """A stand-in that runs some shell code, and then answers rightly."""
        path = self.folder / f"{name}.sh"
        path.write_text(f'#!/bin/sh\n{before}\nread -r line < "$1"; echo "${{line#;}}"\n')
        path.chmod(0o755)
        return f"--solver={name}={path}"

    def command(self, *arguments):
        return [sys.executable, "-m", "sente_bench", *map(str, arguments)]

    def __call__(self, *arguments):
        return call(*self.command(*arguments), cwd=self.folder)

    def run(self, out, *arguments):
        return self("run", self.problems, "--out", out, *arguments)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)
