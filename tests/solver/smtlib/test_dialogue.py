"""The SMT-LIB dialogue, and the command line."""

import signal
import subprocess

import pytest
from helpers import ROOT, SENTE, call, must, replies, sente

ENDLESS = "(declare-fun f (Int) Int) (push) (assert (forall ((x Int)) (> (f (+ x 1)) (+ (f x) x)))) (check-sat) (get-info :reason-unknown) (pop) (check-sat)\n"

DIALOGUE = [
    ("(set-option :print-success true)", "success"),
    ("(set-option :no-such-option 1)", "unsupported"),
    ("(set-option :produce-unsat-cores true)", "success"),
    ("(set-option :produce-assertions true)", "success"),
    ("(get-option :produce-unsat-cores)", "true"),
    ("(get-info :name)", '(:name "Sente")'),
    ('(echo "say ""hi""")', '"say ""hi"""'),
    ("(declare-const x Int)", "success"),
    ("(declare-const p Bool)", "success"),
    ("(assert (! (exists ((k Int)) (= x (* 2 k))) :named even))", "success"),
    ("(get-assertions)", "((! (exists ((k Int)) (= x (* 2 k))) :named even))"),
    ("(assert (! (=> p (! (< 2 x 5) :named small)) :named guarded))", "success"),
    ("(check-sat-assuming (p))", "sat"),
    (
        "(get-value (x (- x) (/ x 8) (forall ((k Int)) (distinct x (* 4 k)))))",
        "((x 4) ((- x) (- 4)) ((/ x 8) (/ 1.0 2.0)) ((forall ((k Int)) (distinct x (* 4 k))) false))",
    ),
    ("(get-assignment)", "((even true) (small true) (guarded true))"),
    ("(get-mbp (exists ((y Int)) (< 0 y x)))", "(<= 2 x)"),
    ("(push 2)", "success"),
    ("(declare-const q Bool)", "success"),
    ("(assert (! (> x 4) :named large))", "success"),
    ("(check-sat-assuming ((not q) p))", "unsat"),
    ("(get-unsat-assumptions)", "(p)"),
    ("(get-unsat-core)", "(guarded large p)"),
    ("(get-info :assertion-stack-levels)", "(:assertion-stack-levels 2)"),
    ("(pop 2)", "success"),
    ("(declare-const q Real)", "success"),
    ("(reset)", "success"),
    ("(set-option :print-success true)", "success"),
    ("(set-option :global-declarations true)", "success"),
    ("(get-option :produce-proofs)", "false"),
    ("(set-option :random-seed 2000000001)", "success"),
    ("(get-option :random-seed)", "2000000001"),
    ("(declare-const x Int)", "success"),
    ("(push 1)", "success"),
    ("(define-fun one () Int 1)", "success"),
    ("(assert false)", "success"),
    ("(reset-assertions)", "success"),
    ("(check-sat-assuming ((= x one)))", "sat"),
    ("(reset)", "success"),
    ("(get-option :print-success)", "false"),
]


def start(*flags):
    return subprocess.Popen(
        [SENTE, "--timeout", "100", *flags],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_each_reply_comes_before_the_next_command():
    with start("-in", "-smt2") as solver:
        for command, reply in DIALOGUE:
            print(command, end="", file=solver.stdin, flush=True)
            assert solver.stdout.readline() == reply + "\n", command
    assert solver.returncode == 0


def test_control_c_gives_unknown():
    with start("-v") as solver:
        print(ENDLESS, file=solver.stdin, flush=True)
        assert " rounds, " in solver.stderr.readline()
        solver.send_signal(signal.SIGINT)
        assert solver.communicate()[0].splitlines() == [
            "unknown",
            "(:reason-unknown interrupted)",
            "sat",
        ]


@pytest.mark.parametrize("flag", ["--timeout=0.5", "-t:500", "-T:1"])
def test_time_limit(flag):
    assert replies(ENDLESS, flag) == ["unknown", "(:reason-unknown timeout)", "sat"]


def test_memory_limit():
    script = ENDLESS.replace("(check-sat)", "(set-option :memory 1) (check-sat) ", 1).replace(
        "(pop)", "(exit)"
    )
    assert replies(script) == ["unknown", "(:reason-unknown memout)"]


def test_a_limit_while_reading_is_no_error():
    script = "(declare-const x Int) (set-option :memory 1) (assert (> x 0)) (set-option :memory 0) (check-sat) (get-info :reason-unknown)"
    assert replies(script) == ["unknown", "(:reason-unknown memout)"]


def test_output_channels(tmp_path):
    first, second = tmp_path / "regular", tmp_path / "diagnostic"
    script = f'(set-option :regular-output-channel "{first}") (set-option :diagnostic-output-channel "{second}") (check-sat)'
    assert replies(script, "--stats") == []
    assert first.read_text() == "sat\n" and ":rounds" in second.read_text()


def test_reset_restores_the_output_channel(tmp_path):
    assert replies(
        f'(set-option :regular-output-channel "{tmp_path / "out"}") (reset) (check-sat)'
    ) == ["sat"]


TWO_ELEMENTS = (
    "(declare-sort U 0) (declare-const a U) (declare-const b U) (assert (distinct a b)) (check-sat)"
)


def test_the_elements_of_a_model_can_be_read_back():
    _, values, answer = replies(
        f"{TWO_ELEMENTS} (get-value (a)) (get-value ((= a U!val!0) (= a U!val!1)))"
    )
    first = "U!val!0" in values
    assert (
        answer == f"(((= a U!val!0) {str(first).lower()}) ((= a U!val!1) {str(not first).lower()}))"
    )


@pytest.mark.parametrize(
    "formula", ["(exists ((x U) (y U)) (distinct x y))", "(exists ((x U)) (distinct x a))"]
)
def test_a_projection_names_elements_by_the_scripts_terms(formula):
    assert replies(f"{TWO_ELEMENTS} (get-mbp {formula})") == ["sat", "(not (= a b))"]


def test_command_line():
    assert must(SENTE, "--version").startswith("Sente 0.")
    for flags in (
        ["--nothing"],
        ["--timeout"],
        ["--timeout", "soon"],
        ["--seed=1.5"],
        ["a", "b"],
        ["--certificate", "out"],
    ):
        done = call(SENTE, *flags)
        assert (done.returncode, done.stdout) == (2, "") and "--help" in done.stderr
    assert (
        call(SENTE, "missing.smt2").stdout == '(error "missing.smt2: No such file or directory")\n'
    )


def test_the_manual_page_has_every_option():
    page = (ROOT / "docs/sente.1").read_text().replace("\\-", "-")
    options = [
        line.split()[0].replace("[no-]", "").rstrip(",")
        for line in must(SENTE, "--help").splitlines()
        if line.startswith("  -")
    ]
    assert len(options) > 10 and [option for option in options if option not in page] == []


def test_the_readme_shows_what_the_examples_print():
    for path in sorted((ROOT / "examples").glob("*.smt2")):
        assert "\n".join(replies(path.read_text())) in (ROOT / "README.md").read_text()


def test_an_error_changes_nothing():
    done = sente(
        "(declare-const x Int) (pop) (declare-datatype T ((a) (a))) (declare-datatype T ((a))) (assert (= x 1)) (check-sat) (get-value (y)) (get-value (x a))"
    )
    assert [line[:6] for line in done.stdout.splitlines()] == [
        "(error",
        "(error",
        "sat",
        "(error",
        "((x 1)",
    ]
    assert done.returncode == 1


@pytest.mark.tooling
def test_pysmt_drives_it():
    from pysmt.logics import LIA
    from pysmt.shortcuts import LT, Equals, Exists, Int, Solver, Symbol, Times, get_env
    from pysmt.typing import INT

    get_env().factory.add_generic_solver("sente", [SENTE], [LIA])
    x, k = Symbol("x", INT), Symbol("k", INT)
    with Solver(name="sente", logic=LIA) as solver:
        solver.add_assertion(Exists([k], Equals(x, Times(Int(7), k))))
        solver.add_assertion(LT(Int(-10), x) & LT(x, Int(0)))
        solver.push()
        solver.add_assertion(LT(Int(-7), x))
        assert not solver.solve()
        solver.pop()
        assert solver.solve()
        assert solver.get_py_value(x) == -7
