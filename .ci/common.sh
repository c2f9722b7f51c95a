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

# On a link line, each of these makes GCC add code that switches the process to flush-to-zero.
FAST_MATH="-ffast-math -funsafe-math-optimizations -Ofast"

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

# setting KEY...: prints the lists that pyproject.toml has under these dotted keys, an item a line.
setting() {
    python3 - "$root/pyproject.toml" "$@" <<'PYTHON'
import functools, sys, tomllib

with open(sys.argv[1], "rb") as file:
    settings = tomllib.load(file)
for key in sys.argv[2:]:
    print(*functools.reduce(dict.__getitem__, key.split("."), settings), sep="\n")
PYTHON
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

# private_apt TYPE SUITE ARCHITECTURE ARGUMENT...: apt-get on another part of this system's Debian
# mirror. It keeps its state in $scratch/apt, so it needs no root, and changes nothing here.
private_apt() {
    local state=$scratch/apt mirror options
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' |
        sed -n 1p)
    mkdir -p "$state"/{lists,archives}/partial
    touch "$state/status"
    echo "$1 [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $2 main" \
        >"$state/sources.list"
    options=(-q -y -o Acquire::Retries=3 -o APT::Architecture="$3" -o APT::Architectures="$3"
        -o Dir::State::Lists="$state/lists" -o Dir::State::Status="$state/status"
        -o Dir::Cache="$state" -o Dir::Etc::SourceList="$state/sources.list"
        -o Dir::Etc::SourceParts=/dev/null -o Debug::NoLocking=true)
    quietly apt-get "${options[@]}" --error-on=any update
    quietly apt-get "${options[@]}" "${@:4}"
}

# fixed_addresses COMMAND...: ThreadSanitizer cannot cope with the randomisation of recent kernels.
fixed_addresses() {
    setarch --addr-no-randomize "$@"
}

# new_environment VERSION FOLDER: a virtual environment of a Python such as 3.10 or 3.14t, which may
# be on the PATH, pyenv's, or conda-forge's if micromamba is installed.
new_environment() {
    local python=python$1 number=${1%t}
    rm -rf "$2" "$2-python"
    if ! PYENV_VERSION=$1 "$python" -c '' &>/dev/null; then
        quietly micromamba create --yes --prefix "$2-python" --override-channels \
            --channel conda-forge "python=$number.*=*_cp${1/./}"
        python=$2-python/bin/python
    fi
    PYENV_VERSION=$1 "$python" -m venv "$2"
}

# test_as_cibuildwheel ENVIRONMENT PROJECT: tests the halfturn in that environment as the Wheels
# workflow does, with its requirements and its commands, from an empty folder. It then runs the tests
# that the workflow leaves out.
test_as_cibuildwheel() {
    local commands
    setting tool.cibuildwheel.test-requires >"$scratch/requirements.txt"
    commands=$(setting tool.cibuildwheel.test-command)
    commands+=$'\n''pytest -m machine {project}/tests'
    quietly "$1/bin/pip" install --only-binary :all: -r "$scratch/requirements.txt"
    "$1/bin/python" -c 'import numpy, sys; print(sys.version, "NumPy", numpy.__version__)'
    env --chdir="$(mktemp -d -p "$scratch")" PATH="$1/bin:$PATH" \
        PYTEST_ADDOPTS="-q ${PYTEST_ADDOPTS:-}" sh -ec "${commands//\{project\}/$2}"
}
