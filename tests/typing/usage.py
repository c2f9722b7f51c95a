"""Code that uses halfturn, right and wrong. .ci/types checks it with mypy and with pyright.

A wrong line is marked for each checker, and each reports a mark that hides no error.
"""

# ruff: noqa: B018, F401, F841, RUF059

from datetime import datetime
from typing import Any, assert_type

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pint.facets.plain import PlainQuantity
from scipy.spatial import transform as scipy

import halfturn
from halfturn import (
    PoseSpline,
    RigidTransform,
    Rotation,
    RotationSpline,
    Slerp,
    cayley,
    gibbs,
    kinematics,
    quat,
)
from halfturn import tf_transformations as tf

Doubles = NDArray[np.float64]
Singles = NDArray[np.float32]


def float64_stays(q: Doubles, p: Doubles) -> Doubles:
    assert_type(quat.slerp(q, q, 0.5), Doubles)
    assert_type(quat.from_euler("xyz", [0, 0, 1.5], degrees=True), Doubles)
    assert_type(cayley.to_matrix(p), Doubles)
    assert_type(kinematics.left_jacobian(p), Doubles)
    return quat.apply(q, p)


def float32_stays(q: Singles, p: Singles, wide: Doubles) -> Singles:
    assert_type(quat.slerp(q, q, 0.5), Singles)
    assert_type(gibbs.apply(wide, p), Singles)
    return quat.apply(q, p)


def calls_in_arguments(q: Singles, wide: Doubles) -> Doubles:
    assert_type(quat.inverse(np.zeros(4, np.float32)), Singles)
    assert_type(quat.inverse(wide.astype(np.float32)), Singles)
    assert_type(quat.inverse(quat.inverse(q)), Singles)
    assert_type(quat.inverse(np.zeros(4)), Doubles)
    return quat.compose(q, q.astype(np.float64))


def out_is_returned(q: Singles, room: Doubles) -> Doubles:
    assert_type(quat.inverse(q, out=q), Singles)
    return quat.to_matrix(q, out=room)


def mixed(q: Singles, wide: Doubles) -> Doubles:
    return quat.compose(q, wide)


def array_like(q: ArrayLike, room: Doubles | None) -> Doubles:
    quat.normalize(q, out=room)
    return quat.normalize(q)


def unknown(q: Any, array: NDArray[Any]) -> Doubles:
    return quat.compose(q, quat.inverse(array))


def one_angle(r: Doubles, turn: Rotation) -> float:
    return gibbs.angle(r) + turn.angle_about([0, 0, 1]) + turn.as_axis_angle()[1]


def angles(turns: Rotation) -> Doubles:
    return turns.magnitude()


def along_a_spline(path: RigidTransform, times: Doubles) -> Doubles:
    spline = PoseSpline(times, path, at_rest=True)
    assert_type(spline(times), RigidTransform)
    return spline(times, 1, frame="aligned") - kinematics.velocity(path, 0.1, axis=-1)


def modules_need_no_import(turns: Rotation) -> None:
    halfturn.plot.frames(turns).get_title()
    halfturn.tf_transformations.identity_matrix()


def under_the_patch() -> scipy.Rotation:
    halfturn.patch_scipy()
    turn = scipy.Rotation.identity()
    halfturn.unpatch_scipy()
    return turn


def scipys_objects(
    ours: Rotation, pose: RigidTransform, theirs: scipy.Rotation, their_pose: scipy.RigidTransform
) -> scipy.Rotation:
    turns: list[Rotation] = [ours * theirs, theirs * ours, Rotation.from_scipy(theirs)]
    turns += [Rotation.concatenate([ours, theirs]), ours.reduce(theirs), Slerp([0, 1], theirs)(0.5)]
    turns += [
        RotationSpline([0, 1], theirs)(0.5),
        kinematics.integrate([[0, 0, 1]], 1, initial=theirs),
    ]
    poses: list[RigidTransform] = [pose * their_pose, their_pose * pose, ours * their_pose]
    poses += [ours * pose, pose * theirs, RigidTransform.from_components([0, 0, 1], theirs)]
    ours[0], pose[0] = theirs, their_pose
    ours.approx_equal(theirs)
    kinematics.angular_velocity(theirs, 0.1)
    halfturn.plot.frames(their_pose)
    return ours.as_scipy()


class Attitude(Rotation):
    def level(self) -> "Attitude":
        return (self * self.inv())[0].mean()


def subclasses_stay() -> list[Attitude]:
    assert_type((Attitude.random(3) * Rotation.random(3))[0].mean(), Attitude)
    return list(Attitude.random(3).level() ** 2)


def units(angle: PlainQuantity[float]) -> tuple[Rotation, Doubles]:
    tf.quaternion_from_euler(0, 0, angle)
    return Rotation.from_euler("z", angle), quat.from_euler("xyz", [angle, angle, angle])


def dates(stamps: list[datetime], turns: Rotation) -> Rotation:
    return Slerp(stamps, turns)(stamps[0])


def poses(track: RigidTransform, p: Doubles, cloud: Singles) -> RigidTransform:
    assert_type(halfturn.pose.compose(p, track.as_pose()), Doubles)
    assert_type(halfturn.pose.apply(p, cloud), Singles)
    assert_type(Slerp([0, 1], track).apply(0.5, cloud), Singles)
    fit = RigidTransform.align_points(p, p, scale=True)
    track.rotation.as_euler("xyz", continuous=True)
    return Slerp([0, fit.scale], fit.transform * RigidTransform.from_pose(p), screw=True)(0.5)


def ros(matrix: Doubles, columns: Doubles) -> tuple[float, float, Doubles, Doubles]:
    q = tf.quaternion_from_euler(0, np.float32(1), 2.5)
    assert_type(tf.quaternion_multiply(q, q), tuple[float, float, float, float])
    w = tf.quaternion_multiply(columns, q)[3]
    again = tf.compose_matrix(*tf.decompose_matrix(matrix))
    return tf.euler_from_quaternion(q)[2], tf.vector_norm(q), w, again


# fmt: off
def wrong(
    r: Rotation, many: Rotation[tuple[int]], pose: RigidTransform, wide: Doubles, narrow: Singles
) -> None:
    from halfturn import Rotaton  # type: ignore[attr-defined] # pyright: ignore
    from halfturn.tf_transformations import shear_matrix  # type: ignore[attr-defined] # pyright: ignore

    halfturn.qaut  # type: ignore[attr-defined] # pyright: ignore
    quat.aply(wide, wide)  # type: ignore[attr-defined] # pyright: ignore
    2 * r  # type: ignore[operator] # pyright: ignore
    r * 2  # type: ignore[operator] # pyright: ignore
    2 * pose  # type: ignore[operator] # pyright: ignore
    2 ** r  # type: ignore[operator] # pyright: ignore
    r + r  # type: ignore[operator] # pyright: ignore
    r[0] = pose  # type: ignore[assignment] # pyright: ignore
    r.apply(r)  # type: ignore[arg-type] # pyright: ignore
    Rotation.from_scipy(wide)  # type: ignore[arg-type] # pyright: ignore
    RigidTransform.from_components(wide, wide)  # type: ignore[arg-type] # pyright: ignore
    quat.to_matrix(r)  # type: ignore[call-overload] # pyright: ignore
    quat.to_matrix(wide, True)  # type: ignore[call-overload] # pyright: ignore
    quat.to_matrix(wide, out=[0.0])  # type: ignore[call-overload] # pyright: ignore
    kinematics.quat_rate(wide, wide, frame="fixed")  # type: ignore[call-overload] # pyright: ignore
    a: Doubles = quat.apply(wide, narrow)  # type: ignore[assignment] # pyright: ignore
    b: Singles = quat.inverse(wide)  # type: ignore[assignment] # pyright: ignore
    c: Rotation = r * pose  # type: ignore[assignment] # pyright: ignore
    d: str = r.magnitude()  # type: ignore[assignment] # pyright: ignore
    e: Rotation[tuple[()]] = many.inv()  # type: ignore[assignment] # pyright: ignore
    f: Rotation = Slerp([0, 1], pose)(0.5)  # type: ignore[assignment] # pyright: ignore
    x, y, z = tf.quaternion_from_euler(0, 0, 0)  # type: ignore[misc] # pyright: ignore
