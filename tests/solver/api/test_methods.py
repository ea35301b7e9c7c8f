"""Each row of the table of methods alone, so that no other can solve the case for it."""

import re

import pytest
from helpers import replies, sente

FUNCTION = "(declare-fun f (Int) Int)(declare-const c Int)"
RISING = (
    f"{FUNCTION}(assert (forall ((x Int)) (> (f (f x)) (f x))))(assert (< (f (f (f c))) (f c)))"
)
SORT = "(declare-sort U 0)(declare-fun p (U) Bool)(declare-fun g (U) U)(declare-const u U)"
NUMBERS = "(declare-datatype N ((zero) (next (back N))))(declare-fun add (N N) N)"
XYZ = "(declare-const x Int)(declare-const y Int)(declare-const z Int)"
FACTORS = f"{XYZ}(assert (< 1 x y 30))(assert (= (* x y) 391))"
WORD = "(declare-const w (_ BitVec 32))"
CONVERTED = f"{WORD}(assert (> (ubv_to_int (bvadd w w)) (* 2 (ubv_to_int w))))"
QUOTIENT = "(declare-const r Real)(assert (forall ((s Real)) (=> (> s 0) (< (/ r s) (* r r)))))"
CASES = {
    "unfold-cases": (
        f"""{FUNCTION}(assert (forall ((x Int)) (=> (> x 0) (= (f x) (+ x (f (- x 1)))))))
        (assert (> c 0))(assert (= (f c) (+ (f 0) 10)))""",
        "sat",
    ),
    "lemmas": (
        f"""{NUMBERS}(assert (forall ((n N)) (= (add zero n) n)))
        (assert (forall ((m N) (n N)) (= (add (next m) n) (next (add m n)))))
        (assert (not (forall ((m N) (n N)) (= (add m (add n m)) (add n (add m m))))))""",
        "unsat",
    ),
    "integers": (
        f"{WORD}(assert (forall ((v (_ BitVec 32))) (distinct (bvadd v v v) (bvadd w w w))))",
        "unsat",
    ),
    "search": (FACTORS, "sat"),
    "search-integers": (CONVERTED, "unsat"),
    "factors": (FACTORS.replace("30", "100").replace("(< 1 x y", "(< 14 x 20 y"), "sat"),
    "small-factors": (f"{XYZ}(assert (< 1 x y))(assert (= (* x y) 391))", "sat"),
    "bits": (f"{XYZ}(assert (< 1 x 30))(assert (< 1 y 30))(assert (= (* x y) 389))", "unsat"),
    "bounded": (f"{XYZ}(assert (< 0 x y))(assert (= (+ (* x x) (* y y)) (* z z)))", "sat"),
    "coverings": ("(declare-const r Real)(assert (= (* r r) 2))", "sat"),
    "coverings-lenient": (f"{QUOTIENT}(assert (> r 0))", "unsat"),
    "coverings-total": (QUOTIENT, "sat"),
    "unfold": (
        "(define-fun-rec s ((n Int)) Int (ite (< n 1) 0 (+ n (s (- n 1)))))(declare-const c Int)(assert (= (s c) 10))",
        "sat",
    ),
    "match": (RISING, "unsat"),
    "conflicts": (RISING, "unsat"),
    "match-liberal": (RISING, "unsat"),
    "enumerate-prepared": (RISING, "unsat"),
    "select": (
        f"{RISING}{SORT}"
        + "".join(
            f"(declare-fun h{i} (U) U)(assert (forall ((v U)) (p (h{i} (h{i} v)))))"
            for i in range(40)
        ),
        "unsat",
    ),
    "game": ("(assert (forall ((x Int)) (exists ((y Int)) (= x (* 2 y)))))", "unsat"),
    "finite": (f"{SORT}(assert (forall ((v U)) (distinct (p v) (p (g v)))))", "sat"),
    "enumerate": (
        f"{SORT}(assert (p u))(assert (forall ((v U) (w U)) (and (distinct (g v) w) (p (g w)))))",
        "unsat",
    ),
    "induct": (
        f"""{NUMBERS}(assert (forall ((n N)) (= (add zero n) n)))
        (assert (forall ((m N) (n N)) (= (add (next m) n) (next (add m n)))))
        (assert (not (forall ((n N)) (= (add n zero) n))))""",
        "unsat",
    ),
    "templates": (f"{FUNCTION}(assert (forall ((x Int)) (= (f (+ x 1)) (+ (f x) 2))))", "sat"),
    "ground": (
        f"{FUNCTION}(assert (forall ((x Int)) (=> (<= 0 x 300) (< (f x) (f (+ x 1))))))(assert (< (f 301) (+ (f 0) 301)))",
        "unsat",
    ),
    "inline": (
        "(declare-fun e (Int) Bool)(assert (forall ((x Int)) (= (e x) (exists ((k Int)) (= x (* 2 k))))))"
        "(assert (forall ((x Int)) (e (* 3 x))))",
        "unsat",
    ),
    "sample": (
        """(declare-datatype L ((nil) (cons (head Int) (tail L))))(declare-fun size (L) Int)(assert (= (size nil) 0))
        (assert (forall ((x Int) (l L)) (= (size (cons x l)) (+ 1 (size l)))))(assert (forall ((l L)) (< (size l) 3)))""",
        "unsat",
    ),
    "definitions": (
        f"""(set-option :smt.mbqi false){FUNCTION}(declare-const a (Set Int))(assert (= a ((as const (Set Int)) false)))
        (assert (forall ((x Int)) (select (store a (f x) true) x)))""",
        "sat",
    ),
}
HORN_ROWS = {"spacer", "guess", "unroll", "cells", "folds", "horn-integers"}  # see test_horn.py
HORN_ROWS |= {"guess-polynomials", "k-induction", "leap", "constants"}  # see test_horn_engines.py


@pytest.mark.parametrize("row", CASES)
def test_a_row_alone(row):
    script, answer = CASES[row]
    found = replies(
        f"{script}(check-sat)(get-info :all-statistics)", "--engine", row, "--rlimit", 3000000
    )
    assert found[0] == answer
    assert set(re.findall(r":(?:steps-of-|answered-by )([\w-]+)", "\n".join(found))) == {row}
    assert any(f":answered-by {row}" in line for line in found)


def test_every_row_has_a_case():
    listed = sente("", "--engine", "nonesuch").stderr.partition("there are all, ")[2]
    assert set(re.findall(r"[\w-]+", listed.splitlines()[0])) == {*CASES, *HORN_ROWS}


def test_a_row_that_cannot_tell_says_unknown():
    assert replies(CASES["finite"][0] + "(check-sat)", "--engine", "match", "--rlimit", 50000) == [
        "unknown"
    ]


@pytest.mark.parametrize(
    ("topic", "script", "line"),
    [
        ("game", CASES["game"][0], "; lesson: "),
        ("projection", CASES["game"][0], "; project "),
        ("instances", RISING, "; generation 1: (forall"),
        (
            "spacer",
            "(set-logic HORN)(declare-fun q (Int) Bool)(assert (q 0))"
            "(assert (forall ((i Int)) (=> (q i) (q (+ i 2)))))(assert (forall ((i Int)) (=> (q i) (>= i 0))))",
            " has the lemma ",
        ),
    ],
)
def test_a_trace_tells_its_topic_and_changes_no_reply(topic, script, line):
    flags = ("--no-qel", "--no-ground-terms")
    traced = sente(f"{script}(check-sat)", "--trace", topic, *flags)
    assert line in traced.stderr
    assert traced.stdout.split() == replies(f"{script}(check-sat)", *flags)
