#!/usr/bin/env python3
"""Checks Scope Logic certificates, by the specification and independently of the kernel."""

import argparse
import gc
import json
import os
import sys
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import NoReturn

from axioms import schemas
from faults import Rejected, TooCostly
from layout import MAX_FILE_SIZE, Role
from validity import validate

ACCEPTED, REJECTED, UNUSABLE = 0, 1, 2


@dataclass
class TheoremReport:
    name: str
    status: str
    # For a program or a procedure, whether it is claimed to end.
    total: bool | None
    role: str
    statement: str
    proof: str
    assumptions: list[str]
    steps: int
    # Only a procedure has one.
    contract: str | None


@dataclass
class AxiomReport:
    """An axiom, or a procedure with no body."""

    name: str
    statement: str
    contract: str | None


@dataclass
class FileReport:
    """An entry of `files` in the JSON document. Only a valid certificate has a digest, theorems and axioms."""

    path: str
    ok: bool = False
    digest: str | None = None
    theorems: list[TheoremReport] = field(default_factory=list)
    axioms: list[AxiomReport] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    # One of accepted, assumes, rejected, costly and unreadable.
    verdict: str = "rejected"


class UsageError(Exception):
    pass


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def check_file(path: str, allowed: Collection[str]) -> FileReport:
    with suppress(MemoryError):
        return _check_file(path, allowed)
    # Only now, with the traceback gone, is there memory to go on with.
    gc.collect()
    return FileReport(path, errors=["out of memory"], verdict="costly")


def _check_file(path: str, allowed: Collection[str]) -> FileReport:
    try:
        valid = validate(_read(path))
    except OSError as error:
        return _unreadable(path, error)
    except TooCostly as fault:
        return FileReport(path, errors=[str(fault)], verdict="costly")
    except Rejected as fault:
        return FileReport(path, errors=[str(fault)])

    report = FileReport(path, digest=valid.digest.hex())
    for theorem in valid.theorems:
        name, statement = theorem.name, theorem.statement.digest.hex()
        contract = theorem.statement.contract_digest.hex() if theorem.statement.contract_digest else None
        if theorem.role is Role.ASSUMED:
            report.axioms.append(AxiomReport(name, statement, contract))
            continue
        assumptions = sorted(theorem.assumptions)
        refused = [axiom for axiom in assumptions if axiom not in allowed]
        report.errors += [f"{name}: rests on the axiom {axiom}; --allow {axiom} admits it" for axiom in refused]
        status, role = "rejected" if refused else "proved", theorem.role.name.lower()
        proof = theorem.proof_digest.hex()
        total = theorem.statement.total
        report.theorems.append(
            TheoremReport(name, status, total, role, statement, proof, assumptions, theorem.steps, contract)
        )
    report.ok = not report.errors
    report.verdict = "accepted" if report.ok else "assumes"
    return report


def _read(path: str) -> bytes:
    """The file, or enough of it to see that it is too large."""
    data = bytearray()
    with open(path, "rb") as file:
        if os.fstat(file.fileno()).st_size > MAX_FILE_SIZE:
            raise Rejected("the file is larger than the limit of 1 GiB")
        while len(data) <= MAX_FILE_SIZE and (chunk := file.read(1 << 20)):
            data += chunk
    return bytes(data)


def _unreadable(path: str, error: OSError) -> FileReport:
    return FileReport(path, errors=[f"cannot read it: {error.strerror}"], verdict="unreadable")


def check_path(path: str, allowed: Collection[str]) -> Iterator[FileReport]:
    """Checks a file, or the `.scert` files under a folder that are not hidden."""
    if not os.path.isdir(path):
        yield check_file(path, allowed)
        return
    errors: list[OSError] = []
    found: list[str] = []
    for folder, folders, names in os.walk(path, onerror=errors.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        shown = (name for name in names if not name.startswith("."))
        found += [os.path.join(folder, name) for name in shown if name.lower().endswith(".scert")]
    yield from (_unreadable(error.filename, error) for error in errors)
    yield from (check_file(each, allowed) for each in sorted(found))


def _json_object(fields: list[tuple[str, object]]) -> dict[str, object]:
    """As in the kernel's report, only a procedure has the key `contract`."""
    return {key: value for key, value in fields if (key, value) != ("contract", None)}


def _print_text(report: FileReport) -> None:
    # A name stays on one line, so that it cannot forge output.
    path = "".join("\ufffd" if unicodedata.category(character) == "Cc" else character for character in report.path)
    print(f"{path}: {'accepted' if report.ok else 'REJECTED'}")
    for error in report.errors:
        print(f"  error: {error}")
    for axiom in report.axioms:
        print(f"  assumed  {axiom.name}")
    for theorem in report.theorems:
        partial = ", partial" if theorem.total is False else ""
        assuming = f", assuming {', '.join(theorem.assumptions)}" if theorem.assumptions else ""
        print(f"  {theorem.status:8} {theorem.name} ({theorem.steps} steps){partial}{assuming}")


def main(arguments: list[str]) -> int:
    parser = Parser(
        description=__doc__,
        epilog="Exit status: 0 if every certificate is accepted; 1 if one is rejected; "
        "2 for bad usage, an unreadable file or nothing to check.",
        allow_abbrev=False,
    )
    parser.add_argument("paths", nargs="*", metavar="CERT", help="a certificate, or a folder of .scert files")
    parser.add_argument("--allow", action="append", default=[], metavar="AXIOM", help="admit this axiom; may repeat")
    parser.add_argument("--json", action="store_true", help="print one JSON document")

    as_json = "--json" in arguments
    reports: list[FileReport] = []
    errors: list[str] = []
    try:
        options = parser.parse_intermixed_args(arguments)
        as_json = options.json
        schemas()
        for path in options.paths:
            for report in check_path(path, set(options.allow)):
                reports.append(report)
                if not as_json:
                    _print_text(report)
        if not reports:
            raise UsageError("no certificate to check")
    except (UsageError, FileNotFoundError) as error:
        errors.append(str(error))

    if errors or any(report.verdict == "unreadable" for report in reports):
        status = UNUSABLE
    else:
        status = ACCEPTED if all(report.ok for report in reports) else REJECTED
    if as_json:
        files = [asdict(report, dict_factory=_json_object) for report in reports]
        print(json.dumps({"version": 1, "ok": status == ACCEPTED, "files": files, "errors": errors}))
    else:
        for message in errors:
            print(f"error: {message}", file=sys.stderr)
    return status


if __name__ == "__main__":
    # Nodes form no cycles, and looking for them among millions would take most of the time.
    gc.set_threshold(1_000_000)
    # A path need not be text in the terminal's encoding.
    with open(sys.stdout.fileno(), "w", errors="backslashreplace", closefd=False) as sys.stdout:
        try:
            exit_status = main(sys.argv[1:])
            sys.stdout.flush()
        except KeyboardInterrupt:
            exit_status = 130
        except OSError as failure:
            print(f"error: {failure}", file=sys.stderr)
            os._exit(UNUSABLE)  # An ordinary exit would try to flush the output again.
    sys.exit(exit_status)
