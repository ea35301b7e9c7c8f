"""A model: finite universes, and definitions that are shown to have a solution.

Each symbol is defined at most once, and never after another definition has used it. So only direct
recursion needs an argument, which is that a measure falls at each call.
"""

from .queries import Query
from .reader import Reader
from .sorts import BOOL, INT, Function, Sort, is_uninterpreted
from .syntax import RejectedError
from .terms import TRUTHS, ZERO, Term, subterms


def is_part(reader: Reader, part: Term, whole: Term) -> Term:
    """A condition under which `part` lies strictly inside the value of a datatype."""
    selector = reader.functions.get(part.head)
    if not selector or not selector.tester:
        return TRUTHS["false"]
    holder = part.arguments[0]
    fits = reader.make(selector.tester, BOOL, holder)
    return fits if holder is whole else reader.apply("and", fits, is_part(reader, holder, whole))


def is_smaller(reader: Reader, part: Term, whole: Term) -> Term:
    """A condition that cannot hold all along an endless chain."""
    if whole.sort is not INT:
        return is_part(reader, part, whole)
    return reader.apply("and", reader.apply("<", part, whole), reader.apply("<=", ZERO, whole))


class Model:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.universes: dict[Sort, list[Function]] = {}
        self.settled: set[str] = set()  # the symbols that are defined, or used in a definition
        self.inlined: dict[str, tuple[list[str], Term]] = {}
        self.expanded: dict[str, Term] = {}

    def close_universe(self, sort: Sort, size: int) -> list[Term]:
        if not is_uninterpreted(sort) or sort in self.universes or not size:
            raise RejectedError(f"the sort {sort} cannot have this universe")
        self.universes[sort] = [self.reader.function((), sort, ()) for _ in range(size)]
        return [self.reader.call(element, []) for element in self.universes[sort]]

    def split_head(self, head: Term) -> tuple[str, tuple[Term, ...]]:
        """The symbol and its parameters."""
        constants, function = self.reader.constants, self.reader.functions.get(head.head)
        if head.name in constants:
            return head.name, ()
        if head.head == "select" and head.arguments[0].name in constants:
            symbol, parameters = head.arguments[0].name, head.arguments[1:]
        elif function and (function.free or function.tester):
            symbol, parameters = head.head, head.arguments
        else:
            raise RejectedError("it defines something that is not open")
        variables = {p.name for p in parameters if p.name[0] == "v" and p.name not in constants}
        if len(variables) < len(parameters):
            raise RejectedError("its parameters are not distinct variables")
        return symbol, parameters

    def define(self, head: Term, body: Term, recursive: bool, copy: bool = False) -> Term:
        """Returns what the definition says. With `copy`, it is inlined even if it has quantifiers."""
        (symbol, parameters), used = self.split_head(head), self.reader.free(body)
        names = [parameter.name for parameter in parameters]
        if symbol in self.settled:
            raise RejectedError("its symbol is defined twice, or after a definition that uses it")
        if any(name[0] == "v" and name not in self.reader.constants for name in used - {*names}):
            raise RejectedError("it depends on a variable that is no parameter")
        selects = head.head in self.reader.functions and self.reader.functions[symbol].tester
        if (symbol in used) != recursive or (recursive and (selects or head.head != symbol)):
            raise RejectedError("a definition has a measure just if it is of a recursive function")
        self.settled |= {symbol, *used}
        quantified = any(name[0] == "q" for name in subterms(body, {}))
        if not recursive and head.head != "select" and (copy or not quantified):
            self.inlined[symbol] = (names, self.expand(body))
            self.expanded.clear()
        return TRUTHS["true"] if selects else self.reader.apply("=", head, body)

    def expand(self, term: Term) -> Term:
        """An equal term, with the inlined definitions written out; not under quantifiers."""
        if not self.inlined:
            return term
        if term.name not in self.expanded:
            reader, result = self.reader, term
            arguments = [self.expand(argument) for argument in term.arguments]
            if term.head:
                result = reader.make(term.head, term.sort, *arguments)
            if (symbol := term.head or term.name) in self.inlined:
                names, body = self.inlined[symbol]
                value = reader.substitute(body, dict(zip(names, arguments, strict=True)))
                # A selector's definition is for the other constructors.
                if tester := term.head and reader.functions[symbol].tester:
                    value = reader.apply(
                        "ite", reader.make(tester, BOOL, *arguments), result, value
                    )
                result = value
            self.expanded[term.name] = result
        return self.expanded[term.name]

    def conditions(self, symbol: str, body: Term) -> list[tuple[Term, Term]]:
        """Each call of the symbol, and when the value of the body depends on it."""
        apply, order = self.reader.apply, subterms(body, {})
        calling: set[str] = set()
        for name, term in order.items():
            if name[0] == "q" and symbol in self.reader.quantifiers[name].free:
                raise RejectedError("it recurs under a quantifier")
            if term.head == symbol or any(a.name in calling for a in term.arguments):
                calling.add(name)
        needs, calls = {body.name: [TRUTHS["true"]]}, []
        for term in (term for term in reversed(order.values()) if term.name in calling):
            need = apply("or", *needs[term.name])
            calls += [(term, need)] * (term.head == symbol)
            if term.head in ("and", "or"):
                plain = [a for a in term.arguments if a.name not in calling]
                need = apply(
                    "and", need, *(a if term.head == "and" else apply("not", a) for a in plain)
                )
            guards = [TRUTHS["true"]] * len(term.arguments)
            if term.head == "ite":
                guards[1:] = term.arguments[0], apply("not", term.arguments[0])
            for argument, guard in zip(term.arguments, guards, strict=True):
                needs.setdefault(argument.name, []).append(apply("and", need, guard))
        return calls

    def termination(self, head: Term, body: Term, measure: Term) -> str:
        """The measure is an integer that stays above 0, or a parameter that loses a constructor."""
        reader, failures = self.reader, []
        names = [parameter.name for parameter in head.arguments]
        if not reader.free(measure) <= {*names}:
            raise RejectedError("its measure depends on more than its parameters")
        for call, need in self.conditions(head.head, body):
            after = reader.substitute(measure, dict(zip(names, call.arguments, strict=True)))
            falls = is_smaller(reader, after, measure)
            failures.append(reader.apply("and", need, reader.apply("not", falls)))
        query = Query(reader, self.universes)
        query.add(self.expand(reader.apply("or", *failures)))
        return query.write()
