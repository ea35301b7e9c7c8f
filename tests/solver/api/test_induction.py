"""Recursive definitions beside other quantifiers, and proofs by induction."""

import random

import pytest
from helpers import replies

LISTS = """(declare-datatype L ((nil) (cons (head Int) (tail L))))
(define-fun-rec len ((l L)) Int (ite ((_ is nil) l) 0 (+ 1 (len (tail l)))))
(define-fun-rec app ((l L) (m L)) L (ite ((_ is nil) l) m (cons (head l) (app (tail l) m))))
(define-fun-rec rev ((l L)) L (ite ((_ is nil) l) nil (app (rev (tail l)) (cons (head l) nil))))
(define-fun-rec onto ((l L) (m L)) L (ite ((_ is nil) l) m (onto (tail l) (cons (head l) m))))
(define-fun-rec take ((n Int) (l L)) L
  (ite (or (<= n 0) ((_ is nil) l)) nil (cons (head l) (take (- n 1) (tail l)))))
(define-fun-rec drop ((n Int) (l L)) L (ite (or (<= n 0) ((_ is nil) l)) l (drop (- n 1) (tail l))))
"""
PARITY = """(define-funs-rec ((even ((n Int)) Bool) (odd ((n Int)) Bool))
  ((ite (<= n 0) true (odd (- n 1))) (ite (<= n 0) false (even (- n 1)))))"""


def conjecture(claim):
    return f"(assert (not (forall ((l L) (m L) (n Int)) {claim})))"


@pytest.mark.parametrize(
    "script",
    [
        LISTS + conjecture("(= (rev (rev l)) l)"),
        LISTS + conjecture("(= (onto l nil) (rev l))"),
        LISTS + conjecture("(= (len (app l m)) (len (app m l)))"),
        LISTS + conjecture("(= (app (take n l) (drop n l)) l)"),
        f"""{PARITY}(assert (not (forall ((p Int) (q Int))
        (=> (and (>= p 0) (>= q 0) (odd p) (odd q)) (even (+ p q))))))""",
    ],
)
def test_a_theorem(script):
    assert replies(f"{script}(check-sat)", "--engine", "lemmas") == ["unsat"]


@pytest.mark.parametrize(
    "claim",
    [
        "(< (len l) 12)",
        "(=> (> (len l) 9) (= (rev l) l))",
        "(=> (> n 20) (= (take n l) l))",
        "(=> (< n (- 7)) (= (len (take n l)) n))",
    ],
)
def test_a_falsehood_that_small_trials_miss_is_not_proved(claim):
    script = f"{LISTS}{conjecture(claim)}(check-sat)"
    assert replies(script, "--engine", "lemmas", "--rlimit", 60000) == ["unknown"]


def list_term(chance, depth):
    if not depth:
        return chance.choice(["l", "m", "l", "nil"])
    form = chance.choice(
        ["(app {} {})", "(rev {})", "(onto {} {})", "(take n {})", "(drop n {})", "(cons n {})"]
    )
    return form.format(*(list_term(chance, chance.randrange(depth)) for _ in range(2)))


def test_no_random_goal_is_both_proved_and_refuted():
    """The guard keeps the trials from seeing a counterexample, so only the proof stands between."""
    chance, proved, refuted = random.Random(1), 0, 0
    for _ in range(60):
        left, right = list_term(chance, 2), list_term(chance, 2)
        claim = chance.choice(["(= {} {})", "(<= (len {}) (len {}))"]).format(left, right)
        script = f"{LISTS}{conjecture(f'(=> (or (> n 4) (< n (- 1))) {claim})')}(check-sat)"
        answers = {
            replies(script, "--engine", engine, "--rlimit", 8000)[0]
            for engine in ("lemmas", "unfold")
        }
        assert not {"sat", "unsat"} <= answers, claim
        proved, refuted = proved + ("unsat" in answers), refuted + ("sat" in answers)
    assert min(proved, refuted) >= 5


GUARDED = """(declare-fun s (Int) Int)(assert (= (s 0) 0))
(assert (forall ((n Int)) (=> (> n 0) (= (s n) (+ n (s (- n 1)))))))"""
BY_CONSTRUCTOR = """(declare-datatype L ((nil) (cons (head Int) (tail L))))(declare-fun sum (L) Int)
(assert (= (sum nil) 0))(assert (forall ((x Int) (l L)) (= (sum (cons x l)) (+ x (sum l)))))"""
COUNT = """(define-fun-rec count ((p (Array Int Bool)) (l L)) Int
  (ite ((_ is nil) l) 0 (+ (ite (select p (head l)) 1 0) (count p (tail l)))))"""


@pytest.mark.parametrize(
    "script",
    [
        LISTS + conjecture("(< (len l) 2)"),
        LISTS + "(assert (forall ((x Int)) (exists ((y Int)) (> y x))))",
        GUARDED + "(declare-const c Int)(assert (> c 0))(assert (= (s c) 10))",
        BY_CONSTRUCTOR + "(assert (not (forall ((l L)) (<= (sum l) 5))))",
        f"""{LISTS}{COUNT}(declare-const l L)
        (assert (> (count (lambda ((v Int)) (> v 3)) l) (count (lambda ((v Int)) (> v 4)) l)))""",
        """(set-option :produce-unsat-cores true)(declare-fun s (Int) Int)(declare-const c Int)
        (assert (! (forall ((n Int)) (= (s n) (ite (<= n 0) 0 (+ n (s (- n 1)))))) :named sums))
        (assert (! (= (s c) 6) :named six))""",
    ],
)
def test_a_model_is_found_and_checked(script):
    found = replies(f"{script}(check-sat)(get-info :all-statistics)", "--rlimit", 2000000)
    assert found[0] == "sat" and not any(
        "unchecked-models" in line and " 0" not in line for line in found
    )


def test_a_definition_that_does_not_end_is_not_set_aside():
    script = """(define-fun-rec f ((n Int)) Int (+ 1 (f n)))
    (assert (forall ((x Int)) (exists ((y Int)) (> y x))))(check-sat)"""
    assert replies(script, "--rlimit", 200000) != ["sat"]
