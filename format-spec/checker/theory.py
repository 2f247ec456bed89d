"""The declarations of a certificate, and the goals of statements over them, as in statements.md."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

import cbor
import digests
import operators
from faults import Meter, Rejected, require, within
from judgements import Judgement, Sequent, Triple
from layout import Declaration, Kind
from nodes import LOAD, PLACE_TYPES, VALUE_TYPES, Node, reachable
from scopes import expand, scope_of
from store import Signature, Store
from terms import both, conjunction, variables_in

MAX_BINDERS = 1000


class Theory:
    """Checked declarations."""

    def __init__(self, declarations: list[Declaration], meter: Meter) -> None:
        self.store = Store({each.name: each.kind for each in declarations}, meter)
        # By `function`, `predicate` or `scope-of` node.
        self.definitions: dict[Node, Node] = {}
        self._named: dict[str, set[str]] = {}
        self._digests = {each.name: _digest(each) for each in declarations}
        for each in declarations:
            with within(f"signature of {each.name}"):
                signature = self.store.signatures[each.name] = self._read_signature(each)
                self._named[each.name] = self._names([*signature.types, signature.result])
        for each in declarations:
            with within(f"body of {each.name}"):
                self._read_body(each)

        _forbid_cycle({name: self._held(name) for name in self._of_kind(Kind.RECORD)}, "holds itself")
        _forbid_cycle({name: self._named[name] for name in self._of_kind(Kind.PREDICATE)}, "names itself")
        self.impure = self._impure_functions()

    def read_statement(self, statement: bytes) -> tuple[Judgement, bytes]:
        """The goal and the digest."""
        store = self.store
        items = cbor.array(cbor.decode(statement))
        require(len(items) in (4, 6), "expected an array of 4 or 6 items")
        table = store.read_table(items[0], operators.ALL)
        parameters, requires, ensures = (_entries(table, item) for item in items[1:4])
        require(all(each.op in VALUE_TYPES for each in parameters), "a parameter is not of a value type")
        roots = parameters + requires + ensures
        for formula in requires + ensures:
            self._require_over(formula, store.make("bool"), parameters)

        start = store.make("variable", store.make("memory"), payload=0) if len(items) == 6 else None
        left = [expand(store, formula, start) for formula in requires]
        right = conjunction(store, [expand(store, formula, start) for formula in ensures])
        goal: Judgement
        if start is None:
            goal = Sequent(left, [right])
        else:
            program = cbor.pick(table, items[4], "a node")
            require(program.op in operators.PROGRAMS, "the program is no program")
            roots.append(program)
            pre = both(store, store.make("same", store.now, start), conjunction(store, left))
            goal = Triple(pre, program, right, cbor.pick((False, True), items[5], "a flag"))

        reached = sorted(reachable(self._names(roots), self._named.__getitem__, store.meter))
        return goal, digests.of_statement(statement, [self._digests[name] for name in reached])

    def _read_signature(self, declaration: Declaration) -> Signature:
        table_item, types_item, result_item = cbor.array(cbor.decode(declaration.signature), 3)
        table = self.store.read_table(table_item, operators.TYPES)
        types, result = _entries(table, types_item), cbor.pick(table, result_item, "a node")
        match declaration.kind:
            case Kind.RECORD:
                require(types and all(each.op in PLACE_TYPES for each in types), "expected fields of place types")
                fields = declaration.names
                require(len(set(fields)) == len(fields) == len(types), "expected a different name for each field")
                require(result.op == "bool", "the result is not bool")
            case Kind.VARIABLE:
                require(not types and result.op in PLACE_TYPES, "expected only a result, of a place type")
            case Kind.FUNCTION | Kind.PREDICATE:
                require(all(each.op in VALUE_TYPES for each in [*types, result]), "expected value types")
                require(declaration.kind is Kind.FUNCTION or result.op == "bool", "the result is not bool")
        return Signature(types, result)

    def _read_body(self, declaration: Declaration) -> None:
        store, name = self.store, declaration.name
        if declaration.kind in (Kind.RECORD, Kind.VARIABLE):
            require(not declaration.body, "a record or a variable has none")
            return
        table, root = cbor.array(cbor.decode(declaration.body), 2)
        body = cbor.pick(store.read_table(table, operators.ALL), root, "a node")
        parameters, result = store.signatures[name]
        self._require_over(body, result, parameters)
        self._named[name] |= self._names([body])
        if declaration.kind is Kind.PREDICATE:
            self.definitions[store.make("predicate", payload=name)] = expand(store, body, None)
        else:
            require(body.is_plain(), "it is not plain")
            function = store.make("function", payload=name)
            self.definitions[function] = body
            self.definitions[store.make("scope-of", function)] = scope_of(store, body)

    def _require_over(self, term: Node, expected: Node, parameters: list[Node]) -> None:
        require(term.type is expected, "a term is not of the type that is asked for")
        require(not term.loose, "a term is not closed")
        require(term.binders <= MAX_BINDERS, "more than 1000 binders are nested")
        for variable in variables_in(self.store, term):
            require(cbor.pick(parameters, variable.number, "a parameter") is variable.type, "ill-typed parameter")

    def _names(self, roots: list[Node]) -> set[str]:
        inside = reachable(roots, lambda node: node.operands, self.store.meter)
        return {node.payload for node in inside if isinstance(node.payload, str)}

    def _of_kind(self, kind: Kind) -> list[str]:
        return [name for name, its_kind in self.store.kinds.items() if its_kind is kind]

    def _held(self, record: str) -> list[str]:
        fields = self.store.signatures[record].types
        inside = reachable(fields, lambda node: node.operands if node.op == "array" else (), self.store.meter)
        return [node.name for node in inside if node.op == "record"]

    def _impure_functions(self) -> set[str]:
        functions = self._of_kind(Kind.FUNCTION)
        callers: dict[str, list[str]] = {name: [] for name in self._named}
        for function in functions:
            for name in self._named[function]:
                callers[name].append(function)
        loading = [f for f in functions if self.definitions[self.store.make("function", payload=f)].contains & LOAD]
        return set(reachable(loading, callers.__getitem__, self.store.meter))


def _digest(declaration: Declaration) -> bytes:
    fields = declaration.names if declaration.kind is Kind.RECORD else []
    return digests.of_declaration(declaration.kind, declaration.name, fields, declaration.signature, declaration.body)


def _entries(table: list[Node], item: cbor.Item) -> list[Node]:
    return [cbor.pick(table, position, "a node") for position in cbor.array(item)]


def _forbid_cycle(graph: Mapping[str, Iterable[str]], fault: str) -> None:
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as cycle:
        raise Rejected(f"{cycle.args[1][0]} {fault}") from None
