"""Bit-vectors. Operators of SMT-LIB 2.6 reach the solver as they are; the others are defined here."""

import re
from functools import partial, reduce

from .sorts import BOOL, INT, bit_sort
from .syntax import RejectedError
from .terms import Term, Terms
from .words import keep_to_integers

CHAINS = {"bvadd", "bvsub", "bvmul", "bvand", "bvor", "bvxor", "bvxnor", "concat"}
BINARY = {"bvnand", "bvnor", "bvshl", "bvlshr", "bvashr"}
DIVISIONS = {"bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod"}
COMPARISONS = {f"bv{sign}{order}" for sign in "us" for order in ("le", "lt", "ge", "gt")}
ALIASES = {
    **{f"{name}_i": name for name in DIVISIONS},
    **dict.fromkeys(("bv2int", "ubv_to_int"), "bv2nat"),
    **dict.fromkeys(("int_to_bv", "nat2bv"), "int2bv"),
    "bvusubo": "bvult",
}
# These are computed at twice the width: whether signed, and the operator.
OVERFLOWS = {
    f"bv{sign}{name}o": (sign == "s", f"bv{name}")
    for sign, name in (("u", "add"), ("s", "add"), ("s", "sub"), ("u", "mul"), ("s", "mul"))
}
OTHERS = """bvsdivo bvnot bvneg bvnego bvcomp bvredor bvredand bv2nat sbv_to_int int2bv extract repeat bit2bool
zero_extend sign_extend rotate_left rotate_right ext_rotate_left ext_rotate_right bvumul_noovfl
bvsmul_noovfl bvsmul_noudfl"""
NAMES = {*CHAINS, *BINARY, *DIVISIONS, *COMPARISONS, *ALIASES, *OVERFLOWS, *OTHERS.split()}


def is_bit_operator(name: str) -> bool:
    return name in NAMES


def numeral(value: int, width: int) -> Term:
    sort = bit_sort(width)
    return Term(f"#b{value % 2**width:0{width}b}", sort)


def literal(text: str) -> Term:
    if not re.fullmatch("#b[01]+|#x[0-9a-fA-F]+", text):
        raise RejectedError(f"{text[:40]} is malformed")
    bits = 1 if text[1] == "b" else 4
    return numeral(int(text[2:], 2**bits), bits * len(text[2:]))


class Bits:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.apply, self.make, self.coerce = terms.apply, terms.make, terms.coerce

    def as_bit(self, formula: Term) -> Term:
        return self.apply("ite", formula, numeral(1, 1), numeral(0, 1))

    def is_negative(self, term: Term) -> Term:
        return self.indexed("bit2bool", [term.sort.width - 1], term)

    def indexed(self, name: str, indices: list[int], term: Term) -> Term:
        head, width = f"(_ {name} {' '.join(map(str, indices))})", term.sort.width
        match name, indices:
            case "extract", [high, low] if high < width:
                return self.make(head, bit_sort(high - low + 1), term)
            case "zero_extend" | "sign_extend", [more]:
                return self.make(head, bit_sort(width + more), term)
            case "repeat", [times]:
                return self.make(head, bit_sort(width * times), term)
            case "rotate_left" | "rotate_right", [places]:
                return self.make(f"(_ {name} {places % width})", term.sort, term)
            case "bit2bool", [place]:
                return self.apply("=", self.indexed("extract", [place] * 2, term), numeral(1, 1))
        raise RejectedError(f"{name} does not take these indices")

    def unary(self, name: str, term: Term) -> Term:
        width = term.sort.width
        match name:
            case "bvnot" | "bvneg":
                return self.make(name, term.sort, term)
            case "bvnego":
                return self.apply("=", term, numeral(2 ** (width - 1), width))
            case "bvredand":
                return self.as_bit(self.apply("=", term, numeral(-1, width)))
            case "bvredor":
                return self.as_bit(self.apply("distinct", term, numeral(0, width)))
            case "bv2nat":
                return keep_to_integers(self.terms, self.make(name, INT, term))
            case "sbv_to_int":
                biased = self.binary("bvadd", term, numeral(2 ** (width - 1), width))
                return self.apply(
                    "-", self.unary("bv2nat", biased), Term(str(2 ** (width - 1)), INT)
                )
            case _ if name in CHAINS:
                return term
        raise RejectedError(f"{name} does not take one argument")

    def overflow(self, name: str, left: Term, right: Term) -> tuple[Term, Term]:
        """Whether the exact result does not fit, and that result."""
        (signed, operator), width = OVERFLOWS[name], left.sort.width
        widen = partial(self.indexed, "sign_extend" if signed else "zero_extend", [width])
        exact = self.binary(operator, widen(left), widen(right))
        return self.apply(
            "distinct", exact, widen(self.indexed("extract", [width - 1, 0], exact))
        ), exact

    def rotation(self, name: str, term: Term, distance: Term) -> Term:
        width = numeral(term.sort.width, term.sort.width)
        distance = self.binary("bvurem", distance, width)
        away, back = ("bvshl", "bvlshr") if name == "ext_rotate_left" else ("bvlshr", "bvshl")
        rest = self.binary(back, term, self.binary("bvsub", width, distance))
        return self.binary("bvor", self.binary(away, term, distance), rest)

    def binary(self, name: str, left: Term, right: Term) -> Term:
        if name == "concat":
            return self.make(name, bit_sort(left.sort.width + right.sort.width), left, right)
        right = self.coerce(right, left.sort)
        if name in CHAINS | BINARY | DIVISIONS | COMPARISONS:
            return self.make(name, BOOL if name in COMPARISONS else left.sort, left, right)
        match name:
            case "bvcomp":
                return self.as_bit(self.apply("=", left, right))
            case "bvsdivo":
                return self.apply(
                    "and",
                    self.unary("bvnego", left),
                    self.apply("=", right, numeral(-1, left.sort.width)),
                )
            case "ext_rotate_left" | "ext_rotate_right":
                return self.rotation(name, left, right)
            case "bvumul_noovfl":
                return self.apply("not", self.binary("bvumulo", left, right))
            case "bvsmul_noovfl" | "bvsmul_noudfl":
                spills, exact = self.overflow("bvsmulo", left, right)
                negative = self.is_negative(exact)
                return self.apply(
                    "=>",
                    spills,
                    negative if name == "bvsmul_noovfl" else self.apply("not", negative),
                )
            case _ if name in OVERFLOWS:
                return self.overflow(name, left, right)[0]
        raise RejectedError(f"{name} does not take two arguments")

    def operation(self, name: str, indices: list[int], arguments: list[Term]) -> Term:
        name = ALIASES.get(name, name)
        match name, indices, arguments:
            case "int2bv", [width], [value]:
                return self.make(f"(_ int2bv {width})", bit_sort(width), self.coerce(value, INT))
            case _ if not all(argument.sort.width for argument in arguments):
                raise RejectedError(f"{name} takes bit-vectors")
            case _, [_, *_], [only]:
                return self.indexed(name, indices, only)
            case _, [], [only]:
                return self.unary(name, only)
            case _, [], [_, _, *more] if not more or name in CHAINS:
                return reduce(partial(self.binary, name), arguments)
        raise RejectedError(f"{name} does not take such arguments")
