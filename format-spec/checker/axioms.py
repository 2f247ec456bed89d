"""The rule AXIOM: reads the schemas of axioms.txt and matches them as axioms.md says."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cbor
from context import Context
from faults import Rejected
from judgements import Sequent
from nodes import UNIT_TYPES, Node, reachable
from patterns import Pattern, matches, parse_list
from store import Store


class Schema(NamedTuple):
    name: str
    left_count: int
    patterns: tuple[Pattern, ...]
    # The name of the side condition and its letters, or nothing.
    condition: list[str]


@cache
def schemas() -> list[Schema]:
    lines = (Path(__file__).resolve().parent.parent / "axioms.txt").read_text(encoding="utf-8").splitlines()
    return [_schema(line) for line in lines if line and not line.startswith("//")]


def _schema(line: str) -> Schema:
    name, rest = line.split(maxsplit=1)
    sequent, _, condition = rest.partition(" when ")
    left, right = map(parse_list, sequent.split("|-"))
    return Schema(name, len(left), left + right, condition.split())


def axiom(context: Context, code: int, *formulas: Node) -> Sequent:
    name, left_count, patterns, condition = cbor.pick(schemas(), code, "a schema")
    if len(formulas) != len(patterns):
        raise Rejected(f"{name} takes {len(patterns)} formulas")
    letters: dict[str, Node] = {}
    for pattern, formula in zip(patterns, formulas, strict=True):
        if not (formula.has_type("bool") and matches(pattern, formula, letters)):
            raise Rejected(f"not an instance of {name}")
    if condition and not _holds(context, condition[0], [letters[letter] for letter in condition[1:]]):
        raise Rejected(f"{name} needs {' '.join(condition)}")
    return Sequent(formulas[:left_count], formulas[left_count:])


def _holds(context: Context, condition: str, nodes: list[Node]) -> bool:
    pointee = nodes[0].pointee()
    match condition, nodes:
        case "distinct", [a, b]:
            return a is not b
        case "types-differ", [a, b]:
            return a.type is not b.type
        case "variable", [a]:
            return a.op == "address"
        case "distinct-variables", [a, b]:
            return a.op == b.op == "address" and a is not b
        case "unit", [_]:
            return pointee is not None and pointee.op in UNIT_TYPES
        case "no-pointer", [_]:
            return pointee is None
        case "length", [_, b]:
            return pointee is not None and pointee.op == "array" and b.op == "number" and b.number == pointee.number
        case "pure", [a]:
            return a.op == "function" and a.name not in context.theory.impure
        case "signed" | "unsigned", [a, b]:
            return a.op == condition and b.op == "number" and b.number == 2 ** (a.number - 1) - 1
        case "no-part", [_, b]:
            whole = b.pointee()
            return pointee is not None and whole is not None and pointee not in _parts(context.store, whole)
    raise Rejected(f"axioms.txt has the unknown side condition {condition}")


def _parts(store: Store, whole: Node) -> Iterator[Node]:
    def directly_in(part: Node) -> Sequence[Node]:
        if part.op == "record":
            return store.signatures[part.name].types
        return part.operands if part.op == "array" else ()

    return reachable([whole], directly_in, store.meter)
