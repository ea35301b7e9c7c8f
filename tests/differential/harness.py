"""Differential testing: Sente against z3 and cvc5, and against itself.

Each script is also put to Sente in forms whose answers must agree: renamed and reordered under other
options, each check on its own, and closed and negated. A peer's answer counts against Sente unless
the other peer sides with Sente. Scripts go to a solver in batches, as starting one costs the most.
"""

import argparse
import random
import re
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

from generate import PROFILES, generate, render, text

ANSWERS = ("sat", "unsat", "unknown")
OPPOSITE = {"sat": "unsat", "unsat": "sat"}
BATCH = 100
PEER_PATIENCE = 2  # seconds; a peer may ignore its own limit


def run_batch(command, scripts, patience=20):
    """The replies to each script. One that ends the solver gets the reply "crash"."""
    results = []
    while len(results) < len(scripts):
        rest = scripts[len(results) :]
        source = "".join(script + '(echo "next")\n(reset)\n' for script in rest)
        try:
            output = subprocess.run(
                command, input=source.encode(), capture_output=True, timeout=patience, check=False
            ).stdout
            ending = "crash"
        except subprocess.TimeoutExpired as expired:
            output, ending = expired.stdout or b"", "timeout"
        parts = re.split(r'^"?next"?\n', output.decode(errors="replace"), flags=re.MULTILINE)
        results += [part.splitlines() for part in parts[:-1]]
        if len(results) < len(scripts) and (ending == "crash" or len(parts) == 1):
            results.append([*parts[-1].splitlines(), ending])
    return results


def is_error(reply):
    """Not counting queries that the last answer or the time limit rules out."""
    excuses = ("no result:", "this needs a check")
    return reply.startswith("(error") and not any(excuse in reply for excuse in excuses)


def answers(replies):
    """Up to the first error, after which a peer may be solving another problem."""
    found = []
    for reply in replies:
        if is_error(reply):
            break
        found += [reply] * (reply in ANSWERS)
    return found


def separate_checks(script):
    """For each check, the assertions in force."""
    checks, stack = [], [[]]
    for name, *arguments in script.commands:
        if name == "assert":
            stack[-1].append(arguments[0])
        elif name in ("push", "pop"):
            stack = [*stack, []] if name == "push" else stack[:-1]
        else:
            checks.append(
                [f for scope in stack for f in scope] + list(arguments[0] if arguments else ())
            )
    return checks


def disguised(script, seed):
    """Each check alone, renamed and reordered, under other options and with every query."""
    chance = random.Random(seed)
    options = [
        f"(set-option :{name} {chance.choice(['true', 'false'])})"
        for name in ("qel", "theory-qel", "ground-terms")
    ]
    options += [f"(set-option :random-seed {seed % 1000}) (set-option :produce-unsat-cores true)\n"]
    parts = []
    for formulas in separate_checks(script):
        chance.shuffle(formulas)
        commands = [
            ("assert", ("!", f, ":named", f"a{i}") if chance.random() < 0.3 else f)
            for i, f in enumerate(formulas)
        ]
        commands += [
            ("check-sat",),
            ("get-model",),
            ("get-value", (formulas[0],)),
            ("get-assignment",),
            ("get-unsat-core",),
            ("get-info", ":reason-unknown"),
        ]
        parts.append("".join(options) + render(script, commands).replace("n_", "other"))
    return "(reset)\n".join(parts)


def negated(script):
    """The negation of the last check, closed; nothing if the script leaves values unspecified."""
    if script.unspecified:
        return ""
    closed = ("exists", tuple(script.constants), ("and", "true", *separate_checks(script)[-1]))
    return render(script, [("assert", ("not", closed)), ("check-sat",)], constants=False)


def clash(first, second):
    return [
        i
        for i, pair in enumerate(zip(first, second, strict=False))
        if set(pair) == {"sat", "unsat"}
    ]


def own_faults(script, plain, disguise, negation):
    if script.profile in ("LRA", "LIA", "LIRA") and "(:reason-unknown incomplete)" in disguise:
        yield "Sente gives up on arithmetic"
    for replies in (plain, disguise, negation):
        yield from (reply for reply in replies if reply in ("crash", "timeout"))
        if not any("a limit was reached" in reply for reply in replies):
            yield from filter(is_error, replies)
    if clash(answers(plain), answers(disguise)):
        yield "another form of the script gets another answer"
    if answers(negation) and answers(negation)[-1:] == answers(plain)[-1:] != ["unknown"]:
        yield "the closed formula and its negation get the same answer"


def judge(ours, peers, tally):
    tally.update(ours)
    for position, answer in enumerate(ours):
        theirs = {name: found[position] for name, found in peers.items() if position < len(found)}
        tally["confirmed by a peer"] += answer in OPPOSITE and answer in theirs.values()
        against = [name for name, other in theirs.items() if other == OPPOSITE.get(answer)]
        if against and answer in theirs.values():
            tally["one peer against the other and Sente"] += 1
        elif against:
            yield f"Sente says {answer}, but not {' or '.join(against)}"


def check_batch(seeds, solvers, tally, profile=None):
    """Yields (seed, script, fault)."""
    scripts = [generate(seed, profile) for seed in seeds]
    texts = [render(script) for script in scripts]
    forms = (
        texts,
        [disguised(*pair) for pair in zip(scripts, seeds, strict=True)],
        [negated(s) for s in scripts],
    )
    plain, disguise, negation = (run_batch(solvers["sente"], form) for form in forms)
    ours, first = (
        [answers(r) for r in plain],
        [answers(r) for r in run_batch(solvers["z3"], texts, PEER_PATIENCE)],
    )
    # cvc5 is several times slower, so it gets every eighth script and those that z3 does not confirm.
    doubtful = [
        i
        for i, seed in enumerate(seeds)
        if seed % 8 == 0 or (ours[i] != first[i] and "unknown" not in ours[i])
    ]
    second = dict(
        zip(
            doubtful,
            run_batch(solvers["cvc5"], [texts[i] for i in doubtful], PEER_PATIENCE),
            strict=True,
        )
    )
    for i, seed in enumerate(seeds):
        peers = {"z3": first[i], "cvc5": answers(second.get(i, []))}
        for fault in [
            *own_faults(scripts[i], plain[i], disguise[i], negation[i]),
            *judge(ours[i], peers, tally),
        ]:
            yield seed, texts[i], fault
    tally["scripts"] += len(seeds)


def solver_commands(sente, z3="z3", cvc5="cvc5"):
    return {
        "sente": [
            *shlex.split(str(sente)),
            "--check-model",
            "--timeout",
            "0.05",
            "--memory",
            "2000",
        ],
        "z3": [z3, "-in", "-t:50", "-memory:2000"],
        "cvc5": [cvc5, "--lang=smt2", "--incremental", "--tlimit-per=50", "--arrays-exp"],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sente", default="build/sente")
    parser.add_argument("--z3", default="z3")
    parser.add_argument("--cvc5", default="cvc5")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100000)
    parser.add_argument("--profile", choices=sorted(PROFILES))
    parser.add_argument("--out", type=Path, default=Path("build/disagreements"))
    options = parser.parse_args()
    solvers, tally = solver_commands(options.sente, options.z3, options.cvc5), Counter()
    options.out.mkdir(parents=True, exist_ok=True)
    end = options.first + options.count
    for start in range(options.first, end, BATCH):
        for seed, script, fault in check_batch(
            range(start, min(end, start + BATCH)), solvers, tally, options.profile
        ):
            tally["faults"] += 1
            (options.out / f"{seed}.smt2").write_text(script)
            print(f"seed {seed}: {text(fault)}", flush=True)
        if tally["scripts"] % 2000 == 0 or start + BATCH >= end:
            print(dict(tally), flush=True)
    return tally["faults"] > 0


if __name__ == "__main__":
    sys.exit(main())
