"""Generated objectives: z3 must find each optimum attained or approached, and nothing better."""

import random
import sys

from generate import numeral, text
from harness import make_parser, sweep
from sente_check.syntax import parse


class Problem:
    def __init__(self, seed):
        self.random = random.Random(seed)
        sorts = self.random.choice([["Int"], ["Real"], ["Int", "Real"]])
        self.sorts = {name: self.random.choice(sorts) for name in "xyzuv"}
        self.sort = sorts[-1]
        parts = [self.formula("xyz", 2) for _ in range(self.random.randint(2, 4))]
        parts += [
            ("<=", self.number(-9), self.leaf(name), self.number(9))
            for name in "xyz"
            if self.random.random() < 0.6
        ]
        if seed % 2:
            inner = ("exists", (("v", self.sorts["v"]),), self.formula("xyuv", 1))
            parts.append(
                (
                    "forall",
                    (("u", self.sorts["u"]),),
                    (
                        "=>",
                        ("<=", self.number(0), self.leaf("u"), self.number(3)),
                        self.random.choice([inner, self.formula("xyu", 1)]),
                    ),
                )
            )
        self.facts = "".join(f"(declare-const {name} {self.sorts[name]})" for name in "xyz") + text(
            ("assert", ("and", *parts))
        )
        self.minimal, self.objective = seed % 4 > 1, text(self.sum("xyz"))
        self.script = f"{self.facts}({'minimize' if self.minimal else 'maximize'} {self.objective})(check-sat)(get-objectives)"

    def number(self, value):
        return numeral(value, self.sort)

    def leaf(self, name):
        return name if self.sorts[name] == self.sort else ("to_real", name)

    def sum(self, names):
        return (
            "+",
            *(
                ("*", self.number(self.random.choice([-2, -1, 1, 1, 3])), self.leaf(name))
                for name in self.random.sample(names, 2)
            ),
        )

    def formula(self, names, depth):
        if depth and self.random.random() < 0.5:
            bound = self.random.choice(
                [
                    ("_", "at-most", "1"),
                    ("_", "at-least", "1"),
                    ("_", "pbge", "2", "2", "1"),
                    ("_", "pbeq", "1", "1", "1"),
                ]
            )
            return (
                self.random.choice(["or", "or", "or", "and", bound]),
                self.formula(names, depth - 1),
                self.formula(names, depth - 1),
            )
        return (
            self.random.choice(["<", "<=", "<=", ">="]),
            self.sum(names),
            self.number(self.random.randint(-5, 9)),
        )

    def claims(self, optimum):
        """Pairs of a script and the answer that it must get."""
        better, reaches, sign = ("<", "<=", "+") if self.minimal else (">", ">=", "-")
        if "oo" in text(optimum):
            demands = [(better, text(self.number(-(10**9) if self.minimal else 10**9)), "sat")]
        elif "epsilon" in text(optimum):
            value = text(optimum[1]) if optimum[0] == "+" else "0.0"
            demands = [(reaches, value, "unsat"), (better, f"({sign} {value} 0.000001)", "sat")]
        else:
            demands = [(better, text(optimum), "unsat"), ("=", text(optimum), "sat")]
        return [
            (f"{self.facts}(assert ({relation} {self.objective} {value}))(check-sat)", answer)
            for relation, value, answer in demands
        ]


def check_objectives(seeds, solvers, tally):
    problems, claims = [Problem(seed) for seed in seeds], []
    for seed, problem, replies in zip(
        seeds, problems, solvers["sente"].run([p.script for p in problems]), strict=True
    ):
        tally.update(["scripts", replies[0]])
        if replies[0] == "sat":
            claims += [
                (seed, problem.script, *claim)
                for claim in problem.claims(parse(" ".join(replies[1:]).encode())[0][1][-1])
            ]
        elif replies[0] == "unsat":
            claims.append((seed, problem.script, f"{problem.facts}(check-sat)", "unsat"))
        else:
            yield seed, problem.script, f"Sente answers {replies[0]}"
    for (seed, script, claim, wanted), found in zip(
        claims, solvers["z3"].answers([claim[2] for claim in claims]), strict=True
    ):
        tally["claims confirmed" if found == [wanted] else "claims open"] += 1
        if found in (["sat"], ["unsat"]) and found != [wanted]:
            yield seed, script, f"z3 answers {found} to {claim}"


if __name__ == "__main__":
    sys.exit(sweep(make_parser(__doc__).parse_args(), check_objectives, 200))
