"""The manual's table of what float32 points lose far from the origin."""

import re

import numpy as np
import pytest
from programs import ROOT

from halfturn import FrameTree, RigidTransform, Slerp, mat4, pose

PAGE = (ROOT / "docs" / "accuracy.md").read_text("utf-8")
SECTION = PAGE.partition("## Float32 points far from the origin")[2].partition("\n## ")[0]
CLAIMS = {
    label: (float(outward), float(inward))
    for label, outward, inward in re.findall(r"^\| (.*) \| (\d\S*) \| (\d\S*) \|$", SECTION, re.M)
}

# The quaternion (1, 2, 3, 9), and its matrix.
TURN = np.array([[69, -50, 42], [58, 75, -6], [-30, 30, 85]]) / 95
PLACE = np.array([500000.1, 5334000.1, 50])
NEAR = np.random.default_rng(0).uniform(-50, 50, (5000, 3)).astype(np.float32)
FAR = (NEAR @ TURN.T + PLACE).astype(np.float32)
# The pose, the points, and where they belong.
JOURNEYS = [
    (np.array([*PLACE, 1, 2, 3, 9]), NEAR, NEAR @ TURN.T + PLACE),
    (np.array([*-PLACE @ TURN, -1, -2, -3, 9]), FAR, (FAR - PLACE) @ TURN),
]


def by_matrix(p, points, **out):
    return mat4.apply(pose.to_matrix(p), points, **out)


def by_curve(p, points):
    return Slerp([0, 1], RigidTransform.from_pose([p, p])).apply(0.5, points)


def by_tree(p, points, **out):
    frames = FrameTree()
    frames.add("a", "b", [0, 1], [p, p])
    return frames.apply("a", "b", 0.5, points, **out)


def into_float64(call):
    return lambda p, points: call(p, points, out=np.empty(points.shape))


CALLS = {
    "`pose.apply`, `mat4.apply`": [pose.apply, by_matrix],
    "`Slerp.apply`": [by_curve],
    "`FrameTree.apply`": [by_tree],
    "`pose.apply` with a float32 pose": [lambda p, points: pose.apply(np.float32(p), points)],
    "With a float64 `out=`, or with float64 points": [
        *map(into_float64, (pose.apply, by_matrix, by_tree)),
        lambda p, points: by_curve(p, np.float64(points)),
    ],
    "`RigidTransform.apply`, which returns float64": [
        lambda p, points: RigidTransform.from_pose(p).apply(points)
    ],
}


def test_every_row_of_the_table_is_tested():
    assert CLAIMS.keys() == CALLS.keys()


@pytest.mark.parametrize("label", CALLS)
def test_a_call_loses_about_what_the_table_says(label):
    for call in CALLS[label]:
        for claim, (p, points, expected) in zip(CLAIMS[label], JOURNEYS, strict=True):
            found = call(p, points)
            error = np.abs(found - expected).max()
            assert error <= claim
            assert found.dtype == np.float64 or error > claim / 4
