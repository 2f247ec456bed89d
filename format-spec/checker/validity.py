"""Decides whether a whole certificate is valid, in the sense of verdict.md."""

from collections.abc import Mapping
from dataclasses import dataclass

import digests
import layout
from context import Context
from contracts import Contract
from faults import Meter, Rejected, require, within
from judgements import Sequent
from layout import Kind, Role
from proofs import check_proof
from statements import Statement, read_statement
from theory import Theory


@dataclass(frozen=True)
class Checked:
    """A theorem of a valid certificate."""

    name: str
    role: Role
    statement: Statement
    proof_digest: bytes
    assumptions: frozenset[str]
    steps: int


@dataclass(frozen=True)
class Valid:
    digest: bytes
    theorems: list[Checked]


def validate(data: bytes) -> Valid:
    """Raises `Rejected` unless the certificate is valid."""
    certificate = layout.read(data)
    theory = Theory(certificate.version, certificate.declarations, Meter(len(data)))
    # All of them first, because a proof may call a procedure whose theorem comes later.
    statements = read_statements(theory, certificate.theorems)
    contracts = contracts_of(statements)
    for name in theory.of_kind(Kind.PROCEDURE):
        require(name in contracts, f"the procedure {name} has no contract")

    steps: dict[str, int] = {}
    proof_digests: dict[str, bytes] = {}
    for theorem in certificate.theorems:
        name = theorem.name
        with within(name):
            lemmas = []
            for used in theorem.uses:
                if used not in steps or not isinstance(goal := statements[used].goal, Sequent):
                    raise Rejected(f"{used} is not an earlier lemma")
                lemmas.append(goal)
            steps[name] = _check(Context(theory, contracts, name), theorem, statements[name], lemmas)
        cited = [proof_digests[used] for used in theorem.uses]
        proof_digests[name] = digests.of_proof(statements[name].digest, theorem.proof, theorem.measure, cited)

    assumptions = _assumptions(theory, certificate.theorems)
    checked = [
        Checked(t.name, t.role, statements[t.name], proof_digests[t.name], assumptions[t.name], steps[t.name])
        for t in certificate.theorems
    ]
    return Valid(certificate.digest, checked)


def read_statements(theory: Theory, theorems: list[layout.Theorem]) -> dict[str, Statement]:
    statements: dict[str, Statement] = {}
    for theorem in theorems:
        with within(theorem.name):
            require(theorem.name not in statements, "two theorems have this name")
            with within("statement"):
                statements[theorem.name] = read_statement(theory, theorem)
    return statements


def contracts_of(statements: Mapping[str, Statement]) -> dict[str, Contract]:
    return {name: each.contract for name, each in statements.items() if each.contract is not None}


def _check(context: Context, theorem: layout.Theorem, statement: Statement, lemmas: list[Sequent]) -> int:
    """Returns the number of steps."""
    if theorem.role is Role.ASSUMED:
        require(statement.goal is None or isinstance(statement.goal, Sequent), "a program or a body is assumed")
        require(not theorem.uses and not theorem.proof, "an assumed theorem has a proof or uses a lemma")
        return 0
    if statement.goal is None:
        raise Rejected("a procedure with no body is not assumed")
    return check_proof(context, theorem.proof, lemmas, statement.goal)


def _assumptions(theory: Theory, theorems: list[layout.Theorem]) -> dict[str, frozenset[str]]:
    found: dict[str, frozenset[str]] = {}

    def union(names: list[str]) -> frozenset[str]:
        theory.store.meter.charge(sum(len(found[name]) for name in names))
        return frozenset().union(*(found[name] for name in names))

    for theorem in theorems:
        found[theorem.name] = frozenset([theorem.name]) if theorem.role is Role.ASSUMED else union(theorem.uses)
    # No theorem can use a procedure, so calls change only what procedures assume.
    for cycle in theory.calls.cycles:
        found.update(dict.fromkeys(cycle.members, union(cycle.members + cycle.callees)))
    return found
