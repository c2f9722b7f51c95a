import runpy
import sys

import numpy as np
from programs import ROOT, run

EXAMPLE = ROOT / "examples" / "map_a_room.py"


def distance_to_walls(points, walls):
    spots = points[..., 0] + 1j * points[..., 1]
    nearest = (a + np.clip(((spots - a) / (b - a)).real, 0, 1) * (b - a) for a, b in walls)
    return np.min([abs(spots - spot) for spot in nearest], axis=0)


def test_only_points_at_their_own_times_lie_on_the_walls():
    example = runpy.run_path(str(EXAMPLE))
    frames, times, points = example["read_log"]()
    sharp, smeared = (
        distance_to_walls(frames.apply("map", "lidar", t, points), example["WALLS"])
        for t in (times, times[:, :1])
    )
    assert sharp.max() < 0.001
    assert smeared.max() > 0.3


def test_a_terminal_without_braille_gets_the_picture_too():
    printed = run(sys.executable, EXAMPLE, env={"PYTHONIOENCODING": "cp1252"})
    smeared, sharp = (
        sum(line[part].count("#") for line in printed.splitlines())
        for part in (slice(38), slice(39, None))
    )
    assert smeared > 1.5 * sharp > 150
