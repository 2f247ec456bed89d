"""Builds nodes: shares equal ones, and lets only the well typed of nodes.md exist."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

import cbor
import operators
from faults import Meter, Rejected, TooCostly, require
from layout import Kind
from nodes import (
    DATA_TYPES,
    MACHINE_TYPES,
    PLACE_TYPES,
    TYPE_LISTS,
    UNIT_TYPES,
    VALUE_TYPES,
    VERSION_2,
    Node,
    Payload,
    list_items,
)
from patterns import Pattern, matches, parse_list

MAX_BOUND_INDEX = 999
MAX_BITS = 64
MAX_NODES = 1 << 23
NEW_NODE_WORK = 8

# The operators whose operands are all terms: the types of the operands, then that of the result.
# A letter of LETTER_CLASSES stands for a type of that class, and any other for any type.
LETTER_CLASSES = {
    "u": UNIT_TYPES,
    "v": VALUE_TYPES,
    "w": VALUE_TYPES,
    "d": DATA_TYPES,
    "l": TYPE_LISTS,
    "i": MACHINE_TYPES,
}
TERM_TYPINGS = (
    ("now", "memory"),
    ("true false", "bool"),
    ("number", "int"),
    ("not", "bool, bool"),
    ("and or implies", "bool, bool, bool"),
    ("if", "bool, d, d, d"),
    ("def", "t, bool"),
    ("same", "t, t, bool"),
    ("==", "v, v, bool"),
    ("< <=", "int, int, bool"),
    ("neg", "int, int"),
    ("+ - * / %", "int, int, int"),
    ("no-arguments", "no-types"),
    ("arguments", "d, l, (types d l)"),
    ("element", "(ptr (array t)), int, (ptr t)"),
    ("cast", "(ptr t), Ptr"),
    ("load", "memory, (ptr u), u"),
    ("store", "memory, (ptr u), u, memory"),
    ("block", "Ptr, (set Ptr)"),
    ("in-heap", "Ptr, bool"),
    ("root", "Ptr, Ptr"),
    ("unique", "memory, (ptr (ptr t)), bool"),
    ("ptr-init untouched", "memory, Ptr, bool"),
    ("singleton", "v, (set v)"),
    ("union inter minus", "(set t), (set t), (set t)"),
    ("in", "t, (set t), bool"),
    ("subset", "(set t), (set t), bool"),
    ("card", "(set t), int"),
    ("min max", "(set int), int"),
    ("maplet", "v, w, (map v w)"),
    ("override", "(map s t), (map s t), (map s t)"),
    ("dom", "(map s t), (set s)"),
    ("lookup", "(map s t), s, t"),
    ("unit", "v, (seq v)"),
    ("concat", "(seq t), (seq t), (seq t)"),
    ("len", "(seq t), int"),
    ("head", "(seq t), t"),
    ("tail", "(seq t), (seq t)"),
    ("elems", "(seq t), (set t)"),
    ("index", "(seq t), int, t"),
    ("witness", "(set s), (set s), s"),
    ("witness", "(map s t), (map s t), s"),
    ("witness", "(seq t), (seq t), int"),
    ("position", "(seq t), t, int"),
    ("position", "(ptr (array t)), Ptr, int"),
    ("old", "d, d"),
    ("scope", "v, (set Ptr)"),
    ("after", "(ptr u), u, v, v"),
    ("widen", "i, int"),
    ("shift", "(ptr t), int, (ptr t)"),
    ("distance", "(ptr t), (ptr t), int"),
    ("row", "(ptr t), (ptr t)"),
    ("offset", "(ptr t), int"),
    ("span", "(ptr t), int, (set (ptr t))"),
    ("base", "Ptr, Ptr"),
    ("extent", "memory, (ptr t), int"),
    ("valid freeable", "memory, Ptr, bool"),
    ("valid freeable", "memory, (set Ptr), bool"),
    ("valid freeable", "memory, (set (ptr t)), bool"),
    ("unfit", "memory, (set Ptr), Ptr"),
    ("unfit", "memory, (set (ptr t)), (ptr t)"),
    ("content", "memory, Ptr, int"),
    ("allocates releases", "memory, memory, Ptr, bool"),
    ("checked", "memory, (ptr t), (ptr t)"),
    ("at", "memory, d, d"),
)
TYPINGS_OF: dict[str, list[tuple[Pattern, ...]]] = {}
for _ops, _typing in TERM_TYPINGS:
    for _op in _ops.split():
        TYPINGS_OF.setdefault(_op, []).append(parse_list(_typing))


class Signature(NamedTuple):
    types: list[Node]
    result: Node


class Store:
    """The nodes of one certificate. `signatures` must be complete before any node but a type is made."""

    def __init__(self, version: int, kinds: Mapping[str, Kind], meter: Meter) -> None:
        self.version = version
        self.kinds = kinds
        self.signatures: dict[str, Signature] = {}
        self.meter = meter
        self._nodes: dict[tuple[str, tuple[Node, ...], Payload], Node] = {}
        self._result_types: dict[tuple[str, tuple[Node | None, ...]], Node] = {}
        self.now = self.make("now")
        self.true = self.make("true")
        self.false = self.make("false")
        self.start = self.make("variable", self.make("memory"), payload=0)
        self.int_type = self.make("int")
        self.scope_type = self.make("set", self.make("Ptr"))
        self.no_scope = self.make("empty", self.scope_type)

    def make(self, op: str, *operands: Node, payload: Payload = None) -> Node:
        key = (op, operands, payload)
        node = self._nodes.get(key)
        if node is None:
            if op in TYPINGS_OF:
                type_: Node | None = self._type_from_types(op, operands)
                require(op != "scope" or operands[0].is_plain(), "ill-typed scope")
            else:
                type_ = self._type_from_nodes(op, operands, payload)
            if len(self._nodes) >= MAX_NODES:
                raise TooCostly("too many nodes at one time")
            node = self._nodes[key] = Node(op, operands, payload, type_, len(self._nodes))
            self.meter.charge(NEW_NODE_WORK + len(node.loose) // 4)
        return node

    def rebuild(self, node: Node, operands: list[Node]) -> Node:
        return self.make(node.op, *operands, payload=node.payload)

    def callee_types(self, callee: Node) -> tuple[list[Node], list[Node]]:
        """The types of its parameters, and those of its results."""
        if callee.op == "procedure":
            parameters, results = self.signatures[callee.name]
            return parameters, list_items(results)
        pointer = self.make("ptr", *callee.operands)
        return ([self.int_type], [pointer]) if callee.op == "new" else ([pointer], [])

    @contextmanager
    def scratch(self, meter: Meter) -> Iterator[None]:
        """Charges to `meter`, and afterwards forgets the nodes that were made. None of them may be kept."""
        count, outer_meter = len(self._nodes), self.meter
        self.meter = meter
        yield
        self.meter = outer_meter
        self._result_types.clear()
        while len(self._nodes) > count:
            self._nodes.popitem()

    def read_table(self, item: cbor.Item, allowed: frozenset[str]) -> list[Node]:
        table: list[Node] = []
        entries = cbor.array(item)
        try:
            for entry in entries:
                table.append(self._read_node(cbor.array(entry), table, allowed))
        except Rejected as fault:
            raise type(fault)(f"node {len(table)}: {fault}") from None
        return table

    def _read_node(self, entry: list[cbor.Item], table: list[Node], allowed: frozenset[str]) -> Node:
        require(entry, "no operator")
        op, arity, _, payload_sort = cbor.pick(operators.BY_CODE, entry[0], "an operator")
        if op not in allowed:
            raise Rejected(f"this table may not hold {op}")
        cbor.array(entry, 1 + arity + (payload_sort is not None))
        payload: Payload = None
        if payload_sort is not None:
            payload = cbor.name(entry[-1]) if payload_sort == "name" else cbor.natural(entry[-1])
        operands = [cbor.pick(table, position, "an earlier node") for position in entry[1 : 1 + arity]]
        node = self.make(op, *operands, payload=payload)
        if self.version < 2 and node.contains & VERSION_2:
            raise Rejected(f"this {op} needs version 2")
        return node

    def _type_from_types(self, op: str, operands: tuple[Node, ...]) -> Node:
        types = tuple([operand.type for operand in operands])
        if known := self._result_types.get((op, types)):
            return known
        for *expected, result in TYPINGS_OF[op]:
            letters: dict[str, Node] = {}
            fits = all(t is not None and matches(p, t, letters) for p, t in zip(expected, types, strict=True))
            if fits and all(t.op in LETTER_CLASSES.get(letter, operators.TYPES) for letter, t in letters.items()):
                known = self._result_types[op, types] = self._build(result, letters)
                return known
        raise Rejected(f"ill-typed {op}")

    def _build(self, pattern: Pattern, letters: dict[str, Node]) -> Node:
        if isinstance(pattern, tuple):
            return self.make(pattern[0], *(self._build(inner, letters) for inner in pattern[1]))
        assert isinstance(pattern, str)
        return letters[pattern]

    def _type_from_nodes(self, op: str, operands: tuple[Node, ...], payload: Payload) -> Node | None:
        match op, operands, payload:
            case "variable", (a,), _ if a.op in DATA_TYPES:
                return a
            case "bound", (a,), int(index) if a.op in DATA_TYPES and index <= MAX_BOUND_INDEX:
                return a
            case "local", (a,), _ if a.op in UNIT_TYPES:
                return a
            case "narrow", (a, b), _ if a.op in MACHINE_TYPES and b.has_type("int"):
                return a
            case "undefined", (a,), _ if a.op in VALUE_TYPES:
                return a
            case "nil", (a,), _ if a.op in ("Ptr", "ptr"):
                return a
            case "empty", (a,), _ if a.op in ("set", "map", "seq"):
                return a
            case "forall" | "choice", (a, b), _ if a.op in DATA_TYPES and b.has_type("bool") and b.loose.get(0, a) is a:
                return b.type if op == "forall" else a
            case "address", _, str(name) if self.kinds.get(name) is Kind.VARIABLE:
                return self.make("ptr", self.signatures[name].result)
            case "field", (a, b), _ if b.op == "field-name" and a.type is self.make("ptr", b.operands[0]):
                return self.make("ptr", self.signatures[b.operands[0].name].types[b.number])
            case "call", (a, b, c), _ if self._can_call(a, b, c):
                return self.scope_type if a.op == "scope-of" else self.signatures[a.name].result
            case "height", (a, b, c), _ if a.op != "predicate" and self._can_call(a, b, c):
                return self.int_type
        if not self._is_syntax(op, operands, payload):
            raise Rejected(f"ill-typed {op}")
        return None

    def _can_call(self, symbol: Node, memory: Node, arguments: Node) -> bool:
        declared = symbol.operands[0] if symbol.op == "scope-of" else symbol
        if declared.op not in ("function", "predicate") or not memory.has_type("memory"):
            return False
        if arguments.type is None or arguments.type.op not in TYPE_LISTS:
            return False
        given = list_items(arguments.type)
        self.meter.charge(len(given))
        return given == self.signatures[declared.name].types

    def _can_invoke(self, callee: Node, arguments: Node, targets: Node) -> bool:
        if callee.op not in operators.CALLEES or any(
            a.op not in ("arguments", "no-arguments") for a in (arguments, targets)
        ):
            return False
        values, locals_ = list_items(arguments), list_items(targets)
        self.meter.charge(len(values) + len(locals_))
        return (
            all(value.is_program_expression() for value in values)
            and all(local.op == "local" for local in locals_)
            and ([value.type for value in values], [local.type for local in locals_]) == self.callee_types(callee)
        )

    def _is_syntax(self, op: str, operands: tuple[Node, ...], payload: Payload) -> bool:
        """Whether this is a well-typed type, symbol, callee, name of a field or program."""
        match op, operands, payload:
            case "int" | "bool" | "Ptr" | "memory" | "no-types" | "skip" | "exit", _, _:
                return True
            case "signed" | "unsigned", _, int(bits):
                return 1 <= bits <= MAX_BITS
            case "types", (a, b), _:
                return a.op in DATA_TYPES | PLACE_TYPES and b.op in TYPE_LISTS
            case "ptr" | "new" | "free", (a,), _:
                return a.op in PLACE_TYPES
            case "array", (a,), int(length):
                return a.op in PLACE_TYPES and length >= 1
            case "set" | "map" | "seq", _, _:
                return all(a.op in VALUE_TYPES for a in operands)
            case "record" | "function" | "predicate" | "procedure", _, str(name):
                return self.kinds.get(name) is Kind[op.upper()]
            case "field-name", (a,), int(position):
                return a.op == "record" and position < len(self.signatures[a.name].types)
            case "scope-of", (a,), _:
                return a.op == "function"
            case "assign", (a, b), _:
                # A program expression has a unit type, or is `now`, to whose type nothing points.
                return a.is_program_expression() and b.is_program_expression() and a.pointee() is b.type
            case "alloc", (a,), _:
                pointee = a.pointee()
                return a.is_program_expression() and pointee is not None and pointee.op == "ptr"
            case "set-local", (a, b), _:
                return a.op == "local" and b.is_program_expression() and b.type is a.type
            case "invoke", (a, b, c), _:
                return self._can_invoke(a, b, c)
            case "sequence" | "labelled", _, _:
                return all(a.op in operators.PROGRAMS for a in operands)
            case "branch" | "while", (a, *programs), _:
                is_test = a.is_program_expression() and a.has_type("bool")
                return is_test and all(b.op in operators.PROGRAMS for b in programs)
        return False
