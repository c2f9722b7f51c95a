"""The peak memory of 10⁸ rotations on a Dask cluster of two worker processes, on loopback.

Random quaternions become matrices, then Gibbs vectors, then angles, whose mean is known.
"""

from __future__ import annotations

import argparse
import math
import resource
import sys
import time

import dask.array as da
from dask.distributed import Client, LocalCluster
from timing import count, duration, machine, print_table

from halfturn import gibbs, quat

CHUNK_ROWS = 500_000
MEAN_ANGLE = math.pi / 2 + 2 / math.pi  # of uniform rotations; one angle deviates by 0.646


def peak_bytes() -> int:
    """The most memory that this process has ever held, as the operating system counts it."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--power", type=int, default=8, help="of ten: the number of rotations")
    rows = 10 ** parser.parse_args().power
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even with no dashboard, the scheduler serves its health over HTTP.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        q = da.random.default_rng(0).standard_normal((rows, 4), chunks=(CHUNK_ROWS, 4))
        matrices = quat.to_matrix(q)
        start = time.perf_counter()
        mean = gibbs.angle(gibbs.from_matrix(matrices)).mean().compute()
        taken = time.perf_counter() - start
        # This process holds the client and the scheduler. The peaks need not coincide.
        peak = peak_bytes() + sum(client.run(peak_bytes).values())
    if not abs(mean - MEAN_ANGLE) < 4 / math.sqrt(rows):
        sys.exit(f"The mean angle is {mean}, but should be {MEAN_ANGLE}.")

    print(f"{machine()}\n")
    print_table(
        ["Rotations", "Size of their matrices", "Sum of the processes' peaks", "Time"],
        [[count(rows), f"{matrices.nbytes / 1e9:.1f} GB", f"{peak / 1e9:.2f} GB", duration(taken)]],
    )


if __name__ == "__main__":
    main()
