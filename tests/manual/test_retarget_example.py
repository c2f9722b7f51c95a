"""examples/retarget.py reads motion capture, and a G1 follows it."""

import runpy
import sys
from importlib import metadata

import numpy as np
import pytest
from numpy.testing import assert_allclose
from programs import ROOT

from halfturn import KinematicTree

EXAMPLE = str(ROOT / "examples" / "retarget.py")
CLIP = """HIERARCHY
ROOT Hips {
  OFFSET 0 0 0
  CHANNELS 6 Xposition Yposition Zposition Zrotation Yrotation Xrotation
  JOINT Leg {
    OFFSET 0 -2 0
    CHANNELS 3 Xrotation Zrotation Yrotation
    End Site { OFFSET 0 -1 0 }
  }
  JOINT Nose { OFFSET 0 0 1 CHANNELS 0 }
}
MOTION
Frames: 2
Frame Time: 0.1
0 3 0 0 0 0 0 0 0
5 3 7 90 0 90 0 0 0
"""


def test_a_clip_is_read_with_x_forward_and_z_up(tmp_path):
    (tmp_path / "clip.bvh").write_text(CLIP)
    positions = runpy.run_path(EXAMPLE)["read_bvh"](tmp_path / "clip.bvh")
    assert_allclose(positions["Leg"], [[0, 0, 1], [5, 5, 3]], atol=1e-15)
    assert_allclose(positions["Nose"], [[1, 0, 3], [7, 6, 3]], atol=1e-15)


def test_a_g1_follows_a_recording_closely_and_smoothly(recordings, tmp_path, monkeypatch, capsys):
    try:
        package = metadata.distribution("example-robot-data")
    except metadata.PackageNotFoundError:
        pytest.skip("needs example-robot-data")
    urdf = next(package.locate_file(f) for f in package.files if f.name == "g1_29dof_rev_1_0.urdf")
    clip, saved = recordings / "cmu.bvh", tmp_path / "joints.csv"
    monkeypatch.setattr(sys, "argv", [EXAMPLE, str(clip), str(urdf), "--save", str(saved)])
    example = runpy.run_path(EXAMPLE, run_name="__main__")

    robot, rows = KinematicTree.from_urdf(urdf), np.loadtxt(saved, delimiter=",")
    points = example["fit_to"](robot, example["read_bvh"](clip))
    placed = robot.forward(rows[:, 7:], example["LINKS"], base=rows[:, :7])[..., :3]
    miss = np.linalg.norm(placed - points, axis=-1)
    assert capsys.readouterr().out == f"1900 frames. The mean miss is {100 * miss.mean():.1f} cm.\n"
    assert miss.mean() < 0.03
    assert np.abs(np.diff(rows[:, 7:], axis=0)).max() <= 0.1
