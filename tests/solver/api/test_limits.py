"""A limit strikes at each step of each command in turn: no reply may be wrong, and the next command
must work. Steps are the points where any limit or interrupt is polled."""

import re

import pytest
from helpers import sente

DECLARATIONS = """(set-option :produce-unsat-cores true) (declare-sort U 0) (declare-datatype L ((nil) (cons (head Int) (tail L))))
(declare-const x Int) (declare-const r Real) (declare-const l L) (declare-const a (Array Int Int)) (declare-fun f (Int) Int)
(declare-fun p (U) Bool) (declare-const u U) (define-fun even ((n Int)) Bool (exists ((k Int)) (= n (* 2 k))))"""
COINS = "(exists ((i Int) (j Int)) (and (>= i 0) (>= j 0) (= {} (+ (* 3 i) (* 5 j)))))"
LARGEST = f"(assert (not {COINS.format('x')})) (assert (forall ((y Int)) (=> (> y x) {COINS.format('y')})))"
STRUCTURES = "(assert (= l (cons 7 nil))) (assert (= x (head l))) (assert (forall ((i Int)) (> (select a i) x)))"
LOOP = "(declare-fun loop (Int) Bool) (assert (loop 0)) (assert (forall ((i Int)) (=> (and (loop i) (< i 5)) (loop (+ i 2)))))"
# what is asserted, the command to strike, and a pattern for its right reply
CASES = [
    (LARGEST, "(check-sat)", "sat"),
    (f"{LARGEST} (assert (even x))", "(check-sat)", "unsat"),
    (STRUCTURES, "(check-sat-assuming ((= (select a 2) 7)))", "unsat"),
    (STRUCTURES, "(check-sat)", "sat"),
    (
        "(assert (forall ((i Int)) (=> (<= 0 i 2) (> (f i) 0)))) (assert (< (f 1) 0))",
        "(check-sat)",
        "unsat",
    ),
    pytest.param(
        "(assert (p u)) (assert (forall ((v U)) (exists ((w U)) (distinct (p v) (p w)))))",
        "(check-sat)",
        "sat",
        marks=pytest.mark.long,
    ),
    ("(assert (= (* x x) 49)) (assert (< x 0))", "(check-sat-assuming ((even x)))", "unsat"),
    (f"{LARGEST} (check-sat)", "(get-value (x (even x)))", r"\(\(x 7\) \(\(even x\) false\)\)"),
    (
        f"{LARGEST} (assert (or true (! {COINS.format('(+ x 1)')} :named e))) (check-sat)",
        "(get-assignment)",
        r"\(\(e true\)\)",
    ),
    (
        "(assert (= x 3)) (assert (forall ((y Int)) (exists ((z Int)) (< y z (+ y x))))) (check-sat)",
        "(get-strategy)",
        r".*x \(\) Int 3\).*",
    ),
    (
        f"{STRUCTURES} (check-sat)",
        "(get-mbp (exists ((m L)) (= l (cons x m))))",
        r"\(= l \(cons x \(tail l\)\)\)",
    ),
    (f"{LOOP} (assert (not (loop 7)))", "(check-sat)", "sat"),
    (f"{LOOP} (assert (not (loop 4)))", "(check-sat)", "unsat"),
    (
        "(define-fun-rec g ((n Int)) Int (ite (< n 1) 0 (+ n (g (- n 1))))) (assert (= (g x) 3))",
        "(check-sat)",
        "sat",
    ),
    ("", "(get-qe (exists ((s Real)) (and (< r s) (< s 1))))", r"\(< r 1.0\)"),
    (
        "",
        "(get-qel (exists ((y Int)) (and (<= y x) (<= x y) (= (f y) 0))))",
        r"\(= (0 \(f x\)|\(f x\) 0)\)",
    ),
]


def strike(before, command, steps, after):
    return f'{DECLARATIONS}{before}(echo "go")(set-option :rlimit {steps}){command}(set-option :rlimit 0)(echo "go"){after}(echo "end")(reset)'


def outputs(make, *flags):
    """Runs at 1, 2, ... steps, and yields the struck and the later reply, until the limit is no bar."""
    for start in range(1, 100000, 100):
        output = sente("".join(make(steps) for steps in range(start, start + 100)), *flags).stdout
        runs = [run.split('"go"\n')[1:] for run in output.split('"end"\n')[:-1]]
        assert len(runs) == 100
        yield from ([reply.strip() for reply in run] for run in runs)
        if runs[-1][0] == runs[-1][1]:
            return
    raise AssertionError("the command never ends")


@pytest.mark.parametrize(("before", "command", "right"), CASES)
def test_each_step_of_a_query(before, command, right):
    struck = 0
    for first, second in outputs(lambda steps: strike(before, command, steps, command)):
        stopped = re.fullmatch(r'unknown|\(error ".*(resourceout|a limit was reached.*)"\)', first)
        assert stopped or re.fullmatch(right, first, re.DOTALL), first
        assert re.fullmatch(right, second, re.DOTALL), second
        struck += bool(stopped)
    assert struck > 0


def test_each_step_of_an_assertion():
    found = {
        tuple(sente(strike(LARGEST, "(assert (even x))", steps, "(check-sat)")).stdout.split()[2:3])
        for steps in range(1, 20)
    }
    assert found == {("unknown",), ("unsat",)}


def test_each_step_of_simplifying():
    script = "(declare-fun f (Int) Int) (assert (forall ((x Int)) (> (f x) 0))) (assert (< (f 1) 0)) (check-sat)"
    found = set()
    for steps in range(1, 40):
        output = sente(script, "--simplify", "--rlimit", steps).stdout
        found.add("stopped" if output.startswith("(error") else sente(output).stdout)
    assert found == {"stopped", "unsat\n"}
