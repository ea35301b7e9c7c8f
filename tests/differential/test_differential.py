import shutil
from collections import Counter

import pytest
from batches import Solver, make_solvers
from bits import check_bits
from dialect import check_sessions
from harness import check_batch
from helpers import ROOT, SENTE, must
from horn import check_systems, evidence_claims, judge
from objectives import check_objectives
from polynomials import check_polynomials
from questions import check_questions
from sentences import check_projections, check_sentences


def test_a_slice_has_no_disagreement():
    tally = Counter()
    faults = [
        fault
        for start in range(0, 300, 50)
        for fault in check_batch(range(start, start + 50), make_solvers(SENTE), tally)
    ]
    assert faults == []
    assert min(tally["sat"], tally["unsat"]) > 60 and tally["confirmed by a peer"] > 150


@pytest.mark.parametrize(
    ("check", "evidence"),
    [
        (check_systems, "evidence confirmed"),
        (check_sentences, "unsat"),
        (check_projections, "claims confirmed"),
        (check_sessions, "confirmed by a peer"),
        (check_objectives, "claims confirmed"),
        (check_questions, "interpolants confirmed"),
    ],
)
def test_a_slice_of_each_other_generator(check, evidence):
    tally, solvers = Counter(), make_solvers(SENTE)
    solvers["sente"] = Solver(
        [SENTE, "--check-model", "--rlimit", "30000" if check is check_systems else "0"],
        patience=300,
    )
    assert list(check(range(100), solvers, tally)) == []
    assert tally[evidence] >= 10


@pytest.mark.parametrize(("check", "count"), [(check_bits, 160), (check_polynomials, 40)])
def test_a_slice_over_bit_vectors_and_polynomials(check, count):
    tally, solvers = Counter(), make_solvers(SENTE)
    solvers["sente"] = Solver([SENTE, "--check-model", "--rlimit", "1000000"], patience=300)
    assert list(check(range(count), solvers, tally)) == []
    assert min(tally["sat"], tally["unsat"]) >= 5


def test_wrong_evidence_for_horn_clauses_is_refuted():
    script, solvers = (
        "(declare-fun p (Int) Bool)(assert (p 0))(assert (not (p 1)))",
        make_solvers(SENTE, milliseconds=2000),
    )
    right, wrong = (["sat", f"((define-fun p ((x Int)) Bool (< x {bound})))"] for bound in (1, 2))
    forged = [
        "unsat",
        "((proof (let ((c (asserted (p 0)))) (let ((s ((_ hyper-res 0 0) c false))) (mp s (asserted (=> false false)) false)))))",
    ]
    assert [
        judge(evidence_claims(script, replies), solvers) for replies in (right, wrong, forged)
    ] == ["confirmed", "refuted", "refuted"]


@pytest.mark.tooling
def test_a_wrong_sign_in_a_projection_is_caught(tmp_path):
    tree = shutil.copytree(
        ROOT, tmp_path / "tree", ignore=shutil.ignore_patterns("build", "build-*", ".*")
    )
    source, right = tree / "mbp/arith/reals.c", "SMALL(-integer_sign(coefficient))"
    assert source.read_text().count(right) == 1
    source.write_text(source.read_text().replace(right, right.replace("-", "")))
    # Without assertions, which would catch it first.
    must("meson", "setup", tree / "build", tree, "-Doptimization=0")
    must("ninja", "-C", tree / "build", "sente")
    solvers = make_solvers(f"{tree / 'build/sente'} --no-qel")
    faults = (
        fault
        for start in range(0, 2000, 100)
        for _, _, fault in check_batch(range(start, start + 100), solvers, Counter(), "LRA")
    )
    # A cube that is false at its own point teaches nothing, so the game stalls.
    assert "Sente gives up on arithmetic" in faults
