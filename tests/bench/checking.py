"""The kernel: its rates against Metamath's, threads, linearity, memory and sizes."""

import hashlib
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import programs
from measure import Command, in_turn, peak_bytes, run
from product import CERTIFICATES, ROOT, TARGET, build, check, prove, require, size, steps, written
from table import Row, megabytes, rounded, seconds

SET_MM = Path("/usr/share/metamath/databases/set.mm")
# The applications of `|-` assertions in its proofs hold only for the file of this size.
SET_MM_BYTES, SET_MM_RULES = 41_013_180, 1_100_365
MILLION = 1_000_000


def rates(_: Path) -> Iterator[Row]:
    require("metamath-databases", SET_MM)
    if size(SET_MM) != SET_MM_BYTES:
        raise SystemExit(f"{SET_MM} is not the edition whose rule applications were counted")
    build("--manifest-path", ROOT / "tests/bench/metamath/Cargo.toml", "--target-dir", TARGET / "metamath")
    peer, own = in_turn(9, Command([TARGET / "metamath/release/metamath-peer", SET_MM]), check(CERTIFICATES))
    count, total = steps(CERTIFICATES), size(CERTIFICATES)
    ours, theirs = count / own.cpu / MILLION, SET_MM_RULES / peer.cpu / MILLION
    figures = f"{rounded(ours)} against {rounded(theirs)} million; {count:,} steps in {seconds(own.cpu)}"
    yield Row("Steps checked a second, against metamath-rs", figures, ours / theirs, at_least=4)
    ours, theirs = total / own.cpu, SET_MM_BYTES / peer.cpu
    figures = f"{megabytes(ours)} against {megabytes(theirs)}; SHA-256 alone {megabytes(_hashing_rate())}"
    yield Row("Bytes checked a second, against metamath-rs", figures, ours / theirs, at_least=3)


def _hashing_rate() -> float:
    data, rates = b"".join(path.read_bytes() for path in CERTIFICATES.rglob("*.scert")), []
    for _ in range(9):
        start = time.process_time()
        hashlib.sha256(data)
        rates.append(len(data) / (time.process_time() - start))
    return median(rates)


def _certified(scratch: Path, name: str, source: str) -> Path:
    certificate = scratch / f"{name}.scert"
    if not certificate.exists():
        run(prove(written(scratch / f"{name}.scope", source), threads=2))
    return certificate


def _large(scratch: Path) -> dict[str, list[Path]]:
    """Certificates of about a hundred thousand steps and of a million, in two shapes."""
    shapes = {"many theorems": (programs.many_programs, 32), "one proof": (programs.swaps, 125)}
    return {
        shape: [_certified(scratch, f"{source.__name__}{count}", source(count)) for count in (small, 10 * small)]
        for shape, (source, small) in shapes.items()
    }


def threads(scratch: Path) -> Iterator[Row]:
    for what, path in [("`certificates/`", CERTIFICATES), ("many theorems", _large(scratch)["many theorems"][1])]:
        one, two = in_turn(31, check(path), check(path, jobs=2))
        figures = f"{seconds(two.wall)} against {seconds(one.wall)} by the clock"
        yield Row(f"Speed of two threads against one, {what}", figures, one.wall / two.wall, at_least=1.7)


def growth(scratch: Path) -> Iterator[Row]:
    for shape, (small, large) in _large(scratch).items():
        short, long = in_turn(15, check(small), check(large))
        figures = f"{seconds(long.cpu)} for {megabytes(size(large))}, {seconds(short.cpu)} for {megabytes(size(small))}"
        tenfold = long.cpu / short.cpu * 10 * size(small) / size(large)
        yield Row(f"Time for ten times the bytes, {shape}", figures, tenfold, at_most=12)
    require("time", "time")
    for shape, (_, large) in _large(scratch).items():
        peak = peak_bytes(check(large), scratch)
        figures = f"{megabytes(peak)} for {megabytes(size(large))} of {steps(large):,} steps"
        yield Row(f"Peak memory against size, {shape}", figures, peak / size(large), at_most=3)


def sizes(_: Path) -> Iterator[Row]:
    example = CERTIFICATES / "bst_update.scert"
    yield Row(f"Size of `{example.name}`", f"{steps(example):,} steps", size(example) / 1e3, at_most=150, unit=" KB")
    files = f"{len(list(CERTIFICATES.rglob('*.scert')))} certificates"
    yield Row("Size of `certificates/`", files, size(CERTIFICATES) / 1e6, at_most=20, unit=" MB")
