import csv
import json
import re
import shutil

import pytest
from helpers import ROOT, SENTE, must
from sente_bench import tracks
from sente_bench.problems import find_problems, stated_answers
from sente_bench.results import Problem, Result, Run, Solver, load
from sente_bench.scores import Scores

pytestmark = pytest.mark.tooling


def test_scores():
    expected = {"f/a": ["sat"], "f/b": ["unsat"], "f/c": [], "f/d": []}
    said = {"careful": ["sat", "", "sat", "unsat"], "hasty": ["sat", "sat", "unsat", "unknown"]}
    run = Run(
        10,
        100,
        None,
        {name: Solver(name, []) for name in said},
        {f: Problem(f, f, e) for f, e in expected.items()},
    )
    for wall, (name, answers) in zip((2.0, 1.0), said.items(), strict=True):
        for file, answer in zip(expected, answers, strict=True):
            run.results[name, file] = Result(
                name,
                file,
                "",
                answer.split(),
                False,
                "",
                "exit" if answer else "timeout",
                0,
                wall,
                wall,
                1,
            )
    scores = Scores(run)
    assert [row[1:] for row in scores.rows()[:3]] == [
        [1, "careful", 4, 0, 3, 2, 1, 2, 6.0, 26.0, 3, 0],
        [2, "hasty", 4, 2, 1, 1, 0, 0, 1.0, 61.0, 1, 0],
        ["", "(virtual best)", 4, 0, 3, 2, 1, 0, 5.0, 25.0, 3, 0],
    ]
    assert [file for file, _ in scores.disagreements] == ["f/b", "f/c"]


def scored(expected, said):
    """For each solver's (answers, cause) on one file: its files, errors, solved, points and failed."""
    run = Run(
        10, 100, None, {name: Solver(name, []) for name in said}, {"f": Problem("f", "f", expected)}
    )
    for name, (answers, cause) in said.items():
        run.results[name, "f"] = Result(
            name, "f", "", answers.split(), False, "", cause, 0, 1, 1, 1
        )
    return {row[2]: [*row[3:6], *row[11:]] for row in Scores(run).rows() if row[1]}


def test_a_dispute_between_sound_solvers_takes_the_file_out():
    assert scored(["unknown"], {"a": ("sat", "exit"), "b": ("unsat", "exit")}) == {}


def test_an_unsound_solver_that_contradicts_a_sound_one_gets_an_error():
    problems = {"known": ["sat"], "open": ["unknown"]}
    run = Run(
        10,
        100,
        None,
        {name: Solver(name, []) for name in ("sat", "unsat")},
        {name: Problem(name, name, expected) for name, expected in problems.items()},
    )
    for name in run.solvers:
        for file in problems:
            run.results[name, file] = Result(name, file, "", [name], False, "", "exit", 0, 1, 1, 1)
    rows = {row[2]: [*row[3:6], row[11]] for row in Scores(run).rows() if row[1]}
    assert rows == {"sat": [2, 0, 2, 2], "unsat": [2, 2, 0, 0]}


@pytest.mark.parametrize(("second", "answer"), [("@U_1", "sat"), ("@U_0", "unsat")])
def test_a_model_may_have_abstract_values(second, answer):
    problem = b"(declare-sort U 0)(declare-const a U)(declare-const b U)(assert (distinct a b))"
    model = f"sat\n((define-fun a () U (as @U_0 U)) (define-fun b () U (as {second} U)))"
    assert tracks.ask(["z3"], tracks.with_model(tracks.up_to_check(problem), model), 60) == answer


def test_an_answer_counts_before_a_crash():
    assert scored(["sat"], {"a": ("sat", "signal")}) == {"a": [1, 0, 1, 1, 1]}


def test_each_incremental_answer_is_a_point():
    said = {"slow": ("sat unsat", "timeout"), "wrong": ("sat unsat unsat", "exit")}
    assert scored(["sat", "unsat", "sat"], said) == {
        "slow": [1, 0, 0, 2, 0],
        "wrong": [1, 1, 0, 0, 0],
    }


def test_a_status_serves_until_the_next(tmp_path):
    (tmp_path / "f").write_text(
        "(set-info :status sat)(check-sat)(check-sat)(set-info :status unsat)(check-sat)(reset)(check-sat)"
    )
    assert stated_answers(tmp_path / "f") == ["sat", "sat", "unsat", "unknown"]


def test_task_definitions_and_sets(tmp_path):
    (tmp_path / "tasks").mkdir()
    for name, verdict in (("a", "true"), ("b", "false")):
        (tmp_path / f"tasks/{name}.smt2").write_text("(check-sat)")
        (tmp_path / f"tasks/{name}.yml").write_text(
            f"input_files: {name}.smt2\nproperties:\n- expected_verdict: {verdict}\n"
        )
    (tmp_path / "all.set").write_text("# both\ntasks/*.yml\n")
    for place in ("all.set", "tasks"):
        found = {name: p.expected for name, p in find_problems([tmp_path / place]).items()}
        assert found == {"tasks/a.smt2": ["sat"], "tasks/b.smt2": ["unsat"]}


@pytest.mark.parametrize(
    ("track", "claim", "lie", "points"),
    [
        ("unsat-core", "(< x 0)", "unsat (assertion!1)", 2),
        ("model-validation", "(< x 9)", "sat ((define-fun x () Int 0))", 1),
    ],
)
def test_cores_and_models_are_validated(bench, track, claim, lie, points):
    (bench.problems / "p.smt2").write_text(
        f"(declare-const x Int)(assert (> x 0))(assert true)(assert true)(assert {claim})(check-sat)"
    )
    answer, reply = lie.split(" ", 1)
    liar = bench.solver("liar", f"echo {answer}; echo '{reply}'; exit")
    assert bench.run("out", "--track", track, f"--solver=sente={SENTE}", liar).returncode == 1
    rows = {row[2]: (row[4], row[11]) for row in Scores(load(bench.folder / "out")).rows()}
    assert (rows["sente"], rows["liar"]) == ((0, points), (1, 0))


def test_an_answer_may_give_its_reason(bench):
    (bench.problems / "p.smt2").write_text(";unsat\n(check-sat)(check-sat)")
    bench.run("out", bench.solver("a", "echo 'unknown (INCOMPLETE)'"))
    assert [r.answers for r in load(bench.folder / "out").results.values()] == [
        ["unknown", "unsat"]
    ]


def test_names_and_output_stay_text(bench):
    name, output = "$(touch owned) '\"<img src=x>.smt2", "=1+1</script><script>alert(1)"
    (bench.problems / name).write_text(";sat\n(check-sat)")
    bench.run(
        "out", bench.solver("a", f"echo '{output}'"), bench.solver("b").replace("=b=", "=@b$\\x$=")
    )
    assert bench("report", "out").returncode == 0 and not (bench.folder / "owned").exists()
    page = (bench.folder / "out/report.html").read_text()
    assert (
        "<img src=x" not in page
        and page.count("</script>") == 2
        and "http" not in page.split('id="data"')[0]
    )
    data = json.loads(re.search(r'application/json">(.*)</script>', page)[1])
    assert len(data["plots"]) == 2 and data["tables"]["results"][1][1][::9] == [
        f"problems/{name}",
        output,
    ]
    with open(bench.folder / "out/results.csv") as file:
        rows = list(csv.DictReader(file))
    assert (rows[0]["solver"], rows[1]["output"]) == ("'@b$\\x$", "'" + output)


def test_stored_results_of_format_2_open(bench):
    shutil.copytree(ROOT / "tests/stored/results-2", bench.folder / "out")
    assert re.search(r"\(total\) +1 +sente +1 +0 +1 .* 1 +0\n", bench("report", "out").stdout)


def test_stored_results_of_format_1_open(bench):
    shutil.copytree(ROOT / "tests/stored/results", bench.folder / "out")
    assert re.search(r"\(total\) +1 +sente +4 +0 +4 ", bench("report", "out").stdout)


@pytest.mark.parametrize(
    ("code", "finding"),
    [
        ("", "no regression"),
        ('case "$1" in */p001.smt2) sleep 1;; esac', "slower: 1\n  problems/p001"),
        ('case "$1" in */p001.smt2) echo sat; exit;; esac', "wrong: 1\n  problems/p001"),
        ('case "$1" in */p001.smt2) echo unknown; exit;; esac', "lost: 1\n  problems/p001"),
        (
            'case "$1" in */p001.smt2) mkdir once 2>/dev/null && sleep 1;; esac',
            "suspects, of which",
        ),
    ],
)
def test_compare(bench, code, finding):
    bench.add(6)
    bench.run("old", bench.solver("a"))
    bench.run("new", bench.solver("a", code))  # the same path, as after a rebuild
    done = bench("compare", "old", "new")
    assert finding in done.stdout and done.returncode == (":" in finding)
    assert "once" not in code or " 0 suspects" not in done.stdout


def test_regress(bench):
    bench.add(4)
    bench.solver("a")
    for command in (
        ["init"],
        ["add", "a.sh"],
        ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "test"],
    ):
        must("git", "-C", bench.folder, *command)
    arguments = (
        "regress",
        "HEAD",
        bench.problems,
        "--build",
        "cp a.sh built",
        "--program",
        "built",
    )
    assert bench(*arguments).returncode == 0
    bench.solver("a", "echo sat; exit")
    done = bench(*arguments)
    assert done.returncode == 1 and "wrong: 2" in done.stdout


@pytest.mark.parametrize("fault", ["echo unsat; exit", "kill -SEGV $$"])
def test_shrink(bench, fault):
    (bench.folder / "big.smt2").write_text(
        "(declare-const x Int) (declare-const y Int) (assert (> y 3)) (assert (and (< x y) (= (mod x 7) 2))) (check-sat)"
    )
    faulty = bench.solver("faulty", f'grep -q mod "$1" && {{ {fault}; }}\nexec {SENTE} "$1"')
    done = bench("shrink", "big.smt2", faulty, "--solver", f"sente={SENTE}")
    small = (bench.folder / "big.small.smt2").read_text()
    assert (
        done.returncode == 0 and "mod" in small and small.count("assert") <= 1 and len(small) < 80
    )


def test_answers_are_certified(bench):
    bench.add(3)
    # Its answers are right, but it is not the solver that its certificates come from.
    forger = bench.solver(
        "forger",
        f"""[ "$1" = --version ] && echo Sente && exit
[ "$1" = --memory ] && {SENTE} "$@" && sed -i 's/unsat/sat/; s/q0 false/q0 true/' "$4" && exit""",
    )
    done = bench.run("out", "--certify", f"--solver=sente={SENTE}", forger, bench.solver("other"))
    assert done.returncode == 1 and "other: 0 of" not in done.stdout
    for output in (done.stdout, bench("report", "out").stdout):
        assert "sente: 3 of 3 answered files confirmed by their certificates, 0 refuted" in output
        assert "forger: 2 of 3 answered files confirmed by their certificates, 1 refuted" in output
