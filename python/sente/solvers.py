"""Solvers, models, and the questions that need no solver of the caller's."""

from __future__ import annotations

import enum
from collections.abc import Callable, Iterator
from pathlib import Path

from .builders import And, Bool, Not, Operands, flatten
from .native import Native, SenteError, run_program
from .replies import TOKEN, Reader, Value, parse, unparse
from .terms import BOOL, ExprRef, FuncDeclRef, Operand, SortRef, quote, term_of, write


class CheckSatResult(enum.Enum):
    sat, unsat, unknown = "sat", "unsat", "unknown"

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__


sat, unsat, unknown = CheckSatResult


class Declarations:
    """Sends the declaration of each name when it is first used."""

    def __init__(self, send: Callable[[str], object]) -> None:
        self.send = send
        self.declared: dict[str, FuncDeclRef | SortRef] = {}

    def declare(self, item: FuncDeclRef | SortRef) -> None:
        key = item.text if isinstance(item, FuncDeclRef) else f"sort {item.text}"
        known = self.declared.get(key)
        if (
            isinstance(known, FuncDeclRef)
            and isinstance(item, FuncDeclRef)
            and (known.domain, known.result) != (item.domain, item.result)
        ):
            raise SenteError(f"{item.label} has two sorts")
        if known:
            return
        for part in (*item.domain, item.result) if isinstance(item, FuncDeclRef) else item.parts:
            self.declare(part)
        if isinstance(item, FuncDeclRef):
            self.send(
                f"(declare-fun {item.text} ({' '.join(sort.text for sort in item.domain)}) {item.result.text})"
            )
        elif item.command and all(
            other.command != item.command
            for other in self.declared.values()
            if isinstance(other, SortRef)
        ):
            self.send(item.command)
        self.declared[key] = item
        if isinstance(item, FuncDeclRef) and item.definition is not None:
            self.send(f"(assert {self.text(item.definition)})")

    def text(self, term: Operand) -> str:
        needs: dict[str, FuncDeclRef | SortRef] = {}
        text = write(term_of(term), needs)
        for item in needs.values():
            self.declare(item)
        return text


class Dialogue(Declarations):
    """With a solver. A `pop` forgets the names of its scope."""

    def __init__(self) -> None:
        self.native = Native()
        super().__init__(self.native.run)

    def reader(self) -> Reader:
        return Reader(list(self.declared.values()))

    def formula(self, command: str) -> ExprRef:
        return self.reader().term(parse(self.native.ask(command))[0], {})


class ModelRef:
    """It keeps its values when the solver moves on."""

    def __init__(
        self, reply: str, declared: list[FuncDeclRef | SortRef], formulas: list[ExprRef]
    ) -> None:
        self.reply, self.declared, self.formulas = reply, declared, formulas
        self.definitions = {entry[1].strip("|"): entry for entry in parse(reply)[0]}
        self.dialogue: Dialogue | None = None

    def load(self) -> Dialogue:
        dialogue, elements = Dialogue(), dict[str, list[str]]()
        for item in self.declared:
            if isinstance(item, SortRef):
                dialogue.declare(item)
        dialogue.declared |= {item.text: item for item in self.decls()}
        for entry in self.definitions.values():
            dialogue.native.run(unparse(entry))
            if entry[0] == "declare-fun":
                elements.setdefault(unparse(entry[3]), []).append(entry[1])
        for sort, names in elements.items():
            cases = " ".join(f"(= .e {name})" for name in names)
            dialogue.native.run(
                f"(assert (distinct {' '.join(names)}))(assert (forall ((.e {sort})) (or {cases})))"
            )
        self.settle_unspecified(dialogue)
        return dialogue

    def settle_unspecified(self, dialogue: Dialogue) -> None:
        """A model's text cannot say what division by zero gives, or a selector on another
        constructor. So those are found again, from the formulas that the model satisfies."""
        sorts = [item for item in self.declared if isinstance(item, SortRef)]
        members = [member for sort in sorts for member in sort.members.values()]
        partial = {"/", "div", "mod", *(member.text for member in members if member.domain)}
        texts = [dialogue.text(formula) for formula in self.formulas]
        assumed = [text for text in texts if not partial.isdisjoint(TOKEN.findall(text))]
        # Only a candidate, after unknown, can fail them.
        if dialogue.native.ask(f"(check-sat-assuming ({' '.join(assumed)}))").split() != ["sat"]:
            dialogue.native.ask("(check-sat)")

    def is_invariant(self) -> bool:
        """Whether it defines nothing but predicates, as a model of Horn clauses does."""
        symbols = self.decls()
        return any(s.domain for s in symbols) and all(s.result == BOOL for s in symbols)

    def has_outsider(self, term: Operand) -> bool:
        needs: dict[str, FuncDeclRef | SortRef] = {}
        write(term_of(term), needs)
        symbols = [item for item in needs.values() if isinstance(item, FuncDeclRef)]
        return any(symbol.label not in self.definitions for symbol in symbols)

    def eval(self, term: Operand, model_completion: bool | None = None) -> Value:
        """A symbol outside the model takes a default value. It stays as it is if `model_completion`
        is False, or is not given and the model is an invariant."""
        self.dialogue = self.dialogue or self.load()
        complete = not self.is_invariant() if model_completion is None else model_completion
        if not complete and self.has_outsider(term):
            term = self.dialogue.formula(f"(simplify {self.dialogue.text(term)})")
            if self.has_outsider(term):
                return term
        reply = self.dialogue.native.ask(f"(eval {self.dialogue.text(term)})")
        return self.dialogue.reader().value(parse(reply)[0])

    evaluate = eval

    def __getitem__(self, key: ExprRef | FuncDeclRef) -> Value | None:
        """For a function, its body, over the constants x!0, x!1, ..."""
        function = key if isinstance(key, FuncDeclRef) else None if key.arguments else key.head
        if not isinstance(function, FuncDeclRef):
            raise SenteError(
                "a model is indexed by constants and functions; use eval for other terms"
            )
        if function.label not in self.definitions:
            return None
        entry, reader = self.definitions[function.label], Reader(self.declared)
        parameters = {
            name: FuncDeclRef(f"x!{place}", (), reader.sort(sort))()
            for place, (name, sort) in enumerate(entry[2])
        }
        return reader.value(entry[4], parameters)

    def decls(self) -> list[FuncDeclRef]:
        return [item for item in self.declared if isinstance(item, FuncDeclRef)]

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __len__(self) -> int:
        return len(self.decls())

    def sexpr(self) -> str:
        return self.reply

    def __repr__(self) -> str:
        return f"[{', '.join(f'{item} = {self[item]}' for item in self)}]"


class Solver:
    def __init__(self) -> None:
        self.dialogue = Dialogue()
        self.asserted: list[ExprRef] = []
        self.tracked: list[ExprRef] = []
        self.assumed: list[ExprRef] = []
        self.scopes: list[tuple[int, int, int]] = []
        self.logic = "ALL"

    def set(self, *pair: str | float | bool, **options: float | bool | str) -> None:
        """The options of `sente --help`, with `_` for `-`; `timeout` is in milliseconds."""
        for name, value in [*options.items(), *zip(pair[::2], pair[1::2], strict=True)]:
            words = [str(name).replace("_", "-"), str(value).lower()]
            if not all(word.replace("-", "").replace(".", "").isalnum() for word in words):
                raise SenteError(f"there is no setting {name} = {value}")
            words[0] = {"priority": "opt.priority", "core.minimize": "minimal-cores"}.get(
                words[0], words[0]
            )
            if name != "unsat_core" and self.dialogue.native.run(
                f"(set-option :{words[0]} {words[1]})"
            ):
                raise SenteError(f"there is no option {name}")

    def add(self, *formulas: Operands) -> None:
        terms = flatten(formulas)
        self.dialogue.native.run(f"(assert {self.dialogue.text(And(terms))})")
        self.asserted += terms

    append = add

    def assert_and_track(self, formula: Operand, marker: ExprRef | str) -> None:
        marker = Bool(marker) if isinstance(marker, str) else marker
        self.add(~marker | formula)
        self.tracked.append(marker)

    def assertions(self) -> list[ExprRef]:
        return list(self.asserted)

    def push(self) -> None:
        self.dialogue.native.run("(push)")
        self.scopes.append((len(self.asserted), len(self.tracked), len(self.dialogue.declared)))

    def pop(self, count: int = 1) -> None:
        self.dialogue.native.run(f"(pop {count:d})")
        for _ in range(count):
            asserted, tracked, declared = self.scopes.pop()
            del self.asserted[asserted:], self.tracked[tracked:]
            while len(self.dialogue.declared) > declared:
                self.dialogue.declared.popitem()

    def reset(self) -> None:
        Solver.__init__(self)

    def check(self, *assumptions: Operands) -> CheckSatResult:
        self.assumed = [*self.tracked, *flatten(assumptions)]
        assumed = " ".join(map(self.dialogue.text, self.assumed))
        return CheckSatResult(
            self.dialogue.native.ask(f"(check-sat-assuming ({assumed}))").split()[0]
        )

    def model(self) -> ModelRef:
        return ModelRef(
            self.dialogue.native.ask("(get-model)"),
            list(self.dialogue.declared.values()),
            [*self.asserted, *self.assumed],
        )

    def unsat_core(self) -> list[ExprRef]:
        return [
            self.dialogue.reader().term(item, {})
            for item in parse(self.dialogue.native.run("(get-unsat-assumptions)"))[0]
        ]

    def consequences(
        self, assumptions: Operands, terms: Operands
    ) -> tuple[CheckSatResult, list[ExprRef]]:
        """For each term that the assumptions leave one value: some of them imply that it has it."""
        self.assumed = [*self.tracked, *flatten([assumptions])]
        lists = (
            " ".join(map(self.dialogue.text, items)) for items in (self.assumed, flatten([terms]))
        )
        answer, *found = parse(
            self.dialogue.native.ask("(get-consequences ({}) ({}))".format(*lists))
        )
        return CheckSatResult(answer), [self.dialogue.reader().term(item, {}) for item in found]

    def query(self, formula: ExprRef) -> CheckSatResult:
        """Whether the assertions, as rules, derive the formula. Any that is no Horn rule is an error."""
        self.assumed = []
        return CheckSatResult(
            self.dialogue.native.ask(f"(query {self.dialogue.text(formula)})").split()[0]
        )

    def statistics(self) -> dict[str, int | str]:
        words = parse(self.dialogue.native.run("(get-info :all-statistics)"))[0]
        return {
            str(name)[1:]: int(value) if str(value).isdigit() else unparse(value)
            for name, value in zip(words[::2], words[1::2], strict=True)
        }

    def num_scopes(self) -> int:
        return len(self.scopes)

    def sexpr(self) -> str:
        return self.to_smt2().partition("\n")[2].removesuffix("(check-sat)\n")

    def reason_unknown(self) -> str:
        return str(parse(self.dialogue.native.run("(get-info :reason-unknown)"))[0][1])

    def interrupt(self) -> None:
        self.dialogue.native.interrupt()

    def mbp(self, formula: ExprRef) -> ExprRef:
        """After sat, for an Exists that holds in the model: a conjunction that holds there and implies it."""
        return self.dialogue.formula(f"(get-mbp {self.dialogue.text(formula)})")

    def strategy(self) -> str:
        """After sat on arithmetic: a function for each existential variable, as SMT-LIB text."""
        return self.dialogue.native.ask("(get-strategy)")

    def proof(self) -> str:
        """After unsat on Horn clauses: the derivation, as SMT-LIB text."""
        return self.dialogue.native.run("(get-proof)")

    def to_smt2(self) -> str:
        """A script that checks the present assertions."""
        lines = [f"(set-logic {self.logic})"]
        declarations = Declarations(lines.append)
        for formula in (*self.asserted, *self.tracked):
            text = declarations.text(formula)
            lines.append(f"(assert {text})")
        return "\n".join([*lines, "(check-sat)\n"])

    def certify(self, problem: str | Path, certificate: str | Path) -> CheckSatResult:
        """Checks afresh, with no limit, and writes the two files that `sente-check` takes."""
        Path(problem).write_text(self.to_smt2(), encoding="utf-8")
        paths = Path(certificate).absolute(), Path(problem).absolute()
        return CheckSatResult(run_program("--certificate", *paths).strip())

    def __repr__(self) -> str:
        return repr(self.asserted)


SimpleSolver = Solver


def SolverFor(logic: str) -> Solver:
    solver = Solver()
    if logic == "HORN":
        solver.logic = logic
        solver.dialogue.native.run("(set-logic HORN)")
    return solver


class Objective:
    """Its value is a number, or else z3's text for it, such as `oo`. After a limit it has only bounds."""

    def __init__(self, dialogue: Dialogue, name: str) -> None:
        self.dialogue, self.name = dialogue, unparse(parse(name)).replace("|", "")

    def bound(self, side: int) -> Value | str:
        rows = parse(self.dialogue.native.run("(get-objectives)"))[0][1:]
        found = next(row[-1] for row in rows if unparse(row[:-1]).replace("|", "") == self.name)
        if found[0] == "interval":
            if not side:
                raise SenteError("the optimum was not reached; lower() and upper() have its bounds")
            found = found[side]
        text = unparse(found)
        return (
            text
            if "oo" in text.replace("root", "") or "epsilon" in text
            else self.dialogue.reader().value(found)
        )

    def value(self) -> Value | str:
        return self.bound(0)

    def lower(self) -> Value | str:
        return self.bound(1)

    def upper(self) -> Value | str:
        return self.bound(2)


class Optimize(Solver):
    def objective(self, command: str, name: str) -> Objective:
        self.dialogue.native.run(command)
        return Objective(self.dialogue, name)

    def lower(self, objective: Objective) -> Value | str:
        return objective.lower()

    def upper(self, objective: Objective) -> Value | str:
        return objective.upper()

    def maximize(self, term: ExprRef) -> Objective:
        return self.objective(f"(maximize {self.dialogue.text(term)})", term.sexpr())

    def minimize(self, term: ExprRef) -> Objective:
        return self.objective(f"(minimize {self.dialogue.text(term)})", term.sexpr())

    def add_soft(self, formula: Operand, weight: Operand = 1, id: str | None = None) -> Objective:
        name = quote(id) if id else ""
        attributes = f":weight {self.dialogue.text(weight)}{f' :id {name}' * bool(name)}"
        return self.objective(f"(assert-soft {self.dialogue.text(formula)} {attributes})", name)


def rewrite(command: str, term: Operand) -> ExprRef:
    dialogue = Dialogue()
    return dialogue.formula(f"({command} {dialogue.text(term)})")


def simplify(term: Operand, **tuning: object) -> ExprRef:
    del tuning  # z3's rewriter has options, and this one has none
    return rewrite("simplify", term)


def qe(term: Operand) -> ExprRef:
    """An equivalent term without quantifiers."""
    return rewrite("get-qe", term)


def qel(formula: ExprRef) -> ExprRef:
    """An equivalent formula without the variables of an Exists that its body defines."""
    return rewrite("get-qel", formula)


def interpolants(*formulas: Operands) -> list[ExprRef]:
    """For formulas that contradict each other: one for each cut, over the symbols on both its sides."""
    dialogue = Dialogue()
    reply = dialogue.native.ask(
        f"(get-interpolants {' '.join(map(dialogue.text, flatten(formulas)))})"
    )
    return [dialogue.reader().term(item, {}) for item in parse(reply)[0]]


def solve(*formulas: Operands) -> None:
    solver = Solver()
    solver.add(*formulas)
    answer = solver.check()
    print(
        solver.model() if answer == sat else "no solution" if answer == unsat else "failed to solve"
    )


def prove(claim: Operand) -> None:
    solver = Solver()
    solver.add(Not(claim))
    answer = solver.check()
    print(
        f"counterexample\n{solver.model()}"
        if answer == sat
        else "proved"
        if answer == unsat
        else "failed to prove"
    )
