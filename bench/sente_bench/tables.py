"""Tables for a terminal and for a spreadsheet. In both, text from files and solvers stays text."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from .results import Run
from .scores import Cell

DETAIL_COLUMNS = (
    "file",
    "solver",
    "verdict",
    "answer",
    "expected",
    "wall",
    "cpu",
    "memory",
    "cause",
    "output",
)


def printable(text: str) -> str:
    return text if text.isprintable() else text.encode("unicode_escape").decode()


def terminal_table(header: Sequence[str], rows: list[list[Cell]]) -> str:
    numeric = [any(not isinstance(row[i], str) for row in rows) for i in range(len(header))]
    table: list[Sequence[Cell]] = [header, *rows]
    cells = [
        [f"{cell:.2f}" if isinstance(cell, float) else printable(str(cell)) for cell in row]
        for row in table
    ]
    widths = [max(len(row[i]) for row in cells) for i in range(len(header))]
    return "\n".join(
        "  ".join(
            cell.rjust(widths[i]) if numeric[i] else cell.ljust(widths[i])
            for i, cell in enumerate(row)
        ).rstrip()
        for row in cells
    )


def spreadsheet_cell(cell: Cell) -> Cell:
    """A leading apostrophe keeps a spreadsheet from taking text for a formula."""
    return (
        "'" + cell
        if isinstance(cell, str)
        and (cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")))
        else cell
    )


def write_csv(path: Path, header: Sequence[str], rows: Iterable[list[Cell]]) -> None:
    with open(path, "w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(map(spreadsheet_cell, row) for row in rows)


def detail_rows(run: Run) -> list[list[Cell]]:
    return [
        [
            r.file,
            r.solver,
            run.verdict(r),
            ",".join(r.answers),
            ",".join(run.problems[r.file].expected),
            r.wall,
            r.cpu,
            r.memory,
            f"{r.cause} {r.code}" if r.code else r.cause,
            r.output,
        ]
        for r in sorted(run.results.values(), key=lambda result: (result.file, result.solver))
    ]
