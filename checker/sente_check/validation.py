"""Checks a model that any solver has printed, assertion by assertion.

The definitions are inlined, and each quantifier of the negated assertion gets new variables. That
decides Horn clauses under quantifier-free definitions. A quantifier that would need a witness stays
a Boolean constant, which can only make the query harder to refute.
"""

import graphlib

from .models import Model
from .names import Scope
from .queries import Obligation, Query
from .reader import Reader
from .syntax import Expression, RejectedError, labelled, list_of, name_of, pairs_of
from .terms import Term


def read_definitions(problem: Reader, model: list[Expression]) -> list[tuple[Term, Term]]:
    """Heads and bodies, each after those that it uses."""
    found: dict[str, tuple[Term, Term]] = {}
    for command in model:
        match command:
            case ["define-fun", name, binders, sort, body]:
                bound = [(p, problem.fresh(problem.sort(s))) for p, s in pairs_of(binders)]
                head = problem.application(name_of(name), [v for _, v in bound], Scope({}))
                value = problem.coerce(problem.within(bound, Scope({}), body), problem.sort(sort))
                found[head.head or head.name] = (head, problem.coerce(value, head.sort))
            case _:
                raise RejectedError(f"a model has only define-fun, not {str(command)[:40]}")
    uses = {symbol: problem.free(body) & found.keys() for symbol, (_, body) in found.items()}
    try:
        return [found[symbol] for symbol in graphlib.TopologicalSorter(uses).static_order()]
    except graphlib.CycleError:
        raise RejectedError("the model's definitions are recursive") from None


def signed_quantifiers(formula: Term, truth: bool, found: dict[tuple[str, bool], Term]) -> None:
    """Adds each subterm, with each truth value of it that may help the formula to this one."""
    if (formula.name, truth) in found:
        return
    found[formula.name, truth] = formula
    for position, argument in enumerate(formula.arguments, 1):
        flips = formula.head == "not" or (
            formula.head == "=>" and position < len(formula.arguments)
        )
        plain = formula.head in ("not", "and", "or", "=>")
        for sign in [truth != flips] if plain else [True, False]:
            signed_quantifiers(argument, sign, found)


def refutation(model: Model, label: str, assertion: Term) -> Obligation:
    problem, query = model.reader, Query(model.reader)
    pending, exact = [model.expand(problem.apply("not", assertion))], True
    query.add(pending[0])
    while pending:
        found: dict[tuple[str, bool], Term] = {}
        signed_quantifiers(pending.pop(), True, found)
        for name, truth in (key for key in found if key[0][0] == "q"):
            quantifier, exact = problem.quantifiers[name], exact and truth
            if truth:
                renaming = {old.name: problem.fresh(old.sort) for old in quantifier.variables}
                pending.append(model.expand(problem.substitute(quantifier.body, renaming)))
                query.add(problem.apply("=>", quantifier.atom, pending[-1]))
    return Obligation(label, query.write(), exact)


def validate(problem: Reader, formulas: list[Term], reply: list[Expression]) -> list[Obligation]:
    """The reply is that of `get-model`, perhaps after `sat`; or else the definitions alone."""
    definitions = reply[1:] if reply[:1] == ["sat"] else reply
    if len(definitions) == 1 and definitions[0][:1] != ["define-fun"]:
        definitions = [item for item in list_of(definitions[0]) if item != "model"]
    model = Model(problem)
    with labelled("the model"):
        for head, body in read_definitions(problem, definitions):
            model.define(head, body, False, copy=True)
    return [refutation(model, f"assertion {n}", formula) for n, formula in enumerate(formulas, 1)]
