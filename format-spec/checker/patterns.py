"""The patterns of axioms.md. The typing of most operators is written in them too."""

import re
from typing import TypeAlias

from nodes import Node

# A letter, a numeral, or an operator with the patterns of its operands.
Pattern: TypeAlias = "str | int | tuple[str, tuple[Pattern, ...]]"


def parse_list(text: str) -> tuple[Pattern, ...]:
    """The patterns of a text, with or without commas between them."""
    open_lists: list[tuple[str, list[Pattern]]] = [("", [])]
    for token in re.findall(r"\)|\(?[^\s(),]+", text):
        if token.startswith("("):
            open_lists.append((token[1:], []))
        elif token == ")":
            op, operands = open_lists.pop()
            open_lists[-1][1].append((op, tuple(operands)))
        elif token.isdigit():
            open_lists[-1][1].append(int(token))
        else:
            open_lists[-1][1].append(token if len(token) == 1 else (token, ()))
    ((_, patterns),) = open_lists
    return tuple(patterns)


def matches(pattern: Pattern, node: Node, letters: dict[str, Node]) -> bool:
    """Whether `node` fits, given what `letters` stand for. New letters are added."""
    if isinstance(pattern, str):
        return letters.setdefault(pattern, node) is node
    if isinstance(pattern, int):
        return node.op == "number" and node.payload == pattern
    op, operands = pattern
    if node.op != op:
        return False
    for inner, operand in zip(operands, node.operands, strict=True):
        if not matches(inner, operand, letters):
            return False
    return True
