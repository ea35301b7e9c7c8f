"""A small set of generated problems, with answers that follow from their construction."""

from collections.abc import Iterator
from pathlib import Path


def coins(small: int, large: int, slack: int) -> tuple[str, bool]:
    """Every amount above small * large - small - large can be paid, but not that one (Sylvester)."""
    payable = f"(exists ((m Int) (n Int)) (and (>= m 0) (>= n 0) (= amount (+ (* {small} m) (* {large} n)))))"
    return (
        f"(forall ((amount Int)) (=> (> amount {small * large - small - large + slack}) {payable}))",
        slack >= 0,
    )


def take_away(stones: int) -> tuple[str, bool]:
    """Players take 1 to 3 stones in turn; the first wins unless 4 divides their number."""
    formula = "false"
    for turn in range(stones + 1 + stones % 2, 0, -1):
        before = f"s{turn - 1}" if turn > 1 else str(stones)
        formula = f"(exists ((s{turn} Int)) (and (>= s{turn} 0) (<= 1 (- {before} s{turn}) 3) (not {formula})))"
    return formula, stones % 4 != 0


def pursuit(rounds: int, speed: str) -> tuple[str, bool]:
    """A runner moves up to 1 in each round. A follower stays within 1 unless it is slow for long."""
    formula = "true"
    for i in range(rounds, 0, -1):
        runner, follower = (f"r{i - 1}", f"f{i - 1}") if i > 1 else ("0.0", "0.0")
        reply = f"(exists ((f{i} Real)) (and (<= (- {speed}) (- f{i} {follower}) {speed}) (<= (- 1.0) (- f{i} r{i}) 1.0) {formula}))"
        formula = f"(forall ((r{i} Real)) (=> (<= (- 1.0) (- r{i} {runner}) 1.0) {reply}))"
    return formula, rounds * (1 - float(speed)) <= 1


def problems() -> Iterator[tuple[str, str, tuple[str, bool]]]:
    for small, large in ((3, 5), (7, 11), (19, 23), (101, 103)):
        for slack in (0, -1):
            yield (
                f"coins/{small}-{large}-{'above' if slack == 0 else 'from'}",
                "LIA",
                coins(small, large, slack),
            )
    for stones in (3, 4, 7, 8, 11, 12, 15, 16):
        yield f"take-away/{stones:02}", "LIA", take_away(stones)
    for rounds in (2, 4, 6, 10):
        for speed in ("0.5", "0.875"):
            yield f"pursuit/{rounds:02}-{speed}", "LRA", pursuit(rounds, speed)


def write_samples(folder: Path) -> Path:
    for name, logic, (formula, truth) in problems():
        path = folder / f"{name}.smt2"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(
            f"(set-logic {logic})\n(set-info :status {'sat' if truth else 'unsat'})\n(assert {formula})\n(check-sat)\n"
        )
    return folder
