"""The same scripts under z3py and under Sente, and what only Sente's package has."""

import contextlib
import io
import os
import runpy
import signal
import threading
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import ROOT, SENTE, must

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
    "s.add(p + q == 2); show(p, q)",
    "s.add(sum([p, q]) == 1, p * 3 == 3); show(p, q)",
    "s.add(Product(x, 2) == 4, abs(y) == x, +y < 0); show(x, y)",
    "s.add(PbLe([(p, 2), (q, 3)], 2), PbGe([(p, 1), (q, 1)], 1)); show(p, q)",
    "v = RealVector('v', 2); b = BoolVector('b', 2); s.add(v[0] == 1, v[1] == v[0] / 2, b[0], b[1] != b[0]); show(*v, *b)",
    "e = x + y; print(e.decl(), e.num_args(), e.arg(0), x.decl().name(), is_add(e), is_const(x), is_const(e), is_app(e))",
    "e = And(x <= y, Not(p)); print(is_and(e), is_or(e), is_le(e.arg(0)), is_not(e.arg(1)), is_bool(e), is_int(x), is_real(x), is_arith(r))",
    "print((x + 1).eq(x + 1), eq(x, y), (x + 1).get_id() == (x + 1).get_id(), len({x + i % 7 for i in range(99)}))",
    "s.add(substitute(x + y == 5, (x, IntVal(1)))); show(y)",
    "prove(substitute(Exists([y], y > x), (x, y)))",
    "e = ForAll([x, r], x < r); print(is_quantifier(e), e.is_forall(), e.num_vars(), e.var_name(1), e.var_sort(0), is_lt(e.body()))",
    "print(IntVal(3).as_long(), simplify(IntVal(1) - 3).as_long(), is_int_value(IntVal(3)), is_int_value(x), RealVal('1/3').as_fraction())",
    "s.add(3 * r == 1, t == -2.5, x == 3); s.check(); m = s.model(); print(m[r].as_decimal(3), m[t].as_decimal(3), m[r].denominator_as_long(), m[x].as_string(), m[x].sort())",
    "s.assert_and_track(x > 1, 'big'); s.assert_and_track(x < 0, 'small'); show(); print(sorted(map(str, s.unsat_core())))",
    "s.add(Implies(p, q)); answer, found = s.consequences([p], [q]); print(answer, len(found), found[0].arg(1))",
    "s = SimpleSolver(); s.push(); s.add(IsInt(r), 1 < r, r < 2.5); show(r); print(s.num_scopes(), sys.maxsize > 0)",
    "g = RecFunction('g', IntSort(), IntSort()); RecAddDefinition(g, x, If(x <= 0, 0, x + g(x - 1))); s.add(g(y) == 10); show(y)",
    "o.add(x < 9); h = o.maximize(x); o.check(); print(o.upper(h), o.lower(h))",
    "o.add(Not(And(p, q))); h = o.add_soft(p, 2, 'w'); o.add_soft(q, 3, 'w'); o.check(); print(h.value())",
    "o.set(priority='pareto'); o.add(x >= 0, y >= 0, x + y <= 2); o.maximize(x); o.maximize(y); print([o.check() for _ in range(4)])",
    "g = Goal(); g.add(Exists([y], And(x < y, y < 5))); prove(Then('qe', 'simplify')(g).as_expr() == (x < 4))",
    "d = Fixedpoint(); d.set(engine='spacer'); e = Function('e', IntSort(), BoolSort()); d.register_relation(e); d.declare_var(x); d.fact(e(0)); d.rule(e(x + 2), e(x)); print(d.query(e(6)), d.query(And(e(x), x < 0)))",
    "u, v = BitVecs('u v', 8); s.add(u + v == 3, ULT(u, 2), LShR(v, 1) == 1, Extract(0, 0, u) == 1); show(u, v, Concat(u, v))",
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
# Certificates cover neither powers nor irrational models.
UNCERTIFIED = [
    "s.add(2**x == 8, x >= 0, x < 9); show(x)",
    "s.add(r * r == 2, r < 0); s.check(); v = s.model()[r]; print(v.as_decimal(5), is_algebraic_value(v))",
]


def output(module, script):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(f"from {module} import *\n{START}{script}", {})
    return printed.getvalue()


@pytest.mark.parametrize("script", SCRIPTS + UNCERTIFIED)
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


def test_a_function_of_a_model_of_horn_clauses_is_over_numbered_constants():
    n, inv = sente.Int("n"), sente.Function("inv", sente.IntSort(), sente.BoolSort())
    solver = sente.SolverFor("HORN")
    solver.add(inv(0), sente.ForAll([n], sente.Implies(inv(n), sente.And(inv(n + 1), n >= 0))))
    assert solver.check() == sente.sat
    assert str(solver.model()[inv]) == "(<= 0 x!0)"


def test_interpolants_and_statistics():
    x, y = sente.Ints("x y")
    assert list(map(str, sente.interpolants(x > 0, y > x, y < 0))) == ["(<= 1 x)", "(<= 2 y)"]
    solver = sente.Solver()
    solver.check(x > y)
    assert solver.statistics()["horn-level"] == 0


def test_the_examples_of_ic3(tmp_path, capsys):
    runpy.run_path(str(ROOT / "examples/ic3.py"))
    assert capsys.readouterr().out.startswith("safe: ")
    build = Path(SENTE).parent
    flags = (f"-I{ROOT}/solver/api", f"-L{build}", f"-Wl,-rpath,{build}", "-lsente")
    must("cc", "-Werror", ROOT / "examples/ic3.c", "-o", tmp_path / "ic3", *flags)
    assert "(<= 0 x)" in must(tmp_path / "ic3")
