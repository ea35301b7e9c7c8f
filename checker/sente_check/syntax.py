"""SMT-LIB's tokens and parentheses."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

Expression = str | list["Expression"]

TOKEN = re.compile(r'[()]|\|[^|]*\||"(?:[^"]|"")*"|;[^\r\n]*|:?[^ \t-\r\x1a()|";:]+|[|":]')
NUMBER = re.compile(r"(-?)([0-9]+)(\.[0-9]*)?")
# The solver also takes words that the standard would have quoted, such as x' or a,b.
NAME = re.compile(r"\|[^|]*|[^0-9:#\"|\x00-\x20\x7f-\xff][!-~]*")


class RejectedError(Exception):
    """The certificate does not prove its answer."""


@contextmanager
def labelled(label: str) -> Iterator[None]:
    try:
        yield
    except RejectedError as error:
        raise RejectedError(f"{label}: {error}") from None


def decode(data: bytes) -> str:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        data = data.decode("utf-16").encode()
    return data.removeprefix(b"\xef\xbb\xbf").decode("latin-1").replace("\r\n", "\n")


def parse(data: bytes) -> list[Expression]:
    """A quoted symbol keeps its first bar, so that it is never taken for a keyword or a number."""
    stack: list[list[Expression]] = [[]]
    for token in TOKEN.findall(decode(data)):
        if token == "(":
            stack.append([])
        elif token in ('"', "|") or (token == ")" and len(stack) == 1):
            raise RejectedError(f"an unmatched {token}")
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(finished)
        elif token[0] != ";":
            stack[-1].append(token[:-1] if token[0] == "|" else token)
    if len(stack) > 1:
        raise RejectedError("a parenthesis is never closed")
    return stack[0]


def name_of(expression: Expression) -> str:
    if not isinstance(expression, str) or not NAME.fullmatch(expression):
        raise RejectedError("something else stands where a name should")
    return expression.removeprefix("|")


def count_of(expression: Expression) -> int:
    if not isinstance(expression, str) or not re.fullmatch(r"[0-9]{1,6}", expression):
        raise RejectedError("something else stands where a small numeral should")
    return int(expression)


def list_of(expression: Expression, length: int | None = None) -> list[Expression]:
    if isinstance(expression, str) or length not in (None, len(expression)):
        raise RejectedError("something else stands where a list should, or its length is wrong")
    return expression


def pairs_of(expression: Expression, repeats: bool = False) -> list[tuple[str, Expression]]:
    if isinstance(expression, str) or any(isinstance(p, str) or len(p) != 2 for p in expression):
        raise RejectedError("expected a list of pairs")
    pairs = [(name_of(pair[0]), pair[1]) for pair in expression]
    if not repeats and len(dict(pairs)) < len(pairs):
        raise RejectedError("a name is bound twice in one list")
    return pairs
