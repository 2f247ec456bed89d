#!/usr/bin/env python3
"""Measures scopecert against its targets and its peers, and prints the figures for docs/performance.md."""

import argparse
import tempfile
from pathlib import Path

import checking
import proving
from measure import adopt_orphans
from product import build
from table import HEAD

SECTIONS = {
    "rates": checking.rates,
    "threads": checking.threads,
    "growth": checking.growth,
    "why3": proving.why3,
    "scaling": proving.scaling,
    "reuse": proving.reuse,
    "sizes": checking.sizes,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (default: all)")
    sections = parser.parse_args().sections or list(SECTIONS)
    for unknown in sorted(set(sections) - set(SECTIONS)):
        parser.error(f"there is no section `{unknown}`; choose from {', '.join(SECTIONS)}")
    build("--package", "scopecert", "--package", "scopecert-kernel")
    adopt_orphans()
    print(HEAD, flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        for section in sections:
            for row in SECTIONS[section](Path(scratch)):
                print(row, flush=True)


if __name__ == "__main__":
    main()
