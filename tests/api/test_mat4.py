"""halfturn.mat4 gives what NumPy's products and inverses give."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from rotation_checks import assert_close, both_types

from halfturn import mat4, pose

RNG = np.random.default_rng(0)
RIGID = pose.to_matrix(RNG.normal(size=(2, 50, 7)))
LAST_ROW = [0, 0, 0, 1]


def with_blocks(change):
    matrices = RIGID.copy()
    matrices[..., :3, :3] = change(RIGID[..., :3, :3])
    return matrices


FORMS = {
    "rigid": RIGID,
    "scaled": with_blocks(lambda block: 2.5 * block),
    "rounded": RIGID.round(3),
    "mirrored": with_blocks(lambda block: block * [1, -1, 1]),
    "sheared": with_blocks(lambda block: block @ [[1, 3, 0], [0, 1, 2], [0, 0, 1]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_function_agrees_with_numpy(form):
    a, b = FORMS[form]
    points = RNG.normal(size=(50, 3))
    columns = np.hstack([points, np.ones((50, 1))])[..., None]
    pairs = [
        (mat4.compose(a, b), a @ b),
        (mat4.inverse(a), np.linalg.inv(a)),
        (mat4.relative(a, b), np.linalg.inv(a) @ b),
        (mat4.apply(a, points), (a @ columns)[:, :3, 0]),
        (mat4.apply(a, points, inverse=True), np.linalg.solve(a, columns)[:, :3, 0]),
        (mat4.from_components(a[:, :3, 3], a[:, :3, :3]), a),
    ]
    for found, expected in pairs:
        assert_close(found, expected, 32)


def test_a_last_row_within_rounding_is_written_exactly():
    m = RIGID[0].copy()
    m[:, 3] += 1e-7
    for found in mat4.compose(m, m), mat4.inverse(m), mat4.relative(m, m):
        assert (found[:, 3] == LAST_ROW).all()


def test_the_argument_with_the_wrong_last_row_is_named():
    far = mat4.from_components([1e3, 0, 0], np.eye(3))
    far[3, 0] = 1e-4  # which is within rounding, beside this position
    with pytest.raises(ValueError, match=r"^b has the last row .* transposed"):
        mat4.compose(far, RIGID[0, 0].T)


@pytest.mark.parametrize(("dtype", "huge"), [(np.float64, 2.0**600), (np.float32, 2.0**70)])
def test_rows_of_any_length_are_inverted(dtype, huge):
    turn = RIGID[0, 0, :3, :3].astype(dtype)
    for lengths in [huge] * 3, [1 / huge] * 3, [huge, 1, 1 / huge]:
        lengths = np.array(lengths, dtype)
        m = mat4.from_components(np.zeros(3, dtype), turn * lengths[:, None])
        assert_close(mat4.inverse(m)[:3, :3] * lengths, turn.T)


@both_types
def test_a_block_is_singular_only_within_rounding(dtype):
    eps = float(np.finfo(dtype).eps)
    left, right = RIGID[:, :, :3, :3]

    def squeezed(*strengths):
        return mat4.from_components([0, 0, 0], left * strengths @ right).astype(dtype)

    for m in *squeezed(1, 1, 0), *squeezed(1, 0, 0), *squeezed(0, 0, 0):
        with pytest.raises(ValueError, match=r"^m is singular"):
            mat4.inverse(m)
    # Two weak directions leave the plain determinant with hardly a digit.
    for strengths in (1, 1, 100 * eps), (1, 10 * eps**0.5, 10 * eps**0.5):
        m = squeezed(*strengths)
        expected = np.linalg.inv(m.astype(float))
        errors = abs(mat4.inverse(m) - expected).max(axis=(1, 2)) / abs(expected).max(axis=(1, 2))
        assert errors.max() <= 4 * eps / strengths[-1]


def test_only_an_inverse_needs_a_block_that_is_not_singular():
    flat = np.diag([1.0, 1, 0, 1])
    assert_allclose(mat4.compose(flat, RIGID[0]), flat @ RIGID[0], rtol=1e-15)
    assert mat4.relative(np.eye(4), flat).tolist() == flat.tolist()
    assert mat4.apply(flat, [1, 2, 3]).tolist() == [1, 2, 0]


def test_relative_subtracts_far_positions_first():
    a = RIGID[0].copy()
    a[:, :3, 3] = 2.0**40
    b = a.copy()
    b[:, 0, 3] += 1
    assert_close(mat4.relative(a, b)[:, :3, 3], a[:, 0, :3])


def test_positions_broadcast_with_blocks_and_are_not_checked():
    m = mat4.from_components([[[np.inf, 2, 3]], [[4, 5, 6]]], RIGID[0, :3, :3, :3])
    assert m.shape == (2, 3, 4, 4)
    assert m[:, 1, :, 3].tolist() == [[np.inf, 2, 3, 1], [4, 5, 6, 1]]
    assert np.isfinite(mat4.inverse(m)[..., :3]).all()


@pytest.mark.parametrize(
    ("shape", "advice"),
    [((7,), "pose.inverse"), ((3, 3), "from_components"), ((3, 4), "from_components")],
)
def test_another_form_of_pose_is_told_the_way_on(shape, advice):
    with pytest.raises(ValueError, match=advice):
        mat4.inverse(np.ones(shape))
