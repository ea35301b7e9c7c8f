"""What the names of a script stand for, and which meaning of an overloaded one a use gets."""

from dataclasses import dataclass

from .sorts import ARRAY, BOOL, INT, REAL, Family, Function, Sort, bit_sort, match
from .syntax import Expression, RejectedError, count_of, name_of
from .terms import OPERATORS, TRUTHS, Term, Terms

CORE = ("not", "and", "or", "xor", "=>", "=", "distinct", "ite", *TRUTHS)


@dataclass(frozen=True, eq=False)
class Definition:
    parameters: list[str]
    body: Expression
    horizon: int  # how many declarations there were before it


@dataclass(frozen=True)
class Member:
    """A constructor of each instance of a datatype; or one of its selectors."""

    datatype: Sort
    constructor: int
    selector: int | None = None


@dataclass(frozen=True)
class Meaning:
    domain: tuple[Sort, ...]
    result: Sort
    entity: Term | Function | Definition | Member


@dataclass(frozen=True)
class Scope:
    """What a term may name: these locals, and the declarations before the horizon."""

    locals: dict[str, Term]
    horizon: float = float("inf")
    functions_only: bool = False  # a certificate sees no constant or definition by its name


class Names(Terms):
    def __init__(self) -> None:
        super().__init__()
        self.real_numerals = (
            False  # the logic has reals alone, and so far the script has kept to it
        )
        self.order: list[tuple[bool, str]] = []  # of the declarations; true for a sort
        self.meanings: dict[str, list[tuple[int, Meaning]]] = {}
        # A name with parameters, and the sort that it stands for.
        self.sort_names: dict[str, tuple[tuple[Sort, ...], Sort]] = {}

    def forget(self, count: int) -> None:
        while len(self.order) > count:
            is_sort, name = self.order.pop()
            if is_sort:
                del self.sort_names[name]
            else:
                self.meanings[name].pop()

    def declare_sort(self, name: str, parameters: tuple[Sort, ...], sort: Sort) -> None:
        if name in self.sort_names or name in ("Bool", "Int", "Real"):
            raise RejectedError(f"{name!r} is declared twice, or is built in")
        self.sort_names[name] = (parameters, sort)
        self.order.append((True, name))

    def declare_family(self, family: Family) -> Sort:
        generic = self.instance(family, family.parameters)
        self.declare_sort(family.label, family.parameters, generic)
        return generic

    def sort(self, expression: Expression, local: dict[str, Sort] | None = None) -> Sort:
        head, *rest = [expression] if isinstance(expression, str) else expression or [[]]
        if head == "_" and len(rest) == 2 and rest[0] == "BitVec":
            return bit_sort(count_of(rest[1]))
        if head == "_":
            raise RejectedError("floats and other indexed sorts are unsupported")
        name, arguments = name_of(head), tuple(self.sort(item, local) for item in rest)
        plain = {"Bool": BOOL, "Int": INT, "Real": REAL, **(local or {})}
        self.real_numerals &= name != "Int"
        if name in plain and not arguments:
            return plain[name]
        if name not in self.sort_names and name != "Array":
            raise RejectedError(f"the sort {name!r} is unknown or unsupported")
        if name not in self.sort_names:
            return self.instance(ARRAY, arguments)
        parameters, sort = self.sort_names[name]
        if len(parameters) != len(arguments):
            raise RejectedError(f"the sort {name!r} gets the wrong number of arguments")
        return self.specialize(sort, dict(zip(parameters, arguments, strict=True)))

    def is_built_in(self, name: str, domain: tuple[Sort, ...]) -> bool:
        """With just these sorts. The standard gives `abs` to the integers alone."""
        if name not in OPERATORS or name in CORE or (name, domain) == ("abs", (REAL,)):
            return name in CORE
        if name in ("div", "mod", "/", "to_int", "is_int"):
            return set(domain) == {OPERATORS[name][2]}
        try:
            self.apply(name, *map(self.fresh, domain))
        except RejectedError:
            return False
        return True

    def declare(self, name: str, meaning: Meaning) -> None:
        rivals = [
            other
            for _, other in self.meanings.setdefault(name, [])
            if other.domain == meaning.domain
            and (other.result is meaning.result or not isinstance(other.entity, Member))
        ]
        if rivals or self.is_built_in(name, meaning.domain):
            raise RejectedError(f"{name!r} is declared twice, or is built in")
        self.meanings[name].append((len(self.order), meaning))
        self.order.append((False, name))

    def fit(
        self, meaning: Meaning, sorts: list[Sort], result: Sort | None, coercing: bool
    ) -> Meaning | None:
        """The meaning at the sorts of one use, if it takes them."""
        binding: dict[Sort, Sort] = {}
        if len(sorts) != len(meaning.domain):
            return None
        pairs = [*zip(meaning.domain, sorts, strict=True), (meaning.result, result)]
        for wanted, given in sorted(pairs, key=lambda pair: pair[1] is INT):
            if given is INT and wanted.name == "?" and self.real_numerals:
                binding.setdefault(wanted, REAL)
            widened = coercing and given is INT and binding.get(wanted, wanted) is REAL
            if given and not widened and not match(wanted, given, binding):
                return None
        if not isinstance(meaning.entity, Member):
            return meaning
        if not set(meaning.entity.datatype.arguments) <= binding.keys():
            return None
        datatype = self.specialize(meaning.entity.datatype, binding)
        function = self.constructors(datatype)[meaning.entity.constructor]
        if meaning.entity.selector is not None:
            function = function.selectors[meaning.entity.selector]
        return Meaning(function.domain, function.result, function)

    def resolve(
        self, name: str, sorts: list[Sort], result: Sort | None, scope: Scope
    ) -> Meaning | None:
        """An exact fit comes before one that turns an Int into a Real. A tie is refused."""
        visible = [
            meaning
            for place, meaning in self.meanings.get(name, ())
            if place < scope.horizon
            and (isinstance(meaning.entity, Function | Member) or not scope.functions_only)
        ]
        for coercing in (False, True) if visible else ():
            fits = [found for m in visible if (found := self.fit(m, sorts, result, coercing))]
            if len(fits) > 1 or (fits and coercing and name in OPERATORS):
                raise RejectedError(f"{name!r} has more than one meaning here")
            if fits:
                return fits[0]
        return None

    def constructor(self, sort: Sort, name: str) -> Function | None:
        pairs = zip(sort.family.constructors, self.constructors(sort), strict=True)
        return next((function for (label, _), function in pairs if label == name), None)
