"""Cactus and scatter plots, as PNG."""

import io

from matplotlib.figure import Figure

from .scores import VIRTUAL_BEST, Scores
from .tables import printable

FLOOR = 0.001  # seconds; the axes are logarithmic


def label(name: str) -> str:
    return printable(name).replace("$", r"\$")


def encode(figure: Figure) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110, metadata={"Software": None})
    return image.getvalue()


def cactus(scores: Scores) -> bytes:
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    names = [*scores.run.solvers, *([VIRTUAL_BEST] if len(scores.run.solvers) > 1 else [])]
    for name in names:
        times = sorted(max(FLOOR, time) for time in scores.times[name].values())
        axes.plot(
            range(1, len(times) + 1),
            times,
            "k:" if name == VIRTUAL_BEST else "-",
            marker="." if len(times) < 50 else "",
        )
    axes.set(
        xlabel="files solved",
        ylabel="seconds for one file",
        yscale="log",
        xlim=(0, len(scores.run.problems) + 1),
        ylim=(FLOOR, max(2 * FLOOR, scores.run.timeout)),
    )
    axes.legend(axes.get_lines(), [label(name) for name in names], loc="upper left")
    axes.grid(alpha=0.3)
    return encode(figure)


def scatter(scores: Scores, first: str, second: str) -> bytes:
    """Unsolved files lie beyond the dashed lines."""
    figure = Figure(figsize=(4.5, 4.5), layout="constrained")
    axes, timeout = figure.subplots(), max(2 * FLOOR, scores.run.timeout)
    files = [
        file
        for file in scores.run.problems
        if all((name, file) in scores.run.results for name in (first, second))
    ]
    across, up = (
        [max(FLOOR, scores.times[name].get(file, 1.5 * timeout)) for file in files]
        for name in (first, second)
    )
    limits = (FLOOR, 2 * timeout)
    axes.plot(across, up, ".", alpha=0.5)
    axes.plot(
        limits,
        limits,
        "k-",
        [FLOOR, timeout, timeout],
        [timeout, timeout, FLOOR],
        "k--",
        linewidth=0.7,
    )
    axes.annotate(
        f"time limit, {scores.run.timeout:g} s",
        (FLOOR, timeout),
        (3, -11),
        textcoords="offset points",
        fontsize=8,
    )
    axes.set(
        xlabel=f"{label(first)}, seconds",
        ylabel=f"{label(second)}, seconds",
        xscale="log",
        yscale="log",
        xlim=limits,
        ylim=limits,
    )
    return encode(figure)
