# shellcheck shell=bash disable=SC2034
# Sourced by every step. Steps run at the top of the checkout, and keep their work in build/ci.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

root=$PWD
work=$root/build/ci
mkdir -p "$work"
export PATH=$work/venv/bin:$PATH
unset PYTHONPATH MAKEFLAGS MAKELEVEL
# Without bytecode, each process that the tests start would compile Dask or Numba again.
unset PYTHONDONTWRITEBYTECODE

if [[ -z ${HALFTURN_TEST_DATA:-} && -d ../shared/data ]]; then
    HALFTURN_TEST_DATA=$(realpath ../shared/data)
    export HALFTURN_TEST_DATA
fi

# A folder outside the checkout, for this step alone.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Without -fno-sanitize-address-use-after-scope, the kernels take three times as long to compile.
SANITIZER_FLAGS=(-O1 -g1 -fno-sanitize-recover=all -fno-sanitize-address-use-after-scope)

# unpack_sdist FOLDER
unpack_sdist() {
    rm -rf "$1"
    mkdir -p "$1"
    tar -xzf "$work"/sdist/*.tar.gz -C "$1" --strip-components=1
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    "$@" >"$scratch/output" 2>&1 || {
        cat "$scratch/output"
        return 1
    }
}

# make_c NAME [VARIABLE=VALUE...] [TARGET]: builds the C tests in build/ci/c/NAME.
make_c() {
    make --silent -f tests/c/Makefile OUT="build/ci/c/$1" "${@:2}"
}

# make_c_on_build NAME FOLDER [VARIABLE=VALUE...]: the same, with the objects of a wheel built there.
make_c_on_build() {
    local objects=("$2"/build/temp.*)
    make_c "$1" OBJECTS="${objects[0]#"$root"/}" "${@:3}"
}

# expect_digests REFERENCE PATHS COMMAND...: the command, which runs a build of tests/c/digests.c,
# must find instruction sets that match the pattern PATHS, and print what the file REFERENCE holds.
expect_digests() {
    if ! "${@:3}" 2>"$scratch/errors" </dev/null | tr -d '\r' >"$scratch/digests" ||
        ! tr -d '\r' <"$scratch/errors" | grep -x "paths: $2"; then
        cat "$scratch/errors"
        return 1
    fi
    diff "$1" "$scratch/digests"
    echo "$(wc -l <"$1") digests are the same: ${*:3}"
}
