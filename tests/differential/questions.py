"""Generated interpolants and minimal cores, confirmed by a peer; soft assertions and Pareto fronts,
confirmed by enumeration."""

import itertools
import random
import sys

from batches import is_error
from generate import text
from harness import make_parser, sweep
from sente_check.syntax import parse


def declare(sort, names):
    return "".join(f"(declare-const {name} {sort})" for name in names)


def atom(chance, names):
    first, second = chance.sample(names, 2)
    left = f"(+ {first} (* {chance.choice(['1', '2', '(- 1)', '(- 3)'])} {second}))"
    return f"({chance.choice(['<', '<=', '=', '>', '>='])} {left} {chance.randrange(5)})"


def clause(chance, names):
    return (
        atom(chance, names)
        if chance.random() < 0.7
        else f"(or {atom(chance, names)} {atom(chance, names)})"
    )


def conjunction(chance, names):
    return f"(and {' '.join(clause(chance, names) for _ in range(5))})"


def interpolant_claims(seed, solvers):
    chance = random.Random(seed)
    head = declare("Real" if seed % 4 < 2 else "Int", "abxyz")
    first, second = conjunction(chance, "axyz"), conjunction(chance, "bxyz")
    if seed % 5 == 0:
        first = f"(and {first} (forall ((k Int)) (or (< k x) (> k y) {atom(chance, 'kz')})))"
    script = f"{head}(get-interpolant {first} {second})"
    (replies,) = solvers["sente"].run([script])
    reply = " ".join(replies)
    if "hold together" in reply:
        return script, None, [(f"{head}(assert {first})(assert {second})(check-sat)", "sat")]
    if is_error(reply) or {"a", "b"} & set(reply.replace("(", " ").replace(")", " ").split()):
        return script, f"Sente says {reply}", []
    pairs = ((first, f"(not {reply})"), (reply, second))
    return (
        script,
        "interpolants",
        [(f"{head}(assert {one})(assert {other})(check-sat)", "unsat") for one, other in pairs],
    )


def core_claims(seed, solvers):
    chance = random.Random(seed)
    head, formulas = declare("Int", "xyz"), [clause(chance, "xyz") for _ in range(12)]
    named = "".join(f"(assert (! {formula} :named n{i}))" for i, formula in enumerate(formulas))
    options = "(set-option :produce-unsat-cores true)(set-option :smt.core.minimize true)"
    script = f"{options}{head}{named}(check-sat)(get-unsat-core)"
    (replies,) = solvers["sente"].run([script])
    if replies[0] != "unsat":
        return script, None, [(f"{head}{named}(check-sat)", replies[0])]
    core = [formulas[int(name[1:])] for name in replies[1].strip("()").split()]
    parts = [(core, "unsat"), *((core[:i] + core[i + 1 :], "sat") for i in range(len(core)))]
    return (
        script,
        "cores",
        [
            (f"{head}(assert (and true {' '.join(part)}))(check-sat)", answer)
            for part, answer in parts
        ],
    )


def random_clauses(chance, count, width):
    return [
        [(v, chance.random() < 0.5) for v in chance.sample(range(6), chance.randint(1, width))]
        for _ in range(count)
    ]


def write_clause(literals):
    return f"(or {' '.join(f'p{v}' if sign else f'(not p{v})' for v, sign in literals)})"


def check_preferences(seed, solvers, tally):
    """Two groups of soft clauses, of any sign: the least costs in turn, or else the whole front."""
    chance, is_front = random.Random(seed), seed % 8 == 0
    hard = random_clauses(chance, 2, 3)
    groups = [
        [(c, chance.choice([1, 1, 2, 5, -2])) for c in random_clauses(chance, 7, 2)]
        for _ in range(2)
    ]

    def meets(point, literals):
        return any(point[v] == sign for v, sign in literals)

    points = [
        p for p in itertools.product((False, True), repeat=6) if all(meets(p, c) for c in hard)
    ]
    costs = {tuple(sum(w for c, w in group if not meets(p, c)) for group in groups) for p in points}
    front = sorted(
        c for c in costs if not any(o != c and o[0] <= c[0] and o[1] <= c[1] for o in costs)
    )
    wanted = front if is_front else front[:1]
    script = "(set-option :opt.priority pareto)" * is_front + declare(
        "Bool", (f"p{v}" for v in range(6))
    )
    script += "".join(f"(assert {write_clause(c)})" for c in hard) + "".join(
        f"(assert-soft {write_clause(c)} :weight {w if w > 0 else f'(- {-w})'} :id g{i})"
        for i, group in enumerate(groups)
        for c, w in group
    )
    script += "(check-sat)(get-objectives)" * len(wanted) + "(check-sat)"
    replies = parse(" ".join(solvers["sente"].run([script])[0]).encode())
    found = [
        tuple(int(text(row[1]).strip("()").replace(" ", "")) for row in r[1:])
        for r in replies
        if r[0] == "objectives"
    ]
    tally["optima"] += len(wanted)
    if sorted(found) != wanted or replies[-1] != ("sat" if wanted and not is_front else "unsat"):
        yield seed, script, f"the costs are {wanted}, not {found}"


def check_questions(seeds, solvers, tally):
    claims = []
    for seed in seeds:
        tally["scripts"] += 1
        if seed % 4 == 0:
            yield from check_preferences(seed, solvers, tally)
        script, kind, made = (core_claims if seed % 2 else interpolant_claims)(seed, solvers)
        if not made:
            yield seed, script, kind
        claims.append((seed, script, kind, made))
    answers = iter(solvers["z3"].answers([claim for *_, made in claims for claim, _ in made]))
    for seed, script, kind, made in claims:
        pairs = [(next(answers), [answer]) for _, answer in made]
        if any(found in (["sat"], ["unsat"]) and found != wanted for found, wanted in pairs):
            yield seed, script, "z3 refutes the reply"
        elif made and kind and all(found == wanted for found, wanted in pairs):
            tally[f"{kind} confirmed"] += 1


if __name__ == "__main__":
    options = make_parser(__doc__).parse_args()
    sys.exit(sweep(options, check_questions, 200, 10))
