"""The report of a run: on the terminal, as CSV, and as one HTML page."""

import base64
import json
from pathlib import Path

from .results import Run
from .scores import COLUMNS, TOTAL, Cell, Scores
from .tables import DETAIL_COLUMNS, detail_rows, printable, terminal_table, write_csv

LISTED_DISAGREEMENTS = 30


def describe(run: Run) -> list[str]:
    scrambled = "" if run.scramble is None else f", scrambled with seed {run.scramble}"
    lines = [
        f"{len(run.results)} of {len(run.solvers) * len(run.problems)} jobs; limits {run.timeout:g} s and {run.memory:g} MiB{scrambled}"
    ]
    lines += [
        f"{solver.name}: {solver.version or 'version unknown'}" for solver in run.solvers.values()
    ]
    for name in sorted({solver for solver, _ in run.validations} if run.certified else ()):
        states = [each.state for each in run.validations.values() if each.solver == name]
        lines.append(
            f"{name}: {states.count('valid')} of {len(states)} answered files confirmed by their "
            f"certificates, {states.count('invalid')} refuted"
        )
    return lines + [
        f"{m['host']}: {m.get('processor')}, {m.get('cores')} cores, {m.get('memory')} MiB"
        for m in run.machines.values()
    ]


def summary(scores: Scores) -> str:
    lines = [*map(printable, describe(scores.run)), "", terminal_table(COLUMNS, scores.rows())]
    if scores.disagreements:
        lines += ["", f"{len(scores.disagreements)} disagreements:"]
        lines += [
            printable(f"  {file}: {said}")
            for file, said in scores.disagreements[:LISTED_DISAGREEMENTS]
        ]
    return "\n".join(lines)


def page(scores: Scores, details: list[list[Cell]], cactus: bytes) -> str:
    """All data goes into one JSON block, which the page's script shows through textContent."""
    from .plots import scatter

    ranked = [str(row[2]) for row in scores.rows() if row[0] == TOTAL and row[1]]
    plots = [("Cactus plot", cactus)] + [
        (f"{ranked[0]} against {other}", scatter(scores, ranked[0], other)) for other in ranked[1:]
    ]
    data = {
        "facts": describe(scores.run),
        "plots": [(title, base64.b64encode(image).decode()) for title, image in plots],
        "tables": {
            "ranking": (COLUMNS, scores.rows()),
            "disagreements": (("file", "answers"), scores.disagreements),
            "results": (DETAIL_COLUMNS, details),
        },
    }
    return (
        Path(__file__)
        .with_name("page.html")
        .read_text()
        .replace("@DATA@", json.dumps(data).replace("<", r"\u003c"))
    )


def write_files(scores: Scores, folder: Path) -> list[Path]:
    from .plots import cactus  # matplotlib takes half a second to load

    paths = [folder / name for name in ("report.html", "ranking.csv", "results.csv", "cactus.png")]
    details, image = detail_rows(scores.run), cactus(scores)
    paths[0].write_text(page(scores, details, image))
    write_csv(paths[1], COLUMNS, scores.rows())
    write_csv(paths[2], DETAIL_COLUMNS, details)
    paths[3].write_bytes(image)
    return paths
