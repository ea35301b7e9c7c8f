"""What SMT-LIB's terms over small bit-vectors mean, as Python functions. A bit-vector is an int, an
array a tuple. It shares nothing with the solver or the checker."""

import functools
import itertools
import math


def signed(value, width):
    return value - (value >> (width - 1) << width)


def truncated(left, right):
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


def rotated(value, places, width):
    return value << places % width | value >> (width - places % width)


# Of the operands x and y, their signed values s and t, and the width w.
WORDS = {
    "bvadd": "x + y",
    "bvsub": "x - y",
    "bvmul": "x * y",
    "bvand": "x & y",
    "bvor": "x | y",
    "bvxor": "x ^ y",
    "bvnand": "~(x & y)",
    "bvnor": "~(x | y)",
    "bvxnor": "~(x ^ y)",
    "bvshl": "x << min(y, w)",
    "bvlshr": "x >> y",
    "bvashr": "s >> y",
    "bvudiv": "x // y if y else -1",
    "bvurem": "x % y if y else x",
    "bvsdiv": "truncated(s, t) if y else 1 if s < 0 else -1",
    "bvsrem": "s - t * truncated(s, t) if y else x",
    "bvsmod": "s % t if y else x",
    "ext_rotate_left": "rotated(x, y, w)",
    "ext_rotate_right": "rotated(x, -y, w)",
    "bvnot": "~x",
    "bvneg": "-x",
}
BITS = {"bvcomp": "x == y", "bvredor": "x != 0", "bvredand": "s == -1"}
TESTS = {
    **{
        f"bvu{name}": f"x {sign} y"
        for name, sign in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="))
    },
    **{
        f"bvs{name}": f"s {sign} t"
        for name, sign in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="))
    },
    **{
        f"bvu{name}o": f"not 0 <= x {sign} y < 2**w"
        for name, sign in (("add", "+"), ("sub", "-"), ("mul", "*"))
    },
    **{
        f"bvs{name}o": f"not -h <= s {sign} t < h"
        for name, sign in (("add", "+"), ("sub", "-"), ("mul", "*"))
    },
    "bvsdivo": "s == -h and t == -1",
    "bvnego": "s == -h",
    "bvumul_noovfl": "x * y < 2**w",
    "bvsmul_noovfl": "s * t < h",
    "bvsmul_noudfl": "s * t >= -h",
    "ubv_to_int": "x",
    "bv2nat": "x",
    "sbv_to_int": "s",
}
PLAIN = {
    "not": lambda x: not x,
    "=>": lambda x, y: not x or y,
    "=": lambda x, y: x == y,
    "distinct": lambda x, y: x != y,
    "<=": lambda x, y: x <= y,
    ">=": lambda x, y: x >= y,
    "+": lambda *xs: sum(xs),
    "-": lambda x, *xs: x - sum(xs) if xs else -x,
    "*": lambda *xs: math.prod(xs),
    "div": lambda x, y: x // y,
    "mod": lambda x, y: x % y,
    "select": lambda array, index: array[index],
    "store": lambda array, index, element: (*array[:index], element, *array[index + 1 :]),
}


@functools.cache
def table(name, width):
    """The operator's result for each pair of operands."""
    formula = compile((WORDS | BITS | TESTS)[name], name, "eval")

    @functools.cache
    def result(x, y=0):
        s, t = signed(x, width), signed(y, width)
        value = eval(
            formula, globals(), {"x": x, "y": y, "s": s, "t": t, "w": width, "h": 2 ** (width - 1)}
        )
        return value % 2**width if name in WORDS else value

    return result


def width_of(sort):
    """Of an array, that of its elements."""
    return width_of(sort[2]) if sort[0] == "Array" else int(sort[2])


def values_of(sort):
    if sort[0] == "Array":
        return list(itertools.product(values_of(sort[2]), repeat=len(values_of(sort[1]))))
    return range(2 ** width_of(sort))


def build_indexed(head, part, width):
    name, index = head[1], int(head[2])
    if name == "extract":
        low = int(head[3])
        return lambda e: part(e) % 2 ** (index + 1) >> low, index - low + 1
    if name == "bit2bool":
        return lambda e: bool(part(e) >> index & 1), 0
    if name == "repeat":
        return lambda e: sum(part(e) << width * i for i in range(index)), width * index
    if name.startswith("int"):
        return lambda e: part(e) % 2**index, index
    if name.startswith("rotate"):
        return (
            lambda e: rotated(part(e), index if "left" in name else -index, width) % 2**width,
            width,
        )
    read = signed if name == "sign_extend" else lambda value, _: value
    return lambda e: read(part(e), width) % 2 ** (width + index), width + index


def build_application(head, parts, widths):
    if head[0] == "as":
        return lambda e: (parts[0](e),) * len(values_of(head[2][1])), widths[0]
    if not isinstance(head, str):
        return build_indexed(head, parts[0], widths[0])
    if head in ("and", "or"):
        return lambda e: (all if head == "and" else any)(part(e) for part in parts), 0
    if head == "ite":
        return lambda e: parts[1 if parts[0](e) else 2](e), widths[1]
    if head == "concat":
        return lambda e: parts[0](e) << widths[1] | parts[1](e), sum(widths)
    if head in PLAIN:
        return lambda e: PLAIN[head](*[part(e) for part in parts]), widths[0] * (
            head in ("select", "store")
        )
    operator = table(head.removesuffix("_i"), widths[0])
    width = 1 if head in BITS else 0 if head in TESTS else widths[0]
    if len(parts) == 1:
        return lambda e: operator(parts[0](e)), width
    return lambda e: functools.reduce(operator, [part(e) for part in parts]), width


def build(term, widths):
    """A function of an environment, and the term's width."""
    match term:
        case str() if term in widths:
            return lambda e: e[term], widths[term]
        case "true" | "false":
            return lambda _: term == "true", 0
        case str():
            bits = {"#b": 1, "#x": 4}.get(term[:2], 0)
            value = int(term[2:], 2**bits) if bits else int(term)
            return lambda _: value, bits * (len(term) - 2)
        case ["_", value, width]:
            return lambda _: int(value[2:]), int(width)
        case ["let", [[name, value]], body]:
            named, width = build(value, widths)
            inner, width = build(body, widths | {name: width})
            return lambda e: inner(e | {name: named(e)}), width
        case ["forall" | "exists" as kind, [[name, sort]], body]:
            inner, values = build(body, widths | {name: width_of(sort)})[0], values_of(sort)
            return lambda e: (all if kind == "forall" else any)(
                inner(e | {name: v}) for v in values
            ), 0
    return build_application(
        term[0], *zip(*(build(part, widths) for part in term[1:]), strict=True)
    )


def compile_term(term, constants):
    """A function of the values of the constants, which are pairs of a name and a sort."""
    function, _ = build(term, {name: width_of(sort) for name, sort in constants})
    return lambda *values: function(dict(zip((name for name, _ in constants), values, strict=True)))
