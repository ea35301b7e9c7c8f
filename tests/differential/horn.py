"""Generated Horn systems, or files: answers beside z3's, and evidence put to z3 and cvc5."""

import random
import re
import sys
from pathlib import Path

from batches import OPPOSITE, answers, make_solvers
from certified import check_certificates
from generate import numeral
from harness import make_parser, sweep
from sente_check.syntax import parse

SORTS = (
    "(declare-datatypes ((Row 0)) (((end) (item (first Int) (rest Row)))))"
    "(declare-datatypes ((Spot 0)) (((spot (across Int) (lit Bool)))))\n"
)
ARRAY = "(Array Int Int)"
PROFILES = [
    ["Int"],
    ["Int"],
    ["Int", "Int", "Bool"],
    ["Real", "Real", "Bool"],
    ["Int", ARRAY],
    ["Int", "Row"],
    ["Int", "Spot", "Bool"],
]


def text(expression):
    """The parser leaves a quoted name without its last bar."""
    if isinstance(expression, str):
        return expression + "|" * expression.startswith("|")
    return "(" + " ".join(map(text, expression)) + ")"


class Systems:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.sorts = self.pick(PROFILES)
        self.predicates = [
            (f"p{i}", [self.pick(self.sorts) for _ in range(self.pick([0, 1, 2, 2, 3]))])
            for i in range(self.pick([1, 2, 3, 4]))
        ]
        self.variables = [(f"v{i}", sort) for i, sort in enumerate(self.sorts * 3)][:6]

    def word(self, depth):
        if depth <= 0:
            return self.pick(["#x5", "#b1100", (("_", "int_to_bv", "4"), self.term("Int", 0))])
        operator = self.pick(
            [
                "bvadd",
                "bvsub",
                "bvand",
                "bvor",
                "bvxor",
                "bvshl",
                "bvlshr",
                "bvashr",
                "bvnot",
                "bvneg",
                "bvmul",
                "concat",
            ]
        )
        left, right = self.word(depth - 1), self.word(0)
        if operator == "concat":
            return (("_", "extract", "5", "2"), (operator, left, right))
        return (
            (operator, left)
            if operator in ("bvnot", "bvneg")
            else (operator, left, "#x3" if operator == "bvmul" else right)
        )

    def number(self, sort, depth):
        def small():
            return numeral(self.random.randint(-2, 5), sort)

        left = self.term(sort, depth - 1)
        ways = [
            ("+", left, small()),
            ("+", left, small()),
            ("-", left, self.term(sort, 0)),
            ("*", small(), left),
            small(),
        ]
        if sort == "Int" and self.random.random() < 0.15:
            ways = [
                ("mod", left, "3"),
                ("div", left, "2"),
                ("ubv_to_int", self.word(self.pick([1, 2]))),
            ]
        ways += [("select", self.term(ARRAY, 0), left)] * 3 if ARRAY in self.sorts else []
        ways += [("across", self.term("Spot", 0))] * 3 if "Spot" in self.sorts else []
        return self.pick(ways)

    def term(self, sort, depth):
        names = [name for name, other in self.variables if other == sort]
        if depth <= 0 or self.random.random() < 0.4:
            return self.pick(names)
        if self.random.random() < 0.1:
            return ("ite", self.atom(), self.term(sort, depth - 1), self.term(sort, depth - 1))
        if sort in ("Int", "Real"):
            return self.number(sort, depth)
        if sort == ARRAY:
            return self.pick(
                [
                    ("store", self.pick(names), self.term("Int", 0), self.term("Int", 1)),
                    (("as", "const", ARRAY), "0"),
                ]
            )
        if sort == "Row":
            return self.pick(["end", ("item", self.term("Int", 0), self.pick(names))])
        return (
            ("spot", self.term("Int", 1), self.term("Bool", 0))
            if sort == "Spot"
            else self.pick(["true", "false", self.atom()])
        )

    def atom(self):
        sort = self.pick([self.sorts[0], *self.sorts])
        relation = self.pick(["=", "=", "distinct", *["<", "<=", ">"] * (sort in ("Int", "Real"))])
        return (
            relation,
            self.term(sort, 0),
            numeral(self.random.randint(0, 6), sort)
            if sort == self.sorts[0] and self.random.random() < 0.5
            else self.term(sort, 1),
        )

    def call(self, depth, predicate=None):
        name, sorts = predicate or self.pick(self.predicates)
        arguments = [
            numeral(self.pick([0, 1]), s)
            if depth == 2 and s in ("Int", "Real") and self.random.random() < 0.7
            else self.term(s, min(depth, 1))
            for s in sorts
        ]
        return (name, *arguments) if sorts else name

    def clause(self, head, calls):
        parts = [self.call(self.pick([0, 0, 0, 1])) for _ in range(calls)]
        if calls and self.random.random() < 0.1:
            parts[0] = ("or", parts[0], self.call(0))
        parts += [
            self.pick([self.atom(), ("or", self.atom(), self.atom())]) if calls else self.atom()
            for _ in range(self.pick([0, 1, 1, 2]) + (head == "false"))
        ]
        body, variables = ("and", "true", *parts), tuple(self.variables)
        forms = [("forall", variables, ("=>", body, head))] * 4
        return (
            "assert",
            self.pick(
                [
                    *forms,
                    ("not", ("exists", variables, ("and", body, ("not", head)))),
                    ("forall", variables, ("or", head, ("not", body))),
                ]
            ),
        )

    def script(self):
        commands = [("declare-fun", name, tuple(sorts), "Bool") for name, sorts in self.predicates]
        commands.append(self.clause(self.call(2, self.predicates[0]), 0))
        commands += [
            self.clause(self.call(1, predicate), self.pick([0, 1, 1, 1, 1, 2]))
            for predicate in self.predicates * 2
        ]
        commands += [self.clause(self.pick(["false", "false", self.atom()]), self.pick([1, 1, 2]))]
        return f"(set-logic HORN){SORTS}" + "\n".join(map(text, commands))


def model_claims(commands, model):
    """Each is unsatisfiable if the model is right."""
    start = "".join(text(c) for c in commands if c[0].startswith("declare-datatype")) + "".join(
        map(text, model)
    )
    return [f"{start}(assert (not {text(c[1])}))(check-sat)" for c in commands if c[0] == "assert"]


def derivation_claims(commands, proof):
    """Each step: its clause, with its premises, implies its fact."""
    start, names, claims, rest = (
        "".join(text(c) for c in commands if c[0].startswith("declare-")),
        {},
        [],
        proof[0][1],
    )
    clauses = "".join(text(c) for c in commands if c[0] == "assert")
    while rest[0] == "let":
        (name, step), rest = rest[1][0], rest[2]
        names[name] = step[-1]
        if step[0] != "asserted":
            premises = "".join(f"(assert {text(names[premise])})" for premise in step[1:-1])
            claims.append(f"{start}{premises}(assert (not {text(step[-1])}))(check-sat)")
        else:
            claims.append(f"{start}{clauses}(assert (not {text(step[1])}))(check-sat)")
    return claims if names[rest[1]] == "false" else ["(check-sat)"]


def evidence_claims(script, replies):
    commands, evidence = parse(script.encode()), parse("\n".join(replies[1:]).encode())
    kept = [
        part
        for part in evidence
        if isinstance(part, list) and part[:1] not in (["error"], [":players"])
    ]
    return (
        (model_claims if replies[0] == "sat" else derivation_claims)(commands, kept[0])
        if kept
        else []
    )


def judge(claims, solvers):
    """ "confirmed", "refuted" or "unconfirmed"; cvc5 is asked where z3 does not confirm."""
    left = [
        (claim, answer)
        for claim, answer in zip(claims, solvers["z3"].answers(claims), strict=True)
        if answer != ["unsat"]
    ]
    second = solvers["cvc5"].answers([f"(set-logic ALL){claim}" for claim, _ in left])
    left = [
        first + other for (_, first), other in zip(left, second, strict=True) if other != ["unsat"]
    ]
    return (
        "refuted"
        if any("sat" in pair for pair in left)
        else "unconfirmed"
        if left or not claims
        else "confirmed"
    )


def engine_for(seed):
    """Alone, the engines that Spacer would mostly beat to the answer."""
    sorts = Systems(seed).sorts
    view = "cells" if ARRAY in sorts else "folds" if "Row" in sorts else "all"
    special = ["leap", "k-induction", "constants", "guess-polynomials", "all"][seed // 8 % 5]
    return ["all", "all", special, "spacer", "guess", "unroll", view, view][seed % 8]


def as_rules(seed, script):
    """Every fourth system reaches Sente in z3's commands for rules."""
    variables = Systems(seed).variables
    if seed % 4 != 1:
        return script
    script = re.sub(r"\(declare-fun (\w+ \(.*\)) Bool\)", r"(declare-rel \1)", script)
    script = re.sub(
        rf"\(assert \(forall {re.escape(text(variables))} (.*)\)\)", r"(rule \1)", script
    )
    return script.replace(
        SORTS, SORTS + "".join(text(("declare-var", *variable)) for variable in variables)
    )


QUESTIONS = "(check-sat)(get-model)(get-proof)"


def check_systems(seeds, solvers, tally):
    scripts = {seed: Systems(seed).script() for seed in seeds}
    options = {
        seed: f"(set-option :engine {engine_for(seed)})(set-option :horn-simplify {str(seed % 3 > 0).lower()})"
        for seed in seeds
    }
    ours = solvers["sente"].run(
        [
            f"{options[seed]}{as_rules(seed, script)}{QUESTIONS}(get-info :all-statistics)"
            for seed, script in scripts.items()
        ]
    )
    theirs = solvers["z3"].answers([f"{script}(check-sat)" for script in scripts.values()])
    found = {
        seed: evidence_claims(script, replies)
        for (seed, script), replies, peer in zip(scripts.items(), ours, theirs, strict=True)
        if replies[0] in OPPOSITE and (seed % 5 == 0 or peer == [OPPOSITE[replies[0]]])
    }
    solvers["z3"].answers([claim for claims in found.values() for claim in claims])
    yield from check_certificates(
        {s: f"{options[s]}{script}(check-sat)" for s, script in scripts.items() if s % 9 == 0},
        solvers,
        tally,
    )
    rejected = " :horn-evidence-rejected 0"  # the count runs through the batch
    for (seed, script), replies, peer in zip(scripts.items(), ours, theirs, strict=True):
        answer, verdict = (
            (answers(replies) or ["error"])[0],
            judge(found[seed], solvers) if seed in found else "not asked",
        )
        tally.update(
            [
                "scripts",
                answer,
                f"evidence {verdict}",
                *["z3 agrees"] * (peer == [answer] != ["unknown"]),
            ]
        )
        contradicted = peer == [OPPOSITE.get(answer)]
        tally["z3 is shown wrong"] += contradicted and verdict == "confirmed"
        if (
            answer == "error"
            or replies[-1] in ("crash", "timeout")
            or verdict == "refuted"
            or (contradicted and verdict != "confirmed")
        ):
            yield (
                seed,
                options[seed] + script + QUESTIONS,
                f"{answer}, z3 {peer}, evidence {verdict}, {replies[-1]}",
            )
        elif rejected not in replies:
            rejected = next(reply for reply in replies if "rejected" in reply)
            yield seed, options[seed] + script + QUESTIONS, "Sente rejects its own evidence"


def check_files(options):
    solvers, refuted = make_solvers(options.sente, options.z3, options.cvc5, 2000), 0
    for path in options.files:
        script = re.sub(r"\((check-sat|exit|get-model)\)", "", path.read_text())
        replies = solvers["sente"].run([script + QUESTIONS])[0]
        verdict = (
            judge(evidence_claims(script, replies), solvers) if replies[0] in OPPOSITE else "open"
        )
        refuted += verdict == "refuted"
        print(verdict, replies[0], path, flush=True)
    return refuted > 0


if __name__ == "__main__":
    parser = make_parser(__doc__)
    parser.add_argument("--files", type=Path, nargs="+", help="check these instead")
    arguments = parser.parse_args()
    sys.exit(check_files(arguments) if arguments.files else sweep(arguments, check_systems))
