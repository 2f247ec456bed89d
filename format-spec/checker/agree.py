#!/usr/bin/env python3
"""Compares the kernel with the second checker: on the vectors, on certificates, and on mutants of both."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import layout
from mutants import shapes
from mutants.drafts import seal, unsealed
from mutants.excerpts import excerpts
from mutants.mutations import KINDS, NEEDS, Mutant

HERE = Path(__file__).resolve().parent
VECTORS = HERE.parent / "vectors"
BATCH = 500
MUTATIONS = ["bytes", *KINDS, "item", "write", "procedures", "step", "step", "step"]
# What the kernel says when a file exceeds one of its own bounds on work, which are no part of validity.
KERNEL_BOUNDS = ("work for each byte", "integers of 128 bits")


class Outcome(NamedTuple):
    """All that two checkers must agree on. Of an invalid file that is only the verdict."""

    verdict: str
    digest: str | None = None
    theorems: Sequence[dict[str, Any]] = ()
    axioms: Sequence[tuple[str, str, str | None]] = ()


@dataclass
class Checker:
    name: str
    command: list[str]

    def run(self, paths: Sequence[Path], allowed: Sequence[str] = ()) -> list[Outcome]:
        options = [word for axiom in allowed for word in ("--allow", axiom)]
        process = subprocess.run([*self.command, "--json", *options, *paths], capture_output=True, check=False)
        if process.returncode not in (0, 1) or process.stderr:
            sys.exit(f"{self.name} ended with {process.returncode}: {process.stderr.decode(errors='replace')}")
        files = {file["path"]: file for file in json.loads(process.stdout)["files"]}
        outcomes = [_outcome(files[str(path)]) for path in paths]
        if process.returncode != any(outcome.verdict != "accepted" for outcome in outcomes):
            sys.exit(f"the exit code of {self.name} does not fit its verdicts")
        return outcomes


def _outcome(file: dict[str, Any]) -> Outcome:
    errors = file["errors"]
    if file.get("verdict") == "costly" or any(bound in error for error in errors for bound in KERNEL_BOUNDS):
        return Outcome("costly")
    if not file["ok"] and not (errors and all("rests on the " in error for error in errors)):
        return Outcome("rejected")
    keys = ("name", "status", "total", "role", "statement", "proof", "steps", "contract")
    theorems = [
        {key: t[key] for key in keys if key in t} | {"assumptions": sorted(t["assumptions"])} for t in file["theorems"]
    ]
    axioms = [(axiom["name"], axiom["statement"], axiom.get("contract")) for axiom in file["axioms"]]
    return Outcome("accepted" if file["ok"] else "assumes", file["digest"], theorems, axioms)


class Comparison:
    def __init__(self, kernel: Path) -> None:
        self.kernel = Checker("the kernel", [str(kernel.resolve())])
        self.second = Checker("the second checker", [sys.executable, str(HERE / "check.py")])
        self.faults = 0
        self.valid: list[Path] = []

    def fault(self, path: Path, message: str) -> None:
        self.faults += 1
        print(f"{path}: {message}", flush=True)

    def both(self, paths: Sequence[Path], allowed: Sequence[str] = ()) -> Iterator[tuple[Path, Outcome, Outcome]]:
        for start in range(0, len(paths), BATCH):
            batch = paths[start : start + BATCH]
            yield from zip(batch, self.kernel.run(batch, allowed), self.second.run(batch, allowed), strict=True)

    def agreed(self, paths: Sequence[Path], allowed: Sequence[str] = ()) -> Iterator[tuple[Path, Outcome]]:
        """The files on which the checkers agree. Any other is a fault."""
        for path, first, second in self.both(paths, allowed):
            if first == second:
                yield path, first
            else:
                self.fault(path, _difference(first, second))

    def vectors(self) -> None:
        with (VECTORS / "index.tsv").open(encoding="utf-8") as index:
            rows = {VECTORS / row["file"]: row for row in csv.DictReader(index, delimiter="\t", quoting=csv.QUOTE_NONE)}
        for path in sorted(set(VECTORS.rglob("*.scert")) - set(rows)):
            self.fault(path, "not in the index")
        costly = [path for path, row in rows.items() if row["verdict"] == "costly"]
        # Any verdict will do, but both must come to one.
        list(self.both(costly))
        for path, outcome in self.agreed([path for path in rows if path not in costly]):
            row = rows[path]
            if outcome.verdict != row["verdict"]:
                self.fault(path, f"{outcome.verdict}, but the index says {row['verdict']}")
            elif outcome.verdict != "rejected":
                self.valid.append(path)
                if not _has_digests(path, outcome, row["statement"], row["proof"]):
                    self.fault(path, "the digests are not those of the index")
            if row["verdict"] == "assumes":
                for _, admitted in self.agreed([path], row["cause"].split(",")):
                    if admitted.verdict != "accepted":
                        self.fault(path, "not accepted with its axioms allowed")
        print(f"vectors: {_tally(Counter(row['verdict'] for row in rows.values()))}")

    def walks(self) -> None:
        """Both must take an extension in any letter case, and skip what is hidden."""
        with tempfile.TemporaryDirectory() as folder:
            for name in ("a.scert", "b/B.SCERT", "._a.scert", ".backup/a.scert", "notes.txt"):
                Path(folder, name).parent.mkdir(exist_ok=True)
                Path(folder, name).touch()
            for checker in (self.kernel, self.second):
                output = subprocess.run([*checker.command, "--json", folder], capture_output=True, check=False).stdout
                found = [Path(file["path"]).name for file in json.loads(output)["files"]]
                if found != ["a.scert", "B.SCERT"]:
                    self.fault(Path(folder), f"{checker.name} found {found}")

    def later_version(self) -> None:
        """Both must say to upgrade."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "later.scert")
            path.write_bytes(seal(unsealed([layout.LATEST_VERSION + 1, [], []])))
            for checker in (self.kernel, self.second):
                output = subprocess.run([*checker.command, "--json", path], capture_output=True, check=False).stdout
                if not any("upgrade" in error.lower() for error in json.loads(output)["files"][0]["errors"]):
                    self.fault(path, f"{checker.name} does not say to upgrade")

    def shapes(self) -> None:
        files = {"chain": shapes.chain(10_000), "cycle": shapes.cycle(1_000), "nest": shapes.nest(5_000)}
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"{name}.scert") for name in files]
            for path, data in zip(paths, files.values(), strict=True):
                path.write_bytes(data)
            for path, outcome in self.agreed(paths):
                if outcome.digest is None:
                    self.fault(path, outcome.verdict)
        print(f"shapes: {', '.join(files)}")

    def certificates(self, folder: Path) -> None:
        paths = sorted(folder.rglob("*.scert"))
        if not paths:
            self.fault(folder, "holds no certificate")
        verdicts: Counter[str] = Counter()
        for path, outcome in self.agreed(paths):
            verdicts[outcome.verdict] += 1
            if outcome.digest is None:
                self.fault(path, outcome.verdict)
            else:
                self.valid.append(path)
        print(f"{folder}: {_tally(verdicts)}")

    def mutants(self, seed: int, count: int) -> None:
        """Mutant `n` depends only on the seed, `n` and the valid files. Those that show a fault are kept."""
        # By folder, so that the many vectors of axioms do not crowd out the rest.
        sources: dict[Path, list[list[Any]]] = {}
        for path in self.valid:
            for excerpt in excerpts(path.read_bytes()):
                sources.setdefault(path.parent, []).append(excerpt)
        groups = {
            kind: [found for group in sources.values() if (found := list(filter(NEEDS.get(kind), group)))]
            for kind in MUTATIONS
        }
        verdicts: dict[str, Counter[str]] = {kind: Counter() for kind in MUTATIONS}
        folder = Path(tempfile.mkdtemp(prefix="scopecert-mutants-"))
        for start in range(0, count, BATCH):
            kinds: dict[Path, str] = {}
            for number in range(start, min(start + BATCH, count)):
                random = Random(f"{seed}/{number}")
                kind = random.choice(MUTATIONS)
                group = random.choice(groups[kind])
                path = folder / f"{seed}-{number}-{kind}.scert"
                path.write_bytes(Mutant(random, random.choice(group)).build(kind))
                kinds[path] = kind
            for path, first, second in self.both(list(kinds)):
                if first != second and first.verdict != "costly":
                    self.fault(path, _difference(first, second))
                else:
                    verdicts[kinds[path]]["valid" if first.digest else first.verdict] += 1
                    path.unlink()
        if not any(folder.iterdir()):
            folder.rmdir()
        for kind, counts in verdicts.items():
            print(f"mutants, {kind}: {_tally(counts)}")
        print(f"mutants, all: {_tally(sum(verdicts.values(), Counter()))}")


def _has_digests(path: Path, outcome: Outcome, statement: str, proof: str) -> bool:
    """Whether the last theorem has them. The reports list axioms apart, and without a proof digest."""
    theorems = layout.read(path.read_bytes()).theorems
    if not theorems:
        return statement == proof == "-"
    if theorems[-1].role is layout.Role.ASSUMED:
        return outcome.axioms[-1][1] == statement
    return (outcome.theorems[-1]["statement"], outcome.theorems[-1]["proof"]) == (statement, proof)


def _difference(first: Outcome, second: Outcome) -> str:
    field, a, b = next(each for each in zip(Outcome._fields, first, second, strict=True) if each[1] != each[2])
    return f"the checkers differ in {field}: the kernel has {a}, the second checker {b}"


def _tally(counts: Counter[str]) -> str:
    return f"{counts.total()} ({', '.join(f'{count} {name}' for name, count in sorted(counts.items()))})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kernel", type=Path, help="the binary scopecert-check")
    parser.add_argument("folders", type=Path, nargs="*", help="folders of certificates that must be valid")
    parser.add_argument("--mutants", type=int, default=2000, help="how many to try (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_intermixed_args()
    if not options.kernel.is_file():
        parser.error(f"{options.kernel} is not a file; `cargo build -p scopecert-kernel` builds the kernel")

    comparison = Comparison(options.kernel)
    comparison.walks()
    comparison.later_version()
    comparison.vectors()
    comparison.shapes()
    for folder in options.folders:
        comparison.certificates(folder)
    if comparison.valid and options.mutants > 0:
        comparison.mutants(options.seed, options.mutants)
    print(f"{comparison.faults} faults")
    return 1 if comparison.faults else 0


if __name__ == "__main__":
    sys.exit(main())
