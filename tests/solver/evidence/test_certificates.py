"""Certificates, their checker, and strategies."""

import random
import sys
from collections import Counter

import pytest
from batches import make_solvers
from forger import forge_batch
from generate import generate, numeral, render
from helpers import ROOT, SENTE, call, cvc5, definitions, replies, text, z3
from sente_check.cli import check
from sente_check.obligations import digest
from sente_check.syntax import RejectedError, parse

BETWEEN = "(declare-const c Int) (assert (> c 0)) (assert (forall ((x Int)) (exists ((y Int)) (< x y (+ x c))))) (check-sat)"


def certify(folder, script):
    problem, certificate = folder / "problem.smt2", folder / "certificate"
    problem.write_text(script)
    return problem, certificate, replies("", "--certificate", certificate, problem)[0]


@pytest.mark.parametrize(("profile", "solver"), [("LRA", "cvc5"), ("LIA", "z3"), ("LIRA", "z3")])
def test_generated_problems_are_confirmed(tmp_path, profile, solver):
    answers = set()
    for seed in range(25):
        script = generate(seed, profile)
        problem, certificate, answer = certify(
            tmp_path,
            render(script, [c for c in script.commands if c[0] == "assert"] + [("check-sat",)]),
        )
        assert check(problem, certificate, [solver], 100) == answer
        answers.add(answer)
    assert answers == {"sat", "unsat"}


@pytest.mark.parametrize(
    "name",
    [
        "define-fun-capture",
        "binder-shadowing",
        "quoted-symbols",
        "let-is-parallel",
        "many-argument-operators",
        "div-negative-divisor",
        "quantifier-in-both-polarities",
    ],
)
def test_the_checker_reads_as_the_solver_does(tmp_path, name):
    problem, certificate, answer = certify(
        tmp_path, (ROOT / f"tests/scripts/{name}.smt2").read_text()
    )
    assert check(problem, certificate, ["z3"]) == answer


def test_a_stored_certificate_of_format_1_is_confirmed():
    stored = ROOT / "tests/stored"
    done = call(
        sys.executable, "-m", "sente_check", stored / "problem.smt2", stored / "problem.certificate"
    )
    assert (done.returncode, done.stdout) == (0, "sat\n")


def inner_step(certificate):
    return next(step for step in certificate[3:] if step[2:4] == ["q3", "true"])


def flip_answer(certificate):
    certificate[2][1] = "unsat"


def flip_answer_and_last_step(certificate):
    certificate[2][1], certificate[-1][3], certificate[-1][5] = "unsat", "false", ["witnesses"]


def drop_step(certificate):
    certificate.remove(inner_step(certificate))


def drop_premises(certificate):
    certificate[-1][6] = ["premises"]


def drop_last_step(certificate):
    certificate.pop()


def change_witness(certificate):
    inner_step(certificate)[5][1][1] = "v2"


def witness_out_of_scope(certificate):
    certificate[-1][5][1][1] = ["+", "v3", "2"]


def witness_of_itself(certificate):
    inner_step(certificate)[5][1][1] = ["+", "v3", "1"]


def fractional_witness(certificate):
    inner_step(certificate)[5][1][1] = "0.5"


def witness_for_another_variable(certificate):
    inner_step(certificate)[5].append(["v2", ["+", "v2", "1"]])


def lean_on_itself(certificate):
    certificate[-1][6].append(certificate[-1][1])


def empty_last_cube(certificate):
    certificate[-1][4][1] = "false"


def quantified_cube(certificate):
    inner_step(certificate)[4][1] = ["forall", [["z", "Int"]], "false"]


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (flip_answer, "does not claim unsat"),
        (flip_answer_and_last_step, "its claim is false"),
        (drop_step, "does not come before it"),
        (drop_premises, "its claim is false"),
        (drop_last_step, "does not claim sat"),
        (change_witness, "its claim is false"),
        (witness_out_of_scope, "out of its scope"),
        (witness_of_itself, "out of its scope"),
        (fractional_witness, "sort Real stands where Int"),
        (witness_for_another_variable, "not its own"),
        (lean_on_itself, "does not come before it"),
        (empty_last_cube, "does not claim sat"),
        (quantified_cube, "has a quantifier"),
    ],
)
def test_tampering_is_rejected(tmp_path, tamper, message):
    problem, path, _ = certify(tmp_path, BETWEEN)
    certificate = parse(path.read_bytes())
    tamper(certificate)
    path.write_text("\n".join(map(text, certificate)))
    done = call(sys.executable, "-m", "sente_check", problem, path)
    assert (
        done.returncode == 1
        and done.stdout.startswith("not confirmed: step ")
        and message in done.stdout
    )


def test_a_certificate_for_another_file_is_rejected_even_with_its_digest(tmp_path):
    problem, certificate, _ = certify(tmp_path, BETWEEN)
    problem.write_text(BETWEEN.replace("(> c 0)", "(< c 2)"))
    with pytest.raises(RejectedError, match="another file"):
        check(problem, certificate, ["z3"])
    certificate.write_text(
        certificate.read_text().replace(digest(BETWEEN.encode()), digest(problem.read_bytes()))
    )
    with pytest.raises(RejectedError, match="its claim is false"):
        check(problem, certificate, ["z3"])


@pytest.mark.parametrize(
    ("problem", "step", "message"),
    [
        (
            "(assert (exists ((b Bool)) (and b (not b))))",
            "(step 1 q1 true (cube true) (witnesses (v1 (+ true true))) (premises))",
            "sort Bool stands where Int",
        ),
        (
            "(push 1)(define-fun abs ((x Int)) Int x)(pop 1)(assert (< (abs (- 1)) 0))",
            "",
            "is built in",
        ),
        (
            "(push 1)(define-fun f ((x Int)) Int x)(pop 1)(assert (< (f (- 1)) 0))",
            "",
            "unknown or unsupported",
        ),
        (
            "(define-fun f ((x Int)) Bool (iff true false))(define-fun iff ((a Bool) (b Bool)) Bool a)(assert (f 1))",
            "",
            "its claim is false",
        ),
        ("(define-const a Int 1)(define-const a Int 2)(assert (= a 2))", "", "declared twice"),
        ("(assert false)(pop 1)", "", "pops more"),
        ("(assert (not false true))", "", "does not take 2"),
    ],
)
def test_forgeries_are_refused(tmp_path, problem, step, message):
    data = f"{problem}(check-sat)".encode()
    last = f"(step 9 q0 true (cube true) (witnesses) (premises {'1' * bool(step)}))"
    (tmp_path / "problem").write_bytes(data)
    (tmp_path / "forged").write_text(
        f"(sente-certificate 1)(problem {digest(data)})(answer sat){step}{last}"
    )
    with pytest.raises(RejectedError, match=message):
        check(tmp_path / "problem", tmp_path / "forged", ["z3"])


def test_the_forger_gets_no_false_answer_confirmed():
    tally = Counter()
    assert list(forge_batch(range(400), make_solvers(SENTE), tally)) == []
    assert (
        min(
            tally["refused by the reader"],
            tally["refuted by the peer"],
            tally["confirmed and true"],
        )
        > 0
    )


@pytest.mark.parametrize(
    "body",
    [
        "(and (< a x (+ a c)) (or (< b x y) (<= y x b)) (= (mod (+ x y) 2) 0))",
        "(and (<= 0 (- (* 3 x) a) 2) (= (+ (* 5 y) (mod b 5)) b) (> c 7))",
        "(and (>= x a) (>= y x) (>= y b) (or (= y x) (= y b)) (<= x (+ a c)))",
    ],
)
def test_a_strategy_leaves_a_valid_universal_formula(body):
    answer, *strategy = replies(
        f"(declare-const c Int) (assert (forall ((a Int)) (exists ((x Int)) (forall ((b Int)) (exists ((y Int)) {body}))))) (check-sat) (get-strategy)"
    )
    script = f"(set-logic ALL) {definitions(strategy)} (declare-const a Int) (declare-const b Int) (assert (not (let ((x (x a)) (y (y a b))) {body}))) (check-sat)"
    assert answer == "sat" and z3(script) == cvc5(script) == ["unsat"]


RUNS = """(forall ((a Int)) (forall ((idle Bool)) (forall ((b Int))
  (exists ((x Int)) (exists ((spare Real)) (exists ((p Bool)) (exists ((y Int)) {})))))))"""
SPLIT = "(and (= (+ x y) a) (= p (> x y)) (<= b (- x y) (+ b {})))"


@pytest.mark.parametrize(("room", "answer"), [(1, "sat"), (0, "unsat")])
def test_a_run_of_quantifiers_has_one_player_and_is_confirmed(tmp_path, room, answer):
    problem, certificate = tmp_path / "problem.smt2", tmp_path / "certificate"
    problem.write_text(
        f"(assert {RUNS.format(SPLIT.format(room))}) (check-sat) (get-info :all-statistics)"
    )
    output = replies("", "--certificate", certificate, "--no-check-model", problem)
    assert output[0] == answer and "(:players 3" in output[1]
    assert check(problem, certificate, ["z3"]) == answer


def test_a_strategy_for_a_run_of_quantifiers():
    body = SPLIT.format(1)
    _, *strategy = replies(f"(assert {RUNS.format(body)}) (check-sat) (get-strategy)")
    moves = " ".join(f"({name} ({name} a idle b))" for name in "xpy")
    constants = "(declare-const a Int) (declare-const idle Bool) (declare-const b Int)"
    assert z3(
        f"{definitions(strategy)} {constants} (assert (not (let ({moves}) {body}))) (check-sat)"
    ) == ["unsat"]


def outside_shadows(seed):
    """A point that lies outside the shadows of some dense polyhedra."""
    pick = random.Random(seed)

    def row():
        terms = (f"(* {text(numeral(pick.randint(-30, 30)))} {name})" for name in "abcdwxyz")
        return f"(<= (+ {' '.join(terms)}) {text(numeral(pick.randint(-30, 9)))})"

    def choice():
        return f"(or (and {row()} {row()}) (and {row()} {row()}))"

    constants = "".join(f"(declare-const {name} Real)" for name in "abcd")
    binders = " ".join(f"({name} Real)" for name in "wxyz")
    body = " ".join(choice() for _ in range(8))
    return f"{constants}(assert (not (exists ({binders}) (and {body}))))(check-sat)"


def test_a_dense_proof_is_sought_again_and_its_model_is_the_one_printed(tmp_path):
    """The first proof has a step of over 4,000 characters."""
    problem, certificate = tmp_path / "problem.smt2", tmp_path / "certificate"
    problem.write_text(outside_shadows(14) + "(get-value (a))")
    answer, value = replies("", "--certificate", certificate, problem)
    steps = certificate.read_text().splitlines()
    assert max(map(len, steps)) < 3000
    assert value.replace("((a", "(v1")[:-1] in steps[-1]
    assert check(problem, certificate, ["z3"], 100) == answer == "sat"
