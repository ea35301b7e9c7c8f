"""Turns each step of a game into a query. docs/certificates.md has the argument that this suffices."""

from .names import Scope
from .queries import Obligation, Query
from .reader import Reader
from .sorts import BOOL, Sort
from .syntax import Expression, RejectedError, labelled, pairs_of
from .terms import TRUTHS, Term


class Steps:
    """The check is the quantifier q0, which binds the constants."""

    def __init__(self, problem: Reader, formulas: list[Term]) -> None:
        self.problem = problem
        self.claims: dict[str, Term] = {}  # of the steps so far: the only possible premises
        body = problem.apply("and", TRUTHS["true"], *formulas)
        problem.exists(list(problem.constants.values()), body, "q0")

    def term(self, expression: Expression, sort: Sort, visible: frozenset[str]) -> Term:
        """Only variables that are free in the step's quantifier are visible."""
        variables = self.problem.variables
        scope = Scope({name: variables[name] for name in visible if name in variables}, 0, True)
        return self.problem.coerce(self.problem.term(expression, scope), sort)

    def query(self, step: Expression) -> str:
        match step:
            case [
                "step",
                str(number),
                str(name),
                "true" | "false" as truth,
                ["cube", written],
                ["witnesses", *moves],
                ["premises", *premises],
            ]:
                pass
            case _:
                raise RejectedError("it is malformed")
        if name not in self.problem.quantifiers:
            raise RejectedError(f"the problem has no quantifier {name!r}")
        quantifier, apply = self.problem.quantifiers[name], self.problem.apply
        if any(not isinstance(premise, str) or premise not in self.claims for premise in premises):
            raise RejectedError("it leans on a step that does not come before it")
        query, cube = Query(self.problem), self.term(written, BOOL, quantifier.free)
        query.add(cube)
        own = {v.name: v for v in quantifier.variables if truth == "true"}
        # A variable without a witness stays free, so the body must then hold for all its values.
        for variable, witness in pairs_of(moves):
            if variable not in own:
                raise RejectedError("it has a witness for a variable that is not its own to choose")
            query.assign(own[variable], self.term(witness, own[variable].sort, quantifier.free))
        for premise in premises:
            query.add(self.claims[str(premise)])
        query.add(apply("not", quantifier.body) if truth == "true" else quantifier.body)
        claim = quantifier.atom if truth == "true" else apply("not", quantifier.atom)
        self.claims[number] = apply("=>", cube, claim)
        return query.write()

    def obligations(self, answer: str, steps: list[Expression]) -> list[Obligation]:
        found = []
        for position, step in enumerate(steps, 1):
            numbered = isinstance(step, list) and len(step) > 1 and str(step[1]).isdigit()
            label = f"step {step[1] if numbered else f'at position {position}'}"
            with labelled(label):
                found.append(Obligation(label, self.query(step)))
        if steps[-1][2:5] != ["q0", "true" if answer == "sat" else "false", ["cube", "true"]]:
            raise RejectedError(
                f"{found[-1].label}: it is the last, but does not claim {answer} for the whole problem"
            )
        return found
