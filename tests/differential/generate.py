"""Seeded, well-sorted SMT-LIB scripts over every supported theory.

A term is a string or a tuple of terms. Sizes are tuned so that sat and unsat are both common.
"""

import random
from dataclasses import dataclass, field

INTS, FLAGS, TABLE = "(Array Int Int)", "(Array Bool Color)", "(Array Int Shape)"
GRID = "(Array Int (Array Int Int))"
ARRAYS = {
    INTS: ("Int", "Int"),
    FLAGS: ("Bool", "Color"),
    TABLE: ("Int", "Shape"),
    GRID: ("Int", INTS),
}
DATATYPES = {
    "Color": [("red", []), ("green", []), ("blue", [])],
    "Shape": [
        ("dot", []),
        ("disc", [("radius", "Int")]),
        ("box", [("side", "Int"), ("full", "Bool")]),
    ],
    "Chain": [("stop", []), ("link", [("load", "Int"), ("rest", "Chain")])],
    "Heap": [("heap", [("size", "Int"), ("cells", INTS)])],
}
# sorts, whether it has quantifiers, whether it has functions
PROFILES = {
    "LRA": (["Real"], True, False),
    "LIA": (["Int"], True, False),
    "LIRA": (["Int", "Real"], True, False),
    "datatypes": (["Int", "Color", "Shape", "Chain"], True, False),
    "arrays": (["Int", INTS], True, False),
    "heaps": (["Int", "Color", "Shape", "Heap", INTS, FLAGS, TABLE], True, False),
    "functions": (["Int", "U"], True, True),
    "real-functions": (["Real", "Color"], True, True),
    "ground-arithmetic": (["Int", "Real"], False, True),
    "ground": (
        ["Int", "U", "Color", "Shape", "Chain", "Heap", INTS, FLAGS, TABLE, GRID],
        False,
        True,
    ),
}


def text(term):
    return term if isinstance(term, str) else "(" + " ".join(map(text, term)) + ")"


def numeral(value, sort="Int"):
    digits = f"{abs(value)}.0" if sort == "Real" else str(abs(value))
    return ("-", digits) if value < 0 else digits


@dataclass
class Script:
    profile: str
    declarations: list = field(default_factory=list)
    constants: list = field(default_factory=list)
    commands: list = field(default_factory=list)
    unspecified: bool = False  # it has functions, or selectors that may miss


class Generator:
    def __init__(self, seed, profile=None):
        self.random = random.Random(seed)
        self.script = Script(profile or self.random.choice(sorted(PROFILES)))
        self.sorts, self.quantified, self.script.unspecified = PROFILES[self.script.profile]
        self.numbers = [sort for sort in self.sorts if sort in ("Int", "Real")]
        self.functions = []
        self.count = 0
        self.quantifiers_left = 0
        self.declare()

    def fresh(self):
        self.count += 1
        return f"n_{self.count}"

    def declare(self):
        declarations, pick = self.script.declarations, self.random.choice
        if "U" in self.sorts:
            declarations.append(("declare-sort", "U", "0"))
        for name, constructors in DATATYPES.items():
            if name in self.sorts:
                body = tuple((constructor, *fields) for constructor, fields in constructors)
                declarations.append(("declare-datatypes", ((name, "0"),), (body,)))
        focus = self.random.sample(self.sorts, min(3, len(self.sorts)))
        needed = ["U"] if "U" in self.sorts else []
        self.focus = focus
        for sort in needed + focus + [pick(focus), pick([*focus, "Bool"])]:
            self.script.constants.append((self.fresh(), sort))
        for _ in range(self.random.randint(1, 2) * self.script.unspecified):
            domain = tuple(pick(focus) for _ in range(pick([1, 1, 2])))
            self.functions.append((self.fresh(), domain, pick([*focus, "Bool"])))
            declarations.append(("declare-fun", *self.functions[-1]))
        if self.random.random() < 0.2:
            parameter = (self.fresh(), pick(focus))
            self.quantifiers_left = 1
            body = self.formula([parameter], 2)
            self.functions.append((self.fresh(), (parameter[1],), "Bool"))
            declarations.append(("define-fun", self.functions[-1][0], (parameter,), "Bool", body))

    def value(self, sort):
        if sort in ("Int", "Real"):
            number = numeral(self.random.randint(-3, 4), sort)
            return ("/", number, "3.0") if sort == "Real" and self.random.random() < 0.2 else number
        if sort in ARRAYS:
            return (("as", "const", sort), self.value(ARRAYS[sort][1]))
        if sort in DATATYPES:
            name, fields = self.random.choice(DATATYPES[sort])
            return (name, *(self.value(part) for _, part in fields)) if fields else name
        return self.script.constants[0][0] if sort == "U" else self.random.choice(["true", "false"])

    def leaf(self, sort, scope):
        names = [name for name, other in scope if other == sort]
        if not names or self.random.random() < (0.2 if sort in self.numbers else 0.07):
            return self.value(sort)
        return self.random.choice(names + names[-2:])

    def number(self, sort, part):
        pick = self.random.choice
        factor = numeral(pick([-5, -3, -2, 2, 2, 3, 4, 7]), sort)
        kind = pick(["+", "+", "-", "*", "*", "divide", "other"])
        if kind in "+-":
            return (kind, part(sort), part(sort))
        if kind == "*":
            return ("+", ("*", factor, part(sort)), part(sort))
        if kind == "divide":
            if self.script.profile.startswith("ground") and self.random.random() < 0.1:
                factor = numeral(0, sort)
            return (pick(["div", "mod"]) if sort == "Int" else "/", part(sort), factor)
        if len(self.numbers) == 2:
            return ("to_int", part("Real")) if sort == "Int" else ("to_real", part("Int"))
        return (pick(["abs", "-"]) if sort == "Int" else "-", part(sort))

    def match(self, sort, subject, scope, depth):
        cases = []
        for name, fields in DATATYPES[subject]:
            bound = [(self.fresh(), part) for _, part in fields]
            pattern = (name, *(variable for variable, _ in bound)) if fields else name
            cases.append((pattern, self.term(sort, scope + bound, depth - 1)))
        return ("match", self.term(subject, scope, depth - 1), tuple(cases))

    def applications(self, sort):
        """Each way to make this sort from others: a head and the sorts of its arguments."""
        ways = [(name, domain) for name, domain, result in self.functions if result == sort] * 3
        for other in self.focus:
            if other in ARRAYS and ARRAYS[other][1] == sort:
                ways += [("select", (other, ARRAYS[other][0]))] * 2
            for _, fields in DATATYPES.get(other, []):
                ways += [(selector, (other,)) for selector, part in fields if part == sort]
        if sort in ARRAYS:
            ways += [("store", (sort, *ARRAYS[sort]))] * 2
        ways += [
            (name, [s for _, s in fields]) for name, fields in DATATYPES.get(sort, []) if fields
        ]
        return ways

    def term(self, sort, scope, depth):
        if sort == "Bool":
            return (
                self.formula(scope, depth - 1)
                if self.random.random() < 0.3
                else self.leaf(sort, scope)
            )
        roll, ways = self.random.random(), self.applications(sort)
        records = [other for other in self.focus if other in DATATYPES]

        def part(other):
            return self.term(other, scope, depth - 1)

        if depth <= 0 or roll < 0.3:
            return self.leaf(sort, scope)
        if roll < 0.36:
            return ("ite", self.formula(scope, depth - 2), part(sort), part(sort))
        if roll < 0.39 and records:
            return self.match(sort, self.random.choice(records), scope, depth)
        if sort in self.numbers and (not ways or roll < 0.6):
            return self.number(sort, part)
        return self.apply(self.random.choice(ways), part) if ways else self.leaf(sort, scope)

    def apply(self, way, part):
        head, domain = way
        self.script.unspecified |= head in ("radius", "side", "full", "load", "rest")
        return (head, *map(part, domain))

    def atom(self, scope):
        pick = self.random.choice
        sort, ways = pick([s for _, s in scope[-2:]] + self.focus), self.applications("Bool")

        def part(other):
            return self.term(other, scope, pick([1, 1, 2, 2, 3]))

        if ways and self.random.random() < 0.25:
            return self.apply(pick(ways), part)
        if sort == "Bool":
            return self.leaf(sort, scope)
        if sort in DATATYPES and self.random.random() < 0.3:
            return (("_", "is", pick(DATATYPES[sort])[0]), part(sort))
        if sort == "Real" and len(self.numbers) == 2 and self.random.random() < 0.1:
            return ("is_int", part(sort))
        orders = ["<", "<=", ">", ">="] if sort in self.numbers else ["="]
        return (pick(["=", "distinct", *orders]), part(sort), part(sort))

    def formula(self, scope, depth):
        pick, roll = self.random.choice, self.random.random()
        if depth > 0 and self.quantified and self.quantifiers_left and roll < 0.55:
            self.quantifiers_left -= 1
            bound = [
                (self.fresh(), pick(self.focus * 4 + ["Bool"])) for _ in range(pick([1, 1, 2]))
            ]
            return (
                pick(["forall", "exists"]),
                tuple(bound),
                self.formula(scope + bound, depth - pick([0, 1])),
            )
        if depth <= 0 or roll > 0.9:
            return self.atom(scope)
        if roll > 0.86:
            name, sort = self.fresh(), pick(self.focus)
            return (
                "let",
                ((name, self.term(sort, scope, 2)),),
                self.formula([*scope, (name, sort)], depth),
            )
        head = pick(["and", "and", "and", "or", "or", "=>", "not", "xor", "=", "ite"])
        count = {"not": 1, "ite": 3}.get(head, pick([2, 2, 2, 3]))
        return (head, *(self.formula(scope, depth - 1) for _ in range(count)))

    def assertion(self):
        self.quantifiers_left = self.random.choice([1, 2, 3] if len(self.sorts) < 3 else [1, 1, 2])
        return self.formula(
            self.script.constants,
            self.random.choice([1, 2, 2] if self.quantified else [0, 0, 1, 2]),
        )

    def finish(self):
        commands = self.script.commands
        count = self.random.randint(1, 3) if self.quantified else self.random.randint(4, 10)
        commands += [("assert", self.assertion()) for _ in range(count)]
        if self.random.random() < 0.2:
            commands += [("push", "1"), ("assert", self.assertion()), ("check-sat",), ("pop", "1")]
        flags = [name for name, sort in self.script.constants if sort == "Bool"]
        if flags and self.random.random() < 0.3:
            commands.append(
                ("check-sat-assuming", (self.random.choice([flags[0], ("not", flags[0])]),))
            )
        commands.append(("check-sat",))
        return self.script


def generate(seed, profile=None):
    return Generator(seed, profile).finish()


def render(script, commands=None, constants=True):
    sorts = [d for d in script.declarations if d[0] in ("declare-sort", "declare-datatypes")]
    names = [("declare-const", *constant) for constant in script.constants if constants]
    others = [d for d in script.declarations if d not in sorts]
    lines = [
        ("set-logic", "ALL"),
        *sorts,
        *names,
        *others,
        *(script.commands if commands is None else commands),
    ]
    return "".join(text(line) + "\n" for line in lines)
