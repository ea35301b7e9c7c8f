"""Generated scripts over bit-vectors of up to 4 bits, judged by plain enumeration.

Each must be decided. Its model, and the replies to get-qe and to an objective, are evaluated too.
Every eighth is also certified, and every eighth put to z3 at a width that enumeration cannot reach.
"""

import itertools
import random
import sys

from batches import OPPOSITE, answers
from certified import check_certificates
from generate import text
from harness import make_parser, sweep
from sente_check.syntax import parse
from words import compile_term, values_of

SAME = """bvadd bvadd bvsub bvmul bvand bvor bvxor bvnand bvnor bvxnor bvshl bvlshr bvashr bvudiv bvurem
bvsdiv bvsrem bvsmod bvudiv_i ext_rotate_left ext_rotate_right""".split()  # noqa: SIM905
RELATIONS = """= = = = distinct bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvuaddo bvsaddo bvusubo
bvssubo bvumulo bvsmulo bvsdivo bvumul_noovfl bvsmul_noovfl bvsmul_noudfl""".split()  # noqa: SIM905


def bit_sort(width):
    return ["_", "BitVec", str(width)]


class Problem:
    """With `stretch`, the same shapes are that many times as wide."""

    def __init__(self, seed, stretch=1):
        self.random, self.stretch, self.serial = random.Random(seed), stretch, 0
        self.main = self.random.randint(1, 4) * stretch
        self.constants = [(name, bit_sort(self.width())) for name in "ab"]
        self.has_array = seed % 5 == 0
        if self.has_array:
            self.constants[1] = ("b", ["Array", bit_sort(2 * stretch), bit_sort(stretch)])
        self.bits_left = 8 * stretch
        self.formula = ["and", *(self.boolean(self.constants, 3) for _ in range(2))]
        self.declarations = "".join(text(("declare-const", *pair)) for pair in self.constants)
        self.facts = self.declarations + text(("assert", self.formula))

    def width(self):
        return self.main if self.random.random() < 0.7 else self.random.randint(1, 4) * self.stretch

    def numeral(self, width):
        value = (
            self.random.choice([0, 1, -1, 2 ** (width - 1), self.random.getrandbits(width)])
            % 2**width
        )
        return self.random.choice([f"#b{value:0{width}b}", ["_", f"bv{value}", str(width)]])

    def leaf(self, scope, width):
        name, sort = self.random.choice(scope + scope[2:] * 2)
        if sort[0] == "Array":
            array = name
            if self.random.random() < 0.4:
                array = [
                    "store",
                    name,
                    self.word(scope, 2 * self.stretch, 0),
                    self.word(scope, self.stretch, 0),
                ]
            return self.resize(
                ["select", array, self.word(scope, 2 * self.stretch, 0)], self.stretch, width
            )
        return self.resize(name, int(sort[2]), width)

    def resize(self, term, own, width):
        if own > width:
            low = self.random.randint(0, own - width)
            return [["_", "extract", str(low + width - 1), str(low)], term]
        if own < width and width % own == 0 and self.random.random() < 0.3:
            return [["_", "repeat", str(width // own)], term]
        extension = self.random.choice(["zero_extend", "sign_extend"])
        return [["_", extension, str(width - own)], term] if own < width else term

    def word(self, scope, width, depth):
        choice = self.random.random()
        if not depth or choice < 0.25:
            return self.numeral(width) if self.random.random() < 0.3 else self.leaf(scope, width)

        def part(size=width):
            return self.word(scope, size, depth - 1)

        if choice < 0.67:
            return [self.random.choice(SAME), part(), part()]
        if choice < 0.75:
            rotation = [
                "_",
                self.random.choice(["rotate_left", "rotate_right"]),
                str(self.random.randint(0, 5)),
            ]
            return [self.random.choice(["bvnot", "bvneg", rotation]), part()]
        if choice < 0.81:
            return ["ite", self.boolean(scope, 0), part(), part()]
        if choice < 0.85:
            return [
                ["_", self.random.choice(["int_to_bv", "int2bv"]), str(width)],
                self.integer(scope, depth - 1),
            ]
        if choice < 0.91 and width > 1:
            seam = self.random.randint(1, width - 1)
            return ["concat", part(seam), part(width - seam)]
        if choice < 0.94:
            bit = self.random.choice(
                [["bvcomp", part(), part()], ["bvredor", part()], ["bvredand", part()]]
            )
            return self.resize(bit, 1, width)
        other = self.width()
        return self.resize(part(other), other, width)

    def integer(self, scope, depth):
        conversion = self.random.choice(["ubv_to_int", "sbv_to_int", "bv2nat"])
        term = [conversion, self.word(scope, self.width(), depth)]
        number = str(self.random.randint(1, 5))
        return self.random.choice(
            [term, ["+", term, number], ["*", number, term], ["div", term, number]]
        )

    def boolean(self, scope, depth):
        choice, width = self.random.random(), self.width()
        if depth and choice < 0.5 and width <= self.bits_left:
            self.serial, self.bits_left = self.serial + 1, self.bits_left - width
            variable = (f"x{self.serial}", bit_sort(width))
            body = self.boolean([*scope, variable], depth - (self.random.random() < 0.6))
            self.bits_left += width
            return [self.random.choice(["forall", "exists"]), [variable], body]
        if depth and choice < 0.8:
            parts = [self.boolean(scope, depth - 1) for _ in range(2)]
            return [self.random.choice(["and", "or", "or", "=>", "="]), *parts]
        size = self.random.randint(0, 2)
        if choice > 0.97:
            return ["<=", self.integer(scope, size), self.integer(scope, 0)]
        if choice > 0.95:
            return [
                self.random.choice(["bvnego", ["_", "bit2bool", "0"]]),
                self.word(scope, width, size),
            ]
        return [self.random.choice(RELATIONS), *(self.word(scope, width, size) for _ in range(2))]

    def solutions(self, formula):
        holds = compile_term(formula, self.constants)
        points = itertools.product(*(values_of(sort) for _, sort in self.constants))
        return {point for point in points if holds(*point)}


def reply_tree(replies):
    return parse("\n".join(replies).encode())[0]


def judge_model(problem, solutions, replies):
    values = tuple(compile_term(value, [])() for _, value in reply_tree(replies))
    return "" if values in solutions else f"its model {values} is wrong"


def judge_elimination(problem, solutions, replies):
    if problem.has_array and "no quantifier-free" in replies[0]:
        return ""
    return "" if problem.solutions(reply_tree(replies)) == solutions else "get-qe is wrong"


def judge_optimum(problem, solutions, replies):
    best = max(point[0] for point in solutions)
    return "" if reply_tree(replies)[1][1] == str(best) else f"the optimum is {best}"


def script_and_judge(problem, seed):
    if seed % 8 == 1:
        return f"{problem.facts}(check-sat)(get-qe {text(problem.formula)})", judge_elimination
    if seed % 8 == 2:
        return f"{problem.facts}(maximize a)(check-sat)(get-objectives)", judge_optimum
    engine = "(set-option :engine integers)" * (seed % 16 == 3 and not problem.has_array)
    return f"{engine}{problem.facts}(check-sat)(get-value (a b))", judge_model


def check_narrow(seeds, solvers, tally):
    problems = [Problem(seed) for seed in seeds]
    tasks = [script_and_judge(*pair) for pair in zip(problems, seeds, strict=True)]
    results = solvers["sente"].run([script for script, _ in tasks])
    for seed, problem, (script, judge), replies in zip(
        seeds, problems, tasks, results, strict=True
    ):
        solutions = problem.solutions(problem.formula)
        tally.update(["scripts", replies[0]])
        if replies[0] == "unknown" and ":engine" in script:
            continue
        if replies[0] != ("sat" if solutions else "unsat") or replies[-1] in ("crash", "timeout"):
            yield seed, script, f"Sente answers {replies[0]} and {replies[-1]}"
        elif solutions or judge is judge_elimination:
            tally["replies evaluated"] += 1
            refusal = replies[1].startswith("(error") and "no quantifier-free" not in replies[1]
            if fault := replies[1] if refusal else judge(problem, solutions, replies[1:]):
                yield seed, script, fault


def check_wide(seeds, solvers, tally):
    """A short limit on steps keeps the hard ones from taking all the time."""
    scripts = {seed: Problem(seed, 8).facts + "(check-sat)" for seed in seeds}
    ours = solvers["sente"].run([f"(set-option :rlimit 100000){s}" for s in scripts.values()])
    theirs = solvers["z3"].answers(list(scripts.values()))
    for (seed, script), replies, other in zip(scripts.items(), ours, theirs, strict=True):
        tally["wide ones confirmed"] += answers(replies) == other != ["unknown"]
        if len(replies) != 1 or replies == ["crash"] or other == [OPPOSITE.get(replies[0])]:
            yield seed, script, f"Sente answers {replies}, and z3 {other}"


def check_bits(seeds, solvers, tally):
    yield from check_narrow(seeds, solvers, tally)
    yield from check_wide([seed for seed in seeds if seed % 8 == 5], solvers, tally)
    scripts = {seed: Problem(seed).facts + "(check-sat)" for seed in seeds if seed % 8 == 4}
    yield from check_certificates(scripts, solvers, tally)


if __name__ == "__main__":
    options = make_parser(__doc__).parse_args()
    sys.exit(sweep(options, check_bits, 200, 10))
