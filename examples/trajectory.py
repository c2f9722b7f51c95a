"""Takes a trajectory through Gibbs vectors and back, U-turns included.

    python examples/trajectory.py             # a made-up drive
    python examples/trajectory.py poses.txt   # a KITTI or TUM file

A KITTI line is a 3x4 pose, row by row. A TUM line is ``time x y z qx qy qz qw``.
"""

from __future__ import annotations

import argparse
import codecs
import time
from pathlib import Path

import numpy as np

import halfturn
from halfturn import gibbs, quat

KITTI_COLUMNS, TUM_COLUMNS = 12, 8


def made_up_drive(laps: int = 5) -> np.ndarray:
    """Up and down a road: a straight over hills, then a U-turn on the flat. Gives quaternions."""
    straight, turn = np.zeros(200), np.linspace(0, 180, 91)
    hills = 4 * np.sin(np.linspace(0, 2 * np.pi, len(straight)))
    heading = np.concatenate([180 * leg + np.r_[straight, turn] for leg in range(2 * laps)])
    pitch = np.tile(np.r_[hills, 0 * turn], 2 * laps)
    return quat.from_euler("ZY", np.column_stack([heading, pitch]), degrees=True)


def read_poses(path: Path) -> np.ndarray:
    """The rotations in a file, as matrices (KITTI) or quaternions (TUM)."""
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    rows: list[list[float]] = []
    for number, line in enumerate(
        data.decode("utf-16" if wide else "utf-8-sig", errors="replace").splitlines(), start=1
    ):
        fields = line.partition("#")[0].split()
        if not fields:
            continue
        if len(fields) not in ((len(rows[0]),) if rows else (KITTI_COLUMNS, TUM_COLUMNS)):
            wanted = len(rows[0]) if rows else f"{KITTI_COLUMNS} (KITTI) or {TUM_COLUMNS} (TUM)"
            raise ValueError(f"line {number} has {len(fields)} columns, not {wanted}")
        try:
            rows.append([float(field) for field in fields])
        except ValueError:
            raise ValueError(f"line {number} holds something other than numbers") from None
    if not rows:
        raise ValueError("there are no poses in it")
    table = np.array(rows)
    return table.reshape(-1, 3, 4)[:, :, :3] if table.shape[1] == KITTI_COLUMNS else table[:, 4:]


def running_product(steps: np.ndarray) -> np.ndarray:
    """Row k is steps[0] ∘ … ∘ steps[k]. Doubling the reach each time keeps the work in batches."""
    products, reach = steps.copy(), 1
    while reach < len(products):
        products[reach:] = gibbs.compose(products[:-reach], products[reach:])
        reach *= 2
    return products


def report(rotations: np.ndarray) -> None:
    start = time.perf_counter()
    poses = gibbs.from_matrix(rotations) if rotations.ndim == 3 else gibbs.from_quat(rotations)
    gaps = np.isnan(poses[:, 0])
    poses = poses[~gaps]
    motions = gibbs.compose(gibbs.inverse(poses[:-1]), poses[1:])
    rebuilt = running_product(np.concatenate([poses[:1], motions]))
    taken = time.perf_counter() - start
    if len(poses) == 0:
        raise ValueError("every pose holds NaN")

    errors = gibbs.angle(gibbs.compose(gibbs.inverse(poses), rebuilt))
    past_179 = np.count_nonzero(gibbs.angle(poses, degrees=True) > 179)
    print(f"poses:       {len(poses)}" + (f", and {gaps.sum()} with NaN" if gaps.any() else ""))
    print(f"half-turns:  {gibbs.is_half_turn(poses).sum()} exact, {past_179} past 179 degrees")
    print(f"worst error: {errors.max():.1e} rad")
    print(f"time:        {taken * 1e3:.2f} ms")
    print(f"vector path: {halfturn.simd_path()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", nargs="?", type=Path, help="poses in the KITTI or the TUM format")
    path = parser.parse_args().file
    try:
        report(made_up_drive() if path is None else read_poses(path))
    except (OSError, ValueError) as error:
        raise SystemExit(f"{path}: {getattr(error, 'strerror', None) or error}") from None


if __name__ == "__main__":
    main()
