"""Reads an SMT-LIB problem over Bool, Int and Real into shared terms.

Every variable gets a number, in the order of reading, and is called vN from then on. A quantifier is
the Boolean constant qN, after its first variable, so a term is quantifier-free. No name from the
input ever reaches a solver.
"""

import re
from dataclasses import dataclass

Expression = str | list["Expression"]

TOKEN = re.compile(r'[()]|\|[^|]*\||"(?:[^"]|"")*"|;[^\r\n]*|[^ \t-\r\x1a()|";]+|[|"]')
NUMBER = re.compile(r"(-?)([0-9]+)(\.[0-9]*)?")
LOGICAL = {"not", "and", "or", "=>", "xor"}
RELATIONS = {"=", "distinct", "<", "<=", ">", ">="}
ALIASES = {"implies": "=>", "iff": "=", "if": "ite"}
# the sort of the arguments, and of the result
FIXED = {
    "/": ("Real", "Real"),
    "div": ("Int", "Int"),
    "mod": ("Int", "Int"),
    "to_int": ("Real", "Int"),
    "is_int": ("Real", "Bool"),
}


class RejectedError(Exception):
    """The certificate does not prove its answer."""


def parse(data: bytes) -> list[Expression]:
    """A quoted symbol keeps its first bar, so that it is never taken for a keyword or a number."""
    wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = data.decode("utf-16") if wide else data.removeprefix(b"\xef\xbb\xbf").decode("latin-1")
    stack: list[list[Expression]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token in ('"', "|") or (token == ")" and len(stack) == 1):
            raise RejectedError(f"an unmatched {token}")
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(finished)
        elif token[0] != ";":
            stack[-1].append(token[:-1] if token[0] == "|" else token)
    if len(stack) > 1:
        raise RejectedError("a parenthesis is never closed")
    return stack[0]


def name_of(expression: Expression) -> str:
    if not isinstance(expression, str):
        raise RejectedError("a list stands where a name should")
    return expression.removeprefix("|")


def pairs_of(expression: Expression) -> list[tuple[str, Expression]]:
    if isinstance(expression, str) or any(isinstance(p, str) or len(p) != 2 for p in expression):
        raise RejectedError("expected a list of pairs")
    return [(name_of(pair[0]), pair[1]) for pair in expression]


@dataclass(frozen=True, eq=False)
class Term:
    name: str  # as the solver knows it
    sort: str
    free: frozenset[str] = frozenset()
    head: str = ""  # empty for a variable, a quantifier or a literal
    arguments: tuple["Term", ...] = ()


@dataclass(frozen=True)
class Quantifier:
    """It says: there are `variables` for which `body` holds."""

    variables: dict[str, Term]
    body: Term
    free: frozenset[str]


TRUTHS = {"true": Term("true", "Bool"), "false": Term("false", "Bool")}


class Reader:
    """Turns expressions into terms. `names` are those that an expression may use."""

    def __init__(self) -> None:
        self.names: dict[str, Term] = dict(TRUTHS)
        self.sorts = {"Bool": "Bool", "Int": "Int", "Real": "Real"}
        self.definitions: dict[str, tuple[list[tuple[str, str]], str, Expression]] = {}
        self.variables: dict[str, Term] = {}
        self.quantifiers: dict[str, Quantifier] = {}
        self.shared: dict[tuple[str, ...], Term] = {}

    def sort(self, expression: Expression) -> str:
        if not isinstance(expression, str) or name_of(expression) not in self.sorts:
            raise RejectedError("only the sorts Bool, Int and Real are supported")
        return self.sorts[name_of(expression)]

    def variable(self, sort: Expression) -> Term:
        name = f"v{len(self.variables) + 1}"
        self.variables[name] = Term(name, self.sort(sort), frozenset([name]))
        return self.variables[name]

    def make(self, head: str, sort: str, *arguments: Term) -> Term:
        key = (head, *(argument.name for argument in arguments))
        if key not in self.shared:
            free = frozenset().union(*(argument.free for argument in arguments))
            self.shared[key] = Term(f"t{len(self.shared)}", sort, free, head, arguments)
        return self.shared[key]

    def coerce(self, term: Term, sort: str) -> Term:
        if (term.sort, sort) == ("Int", "Real"):
            return (
                Term(term.name + ".0", sort)
                if term.name.isdigit()
                else self.make("to_real", sort, term)
            )
        if term.sort != sort:
            raise RejectedError(f"a term of sort {term.sort} stands where {sort} should")
        return term

    def apply(self, head: str, arguments: list[Term]) -> Term:
        common = "Real" if any(a.sort == "Real" for a in arguments) else arguments[-1].sort
        if head in LOGICAL:
            wanted, result = "Bool", "Bool"
        elif head in FIXED:
            wanted, result = FIXED[head]
        elif head in RELATIONS:
            wanted, result = common, "Bool"
        elif head in ("+", "-", "*", "abs", "ite", "to_real"):
            wanted = result = "Real" if head == "to_real" else common
        else:
            raise RejectedError(f"{head!r} is unknown or unsupported")
        fitted = [
            self.coerce(a, "Bool" if head == "ite" and not i else wanted)
            for i, a in enumerate(arguments)
        ]
        if len(fitted) == 1 and head in ("and", "or", "xor", "+", "*", "to_real"):
            return fitted[0]
        return self.make(head, result, *fitted)

    def within(
        self, bindings: list[tuple[str, Term]], scope: dict[str, Term], body: Expression
    ) -> Term:
        hidden = {name: scope.get(name) for name, _ in bindings}
        scope.update(bindings)
        term = self.term(body, scope)
        for name, old in hidden.items():
            del scope[name]
            scope.update({name: old} if old else {})
        return term

    def exists(self, variables: list[Term], body: Term, name: str) -> Term:
        own = {variable.name: variable for variable in variables}
        self.quantifiers[name] = Quantifier(own, body, body.free.difference(own))
        return Term(name, "Bool", self.quantifiers[name].free)

    def quantify(
        self, universal: bool, binders: Expression, body: Expression, scope: dict[str, Term]
    ) -> Term:
        bindings = [(name, self.variable(sort)) for name, sort in pairs_of(binders)]
        inner = self.coerce(self.within(bindings, scope, body), "Bool")
        inner = self.apply("not", [inner]) if universal else inner
        term = self.exists(
            [variable for _, variable in bindings], inner, "q" + bindings[0][1].name[1:]
        )
        return self.apply("not", [term]) if universal else term

    def expand(self, name: str, arguments: list[Term]) -> Term:
        """A definition is read anew for each use, unless it binds nothing."""
        parameters, sort, body = self.definitions[name]
        key, count = (
            ("", name, str(id(body)), *(argument.name for argument in arguments)),
            len(self.variables),
        )
        if key in self.shared:
            return self.shared[key]
        scope = {
            p: self.coerce(a, wanted) for (p, wanted), a in zip(parameters, arguments, strict=True)
        }
        term = self.coerce(self.term(body, scope), sort)
        return self.shared.setdefault(key, term) if len(self.variables) == count else term

    def atom(self, word: str, scope: dict[str, Term]) -> Term:
        number = NUMBER.fullmatch(word)
        known = (
            None
            if number and not number[1]
            else scope.get(name_of(word)) or self.names.get(name_of(word))
        )
        if known:
            return known
        if not number:
            raise RejectedError(f"{name_of(word)!r} is unknown, or out of its scope")
        digits = number[2].lstrip("0") or "0"
        term = Term(digits + number[3].ljust(2, "0"), "Real") if number[3] else Term(digits, "Int")
        return self.apply("-", [term]) if number[1] else term

    def term(self, expression: Expression, scope: dict[str, Term]) -> Term:
        match expression:
            case str():
                return self.atom(expression, scope)
            case ["let", bindings, body]:
                return self.within(
                    [(name, self.term(value, scope)) for name, value in pairs_of(bindings)],
                    scope,
                    body,
                )
            case ["forall" | "exists" as kind, [_, *_] as binders, body]:
                return self.quantify(kind == "forall", binders, body, scope)
            case ["!", body, *attributes]:
                term = self.term(body, scope)
                self.names.update(
                    {
                        name_of(attributes[i + 1]): term
                        for i, a in enumerate(attributes)
                        if a == ":named"
                    }
                )
                return term
            case ["as", str(name), sort]:
                return self.coerce(self.atom(name, scope), self.sort(sort))
            case [["_", "divisible", str(divisor)], argument] if divisor.strip("0").isdigit():
                remainder = self.apply("mod", [self.term(argument, scope), self.atom(divisor, {})])
                return self.apply("=", [remainder, Term("0", "Int")])
            case [str(head), *rest] if rest:
                arguments, name = [self.term(item, scope) for item in rest], name_of(head)
                return (
                    self.expand(name, arguments)
                    if name in self.definitions
                    else self.apply(ALIASES.get(name, name), arguments)
                )
        raise RejectedError("a term is malformed or unsupported")

    def define(self, name: str, binders: Expression, sort: Expression, body: Expression) -> None:
        parameters = [(parameter, self.sort(wanted)) for parameter, wanted in pairs_of(binders)]
        # Reading it once here, over stand-ins, uses up the same numbers as the solver's sort check.
        term = self.coerce(
            self.term(body, {p: Term(f"p{wanted}", wanted) for p, wanted in parameters}),
            self.sort(sort),
        )
        if parameters:
            self.definitions[name] = (parameters, term.sort, body)
        else:
            self.names[name] = term


def read_problem(data: bytes) -> Reader:
    """The first check becomes the quantifier q0, which binds the constants."""
    reader, constants = Reader(), []
    scopes: list[list[Term]] = [[]]
    for command in parse(data):
        match command:
            case ["declare-const", name, sort] | ["declare-fun", name, [], sort]:
                constants.append(reader.variable(sort))
                reader.names[name_of(name)] = constants[-1]
            case ["define-fun", name, binders, sort, body]:
                reader.define(name_of(name), binders, sort, body)
            case ["define-const", name, sort, body]:
                reader.define(name_of(name), [], sort, body)
            case ["define-sort", name, [], sort]:
                reader.sorts[name_of(name)] = reader.sort(sort)
            case ["assert", formula]:
                scopes[-1].append(reader.term(formula, {}))
            case ["push" | "pop" as kind, *count]:
                levels = int(name_of(count[0])) if count else 1
                scopes = (
                    scopes + [[] for _ in range(levels)]
                    if kind == "push"
                    else scopes[: max(1, len(scopes) - levels)]
                )
            case ["check-sat", *assumed] | ["check-sat-assuming", [*assumed]]:
                formulas = [f for scope in scopes for f in scope] + [
                    reader.term(a, {}) for a in assumed
                ]
                reader.exists(constants, reader.apply("and", [TRUTHS["true"], *formulas]), "q0")
                return reader
            case ["set-logic" | "set-info" | "set-option" | "get-info" | "get-option" | "echo", *_]:
                pass
            case _:
                raise RejectedError(
                    f"the command {str(command)[:40]} is unsupported before the check"
                )
    raise RejectedError("the problem has no check-sat")
