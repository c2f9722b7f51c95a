"""examples/reach.py reaches its circle, by the measure of plain matrices."""

import runpy
import sys

from numpy.testing import assert_allclose
from programs import ROOT
from robot_cases import ARM, link_matrices, matrix

from halfturn import KinematicTree

EXAMPLE = str(ROOT / "examples" / "reach.py")


def test_the_tool_meets_each_target_within_the_limits():
    example, robot = runpy.run_path(EXAMPLE), KinematicTree.from_urdf(ARM)
    targets = example["circle"](12)
    q = example["reach"](robot, targets).q
    assert ((robot.limits[:, 0] <= q) & (q <= robot.limits[:, 1])).all()
    for row, target in zip(q, targets, strict=True):
        found = link_matrices(robot.edges, dict(zip(robot.joints, row, strict=True)))["tool"]
        assert_allclose(found, matrix(target), atol=1e-9)


def test_script_prints_the_tree_and_each_joints_range(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [EXAMPLE, "--points", "5"])
    runpy.run_path(EXAMPLE, run_name="__main__")
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "KinematicTree: 10 links, 7 joints"
    assert "It reached 5 of 5 points." in lines
    assert lines[-1].split() == ["grip", "runs", "from", "0.020", "to", "0.020"]
