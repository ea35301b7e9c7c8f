"""Each example that is followed by its output prints just that, and each shell example succeeds."""

import os
import re
import shutil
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


def shell_examples(page):
    """Without the lines that install system packages or start these very tests."""
    blocks = re.findall(r"```sh\n([^`]*)```", page.read_text())
    return re.sub(r"^(apt-get |\./dev test).*\n", "", "".join(blocks), flags=re.MULTILINE)


@pytest.mark.tooling
def test_the_shell_examples(tmp_path):
    source = shutil.copytree(
        ROOT, tmp_path / "sente", ignore=shutil.ignore_patterns("build", "build-*", ".*")
    )
    shutil.copy(ROOT / ".gitignore", source)
    must("git", "init", source)
    must("git", "add", "-A", cwd=source)
    script = "".join(map(shell_examples, PAGES)).replace("~/", f"{tmp_path}/")
    assert "43" in must("bash", "-e", script=script, cwd=source)
    assert must(source / "build-install/embed", env={"LD_LIBRARY_PATH": tmp_path / ".local/lib"})
    assert must("git", "ls-files", "--others", "--exclude-standard", cwd=source) == ""


def test_no_example_is_missed():
    assert len(EXAMPLES) == sum(page.read_text().count("```\n```\n") for page in PAGES) >= 8
