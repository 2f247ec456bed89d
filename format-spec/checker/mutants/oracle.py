"""Steps that derive any sequent, and nearly any triple, from two false axioms.

A changed step seldom fits its premises or its goal, and then both checkers reject it whatever they computed. With
the oracle it gets the premises that this checker asks for, and the proof ends only if it has the conclusion that this
checker found.
"""

from collections.abc import Iterable
from typing import Any

import operators
from axioms import schemas
from judgements import Judgement, Sequent, Triple
from layout import Role
from mutants.drafts import OPERATOR_CODES, Table
from nodes import Node, fold
from procedures import lowered
from proofs import RULES
from store import Store

RULE_CODES = {rule.name: code for code, rule in enumerate(RULES)}
# Three rules have the name WHILE-ST.
LOOP, LOOP_WITH_VARIANT, LOOP_WITH_MEASURE = (code for code, rule in enumerate(RULES) if rule.name == "WHILE-ST")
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
        self._absurd: int | None = None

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

    def absurd(self) -> int:
        """A step that concludes the empty sequent, which proves any other."""
        if self._absurd is None:
            self._absurd = self.step("CUT", self.prove(self.store.false), self.refute(self.store.false))
        return self._absurd

    def restate(self, step: int, pre: Node, post: Node) -> int:
        return self.step("CONSEQ", pre, post, self.absurd(), step, self.absurd())

    def triple(self, pre: Node, program: Node, post: Node, total: bool, exits: Node | None = None) -> int:
        """It is total if `total` is and the calls are. It has `exits` if the program takes one."""
        make, true = self.store.make, self.store.true

        def parts(place: tuple[Node, Node]) -> list[tuple[Node, Node]]:
            node, outer = place
            inner = make("or", true, outer) if node.op == "labelled" else outer
            return [(operand, inner) for operand in node.operands if operand.op in operators.PROGRAMS]

        def combine(place: tuple[Node, Node], premises: list[int]) -> int:
            return self.restate(self._statement(*place, premises, total), true, true)

        whole = fold((program, exits or self.store.false), parts, combine, self.store.meter, {})
        return self.restate(whole, pre, post)

    def _statement(self, program: Node, exits: Node, premises: list[int], total: bool) -> int:
        """Any triple about `program`, from `{true} c {true}` for each program `c` directly in it."""
        make, true, absurd = self.store.make, self.store.true, self.absurd()
        match program.op, program.operands:
            case "assign", (_, value) if value.type is not None:
                return self.step(
                    "ASSIGN-ST", true, program, make("variable", value.type, payload=0), true, true, absurd
                )
            case "alloc", (place,) if (pointer := place.pointee()) is not None:
                return self.step("ALLOC-ST", true, program, make("variable", pointer, payload=0), true, true, 0, absurd)
            case "set-local" | "invoke", _:
                return self.step("CALL-ST" if program.op == "invoke" else "LOCAL-ST", program, true)
            case "exit", _:
                return self.step("EXIT-ST", program, exits)
            case "sequence" | "labelled", _:
                return self.step("SEQ-ST" if program.op == "sequence" else "BLOCK-ST", *premises)
            case "branch", (test, _, _):
                then = self.restate(premises[0], make("and", true, test), true)
                otherwise = self.restate(premises[1], make("and", true, make("not", test)), true)
                return self.step("IF-ST", true, test, absurd, then, otherwise)
            case "while", (test, _):
                return self._loop(test, premises[0], total)
        return self.step("SKIP-ST", true)

    def _loop(self, test: Node, body: int, total: bool) -> int:
        store, true = self.store, self.store.true
        body = self.restate(body, store.make("and", true, test), lowered(store, true, []) if total else true)
        return self.step(LOOP_WITH_MEASURE if total else LOOP, true, test, self.absurd(), body)

    def confirm(self, step: int, conclusion: Judgement | None, demand_total: bool) -> None:
        """Appends steps that are correct only if `step` has this conclusion, and is total if that is demanded."""
        store = self.store
        if isinstance(conclusion, Sequent) and not conclusion.left & conclusion.right:
            # Sets of nodes have no order that a seed would repeat.
            left, right = (sorted(side, key=lambda node: node.serial) for side in (conclusion.left, conclusion.right))
            empty = self.step("CUT", step, *map(self.prove, left), *map(self.refute, right))
            self.step("CONSEQ", store.true, store.false, empty, self.step("SKIP-ST", store.true), empty)
        elif isinstance(conclusion, Triple):
            self.step("SEQ-ST", self.step("SKIP-ST", conclusion.pre), step)
            self.step("SEQ-ST", step, self.step("SKIP-ST", conclusion.post))
            if store.version >= 2:
                self._confirm_exits(step, conclusion)
                if conclusion.total or demand_total:
                    self._loop(store.true, step, total=True)

    def _confirm_exits(self, step: int, conclusion: Triple) -> None:
        """Two premises must have the same exits, unless one has none. Then any list will do for the other."""
        store = self.store
        exits = store.make("or", store.false, store.true) if conclusion.exits is store.false else conclusion.exits
        if exits.op == "or":
            leaving = self.step("EXIT-ST", store.make("exit", payload=0), exits)
            self.step("SEQ-ST", step, self.restate(leaving, conclusion.post, store.true))

    def reach(self, goal: Judgement | None) -> None:
        """Ends the proof. The goal is that of a procedure, or else the trivial statement."""
        if isinstance(goal, Triple):
            self.triple(goal.pre, goal.program, goal.post, goal.total)
        else:
            self.axiom("TRUE", self.store.true)
