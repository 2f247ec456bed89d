"""Large valid certificates, on which a checker fails if it recurses or takes quadratic time."""

from collections.abc import Callable
from typing import Any

import layout
from faults import Meter
from layout import LATEST_VERSION, Kind, Role
from mutants import oracle
from mutants.drafts import PROOF, Table, part, seal, unsealed
from mutants.excerpts import assumed
from mutants.oracle import Oracle
from nodes import Node
from statements import read_statement
from store import Signature, Store
from theory import Theory


def chain(length: int) -> bytes:
    """Each procedure calls the next, and all assume the last, which has no body."""
    return _procedures(length, lambda number, call, _: call(number + 1) if number + 1 < length else None)


def cycle(length: int) -> bytes:
    return _procedures(length, lambda number, call, _: call((number + 1) % length))


def nest(depth: int) -> bytes:
    """One procedure, which leaves that many blocks at once."""

    def body(_number: int, _call: Callable[[int], Node], store: Store) -> Node:
        program = store.make("exit", payload=depth - 1)
        for _ in range(depth):
            program = store.make("labelled", program)
        return program

    return _procedures(1, body)


def _procedures(count: int, body_of: Callable[[int, Callable[[int], Node], Store], Node | None]) -> bytes:
    """Total procedures with no parameters, no results and empty contracts, proved by the oracle."""
    names = [f"p{number:06}" for number in range(count)]
    store = Store(LATEST_VERSION, dict.fromkeys(names, Kind.PROCEDURE), Meter(1 << 20))
    no_types, nothing = store.make("no-types"), store.make("no-arguments")
    store.signatures = dict.fromkeys(names, Signature([], no_types))

    def call(number: int) -> Node:
        return store.make("invoke", store.make("procedure", payload=names[number]), nothing, nothing)

    declarations: list[list[Any]] = []
    theorems: list[list[Any]] = []
    for number, name in enumerate(names):
        body = body_of(number, call, store)
        declarations.append([name, Kind.PROCEDURE, [], part([], no_types), part(body) if body else b""])
        statement = part([], [], [], store.make("procedure", payload=name), 1)
        theorem = [name, Role.CLAIM, [], b"", statement, oracle.NAMES, ([[], []],), part([])]
        theorems.append(theorem if body else assumed(theorem))

    unproved = layout.read(seal(unsealed([LATEST_VERSION, declarations, theorems])))
    theory = Theory(LATEST_VERSION, unproved.declarations, Meter(1 << 20))
    for draft, read in zip(theorems, unproved.theorems, strict=True):
        if draft[PROOF]:
            entries, steps = draft[PROOF][0]
            Oracle(theory.store, Table(entries, []), steps, 0).reach(read_statement(theory, read).goal)
    return seal(unsealed([LATEST_VERSION, declarations, oracle.AXIOMS + theorems]))
