"""The forms that InverseKinematics takes, its errors, and how it lives in a process."""

import copy
import pickle
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from solver_cases import FIELDS, ROBOT, assert_same_solution, configurations
from traced_memory import peak_bytes

from halfturn import InverseKinematics, Joint, KinematicTree, RigidTransform, Solution, pose

Q = configurations(ROBOT, 6)
TARGETS = ROBOT.forward(Q, "tool")
IK = InverseKinematics(ROBOT, "tool")
LINKS = ["tool", "forearm"]
PAIR = InverseKinematics(ROBOT, LINKS)
BASE = pose.normalize([1, 2, 3, 0.1, 0.2, 0.3, 0.9])
WXYZ = [0, 1, 2, 6, 3, 4, 5]


@pytest.mark.parametrize("batch", [(), (0,), (1,), (2, 3), (2, 0, 3)])
@pytest.mark.parametrize(
    ("ik", "links"), [(IK, ()), (PAIR, (2,)), (InverseKinematics(ROBOT, ["tool"]), (1,))]
)
@pytest.mark.parametrize("width", [3, 7])
def test_the_results_have_the_batchs_shape(batch, ik, links, width):
    for method in [ik.solve, ik.follow][: 1 + bool(batch)]:
        found = method(np.broadcast_to(TARGETS[0, :width], (*batch, *links, width)))
        shapes = [getattr(found, field).shape for field in FIELDS]
        assert shapes == [(*batch, 7), (*batch, 7), batch, batch + links, batch + links]
        assert (found.q.dtype, found.reached.dtype) == (np.float64, bool)
        assert_array_equal(found.base, np.broadcast_to(np.eye(7)[6], (*batch, 7)))


def test_one_target_gives_scalars():
    found = IK.solve(TARGETS[0].tolist())
    assert (type(found.reached), type(found.distance)) == (np.bool_, np.float64)
    assert repr(found) == "<Solution: 1 of 1 reached>"


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda a: a.astype(">f8"),
        lambda a: a.astype(np.float32),
        lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
        lambda a: np.frombuffer(b"x" + a.tobytes(), offset=1).reshape(a.shape),
        np.ma.masked_invalid,
    ],
)
@pytest.mark.parametrize("part", [0, np.s_[:]])
def test_any_array_gives_the_answer_of_its_numbers(form, part):
    given = ROBOT.forward(Q, LINKS)[part], Q[::-1][part], np.tile(BASE, (6, 1))[part]
    target, start, base = (a.astype(np.float32).astype(float) for a in given)
    expected = PAIR.solve(target, start, base=base)
    assert_same_solution(PAIR.solve(form(target), form(start), base=form(base)), expected)


def test_integers_and_masks_keep_their_meaning():
    whole = np.array([[0, 0, 1], [1, 0, 0]], np.int8)
    assert_same_solution(IK.solve(whole, np.zeros(7, int)), IK.solve(whole * 1.0, np.zeros(7)))
    assert_array_equal(
        IK.solve(np.ma.array(TARGETS, mask=np.eye(6, 7) * [1, 0, 1, 0, 0, 0, 0])).reached,
        [0, 1, 0, 1, 1, 1],
    )


@pytest.mark.parametrize(
    "form", [pose.to_matrix, lambda p: pose.to_matrix(p)[..., :3, :], RigidTransform.from_pose]
)
@pytest.mark.parametrize("scalar_first", [False, True])
def test_targets_and_bases_may_be_matrices_or_transforms(form, scalar_first):
    for ik in (IK, PAIR):
        targets = ROBOT.forward(Q, ik.link, base=BASE)
        for method in (ik.solve, ik.follow):
            found = method(form(targets[:1]), Q[0], base=form(BASE), scalar_first=scalar_first)
            assert_array_equal(found.q, Q[:1])
            assert_allclose(found.base[0], BASE[WXYZ] if scalar_first else BASE, atol=1e-15)


@pytest.mark.parametrize(
    "form", [pose.to_matrix, lambda p: pose.to_matrix(p)[..., :3, :], RigidTransform.from_pose]
)
@pytest.mark.parametrize("link", ["tool", ["tool"], LINKS, [*LINKS, "hand"]])
def test_matrices_and_transforms_have_the_answers_of_their_poses(form, link):
    ik, poses = InverseKinematics(ROBOT, link), ROBOT.forward(np.stack([Q, Q[::-1]]), link)
    given = form(poses)
    expected = ik.solve(given.as_pose() if hasattr(given, "as_pose") else pose.from_matrix(given))
    assert_same_solution(ik.solve(given), expected)
    assert_same_solution(ik.solve(given[1, 2]), expected, (1, 2))
    assert_array_equal(ik.follow(given, axis=1).q[:, 0], expected.q[:, 0])


def test_a_matrix_with_nan_is_a_gap():
    found = IK.solve(spoilt(pose.to_matrix(TARGETS), ([1, 3, 4], [0, 1, 3], [0, 3, 3]), np.nan))
    assert_array_equal(found.reached, [1, 0, 1, 0, 0, 1])
    assert_array_equal(np.isnan(found.distance), ~found.reached)


def test_scalar_first_is_for_the_targets_and_both_bases():
    ik = InverseKinematics(ROBOT, "tool", floating=True)
    expected = ik.solve(TARGETS, base=BASE)
    found = ik.solve(TARGETS[:, WXYZ], base=BASE[WXYZ], scalar_first=True)
    assert_array_equal(found.q, expected.q)
    assert_array_equal(found.base, expected.base[:, WXYZ])


@pytest.mark.parametrize(
    "form",
    [
        dict,
        lambda q: SimpleNamespace(name=list(q), position=list(q.values())),
        lambda q: namedtuple("Joints", q)(**q),
    ],
)
def test_joints_may_come_with_their_names(form):
    values = np.abs(Q[1])
    named = form(dict(zip(ROBOT.joints[::-1], values[::-1].tolist(), strict=True)))
    expected = InverseKinematics(ROBOT, "tool", rest=values).solve(TARGETS, values, max_step=values)
    ik = InverseKinematics(ROBOT, "tool", rest=named)
    assert_same_solution(ik.solve(TARGETS, named, max_step=named), expected)


def test_angles_with_a_unit_are_converted():
    degree = pytest.importorskip("pint").UnitRegistry().degree
    arm = KinematicTree(ROBOT.edges, ROBOT.joints[:6])
    start = np.arange(6.0)

    def solve(angles):
        limits = {"waist": angles(np.array([-10, 10]))}
        ik = InverseKinematics(arm, "tool", limits=limits, rest=angles(start))
        return ik.solve(TARGETS, angles(start), max_step=angles(20)).q

    assert_allclose(solve(lambda x: x * degree), solve(np.radians), atol=1e-6)


def test_starts_and_bases_broadcast_against_the_targets():
    found = IK.solve(TARGETS[:2], Q[:3, None], base=np.stack([BASE] * 4)[:, None, None])
    assert found.q.shape == (4, 3, 2, 7)
    assert_same_solution(IK.solve(TARGETS[1], Q[2], base=BASE), found, (3, 2, 1))


@pytest.mark.parametrize("spoilt", ["target", "start", "base"])
def test_nan_makes_a_gap_of_its_own_row_alone(spoilt, strict_floats):
    given = {"target": TARGETS.copy(), "start": Q[::-1].copy(), "base": np.tile(BASE, (6, 1))}
    expected = IK.solve(**given)
    given[spoilt][2, 4:6] = np.nan, np.inf
    found = IK.solve(**given)
    assert not found.reached[2]
    assert np.isnan([*found.q[2], *found.base[2], found.distance[2], found.angle[2]]).all()
    assert_array_equal(np.delete(found.q, 2, 0), np.delete(expected.q, 2, 0))


def test_a_robot_without_joints_can_be_asked():
    post = KinematicTree([Joint("weld", "ground", "top", origin=[0, 0, 2, 0, 0, 0, 1])])
    found = InverseKinematics(post, "top").solve([[0, 0, 2], [3, 4, 2]], max_step=1.0)
    assert (found.q.shape, found.distance.tolist()) == ((2, 0), [0, 5])


def spoilt(array, index, value):
    array = np.array(array)
    array[index] = value
    return array


@pytest.mark.parametrize(
    ("options", "error", "text"),
    [
        ({"robot": "arm.urdf"}, TypeError, "robot must be a KinematicTree, not str"),
        ({"link": "tol"}, ValueError, "no link 'tol'. Did you mean 'tool'"),
        ({"link": ["tool", "elbow"]}, ValueError, "'elbow'. That is a joint"),
        ({"link": 3}, TypeError, "by its name"),
        ({"link": []}, ValueError, "link is an empty list"),
        ({"weights": (1, -2)}, ValueError, r"weights\[1\] is -2.0, but must not be negative"),
        ({"weights": (np.inf, 1)}, ValueError, r"weights\[0\] is inf, but must be finite"),
        ({"weights": 1}, ValueError, r"weights must have shape \(2,\), but has \(\)"),
        (
            {"link": LINKS, "weights": np.ones((3, 2))},
            ValueError,
            r"\(2,\) or \(2, 2\), but has \(3, 2\)",
        ),
        ({"free_axis": "z"}, TypeError, "free_axis must hold real numbers"),
        ({"free_axis": [0, np.nan, 1]}, ValueError, r"free_axis\[1\] is nan"),
        ({"limits": {"elbo": (0, 1)}}, ValueError, "names 'elbo'.*Did you mean 'elbow'"),
        ({"limits": {"grip_too": (0, 1)}}, ValueError, "not one of robot.joints"),
        ({"limits": {"elbow": (1, 0)}}, ValueError, r"limits\['elbow'\].*the wrong way round"),
        ({"limits": {"elbow": 1}}, ValueError, r"limits\['elbow'\] must have shape \(2,\)"),
        ({"limits": ROBOT.limits[:, ::-1]}, ValueError, r"limits\[0\].*'waist' are the wrong way"),
        ({"limits": spoilt(ROBOT.limits, (2, 0), np.nan)}, ValueError, r"limits\[2\].*no finite"),
        ({"limits": spoilt(ROBOT.limits, 2, np.inf)}, ValueError, r"limits\[2\].*no finite"),
        ({"limits": ROBOT.limits.T}, ValueError, r"limits must have shape \(7, 2\)"),
        ({"rest": np.zeros(6)}, ValueError, r"rest must have shape \(7,\), but has \(6,\)"),
        ({"rest": spoilt(Q[0], 3, np.nan)}, ValueError, r"rest\[3\] is nan"),
        ({"rest": {"waist": 0}}, ValueError, "rest lacks the joint 'shoulder'"),
        ({"rest_weight": 1}, ValueError, "there is no rest"),
        ({"rest": Q[0], "rest_weight": -1}, ValueError, "rest_weight is -1.0"),
        ({"rest": Q[0], "rest_weight": Q[0] ** 2}, ValueError, "rest_weight must be one number"),
        ({"tolerance": np.nan}, ValueError, "tolerance is nan"),
        ({"attempts": 0}, ValueError, "attempts is 0"),
        ({"attempts": 2**31}, ValueError, "attempts is 2147483648"),
        ({"attempts": 2.5}, TypeError, "attempts must be a whole number"),
    ],
)
def test_a_bad_setting_is_named(options, error, text):
    with pytest.raises(error, match=text):
        InverseKinematics(**{"robot": ROBOT, "link": "tool"} | options)


PAIRS = ROBOT.forward(Q, LINKS)


@pytest.mark.parametrize("method", ["solve", "follow"])
@pytest.mark.parametrize(
    ("ik", "given", "text"),
    [
        (
            IK,
            {"target": spoilt(TARGETS, np.s_[4:, 3:], 0)},
            r"target\[4\] has a quaternion of length zero",
        ),
        (IK, {"target": spoilt(TARGETS, (3, 0), np.inf)}, r"target\[3\] holds infinity"),
        (IK, {"target": spoilt(TARGETS[:, :3], (3, 2), -np.inf)}, r"target\[3\] holds infinity"),
        (PAIR, {"target": spoilt(PAIRS, (2, 1, 5), np.inf)}, r"target\[2, 1\] holds infinity"),
        (IK, {"target": np.diag([1.0, 1, -1, 1])[None]}, r"target\[0\] is a reflection"),
        (IK, {"target": np.zeros((2, 6))}, r"\(..., 7\) for poses or \(..., 3\).*from_xyz_rotvec"),
        (PAIR, {"target": TARGETS}, r"\(..., 2, 7\) for poses.*has \(6, 7\).*a row for each"),
        (
            PAIR,
            {"target": spoilt(pose.to_matrix(PAIRS), (4, 1, 3, 0), 1)},
            r"target\[4, 1\] has the last row",
        ),
        (
            IK,
            {"target": spoilt(pose.to_matrix(TARGETS), (4, 1, 3), np.inf)},
            r"target\[4\] holds inf",
        ),
        (PAIR, {"target": RigidTransform.from_pose(TARGETS)}, "a row for each"),
        (PAIR, {"target": np.zeros((8, 4))}, r"but has \(8, 4\)"),
        (IK, {"start": spoilt(Q[0], 1, np.inf)}, "start holds infinity"),
        (IK, {"start": np.zeros(6)}, r"start must have shape \(..., 7\), but has \(6,\)"),
        (IK, {"start": {"waist": 0}}, "start lacks the joint 'shoulder'"),
        (
            IK,
            {"target": np.stack([TARGETS] * 2), "start": Q[:4]},
            r"start has (the batch shape )?\(4,\)",
        ),
        (IK, {"base": np.zeros(7)}, "base has a quaternion of length zero"),
        (IK, {"base": spoilt([BASE] * 6, (5, 1), np.inf)}, r"base\[5\] holds infinity"),
        (IK, {"base": [BASE] * 4}, r"do not broadcast: target has \(6,\).* base has \(4,\)"),
        (IK, {"base": np.zeros(3)}, r"base must have shape \(..., 7\)"),
        (IK, {"max_step": -0.1}, "max_step is -0.1, but must be a number from 0 up"),
        (IK, {"max_step": float("nan")}, "max_step is nan"),
        (IK, {"max_step": [1, 1, -1, 1, 1, 1, 1]}, r"max_step\[2\] is -1"),
        (IK, {"max_step": np.ones((6, 7))}, r"max_step must be one number, or have shape \(7,\)"),
    ],
)
def test_a_bad_problem_is_named(method, ik, given, text):
    with pytest.raises(ValueError, match=text):
        getattr(ik, method)(**{"target": TARGETS} | given)


def test_follow_says_what_a_path_needs():
    with pytest.raises(ValueError, match="needs a dimension for time"):
        IK.follow(TARGETS[0])
    with pytest.raises(ValueError, match="axis is 1"):
        PAIR.follow(PAIRS, axis=1)
    with pytest.raises(ValueError, match=r"base has the batch shape \(2, 6\), but target has only"):
        IK.follow(TARGETS, base=np.tile(BASE, (2, 6, 1)))
    with pytest.raises(ValueError, match=r"target\[1, 4\] holds infinity"):
        IK.follow(spoilt([TARGETS] * 3, ([1, 2], [4, 0]), np.inf), axis=1)


def test_the_solver_never_changes():
    limits, rest, weights = ROBOT.limits.copy(), Q[0].copy(), np.ones(2)
    ik = InverseKinematics(ROBOT, "tool", limits=limits, rest=rest, weights=weights)
    before = ik.solve(TARGETS)
    limits[:], rest[:], weights[:] = 0, 0, 0
    with pytest.raises(TypeError, match="cannot be changed"):
        ik.__init__(ROBOT, "hand")
    assert_same_solution(copy.deepcopy(ik).solve(TARGETS), before)
    assert (ik.robot, ik.link, PAIR.link) == (ROBOT, "tool", ("tool", "forearm"))
    with pytest.raises(ValueError, match="never given its robot"):
        InverseKinematics.__new__(InverseKinematics).solve(TARGETS)


class Labelled(InverseKinematics):
    pass


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_keeps_every_setting(protocol):
    ik = Labelled(
        ROBOT,
        LINKS,
        weights=[[1, 2], [3, 4]],
        free_axis=[[1, 2, 3], [0, 0, 0]],
        limits={"waist": (0, 1)},
        rest=Q[0],
        rest_weight=0.3,
        floating=True,
        tolerance=0.2,
        attempts=3,
    )
    ik.label = "left"
    for original, targets in ((ik, PAIRS), (IK, TARGETS), (IK, TARGETS[0])):
        expected = original.solve(targets)
        data = pickle.dumps([original, expected], protocol)
        solver, found = pickle.loads(data)
        assert_same_solution(solver.solve(targets), expected)
        assert_same_solution(found, expected)
        assert b"numpy" not in data
        assert b"halfturn._" not in data
    assert pickle.loads(pickle.dumps(ik, protocol)).label == "left"


class Arm(KinematicTree):
    def __init__(self):
        super().__init__(ROBOT.edges, ROBOT.joints)
        self.ik = InverseKinematics(self, "tool")


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_robot_that_keeps_its_own_solver_can_be_pickled(clone):
    for arm in clone(Arm()), clone(clone(Arm())), clone(Arm().ik).robot:
        assert_same_solution(arm.ik.solve(TARGETS), IK.solve(TARGETS))
        assert arm.ik.robot is arm


def test_a_pandas_table_of_limits_is_read_by_its_labels():
    pd = pytest.importorskip("pandas")
    table = pd.DataFrame(ROBOT.limits / 2, index=ROBOT.joints)
    expected = InverseKinematics(ROBOT, "tool", limits=ROBOT.limits / 2).solve(TARGETS)
    for limits in table[::-1], table.reset_index(drop=True):
        found = InverseKinematics(ROBOT, "tool", limits=limits).solve(TARGETS)
        assert_same_solution(found, expected)


def test_a_damaged_pickle_is_refused():
    for cls, state in [
        (InverseKinematics, IK.__getstate__()),
        (Solution, IK.solve(TARGETS).__getstate__()),
    ]:
        for i in set(range(len(state))) - {8}:  # anything says whether the root floats
            with pytest.raises(ValueError, match="damaged"):
                cls.__new__(cls).__setstate__((*state[:i], "?", *state[i + 1 :]))
        with pytest.raises(ValueError, match="Upgrade halfturn"):
            cls.__new__(cls).__setstate__((2, *state[1:]))


def test_threads_may_share_a_solver():
    targets = ROBOT.forward(configurations(ROBOT, 8, 100), "tool")
    expected = IK.solve(targets)
    with ThreadPoolExecutor(4) as pool:
        for i, found in enumerate(pool.map(IK.solve, targets)):
            assert_same_solution(found, expected, i)


@pytest.mark.machine
@pytest.mark.parametrize("method", ["solve", "follow"])
@pytest.mark.parametrize("form", [np.float32, pose.to_matrix, RigidTransform.from_pose])
def test_no_target_is_copied(method, form):
    targets = form(np.broadcast_to(TARGETS[0], (20_000, 2, 7)))
    getattr(IK, method)(targets[:2], Q[:2], max_step=0.1)
    peak = peak_bytes(lambda: getattr(IK, method)(targets, Q[:2], max_step=0.1))
    assert 0 <= peak - 40_000 * (7 + 7 + 3) * 8 < 20_000
