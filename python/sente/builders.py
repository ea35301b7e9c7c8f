"""Ways to make sorts and terms, under the names that z3py gives them."""

import itertools
from collections.abc import Iterable
from fractions import Fraction

from .native import SenteError
from .terms import (
    BOOL,
    INT,
    REAL,
    ExprRef,
    FuncDeclRef,
    Operand,
    SortRef,
    as_number,
    quote,
    term_of,
)

Operands = Operand | Iterable[Operand]
SERIALS = itertools.count()


def spread(operands: Iterable[Operands]) -> list[Operand]:
    lists = (
        item if isinstance(item, Iterable) and not isinstance(item, str | ExprRef) else [item]
        for item in operands
    )
    return [item for items in lists for item in items]


def flatten(operands: Iterable[Operands]) -> tuple[ExprRef, ...]:
    return tuple(map(term_of, spread(operands)))


def alike(operands: Iterable[Operands]) -> tuple[ExprRef, ...]:
    """Beside a bit-vector, a Python number takes its sort."""
    items = spread(operands)
    sort = next((i.kind for i in items if isinstance(i, ExprRef) and i.kind.width), None)
    return tuple(term_of(item, sort) for item in items)


def IntSort() -> SortRef:
    return INT


def RealSort() -> SortRef:
    return REAL


def BoolSort() -> SortRef:
    return BOOL


def ArraySort(index: SortRef, element: SortRef) -> SortRef:
    return SortRef(f"(Array {index.text} {element.text})", (index, element))


def DeclareSort(name: str) -> SortRef:
    return SortRef(quote(name), (), f"(declare-sort {quote(name)} 0)")


class Datatype:
    def __init__(self, name: str) -> None:
        self.name = name
        self.constructors: list[tuple[str, tuple[tuple[str, SortRef | Datatype], ...]]] = []

    def declare(self, name: str, *fields: "tuple[str, SortRef | Datatype]") -> None:
        self.constructors.append((name, fields))

    def create(self) -> SortRef:
        return CreateDatatypes(self)[0]


def CreateDatatypes(*datatypes: Datatype) -> tuple[SortRef, ...]:
    sorts, bodies, parts = {d.name: SortRef(quote(d.name)) for d in datatypes}, [], []
    for datatype, sort in zip(datatypes, sorts.values(), strict=True):
        cases = []
        for name, given in datatype.constructors:
            fields = [
                (label, sorts[kind.name] if isinstance(kind, Datatype) else kind)
                for label, kind in given
            ]
            parts += [kind for _, kind in given if isinstance(kind, SortRef)]
            sort.members[name] = FuncDeclRef(name, tuple(kind for _, kind in fields), sort, sort)
            sort.members[f"is_{name}"] = FuncDeclRef(f"is-{name}", (sort,), BOOL, sort)
            sort.members |= {
                label: FuncDeclRef(label, (sort,), kind, sort) for label, kind in fields
            }
            cases.append(
                f"({quote(name)}{''.join(f'({quote(label)} {kind.text})' for label, kind in fields)})"
            )
        bodies.append(f"({''.join(cases)})")
    command = f"(declare-datatypes ({''.join(f'({s.text} 0)' for s in sorts.values())}) ({''.join(bodies)}))"
    for sort in sorts.values():
        sort.parts, sort.command = tuple(parts), command
    return tuple(sorts.values())


def EnumSort(name: str, values: list[str]) -> tuple[SortRef, list[ExprRef]]:
    datatype = Datatype(name)
    for value in values:
        datatype.declare(value)
    sort = datatype.create()
    return sort, [sort.members[value]() for value in values]


def Function(name: str, *signature: SortRef) -> FuncDeclRef:
    return FuncDeclRef(name, signature[:-1], signature[-1])


RecFunction = Function


def RecAddDefinition(function: FuncDeclRef, parameters: Operands, body: Operand) -> None:
    """A solver takes the definition when it first meets the function."""
    call = function(*flatten([parameters]))
    function.definition = ForAll(
        call.arguments, ExprRef("=", (call, term_of(body, function.result)), BOOL)
    )


def Const(name: str, sort: SortRef) -> ExprRef:
    return ExprRef(FuncDeclRef(name, (), sort), (), sort)


def Consts(names: str | Iterable[str], sort: SortRef) -> list[ExprRef]:
    return [Const(name, sort) for name in (names.split() if isinstance(names, str) else names)]


def FreshConst(sort: SortRef, prefix: str = "c") -> ExprRef:
    return Const(f"{prefix}!{next(SERIALS)}", sort)


def Int(name: str) -> ExprRef:
    return Const(name, INT)


def Real(name: str) -> ExprRef:
    return Const(name, REAL)


def Bool(name: str) -> ExprRef:
    return Const(name, BOOL)


def Ints(names: str | Iterable[str]) -> list[ExprRef]:
    return Consts(names, INT)


def Reals(names: str | Iterable[str]) -> list[ExprRef]:
    return Consts(names, REAL)


def Bools(names: str | Iterable[str]) -> list[ExprRef]:
    return Consts(names, BOOL)


def IntVector(prefix: str, count: int) -> list[ExprRef]:
    return Ints(f"{prefix}__{i}" for i in range(count))


def RealVector(prefix: str, count: int) -> list[ExprRef]:
    return Reals(f"{prefix}__{i}" for i in range(count))


def BoolVector(prefix: str, count: int) -> list[ExprRef]:
    return Bools(f"{prefix}__{i}" for i in range(count))


def FreshInt(prefix: str = "x") -> ExprRef:
    return FreshConst(INT, prefix)


def FreshReal(prefix: str = "x") -> ExprRef:
    return FreshConst(REAL, prefix)


def FreshBool(prefix: str = "b") -> ExprRef:
    return FreshConst(BOOL, prefix)


def Array(name: str, index: SortRef, element: SortRef) -> ExprRef:
    return Const(name, ArraySort(index, element))


def IntVal(value: int | str) -> ExprRef:
    return term_of(int(value))


def RealVal(value: float | Fraction | str) -> ExprRef:
    return term_of(value, REAL)


def BoolVal(value: bool) -> ExprRef:
    return term_of(bool(value))


def Q(numerator: int, denominator: int) -> ExprRef:
    return RealVal(Fraction(numerator, denominator))


def And(*operands: Operands) -> ExprRef:
    return ExprRef("and", flatten(operands) or (BoolVal(True),), BOOL)


def Or(*operands: Operands) -> ExprRef:
    return ExprRef("or", flatten(operands) or (BoolVal(False),), BOOL)


def Not(operand: Operand) -> ExprRef:
    return ~term_of(operand)


def Implies(premise: Operand, conclusion: Operand) -> ExprRef:
    return ExprRef("=>", (term_of(premise), term_of(conclusion)), BOOL)


def Xor(left: Operand, right: Operand) -> ExprRef:
    return term_of(left) ^ right


def Distinct(*operands: Operands) -> ExprRef:
    return ExprRef("distinct", alike(operands), BOOL)


def widest(terms: tuple[ExprRef, ...]) -> SortRef:
    return REAL if any(term.kind is REAL for term in terms) else terms[0].kind


def If(condition: Operand, then: Operand, otherwise: Operand) -> ExprRef:
    arguments = (term_of(condition), *alike((then, otherwise)))
    return ExprRef("ite", arguments, widest(arguments[1:]))


def Sum(*operands: Operands) -> ExprRef:
    terms = tuple(map(as_number, alike(operands))) or (IntVal(0),)
    return ExprRef("bvadd" if terms[0].kind.width else "+", terms, widest(terms))


def Product(*operands: Operands) -> ExprRef:
    terms = tuple(map(as_number, alike(operands))) or (IntVal(1),)
    return ExprRef("bvmul" if terms[0].kind.width else "*", terms, widest(terms))


def IsInt(operand: Operand) -> ExprRef:
    return ExprRef("is_int", (term_of(operand, REAL),), BOOL)


def Abs(operand: Operand) -> ExprRef:
    return ExprRef("abs", (term_of(operand),), term_of(operand).kind)


def ToReal(operand: Operand) -> ExprRef:
    return ExprRef("to_real", (term_of(operand),), REAL)


def ToInt(operand: Operand) -> ExprRef:
    return ExprRef("to_int", (term_of(operand),), INT)


def AtMost(*operands: Operands) -> ExprRef:
    """The last argument is the bound."""
    return Sum(*operands[:-1]) <= flatten(operands[-1:])[0]


def AtLeast(*operands: Operands) -> ExprRef:
    return Sum(*operands[:-1]) >= flatten(operands[-1:])[0]


def weigh(pairs: Iterable[tuple[Operand, int]]) -> ExprRef:
    return Sum([If(truth, weight, 0) for truth, weight in pairs])


def PbEq(pairs: Iterable[tuple[Operand, int]], total: int) -> ExprRef:
    return ExprRef("=", (weigh(pairs), IntVal(total)), BOOL)


def PbLe(pairs: Iterable[tuple[Operand, int]], total: int) -> ExprRef:
    return weigh(pairs) <= total


def PbGe(pairs: Iterable[tuple[Operand, int]], total: int) -> ExprRef:
    return weigh(pairs) >= total


def Select(array: ExprRef, index: Operand) -> ExprRef:
    return array[index]


def Store(array: ExprRef, index: Operand, element: Operand) -> ExprRef:
    return ExprRef(
        "store", (*array[index].arguments, term_of(element, array.kind.parts[1])), array.kind
    )


def K(index: SortRef, element: Operand) -> ExprRef:
    sort = ArraySort(index, term_of(element).kind)
    return ExprRef(f"(as const {sort.text})", (term_of(element),), sort)


def bound_variables(variables: Operands) -> tuple[ExprRef, ...]:
    bound = flatten([variables])
    if any(
        not isinstance(variable.head, FuncDeclRef) or variable.arguments or variable.head.owner
        for variable in bound
    ):
        raise SenteError("only constants can be bound")
    return bound


def MultiPattern(*terms: Operands) -> ExprRef:
    return ExprRef(":pattern", flatten(terms), BOOL)


def quantify(kind: str, variables: Operands, body: Operand, patterns: Iterable[ExprRef]) -> ExprRef:
    bound, formula = bound_variables(variables), term_of(body)
    triggers = [term if term.head == ":pattern" else MultiPattern(term) for term in patterns]
    marked = ExprRef("!", (formula, *triggers), BOOL) if triggers else formula
    return ExprRef(kind, (*bound, marked), BOOL) if bound else formula


def ForAll(variables: Operands, body: Operand, *, patterns: Iterable[ExprRef] = ()) -> ExprRef:
    return quantify("forall", variables, body, patterns)


def Exists(variables: Operands, body: Operand, *, patterns: Iterable[ExprRef] = ()) -> ExprRef:
    return quantify("exists", variables, body, patterns)


def Lambda(variables: Operands, body: Operand) -> ExprRef:
    bound, element = bound_variables(variables), term_of(body)
    if len(bound) != 1:
        raise SenteError("a Lambda binds one variable")
    return ExprRef("lambda", (*bound, element), ArraySort(bound[0].kind, element.kind))


def is_true(value: object) -> bool:
    return value is True or (isinstance(value, ExprRef) and value.head == "true")


def is_false(value: object) -> bool:
    return value is False or (isinstance(value, ExprRef) and value.head == "false")
