"""Time halfturn's C API beside Eigen, and print Markdown tables.

Run ``python benchmarks/eigen.py``. It needs g++ or clang++ (set CXX), and Eigen 3.4.
"""

from __future__ import annotations

import argparse
import ctypes
import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from figures import Cell, report

import halfturn

COMMON_FLAGS = "-std=c++14 -O3 -DNDEBUG -fno-math-errno -shared -fPIC"
# No one build is the fastest for every operation, so each loop is given the best of these.
BUILDS = [
    "",
    "-march=native",
    "-march=native -DEIGEN_DONT_VECTORIZE",
    "-march=native -DEIGEN_DONT_VECTORIZE -fno-tree-slp-vectorize",
]
LOOPS = ["Eigen, bare", "Eigen, normalising", "Eigen, same work", "Header", "Batch"]
CHAIN_LOOPS = ["Eigen, bare", "Header", "Header, HT_ASSUME_VALID"]


def build(compiler: list[str], flags: str, eigen: str, name: str, target: Path) -> ctypes.PyDLL:
    """Compile and load the loops of NAME.cpp."""
    source = Path(__file__).with_name(f"{name}.cpp")
    includes = ["-I", halfturn.get_include(), "-I", sysconfig.get_path("include"), "-I", eigen]
    link = ["-undefined", "dynamic_lookup"] if sys.platform == "darwin" else []
    options = [*COMMON_FLAGS.split(), *flags.split(), *includes, *link]
    subprocess.run([*compiler, *options, str(source), "-o", str(target)], check=True)
    library = ctypes.PyDLL(str(target))
    library.operation_name.restype = ctypes.c_char_p
    library.nanoseconds_per_row.restype = ctypes.c_double
    return library


def best_times(
    libraries: list[ctypes.PyDLL], loops: int, rounds: int
) -> Iterator[tuple[str, list[float]]]:
    """Each operation's name, and the time of each loop, if the libraries agree on it.

    All the loops take turns, so that a busy spell favours none of them.
    """
    operations = min(library.set_up() for library in libraries)
    best = [[float("inf")] * loops for _ in range(operations)]
    for _, operation, library in product(range(rounds), range(operations), libraries):
        for loop, time in enumerate(best[operation]):
            best[operation][loop] = min(time, library.nanoseconds_per_row(operation, loop))
    for operation, times in enumerate(best):
        name = libraries[0].operation_name(operation).decode()
        if not all(library.results_agree(operation) for library in libraries):
            sys.exit(f"halfturn and Eigen disagree on {name}")
        yield name, times


def report_operations(libraries: list[ctypes.PyDLL], rounds: int) -> None:
    """Independent rows."""
    rows: list[list[Cell]] = []
    for name, times in best_times(libraries, len(LOOPS), rounds):
        _, normalising, same_work, header, batch = times
        # Both of those loops normalise, and either may be the faster.
        rows.append([name, *times, header / same_work, batch / min(normalising, same_work)])
    report("eigen", ["Operation", *LOOPS, "Header / same work", "Batch / normalising"], rows)


def report_chains(libraries: list[ctypes.PyDLL], rounds: int) -> None:
    """Running products."""
    rows: list[list[Cell]] = [
        [name, bare, checked, assumed, assumed / bare]
        for name, (bare, checked, assumed) in best_times(libraries, len(CHAIN_LOOPS), rounds)
    ]
    report("eigen_chains", ["Work", *CHAIN_LOOPS, "HT_ASSUME_VALID / bare"], rows)


TABLES = {"eigen": report_operations, "eigen_chains": report_chains}


def main() -> None:
    """Build, check that the libraries agree, and print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--eigen", default="/usr/include/eigen3", help="Eigen's include folder")
    parser.add_argument("--rounds", type=int, default=200, help="timings to take the best of")
    parser.add_argument("--only", choices=list(TABLES), help="one table alone")
    arguments = parser.parse_args()
    if not Path(arguments.eigen, "Eigen").is_dir():
        parser.error(f"Eigen is not in {arguments.eigen}. Install libeigen3-dev, or pass --eigen.")
    compiler = shlex.split(os.environ.get("CXX", "c++"))
    version = subprocess.check_output([*compiler, "--version"], text=True).splitlines()[0]
    print(f"Nanoseconds per rotation. {version}; batch kernels on {halfturn.simd_path()}.\n")
    for name in [arguments.only] if arguments.only else TABLES:
        with tempfile.TemporaryDirectory() as folder:
            libraries = [
                build(compiler, flags, arguments.eigen, name, Path(folder, f"loops{number}.so"))
                for number, flags in enumerate(BUILDS)
            ]
        TABLES[name](libraries, arguments.rounds)


if __name__ == "__main__":
    main()
