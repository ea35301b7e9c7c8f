"""z3py's goals, tactics and fixed points. Each tactic gives one goal that is equivalent to its input."""

from __future__ import annotations

from collections.abc import Iterator

from .builders import And, ForAll, Implies, Not, Operands, flatten, is_true
from .inspection import free_constants, is_and
from .native import SenteError
from .solvers import CheckSatResult, Solver, SolverFor, qe, qel, sat, simplify, unknown, unsat
from .terms import ExprRef, FuncDeclRef, Operand, term_of

SIMPLIFYING = (
    "simplify",
    "ctx-simplify",
    "ctx-solver-simplify",
    "propagate-values",
    "propagate-ineqs",
    "skip",
)
ELIMINATING = ("qe", "qe2", "qe_rec")
SOLVING = (
    "smt",
    "sat",
    "default",
    "qsat",
    "nlsat",
    "nlqsat",
    "qfbv",
    "qflia",
    "qflra",
    "qfnia",
    "qfnra",
    "qfnra-nlsat",
)


class Goal(list[ExprRef]):
    def add(self, *formulas: Operands) -> None:
        for formula in flatten(formulas):
            if is_and(formula):
                self.add(formula.arguments)
            elif not is_true(formula):
                self.append(formula)

    def as_expr(self) -> ExprRef:
        return self[0] if len(self) == 1 else And(self)

    def size(self) -> int:
        return len(self)


class ApplyResult(list[Goal]):
    def as_expr(self) -> ExprRef:
        return self[0].as_expr()


def apply_step(name: str, formula: ExprRef) -> Operand:
    if name in ELIMINATING:
        return qe(formula)
    if name == "qe-light" and formula.head == "exists":
        return qel(formula)
    if name not in SOLVING:
        return simplify(formula)
    solver = Solver()
    solver.add(formula)
    answer = solver.check()
    if answer == unknown:
        raise SenteError(f"the tactic {name} has no answer: {solver.reason_unknown()}")
    return answer == sat


class Tactic:
    """One that solves gives `true` for a goal that has a model."""

    def __init__(self, *names: str) -> None:
        for name in names:
            if name not in (*SIMPLIFYING, *ELIMINATING, *SOLVING, "qe-light"):
                raise SenteError(f"there is no tactic {name}")
        self.names = names

    def apply(self, goal: Operands) -> ApplyResult:
        result = Goal()
        result.add(goal)
        for name in self.names:
            formula, result = result.as_expr(), Goal()
            result.add(apply_step(name, formula))
        return ApplyResult([result])

    __call__ = apply

    def solver(self) -> Solver:
        return Solver()


def Then(*tactics: Tactic | str) -> Tactic:
    return Tactic(
        *(name for item in tactics for name in ((item,) if isinstance(item, str) else item.names))
    )


class Fixedpoint:
    """Rules mean their least fixed point, and a query asks whether they derive it."""

    def __init__(self) -> None:
        self.variables: list[ExprRef] = []
        self.relations: list[FuncDeclRef] = []
        self.rules: list[ExprRef] = []
        self.options: dict[str, float | bool | str] = {}
        self.solver, self.answer = Solver(), unknown

    def set(self, *pair: str | float | bool, **options: float | bool | str) -> None:
        """z3's choice of an engine, and its tuning, have no effect."""
        given = options | dict(zip(map(str, pair[::2]), pair[1::2], strict=True))
        self.options |= {
            name: value for name, value in given.items() if name != "engine" and "." not in name
        }

    def declare_var(self, *variables: Operands) -> None:
        self.variables += flatten(variables)

    def register_relation(self, *relations: FuncDeclRef) -> None:
        self.relations += relations

    def close(self, formula: ExprRef) -> ExprRef:
        declared = set(self.variables)
        return ForAll([item for item in free_constants(formula) if item in declared], formula)

    def rule(self, head: ExprRef, body: Operands | None = None, name: str | None = None) -> None:
        del name  # a derivation names its rules by their text
        self.rules.append(self.close(head if body is None else Implies(And(body), head)))

    add_rule = rule

    def fact(self, head: ExprRef, name: str | None = None) -> None:
        self.rule(head, None, name)

    def get_rules(self) -> Iterator[ExprRef]:
        return iter(self.rules)

    def query(self, *formulas: Operands) -> CheckSatResult:
        self.solver = SolverFor("HORN")
        self.solver.set(**self.options)
        self.solver.add(self.rules)
        self.answer = self.solver.query(Not(self.close(Not(And(*formulas)))))
        return self.answer

    def get_answer(self) -> ExprRef | str:
        """After unsat, an invariant for each relation. After sat, the derivation as SMT-LIB text."""
        if self.answer != unsat:
            return self.solver.proof()
        model = self.solver.model()
        calls = [
            relation(*(FuncDeclRef(f"x!{i}", (), sort)() for i, sort in enumerate(relation.domain)))
            for relation in self.relations
        ]
        return And(
            [ForAll(call.arguments, call == term_of(model.eval(call, False))) for call in calls]
        )
