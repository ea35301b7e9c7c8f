"""Polynomials over the reals and the integers. More is generated in tests/differential."""

import pytest
from helpers import replies, z3

REALS = "(declare-const x Real)(declare-const y Real)"
INTEGERS = "(declare-const x Int)(declare-const y Int)(declare-const z Int)"
ROOT_OF_TWO = f"{REALS}(assert (= (* x x) 2))(assert (> x 0))(check-sat)(get-value (x))"


@pytest.mark.parametrize(
    ("script", "answer"),
    [
        (f"{REALS}(assert (< (+ (* x x) (* y y)) 1))(assert (> (* x y) 0.5))", "unsat"),
        ("(assert (forall ((x Real)) (exists ((y Real)) (= (* y y y) x))))", "sat"),
        ("(assert (forall ((x Real)) (exists ((y Real)) (= (* y y) x))))", "unsat"),
        (
            f"{INTEGERS}(assert (<= 0 y (- z 1)))(assert (distinct (div (+ (* x z) y) z) x))",
            "unsat",
        ),
        (f"{INTEGERS}(assert (= (* x x) 2))", "unsat"),
        (f"{INTEGERS}(assert (= x 7))(assert (= (^ 2 x) 3))", "unsat"),
        (f"{INTEGERS}(assert (>= x 0))(assert (= (^ 2 x) 1024))", "sat"),
    ],
)
def test_an_answer(script, answer):
    assert replies(f"{script}(check-sat)") == [answer]


def test_a_rational_model_is_preferred():
    script = f"{REALS}(assert (= (* x x) 4))(assert (> x 0))(check-sat)(get-value (x))"
    assert replies(script) == ["sat", "((x 2.0))"]


def test_an_irrational_value_is_a_root():
    assert replies(ROOT_OF_TWO) == ["sat", "((x (root-obj (+ (^ x 2) (- 2)) 2)))"]


def test_or_a_decimal():
    assert replies(ROOT_OF_TWO, "--decimal", "--decimal-places", 4) == ["sat", "((x 1.4142?))"]


def test_an_elimination_at_degree_two_needs_no_root():
    formula = "(exists ((z Real)) (= (+ (* z z) (* x z) y) 0))"
    result = " ".join(replies(f"{REALS}(get-qe {formula})"))
    assert z3(f"{REALS}(assert (distinct {result} {formula}))(check-sat)") == ["unsat"]
    assert "exists" not in result


def test_an_optimum():
    script = f"{REALS}(assert (= (+ x y) 10))(maximize (* x y))(check-sat)(get-value (x y))"
    assert " ".join(replies(script)).split() == ["sat", "((x", "5.0)", "(y", "5.0))"]
