"""Deep failures, large constants, polynomials, k-induction, and models that can be read."""

import sys

import pytest
from helpers import ROOT, SENTE, call, definitions, must, replies, z3


def system(declarations, *clauses):
    return f"(set-logic HORN){declarations}", "".join(f"(assert {clause})\n" for clause in clauses)


DEEP = system(
    "(declare-fun p (Int Int) Bool)(declare-fun q (Int Int) Bool)",
    "(p 0 7)",
    "(forall ((i Int) (j Int)) (=> (and (p i j) (< i 2000000)) (q (+ i 2) j)))",
    "(forall ((i Int) (j Int)) (=> (q i j) (p i (- j 3))))",
    "(forall ((i Int) (j Int)) (=> (p i j) (> j (- 1000000))))",
)
FILL = system(
    "(declare-fun p ((Array Int Int) Int) Bool)",
    "(forall ((cells (Array Int Int))) (p cells 0))",
    "(forall ((a (Array Int Int)) (i Int)) (=> (and (p a i) (< i 4096)) (p (store a i 7) (+ i 1))))",
    "(forall ((a (Array Int Int)) (i Int) (k Int)) (=> (and (p a i) (>= i 4096) (<= 0 k 4095)) (= (select a k) 7)))",
)
PRODUCT = system(
    "(declare-fun p (Int Int Int) Bool)",
    "(forall ((price Int)) (p price 0 0))",
    "(forall ((c Int) (n Int) (paid Int)) (=> (p c n paid) (p c (+ n 1) (+ paid c))))",
    "(forall ((c Int) (n Int) (paid Int)) (=> (p c n paid) (= paid (* c n))))",
)
ROTATION = system(
    "(declare-fun p (Real Real Real) Bool)",
    "(p 1.0 2.0 3.0)",
    "(forall ((x Real) (y Real) (z Real) (d Real)) (=> (and (p x y z) (> d 0.0)) (p y z (+ x d))))",
    "(forall ((x Real) (y Real) (z Real)) (=> (p x y z) (> x 0.0)))",
)
CASES = {
    "leap": (DEEP, "unsat"),
    "constants": (FILL, "sat"),
    "guess-polynomials": (PRODUCT, "sat"),
    "k-induction": (ROTATION, "sat"),
}


@pytest.mark.parametrize("engine", CASES)
def test_an_engine_alone_has_a_certificate(engine, tmp_path):
    parts, answer = CASES[engine]
    problem, certificate = tmp_path / "problem.smt2", tmp_path / "certificate"
    problem.write_text("".join(parts) + "(check-sat)")
    flags = ("--engine", engine, "--rlimit", 3000000, "--certificate", certificate)
    assert must(SENTE, *flags, problem).split() == [answer]
    checked = call(sys.executable, "-m", "sente_check", problem, certificate, cwd=ROOT / "checker")
    assert (checked.returncode, checked.stdout.split()) == (0, [answer]), checked.stderr


def test_a_long_run_has_a_short_derivation():
    found = replies("".join(DEEP) + "(check-sat)(get-proof)", "--derivation")
    assert len(found) < 30
    assert sum(" more rounds like " in line for line in found) == 1
    assert sum("(_ repeat 2 " in line for line in found) == 1


def test_a_guard_that_fails_on_the_way_stops_a_leap():
    parts = system(
        "(declare-fun p (Int) Bool)",
        "(p 0)",
        "(forall ((i Int)) (=> (and (p i) (distinct (mod i 5000) 4000)) (p (+ i 1))))",
        "(forall ((i Int)) (=> (p i) (< i 100000)))",
    )
    assert replies("".join(parts) + "(check-sat)", "--engine", "leap", "--rlimit", 20000) == [
        "unknown"
    ]


def test_k_induction_proves_nothing_that_fails_at_the_start():
    script = "".join(ROTATION).replace("3.0)", "(- 3.0))") + "(check-sat)"
    assert replies(script, "--engine", "k-induction") == ["unknown"]


def test_a_model_from_k_induction_satisfies_the_clauses():
    head, clauses = ROTATION
    found = replies(f"{head}{clauses}(check-sat)(get-model)", "--engine", "k-induction")
    assert z3(f"{definitions(found[1:])}{clauses}(check-sat)") == ["sat"]


def test_a_model_has_one_forall_an_equation_and_the_clauses_names():
    lines = replies("".join(FILL) + "(check-sat)(get-model)")
    model = " ".join(lines)
    assert "((cells (Array Int Int)) (i Int))" in model
    assert model.count("forall") == 1 and "(= 7 (select cells" in model and "store" not in model
    assert len(model) < 300 and max(map(len, lines)) <= 100


def test_a_name_that_would_capture_is_not_taken():
    head, clauses = system(
        "(declare-datatype T ((on) (off)))(declare-fun p (T Int) Bool)",
        "(forall ((on T) (or Int)) (=> (and (distinct on off) (= or 0)) (p on or)))",
        "(forall ((t T) (i Int)) (=> (p t i) (p t (+ i 1))))",
        "(forall ((t T) (i Int)) (=> (p t i) (and (= t on) (>= i 0))))",
    )
    found = replies(f"{head}{clauses}(check-sat)(get-model)")
    assert "((t T) (i Int))" in found[2]


def test_a_predicate_that_is_denied_is_plain_false():
    head, clauses = FILL
    clauses = clauses.replace("(= (select a k) 7)", "(or fails (= (select a k) 7))")
    script = f"{head}(declare-fun fails () Bool){clauses}(assert (not fails))(check-sat)(get-model)"
    assert "  (define-fun fails () Bool false)" in replies(script)
