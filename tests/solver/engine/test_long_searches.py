"""Searches that are long enough for the engine to change its ways."""

from itertools import combinations, product

import pytest
from helpers import replies


def schroeder_quasigroup(size):
    """An idempotent Latin square in which (x y) (y x) = x."""
    elements = [f"e{i}" for i in range(size)]
    facts = [f"(distinct {' '.join(elements)})"]
    for x in elements:
        facts.append(f"(= (op {x} {x}) {x})")
        facts.append(f"(distinct {' '.join(f'(op {x} {y})' for y in elements)})")
        facts.append(f"(distinct {' '.join(f'(op {y} {x})' for y in elements)})")
    for x, y in product(elements, repeat=2):
        facts.append(f"(or {' '.join(f'(= (op {x} {y}) {z})' for z in elements)})")
        facts.append(f"(= (op (op {x} {y}) (op {y} {x})) {x})")
    constants = "".join(f"(declare-const {e} U)" for e in elements)
    return f"(declare-sort U 0)(declare-fun op (U U) U){constants}(assert (and {' '.join(facts)}))"


# They exist for sizes that leave 0 or 1 when divided by 4, but for 5 and 9.
@pytest.mark.parametrize(("size", "answer"), [(4, "sat"), (7, "unsat"), (8, "sat")])
def test_quasigroups(size, answer):
    assert replies(schroeder_quasigroup(size) + "(check-sat)") == [answer]


@pytest.mark.parametrize(("deadline", "answer"), [(21, "sat"), (20, "unsat")])
def test_jobs_on_one_machine(deadline, answer):
    jobs = range(1, 7)  # each takes as long as its number
    script = "".join(
        f"(declare-const t{j} Real)(assert (<= 0 t{j} (- {deadline} {j})))" for j in jobs
    )
    for a, b in combinations(jobs, 2):
        script += f"(assert (or (<= (+ t{a} {a}) t{b}) (<= (+ t{b} {b}) t{a})))"
    assert replies(script + "(check-sat)") == [answer]
