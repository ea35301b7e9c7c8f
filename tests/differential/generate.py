"""Seeded, well-sorted SMT-LIB scripts over the whole accepted grammar.

A term is a string or a tuple of terms. Sizes are tuned so that sat and unsat are both common. A
script has two renderings with one meaning. The plain one is what every solver reads. The rich one
adds what must make no difference: hints, overloaded names, global declarations made in a scope,
polymorphic definitions, numerals that take their sort from the logic, and z3's spellings. The term
("either", a, b) is a in the plain one, and b in the rich one.
"""

import random
import re
from dataclasses import dataclass, field
from itertools import pairwise

from corners import CORNERS, nested_sets
from goals import KINDS
from puzzles import PUZZLES
from spellings import respell, respell_sorts

INTS, FLAGS, TABLE = "(Array Int Int)", "(Array Bool Color)", "(Array Int Shape)"
GRID, SET, LEFT, RIGHT = (
    "(Array Int (Array Int Int))",
    "(Array U Bool)",
    "(Array U Int)",
    "(Array V Int)",
)
OWNERS, WEIGHTS, NESTED = "(Array Color U)", "(Array Shape Real)", f"(Array {FLAGS} Int)"
LINKS = "(Array U U)"
ARRAYS = {
    LINKS: ("U", "U"),
    INTS: ("Int", "Int"),
    FLAGS: ("Bool", "Color"),
    TABLE: ("Int", "Shape"),
    GRID: ("Int", INTS),
    SET: ("U", "Bool"),
    LEFT: ("U", "Int"),
    RIGHT: ("V", "Int"),
    OWNERS: ("Color", "U"),
    WEIGHTS: ("Shape", "Real"),
    NESTED: (FLAGS, "Int"),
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
    **{f"(Box {item})": [("wrap", [("item", item)])] for item in ("Int", "Real", "U")},
}
BOX = ("declare-datatypes", (("Box", "1"),), (("par", ("T",), (("wrap", ("item", "T")),)),))
UNINTERPRETED = {"U": "U", "V": "V", "(Tag Int)": "Tag"}
# sorts, whether it has quantifiers, whether it has functions
PROFILES = {
    "LRA": (["Real"], True, False),
    "LIA": (["Int"], True, False),
    "LIRA": (["Int", "Real"], True, False),
    "datatypes": (["Int", "Color", "Shape", "Chain", "(Box Int)"], True, False),
    "arrays": (["Int", INTS], True, False),
    "heaps": (["Int", "Color", "Shape", "Heap", INTS, FLAGS, TABLE], True, False),
    "functions": (["Int", "U"], True, True),
    "sets": (["Int", "U", "V", SET, LEFT, RIGHT, LINKS], True, False),
    "real-functions": (["Real", "(Box Real)", "Color"], True, True),
    "ground-arithmetic": (["Int", "Real"], False, True),
    "ground": (
        ["Int", "U", "Color", "Shape", "Chain", "Heap", INTS, FLAGS, TABLE, GRID],
        False,
        True,
    ),
    "ground-sorts": (
        [
            "Int",
            "Real",
            "U",
            "V",
            "(Tag Int)",
            "Color",
            "Shape",
            "(Box U)",
            LINKS,
            SET,
            LEFT,
            OWNERS,
            WEIGHTS,
            FLAGS,
            NESTED,
        ],
        False,
        True,
    ),
}
POLYMORPHIC = (
    ("declare-sort-parameter", "A"),
    ("define-fun", "choose", (("c", "Bool"), ("a", "A"), ("b", "A")), "A", ("ite", "c", "a", "b")),
)


def text(term):
    return term if isinstance(term, str) else "(" + " ".join(map(text, term)) + ")"


def numeral(value, sort="Int"):
    digits = f"{abs(value)}.0" if sort == "Real" else str(abs(value))
    return ("-", digits) if value < 0 else digits


@dataclass
class Script:
    profile: str
    sorts: list = field(default_factory=list)
    constants: list = field(default_factory=list)
    declarations: list = field(default_factory=list)
    commands: list = field(default_factory=list)
    subject: tuple = ()  # an `exists`, for the commands that remove quantifiers
    unspecified: bool = False  # it has functions, or selectors that may miss
    decided: bool = False  # it has no quantifier, product of unknowns or recursion
    has_sets: bool = False  # which the checker of certificates does not read
    # For the rich rendering:
    aliases: dict = field(default_factory=dict)
    scoped: bool = False
    respelled: bool = False
    real_numerals: bool = False


class Generator:
    def __init__(self, seed, profile=None):
        self.random = random.Random(seed)
        self.script = Script(profile or self.random.choice(sorted(PROFILES)))
        self.sorts, self.quantified, self.has_functions = PROFILES[self.script.profile]
        self.script.unspecified = self.has_functions
        self.numbers = [sort for sort in self.sorts if sort in ("Int", "Real")]
        self.functions, self.elements = [], {}
        self.count = self.quantifiers_left = 0
        self.nonlinear = self.has_functions and self.chance(0.15)
        self.script.scoped, self.script.respelled = self.chance(0.2), self.chance(0.25)
        self.script.real_numerals = self.numbers == ["Real"] and self.chance(0.5)
        self.declare_sorts()
        self.declare_symbols()

    def chance(self, probability):
        return self.random.random() < probability

    def fresh(self):
        self.count += 1
        return f"n_{self.count}"

    def declare_sorts(self):
        for sort in self.sorts:
            if sort in UNINTERPRETED:
                self.script.sorts.append(
                    ("declare-sort", UNINTERPRETED[sort], str(sort.count(" ")))
                )
                self.elements[sort] = self.fresh()
                self.script.constants.append((self.elements[sort], sort))
            elif sort.startswith("(Box"):
                self.script.sorts.append(BOX)
            elif sort in DATATYPES:
                body = tuple((constructor, *fields) for constructor, fields in DATATYPES[sort])
                self.script.sorts.append(("declare-datatypes", ((sort, "0"),), (body,)))

    def declare_symbols(self):
        pick = self.random.choice
        self.focus = focus = self.random.sample(self.sorts, min(3, len(self.sorts)))
        for sort in [*focus, pick(focus), pick([*focus, "Bool"])]:
            self.script.constants.append((self.fresh(), sort))
        makers = [self.declare_function] * self.random.randint(1, 2) * self.has_functions
        makers += [self.define_predicate] * self.chance(0.25)
        makers += [self.define_scaling] * self.chance(0.1)
        makers += [self.define_recursion] * (self.has_functions and self.chance(0.15))
        makers += [self.declare_function] * (self.has_functions and self.chance(0.4))
        for make in makers:
            make()

    def add_function(self, name, domain, result):
        """Functions with different domains may share their name in the rich rendering."""
        taken = [other for known, other, _ in self.functions if known in self.script.aliases]
        if domain not in taken and self.chance(0.7):
            self.script.aliases[name] = "shared"
        self.functions.append((name, domain, result))

    def declare_function(self):
        pick = self.random.choice
        domain = tuple(pick(self.focus) for _ in range(pick([1, 1, 2])))
        self.add_function(self.fresh(), domain, pick([*self.focus, "Bool"]))
        self.script.declarations.append(("declare-fun", *self.functions[-1]))

    def define_predicate(self):
        parameter = (self.fresh(), self.random.choice([*self.focus, "Bool"]))
        self.quantifiers_left = 1
        name, body = self.fresh(), self.formula([parameter], 2)
        self.add_function(name, (parameter[1],), "Bool")
        self.script.declarations.append(("define-fun", name, (parameter,), "Bool", body))

    def define_scaling(self):
        """It is linear at each use, since the second argument is always a numeral."""
        sort, name = self.random.choice(self.numbers), self.fresh()
        head = self.random.choice(["*", "div", "mod"] if sort == "Int" else ["*", "/"])
        self.script.declarations.append(
            ("define-fun", name, (("x", sort), ("k", sort)), sort, (head, "x", "k"))
        )
        self.functions.append((name, (sort, f"factor {sort}"), sort))

    def define_recursion(self):
        """It ends, so that a solver which unfolds it and one which takes it as an axiom agree."""
        name, sort = self.fresh(), self.random.choice(self.numbers)
        domain, done, smaller = sort, ("<=", "x", numeral(0, sort)), ("-", "x", numeral(2, sort))
        if "Chain" in self.focus:
            domain, done, smaller = "Chain", (("_", "is", "stop"), "x"), ("rest", "x")
        step = self.term(sort, [("x", domain)], 1)
        other = self.fresh() if self.chance(0.3) else name
        if self.chance(0.7):
            step = ("ite", done, self.value(sort), ("+", step, (other, smaller)))
        heads = tuple((each, (("x", domain),), sort) for each in (name, other))
        self.script.declarations.append(
            ("define-fun-rec", *heads[0], step)
            if other == name
            else ("define-funs-rec", heads, (step, ("-", (name, "x"))))
        )
        self.functions.append((name, (domain,), sort))

    def factor(self, sort):
        return numeral(self.random.choice([-5, -3, -2, 2, 2, 3, 4, 7]), sort)

    def value(self, sort, depth=8):
        if sort in ("Int", "Real"):
            number = numeral(self.random.randint(-3, 4), sort)
            return ("/", number, "3.0") if sort == "Real" and self.chance(0.2) else number
        if sort in ARRAYS:
            return (("as", "const", sort), self.value(ARRAYS[sort][1]))
        if sort in DATATYPES:
            name, fields = self.random.choice(DATATYPES[sort]) if depth > 0 else DATATYPES[sort][0]
            return (name, *(self.value(part, depth - 1) for _, part in fields)) if fields else name
        return self.elements.get(sort) or self.random.choice(["true", "false"])

    def leaf(self, sort, scope):
        names = [name for name, other in scope if other == sort]
        if not names or self.chance(0.2 if sort in self.numbers else 0.07):
            return self.value(sort)
        return self.random.choice(names + names[-2:])

    def number(self, sort, part):
        pick = self.random.choice
        factor = part(sort) if self.nonlinear and self.chance(0.4) else self.factor(sort)
        kind = pick(["+", "+", "-", "*", "*", "divide", "other"])
        if kind in "+-":
            return (kind, part(sort), part(sort))
        if kind == "*":
            return ("+", ("*", factor, part(sort)), part(sort))
        if kind == "divide":
            if self.script.profile.startswith("ground") and self.chance(0.1):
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
        return ways + [
            (name, [s for _, s in fields]) for name, fields in DATATYPES.get(sort, []) if fields
        ]

    def term(self, sort, scope, depth):
        if sort.startswith("factor "):
            return self.factor(sort.removeprefix("factor "))
        if sort == "Bool":
            return self.formula(scope, depth - 1) if self.chance(0.3) else self.leaf(sort, scope)
        roll, ways = self.random.random(), self.applications(sort)
        records = [other for other in self.focus if other in DATATYPES and "Box" not in other]

        def part(other):
            return self.term(other, scope, depth - 1)

        if depth <= 0 or roll < 0.3:
            return self.leaf(sort, scope)
        if roll < 0.36:
            head = "choose" if self.chance(0.1) else "ite"
            return (head, self.formula(scope, depth - 2), part(sort), part(sort))
        if roll < 0.39 and records:
            return self.match(sort, self.random.choice(records), scope, depth)
        if sort in self.numbers and (not ways or roll < 0.6):
            return self.number(sort, part)
        return self.apply(self.random.choice(ways), part) if ways else self.leaf(sort, scope)

    def apply(self, way, part):
        head, domain = way
        self.script.unspecified |= head in ("radius", "side", "full", "load", "rest")
        term = (head, *map(part, domain))
        wanted = head in ("select", "store") and self.script.respelled and self.chance(0.3)
        if wanted and len(text(term)) < 1000:  # a spelling repeats its arguments
            return ("either", term, respell(term, domain[0], ARRAYS[domain[0]], self.fresh()))
        return term

    def atom(self, scope):
        pick = self.random.choice
        sort, ways = pick([s for _, s in scope[-2:]] + self.focus), self.applications("Bool")

        def part(other):
            return self.term(other, scope, pick([1, 1, 2, 2, 3]))

        if ways and self.chance(0.25):
            return self.apply(pick(ways), part)
        if sort == "Bool":
            return self.leaf(sort, scope)
        if sort in DATATYPES and "Box" not in sort and self.chance(0.3):
            return (("_", "is", pick(DATATYPES[sort])[0]), part(sort))
        if sort == "Real" and len(self.numbers) == 2 and self.chance(0.1):
            return ("is_int", part(sort))
        if self.chance(0.04):
            return ("distinct", *(self.term(sort, scope, 1) for _ in range(pick([3, 4, 10]))))
        orders = ["<", "<=", ">", ">="] if sort in self.numbers else ["="]
        return (pick(["=", "distinct", *orders]), part(sort), part(sort))

    def hints(self, scope):
        """Any terms in scope will do, fit for matching or not."""
        pick, attributes = self.random.choice, []
        ways = [way for sort in [*self.focus, "Bool"] for way in self.applications(sort)]
        saved = self.quantifiers_left, self.script.unspecified
        self.quantifiers_left = 0
        for _ in range(pick([1, 1, 2])):
            terms = [
                self.apply(pick(ways), lambda sort: self.term(sort, scope, pick([0, 0, 1])))
                for _ in range(pick([0, 1, 1, 1, 2]) * bool(ways))
            ]
            attributes += (
                [":no-pattern", terms[0]]
                if terms and self.chance(0.1)
                else [":pattern", tuple(terms)]
            )
        self.quantifiers_left, self.script.unspecified = saved
        return attributes + pick([[], [], [":qid", self.fresh()], [":weight", pick("03")]])

    def quantifier(self, kind, scope, depth):
        pick = self.random.choice
        self.quantifiers_left -= 1
        parts = [
            part for sort in self.focus for part in ARRAYS.get(sort, ()) if part in UNINTERPRETED
        ]
        bound = [
            (self.fresh(), pick((self.focus + parts) * 4 + ["Bool"]))
            for _ in range(pick([1, 1, 2]))
        ]
        body = self.formula(scope + bound, depth - pick([0, 1]))
        return (
            kind,
            tuple(bound),
            ("!", body, *self.hints(scope + bound)) if self.chance(0.4) else body,
        )

    def formula(self, scope, depth):
        pick, roll = self.random.choice, self.random.random()
        if depth > 0 and self.quantified and self.quantifiers_left > 0 and roll < 0.55:
            return self.quantifier(pick(["forall", "exists"]), scope, depth)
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
        depth = self.random.choice([1, 2, 2] if self.quantified else [0, 0, 1, 2])
        return self.formula(self.script.constants, depth)

    def wide_assertion(self):
        """A `distinct` and a sum that are too large to be spelled out as they are read."""
        sort, scope = self.random.choice(self.numbers), self.script.constants
        wide = [(self.fresh(), sort) for _ in range(34)]
        scope += wide
        self.quantifiers_left = 0
        terms = [name if self.chance(0.9) else self.term(sort, scope, 1) for name, _ in wide]
        chain = "s"
        for _ in range(3):
            chain = (
                "let",
                (("s", (self.random.choice("+-"), "s", self.leaf(sort, scope), "s")),),
                chain,
            )
        total = ("let", (("s", ("+", *terms)),), chain)
        apart = ("distinct", *terms)
        return (
            "and",
            apart if self.chance(0.7) else ("not", apart),
            ("<", total, self.leaf(sort, scope)),
        )

    def shadow(self):
        """A polyhedron that is wide enough for its projection to be found as a hull."""
        pick = self.random.choice
        inner = [self.fresh() for _ in range(66)]
        outer = [name for name, sort in self.script.constants if sort == "Real"]
        rows = [("<=", *pair) for pair in pairwise(inner[3:])]
        for _ in range(self.random.randint(5, 9)):
            names = pick(outer), pick(inner[:4]), pick([*inner[:4], inner[-1]])
            total = ("+", *(("*", self.factor("Real"), name) for name in names))
            rows.append(("<=", total, self.value("Real")))
        return ("exists", tuple((name, "Real") for name in inner), ("and", *rows))

    def axioms(self):
        """On one function or array at all numbers, so that their models tend to be infinite."""
        pick, sort, name = self.random.choice, self.numbers[0], self.fresh()
        self.quantifiers_left = 0
        if self.has_functions:
            self.script.declarations.append(("declare-fun", name, (sort,), sort))
        else:
            self.script.constants.append((name, INTS))

        def at(argument):
            return (name, argument) if self.has_functions else ("select", name, argument)

        def claim():
            place = pick(["x", "x", ("+", "x", self.value(sort)), ("-", "x")])
            line = ("+", ("*", self.factor(sort), "x"), self.leaf(sort, self.script.constants))
            step = ("+", at("x"), self.value(sort))
            guard = (pick(["<", ">=", "distinct"]), "x", self.value(sort))
            return ("=>", guard, (pick(["=", "=", "<", ">"]), at(place), pick([line, line, step])))

        claims = [pick([claim(), ("and", claim(), claim())]) for _ in range(pick([1, 1, 2]))]
        point = (pick(["=", "<"]), at(self.leaf(sort, self.script.constants)), self.value(sort))
        return [*(("forall", (("x", sort),), body) for body in claims), point]

    def special_assertions(self):
        """Now and then, in place of random formulas, a kind that has a method of its own."""
        if self.script.profile == "LRA" and self.chance(0.04):
            return [("not", self.shadow()), self.atom(self.script.constants)]
        if self.script.profile in ("functions", "real-functions", "arrays") and self.chance(0.12):
            return self.axioms()
        if self.script.profile == "functions" and self.chance(0.4):
            kind = self.random.choice(KINDS + CORNERS)
            declarations, formulas = kind(self.random)
            self.script.has_sets = kind is nested_sets
            self.script.declarations += declarations
            return formulas
        if self.script.profile == "ground-arithmetic" and self.chance(0.5):
            declarations, formulas = self.random.choice(PUZZLES)(self.random)
            self.script.declarations += declarations
            return formulas
        return []

    def finish(self):
        commands = self.script.commands
        count = self.random.randint(1, 3) if self.quantified else self.random.randint(4, 10)
        commands += [("assert", self.assertion()) for _ in range(count)]
        while self.chance(0.2):
            commands += [("push", "1"), ("assert", self.assertion()), ("check-sat",), ("pop", "1")]
        flags = [name for name, sort in self.script.constants if sort == "Bool"]
        if flags and self.chance(0.3):
            commands.append(
                ("check-sat-assuming", (self.random.choice([flags[0], ("not", flags[0])]),))
            )
        commands.append(("check-sat",))
        self.quantifiers_left = self.random.choice([1, 1, 2])
        unspecified = self.script.unspecified
        self.script.subject = self.quantifier("exists", self.script.constants, 1)
        self.script.unspecified = unspecified
        if not self.quantified and self.chance(0.05):
            commands.insert(0, ("assert", self.wide_assertion()))
        recursive = any(declaration[0].endswith("-rec") for declaration in self.script.declarations)
        self.script.decided = not (self.quantified or self.nonlinear or recursive)
        if special := self.special_assertions():
            commands[:] = [*(("assert", formula) for formula in special), ("check-sat",)]
        # Checks on the way let later assertions use what earlier ones were simplified without.
        if not self.quantified and self.chance(0.3):
            for _ in range(2):
                commands.insert(self.random.randrange(len(commands)), ("check-sat",))
        return self.script


def generate(seed, profile=None):
    return Generator(seed, profile).finish()


def plain(term):
    if isinstance(term, str):
        return "ite" if term == "choose" else term
    if term[:1] == ("either",) or (term[:1] == ("!",) and ":named" not in term):
        return plain(term[1])
    return tuple(map(plain, term))


def rich(term):
    if isinstance(term, str):
        return term
    return rich(term[2]) if term[:1] == ("either",) else tuple(map(rich, term))


def render(script, commands=None, constants=True):
    names = [("declare-const", *constant) for constant in script.constants if constants]
    lines = [("set-logic", "ALL"), *script.sorts, *names, *script.declarations]
    lines += script.commands if commands is None else commands
    return "".join(text(plain(line)) + "\n" for line in lines)


def render_rich(script):
    lines = [
        *script.sorts,
        *(("declare-const", *c) for c in script.constants),
        *script.declarations,
    ]
    if any("choose" in text(line) for line in lines + script.commands):
        lines = [*POLYMORPHIC, *lines]
    if script.scoped:
        ending = ("pop", "1") if len(lines) % 2 else ("reset-assertions",)
        lines = [("push", "1"), *lines, ("assert", "false"), ending]
    head = [("set-option", ":global-declarations", "true")] * script.scoped
    head += [("set-logic", "UFDTNRA" if script.real_numerals else "ALL")]
    source = "".join(text(rich(line)) + "\n" for line in head + lines + script.commands)
    source = respell_sorts(source) if script.respelled else source
    source = re.sub(r"\bn_\d+", lambda name: script.aliases.get(name[0], name[0]), source)
    source = source.replace(" :qid", ":qid")
    return re.sub(r"(\d)\.0", r"\1", source) if script.real_numerals else source
