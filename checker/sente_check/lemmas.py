"""Turns the lemmas of format 2 into queries.

Invariant: each claim so far is true for all values of the variables, under every interpretation of
the symbols that keeps to the model. docs/certificates.md has the argument.
"""

from collections.abc import Sequence

from .models import Model, is_smaller
from .names import Meaning, Scope
from .queries import Obligation, Query
from .reader import Reader
from .sorts import BOOL
from .syntax import Expression, RejectedError, labelled, list_of, name_of, pairs_of
from .terms import TRUTHS, Quantifier, Term


class Lemmas:
    def __init__(self, problem: Reader, formulas: list[Term]) -> None:
        self.problem, self.model = problem, Model(problem)
        self.goal = problem.apply("and", TRUTHS["true"], *formulas)
        # The name q0 belongs to the steps of some other check.
        atoms = {name: q.atom for name, q in problem.quantifiers.items() if name != "q0"}
        self.scope = Scope({**problem.variables, **atoms}, functions_only=True)
        self.claims: dict[str, Term] = {}
        self.found: list[Obligation] = []

    def term(self, expression: Expression) -> Term:
        return self.problem.term(expression, self.scope)

    def give_name(self, name: Expression, term: Term) -> None:
        if self.scope.locals.setdefault(name_of(name), term) is not term:
            raise RejectedError(f"the name {name!r} is taken")

    def variable(self, name: Expression) -> Term:
        term = self.term(name)
        if term.name[0] != "v" or term.name in self.problem.constants:
            raise RejectedError(f"{str(name)[:40]} is not a variable")
        return term

    def quantifier(self, name: Expression) -> Quantifier:
        found = self.problem.quantifiers.get(self.term(name).name)
        if not found:
            raise RejectedError(f"{str(name)[:40]} is not a quantifier")
        return found

    def values(self, pairs: Expression) -> dict[str, Term]:
        variables = [(self.variable(name), self.term(value)) for name, value in pairs_of(pairs)]
        return {v.name: self.problem.coerce(value, v.sort) for v, value in variables}

    def open(self, query: Query, quantifier: Quantifier, names: Sequence[Expression]) -> None:
        """If the quantifier holds, its own variables, or these others, become a solution."""
        chosen, body = [self.variable(name) for name in names], quantifier.body
        if chosen:
            if [v.sort for v in chosen] != [v.sort for v in quantifier.variables]:
                raise RejectedError("it opens a quantifier with variables that do not fit")
            own = [variable.name for variable in quantifier.variables]
            body = self.problem.substitute(body, dict(zip(own, chosen, strict=True)))
        query.introduce(quantifier.atom)
        query.require_new(chosen or quantifier.variables)
        query.add(self.model.expand(self.problem.apply("=>", quantifier.atom, body)))

    def differ(self, query: Query, index: Term, first: Term, second: Term) -> None:
        """If the arrays differ, the variable becomes an index at which they do."""
        apply = self.problem.apply
        same = self.model.expand(apply("=", first, second))
        if first.sort.arguments[:1] != (index.sort,):
            raise RejectedError("its variable is not of the sort of the indices")
        query.introduce(same)
        query.require_new([index])
        cells = [self.model.expand(apply("select", array, index)) for array in (first, second)]
        query.add(apply("=>", apply("=", *cells), same))

    def premise(self, name: str, pairs: list[Expression]) -> Term:
        if name in self.claims:
            claim = self.claims[name]
        elif name.isdigit():
            raise RejectedError("it leans on a lemma that does not come before it")
        else:
            quantifier = self.quantifier(name)
            claim = self.problem.apply("=>", quantifier.body, quantifier.atom)
        return self.problem.substitute(claim, self.values(pairs)) if pairs else claim

    def hypothesis(self, claim: Term, subject: Term, pairs: list[Expression]) -> Term:
        """The claim at other values, as long as that of the subject is smaller than its own."""
        values = self.values(pairs)
        smaller = is_smaller(self.problem, values.get(subject.name, subject), subject)
        return self.problem.apply("=>", smaller, self.problem.substitute(claim, values))

    def prove(self, label: str, claim: Term, moves: list[Expression]) -> None:
        query, premises, subjects = Query(self.problem, self.model.universes), [], set()
        query.add(self.model.expand(self.problem.apply("not", claim)))
        for move in moves:
            match move:
                case ["open", name, *names]:
                    self.open(query, self.quantifier(name), names)
                case ["set", name, value]:
                    variable = self.variable(name)
                    term = self.problem.coerce(self.term(value), variable.sort)
                    query.assign(variable, self.model.expand(term))
                case ["differ", name, first, second]:
                    self.differ(query, self.variable(name), self.term(first), self.term(second))
                case ["use", str(name), *pairs]:
                    premises.append(self.premise(name, pairs))
                case ["induct", name, *pairs]:
                    subjects.add(self.variable(name).name)
                    if len(subjects) > 1 or any(m[:1] not in (["use"], ["induct"]) for m in moves):
                        raise RejectedError("induction is on one variable, and with no choices")
                    premises.append(self.hypothesis(claim, self.variable(name), pairs))
                case _:
                    raise RejectedError("a move is malformed")
        for premise in premises:
            query.add(self.model.expand(premise))
        self.found.append(Obligation(label, query.write()))

    def take_definition(self, label: str, entry: Expression) -> None:
        match entry:
            case ["universe", sort, *names]:
                elements = self.model.close_universe(self.problem.sort(sort), len(names))
                for name, element in zip(names, elements, strict=True):
                    self.give_name(name, element)
            case ["define", str(number), written, value, *measure] if len(measure) < 2:
                head = self.term(written)
                body = self.problem.coerce(self.term(value), head.sort)
                self.claims[number] = self.model.define(head, body, bool(measure))
                for falling in map(self.term, measure):
                    self.found.append(
                        Obligation(label, self.model.termination(head, body, falling))
                    )
            case _:
                raise RejectedError("it is malformed")

    def take(self, label: str, entry: Expression, answer: str) -> None:
        problem = self.problem
        match entry:
            case ["term", name, value]:
                self.give_name(name, self.term(value))
            case ["variable", name, sort]:
                self.give_name(name, problem.fresh(problem.sort(sort)))
            case ["quantifier", name, [*variables], body]:
                formula = problem.coerce(self.term(body), BOOL)
                self.give_name(name, problem.exists([self.variable(v) for v in variables], formula))
            case ["function", name, [_, *_] as domain, sort]:
                function = problem.function(tuple(map(problem.sort, domain)), problem.sort(sort))
                problem.declare(name_of(name), Meaning(function.domain, function.result, function))
            case ["lemma", str(number), written, *moves]:
                claim = problem.coerce(self.term(written), BOOL)
                self.prove(label, claim, moves)
                self.claims[number] = claim
            case ["universe" | "define", *_] if answer != "sat":
                raise RejectedError("only a certificate of sat has a model")
            case _:
                self.take_definition(label, entry)

    def obligations(self, answer: str, entries: list[Expression]) -> list[Obligation]:
        declarations = len(self.problem.order)
        for entry in map(list_of, entries[:-1]):
            label = " ".join(word for word in entry[:2] if isinstance(word, str))[:40]
            with labelled(label):
                self.take(label, entry, answer)
        if entries[-1][:1] != ["conclude"]:
            raise RejectedError("it ends without a conclusion")
        with labelled("the conclusion"):
            goal = self.goal if answer == "sat" else self.problem.apply("not", self.goal)
            self.prove("the conclusion", goal, list_of(entries[-1])[1:])
        self.problem.forget(declarations)
        return self.found
