"""z3's ways to write arrays, sets and lists, for the rich rendering of a generated script."""

import re

LISTS = {"stop": "nil", "link": "insert", "load": "head", "rest": "tail"}


def by_lambda(head, sorts, arguments, variable):
    index, array, *rest = sorts[0], *arguments
    body = ("select", array, variable)
    if head == "select":
        return ("select", ("lambda", ((variable, index),), body), *rest)
    return ("lambda", ((variable, index),), ("ite", ("=", variable, rest[0]), rest[1], body))


def by_sets(head, sort, arguments):
    array, member, *truth = arguments
    single = ("store", (("as", "const", sort), "false"), member, "true")
    if head == "select":
        return ("subset", single, ("intersection", array, array))
    without = ("setminus", array, single)
    return ("ite", *truth, ("union", array, single), ("complement", (("_", "map", "not"), without)))


def by_indices(head, arguments):
    """For an array of arrays: one cell of the result is written again, over both indices."""
    if head == "store":
        whole = (head, *arguments)
        return ("store", whole, arguments[1], "0", ("select", arguments[2], "0"))
    return ("store", (head, *arguments), "1", (head, *arguments, "1"))


def respell(term, sort, sorts, variable):
    """Another term for a read or a store of an array of this sort, which has these two sorts."""
    head, *arguments = term
    if sorts[1] == "Bool":
        return by_sets(head, sort, arguments)
    if sorts[1].startswith("(Array"):
        return by_indices(head, arguments)
    return by_lambda(head, sorts, arguments, variable)


def respell_sorts(source):
    source = source.replace("(Array U Bool)", "(Set U)")
    source = re.sub(
        r"(declare-const \S+) \(Array Int \(Array Int Int\)\)", r"\1 (Array Int Int Int)", source
    )
    source = re.sub(
        r"\(declare-datatypes \(\(Chain 0\)\).*", "(define-sort Chain () (List Int))", source
    )
    return re.sub(r"\b(stop|link|load|rest)\b", lambda word: LISTS[word[0]], source)
