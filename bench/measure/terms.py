"""Seconds to build 100,000 terms in Python, and then to assert them, under sente and under z3py.

usage: terms.py
"""

import importlib
import time

COUNT = 100_000


def measure(name: str) -> str:
    package = importlib.import_module(name)
    start = time.process_time()
    variables = [package.Int(f"x{i}") for i in range(100)]
    atoms = [variables[i % 100] + i * variables[i % 97] <= i + 1 for i in range(COUNT // 5)]
    built = time.process_time()
    package.Solver().add(atoms)
    return (
        f"{name}: built in {built - start:.2f} s, asserted in {time.process_time() - built:.2f} s"
    )


if __name__ == "__main__":
    print(measure("sente"), measure("z3"), sep="\n")
