"""Generated sentences of real algebra, of degree up to 3 in up to 4 variables.

A sentence and its negation must get opposite answers, and none that z3 and cvc5 contradict. Every
fourth is also opened: z3 must find no point at which the reply to get-qe differs from it, and no
value beyond an optimum. Every fourth is read over the integers too, with quotients and powers.
"""

import random
import sys

from batches import OPPOSITE, answers, is_error
from generate import numeral, text
from harness import make_parser, sweep
from sente_check.syntax import parse

NAMES = "wxyz"


class Sentence:
    def __init__(self, seed, sort="Real"):
        self.random, self.sort = random.Random(seed), sort
        self.names = NAMES[: self.random.randint(1, 4)]
        self.divides = seed % 5 == 0 or sort == "Int"
        self.matrix = self.formula(self.names, 2)
        self.prefix = [(self.random.choice(["forall", "exists"]), name) for name in self.names]

    def number(self):
        return numeral(self.random.choice([-3, -2, -1, -1, 1, 1, 2, 5]), self.sort)

    def monomial(self, names):
        degree = self.random.choice([1, 1, 2, 2, 3])
        return ("*", self.number(), *self.random.choices(names, k=degree))

    def polynomial(self, names):
        terms = [self.monomial(names) for _ in range(self.random.randint(1, 3))]
        return ("+", *terms, self.random.choice([self.number(), numeral(0, self.sort)]))

    def atom(self, names):
        relation, left = (
            self.random.choice(["<", "<=", "=", ">", ">=", "distinct"]),
            self.polynomial(names),
        )
        if not self.divides or self.random.random() < 0.7:
            return (relation, left, numeral(0, self.sort))
        name = self.random.choice(names)
        operator = "/" if self.sort == "Real" else self.random.choice(["div", "mod", "^"])
        if operator == "^":
            return ("and", ("<=", "0", name, "6"), (relation, left, ("^", "2", name)))
        return (
            "and",
            ("distinct", name, numeral(0, self.sort)),
            (relation, (operator, left, name), self.number()),
        )

    def formula(self, names, depth):
        if not depth or self.random.random() < 0.35:
            return self.atom(names)
        return (
            self.random.choice(["and", "and", "or"]),
            *(self.formula(names, depth - 1) for _ in range(2)),
        )

    def closed(self, start=0):
        body = self.matrix
        for kind, name in reversed(self.prefix[start:]):
            body = (kind, ((name, self.sort),), body)
        return text(body)

    def declarations(self, count):
        return "".join(f"(declare-const {name} {self.sort})" for name in self.names[:count])


def faults_in(replies):
    return [reply for reply in replies if reply in ("crash", "timeout") or is_error(reply)]


def is_contradicted(script, answer, solvers, tally):
    """z3 has the first word. Where it disagrees, cvc5 must side with Sente."""
    (first,) = solvers["z3"].answers([script])
    tally["confirmed by a peer"] += first == [answer]
    return first == [OPPOSITE[answer]] and solvers["cvc5"].answers([script]) != [[answer]]


def check_sentences(seeds, solvers, tally):
    sentences = [Sentence(seed).closed() for seed in seeds]
    scripts = [f"(assert {form})(check-sat)" for s in sentences for form in (s, f"(not {s})")]
    results = solvers["sente"].run([f"{script}(get-info :reason-unknown)" for script in scripts])
    solvers["z3"].answers(scripts[::2])
    for seed, script, plain, negated in zip(
        seeds, scripts[::2], results[::2], results[1::2], strict=True
    ):
        pair = (plain[0], negated[0])
        tally.update(["scripts", plain[0]])
        tally["left open by a limit"] += "unknown" in pair
        answer = plain[0] if plain[0] in OPPOSITE else OPPOSITE.get(negated[0])
        if faults := faults_in(plain + negated):
            yield seed, script, f"Sente says {faults[0]}"
        elif "(:reason-unknown incomplete)" in plain + negated or pair in (
            ("sat",) * 2,
            ("unsat",) * 2,
        ):
            yield seed, script, f"it and its negation get {pair}"
        elif answer and is_contradicted(script, answer, solvers, tally):
            yield seed, script, f"the peers contradict {answer}"


def elimination_claims(sentence, solvers):
    """Bounds by roots are Sente's own, so there it is asked itself, at some points."""
    count = (len(sentence.names) + 1) // 2 - (len(sentence.names) == 1)
    head, formula = sentence.declarations(count), sentence.closed(count)
    (replies,) = solvers["sente"].run([f"{head}(get-qe {formula})"])
    if replies[0].startswith("(error"):
        return replies, []
    if "root-" not in replies[0]:
        return replies, [(f"{head}(assert (distinct {replies[0]} {formula}))(check-sat)", "unsat")]
    claims = []
    for _ in range(3):
        point = "".join(
            f"(define-fun {name} () Real {text(sentence.number())})"
            for name in sentence.names[:count]
        )
        (truth,) = solvers["sente"].answers([f"{point}(assert {replies[0]})(check-sat)"])
        claims += [
            (f"{point}(assert {formula})(check-sat)", answer)
            for answer in truth
            if answer in OPPOSITE
        ]
    return replies, claims


def optimum_claims(sentence, solvers):
    facts = f"{sentence.declarations(4)}(assert {text(sentence.matrix)})(assert (<= (* w w) 9.0))"
    (replies,) = solvers["sente"].run([f"{facts}(maximize w)(check-sat)(get-objectives)"])
    if replies[0] != "sat":
        return replies, []
    optimum = parse(" ".join(replies[1:]).encode())[0][1][1]
    attained = "epsilon" not in text(optimum)
    value = text(optimum if attained else optimum[1] if optimum[0] == "+" else "0.0")
    demands = [
        (f"(> w {value})", "unsat"),
        (f"(= w {value})", "sat" if attained else "unsat"),
        (f"(> w (- {value} 0.001))", "sat"),
    ]
    return replies, [(f"{facts}(assert {demand})(check-sat)", answer) for demand, answer in demands]


def check_questions(seeds, solvers, tally):
    for seed in seeds:
        sentence = Sentence(seed)
        replies, claims = (optimum_claims if seed % 8 == 5 else elimination_claims)(
            sentence, solvers
        )
        if not sentence.divides and (faults := faults_in(replies)):
            yield seed, sentence.closed(), f"Sente says {faults[0]}"
        for script, answer in claims:
            tally["claims"] += 1
            if is_contradicted(script, answer, solvers, tally):
                yield seed, script, f"the peers contradict the claim that this is {answer}"


def check_integers(seeds, solvers, tally):
    sentences = [Sentence(seed, "Int") for seed in seeds]
    scripts = [
        f"{s.declarations(4)}(assert {text(s.matrix)})(assert {text(s.formula(s.names, 1))})(check-sat)"
        for s in sentences
    ]
    engines = ["all", "all", "search", "factors", "small-factors", "bits", "bounded"]
    bounds = "".join(f"(assert (<= (- 4) {name} 6))" for name in NAMES)
    scripts = [
        script.replace(
            "(assert", bounds[: len(s.names) * len(bounds) // 4] + "(assert", seed % 3 == 0
        )
        for seed, s, script in zip(seeds, sentences, scripts, strict=True)
    ]
    ours = solvers["sente"].run(
        [
            f"(set-option :engine {engines[seed % 7]})(set-option :rlimit 100000){script}"
            for seed, script in zip(seeds, scripts, strict=True)
        ]
    )
    solvers["z3"].answers(scripts)
    for seed, script, replies in zip(seeds, scripts, ours, strict=True):
        if faults := faults_in(replies):
            yield seed, script, f"Sente says {faults[0]}"
        elif answers(replies)[0] in OPPOSITE and is_contradicted(
            script, replies[0], solvers, tally
        ):
            yield seed, script, f"the peers contradict {replies[0]}"


def check_polynomials(seeds, solvers, tally):
    yield from check_sentences(seeds, solvers, tally)
    yield from check_questions([seed for seed in seeds if seed % 4 == 1], solvers, tally)
    yield from check_integers([seed for seed in seeds if seed % 4 == 2], solvers, tally)


if __name__ == "__main__":
    sys.exit(sweep(make_parser(__doc__).parse_args(), check_polynomials, 100, 1))
