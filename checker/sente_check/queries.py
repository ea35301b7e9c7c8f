"""Writes terms out as a quantifier-free script, which a solver must find unsatisfiable."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from .sorts import INT, REAL, Function, Sort, is_uninterpreted
from .syntax import RejectedError
from .terms import Term, Terms

LOGIC = "(set-logic ALL)\n"


@dataclass(frozen=True)
class Obligation:
    label: str
    query: str
    exact: bool = True  # if it is satisfiable, what it stands for is false


class Query:
    """Formulas over variables, of which `mentioned` have been spoken of so far."""

    def __init__(self, terms: Terms, universes: dict[Sort, list[Function]] | None = None) -> None:
        self.terms, self.universes = terms, universes or {}
        self.seen: set[str] = set()
        self.mentioned: set[str] = set()
        self.sorts: dict[Sort, None] = {}
        self.declarations: dict[str, str] = {}
        self.lets: list[str] = []
        self.formulas: list[str] = []
        self.introduced: list[Term] = []
        self.constant_arrays: list[Term] = []  # those that the solver sees as unknown arrays

    def is_infinite(self, sort: Sort) -> bool:
        """A sufficient test, whatever the declared sorts are."""
        parts = self.terms.parts(sort) if sort.family.constructors else []
        return sort in (INT, REAL) or any(
            sort in self.terms.reach(part) or self.is_infinite(part) for part in parts
        )

    def may_be_small(self, sort: Sort) -> bool:
        held = self.terms.reach(sort)
        is_open = any(is_uninterpreted(part) and part not in self.universes for part in held)
        return is_open and not self.is_infinite(sort)

    def head(self, term: Term) -> str:
        """z3 assumes that a few stores cannot cover an index sort that holds a declared sort. So a
        constant array over one reaches it as an unknown function of the element."""
        if not term.head.startswith("(as const") or not self.may_be_small(term.sort.arguments[0]):
            return term.head
        self.constant_arrays.append(term)
        name = f"k{list(self.sorts).index(term.sort)}"
        self.declarations[name] = f"({term.sort.arguments[1].name}) {term.sort.name}"
        return name

    def differences(self, sort: Sort) -> Iterator[tuple[str, str]]:
        """For each pair of compared arrays, a new index, and that they differ there if at all."""
        compared = [t for t in self.introduced if t.head in ("=", "distinct")]
        pairs = {
            (a.name, b.name): None
            for term in compared
            for a, b in combinations(term.arguments, 2)
            if a.sort is sort
        }
        for left, right in pairs:
            index = f"w{len(self.declarations)}"
            self.declarations[index] = f"() {sort.arguments[0].name}"
            yield (
                index,
                f"(=> (= (select {left} {index}) (select {right} {index})) (= {left} {right}))",
            )

    def constant_reads(self) -> Iterator[str]:
        """What the solver may know of those arrays: their element at each index in the query."""
        indices = [(term.name, term.sort) for term in self.introduced]
        for sort in dict.fromkeys(array.sort for array in self.constant_arrays):
            for index, fact in self.differences(sort):
                indices.append((index, sort.arguments[0]))
                yield fact
        for array in self.constant_arrays:
            for index, sort in indices:
                if sort is array.sort.arguments[0]:
                    yield f"(= (select {array.name} {index}) {array.arguments[0].name})"

    def introduce(self, term: Term) -> str:
        if term.name in self.seen:
            return term.name
        self.seen.add(term.name)
        self.sorts[term.sort] = None
        self.introduced.append(term)
        if term.head:
            arguments = " ".join([self.introduce(argument) for argument in term.arguments])
            self.lets.append(f"(let (({term.name} ({self.head(term)} {arguments})))\n")
            function = self.terms.functions.get(term.head)
            if function and function.free and term.head not in self.declarations:
                domain = " ".join(sort.name for sort in function.domain)
                self.declarations[term.head] = f"({domain}) {term.sort.name}"
        elif term.name[0] in "vq":
            self.declarations[term.name] = f"() {term.sort.name}"
            self.mentioned |= self.terms.mentions([term])
        return term.name

    def add(self, formula: Term) -> None:
        self.formulas.append(self.introduce(formula))

    def require_new(self, variables: list[Term]) -> None:
        names = {variable.name for variable in variables}
        if len(names) < len(variables) or not self.mentioned.isdisjoint(names):
            raise RejectedError("it chooses a variable that it has spoken of before")

    def assign(self, variable: Term, value: Term) -> None:
        name = self.introduce(value)
        self.require_new([variable])
        self.seen.add(variable.name)
        self.introduced.append(variable)
        self.mentioned.add(variable.name)
        self.lets.append(f"(let (({variable.name} {name}))\n")

    def write_constructors(self, sort: Sort) -> str:
        return " ".join(
            f"({c.name} {' '.join(f'({s.name} {s.result.name})' for s in c.selectors)})"
            for c in self.universes.get(sort) or self.terms.constructors(sort)
        )

    def declare_sort(self, sort: Sort, done: set[Sort], lines: list[str]) -> None:
        """After those that it needs, and together with those that need it in turn."""
        if sort in done:
            return
        reach = self.terms.reach
        cycle = [other for other in reach(sort) if sort in reach(other)]
        done.update(cycle)
        for other in reach(sort):
            self.declare_sort(other, done, lines)
        if group := [s for s in cycle if s.family.constructors or s in self.universes]:
            heads = " ".join(f"({s.name} 0)" for s in group)
            bodies = " ".join(f"({self.write_constructors(s)})" for s in group)
            lines.append(f"(declare-datatypes ({heads}) ({bodies}))\n")
        elif is_uninterpreted(sort):
            lines.append(f"(declare-sort {sort.name} 0)\n")

    def write(self) -> str:
        lines, formulas = [LOGIC], [*self.formulas, *self.constant_reads()]
        done: set[Sort] = set()
        for sort in self.sorts:
            self.declare_sort(sort, done, lines)
        lines += [f"(declare-fun {name} {kind})\n" for name, kind in self.declarations.items()]
        body = f"(and true {' '.join(formulas)})" + ")" * len(self.lets)
        return f"{''.join(lines)}(assert {''.join(self.lets)}{body})\n(check-sat)\n"
