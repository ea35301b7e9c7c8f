"""Reads SMT-LIB terms.

Every variable gets a number, in the order of reading, and is called vN from then on. A quantifier is
called qN, after its first variable. A definition keeps the names that it saw where it stands.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from .bits import Bits, is_bit_operator, literal, numeral
from .names import Definition, Meaning, Names, Scope
from .sorts import ARRAY, BOOL, INT, REAL, Function, Sort
from .syntax import NUMBER, Expression, RejectedError, count_of, name_of, pairs_of
from .terms import TRUTHS, ZERO, Term
from .words import keep_to_integers

ALIASES = {"implies": "=>", "iff": "=", "if": "ite"}


class Reader(Names):
    def __init__(self) -> None:
        super().__init__()
        self.variables: dict[str, Term] = {}
        self.constants: dict[str, Term] = {}  # those of the variables that are declared
        self.expansions: dict[tuple[Definition, tuple[str, ...]], Term] = {}

    def variable(self, sort: Expression) -> Term:
        name = f"v{len(self.variables) + 1}"
        self.variables[name] = Term(name, self.sort(sort))
        return self.variables[name]

    def within(self, bindings: list[tuple[str, Term]], scope: Scope, body: Expression) -> Term:
        hidden = {name: scope.locals.get(name) for name, _ in bindings}
        scope.locals.update(bindings)
        term = self.term(body, scope)
        for name, old in hidden.items():
            del scope.locals[name]
            scope.locals.update({name: old} if old else {})
        return term

    def bind(self, binders: Expression) -> list[tuple[str, Term]]:
        return [(name, self.variable(sort)) for name, sort in pairs_of(binders, repeats=True)]

    def quantify(self, universal: bool, bindings: list[tuple[str, Term]], body: Term) -> Term:
        body = self.apply("not", body) if universal else self.coerce(body, BOOL)
        variables = [variable for _, variable in bindings]
        term = self.exists(variables, body, "q" + variables[0].name[1:])
        return self.apply("not", term) if universal else term

    def expand(self, meaning: Meaning, definition: Definition, arguments: list[Term]) -> Term:
        """A definition is read anew for each use, unless it binds nothing."""
        key, count = (definition, tuple(a.name for a in arguments)), len(self.variables)
        if key in self.expansions:
            return self.expansions[key]
        values = map(self.coerce, arguments, meaning.domain)
        scope = Scope(dict(zip(definition.parameters, values, strict=True)), definition.horizon)
        term = self.coerce(self.term(definition.body, scope), meaning.result)
        return self.expansions.setdefault(key, term) if len(self.variables) == count else term

    def test(self, name: str, subject: Term) -> Term:
        constructor = self.constructor(subject.sort, name)
        if not constructor:
            raise RejectedError(f"the sort {subject.sort} has no constructor {name!r}")
        return self.make(f"(_ is {constructor.name})", BOOL, subject)

    def application(
        self, name: str, arguments: list[Term], scope: Scope, result: Sort | None = None
    ) -> Term:
        if not arguments and name in scope.locals:
            return scope.locals[name]
        meaning = self.resolve(name, [argument.sort for argument in arguments], result, scope)
        if meaning and isinstance(meaning.entity, Definition):
            return self.expand(meaning, meaning.entity, arguments)
        if meaning and isinstance(meaning.entity, Function):
            return self.call(meaning.entity, arguments)
        if meaning and isinstance(meaning.entity, Term):
            return meaning.entity
        if not arguments:
            if name not in TRUTHS:
                raise RejectedError(f"{name!r} is unknown, or out of its scope")
            return TRUTHS[name]
        if name.startswith("is-") and len(arguments) == 1:
            return self.test(name[3:], arguments[0])
        if is_bit_operator(name):
            return Bits(self).operation(name, [], arguments)
        if name == "=" and arguments[0].sort.width:
            return keep_to_integers(self, self.apply(name, *arguments))
        self.real_numerals &= name not in ("div", "mod", "to_int")
        if name == "iff":
            arguments = [self.coerce(argument, BOOL) for argument in arguments]
        return self.apply(ALIASES.get(name, name), *arguments)

    def atom(self, word: str, scope: Scope) -> Term:
        number = NUMBER.fullmatch(word)
        if word[0] == "#":
            return literal(word)
        if word[0] == '"':
            raise RejectedError("strings are unsupported")
        # To the standard, -5 is a name.
        if not number or (number[1] and (word in scope.locals or self.meanings.get(word))):
            return self.application(name_of(word), [], scope)
        digits = number[2].lstrip("0") or "0"
        term = Term(digits + number[3].ljust(2, "0"), REAL) if number[3] else Term(digits, INT)
        return self.apply("-", term) if number[1] else term

    def annotated(self, body: Expression, attributes: list[Expression], scope: Scope) -> Term:
        term = self.term(body, scope)
        for attribute, value in pairwise([*attributes, []]):
            # Within a definition, the name was given when that was first read.
            if attribute == ":named" and scope.horizon > len(self.order):
                variables = {name for name in self.free(term) if name[0] == "v"}
                if scope.functions_only or not variables <= self.constants.keys():
                    raise RejectedError("a named term holds a bound variable")
                self.declare(name_of(value), Meaning((), term.sort, term))
        return term

    def case(
        self, subject: Term, pattern: Expression, body: Expression, scope: Scope
    ) -> list[Term]:
        """The test and the result of one case of a `match`."""
        head, *fields = map(name_of, [pattern] if isinstance(pattern, str) else pattern or [[]])
        constructor = self.constructor(subject.sort, head)
        if isinstance(pattern, str) and (not constructor or constructor.domain):
            return [TRUTHS["true"], self.within([(head, subject)], scope, body)]
        if not constructor or len(fields) != len(constructor.domain):
            raise RejectedError(f"the matched term has no constructor {head!r} with these fields")
        parts = [self.call(selector, [subject]) for selector in constructor.selectors]
        result = self.within(list(zip(fields, parts, strict=True)), scope, body)
        return [self.test(head, subject), result]

    def match_cases(self, subject: Term, written: Sequence[Expression], scope: Scope) -> Term:
        if any(isinstance(case, str) or len(case) != 2 for case in written):
            raise RejectedError("a match is malformed")
        cases = [self.case(subject, case[0], case[1], scope) for case in written]
        tests = {test.name for test, _ in cases}
        if "true" not in tests and len(tests) < len(subject.sort.family.constructors):
            raise RejectedError("a match does not cover every constructor")
        result = cases.pop()[1]
        for test, value in reversed(cases):
            result = self.apply("ite", test, value, result)
        return result

    def qualified(self, name: str, sort: Sort, arguments: list[Term], scope: Scope) -> Term:
        if name == "const" and sort.family is ARRAY and len(arguments) == 1:
            element = self.coerce(arguments[0], sort.arguments[1])
            return self.make(f"(as const {sort.name})", sort, element)
        return self.coerce(self.application(name, arguments, scope, sort), sort)

    def term(self, expression: Expression, scope: Scope) -> Term:
        match expression:
            case str():
                return self.atom(expression, scope)
            case ["let", bindings, body]:
                values = [(name, self.term(value, scope)) for name, value in pairs_of(bindings)]
                return self.within(values, scope, body)
            case ["forall" | "exists", _, _] if scope.functions_only:
                raise RejectedError("a term of the certificate has a quantifier")
            case ["forall" | "exists" as kind, [_, *_] as binders, body]:
                bound = self.bind(binders)
                return self.quantify(kind == "forall", bound, self.within(bound, scope, body))
            case ["!", body, *attributes]:
                return self.annotated(body, attributes, scope)
            case ["match", subject, [_, *_] as cases] if not self.meanings.get("match"):
                return self.match_cases(self.term(subject, scope), cases, scope)
            case ["_", str(value), width] if re.fullmatch("bv[0-9]+", value):
                return numeral(int(value[2:]), count_of(width))
            case ["as", name, sort]:
                return self.qualified(name_of(name), self.sort(sort), [], scope)
            case [head, *rest] if rest and head not in ("_", "lambda"):
                return self.apply_head(head, [self.term(item, scope) for item in rest], scope)
        raise RejectedError(f"the term {str(expression)[:40]} is malformed or unsupported")

    def apply_head(self, head: Expression, arguments: list[Term], scope: Scope) -> Term:
        match head:
            case ["_", str(name), *indices] if is_bit_operator(name):
                return Bits(self).operation(name, [*map(count_of, indices)], arguments)
            case str():
                return self.application(name_of(head), arguments, scope)
            case ["as", name, sort]:
                return self.qualified(name_of(name), self.sort(sort), arguments, scope)
            case ["_", "is", str(name) | ["as", name, _] | [name, _, _]] if len(arguments) == 1:
                return self.test(name_of(name), arguments[0])
            case ["_", "divisible", str(divisor)] if divisor.strip("0").isdigit():
                remainder = self.apply("mod", *arguments, self.atom(divisor, Scope({}, 0)))
                return self.apply("=", remainder, ZERO)
        raise RejectedError(f"the operator {str(head)[:40]} is unsupported")
