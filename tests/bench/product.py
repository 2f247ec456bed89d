"""Builds what is measured, and gives each section its commands."""

import json
import os
import shutil
import subprocess
from pathlib import Path

from measure import Command, run

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
CERTIFICATES = ROOT / "certificates"
PRODUCER, CHECKER = TARGET / "release/scopecert", TARGET / "release/scopecert-check"


def build(*arguments: str | Path) -> None:
    subprocess.run(["cargo", "build", "--quiet", "--release", "--locked", *arguments], cwd=ROOT, check=True)


def require(package: str, needed: str | Path) -> None:
    if not (needed.exists() if isinstance(needed, Path) else shutil.which(needed)):
        raise SystemExit(f"{needed} is missing: install Debian's package {package}")


def check(path: Path, jobs: int = 1) -> Command:
    return Command([CHECKER, "--jobs", str(jobs), path])


def prove(*sources: Path, fresh: bool = True, threads: int = 1) -> Command:
    return Command([PRODUCER, "prove", *sources, *(["--fresh"] if fresh else [])], threads=threads)


def written(path: Path, text: str) -> Path:
    path.write_text(text)
    return path


def steps(path: Path) -> int:
    """The steps of every proof in a certificate or a folder, as the kernel counts them."""
    report = json.loads(run(Command([CHECKER, "--json", path])).output)
    return sum(theorem["steps"] for file in report["files"] for theorem in file["theorems"])


def size(path: Path) -> int:
    return sum(file.stat().st_size for file in (path.rglob("*.scert") if path.is_dir() else [path]))
