"""The accuracy cases of poses by their parts, of twists and wrenches, and of headings."""

import accuracy_reference as ref
import numpy as np
from accuracy_inputs import ANGLES, LOCKS
from accuracy_measure import ALGEBRAIC, DOUBLE, TRIGONOMETRIC, Case, quat_error, vector_error
from accuracy_poses import apart, one_pose, pose_error, reach, twists

from halfturn import kinematics, pose, quat

BOTH_WAYS = ((False,), (True,))
POINTING = {
    letter: sign * np.eye(3, dtype=int)[axis]
    for axis, pairs in enumerate(["FBEW", "LRNS", "UDUD"])
    for letter, sign in zip(pairs, [1, -1, 1, -1], strict=True)
}


def rows_of(axes):
    return np.array([POINTING[letter] for letter in axes])


def by_parts():
    def xyz_error(to_quat, x, p):
        turn = ref.distance(to_quat(x[:, 3:]), p[:, 3:])
        return np.maximum(turn, vector_error(x[:, :3], p[:, :3]))

    def at_locks(seq, draw):
        if draw.region in LOCKS:
            return [ref.join(draw.points(), ref.from_euler(seq, draw.euler(seq)))]
        return one_pose(draw)

    sequences = {"variants": (("xyz",), ("ZYX",), ("ZXZ",))}
    yield Case(
        "position and quaternion → pose",
        ALGEBRAIC,
        lambda d: [d.points(), d.scaled(d.units())],
        pose.from_components,
        lambda p, t, q: pose_error(p, ref.join(t, q), None),
    )
    yield Case(
        "xyz and rotation vector → pose",
        TRIGONOMETRIC,
        lambda d: [ref.join(d.points(), d.rotvecs())],
        pose.from_xyz_rotvec,
        lambda p, x: pose_error(p, ref.join(x[:, :3], ref.exp(x[:, 3:])), None),
    )
    yield Case(
        "pose → xyz and rotation vector",
        TRIGONOMETRIC,
        one_pose,
        pose.to_xyz_rotvec,
        lambda x, p: xyz_error(ref.exp, x, p),
    )
    yield Case(
        "xyz and Euler → pose",
        TRIGONOMETRIC,
        lambda seq, d: [ref.join(d.points(), d.euler(seq))],
        pose.from_xyz_euler,
        lambda seq, p, x: pose_error(p, ref.join(x[:, :3], ref.from_euler(seq, x[:, 3:])), None),
        regions=("random", "near 0", *LOCKS),
        **sequences,
    )
    yield Case(
        "pose → xyz and Euler",
        TRIGONOMETRIC,
        at_locks,
        pose.to_xyz_euler,
        lambda seq, x, p: xyz_error(lambda angles: ref.from_euler(seq, angles), x, p),
        regions=ANGLES + LOCKS,
        **sequences,
    )


def conventions():
    def changed(world, body, q):
        w, b = (rows_of(new) @ rows_of(old).T for old, new in (world, body))
        return ref.from_matrix(w @ ref.to_matrix(q) @ b.T)

    def change_error(world, body, result, p):
        t = p[:, :3] @ rows_of(world[0]) @ rows_of(world[1]).T
        return pose_error(result, ref.join(t, changed(world, body, p[:, 3:])), None)

    def sights(axes, draw):
        """`up` is the region's angle away from the line of sight, but not within rounding of it."""
        eye, ahead = draw.points(), draw.points()
        up = ref.rotate(ref.exp(ref.unit(ref.cross(ahead, draw.normal(3))) * draw.angles()), ahead)
        up = up + ref.cross(ahead, draw.axes() + 0.1 * draw.normal(3)) * 0.01
        return eye, eye + ahead * np.maximum(ref.norm(eye) / ref.norm(ahead), 1), up

    def sight_error(axes, p, eye, target, up):
        ahead = ref.unit(target - eye)
        left = ref.cross(ref.unit(up), ahead)
        flu = np.stack([ahead, ref.unit(left), ref.cross(ahead, ref.unit(left))], axis=-1)
        exact = ref.from_matrix(flu @ rows_of(axes).T)
        # The turn about the line of sight is as uncertain as `up` is near it.
        turn = quat_error(p[:, 3:], exact, 1 / ref.norm(left))
        return np.maximum(turn, vector_error(p[:, :3], eye))

    changes = {
        "variants": (
            (("ENU", "NED"), ("FLU", "FRD")),
            (("FLU", "RDF"), ("RUB", "BDR")),
            (("RUF", "FLU"), ("FRU", "RDF")),
        )
    }
    yield Case(
        "quaternion in other axes",
        ALGEBRAIC,
        lambda world, body, d: [d.scaled(d.units())],
        lambda world, body, q: quat.change_axes(q, world=world, body=body),
        lambda world, body, result, q: quat_error(result, changed(world, body, q)),
        **changes,
    )
    yield Case(
        "pose in other axes",
        ALGEBRAIC,
        lambda world, body, d: one_pose(d),
        lambda world, body, p: pose.change_axes(p, world=world, body=body),
        change_error,
        **changes,
    )
    yield Case(
        "look_at",
        ALGEBRAIC,
        sights,
        lambda axes, *points: pose.look_at(*points, axes=axes),
        sight_error,
        variants=(("RDF",), ("RUB",), ("FLU",)),
    )


def between_frames():
    def parts_error(result, exact, first_size, second_size):
        first = vector_error(result[:, :3], exact[:, :3], first_size)
        return np.maximum(first, vector_error(result[:, 3:], exact[:, 3:], second_size))

    def twist_error(inverse, result, p, xi):
        exact = ref.transform(ref.adjoint(ref.pose_inverse(p) if inverse else p), xi)
        turn = ref.norm(xi[:, :3])
        return parts_error(result, exact, turn, reach(p) * turn + ref.norm(xi[:, 3:]))

    def wrench_error(inverse, result, p, w):
        """A wrench moves by the transposed adjoint of the inverse, which keeps the power."""
        exact = ref.transform(ref.transpose(ref.adjoint(p if inverse else ref.pose_inverse(p))), w)
        force = ref.norm(w[:, 3:])
        return parts_error(result, exact, reach(p) * force + reach(w), force)

    def plus_error(result, p, xi):
        exact = ref.join(p[:, :3] + xi[:, 3:], ref.multiply(ref.exp(xi[:, :3]), p[:, 3:]))
        return pose_error(result, exact, reach(p, xi[:, 3:]))

    def minus_error(xi, a, b):
        v = xi[:, :3]
        turn = ref.distance(ref.multiply(ref.exp(v), b[:, 3:]), a[:, 3:])
        turn = np.maximum(turn, ref.norm(v) - ref.pi_like(v))
        return np.maximum(turn, vector_error(xi[:, 3:], (a - b)[:, :3]))

    for name, error in ("twist", twist_error), ("wrench", wrench_error):
        yield Case(
            f"pose on a {name}",
            ALGEBRAIC,
            lambda inverse, d: [*one_pose(d), ref.join(d.points(), d.points())],
            lambda inverse, p, x, name=name: getattr(pose, f"apply_{name}")(p, x, inverse=inverse),
            error,
            variants=BOTH_WAYS,
        )
    yield Case(
        "pose plus, aligned",
        TRIGONOMETRIC,
        lambda d: [apart(d)[0], *twists(d)],
        lambda p, xi: pose.plus(p, xi, frame="aligned"),
        plus_error,
    )
    yield Case(
        "pose minus, aligned",
        TRIGONOMETRIC,
        apart,
        lambda a, b: pose.minus(a, b, frame="aligned"),
        minus_error,
    )
    yield Case(
        "velocity of a step, aligned",
        TRIGONOMETRIC,
        apart,
        lambda a, b: kinematics.velocity(np.stack([b, a]), 0.375, frame="aligned")[0],
        lambda xi, a, b: minus_error(xi * 0.375, a, b),
        dtypes=DOUBLE,
    )


def headings():
    def yaw_error(yaw, q):
        """How far the body's x axis is from the nearest direction that has this heading."""
        x, y = (ref.to_matrix(q)[:, k, 0] for k in range(2))
        ahead, aside = x * ref.cos(yaw) + y * ref.sin(yaw), y * ref.cos(yaw) - x * ref.sin(yaw)
        return ref.norm(np.stack([np.minimum(ahead, 0), aside], axis=-1))

    def directions(draw):
        a = draw.axes()
        b = ref.rotate(ref.exp(ref.unit(ref.cross(a, draw.normal(3))) * draw.angles()), a)
        return draw.scaled(a), draw.scaled(b)

    def between_error(q, a, b):
        """The turn takes a to b, and is the shortest that does: it has no twist about either."""
        a, b = ref.unit(a), ref.unit(b)
        miss, twist = ref.norm(ref.rotate(q, a) - b), 2 * abs(ref.dot(q[:, :3], a))
        return np.maximum(np.maximum(miss, twist), abs(ref.norm(q) - 1))

    def wrap_error(result, x):
        gap = (result - x)[:, None]
        return 2 * abs(ref.sin(gap / 2)) + np.maximum(abs(result[:, None]) - 3.1415928, 0)

    def many_turns(draw):
        turns = draw.either(0, draw.uniform(-20, 20).round())
        return [(draw.either(-1, 1) * draw.angles() + 2 * ref.pi_like(turns) * turns)[:, 0]]

    yield Case(
        "yaw",
        TRIGONOMETRIC,
        lambda d: [ref.from_euler("ZYX", d.euler("ZYX")) if d.region in LOCKS else d.units()],
        quat.yaw,
        yaw_error,
        regions=ANGLES + LOCKS,
    )
    yield Case(
        "from_axis_angle",
        TRIGONOMETRIC,
        lambda d: [d.points(), d.angles()],
        lambda axis, angle: quat.from_axis_angle(axis, angle[..., 0]),
        lambda q, axis, angle: quat_error(q, ref.from_axis_angle(axis, angle)),
    )
    yield Case("between, as a quaternion", TRIGONOMETRIC, directions, quat.between, between_error)
    yield Case("wrap_angle", ALGEBRAIC, many_turns, kinematics.wrap_angle, wrap_error)


def placements():
    for group in (by_parts, conventions, between_frames, headings):
        yield from group()
