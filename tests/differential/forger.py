"""Forges certificates, and reports each false answer that sente-check confirms.

It starts from a true certificate of a generated problem, changes the problem, the certificate or
both, and mends the digest. Whatever is then confirmed must be what Sente and z3 say of the changed
problem; an input that both refuse must not be confirmed at all. A quarter of the problems are plain
arithmetic, and get format 1. Among the moves for format 2 are the tricks of tricks.py, often changed.
"""

import contextlib
import copy
import random
import sys
import tempfile
from pathlib import Path

from batches import OPPOSITE
from certified import write_certificate
from generate import generate, render
from harness import make_parser, sweep
from horn import Systems, engine_for, text
from sente_check.obligations import build_obligations, digest
from sente_check.peer import in_scopes
from sente_check.syntax import RejectedError, parse
from tricks import CHOICES, DEFINITIONS, PRELUDE, START

TRIES_PER_PROBLEM = 20
JUNK = [
    "true",
    "false",
    "0",
    "1",
    "0.5",
    "v1",
    "v2",
    "v3",
    "q1",
    "t0",
    "|a)(assert false",
    ["+", "true", "true"],
    ["-", "false"],
    ["<", "true", "false"],
    ["ite", "1", "2", "3"],
    ["not", "true", "false"],
    ["div", "1", "0"],
]
HEADS = [
    "and",
    "or",
    "not",
    "=",
    "distinct",
    "<",
    "<=",
    ">",
    "+",
    "-",
    "*",
    "abs",
    "ite",
    "div",
    "forall",
    "exists",
    "iff",
]


def places(tree):
    for position, item in enumerate(tree):
        yield tree, position
        if isinstance(item, list):
            yield from places(item)


def mutate(chance, tree):
    """Puts junk, another operator or another part of the tree in one place, or drops that."""
    spots = list(places(tree))
    (parent, position), (other, at) = chance.choice(spots), chance.choice(spots)
    if chance.random() < 0.15:
        del parent[position]
    else:
        choices = [chance.choice(JUNK), other[at]] if position else [chance.choice(HEADS)]
        parent[position] = copy.deepcopy(chance.choice(choices))


def flip_answer(chance, problem, certificate):
    certificate[2][1] = OPPOSITE[certificate[2][1]]
    certificate[-1][3] = "true" if certificate[2][1] == "sat" else "false"
    certificate[-1][5] = ["witnesses"]


def change_witness(chance, problem, certificate):
    step = chance.choice(certificate[3:])
    step[3], step[4] = "true", ["cube", "true"]
    step[5] = ["witnesses", ["v" + step[2][1:], copy.deepcopy(chance.choice(JUNK))]]


def change_step(chance, problem, certificate):
    step = chance.choice(certificate[3:])
    part = step[chance.choice([4, 5, 6])]
    wrapped = part[1:] or ["true"]
    mutate(chance, wrapped)
    part[1:] = wrapped


def change_assertion(chance, problem, certificate):
    command = chance.choice([c for c in problem if c[0] == "assert"])
    wrapped = [["not", command[1]]] if chance.random() < 0.5 else [command[1]]
    if chance.random() < 0.6:
        mutate(chance, wrapped)
    command[1] = wrapped[0] if wrapped else "false"


def shadow_name(chance, problem, certificate):
    """Gives a name a second meaning, in a scope that may be gone by the time it is used."""
    name = chance.choice(["abs", "-", "iff", "true", "n_1", "n_2", "not"])
    sort, count = chance.choice(["Int", "Real", "Bool"]), chance.choice([0, 1, 1, 2])
    parameters = [[f"x{i}", sort] for i in range(count)]
    body = "x0" if count else {"Bool": "false", "Int": "1", "Real": "1.0"}[sort]
    definition = [["define-fun", name, parameters, sort, body]]
    at = chance.randrange(1, len(problem))
    problem[at:at] = (
        [["push", "1"], *definition, ["pop", "1"]] if chance.random() < 0.6 else definition
    )
    use = [name, *[["-", "1"] if sort != "Bool" else "true"] * count] if count else name
    problem.insert(-1, ["assert", ["=", use, use[1] if count else body]])


def change_scopes(chance, problem, certificate):
    for command in chance.sample(
        [["push", "1"], ["pop", "1"], ["push", "2"], ["reset-assertions"], ["assert", "false"]], 2
    ):
        problem.insert(chance.randrange(1, len(problem)), command)


def flip_conclusion(chance, problem, certificate):
    certificate[2][1] = OPPOSITE[certificate[2][1]]
    if chance.random() < 0.7:
        certificate[3:] = [e for e in certificate[3:] if e[0] not in ("define", "universe")]


def change_entry(chance, problem, certificate):
    """A part of one entry becomes junk, or a name that stands in the certificate."""
    kind = chance.choice([entry[0] for entry in certificate[3:]] + ["lemma", "define", "universe"])
    entry = chance.choice([e for e in certificate[3:] if e[0] == kind] or certificate[3:])
    names = [e[1] for e in certificate[3:-1] if e[0] in ("term", "variable", "quantifier")]
    parent, position = chance.choice(list(places(entry)))
    if names and position and chance.random() < 0.5:
        parent[position] = chance.choice(names)
    else:
        mutate(chance, entry)


def change_order(chance, problem, certificate):
    """Of the entries, or of the moves of one; or one of them is repeated."""
    lemmas = [entry for entry in certificate[3:] if entry[0] in ("lemma", "conclude")]
    parts = chance.choice([certificate, *lemmas])
    first, second = (chance.randrange(min(3, len(parts) - 1), len(parts)) for _ in range(2))
    parts.insert(
        first, copy.deepcopy(parts[second]) if chance.random() < 0.5 else parts.pop(second)
    )


def play_trick(chance, problem, certificate):
    """Claims the other answer, from a lemma that says `false`."""
    answer = OPPOSITE[certificate[2][1]]
    trick = parse(
        chance.choice(DEFINITIONS + CHOICES if answer == "sat" else CHOICES + DEFINITIONS[:3])[
            0
        ].encode()
    )
    for _ in range(chance.choice([0, 1, 1, 2])):
        mutate(chance, chance.choice(trick))
    problem[1:1] = parse(PRELUDE.encode())
    certificate[2:] = [
        ["answer", answer],
        *parse(START.encode()),
        *trick,
        ["conclude", ["use", "99999"]],
    ]


def empty_sort(chance, problem, certificate):
    """A datatype loses a constructor, or recurs through an array, and may then have no value."""
    for command in problem:
        if (
            command[0] == "declare-datatypes"
            and command[2][0][0] != "par"
            and chance.random() < 0.5
        ):
            name, constructors = command[1][0][0], command[2][0]
            if chance.random() < 0.5:
                del constructors[0]
            else:
                constructors[0].append(["extra", ["Array", *chance.sample([name, "Bool"], 2)]])


ON_PROBLEMS = [change_assertion, change_assertion, shadow_name, change_scopes]
MOVES = {
    "1": (flip_answer, [change_witness, change_step, *ON_PROBLEMS]),
    "2": (flip_conclusion, [change_entry, change_entry, change_order, empty_sort, *ON_PROBLEMS]),
}


def certify(seed, sente, folder):
    if seed % 4 == 1:
        source = Systems(seed).script() + f"(set-option :engine {engine_for(seed)})(check-sat)"
    else:
        script = generate(seed, ["LIA", "LRA", "LIRA"][seed % 3] if seed % 4 == 0 else None)
        commands = [command for command in script.commands if command[0] == "assert"]
        source = render(script, [*commands, ("check-sat",)])
    _, certificate = write_certificate(sente, source, folder)
    return certificate and [parse(source.encode()), parse(certificate)]


def forge(seed, original):
    chance = random.Random(seed)
    problem, certificate = copy.deepcopy(original)
    flip, others = MOVES[certificate[0][1]]
    moves = [flip] * (chance.random() < 0.4) + chance.sample(others, chance.choice([1, 1, 2]))
    if certificate[0][1] == "2" and chance.random() < 0.3:
        moves = [play_trick]
    moves[0](chance, problem, certificate)
    for move in moves[1:]:
        with contextlib.suppress(IndexError):  # an earlier move may have emptied an entry
            move(chance, problem, certificate)
    source = "\n".join(map(text, problem)) + "\n"
    certificate[1][1] = digest(source.encode())
    return source, "\n".join(map(text, certificate))


def forge_batch(seeds, solvers, tally):
    """Yields (seed, problem and certificate, fault)."""
    originals, tries = {}, []
    with tempfile.TemporaryDirectory() as folder:
        for number in {seed // TRIES_PER_PROBLEM for seed in seeds}:
            originals[number] = certify(number, solvers["sente"], Path(folder))
    for seed in (seed for seed in seeds if originals[seed // TRIES_PER_PROBLEM]):
        source, certificate = forge(seed, originals[seed // TRIES_PER_PROBLEM])
        tally["scripts"] += 1
        try:
            (answer,), obligations = build_obligations(source.encode(), certificate.encode())
            tries.append((seed, source, certificate, answer, obligations))
        except RejectedError:
            tally["refused by the reader"] += 1
    verdicts = solvers["z3"].run([in_scopes(attempt[4]) for attempt in tries])
    passed = [
        t for t, replies in zip(tries, verdicts, strict=True) if replies == ["unsat"] * len(t[4])
    ]
    tally["refuted by the peer"] += len(tries) - len(passed)
    for seed, source, certificate, answer, _ in passed:
        said = [solvers[name].answers([source])[0] for name in ("sente", "z3")]
        if [OPPOSITE[answer]] in said or said == [[], []]:
            yield (
                seed,
                f"{source}\n{certificate}",
                f"{answer} is confirmed, but the solvers say {said}",
            )
        else:
            tally["confirmed and true"] += 1


if __name__ == "__main__":
    sys.exit(sweep(make_parser(__doc__).parse_args(), forge_batch, 500))
