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


def jobs(count, deadline):
    """On one machine; each takes as long as its number."""
    numbers = range(1, count + 1)
    script = "".join(
        f"(declare-const t{j} Real)(assert (<= 0 t{j} (- {deadline} {j})))" for j in numbers
    )
    for a, b in combinations(numbers, 2):
        script += f"(assert (or (<= (+ t{a} {a}) t{b}) (<= (+ t{b} {b}) t{a})))"
    return script


def statistic(found, name):
    return next(int(line.split()[1].rstrip(")")) for line in found if f":{name} " in line)


@pytest.mark.parametrize(("deadline", "answer"), [(28, "sat"), (27, "unsat")])
def test_differences_need_no_pivot(deadline, answer):
    found = replies(jobs(7, deadline) + "(check-sat)(get-info :all-statistics)")
    assert (found[0], statistic(found, "pivots")) == (answer, 0)


# With so few steps, a search through the cases cannot be what solves these.
FEW_STEPS = ("--rlimit", 20000)


@pytest.mark.parametrize("sort", ["Int", "Hole"])
def test_pigeons_are_counted(sort):
    pigeons = [f"p{i}" for i in range(21)]
    script = f"(declare-datatype Hole ({' '.join(f'(h{i})' for i in range(20))}))"
    script += "".join(
        f"(declare-const {p} {sort})" + f"(assert (<= 1 {p} 20))" * (sort == "Int") for p in pigeons
    )
    script += "".join(f"(assert (distinct {a} {b}))" for a, b in combinations(pigeons, 2))
    assert replies(script + "(check-sat)", *FEW_STEPS) == ["unsat"]


@pytest.mark.parametrize(("wanted", "answer"), [(60, "sat"), (61, "unsat")])
def test_exclusive_pairs_are_counted(wanted, answer):
    script = "".join(
        f"(declare-const a{i} Bool)(declare-const b{i} Bool)(assert (not (and a{i} b{i})))"
        for i in range(60)
    )
    total = " ".join(f"(ite a{i} 1 0) (ite b{i} 1 0)" for i in range(60))
    assert replies(f"{script}(assert (>= (+ {total}) {wanted}))(check-sat)", *FEW_STEPS) == [answer]


def test_a_check_that_the_last_model_answers_costs_the_same_however_late():
    def steps(count):
        script = "(declare-const x0 Int)" + "".join(
            f"(declare-const x{i + 1} Int)(assert (< x{i} x{i + 1}))(check-sat)"
            for i in range(count)
        )
        *answers, last = replies(script + "(get-info :rlimit)")
        assert set(answers) == {"sat"}
        return statistic([last], "rlimit")

    assert steps(400) < 5 * steps(100)
