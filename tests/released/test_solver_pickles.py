"""The stored pickles of a solver and of its answer must load forever."""

import math
import pickle
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from solver_cases import two_links

STORED = Path(__file__).parent / "pickles"


def test_a_stored_solver_keeps_every_setting():
    plain, full = pickle.loads((STORED / "inverse-kinematics-1.pickle").read_bytes())
    assert (plain.link, plain.robot.edges) == ("hand", two_links().edges)
    assert_allclose(plain.solve([1, 1, 0]).q, [0, math.pi / 2], atol=1e-5)
    weights, free_axes = [[1, 2], [3, 0]], [[0, 0, 2], [0, 0, 0]]
    limits, rest = [[-math.inf, math.inf], [0.5, 2]], [0.25, 1]
    settings = weights, free_axes, limits, rest, 0.125, True, 1e-3, 7
    assert full.__getstate__() == (1, plain.robot, ("hand", "lower"), *settings, None)


def test_a_stored_solution_keeps_every_array():
    # For "hand" and "lower", with both joints held at 0: a hit, a miss, and a gap.
    found = pickle.loads((STORED / "solution-1.pickle").read_bytes())
    assert_array_equal(found.q, [[0, 0], [0, 0], [np.nan] * 2])
    assert_array_equal(found.base, [[0, 0, 5, 0, 0, 0, 1]] * 2 + [[np.nan] * 7])
    assert_array_equal(found.reached, [True, False, False])
    assert_array_equal(found.distance, [[0, 0], [3, 4], [np.nan] * 2])
    assert_array_equal(found.angle, [[0, 0], [0, math.pi], [np.nan] * 2])
