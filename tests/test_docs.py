"""Each example that is followed by its output prints just that."""

import os
import re
import sys
from pathlib import Path

import pytest
from helpers import ROOT, SENTE, must, sente

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAIR = re.compile(r"```(smt2|python)\n([^`]*)```\n```\n([^`]*)```")
EXAMPLES = [example for page in PAGES for example in PAIR.findall(page.read_text())]


@pytest.mark.parametrize(("script", "output"), [rest for kind, *rest in EXAMPLES if kind == "smt2"])
def test_a_script(script, output):
    assert sente(script).stdout == output


@pytest.mark.tooling
@pytest.mark.parametrize(
    ("program", "output"), [rest for kind, *rest in EXAMPLES if kind == "python"]
)
def test_a_python_program(program, output):
    build = Path(SENTE).parent
    paths = {
        "PYTHONPATH": str(ROOT / "python"),
        "SENTE_LIBRARY": str(build / "libsente.so"),
        "PATH": f"{build}:{os.environ['PATH']}",
    }
    assert must(sys.executable, "-c", program, env=os.environ | paths) == output


def test_no_example_is_missed():
    assert len(EXAMPLES) == sum(page.read_text().count("```\n```\n") for page in PAGES) >= 8
