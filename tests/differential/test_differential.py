import shutil
from collections import Counter

import pytest
from batches import make_solvers
from harness import check_batch
from helpers import ROOT, SENTE, must


def test_a_slice_has_no_disagreement():
    tally = Counter()
    faults = [
        fault
        for start in range(0, 300, 50)
        for fault in check_batch(range(start, start + 50), make_solvers(SENTE), tally)
    ]
    assert faults == []
    assert min(tally["sat"], tally["unsat"]) > 60 and tally["confirmed by a peer"] > 150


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
