"""Finds the problems in folders, and their expected answers."""

import glob
import os
import re
from pathlib import Path

from .errors import BenchError
from .results import Problem

# Strings, quoted symbols and comments come first, so that nothing inside them counts.
STATUS = re.compile(
    rb'\|[^|]*\||"[^"]*"|;[^\n]*|\(\s*set-info\s+:status\s+(sat|unsat|unknown)\s*\)|\(\s*(check-sat)|\(\s*(reset)\s*\)'
)
ANSWERS = {"sat", "unsat", "unknown"}


def stated_answers(path: Path) -> list[str]:
    """A `:status` holds until the next one, or a `reset`."""
    answers, status = [], "unknown"
    for found in STATUS.finditer(path.read_bytes()):
        if found[1]:
            status = found[1].decode()
        elif found[2]:
            answers.append(status)
        elif found[3]:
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


def read_task(task: Path) -> tuple[Path, list[str]]:
    """A task definition of CHC-COMP, in which the verdict `true` means `sat`."""
    import yaml  # only the extra `bench` of the package sente brings it

    try:
        definition = yaml.safe_load(task.read_bytes())
        inputs = definition["input_files"]
        verdicts = [p.get("expected_verdict") for p in definition.get("properties") or []]
        path = task.parent / (inputs if isinstance(inputs, str) else inputs[0])
    except (yaml.YAMLError, KeyError, TypeError, IndexError, AttributeError):
        raise BenchError(f"{task}: expected a task definition with input_files") from None
    known = [verdict for verdict in verdicts if isinstance(verdict, bool)]
    return path, ["sat" if known[0] else "unsat"] if known else ["unknown"]


def read_set(listing: Path) -> list[Path]:
    """Each line is a pattern for task definitions or problems, from the folder of the list."""
    found: list[Path] = []
    for line in map(str.strip, listing.read_text("utf-8-sig", "replace").splitlines()):
        if line and not line.startswith(("#", "//")):
            matches = sorted(glob.glob(line, root_dir=listing.parent, recursive=True))
            if not matches:
                raise BenchError(f"{listing}: nothing matches {line!r}")
            found += [listing.parent / match for match in matches]
    return found


def find_files(place: Path, expected: dict[Path, list[str]]) -> list[Path]:
    """The problems in a folder, a list or a task definition. Verdicts go to `expected`."""
    if place.is_dir():
        files = sorted(path for path in place.rglob("*.smt2") if path.is_file())
        tasks = (path.with_suffix(".yml") for path in files)
        expected.update(read_task(task) for task in tasks if task.is_file())
        return files
    if place.suffix == ".set" and place.exists():
        return [path for entry in read_set(place) for path in find_files(entry, expected)]
    if place.suffix == ".yml" and place.exists():
        place, verdict = read_task(place)
        expected[place] = verdict
    return [place] if place.is_file() else []


def find_problems(places: list[Path], pattern: str = "", every: int = 1) -> dict[str, Problem]:
    """A problem is named by its path from its folder's parent. The nearest expected.tsv wins."""
    paths: dict[str, Path] = {}
    expected: dict[Path, list[str]] = {}
    for place in (place.resolve() for place in places):
        found = find_files(place, expected)
        if not found:
            raise BenchError(
                f"{place} " + ("holds no .smt2 file" if place.exists() else "does not exist")
            )
        for path in found:
            name = os.path.relpath(path, place.parent)
            if paths.setdefault(name, path) != path:
                raise BenchError(
                    f"{paths[name]} and {path} would both be called {name}; give a folder above them"
                )
    chosen = [name for name in paths if re.search(pattern, name)][::every]
    if not chosen:
        raise BenchError(f"no file matches {pattern!r}")
    for folder in sorted({folder for name in chosen for folder in paths[name].parents}):
        if (folder / "expected.tsv").is_file():
            expected.update(read_table(folder / "expected.tsv"))
    return {
        name: Problem(
            name, str(paths[name]), expected.get(paths[name]) or stated_answers(paths[name])
        )
        for name in chosen
    }
