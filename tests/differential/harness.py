"""Differential testing: Sente against z3 and cvc5, and against itself.

Each script is put to Sente in forms whose answers must agree: the rich rendering; the plain one, which
has no patterns, renamed and reordered under other options with each check on its own; and closed and
negated. Every fourth is also asked each query. A peer's answer counts against Sente unless the other
peer sides with Sente, or a peer confirms Sente's model or certificate. Every eighth script is certified, and so is
each with an answer that no peer confirms.
"""

import argparse
import random
import shelve
import sys
from collections import Counter
from pathlib import Path

from batches import OPPOSITE, answers, is_error, make_solvers
from certified import certified_answers, check_certificates
from generate import PROFILES, generate, render, render_rich
from queries import claims, in_model, local_faults, question_script, split_replies
from rules import check_rules

BATCH = 100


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


def alone(script, formulas, *more):
    return render(script, [*(("assert", f) for f in formulas), ("check-sat",), *more])


def disguised(script, seed):
    """Each check alone, renamed and reordered, under other options."""
    chance = random.Random(seed)
    options = "".join(
        f"(set-option :{name} {chance.choice(['true', 'false'])})"
        for name in ("qel", "theory-qel", "ground-terms", "records")
    )
    options += f"(set-option :threads {1 + (seed % 16 == 3)})"
    parts = []
    for formulas in separate_checks(script):
        chance.shuffle(formulas)
        source = alone(script, formulas, ("get-info", ":reason-unknown")).replace("n_", "other")
        parts.append(f"{options}(set-option :random-seed {seed % 1000})\n{source}")
    return "(reset)\n".join(parts)


def negated(script):
    """The negation of the last check, closed; nothing if the script leaves values unspecified."""
    if script.unspecified or any(sort[0] == "declare-sort" for sort in script.sorts):
        return ""
    closed = ("exists", tuple(script.constants), ("and", "true", *separate_checks(script)[-1]))
    return render(script, [("assert", ("not", closed)), ("check-sat",)], constants=False)


def checkable(script):
    """The rich rendering, unless that has what the checker does not read."""
    source = render_rich(script)
    return render(script) if script.respelled or "declare-sort-parameter" in source else source


def failures(replies):
    yield from (reply for reply in replies if reply in ("crash", "timeout"))
    if not any("a limit was reached" in reply for reply in replies):
        yield from filter(is_error, replies)


def own_faults(script, rich, disguise, negation):
    if script.profile in ("LRA", "LIA", "LIRA") and "(:reason-unknown incomplete)" in disguise:
        yield "Sente gives up on arithmetic"
    for replies in (rich, disguise, negation):
        yield from failures(replies)
    if any(
        {*pair} == {"sat", "unsat"} for pair in zip(answers(rich), answers(disguise), strict=False)
    ):
        yield "the plain form of the script gets another answer"
    if answers(negation) and answers(negation)[-1:] == answers(rich)[-1:] != ["unknown"]:
        yield "the closed formula and its negation get the same answer"


def model_is_confirmed(script, position, solvers):
    formulas = separate_checks(script)[position]
    (replies,) = solvers["sente"].run([alone(script, formulas, ("get-model",))])
    claim = in_model(script, "\n".join(replies[1:]), formulas)
    return replies[:1] == ["sat"] and any(
        solvers[peer].answers([claim]) == [["sat"]] for peer in ("z3", "cvc5")
    )


def judge(script, ours, peers, solvers, tally):
    tally.update(ours)
    for position, answer in enumerate(ours):
        theirs = {name: found[position] for name, found in peers.items() if position < len(found)}
        tally["confirmed by a peer"] += answer in OPPOSITE and answer in theirs.values()
        against = [name for name, other in theirs.items() if other == OPPOSITE.get(answer)]
        if not against:
            continue
        if (
            answer in theirs.values()
            or (answer == "sat" and model_is_confirmed(script, position, solvers))
            or (
                not script.has_sets
                and certified_answers(checkable(script), solvers)[position:][:1] == [answer]
            )
        ):
            tally["a peer is shown wrong"] += 1
        else:
            yield f"Sente says {answer}, but not {' or '.join(against)}"


def stays_open(script, sente, peer_answers):
    """With a hundred times as long it gives up, or runs out of time on what a peer decides."""
    source = render(script).replace("(check-sat)", "(check-sat)(get-info :reason-unknown)")
    (replies,) = sente.run([f"(set-option :timeout 5000){source}"])
    pairs = zip(answers(replies), peer_answers, strict=False)
    behind = any(ours == "unknown" != theirs for ours, theirs in pairs)
    return behind or "(:reason-unknown incomplete)" in replies or "timeout" in replies


def check_answers(scripts, solvers, tally):
    sente = solvers["sente"]
    texts = {seed: render(script) for seed, script in scripts.items()}
    rich = sente.run([render_rich(script) for script in scripts.values()])
    disguise = sente.run([disguised(script, seed) for seed, script in scripts.items()])
    negation = sente.run([negated(script) for script in scripts.values()])
    ours = dict(zip(scripts, map(answers, rich), strict=True))
    first = dict(zip(scripts, solvers["z3"].answers(list(texts.values())), strict=True))
    # cvc5 is several times slower, so it gets a sample, and what z3 contradicts.
    doubtful = [
        s
        for s in scripts
        if s % 16 == 0 or any(OPPOSITE.get(a) == b for a, b in zip(ours[s], first[s], strict=False))
    ]
    second = dict(zip(doubtful, solvers["cvc5"].answers([texts[s] for s in doubtful]), strict=True))
    unconfirmed = [
        seed
        for seed in scripts
        if ours[seed] not in (first[seed], second.get(seed)) and OPPOSITE.keys() & ours[seed]
    ]
    chosen = {*unconfirmed, *(seed for seed in scripts if seed % 8 == 1)}
    yield from check_certificates(
        {s: checkable(scripts[s]) for s in sorted(chosen) if not scripts[s].has_sets},
        solvers,
        tally,
    )
    for i, (seed, script) in enumerate(scripts.items()):
        peers = {"z3": first[seed], "cvc5": second.get(seed, [])}
        for fault in own_faults(script, rich[i], disguise[i], negation[i]):
            yield seed, render_rich(script), fault
        if script.decided and "unknown" in ours[seed] and stays_open(script, sente, first[seed]):
            yield seed, render(script), "Sente does not decide a formula without quantifiers"
        for fault in judge(script, ours[seed], peers, solvers, tally):
            yield seed, render_rich(script), fault


def check_queries(scripts, solvers, tally):
    texts = {seed: question_script(script) for seed, script in scripts.items()}
    pending = []
    for seed, replies in zip(texts, solvers["sente"].run(list(texts.values())), strict=True):
        said = split_replies(scripts[seed], replies)
        if any("a limit was reached" in reply for reply in replies):
            continue
        yield from (
            (seed, texts[seed], f) for f in [*failures(replies), *local_faults(scripts[seed], said)]
        )
        pending += [(seed, *claim) for claim in claims(scripts[seed], said)]
    verdicts = solvers["z3"].answers([source for _, _, source, _ in pending])
    for (seed, fault, source, refuting), verdict in zip(pending, verdicts, strict=True):
        tally["replies confirmed"] += verdict == [OPPOSITE[refuting]]
        if verdict == [refuting] and solvers["cvc5"].answers([source]) != [[OPPOSITE[refuting]]]:
            yield seed, f"{texts[seed]}(reset)\n{source}", fault


def check_batch(seeds, solvers, tally, profile=None):
    """Yields (seed, script, fault)."""
    scripts = {seed: generate(seed, profile) for seed in seeds}
    yield from check_answers(scripts, solvers, tally)
    yield from check_queries(
        {s: script for s, script in scripts.items() if s % 4 == 0}, solvers, tally
    )
    yield from check_rules([seed for seed in seeds if seed % 8 == 2], solvers, tally)
    tally["scripts"] += len(seeds)


def make_parser(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--sente", default="build/sente")
    parser.add_argument("--z3", default="z3")
    parser.add_argument(
        "--cvc5", default="cvc5 --lang=smt2", help="a command that reads standard input"
    )
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=20000)
    parser.add_argument("--milliseconds", type=int, help="for each check")
    parser.add_argument("--out", type=Path, default=Path("build/disagreements"))
    parser.add_argument(
        "--remember", metavar="FILE", help="keep the peers' answers here for the next run"
    )
    return parser


def sweep(options, check, milliseconds=50, own_seconds=0):
    """Runs `check` on each batch of seeds, and saves the scripts with faults. Sente may get longer
    than its peers."""
    milliseconds = max(milliseconds, options.milliseconds or 0)
    solvers, tally = make_solvers(options.sente, options.z3, options.cvc5, milliseconds), Counter()
    if own_seconds:
        solvers["sente"].command += ["--timeout", str(own_seconds)]
        solvers["sente"].patience += 10 * own_seconds
    if options.remember:
        solvers["z3"].memory = solvers["cvc5"].memory = shelve.open(options.remember)  # noqa: SIM115
    options.out.mkdir(parents=True, exist_ok=True)
    end = options.first + options.count
    for start in range(options.first, end, BATCH):
        for seed, script, fault in check(range(start, min(end, start + BATCH)), solvers, tally):
            tally["faults"] += 1
            (options.out / f"{seed}.smt2").write_text(script)
            print(f"seed {seed}: {fault}", flush=True)
        if tally["scripts"] % 2000 == 0 or start + BATCH >= end:
            print(dict(tally), flush=True)
    return tally["faults"] > 0


def main():
    parser = make_parser(__doc__)
    parser.add_argument("--profile", choices=sorted(PROFILES))
    options = parser.parse_args()
    return sweep(options, lambda *arguments: check_batch(*arguments, options.profile))


if __name__ == "__main__":
    sys.exit(main())
