"""The outer layer of a file, as in encoding.md. Signatures, bodies, statements and so on stay bytes."""

from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import cbor
import digests
from faults import require

MAGIC = bytes.fromhex("d9d9f7da53435254")
LATEST_VERSION = 2
MAX_FILE_SIZE = 1 << 30
DIGEST_ITEM_SIZE = 34


class Kind(IntEnum):
    RECORD = 0
    VARIABLE = 1
    FUNCTION = 2
    PREDICATE = 3
    PROCEDURE = 4


class Role(IntEnum):
    CLAIM = 0
    IMPORTED = 1
    DERIVED = 2
    ASSUMED = 3


@dataclass(frozen=True)
class Declaration:
    name: str
    kind: Kind
    names: list[str]
    signature: bytes
    body: bytes


@dataclass(frozen=True)
class Theorem:
    name: str
    role: Role
    statement: bytes
    uses: list[str]
    proof: bytes
    # Only a procedure has one.
    measure: bytes | None


@dataclass(frozen=True)
class Certificate:
    version: int
    declarations: list[Declaration]
    theorems: list[Theorem]
    digest: bytes


def read(data: bytes) -> Certificate:
    require(len(data) <= MAX_FILE_SIZE, "the file is larger than 2^30 bytes")
    require(data.startswith(MAGIC), "not a certificate: its first eight bytes are wrong")
    contents = data[len(MAGIC) :]
    # Before all else, since a later version may raise the limits of the encoding.
    version = cbor.natural(cbor.first_item(contents))
    require(version >= 1, "there is no version 0")
    require(
        version <= LATEST_VERSION,
        f"the file has version {version}, and this checker reads versions up to {LATEST_VERSION}: upgrade it",
    )
    _, declarations, theorems, stored = cbor.array(cbor.decode(contents), 4)
    digest = digests.of_certificate(version, data[:-DIGEST_ITEM_SIZE])
    require(stored == digest, "the digest is not that of the file")
    declared = [_declaration(item) for item in cbor.array(declarations)]
    require(all(a.name < b.name for a, b in pairwise(declared)), "the declarations are not in order of name")
    return Certificate(version, declared, [_theorem(item) for item in cbor.array(theorems)], digest)


def _declaration(item: cbor.Item) -> Declaration:
    name, kind, names, signature, body = cbor.array(item, 5)
    return Declaration(
        cbor.name(name),
        cbor.pick(list(Kind), kind, "a kind"),
        cbor.names(names),
        cbor.byte_string(signature),
        cbor.byte_string(body),
    )


def _theorem(item: cbor.Item) -> Theorem:
    items = cbor.array(item)
    require(len(items) in (7, 8), "expected an array of 7 or 8 items")
    name, role, names, fingerprint, statement, uses, proof, *measure = items
    cbor.names(names)
    cbor.byte_string(fingerprint)
    return Theorem(
        cbor.name(name),
        cbor.pick(list(Role), role, "a role"),
        cbor.byte_string(statement),
        cbor.names(uses),
        cbor.byte_string(proof),
        cbor.byte_string(measure[0]) if measure else None,
    )
