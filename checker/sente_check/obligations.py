"""From a problem and its evidence to the queries that must all be unsatisfiable."""

from dataclasses import replace
from itertools import zip_longest

from .lemmas import Lemmas
from .queries import Obligation
from .script import Script
from .steps import Steps
from .syntax import Expression, RejectedError, labelled, parse
from .terms import Term
from .validation import validate

Section = tuple[str, list[Expression]]  # an answer, and what proves it


def digest(data: bytes) -> str:
    value = 0xCBF29CE484222325
    for byte in data:
        value = (value ^ byte) * 0x100000001B3 & 0xFFFFFFFFFFFFFFFF
    return f"d{value:016x}"


def split_sections(entries: list[Expression]) -> list[Section]:
    sections: list[Section] = []
    for entry in entries:
        match entry:
            case ["answer", "sat" | "unsat" | "unknown" as answer]:
                sections.append((str(answer), []))
            case _ if sections:
                sections[-1][1].append(entry)
    if not sections or entries[0][:1] != ["answer"]:
        raise RejectedError("it does not start with an answer")
    return sections


def check_section(script: Script, formulas: list[Term], section: Section) -> list[Obligation]:
    answer, entries = section
    if (answer == "unknown") != (not entries):
        raise RejectedError("an answer has a proof unless it is unknown")
    if not entries:
        return []
    return (Steps if entries[0][:1] == ["step"] else Lemmas)(script, formulas).obligations(*section)


def build_obligations(problem: bytes, evidence: bytes) -> tuple[list[str], list[Obligation]]:
    """The answers that are claimed. Format 1, like a bare model, is about the first check."""
    script, entries = Script(), parse(evidence)
    checks = script.checks(problem)
    first = next(checks, None)
    if first is None:
        raise RejectedError("the problem has no check-sat")
    match entries:
        case [["sente-certificate", "1" | "2" as version], ["problem", stated], *rest]:
            if stated != digest(problem):
                raise RejectedError("the certificate is for another file")
        case [] | [["sente-certificate", *_], *_]:
            raise RejectedError("this is not a certificate of format 1 or 2")
        case _:
            return ["sat"], validate(script, first, entries)
    sections = split_sections(rest)
    found = check_section(script, first, sections[0])
    later = zip_longest(checks if version == "2" else [], sections[1:])
    for number, (formulas, section) in enumerate(later, 2):
        if formulas is None or section is None:
            raise RejectedError("it does not have one answer for each check")
        with labelled(f"check {number}"):
            new = check_section(script, formulas, section)
        found += [replace(each, label=f"check {number}: {each.label}") for each in new]
    return [answer for answer, _ in sections], found
