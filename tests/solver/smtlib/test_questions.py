"""Interpolants, consequences, and what is left of an optimisation that a limit cuts short."""

import itertools

from helpers import replies, sente, z3

NUMBERS = "(declare-const x Int)(declare-const y Int)(declare-const z Int)"


def test_an_interpolant_as_cvc5_asks_for_it():
    script = f"(set-option :produce-interpolants true){NUMBERS}(assert (< 0 x y))(get-interpolant I (> (+ y (* z z)) 0))"
    assert replies(script) == ["(define-fun I () Bool (<= 2 y))"]


def test_a_function_of_one_side_stays_out():
    first, second = "(and (= (f x) 1) (= (f y) 2))", "(and (= x z) (= z y))"
    head = f"{NUMBERS}(declare-fun f (Int) Int)"
    (found,) = replies(f"{head}(get-interpolant {first} {second})")
    checks = f"(check-sat-assuming ({first} (not {found})))(check-sat-assuming ({found} {second}))"
    assert z3(head + checks) == ["unsat", "unsat"] and not {"f", "z"} & set(found)


def test_formulas_that_hold_together_have_no_interpolant():
    assert "hold together" in sente(f"{NUMBERS}(get-interpolant (< x y) (< y z))").stdout


def test_consequences_name_what_forces_them():
    script = f"""{NUMBERS}(declare-const p Bool)(declare-const q Bool)(assert (= x 1))(assert (=> p (= y (+ x 1))))
    (get-consequences (q p) (x y z))(get-consequences (p (= y 0)) (x))"""
    assert replies(script) == ["sat", "(=> true (= x 1))", "(=> p (= y 2))", "unsat"]


def test_an_index_with_a_range_is_eliminated():
    head, formula = (
        f"{NUMBERS}(declare-const a (Array Int Int))",
        "(exists ((i Int)) (and (<= 0 i 2) (= (select a i) x)))",
    )
    (found,) = replies(f"{head}(get-qe {formula})")
    assert "exists" not in found and z3(
        f"{head}(assert (distinct {found} {formula}))(check-sat)"
    ) == ["unsat"]


def test_a_limit_leaves_the_best_model_and_its_bounds():
    marks = [f"m{i}" for i in range(11)]
    gaps = " ".join(f"(- {b} {a})" for a, b in itertools.combinations(marks, 2))
    script = "".join(f"(declare-const {mark} Int)" for mark in marks)
    script += (
        f"(assert (= m0 0))(assert (< {' '.join(marks)}))(assert (distinct {gaps}))(minimize m10)"
    )
    done = sente(
        f"{script}(check-sat)(get-objectives)(get-value (m10 (distinct {gaps})))",
        "--rlimit",
        150000,
        "-v",
    )
    found = done.stdout.splitlines()
    best = found[-1].split()[1].rstrip(")")
    assert found[0] == "unknown" and found[-1].endswith(" true))")
    assert found[2].startswith(" (m10 (interval ") and found[2].endswith(f" {best}))")
    assert int(best) >= 72 and f" {best}" in done.stderr
