"""What was written against release 0.1 still works. That release made the `.out` files."""

from pathlib import Path

import pytest
from helpers import ROOT, SENTE, call, must

STORED = ROOT / "tests/stored/release-0.1"
FLAGS = [
    "--timeout 60 --memory 4000 --seed 3 --check-model --verbose -v",
    "--qel --theory-qel --ground-terms --ground-terms-cost 5",
    "--no-qel --no-theory-qel --no-ground-terms",
    "-in -smt2 -T:60 -t:60000",
]


@pytest.mark.parametrize("flags", ["", *FLAGS])
def test_replies_keep_their_form(flags):
    done = call(SENTE, *flags.split(), script=(STORED / "dialogue.smt2").read_text())
    assert (done.returncode, done.stdout) == (1, (STORED / "dialogue.out").read_text())


def test_statistics_keep_their_names():
    def names(text):
        return {word for word in text.replace("(", " ").split() if word.startswith(":")}

    printed = call(SENTE, "--stats", script="(check-sat)").stderr
    assert names((STORED / "statistics.out").read_text()) <= names(printed)


def test_model_and_simplify_keep_their_form():
    script = "(declare-const x Int)(assert (exists ((y Int)) (and (= y 1) (= x y))))(check-sat)"
    assert must(SENTE, "--model", script=script) == "sat\n(\n  (define-fun x () Int 1)\n)\n"
    assert (
        must(SENTE, "--simplify", script=script)
        == "(set-logic ALL)\n(declare-fun x () Int)\n(assert (= x 1))\n(check-sat)\n"
    )


@pytest.mark.tooling
def test_its_example_runs_with_its_header(tmp_path):
    build = Path(SENTE).parent
    flags = (f"-I{STORED}", f"-L{build}", f"-Wl,-rpath,{build}", "-lsente")
    must("cc", "-Werror", STORED / "embed.c", "-o", tmp_path / "embed", *flags)
    assert must(tmp_path / "embed") == "n = 7\n"
