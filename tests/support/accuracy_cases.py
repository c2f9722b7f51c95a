"""Every operation whose accuracy is measured: its inputs, its call, its error and its bound."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import accuracy_reference as ref
import numpy as np
from accuracy_inputs import ANGLES, EULER_SEQUENCES, EXPONENTS, LOCKS, Draw
from accuracy_mat4 import four_by_fours
from accuracy_measure import (
    ALGEBRAIC,
    BOTH,
    DOUBLE,
    TRIGONOMETRIC,
    Case,
    either_arc,
    error_through,
    inverse_condition,
    matrix_error,
    quat_error,
    vector_error,
)
from accuracy_placements import placements
from accuracy_poses import poses, transforms
from accuracy_unchecked import unchecked

from halfturn import Rotation, cayley, gibbs, kinematics, pose, quat


@dataclass(frozen=True)
class Form:
    """A representation: how to draw it, read it exactly, and judge a result in it."""

    draw: Callable
    read: Callable
    error: Callable


def form(draw, read):
    return Form(draw, read, error_through(read))


def mrps(draw):
    return draw.axes() * np.tan(draw.angles() / 4)


QUAT = Form(lambda d: d.scaled(d.units()), lambda q: q, quat_error)
UNIT = Form(Draw.units, lambda q: q, quat_error)
MATRIX = Form(lambda d: ref.to_matrix(d.units()), ref.from_matrix, matrix_error)
GIBBS = form(lambda d: d.gibbs(d.units()), ref.from_gibbs)
ROTVEC = form(Draw.rotvecs, ref.exp)
DEGREES = form(lambda d: np.degrees(d.rotvecs()), lambda v: ref.exp(ref.radians(v)))
MRP = form(mrps, ref.from_mrp)
AXIS_ANGLE = form(
    lambda d: ref.join(d.points(), d.angles()), lambda t: ref.from_axis_angle(t[:, :3], t[:, 3:])
)


def conversion(name, bound, source, target, call, dtypes=BOTH):
    def error(result, given, relative=False):
        exact = source.read(given)
        return target.error(result, exact, ref.angle(exact) if relative else 1)

    return Case(name, bound, lambda d: [source.draw(d)], call, error, dtypes, has_relative=True)


def held(q):
    """A Rotation with exactly these bits."""
    return Rotation(q, normalize=False)


def axis_and_angle(q):
    axis, angle = held(q).as_axis_angle()
    return ref.join(axis, np.expand_dims(angle, -1))


def rounded(draw):
    """To between 2 and 15 decimals."""
    scale = 10 ** draw.uniform(2, 15).round()[..., None]
    return (MATRIX.draw(draw) * scale).round() / scale


def rescaled(draw):
    near_one = 1 + draw.either(-0.5, 0.5) * draw.gap()
    return MATRIX.draw(draw) * draw.either(near_one, draw.decades(1e-30, 1e30))[..., None]


def stretched(draw):
    """With singular values up to a thousand times apart."""
    frame, strengths = ref.to_matrix(draw.anywhere()), draw.decades(1e-3, 1, 3)
    strengths = draw.either(strengths, strengths ** draw.decades(1e-4, 1))
    return MATRIX.draw(draw) @ (frame * strengths[:, None]) @ ref.transpose(frame)


def nearest(name, make):
    def error(q, m):
        s = np.linalg.svd(np.asarray(m, float), compute_uv=False)
        return quat_error(q, ref.from_matrix(m), 2 * s[:, :1] / (s[:, 1:2] + s[:, 2:]))

    return Case(name, ALGEBRAIC, lambda d: [make(d)], quat.from_matrix, error)


def euler_cases(label, degrees):
    convert = ref.radians if degrees else lambda angles: angles
    shared = {"variants": tuple((seq,) for seq in EULER_SEQUENCES), "has_relative": True}

    def from_error(seq, q, angles, relative=False):
        angles = convert(angles)
        return quat_error(q, ref.from_euler(seq, angles), ref.norm(angles) if relative else 1)

    def to_error(seq, angles, q, relative=False):
        # A small rotation has large angles if the first and last axes are the same.
        size = ref.angle(q) if relative and seq[0] != seq[2] else 1
        return ref.distance(ref.from_euler(seq, convert(angles)), q) / size

    def rotations(seq, draw):
        return [ref.from_euler(seq, draw.euler(seq)) if draw.region in LOCKS else QUAT.draw(draw)]

    yield Case(
        f"Euler{label} → quaternion",
        TRIGONOMETRIC,
        lambda seq, d: [np.degrees(d.euler(seq)) if degrees else d.euler(seq)],
        lambda seq, angles: quat.from_euler(seq, angles, degrees=degrees),
        from_error,
        regions=("random", "near 0", *LOCKS),
        **shared,
    )
    yield Case(
        f"quaternion → Euler{label}",
        TRIGONOMETRIC,
        rotations,
        lambda seq, q: quat.to_euler(seq, q, degrees=degrees),
        to_error,
        regions=ANGLES + LOCKS,
        **shared,
    )


def davenport_cases():
    shared = {"dtypes": DOUBLE, "variants": (("extrinsic",), ("intrinsic",))}

    def exact(order, axes, angles):
        return ref.from_davenport(axes, order == "extrinsic", angles)

    def rotations(order, draw):
        axes, angles = draw.davenport(order == "extrinsic")
        return exact(order, axes, angles) if draw.region in LOCKS else draw.units(), axes

    yield Case(
        "Davenport → quaternion",
        TRIGONOMETRIC,
        lambda order, d: d.davenport(order == "extrinsic"),
        lambda order, axes, angles: Rotation.from_davenport(axes, order, angles).as_quat(),
        lambda order, q, axes, angles: quat_error(q, exact(order, axes, angles)),
        regions=("random", *LOCKS),
        **shared,
    )
    yield Case(
        "quaternion → Davenport",
        TRIGONOMETRIC,
        rotations,
        lambda order, q, axes: held(q).as_davenport(axes, order, suppress_warnings=True),
        lambda order, angles, q, axes: ref.distance(exact(order, axes, angles), q),
        regions=ANGLES + LOCKS,
        **shared,
    )


def conversions():
    a, t = ALGEBRAIC, TRIGONOMETRIC
    yield conversion("matrix → quaternion", a, MATRIX, QUAT, quat.from_matrix)
    yield conversion("matrix → Gibbs", a, MATRIX, GIBBS, gibbs.from_matrix)
    for name, target, module in ("quaternion", QUAT, quat), ("Gibbs", GIBBS, gibbs):
        yield conversion(
            f"matrix → {name}, assume_valid",
            a,
            MATRIX,
            target,
            lambda m, module=module: module.from_matrix(m, assume_valid=True),
        )
    yield nearest("rounded matrix → quaternion", rounded)
    yield nearest("scaled matrix → quaternion", rescaled)
    yield nearest("stretched matrix → quaternion", stretched)
    yield conversion("quaternion → matrix", a, QUAT, MATRIX, quat.to_matrix)
    yield conversion("Gibbs → matrix", a, GIBBS, MATRIX, gibbs.to_matrix)
    yield conversion("quaternion → Gibbs", a, QUAT, GIBBS, gibbs.from_quat)
    yield conversion("Gibbs → quaternion", a, GIBBS, QUAT, gibbs.to_quat)
    yield conversion("normalize", a, QUAT, QUAT, quat.normalize)
    for name, other, module in ("quaternion", QUAT, quat), ("Gibbs", GIBBS, gibbs):
        yield conversion(f"rotation vector → {name}", t, ROTVEC, other, module.from_rotvec)
        yield conversion(f"{name} → rotation vector", t, other, ROTVEC, module.to_rotvec)
    yield conversion(
        "rotation vector in degrees → quaternion",
        t,
        DEGREES,
        QUAT,
        lambda v: quat.from_rotvec(v, degrees=True),
    )
    yield conversion(
        "quaternion → rotation vector in degrees",
        t,
        QUAT,
        DEGREES,
        lambda q: quat.to_rotvec(q, degrees=True),
    )
    yield conversion(
        "rotation vector → matrix", t, ROTVEC, MATRIX, lambda v: quat.to_matrix(quat.from_rotvec(v))
    )
    yield conversion(
        "matrix → rotation vector", t, MATRIX, ROTVEC, lambda m: quat.to_rotvec(quat.from_matrix(m))
    )
    yield from euler_cases("", degrees=False)
    yield from euler_cases(" in degrees", degrees=True)
    yield from davenport_cases()
    yield conversion(
        "MRP → quaternion", a, MRP, QUAT, lambda p: Rotation.from_mrp(p).as_quat(), DOUBLE
    )
    yield conversion("quaternion → MRP", a, UNIT, MRP, lambda q: held(q).as_mrp(), DOUBLE)
    yield conversion(
        "axis and angle → quaternion",
        t,
        AXIS_ANGLE,
        QUAT,
        lambda turns: Rotation.from_axis_angle(turns[..., :3], turns[..., 3]).as_quat(),
        DOUBLE,
    )
    yield conversion(
        "quaternion → axis and angle",
        t,
        UNIT,
        AXIS_ANGLE,
        axis_and_angle,
        DOUBLE,
    )


def products():
    def product(name, kind, inputs, call, dtypes=BOTH):
        def error(result, first, second):
            return kind.error(result, ref.multiply(kind.read(first), kind.read(second)))

        return Case(name, ALGEBRAIC, inputs, call, error, dtypes)

    def applied(name, kind, call):
        def error(result, rotation, points):
            return vector_error(result, ref.rotate(kind.read(rotation), points))

        return Case(name, ALGEBRAIC, lambda d: [kind.draw(d), d.points()], call, error)

    yield product("quaternion product", QUAT, lambda d: map(d.scaled, d.factors()), quat.compose)
    yield product("Gibbs product", GIBBS, lambda d: map(d.gibbs, d.factors()), gibbs.compose)
    yield product(
        "Rotation product", UNIT, Draw.factors, lambda p, q: (held(p) * held(q)).as_quat(), DOUBLE
    )
    for name, kind, module in ("quaternion", QUAT, quat), ("Gibbs", GIBBS, gibbs):
        undone = Form(kind.draw, lambda x, kind=kind: ref.conjugate(kind.read(x)), kind.error)
        yield conversion(f"{name} inverse", ALGEBRAIC, undone, kind, module.inverse)
    yield applied("quaternion on a point", QUAT, quat.apply)
    yield applied("Gibbs on a point", GIBBS, gibbs.apply)


def interpolation():
    def ends(draw, t):
        start = draw.anywhere()
        return draw.scaled(start), draw.scaled(ref.multiply(start, draw.units())), t

    def slerp_error(result, p, q, t):
        # Extrapolation magnifies a change in the ends by this much.
        condition = abs(t) + abs(1 - t)
        return either_arc(result, p, ref.multiply(ref.conjugate(p), q), t) / condition

    def slerp(p, q, t):
        return quat.slerp(p, q, t[..., 0])

    yield Case("slerp", TRIGONOMETRIC, lambda d: ends(d, d.uniform(0, 1)), slerp, slerp_error)
    yield Case(
        "slerp, extrapolating",
        TRIGONOMETRIC,
        lambda d: ends(d, d.uniform(-2, 3)),
        slerp,
        slerp_error,
    )
    yield Case(
        "power",
        TRIGONOMETRIC,
        lambda n, d: [d.units()],
        lambda n, q: (held(q) ** n).as_quat(),
        lambda n, result, q: (
            either_arc(result, ref.from_gibbs(0 * q[:, :3]), q, n) / max(abs(n), 1)
        ),
        DOUBLE,
        variants=EXPONENTS,
    )


def angles():
    def twist_error(result, q, axis):
        along = ref.join(ref.unit(axis) * ref.dot(ref.unit(axis), q[:, :3]), q[:, 3:])
        # The twist is lost as the rotation nears a half-turn about a perpendicular axis.
        return ref.distance(ref.from_axis_angle(axis, result[:, None]), along) * ref.norm(along)

    yield Case(
        "angle of a Gibbs vector",
        TRIGONOMETRIC,
        lambda d: [GIBBS.draw(d)],
        gibbs.angle,
        lambda result, r: vector_error(result[:, None], ref.angle(ref.from_gibbs(r))),
    )

    def ends(draw):
        start = draw.anywhere()
        return start, ref.multiply(start, draw.units()) * draw.either(-1, 1)

    def distance_error(result, p, q, relative=False):
        # Taking p off q changes nothing in exact arithmetic, and lets long double rank the rows.
        gap = q - np.where(ref.dot(p, q) < 0, -p, p)
        step = ref.multiply(ref.conjugate(p), gap if relative else q)
        exact = ref.angle(ref.join(step[:, :3], ref.dot(p, q)))
        # Rounding leaves the two lengths about ε apart, so 1e-6 is far above that in either type.
        size = np.maximum(exact, 1e-6 if relative else 1)
        return vector_error(result[:, None], exact, size)

    yield Case("distance", TRIGONOMETRIC, ends, quat.distance, distance_error, has_relative=True)
    yield Case(
        "distance, at any lengths",
        TRIGONOMETRIC,
        lambda d: map(d.scaled, ends(d)),
        quat.distance,
        distance_error,
    )
    yield Case(
        "angle about an axis",
        TRIGONOMETRIC,
        lambda d: [d.units(), d.points()],
        lambda q, axis: held(q).angle_about(axis),
        twist_error,
        DOUBLE,
    )


def alignment():
    def directions(draw):
        p = draw.axes()
        q = ref.rotate(ref.exp(ref.unit(ref.cross(p, draw.normal(3))) * draw.angles()), p)
        return draw.scaled(p), draw.scaled(q)

    def miss(r, p, q):
        return ref.norm(ref.rotate(ref.from_gibbs(r), ref.unit(p)) - ref.unit(q))

    def pairs(draw):
        p1, p2 = directions(replace(draw, region="random", seed=draw.rng.integers(1 << 30)))
        q = draw.units()
        return p1, p2, draw.scaled(ref.rotate(q, p1)), draw.scaled(ref.rotate(q, p2))

    def pairs_error(r, p1, p2, q1, q2):
        exact = ref.from_matrix(ref.triad(q1, q2) @ ref.transpose(ref.triad(p1, p2)))
        # The turn about the first direction is as uncertain as the pair is narrow.
        sine = ref.norm(ref.cross(ref.unit(p1), ref.unit(p2)))
        return np.maximum(ref.distance(ref.from_gibbs(r), exact) * sine, miss(r, p1, q1))

    def wide_enough(draw):
        p1, p2, q1, q2 = pairs(draw)
        keep = ref.norm(ref.cross(ref.unit(p1), ref.unit(p2)))[:, 0] > 16 * draw.eps
        return p1[keep], p2[keep], q1[keep], q2[keep]

    yield Case(
        "between",
        TRIGONOMETRIC,
        lambda d: [*directions(d), d.either(0, d.normal(1) * d.decades(1e-3, 1e3))],
        lambda p, q, gamma: gibbs.between(p, q, gamma[..., 0]),
        lambda r, p, q, gamma: miss(r, p, q),
    )
    yield Case("between_pairs", TRIGONOMETRIC, wide_enough, gibbs.between_pairs, pairs_error)


def derivatives():
    def clear_of_the_pole(draw):
        v = draw.rotvecs()
        return [v[abs(2 * np.pi - ref.norm(v)[:, 0]) > 1000 * draw.eps]]

    def gibbs_rate_error(rate, r, omega):
        change = ref.multiply(ref.from_gibbs(r), ref.pure(omega)) / 2
        size = (1 + ref.dot(r, r)) * ref.norm(omega) / 2
        return vector_error(rate, change[:, :3] - r * change[:, 3:], size)

    def finite_gibbs(draw):
        r = GIBBS.draw(draw)
        return [r / np.maximum(abs(r).max(axis=1, keepdims=True) * draw.eps, 1), draw.points()]

    def jacobians(side, sign):
        yield Case(
            f"{side} Jacobian",
            TRIGONOMETRIC,
            lambda d: [d.rotvecs()],
            getattr(kinematics, f"{side}_jacobian"),
            lambda j, v: vector_error(ref.flat(j), ref.flat(ref.left_jacobian(sign * v))),
        )
        yield Case(
            f"inverse {side} Jacobian",
            TRIGONOMETRIC,
            clear_of_the_pole,
            getattr(kinematics, f"{side}_jacobian_inverse"),
            lambda j, v: (
                vector_error(ref.flat(j), ref.flat(ref.left_jacobian_inverse(sign * v)))
                / inverse_condition(v)
            ),
        )

    yield from jacobians("left", 1)
    yield from jacobians("right", -1)
    yield Case("Gibbs rate", ALGEBRAIC, finite_gibbs, kinematics.gibbs_rate, gibbs_rate_error)
    yield Case(
        "quaternion rate",
        ALGEBRAIC,
        lambda d: [QUAT.draw(d), d.points()],
        kinematics.quat_rate,
        lambda rate, q, omega: vector_error(rate, ref.multiply(q, ref.pure(omega)) / 2),
    )
    yield Case(
        "matrix rate",
        ALGEBRAIC,
        lambda d: [MATRIX.draw(d), d.points()],
        kinematics.matrix_rate,
        lambda rate, m, omega: vector_error(ref.flat(rate), ref.flat(m @ ref.skew(omega))),
    )


def steps():
    def plus_error(frame, result, q, v):
        factors = (q, ref.exp(v)) if frame == "body" else (ref.exp(v), q)
        return quat_error(result, ref.multiply(*factors))

    def apart(draw):
        start = draw.anywhere()
        return draw.scaled(ref.multiply(start, draw.units())), draw.scaled(start)

    def minus_error(frame, v, p, q):
        return np.maximum(plus_error(frame, ref.unit(p), q, v), ref.norm(v) - ref.pi_like(v))

    def six(layout, q):
        m = ref.to_matrix(q)
        return ref.flat((m if layout == "rows" else ref.transpose(m))[:, :2])

    def unlearnt(layout, draw):
        """As a network gives them: neither of unit length, nor perpendicular."""
        x = six(layout, draw.units())
        lean = draw.either(0, draw.uniform(-1, 1))
        return [ref.join(draw.scaled(x[:, :3]), draw.scaled(x[:, 3:] + lean * x[:, :3]))]

    def from_six_error(layout, q, x):
        first, normal = ref.unit(x[:, :3]), ref.unit(ref.cross(x[:, :3], x[:, 3:]))
        m = np.stack([first, ref.cross(normal, first), normal], axis=1 if layout == "rows" else 2)
        return quat_error(q, ref.from_matrix(m))

    frames, layouts = (("body",), ("world",)), (("columns",), ("rows",))
    yield Case(
        "relative quaternion",
        ALGEBRAIC,
        apart,
        quat.relative,
        lambda result, p, q: quat_error(result, ref.multiply(ref.conjugate(p), q)),
    )
    yield Case(
        "quaternion plus",
        TRIGONOMETRIC,
        lambda frame, d: [d.scaled(d.anywhere()), d.rotvecs()],
        lambda frame, q, v: quat.plus(q, v, frame=frame),
        plus_error,
        variants=frames,
    )
    yield Case(
        "quaternion minus",
        TRIGONOMETRIC,
        lambda frame, d: apart(d),
        lambda frame, p, q: quat.minus(p, q, frame=frame),
        minus_error,
        variants=frames,
    )
    yield Case(
        "quaternion → 6D",
        ALGEBRAIC,
        lambda layout, d: [QUAT.draw(d)],
        lambda layout, q: quat.to_6d(q, layout=layout),
        lambda layout, x, q: vector_error(x, six(layout, q)),
        variants=layouts,
    )
    yield Case(
        "6D → quaternion",
        ALGEBRAIC,
        unlearnt,
        lambda layout, x: quat.from_6d(x, layout=layout),
        from_six_error,
        variants=layouts,
    )
    yield Case(
        "pose → xyz and 6D",
        ALGEBRAIC,
        lambda layout, d: [ref.join(d.points(), QUAT.draw(d))],
        lambda layout, p: pose.to_xyz_6d(p, layout=layout),
        lambda layout, x, p: np.maximum(
            vector_error(x[:, :3], p[:, :3]), vector_error(x[:, 3:], six(layout, p[:, 3:]))
        ),
        variants=layouts,
    )
    yield Case(
        "xyz and 6D → pose",
        ALGEBRAIC,
        lambda layout, d: [ref.join(d.points(), *unlearnt(layout, d))],
        lambda layout, x: pose.from_xyz_6d(x, layout=layout),
        lambda layout, p, x: np.maximum(
            vector_error(p[:, :3], x[:, :3]), from_six_error(layout, p[:, 3:], x[:, 3:])
        ),
        variants=layouts,
    )
    yield Case(
        "skew",
        ALGEBRAIC,
        lambda d: [d.rotvecs()],
        kinematics.skew,
        lambda m, v: vector_error(ref.flat(m), ref.flat(ref.skew(v))),
    )


def cayley_errors(n, gap, count):
    """The worst entry's error in ε, for both directions, with one plane `gap` short of π."""
    rng = np.random.default_rng(0)
    identity, found = ref.precise(np.eye(n)), []

    def quotient(above, below):
        return np.array((ref.MP.matrix(below.tolist()) ** -1).tolist()) @ above

    def rotation_of(s):
        return quotient(identity + ref.precise(s), identity - ref.precise(s))

    for _ in range(count):
        angles = np.append(np.pi - gap, rng.uniform(0, 2, n // 2 - 1))
        first, second = np.linalg.qr(rng.standard_normal((n, n)))[0][: n // 2 * 2].reshape(2, -1, n)
        s = first.T * np.tan(angles / 2) @ second
        u = rotation_of(s - s.T)
        back = rotation_of(cayley.from_matrix(u.astype(float)))
        found.append([abs(back - u).max(), abs(cayley.to_matrix(s - s.T) - u).max()])
    return np.array(found, float).max(axis=0) / np.finfo(float).eps


CASES = {
    case.name: case
    for group in (
        conversions,
        products,
        interpolation,
        angles,
        alignment,
        derivatives,
        steps,
        transforms,
        poses,
        placements,
        four_by_fours,
    )
    for case in group()
}
CASES |= {case.name: case for case in unchecked(CASES)}
