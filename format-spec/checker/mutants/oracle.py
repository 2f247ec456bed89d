"""Steps that derive any sequent from two false axioms.

A changed step seldom fits its premises or its goal, and then both checkers reject it whatever they computed. With
the oracle it gets the premises that this checker asks for, and the proof ends only if it has the conclusion that this
checker found.
"""

from collections.abc import Iterable
from typing import Any

from axioms import schemas
from judgements import Judgement, Sequent, Triple
from layout import Role
from mutants.drafts import OPERATOR_CODES, Table
from nodes import Node
from proofs import RULES
from store import Store

RULE_CODES = {rule.name: code for code, rule in enumerate(RULES)}
NAMES = ["oracle.proves", "oracle.refutes"]
_TABLE = [[OPERATOR_CODES["bool"]], [OPERATOR_CODES["variable"], 0, 0], [OPERATOR_CODES["false"]]]
# `⊢ b` and `b ⊢ false`.
AXIOMS = [
    [NAMES[0], Role.ASSUMED, [], b"", ([_TABLE, [0], [], [1]],), [], b""],
    [NAMES[1], Role.ASSUMED, [], b"", ([_TABLE, [0], [1], [2]],), [], b""],
]
# `⊢ true`, which the empty sequent proves too.
TRIVIAL_STATEMENT: tuple[list[Any]] = ([[], [], [], []],)


class Wish(Sequent):
    """A premise that proves whatever a rule asks of it, and remembers what that was."""

    def __init__(self) -> None:
        super().__init__([], [])
        self.wanted: list[Node] = []

    def proves(self, left: Iterable[Node], right: Iterable[Node]) -> bool:
        self.wanted += right
        return True


class Oracle:
    """Appends to `steps`. The theorem's `uses` must have `NAMES` from position `first_use`."""

    def __init__(self, store: Store, table: Table, steps: list[Any], first_use: int) -> None:
        self.store = store
        self.table = table
        self.steps = steps
        self.first_use = first_use

    def step(self, rule: int | str, *operands: int | Node) -> int:
        code = RULE_CODES[rule] if isinstance(rule, str) else rule
        self.steps.append([code, *(self.table.enter(each) if isinstance(each, Node) else each for each in operands)])
        return len(self.steps) - 1

    def axiom(self, name: str, formula: Node) -> int:
        return self.step("AXIOM", [schema.name for schema in schemas()].index(name), formula)

    def _instance(self, which: int, formula: Node) -> int:
        variable = self.store.make("variable", self.store.make("bool"), payload=0)
        return self.step("INST", self.step("LEMMA", self.first_use + which), variable, formula)

    def _defined(self, formula: Node) -> int:
        defined = self.store.make("def", formula)
        return self.step("CUT", self._instance(0, defined), self.step("TOTAL", defined))

    def prove(self, formula: Node) -> int:
        return self.step("CUT", self._instance(0, formula), self._defined(formula))

    def refute(self, formula: Node) -> int:
        absurd = self.axiom("FALSE", self.store.make("false"))
        if formula.op == "false":
            return absurd
        return self.step("CUT", self._instance(1, formula), self._defined(formula), absurd)

    def finish(self, step: int, conclusion: Judgement | None) -> None:
        """Proves the trivial statement, if `step` has this conclusion; with None, if the steps are correct."""
        if isinstance(conclusion, Sequent) and not conclusion.left & conclusion.right:
            # Sets of nodes have no order that a seed would repeat.
            left, right = (sorted(side, key=lambda node: node.serial) for side in (conclusion.left, conclusion.right))
            self.step("CUT", step, *map(self.prove, left), *map(self.refute, right))
            return
        if isinstance(conclusion, Triple):
            self.step("SEQ-ST", self.step("SKIP-ST", conclusion.pre), step)
            self.step("SEQ-ST", step, self.step("SKIP-ST", conclusion.post))
        self.axiom("TRUE", self.store.true)
