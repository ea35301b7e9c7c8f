"""One short run of Why3 and one of Boogie; `./dev clients` does the rest."""

import pytest
from helpers import SENTE
from programs import BOOGIE
from verifiers import failing_lines, why3_configuration, why3_proved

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
