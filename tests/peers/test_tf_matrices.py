"""Which products and inverses of tf_transformations are mat4's, and which are NumPy's."""

import numpy as np
import pytest
from rotation_checks import EPS, assert_same_bits

from halfturn import mat4
from halfturn import tf_transformations as tf

pytestmark = pytest.mark.usefixtures("strict_floats")

GENERAL = np.random.default_rng(0).normal(size=(40, 4, 4))
AFFINE = GENERAL.copy()
AFFINE[:, 3] = 0, 0, 0, 1
FORMS = [np.asarray, np.ndarray.tolist, np.asfortranarray, lambda m: m.astype(">f8")]


def with_entry(matrix, index, value):
    changed = matrix.copy()
    changed[index] = value
    return changed


@pytest.mark.parametrize("form", FORMS)
def test_affine_matrices_go_to_the_kernels(form):
    assert_same_bits(tf.inverse_matrix(form(AFFINE)), mat4.inverse(AFFINE))
    for a, b, c in zip(AFFINE, AFFINE[1:], AFFINE[2:], strict=False):
        inverse, product = tf.inverse_matrix(form(a)), tf.concatenate_matrices(form(a), b, form(c))
        assert_same_bits(inverse, mat4.inverse(a))
        assert_same_bits(product, mat4.compose(mat4.compose(a, b), c))
        bound = 4 * EPS * np.linalg.cond(a) * np.abs(inverse).max()
        assert np.abs(inverse - np.linalg.inv(a)).max() <= bound
        assert np.abs(product - a @ b @ c).max() <= 1e-13


def test_any_other_last_row_is_kept():
    a = AFFINE[0]
    for b in (GENERAL[1], with_entry(a, (3, 0), 1e-12), with_entry(a, (3, 3), 1 + EPS)):
        assert_same_bits(tf.inverse_matrix(b), np.linalg.inv(b))
        assert_same_bits(tf.inverse_matrix([a, b]), np.linalg.inv([a, b]))
        assert_same_bits(tf.concatenate_matrices(a, b), a.dot(b))
        assert_same_bits(tf.concatenate_matrices(b, a), b.dot(a))


def test_numpy_decides_what_is_singular():
    nearly = with_entry(np.eye(4), np.s_[:2, :2], [[1, 1], [1, 1 + EPS]])
    with pytest.raises(ValueError, match="singular"):
        mat4.inverse(nearly)
    assert_same_bits(tf.inverse_matrix(nearly), np.linalg.inv(nearly))
    flat = np.diag([1.0, 1, 0, 1])
    for matrix in (flat, [AFFINE[0], flat]):
        with pytest.raises(np.linalg.LinAlgError):
            tf.inverse_matrix(matrix)


@pytest.mark.parametrize("index", [(0, 1), (0, 3)])
@pytest.mark.parametrize("value", [np.inf, np.nan])
def test_infinity_and_nan_spread_as_in_numpy(index, value):
    good, bad = AFFINE[0], with_entry(AFFINE[1], index, value)
    assert np.isnan(tf.inverse_matrix(bad)).all()
    with np.errstate(all="ignore"):
        expected = good.dot(bad), bad.dot(good)
    np.testing.assert_array_equal(tf.concatenate_matrices(good, bad), expected[0])
    np.testing.assert_array_equal(tf.concatenate_matrices(bad, good), expected[1])
