"""z3's forms for optima, and the order of objectives."""

import pytest
from helpers import replies
from objectives import Problem

START = "(declare-const x Real)(declare-const y Real)(declare-const n Int)(declare-const p Bool)"


@pytest.mark.parametrize(
    ("script", "optima"),
    [
        ("(assert (> x 0))(minimize x)(minimize y)", ["(x epsilon)", "(y (* (- 1) oo))"]),
        (
            "(assert (<= (+ x y) 4))(assert (>= x 1))(assert (>= y 1))(maximize x)(maximize y)",
            ["(x 3)", "(y 1)"],
        ),
        (
            "(set-option :opt.priority box)(assert (<= 0 x 2))(minimize x)(maximize x)",
            ["(x 0)", "(x 2)"],
        ),
        ("(assert-soft p :weight 2 :id g)(assert-soft (not p) :weight 3 :id g)", ["(g 2)"]),
        (
            "(push)(maximize x)(pop)(assert (forall ((k Int)) (=> (> k 2) (< n (* 5 k)))))(maximize n)",
            ["(n 14)"],
        ),
        (
            "(assert (<= (* 4 x) n))(assert (<= n 3))(assert (< x 1))(maximize x)",
            ["(x (/ 3.0 4.0))"],
        ),
    ],
)
def test_optima(script, optima):
    assert replies(f"{START}{script}(check-sat)(get-objectives)") == [
        "sat",
        "(objectives",
        *(f" {line}" for line in optima),
        ")",
    ]


def test_a_supremum_is_not_claimed_across_a_gap():
    assert replies(Problem(1477).script)[2].endswith(" (/ 159.0 4.0))")
