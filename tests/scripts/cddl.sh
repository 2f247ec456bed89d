#!/bin/sh
# Validates certificates against format-spec/certificate.cddl with an outside tool, cddl-verifier from PyPI.
#
#     tests/scripts/cddl.sh            certificates/, the frozen certificates and the vectors that are valid
#     tests/scripts/cddl.sh PATH...    these files, and the .scert files under these folders
set -eu

here=$(cd "$(dirname "$0")" && pwd)
version=1.5.3
tool=${CARGO_TARGET_DIR:-$here/../../target}/cddl-verifier-$version

if [ ! -d "$tool/cddl_verifier" ]; then
    python3 -m pip install --quiet --disable-pip-version-check --root-user-action ignore --no-deps --only-binary :all: \
        --target "$tool" "cddl-verifier==$version"
fi
PYTHONPATH=$tool exec python3 "$here/fit_schema.py" "$@"
