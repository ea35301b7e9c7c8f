"""Puts every query command to Sente, and turns each reply into a script that a peer can refute."""

import re

from generate import render, text

MARK = ("echo", '"then"')


def last_formulas(script):
    """The assertions in force at the last check."""
    stack = [[]]
    for name, *arguments in script.commands:
        if name == "assert":
            stack[-1].append(arguments[0])
        elif name in ("push", "pop"):
            stack = [*stack, []] if name == "push" else stack[:-1]
    return stack[0]


def questions(script):
    formulas, subject = last_formulas(script), script.subject
    return {
        "answer": ("check-sat-assuming", (formulas[-1],)),
        "model": ("get-model",),
        "value": ("get-value", (("and", "true", *formulas),)),
        "assignment": ("get-assignment",),
        "core": ("get-unsat-core",),
        "assumptions": ("get-unsat-assumptions",),
        "assertions": ("get-assertions",),
        "mbp": ("get-mbp", subject),
        "strategy": ("get-strategy",),
        "qe": ("get-qe", subject),
        "qel": ("get-qel", subject),
        "simplify": ("simplify", subject),
        "eval": ("eval", formulas[-1]),
    }


def question_script(script):
    named = [
        ("assert", ("!", f, ":named", f"a{i}")) for i, f in enumerate(last_formulas(script)[:-1])
    ]
    asked = [command for question in questions(script).values() for command in (question, MARK)]
    return "(set-option :produce-unsat-cores true)" + render(script, named + asked)


def split_replies(script, replies):
    """Those that are no error, by the name of their question."""
    parts = "\n".join(replies).split('"then"')
    pairs = zip(questions(script), map(str.strip, parts), strict=False)
    return {name: reply for name, reply in pairs if reply and "(error" not in reply}


def in_model(script, model, formulas):
    """A script that is satisfiable if the formulas hold in the model, with its finite universes."""
    lines, sorts = model.splitlines()[1:-1], []
    for sort in script.sorts:
        elements = (
            re.findall(rf"\(declare-fun (\S+) \(\) {sort[1]}\)", model)
            if sort[0] == "declare-sort"
            else []
        )
        constructors = tuple((element,) for element in elements)
        sorts.append(
            ("declare-datatypes", ((sort[1], "0"),), (constructors,)) if elements else sort
        )
    kept = [line for line in lines if "(define-fun" in line or "(Tag " in line]
    tags = re.findall(r"\(declare-fun (\S+) \(\) \(Tag", model)
    definitions = [d for d in script.declarations if d[0] == "define-fun"]
    if not any("-rec" in line for line in kept):
        formulas = [*formulas, *(axiom for d in script.declarations for axiom in axioms(d))]
    claims = [("assert", f) for f in [*formulas, *[("distinct", *tags)] * (len(tags) > 1)]]
    blank = type(script)(script.profile, sorts, [], [*kept, *definitions])
    return render(blank, [*claims, ("check-sat",)])


def axioms(declaration):
    """Those of a recursive definition."""
    kind, *rest = declaration
    if kind == "define-fun-rec":
        heads, bodies = [rest[:3]], [rest[3]]
    elif kind == "define-funs-rec":
        heads, bodies = rest
    else:
        return
    for (name, parameters, _), body in zip(heads, bodies, strict=True):
        yield ("forall", parameters, ("=", (name, *(variable for variable, _ in parameters)), body))


def asserting(script, *formulas):
    return render(script, [*(("assert", formula) for formula in formulas), ("check-sat",)])


def local_faults(script, said):
    formulas = last_formulas(script)
    if not said.get("value", " true))").endswith(" true))"):
        yield "get-value says that an assertion is false"
    if said.get("eval", "true") != "true":
        yield "eval says that an assumption is false"
    if "assignment" in said and said["assignment"].count(" true)") != len(formulas) - 1:
        yield "get-assignment does not say that each assertion is true"
    if "assertions" in said and len(said["assertions"].splitlines()) != max(1, len(formulas) - 1):
        yield "get-assertions lists other assertions"
    for name in ("qe", "mbp"):
        if re.search(r"exists|forall|!val!|k!\d", said.get(name, "")):
            yield f"get-{name} leaves a quantifier or a name of its own"


def claims(script, said):
    """Yields (what is wrong, a script, the peer's answer that shows it)."""
    formulas, subject = last_formulas(script), script.subject
    if "model" in said:
        yield "the model is wrong", in_model(script, said["model"], formulas), "unsat"
    if "core" in said and "assumptions" in said:
        kept = [formulas[int(number)] for number in re.findall(r"\ba(\d+)\b", said["core"])]
        kept += formulas[-1:] * (said["assumptions"] != "()")
        yield "the core is satisfiable", asserting(script, *kept), "sat"
    for name in ("qe", "qel", "simplify"):
        if name in said:
            yield (
                f"the reply for {name} is not equivalent",
                asserting(script, ("distinct", said[name], subject)),
                "sat",
            )
    if "mbp" in said and "model" in said:
        yield (
            "get-mbp does not imply its formula",
            asserting(script, said["mbp"], ("not", subject)),
            "sat",
        )
        yield (
            "get-mbp is false in the model",
            in_model(script, said["model"], [said["mbp"]]),
            "unsat",
        )
    if "strategy" in said:
        values = re.findall(r"\(define-fun (\S+) \(\) (?:Int|Real|Bool) (.*)\)", said["strategy"])
        pinned = [("=", name, value) for name, value in values if name in dict(script.constants)]
        yield (
            "the strategy starts with a losing move",
            asserting(script, *formulas, *map(text, pinned)),
            "unsat",
        )
