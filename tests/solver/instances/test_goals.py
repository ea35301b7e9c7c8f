"""Grounding, inlining, induction and models with jumps, each against an answer found in another way."""

import itertools
import random
from collections import Counter

import pytest
from generate import numeral, text
from goals import layers, ranges, steps
from helpers import definitions, replies, z3


def script(declarations, formulas):
    commands = [*declarations, *(("assert", formula) for formula in formulas), ("check-sat",)]
    return "".join(map(text, commands))


def spelled_out(term, values):
    """Each quantifier over all of -4 to 6, which holds every range of `ranges`."""
    if isinstance(term, str):
        return numeral(values[term]) if term in values else term
    if term[0] not in ("forall", "exists"):
        return tuple(spelled_out(part, values) for part in term)
    names = [name for name, _ in term[1]]
    rising = itertools.combinations_with_replacement(range(-4, 7), len(names))
    cases = (spelled_out(term[2], values | dict(zip(names, row, strict=True))) for row in rising)
    return ("and" if term[0] == "forall" else "or", *cases)


@pytest.mark.tooling
def test_ranges_get_the_answer_of_their_expansion():
    found = Counter()
    for seed in range(40):
        declarations, formulas = ranges(random.Random(seed))
        (expected,) = z3(script(declarations, [spelled_out(f, {}) for f in formulas]))
        assert replies(script(declarations, formulas), "--rlimit", 5000000) == [expected], seed
        found[expected] += 1
    assert min(found["sat"], found["unsat"]) >= 5


def test_a_puzzle_over_ranges_is_grounded_and_its_model_is_right():
    """Two colours for the pairs of 15 points, with no four points in one colour."""
    pairs = list(itertools.combinations("abcd", 2))
    red = " ".join(f"(red {x} {y})" for x, y in pairs)
    claim = f"(=> (< 0 a b c d 16) (and (or {red}) (not (and {red}))))"
    puzzle = f"(declare-fun red (Int Int) Bool)(assert (forall ((a Int) (b Int) (c Int) (d Int)) {claim}))"
    points = list(itertools.combinations(range(1, 16), 2))
    questions = "".join(f"(get-value ((red {x} {y})))" for x, y in points)
    answer, *values = replies(
        f"{puzzle}(check-sat){questions}", "--rlimit", 3000000, "--engine", "ground"
    )
    assert answer == "sat"
    colour = {pair: "true" in value for pair, value in zip(points, values, strict=True)}
    for four in itertools.combinations(range(1, 16), 4):
        assert len({colour[pair] for pair in itertools.combinations(four, 2)}) == 2


@pytest.mark.tooling
def test_a_definition_by_an_axiom_means_what_define_fun_does():
    found = Counter()
    for seed in range(30):
        declarations, formulas = layers(random.Random(seed))
        # With the lowest layer known, inlining leaves arithmetic, which the game decides.
        body = ("ite", "b", (">", "x", "0"), ("<", "x", "3"))
        declarations[0] = ("define-fun", "d0", (("x", "Int"), ("b", "Bool")), "Bool", body)
        defined = [
            ("define-fun", head[0], parameters, "Bool", body)
            for _, parameters, (_, head, body) in formulas[:-1]
        ]
        # Ground terms for the Boolean variable would split each definition in two.
        flags = ("--engine", "inline", "--no-ground-terms", "--rlimit", 300000)
        (ours,) = replies(script(declarations, formulas), *flags)
        theirs = z3(
            "(set-option :timeout 500)" + script([declarations[0], *defined], formulas[-1:])
        )
        found[ours, *theirs] += 1
    assert found["sat", "unsat"] == found["unsat", "sat"] == found["unknown", "unsat"] == 0
    assert min(found["unsat", "unsat"], found["unknown", "sat"]) >= 5


def within(region, value):
    if region == "true":
        return True
    bound = int(text(region[2]).strip("()").replace(" ", ""))
    return value >= bound if region[0] == ">=" else value <= bound


def fails_somewhere(formulas):
    """Whether the least model of `steps` leaves a gap. Beyond -9 and 9 it only repeats itself."""
    (_, start), *rules, (_, _, (_, region, _)) = formulas
    reached = {int(start)}
    for _ in range(40):
        for _, _, (_, (_, guard, _), (_, (_, _, step))) in rules:
            change = -1 if isinstance(step, tuple) else int(step)
            reached |= {x + change for x in reached if within(guard, x)}
    return any(within(region, x) and x not in reached for x in range(-9, 10))


@pytest.mark.tooling
def test_induction_on_integers_proves_only_what_holds():
    found = Counter()
    for seed in range(60):
        declarations, formulas = steps(random.Random(seed))
        (answer,) = replies(script(declarations, formulas), "--rlimit", 600000)
        assert answer in ("unknown", "sat" if fails_somewhere(formulas) else "unsat"), seed
        found[answer] += 1
    assert min(found["sat"], found["unsat"]) >= 3


def limit(value, place, result):
    near = f"(and (distinct x {place}) (< (- d) (- x {place}) d))"
    close = f"(forall ((x Real)) (=> {near} (< (- e) (- {value} {result}) e)))"
    return f"(forall ((e Real)) (=> (> e 0.0) (exists ((d Real)) (and (> d 0.0) {close}))))"


def test_a_model_may_jump_at_a_point():
    """Limits do not compose, since the inner function may sit on the outer one's jump."""
    facts = [
        limit("(g x)", "a", "b"),
        limit("(f x)", "b", "c"),
        f"(not {limit('(f (g x))', 'a', 'c')})",
    ]
    assertions = "".join(f"(assert {fact})" for fact in facts)
    names = "".join(f"(declare-const {name} Real)" for name in "abc")
    names += "".join(f"(declare-fun {name} (Real) Real)" for name in "fg")
    answer, *model = replies(f"{names}{assertions}(check-sat)", "--model", "--rlimit", 5000000)
    assert answer == "sat"
    assert z3(f"{definitions(model)}{assertions}(check-sat-using qsat)") == ["sat"]
