"""Reads a statement, and finds its goal: by statements.md, or for a procedure by procedures.md."""

from dataclasses import dataclass

import cbor
import contracts
import digests
import operators
from contracts import Contract
from faults import Rejected, require
from judgements import Judgement, Sequent, Triple
from layout import Theorem
from nodes import PROCEDURAL, VALUE_TYPES, Node
from scopes import expand
from terms import both, conjunction
from theory import Theory, require_few_binders


@dataclass(frozen=True)
class Statement:
    # None for a procedure with no body.
    goal: Judgement | None
    digest: bytes
    # None for a lemma.
    total: bool | None = None
    # None but for a procedure.
    contract: Contract | None = None
    contract_digest: bytes | None = None


@dataclass(frozen=True)
class _Claim:
    """The lists that every statement has, unexpanded."""

    parameters: list[Node]
    requires: list[Node]
    ensures: list[Node]


def read_statement(theory: Theory, theorem: Theorem) -> Statement:
    items = cbor.array(cbor.decode(theorem.statement))
    require(len(items) in (4, 6), "expected an array of 4 or 6 items")
    table = theory.store.read_table(items[0], operators.ALL)
    claim = _Claim(*(cbor.picks(table, item, "a node") for item in items[1:4]))
    require_few_binders(claim.requires + claim.ensures)
    programs = cbor.picks(table, items[4:5], "a node")
    digest = theory.digest_of(theorem.statement, claim.parameters + claim.requires + claim.ensures + programs)
    is_procedure = any(program.op == "procedure" for program in programs)
    require(is_procedure or theorem.measure is None, "only a procedure has a measure")
    if not programs:
        return Statement(_lemma_goal(theory, claim), digest)
    (program,), total = programs, cbor.pick((False, True), items[5], "a flag")
    if not is_procedure:
        return Statement(_program_goal(theory, claim, program, total), digest, total)

    require(program.name == theorem.name, "the theorem does not have the name of its procedure")
    contract = _contract(theory, claim, program, theorem.measure, total)
    body = theory.bodies.get(program.name)
    goal = None if body is None else contracts.goal_of(theory.store, contract, body)
    with_bodies = digests.of_procedure(digest, theory.calls.cycle_of[program.name].digest)
    return Statement(goal, with_bodies, total, contract, digest)


def _expanded(theory: Theory, terms: list[Node], type_: str, parameters: list[Node], start: Node | None) -> list[Node]:
    for term in terms:
        theory.require_over(term, theory.store.make(type_), parameters)
    return [expand(theory.store, term, start) for term in terms]


def _lemma_goal(theory: Theory, claim: _Claim) -> Sequent:
    allowed = theory.logical_parameter_types()
    require(all(each.op in allowed for each in claim.parameters), "a parameter cannot have this type")
    requires = _expanded(theory, claim.requires, "bool", claim.parameters, None)
    ensures = _expanded(theory, claim.ensures, "bool", claim.parameters, None)
    return Sequent(requires, [conjunction(theory.store, ensures)])


def _program_goal(theory: Theory, claim: _Claim, program: Node, total: bool) -> Triple:
    store = theory.store
    require(all(each.op in VALUE_TYPES for each in claim.parameters), "a parameter is not of a value type")
    require(program.op in operators.PROGRAMS, "the program is no program")
    require(not program.contains & PROCEDURAL, "the program is procedural")
    requires = _expanded(theory, claim.requires, "bool", claim.parameters, store.start)
    ensures = _expanded(theory, claim.ensures, "bool", claim.parameters, store.start)
    pre = both(store, store.make("same", store.now, store.start), conjunction(store, requires))
    return Triple(pre, program, conjunction(store, ensures), store.false, total)


def _contract(theory: Theory, claim: _Claim, procedure: Node, measure: bytes | None, total: bool) -> Contract:
    store = theory.store
    inputs, outputs = store.callee_types(procedure)
    require(claim.parameters == inputs + outputs, "the parameters are not those of the procedure, then its results")
    if measure is None:
        raise Rejected("a procedure has no measure")
    table, integers = cbor.array(cbor.decode(measure), 2)
    terms = cbor.picks(store.read_table(table, operators.ALL), integers, "a node")
    parameters, results = contracts.variables_of(store, procedure)
    return Contract(
        parameters,
        results,
        conjunction(store, _expanded(theory, claim.requires, "bool", inputs, None)),
        conjunction(store, _expanded(theory, claim.ensures, "bool", claim.parameters, store.start)),
        _expanded(theory, terms, "int", inputs, None),
        total,
    )
