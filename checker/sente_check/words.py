"""Bit-vector expressions between integers, as Solidity's compiler writes them.

They become integer arithmetic, which a solver handles far better than 256 bits beside integers. Each
bit-vector stands for its value, from 0 to below 2 ** width.
"""

from collections.abc import Callable
from functools import partial

from .sorts import INT
from .terms import ZERO, Term, Terms

WIDTH_LIMIT = 1024


class NativeError(Exception):
    """The term has a bit-vector that is not made of integers here."""


def number(value: int) -> Term:
    return Term(str(value), INT)


class Words:
    def __init__(self, terms: Terms) -> None:
        self.apply = terms.apply
        self.values: dict[str, Term] = {}

    def scale(self, head: str, value: Term, exponent: int) -> Term:
        return self.apply(head, value, number(2**exponent))

    def wrap(self, value: Term, width: int) -> Term:
        return self.scale("mod", value, width)

    def signed(self, value: Term, width: int) -> Term:
        negative = self.scale(">=", value, width - 1)
        return self.apply("ite", negative, self.scale("-", value, width), value)

    def shift(self, move: Callable[[int], Term], distance: Term, width: int) -> Term:
        result = move(width)
        for places in reversed(range(width)):
            result = self.apply(
                "ite", self.apply("=", distance, number(places)), move(places), result
            )
        return result

    def common_bits(self, left: Term, right: Term, width: int) -> Term:
        def bit(value: Term, place: int) -> Term:
            return self.apply("=", self.scale("mod", self.scale("div", value, place), 1), number(1))

        both = [self.apply("and", bit(left, place), bit(right, place)) for place in range(width)]
        return self.apply(
            "+", *(self.apply("ite", b, number(2**p), ZERO) for p, b in enumerate(both))
        )

    def combine(self, head: str, left: Term, right: Term, width: int) -> Term:
        match head:
            case "bvadd" | "bvsub" | "bvmul":
                operator = {"bvadd": "+", "bvsub": "-", "bvmul": "*"}[head]
                return self.wrap(self.apply(operator, left, right), width)
            case "bvand":
                return self.common_bits(left, right, width)
            case "bvor" | "bvxor":
                twice = [self.common_bits(left, right, width)] * (1 if head == "bvor" else 2)
                return self.apply("-", self.apply("+", left, right), *twice)
            case "bvshl" | "bvlshr" | "bvashr":
                value = self.signed(left, width) if head == "bvashr" else left
                move = partial(self.scale, "*" if head == "bvshl" else "div", value)
                shifted = self.shift(move, right, width)
                return shifted if head == "bvlshr" else self.wrap(shifted, width)
        raise NativeError

    def translate(self, term: Term) -> Term:
        width, parts = term.sort.width, [self.value(argument) for argument in term.arguments]
        match term.head.strip("()").split(), parts:
            case [], [] if term.name.startswith("#b"):
                return number(int(term.name[2:], 2))
            case ["_", "int2bv", _], [value]:
                return self.wrap(value, width)
            case ["_", "extract", _, low], [value]:
                return self.wrap(self.scale("div", value, int(low)), width)
            case ["concat"], [high, low]:
                return self.apply("+", self.scale("*", high, term.arguments[1].sort.width), low)
            case ["bvneg"], [value]:
                return self.wrap(self.apply("-", value), width)
            case ["bvnot"], [value]:
                return self.apply("-", number(2**width - 1), value)
            case ["ite"], _:
                return self.apply("ite", *parts)
            case [head], [left, right]:
                return self.combine(head, left, right, width)
        raise NativeError

    def value(self, term: Term) -> Term:
        if term.sort.width > WIDTH_LIMIT:
            raise NativeError
        if term.sort.width and term.name not in self.values:
            self.values[term.name] = self.translate(term)
        return self.values.get(term.name, term)


def keep_to_integers(terms: Terms, term: Term) -> Term:
    """An equal term: without bit-vectors, if it converts or equates such as are made of integers."""
    words = Words(terms)
    try:
        if term.head == "bv2nat":
            return words.value(term.arguments[0])
        if term.head == "=" and any(argument.head for argument in term.arguments):
            return terms.apply("=", *map(words.value, term.arguments))
    except NativeError:
        pass
    return term
