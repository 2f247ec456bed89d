"""The subset of CBOR in encoding.md, read strictly."""

import re
from collections.abc import Sequence
from typing import TypeAlias, TypeVar

from faults import Rejected, require

Item: TypeAlias = "int | bytes | str | list[Item]"
T = TypeVar("T")

UNSIGNED, NEGATIVE, BYTES, TEXT, ARRAY = range(5)
NAME = re.compile(rb"[A-Za-z_][A-Za-z0-9_.]{0,254}")
# Additional information -> the width of the number that follows, and the least that needs this width.
LONG_HEADS = {24: (1, 24), 25: (2, 1 << 8), 26: (4, 1 << 16), 27: (8, 1 << 32)}
# The deepest arrays of the format: file, theorems, theorem, uses.
MAX_NESTING = 4


def decode(data: bytes) -> Item:
    """The one item that `data` holds."""
    try:
        (item,), end = _items(data, 0, 1, 0)
    except IndexError:
        raise Rejected("the bytes end within an item") from None
    require(end == len(data), "bytes follow the item")
    return item


def first_item(data: bytes) -> Item:
    """The first item of the array of 1 to 23 items that `data` starts with. Whatever follows it is not read."""
    require(data and 0 < data[0] - (ARRAY << 5) < 24, "expected a short array")
    try:
        return _items(data, 1, 1, 1)[0][0]
    except IndexError:
        raise Rejected("the bytes end within an item") from None


def _items(data: bytes, at: int, count: int, nesting: int) -> tuple[list[Item], int]:
    items: list[Item] = []
    for _ in range(count):
        head = data[at]
        at += 1
        major, number = head >> 5, head & 31
        if number >= 24:
            if number not in LONG_HEADS:
                raise Rejected("an indefinite length or a reserved head")
            width, least = LONG_HEADS[number]
            number = int.from_bytes(_slice(data, at, width))
            at += width
            if number < least:
                raise Rejected("a head is not the shortest")
            if number >= 1 << 63:
                raise Rejected("a number does not fit 64 bits with a sign")
        if major == UNSIGNED:
            items.append(number)
        elif major == ARRAY:
            if nesting == MAX_NESTING:
                raise Rejected("arrays are nested too deeply")
            inner, at = _items(data, at, number, nesting + 1)
            items.append(inner)
        elif major == NEGATIVE:
            items.append(-1 - number)
        elif major == BYTES:
            items.append(_slice(data, at, number))
            at += number
        elif major == TEXT:
            text = _slice(data, at, number)
            require(NAME.fullmatch(text), "a text string is not a name")
            items.append(text.decode("ascii"))
            at += number
        else:
            raise Rejected(f"an item of major type {major}")
    return items, at


def _slice(data: bytes, at: int, length: int) -> bytes:
    if at + length > len(data):
        raise IndexError
    return data[at : at + length]


def array(item: Item, length: int | None = None) -> list[Item]:
    if not isinstance(item, list):
        raise Rejected("expected an array")
    if length is not None and len(item) != length:
        raise Rejected(f"expected an array of {length} items, found {len(item)}")
    return item


def integer(item: Item) -> int:
    if not isinstance(item, int):
        raise Rejected("expected an integer")
    return item


def natural(item: Item) -> int:
    if not isinstance(item, int) or item < 0:
        raise Rejected("expected an unsigned integer")
    return item


def byte_string(item: Item) -> bytes:
    if not isinstance(item, bytes):
        raise Rejected("expected a byte string")
    return item


def name(item: Item) -> str:
    if not isinstance(item, str):
        raise Rejected("expected a name")
    return item


def names(item: Item) -> list[str]:
    return [name(each) for each in array(item)]


def pick(choices: Sequence[T], item: Item, what: str) -> T:
    """The choice at the position `item`. Python's negative positions must never get through."""
    if not isinstance(item, int):
        raise Rejected(f"expected the number of {what}")
    if not 0 <= item < len(choices):
        raise Rejected(f"{item} is not the number of {what}")
    return choices[item]


def picks(choices: Sequence[T], item: Item, what: str) -> list[T]:
    return [pick(choices, position, what) for position in array(item)]
