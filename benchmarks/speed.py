"""Measures halfturn beside its peers and beside a plain copy, and prints Markdown tables.

The figures also go to figures.json, or to the file that HALFTURN_FIGURES names.

python benchmarks/speed.py            # every section
python benchmarks/speed.py limit      # only those named
python benchmarks/speed.py tasks:arm  # one task, whose figures are not stored

What needs a peer that is not installed is skipped, and named.
"""

from __future__ import annotations

import argparse
import importlib
import os

# Which module has each section. They are imported on demand, since only some need peers.
SECTIONS = {
    "tasks": "tasks",
    "poses": "poses",
    "splines": "poses",
    "robots": "robots",
    "solver": "solver",
    "humanoids": "humanoids",
    "frames": "frames",
    "operands": "operands",
    "resampling": "operands",
    "limit": "kernels",
    "scipy_common": "versus_scipy",
    "scipy_other": "versus_scipy",
    "peers_single": "peers",
    "peers_batch": "peers",
    "ros": "ros",
    "paths": "kernels",
    "threads": "kernels",
    "representations": "kernels",
    "scaling": "kernels",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(SECTIONS)}")
    parser.add_argument("--runs", type=int, default=1, help="stores the median of so many")
    options = parser.parse_args()
    chosen = options.sections or list(SECTIONS)
    if unknown := {name.partition(":")[0] for name in chosen} - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")

    # Everyone gets one thread. The libraries read these when they are first imported.
    for library in ("HALFTURN", "OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    timing = importlib.import_module("timing")
    print(timing.machine(), end="\n\n")
    for name, *parts in (name.split(":") for name in chosen * options.runs):
        try:
            section = getattr(importlib.import_module(SECTIONS[name]), name)
            print(f"### {section.__doc__}\n")
            section(*parts)
        except ModuleNotFoundError as error:
            timing.skip(name, error)


if __name__ == "__main__":
    main()
