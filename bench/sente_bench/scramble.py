"""Disguises a script as SMT-COMP does: new names, shuffled assertions, and no `set-info`."""

import random
import re
from collections import Counter
from itertools import pairwise

TOKEN = re.compile(r'[()]|\|[^|]*\||"(?:[^"]|"")*"|;[^\r\n]*|:?[^ \t-\r()|";:]+|:')
NAMING = {
    "declare-const",
    "declare-fun",
    "define-fun",
    "define-const",
    "define-fun-rec",
    "declare-sort",
    "define-sort",
    "declare-datatype",
    ":named",
}
# A script may bind these, if only between bars, in one place and mean the built-in in another.
RESERVED = re.compile(
    r'[^A-Za-z]+|[:#"0-9].*|let|forall|exists|match|lambda|as|divisible|to_real|to_int|is_int|implies|iff|if|'
    r"par|and|or|not|xor|ite|distinct|true|false|abs|div|mod|select|store|is|const|Int|Real|Bool|Array|Set|Seq|BitVec|String"
)


def split_commands(text: str) -> list[list[str]]:
    commands: list[list[str]] = [[]]
    depth = 0
    for token in TOKEN.findall(text):
        if token[0] != ";":
            commands[-1].append(token)
            depth += (token == "(") - (token == ")")
            if depth <= 0:
                commands.append([])
    return [command for command in commands if command]


def introduced_names(command: list[str]) -> set[str]:
    """Works on tokens, since terms nest too deep for recursion."""
    names, datatypes = set(), command[1:2] in (["declare-datatype"], ["declare-datatypes"])
    lists: list[list[str]] = [[], [], []]  # the items so far of each open list
    for position, token in enumerate(command):
        if token == ")":
            del lists[max(3, len(lists) - 1) :]
            continue
        outer = lists[-3]
        binds = (len(outer) == 2 and outer[0] in ("let", "forall", "exists")) or (
            len(outer) == 3 and outer[0] in NAMING and outer[0] != "declare-fun"
        )
        # In a datatype each list starts with a new name, or with a sort, which RESERVED guards.
        if token != "(" and (
            command[position - 1] in NAMING
            or (not lists[-1] and (binds or (datatypes and position > 1)))
        ):
            names.add(token.strip("|"))
        lists[-1].append(token)
        if token == "(":
            lists.append([])
    return names


def decode(data: bytes) -> str:
    """One character for each byte of UTF-8, so that encoding it as Latin-1 gives those bytes."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        data = data.decode("utf-16").encode()
    return data.removeprefix(b"\xef\xbb\xbf").decode("latin-1")


def scramble(data: bytes, seed: int) -> bytes:
    chance = random.Random(seed)
    commands = [command for command in split_commands(decode(data)) if command[1:2] != ["set-info"]]
    uses = Counter(token.strip("|") for command in commands for token in command)
    names = sorted(
        name
        for command in commands
        for name in introduced_names(command)
        if not RESERVED.fullmatch(name)
    )
    names = list(dict.fromkeys(names))
    chance.shuffle(names)
    prefix = "x"
    while any(re.fullmatch(prefix + r"\d+", kept) for kept in uses.keys() - set(names)):
        prefix += "x"
    renaming = {f"is-{name}": f"is-{prefix}{i}" for i, name in enumerate(names)} | {
        name: f"{prefix}{i}" for i, name in enumerate(names)
    }
    lines: list[str] = []
    block: list[str] = []
    for command in [*commands, []]:
        fixed = command[1:2] in (["set-logic"], ["set-option"])
        line = " ".join(
            token if fixed or i < 2 else renaming.get(token.strip("|"), token)
            for i, token in enumerate(command)
        )
        # An assertion that names a term for later use must keep its place.
        defines = any(
            token == ":named" and uses[after.strip("|")] > 1 for token, after in pairwise(command)
        )
        if command[1:2] == ["assert"] and not defines:
            block.append(line)
        else:
            chance.shuffle(block)
            lines += [*block, line]
            block = []
    return "\n".join(lines).encode("latin-1")
