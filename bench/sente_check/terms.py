"""Shared, well-sorted terms over a closed list of operators.

Only names made here reach a solver: vN for a variable, qN for a quantifier, tN for an application,
and numerals.
"""

import math
from dataclasses import dataclass

from .syntax import RejectedError

ANY, NUMBER = "any sort", "Int or Real"  # the same for all arguments
# the fewest and the most arguments, their sort, and that of the result if it is another
OPERATORS: dict[str, tuple[int, float, str, str]] = {
    "not": (1, 1, "Bool", ""),
    **dict.fromkeys(("and", "or", "xor"), (1, math.inf, "Bool", "")),
    "=>": (2, math.inf, "Bool", ""),
    "=": (2, math.inf, ANY, "Bool"),
    "distinct": (1, math.inf, ANY, "Bool"),
    "ite": (3, 3, ANY, ""),
    **dict.fromkeys(("<", "<=", ">", ">="), (2, math.inf, NUMBER, "Bool")),
    **dict.fromkeys(("+", "-", "*"), (1, math.inf, NUMBER, "")),
    "abs": (1, 1, NUMBER, ""),
    "/": (2, math.inf, "Real", ""),
    "div": (2, math.inf, "Int", ""),
    "mod": (2, 2, "Int", ""),
    "to_real": (1, 1, "Real", ""),
    "to_int": (1, 1, "Real", "Int"),
    "is_int": (1, 1, "Real", "Bool"),
}


@dataclass(frozen=True, eq=False)
class Term:
    name: str  # as the solver knows it
    sort: str
    free: frozenset[str] = frozenset()
    head: str = ""  # empty for a variable, a quantifier or a literal
    arguments: tuple["Term", ...] = ()


TRUTHS = {"true": Term("true", "Bool"), "false": Term("false", "Bool")}


class Terms:
    def __init__(self) -> None:
        self.shared: dict[tuple[str, ...], Term] = {}

    def make(self, head: str, sort: str, *arguments: Term) -> Term:
        key = (head, *(argument.name for argument in arguments))
        if key not in self.shared:
            free = frozenset().union(*(argument.free for argument in arguments))
            self.shared[key] = Term(f"t{len(self.shared)}", sort, free, head, arguments)
        return self.shared[key]

    def coerce(self, term: Term, sort: str) -> Term:
        if (term.sort, sort) == ("Int", "Real"):
            numeral = term.name.isdigit()
            return Term(term.name + ".0", sort) if numeral else self.make("to_real", sort, term)
        if term.sort != sort:
            raise RejectedError(f"a term of sort {term.sort} stands where {sort} should")
        return term

    def apply(self, head: str, arguments: list[Term]) -> Term:
        if head not in OPERATORS:
            raise RejectedError(f"{head!r} is unknown or unsupported")
        fewest, most, wanted, result = OPERATORS[head]
        if not fewest <= len(arguments) <= most:
            raise RejectedError(f"{head} does not take {len(arguments)} arguments")
        condition = [self.coerce(arguments[0], "Bool")] if head == "ite" else []
        sorts = {argument.sort for argument in arguments[len(condition) :]}
        if wanted in (ANY, NUMBER):
            wanted = "Real" if "Real" in sorts else "Int" if wanted == NUMBER else min(sorts)
        fitted = condition + [self.coerce(a, wanted) for a in arguments[len(condition) :]]
        if len(fitted) == 1 and head in ("and", "or", "xor", "+", "*", "to_real", "distinct"):
            return TRUTHS["true"] if head == "distinct" else fitted[0]
        return self.make(head, result or wanted, *fitted)
