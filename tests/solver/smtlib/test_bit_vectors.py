"""Bit-vectors through every kind of question. The operators' values are in tests/differential."""

import pytest
from helpers import definitions, replies, sente, z3

BYTES = "(declare-const x (_ BitVec 8))(declare-const y (_ BitVec 8))"
WORDS = "(declare-const x (_ BitVec 64))(declare-const y (_ BitVec 64))"


@pytest.mark.parametrize(
    ("script", "answer"),
    [
        (f"{WORDS}(assert (distinct (bvmul x y) (bvmul y x)))", "unsat"),
        (f"{WORDS}(assert (bvugt (bvurem x y) x))", "unsat"),
        (f"{WORDS}(assert (forall ((z (_ BitVec 64))) (distinct (bvadd z x) y)))", "unsat"),
        (f"{WORDS}(assert (forall ((z (_ BitVec 64))) (distinct (bvand z x) y)))", "sat"),
        (f"{BYTES}(assert (bvuaddo x y))(assert (bvuge (bvadd x y) x))", "unsat"),
        (f"{BYTES}(assert (= (sbv_to_int x) 128))", "unsat"),
        (f"{BYTES}(declare-const i Int)(assert (= ((_ int_to_bv 8) i) x))(assert (< i 0))", "sat"),
        (
            "(assert (exists ((p (_ BitVec 1)) (q (_ BitVec 1)) (t (_ BitVec 1))) (distinct p q t)))",
            "unsat",
        ),
        (
            """(declare-datatype D ((wrap (bit (_ BitVec 1)))))(declare-const a D)
            (declare-const b D)(declare-const c D)(assert (distinct a b c))""",
            "unsat",
        ),
        (
            """(declare-const a (Array (_ BitVec 1) Int))(declare-const b (Array (_ BitVec 1) Int))
            (assert (distinct a b))(assert (= (select a #b0) (select b #b0)))
            (assert (= (select a #b1) (select b #b1)))""",
            "unsat",
        ),
        (
            f"""{BYTES}(declare-fun f ((_ BitVec 8)) (_ BitVec 8))
            (assert (forall ((z (_ BitVec 8))) (! (bvult (f z) #x10) :pattern ((f z)))))
            (assert (= (bvand (f (bvadd x y)) #xf0) #x10))""",
            "unsat",
        ),
    ],
)
def test_an_answer(script, answer):
    assert replies(f"{script}(check-sat)") == [answer]


def test_a_core():
    assert replies(
        f"""(set-option :produce-unsat-cores true){BYTES}(assert (! (bvult x #x04) :named small))
        (assert (! (= y #x01) :named idle))(assert (! (= ((_ extract 7 7) x) #b1) :named high))
        (check-sat)(get-unsat-core)"""
    ) == ["unsat", "(small high)"]


def test_an_elimination():
    formula = "(exists ((z (_ BitVec 8))) (and (bvult x z) (bvult z y)))"
    result = " ".join(replies(f"{BYTES}(get-qe {formula})"))
    assert "exists" not in result
    assert z3(f"{BYTES}(assert (distinct {result} {formula}))(check-sat)") == ["unsat"]


def test_an_optimum_is_unsigned():
    found = replies(f"{BYTES}(assert (bvslt x #x05))(maximize x)(check-sat)(get-value (x))")
    assert found == ["sat", "((x #xff))"]


COUNTER = """(declare-fun p ((_ BitVec 32) (_ BitVec 32)) Bool)"""
CLAUSES = """(assert (p #x00000000 #x00000000))
(assert (forall ((i (_ BitVec 32)) (j (_ BitVec 32)))
  (=> (and (p i j) (bvult i #x00001000)) (p (bvadd i #x00000001) (bvadd j #x00000002)))))
(assert (forall ((i (_ BitVec 32)) (j (_ BitVec 32))) (=> (p i j) (bvule i j))))"""


@pytest.mark.parametrize("engine", ["all", "horn-integers"])
def test_an_invariant(engine):
    found = replies(f"(set-logic HORN){COUNTER}{CLAUSES}(check-sat)(get-model)", "--engine", engine)
    assert found[0] == "sat"
    assert replies(f"{definitions(found[1:])}{CLAUSES}(check-sat)") == ["sat"]


def test_a_width_beyond_the_limit_is_an_error():
    assert sente("(declare-const x (_ BitVec 2000000))").stdout.startswith("(error")
