"""Sorts and functions, under names made here: sN for a sort and fN for a function.

Each instance of a datatype is a sort of its own, with its own constructors and selectors.
"""

import functools
from dataclasses import dataclass, field

from .syntax import RejectedError

SORT_LIMIT, WIDTH_LIMIT = 20_000, 2**21


@dataclass(eq=False)
class Family:
    """What a sort's name stands for. A datatype's fields are sorts over its `parameters`."""

    label: str
    parameters: tuple["Sort", ...] = ()
    constructors: list[tuple[str, list[tuple[str, "Sort"]]]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Sort:
    name: str
    family: Family
    arguments: tuple["Sort", ...] = ()
    width: int = 0  # of a bit-vector

    def __str__(self) -> str:
        if self.width:
            return self.name
        words = " ".join([self.family.label, *map(str, self.arguments)])
        return f"({words})" if self.arguments else words


@dataclass(frozen=True, eq=False)
class Function:
    name: str
    domain: tuple[Sort, ...]
    result: Sort
    free: bool = True  # else it belongs to a datatype
    selectors: tuple["Function", ...] = ()  # of a constructor
    tester: str = ""  # of a selector: the head that tests for its constructor


BOOL, INT, REAL = (Sort(name, Family(name)) for name in ("Bool", "Int", "Real"))
ARRAY = Family("Array", (BOOL, BOOL))  # only the number of its parameters matters


BITS = Family("BitVec")


@functools.cache
def bit_sort(width: int) -> Sort:
    if not 0 < width <= WIDTH_LIMIT:
        raise RejectedError(f"a bit-vector cannot have {width} bits")
    return Sort(f"(_ BitVec {width})", BITS, width=width)


def parameter(label: str) -> Sort:
    return Sort("?", Family(label))


def match(pattern: Sort, sort: Sort, binding: dict[Sort, Sort]) -> bool:
    if pattern.name == "?":
        return binding.setdefault(pattern, sort) is sort
    if pattern.width:
        return pattern is sort
    pairs = zip(pattern.arguments, sort.arguments, strict=False)
    return pattern.family is sort.family and all(match(p, s, binding) for p, s in pairs)


def is_uninterpreted(sort: Sort) -> bool:
    return sort.name[0] == "s" and not sort.family.constructors


class Sorts:
    def __init__(self) -> None:
        self.sorts: dict[tuple[Family, tuple[Sort, ...]], Sort] = {}
        self.functions: dict[str, Function] = {}
        self.members: dict[Sort, list[Function]] = {}
        self.reached: dict[Sort, dict[Sort, None]] = {}

    def instance(self, family: Family, arguments: tuple[Sort, ...]) -> Sort:
        if len(arguments) != len(family.parameters):
            raise RejectedError(f"the sort {family.label!r} gets the wrong number of arguments")
        if len(self.sorts) > SORT_LIMIT:
            raise RejectedError("a datatype has endlessly many instances")
        name = f"s{len(self.sorts)}"
        if family is ARRAY:
            name = f"(Array {arguments[0].name} {arguments[1].name})"
        return self.sorts.setdefault((family, arguments), Sort(name, family, arguments))

    def specialize(self, sort: Sort, binding: dict[Sort, Sort]) -> Sort:
        if not sort.arguments:
            return binding.get(sort, sort)
        return self.instance(
            sort.family, tuple(self.specialize(a, binding) for a in sort.arguments)
        )

    def function(
        self,
        domain: tuple[Sort, ...],
        result: Sort,
        selectors: tuple[Function, ...] | None = None,
        tester: str = "",
    ) -> Function:
        name, free = f"f{len(self.functions)}", selectors is None and not tester
        self.functions[name] = Function(name, domain, result, free, selectors or (), tester)
        return self.functions[name]

    def constructors(self, sort: Sort) -> list[Function]:
        if sort not in self.members:
            binding = dict(zip(sort.family.parameters, sort.arguments, strict=True))
            self.members[sort] = []
            for _, fields in sort.family.constructors:
                domain = tuple(self.specialize(part, binding) for _, part in fields)
                tester = f"(_ is f{len(self.functions) + len(domain)})"
                selectors = tuple(self.function((sort,), part, tester=tester) for part in domain)
                self.members[sort].append(self.function(domain, sort, selectors))
        return self.members[sort]

    def parts(self, sort: Sort) -> list[Sort]:
        if sort.family is ARRAY:
            return list(sort.arguments)
        return [part for constructor in self.constructors(sort) for part in constructor.domain]

    def reach(self, sort: Sort) -> dict[Sort, None]:
        """The sort, and those whose values its own can hold."""
        if sort not in self.reached:
            found, pending = {sort: None}, [sort]
            while pending:
                new = dict.fromkeys(p for p in self.parts(pending.pop()) if p not in found)
                found |= new
                pending += new
            self.reached[sort] = found
        return self.reached[sort]

    def require_values(self, datatype: Sort) -> None:
        """Refuses a datatype that denotes no set, or an empty one."""
        empty = {s for s in self.reach(datatype) if s.family is ARRAY or s.family.constructors}
        if any(s.family is ARRAY and s in self.reach(s.arguments[0]) for s in empty):
            raise RejectedError(f"the datatype {datatype} recurs through the index of an array")
        while inhabited := {
            sort
            for sort in empty
            for fields in [c.domain for c in self.constructors(sort)] or [sort.arguments]
            if empty.isdisjoint(fields)
        }:
            empty -= inhabited
        if empty:
            raise RejectedError(f"the datatype {datatype} has no finite value")
