"""Reads the steps of a proof, and hands each to its rule."""

from collections.abc import Callable
from typing import NamedTuple

import cbor
import logic
import operators
import programs
from arithmetic import arith
from axioms import axiom
from faults import Meter, Rejected, require
from judgements import Judgement, Sequent, Triple, reaches
from nodes import Node
from theory import Theory

PROOF_OPERATORS = operators.ALL - operators.SUGAR


class Rule(NamedTuple):
    """The sorts are those of rules.md, with `p` split in two: `S` concludes a sequent, and `T` a triple.

    `L` is the `n` of LEMMA. A repeated group of two operands reaches `conclude` as a pair.
    """

    name: str
    once: str
    repeated: str
    conclude: Callable[..., Judgement]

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
)


def check_proof(theory: Theory, proof: bytes, lemmas: list[Sequent], goal: Judgement) -> int:
    """Returns the number of steps."""
    table, steps = cbor.array(cbor.decode(proof), 2)
    with theory.store.scratch(Meter(len(proof))):
        derivation = Derivation(theory, theory.store.read_table(table, PROOF_OPERATORS), lemmas)
        for step in cbor.array(steps):
            derivation.add(step)
        require(derivation.conclusions, "the proof has no step")
        require(reaches(derivation.conclusions[-1], goal), "the last step does not prove the goal")
        return len(derivation.conclusions)


class Derivation:
    """The conclusions of the steps so far."""

    def __init__(self, theory: Theory, table: list[Node], lemmas: list[Sequent]) -> None:
        self.theory = theory
        self.table = table
        self.lemmas = lemmas
        self.conclusions: list[Judgement] = []

    def add(self, item: cbor.Item) -> None:
        rule = None
        try:
            step = cbor.array(item)
            require(step, "no rule")
            rule = cbor.pick(RULES, step[0], "a rule")
            self.conclusions.append(rule.conclude(self.theory, *self._operands(rule, step[1:])))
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
