"""The matcher inside the search: what it must find, where it must stop, and what it reports."""

import re
from pathlib import Path

import pytest
from helpers import replies, sente

SORT = """(declare-sort U 0)(declare-fun f (U) U)(declare-fun g (U) U)(declare-fun h (U U) U)
(declare-fun p (U) Bool)(declare-fun flag (Bool) U)(declare-fun at (Int) U)(declare-const n Int)
(declare-const a U)(declare-const b U)(declare-const c U)(declare-const d U)(declare-const left Bool)"""
COUNTDOWN = """(declare-fun t (Int) Int)
(assert (forall ((n Int)) (! (= (t n) (ite (<= n 0) 0 (+ 1 (t (- n 1))))) :pattern ((t n)) :weight {})))
(assert (distinct (t {depth}) {depth}))(check-sat)"""
LOOP = """(declare-fun tick (Int) Int)(declare-fun tock (Int) Int)
(assert (forall ((k Int)) (! (< (tick k) (tock (+ k 1))) :pattern ((tick k)) :qid forth)))
(assert (forall ((k Int)) (! (< (tock k) (tick (+ k 1))) :pattern ((tock k)) :qid |"back"|)))"""


def statistic(done, name):
    return int(re.search(rf":{name} (\d+)", done.stderr)[1])


def matching(script, *flags):
    return replies(script, "--no-mbqi", "--engine", "match", *flags)


@pytest.mark.parametrize(
    ("pattern", "term", "equation"),
    [
        ("(f (g x))", "(f a)", "(= a (g b))"),
        ("(f (g (g x)))", "(f (g a))", "(= a (g b))"),
        ("(h x x)", "(h a b)", "(= a b)"),
        ("(h (g x) (f x))", "(h (g a) (f b))", "(= a b)"),
        ("(h x c)", "(h a b)", "(= b c)"),
        ("(h x (g c))", "(h a (g b))", "(= b c)"),
        ("(f x) (g x)", "(h (f a) (g b))", "(= a b)"),
        ("(f x) (h (g x) c)", "(h (f a) (h (g b) c))", "(= a b)"),
        ("(h x (flag true))", "(h a (flag (< n 0)))", "(< n (- 3))"),
        ("(h x (at 2))", "(h a (at n))", "(< 1 n 3)"),
    ],
)
def test_a_match_comes_with_an_equality(pattern, term, equation):
    """The axiom is false wherever it matches. The equality comes in a scope, and by a decision."""
    script = f"""{SORT}(assert (forall ((x U)) (! (and (p x) (not (p (f (f x)))) (= x (f (f x)))) :pattern ({pattern}))))
    (assert (= d {term}))(check-sat)"""
    assert matching(f"{script}(push)(assert {equation})(check-sat)") == ["unknown", "unsat"]
    choice = f"(assert (or (and left {equation}) (and (not left) {equation})))(check-sat)"
    assert matching(script + choice) == ["unknown", "unsat"]


def test_an_axiom_that_comes_later_sees_the_old_terms_and_goes_with_its_scope():
    axiom = "(assert (forall ((x U)) (! (p (f (g x))) :pattern ((f (g x))))))"
    script = f"{SORT}(assert (forall ((x U)) (! (p x) :pattern ((h x x)))))(assert (not (p (f a))))"
    script += (
        f"(assert (= a (g b)))(check-sat)(push){axiom}(check-sat)(pop)(check-sat){axiom}(check-sat)"
    )
    assert matching(script) == ["unknown", "unsat", "unknown", "unsat"]


@pytest.mark.parametrize(
    ("options", "weight", "depth", "answer"),
    [
        ("", 1, 35, "unsat"),
        ("", 1, 60, "unknown"),
        ("", 2, 35, "unknown"),
        ("", 0, 300, "unsat"),
        ("(set-option :smt.qi.eager_threshold 100.0)", 1, 90, "unsat"),
        ("(set-option :smt.QI.LAZY_THRESHOLD 100)", 1, 90, "unsat"),
        ("(set-option :smt.qi.lazy_threshold 12)", 1, 15, "unknown"),
    ],
)
def test_weights_and_thresholds(options, weight, depth, answer):
    assert matching(options + COUNTDOWN.format(weight, depth=depth)) == [answer]


def test_with_models_there_is_no_last_generation():
    assert replies(f"{LOOP}(assert (> (tick 0) (tick 200)))(check-sat)") == ["unsat"]


def test_a_loop_is_named_by_its_cycle():
    done = sente(
        f"{LOOP}(assert (> (tick 0) 0))(check-sat)", "--no-mbqi", "--stats", "--trace", "instances"
    )
    assert done.stdout == "unknown\n"
    assert ':matching-loop ("forth -> ""back"" -> forth" 40)' in done.stderr
    assert '; matching loop, 40 deep: forth -> "back" -> forth' in done.stderr


def test_a_loop_that_doubles_does_not_keep_the_goal_waiting():
    script = f"""{SORT}(set-option :smt.qi.eager_threshold 100)
    (assert (forall ((x U)) (! (= (f x) (h (f (g x)) (f (h x x)))) :pattern ((f x)))))
    (assert (forall ((x U)) (! (p (f x)) :pattern ((p (f x))))))
    (assert (or (not (p (f a))) (not (p (f b)))))(assert (distinct (f a) (f b)))(check-sat)"""
    done = sente(script, "--no-mbqi", "--stats")
    assert done.stdout == "unsat\n" and statistic(done, "instances") < 100


def prelude(count):
    return "".join(f"(declare-fun f{i} (Int) Int)" for i in range(count + 1)) + "".join(
        f"(assert (forall ((x Int)) (! (> (f{i} x) (f{i + 1} x)) :pattern ((f{i} x)))))"
        for i in range(count)
    )


def test_a_goal_takes_the_same_steps_under_any_number_of_axioms():
    def steps(count):
        goal = "(push)(assert (< (f{0} {1}) (f{2} {1})))(check-sat)(pop)(get-info :rlimit)"
        goals = "".join(goal.format(count - 2, i, count) for i in range(6))
        found = replies(prelude(count) + goals)
        assert found[::2] == ["unsat"] * 6
        counts = [int(line[9:-1]) for line in found[1::2]]
        return counts[-1] - counts[-2]

    assert steps(2000) <= 2 * steps(20)


def test_limits_do_not_cost_the_work_done():
    """Each check alone is too short to take in the axioms."""
    script = (
        prelude(3000) + "(assert (< (f0 0) (f8 0)))(set-option :rlimit 1000)" + "(check-sat)" * 60
    )
    found = matching(script)
    assert (found[0], found[-1]) == ("unknown", "unsat")


def test_a_claim_lends_its_terms_to_the_next():
    """The second claim follows only by the instance that the first one's term triggers."""
    script = f"""{SORT}(assert (forall ((x U)) (! (p x) :pattern ((f x)))))(assert (= (f b) (f b)))
    (assert (= c d))(assert (not (and (= (h (f a) c) (h (f a) d)) (p a))))(check-sat)"""
    assert matching(script) == ["unsat"]


@pytest.mark.parametrize(
    "claim",
    [
        "(=> (= i (+ j 1)) (= (* i k) (+ (* j k) k)))",
        "(=> (and (= i (* j k)) (= l (+ i j))) (= (* l k) (+ (* j k k) (* j k))))",
        "(=> (and (<= i j) (<= j i)) (= (* i i k) (* j k i)))",
    ],
)
def test_products_are_multiplied_out_over_equations(claim):
    names = "".join(f"(declare-const {name} Int)" for name in "ijkl")
    axiom = "(assert (forall ((x Int)) (! (= (at x) (at (+ x i j k l))) :pattern ((at x)))))"
    assert matching(f"{SORT}{names}{axiom}(assert (not {claim}))(check-sat)") == ["unsat"]


def test_a_limit_at_any_step_leaves_the_next_check_right():
    """The clauses that are on their way to the SAT solver when it strikes must arrive whole."""
    script = (Path(__file__).parent / "cut_short.smt2").read_text()
    rounds = [f"(set-option :rlimit {steps}){script}(reset)" for steps in range(100, 1600, 10)]
    assert set(matching("".join(rounds), "--mbqi")) == {"unknown"}
