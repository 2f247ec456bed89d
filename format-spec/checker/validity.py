"""Decides whether a whole certificate is valid, in the sense of verdict.md."""

from dataclasses import dataclass

import digests
import layout
from faults import Meter, Rejected, require, within
from judgements import Judgement, Sequent
from layout import Role
from proofs import check_proof
from theory import Theory


@dataclass(frozen=True)
class Checked:
    """A theorem of a valid certificate."""

    name: str
    role: Role
    goal: Judgement
    statement_digest: bytes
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
    theory = Theory(certificate.declarations, Meter(len(data)))
    checked: dict[str, Checked] = {}
    for theorem in certificate.theorems:
        with within(theorem.name):
            require(theorem.name not in checked, "two theorems have this name")
            checked[theorem.name] = _check(theory, theorem, checked)
    return Valid(certificate.digest, list(checked.values()))


def _check(theory: Theory, theorem: layout.Theorem, earlier: dict[str, Checked]) -> Checked:
    with within("statement"):
        goal, statement_digest = theory.read_statement(theorem.statement)
    lemmas = []
    assumptions: set[str] = set()
    for name in theorem.uses:
        used = earlier.get(name)
        if used is None or not isinstance(used.goal, Sequent):
            raise Rejected(f"{name} is not an earlier lemma")
        lemmas.append(used.goal)
        theory.store.meter.charge(len(used.assumptions))
        assumptions |= used.assumptions

    if theorem.role is Role.ASSUMED:
        require(isinstance(goal, Sequent), "an assumed theorem is not a lemma")
        require(not theorem.uses and not theorem.proof, "an assumed theorem has a proof or uses a lemma")
        assumptions.add(theorem.name)
        steps = 0
    else:
        steps = check_proof(theory, theorem.proof, lemmas, goal)
    proof_digest = digests.of_proof(statement_digest, theorem.proof, [earlier[n].proof_digest for n in theorem.uses])
    return Checked(theorem.name, theorem.role, goal, statement_digest, proof_digest, frozenset(assumptions), steps)
