"""How QEL, T-QEL and scopes grow with their input.

usage: python3 bench/measure/scaling.py SENTE Z3
"""

import random
import sys

from common import solve

HEADER = "(declare-fun f (Int Int) Int)(declare-fun below (Int Int) Bool)(declare-const c Int)"
ORDER = "(forall ((x Int) (y Int) (z Int)) (=> (and (below x y) (below y z)) (below x z)))(forall ((x Int) (y Int)) (=> (and (below x y) (below y x)) (= x y)))"


def quantified(count: int, literals: list[str]) -> str:
    random.Random(count).shuffle(literals)
    return f"(exists ({''.join(f'(x{i} Int)' for i in range(count))}) (and {' '.join(literals)}))"


def definitions(size: int) -> str:
    """Each variable is defined by earlier ones, and used in a disequation."""
    chance, count = random.Random(size), size // 2
    literals = ["(= x0 c)"] + [
        f"(= x{i} (f x{chance.randrange(i)} x{chance.randrange(i)}))" for i in range(1, count)
    ]
    return quantified(count, literals + [f"(distinct (f x{i} c) c)" for i in range(count)])


def cycles(size: int, order: str) -> str:
    """Cycles of five inequalities, each through a term over the cycle before."""
    literals = []
    for first in range(0, size // 5 * 4, 4):
        ring = [f"(f {f'x{first - 1}' if first else 'c'} c)", *(f"x{first + i}" for i in range(4))]
        literals += [f"({order} {ring[i - 1]} {ring[i]})" for i in range(5)]
    return quantified(size // 5 * 4, literals)


def show(label: str, command: list[str], script: str) -> None:
    output, seconds = solve(command, HEADER + script, 60)
    print(
        f"{label}: {seconds:.2f} s, {output.count(' Int)') if output else 'timeout, ?'} variables left",
        flush=True,
    )


def main(sente: str, z3: str) -> None:
    for size in (10_000, 30_000, 100_000):
        show(f"QEL, {size} literals", [sente, "--no-theory-qel"], f"(get-qel {definitions(size)})")
        show(f"z3 qe-light, {size} literals", [z3], f"(assert {definitions(size)})(apply qe-light)")
    for size in (100, 300, 1000):
        show(f"T-QEL with <=, {size} literals", [sente], f"(get-qel {cycles(size, '<=')})")
        show(
            f"T-QEL with axioms, {size} literals",
            [sente],
            f"(get-qel {cycles(size, 'below')} :axioms ({ORDER}))",
        )
    for count in (1000, 10_000, 100_000):
        rounds = "".join(f"(push)(assert (< {i} c {i + 2}))(check-sat)(pop)" for i in range(count))
        output, seconds = solve(
            ["sh", "-c", '/usr/bin/time -f %M "$@" 2>&1', "-", sente],
            f"{HEADER}(assert (forall ((k Int)) (distinct c (* 3 k)))){rounds}",
            60,
        )
        print(
            f"{count} rounds of push, assert, check, pop: {seconds:.2f} s, {int(output.split()[-1]) >> 10} MiB"
        )


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
