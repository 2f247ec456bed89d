"""Validates certificates against the CDDL schema. `cddl.sh` installs the validator and runs this."""

import csv
import sys
from pathlib import Path
from typing import Any

from cddl_verifier import Validator, cbor, render_text  # type: ignore[import-not-found, unused-ignore]

ROOT = Path(__file__).resolve().parents[2]
SPECIFICATION = ROOT / "format-spec"
TAG_BYTES = 8
# The position of the proof in a theorem.
PROOF = 6

# The example of encoding.md. The schema does not look at the digest's value.
EXAMPLE = (
    "d9d9f7 da53435254 84 01 80 81 87 6174 00 80 40 48 84 818113 80 80 8100 80 49 82 818113 81 83000100 5820"
    + "00" * 32
)
MEASURED = "88 6174 00 80 40 48 84 818113 80 80 8100 80 49 82 818113 81 83000100 43 82 80 80"
DAMAGE = {
    "another tag": ("da53435254", "da53435255"),
    "another version": ("84 01", "84 03"),
    "a number as a name": ("6174", "00"),
    "a name that starts with a digit": ("6174", "6131"),
    "an axiom with a proof": ("6174 00", "6174 03"),
    "an unknown operator within a statement": ("48 84 818113", "49 84 818118c8"),
    "a node with too many operands within a proof": ("49 82 818113", "4a 82 81821300"),
    "a step with too many operands within a proof": ("83000100", "83080100"),
    "a wrong step after a right one with its code": (
        "49 82 818113 81 83000100",
        "51 82 818113 83 83000100 83000100 83000120",
    ),
    "a proof that is not CBOR": ("49 82 818113 81 83000100", "42 82 81"),
    "a measure of a lemma": ("87 6174 00 80 40 48 84 818113 80 80 8100 80 49 82 818113 81 83000100", MEASURED),
    "a short digest": ("582000", "581f"),
}


def shape(item: list[Any]) -> tuple[object, ...]:
    """All that the schema asks of a node or a step: its code, and each number's sign and whether it fits 63 bits."""
    return repr(item[0]), *((part < 0, part >= 2**63) if type(part) is int else repr(part) for part in item[1:])


def without_repeats(items: list[Any], seen: set[tuple[object, ...]]) -> list[Any]:
    """The first item, since a list may have to hold one, and each other whose shape is new."""
    new = {shape(item): item for item in items[1:] if shape(item) not in seen}
    seen.update(new)
    return items[:1] + list(new.values())


def thinned(data: bytes) -> bytes:
    """The validator takes a second for each few kilobytes, so it gets one node and one step of each shape.

    A file that cannot be taken apart is left whole, for the validator to say why.
    """
    nodes: set[tuple[object, ...]] = set()
    steps: set[tuple[object, ...]] = set()
    try:
        contents = cbor.decode(data[TAG_BYTES:])
        for theorem in contents[2]:
            if theorem[PROOF]:
                proof = cbor.decode(theorem[PROOF])
                proof[:2] = without_repeats(proof[0], nodes), without_repeats(proof[1], steps)
                theorem[PROOF] = cbor.encode(proof)
        return data[:TAG_BYTES] + bytes(cbor.encode(contents))
    except (cbor.CBORDecodeError, LookupError, TypeError):
        return data


def objection(validator: Validator, data: bytes) -> str | None:
    result = validator.validate(thinned(data), root_type="certificate")
    return None if result.valid else str(render_text(result.diagnostics))[:2000]


def faults_of_validator(validator: Validator) -> list[str]:
    """A validator may skip what it does not understand, such as an embedded byte string, so it is tried first."""
    if why := objection(validator, bytes.fromhex(EXAMPLE)):
        return [f"the validator refuses the example\n{why}"]
    damaged = {what: bytes.fromhex(EXAMPLE.replace(old, new)) for what, (old, new) in DAMAGE.items()}
    return [f"the validator accepts {what}" for what, data in damaged.items() if objection(validator, data) is None]


def valid_vectors() -> list[Path]:
    folder = SPECIFICATION / "vectors"
    with (folder / "index.tsv").open(encoding="utf-8", newline="") as index:
        rows = csv.DictReader(index, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [folder / row["file"] for row in rows if row["verdict"] != "rejected"]


def certificates_in(path: Path) -> list[Path]:
    found = [path] if path.is_file() else sorted(path.rglob("*.scert"))
    if not found:
        raise FileNotFoundError(f"no certificate in {path}")
    return found


def main(arguments: list[str]) -> int:
    validator = Validator(SPECIFICATION / "certificate.cddl")
    faults = faults_of_validator(validator)
    stored = [SPECIFICATION / "frozen", ROOT / "certificates"]
    try:
        paths = [Path(argument) for argument in arguments] or [*stored, *valid_vectors()]
        files = [file for path in paths for file in certificates_in(path)]
        for file in files:
            if why := objection(validator, file.read_bytes()):
                faults.append(f"{file} does not fit the schema\n{why}")
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    if not faults:
        print(f"{len(files)} certificates fit the schema, and {len(DAMAGE)} damaged ones do not")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
