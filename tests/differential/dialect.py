"""Sessions as verifiers hold them, in z3's dialect: theories that Sente reads as uninterpreted, z3's
own operators, and goals under `push` and `pop` over axioms with triggers.

Only z3 reads all of it. A session is also put to Sente check by check, so that nothing is carried over.
"""

import random
import sys

from batches import OPPOSITE, answers
from harness import failures, make_parser, sweep

FLOAT, WORD, NUMBERS, TABLE = (
    "(_ FloatingPoint 2 3)",
    "(_ BitVec 3)",
    "(Seq Int)",
    "(Array Int Int)",
)
PRELUDE = f"""(declare-sort U 0)
(declare-datatypes ((Cell 0)) (((void) (cell (load Int) (mark Bool)))))
(declare-fun f (Int) Int)(declare-fun g (U) U)(declare-fun size (U) Int)(declare-fun box (Int) U)
(declare-fun p (U) Bool)(declare-fun r (U U) Bool)(declare-fun flag (Bool) U)(declare-fun bits ({WORD}) U)
(declare-const zero Int)(declare-const zero U)(declare-const map (-> Int Int))
"""
CONSTANTS = {"Int": "ijk", "U": "uvw", "Bool": "ab", "Cell": "c", "String": "st", WORD: "xy"}
CONSTANTS |= {FLOAT: "z", NUMBERS: "q", TABLE: "m"}
ORDERS = ["partial-order", "linear-order", "tree-order", "piecewise-linear-order"]


def over(names, *sorts):
    return [(name, *sorts) for name in names.split()]


# By theory and sort: the ways to make a term, each a literal, or an operator and its arguments' sorts.
RULES = {
    "functions": {
        "Int": ["0", "1", "2", ("f", "Int"), ("size", "U"), ("+", "Int", "Int"), ("-", "Int")],
        "U": [("g", "U"), ("g", "U"), ("box", "Int"), ("flag", "Bool"), "(as zero U)"],
        "Bool": [("p", "U"), ("r", "U", "U"), ("=", "U", "U"), *over("< <= =", "Int", "Int")],
    },
    "operators": {
        "Int": [
            "(- 3)",
            "(as zero Int)",
            "(rem i 3)",
            "(^ j 2)",
            "(** 2 3)",
            *over("rem *", "Int", "Int"),
            ("load", "Cell"),
            ("map", "Int"),
            ("select (_ as-array f)", "Int"),
            ("default", TABLE),
        ],
        TABLE: [(f"(as const {TABLE})", "Int"), ("store", TABLE, "Int", "Int")],
        "Cell": ["void", ("cell", "Int", "Bool"), ("(_ update-field load)", "Cell", "Int")],
        "Bool": [("=", "Cell", "Cell"), "(< (sin 0.5) 0.0)"],
    },
    "relations": {
        "Bool": [
            *((f"(_ {name} {number})", "U", "U") for number, name in enumerate(ORDERS)),
            ("(_ transitive-closure r)", "U", "U"),
        ]
    },
    "strings": {
        "String": [
            *('""', '"a"', r'"\u{61}"', r'"\u0061"', r'"\u{}"', '"a""b"', '"ab"', '"10"'),
            ("str.++", "String", "String"),
            ("str.at", "String", "Int"),
            ("str.from_int", "Int"),
            ("str.substr", "String", "Int", "Int"),
            ("str.replace", "String", "String", "String"),
        ],
        NUMBERS: [f"(as seq.empty {NUMBERS})", ("seq.unit", "Int"), ("seq.++", NUMBERS, NUMBERS)],
        "RegLan": ["re.all", ("str.to_re", "String"), ("re.*", "RegLan")],
        "Int": [
            *over("str.len str.to_int", "String"),
            ("str.indexof", "String", "String", "Int"),
            "(- 1)",
            "0",
            "1",
            ("seq.len", NUMBERS),
            ("seq.nth", NUMBERS, "Int"),
        ],
        "Bool": [
            *over("= = = str.prefixof str.suffixof str.contains", "String", "String"),
            ("=", NUMBERS, NUMBERS),
            ("str.in_re", "String", "RegLan"),
        ],
    },
    "words": {
        WORD: [
            *("#b000", "#b101", "#b111", "(_ bv9 3)", "((_ repeat 3) ((_ extract 1 1) x))"),
            "((_ sign_extend 1) ((_ extract 2 1) y))",
            "((_ zero_extend 2) (bvcomp x y))",
            "(concat ((_ extract 0 0) x) ((_ extract 2 1) y))",
            *over("bvnot bvneg", WORD),
            *((f"(_ rotate_{side} 4)", WORD) for side in ("left", "right")),
            *over("bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvshl bvlshr bvashr", WORD, WORD),
            *over("bvand bvor bvxor bvnand bvnor bvxnor", WORD, WORD),
            ("(_ int_to_bv 3)", "Int"),
            ("ite", "Bool", WORD, WORD),
        ],
        "Int": over("ubv_to_int sbv_to_int", WORD),
        "U": [("bits", WORD)],
        "Bool": [
            *over("= = = = bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvuaddo", WORD, WORD),
            ("bvnego", WORD),
        ],
    },
    "floats": {
        FLOAT: [
            *(f"(_ {name} 2 3)" for name in ("+zero", "-zero", "+oo", "-oo", "NaN")),
            *(f"(fp {bits})" for bits in ("#b0 #b00 #b00", "#b1 #b11 #b10", "#b1 #b11 #b00")),
            ("fp.neg", FLOAT),
            ("fp.add RNE", FLOAT, FLOAT),
            ("(_ to_fp 2 3) roundTowardZero", FLOAT),
        ],
        "Bool": [*over("= = = fp.eq fp.lt", FLOAT, FLOAT), ("fp.isNaN", FLOAT)],
    },
}


class Session:
    def __init__(self, seed):
        self.pick = pick = random.Random(seed)
        self.theory = pick.choice([*RULES, "functions", "functions"])
        self.is_closed = (
            pick.random() < 0.3
        )  # its terms have few constants, so that they have values
        self.options = f"(set-option :smt.mbqi {pick.choice(['false', 'false', 'true'])})"
        self.options += f"(set-option :smt.qi.eager_threshold {pick.choice([0, 2, 10])})"
        self.options += f"(set-option :global-decls {pick.choice(['true', 'false'])})"
        self.commands, self.checks, stack = [], [], [[]]
        for _ in range(pick.randint(1, 6) if self.theory == "functions" else 0):
            self.assert_formula(stack, self.axiom())
        for _ in range(pick.randint(2, 8)):
            self.change_scopes(stack)
            for _ in range(pick.randint(1, 3)):
                self.assert_formula(stack, self.axiom() if pick.random() < 0.1 else self.claim())
            literals = pick.choice(["", "", " a", " (not a) b"])
            self.commands.append(f"(check-sat{literals})")
            self.checks.append([line for scope in stack for line in scope] + self.commands[-1:])

    def change_scopes(self, stack):
        for _ in range(self.pick.randint(0, len(stack) - 1)):
            self.commands.append("(pop 1)")
            stack.pop()
        for _ in range(self.pick.choice([0, 1, 1, 1, 2])):
            self.commands.append("(push 1)")
            stack.append([])

    def assert_formula(self, stack, formula):
        self.commands.append(f"(assert {formula})")
        stack[-1].append(self.commands[-1])

    def term(self, sort, depth, scope):
        pick = self.pick
        leaves = [*CONSTANTS.get(sort, ""), *scope.get(sort, []) * 6]
        own = RULES[self.theory].get(sort, [])
        rules = own if own and pick.random() < 0.8 else RULES["functions"].get(sort, own)
        rules = [rule for rule in rules if depth > 0 or isinstance(rule, str)]
        if not rules or (
            leaves and pick.random() < (0.15 if depth > 1 else 0.5) * (not self.is_closed)
        ):
            return pick.choice(leaves)
        rule = pick.choice(rules)
        if isinstance(rule, str):
            return rule
        return f"({rule[0]} {' '.join(self.term(each, depth - 1, scope) for each in rule[1:])})"

    def literal(self, scope):
        atom = self.term("Bool", self.pick.choice([2, 2, 3]), scope)
        return self.pick.choice([atom, f"(not {atom})"])

    def claim(self, scope=None):
        parts = " ".join(self.literal(scope or {}) for _ in range(2))
        return self.pick.choice([self.literal(scope or {}), f"(or {parts})", f"(= {parts})"])

    def axiom(self, suffix=""):
        pick, one, two, number = self.pick, f"e{suffix}", f"h{suffix}", f"n{suffix}"
        scope, patterns = pick.choice(
            [
                ({"U": [one]}, [f"(g {one})", f"(p {one})", f"(g (g {one}))", f"(r {one} {one})"]),
                ({"Int": [number]}, [f"(f {number})", f"(box {number})", f"(f (+ {number} 1))"]),
                (
                    {"U": [one, two]},
                    [f"(r {one} {two})", f"(p {one}) (p {two})", f"(g {one}) (r (g {two}) {one})"],
                ),
            ]
        )
        body = self.claim(scope)
        if not suffix and pick.random() < 0.2:
            body = f"({pick.choice(['=', '=>'])} {body} {self.axiom('2')})"
        hints = f":pattern ({pick.choice(patterns)}) :weight {pick.choice([1, 1, 1, 3])}"
        binders = " ".join(f"({name} {sort})" for sort in scope for name in scope[sort])
        return f"(forall ({binders}) {pick.choice([f'(! {body} {hints})'] * 3 + [body])})"

    def script(self, commands):
        names = (f"(declare-const {name} {sort})" for sort in CONSTANTS for name in CONSTANTS[sort])
        return "\n".join([self.options, PRELUDE, "".join(names), *commands, ""])


def spell_orders_out(script):
    """With the axioms that z3's manual gives. Its own orders miss consequences of congruence."""
    comparable = "(or (R e h) (R h e))"
    below = f"(=> (and (R e o) (R h o)) {comparable})"
    above = f"(=> (and (R o e) (R o h)) {comparable})"
    partial = "(= (and (R e h) (R h e)) (= e h)) (=> (and (R e h) (R h o)) (R e o))"
    for number, more in enumerate(["", comparable, below, f"{below} {above}"]):
        name, operator = f"order{number}", f"(_ {ORDERS[number]} {number})"
        axiom = f"(forall ((e U) (h U) (o U)) (and {partial} {more}))".replace("R", name)
        if operator in script:
            declared = f"{PRELUDE}(declare-fun {name} (U U) Bool)(assert {axiom})"
            script = script.replace(operator, name).replace(PRELUDE, declared)
    return script


def contradicted(ours, theirs):
    return [i for i, (a, b) in enumerate(zip(ours, theirs, strict=False)) if OPPOSITE.get(a) == b]


def check_sessions(seeds, solvers, tally):
    sessions = [Session(seed) for seed in seeds]
    whole = [session.script(session.commands) for session in sessions]
    apart = ["(reset)\n".join(map(session.script, session.checks)) for session in sessions]
    # Limits strike at all sorts of places, and what is carried over must bear that.
    limited = [f"(set-option :rlimit {1 + seed * 37 % 400})" * (seed % 3 == 0) for seed in seeds]
    ours = solvers["sente"].run(
        [limit + script for limit, script in zip(limited, whole, strict=True)]
    )
    alone, theirs = solvers["sente"].run(apart), solvers["z3"].answers(whole)
    for i, seed in enumerate(seeds):
        found = answers(ours[i])
        tally.update([*found, "scripts"])
        tally["confirmed by a peer"] += sum(
            a == b != "unknown" for a, b in zip(found, theirs[i], strict=False)
        )
        for fault in [*failures(ours[i]), *failures(alone[i])]:
            yield seed, limited[i] + whole[i], fault
        if contradicted(found, answers(alone[i])):
            yield seed, limited[i] + whole[i], "a check by itself gets another answer"
        # z3 has faults of its own when it carries things over.
        doubts = {*contradicted(found, theirs[i]), *contradicted(answers(alone[i]), theirs[i])}
        for position in sorted(doubts):
            script = sessions[i].script(sessions[i].checks[position])
            again, spelled = solvers["z3"].answers([script, spell_orders_out(script)])
            if again == [theirs[i][position]] and spelled != [OPPOSITE[theirs[i][position]]]:
                yield seed, script, f"z3 says {theirs[i][position]}"


if __name__ == "__main__":
    sys.exit(sweep(make_parser(__doc__).parse_args(), check_sessions))
