"""One short run of Why3 and one of Boogie; `./dev clients` does the rest."""

import re

import pytest
from helpers import SENTE
from programs import BOOGIE
from verifiers import failing_lines, output, why3_configuration, why3_proved

pytestmark = pytest.mark.tooling


def test_boogie_names_the_invariant_that_breaks(tmp_path):
    assert failing_lines("boogie", SENTE, BOOGIE["fill"], False, tmp_path) == []
    assert failing_lines("boogie", SENTE, BOOGIE["fill"], True, tmp_path) == [5]


def test_why3_proves_the_true_goal_alone(tmp_path):
    (tmp_path / "goals.mlw").write_text(
        "use int.Int use list.List use list.Length use list.Append\n"
        "goal right: forall l m: list int. length (l ++ m) >= length m\n"
        "goal wrong: forall l m: list int. length (l ++ m) > length m\n"
    )
    configuration = why3_configuration(SENTE, "z3", tmp_path)
    assert why3_proved(configuration, "sente", tmp_path / "goals.mlw") == (1, 2)


def test_why3_gets_a_counterexample_and_tells_a_limit_from_giving_up(tmp_path):
    (tmp_path / "goals.mlw").write_text(
        "use int.Int use list.List use list.Length\n"
        "goal small: forall x: int. 40 < x < 43 -> x = 41\n"
        "goal short: forall l: list int. length l < 50\n"
    )
    command = (
        "why3",
        "-C",
        why3_configuration(SENTE, "z3", tmp_path),
        "prove",
        tmp_path / "goals.mlw",
    )
    assert re.search(r"Unknown.*steps.*x = 42", output(*command, "-P", "sente-ce"), re.DOTALL)
    assert "Step limit exceeded" in output(*command, "-P", "sente", "--stepslimit", 2000)


def test_boogies_time_limit_takes_effect(tmp_path):
    (tmp_path / "hard.bpl").write_text(
        "function f(i: int, j: int): int; axiom (forall i, j: int :: {:weight 0} {f(i, j)} "
        "f(i, j) == f(i + 1, j) + f(i + 1, i + 2 * j)); procedure p() { assert f(0, 1) == 0; }"
    )
    assert "1 time out" in output(
        "boogie", f"-z3exe:{SENTE}", "-timeLimit:1", tmp_path / "hard.bpl"
    )
