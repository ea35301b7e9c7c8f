"""Reads an SMT-LIB problem over Bool, Int and Real into terms.

Every variable gets a number, in the order of reading, and is called vN from then on. A quantifier is
the Boolean constant qN, after its first variable, so a term is quantifier-free.

A name has one meaning at a time: overloading is refused. A definition keeps the names that it saw
where it stands.
"""

from dataclasses import dataclass
from itertools import pairwise

from .syntax import NUMBER, Expression, RejectedError, count_of, name_of, pairs_of, parse
from .terms import OPERATORS, TRUTHS, Term, Terms

ALIASES = {"implies": "=>", "iff": "=", "if": "ite"}
SORTS = ("Bool", "Int", "Real")
# The standard gives these to the integers alone, so a script may define them for the reals.
FREE_FOR_REALS = ("abs", "div", "mod")


@dataclass(frozen=True)
class Quantifier:
    """It says: there are `variables` for which `body` holds."""

    variables: dict[str, Term]
    body: Term
    free: frozenset[str]


@dataclass(frozen=True, eq=False)
class Definition:
    parameters: list[tuple[str, str]]
    sort: str
    body: Expression
    horizon: int  # how many declarations there were before it


@dataclass(frozen=True)
class Scope:
    """What a term may name: these locals, and the declarations before the horizon."""

    locals: dict[str, Term]
    horizon: float = float("inf")


class Reader(Terms):
    def __init__(self) -> None:
        super().__init__()
        # By name space and name: its place among the declarations, and its meaning.
        self.declared: dict[tuple[str, str], tuple[int, Term | Definition | str]] = {}
        self.variables: dict[str, Term] = {}
        self.constants: dict[str, Term] = {}  # those of the variables that are declared
        self.quantifiers: dict[str, Quantifier] = {}
        self.expansions: dict[tuple[Definition, tuple[str, ...]], Term] = {}

    def declare(self, space: str, name: str, meaning: Term | Definition | str) -> None:
        reserved = name in SORTS if space == "sort" else name in OPERATORS or name in TRUTHS
        if isinstance(meaning, Definition) and name in FREE_FOR_REALS:
            reserved = any(sort != "Real" for _, sort in meaning.parameters)
        if isinstance(meaning, Term) and name in (*FREE_FOR_REALS, "to_real", "to_int", "is_int"):
            reserved = False
        if reserved or (space, name) in self.declared:
            raise RejectedError(f"{name!r} is declared twice, or is built in")
        self.declared[space, name] = (len(self.declared), meaning)

    def find(self, space: str, name: str, scope: Scope) -> Term | Definition | str | None:
        place, meaning = self.declared.get((space, name), (0, None))
        return meaning if place < scope.horizon else None

    def sort(self, expression: Expression) -> str:
        name = name_of(expression) if isinstance(expression, str) else ""
        sort = name if name in SORTS else self.find("sort", name, Scope({}))
        if not isinstance(sort, str):
            raise RejectedError("only the sorts Bool, Int and Real are supported")
        return SORTS[SORTS.index(sort)]

    def variable(self, sort: Expression) -> Term:
        name = f"v{len(self.variables) + 1}"
        self.variables[name] = Term(name, self.sort(sort), frozenset([name]))
        return self.variables[name]

    def within(self, bindings: list[tuple[str, Term]], scope: Scope, body: Expression) -> Term:
        hidden = {name: scope.locals.get(name) for name, _ in bindings}
        scope.locals.update(bindings)
        term = self.term(body, scope)
        for name, old in hidden.items():
            del scope.locals[name]
            scope.locals.update({name: old} if old else {})
        return term

    def exists(self, variables: list[Term], body: Term, name: str) -> Term:
        own = {variable.name: variable for variable in variables}
        self.quantifiers[name] = Quantifier(own, body, body.free.difference(own))
        return Term(name, "Bool", self.quantifiers[name].free)

    def quantify(
        self, universal: bool, binders: Expression, body: Expression, scope: Scope
    ) -> Term:
        bindings = [(name, self.variable(sort)) for name, sort in pairs_of(binders, repeats=True)]
        inner = self.coerce(self.within(bindings, scope, body), "Bool")
        inner = self.apply("not", [inner]) if universal else inner
        term = self.exists(
            [variable for _, variable in bindings], inner, "q" + bindings[0][1].name[1:]
        )
        return self.apply("not", [term]) if universal else term

    def expand(self, definition: Definition, arguments: list[Term]) -> Term:
        """A definition is read anew for each use, unless it binds nothing."""
        key, count = (definition, tuple(a.name for a in arguments)), len(self.variables)
        if key in self.expansions:
            return self.expansions[key]
        if len(arguments) != len(definition.parameters):
            raise RejectedError("a definition gets the wrong number of arguments")
        pairs = zip(definition.parameters, arguments, strict=True)
        scope = Scope({name: self.coerce(a, sort) for (name, sort), a in pairs}, definition.horizon)
        term = self.coerce(self.term(definition.body, scope), definition.sort)
        return self.expansions.setdefault(key, term) if len(self.variables) == count else term

    def atom(self, word: str, scope: Scope) -> Term:
        number = NUMBER.fullmatch(word)
        if not number or number[1]:  # to the standard, -5 is a name
            name = name_of(word)
            known = scope.locals.get(name) or self.find("term", name, scope) or TRUTHS.get(name)
            if isinstance(known, Term):
                return known
            if known or not number:
                raise RejectedError(f"{name!r} is unknown, or out of its scope")
        digits = number[2].lstrip("0") or "0"
        term = Term(digits + number[3].ljust(2, "0"), "Real") if number[3] else Term(digits, "Int")
        return self.apply("-", [term]) if number[1] else term

    def annotated(self, body: Expression, attributes: list[Expression], scope: Scope) -> Term:
        term = self.term(body, scope)
        for attribute, value in pairwise([*attributes, []]):
            # Within a definition, the name was given when that was first read.
            if attribute == ":named" and scope.horizon > len(self.declared):
                if not term.free <= self.constants.keys():
                    raise RejectedError("a named term holds a bound variable")
                self.declare("term", name_of(value), term)
        return term

    def application(self, name: str, arguments: list[Term], scope: Scope) -> Term:
        meaning = self.find("term", name, scope)
        sorts = {argument.sort for argument in arguments}
        if isinstance(meaning, Definition):
            if name in OPERATORS and sorts != {"Real"}:
                raise RejectedError(f"{name!r} may be the definition or the built-in here")
            return self.expand(meaning, arguments)
        if name == "iff" and sorts != {"Bool"}:
            raise RejectedError("iff takes formulas")
        return self.apply(ALIASES.get(name, name), arguments)

    def term(self, expression: Expression, scope: Scope) -> Term:
        match expression:
            case str():
                return self.atom(expression, scope)
            case ["let", bindings, body]:
                values = [(name, self.term(value, scope)) for name, value in pairs_of(bindings)]
                return self.within(values, scope, body)
            case ["forall" | "exists" as kind, [_, *_] as binders, body]:
                return self.quantify(kind == "forall", binders, body, scope)
            case ["!", body, *attributes]:
                return self.annotated(body, attributes, scope)
            case ["as", str(name), sort]:
                return self.coerce(self.atom(name, scope), self.sort(sort))
            case [["_", "divisible", str(divisor)], argument] if divisor.strip("0").isdigit():
                modulus = self.atom(divisor, Scope({}, 0))
                remainder = self.apply("mod", [self.term(argument, scope), modulus])
                return self.apply("=", [remainder, Term("0", "Int")])
            case [str(head), *rest] if rest:
                return self.application(
                    name_of(head), [self.term(item, scope) for item in rest], scope
                )
        raise RejectedError("a term is malformed or unsupported")

    def define(self, name: str, binders: Expression, sort: Expression, body: Expression) -> None:
        parameters = [(p, self.sort(wanted)) for p, wanted in pairs_of(binders, repeats=True)]
        # Reading it once here, over stand-ins, uses up the same numbers as the solver does.
        stand_ins = {p: Term(f"p{wanted}", wanted, frozenset("p")) for p, wanted in parameters}
        term = self.coerce(self.term(body, Scope(stand_ins)), self.sort(sort))
        self.declare(
            "term",
            name,
            Definition(parameters, term.sort, body, len(self.declared)) if parameters else term,
        )


class Script(Reader):
    """The commands up to the first check."""

    def __init__(self) -> None:
        super().__init__()
        self.assertions: list[Term] = []
        self.scopes: list[tuple[int, int]] = []  # how many assertions and declarations each found
        self.global_declarations = False

    def formula(self, expression: Expression) -> Term:
        return self.coerce(self.term(expression, Scope({})), "Bool")

    def pop(self, count: int) -> None:
        if count > len(self.scopes):
            raise RejectedError("it pops more scopes than are open")
        for _ in range(count):
            assertions, declarations = self.scopes.pop()
            del self.assertions[assertions:]
            while len(self.declared) > declarations and not self.global_declarations:
                self.declared.popitem()

    def execute(self, command: Expression) -> None:
        match command:
            case ["declare-const", name, sort] | ["declare-fun", name, [], sort]:
                constant = self.variable(sort)
                self.constants[constant.name] = constant
                self.declare("term", name_of(name), constant)
            case ["define-fun", name, binders, sort, body]:
                self.define(name_of(name), binders, sort, body)
            case ["define-const", name, sort, body]:
                self.define(name_of(name), [], sort, body)
            case ["define-sort", name, [], sort]:
                self.declare("sort", name_of(name), self.sort(sort))
            case ["assert", formula]:
                self.assertions.append(self.formula(formula))
            case ["push"] | ["pop"]:
                self.execute([*command, "1"])
            case ["push", count]:
                self.scopes += [(len(self.assertions), len(self.declared))] * count_of(count)
            case ["pop", count]:
                self.pop(count_of(count))
            case ["set-option", ":global-declarations", *value]:
                if value not in (["true"], ["false"]) or self.declared or self.variables:
                    raise RejectedError(":global-declarations is malformed, or comes too late")
                self.global_declarations = value == ["true"]
            case ["set-logic" | "set-info" | "set-option" | "get-info" | "get-option" | "echo", *_]:
                pass
            case _:
                raise RejectedError(
                    f"the command {str(command)[:40]} is unsupported before the check"
                )


def read_problem(data: bytes) -> Reader:
    """The first check becomes the quantifier q0, which binds the constants."""
    script = Script()
    for command in parse(data):
        match command:
            case ["check-sat"] | ["check-sat-assuming", [*_]]:
                assumed = [script.formula(f) for listed in command[1:] for f in listed]
                body = script.apply("and", [TRUTHS["true"], *script.assertions, *assumed])
                script.exists(list(script.constants.values()), body, "q0")
                return script
        script.execute(command)
    raise RejectedError("the problem has no check-sat")
