"""The engine's costs beside z3: diamonds, `distinct`, sum chains, QEL, and many checks.

usage: engine.py SENTE Z3
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable

import scaling

SECONDS, REPEATS = 30, 15


def declare(names: Iterable[str], sort: str) -> str:
    return "".join(f"(declare-const {name} {sort})" for name in names)


def diamonds(count: int, sort: str) -> str:
    names = [f"{letter}{i}" for i in range(count + 1) for letter in "xyz"]
    ways = "(assert (or (and (= x{0} y{0}) (= y{0} x{1})) (and (= x{0} z{0}) (= z{0} x{1}))))"
    links = "".join(ways.format(i, i + 1) for i in range(count))
    return (
        f"(declare-sort U 0){declare(names, sort)}{links}(assert (distinct x0 x{count}))(check-sat)"
    )


def shared_diamonds(count: int) -> str:
    """The middle points stand elsewhere too, so they cannot be solved away."""
    middles = " ".join(f"(p y{i}) (p z{i})" for i in range(count))
    claim = f"(declare-fun p (U) Bool)(assert (or {middles}))(check-sat)"
    return diamonds(count, "U").replace("(check-sat)", claim)


def distinct(count: int, sort: str) -> str:
    names = [f"x{i}" for i in range(count)]
    bounds = "".join(f"(assert (<= 0 {name} {2 * count}))" for name in names if sort == "Int")
    return f"(declare-sort U 0){declare(names, sort)}{bounds}(assert (distinct {' '.join(names)}))(check-sat)"


def sum_chain(count: int) -> str:
    lets = "".join(f"(let ((s (+ s x{i}))) " for i in range(1, count))
    names = declare((f"x{i}" for i in range(count)), "Int")
    return f"{names}(assert (let ((s x0)) {lets}(> s 5){')' * count})(check-sat)"


def equation_chain(count: int) -> str:
    names = declare((f"{letter}{i}" for i in range(count + 1) for letter in "sx"), "Int")
    links = "".join(f"(assert (= s{i + 1} (+ s{i} x{i})))" for i in range(count))
    return f"{names}{links}(assert (> s{count} s0))(check-sat)"


def definitions(count: int) -> str:
    binders = " ".join(f"(x{i} Int)" for i in range(count))
    links = " ".join(f"(= x{i + 1} (f x{i}))" for i in range(count - 1))
    return f"(declare-fun f (Int) Int)(declare-const c Int)(get-qel (exists ({binders}) (and (= x0 c) {links} (> x{count - 1} 0))))"


def shuffled_definitions(count: int) -> str:
    return f"{scaling.HEADER}(get-qel {scaling.definitions(count)})"


def many_checks(count: int, structures: bool) -> str:
    """Each of 200 switches turns on a constraint, and each check assumes ten of them."""
    chance, size = random.Random(1), 100
    lines = [
        declare((f"x{i}" for i in range(size)), "Int"),
        declare((f"p{i}" for i in range(2 * size)), "Bool"),
    ]
    lines += [f"(assert (<= 0 x{i} 50))" for i in range(size)]
    if structures:
        lines += [
            "(declare-datatype Slot ((free) (held (owner Int))))",
            declare((f"a{i}" for i in range(size)), "(Array Int Slot)"),
        ]

    def atom() -> str:
        i, k, gap = chance.randrange(size), chance.randrange(size), chance.randint(-30, 10)
        if structures and chance.random() < 0.5:
            stored = f"(= a{i} (store a{k} x{k} (held x{i})))"
            return chance.choice(
                [stored, f"(= (select a{i} x{k}) free)", f"((_ is held) (select a{i} x{i}))"]
            )
        return f"(<= (+ x{i} {max(0, -gap)}) (+ x{k} {max(0, gap)}))"

    lines += [f"(assert (or {atom()} {atom()} {atom()}))" for _ in range(size)]
    lines += [f"(assert (=> p{i} (and {atom()} (or {atom()} {atom()}))))" for i in range(2 * size)]
    for _ in range(count):
        lines.append(
            f"(check-sat-assuming ({' '.join(f'p{i}' for i in chance.sample(range(2 * size), 10))}))"
        )
    return "\n".join(lines)


def measure(program: str, script: str) -> tuple[float, float, bytes]:
    """Processor seconds, peak MiB, and the output."""
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as file:
        file.write(script)
        file.flush()
        limits = ["prlimit", f"--cpu={SECONDS}", "--as=16000000000"]
        with subprocess.Popen([*limits, program, file.name], stdout=subprocess.PIPE) as process:
            assert process.stdout
            output = process.stdout.read()
            usage = os.wait4(process.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output


# a name, the script, and its sizes, of which z3 runs the last
CASES: list[tuple[str, Callable[[int], str], tuple[int, ...]]] = [
    ("diamonds over U", lambda n: diamonds(n, "U"), (200,)),
    ("diamonds over Int", lambda n: diamonds(n, "Int"), (200,)),
    ("diamonds with shared points", shared_diamonds, (200,)),
    ("distinct over U", lambda n: distinct(n, "U"), (5000,)),
    ("distinct over bounded Int", lambda n: distinct(n, "Int"), (5000,)),
    ("checks, arithmetic", lambda n: many_checks(n, False), (1000, 10000)),
    ("checks, arrays and datatypes", lambda n: many_checks(n, True), (1000, 10000)),
]


GROWING: list[tuple[str, Callable[[int], str], int]] = [
    ("growth of distinct over U", lambda n: distinct(n, "U"), 5000),
    ("growth of distinct over Int", lambda n: distinct(n, "Int"), 5000),
    ("growth of sums by let", sum_chain, 10000),
    ("growth of sums by equations", equation_chain, 10000),
    ("growth of QEL on a chain", definitions, 10000),
    ("growth of QEL, shuffled", shuffled_definitions, 10000),
]


def show_growth(sente: str, name: str, make: Callable[[int], str], size: int) -> None:
    """The two sizes take turns, since the machine's speed drifts."""
    scripts = make(size), make(10 * size)
    runs = [[measure(sente, script)[0] for script in scripts] for _ in range(REPEATS)]
    small, large = map(statistics.median, zip(*runs, strict=True))
    print(f"{name:30} {size:7} sente {small:6.3f} s, {large / small:.1f} times", flush=True)


def main(sente: str, z3: str, only: str = "") -> None:
    for name, make, size in (case for case in GROWING if only in case[0]):
        show_growth(sente, name, make, size)
    for name, make, sizes in (case for case in CASES if only in case[0]):
        for size in sizes:
            seconds, memory, ours = measure(sente, make(size))
            print(f"{name:30} {size:7} sente {seconds:6.3f} s {memory:5.0f} MiB", end="")
            if size == sizes[-1]:
                seconds, memory, theirs = measure(z3, make(size))
                output = "same" if ours == theirs else "other"
                print(f"   z3 {seconds:6.3f} s {memory:5.0f} MiB   {output} output", end="")
            print(flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
