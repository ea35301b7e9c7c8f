"""Towers of stores, mostly at numerals, against z3."""

import random

from helpers import replies, z3

DECLARATIONS = (
    "(declare-const a (Array Int Int))(declare-const b (Array Int Int))"
    "(declare-const m (Array Int (Array Int Int)))(declare-fun f ((Array Int Int)) Int)"
    "(declare-const i Int)(declare-const j Int)(declare-const k Int)"
)


def problem(seed):
    chance, arrays = random.Random(seed), ["a", "b", "((as const (Array Int Int)) 1)"]

    def number(numerals=0.5):
        return str(chance.randrange(4)) if chance.random() < numerals else chance.choice("ijk")

    def tower():
        array = chance.choice(arrays)
        for _ in range(chance.randrange(6)):
            array = f"(store {array} {number(0.85)} {number()})"
            arrays.extend([array] * (chance.random() < 0.2))
        return array

    def atom():
        return chance.choice(
            [
                f"(= {tower()} {tower()})",
                f"(= (select {tower()} {number(0.3)}) {number()})",
                f"(< (select {tower()} {number(0.3)}) (select {tower()} {number(0.3)}))",
                f"(= (f {tower()}) (f {tower()}))",
                f"(= (select (select (store m {number()} {tower()}) {number()}) {number()}) 2)",
            ]
        )

    literals = [chance.choice(["{}", "{}", "(not {})"]).format(atom()) for _ in range(4)]
    return f"(push)(assert (and (<= 0 i 3) {' '.join(literals)}))(check-sat)(pop)\n"


def test_answers_agree_with_z3(seeds=range(400)):
    script = DECLARATIONS + "".join(map(problem, seeds))
    ours = replies(script)
    assert ours == z3(script)
    assert min(ours.count("sat"), ours.count("unsat")) > len(seeds) // 10
