"""What z3's clients send, and what they expect back."""

import re

import pytest
from helpers import SENTE, call, replies, sente

NAMES = """(declare-const i Int)(declare-const s String)(declare-const x (_ BitVec 8))(declare-sort U 0)
(declare-const a U)(declare-const b U)(declare-const c U)(declare-fun r (U U) Bool)(declare-fun f (Int) Int)
(declare-datatype Cell ((void) (cell (load Int) (mark Bool))))(declare-const m (-> Int Int Int))"""
ENDLESS = """(declare-fun f (Int) Int)(assert (> (f 0) 0))
(assert (forall ((x Int)) (> (f x) (f (+ x 1)) 0)))"""


def as_z3(script, *flags):
    return sente(script, "--dialect", "z3", *flags).stdout.splitlines()


def comparable(order, first, second):
    return f"(or ({order} {first} {second}) ({order} {second} {first}))"


@pytest.mark.parametrize(
    "claim",
    [
        '(distinct "a" "b" "" "ab")',
        r'(= "a" "\u{61}" "\u0061" "\u{00061}")',
        '(= (str.++ "a" (str.at "xby" 1) (str.substr "cde" 0 2)) (str.replace "aXd" "X" "bc"))',
        '(= (str.indexof "abab" "b" 2) (str.to_int (str.from_int 3)) (- 2 (str.to_int "x")))',
        '(and (str.prefixof "a" "ab") (str.suffixof "b" "ab") (not (str.contains "ab" "ba")))',
        '(=> (= s "abc") (= (str.len s) (seq.len s) 3))',
        '(=> (= s "a") (= (str.++ s s) (str.++ "a" s)))',
        "(distinct (_ +zero 8 24) (_ -zero 8 24) (_ +oo 8 24) (_ NaN 8 24))",
        "(= (_ +zero 2 3) (fp #b0 #b00 #b00))",
        "(distinct RNE RTZ roundTowardPositive)",
        "(= (bvadd x #x01 #x01) (bvsub x #xfe))",
        "(=> (= x #x07) (and (distinct x (_ bv8 8)) (bvult x #x80) (bvsgt x #x80)))",
        "(= (rem 7 (- 3)) (- 1) (- 1 (rem (- 7) 3)))",
        "(= (^ i 2) (* i i) (** i 2))",
        "(= (^ 2.0 (- 2)) 0.25)",
        "(= ((_ update-field load) (cell 1 true) 5) (cell 5 true))",
        "(= ((_ update-field load) void 5) void)",
        "(= (select (_ as-array f) i) (f i))",
        "(= (default (store ((as const (Array Int Int)) 3) i 4)) 3)",
        "(= (@ m 1 2) (@ (@ m 1) 2) (m 1 2))",
        "((_ partial-order 0) a a)",
        "(=> (and ((_ partial-order 0) a b) ((_ partial-order 0) b a)) (= a b))",
        comparable("(_ linear-order 0)", "a", "b"),
        f"(=> (and ((_ tree-order 0) a c) ((_ tree-order 0) b c)) {comparable('(_ tree-order 0)', 'a', 'b')})",
        "(=> (and (r a b) (r b c)) ((_ transitive-closure r) a c))",
    ],
)
def test_a_true_claim_is_proved(claim):
    assert replies(f"{NAMES}(assert (not {claim}))(check-sat)") == ["unsat"]


@pytest.mark.parametrize(
    "formula",
    [
        f"(not {comparable('(_ partial-order 0)', 'a', 'b')})",
        "(and ((_ partial-order 0) a b) (not ((_ partial-order 1) a b)))",
        f"(and ((_ tree-order 0) c a) ((_ tree-order 0) c b) (not {comparable('(_ tree-order 0)', 'a', 'b')}))",
        "(= (ubv_to_int (bvand ((_ int_to_bv 8) i) #x0f)) 9)",
    ],
)
def test_what_is_read_exactly_has_models(formula):
    assert replies(f"{NAMES}(assert {formula})(check-sat)") == ["sat"]


@pytest.mark.parametrize(
    ("formula", "theory"),
    [
        ('(= (str.++ "a" s) "ba")', "strings"),
        ('(str.in_re s (re.* (re.range "a" "b")))', "strings"),
        ("(< (seq.len (seq.unit i)) 0)", "sequences"),
        ("(= (_ NaN 2 3) (fp #b1 #b11 #b10))", "floats"),
        (r'(= "é" "\u{e9}")', "strings"),
        ("(fp.lt (fp.abs ((_ to_fp 8 24) RNE 1.5)) (_ +zero 8 24))", "floats"),
        ("(= (^ 2.0 (/ i 3.0)) 3.0)", "powers"),
        ("(> (sin i) 2)", "transcendental-functions"),
    ],
)
@pytest.mark.parametrize("check", ["(assert {})(check-sat)", "(check-sat-assuming ({}))"])
def test_a_theory_that_is_lacking_bars_sat_and_is_named(formula, theory, check):
    script = (
        f"{NAMES}(assert (= i 7))"
        + check.format(formula)
        + "(get-info :reason-unknown)(get-value (i))"
    )
    assert replies(script) == [
        "unknown",
        f"(:reason-unknown (incomplete (theory {theory})))",
        "((i 7))",
    ]


def test_a_field_of_a_lacking_theory_bars_sat_too():
    script = """(declare-datatype D ((wrap (float (_ FloatingPoint 2 3)))))(declare-const a D)(declare-const b D)
    (declare-const c D)(push)(assert (distinct a b c))(check-sat)(pop)(check-sat)(get-model)"""
    assert replies(script) == ["unknown", "sat", "(", ")"]


def test_a_model_makes_no_claim_about_a_lacking_theory():
    found = sente(f"{NAMES}(check-sat)(get-value ((str.len s)))").stdout.splitlines()
    assert found[0] == "sat" and "the model does not cover strings" in found[1]


def test_a_candidate_has_labels():
    script = """(declare-const x String)(declare-const here Bool)(declare-const there Bool)
    (assert (not (and (! (or here (= (str.++ x "a") (str.++ x "a"))) :lblneg @true)
                      (! (or there (= (str.++ x "a") x)) :lblneg @false))))(check-sat)(labels)"""
    assert replies(script) == ["unknown", "(labels @false)"]


def test_one_name_at_two_sorts():
    done = sente(
        "(declare-const e Int)(declare-const e Bool)(assert (= (as e Bool) (> (as e Int) 0)))"
        "(check-sat)(get-value (e))"
    )
    assert done.stdout.startswith("sat\n") and "the sort of e is ambiguous" in done.stdout


def test_commands():
    script = """(set-option :global-decls true)(set-option :produce-unsat-cores true)
    (push)(declare-const p Bool)(declare-const q Bool)(declare-fun f (Int) Int)(pop)
    (assert (! (=> p q) :named rule))(check-sat p (not q))(get-unsat-core)
    (assert (= (f 1) 2))(check-sat)(get-value (f))(simplify (+ 1 2) :print false)(apply simplify :print false)"""
    assert replies(script) == ["unsat", "(rule p (not q))", "sat", "((f (lambda ((x!0 Int)) 2)))"]


@pytest.mark.parametrize(
    ("check", "reason"),
    [
        ("(set-option :SOFT_TIMEOUT 50)(check-sat)", "timeout"),
        ("(set-option :TIMEOUT 50)(check-sat)", "timeout"),
        ("(set-option :RLIMIT 5000)(check-sat)", "resourceout"),
        ("(check-sat-using (then simplify (try-for smt 50)))", "timeout"),
    ],
)
def test_a_limit_takes_effect(check, reason):
    script = f"{ENDLESS}{check}(get-info :reason-unknown)"
    done = call(SENTE, "--rlimit", 50000000, script=script)
    assert done.stdout.split("\n")[:2] == ["unknown", f"(:reason-unknown {reason})"]


def test_the_name_z3_chooses_its_dialect(tmp_path):
    (tmp_path / "z3").symlink_to(SENTE)
    assert re.fullmatch(
        r"Z3 version [\d.]+ - Sente [\d.]+\n", call(tmp_path / "z3", "-version").stdout
    )
    script = '(echo "a ""b""")(reset)(echo "")(echo "c")'
    assert call(tmp_path / "z3", "-in", script=script).stdout == 'a "b"\n\nc\n'
    assert call(SENTE, "-in", script=script).stdout == '"a ""b"""\n""\n"c"\n'


def test_replies_in_z3s_words():
    found = as_z3(
        f"(get-model)(get-unsat-core){ENDLESS}(set-option :smt.mbqi false)(check-sat)(get-info :reason-unknown)"
        "(get-info :rlimit)(reset)(get-info :rlimit)"
    )
    assert "model is not available" in found[0] and "unsat core is not available" in found[1]
    assert found[2:4] == ["unknown", '(:reason-unknown "(incomplete quantifiers)")']
    assert int(found[4][9:-1]) > 100 > int(found[5][9:-1])


def test_models_as_boogie_reads_them():
    script = """(declare-const |n"| Int)(declare-fun f (Int Bool) Int)
    (assert (= |n"| (f 1 true) (- 4)))(check-sat)(get-model)"""
    assert "(ite (and (= x!0 1) (= x!1 true)) (- 4) (- 4))" in as_z3(script)[3]
    assert as_z3(f"(set-option :model.v2 true){script}")[1:] == [
        '"n"" -> (- 4)',
        "f -> {",
        "  1 true -> (- 4)",
        "  else -> (- 4)",
        '}"',
    ]
