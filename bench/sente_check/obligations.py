"""Turns each step of a certificate into a quantifier-free query that must be unsatisfiable.

docs/certificates.md gives the format, and the argument that this suffices.
"""

from .problem import Reader, Scope, read_problem
from .syntax import Expression, RejectedError, pairs_of, parse
from .terms import Term


def digest(data: bytes) -> str:
    value = 0xCBF29CE484222325
    for byte in data:
        value = (value ^ byte) * 0x100000001B3 & 0xFFFFFFFFFFFFFFFF
    return f"d{value:016x}"


def write_query(formulas: list[Term]) -> str:
    declarations, lets, seen = [], [], set()

    def introduce(term: Term) -> None:
        if term.name in seen:
            return
        seen.add(term.name)
        for argument in term.arguments:
            introduce(argument)
        if term.head:
            arguments = " ".join(argument.name for argument in term.arguments)
            lets.append(f"(let (({term.name} ({term.head} {arguments})))\n")
        elif term.name[0] in "vq":
            declarations.append(f"(declare-const {term.name} {term.sort})\n")

    for formula in formulas:
        introduce(formula)
    body = f"(and true {' '.join(formula.name for formula in formulas)})" + ")" * len(lets)
    return f"(set-logic ALL)\n{''.join(declarations)}(assert {''.join(lets)}{body})\n(check-sat)\n"


class Steps:
    def __init__(self, problem: Reader) -> None:
        self.problem = problem
        self.claims: dict[str, Term] = {}  # of the steps so far: the only possible premises
        # The certificate sees none of the problem's names.
        problem.declared = {}

    def term(self, expression: Expression, sort: str, visible: frozenset[str]) -> Term:
        """Only variables that are free in the step's quantifier are visible."""
        count = len(self.problem.variables)
        term = self.problem.term(
            expression, Scope({name: self.problem.variables[name] for name in visible})
        )
        if len(self.problem.variables) > count or self.problem.declared:
            raise RejectedError("a cube or witness has a quantifier or a named term")
        return self.problem.coerce(term, sort)

    def obligation(self, step: Expression) -> str:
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
        cube = self.term(written, "Bool", quantifier.free)
        formulas = [cube, *(self.claims[str(premise)] for premise in premises)]
        witnesses = dict(pairs_of(moves))
        if not witnesses.keys() <= (quantifier.variables.keys() if truth == "true" else set()):
            raise RejectedError("it has a witness for a variable that is not its own to choose")
        # A variable without a witness stays free, so the body must then hold for all its values.
        for variable, witness in witnesses.items():
            own = quantifier.variables[variable]
            formulas.append(apply("=", [own, self.term(witness, own.sort, quantifier.free)]))
        claim = Term(name, "Bool")
        self.claims[number] = apply(
            "=>", [cube, claim if truth == "true" else apply("not", [claim])]
        )
        return write_query(
            [*formulas, apply("not", [quantifier.body]) if truth == "true" else quantifier.body]
        )


def build_obligations(problem: bytes, certificate: bytes) -> tuple[str, list[tuple[str, str]]]:
    """The claimed answer, and for each step its name and its query."""
    match parse(certificate):
        case [
            ["sente-certificate", "1"],
            ["problem", stated],
            ["answer", "sat" | "unsat" as answer],
            *steps,
        ] if steps:
            pass
        case _:
            raise RejectedError("this is not a certificate of format 1")
    if stated != digest(problem):
        raise RejectedError("the certificate is for another file")
    checker, queries = Steps(read_problem(problem)), []
    for position, step in enumerate(steps, 1):
        numbered = isinstance(step, list) and len(step) > 1 and str(step[1]).isdigit()
        label = f"step {step[1] if numbered else f'at position {position}'}"
        try:
            queries.append((label, checker.obligation(step)))
        except RejectedError as error:
            raise RejectedError(f"{label}: {error}") from None
    if steps[-1][2:5] != ["q0", "true" if answer == "sat" else "false", ["cube", "true"]]:
        raise RejectedError(
            f"{queries[-1][0]}: it is the last, but does not claim {answer} for the whole problem"
        )
    return str(answer), queries
