"""align_points with skip_gaps is the fit of the pairs that are left."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from halfturn import RigidTransform, pose

align = RigidTransform.align_points
NAN, INF = np.nan, np.inf


def numbers(fit):
    return np.r_[fit.transform.as_matrix().ravel(), fit.scale, fit.rmsd]


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_pairs_with_nan_are_left_out(scale, weighted):
    rng = np.random.default_rng(0)
    b, weights = rng.normal(size=(100, 3)), rng.uniform(1, 2, 100)
    a = pose.apply([5, 6, 7, 1, 2, 3, 4], 1.5 * b) + rng.normal(0, 0.1, (100, 3))
    # The first pair, a whole block of them, and one whose other numbers would be refused.
    a[0, 1] = b[30:70, 2] = a[99, 0] = NAN
    b[99] = INF
    weights[5] = NAN
    kept = ~np.isnan(a + b + (weights[:, None] if weighted else 0)).any(axis=1)
    found = align(a, b, weights if weighted else None, scale=scale, skip_gaps=True)
    expected = align(a[kept], b[kept], weights[kept] if weighted else None, scale=scale)
    assert_allclose(numbers(found), numbers(expected), rtol=0, atol=1e-14)


def test_masked_points_are_left_out():
    a = np.ma.array([[1, 0, 0], [9, 9, 9], [2, 0, 0], [1, 1, 0]], mask=False)
    a[1, 0] = np.ma.masked
    fit = align(a, [[0, 0, 0], [0, 0, 1], [1, 0, 0], [0, 1, 0]], skip_gaps=True)
    assert_allclose(fit.transform.as_pose(), [1, 0, 0, 0, 0, 0, 1], atol=1e-15)


@pytest.mark.parametrize(
    ("a", "weights", "complaint"),
    [
        ([[NAN, 0, 0], [0, NAN, 0]], None, "every pair holds NaN, so there are no points"),
        ([[NAN, 0, 0], [0, 1, 0]], [1, 0], "every pair holds NaN or has a weight of zero"),
        ([[NAN, INF, 0], [0, 0, INF]], None, r"a\[1, 2\] is inf"),
        ([[NAN, 0, 0], [0, 1, 0]], [-1, -2], r"weights\[1\] is -2"),
        (np.zeros((0, 3)), None, "a and b are empty"),
    ],
)
def test_what_is_left_must_be_a_problem(a, weights, complaint):
    with pytest.raises(ValueError, match=complaint):
        align(a, np.ones_like(a), weights, skip_gaps=True)


def test_a_real_estimate_has_an_error_in_spite_of_a_dropout(recordings):
    truth, estimate = (np.loadtxt(recordings / f"xyz_{name}.txt") for name in ("truth", "slam"))
    true = pose.resample(truth[:, 0], truth[:, 1:], estimate[:, 0], max_gap=0.05, outside="nan")
    a, b = true[:, :3], estimate[:, 1:4]
    gaps = np.isnan(a[:, 0])
    assert gaps.sum() == 3
    assert np.isnan(align(a, b).rmsd)
    # Kabsch's solution.
    a0, b0 = (points[~gaps] - points[~gaps].mean(axis=0) for points in (a, b))
    u, _, vt = np.linalg.svd(a0.T @ b0)
    misses = a0 - b0 @ (u @ np.diag([1, 1, np.linalg.det(u @ vt)]) @ vt).T
    rmsd = np.sqrt(np.mean(np.sum(misses**2, axis=1)))
    assert align(a, b, skip_gaps=True).rmsd == pytest.approx(rmsd, rel=1e-12)
