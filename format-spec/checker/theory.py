"""The declarations of a certificate, as in statements.md."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

import cbor
import digests
import operators
from calls import CallGraph
from faults import Meter, Rejected, require, within
from layout import Declaration, Kind
from nodes import (
    ALLOC,
    DATA_TYPES,
    IMPURE,
    PLACE_TYPES,
    PROCEDURAL,
    TYPE_LISTS,
    UNIT_TYPES,
    VALUE_TYPES,
    Node,
    list_items,
    reachable,
)
from scopes import expand, scope_of
from store import Signature, Store
from terms import variables_in

MAX_BINDERS = 1000


class Theory:
    """Checked declarations."""

    def __init__(self, version: int, declarations: list[Declaration], meter: Meter) -> None:
        self.store = Store(version, {each.name: each.kind for each in declarations}, meter)
        # By `function`, `predicate` or `scope-of` node.
        self.definitions: dict[Node, Node] = {}
        # Those of the procedures that have one, as they are written.
        self.bodies: dict[str, Node] = {}
        self._named: dict[str, set[str]] = {each.name: set() for each in declarations}
        self._of_version_2: set[str] = set()
        self._digests = {each.name: _digest(each) for each in declarations}
        for each in declarations:
            with within(f"signature of {each.name}"):
                signature = self.store.signatures[each.name] = self._read_signature(each)
                self._note_roots(each.name, [*signature.types, signature.result])
        for each in declarations:
            with within(f"body of {each.name}"):
                self._read_body(each)

        _forbid_cycle({name: self._held(name) for name in self.of_kind(Kind.RECORD)}, "holds itself")
        _forbid_cycle({name: self._named[name] for name in self.of_kind(Kind.PREDICATE)}, "names itself")
        self.impure = self._impure_functions()
        self.calls = self._call_graph([each for each in declarations if each.kind is Kind.PROCEDURE])

    def digest_of(self, statement: bytes, roots: list[Node]) -> bytes:
        """The statement digest; of a procedure, the contract digest."""
        reached = self._reached(self._names(roots))
        is_later = any(root.needs_version_2() for root in roots) or not self._of_version_2.isdisjoint(reached)
        return digests.of_statement(2 if is_later else 1, statement, [self._digests[name] for name in reached])

    def require_over(self, term: Node, expected: Node, parameters: list[Node]) -> None:
        require(term.type is expected, "a term is not of the type that is asked for")
        require(not term.loose, "a term is not closed")
        require(not term.contains & PROCEDURAL, "a term is procedural")
        for variable in variables_in(self.store, term):
            require(cbor.pick(parameters, variable.number, "a parameter") is variable.type, "ill-typed parameter")

    def logical_parameter_types(self) -> frozenset[str]:
        """What the parameters of a predicate or a lemma may be."""
        return DATA_TYPES if self.store.version >= 2 else VALUE_TYPES

    def of_kind(self, kind: Kind) -> list[str]:
        return [name for name, its_kind in self.store.kinds.items() if its_kind is kind]

    def _read_signature(self, declaration: Declaration) -> Signature:
        table_item, types_item, result_item = cbor.array(cbor.decode(declaration.signature), 3)
        table = self.store.read_table(table_item, operators.TYPES)
        types, result = cbor.picks(table, types_item, "a node"), cbor.pick(table, result_item, "a node")
        match declaration.kind:
            case Kind.RECORD:
                require(types and all(each.op in PLACE_TYPES for each in types), "expected fields of place types")
                fields = declaration.names
                require(len(set(fields)) == len(fields) == len(types), "expected a different name for each field")
                require(result.op == "bool", "the result is not bool")
            case Kind.VARIABLE:
                require(not types and result.op in PLACE_TYPES, "expected only a result, of a place type")
            case Kind.FUNCTION:
                require(all(each.op in VALUE_TYPES for each in [*types, result]), "expected value types")
            case Kind.PREDICATE:
                allowed = self.logical_parameter_types()
                require(all(each.op in allowed for each in types), "a parameter cannot have this type")
                require(result.op == "bool", "the result is not bool")
            case Kind.PROCEDURE:
                require(self.store.version >= 2, "a procedure needs version 2")
                require(result.op in TYPE_LISTS, "the results are not a list of types")
                require(all(each.op in UNIT_TYPES for each in types + list_items(result)), "expected unit types")
        return Signature(types, result)

    def _read_body(self, declaration: Declaration) -> None:
        store, name = self.store, declaration.name
        if declaration.kind in (Kind.RECORD, Kind.VARIABLE):
            require(not declaration.body, "a record or a variable has none")
            return
        if declaration.kind is Kind.PROCEDURE and not declaration.body:
            return
        table, root = cbor.array(cbor.decode(declaration.body), 2)
        body = cbor.pick(store.read_table(table, operators.ALL), root, "a node")
        if declaration.kind is Kind.PROCEDURE:
            require(body.op in operators.PROGRAMS, "it is no program")
            require(not body.contains & ALLOC, "it contains alloc")
            self.bodies[name] = body
            return
        parameters, result = store.signatures[name]
        self.require_over(body, result, parameters)
        require_few_binders([body])
        self._note_roots(name, [body])
        if declaration.kind is Kind.PREDICATE:
            self.definitions[store.make("predicate", payload=name)] = expand(store, body, None)
        else:
            require(body.is_plain(), "it is not plain")
            function = store.make("function", payload=name)
            self.definitions[function] = body
            self.definitions[store.make("scope-of", function)] = scope_of(store, body)

    def _note_roots(self, name: str, roots: list[Node]) -> None:
        self._named[name] |= self._names(roots)
        if any(root.needs_version_2() for root in roots):
            self._of_version_2.add(name)

    def _reached(self, names: Iterable[str]) -> list[str]:
        return sorted(reachable(names, self._named.__getitem__, self.store.meter))

    def _names(self, roots: list[Node]) -> set[str]:
        inside = reachable(roots, lambda node: node.operands, self.store.meter)
        return {node.payload for node in inside if isinstance(node.payload, str)}

    def _held(self, record: str) -> list[str]:
        fields = self.store.signatures[record].types
        inside = reachable(fields, lambda node: node.operands if node.op == "array" else (), self.store.meter)
        return [node.name for node in inside if node.op == "record"]

    def _impure_functions(self) -> set[str]:
        functions = self.of_kind(Kind.FUNCTION)
        callers: dict[str, list[str]] = {name: [] for name in self._named}
        for function in functions:
            for name in self._named[function]:
                callers[name].append(function)
        reading = [f for f in functions if self.definitions[self.store.make("function", payload=f)].contains & IMPURE]
        return set(reachable(reading, callers.__getitem__, self.store.meter))

    def _call_graph(self, procedures: list[Declaration]) -> CallGraph:
        callees: dict[str, list[str]] = {}
        body_digests: dict[str, bytes] = {}
        for each in procedures:
            named = self._names([self.bodies[each.name]] if each.body else [])
            callees[each.name] = sorted(name for name in named if self.store.kinds[name] is Kind.PROCEDURE)
            reached = self._reached([each.name, *named])
            body_digests[each.name] = digests.of_body(each.body, [self._digests[name] for name in reached])
        return CallGraph(callees, body_digests)


def require_few_binders(terms: list[Node]) -> None:
    """The limit on a body, a `requires` and an `ensures`. A measure has none."""
    require(all(term.binders <= MAX_BINDERS for term in terms), "more than 1000 binders are nested")


def _digest(declaration: Declaration) -> bytes:
    fields = declaration.names if declaration.kind is Kind.RECORD else []
    body = b"" if declaration.kind is Kind.PROCEDURE else declaration.body
    return digests.of_declaration(declaration.kind, declaration.name, fields, declaration.signature, body)


def _forbid_cycle(graph: Mapping[str, Iterable[str]], fault: str) -> None:
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as cycle:
        raise Rejected(f"{cycle.args[1][0]} {fault}") from None
