"""Closed formulas that Sente must decide, and projections that must be right.

The sentences are over recursive datatypes, records, enumerations and arrays of them, with guarded
selectors, unbounded arithmetic and up to three alternations; no bound variable indexes an array. Each
and its negation must get opposite answers, with no variable pinned to a value.

Each projection must hold in its model and imply its formula, by z3. It is also compared with those of
z3's commands `mbp-qel` and `mbp` at the same model. `mbp-qel` picks a model of its own, so ours is
chosen inside its result; the numbers that it leaves are then removed by `mbp`.
"""

import random
import re
import sys

from batches import OPPOSITE, answers, is_error
from certified import certified_answers
from generate import numeral, text
from harness import make_parser, sweep

DATATYPES = {
    "Light": [("red", []), ("amber", []), ("green", [])],
    "Slot": [("free", []), ("held", [("owner", "Int")])],
    "Pair": [("pair", [("left", "Int"), ("right", "Slot")])],
    "Signal": [
        ("dark", []),
        ("signal", [("shows", "Light"), ("waits", "Int"), ("manual", "Bool")]),
    ],
    "Stack": [("empty", []), ("on", [("top", "Int"), ("under", "Stack")])],
    "Tree": [("tip", []), ("fork", [("lower", "Tree"), ("key", "Int"), ("upper", "Tree")])],
    "Memory": [("memory", [("size", "Int"), ("words", "(Array Int Int)")])],
}
ARRAYS = {
    f"(Array Int {element})": ("Int", element) for element in ("Int", "Slot", "Light", "Stack")
}
ARRAYS["(Array Light Int)"] = ("Light", "Int")
SORTS = "".join(
    text(
        ("declare-datatypes", ((name, "0"),), (tuple((c, *fields) for c, fields in constructors),))
    )
    for name, constructors in DATATYPES.items()
)


class Sentences:
    def __init__(self, seed, free_indices=False):
        self.random = random.Random(seed)
        self.sorts = ["Int", *self.random.sample([*DATATYPES, *DATATYPES, *ARRAYS], 2)]
        self.free_indices, self.count = free_indices, 0

    def variables(self, count):
        self.count += count
        return [(f"v{self.count - i}", self.random.choice(self.sorts)) for i in range(count)]

    def index(self, sort, scope):
        if sort == "Light":
            return self.random.choice(["red", "green"])
        names = [name for name, other in scope if other == "Int" and self.free_indices]
        return self.random.choice([*names, *names, "0", "1"])

    def part(self, term, sort, scope, guards):
        """A field or an element of the term, whose tester goes to `guards`; None if it has none."""
        if sort in ARRAYS:
            return ("select", term, self.index(ARRAYS[sort][0], scope)), ARRAYS[sort][1]
        fields = [(c, field) for c, fields in DATATYPES.get(sort, []) for field in fields]
        if not fields:
            return None
        constructor, (selector, inner) = self.random.choice(fields)
        guards.append((("_", "is", constructor), term))
        return (selector, term), inner

    def path(self, sort, scope, guards):
        for _ in range(6 * bool(scope)):
            found, needed = self.random.choice(scope + scope[-2:]), []
            while found and len(needed) < 3 and (found[1] != sort or self.random.random() < 0.2):
                found = self.part(*found, scope, needed)
            if found and found[1] == sort:
                guards += needed
                return found[0]
        return None

    def term(self, sort, scope, guards, depth):
        pick = self.random.choice
        found = self.path(sort, scope, guards) if depth <= 0 or self.random.random() < 0.6 else None

        def inner(other):
            return self.term(other, scope, guards, depth - 1)

        if found:
            return found
        if sort == "Int":
            number = numeral(self.random.randint(-2, 3))
            return (
                number
                if depth <= 0
                else (
                    "+",
                    pick([number, inner(sort)]),
                    ("*", pick(["1", "1", "2", ("-", "1")]), inner(sort)),
                )
            )
        if sort in ARRAYS:
            if depth <= 0:
                return (("as", "const", sort), self.term(ARRAYS[sort][1], [], guards, -1))
            return (
                "store",
                inner(sort),
                self.index(ARRAYS[sort][0], scope),
                inner(ARRAYS[sort][1]),
            )
        if sort == "Bool":
            return pick(["true", "false"])
        name, fields = pick(DATATYPES[sort]) if depth > 0 else DATATYPES[sort][0]
        return (name, *(inner(part) for _, part in fields)) if fields else name

    def atom(self, scope, guards):
        sort = self.random.choice([*self.sorts, scope[-1][1]])
        left, right = (
            self.term(sort, scope, guards, depth) for depth in (0, self.random.choice([1, 1, 2]))
        )
        if sort in DATATYPES and self.random.random() < 0.2:
            return (("_", "is", self.random.choice(DATATYPES[sort])[0]), left)
        relation = self.random.choice(
            ["<", "<=", ">", "=", "not"] if sort == "Int" else ["=", "=", "not"]
        )
        return ("not", ("=", left, right)) if relation == "not" else (relation, left, right)

    def formula(self, scope, depth):
        if depth > 0:
            parts = [self.formula(scope, depth - self.random.choice([1, 2])) for _ in range(2)]
            return (self.random.choice(["and", "or", "=>"]), *parts)
        guards = []
        atom = self.atom(scope, guards)
        return (self.random.choice(["and", "=>"]), *guards, atom) if guards else atom

    def sentence(self, scope, blocks, kind):
        bound = self.variables(self.random.choice([1, 1, 2]))
        body = self.formula(scope + bound, 2 if blocks == 1 else 0)
        if blocks > 1:
            inner = self.sentence(
                scope + bound, blocks - 1, "exists" if kind == "forall" else "forall"
            )
            body = self.random.choice([inner, ("and" if kind == "exists" else "=>", body, inner)])
        return (kind, tuple(bound), body)


def check_sentences(seeds, solvers, tally):
    scripts = {}
    for seed in seeds:
        maker = Sentences(seed)
        sentence = maker.sentence([], 2 + seed % 3, maker.random.choice(["forall", "exists"]))
        options = f"(set-option :records {str(seed % 2 == 0).lower()})"
        checks = "".join(
            f"(push)(assert {text(f)})(check-sat)(pop)\n" for f in (sentence, ("not", sentence))
        )
        statistics = "(get-info :all-statistics)"
        scripts[seed] = f"{options}{SORTS}\n{statistics}{checks}{statistics}"
    for (seed, script), replies in zip(
        scripts.items(), solvers["sente"].run(list(scripts.values())), strict=True
    ):
        found, pins = answers(replies), [line for line in replies if "pinned" in line]
        tally.update(["scripts", *found[:1]])
        if len(found) != 2 or OPPOSITE.get(found[0]) != found[1]:
            yield seed, script, f"a sentence and its negation get {found or replies[-1:]}"
        elif pins[0] != pins[1]:
            yield seed, script, "a variable is pinned to a value"


def declare(variables):
    return SORTS + "".join(text(("declare-const", *variable)) for variable in variables)


class Task:
    """A conjunction, variables to remove from it, and in time a model and the projections."""

    def __init__(self, seed):
        maker, self.literals = Sentences(seed, free_indices=True), []
        self.free, self.bound = maker.variables(4), maker.variables(maker.random.choice([1, 2, 3]))
        for _ in range(maker.random.randint(2, 5)):
            atom = maker.atom(self.free + self.bound, self.literals)
            self.literals.append(atom)
        self.body = text(("and", "true", *self.literals))
        self.formula = text(("exists", tuple(self.bound), self.body))
        self.names = text(tuple(name for name, _ in self.bound))
        self.pins = self.ours = self.reduced = ""

    def reduce(self):
        literals = text(tuple(self.literals))
        return f"{declare(self.free + self.bound)}(mbp-qel {literals} {self.names})"

    def take_reduction(self, replies):
        found = " ".join(replies).partition(" output ")[2]
        known = set(
            re.findall(
                r"[^\s()]+", f"{SORTS} {self.formula} and or not ite let true false - >= <= mod"
            )
        )
        if all(
            word in known or re.fullmatch(r"\d+|a!\d+|=", word)
            for word in re.findall(r"[^\s()]+", found)
        ):
            self.reduced = found

    def find_model(self):
        names = text(tuple(name for name, _ in self.free + self.bound))
        facts = f"(assert {self.body})(assert {self.reduced or 'true'})"
        return f"{declare(self.free + self.bound)}{facts}(check-sat)(get-value {names})"

    def take_model(self, reply):
        self.pins = re.sub(r"\((v\d+) ", r"(= \1 ", reply).replace("(", "(and ", 1)

    def ask(self, *commands):
        return (
            f"{declare(self.free + self.bound)}(assert {self.pins})(check-sat){''.join(commands)}"
        )

    def ask_z3(self, command):
        return self.ask(f"(mbp {self.reduced if command == 'mbp-qel' else self.body} {self.names})")

    def implication(self, premise, conclusion):
        return f"{declare(self.free)}(assert {premise})(assert (not {conclusion}))(check-sat)"


def their_projection(task, replies):
    """Variables that z3 leaves in are bound here, which can only favour it."""
    reply = " ".join(replies[1:])
    if (
        replies[:1] != ["sat"]
        or "error" in reply
        or not reply
        or replies[-1] in ("crash", "timeout")
    ):
        return None
    return text(("exists", tuple(task.bound), reply))


def size_of(formula):
    """Its symbols and numerals, as printed."""
    return len(formula.replace("(", " ").replace(")", " ").split())


def compare_generality(tasks, solvers, tally, command):
    replies = solvers["z3"].run([task.ask_z3(command) for task in tasks])
    pairs = [
        (task, their_projection(task, reply)) for task, reply in zip(tasks, replies, strict=True)
    ]
    pairs = [(task, theirs) for task, theirs in pairs if theirs]
    scripts = [
        task.implication(*pair)
        for task, theirs in pairs
        for pair in ((theirs, task.ours), (task.ours, theirs))
    ]
    verdicts = iter(solvers["sente"].run(scripts))
    names = {
        "unsat unsat": "equal",
        "unsat sat": "more general",
        "sat unsat": "less general",
        "sat sat": "incomparable",
    }
    outcomes = [
        names.get(" ".join(one + other), "undecided")
        for one, other in zip(verdicts, verdicts, strict=True)
    ]
    better = [
        pair for pair, outcome in zip(pairs, outcomes, strict=True) if outcome == "less general"
    ]
    sound = solvers["sente"].answers(
        [task.implication(theirs, task.formula) for task, theirs in better]
    )
    for task, theirs in pairs:
        tally[f"{command}: size of theirs"] += size_of(theirs)
        tally[f"{command}: size of ours"] += size_of(task.ours)
    tally.update(f"{command}: {outcome}" for outcome in outcomes if outcome != "less general")
    tally.update(
        f"{command}: {'theirs is wrong' if answer == ['sat'] else 'less general'}"
        for answer in sound
    )


def is_refuted(claim, solvers):
    """z3 can err under a quantifier. cvc5 outranks it, and so does a confirmed certificate."""
    (second,) = solvers["cvc5"].answers([f"(set-logic ALL){claim}"])
    return second == ["unsat"] or certified_answers(claim, solvers) == ["unsat"]


def check_projections(seeds, solvers, tally):
    sente, tasks = solvers["sente"], {seed: Task(seed) for seed in seeds}
    compared = [task for seed, task in tasks.items() if seed % 2 == 0]
    for task, replies in zip(
        compared, solvers["z3"].run([task.reduce() for task in compared]), strict=True
    ):
        task.take_reduction(replies)
    for task, replies in zip(
        tasks.values(), sente.run([task.find_model() for task in tasks.values()]), strict=True
    ):
        if replies[0] == "sat":
            task.take_model(replies[1])
    tasks = {seed: task for seed, task in tasks.items() if task.pins}
    scripts = [
        task.ask(f"(set-option :qel {str(seed % 2 == 0).lower()})(get-mbp {task.formula})")
        for seed, task in tasks.items()
    ]
    for (seed, task), script, replies in zip(
        tasks.items(), scripts, sente.run(scripts), strict=True
    ):
        if len(replies) != 2 or is_error(replies[1]) or replies[1] in ("crash", "timeout"):
            yield seed, script, f"get-mbp fails: {replies[-1]}"
        task.ours = (
            "" if len(replies) != 2 or replies[1].startswith(("(error", "crash")) else replies[1]
        )
    tasks = {seed: task for seed, task in tasks.items() if task.ours}
    claims = [
        (seed, claim)
        for seed, task in tasks.items()
        for claim in (
            task.implication(task.ours, task.formula),
            f"{declare(task.free + task.bound)}(assert {task.pins})(assert (not {task.ours}))(check-sat)",
        )
    ]
    for (seed, claim), verdict in zip(
        claims, solvers["z3"].answers([claim for _, claim in claims]), strict=True
    ):
        tally["claims confirmed"] += verdict == ["unsat"]
        if verdict == ["sat"] and not is_refuted(claim, solvers):
            yield seed, claim, "a projection is false in its model, or does not imply its formula"
    compared = [task for task in compared if task.ours]
    compare_generality(compared, solvers, tally, "mbp")
    compare_generality([task for task in compared if task.reduced], solvers, tally, "mbp-qel")
    tally.update(scripts=len(seeds), projections=len(tasks))


if __name__ == "__main__":
    parser = make_parser(__doc__)
    parser.add_argument("--projections", action="store_true")
    options = parser.parse_args()
    sys.exit(
        sweep(options, check_projections)
        if options.projections
        else sweep(options, check_sentences, 1000)
    )
