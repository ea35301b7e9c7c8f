"""Forges certificates, and reports each false answer that sente-check confirms.

It starts from a true certificate of a generated problem, changes the problem, the certificate or
both, and mends the digest. Whatever is then confirmed must be what Sente and z3 say of the changed
problem; an input that both refuse must not be confirmed at all.
"""

import copy
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from batches import OPPOSITE, answers
from generate import generate, render
from harness import make_parser, sweep
from sente_check.obligations import build_obligations, digest
from sente_check.syntax import RejectedError, parse

TRIES_PER_PROBLEM = 10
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


def text(expression):
    if isinstance(expression, str):
        return expression + "|" * expression.startswith("|")
    return "(" + " ".join(map(text, expression)) + ")"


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


MOVES = [
    change_witness,
    change_step,
    change_assertion,
    change_assertion,
    shadow_name,
    change_scopes,
]


def certify(seed, sente, folder):
    script = generate(seed, ["LIA", "LRA", "LIRA"][seed % 3])
    commands = [command for command in script.commands if command[0] == "assert"]
    (folder / "problem").write_text(render(script, [*commands, ("check-sat",)]))
    command = [*sente.command, "--certificate", folder / "certificate", folder / "problem"]
    if subprocess.run(command, capture_output=True, check=False).returncode:
        return None
    return [parse((folder / name).read_bytes()) for name in ("problem", "certificate")]


def forge(seed, original):
    chance = random.Random(seed)
    problem, certificate = copy.deepcopy(original)
    moves = [flip_answer] * (chance.random() < 0.4) + chance.sample(MOVES, chance.choice([1, 1, 2]))
    for move in moves:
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
            tries.append(
                (
                    seed,
                    source,
                    certificate,
                    *build_obligations(source.encode(), certificate.encode()),
                )
            )
        except RejectedError:
            tally["refused by the reader"] += 1
    for seed, source, certificate, answer, obligations in tries:
        # One script, with a scope for each query, spares the peer its slow resets.
        queries = "".join(f"(push){q.removeprefix('(set-logic ALL)')}(pop)" for _, q in obligations)
        if solvers["z3"].run([queries]) != [["unsat"] * len(obligations)]:
            tally["refuted by the peer"] += 1
            continue
        said = [answers(solvers[name].run([source])[0]) for name in ("sente", "z3")]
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
