"""Bad input raises ValueError or TypeError, naming the argument, the place and the cause."""

import re
from itertools import permutations

import numpy as np
import pytest
from catalogue import GIBBS, POINT, SLERP, SPLINE, TRACK, assert_same, each_line

from halfturn import RigidTransform, Rotation, RotationSpline, Slerp, gibbs, kinematics, pose, quat

pytestmark = [
    pytest.mark.usefixtures("strict_floats"),
    # NumPy before 1.24 warns of ragged lists itself.
    pytest.mark.filterwarnings("ignore:Creating an ndarray from"),
]

ROWS = 40


def naming(name, index=(), cause=""):
    """A pattern for an argument, a place that starts with `index`, and then the cause."""
    place = rf"\[{', '.join(map(str, index))}[],]" if index else r"(?!\w)"
    return rf"\b{re.escape(name)}{place}.*({cause})"


def places(line):
    """Batch shapes, each with the index of a first bad row and of a later one."""
    if line.batch != "single":
        yield (ROWS,), (19,), (37,)
        yield (ROWS,), (ROWS - 1,), (ROWS - 1,)
    if line.batch == "any":
        yield (3, ROWS), (1, 5), (2, 0)
    if line.batch in ("any", "row", "single"):
        yield (), (), ()


@each_line(lambda line: any(kind.refused for kind in line.kinds.values()))
def test_the_first_bad_row_is_named_with_its_cause(line):
    for shape, first, later in places(line):
        good = line.draw(*shape)
        for name, kind in line.kinds.items():
            for row, cause in kind.refused:
                bad = good | {name: good[name].copy()}
                bad[name][first] = bad[name][later] = row
                for dtype in (np.float64, np.float32):
                    with pytest.raises(ValueError, match=naming(name, first, cause)):
                        line.call({key: a.astype(dtype) for key, a in bad.items()})


@each_line(lambda line: line.batch == "any" and len(line.kinds) > 1)
def test_a_bad_row_has_its_index_in_its_own_argument(line):
    for name, kind in line.kinds.items():
        for row, cause in kind.refused:
            arguments = line.draw(2, 5, 3) | {name: line.draw(5, 1)[name]}
            arguments[name][4, 0] = row
            with pytest.raises(ValueError, match=naming(name, (4, 0), cause)):
                line.call(arguments)


def test_the_first_bad_row_is_found_whichever_thread_meets_one(four_cores):
    q = np.ones((300_000, 4))
    for row in (299_999, 150_100, 149_000):
        q[row] = 0
        with pytest.raises(ValueError, match=rf"q\[{row}\] has length zero"):
            quat.normalize(q)


DAVENPORT_FAULTS = [
    ("angles", 0, np.inf, "infinity"),
    ("axes", 1, [0, 0, 0], "length zero"),
    ("axes", 2, [0, 1, 1], "not perpendicular"),
    ("angles", 2, np.inf, "infinity"),
]


@pytest.mark.parametrize(
    ("shape", "rows"), [((ROWS,), [(0,), (39,)]), ((3, 5), [(1, 3), (1, 4), (2, 0)])]
)
def test_the_first_of_mixed_davenport_faults_is_named(shape, rows):
    for faults in permutations(DAVENPORT_FAULTS, len(rows)):
        given = {"axes": np.tile(np.eye(3), (*shape, 1, 1)), "angles": np.ones((*shape, 3))}
        for row, (name, turn, value, _) in zip(rows, faults, strict=True):
            given[name][row][turn] = value
        with pytest.raises(ValueError, match=naming(faults[0][0], rows[0], faults[0][3])):
            Rotation.from_davenport(order="e", **given)


def test_mixed_davenport_faults_keep_their_own_index_when_broadcast():
    axes, angles = np.tile(np.eye(3), (4, 1, 1, 1)), np.ones((6, 3))
    axes[2, 0, 0], angles[5, 2] = 0, np.inf
    with pytest.raises(ValueError, match=naming("angles", (5,), "infinity")):
        Rotation.from_davenport(axes, "i", angles)


def test_a_bad_row_is_named_far_into_a_batch_that_is_worked_in_blocks():
    vectors, weights = np.ones((20_000, 3)), np.ones(20_000)
    weights[[9000, 19_000]] = np.inf
    with pytest.raises(ValueError, match=r"weights\[9000\] and weights\[19000\] are both"):
        Rotation.align_vectors(vectors, vectors, weights)
    with pytest.raises(ValueError, match=r"weights\[0, 9000\] is inf"):
        Rotation.identity(shape=(2, 10_000)).mean(weights.reshape(2, -1))
    weights[18_000] = -1
    with pytest.raises(ValueError, match=r"weights\[18000\] is -1"):
        Rotation.align_vectors(vectors, vectors, weights)
    vectors[3], vectors[17_000:, 1] = np.nan, np.inf
    with pytest.raises(ValueError, match=r"a\[17000, 1\] is inf"):
        Rotation.align_vectors(vectors, vectors)
    with pytest.raises(ValueError, match=r"has \(2,\), the right transform has \(20000,\)"):
        RigidTransform.identity(2) * Rotation.identity(20_000)


@each_line(lambda line: line.arrays)
def test_what_is_not_a_real_number_is_named(line):
    good = line.draw(4)
    for name in line.arrays:
        array = good[name]
        forms = [
            (array.astype(str), "text.*Convert"),
            (array.astype(bytes), "text.*Convert"),
            ("1", "text"),
            (np.zeros(array.shape, [("x", float)]), "record.*columns"),
            ({"x": 1}, "dict"),
            ({1, 2, 3}, "set.*list"),
            (Rotation.identity(), "Rotation.*as_"),
        ]
        if line.name != "Rotation.from_cayley_klein":
            forms.append((array + 0j, "complex.*real part"))
        if name not in ("times", "dt"):
            forms.append((array.astype(int).astype("m8[s]"), "time span.*timedelta64"))
        for value, cause in forms:
            with pytest.raises(TypeError, match=naming(name, (), cause)):
                line.call(good | {name: value})

        last = tuple(length - 1 for length in array.shape)
        for item, error, cause in [
            ("1", TypeError, "text"),
            (object(), TypeError, "object"),
            (10**400, ValueError, "too large"),
            # Among times, None is a gap.
            *([(None, TypeError, "None.*NaN")] if last and name not in ("times", "dt") else []),
            *([([1, 2], ValueError, "length 2.*one length")] if last else []),
        ]:
            items = array.astype(object)
            items[last] = item
            with pytest.raises(error, match=naming(name, last, cause)):
                line.call(good | {name: items.tolist()})


@each_line(lambda line: any(line.kinds[name].shape for name in line.arrays))
def test_a_wrong_shape_is_named_with_the_right_one(line):
    good = line.draw(5)
    for name in line.arrays:
        row = line.kinds[name].shape
        for shape in [(), (0,), (5, *row[:-1], 11), (11,), (5, *row[:-1], 0)] if row else []:
            with pytest.raises(
                ValueError, match=naming(name, (), f"shape.*{re.escape(str(shape))}")
            ):
                line.call(good | {name: np.ones(shape)})


@each_line(lambda line: line.batch != "single" and len(line.kinds) > 1)
def test_batches_that_do_not_match_are_named(line):
    name = list(line.kinds)[-1]
    with pytest.raises(ValueError, match=r"\b5\b.*\b7\b|\b7\b.*\b5\b"):
        line.call(line.draw(5) | {name: line.draw(7)[name]})


@each_line(lambda line: POINT in line.kinds.values() and line.batch == "any")
def test_points_and_translations_may_be_infinite(line):
    arguments = line.draw(ROWS)
    expected = line.results(arguments)
    (name,) = (name for name, kind in line.kinds.items() if kind is POINT)
    arguments[name][3] = np.inf, -np.inf, 1
    found = line.results(arguments)
    assert not np.isfinite(found[-1][3]).all()
    assert_same([np.delete(a, 3, 0) for a in found], [np.delete(a, 3, 0) for a in expected])


@each_line(lambda line: GIBBS in line.kinds.values())
def test_one_infinite_gibbs_component_is_a_half_turn(line):
    arguments = line.draw(ROWS)
    for name, kind in line.kinds.items():
        if kind is GIBBS:
            infinite, largest = np.array([[0, np.inf, 0], [0, np.finfo(float).max, 0]])
            (found,) = line.results(arguments | {name: infinite})
            (expected,) = line.results(arguments | {name: largest})
            assert found == pytest.approx(expected, rel=1e-15, abs=1e-300)


ONE, THREE = Rotation.identity(), Rotation.identity(3)
X, Y, STEPS = [1, 0, 0], [0, 1, 0], np.ones((3, 3))
MISTAKES = [
    (
        lambda: Rotation.from_matrix(np.eye(4)),
        r"RigidTransform or pose.from_matrix, or pass m\[\.\.\., :3, :3\]",
    ),
    (lambda: gibbs.from_matrix(np.ones((5, 3, 4))), r"m\[\.\.\., :3, :3\]"),
    (lambda: quat.from_matrix(np.ones((5, 9))), r"Reshape each flat row to \(3, 3\)"),
    (lambda: RigidTransform.from_matrix(np.eye(3)), "from_rotation"),
    (lambda: RigidTransform.from_matrix(np.eye(4)[:3]), r"from_pose\(pose.from_matrix\(m\)\)"),
    (lambda: RigidTransform.from_matrix(np.ones(7)), "RigidTransform.from_pose"),
    (lambda: RigidTransform.from_pose(np.eye(4)), "pose.from_matrix"),
    (lambda: Rotation.from_matrix(np.eye(3, 4)), "3x4 poses, use pose.from_matrix"),
    (lambda: Rotation.from_quat(np.ones((5, 7))), "RigidTransform.from_pose"),
    (lambda: pose.from_matrix(np.ones((5, 12))), r"Reshape each flat row to \(3, 4\)"),
    (lambda: pose.from_matrix(np.eye(3)), r"shape \(..., 4, 4\) or \(..., 3, 4\)"),
    (lambda: ONE.apply(np.ones((3, 100))), "vectors .* transpose"),
    (
        lambda: ONE.apply([X, Y, [1, 2]]),
        r"vectors\[2\] has length 2, but vectors\[0\] has length 3",
    ),
    (lambda: ONE.apply([1, 2j, 3]), r"vectors\[1\] is complex"),
    (lambda: ONE.apply(None), "vectors must hold real numbers, but it is None"),
    (lambda: quat.inverse(THREE), r"q\[0\] is of type Rotation. Use one of its as_"),
    (lambda: quat.from_matrix(np.diag([2, -2, 2])), r"determinant -8\.0"),
    (lambda: quat.accumulate([0, 0, 0, 1]), "q is one row, but must be a sequence"),
    (lambda: quat.slerp([0, 0, 0, 1], [0, 0, 1, 0], 1.7e308), "p, q and t is too large"),
    (lambda: gibbs.between_pairs(X, Y, X, [[0, 1, 0], [-2, 0, 0]]), r"q1 and q2\[1\] are parallel"),
    (lambda: gibbs.between_pairs(X, X, X, Y), "p1 and p2 are parallel.*gibbs.between"),
    (lambda: quat.from_euler(X, X), "seq must be a string"),
    (lambda: quat.from_euler("xYz", X), "seq is 'xYz'.*fixed axes"),
    (lambda: Rotation.from_euler("xxy", X), "consecutive axes must differ"),
    (lambda: Rotation.from_euler("", []), "seq is ''"),
    (lambda: ONE.as_euler("xy"), "three axes"),
    (lambda: ONE.as_euler(["x", "y", "z"]), "seq must be a string"),
    (lambda: ONE.as_davenport(np.eye(3), "x"), "order is 'x'"),
    (lambda: ONE ** [1, 2], "exponent must be one number"),
    (lambda: ONE.approx_equal([0, 0, 0, 1]), "other must be a Rotation, not list"),
    (lambda: ONE.approx_equal(ONE, "1"), "atol .*text"),
    (lambda: THREE.approx_equal(ONE, [1, 2]), r"rotation has \(3,\).*atol has \(2,\)"),
    (lambda: quat.from_matrix(np.eye(3) * -1e-200), r"reflection \(negative determinant\)"),
    (
        lambda: Rotation.from_davenport([X, [0] * 3], "e", [1, 2]),
        "axes has an axis that has length",
    ),
    (lambda: kinematics.integrate([X, [np.inf] * 3], 1, initial=THREE), r"omega\[1\] holds"),
    (lambda: Slerp([-1e308, 1e308], THREE[:2]), "times has a step that is too long"),
    (lambda: RotationSpline([0, 1e-300, 1], TRACK), "times has steps so short or so uneven"),
    (lambda: ONE.reduce(np.eye(3)), "left must be a Rotation"),
    (lambda: THREE.mean(axis=1), "axis is 1"),
    (lambda: THREE.mean([0, 0, 0]), "weights are all zero"),
    (lambda: THREE.mean([1, np.inf, 1]), r"weights\[1\] is inf"),
    (lambda: THREE[:0].mean(), "nothing to take the mean of"),
    (lambda: Rotation.align_vectors([X, Y], [X, Y], [np.inf] * 2), "both infinite"),
    (lambda: Rotation.identity(-1), "num is -1"),
    (lambda: Rotation.identity(2, shape=2), "num or shape"),
    (lambda: RigidTransform.identity(shape=(2, 0.5)), r"shape.* is .*0\.5"),
    (lambda: Rotation.random("3"), "num is '3'"),
    (lambda: Rotation.random(3, "seed"), "seed is 'seed'"),
    (lambda: Rotation.create_group("C0"), "group is 'C0'"),
    (lambda: Rotation.create_group("C2", 2), "axis is 2"),
    (lambda: Rotation.concatenate(3), "rotations must be a sequence of Rotation, not int"),
    (lambda: Rotation.concatenate([]), r"rotations is empty.*identity\(0\)"),
    (lambda: Rotation.concatenate([ONE, None]), r"rotations\[1\] must be a Rotation"),
    (lambda: Rotation.concatenate([THREE, THREE[None]]), r"rotations\[1\] has shape \(1, 3\)"),
    (lambda: RigidTransform.concatenate(THREE), "transforms must be a RigidTransform"),
    (lambda: RigidTransform.from_components(X, np.eye(3)), "rotation must be a Rotation"),
    (lambda: Rotation.from_scipy(None), "rotation must be a Rotation"),
    (lambda: kinematics.integrate(STEPS, 1, frame="space"), "frame is 'space'"),
    (lambda: kinematics.integrate(STEPS, [0, 1, 2, 3]), "np.diff"),
    (lambda: kinematics.angular_velocity(ONE, 1), "rotations is a single rotation"),
    (lambda: Slerp([0], THREE[:1]), "at least two"),
    (lambda: Slerp([0, 1, 2], TRACK)([1, 3]), r"times\[1\] is 3.*extrapolate=True"),
    (lambda: RotationSpline([0, 1, 2], STEPS), "rotations must be a Rotation"),
    (lambda: SLERP([[1], [1, 1]]), r"times\[1\] has length 2.*one length"),
    (lambda: SPLINE(1, 3), "order is 3"),
    (lambda: RigidTransform.from_translation([np.inf, 0, 0]) ** np.inf, "^the exponent"),
    (lambda: Rotation.from_matrix(1e200 * np.eye(3), assume_valid=True), "Leave out assume_valid"),
]


@pytest.mark.parametrize(("mistake", "message"), MISTAKES, ids=[text for _, text in MISTAKES])
def test_a_likely_mistake_gets_its_own_advice(mistake, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mistake()


def test_a_column_of_text_or_of_lists_is_named():
    pandas = pytest.importorskip("pandas")
    with pytest.raises(TypeError, match=r"r\[0, 2\] is text"):
        gibbs.inverse(pandas.DataFrame({"x": [1.0], "y": [2.0], "z": ["3"]}))
    with pytest.raises(TypeError, match=r"r\[0\] is a sequence.*np.stack"):
        gibbs.inverse(pandas.Series([X, Y]))


def test_a_list_that_holds_itself_is_refused():
    endless = []
    endless.append(endless)
    with pytest.raises(ValueError, match="r is nested more deeply"):
        gibbs.inverse(endless)


def test_an_error_from_the_callers_own_code_comes_through():
    class Failing:
        def __array__(self, dtype=None, copy=None):
            raise ValueError("the sensor is offline")

    for value in (Failing(), [Failing(), Failing()]):
        with pytest.raises(ValueError, match="the sensor is offline"):
            gibbs.inverse(value)
