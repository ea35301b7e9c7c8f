"""z3's rules over a small domain, with negation. Their meaning is worked out here, stratum by stratum.

Sente may refuse rules that negate a relation, but must not answer them wrongly.
"""

import random

from batches import answers

VALUES, RELATIONS = range(3), 4


class Program:
    """A rule is a head, the values that its guard allows, and calls with their signs. A body calls
    no later relation than its head, and negates only earlier ones."""

    def __init__(self, seed):
        pick = random.Random(seed)
        negation = pick.choice([0, 0.4])
        self.rules = []
        for head in sorted(pick.choices(range(RELATIONS), k=pick.randint(2, 6))):
            callees = pick.choices(range(head + 1), k=pick.randint(0, 2))
            calls = [(each, each == head or pick.random() >= negation) for each in callees]
            self.rules.append((head, pick.sample(VALUES, pick.randint(1, 3)), calls))
        self.query = pick.randrange(RELATIONS), pick.random() >= negation, pick.choice(VALUES)

    def is_horn(self):
        return self.query[1] and all(sign for *_, calls in self.rules for _, sign in calls)

    def answer(self):
        facts = set()
        for stratum in range(RELATIONS):
            for head, values, calls in [r for r in self.rules if r[0] == stratum] * len(self.rules):
                facts |= {
                    (head, x) for x in values if all(((r, x) in facts) == s for r, s in calls)
                }
        relation, sign, value = self.query
        return "sat" if ((relation, value) in facts) == sign else "unsat"

    def script(self):
        def call(relation, sign, argument="x"):
            return f"(r{relation} {argument})" if sign else f"(not (r{relation} {argument}))"

        lines = [f"(declare-rel r{i} (Int))" for i in range(RELATIONS)] + ["(declare-var x Int)"]
        for head, values, calls in self.rules:
            guard = " ".join(f"(= x {value})" for value in values)
            body = " ".join(call(*each) for each in calls)
            lines.append(f"(rule (=> (and true (or false {guard}) {body}) (r{head} x)))")
        return "\n".join([*lines, f"(query {call(*self.query)})\n"])


def check_rules(seeds, solvers, tally):
    programs = [Program(seed) for seed in seeds]
    said = solvers["sente"].run([program.script() for program in programs])
    for seed, program, replies in zip(seeds, programs, said, strict=True):
        refused = not program.is_horn() and "negate" in "".join(replies)
        stopped = replies == ["unknown"] or "timeout" in "".join(replies)
        tally["rules refused" if refused else "rules"] += 1
        if not refused and not stopped and answers(replies) != [program.answer()]:
            yield seed, program.script(), f"the rules give {program.answer()}, not {replies}"
