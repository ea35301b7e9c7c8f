"""Bit-vectors, under the names that z3py gives them. Python's operators read them as signed."""

from collections.abc import Callable, Iterable

from .builders import Const, Consts, Not, Operands, flatten
from .native import SenteError
from .terms import BOOL, INT, ExprRef, Operand, SortRef, bit_sort, term_of


def BitVecSort(width: int) -> SortRef:
    return bit_sort(width)


def sort_for(size: int | SortRef) -> SortRef:
    return size if isinstance(size, SortRef) else bit_sort(size)


def BitVec(name: str, size: int | SortRef) -> ExprRef:
    return Const(name, sort_for(size))


def BitVecs(names: str | Iterable[str], size: int | SortRef) -> list[ExprRef]:
    return Consts(names, sort_for(size))


def BitVecVal(value: int, size: int | SortRef) -> ExprRef:
    return term_of(int(value), sort_for(size))


def is_bv(value: object) -> bool:
    return isinstance(value, ExprRef) and value.kind.width > 0


def pair(left: Operand, right: Operand) -> tuple[ExprRef, ...]:
    """A Python number takes the sort of the other operand."""
    sort = next((term.kind for term in flatten((left, right)) if term.kind.width), None)
    if not sort:
        raise SenteError("at least one operand must be a bit-vector")
    return term_of(left, sort), term_of(right, sort)


def operator(head: str, result: SortRef | None = None) -> Callable[[Operand, Operand], ExprRef]:
    def build(left: Operand, right: Operand) -> ExprRef:
        operands = pair(left, right)
        return ExprRef(head, operands, result or operands[0].kind)

    return build


ULT, ULE, UGT, UGE = (operator(f"bvu{order}", BOOL) for order in ("lt", "le", "gt", "ge"))
UDiv, URem, SRem, LShR = map(operator, ("bvudiv", "bvurem", "bvsrem", "bvlshr"))
RotateLeft, RotateRight = map(operator, ("ext_rotate_left", "ext_rotate_right"))
BVMulNoUnderflow = operator("bvsmul_noudfl", BOOL)


def indexed(name: str, indices: Iterable[int], term: Operand, width: int) -> ExprRef:
    head = f"(_ {name} {' '.join(f'{index:d}' for index in indices)})"
    return ExprRef(head, (term_of(term),), bit_sort(width))


def Extract(high: int, low: int, term: Operand) -> ExprRef:
    return indexed("extract", (high, low), term, high - low + 1)


def ZeroExt(count: int, term: Operand) -> ExprRef:
    return indexed("zero_extend", [count], term, term_of(term).size() + count)


def SignExt(count: int, term: Operand) -> ExprRef:
    return indexed("sign_extend", [count], term, term_of(term).size() + count)


def RepeatBitVec(count: int, term: Operand) -> ExprRef:
    return indexed("repeat", [count], term, term_of(term).size() * count)


def Int2BV(term: Operand, width: int) -> ExprRef:
    return indexed("int_to_bv", [width], term, width)


def BV2Int(term: Operand, is_signed: bool = False) -> ExprRef:
    return ExprRef("sbv_to_int" if is_signed else "ubv_to_int", (term_of(term),), INT)


def Concat(*operands: Operands) -> ExprRef:
    parts = flatten(operands)
    return ExprRef("concat", parts, bit_sort(sum(part.size() for part in parts)))


def BVRedAnd(term: Operand) -> ExprRef:
    return ExprRef("bvredand", (term_of(term),), bit_sort(1))


def BVRedOr(term: Operand) -> ExprRef:
    return ExprRef("bvredor", (term_of(term),), bit_sort(1))


def fits(head: str, left: Operand, right: Operand) -> ExprRef:
    return Not(operator(head, BOOL)(left, right))


def BVAddNoOverflow(left: Operand, right: Operand, signed: bool) -> ExprRef:
    if not signed:
        return fits("bvuaddo", left, right)
    return fits("bvsaddo", left, right) | (pair(left, right)[0] < 0)


def BVAddNoUnderflow(left: Operand, right: Operand) -> ExprRef:
    return fits("bvsaddo", left, right) | (pair(left, right)[0] >= 0)


def BVSubNoOverflow(left: Operand, right: Operand) -> ExprRef:
    return fits("bvssubo", left, right) | (pair(left, right)[0] < 0)


def BVSubNoUnderflow(left: Operand, right: Operand, signed: bool) -> ExprRef:
    if not signed:
        return fits("bvusubo", left, right)
    return fits("bvssubo", left, right) | (pair(left, right)[0] >= 0)


def BVMulNoOverflow(left: Operand, right: Operand, signed: bool) -> ExprRef:
    return operator("bvsmul_noovfl" if signed else "bvumul_noovfl", BOOL)(left, right)


def BVSDivNoOverflow(left: Operand, right: Operand) -> ExprRef:
    return fits("bvsdivo", left, right)


def BVSNegNoOverflow(term: Operand) -> ExprRef:
    return Not(ExprRef("bvnego", (term_of(term),), BOOL))
