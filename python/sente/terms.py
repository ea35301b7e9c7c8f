"""Sorts, functions and terms. They are plain Python objects that belong to no solver."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from .native import SenteError


def quote(name: str) -> str:
    if any(mark in name for mark in "|\\\0"):
        raise SenteError(f"SMT-LIB has no way to write the name {name!r}")
    return f"|{name}|"


class SortRef:
    """`command` declares it, once `parts` are declared."""

    def __init__(self, text: str, parts: tuple[SortRef, ...] = (), command: str = "") -> None:
        self.text, self.parts, self.command = text, parts, command
        self.width = 0  # of a bit-vector
        self.members: dict[str, FuncDeclRef] = {}

    def __getattr__(self, name: str) -> FuncDeclRef | ExprRef:
        """A datatype's constructors, selectors and testers."""
        member = self.__dict__.get("members", {}).get(name)
        if not isinstance(member, FuncDeclRef):
            raise AttributeError(name)
        return member if member.domain else member()

    def size(self) -> int:
        if not self.width:
            raise SenteError(f"the sort {self} is no bit-vector")
        return self.width

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SortRef) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return self.text.replace("|", "")


BOOL, INT, REAL = SortRef("Bool"), SortRef("Int"), SortRef("Real")
NUMERAL = re.compile(r"[0-9.]+")
COUNTING = ("+", "-", "*", "<", "<=", ">", ">=")
BINDERS = ("forall", "exists", "lambda")
BIT_OPERATORS = {
    **{"+": "bvadd", "-": "bvsub", "*": "bvmul", "/": "bvsdiv", "mod": "bvsmod"},
    **{"and": "bvand", "or": "bvor", "xor": "bvxor"},
    **{"<": "bvslt", "<=": "bvsle", ">": "bvsgt", ">=": "bvsge"},
}


@functools.cache
def bit_sort(width: int) -> SortRef:
    if width < 1:
        raise SenteError(f"a bit-vector cannot have {width} bits")
    sort = SortRef(f"(_ BitVec {width:d})")
    sort.width = width
    return sort


class BitVecValue(int):
    """The unsigned value of a bit-vector, which keeps its sort when it goes back into a term."""

    kind: SortRef

    def as_long(self) -> int:
        return int(self)

    def as_signed_long(self) -> int:
        return self - (self >> (self.size() - 1) << self.size())

    def size(self) -> int:
        return self.kind.width

    def as_string(self) -> str:
        return str(int(self))

    def sort(self) -> SortRef:
        return self.kind


class FuncDeclRef:
    """A constant is a function of no arguments. `owner` is the datatype that declares it, if any."""

    __slots__ = ("definition", "domain", "label", "owner", "result", "text")

    def __init__(
        self, name: str, domain: tuple[SortRef, ...], result: SortRef, owner: SortRef | None = None
    ) -> None:
        self.label, self.text, self.domain, self.result, self.owner = (
            name,
            quote(name),
            domain,
            result,
            owner,
        )
        self.definition: ExprRef | None = None  # the axiom of a recursive function

    def name(self) -> str:
        return self.label

    def arity(self) -> int:
        return len(self.domain)

    def __call__(self, *arguments: Operand) -> ExprRef:
        if len(arguments) != len(self.domain):
            raise SenteError(
                f"{self.label} takes {len(self.domain)} arguments, not {len(arguments)}"
            )
        is_operator = not self.text.startswith("|")
        return ExprRef(
            self.text if is_operator else self,
            tuple(map(term_of, arguments, self.domain)),
            self.result,
        )

    def range(self) -> SortRef:
        return self.result

    def __repr__(self) -> str:
        return self.label


def as_number(term: ExprRef) -> ExprRef:
    """A truth value counts as 1 or 0."""
    return ExprRef("ite", (term, term_of(1), term_of(0)), INT) if term.kind is BOOL else term


def arithmetic(
    head: str, flipped: bool = False, result: SortRef | None = None
) -> Callable[[ExprRef, Operand], ExprRef]:
    def build(self: ExprRef, operand: Operand) -> ExprRef:
        other = operand if type(operand) is ExprRef else term_of(operand, self.kind)
        if (self.kind is BOOL or other.kind is BOOL) and (
            head in COUNTING or (result and {self.kind, other.kind} & {INT, REAL})
        ):
            self, other = as_number(self), as_number(other)
        sort = REAL if other.kind is REAL else self.kind
        name = "div" if head == "/" and sort is INT else head
        if sort.width:
            name = BIT_OPERATORS.get(head, head)
        return ExprRef(name, (other, self) if flipped else (self, other), result or sort)

    return build


class ExprRef:
    """A binder has its variables, and then its body, as arguments. A body with the head `!` has a
    formula, and then its patterns."""

    __slots__ = ("arguments", "digest", "head", "kind")

    def __init__(
        self, head: str | FuncDeclRef, arguments: tuple[ExprRef, ...], kind: SortRef
    ) -> None:
        self.head, self.arguments, self.kind, self.digest = head, arguments, kind, 0

    __add__, __radd__ = arithmetic("+"), arithmetic("+", True)
    __sub__, __rsub__ = arithmetic("-"), arithmetic("-", True)
    __mul__, __rmul__ = arithmetic("*"), arithmetic("*", True)
    __truediv__, __rtruediv__ = arithmetic("/"), arithmetic("/", True)
    __mod__, __rmod__ = arithmetic("mod"), arithmetic("mod", True)
    __and__, __or__, __xor__ = arithmetic("and"), arithmetic("or"), arithmetic("xor")
    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__
    __lshift__, __rlshift__ = arithmetic("bvshl"), arithmetic("bvshl", True)
    __rshift__, __rrshift__ = arithmetic("bvashr"), arithmetic("bvashr", True)
    __lt__, __le__ = arithmetic("<", result=BOOL), arithmetic("<=", result=BOOL)
    __gt__, __ge__ = arithmetic(">", result=BOOL), arithmetic(">=", result=BOOL)
    __eq__, __ne__ = arithmetic("=", result=BOOL), arithmetic("distinct", result=BOOL)  # type: ignore[assignment]

    def __neg__(self) -> ExprRef:
        return ExprRef("bvneg" if self.kind.width else "-", (self,), self.kind)

    def __invert__(self) -> ExprRef:
        return (
            ExprRef("bvnot", (self,), self.kind)
            if self.kind.width
            else ExprRef("not", (self,), BOOL)
        )

    def __pos__(self) -> ExprRef:
        return self

    def __abs__(self) -> ExprRef:
        return ExprRef("abs", (self,), self.kind)

    def __pow__(self, exponent: Operand) -> ExprRef:
        if type(exponent) is int and exponent > 0:
            return ExprRef("*", (self,) * exponent, self.kind)
        return ExprRef("^", (self, term_of(exponent, self.kind)), self.kind)

    __rpow__ = arithmetic("^", True)

    def __getitem__(self, index: Operand) -> ExprRef:
        if not self.kind.text.startswith("(Array "):
            raise SenteError(f"a term of sort {self.kind} is not an array")
        return ExprRef("select", (self, term_of(index, self.kind.parts[0])), self.kind.parts[1])

    __iter__ = None

    def __bool__(self) -> bool:
        """As in z3py, an equation is true if its sides are the same term; so terms can be keys."""
        if self.head in ("=", "distinct") and len(self.arguments) == 2:
            return self.arguments[0].eq(self.arguments[1]) == (self.head == "=")
        if self.head not in ("true", "false"):
            raise SenteError("a symbolic term has no truth value; use And, Or and Not")
        return self.head == "true"

    def __hash__(self) -> int:
        """By structure. Each term keeps its own, so a shared one is visited once."""
        pending = [] if self.digest else [self]
        while pending:
            term = pending[-1]
            missing = [argument for argument in term.arguments if not argument.digest]
            if missing:
                pending += missing
            else:
                pending.pop().digest = (
                    hash((str(term.head), *[a.digest for a in term.arguments])) or 1
                )
        return self.digest

    get_id = __hash__

    def eq(self, other: ExprRef) -> bool:
        return self is other or (hash(self) == hash(other) and self.sexpr() == other.sexpr())

    def decl(self) -> FuncDeclRef:
        if isinstance(self.head, FuncDeclRef):
            return self.head
        operator = FuncDeclRef(
            self.head.replace("|", ""), tuple(a.kind for a in self.arguments), self.kind
        )
        operator.text = self.head
        return operator

    def num_args(self) -> int:
        return len(self.arguments)

    def arg(self, place: int) -> ExprRef:
        return self.arguments[place]

    def is_forall(self) -> bool:
        return self.head == "forall"

    def is_exists(self) -> bool:
        return self.head == "exists"

    def num_vars(self) -> int:
        if self.head not in BINDERS:
            raise SenteError(f"{self} binds no variables")
        return len(self.arguments) - 1

    def var_name(self, place: int) -> str:
        return str(self.arguments[: self.num_vars()][place])

    def var_sort(self, place: int) -> SortRef:
        return self.arguments[: self.num_vars()][place].kind

    def body(self) -> ExprRef:
        """Over the constants that the quantifier was given."""
        body = self.arguments[self.num_vars()]
        return body.arguments[0] if body.head == "!" else body

    def as_fraction(self) -> Fraction:
        words = (
            [] if self.arguments or not isinstance(self.head, str) else NUMERAL.findall(self.head)
        )
        if not words or self.kind not in (INT, REAL) or str(self.head).startswith("(root"):
            raise SenteError(f"{self} is no rational number")
        size = Fraction(words[0]) / Fraction(words[1] if words[1:] else 1)
        return -size if "-" in str(self.head) else size

    def as_long(self) -> int:
        if self.as_fraction().denominator != 1:
            raise SenteError(f"{self} is no whole number")
        return int(self.as_fraction())

    def sort(self) -> SortRef:
        return self.kind

    def size(self) -> int:
        return self.kind.size()

    def children(self) -> list[ExprRef]:
        return list(self.arguments)

    def sexpr(self) -> str:
        return write(self, {})

    def __repr__(self) -> str:
        return self.sexpr().replace("|", "")


Operand: TypeAlias = ExprRef | bool | int | float | Fraction | str


def term_of(value: Operand, wanted: SortRef | None = None) -> ExprRef:
    if isinstance(value, ExprRef):
        return value
    if isinstance(value, bool):
        return ExprRef("true" if value else "false", (), BOOL)
    wanted = value.kind if isinstance(value, BitVecValue) and not wanted else wanted
    if isinstance(value, int) and wanted and wanted.width:
        return ExprRef(f"(_ bv{value % 2**wanted.width} {wanted.width})", (), wanted)
    if isinstance(value, int) and wanted is not REAL:
        return ExprRef(str(value) if value >= 0 else f"(- {-value})", (), INT)
    if not isinstance(value, int | float | Fraction | str):
        raise SenteError(f"{value!r} is not a term")
    number = Fraction(str(value))
    size = f"{abs(number.numerator)}.0"
    size = size if number.denominator == 1 else f"(/ {size} {number.denominator}.0)"
    return ExprRef(size if number >= 0 else f"(- {size})", (), REAL)


def in_order(root: ExprRef) -> tuple[list[ExprRef], dict[int, int]]:
    """The subterms outside quantifiers, children first, and how often each is used."""
    order, uses, stack = [], dict[int, int](), [(root, False)]
    while stack:
        term, ready = stack.pop()
        if ready:
            order.append(term)
            continue
        uses[id(term)] = uses.get(id(term), 0) + 1
        if uses[id(term)] == 1:
            stack.append((term, True))
            if term.head not in BINDERS:
                stack += [(argument, False) for argument in reversed(term.arguments)]
    return order, uses


def write_body(body: ExprRef, needs: dict[str, FuncDeclRef | SortRef]) -> str:
    if body.head != "!":
        return write(body, needs)
    formula, *patterns = body.arguments
    lists = (" ".join(write(term, needs) for term in pattern.arguments) for pattern in patterns)
    return f"(! {write(formula, needs)}{''.join(f' :pattern ({terms})' for terms in lists)})"


def write_binder(term: ExprRef, needs: dict[str, FuncDeclRef | SortRef]) -> str:
    inner: dict[str, FuncDeclRef | SortRef] = {}
    variables, body = term.arguments[:-1], write_body(term.arguments[-1], inner)
    for variable in variables:
        inner.pop(variable.sexpr(), None)
        inner[f"sort {variable.kind.text}"] = variable.kind
    needs.update(inner)
    return f"({term.head} ({''.join(f'({v.sexpr()} {v.kind.text})' for v in variables)}) {body})"


def write(root: ExprRef, needs: dict[str, FuncDeclRef | SortRef]) -> str:
    """SMT-LIB text that grows with the shared graph. `needs` gets what must be declared for it."""
    (order, uses), texts, lets = in_order(root), dict[int, str](), list[str]()
    for term in order:
        head = term.head
        if isinstance(head, FuncDeclRef):
            known = needs.setdefault(
                f"sort {head.owner.text}" if head.owner else head.text, head.owner or head
            )
            if isinstance(known, FuncDeclRef) and (known.domain, known.result) != (
                head.domain,
                head.result,
            ):
                raise SenteError(f"{head.label} has two sorts")
            head = head.text
        elif head.startswith("(as const"):
            needs[f"sort {term.kind.text}"] = term.kind
        if head in BINDERS:
            text = write_binder(term, needs)
        else:
            text = (
                f"({head} {' '.join([texts[id(a)] for a in term.arguments])})"
                if term.arguments
                else head
            )
        if term.arguments and len(text) > (40 if uses[id(term)] > 1 else 4000):
            lets.append(f"(let ((.{len(lets)} {text})) ")
            text = f".{len(lets) - 1}"
        texts[id(term)] = text
    return "".join(lets) + texts[id(root)] + ")" * len(lets)
