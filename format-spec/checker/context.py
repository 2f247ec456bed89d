"""What a rule may read besides its operands: the declarations, the contracts and the bound of the proof."""

from collections.abc import Mapping
from typing import NamedTuple

from calls import Cycle
from contracts import Contract, built_in
from nodes import Node
from terms import substitution, variables_in
from theory import Theory


class Bound(NamedTuple):
    terms: list[Node]
    # The logical variables that the terms contain.
    variables: frozenset[Node]
    # That of the procedure that is being proved.
    cycle: Cycle


class Context:
    """That of the proof of the theorem `name`."""

    def __init__(self, theory: Theory, contracts: Mapping[str, Contract], name: str) -> None:
        self.theory = theory
        self.store = store = theory.store
        self._contracts = contracts
        self.bound: Bound | None = None
        if name in contracts and contracts[name].total:
            terms = list(map(substitution(store, [(store.now, store.start)]), contracts[name].measure))
            variables = frozenset(variable for term in terms for variable in variables_in(store, term))
            self.bound = Bound(terms, variables, theory.calls.cycle_of[name])

    def contract(self, callee: Node) -> Contract:
        return self._contracts[callee.name] if callee.op == "procedure" else built_in(self.store, callee)

    def bound_on(self, callee: Node) -> Bound | None:
        """The bound, if the proof has one and a call of `callee` must be below it."""
        if self.bound is None or callee.op != "procedure":
            return None
        return self.bound if self.theory.calls.cycle_of[callee.name] is self.bound.cycle else None
