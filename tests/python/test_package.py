"""The same scripts under z3py and under Sente, and what only Sente's package has."""

import contextlib
import io
import os
import signal
import threading
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import SENTE, must

os.environ["SENTE_LIBRARY"] = str(Path(SENTE).with_name("libsente.so"))
import sente

pytestmark = pytest.mark.tooling
START = """x, y, z = Ints('x y z'); r, t = Reals('r t'); p, q = Bools('p q'); s = Solver(); o = Optimize()
f = Function('f', IntSort(), IntSort()); a = Array('a', IntSort(), IntSort())
def show(*terms):
    answer = s.check(); print(answer, [s.model().eval(term) for term in terms] if answer == sat else '')
"""
LIST = "L = Datatype('L'); L.declare('cons', ('car', IntSort()), ('cdr', L)); L.declare('nil'); L = L.create(); l = Const('l', L)\n"
HORN = "s = SolverFor('HORN'); inv = Function('inv', IntSort(), BoolSort()); s.add(inv(0), ForAll([x], Implies(And(inv(x), x < 5), inv(x + 1))))\n"
SCRIPTS = [
    "s.add(x + 2 * y == 7, x > 2, y > 1); show(x, y)",
    "s.add(3 * r + t == 2, r - t == Q(1, 3)); show(r, t)",
    "s.add(Implies(p, q), Not(q)); show(p, q)",
    "prove(Not(And(p, q)) == Or(Not(p), Not(q)))",
    "solve(x > 3, x < 3)",
    "s.add(x > 10); s.push(); s.add(x < 5); show(); s.pop(); s.add(x < 12); show(x)",
    "s.add(x / 3 == 4, x % 3 == 2); show(x, -x / 3)",
    "s.add(f(f(x)) == x, f(x) == y, x != y); show(f(y) == x)",
    "prove(Store(a, x, y)[x] == y)",
    "s.add(a == Store(K(IntSort(), 7), 1, 2)); show(a[0], Select(a, 1))",
    "s.add(ForAll([x], f(x) > x), f(3) < 3); show()",
    "s.add(ForAll([r], Exists([t], And(t > r, t < r + 1)))); show()",
    "s.add(Distinct(x, y, z), *[And(0 <= v, v < 2) for v in (x, y, z)]); show()",
    "s.add(Sum([x, y, z]) == 6, x < y, y < z, x > 0); show(x, y, z)",
    "s.add(If(x > 0, x, -x) == 4, x < 0); show(x, Abs(x))",
    "s.add(ToReal(x) < r, r < 2.5, ToInt(r) == 2, x > 1); show(x)",
    "s.add(Xor(p, q), AtMost(p, 0)); show(q, PbEq([(p, 2), (q, 3)], 3), AtLeast(p, q, 2))",
    "s.assert_and_track(x > 1, p); s.assert_and_track(x < 0, q); show(); print(sorted(map(str, s.unsat_core())))",
    "s.add(Implies(p, x > 1), x < 0); print(s.check(p), s.check(Not(p)))",
    "C, (red, blue) = EnumSort('Colour', ['red', 'blue']); c = Const('c', C); s.add(c != red); show(c)",
    LIST + "s.add(L.is_cons(l), L.car(l) == 3, L.cdr(l) == L.nil); show(l == L.cons(3, L.nil))",
    LIST + "s.add(l == L.cons(x, l)); show()",
    "U = DeclareSort('U'); u, v = Consts('u v', U); g = Function('g', U, U); s.add(g(u) == v, u != v); show(g(u) == u)",
    "o.add(x + y <= 10, x >= 2, y >= 3); h = o.maximize(2 * x + y); print(o.check(), h.value(), o.model()[x])",
    "o.add(Not(And(p, q))); o.add_soft(p, 2); o.add_soft(q, 3); print(o.check(), is_true(o.model()[q]))",
    "s.add(0 <= x, x < 4); seen = []\nwhile s.check() == sat: seen.append(s.model()[x].as_long()); s.add(x != seen[-1])\nprint(sorted(seen))",
    "Qs = IntVector('q', 4); s.add(Distinct(Qs), Qs[0] < 2, *[And(0 <= v, v < 4) for v in Qs])\n"
    "s.add([Abs(Qs[i] - Qs[j]) != i - j for i in range(4) for j in range(i)]); show(*Qs)",
    "s.add(x * x == 49, x < 0); s.set(timeout=60000); show(x); print([d.name() for d in s.model()])",
    "s.add(ForAll([x, y], f(x) + f(y) > 0, patterns=[MultiPattern(f(x), f(y))]), f(3) < 0); show()",
    "s.add(ForAll([x], f(x) > x, patterns=[f(x)]), f(y) < y); show()",
    "s.add(Lambda([x], 2 * x + y)[3] == 10); show(y)",
    HORN + "s.add(ForAll([x], Implies(inv(x), x <= 5))); show()",
    HORN + "s.add(ForAll([x], Implies(inv(x), x < 5))); show()",
]


def output(module, script):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(f"from {module} import *\n{START}{script}", {})
    return printed.getvalue()


@pytest.mark.parametrize("script", SCRIPTS)
def test_a_script_prints_what_it_does_under_z3py(script):
    assert output("sente", script) == output("z3", script) != ""


@pytest.mark.parametrize("script", [s for s in SCRIPTS if "s.add" in s and "Lambda" not in s])
def test_a_solver_writes_a_certificate(script, tmp_path):
    names, files = {}, (tmp_path / "problem.smt2", tmp_path / "certificate")
    exec(f"from sente import *\n{START}{script}", names)
    answer = names["s"].certify(*files)
    assert answer == names["s"].check()
    assert must("sente-check", *files) == f"{answer}\n"


def test_an_infinite_array_comes_back_as_a_lambda():
    x, a, solver = (
        sente.Int("x"),
        sente.Array("a", sente.IntSort(), sente.IntSort()),
        sente.Solver(),
    )
    solver.add(sente.ForAll([x], a[x] == 2 * x))
    assert solver.check() == sente.sat
    assert sente.simplify(solver.model()[a][21]).sexpr() == "42"
    assert solver.model().eval(a[4]) == 8


def test_values_are_python_values():
    x, r, solver = sente.Int("x"), sente.Real("two words"), sente.Solver()
    solver.add(x == -3, 2 * r == x)
    assert solver.check() == sente.sat
    model = solver.model()
    solver.add(False)
    assert (model[x], model[r], model.eval(r > x)) == (-3, Fraction(-3, 2), True)


def test_elimination_gives_terms_that_can_be_used_again():
    x, y, k = sente.Ints("x y k")
    formula, solver = sente.Exists([k], sente.And(x <= 3 * k, 3 * k <= y)), sente.Solver()
    assert "exists" not in sente.qe(formula).sexpr()
    assert solver.check(sente.qe(formula) != formula) == sente.unsat
    assert "exists" not in sente.qel(sente.Exists([k], sente.And(k == x + 1, k < y))).sexpr()


def test_deep_and_shared_terms():
    x = term = sente.Int("x")
    for _ in range(20000):
        term = term + term - x
    assert sente.Solver().check(term != x) == sente.unsat


def test_errors_carry_their_cause():
    with pytest.raises(sente.SenteError, match="no way to write"):
        sente.Int("x| Int) (assert false) |")
    with pytest.raises(sente.SenteError, match="needs a check"):
        sente.Solver().model()
    with pytest.raises(sente.SenteError, match="two sorts"):
        sente.Solver().add(sente.Int("x") > 0, sente.Bool("x"))


def test_ctrl_c_stops_a_check():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf
    x, f, solver = (
        sente.Int("x"),
        sente.Function("f", sente.IntSort(), sente.IntSort()),
        sente.Solver(),
    )
    solver.add(sente.ForAll([x], f(x + 1) > f(x) + x))
    threading.Timer(
        0.3, signal.pthread_kill, (threading.main_thread().ident, signal.SIGINT)
    ).start()
    with pytest.raises(KeyboardInterrupt):
        solver.check()
    assert solver.reason_unknown() == "interrupted"


def test_eval_keeps_to_the_models_own_assertions():
    x, y, absent = sente.Ints("x y absent")
    chain = sente.Datatype("Chain")
    chain.declare("link", ("first", sente.IntSort()), ("rest", chain))
    chain.declare("end")
    chain = chain.create()
    rest = sente.Const("rest", chain)
    facts = [y / x == 5, x == 0, chain.first(rest) == 5, rest == chain.end]
    solver = sente.Solver()
    solver.add(*facts)
    assert solver.check() == sente.sat
    model = solver.model()
    assert all(sente.is_true(model.eval(fact)) for fact in facts)
    assert str(model.eval(absent, model_completion=False)) == "absent"
    assert model.eval(absent, model_completion=True).as_long() == 0


def test_eval_gives_a_horn_invariant():
    x = sente.Int("x")
    reached = sente.Function("reached", sente.IntSort(), sente.BoolSort())
    solver = sente.SolverFor("HORN")
    solver.add(reached(1), sente.ForAll([x], sente.Implies(reached(x), reached(x + 1))))
    solver.add(sente.ForAll([x], sente.Implies(reached(x), x > 0)))
    assert solver.check() == sente.sat
    other = sente.Solver()
    other.add(solver.model().eval(reached(x)) != (x > 0))
    assert other.check() == sente.unsat
