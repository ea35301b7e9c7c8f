"""Formulas without quantifiers that reach the special reasoning of the search, and of what precedes it.

Each function takes a `random.Random`, and returns declarations and formulas, as in goals.py. Sizes
are such that about half have a solution.
"""

from itertools import combinations

from goals import declare, number

COMPARISONS = ["<=", "<", "=", ">=", ">", "distinct"]


def constants(stem, count, sort):
    names = [f"{stem}{i}" for i in range(count)]
    return names, [declare(name, [], sort) for name in names]


def signed(pick, formula):
    return ("not", formula) if pick.random() < 0.5 else formula


def choices(pick):
    """Trees of `ite` with numerals, or one unknown plus a multiple, at their ends."""
    flags, declarations = constants("flag", 5, "Bool")

    def tree(depth):
        if depth and pick.random() < 0.8:
            test = pick.choice(flags) if pick.random() < 0.7 else atom(depth - 1)
            return ("ite", test, tree(depth - 1), tree(depth - 1))
        offset = ("+", "start", ("*", "4", number(pick, -1, 1)))
        return offset if pick.random() < 0.15 else number(pick, -1, 3)

    def atom(depth):
        return (pick.choice([*COMPARISONS, "=", "="]), tree(depth), tree(pick.randint(0, depth)))

    return [*declarations, declare("start", [], "Int")], [atom(3) for _ in range(4)]


def counts(pick):
    """Weighted sums of Booleans, some of which exclude each other."""
    flags, declarations = constants("flag", pick.randint(4, 10), "Bool")
    literals = [signed(pick, flag) for flag in flags]
    heaviest = pick.choice([1, 1, 4])

    def constraint():
        chosen = pick.sample(literals, pick.randint(3, len(literals)))
        ends = [[number(pick, 1, heaviest), "0"][:: pick.choice([1, 1, -1])] for _ in chosen]
        total = ("+", *(("ite", each, *end) for each, end in zip(chosen, ends, strict=True)))
        return (pick.choice(COMPARISONS), total, number(pick, 1, len(chosen) * heaviest // 2 + 1))

    pairs = [("not", ("and", *pair)) for pair in combinations(literals, 2) if pick.random() < 0.3]
    return declarations, [*pairs, constraint(), constraint(), ("or", constraint(), constraint())]


def colours(pick):
    """Colouring a graph with an enumeration, a range of integers, or constants of a declared sort."""
    count, sort = pick.randint(2, 4), pick.choice(["Paint", "Int", "Ink"])
    nodes, declarations = constants("node", pick.randint(5, 7), sort)
    shades, more = constants("shade", count, sort)
    formulas = [("distinct", *pair) for pair in combinations(nodes, 2) if pick.random() < 0.6]
    if sort == "Paint":
        return [("declare-datatype", sort, tuple((s,) for s in shades)), *declarations], formulas
    if sort == "Int":
        ranges = [("<=", number(pick, 0, 1), node, str(count)) for node in nodes]
        return declarations, formulas + ranges[pick.random() < 0.2 :]
    covers = [("or", *(("=", node, shade) for shade in shades)) for node in nodes]
    odd = [signed(pick, ("=", pick.choice(nodes), pick.choice(shades)))] * (pick.random() < 0.4)
    return [("declare-sort", sort, "0"), *declarations, *more], [
        ("distinct", *shades),
        *covers,
        *formulas,
        *odd,
    ]


def jobs(pick):
    """Jobs on one or two machines, with a deadline near the best. All constraints are differences."""
    sort, machines = pick.choice(["Int", "Real"]), pick.randint(1, 2)
    starts, declarations = constants("start", 4 + 2 * machines, sort)
    places, more = constants("place", len(starts), "Int")
    lengths = [pick.randint(1, 5) for _ in starts]
    deadline = sum(lengths) // machines + pick.randint(-1, 1)
    order = pick.choice(["<=", "<=", "<"])

    def amount(value):
        return (
            ("to_real", number(pick, value, value))
            if sort == "Real"
            else number(pick, value, value)
        )

    formulas = [("<=", "1", place, str(machines)) for place in places]
    formulas += [
        ("<=", amount(0), start, amount(deadline - length))
        for start, length in zip(starts, lengths, strict=True)
    ]
    for pair in combinations(range(len(starts)), 2):
        apart = [
            (order, amount(lengths[a]), ("-", starts[b], starts[a])) for a, b in (pair, pair[::-1])
        ]
        formulas.append(("or", ("distinct", places[pair[0]], places[pair[1]]), *apart))
    return declarations + more, formulas


def residues(pick):
    """Equations with common factors in most of their coefficients, and narrow bounds on sums."""
    names, declarations = constants("whole", pick.randint(4, 6), "Int")
    modulus = pick.choice([4, 6, 15, 256])

    def total():
        chosen = pick.sample(names, 3)
        factors = [pick.choice([1, 2, modulus]), *(modulus * pick.randint(1, 3) for _ in range(2))]
        return ("+", *(("*", str(f), name) for f, name in zip(factors, chosen, strict=True)))

    def constraint():
        low = pick.randint(-3, 3)
        high = low + pick.choice([0, 0, 1, modulus // 2])
        return ("<=", number(pick, low, low), total(), number(pick, high, high))

    return declarations, [
        constraint(),
        constraint(),
        *(("or", constraint(), constraint()) for _ in "ab"),
    ]


def slacks(pick):
    """Each unknown is written as the difference of two that have lower bounds."""
    sort = pick.choice(["Int", "Real"])
    names, declarations = constants("part", 6, sort)

    def amount(low, high):
        return ("to_real", number(pick, low, high)) if sort == "Real" else number(pick, low, high)

    def constraint():
        pairs = zip(names[::2], names[1::2], strict=True)
        parts = [("*", amount(-4, 4), ("-", *pair)) for pair in pairs]
        spoiler = [pick.choice(names)] * (pick.random() < 0.1)
        return (pick.choice(COMPARISONS), ("+", *parts, *spoiler), amount(-5, 5))

    bounds = [(pick.choice([">=", ">=", ">=", ">", "<="]), name, amount(-1, 1)) for name in names]
    return declarations, bounds + [constraint() for _ in range(5)]


PUZZLES = [choices, counts, colours, jobs, residues, slacks]
