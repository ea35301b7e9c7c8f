"""Features that meet only by rare chance in random formulas, and where they meet, break easily.

Each function takes a `random.Random`, and returns declarations and formulas, as in goals.py.
"""

from goals import declare, number


def constant_arrays(pick):
    """An axiom whose trigger reads a constant array, or a store on one."""
    element = pick.choice(["Int", "Bool"])
    sort = ("Array", "Int", element)

    def value():
        return number(pick, 0, 1) if element == "Int" else pick.choice(["true", "false"])

    def place():
        return pick.choice(
            [("key", "i"), ("key", "i"), "i", "spot", ("+", "i", number(pick, 0, 1))]
        )

    written = ("store", "base", place(), value())
    if pick.random() < 0.3:
        written = ("store", written, place(), value())
    cell = ("select", "base", "i")
    claim = (pick.choice(["=", "distinct"]), ("select", written, "i"), pick.choice([cell, value()]))
    names = [declare("base", [], sort), declare("key", ["Int"], "Int"), declare("spot", [], "Int")]
    return names, [
        ("=", "base", (("as", "const", sort), value())),
        ("forall", (("i", "Int"),), pick.choice([claim, ("!", claim, ":pattern", (cell,))])),
        (pick.choice(["<", "=", ">"]), ("key", "spot"), pick.choice(["spot", number(pick, -1, 1)])),
    ]


def division_by_zero(pick):
    """An axiom about division by zero, and ground divisions by an unknown that may be zero."""
    sort = pick.choice(["Int", "Int", "Real"])

    def constant(low, high):
        return number(pick, low, high) if sort == "Int" else ("to_real", number(pick, low, high))

    head = pick.choice(["div", "mod"]) if sort == "Int" else "/"
    guard = pick.choice(["true", (pick.choice(["<=", ">="]), "x", constant(-1, 1))])
    claim = (pick.choice(["=", "=", "<"]), (head, "x", constant(0, 0)), constant(0, 2))
    facts = [
        (
            pick.choice(["=", ">"]),
            (head, pick.choice(["top", ("-", "top")]), "under"),
            constant(0, 3),
        )
        for _ in range(pick.randint(1, 2))
    ]
    return [declare("top", [], sort), declare("under", [], sort)], [
        ("forall", (("x", sort),), ("=>", guard, claim)),
        ("<=", constant(0, 0), "under", constant(0, 1)),
        *facts,
    ]


def nested_sets(pick):
    """Definitions with set operators, applied to their own results. The plain rendering inlines them."""
    sort = ("Array", "Int", "Bool")
    operators = {"union": "or", "intersection": "and"}
    chosen = pick.choice(sorted(operators))

    def joined(depth):
        left, right = group(depth - 1), group(depth - 1)
        return ("either", (("_", "map", operators[chosen]), left, right), ("join", left, right))

    def group(depth):
        kind = pick.randrange(4) if depth > 0 else 0
        if kind == 1:
            return ("store", group(0), number(pick, 0, 1), ("good", joined(depth - 1)))
        if kind == 2:
            return ("image", joined(depth - 1))
        return joined(depth) if kind else pick.choice(["one", "two", "three"])

    inner = joined(1)
    outer = pick.choice([("image", inner), ("store", "three", "0", ("good", inner))])
    whole = ("either", (("_", "map", operators[chosen]), outer, "two"), ("join", outer, "two"))
    names = [declare(name, [], sort) for name in ("one", "two", "three")]
    names += [declare("image", [sort], sort), declare("good", [sort], "Bool")]
    definition = ("define-fun", "join", (("a", sort), ("b", sort)), sort, (chosen, "a", "b"))
    names.append(("either", declare("unused", [], "Bool"), definition))
    reads = [("select", each, "0") for each in (whole, outer, "two", group(2))]
    return names, [pick.choice([read, ("not", read)]) for read in reads]


def user_axioms(pick):
    """Horn axioms, which T-QEL applies to the other parts of the quantifier that they come from."""
    names = [("declare-sort", "Item", "0"), declare("marks", ["Bool"], "Bool")]
    names += [declare(name, [], "Item") for name in ("this", "that")]
    names += [declare(name, ["Item"], "Bool") for name in ("small", "heavy")]
    names += [declare(name, ["Item", "Item"], "Bool") for name in ("above", "beside")]

    def signed(formula, chance=0.5):
        return ("not", formula) if pick.random() < chance else formula

    negated = pick.random() < 0.7

    def marked(item):
        return ("marks", ("not", ("small", item)) if negated else ("small", item))

    def named():
        return pick.choice(["this", "this", "that"])

    rule = ("=>", marked("x"), ("=", "x", named()))
    choice = ("or", ("above", "x", "y"), ("beside", "x", "y"))
    wide = ("=>", ("and", marked(pick.choice("xxy")), ("heavy", "y")), choice)
    pair = named(), pick.choice(["this", "that"])
    return names, [
        ("forall", (("x", "Item"), ("y", "Item")), ("and", rule, wide)),
        signed(marked(pair[0]), 0.1),
        signed(("heavy", pair[1]), 0.1),
        *(signed((name, *pair), 0.8) for name in ("above", "beside")),
    ]


CORNERS = [constant_arrays, division_by_zero, nested_sets, user_axioms]
