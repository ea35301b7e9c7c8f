"""When the system refuses memory, the program says so and ends normally."""

import pytest
from helpers import ROOT, SENTE, call

# The sanitizers reserve more addresses than these limits leave.
pytestmark = pytest.mark.tooling


def limited(kilobytes, script, *flags):
    return call(
        "sh", "-c", f'ulimit -v {kilobytes} && exec "$@"', "sh", SENTE, *flags, script=script
    )


@pytest.mark.parametrize("kilobytes", [120000, 160000, 200000])
def test_a_failed_allocation_is_reported(kilobytes):
    count = 400000
    script = "".join(f"(declare-const x{i} Int)" for i in range(count))
    script += "".join(f"(assert (or (< x{i} x{i + 1}) (> x{i} {i})))" for i in range(count - 1))
    done = limited(kilobytes, script + "(check-sat)(get-info :reason-unknown)")
    assert done.returncode in (0, 1)
    assert "memory" in done.stdout + done.stderr or "memout" in done.stdout


def test_threads_fit_their_stacks_to_the_limit():
    done = limited(700000, (ROOT / "examples/coins.smt2").read_text(), "--threads", 4)
    assert (done.returncode, done.stdout.split()[0]) == (0, "sat")
