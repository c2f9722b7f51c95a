"""KinematicTree, Joint and pose.accumulate_tree, with arguments in every form, good and bad."""

import dataclasses
import pickle
import re
import sys
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest
from array_forms import LAYOUTS, WIDE_FORMS
from numpy.testing import assert_allclose
from robot_cases import ARM, FRAMES, assert_same_bits, matrices, matrix, random_joints
from traced_memory import bytes_beyond_result

import halfturn
from halfturn import FrameTree, Joint, KinematicTree, RigidTransform, pose

pytestmark = pytest.mark.usefixtures("strict_floats")

ROBOT = KinematicTree.from_urdf(ARM)
RNG = np.random.default_rng(0)
Q, BASE = RNG.normal(size=(2, 19, 7))
PARENTS = [2, -1, 1, 1]
LOCAL = RNG.normal(size=(19, 4, 7))
W_FIRST = [0, 1, 2, 6, 3, 4, 5]
TWO = ["right_finger", "forearm"]
BASE_RATE = np.arange(6, dtype=np.float32)

# Each takes rows of seven numbers.
CALLS = {
    "all links": lambda x, **options: ROBOT.forward(x, **options),
    "one link": lambda x, **options: ROBOT.forward(x, "tool", **options),
    "two links": lambda x, **options: ROBOT.forward(x, ("tool", "hand"), base=x, **options),
    "jacobian": lambda x, **options: ROBOT.jacobian(x, "right_finger", base=x, **options),
    "two jacobians": lambda x, **options: ROBOT.jacobian(x, TWO, base=x, **options),
    "velocities": lambda x, **options: ROBOT.velocity(x, x, **options),
    "one velocity": lambda x, **options: ROBOT.velocity(
        x, x, "tool", frame="world", base=x, base_velocity=BASE_RATE, **options
    ),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=list(CALLS))


def state(names, positions, velocities=()):
    return SimpleNamespace(name=list(names), position=positions, velocity=velocities)


def test_links_and_joints_are_in_the_files_order():
    assert ROBOT.links[:3] == ("base", "turret", "upper_arm")
    assert ROBOT.joints == ("waist", "shoulder", "elbow", "roll", "pitch", "spin", "grip")
    assert ROBOT.limits[[2, 5]].tolist() == [[-2.5, 1.3], [-np.inf, np.inf]]
    assert repr(ROBOT) == "<KinematicTree: 10 links, 7 joints>"


def test_a_robot_and_its_joints_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        ROBOT.limits[0] = 0
    with pytest.raises(AttributeError):
        ROBOT.edges[0].axis = (0, 1, 0)
    with pytest.raises(TypeError, match="cannot be changed"):
        ROBOT.__init__(ROBOT.edges[:1])
    with pytest.raises(ValueError, match="never given its joints"):
        KinematicTree.__new__(KinematicTree).forward([])
    assert dataclasses.replace(ROBOT.edges[0], axis=(0, 2, 0)).axis == (0, 1, 0)


def test_joints_gives_another_order_and_holds_the_rest_at_zero():
    robot = KinematicTree.from_urdf(ARM, joints=["elbow", "waist"])
    q = Q * [1, 0, 1, 0, 0, 0, 0]
    assert robot.limits.tolist() == [[-2.5, 1.3], [-3, 3]]
    assert_allclose(robot.forward(q[:, [2, 0]]), ROBOT.forward(q), atol=1e-15)
    expected = ROBOT.jacobian(q, "tool")[..., [2, 0]]
    assert_allclose(robot.jacobian(q[:, [2, 0]], "tool"), expected, atol=1e-15)


@pytest.mark.parametrize(
    ("joints", "error", "message"),
    [
        (["elbwo"], ValueError, "'elbwo', which the robot does not have. Did you mean 'elbow'"),
        (["roll", "roll"], ValueError, "'roll' twice"),
        (["mount"], ValueError, "'mount', which is fixed"),
        (["grip_too"], ValueError, "'grip_too', which mimics 'grip'"),
        ("waist", TypeError, "a list of names, not str"),
        ([0], TypeError, "must hold names"),
    ],
)
def test_a_bad_choice_of_joints_is_refused(joints, error, message):
    with pytest.raises(error, match=message):
        KinematicTree.from_urdf(ARM, joints)


@pytest.mark.parametrize("joints", [None, ["waist", "shoulder", "roll", "pitch", "spin"]])
def test_hold_leaves_joints_out_at_their_values_and_mimics_follow(joints):
    hold, kept = {"grip": 0.03, "elbow": -1.5}, [0, 1, 3, 4, 5]
    q, rates = Q.copy(), BASE.copy()
    q[:, [6, 2]], rates[:, [6, 2]] = [0.03, -1.5], 0
    made = KinematicTree(ROBOT.edges, joints, hold=hold)
    for robot in made, KinematicTree.from_urdf(ARM, joints, hold=hold):
        assert robot.joints == ("waist", "shoulder", "roll", "pitch", "spin")
        assert (robot.edges, robot.limits.tolist()) == (ROBOT.edges, ROBOT.limits[kept].tolist())
        assert_allclose(robot.forward(q[:, kept]), ROBOT.forward(q), atol=1e-15)
        found = robot.velocity(q[:, kept], rates[:, kept])
        assert_allclose(found, ROBOT.velocity(q, rates), atol=1e-14)
    assert re.findall("held.*", str(made)) == ["held at -1.5", "held at 0.03", "held at -0.03"]


def test_a_frame_tree_gets_the_joints_that_hold_places():
    robot, frames = KinematicTree(ROBOT.edges, hold={"elbow": 0, "grip": 0.03}), FrameTree()
    frames.add_joints(robot, np.arange(19), Q[:, :5])
    found = frames.lookup("base", "right_finger", np.arange(19))
    assert_allclose(matrices(found), matrices(robot.forward(Q[:, :5], "right_finger")), atol=1e-14)


@pytest.mark.parametrize(
    ("hold", "message"),
    [
        ({"elbwo": 1}, "hold names 'elbwo', which the robot does not have. Did you mean 'elbow'"),
        ({"mount": 1}, "hold names 'mount', which is fixed"),
        ({"grip_too": 1}, "hold names 'grip_too', which mimics 'grip'"),
        ({"waist": 1}, "joints and hold both name 'waist'"),
        ({"elbow": np.nan}, r"hold\['elbow'\] holds NaN"),
        ({"elbow": -np.inf}, r"hold\['elbow'\] holds infinity"),
        ({"elbow": [1, 2]}, r"hold\['elbow'\] must be one number"),
    ],
)
def test_a_bad_hold_is_refused(hold, message):
    with pytest.raises(ValueError, match=message):
        KinematicTree(ROBOT.edges, ["waist"], hold=hold)


def test_velocity_limits_are_in_the_order_of_the_joints():
    kinds = {"a": "prismatic", "b": "continuous", "c": "fixed"}
    edges = [Joint(n, "root", n, kind, velocity_limit=ord(n)) for n, kind in kinds.items()]
    robot = KinematicTree([*edges, Joint("d", "root", "d", "revolute")], ["d", "b", "a"])
    assert robot.velocity_limits.tolist() == [np.inf, 98, 97]
    assert edges[2].velocity_limit == np.inf
    with pytest.raises(ValueError, match="read-only"):
        robot.velocity_limits[0] = 0


def test_print_shows_each_joints_kind_and_limits():
    joints = [
        Joint("knee", "thigh", "shin", "revolute", limits=(0, 2.5), mimic=("hip", -2, 0.25)),
        Joint("neck", "body", "head", "continuous"),
        Joint("hip", "body", "thigh", "prismatic", limits=(-0.5, np.inf)),
        Joint("mount", "head", "eye"),
    ]
    assert str(KinematicTree(joints, joints=["hip"])).splitlines() == [
        "KinematicTree: 5 links, 1 joint",
        "body",
        "  head    neck: continuous, held",
        "    eye   mount: fixed",
        "  thigh   hip: prismatic, -0.5 to inf, q[0]",
        "    shin  knee: revolute, 0 to 2.5, -2 * hip +0.25",
    ]


def test_an_origin_and_a_base_may_be_a_pose_in_any_form():
    p = np.array([1, 2, 3, 0, 0, 0.6, 0.8])
    for form in p.tolist(), p * [1, 1, 1, 9, 9, 9, 9], matrix(p), RigidTransform.from_pose(p):
        assert_allclose(Joint("j", "a", "b", origin=form).origin, p, atol=1e-15)
        assert_allclose(ROBOT.forward(Q, base=form), ROBOT.forward(Q, base=p), atol=1e-14)
        assert_allclose(ROBOT.forward(Q[0], "base", base=form), p, atol=1e-15)
    found = ROBOT.forward(Q[0], "base", base=matrix(p), scalar_first=True)
    assert_allclose(found, p[W_FIRST], atol=1e-15)


@pytest.mark.parametrize(
    ("fields", "error", "message"),
    [
        ({"kind": "hinge"}, ValueError, "its kind is 'hinge'"),
        ({"parent": 0}, TypeError, "parent must be a string"),
        ({"origin": [1, 2, 3]}, ValueError, r"origin must have shape \(7,\)"),
        ({"origin": np.zeros(7)}, ValueError, "origin has a quaternion of length zero"),
        ({"origin": [np.inf, 0, 0, 0, 0, 0, 1]}, ValueError, "origin holds infinity"),
        ({"origin": np.diag([1, 1, -1, 1])}, ValueError, "origin is a reflection"),
        ({"axis": "z"}, TypeError, "axis must hold real numbers"),
        ({"axis": [0, 0, 0]}, ValueError, "axis has length zero"),
        ({"limits": [0, np.nan]}, ValueError, "limits holds NaN"),
        ({"velocity_limit": 0}, ValueError, "velocity_limit is 0.0, but must be positive"),
        ({"velocity_limit": np.nan}, ValueError, "velocity_limit holds NaN"),
        ({"velocity_limit": [-1, 1]}, ValueError, "velocity_limit must be one number"),
        ({"mimic": "other"}, TypeError, r"mimic must be \(joint, multiplier, offset\)"),
    ],
)
def test_a_bad_joint_is_named_with_its_fault(fields, error, message):
    with pytest.raises(error, match=f"^Joint 'j': {message}"):
        Joint(**{"name": "j", "parent": "a", "child": "b", "kind": "revolute"} | fields)


def test_values_with_names_may_come_in_any_order_and_among_others():
    expected = ROBOT.forward(Q)
    names, columns = ["wheel", *ROBOT.joints][::-1], np.column_stack([Q[:, 0], Q])[:, ::-1]
    assert_same_bits(ROBOT.forward(dict(zip(names, columns.T, strict=True))), expected)
    assert_same_bits(ROBOT.forward([state(names, row) for row in columns]), expected)
    for row in columns[3], columns[3].tolist():
        assert_same_bits(ROBOT.forward(dict(zip(names, row, strict=True))), expected[3])
        assert_same_bits(ROBOT.jacobian(state(names, row), "tool"), ROBOT.jacobian(Q[3], "tool"))
    sweep = dict.fromkeys(ROBOT.joints, 0) | {"waist": np.float32([0, 1])}
    assert_same_bits(
        ROBOT.forward(sweep), ROBOT.forward(np.outer([0, 1], np.eye(7)[0]).astype("f"))
    )


def test_a_pandas_frame_is_read_by_its_columns_names_if_they_are_joints():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(Q, columns=ROBOT.joints).iloc[:, ::-1]
    assert_same_bits(ROBOT.forward(frame), ROBOT.forward(Q))
    assert_same_bits(ROBOT.forward(frame.iloc[2]), ROBOT.forward(Q[2]))
    assert_same_bits(ROBOT.forward(pandas.DataFrame(Q)), ROBOT.forward(Q))


def records(columns):
    return np.rec.fromarrays(list(columns.values()), names=list(columns))


def named_tuples(columns):
    return list(map(namedtuple("Row", columns), *columns.values()))


def database_rows(columns):
    with closing(pytest.importorskip("sqlite3").connect(":memory:")) as database:
        database.row_factory = sys.modules["sqlite3"].Row
        query = "select " + ", ".join(f"? as {name}" for name in columns)
        return [database.execute(query, row).fetchone() for row in named_tuples(columns)]


TABLES = {
    "polars": lambda columns: pytest.importorskip("polars").DataFrame(columns),
    "Arrow": lambda columns: pytest.importorskip("pyarrow").table(columns),
    "Arrow's batch": lambda columns: pytest.importorskip("pyarrow").record_batch(columns),
    "astropy": lambda columns: pytest.importorskip("astropy.table").Table(columns),
    "xarray": lambda columns: pytest.importorskip("xarray").DataArray(
        np.column_stack([*columns.values()]), {"joint": [*columns]}, ["time", "joint"]
    ),
    "a record array": records,
    "a structured array": lambda columns: np.array(
        records(columns).tolist(), records(columns).dtype.descr
    ),
    "a list of records": lambda columns: list(TABLES["a structured array"](columns)),
    "named tuples": named_tuples,
    "a database's rows": database_rows,
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_is_read_by_name_only_if_it_names_every_joint(form):
    def table(names, numbers):
        return TABLES[form](dict(zip(names, numbers.T, strict=True)))

    expected = ROBOT.forward(Q)
    assert_same_bits(ROBOT.forward(table(ROBOT.joints[::-1], Q[:, ::-1])), expected)
    among_others = table(["stamp", *ROBOT.joints[::-1]], np.column_stack([Q[:, 0], Q[:, ::-1]]))
    assert_same_bits(ROBOT.velocity(among_others, among_others), ROBOT.velocity(Q, Q))
    assert_same_bits(ROBOT.forward(table("abcdefg", Q)), expected)
    with pytest.warns(UserWarning, match="q is read by position.* but not 'elbow'") as caught:
        assert_same_bits(ROBOT.forward(table(["shoulder", "waist", *"cdefg"], Q)), expected)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(ValueError, match="lacks the joint 'grip'"):
        ROBOT.forward(table(ROBOT.joints[:6], Q[:, :6]))


def test_a_record_is_read_by_name_alone_and_in_nested_lists():
    columns, expected = dict(zip(ROBOT.joints[::-1], Q.T[::-1], strict=True)), ROBOT.forward(Q)
    rows = named_tuples(columns)
    for row in rows[3], records(columns)[3]:
        assert_same_bits(ROBOT.forward(row), expected[3])
    assert_same_bits(ROBOT.forward(type(rows[0])(**columns)), expected)
    mixed = [[Q[0].tolist(), rows[1]], [rows[2]._asdict(), Q[3]]]
    assert_same_bits(ROBOT.forward(mixed), expected[:4].reshape(2, 2, 10, 7))
    # Fields that are no joints are the rows of a batch, even if there are as many.
    assert_same_bits(ROBOT.forward(namedtuple("Poses", [*"abcdefg"])(*Q[:7])), expected[:7])


def test_a_null_in_a_table_is_a_gap():
    table = TABLES["polars"](dict.fromkeys(ROBOT.joints[::-1], (0, 0)) | {"grip": [0, None]})
    assert np.isnan(ROBOT.forward(table)).sum(axis=-1).tolist() == [[0] * 10, [0] * 8 + [7, 7]]


def test_rates_are_the_velocities_of_messages():
    messages = [
        state(ROBOT.joints[::-1], *row) for row in zip(Q[:, ::-1], BASE[:, ::-1], strict=True)
    ]
    assert_same_bits(ROBOT.velocity(messages, messages), ROBOT.velocity(Q, BASE))
    assert_same_bits(ROBOT.velocity(messages[2], messages[2]), ROBOT.velocity(Q[2], BASE[2]))


def test_an_angle_with_a_unit_is_converted():
    units = pytest.importorskip("pint").UnitRegistry()
    robot = KinematicTree.from_urdf(ARM, ["waist", "grip"])
    expected = robot.forward([np.pi / 2, 0.01])
    quarter = 90 * units.deg
    assert_allclose(robot.forward([quarter, 0.01 * units.m]), expected, atol=1e-15)
    assert_allclose(robot.forward({"waist": quarter, "grip": 0.01}), expected, atol=1e-15)
    assert Joint("j", "a", "b", "revolute", limits=[0, 180] * units.deg).limits == (0, np.pi)
    with pytest.raises(TypeError, match="must be an angle"):
        robot.forward([1 * units.s, 0])
    held = KinematicTree.from_urdf(ARM, ["grip"], hold={"waist": quarter})
    assert_allclose(held.forward([0.01]), expected, atol=1e-15)
    spin, rest = 30 * units.rpm, [0, 0, 0, 0, 0]
    assert Joint("j", "a", "b", "revolute", velocity_limit=spin).velocity_limit == pytest.approx(
        np.pi
    )
    found = robot.velocity([0, 0], [spin, 1], base_velocity=[*rest, spin], linear_first=True)
    assert_allclose(
        found,
        robot.velocity([0, 0], [np.pi, 1], base_velocity=[*rest, np.pi], linear_first=True),
        atol=1e-15,
    )
    with pytest.raises(TypeError, match=r"rates\[0\] .* must be an angle per time"):
        robot.velocity([0, 0], [quarter, 0])


@each_call
@pytest.mark.parametrize("form", [*LAYOUTS, *WIDE_FORMS])
def test_numbers_may_be_held_in_any_way(call, form):
    whole = np.ceil(np.abs(Q) * 3)
    for x in whole, whole[0]:
        assert_same_bits(call((LAYOUTS | WIDE_FORMS)[form](x)), call(x))


@pytest.mark.parametrize("form", LAYOUTS)
def test_a_skeleton_may_be_held_in_any_way(form):
    for local in LOCAL, LOCAL[0], LOCAL.astype(np.float32):
        found = pose.accumulate_tree(LAYOUTS[form](local), LAYOUTS[form](np.array(PARENTS)))
        assert_same_bits(found, pose.accumulate_tree(local, PARENTS))


def test_rows_wider_than_any_buffer_may_be_strided_and_cast():
    robot = KinematicTree(random_joints(RNG, 2000))
    q = RNG.integers(-3, 4, (len(robot.joints), 19)).T
    out = np.empty((7, len(robot.links), 19)).T
    assert_same_bits(robot.forward(q, out=out), robot.forward(np.array(q, float, order="C")))


@each_call
def test_float32_stays_float32(call):
    narrow = call(Q.astype(np.float32))
    assert narrow.dtype == np.float32
    # A velocity is as large as the rates that make it.
    assert_allclose(
        narrow, call(Q), atol=3e-6 * (np.abs(call(Q)).max() if narrow.shape[-1] == 6 else 1)
    )


@each_call
@pytest.mark.parametrize("rows", [0, slice(None), slice(0)])
def test_out_is_filled_and_returned(call, rows):
    expected = call(Q[rows])
    for out in np.ones_like(expected), np.ones_like(expected, order="F"):
        assert call(Q[rows], out=out) is out
        assert_same_bits(out, expected)


@pytest.mark.parametrize("rows", [0, slice(None)])
def test_out_may_be_an_input(rows):
    expected = ROBOT.forward(Q[rows], "tool", base=BASE[rows])
    for which in 0, 1:
        q, base = inputs = Q[rows].copy(), BASE[rows].copy()
        assert_same_bits(ROBOT.forward(q, "tool", base=base, out=inputs[which]), expected)
    links = np.repeat(Q[rows][..., None, :], 10, axis=-2)
    assert_same_bits(ROBOT.forward(links[..., 0, :], out=links), ROBOT.forward(Q[rows]))
    links = np.repeat(Q[rows][..., None, :], 6, axis=-2)
    found = ROBOT.jacobian(links[..., 0, :], "tool", out=links)
    assert_same_bits(found, ROBOT.jacobian(Q[rows], "tool"))
    six = KinematicTree(ROBOT.edges, ROBOT.joints[:6])
    for which in range(3):
        q, rates, twist = inputs = [x[rows, :6].copy() for x in (Q, BASE, LOCAL[:, 0])]
        expected = six.velocity(q, rates, "tool", base_velocity=twist)
        found = six.velocity(q, rates, "tool", base_velocity=twist, out=inputs[which])
        assert_same_bits(found, expected)
    local, expected = LOCAL[rows].copy(), pose.accumulate_tree(LOCAL[rows], PARENTS)
    assert_same_bits(pose.accumulate_tree(local, PARENTS, out=local), expected)


def test_q_and_base_broadcast():
    found = ROBOT.forward(Q[:, None], base=BASE[:3])
    assert found.shape == (19, 3, 10, 7)
    assert_same_bits(found[11, 2], ROBOT.forward(Q[11], base=BASE[2]))
    found = ROBOT.jacobian(Q[0], "hand", frame="world", base=BASE)
    assert_same_bits(found[5], ROBOT.jacobian(Q[0], "hand", frame="world", base=BASE[5]))


def test_scalar_first_applies_to_the_base_and_the_result():
    options = {"base": BASE[:, W_FIRST], "scalar_first": True}
    assert_same_bits(ROBOT.forward(Q, **options), ROBOT.forward(Q, base=BASE)[..., W_FIRST])
    expected = ROBOT.jacobian(Q, "tool", frame="world", base=BASE)
    assert_same_bits(ROBOT.jacobian(Q, "tool", frame="world", **options), expected)
    expected = ROBOT.velocity(Q, Q, frame="world", base=BASE)
    assert_same_bits(ROBOT.velocity(Q, Q, frame="world", **options), expected)
    found = pose.accumulate_tree(LOCAL[..., W_FIRST], PARENTS, scalar_first=True)
    assert_same_bits(found, pose.accumulate_tree(LOCAL, PARENTS)[..., W_FIRST])


def test_a_gap_in_the_base_or_a_masked_joint_is_a_gap():
    base = [np.nan, 0, 0, 0, 0, 0, 1]
    assert np.isnan(ROBOT.forward(Q, base=base)).all()
    assert np.isnan(ROBOT.jacobian(Q, "tool", base=base)).all()
    for frame in FRAMES:
        assert np.isnan(ROBOT.velocity(Q, Q, frame=frame, base=base)).all()
        for twist in np.where(np.eye(6), np.nan, 0):
            assert np.isnan(ROBOT.velocity(Q, Q, frame=frame, base_velocity=twist)).all()
    out = np.ma.array(np.empty((2, 6, 7)), mask=True)
    ROBOT.jacobian([0] * 6 + [np.nan], TWO, out=out)
    assert out.mask.sum(axis=(1, 2)).tolist() == [42, 0]
    masked = np.ma.array(Q[0], mask=np.arange(7) == 6)
    assert np.isnan(ROBOT.forward(masked)).sum(axis=1).tolist() == [0] * 8 + [7, 7]


def spoiled(array, index, value):
    array = array.copy()
    array[index] = value
    return array


BAD_CALLS = {
    r"q must have shape \(\.\.\., 7\), but has \(6,\)": lambda: ROBOT.forward(Q[0, :6]),
    r"q\[11\] holds infinity": lambda: ROBOT.forward(spoiled(Q, (11, 2), np.inf)),
    "q holds infinity": lambda: ROBOT.jacobian([0, 0, 0, 0, 0, 0, -np.inf], "tool"),
    r"base\[9\] has a quaternion that has length zero": lambda: ROBOT.forward(
        Q, base=spoiled(BASE, 9, 0)
    ),
    r"base must have shape \(\.\.\., 7\)": lambda: ROBOT.forward(Q, base=[0, 0, 1]),
    "do not broadcast": lambda: ROBOT.forward(Q, base=BASE[:2]),
    "no link 'tol'. Did you mean 'tool'": lambda: ROBOT.forward(Q, ["hand", "tol"]),
    "a joint, whose child is 'forearm'": lambda: ROBOT.jacobian(Q, "elbow"),
    "frame .*aligned": lambda: ROBOT.jacobian(Q, "tool", frame="local"),
    "out has shape": lambda: ROBOT.forward(Q[0], out=np.empty(7)),
    "q lacks the joint 'shoulder'": lambda: ROBOT.forward({"waist": 0}),
    r"q\[1\] lacks the joint 'waist'": lambda: ROBOT.forward(
        [state(ROBOT.joints, Q[0]), state(["grip"], [0])]
    ),
    "7 names, but 0 positions": lambda: ROBOT.forward(state(ROBOT.joints, [])),
    r"q\['grip'\] has shape \(2,\)": lambda: ROBOT.forward(
        dict.fromkeys(ROBOT.joints, Q[0]) | {"grip": [0, 1]}
    ),
    r"rates\[11\] holds infinity": lambda: ROBOT.velocity(Q, spoiled(Q, (11, 2), np.inf)),
    r"base_velocity\[9\] holds infinity": lambda: ROBOT.velocity(
        Q, Q, base=BASE, base_velocity=spoiled(BASE[:, :6], (9, 5), np.inf)
    ),
    r"base_velocity must have shape \(\.\.\., 6\)": lambda: ROBOT.velocity(Q, Q, base_velocity=Q),
    r"rates must have shape \(\.\.\., 7\)": lambda: ROBOT.velocity(Q, [0]),
    "rates lacks the joint 'shoulder'": lambda: ROBOT.velocity(Q, {"waist": 0}),
    "rates has 7 names, but 0 velocities": lambda: ROBOT.velocity(Q, state(ROBOT.joints, Q[0])),
    r"out has shape \(2, 7, 6\), but .* \(2, 6, 7\)": lambda: ROBOT.jacobian(
        Q[0], TWO, out=np.empty((2, 7, 6))
    ),
    r"out has shape \(5, 2, 6, 7\), but .* \(19, 2, 6, 7\)": lambda: ROBOT.jacobian(
        Q, TWO, out=np.empty((5, 2, 6, 7))
    ),
    "out is a broadcast view": lambda: ROBOT.jacobian(
        Q[0], TWO, out=np.broadcast_to(0.0, (2, 6, 7))
    ),
    "no links": lambda: KinematicTree([]),
    r"parents\[1\] is 2, but must be the index": lambda: pose.accumulate_tree(
        LOCAL[0, :2], [-1, 2]
    ),
    r"parents\[0\] is -2": lambda: pose.accumulate_tree(LOCAL[0, :1], [-2]),
    "joint 2 is its own ancestor": lambda: pose.accumulate_tree(LOCAL, [-1, 2, 3, 2]),
    "joint 0 is its own ancestor": lambda: pose.accumulate_tree(LOCAL, [0, 0, 1, 2]),
    r"p must have shape \(\.\.\., 3, 7\)": lambda: pose.accumulate_tree(LOCAL, [-1, 0, 1]),
    r"p\[9, 2\] has a quaternion that has length zero": lambda: pose.accumulate_tree(
        spoiled(LOCAL, (9, 2), 0), PARENTS
    ),
    r"p\[3\] holds infinity": lambda: pose.accumulate_tree(
        spoiled(LOCAL[0], (3, 4), np.inf), PARENTS
    ),
}
WRONG_TYPES = {
    "by its name, not as int": lambda: ROBOT.forward(Q, 3),
    "by its name, not as list": lambda: ROBOT.jacobian(Q, [["tool"]]),
    "rates must hold real numbers": lambda: ROBOT.velocity(Q, None),
    "base_velocity must hold real": lambda: ROBOT.velocity(Q, Q, base_velocity="still"),
    "out must be a NumPy array": lambda: ROBOT.jacobian(Q, TWO, out=[]),
    "out has type float32": lambda: ROBOT.jacobian(Q, TWO, out=np.empty((19, 2, 6, 7), "f")),
    "hold must be a dict": lambda: KinematicTree(ROBOT.edges, hold=["elbow"]),
    "by its name, not as NoneType": lambda: ROBOT.jacobian(Q, None),
    "by its name, not as set": lambda: ROBOT.forward(Q, {"tool", "hand"}),
    "q must hold real numbers": lambda: ROBOT.forward(Q + 0j),
    "use KinematicTree.from_urdf": lambda: KinematicTree("arm.urdf"),
    r"edges\[0\] must be a Joint": lambda: KinematicTree([("j", "a", "b")]),
    "parents must hold integers": lambda: pose.accumulate_tree(LOCAL, [None, 0, 1, 2]),
}


@pytest.mark.parametrize("message", [*BAD_CALLS, *WRONG_TYPES])
def test_bad_input_is_named_with_its_cause(message):
    with pytest.raises(ValueError if message in BAD_CALLS else TypeError, match=message):
        (BAD_CALLS | WRONG_TYPES)[message]()


def test_nothing_is_a_valid_size():
    statue = KinematicTree.from_urdf(ARM, joints=[])
    assert_allclose(statue.forward(np.empty((19, 0)))[18], ROBOT.forward(np.zeros(7)), atol=1e-15)
    assert statue.jacobian(np.empty((19, 0)), "tool").shape == (19, 6, 0)
    assert statue.forward({}).shape == (10, 7)
    assert statue.jacobian(np.empty((19, 0)), TWO).shape == (19, 2, 6, 0)
    assert statue.velocity([], [], base_velocity=[0, 0, 0, 1, 2, 3])[0].tolist() == [
        0,
        0,
        0,
        1,
        2,
        3,
    ]
    assert ROBOT.forward(Q, []).shape == (19, 0, 7)
    assert ROBOT.jacobian(Q, []).shape == (19, 0, 6, 7)
    assert ROBOT.velocity(Q, Q, []).shape == (19, 0, 6)
    assert pose.accumulate_tree(np.empty((19, 0, 7)), []).shape == (19, 0, 7)


@each_call
@pytest.mark.usefixtures("four_cores")
def test_threads_give_the_same_bits(call):
    q = np.resize(Q, (60_001, 7))
    halfturn.set_num_threads(1)
    expected = call(q)
    halfturn.set_num_threads(4)
    assert_same_bits(call(q), expected)


def test_threads_may_share_a_new_robot():
    robot = KinematicTree(ROBOT.edges)
    choices = [*robot.links, *([link, "tool"] for link in robot.links)] * 20
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda links: robot.forward(Q, links), choices)
    for links, found in zip(choices, results, strict=True):
        assert_same_bits(found, ROBOT.forward(Q, links))


@pytest.mark.machine
@each_call
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int16])
def test_memory_beyond_the_result_is_constant(call, dtype):
    q = np.ones((20_000, 7), dtype)
    call(q[:2])
    assert bytes_beyond_result(lambda: call(q)) < 16_000


def test_dask_arrays_give_lazy_results_that_pickle():
    da = pytest.importorskip("dask.array")
    q = da.from_array(Q, 4)
    pairs = [(call(q), call(Q)) for call in CALLS.values()]
    pairs += [(ROBOT.forward(dict(zip(ROBOT.joints, q.T, strict=True))), ROBOT.forward(Q))]
    kept = Q[:, 0] > 0  # which leaves chunks of unknown size
    pairs += [(ROBOT.jacobian(q[q[:, 0] > 0], TWO), ROBOT.jacobian(Q[kept], TWO))]
    pairs += [
        (ROBOT.velocity(Q, Q, base_velocity=q[:, :6]), ROBOT.velocity(Q, Q, base_velocity=Q[:, :6]))
    ]
    skeleton = pose.accumulate_tree(da.from_array(LOCAL, 3), PARENTS)
    for lazy, expected in [*pairs, (skeleton, pose.accumulate_tree(LOCAL, PARENTS))]:
        assert isinstance(lazy, da.Array)
        assert_same_bits(pickle.loads(pickle.dumps(lazy)).compute(scheduler="sync"), expected)
    other = KinematicTree.from_urdf(ARM, ROBOT.joints[::-1])
    assert len({lazy.name for lazy in (other.forward(q), ROBOT.forward(q))}) == 2
