"""The digests of digests.md."""

from collections.abc import Iterable
from hashlib import sha256


def _hash(version: int, domain: str, *pieces: bytes) -> bytes:
    state = sha256(f"scopecert/{version}/{domain}\0".encode("ascii"))
    for piece in pieces:
        state.update(piece)
    return state.digest()


def _part(content: bytes) -> bytes:
    return _hash(1, "part", content)


def of_certificate(version: int, before_digest: bytes) -> bytes:
    return _hash(version, "certificate", before_digest)


def of_declaration(kind: int, name: str, fields: Iterable[str], signature: bytes, body: bytes) -> bytes:
    label = f"{kind} {name} {','.join(fields)}".encode("ascii")
    return _hash(1, "declaration", _part(label), _part(signature), _part(body))


def of_statement(version: int, statement: bytes, reached: Iterable[bytes]) -> bytes:
    return _hash(version, "statement", _part(statement), *reached)


def of_body(body: bytes, reached: Iterable[bytes]) -> bytes:
    return _hash(2, "body", _part(body), *reached)


def of_cycle(bodies: Iterable[bytes], called_cycles: Iterable[bytes]) -> bytes:
    return _hash(2, "cycle", *bodies, *called_cycles)


def of_procedure(contract_digest: bytes, cycle_digest: bytes) -> bytes:
    return _hash(2, "procedure", contract_digest, cycle_digest)


def of_proof(statement_digest: bytes, proof: bytes, measure: bytes | None, used: Iterable[bytes]) -> bytes:
    parts = [proof] if measure is None else [proof, measure]
    return _hash(1, "proof", statement_digest, *map(_part, parts), *used)
