"""Finds the problems in folders, and their expected answers."""

import re
from pathlib import Path

from .errors import BenchError
from .results import Problem

# Strings, quoted symbols and comments come first, so that nothing inside them counts.
STATUS = re.compile(
    rb'\|[^|]*\||"[^"]*"|;[^\n]*|\(\s*set-info\s+:status\s+(sat|unsat|unknown)\s*\)|\(\s*(check-sat)'
)
ANSWERS = {"sat", "unsat", "unknown"}


def stated_answers(path: Path) -> list[str]:
    answers, status = [], "unknown"
    for found in STATUS.finditer(path.read_bytes()):
        if found[1]:
            status = found[1].decode()
        elif found[2]:
            answers.append(status)
            status = "unknown"
    return answers


def read_table(table: Path) -> dict[Path, list[str]]:
    data = table.read_bytes()
    text = data.decode(
        "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace"
    )
    expected = {}
    for number, line in enumerate(text.splitlines(), 1):
        cells = [cell.strip().strip('"') for cell in line.split("\t")]
        answers = (
            [answer.strip() for answer in cells[1].lower().split(",")] if len(cells) > 1 else []
        )
        if answers and set(answers) <= ANSWERS:
            expected[table.parent / cells[0].replace("\\", "/")] = answers
        elif ".smt2" in line and not line.startswith("#"):
            raise BenchError(f"{table}:{number}: expected a path, a tab, and sat, unsat or unknown")
    return expected


def find_problems(places: list[Path], pattern: str = "", every: int = 1) -> dict[str, Problem]:
    """A problem is named by its path from its folder's parent. The nearest expected.tsv wins."""
    paths: dict[str, Path] = {}
    for place in (place.resolve() for place in places):
        found = (
            [place]
            if place.is_file()
            else sorted(path for path in place.rglob("*.smt2") if path.is_file())
        )
        if not found:
            raise BenchError(
                f"{place} " + ("holds no .smt2 file" if place.exists() else "does not exist")
            )
        for path in found:
            name = str(path.relative_to(place.parent))
            if paths.setdefault(name, path) != path:
                raise BenchError(
                    f"{paths[name]} and {path} would both be called {name}; give a folder above them"
                )
    chosen = [name for name in paths if re.search(pattern, name)][::every]
    if not chosen:
        raise BenchError(f"no file matches {pattern!r}")
    expected: dict[Path, list[str]] = {}
    for folder in sorted({folder for name in chosen for folder in paths[name].parents}):
        if (folder / "expected.tsv").is_file():
            expected.update(read_table(folder / "expected.tsv"))
    return {
        name: Problem(
            name, str(paths[name]), expected.get(paths[name]) or stated_answers(paths[name])
        )
        for name in chosen
    }
