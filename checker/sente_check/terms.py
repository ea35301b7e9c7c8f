"""Shared, well-sorted terms over a closed list of operators.

Only names made here reach a solver: vN for a variable or constant, qN for a quantifier, tN for an
application, those of sorts.py, and numerals. A quantifier is a Boolean constant, so every term is
quantifier-free.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from .sorts import ARRAY, BOOL, INT, REAL, Function, Sort, Sorts
from .syntax import RejectedError

ANY, NUMBER = "any sort", "Int or Real"  # the same for all arguments
# the fewest and the most arguments, their sort, and that of the result if it is another
OPERATORS: dict[str, tuple[int, float, Sort | str, Sort | None]] = {
    "not": (1, 1, BOOL, None),
    **dict.fromkeys(("and", "or", "xor"), (1, math.inf, BOOL, None)),
    "=>": (2, math.inf, BOOL, None),
    "=": (2, math.inf, ANY, BOOL),
    "distinct": (1, math.inf, ANY, BOOL),
    "ite": (3, 3, ANY, None),
    **dict.fromkeys(("<", "<=", ">", ">="), (2, math.inf, NUMBER, BOOL)),
    **dict.fromkeys(("+", "-", "*"), (1, math.inf, NUMBER, None)),
    "abs": (1, 1, NUMBER, None),
    "/": (2, math.inf, REAL, None),
    "div": (2, math.inf, INT, None),
    "mod": (2, 2, INT, None),
    "to_real": (1, 1, REAL, None),
    "to_int": (1, 1, REAL, INT),
    "is_int": (1, 1, REAL, BOOL),
    "select": (2, 2, ANY, None),
    "store": (3, 3, ANY, None),
}


@dataclass(frozen=True, eq=False, slots=True)
class Term:
    name: str  # as the solver knows it
    sort: Sort
    head: str = ""  # empty for a variable, a quantifier, a literal or a constructor without fields
    arguments: tuple["Term", ...] = ()


@dataclass(frozen=True)
class Quantifier:
    """It says: there are `variables` for which `body` holds."""

    atom: Term
    variables: list[Term]
    body: Term
    free: frozenset[str]  # the variables, constants and functions that it depends on


TRUTHS = {"true": Term("true", BOOL), "false": Term("false", BOOL)}
ZERO = Term("0", INT)


def subterms(term: Term, found: dict[str, Term]) -> dict[str, Term]:
    """Adds those that are new, arguments first."""
    if term.name not in found:
        for argument in term.arguments:
            subterms(argument, found)
        found[term.name] = term
    return found


class Terms(Sorts):
    def __init__(self) -> None:
        super().__init__()
        self.shared: dict[tuple[str, ...], Term] = {}
        self.quantifiers: dict[str, Quantifier] = {}
        self.made_up = 0
        # SMT-LIB leaves division by zero open, so it is a function of the dividend.
        self.by_zero = {
            head: self.function((sort,), sort)
            for head, sort in (("div", INT), ("mod", INT), ("/", REAL))
        }

    def make(self, head: str, sort: Sort, *arguments: Term) -> Term:
        key = (head, *[argument.name for argument in arguments])
        if key not in self.shared:
            self.shared[key] = Term(f"t{len(self.shared)}", sort, head, arguments)
        return self.shared[key]

    def fresh(self, sort: Sort, letter: str = "v") -> Term:
        self.made_up += 1
        return Term(f"{letter}_{self.made_up}", sort)

    def mentions(self, terms: Iterable[Term]) -> set[str]:
        """The variables, constants and functions that these very terms name."""
        names: set[str] = set()
        for term in terms:
            if term.name[0] == "q":
                names |= self.quantifiers[term.name].free
            elif term.name[0] == "v" or term.head in self.functions:
                names.add(term.head or term.name)
        return names

    def free(self, term: Term) -> set[str]:
        return self.mentions(subterms(term, {}).values())

    def exists(self, variables: list[Term], body: Term, name: str = "") -> Term:
        atom = Term(name, BOOL) if name else self.fresh(BOOL, "q")
        free = frozenset(self.free(body) - {variable.name for variable in variables})
        self.quantifiers[atom.name] = Quantifier(atom, variables, body, free)
        return atom

    def substitute(self, term: Term, values: dict[str, Term]) -> Term:
        """A quantifier that this changes becomes a new one, with new variables."""
        done = dict(values)
        for name, part in subterms(term, {}).items():
            quantifier = self.quantifiers.get(name)
            if quantifier and not quantifier.free.isdisjoint(values):
                renaming = {old.name: self.fresh(old.sort) for old in quantifier.variables}
                body = self.substitute(quantifier.body, values | renaming)
                done[name] = self.exists(list(renaming.values()), body)
            elif part.head:
                done[name] = self.make(
                    part.head, part.sort, *[done[a.name] for a in part.arguments]
                )
            else:
                done.setdefault(name, part)
        return done[term.name]

    def coerce(self, term: Term, sort: Sort) -> Term:
        if term.sort is INT and sort is REAL:
            numeral = term.name.isdigit()
            return Term(term.name + ".0", sort) if numeral else self.make("to_real", sort, term)
        if term.sort is not sort:
            raise RejectedError(f"a term of sort {term.sort} stands where {sort} should")
        return term

    def call(self, function: Function, arguments: list[Term]) -> Term:
        fitted = [self.coerce(*pair) for pair in zip(arguments, function.domain, strict=True)]
        if not fitted:
            return Term(function.name, function.result)
        return self.make(function.name, function.result, *fitted)

    def access(self, head: str, array: Term, *rest: Term) -> Term:
        if array.sort.family is not ARRAY:
            raise RejectedError(f"{head} takes an array first")
        fitted = map(self.coerce, rest, array.sort.arguments)
        sort = array.sort if head == "store" else array.sort.arguments[1]
        return self.make(head, sort, array, *fitted)

    def divide(self, head: str, dividend: Term, divisor: Term) -> Term:
        quotient = self.make(head, dividend.sort, dividend, divisor)
        undefined = self.call(self.by_zero[head], [dividend])
        if divisor.name[0].isdigit():
            return quotient if divisor.name.strip("0.") else undefined
        return self.apply("ite", self.apply("=", divisor, ZERO), undefined, quotient)

    def apply(self, head: str, *arguments: Term) -> Term:
        if head not in OPERATORS:
            raise RejectedError(f"{head!r} is unknown or unsupported")
        fewest, most, wanted, result = OPERATORS[head]
        if not fewest <= len(arguments) <= most:
            raise RejectedError(f"{head} does not take {len(arguments)} arguments")
        if head in ("select", "store"):
            return self.access(head, *arguments)
        condition = [self.coerce(arguments[0], BOOL)] if head == "ite" else []
        rest = arguments[len(condition) :]
        if isinstance(wanted, str):
            real = any(argument.sort is REAL for argument in rest)
            wanted = REAL if real else INT if wanted == NUMBER else rest[0].sort
        fitted = condition + [self.coerce(argument, wanted) for argument in rest]
        if len(fitted) == 1 and head in ("and", "or", "xor", "+", "*", "to_real", "distinct"):
            return TRUTHS["true"] if head == "distinct" else fitted[0]
        if head in self.by_zero:
            return reduce(lambda left, right: self.divide(head, left, right), fitted)
        return self.make(head, result or wanted, *fitted)
