"""Entries of format 2 that would prove `false`, as lemma 99999, if the checker lacked one guard.

Each comes with the words in which the checker refuses it. They need PRELUDE in the problem.
"""

PRELUDE = """(declare-sort Thing 0) (declare-datatype Unit ((unit)))
(declare-datatype Nat ((zero) (next (before Nat))))"""
START = """(variable x Int) (variable y Int) (variable n Nat) (variable m Nat) (variable e Thing)
(variable a (Array Int Int)) (function f! (Int) Int) (function g! (Int) Int) (function s! (Nat) Int)
(quantifier big (x) (> x 0)) (quantifier small (y) (< y 0))
(lemma 90001 big (use big (x 1))) (lemma 90002 small (use small (y (- 1))))"""
END = "(lemma 99999 false"
ZEROS, ONES = (f"((as const (Array Int Int)) {value})" for value in (0, 1))

# The checker gives these a model, so they are for `sat`.
DEFINITIONS = [
    (f"(define 1 (f! x) (+ (f! x) 1)) {END} (use 1))", "has a measure just if"),
    (f"(define 1 (f! x) (+ (f! x) 1) x) {END} (use 1))", "its claim is false"),
    (f"(define 1 (f! x) (+ (f! x) 1) (f! x)) {END} (use 1))", "more than its parameters"),
    (
        f"(define 1 (f! x) (+ (abs (f! (- x 1))) 1) x) {END} (use 1))",
        "its claim is false",
    ),
    (
        f"(define 1 (f! x) (ite (or (> (f! x) 0) (> (f! x) 0)) 0 1) x) {END} (use 1))",
        "its claim is false",
    ),
    (
        "(define 1 (before n) (as zero Nat)) (define 2 (s! n) (+ (s! (before n)) 1) n)"
        f"{END} (use 2 (n (as zero Nat))))",
        "its claim is false",
    ),
    (
        f"(quantifier up (y) (> (f! x) 0)) (define 1 (f! x) (ite up 0 1) x) {END} (open up) (use up) (use 1))",
        "under a quantifier",
    ),
    (
        f"(define 1 (f! x) (+ (g! x) 1)) (define 2 (g! x) (f! x)) {END} (use 1) (use 2))",
        "after a definition that uses it",
    ),
    (
        f"(define 1 (f! x) 0) (lemma 2 (= (f! 0) 0)) (define 3 (f! x) 1) {END} (use 2))",
        "defined twice",
    ),
    (
        f"(define 1 (f! x) (ite big y y)) {END} (use 1 (y 0)) (use 1 (y 1)))",
        "no parameter",
    ),
    (f"(define 1 (f! 0) (ite big 0 0)) {END} (use 1))", "not distinct variables"),
    (f"(define 1 (next n) (ite big n n)) {END} (use 1))", "not open"),
    (f"(define 1 (select a x) (ite big 0 0)) {END} (use 1 (a {ONES})))", "not open"),
    (f"(define 1 (div x 0) (+ (div x 0) 1) x) {END} (use 1))", "its claim is false"),
    (
        f"(define 1 (before n) (as zero Nat)) {END} (use 1 (n (next (next (as zero Nat))))))",
        "its claim is false",
    ),
    (f"(universe Thing) (lemma 1 (distinct e e)) {END} (use 1))", "cannot have this universe"),
    (f"(universe Unit u1 u2) (lemma 1 (= u1 u2)) {END} (use 1))", "cannot have this universe"),
    (f"(universe Int i1) (lemma 1 (= x i1)) {END} (use 1 (x 0)) (use 1 (x 1)))", "cannot have"),
    (
        f"(universe Thing e1) (variable d Thing) (lemma 1 (= e d)) (universe Thing e2 e3) {END} (use 1 (e e2) (d e3)))",
        "cannot have this universe",
    ),
]
CHOICES = [
    (f"{END} (set x 0) (open big) (use 90001))", "spoken of before"),
    (f"{END} (open big y) (open small) (use 90001) (use 90002))", "spoken of before"),
    (f"(lemma 1 (> x 0) (open big) (use 90001)) {END} (use 1 (x 0)))", "spoken of before"),
    (f"(lemma 1 (= x 0) (set x 0)) {END} (use 1 (x 1)))", "spoken of before"),
    (f"{END} (set x (+ x 1)))", "spoken of before"),
    (
        f"(quantifier two (x y) (< x y)) (lemma 1 two (use two (x 0) (y 1))) {END} (open two x x) (use 1))",
        "spoken of before",
    ),
    (
        f"(quantifier above (x) (> x y)) (lemma 1 above (use above (x (+ y 1)))) {END} (open above y) (use 1))",
        "spoken of before",
    ),
    (f"{END} (set x 1) (differ x (store {ZEROS} 0 1) {ZEROS}))", "spoken of before"),
    (f"{END} (differ x (store {ZEROS} (+ x 1) 1) {ZEROS}))", "spoken of before"),
    (f"{END} (set x 0.5))", "sort Real stands where Int"),
    (f"{END} (set v1 v1))", "not a variable"),
    (f"(quantifier any (v1) true) {END} (use any))", "not a variable"),
    (f"{END} (use 99999))", "does not come before it"),
    (f"{END} (induct n (n n)))", "its claim is false"),
    (f"{END} (induct n (n (before n))))", "its claim is false"),
    (f"{END} (set n (next m)) (induct n (n (before n))))", "with no choices"),
    (
        f"(lemma 1 (= n m) (induct n (n (before n)) (m (next m))) (induct m (m (before m)) (n (next n)))) {END} (use 1 (m (next n))))",
        "on one variable",
    ),
    (f"(lemma 1 (= (before (as zero Nat)) (as zero Nat))) {END} (use 1))", "its claim is false"),
    (f"(lemma 1 (= (div x 0) 0)) {END} (use 1))", "its claim is false"),
    (f"(variable d Thing) (lemma 1 (= d e)) {END} (use 1))", "its claim is false"),
    (f"(term x 1) {END})", "is taken"),
]
