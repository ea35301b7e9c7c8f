"""How projection grows on six shapes, beside z3's `mbp-qel`. Each time includes the search for a
model, which z3's command does itself.

usage: shapes.py SENTE Z3 [SECONDS]
"""

import sys
from collections.abc import Callable

from common import solve

Shape = tuple[str, list[tuple[str, str]], list[str]]  # declarations, variables and literals
ARRAY = "(Array Int Int)"


def constants(prefix: str, count: int) -> str:
    return "".join(f"(declare-const {prefix}{i} Int)" for i in range(count))


def records(count: int) -> Shape:
    sorts = "(declare-datatypes ((R0 0)) (((r0 (n0 Int)))))" + "".join(
        f"(declare-datatypes ((R{i} 0)) (((r{i} (n{i} Int) (in{i} R{i - 1})))))"
        for i in range(1, count)
    )
    links = [f"(= x{i - 1} (in{i} x{i}))" for i in range(1, count)]
    return (
        sorts + constants("c", count),
        [(f"x{i}", f"R{i}") for i in range(count)],
        links + [f"(< c{i} (n{i} x{i}))" for i in range(count)],
    )


def lists(count: int) -> Shape:
    sorts = (
        "(declare-datatypes ((L 0)) (((nil) (cons (head Int) (tail L)))))(declare-const whole L)"
    )
    cells = [f"(= {f'x{i - 1}' if i else 'whole'} (cons c{i} x{i}))" for i in range(count)]
    return sorts + constants("c", count), [(f"x{i}", "L") for i in range(count)], cells


def arrays(count: int) -> Shape:
    literals = [f"(< c{i} (select a{i} 0) (select a{i + 1} 1))" for i in range(count - 1)]
    return constants("c", count), [(f"a{i}", ARRAY) for i in range(count)], literals


def reads(count: int) -> Shape:
    return (
        constants("i", count) + constants("c", count),
        [("a", ARRAY)],
        [f"(= (select a i{i}) c{i})" for i in range(count)],
    )


def stores(count: int) -> Shape:
    literals = [f"(= {f'a{i - 1}' if i else 'b'} (store a{i} {i} c{i}))" for i in range(count)]
    return (
        f"(declare-const b {ARRAY}){constants('c', count)}",
        [(f"a{i}", ARRAY) for i in range(count)],
        literals,
    )


def tower(count: int) -> Shape:
    array = "(store " * count + "a" + "".join(f" i{i} c{i})" for i in range(count))
    declarations = constants("i", count) + constants("c", count) + constants("j", 1)
    outside = " ".join(f"(< i{i} j0)" for i in range(count))
    return declarations, [("a", ARRAY)], [f"(and {outside} (< 0 (select {array} j0)))"]


def measure(shape: Callable[[int], Shape], size: int, sente: str, z3: str, limit: float) -> str:
    declarations, variables, literals = shape(size)
    start = declarations + "".join(f"(declare-const {name} {sort})" for name, sort in variables)
    body, binders = " ".join(literals), "".join(f"({name} {sort})" for name, sort in variables)
    ours = f"{start}(assert (and {body}))(check-sat)(get-mbp (exists ({binders}) (and {body})))"
    theirs = f"{start}(mbp-qel ({body}) ({' '.join(name for name, _ in variables)}))"
    (output, seconds), (_, their_seconds) = solve([sente], ours, limit), solve([z3], theirs, limit)
    return f"{shape.__name__:8} {size:6} sente {seconds:6.3f} s {len(output):9} bytes   z3 {their_seconds:6.3f} s"


def main(sente: str, z3: str, limit: str = "30") -> None:
    for shape in (records, lists, arrays, reads, stores, tower):
        for size in (100, 1000, 10000):
            print(measure(shape, size, sente, z3, float(limit)), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
