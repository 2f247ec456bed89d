"""Certificates as nested lists, to be changed and written again with a correct digest.

A draft may have any shape, so its items are `Any`. A tuple `(x,)` stands for the byte string that holds `x`.
"""

from typing import Any

import cbor
import digests
import layout
import operators
from faults import Meter
from nodes import Node, fold

# Positions within a declaration, and within a theorem.
KIND, SIGNATURE, BODY = 1, 3, 4
NAME, ROLE, STATEMENT, USES, PROOF, MEASURE = 0, 1, 4, 5, 6, 7
OPERATOR_CODES = {operator.name: code for code, operator in enumerate(operators.BY_CODE)}


def _head(major: int, number: int) -> bytes:
    if number < 24:
        return bytes([major << 5 | number])
    info, width = next((info, width) for info, (width, _) in cbor.LONG_HEADS.items() if number < 256**width)
    return bytes([major << 5 | info]) + number.to_bytes(width)


def encode(item: Any) -> bytes:
    if isinstance(item, int):
        return _head(cbor.UNSIGNED, item) if item >= 0 else _head(cbor.NEGATIVE, -1 - item)
    if isinstance(item, list):
        return _head(cbor.ARRAY, len(item)) + b"".join(map(encode, item))
    if isinstance(item, str):
        return _head(cbor.TEXT, len(item.encode())) + item.encode()
    content = encode(item[0]) if isinstance(item, tuple) else item
    return _head(cbor.BYTES, len(content)) + bytes(content)


def unpack(entry: list[Any], *positions: int) -> list[Any]:
    """A copy of a declaration or a theorem in which the parts at `positions` are decoded."""
    copy: Any = cbor.decode(encode(entry))
    return [(cbor.decode(item),) if at in positions and item else item for at, item in enumerate(copy)]


def unsealed(draft: list[Any]) -> bytes:
    """The bytes of `[version, declarations, theorems]`, up to the digest."""
    return layout.MAGIC + _head(cbor.ARRAY, len(draft) + 1) + b"".join(map(encode, draft))


def seal(before_digest: bytes) -> bytes:
    # A version below 24 is the one byte after the head of the array. With any other the digest does not matter.
    version = before_digest[len(layout.MAGIC) + 1]
    return before_digest + encode(digests.of_certificate(version, before_digest))


class Table:
    """Appends to the entries of a table that has been read as `nodes`."""

    def __init__(self, entries: list[Any], nodes: list[Node]) -> None:
        self.entries = entries
        self.positions = {node: position for position, node in enumerate(nodes)}

    def enter(self, root: Node) -> int:
        def append(node: Node, operands: list[int]) -> int:
            self.entries.append([OPERATOR_CODES[node.op], *operands, *([] if node.payload is None else [node.payload])])
            return len(self.entries) - 1

        return fold(root, lambda node: node.operands, append, Meter(0), self.positions)


def part(*items: Any) -> tuple[list[Any]]:
    """A table and `items`, in which each node, alone or in a list, is replaced by its position."""
    table = Table([], [])

    def entered(item: Any) -> Any:
        if isinstance(item, list):
            return [entered(each) for each in item]
        return table.enter(item) if isinstance(item, Node) else item

    return ([table.entries, *map(entered, items)],)
