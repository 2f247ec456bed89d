"""Reads the steps of a proof, and hands each to its rule."""

from collections.abc import Callable
from typing import NamedTuple

import cbor
import logic
import operators
import procedures
import programs
from arithmetic import arith
from axioms import axiom
from context import Context
from faults import Meter, Rejected, require
from judgements import Judgement, Sequent, Triple, reaches
from nodes import Node

PROOF_OPERATORS = operators.ALL - operators.SUGAR


class Rule(NamedTuple):
    """The sorts are those of rules.md, with `p` split in two: `S` concludes a sequent, and `T` a triple.

    `L` is the `n` of LEMMA. A repeated group of two operands reaches `conclude` as a pair.
    """

    name: str
    once: str
    repeated: str
    conclude: Callable[..., Judgement]
    version: int = 1

    def sorts(self, count: int) -> str:
        """The sorts of `count` operands. Their number is another if the rule cannot have that many."""
        return self.once + self.repeated * ((count - len(self.once)) // (len(self.repeated) or 1))


RULES = (
    Rule("AXIOM", "n", "t", axiom),
    Rule("CUT", "S", "S", logic.cut),
    Rule("LEMMA", "L", "", lambda _, goal: goal),
    Rule("INST", "S", "tt", logic.inst),
    Rule("TRANS", "t", "t", logic.trans),
    Rule("CONG", "t", "t", logic.cong),
    Rule("SUBST", "ttt", "", logic.subst),
    Rule("STRICT", "tn", "", logic.strict),
    Rule("TOTAL", "t", "", logic.total),
    Rule("FORALL-E", "tt", "", logic.forall_e),
    Rule("FORALL-I", "t", "", logic.forall_i),
    Rule("ARITH", "", "nt", arith),
    Rule("UNFOLD", "t", "", logic.unfold),
    Rule("SCOPE-FUNC", "tt", "", logic.scope_func),
    Rule("FUNC-CALL", "t", "n", logic.func_call),
    Rule("FUNC-IND", "Stt", "t", logic.func_ind),
    Rule("RECORD-BLOCK", "t", "", logic.record_block),
    Rule("SKIP-ST", "t", "", programs.skip),
    Rule("ASSIGN-ST", "ttttt", "S", programs.assign),
    Rule("ALLOC-ST", "tttttn", "S", programs.alloc),
    Rule("CONSEQ", "ttSTS", "", programs.conseq),
    Rule("SEQ-ST", "TT", "", programs.sequence),
    Rule("IF-ST", "ttSTT", "", programs.branch),
    Rule("WHILE-ST", "ttST", "", programs.loop),
    Rule("WHILE-ST", "ttttSST", "", programs.total_loop),
    Rule("EXISTS", "tT", "", programs.exists_pre),
    Rule("CASES", "TT", "", programs.cases, version=2),
    Rule("LOCAL-ST", "tt", "", procedures.set_local, version=2),
    Rule("EXIT-ST", "tt", "", procedures.take_exit, version=2),
    Rule("BLOCK-ST", "T", "", procedures.block, version=2),
    Rule("CALL-ST", "tt", "", procedures.call, version=2),
    Rule("WHILE-ST", "ttST", "t", procedures.measured_loop, version=2),
)


def check_proof(context: Context, proof: bytes, lemmas: list[Sequent], goal: Judgement) -> int:
    """Returns the number of steps."""
    table, steps = cbor.array(cbor.decode(proof), 2)
    with context.store.scratch(Meter(len(proof))):
        derivation = Derivation(context, context.store.read_table(table, PROOF_OPERATORS), lemmas)
        for step in cbor.array(steps):
            derivation.add(step)
        require(derivation.conclusions, "the proof has no step")
        require(reaches(derivation.conclusions[-1], goal), "the last step does not prove the goal")
        return len(derivation.conclusions)


class Derivation:
    """The conclusions of the steps so far."""

    def __init__(self, context: Context, table: list[Node], lemmas: list[Sequent]) -> None:
        self.context = context
        self.table = table
        self.lemmas = lemmas
        self.conclusions: list[Judgement] = []

    def add(self, item: cbor.Item) -> None:
        rule = None
        try:
            step = cbor.array(item)
            require(step, "no rule")
            rule = cbor.pick(RULES, step[0], "a rule")
            require(rule.version <= self.context.store.version, "the rule needs a later version")
            self.conclusions.append(rule.conclude(self.context, *self._operands(rule, step[1:])))
        except Rejected as fault:
            place = f"step {len(self.conclusions)}" + (f", {rule.name}" if rule else "")
            raise type(fault)(f"{place}: {fault}") from None

    def _operands(self, rule: Rule, items: list[cbor.Item]) -> list[object]:
        fixed, sorts = len(rule.once), rule.sorts(len(items))
        require(len(sorts) == len(items), "wrong number of operands")
        operands = list(map(self._operand, sorts, items))
        if len(rule.repeated) == 2:
            return [*operands[:fixed], *zip(operands[fixed::2], operands[fixed + 1 :: 2], strict=True)]
        return operands

    def _operand(self, sort: str, item: cbor.Item) -> object:
        if sort == "t":
            node = cbor.pick(self.table, item, "a node")
            require(not node.loose, "an operand is not closed")
            return node
        if sort == "n":
            return cbor.integer(item)
        if sort == "L":
            return cbor.pick(self.lemmas, item, "a lemma in uses")
        premise = cbor.pick(self.conclusions, item, "an earlier step")
        require(isinstance(premise, Sequent if sort == "S" else Triple), "a premise is the wrong kind of judgement")
        return premise
