"""Matching, infinite models and recursive definitions."""

import random
from collections import Counter

import pytest
from generate import numeral, text
from helpers import definitions, replies, sente, z3

GROWING = "(declare-fun f (Int) Int) (assert (forall ((x Int)) (! (> (f (+ x 1)) (+ (f x) x)) :qid grows {})))"


def planted(seed):
    """Axioms that a function of two linear pieces satisfies."""
    pick = random.Random(seed)
    cut, slopes, offsets = (
        pick.randint(-5, 5),
        [pick.randint(1, 4) for _ in "lr"],
        sorted(pick.randint(-9, 9) for _ in "lr"),
    )

    def value(x):
        return slopes[x > cut] * (x - cut) + offsets[x > cut]

    def n(number):
        return text(numeral(number))

    point = pick.randint(-20, 20)
    axioms = [
        f"(forall ((x Int)) (=> (< x {n(cut)}) (= (f (+ x 1)) (+ (f x) {slopes[0]}))))",
        f"(forall ((x Int)) (=> (> x {n(cut)}) (= (f x) (+ (* {slopes[1]} x) {n(offsets[1] - slopes[1] * cut)}))))",
        "(forall ((x Int) (y Int)) (=> (< x y) (< (f x) (f y))))",
        f"(forall ((x Int)) (=> (> x {n(cut)}) (> (f x) {n(offsets[1])})))",
    ]
    return "".join(
        f"(assert {axiom})"
        for axiom in [*pick.sample(axioms, 2), f"(= (f {n(point)}) {n(value(point))})"]
    )


@pytest.mark.tooling
def test_planted_models_are_found():
    found = 0
    for seed in range(30):
        reply = replies(
            f"(declare-fun f (Int) Int){planted(seed)}(check-sat)", "--model", "--rlimit", 1000000
        )
        assert reply[0] != "unsat"
        if reply[0] == "sat":
            assert z3(f"{definitions(reply[1:])}{planted(seed)}(check-sat)") == ["sat"]
            found += 1
    assert found >= 27


def by_cases(seed):
    """Axioms that each fix a part of f. They may overlap, and then contradict each other."""
    pick = random.Random(seed)

    def n():
        return text(numeral(pick.randint(-3, 3)))

    def case():
        call = pick.choice(
            [
                "(f x y)",
                f"(f {n()} (+ x {n()}))",
                "(f (+ x y) y)",
                "(f x x)",
                f"(f (- {n()} y) (* 2 x))",
                "(f c x)",
            ]
        )
        guard = pick.choice([f"(= x {n()})", f"(< x {n()})", "(> x y)", "(distinct x c)", "true"])
        value = pick.choice(["x", f"(+ (* 3 x) {n()})", "(g x)", "(- x y)", "c"])
        return guard, f"(= {call} {value})"

    def axiom():
        (guard, claim), (other_guard, other_claim) = case(), case()
        body = pick.choice(
            [
                f"(=> {guard} {claim})",
                f"(ite {guard} {claim} {other_claim})",
                f"(and (=> {guard} {claim}) (=> {other_guard} {other_claim}))",
                f"(or (forall ((x Int)) (not {guard})) {claim})",
            ]
        )
        return f"(assert (forall ((x Int) (y Int)) {body}))"

    return "".join(axiom() for _ in range(pick.randint(1, 2)))


@pytest.mark.tooling
def test_a_function_given_by_cases_gets_a_model_only_if_they_agree():
    names = "(declare-const c Int)(declare-fun f (Int Int) Int)(declare-fun g (Int) Int)"
    found = Counter()
    for seed in range(60):
        answer, *model = replies(
            f"{names}{by_cases(seed)}(check-sat)", "--model", "--rlimit", 200000
        )
        found[answer] += 1
        if answer == "sat":
            assert z3(f"{definitions(model)}{by_cases(seed)}(check-sat)") == ["sat"]
    assert found["sat"] >= 20 and found["unsat"] >= 10 and found["unknown"] <= 12


def test_matching_alone_stops_at_once_with_a_candidate():
    script = "(declare-fun g (Int) Int) (assert (forall ((x Int)) (! (> (g x) x) :pattern ((g x))))) (assert (< (g 4) 6))"
    assert replies(
        f"(set-option :smt.mbqi false){script}(check-sat)(get-info :reason-unknown)(get-value ((g 4)))"
    ) == ["unknown", "(:reason-unknown incomplete)", "(((g 4) 5))"]


def test_axioms_far_from_the_goal_do_not_crowd_out_its_proof():
    """The goal needs thirty instances in a row. Each of the other axioms doubles its terms."""
    script = """(declare-sort U 0)(declare-const u U)(declare-fun next (U) U)(declare-fun rank (U) Int)
(declare-fun height (U) Int)"""
    for i in range(40):
        script += f"""(declare-fun left{i} (U) U)(declare-fun right{i} (U) U)(declare-const root{i} U)
(assert (forall ((x U)) (! (< (rank (left{i} (left{i} x))) (rank (left{i} (right{i} x))) (rank x)) :pattern ((left{i} x)))))
(assert (< (rank (left{i} root{i})) 0))"""
    script += """(assert (forall ((x U)) (! (< (height x) (height (next x)) 30) :pattern ((height x)))))
(assert (= (height u) 0))(check-sat)"""
    assert replies(script, "--rlimit", 1000000) == ["unsat"]


def test_a_sum_in_a_pattern_matches():
    script = (
        GROWING.format(":pattern ((f (+ x 1)))")
        + "(declare-const c Int) (assert (> c 5)) (assert (< (f c) (f (- c 1))))"
    )
    assert replies(f"{script}(check-sat)", "--no-mbqi") == ["unsat"]


def test_statistics_name_a_matching_loop_and_weight_curbs_it():
    def instances(weight):
        script = (
            GROWING.format(f":pattern ((f x)) :weight {weight}")
            + "(assert (= (f 0) 0)) (check-sat)"
        )
        return int(
            sente(script, "--no-mbqi", "--stats")
            .stderr.split(':instances-of ("grows" ')[1]
            .split(")")[0]
        )

    assert instances(1) > 5 * instances(10) > 0


def test_a_definition_that_does_not_end_gives_no_sat():
    assert replies(
        "(define-fun-rec up ((n Int)) Int (+ 1 (up n))) (check-sat)", "--rlimit", 200000
    ) != ["sat"]
    assert replies(
        "(define-fun-rec up ((n Int)) Int (ite (< n 9) 0 (+ 1 (up n)))) (assert (= (up 0) 0)) (check-sat)",
        "--rlimit",
        200000,
    ) != ["sat"]


def test_mutual_recursion_that_does_not_end_gives_no_sat():
    script = """(define-funs-rec ((up ((n Int)) Int) (down ((n Int)) Int))
((ite (< n 9) 0 (+ 1 (down (+ n 1)))) (up (- n 1)))) (check-sat)"""
    assert replies(script, "--rlimit", 200000) != ["sat"]


def test_values_of_a_recursive_function_come_from_its_definition():
    script = """(declare-datatypes ((L 0)) (((nil) (cons (head Int) (tail L))))) (declare-const l L)
(define-fun-rec size ((k L)) Int (ite ((_ is nil) k) 0 (+ 1 (size (tail k))))) (assert (= (size l) 2))
(check-sat) (get-value ((size (cons 1 (cons 2 l)))))"""
    assert replies(script) == ["sat", "(((size (cons 1 (cons 2 l))) 4))"]


def test_a_projection_does_not_take_a_recursive_function_for_its_value():
    script = """(define-fun-rec g ((n Int)) Int (ite (< n 1) 0 (g (- n 1)))) (declare-const c Int) (assert (= (g c) 0))
(check-sat) (get-mbp (exists ((x Int)) (and (<= 0 x) (<= x (g c)))))"""
    assert "no result: projection cannot follow" in sente(script).stdout


def test_a_disequation_triggers_extensionality():
    script = """(declare-sort Bag 0)(declare-fun has (Bag Int) Bool)(declare-fun join (Bag Bag) Bag)
(declare-const a Bag)(declare-const b Bag)
(assert (forall ((s Bag) (t Bag)) (=> (forall ((x Int)) (= (has s x) (has t x))) (= s t))))
(assert (forall ((s Bag) (t Bag) (x Int)) (= (has (join s t) x) (or (has s x) (has t x)))))
(assert (distinct (join a b) (join b a)))(check-sat)"""
    assert replies(script, "--no-mbqi") == ["unsat"]


def test_numbers_that_only_share_a_value_do_not_crowd_out_a_match():
    """With references as integers, all of these start at zero. Each is matched all the same."""
    names = [f"r{i}" for i in range(30)]
    script = """(declare-fun size (Int) Int)(declare-fun owner (Int) Int)
(assert (forall ((x Int)) (! (>= (size x) 0) :pattern ((size x)))))"""
    script += "".join(f"(declare-const {r} Int)(assert (= (owner {r}) {r}))" for r in names)
    script += f"(assert (< (+ {' '.join(f'(size {r})' for r in names)}) 0))(check-sat)"
    done = sente(script, "--no-mbqi", "--stats")
    assert done.stdout == "unsat\n" and ":instances 30\n" in done.stderr


def test_an_equality_from_arithmetic_is_matched():
    script = """(declare-fun f (Int Int) Int)(declare-const a Int)(declare-const b Int)
(assert (forall ((x Int)) (! (> (f x x) 0) :pattern ((f x x)))))
(assert (<= a b))(assert (<= b a))(assert (< (f a b) 0))(check-sat)"""
    assert replies(script, "--no-mbqi") == ["unsat"]
