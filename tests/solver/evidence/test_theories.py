"""Certificates of format 2, models of other Horn solvers, and strategies over theories."""

import sys

import pytest
from helpers import ROOT, call, definitions, replies, sente, z3
from sente_check.cli import check
from sente_check.obligations import digest
from sente_check.syntax import RejectedError
from tricks import CHOICES, DEFINITIONS, PRELUDE, START

LIST = "(declare-datatype L ((nil) (cons (head Int) (tail L))))"
NAT = "(declare-datatype N ((z) (s (p N))))"
ARRAY = "(Array Int Int)"
LOOP = """(set-logic HORN) (declare-fun inv (Int Int) Bool) (assert (inv 0 0))
(assert (forall ((i Int) (j Int)) (=> (and (inv i j) (< i 3)) (inv (+ i 1) (+ j 2)))))
(assert (forall ((i Int) (j Int)) (=> (inv i j) (<= j {})))) (check-sat)"""
# A script, its answers, and a kind of entry that its certificate must have.
CASES = [
    (f"{LIST}(assert (forall ((c Int)) (exists ((l L)) (and (is-cons l) (> (head l) c) (= (tail l) nil)))))", "sat", "(set"),
    (f"{LIST}(assert (forall ((a L) (b L)) (exists ((l L)) (and (distinct l a) (distinct l b) (is-cons l)))))", "sat", "(set"),
    (f"(assert (forall ((a {ARRAY}) (i Int)) (exists ((b {ARRAY})) (and (distinct a b) (= (select b i) 3)))))", "sat", "(set"),
    (f"{LIST}(declare-const g (Array Int L))(declare-const l L)(declare-const i Int)(declare-const j Int)(assert (forall ((a (Array Int L))) (or (= (store a i nil) g) (= (select a j) l))))", "unsat", "(set"),
    ("""(declare-datatype S ((dot) (disc (radius Int))))(declare-const s (Array Int S))(declare-const b (Array Bool Int))(declare-const c (Array Bool Int))(declare-const n Int)
    (assert (forall ((a (Array Int S))) (xor (= (store (store b (= a ((as const (Array Int S)) dot)) 1) false n) c) (= (store a 4 (select s 4)) a))))""", "unsat", "(set"),
    (f"{LIST}(declare-const l L)(assert (is-nil l))(assert (= (head l) (div 7 0) 5))", "sat", "(div"),
    ("(declare-sort U 0)(declare-const u U)(declare-fun f (U) U)(assert (forall ((x U)) (distinct (f x) x)))", "sat", "(universe U"),
    ("(declare-fun f (Int) Int)(assert (forall ((x Int)) (> (f (+ x 1)) (f x))))", "sat", "(define"),
    (f"(declare-const a {ARRAY})(assert (forall ((x Int)) (> (select a x) x)))", "sat", "(select"),
    (f"{LIST}(define-fun-rec size ((l L)) Int (ite (is-nil l) 0 (+ 1 (size (tail l)))))(declare-const l L)(assert (= (size l) 3))", "sat", "(define"),
    ("""(define-funs-rec ((a ((n Int)) Int) (b ((n Int)) Int) (c ((n Int)) Int)) ((ite (<= n 0) 0 (+ 1 (b (- n 1)))) (* 2 (c n)) (+ n (a n))))
    (declare-const k Int)(assert (< 20 (a k) 40))(check-sat)(assert (< k 2))""", "sat unsat", "(define"),
    ("(declare-fun f (Int Int) Int)(assert (forall ((x Int)) (and (= (f 1 (+ x 3)) x) (= (f 2 x) (- x)))))", "sat", "(define"),
    ("(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))(assert (distinct (sum 3) 6))", "unsat", "(use q1"),
    ("(declare-fun f (Int) Int)(declare-fun g (Int) Int)(assert (forall ((x Int)) (= (f x) (+ (g x) 1))))(assert (forall ((x Int)) (exists ((y Int)) (and (> y x) (< (f y) (g y))))))", "unsat", "(open"),
    (f"(declare-const a {ARRAY})(declare-const b {ARRAY})(assert (forall ((k Int)) (= (select a k) (select b k))))(assert (distinct a b))", "unsat", "(differ"),
    ("(declare-fun p (Int) Bool)(assert (forall ((x Int)) (or (p x) (exists ((y Int)) (and (p y) (= (- x x) 1))))))(assert (not (p 2)))", "unsat", "(=> q2"),
    ("(declare-fun f (Int) Int)(declare-const b Bool)(assert (> (f 0) 0))(check-sat)(get-value ((exists ((x Int)) (> x 0))))(push)(assert (forall ((x Int)) (< (f x) 0)))(check-sat)(pop)(check-sat-assuming (b (not b)))", "sat unsat unsat sat", "(answer unsat)"),
    (LOOP.format(6).removesuffix("(check-sat)"), "sat", "(define"),
    (LOOP.format(5).removesuffix("(check-sat)"), "unsat", "(use"),
    (f"""(set-logic HORN)(set-option :engine cells)(declare-fun inv ({ARRAY} Int) Bool)(assert (forall ((a {ARRAY})) (inv a 0)))
    (assert (forall ((a {ARRAY}) (i Int)) (=> (inv a i) (inv (store a i 7) (+ i 1)))))
    (assert (forall ((a {ARRAY}) (i Int) (k Int)) (=> (and (inv a i) (<= 0 k) (< k i)) (= (select a k) 7))))""", "sat", "(quantifier"),
    (f"""(set-logic HORN)(set-option :engine folds){NAT}(declare-fun add (N N N) Bool)(assert (forall ((y N)) (add z y y)))
    (assert (forall ((x N) (y N) (r N)) (=> (add x y r) (add (s x) y (s r)))))
    (assert (forall ((x N) (r N)) (=> (add x z r) (= x r))))""", "sat", "(induct"),
    ("""(set-logic HORN)(declare-fun a (Int) Bool)(declare-fun b (Int) Bool)(assert (forall ((x Int) (k Int)) (=> (= x (* 2 k)) (a x))))
    (assert (forall ((x Int)) (=> (a x) (b (ubv_to_int (bvor ((_ int_to_bv 4) x) #x1))))))(assert (not (b 4)))""", "sat", "(quantifier"),
]  # fmt: skip


def certify(folder, script):
    problem, certificate = folder / "problem.smt2", folder / "certificate"
    problem.write_text(script)
    return problem, certificate, sente("", "--certificate", certificate, problem)


@pytest.mark.parametrize(("script", "answers", "entry"), CASES)
def test_an_answer_is_confirmed(tmp_path, script, answers, entry):
    problem, certificate, _ = certify(tmp_path, script + "(check-sat)")
    assert certificate.read_text().startswith("(sente-certificate 2)")
    assert entry in certificate.read_text()
    assert check(problem, certificate, ["z3"], 100, jobs=2).split() == answers.split()


def test_a_stored_certificate_of_format_2_is_confirmed():
    files = [ROOT / f"tests/stored/theories.{ending}" for ending in ("smt2", "certificate")]
    assert check(*files, ["z3"]) == check(*files, ["cvc5"]) == "sat\nunsat"


def forge(folder, problem, entries, answer):
    data = f"{PRELUDE}{problem}".encode()
    (folder / "problem").write_bytes(data)
    (folder / "forged").write_text(
        f"(sente-certificate 2)(problem {digest(data)})(answer {answer}){START}{entries}"
    )
    return check(folder / "problem", folder / "forged", ["z3"])


@pytest.mark.parametrize(("trick", "message"), DEFINITIONS + CHOICES)
def test_a_trick_is_refused(tmp_path, trick, message):
    with pytest.raises(RejectedError, match=message):
        forge(
            tmp_path,
            "(declare-const c Int)(assert false)(check-sat)",
            f"{trick}(conclude (use 99999))",
            "sat",
        )


@pytest.mark.parametrize(
    ("problem", "entries", "message"),
    [
        (
            "(declare-const c Int)(assert (> c 0))(check-sat)",
            "(define 1 v1 0)(conclude)",
            "only a certificate of sat",
        ),
        ("(assert false)(check-sat)(check-sat)", "(conclude)", "one answer for each check"),
        ("(assert false)(check-sat)", "(lemma 1 true)", "without a conclusion"),
        (
            "(declare-datatype E ((more (rest E))))(assert false)(check-sat)",
            "(conclude)",
            "no finite value",
        ),
        (
            "(declare-datatype E ((e) (set (of (Array E Bool)))))(check-sat)",
            "(conclude)",
            "through the index",
        ),
        (
            "(declare-rel r ())(assert false)(check-sat)",
            "(conclude)",
            "declare-rel is malformed or unsupported",
        ),
    ],
)
def test_a_refutation_is_refused(tmp_path, problem, entries, message):
    assert forge(tmp_path, "(assert false)(check-sat)", "(conclude)", "unsat") == "unsat"
    with pytest.raises(RejectedError, match=message):
        forge(tmp_path, problem, entries, "unsat")


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("(declare-sort-parameter A)(assert (forall ((x A)) (distinct x x)))", "sort parameter"),
        ("(declare-const x Int)(assert (< x 2))(maximize x)", "objectives"),
        (
            "(set-logic HORN)(declare-fun p (Int) Bool)(assert (forall ((x Int)) (=> (forall ((y Int)) (or (< y x) (> y 0))) (p x))))",
            "universal quantifier",
        ),
    ],
)
def test_what_has_no_certificate_is_named(tmp_path, script, cause):
    _, certificate, done = certify(tmp_path, script + "(check-sat)")
    assert done.returncode == 1 and cause in done.stdout and not certificate.exists()


def validate(folder, model):
    (folder / "problem").write_text(LOOP.format(6))
    (folder / "model").write_text(model)
    done = call(sys.executable, "-m", "sente_check", folder / "problem", folder / "model")
    return done.returncode, done.stdout


def test_the_model_of_another_horn_solver_is_checked(tmp_path):
    theirs = call("z3", "-in", script=LOOP.format(6) + "(get-model)").stdout
    assert validate(tmp_path, theirs) == (0, "sat\n")
    wrong = "((define-fun inv ((i Int) (j Int)) Bool (<= j 6)))"
    assert validate(tmp_path, wrong) == (1, "not confirmed: assertion 2: its claim is false\n")
    circular = "(define-fun inv ((i Int) (j Int)) Bool (not (inv i j)))"
    assert "recursive" in validate(tmp_path, circular)[1]
    hidden = "(define-fun inv ((i Int) (j Int)) Bool (exists ((k Int)) (and (= j (* 2 k)) (= i k) (<= k 3))))"
    assert "needs a witness" in validate(tmp_path, hidden)[1]


@pytest.mark.parametrize(
    ("given", "chosen", "body"),
    [
        ("L", "L", "(and (is-cons y) (= (tail y) x) (> (head y) (ite (is-cons x) (head x) 0)))"),
        ("L", "L", "(and (distinct y x) (distinct y nil))"),
        (ARRAY, ARRAY, "(and (= (store y 0 1) (store x 0 1)) (> (select y 0) (select x 0)))"),
    ],
)
def test_a_strategy_over_theories_wins(given, chosen, body):
    answer, *strategy = replies(
        f"{LIST}(assert (forall ((x {given})) (exists ((y {chosen})) {body})))(check-sat)(get-strategy)"
    )
    claim = f"(declare-const x {given})(assert (not (let ((y (y x))) {body})))(check-sat)"
    assert answer == "sat" and z3(f"{LIST}{definitions(strategy)}{claim}") == ["unsat"]


def test_a_cube_may_contradict_what_a_model_claims_of_a_quantifier():
    """Projection substitutes into a quantifier here, and twice arrives at the same formula."""
    done = sente((ROOT / "tests/solver/evidence/claims.smt2").read_text())
    answer, strategy = done.stdout.splitlines()
    assert (answer, done.stderr) == ("sat", "") and "no result: incomplete" in strategy


def test_an_index_sort_that_holds_a_declared_sort_may_be_small(tmp_path):
    """With one element in U the two arrays are equal, though z3 takes the index sort for large."""
    problem = b"""(declare-sort U 0)(declare-datatype Wrap ((wrap (inner U))))(declare-const w Wrap)
      (assert (= ((as const (Array Wrap Bool)) true) (store ((as const (Array Wrap Bool)) false) w true)))(check-sat)"""
    (tmp_path / "problem").write_bytes(problem)
    (tmp_path / "forged").write_text(
        f"(sente-certificate 2)(problem {digest(problem)})(answer unsat)(conclude)"
    )
    assert replies(problem.decode()) == ["sat"]
    with pytest.raises(RejectedError):
        check(tmp_path / "problem", tmp_path / "forged", ["z3"])
