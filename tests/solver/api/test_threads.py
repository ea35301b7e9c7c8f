"""Several threads give the answers of one."""

import pytest
from helpers import ROOT, replies

QUADRATIC = "(declare-fun f (Int) Int) (assert (forall ((x Int)) (> (f (+ x 1)) (+ (f x) x)))) (check-sat) (get-info :reason-unknown)"


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/scripts").glob("*.smt2"))[::3], ids=lambda path: path.stem
)
def test_a_script(path):
    found = [
        reply
        for reply in replies(path.read_text(), "--threads", 2)
        if reply in ("sat", "unsat", "unknown")
    ]
    assert path.read_text().splitlines()[0] == f"; expect: {','.join(found)}"


@pytest.mark.parametrize(
    ("flag", "value", "reason"), [("--timeout", 0.2, "timeout"), ("--rlimit", 20000, "resourceout")]
)
def test_a_limit_stops_them_all(flag, value, reason):
    assert replies(QUADRATIC, "--threads", 3, flag, value) == [
        "unknown",
        f"(:reason-unknown {reason})",
    ]
