"""Each limit of a fast path, from both sides. Each library's own code is the reference.

A row has an expression of `x`, the values that take the fast path, and those that fall back.
"""

import numpy as np
import pytest
from patched_libraries import MODULES, assert_same, installed, outcomes

import halfturn
from halfturn import quat
from halfturn._patch.report import FALLBACKS

TURN = quat.to_matrix([1, 2, 3, 4])
PI = np.pi


def rough(defect, size=4):
    """A matrix whose first row is too long, so that its square is 1 + `defect`."""
    matrix = np.eye(size)
    matrix[:3, :3] = TURN * [[(1 + defect) ** 0.5], [1], [1]]
    return matrix


def skewed(defect):
    """The same, but the rows have their lengths, and two are not perpendicular."""
    matrix = rough(0)
    matrix[1, :3] += defect * TURN[2]
    return matrix


def changed(index, value):
    matrix = rough(0)
    matrix[index] = value
    return matrix


def about(w):
    """The unit quaternion that starts with `w`."""
    return np.array([w, *(1 - w * w) ** 0.5 * np.array([0.6, 0, 0.8])])


def turned(seq, *angles):
    return quat.from_euler(seq, angles, scalar_first=True)


def matrix_of(q):
    return quat.to_matrix(q, scalar_first=True)


HELPERS = {f.__name__: f for f in (rough, skewed, changed, about, turned, matrix_of)}


def below(limit):
    return [0.95 * limit], [1.05 * limit]


def above(limit):
    return [1.05 * limit], [0.95 * limit]


def beside(centre, width):
    return tuple([centre - side[0], centre + side[0]] for side in above(width))


FLOATS = [0.0, 1.05e-60, -1.05e-60, 0.95e60, -0.95e60], [0.95e-60, -0.95e-60, 1.05e60, -1.05e60]
INTEGERS = [2**24, -(2**24)], [2**24 + 1, -(2**24) - 1]
EXACT, TIE, LOCK = below(2e-14), beside(0, 1e-9), beside(PI / 2, 0.01)
HALF_TURNS = [PI - 1e-7, 1e-7 - PI, 2 * PI], [PI, -PI, 3 * PI]
# pytransform3d itself gives up at 1e-6 off the diagonal, and at 1.1e-5 on it.
CHECKED = [4.8e-7, -4.8e-7], [5.2e-7, -5.2e-7, 1.1e-6, 2e-5, 9e-5]
LIMITS = {
    "pyquaternion": [
        ("Quaternion(x)", *FLOATS),
        ("Quaternion(x)", *INTEGERS),
        ("Quaternion(np.array([1, 2, 3, x]))", *FLOATS),
        ("Quaternion(np.array([1, 2, 3, x]))", *INTEGERS),
        ("Quaternion(matrix=rough(x))", *EXACT),
        ("Quaternion(matrix=skewed(x))", *EXACT),
        ("Quaternion(matrix=changed((2, 3), x))", *FLOATS),
        ("Quaternion(matrix=changed((3, 0), x))", [0.0], [1e-30]),
        ("Quaternion(matrix=changed((3, 3), x))", [1.0], [1 + 2**-52]),
        ("Quaternion(matrix=rough(0, 3) * x)", [1], [-1]),
        ("Quaternion(axis=[0, 0, x], angle=1)", [1e-59], [0.0]),
        ("Quaternion(0, x, 0, 0).inverse", [1e-59], [0.0]),
        ("Quaternion(0, x, 0, 0).rotation_matrix", [1e-59], [0.0]),
        ("Quaternion(turned('XYZ', 1, x, 2)).yaw_pitch_roll", *LOCK),
        ("Quaternion(turned('XYZ', x, 1, 2)).yaw_pitch_roll", *HALF_TURNS),
        ("Quaternion(1, x, 0, 0).axis", *TIE),
        ("Quaternion(about(x)).angle", *TIE),
        ("Quaternion.slerp(Quaternion(), Quaternion(about(x)))", *TIE),
        ("Quaternion.slerp(Quaternion(), Quaternion(about(x)), 0.3)", *beside(0.9995, 1e-9)),
        ("Quaternion.slerp(Quaternion(), Quaternion(about(x)), 0.3)", *beside(-0.9995, 1e-9)),
        # At these the fast path makes a choice of its own.
        (
            "Quaternion.slerp(Quaternion(), Quaternion(about(0.5)), x)",
            [-0.01, 0.01, 0.99, 1.01],
            [],
        ),
        (
            "(lambda A: (lambda kept: (A.axis, A.q is kept))(A.q))(Quaternion(0, 1 + x, 0, 0))",
            [4.5e-15, -4.5e-15, 5.5e-15, -5.5e-15],
            [],
        ),
        ("Quaternion(matrix=matrix_of([0.1, 1, x, 0.2]))", [-0.99, -1.01], []),
        ("Quaternion(matrix=matrix_of([1, 0.1, 0.2, x]))", [-0.99, -1.01], []),
        ("Quaternion(matrix=matrix_of([1, x, 0, 0]))", [-0.99, -1.01], []),
    ],
    "transforms3d": [
        ("quat2mat([0, x, 0, 0])", *above(1e-6)),
        ("rotate_vector([1, 2, 3], [0, x, 0, 0])", *above(1e-6)),
        ("mat2quat(rough(x, 3))", *below(0.01)),
        ("mat2quat(matrix_of(about(x)))", *TIE),
        ("mat2euler(rough(x))", *EXACT),
        ("mat2euler(matrix_of(turned('xyz', 1, x, 2)))", *LOCK),
        ("quat2euler(turned('zyz', 1, x, 2), 'szyz')", *beside(0, 0.01)),
        ("quat2euler(turned('xyz', 1, 1, x))", *HALF_TURNS),
        ("euler2mat(1, x, 2)", *LOCK),
        ("euler2quat(1, x, 2, 'rzxz')", *beside(PI, 0.01)),
        ("euler2quat(x, 1, 2)", *HALF_TURNS),
        ("euler2axangle(x, 0, 0)", *above(2e-3)),
        ("qmult([1, 2, 3, x], [4, 3, 2, 1])", [4.0], [4]),
        ("axangle2quat([0, 0, 1 + x], 1, True)", *EXACT),
        ("axangle2mat([0, 0, 1 - x], 1, True)", *EXACT),
        ("axangle2aff([0, 0, x], 0)", [1e-59], [0.0]),
        ("axangle2euler([0, 1, 0], x)", [PI / 2 - 0.0105], [PI / 2 - 0.0095]),
        ("quat2axangle([-1, x, 0, 0])", *above(1e-3)),
    ],
    "trimesh": [
        ("rotation_matrix(1, [0, 0, x])", [1e-59], [0.0]),
        ("euler_matrix(1, x, 2)", *LOCK),
        ("euler_matrix(1, 2, x)", *HALF_TURNS),
        ("euler_from_matrix(skewed(x))", *EXACT),
        ("euler_from_quaternion([0, x, x, 2 * x])", *above(1e-6 / 6**0.5)),
        ("quaternion_about_axis(1, [0, 0, x])", *above(1e-9)),
        ("quaternion_matrix([0, x, 0, 0])", *above(1e-6)),
        ("quaternion_inverse([0, x, 0, 0])", [1e-59], [0.0]),
        ("quaternion_from_matrix(skewed(x))", *below(0.01)),
        ("quaternion_slerp([1, 0, 0, 0], about(x), 0.3)", *TIE),
        ("quaternion_slerp([1, 0, 0, 0], about(1 - x), 0.3)", *above(1e-14)),
        ("quaternion_slerp([1, 0, 0, 0], about(-0.5), x)", [0, 1 - 1e-16], [-1e-16, 1]),
        ("compose_matrix(angles=[1, x, 2])", *LOCK),
        ("compose_matrix([x, 1, 1], [1, 2, 3])", [1e-59, -1], [0.0]),
        ("decompose_matrix(rough(0) @ (np.eye(4) + np.diag([x, 0, 0], 1)))", *below(10)),
        ("decompose_matrix(rough(0) * [x, 1, 1, 1])", [1e-3], [0, -1e-3]),
        ("decompose_matrix(changed((3, 1), x))", [0.0], [1e-30, 1e-3]),
    ],
    "pytransform3d": [
        ("check_matrix(rough(x, 3))", *CHECKED),
        ("check_matrix(skewed(x)[:3, :3], strict_check=False)", *CHECKED),
        ("check_matrix(rough(x, 3), 1e-3)", *below(5e-4)),
        ("check_matrix(np.eye(3), x)", *above(4e-14)),
        ("check_matrix(np.eye(3) * x)", [1], [-1]),
        ("check_transform(rough(x))", *CHECKED),
        ("check_transform(skewed(x))", *CHECKED),
        ("check_transform(changed((3, 2), x))", [0.0], [1e-30, 1e-3]),
        ("transform_from(skewed(x)[:3, :3], [1, 2, 3])", *CHECKED),
        ("invert_transform(skewed(x))", *CHECKED),
        ("matrix_from_axis_angle([0, 0, x, 1])", [1e-59], [0.0]),
    ],
}


@pytest.mark.parametrize("library", MODULES)
def test_each_side_of_a_limit_takes_its_route_and_gets_the_librarys_result(library):
    installed(library)
    cases = [
        (line, x, is_fast)
        for line, fast, declined in LIMITS[library]
        for is_fast, values in ((True, fast), (False, declined))
        for x in values
    ]
    expected = [outcomes(library, line, [{"x": x}], HELPERS) for line, x, _ in cases]
    wrong = []
    halfturn.patch(library)
    try:
        for (line, x, is_fast), theirs in zip(cases, expected, strict=True):
            FALLBACKS[library].clear()
            try:
                assert_same(outcomes(library, line, [{"x": x}], HELPERS), theirs)
                assert (not FALLBACKS[library]) == is_fast, "the other route"
            except AssertionError as error:
                wrong.append(f"{line} at {x}: {error}")
    finally:
        halfturn.unpatch()
    assert not wrong, "\n".join(wrong)
