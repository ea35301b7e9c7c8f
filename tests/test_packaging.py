"""Installing, embedding, threads and the include order."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from helpers import ROOT, SENTE, must
from include_order import violations

pytestmark = pytest.mark.tooling
HORN = "(set-logic HORN)(declare-fun p (Int) Bool)(assert (p 0))(assert (forall ((j Int)) (=> (and (p j) (< j 8)) (p (+ j 2)))))"
QUICK = ("-Doptimization=0", "-Dtests=disabled")


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, as a repository of its own."""
    folder = shutil.copytree(
        ROOT,
        tmp_path_factory.mktemp("source") / "sente",
        ignore=shutil.ignore_patterns("build", "build-*", ".*"),
    )
    for command in (
        ["init"],
        ["add", "-A"],
        ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "test"],
    ):
        must("git", "-C", folder, *command)
    return folder


@pytest.fixture(params=["the system's", "this build's"])
def cadical(request):
    """The option that chooses it."""
    options = json.loads((Path(SENTE).parent / "meson-info/intro-buildoptions.json").read_text())
    prefix = next(option["value"] for option in options if option["name"] == "cadical")
    if request.param == "this build's" and not prefix:
        pytest.skip("this build has the system's CaDiCaL too")
    return "-Dcadical=" + (prefix if request.param == "this build's" else "")


def test_install_from_a_dist_archive(repository, cadical, tmp_path):
    must("meson", "setup", tmp_path / "dist", repository, *QUICK)
    must("meson", "dist", "-C", tmp_path / "dist", "--no-tests")
    shutil.unpack_archive(next((tmp_path / "dist/meson-dist").glob("*.tar.xz")), tmp_path)
    prefix = tmp_path / "prefix"
    must(
        "meson",
        "setup",
        tmp_path / "build",
        next(tmp_path.glob("sente-*")),
        f"--prefix={prefix}",
        "--libdir=lib",
        cadical,
        *QUICK,
    )
    must("meson", "install", "-C", tmp_path / "build")
    shutil.rmtree(tmp_path / "build")
    assert must(prefix / "bin/sente", script="(check-sat)") == "sat\n"
    assert "\nCaDiCaL " in must(prefix / "bin/sente", "--version")
    assert must(prefix / "libexec/sente/z3", "-version").startswith("Z3 version")
    assert (prefix / "share/man/man1/sente.1").exists()
    goal = tmp_path / "goal.mlw"
    goal.write_text("use int.Int goal next: forall x: int. x + 1 > x")
    printed = re.search(r"`(why3 [^`]*)`", (ROOT / "docs/verifiers.md").read_text())[1]
    assert "Valid" in must(
        *printed.replace("PREFIX", str(prefix)).replace("FILE", str(goal)).split()
    )
    for library, flags in (("libsente.so", "-D"), ("libsente.a", "-g")):
        symbols = [
            line.split()[2]
            for line in must("nm", flags, "--defined-only", prefix / "lib" / library).splitlines()
            if len(line.split()) == 3
        ]
        assert (
            "sente_check" in symbols
            and [name for name in symbols if not name.startswith("sente_")] == []
        )
    environment = os.environ | {
        "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig"),
        "LD_LIBRARY_PATH": str(prefix / "lib"),
    }
    for static in ([], ["--static"]):
        flags = must("pkg-config", "--cflags", "--libs", *static, "sente", env=environment).split()
        must("cc", "-Wall", "-Werror", ROOT / "examples/embed.c", "-o", tmp_path / "embed", *flags)
        assert must(tmp_path / "embed", env=environment) == "n = 7\n"
        for shared in (prefix / "lib").glob("libsente.so*"):
            shared.unlink()


def test_subproject_from_a_git_url(repository, tmp_path):
    (tmp_path / "subprojects").mkdir()
    (tmp_path / "subprojects/sente.wrap").write_text(
        f"[wrap-git]\nurl = file://{repository}\nrevision = head\n[provide]\ndependency_names = sente\n"
    )
    shutil.copy(ROOT / "examples/embed.c", tmp_path)
    (tmp_path / "meson.build").write_text(
        "project('user', 'c')\nexecutable('embed', 'embed.c', dependencies: dependency('sente'))\n"
    )
    must("meson", "setup", tmp_path / "build", tmp_path, "--force-fallback-for=sente")
    must("ninja", "-C", tmp_path / "build", "embed")
    assert must(tmp_path / "build/embed") == "n = 7\n"


def test_threads_under_thread_sanitizer(tmp_path):
    must(
        "meson",
        "setup",
        tmp_path,
        ROOT,
        "-Doptimization=0",
        "-Db_sanitize=thread",
        "-Dtests=enabled",
    )
    must("ninja", "-C", tmp_path, "tests/solver_api_library", "sente")
    # GCC 12's sanitizer cannot place its shadow memory under wide address randomisation.
    assert "OK ] solvers_run_in_separate_threads" in must(
        "setarch", "-R", tmp_path / "tests/solver_api_library"
    )
    for script, answer in (
        (f"{HORN}(assert (not (p 9)))", "sat"),
        (f"{HORN}(assert (not (p 8)))", "unsat"),
        ((ROOT / "examples/coins.smt2").read_text(), "sat"),
    ):
        assert must(
            "setarch",
            "-R",
            tmp_path / "sente",
            "--threads",
            3,
            "--model",
            script=f"{script}(check-sat)",
        ).startswith(answer)


def test_the_include_check_can_fail(tmp_path):
    (tmp_path / "core").mkdir()
    (tmp_path / "core/a.c").write_text(
        '#include <stdio.h>\n#include "core/b.h"\n#include "mbp/qel/qel.h"\n'
    )
    assert list(violations(tmp_path)) == ["core/a.c may not include mbp/qel/qel.h"]


def test_pip_installs_the_package_and_its_commands(repository, cadical, tmp_path):
    must(sys.executable, "-m", "venv", tmp_path / "venv")
    tools = tmp_path / "venv/bin"
    must(
        tools / "pip",
        "install",
        "-Csetup-args=-Doptimization=0",
        f"-Csetup-args={cadical}",
        f"git+file://{repository}",
    )
    example = (ROOT / "README.md").read_text().partition("```python\n")[2].partition("```")[0]
    assert must(tools / "python", "-c", example, cwd=tmp_path) == "sat 11\n"
    coins, certificate = ROOT / "examples/coins.smt2", tmp_path / "certificate"
    assert "43" in must(tools / "sente", "--certificate", certificate, coins)
    assert must(tools / "sente-check", coins, certificate) == "sat\n"
