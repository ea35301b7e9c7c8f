"""Runs the commands of a script, as far as they decide what each check asks."""

from collections.abc import Iterator, Sequence

from .names import Definition, Meaning, Member, Scope
from .reader import Reader
from .sorts import BOOL, Family, Sort, parameter
from .syntax import Expression, RejectedError, count_of, list_of, name_of, pairs_of, parse
from .terms import Term

# These change nothing.
QUESTIONS = ("set-info", "set-option", "echo", "eval", "simplify", "apply", "labels")
Outline = tuple[Expression, Expression, Sequence[Expression]]  # name, parameters, constructors


def outline(name: Expression, body: Expression) -> Outline:
    match body:
        case ["par", parameters, constructors]:
            return name, parameters, list_of(constructors)
    return name, [], list_of(body)


def parameters_of(names: Expression) -> dict[str, Sort]:
    return {name: parameter(name) for name in map(name_of, list_of(names))}


class Script(Reader):
    def __init__(self) -> None:
        super().__init__()
        self.assertions: list[Term] = []
        self.axioms: list[Term] = []  # of global recursive definitions
        self.scopes: list[tuple[int, int]] = []  # how many assertions and declarations each found
        self.global_declarations = False

    def formula(self, expression: Expression) -> Term:
        return self.coerce(self.term(expression, Scope({})), BOOL)

    def declare_function(self, name: Expression, domain: Expression, result: Expression) -> None:
        sorts = tuple(map(self.sort, list_of(domain)))
        if sorts:
            function = self.function(sorts, self.sort(result))
            self.declare(name_of(name), Meaning(sorts, function.result, function))
        else:
            constant = self.variable(result)
            self.constants[constant.name] = constant
            self.declare(name_of(name), Meaning((), constant.sort, constant))

    def define(self, name: str, binders: Expression, sort: Expression, body: Expression) -> None:
        # Reading it once here, over stand-ins, uses up the same numbers as the solver does.
        stand_ins = [(p, self.fresh(self.sort(s))) for p, s in pairs_of(binders, repeats=True)]
        term = self.coerce(self.within(stand_ins, Scope({}), body), self.sort(sort))
        definition = Definition([p for p, _ in stand_ins], body, len(self.order))
        domain = tuple(stand_in.sort for _, stand_in in stand_ins)
        self.declare(name, Meaning(domain, term.sort, definition if domain else term))

    def define_recursively(self, signatures: Expression, bodies: Expression) -> None:
        """As the standard has it, each is a declaration and an axiom."""
        heads = [list_of(signature, 3) for signature in list_of(signatures)]
        for name, binders, sort in heads:
            self.declare_function(name, [s for _, s in pairs_of(binders, repeats=True)], sort)
        for (name, binders, sort), body in zip(heads, list_of(bodies, len(heads)), strict=True):
            bound = self.bind(binders)
            call = self.application(name_of(name), [variable for _, variable in bound], Scope({}))
            value = self.coerce(self.within(bound, Scope({}), body), self.sort(sort))
            axiom = self.apply("=", call, value)
            (self.axioms if self.global_declarations else self.assertions).append(
                self.quantify(True, bound, axiom) if bound else axiom
            )

    def declare_members(self, datatype: Sort) -> None:
        for number, (name, fields) in enumerate(datatype.family.constructors):
            if name in [other for other, _ in datatype.family.constructors[:number]]:
                raise RejectedError(f"the constructor {name!r} stands twice")
            domain = tuple(sort for _, sort in fields)
            self.declare(name, Meaning(domain, datatype, Member(datatype, number)))
            for place, (selector, sort) in enumerate(fields):
                self.declare(selector, Meaning((datatype,), sort, Member(datatype, number, place)))

    def declare_datatypes(self, outlines: list[Outline], older_form: bool = False) -> None:
        """In the older form, the datatypes of the group are written without their parameters."""
        scopes = [parameters_of(parameters) for _, parameters, _ in outlines]
        group = [
            self.declare_family(Family(name_of(name), tuple(scope.values())))
            for (name, _, _), scope in zip(outlines, scopes, strict=True)
        ]
        for (_, _, constructors), local, datatype in zip(outlines, scopes, group, strict=True):
            for other in group if older_form else ():
                local[other.family.label] = self.instance(other.family, datatype.arguments)
            for written in constructors:
                name, *fields = list_of([written] if isinstance(written, str) else written or [[]])
                sorts = [(selector, self.sort(sort, local)) for selector, sort in pairs_of(fields)]
                datatype.family.constructors.append((name_of(name), sorts))
            if not constructors:
                raise RejectedError(f"the datatype {datatype} has no constructor")
        for datatype in group:
            self.require_values(datatype)
            self.declare_members(datatype)

    def cut_back(self, assertions: int, declarations: int) -> None:
        del self.assertions[assertions:]
        if not self.global_declarations:
            self.forget(declarations)

    def pop(self, count: int) -> None:
        if count > len(self.scopes):
            raise RejectedError("it pops more scopes than are open")
        for _ in range(count):
            self.cut_back(*self.scopes.pop())

    def execute_declaration(self, command: Expression) -> None:
        match command:
            case ["declare-const", name, sort]:
                self.declare_function(name, [], sort)
            case ["declare-fun", name, domain, sort]:
                self.declare_function(name, domain, sort)
            case ["define-fun", name, binders, sort, body]:
                self.define(name_of(name), binders, sort, body)
            case ["define-const", name, sort, body]:
                self.define(name_of(name), [], sort, body)
            case ["define-fun-rec", name, binders, sort, body]:
                self.define_recursively([[name, binders, sort]], [body])
            case ["define-funs-rec", signatures, bodies]:
                self.define_recursively(signatures, bodies)
            case ["declare-sort", name, *arity] if len(arity) < 2:
                parameters = [parameter("_") for _ in range(sum(map(count_of, arity)))]
                self.declare_family(Family(name_of(name), tuple(parameters)))
            case ["define-sort", name, names, sort]:
                local = parameters_of(names)
                self.declare_sort(name_of(name), tuple(local.values()), self.sort(sort, local))
            case ["declare-datatype", name, body]:
                self.declare_datatypes([outline(name, body)])
            case ["declare-datatypes", [list(), *_] as heads, bodies]:
                pairs = zip(pairs_of(heads), list_of(bodies, len(heads)), strict=True)
                self.declare_datatypes([outline("|" + name, body) for (name, _), body in pairs])
            case ["declare-datatypes", names, bodies]:
                lists = [list_of(body) or [[]] for body in list_of(bodies)]
                self.declare_datatypes([(body[0], names, body[1:]) for body in lists], True)
            case _:
                name = command[0] if command and isinstance(command, list) else command
                raise RejectedError(f"the command {str(name)[:40]} is malformed or unsupported")

    def execute(self, command: Expression) -> None:
        match command:
            case ["assert", formula]:
                self.assertions.append(self.formula(formula))
            case ["push"] | ["pop"]:
                self.execute([*command, "1"])
            case ["push", count]:
                self.scopes += [(len(self.assertions), len(self.order))] * count_of(count)
            case ["pop", count]:
                self.pop(count_of(count))
            case ["reset" | "reset-assertions" as name]:
                if name == "reset":
                    self.global_declarations, self.real_numerals, self.axioms = False, False, []
                self.scopes.clear()
                self.cut_back(0, 0)
            case ["set-option", ":global-declarations", *value]:
                if value not in (["true"], ["false"]) or self.order or self.assertions:
                    raise RejectedError(":global-declarations is malformed, or comes too late")
                self.global_declarations = value == ["true"]
            case ["set-option", str(name), "true"] if name.lower() == ":global-decls":
                self.execute(["set-option", ":global-declarations", "true"])
            case ["set-logic", str(name)]:
                self.real_numerals = not self.order and any(
                    s in name for s in ("LRA", "NRA", "RDL")
                )
            case [str(name), *_] if name in QUESTIONS or name.startswith("get-"):
                pass
            case _:
                self.execute_declaration(command)

    def checks(self, data: bytes) -> Iterator[list[Term]]:
        """The formulas of each check, at the moment when the script makes it."""
        for command in parse(data):
            match command:
                case ["check-sat-using", _, *_]:
                    yield [*self.axioms, *self.assertions]
                case ["check-sat-assuming", [*assumptions]] | ["check-sat", *assumptions]:
                    yield [*self.axioms, *self.assertions, *map(self.formula, assumptions)]
                case ["exit"]:
                    return
                case _:
                    self.execute(command)
