"""Kinds of goal that have a method of their own, and that random formulas would hardly ever be.

Each function takes a `random.Random`, and returns declarations and formulas.
"""


def number(pick, low, high):
    value = pick.randint(low, high)
    return ("-", str(-value)) if value < 0 else str(value)


def declare(name, domain, result):
    return ("declare-fun", name, tuple(domain), result)


def range_guards(pick, names):
    """They keep each variable between -3 and 5, some of them by way of another."""
    guards = [(pick.choice(["<", "<="]), number(pick, -3, 1), *names, number(pick, 1, 5))]
    if pick.random() < 0.5:
        total = ("+", "0", *(("*", number(pick, -3, 3), name) for name in names))
        guards.append((pick.choice(["<", "<=", ">", ">="]), total, number(pick, -5, 5)))
    return guards


def ranged_formula(pick, scope, depth):
    def place():
        return pick.choice([*scope, *scope, ("+", pick.choice(scope), number(pick, -2, 2))])

    if depth == 0:
        return pick.choice(
            [
                ("edge", place(), place()),
                ("not", ("edge", place(), place())),
                (pick.choice(["<", "=", "distinct"]), ("cell", place()), ("cell", place())),
                (pick.choice(["<", "=", ">"]), ("cell", place()), place()),
            ]
        )
    names = [f"i{depth}{k}" for k in range(pick.randint(1, 2))]
    scope = [name for name in scope if name != "0"] + names
    parts = [ranged_formula(pick, scope, pick.randrange(depth)) for _ in range(2)]
    body, guard = (pick.choice(["or", "or", "and", "="]), *parts), range_guards(pick, names)
    kind, joint = pick.choice([("forall", "=>"), ("forall", "=>"), ("exists", "and")])
    return (kind, tuple((name, "Int") for name in names), (joint, ("and", "true", *guard), body))


def ranges(pick):
    """Quantifiers over a few integers."""
    names = [declare("edge", ["Int", "Int"], "Bool"), declare("cell", ["Int"], "Int")]
    return names, [ranged_formula(pick, ["0"], 2) for _ in range(pick.randint(1, 3))]


def layers(pick):
    """Predicates that quantifiers define, each over those before it."""
    names, formulas = [declare("d0", ["Int", "Bool"], "Bool")], []

    def call(top, scope, flag):
        place = ("+", pick.choice(scope), number(pick, -1, 1))
        return (f"d{pick.randrange(top)}", place, flag)

    for level in range(1, 4):
        order = (pick.choice(["<", "<=", ">", "="]), "z", ("+", "x", number(pick, -2, 2)))
        inner = call(level, ["z"], pick.choice(["b", "true", call(level, ["x", "z"], "b")]))
        kind, joint = pick.choice([("forall", "=>"), ("exists", "and")])
        body = (kind, (("z", "Int"),), (joint, order, inner))
        names.append(declare(f"d{level}", ["Int", "Bool"], "Bool"))
        formulas.append(
            ("forall", (("x", "Int"), ("b", "Bool")), ("=", (f"d{level}", "x", "b"), body))
        )
    claim = ("=>", call(4, ["y"], call(4, ["y"], "true")), call(4, ["y"], "true"))
    return names, [*formulas, ("not", ("forall", (("y", "Int"),), claim))]


def steps(pick):
    """A property that passes from one integer to another, and a place where it fails."""

    def region(name):
        return pick.choice(["true", (pick.choice([">=", "<="]), name, number(pick, -1, 1))])

    def rule():
        step = ("holds", ("+", "x", pick.choice(["1", "1", "2", ("-", "1"), ("-", "1")])))
        return ("forall", (("x", "Int"),), ("=>", ("and", region("x"), ("holds", "x")), step))

    goal = ("exists", (("w", "Int"),), ("and", region("w"), ("not", ("holds", "w"))))
    return [declare("holds", ["Int"], "Bool")], [
        ("holds", number(pick, 0, 1)),
        rule(),
        rule(),
        goal,
    ]


def claims(pick):
    """Axioms on stacks, which have a model, and a claim about all stacks."""
    names = [
        ("declare-sort", "Stack", "0"),
        declare("bottom", [], "Stack"),
        declare("put", ["Int", "Stack"], "Stack"),
        declare("height", ["Stack"], "Int"),
        declare("total", ["Stack"], "Int"),
    ]
    both, grown = (("k", "Int"), ("s", "Stack")), ("put", "k", "s")
    alike = ("forall", (("k", "Int"),), ("=", grown, ("put", "k", "t")))
    measure = (pick.choice(["height", "total"]), pick.choice(["s", grown]))
    claim = (pick.choice(["<", "distinct", ">="]), measure, pick.choice(["k", number(pick, -2, 6)]))
    return names, [
        ("=", "0", ("height", "bottom"), ("total", "bottom")),
        ("forall", both, ("=", ("height", grown), ("+", ("height", "s"), "1"))),
        ("forall", both, ("=", ("total", grown), ("+", ("total", "s"), "k"))),
        ("forall", (("s", "Stack"), ("t", "Stack")), ("=>", alike, ("=", "s", "t"))),
        ("forall", both, ("=>", (">", ("height", "s"), number(pick, 0, 4)), claim)),
    ]


KINDS = [ranges, layers, steps, claims]
