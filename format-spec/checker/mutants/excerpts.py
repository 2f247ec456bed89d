"""Cuts a valid certificate into small valid drafts, each of which ends with a proof to be changed."""

from collections.abc import Iterator
from typing import Any

import cbor
import layout
from faults import Meter
from layout import Kind, Role
from mutants.drafts import BODY, KIND, MEASURE, NAME, PROOF, STATEMENT, USES
from theory import Theory

MAX_PROOF_SIZE = 30_000


def excerpts(certificate: bytes) -> Iterator[list[Any]]:
    """One for each short proof. Its lemmas are assumed, and so are the procedures outside its cycle."""
    contents: Any = cbor.decode(certificate[len(layout.MAGIC) :])
    version, declarations, theorems, _ = contents
    cycle_of = Theory(version, layout.read(certificate).declarations, Meter(len(certificate))).calls.cycle_of
    by_name = {theorem[NAME]: theorem for theorem in theorems}
    for name, theorem in by_name.items():
        # Without the bodies of the rest of the cycle, its calls would have other conclusions.
        members = cycle_of[name].members if is_procedure(theorem) else [name]
        proved = [*(by_name[member] for member in members if member != name), theorem]
        if 0 < sum(len(each[PROOF]) for each in proved) <= MAX_PROOF_SIZE:
            extern = cycle_of.keys() - members
            needed = extern.union(*(each[USES] for each in proved))
            kept = [[*each[:BODY], b""] if each[NAME] in extern else each for each in declarations]
            yield [version, kept, [*(assumed(each) for each in theorems if each[NAME] in needed), *proved]]


def assumed(theorem: list[Any]) -> list[Any]:
    return [theorem[NAME], Role.ASSUMED, [], b"", theorem[STATEMENT], [], b"", *theorem[MEASURE:]]


def is_procedure(theorem: list[Any]) -> bool:
    return len(theorem) > MEASURE


def has_definition(excerpt: list[Any]) -> bool:
    return any(declaration[BODY] for declaration in excerpt[1])


def has_variable(excerpt: list[Any]) -> bool:
    return any(declaration[KIND] == Kind.VARIABLE for declaration in excerpt[1])
