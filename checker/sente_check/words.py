"""Bit-vector expressions, as Solidity's compiler writes them between integers.

A word is an integer from 0 to below 2 ** width, wrapped in a term of a sort that fits nowhere else.
Each operator is integer arithmetic, which a solver handles far better than 256 bits beside integers.
"""

from collections.abc import Callable
from functools import partial, reduce

from .sorts import INT, Family, Sort
from .syntax import Expression, RejectedError, count_of
from .terms import ZERO, Term, Terms

WORD, WIDTH_LIMIT = Family("BitVec"), 1024


def number(value: int) -> Term:
    return Term(str(value), INT)


def word(value: Term, width: int) -> Term:
    if not 0 < width <= WIDTH_LIMIT:
        raise RejectedError(f"bit-vectors of width {width} are unsupported")
    return Term(f"word {value.name} {width}", Sort(str(width), WORD), "", (value,))


def literal(text: str) -> Term:
    base, bits = {"#b": (2, 1), "#x": (16, 4)}.get(text[:2], (0, 0))
    if not bits or not text[2:] or not set(text[2:].lower()) <= set("0123456789abcdef"[:base]):
        raise RejectedError(f"{text[:40]} is malformed")
    return word(number(int(text[2:], base)), bits * len(text[2:]))


def split(term: Term) -> tuple[Term, int]:
    if term.sort.family is not WORD or term.head:
        raise RejectedError(f"a term of sort {term.sort} stands where a bit-vector should")
    return term.arguments[0], int(term.sort.name)


def applies_to_words(head: Expression, arguments: list[Term]) -> bool:
    converts = head[:2] in (["_", "int_to_bv"], ["_", "int2bv"])
    return converts or any(argument.sort.family is WORD for argument in arguments)


class Words:
    def __init__(self, terms: Terms) -> None:
        self.apply, self.coerce = terms.apply, terms.coerce

    def scale(self, head: str, value: Term, exponent: int) -> Term:
        return self.apply(head, value, number(2**exponent))

    def wrap(self, value: Term, width: int) -> Term:
        return word(self.scale("mod", value, min(width, WIDTH_LIMIT)), width)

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

    def combine(self, head: Expression, first: Term, second: Term) -> Term:
        (left, width), (right, other) = split(first), split(second)
        match head if width == other or head == "concat" else "":
            case "concat":
                return word(self.apply("+", self.scale("*", left, other), right), width + other)
            case "bvadd" | "bvsub" | "bvmul":
                operator = {"bvadd": "+", "bvsub": "-", "bvmul": "*"}[str(head)]
                return self.wrap(self.apply(operator, left, right), width)
            case "bvand":
                return word(self.common_bits(left, right, width), width)
            case "bvor" | "bvxor":
                twice = [self.common_bits(left, right, width)] * (1 if head == "bvor" else 2)
                return word(self.apply("-", self.apply("+", left, right), *twice), width)
            case "bvshl" | "bvlshr" | "bvashr":
                value = self.signed(left, width) if head == "bvashr" else left
                move = partial(self.scale, "*" if head == "bvshl" else "div", value)
                shifted = self.shift(move, right, width)
                return word(shifted, width) if head == "bvlshr" else self.wrap(shifted, width)
        raise RejectedError(f"{str(head)[:40]} is unsupported on these bit-vectors")

    def operation(self, head: Expression, arguments: list[Term]) -> Term:
        match head, arguments:
            case ["_", "int_to_bv" | "int2bv", size], [value]:
                return self.wrap(self.coerce(value, INT), count_of(size))
            case ["_", "extract", top, bottom], [whole] if count_of(top) < split(whole)[1]:
                low = min(count_of(bottom), WIDTH_LIMIT)
                return self.wrap(self.scale("div", split(whole)[0], low), count_of(top) - low + 1)
            case "ubv_to_int" | "bv2nat" | "bv2int", [only]:
                return split(only)[0]
            case "sbv_to_int", [only]:
                return self.signed(*split(only))
            case "bvneg", [only]:
                return self.wrap(self.apply("-", split(only)[0]), split(only)[1])
            case "bvnot", [only]:
                value, width = split(only)
                return word(self.apply("-", number(2**width - 1), value), width)
            case "=", [left, right] if split(left)[1] == split(right)[1]:
                return self.apply("=", split(left)[0], split(right)[0])
            case "ite", [test, left, right] if split(left)[1] == split(right)[1]:
                return word(
                    self.apply("ite", test, split(left)[0], split(right)[0]), split(left)[1]
                )
            case _, [_, _, *_]:
                return reduce(partial(self.combine, head), arguments)
        raise RejectedError(f"{str(head)[:40]} is unsupported on bit-vectors")
