"""Taking terms apart, under the names that z3py gives the tests."""

from collections.abc import Callable
from fractions import Fraction

from .native import SenteError
from .terms import (
    BINDERS,
    BOOL,
    INT,
    REAL,
    ExprRef,
    FuncDeclRef,
    Operand,
    SortRef,
    in_order,
    term_of,
)

Test = Callable[[object], bool]


def has_head(*heads: str) -> Test:
    return lambda term: isinstance(term, ExprRef) and term.head in heads


is_and, is_or, is_not, is_implies = map(has_head, ("and", "or", "not", "=>"))
is_eq, is_distinct, is_le, is_lt, is_ge, is_gt = map(
    has_head, ("=", "distinct", "<=", "<", ">=", ">")
)
is_add, is_mul, is_div, is_idiv, is_mod = map(has_head, ("+", "*", "/", "div", "mod"))
is_select, is_store, is_quantifier = has_head("select"), has_head("store"), has_head(*BINDERS)


def is_sub(term: object) -> bool:
    return isinstance(term, ExprRef) and term.head == "-" and len(term.arguments) > 1


def sort_of(term: object) -> SortRef | None:
    """A model's values are Python's numbers, and count as terms."""
    return term_of(term).kind if isinstance(term, ExprRef | int | Fraction) else None


def is_expr(term: object) -> bool:
    return isinstance(term, ExprRef) or hasattr(term, "as_string")


def is_bool(term: object) -> bool:
    return sort_of(term) is BOOL


def is_int(term: object) -> bool:
    return is_expr(term) and sort_of(term) is INT


def is_real(term: object) -> bool:
    return is_expr(term) and sort_of(term) is REAL


def is_arith(term: object) -> bool:
    return is_int(term) or is_real(term)


def is_array(term: object) -> bool:
    return isinstance(term, ExprRef) and term.kind.text.startswith("(Array ")


def is_app(term: object) -> bool:
    return is_expr(term) and not is_quantifier(term)


def is_const(term: object) -> bool:
    return is_app(term) and not getattr(term, "arguments", ())


def is_numeral(term: object) -> bool:
    return is_const(term) and not isinstance(getattr(term, "head", ""), FuncDeclRef)


def is_int_value(term: object) -> bool:
    return is_int(term) and is_numeral(term)


def is_rational_value(term: object) -> bool:
    return is_real(term) and is_numeral(term) and not is_algebraic_value(term)


def is_algebraic_value(term: object) -> bool:
    return isinstance(term, ExprRef) and str(term.head).startswith("(root-obj")


def eq(first: Operand, second: Operand) -> bool:
    return term_of(first).eq(term_of(second))


def free_constants(term: ExprRef) -> list[ExprRef]:
    """Each once, in the order in which they occur."""
    found = dict[ExprRef, None]()
    for part in in_order(term)[0]:
        if part.head in BINDERS:
            inner = free_constants(part.arguments[-1])
            found |= {item: None for item in inner if item not in set(part.arguments[:-1])}
        elif isinstance(part.head, FuncDeclRef) and not part.arguments and not part.head.owner:
            found[part] = None
    return list(found)


def substitute_under(binder: ExprRef, pairs: dict[ExprRef, ExprRef]) -> ExprRef:
    """A variable that a replacement mentions gets a new name."""
    variables, body = list(binder.arguments[:-1]), binder.arguments[-1]
    inner = {
        old: new for old, new in pairs.items() if set(variables).isdisjoint(free_constants(old))
    }
    captured = {item for new in inner.values() for item in free_constants(new)}
    taken = {str(item) for item in (*captured, *variables, *free_constants(body))}
    for place, variable in enumerate(variables):
        if variable in captured:
            name = str(variable)
            while name in taken:
                name += "!"
            taken.add(name)
            variables[place] = inner[variable] = FuncDeclRef(name, (), variable.kind)()
    return ExprRef(binder.head, (*variables, substitute(body, list(inner.items()))), binder.kind)


def substitute(
    term: ExprRef, *pairs: tuple[ExprRef, Operand] | list[tuple[ExprRef, ExprRef]]
) -> ExprRef:
    """Replaces subterms, all at once."""
    given = [pair for item in pairs for pair in (item if isinstance(item, list) else [item])]
    wanted = {old: term_of(new, old.kind) for old, new in given}
    if any(old.kind != new.kind for old, new in wanted.items()):
        raise SenteError("a replacement must have the sort of what it replaces")
    done = dict[int, ExprRef]()
    for part in in_order(term)[0]:
        if part in wanted:
            done[id(part)] = wanted[part]
        elif part.head in BINDERS:
            done[id(part)] = substitute_under(part, wanted)
        else:
            done[id(part)] = ExprRef(
                part.head, tuple(done[id(a)] for a in part.arguments), part.kind
            )
    return done[id(term)]
