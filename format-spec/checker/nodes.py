"""Nodes, what they contain, and walks over them that do not use the machine's stack."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias, TypeVar

import operators
from faults import Meter

Payload: TypeAlias = int | str | None
Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

# The bits of `Node.contains`.
NOW, VARIABLE, LOCAL, BOUND, IMPURE, ALLOC, SUGAR, PROCEDURAL, VERSION_2, NOT_PLAIN, NOT_UNIT = (
    1 << bit for bit in range(11)
)
# The nodes that a substitution can replace.
REPLACEABLE = {"now": NOW, "variable": VARIABLE, "local": LOCAL}
_OPERATORS_WITH_BIT = {bit: frozenset({op}) for op, bit in REPLACEABLE.items()} | {
    BOUND: frozenset({"bound"}),
    IMPURE: frozenset({"load", "valid", "freeable"}),
    ALLOC: frozenset({"alloc"}),
    SUGAR: operators.SUGAR,
    PROCEDURAL: operators.PROCEDURAL,
    VERSION_2: operators.OF_VERSION_2,
    NOT_PLAIN: operators.NEVER_PLAIN,
}
OWN_BITS = {op: sum(bit for bit, ops in _OPERATORS_WITH_BIT.items() if op in ops) for op in operators.ALL}

MACHINE_TYPES = frozenset({"signed", "unsigned"})
UNIT_TYPES = MACHINE_TYPES | {"int", "bool", "ptr"}
PLACE_TYPES = UNIT_TYPES | {"array", "record"}
VALUE_TYPES = UNIT_TYPES | {"Ptr", "set", "map", "seq"}
DATA_TYPES = VALUE_TYPES | {"memory"}
TYPE_LISTS = frozenset({"no-types", "types"})


class Node:
    """A well-typed node. Only a `Store` makes them, and never two equal ones, so `is` compares them."""

    __slots__ = ("binders", "contains", "loose", "op", "operands", "payload", "serial", "type")

    def __init__(
        self, op: str, operands: tuple["Node", ...], payload: Payload, type_: "Node | None", serial: int
    ) -> None:
        self.op = op
        self.operands = operands
        self.payload = payload
        self.type = type_
        # Greater than that of any operand.
        self.serial = serial

        contains = OWN_BITS[op]
        if op == "types" and operands[0].op == "memory":
            contains |= VERSION_2
        elif op in ("arguments", "old") and operands[0].has_type("memory"):
            contains |= VERSION_2 | NOT_PLAIN
        if type_ is not None and type_.op not in UNIT_TYPES and op != "now":
            contains |= NOT_UNIT | (NOT_PLAIN if type_.op == "memory" else 0)
        binders = 0
        loose = CLOSED
        for operand in operands:
            contains |= operand.contains
            if operand.binders > binders:
                binders = operand.binders
            if operand.loose:
                loose = _merge(loose, operand.loose)
        if op == "bound":
            loose = {self.number: operands[0]}
        elif op in operators.BINDERS:
            binders += 1
            loose = {index - 1: of for index, of in loose.items() if index > 0}
        self.contains: int = contains
        # The most binders on one path.
        self.binders: int = binders
        # The type of each index that no binder within the node binds; None if it has several.
        self.loose: Mapping[int, Node | None] = loose

    @property
    def number(self) -> int:
        assert isinstance(self.payload, int)
        return self.payload

    @property
    def name(self) -> str:
        assert isinstance(self.payload, str)
        return self.payload

    def has_type(self, op: str) -> bool:
        return self.type is not None and self.type.op == op

    def pointee(self) -> "Node | None":
        """`t`, for a term of type `(ptr t)`."""
        return self.type.operands[0] if self.type is not None and self.type.op == "ptr" else None

    def is_plain(self) -> bool:
        return not self.contains & NOT_PLAIN

    def needs_version_2(self) -> bool:
        """As a root of a statement or a declaration, where the type `memory` is new too."""
        return self.op == "memory" or bool(self.contains & VERSION_2)

    def is_program_expression(self) -> bool:
        return self.type is not None and not self.contains & (NOT_PLAIN | NOT_UNIT | VARIABLE | BOUND)


CLOSED: Mapping[int, Node | None] = {}


def _merge(a: Mapping[int, Node | None], b: Mapping[int, Node | None]) -> Mapping[int, Node | None]:
    if not a or a is b:
        return b
    return {**a, **{index: of if a.get(index, of) is of else None for index, of in b.items()}}


def list_items(node: Node) -> list[Node]:
    """The items of a list of types or of arguments."""
    items = []
    while node.operands:
        item, node = node.operands
        items.append(item)
    return items


def reachable(roots: Iterable[Key], successors: Callable[[Key], Iterable[Key]], meter: Meter) -> Iterator[Key]:
    """The roots and all that follows from them, each once."""
    seen: set[Key] = set()
    pending = list(roots)
    while pending:
        meter.charge(1)
        key = pending.pop()
        if key not in seen:
            seen.add(key)
            yield key
            pending.extend(successors(key))


def fold(
    root: Key,
    parts: Callable[[Key], Sequence[Key]],
    combine: Callable[[Key, list[Value]], Value],
    meter: Meter,
    known: dict[Key, Value],
) -> Value:
    """`combine(root, the folds of its parts)`. Results are taken from `known`, and added to it."""
    pending: list[tuple[Key, Sequence[Key] | None]] = [(root, None)]
    while pending:
        key, its_parts = pending.pop()
        if its_parts is not None:
            known[key] = combine(key, [known[part] for part in its_parts])
        elif key not in known:
            meter.charge(1)
            its_parts = parts(key)
            pending.append((key, its_parts))
            for part in its_parts:
                if part not in known:
                    pending.append((part, None))
    return known[root]
