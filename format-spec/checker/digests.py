"""The digests of digests.md."""

from collections.abc import Iterable
from hashlib import sha256


def _hash(domain: str, *pieces: bytes) -> bytes:
    state = sha256(f"scopecert/1/{domain}\0".encode("ascii"))
    for piece in pieces:
        state.update(piece)
    return state.digest()


def _part(content: bytes) -> bytes:
    return _hash("part", content)


def of_certificate(before_digest: bytes) -> bytes:
    return _hash("certificate", before_digest)


def of_declaration(kind: int, name: str, fields: Iterable[str], signature: bytes, body: bytes) -> bytes:
    label = f"{kind} {name} {','.join(fields)}".encode("ascii")
    return _hash("declaration", _part(label), _part(signature), _part(body))


def of_statement(statement: bytes, reached: Iterable[bytes]) -> bytes:
    return _hash("statement", _part(statement), *reached)


def of_proof(statement_digest: bytes, proof: bytes, used: Iterable[bytes]) -> bytes:
    return _hash("proof", statement_digest, _part(proof), *used)
