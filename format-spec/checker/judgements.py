"""Sequents and triples: what steps conclude and goals ask for."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from faults import require
from nodes import Node


class Sequent:
    __slots__ = ("left", "right")

    def __init__(self, left: Iterable[Node], right: Iterable[Node]) -> None:
        self.left = frozenset(left)
        self.right = frozenset(right)

    def __len__(self) -> int:
        return len(self.left) + len(self.right)

    def proves(self, left: Iterable[Node], right: Iterable[Node]) -> bool:
        return self.left.issubset(left) and self.right.issubset(right)


@dataclass(frozen=True, slots=True)
class Triple:
    pre: Node
    program: Node
    post: Node
    # A list in the form of a formula, which is `false` if the program takes no exit.
    exits: Node
    total: bool

    def __post_init__(self) -> None:
        require(self.pre.has_type("bool") and self.post.has_type("bool"), "an assertion is not a formula")


Judgement: TypeAlias = Sequent | Triple


def reaches(conclusion: Judgement, goal: Judgement) -> bool:
    if isinstance(goal, Sequent):
        return isinstance(conclusion, Sequent) and conclusion.proves(goal.left, goal.right)
    return (
        isinstance(conclusion, Triple)
        and (conclusion.pre, conclusion.program, conclusion.post) == (goal.pre, goal.program, goal.post)
        and conclusion.exits is goal.exits
        and (conclusion.total or not goal.total)
    )
