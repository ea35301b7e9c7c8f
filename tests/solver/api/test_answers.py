"""Answers to whole scripts."""

import itertools

import pytest
from generate import generate, render
from helpers import ROOT, cvc5, definitions, replies, sente, z3

SCRIPTS = sorted((ROOT / "tests/scripts").glob("*.smt2"))


@pytest.mark.parametrize("path", SCRIPTS, ids=lambda path: path.stem)
@pytest.mark.parametrize("flags", [(), ("--no-qel", "--seed", 3)], ids=["default", "other"])
def test_script(path, flags):
    script = path.read_text()
    assert replies(script, *flags) == script.splitlines()[0].removeprefix("; expect: ").split(",")


WRAPPERS = {
    "plain": ("(declare-datatype W ((A (a Int)) (B (b Int))))", "(A {})", "(b {})"),
    "reordered": (
        "(declare-datatype W ((Yes (it Int)) (Other) (No (junk Int))))",
        "(No {})",
        "(it {})",
    ),
    "more fields": (
        "(declare-datatype W ((A (a0 Bool) (a Int)) (B (b0 Real) (b Int) (b1 Bool))))",
        "(A true {})",
        "(b {})",
    ),
    "nested": (
        "(declare-datatype V ((C (c Int)) (D (d Int)))) (declare-datatype W ((A (a V)) (B (b V))))",
        "(A (C {}))",
        "(d (b {}))",
    ),
}


@pytest.mark.parametrize(("wrapper", "bound"), list(itertools.product(WRAPPERS, (59, 58))))
def test_wrapped_variables_cost_no_more_rounds(wrapper, bound):
    declaration, other, field = WRAPPERS[wrapper]
    body = "(and (>= {0} 0) (>= {1} 0) (= n (+ (* 7 {0}) (* 11 {1}))))"
    wrapped = f"(exists ((x W) (v Int) (y W) (w Int)) (and (distinct x {other.format('v')}) (distinct y {other.format('w')}) {body.format(field.format('x'), field.format('y'))}))"
    frame = f"{declaration} (assert (forall ((n Int)) (=> (> n {bound}) {{}}))) (check-sat) (get-info :all-statistics)"
    found, plain = (
        replies(frame.format(f))
        for f in (wrapped, f"(exists ((x Int) (y Int)) {body.format('x', 'y')})")
    )
    assert found[0] == ("sat" if bound == 59 else "unsat")
    assert [line for line in found if ":rounds" in line] == [
        line for line in plain if ":rounds" in line
    ]


FIGURE_ONE = """(assert (distinct c1 c2)) (assert (forall ((x Int)) (= (f x) (f c1))))
(assert (exists ((z Int)) (forall ((y Int)) (or (not ({} y z)) (= (f y) c2))))) (assert (exists ((z Int)) (= (f z) c1))) (check-sat)"""
SIGNATURE = "(declare-const c1 Int) (declare-const c2 Int) (declare-fun f (Int) Int) (declare-fun p (Int Int) Bool)"


def test_figure_one_of_the_ground_terms_paper():
    for relation, answer in (("p", "sat"), ("<=", "unsat")):
        simplified = "\n".join(replies(SIGNATURE + FIGURE_ONE.format(relation), "--simplify"))
        assert "forall" not in simplified and "exists" not in simplified
        assert z3(simplified) == cvc5(simplified) == [answer]
        assert replies(SIGNATURE + FIGURE_ONE.format(relation)) == [answer]
    model = replies(SIGNATURE + FIGURE_ONE.format("p"), "--model")[1:]
    assert z3(definitions(model) + FIGURE_ONE.format("p")) == ["sat"]


def test_the_cost_limit_keeps_a_variable():
    facts = "".join(f"(assert (p {i} 0))" for i in range(5))
    script = f"{SIGNATURE}{facts} (assert (forall ((x Int) (y Int)) (or (p x (* 2 y)) (> (f (+ y 1)) y)))) (check-sat)"
    assert "".join(replies(script, "--simplify")).count("forall") == 5
    assert "".join(replies(script, "--simplify", "--ground-terms-cost", 4)).count("forall") == 1


def test_simplifying_never_changes_an_answer():
    scripts = [
        render(generate(seed, profile))
        for profile in ("functions", "real-functions", "heaps")
        for seed in range(100)
    ]
    batch = "(reset)".join(scripts)
    simplified = "\n".join(replies(batch, "--simplify"))
    plain = ("--no-qel", "--no-ground-terms", "--timeout", 0.1)
    pairs = list(zip(replies(batch, *plain), replies(simplified, *plain), strict=True))
    assert ("sat", "unsat") not in pairs and ("unsat", "sat") not in pairs
    assert min(pairs.count(("sat", "sat")), pairs.count(("unsat", "unsat"))) > 40


def test_peers_read_models_of_every_sort_back():
    sorts = "(set-logic ALL) (declare-sort U 0) (declare-datatypes ((List 1)) ((par (T) ((nil) (cons (head T) (tail (List T)))))))"
    symbols = """(declare-const r Real) (declare-const |a b| Int) (declare-const u U) (declare-const l (List Int))
      (declare-const m (Array Int (Array Bool (List Real)))) (declare-fun f (Int U) (List Bool)) (declare-fun g (Real) Real)"""
    claims = """(assert (and (= (* 3.0 r) (- 1.0)) (< |a b| (- 5)) (distinct l (as nil (List Int)) (cons 1 (as nil (List Int))))
      (distinct (select m 1) (select m 2)) (distinct (f 1 u) (f 2 u)) (> (g r) (g 0.0))))"""
    model = replies(sorts + symbols + claims + "(check-sat) (get-model)")[1:]
    script = sorts + definitions(model) + claims + "(check-sat)"
    assert z3(script) == cvc5(script) == replies(script) == ["sat"]


def test_the_same_seed_gives_the_same_output():
    script = "(reset)".join(render(generate(seed, "LIRA")) for seed in range(30))
    assert replies(script, "--model", "--seed", 7) == replies(script, "--model", "--seed", 7)


def test_long_cubes_keep_arithmetic_complete():
    """Each lesson has 30 literals, more than a conjunction flattens."""
    names = [f"x{i}" for i in range(30)]
    binders = " ".join(f"({name} Real)" for name in names)
    box = " ".join(f"(< 0 {name} 4)" for name in names)
    bounds = " ".join(f"(< y (- {name} 1))" for name in names)
    assert replies(
        f"(assert (exists ({binders}) (and {box} (forall ((y Real)) (not (and (< 0 y 9) {bounds})))))) (check-sat)",
        "--engine",
        "game",
        "--no-qel",
    ) == ["sat"]


def test_status_has_no_say():
    assert replies("(set-info :status sat) (assert (forall ((x Int)) (> x 0))) (check-sat)") == [
        "unsat"
    ]


def test_elimination_under_alternation_over_the_reals():
    formula = "(exists ((x Real)) (and (or (< a x 3) (< 5 x a)) (forall ((y Real)) (or (< y x) (> y (- x 1))))))"
    (result,) = replies(f"(declare-const a Real) (get-qe {formula})")
    assert z3(
        f"(declare-const a Real) (assert (distinct {result} (or (< a 3) (> a 5)))) (check-sat)"
    ) == ["unsat"]


def test_elimination_over_structures():
    sorts = "(declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-const l L) (declare-const a (Array Int Int)) (declare-const b (Array Int Int))"
    cases = {
        "(exists ((x Int) (t L)) (and (= l (cons x t)) (> x 0)))": "(and ((_ is cons) l) (> (head l) 0))",
        "(forall ((x Int)) (exists ((t L)) (or (= l nil) (= l (cons (head l) t)) (> x 0))))": "true",
        "(exists ((v Int)) (= a (store b 1 v)))": "(= (store a 1 0) (store b 1 0))",
    }
    for formula, expected in cases.items():
        (result,) = replies(f"{sorts} (get-qe {formula})")
        assert "exists" not in result and "forall" not in result
        assert z3(f"{sorts} (assert (distinct {result} {expected})) (check-sat)") == ["unsat"]
    assert (
        "no quantifier-free equivalent"
        in sente(f"{sorts} (get-qe (exists ((i Int)) (> (select a i) 0)))").stdout
    )


def test_a_value_with_shared_fields_stays_shared():
    """Written out, a value of the last sort has 2^40 leaves."""
    sorts = "(declare-datatype T0 ((c0 (v Int))))" + "".join(
        f"(declare-datatype T{i + 1} ((c{i + 1} (l{i} T{i}) (r{i} T{i}))))" for i in range(40)
    )
    answer, *model = replies(f"{sorts} (declare-const x T40) (check-sat) (get-model)")
    assert answer == "sat" and "(c40 " in model[1] and len(model[1]) < 4000


def test_a_projection_drops_a_case_that_does_not_matter():
    script = """(declare-const i Int)(declare-const j Int)(assert (< i j))(check-sat)
        (get-mbp (exists ((a (Array Int Int))) (< 0 (+ (select a i) (select a j)))))
        (get-mbp (exists ((a (Array Int Int))) (< (select a i) (select a j))))"""
    assert replies(script) == ["sat", "true", "(not (= i j))"]


def test_elimination_drops_what_the_rest_decides():
    script = """(declare-const x Int)(declare-const p Bool)(declare-const q Bool)
        (get-qe (and (exists ((y Int)) (<= x y 3)) (or (<= x 5) p) (or (>= x 4) q)))
        (get-qe (and (exists ((y Int)) (<= x y 3)) (> x 7)))"""
    assert replies(script) in (["(and q (<= x 3))", "false"], ["(and (<= x 3) q)", "false"])


def test_a_ground_call_is_evaluated_however_deep():
    script = "(define-fun-rec sum ((n Int)) Int (ite (< n 1) 0 (+ n (sum (- n 1)))))"
    assert replies(f"{script}(assert (distinct (sum 3000) 4501500))(check-sat)") == ["unsat"]


@pytest.mark.parametrize(
    "rules",
    [
        "(declare-rel calm ())(rule (=> (not calm) goal))",
        "(declare-fun free (Int) Int)(rule (=> (= (free 0) 1) goal))",
        "(declare-sort U 0)(declare-var u U)(declare-var v U)(rule (=> (distinct u v) goal))",
    ],
    ids=["negation", "free symbol", "declared sort"],
)
def test_rules_without_a_least_fixed_point_are_refused(rules):
    done = sente(f"(declare-rel goal ()){rules}(query goal)")
    assert done.stdout.startswith("(error") and "sat" not in done.stdout.split()
