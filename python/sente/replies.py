"""From the solver's replies to terms and Python values."""

import re
from fractions import Fraction
from typing import Any, TypeAlias

from .builders import ArraySort, Const, Lambda, widest
from .native import Native
from .terms import (
    BINDERS,
    BOOL,
    INT,
    REAL,
    BitVecValue,
    ExprRef,
    FuncDeclRef,
    SortRef,
    bit_sort,
    quote,
    term_of,
)

TOKEN = re.compile(r'[()]|\|[^|]*\||"(?:[^"]|"")*"|[^\s()|"]+')
RESULTS = {
    "div": INT,
    "mod": INT,
    "to_int": INT,
    "/": REAL,
    "to_real": REAL,
    "ubv_to_int": INT,
    "^": INT,
}
BIT_COMPARISONS = ("bvule", "bvsle")


class IntValue(int):
    def as_long(self) -> int:
        return int(self)

    def as_string(self) -> str:
        return str(int(self))

    def sort(self) -> SortRef:
        return INT


class RealValue(Fraction):
    def as_fraction(self) -> Fraction:
        return Fraction(self)

    def as_string(self) -> str:
        return str(self)

    def as_decimal(self, places: int) -> str:
        """Cut off after so many places, and then marked with a question mark."""
        scaled, rest = divmod(abs(self.numerator) * 10**places, self.denominator)
        whole, part = divmod(scaled, 10**places)
        digits = f"{part:0{places}d}"[:places] if rest else f"{part:0{places}d}".rstrip("0")
        return f"{'-' * (self < 0)}{whole}{'.' * bool(digits)}{digits}{'?' * bool(rest)}"

    def numerator_as_long(self) -> int:
        return self.numerator

    def denominator_as_long(self) -> int:
        return self.denominator

    def sort(self) -> SortRef:
        return REAL

    def __repr__(self) -> str:
        return str(self)


class AlgebraicValue(ExprRef):
    """An irrational number. It is a term, and the solver works out its digits."""

    def as_decimal(self, places: int) -> str:
        options = f"(set-option :decimal true)(set-option :decimal-places {places:d})"
        digits = parse(Native().run(f"{options}(check-sat)(eval {self.head})"))[1]
        return digits if isinstance(digits, str) else f"-{digits[1]}"

    def approx(self, places: int = 10) -> RealValue:
        return RealValue(self.as_decimal(places).rstrip("?"))


Value: TypeAlias = bool | IntValue | RealValue | BitVecValue | ExprRef


def parse(text: str) -> list[Any]:
    """Nested lists of strings; a quoted name keeps its bars."""
    stack: list[list[Any]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    return stack[0]


def unparse(tree: Any) -> str:
    return tree if isinstance(tree, str) else f"({' '.join(map(unparse, tree))})"


def number_of(tree: Any) -> Fraction | None:
    if isinstance(tree, str):
        return Fraction(tree) if tree[0].isdigit() else None
    parts = (
        [number for number in map(number_of, tree[1:]) if number is not None]
        if tree[0] in ("-", "/")
        else []
    )
    if not parts or len(parts) != len(tree) - 1:
        return None
    return (
        -parts[0]
        if tree[0] == "-" and len(parts) == 1
        else parts[0] / parts[1]
        if tree[0] == "/" and parts[1]
        else None
    )


def bits_of(word: str) -> BitVecValue:
    bits = 1 if word[1] == "b" else 4
    value = BitVecValue(word[2:], 2**bits)
    value.kind = bit_sort(bits * len(word[2:]))
    return value


def indexed_width(head: list[str], argument: ExprRef) -> int:
    indices = [int(index) for index in head[2:]]
    return indices[0] - indices[1] + 1 if head[1] == "extract" else indices[0] + argument.kind.width


class Reader:
    def __init__(self, declared: list[FuncDeclRef | SortRef]) -> None:
        self.sorts = {quote(sort.text): sort for sort in (BOOL, INT, REAL)}
        self.sorts |= {item.text: item for item in declared if isinstance(item, SortRef)}
        members = [member for sort in self.sorts.values() for member in sort.members.values()]
        self.functions = {
            item.label: item for item in [*members, *declared] if isinstance(item, FuncDeclRef)
        }

    def sort(self, tree: Any) -> SortRef:
        if tree[:2] == ["_", "BitVec"]:
            return bit_sort(int(tree[2]))
        return (
            self.sorts[quote(tree.strip("|"))]
            if isinstance(tree, str)
            else ArraySort(self.sort(tree[1]), self.sort(tree[2]))
        )

    def value(self, tree: Any, scope: dict[str, ExprRef] | None = None) -> Value:
        if tree[0] == "#":
            return bits_of(tree)
        number = number_of(tree)
        if number is not None:
            return RealValue(number) if "." in unparse(tree) else IntValue(number)
        return tree == "true" if tree in ("true", "false") else self.term(tree, scope or {})

    def atom(self, word: str, scope: dict[str, ExprRef]) -> ExprRef:
        name = word.strip("|")
        if word in scope:
            return scope[word]
        if word[0] == "#":
            return term_of(bits_of(word))
        if "!val!" in name and name not in self.functions:
            return ExprRef(word, (), self.sort(name.partition("!val!")[0]))
        return term_of(word == "true") if word in ("true", "false") else self.functions[name]()

    def term(self, tree: Any, scope: dict[str, ExprRef]) -> ExprRef:
        while tree[0] == "let":
            scope, tree = scope | {name: self.term(part, scope) for name, part in tree[1]}, tree[2]
        if (number := number_of(tree)) is not None:
            return term_of(number if "." in unparse(tree) else int(number))
        if isinstance(tree, str) or tree[0] == "as":
            return self.atom(tree if isinstance(tree, str) else tree[1], scope)
        head = tree[0]
        if head == "root-obj":
            return AlgebraicValue(unparse(tree), (), REAL)
        if head == "!":
            return self.term(tree[1], scope)
        if head in BINDERS:
            bound = {name: Const(name.strip("|"), self.sort(sort)) for name, sort in tree[1]}
            body = self.term(tree[2], scope | bound)
            if head == "lambda":
                return Lambda(bound.values(), body)
            return ExprRef(head, (*bound.values(), body), BOOL)
        arguments = tuple(self.term(part, scope) for part in tree[1:])
        if isinstance(head, list) and head[1] in ("root-le", "root-ge"):
            return ExprRef(unparse(head), arguments, BOOL)
        if isinstance(head, list) and head[1] == "int_to_bv":
            return ExprRef(unparse(head), arguments, bit_sort(int(head[2])))
        if isinstance(head, list) and head[0] == "_" and head[1] != "is":
            return ExprRef(unparse(head), arguments, bit_sort(indexed_width(head, arguments[0])))
        if isinstance(head, list):
            return (
                self.functions[f"is-{head[2].strip('|')}"](*arguments)
                if head[0] == "_"
                else ExprRef(unparse(head), arguments, self.sort(head[2]))
            )
        if head == "select":
            return arguments[0][arguments[1]]
        if head in ("+", "-", "*", "ite", "store"):
            return ExprRef(
                head,
                arguments,
                arguments[0].kind if head == "store" else widest(arguments[head == "ite" :]),
            )
        function = self.functions.get(head.strip("|"))
        if function:
            return function(*arguments)
        if head == "concat":
            return ExprRef(head, arguments, bit_sort(sum(part.size() for part in arguments)))
        keeps_sort = head.startswith("bv") and head not in BIT_COMPARISONS
        return ExprRef(
            head, arguments, arguments[0].kind if keeps_sort else RESULTS.get(head, BOOL)
        )
