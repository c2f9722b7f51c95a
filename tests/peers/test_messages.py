"""from_msg and to_msg, on the ROS 2 message classes of the rosbags package."""

from collections import namedtuple
from dataclasses import astuple
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from halfturn import RigidTransform, Rotation

typesys = pytest.importorskip("rosbags.typesys")
STORE = typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)
Msg = SimpleNamespace(**{name.split("/")[-1]: cls for name, cls in STORE.types.items()})

# A third of a turn about (1, 1, 1), with w < 0 so that a changed sign would show.
TURN, SHIFT = (-0.5, -0.5, -0.5, -0.5), (10.0, 20.0, 30.0)
UNSET = (0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0)


def messages(q=TURN, t=SHIFT):
    """One fresh message of each kind, by name."""
    header = Msg.Header(Msg.Time(1, 2), "map")
    still, noise = Msg.Vector3(0.0, 0.0, 0.0), np.zeros(36)

    def pose():
        return Msg.Pose(Msg.Point(*t), Msg.Quaternion(*q))

    def transform():
        return Msg.Transform(Msg.Vector3(*t), Msg.Quaternion(*q))

    twist = Msg.TwistWithCovariance(Msg.Twist(still, still), noise)
    made = [
        Msg.Quaternion(*q),
        Msg.QuaternionStamped(header, Msg.Quaternion(*q)),
        Msg.Imu(header, Msg.Quaternion(*q), noise[:9], still, noise[:9], still, noise[:9]),
        pose(),
        Msg.PoseStamped(header, pose()),
        Msg.PoseWithCovarianceStamped(header, Msg.PoseWithCovariance(pose(), noise)),
        Msg.Odometry(header, "base", Msg.PoseWithCovariance(pose(), noise), twist),
        transform(),
        Msg.TransformStamped(header, "base", transform()),
    ]
    return {message.__msgtype__.split("/")[-1]: message for message in made}


KINDS = list(messages())
TURNS, POSES = KINDS[:3], KINDS[3:]


def wire(message):
    return bytes(STORE.serialize_cdr(message, message.__msgtype__))


def third_turn():
    return RigidTransform.from_components(SHIFT, Rotation.from_quat(TURN))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_read(kind):
    rotation, pose = Rotation.from_msg(messages()[kind]), RigidTransform.from_msg(messages()[kind])
    assert rotation.single
    assert pose.single
    assert tuple(rotation.as_quat()) == TURN
    assert tuple(pose.apply([1, 2, 3])) == ((13, 21, 32) if kind in POSES else (3, 1, 2))


@pytest.mark.parametrize("kind", KINDS)
def test_rotation_fills_the_quaternion_and_nothing_else(kind):
    message = messages(UNSET[0])[kind]
    assert Rotation.from_quat(TURN).to_msg(message) is message
    assert wire(message) == wire(messages()[kind])


@pytest.mark.parametrize("kind", POSES)
def test_transform_fills_both_parts(kind):
    message = messages(*UNSET)[kind]
    assert third_turn().to_msg(message) is message
    assert wire(message) == wire(messages()[kind])


def test_fields_are_python_floats():
    # rclpy's own classes refuse integers and NumPy's float32.
    single, *batch = (messages((0, 0, 0, 0), (0, 0, 0))["Pose"] for _ in range(3))
    RigidTransform.identity().to_msg(single)
    RigidTransform.identity(2).to_msg(batch)
    for pose in (single, *batch):
        fields = astuple(pose.position)[:3] + astuple(pose.orientation)[:4]
        assert {type(field) for field in fields} == {float}


def test_any_iterable_of_any_kinds_is_a_batch():
    assert Rotation.from_msg(iter(messages().values())).as_quat().tolist() == [list(TURN)] * 9
    assert RigidTransform.from_msg([messages()["Pose"]]).translation.tolist() == [list(SHIFT)]
    assert Rotation.from_msg([]).shape == RigidTransform.from_msg(()).shape == (0,)
    assert Rotation.identity(0).to_msg([]) == []


def test_messages_that_hold_sequences_are_batches():
    header, kinds = messages()["Imu"].header, [messages(*UNSET) for _ in range(2)]
    poses = RigidTransform.from_translation([[1, 2, 3], [4, 5, 6]])
    for message in (
        Msg.Path(header, [each["PoseStamped"] for each in kinds]),
        Msg.PoseArray(header, [each["Pose"] for each in kinds]),
        Msg.TFMessage([each["TransformStamped"] for each in kinds]),
    ):
        assert poses.to_msg(message) is message
        assert RigidTransform.from_msg(message).translation.tolist() == [[1, 2, 3], [4, 5, 6]]


def tf_messages(counts, *parts):
    return [Msg.TFMessage([messages(*parts)["TransformStamped"] for _ in range(n)]) for n in counts]


def test_a_list_of_messages_that_hold_lists_is_one_batch_in_order():
    topic = tf_messages([2, 0, 1, 3], *UNSET)
    shifts = np.arange(18.0).reshape(6, 3)
    assert RigidTransform.from_components(shifts, third_turn().rotation).to_msg(topic) is topic
    assert astuple(topic[2].transforms[0].transform.translation)[:3] == (6, 7, 8)
    assert (RigidTransform.from_msg(iter(topic)).translation == shifts).all()
    assert Rotation.from_msg(topic).apply([1, 2, 3]).tolist() == [[3, 1, 2]] * 6
    pose = messages()["PoseStamped"]
    mixed = [pose, topic[2], Msg.Path(pose.header, [pose])]
    assert RigidTransform.from_msg(mixed).translation[:, 0].tolist() == [10, 6, 10]
    assert Rotation.from_msg(tf_messages([0, 0])).shape == (0,)


def test_columns_of_a_data_frame_are_not_mistaken_for_rows():
    frame = pytest.importorskip("pandas").DataFrame(np.eye(4), columns=list("wxyz"))
    assert (Rotation.from_msg(frame).as_quat() == np.eye(4)[[3, 0, 1, 2]]).all()


def test_subclasses_are_kept():
    for base in (Rotation, RigidTransform):
        subclass = type("Mine", (base,), {})
        assert type(subclass.from_msg(messages()["Pose"])) is subclass


def test_nan_is_a_gap():
    lost = messages((np.nan, 0.0, 0.0, 1.0))["Pose"]
    read = Rotation.from_msg([lost, messages()["Pose"]]).as_quat()
    np.testing.assert_array_equal(read, [[np.nan] * 4, TURN])


def test_trajectory_survives_a_bag(tmp_path):
    from rosbags.rosbag2 import Reader, Writer

    yaws = np.linspace(0, 6, 25)
    places = np.column_stack([np.cos(yaws), np.sin(yaws), yaws])
    poses = RigidTransform.from_components(places, Rotation.from_euler("z", yaws[:, None]))
    with Writer(tmp_path / "bag", version=8) as writer:
        for kind in POSES:
            name = messages()[kind].__msgtype__
            topic = writer.add_connection(f"/{kind}", name, typestore=STORE)
            for stamp, pose in enumerate(poses):
                writer.write(topic, stamp, wire(pose.to_msg(messages(*UNSET)[kind])))

    read = {f"/{kind}": [] for kind in POSES}
    with Reader(tmp_path / "bag") as reader:
        for topic, _, data in reader.messages():
            read[topic.topic].append(STORE.deserialize_cdr(data, topic.msgtype))
    quaternions = np.column_stack([0 * yaws, 0 * yaws, np.sin(yaws / 2), np.cos(yaws / 2)])
    for track in read.values():
        assert_allclose(Rotation.from_msg(track).as_quat(), quaternions, rtol=0, atol=1e-15)
        assert (RigidTransform.from_msg(track).translation == places).all()


@pytest.mark.parametrize("cls", [Rotation, RigidTransform])
@pytest.mark.parametrize(
    ("message", "error", "text"),
    [
        (Msg.Vector3(1.0, 2.0, 3.0), TypeError, "message must be a Quaternion.*Vector3"),
        (Msg.Pose, TypeError, "Pass an instance"),
        (None, TypeError, "of type NoneType"),
        ("pose", TypeError, "message must be"),
        ([0.0, 0.0, 0.0, 1.0], TypeError, r"message\[0\].*use from_quat"),
        ([Msg.TFMessage([]), Msg.TFMessage([None])], TypeError, r"entry 0 of message\[1\] must"),
        ([[messages()["Pose"]]], TypeError, r"message\[0\] must be.*Join lists"),
        ([messages()["Pose"], None], TypeError, r"message\[1\] must be"),
        ([messages()["Pose"], messages(*UNSET)["Pose"]], ValueError, r"\[1\] has length zero"),
        (messages((np.inf, 0.0, 0.0, 1.0))["Pose"], ValueError, "message holds infinity"),
        (messages(("0", 0.0, 0.0, 1.0))["Pose"], TypeError, "message must hold real numbers"),
    ],
)
def test_what_cannot_be_read_is_named(cls, message, error, text):
    with pytest.raises(error, match=text):
        cls.from_msg(message)


def test_failed_fill_changes_nothing():
    pose, quaternion = messages()["Pose"], messages()["Quaternion"]
    for source, target, error, text in [
        (RigidTransform.identity(2), [pose, quaternion], TypeError, r"\[1\] has no position"),
        (RigidTransform.identity(), quaternion, TypeError, "use a Rotation"),
        (Rotation.identity(2), pose, ValueError, r"one message, but the shape to write is \(2,\)"),
        (Rotation.identity(), [pose], ValueError, "a sequence of 1"),
        (Rotation.identity(2), tf_messages([2, 1]), ValueError, "a sequence of 3"),
        (Rotation.identity(2), [pose] * 2, ValueError, "same object more than once"),
        (Rotation.identity(1), iter([pose]), TypeError, "Pass a list"),
    ]:
        with pytest.raises(error, match=text):
            source.to_msg(target)
    assert (pose, quaternion) == (messages()["Pose"], messages()["Quaternion"])


def test_messages_may_share_a_position_only_if_it_is_the_same_for_all():
    point = Msg.Point(0.0, 0.0, 0.0)
    poses = [Msg.Pose(point, Msg.Quaternion(*TURN)) for _ in range(2)]
    with pytest.raises(ValueError, match=r"message\[0\] and message\[1\] share one position"):
        RigidTransform.from_translation([SHIFT, [1, 2, 3]]).to_msg(poses)
    assert astuple(point)[:3] == (0, 0, 0)
    RigidTransform.from_translation([SHIFT, SHIFT]).to_msg(poses)
    assert astuple(point)[:3] == SHIFT


def imu_without_orientation():
    imu = messages(*UNSET)["Imu"]
    imu.orientation_covariance = np.array([-1.0] + [0] * 8)
    return imu


def test_an_imu_that_has_no_orientation_is_a_gap():
    lacking, whole = imu_without_orientation(), messages()
    assert np.isnan(Rotation.from_msg(lacking).as_quat()).all()
    for first in whole["Imu"], whole["Pose"], whole["Quaternion"]:
        assert_allclose(Rotation.from_msg([first, lacking]).as_quat(), [TURN, [np.nan] * 4])


def test_an_imu_has_an_orientation_once_it_is_filled():
    for message in imu_without_orientation(), [imu_without_orientation()]:
        turn = Rotation.from_quat([TURN] if isinstance(message, list) else TURN)
        assert_allclose(Rotation.from_msg(turn.to_msg(message)).as_quat(), turn.as_quat())


@pytest.mark.parametrize("form", ["bag", "tuple", "list"])
def test_an_imu_is_filled_whatever_holds_its_covariance(form):
    imu = imu_without_orientation()
    imu.orientation_covariance[4] = 0.25
    if form == "bag":
        imu = STORE.deserialize_cdr(wire(imu), imu.__msgtype__)
        assert not imu.orientation_covariance.flags.writeable
    else:
        imu.orientation_covariance = {"tuple": tuple, "list": list}[form](
            imu.orientation_covariance
        )
    kind = type(imu.orientation_covariance)
    Rotation.from_quat(TURN).to_msg(imu)
    assert astuple(imu.orientation)[:4] == TURN
    assert type(imu.orientation_covariance) is kind
    assert list(imu.orientation_covariance) == [0, 0, 0, 0, 0.25, 0, 0, 0, 0]


def test_a_mark_that_cannot_be_cleared_leaves_the_quaternion_alone():
    imu = namedtuple("Imu", "orientation orientation_covariance")(
        Msg.Quaternion(*UNSET[0]), (-1.0, *[0.0] * 8)
    )
    with pytest.raises(AttributeError):
        Rotation.from_quat(TURN).to_msg(imu)
    assert astuple(imu.orientation)[:4] == UNSET[0]
