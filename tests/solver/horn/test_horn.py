"""Each engine alone, the forms of input, and the dialogue. z3 confirms the evidence."""

import pytest
from batches import make_solvers
from helpers import SENTE, replies, sente
from horn import QUESTIONS, evidence_claims, judge

HORN = "(set-logic HORN)"


def loop(claim, step="(+ i 1)"):
    return f"""(declare-fun p (Int Int) Bool) (assert (p 0 0))
(assert (forall ((i Int) (j Int)) (=> (and (p i j) (< i 4)) (p {step} (+ j 2)))))
(assert (forall ((i Int) (j Int)) (=> (p i j) {claim})))"""


FILL = """(declare-fun p ((Array Int Int) Int) Bool) (assert (forall ((a (Array Int Int))) (p a 0)))
(assert (forall ((a (Array Int Int)) (i Int)) (=> (p a i) (p (store a i 7) (+ i 1)))))
(assert (forall ((a (Array Int Int)) (i Int) (k Int)) (=> (and (p a i) (<= 0 k) (< k i)) (= (select a k) 7))))"""
LENGTH = """(declare-datatypes ((L 0)) (((nil) (cons (head Int) (tail L))))) (declare-fun len (L Int) Bool) (assert (len nil 0))
(assert (forall ((l L) (x Int) (n Int)) (=> (len l n) (len (cons x l) (+ n 1)))))
(assert (forall ((l L) (m Int) (n Int)) (=> (and (len l m) (len l n)) (= m n))))"""
CHAIN = """(declare-datatypes ((R 0)) (((r (left Int) (right Int))))) (declare-fun a (R Int) Bool) (declare-fun b (R) Bool)
(assert (forall ((t Int)) (a (r 1 1) t))) (assert (forall ((t Int)) (a (r 2 5) t)))
(assert (forall ((x R) (t Int)) (=> (a x t) (b x))))
(assert (forall ((x R)) (=> (b x) (b (r (+ (left x) 1) (right x))))))
(assert (forall ((x R)) (=> (b x) {})))"""


@pytest.mark.parametrize(
    ("engine", "script", "answer"),
    [
        ("spacer", loop("(= j (* 2 i))"), "sat"),
        ("spacer", loop("(< j 8)"), "unsat"),
        ("guess", loop("(= (mod i 3) 0)", "(+ i 3)"), "sat"),
        ("unroll", loop("(< j 8)"), "unsat"),
        ("cells", FILL, "sat"),
        ("folds", LENGTH, "sat"),
        ("spacer", CHAIN.format("(> (left x) 0)"), "sat"),
        ("spacer", CHAIN.format("(distinct x (r 4 5))"), "unsat"),
    ],
)
def test_an_engine_gives_evidence(engine, script, answer):
    done = sente(HORN + script + QUESTIONS, "--engine", engine, "--stats")
    found = done.stdout.splitlines()
    assert found[0] == answer and f":horn-engine {engine}" in done.stderr
    if engine == "folds":  # no peer does induction
        assert "define-fun-rec" in done.stdout
        assert (
            replies(f"{HORN}{script}(check-sat)(get-value ((len (cons 5 nil) 1) (len nil 1)))")[1]
            == "(((len (cons 5 nil) 1) true) ((len nil 1) false))"
        )
    else:
        assert (
            judge(evidence_claims(script, found), make_solvers(SENTE, milliseconds=20000))
            == "confirmed"
        )


@pytest.mark.parametrize("flags", [[], ["--threads", "3"]])
def test_scopes_cores_and_values(flags):
    script = f"""(set-option :produce-unsat-cores true){loop("true")}
(assert (! (not (p 1 1)) :named idle)) (push) (assert (! (not (p 2 4)) :named culprit)) (check-sat) (get-unsat-core) (pop)
(check-sat) (get-value ((p 3 6) (p 1 1)))"""
    assert replies(script, *flags) == [
        "unsat",
        "(culprit)",
        "sat",
        "(((p 3 6) true) ((p 1 1) false))",
    ]


def test_what_is_not_horn_goes_to_the_general_solver():
    script = "(declare-fun p (Int) Bool) (assert (or (p 0) (p 1))) (assert (not (p 0))) (check-sat) (get-value ((p 1)))"
    assert replies(HORN + script) == ["sat", "(((p 1) true))"]


def test_a_derivation_may_not_choose_what_is_unspecified():
    script = """(declare-datatypes ((L 0)) (((nil) (cons (head Int) (tail L))))) (declare-fun p (Int) Bool)
(assert (p (head nil))) (assert (not (p 0))) (check-sat)"""
    assert replies(HORN + script) == ["sat"]


def test_the_command_line_of_soliditys_compiler():
    flags = ["-in", "-smt2", "-model", "rewriter.pull_cheap_ite=true", "fp.spacer.q3.use_qgen=true"]
    script = f"(set-option :fp.xform.slice false){HORN}{loop('(<= j 8)')}(check-sat)"
    assert replies(script, *flags, "rlimit=2000000")[2].startswith("  (define-fun p ")
    assert replies(script, *flags, "rlimit=20") == ["unknown"]


def test_a_name_cannot_break_out_of_a_printed_derivation():
    script = (
        f"{HORN}(declare-const |p\nsat| Bool)(assert |p\nsat|)(assert (not |p\nsat|))(check-sat)"
    )
    found = replies(script, "--derivation")
    assert (
        found[0] == "unsat" and len(found) == 3 and all(line.startswith("; ") for line in found[1:])
    )
