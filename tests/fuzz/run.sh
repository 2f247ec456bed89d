#!/usr/bin/env bash
# Runs one fuzz target, seeded from the vectors or from the corpus of sources.
# Needs `cargo install cargo-fuzz` and a C++ compiler; stable Rust is enough.
#
#     tests/fuzz/run.sh reader|checker|source|c_preprocessor|c_parser [SECONDS] [LIBFUZZER OPTION]...
#
# The corpus grows in tests/fuzz/corpus, and an input that fails is left in tests/fuzz/artifacts.
set -euo pipefail

target=${1:?name a target: reader, checker, source, c_preprocessor or c_parser}
seconds=${2:-900}
shift $(($# < 2 ? $# : 2))
cd "$(dirname "$0")"
features=()

# A source with its imports from disk written out, since the target reads no files.
inlined() {
    local import
    sed -n 's/^import "\(.*\.scope\)";.*/\1/p' "$1" | while read -r import; do inlined "$(dirname "$1")/$import"; done
    sed '/^import ".*\.scope";/d' "$1"
}

case $target in
reader | checker)
    max_bytes=32768
    seeds=(../../format-spec/vectors)
    ;;
source)
    max_bytes=8192
    features=(--features source)
    seeds=(corpus/source-seeds)
    mkdir -p "${seeds[0]}"
    find ../corpus ../../producer/library -name '*.scope' | while read -r seed; do
        inlined "$seed" >"${seeds[0]}/${seed//[\/.]/_}"
    done
    ;;
c_preprocessor | c_parser)
    max_bytes=4096
    features=(--features c)
    seeds=(corpus/c-seeds ../../producer/crates/syntax-c/headers)
    mkdir -p "${seeds[0]}"
    find .. -path ../fuzz -prune -o -name '*.[ch]' -exec cp {} "${seeds[0]}" \;
    set -- -dict=c.dict "$@"
    ;;
*)
    echo "error: no target is named $target" >&2
    exit 2
    ;;
esac

mkdir -p "corpus/$target"
# So the code under test has the dependencies that it has in the workspace.
cp ../../Cargo.lock .
# The code is all safe Rust, so a sanitizer would find nothing; -a keeps assertions and overflow checks.
cargo fuzz build --fuzz-dir . -s none -a ${features[@]+"${features[@]}"} "$target"
time cargo fuzz run --fuzz-dir . -s none -a ${features[@]+"${features[@]}"} "$target" "corpus/$target" "${seeds[@]}" -- \
    -max_total_time="$seconds" -max_len="$max_bytes" -timeout=120 -entropic_scale_per_exec_time=1 -print_final_stats=1 "$@"
