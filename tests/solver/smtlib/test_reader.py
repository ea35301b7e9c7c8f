"""Bad input, files as people save them, and the limits."""

import pytest
from helpers import replies, sente

HEADER = "(declare-const x Int) (declare-const p Bool) (declare-fun f (Int) Int)\n"


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("(assert (bvult #b01 #b100))", "2:9: bvult expects (_ BitVec 2), not (_ BitVec 3)"),
        ("(assert (= (str.len x) 1))", "str.len does not take such arguments"),
        ("(assert (bag.member x x))", "2:9: sets, bags and tuples are unsupported"),
        ("(assert (and p x))", "2:9: and expects Bool, not Int"),
        ("(assert (= (f 0.5) 1))", "2:12: f expects Int, not Real"),
        ("(assert (= (f 1 2) 1))", "2:12: f takes 1 argument, not 2"),
        ("(assert x)", "2:9: assert expects Bool, not Int"),
        ('(assert |a"\nsat|)', '2:9: unknown symbol a"" sat'),
        ("(assert (let ((a p) (a p)) a))", "2:21: a is bound twice"),
        ("(assert (> 1x 0))", "2:12: this is neither a number"),
        ("(assert (and p\u00a0p))", "2:15: byte 0xC2 may stand only in"),
        ("(asert false)", "2:1: unknown command asert"),
        ("(assert p p)", "2:1: expected (assert term)"),
        pytest.param(
            f"(assert (> x {'9' * 1000001}))",
            "2:14: this numeral is longer than the limit",
            id="long",
        ),
        pytest.param(
            f"(assert {'(not ' * 500001}p{')' * 500001})", "nest deeper than the limit", id="deep"
        ),
        pytest.param(
            "(assert (let ((n 3)) " + "(let ((n (* n n))) " * 40 + "(> n 0)" + ")" * 42,
            "larger than the limit",
            id="huge",
        ),
    ],
)
def test_a_rejected_assertion_bars_sat_until_it_is_popped(command, message):
    done = sente(
        f"(push) {HEADER}{command} (check-sat) (assert false) (check-sat) (pop) (check-sat)"
    )
    error, *answers = done.stdout.splitlines()
    assert error.startswith('(error "stdin:') and message in error
    assert (answers, done.returncode) == (["unknown", "unsat", "sat"], 1)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("(assert p", "2:1: the input ends before this parenthesis is closed"),
        (")", "2:1: this parenthesis closes nothing"),
        ('(echo "a)', "2:7: this string is never closed"),
        ("(declare-const x Int)", "x is already declared"),
        ("(declare-datatype T ((c (s T))))", "datatype T has no finite value"),
        (
            "(declare-datatype N (par (T) ((e) (n (s (N (N T)))))))",
            "its recursion changes its parameters",
        ),
        (
            "(declare-datatype T ((a) (b))) (get-qe (match a ((a 1))))",
            "does not cover every constructor",
        ),
        ("(define-fun abs ((y Int)) Int y)", "abs is already declared"),
        ("(declare-fun select ((Array Int Int) Int) Int)", "select is already declared"),
        ("(declare-datatype T ((a) (b (s (Array T Int)))))", "recur through the index"),
        (
            "(declare-datatype T (par (A) ((a (s (Array A Int)))))) (declare-datatype S ((n) (m (t (T S)))))",
            "recur through the index",
        ),
        ("(set-option :global-declarations true)", "before the first declaration"),
        (
            "(declare-sort-parameter A) (declare-datatype T ((a (s A))))",
            "only its own sort parameters",
        ),
        ("(declare-sort U 0) (assert (= U!val!0 U!val!0))", "unknown symbol U!val!0"),
        ("(get-value (x))", "needs a check that answered sat"),
        (
            "(assert (< x 0)) (check-sat) (get-mbp (exists ((y Int)) (< 0 y x)))",
            "the formula is false in the model",
        ),
        (
            "(get-qel p :axioms ((forall ((y Int)) (or (= (f y) 0) (= (f y) 1)))))",
            "has 2 positive literals",
        ),
        (
            "(get-qel p :axioms ((forall ((y Int)) (exists ((z Int)) (= (f z) y)))))",
            "has another quantifier",
        ),
        (
            "(declare-sort U 0) (assert (exists ((u U) (v U)) (distinct u v))) (check-sat) (get-strategy)",
            "strategies do not cover uninterpreted sorts",
        ),
    ],
)
def test_errors_name_their_cause(script, message):
    done = sente(HEADER + script)
    assert done.returncode == 1 and message in done.stdout


SAVED = "; größe\n(declare-const |größe| Int) ; ü\n(assert (= (+ |größe| 5) 0))\n(check-sat)\n(get-value ((+ 0 1)))"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(encoding, newline):
    assert replies(SAVED.replace("\n", newline).encode(encoding)) == ["sat", "(((+ 0 1) 1))"]


def test_a_cut_utf16_file_is_named():
    assert "UTF-16" in sente("(check-sat)".encode("utf-16")[:-1]).stdout


def test_dialects():
    script = """(declare-datatypes (T) ((Tree leaf (node (item T) (more Forest))) (Forest none (trees (first Tree) (rest (Forest T))))))
      (declare-const t (Tree Int)) (declare-const p Bool) (define-fun second ((a Int) (a Int)) Int a)
      (assert (and (is-node t) (= (item t) (second 1 -5)) (implies p false) (iff p (< -0.5 -1)) ((_ divisible 5) (item t))))
      (check-sat) (get-value ((item t) p))"""
    assert replies(script) == ["sat", "(((item t) (- 5)) (p false))"]


@pytest.mark.parametrize(
    ("first", "step", "last"),
    [
        ("x", "(+ v 1)", "(= v 0)"),
        ("x", "(f v)", "(> v x)"),
        ("p", "(or (and v (> x 0)) (and v p))", "v"),
    ],
)
def test_let_chains_100000_deep(first, step, last):
    chain = f"(let ((v {first})) " + f"(let ((v {step})) " * 100000 + last + ")" * 100001
    assert replies(f"{HEADER} (assert {chain}) (check-sat)") == ["sat"]


def test_a_huge_file_is_refused_at_once(tmp_path):
    with open(tmp_path / "huge.smt2", "wb") as file:
        file.truncate(3 << 30)
    assert "larger than the limit of 2 GiB" in sente("", tmp_path / "huge.smt2").stdout
