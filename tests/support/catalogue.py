"""Every public function and method, with the kind of each argument.

test_ordinary_input, test_bad_input, test_gaps, test_out and test_any_numbers take each line through
every kind of input. The row functions come from the table of operations. For any other, add a line.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from types import SimpleNamespace

import numpy as np
import pytest
from operations import ALTERNATIVES, PUBLIC, python_function, python_name, table

import halfturn
from halfturn import PoseSpline, RigidTransform, Rotation, RotationSpline, Slerp

INF = np.inf


@dataclass(frozen=True, eq=False)
class Kind:
    """One kind of argument.

    `draw` gives valid rows of small whole numbers, which every number type holds exactly.
    `refused` pairs bad rows with what their errors must say. `wrap` makes an object from the rows.
    """

    shape: tuple
    draw: Callable
    refused: tuple = ()
    wrap: Callable | None = None


def whole(*shape):
    return lambda rng, n: rng.integers(1, 5, (n, *shape)) * rng.choice([-1, 1], (n, *shape))


def positive(rng, n):
    return rng.integers(1, 5, n)


def rising(rng, n):
    return np.cumsum(positive(rng, n))


def antisymmetric(rng, n):
    return np.cross(np.eye(3), whole(1, 3)(rng, n))


def scaled_rotations(rng, n):
    """(w I + K)² + v vᵀ, for the cross-product matrix K of v, is a rotation times w² + v²."""
    v, w = whole(3)(rng, n), whole(1, 1)(rng, n)
    half = w * np.eye(3) + np.cross(np.eye(3), v[:, None])
    return half @ half + v[:, :, None] * v[:, None]


def pose_matrices(rng, n):
    poses = np.tile(np.eye(4), (n, 1, 1))
    poses[:, :3, :3], poses[:, :3, 3] = scaled_rotations(rng, n), whole(3)(rng, n)
    return poses


def spinors(rng, n):
    a, b = whole(2)(rng, n).T
    return np.stack([a, b, -b, a], axis=-1).reshape(n, 2, 2)


def frames(rng, n):
    return np.eye(3) * whole(3, 1)(rng, n)


def finite(*shape, draw=None, refused=()):
    infinite = np.eye(shape[0]) if len(shape) == 2 else np.ones(shape)
    infinite.flat[0] = -INF
    return Kind(shape, draw or whole(*shape), ((infinite, "infinity|finite"), *refused))


def direction(leaning):
    """Directions that lean to one axis, so that two of different kinds are never parallel."""
    lean = 9 * np.eye(3)[leaning]
    return replace(DIRECTION, draw=lambda rng, n: whole(3)(rng, n) + lean)


def transforms(rows):
    rotation = Rotation(rows[..., :4], normalize=False)
    return RigidTransform.from_components(rows[..., 4:], rotation)


NUMBER = finite()
VECTOR = finite(3)
POINT = Kind((3,), whole(3))
DIRECTION = finite(3, refused=[([0, 0, 0], "length zero")])
GIBBS = Kind((3,), whole(3), (([INF, -INF, 0], "more than one infinite.*float32"),))
GIBBS_WITH_RATE = replace(GIBBS, refused=(([INF, 0, 0], "half-turn.*quat_rate"),))
QUAT = finite(4, refused=[([0, 0, 0, 0], "length zero.*w = 1")])
MATRIX = finite(
    3,
    3,
    draw=scaled_rotations,
    refused=[
        (np.diag([1, 1, -1]), "reflection.*swapped axes"),
        (np.ones((3, 3)), "singular"),
        (np.zeros((3, 3)), "singular"),
    ],
)
POSE_MATRIX = finite(
    4,
    4,
    draw=pose_matrices,
    refused=[
        (np.diag([1, -1, 1, 1]), "reflection.*swapped axes"),
        (np.diag([1, 1, 0, 1]), "singular"),
        (np.eye(4) + np.eye(4, k=-3), r"last row \[1.0, 0.0, 0.0, 1.0\].*transposed"),
    ],
)
# Turns of a cube, which are the only ones that whole numbers give with no scale.
CUBE = Rotation.create_group("O").as_matrix().round()


def rigid_matrices(rng, n):
    poses = pose_matrices(rng, n)
    poses[:, :3, :3] = CUBE[rng.integers(24, size=n)]
    return poses


SCALED = (np.diag([1, 1, 1.1, 1]), "scaled by a tenth")
RIGID_MATRIX = replace(POSE_MATRIX, draw=rigid_matrices, refused=(*POSE_MATRIX.refused, SCALED))
TOP_ROWS = Kind(
    (3, 4),
    lambda rng, n: rigid_matrices(rng, n)[:, :3],
    tuple((m[:3], cause) for m, cause in (*POSE_MATRIX.refused[:-1], SCALED)),
)
AFFINE = replace(POSE_MATRIX, refused=(POSE_MATRIX.refused[0], POSE_MATRIX.refused[-1]))
INVERTIBLE = replace(AFFINE, refused=(*AFFINE.refused, (np.diag([1, 1, 0, 1]), "no inverse")))
POSITION = Kind((3,), whole(3))
POSE = Kind(
    (7,),
    whole(7),
    (([0, 0, 0, INF, 0, 0, 1], "infinity"), ([1, 2, 3, 0, 0, 0, 0], "length zero.*w = 1")),
)
SIX = finite(
    6,
    draw=lambda rng, n: whole(6)(rng, n) + 9 * np.eye(3)[:2].ravel(),
    refused=[([1, 0, 0, 0, 0, 0], "length zero"), ([1, 2, 3, -2, -4, -6], "parallel")],
)
NINE = Kind(
    (9,),
    lambda rng, n: np.hstack([whole(3)(rng, n), SIX.draw(rng, n)]),
    tuple(([1, 2, 3, *row], cause) for row, cause in SIX.refused),
)
SPINOR = finite(
    2,
    2,
    draw=spinors,
    refused=[(np.zeros((2, 2)), "length zero"), (np.diag([1, -1]), "Cayley-Klein form")],
)
AXES = finite(
    3,
    3,
    draw=frames,
    refused=[(np.diag([1, 0, 1]), "length zero"), (np.tri(3), "not perpendicular")],
)
CAYLEY = finite(3, 3, draw=antisymmetric, refused=[(np.eye(3), "not antisymmetric")])
WEIGHT = Kind((), positive, ((-1, "from 0 up|not be negative"),))
DURATION = finite(draw=positive, refused=[(0, "positive"), (-1, "positive")])
KNOT = finite(draw=rising, refused=[(0, "not after.*Sort")])
TIME = finite(draw=positive)
ROTATION = Kind((4,), whole(4), wrap=lambda rows: Rotation(rows, normalize=False))
TRANSFORM = Kind((7,), whole(7), wrap=transforms)


@dataclass
class Line:
    """A function, and how it treats its batch.

    batch: "any" for leading dimensions that broadcast, each row on its own; "sequence" for rows
        that depend on those before; "set" for rows that all go into one answer; "row" for one
        dimension of rows, each on its own; "single" for no batch at all.
    gaps: "pass" gives NaN, "refuse" raises, and "false" gives False. A dictionary gives one for
        each argument.
    """

    name: str
    kinds: dict
    function: Callable
    batch: str = "any"
    gaps: str | dict = "pass"
    variant: str = ""
    options: dict = field(default_factory=dict)

    def __str__(self):
        return f"{self.name}-{self.variant}" if self.variant else self.name

    @property
    def arrays(self):
        """The arguments that are plain numbers."""
        return [name for name, kind in self.kinds.items() if kind.wrap is None]

    @cached_property
    def keeps_float32(self):
        return self.takes_out or self.name.startswith(("cayley.", "Slerp.apply"))

    @cached_property
    def takes_out(self):
        in_array_module = self.name.partition(".")[0] in table.MODULES
        return in_array_module and "out" in inspect.signature(self.function).parameters

    def gap_rule(self, name):
        return self.gaps if isinstance(self.gaps, str) else self.gaps.get(name, "pass")

    def draw(self, *shape, seed=0):
        """Valid float64 arguments, for a batch of this shape."""
        rng = np.random.default_rng(seed)
        shape = () if self.batch == "single" else shape
        count = int(np.prod(shape))
        return {
            name: (kind.draw(rng, count) + 0.0).reshape((*shape, *kind.shape))
            for name, kind in self.kinds.items()
        }

    def wrapped(self, arguments):
        """The arguments, with objects in place of their rows."""
        return {
            name: value if self.kinds[name].wrap is None else self.kinds[name].wrap(value)
            for name, value in arguments.items()
        }

    def call_with(self, wrapped, **more):
        given = wrapped | self.options | more
        return (
            self.function(given.pop("self"), **given) if "self" in given else self.function(**given)
        )

    def call(self, arguments, **more):
        return self.call_with(self.wrapped(arguments), **more)

    def results(self, arguments):
        return arrays_in(self.call(arguments))


def arrays_in(result):
    """The numbers of any result, as a list of arrays."""
    if isinstance(result, (tuple, list)):
        return [array for part in result for array in arrays_in(part)]
    if isinstance(result, Rotation):
        return [result.as_quat()]
    if isinstance(result, RigidTransform):
        return [result.rotation.as_quat(), result.translation]
    if isinstance(result, (Slerp, RotationSpline, PoseSpline)):
        return arrays_in(result(np.asarray(result.times[1:], float) - 0.5))
    return [np.asarray(result)]


def assert_same(found, expected, context=""):
    """Two lists of arrays have the same types, shapes and numbers."""
    assert len(found) == len(expected), context
    for a, b in zip(found, expected, strict=True):
        assert (a.dtype, a.shape) == (b.dtype, b.shape), context
        assert ((a == b) | ((a != a) & (b != b))).all(), f"{context}\n{a}\n{b}"


LINES = []


def add(name, function=None, *, batch="any", gaps="pass", variant="", options=None, **kinds):
    function = function or reduce(getattr, name.split("."), halfturn)
    LINES.append(Line(name, kinds, function, batch, gaps, variant, options or {}))


def each_line(condition=lambda line: True):
    return pytest.mark.parametrize("line", [line for line in LINES if condition(line)], ids=str)


XYZ = {"seq": "xyz"}
# The row functions come from the table of operations, with the kinds that it gives.
TABLE_KINDS = {
    "number": NUMBER,
    "vec3": VECTOR,
    "point": POINT,
    "gibbs": GIBBS,
    "direction": DIRECTION,
    "quat": QUAT,
    "mat3": MATRIX,
    "mat34": TOP_ROWS,
    "mat4": RIGID_MATRIX,
    "pose": POSE,
    "position": POSITION,
    "linear": finite(3, 3),
    "affine": AFFINE,
    "xyz_angles": Kind((6,), whole(6), (([0, 0, 0, 0, INF, 0], "infinity"),)),
    "twist": finite(6),
    "directions": SIX,
    "xyz_6d": NINE,
}
NARROWER_KINDS = {
    "gibbs_between_pairs": [direction(0), direction(1), direction(2), direction(0)],
    "mat4_inverse": [INVERTIBLE],
    "mat4_relative": [INVERTIBLE, AFFINE],
    "gibbs_rate": [GIBBS_WITH_RATE, VECTOR],
}
REQUIRED = {"seq": "xyz", "layout": "rows"}
for row in PUBLIC:
    parameters = inspect.signature(python_function(row)).parameters
    kinds = NARROWER_KINDS.get(row.name) or [TABLE_KINDS[given.kind.name] for given in row.inputs]
    add(
        python_name(row),
        gaps="false" if row.result.kind.name == "flag" else "pass",
        variant=row.function if row.name in ALTERNATIVES else "",
        options={name: value for name, value in REQUIRED.items() if name in parameters},
        **dict(zip(python_function(row).operation.arguments, kinds, strict=True)),
    )

add("quat.from_euler", angles=finite(2), options={"seq": "ZX"}, variant="two")
add("quat.from_euler", angles=NUMBER, options={"seq": "y"}, variant="one")
add("quat.apply", q=QUAT, points=POINT, options={"scalar_first": True}, variant="scalar_first")
add("mat4.apply", m=INVERTIBLE, points=POINT, options={"inverse": True}, variant="inverse")
add("pose.plus", p=POSE, xi=finite(6), options={"frame": "aligned"}, variant="aligned")
add("pose.minus", a=POSE, b=POSE, options={"frame": "aligned"}, variant="aligned")
add("pose.change_axes", p=POSE, options={"world": ("RUF", "FLU"), "body": ("FRU", "RDF")})
add("quat.change_axes", q=QUAT, options={"world": ("ENU", "NED")})
add(
    "pose.look_at",
    eye=VECTOR,
    target=replace(VECTOR, draw=lambda rng, n: whole(3)(rng, n) + np.array([40, 0, 0])),
    up=direction(2),
    options={"axes": "RDF"},
)
add("quat.accumulate", q=QUAT, batch="sequence", gaps="refuse")
add("pose.accumulate", p=POSE, batch="sequence", gaps="refuse")
add("quat.unflip", q=QUAT, batch="sequence")
add("pose.unflip", p=POSE, batch="sequence")


def at_own_times(resample, rows, out):
    try:
        times = np.arange(len(rows) if isinstance(rows, list) else np.shape(rows)[0])
    except (IndexError, TypeError):
        times = [0]
    return resample(times, rows, times, out=out)


add(
    "quat.resample",
    lambda q, out=None: at_own_times(halfturn.quat.resample, q, out),
    q=QUAT,
    batch="sequence",
)
add(
    "pose.resample",
    lambda p, out=None: at_own_times(halfturn.pose.resample, p, out),
    p=POSE,
    batch="sequence",
)

add("cayley.from_matrix", U=MATRIX)
add("cayley.to_matrix", S=CAYLEY)
add("cayley.pack", S=CAYLEY)
add("cayley.unpack", parameters=VECTOR)

add("kinematics.integrate", omega=VECTOR, dt=DURATION, batch="sequence", gaps="refuse")
add(
    "kinematics.integrate",
    omega=VECTOR,
    options={"dt": 0.1, "coning": True},
    variant="coning",
    batch="sequence",
    gaps="refuse",
)
add(
    "kinematics.angular_velocity",
    lambda rotations, dt: halfturn.kinematics.angular_velocity(
        Rotation.concatenate([Rotation.identity(), rotations]), dt
    ),
    rotations=ROTATION,
    dt=DURATION,
    batch="sequence",
    gaps={"dt": "refuse"},
)
add("kinematics.velocity", poses=POSE, options={"dt": 0.1}, batch="set")

QUIET = {"suppress_warnings": True}
add("Rotation", quat=QUAT, gaps="refuse")
add("Rotation", quat=QUAT, options={"normalize": False, "copy": False}, variant="as_given")
add("Rotation.from_quat", quat=QUAT, gaps="refuse")
add("Rotation.from_matrix", matrix=MATRIX, gaps="refuse")
add("Rotation.from_gibbs", gibbs=GIBBS, gaps="refuse")
add("Rotation.from_rotvec", rotvec=VECTOR)
add("Rotation.from_mrp", mrp=VECTOR)
add("Rotation.from_euler", angles=VECTOR, options=XYZ)
add("Rotation.from_euler", angles=finite(2), options={"seq": "ZX"}, variant="two")
add("Rotation.from_euler", angles=NUMBER, options={"seq": "y"}, variant="one")
add("Rotation.from_davenport", axes=AXES, angles=VECTOR, options={"order": "e"})
add("Rotation.from_axis_angle", axis=DIRECTION, angle=NUMBER)
add("Rotation.from_cayley_klein", matrix=SPINOR)
add("Rotation.from_rotor", rotor=finite(4, refused=[([0, 0, 0, 0], "length zero")]))
add("Rotation.from_scipy", rotation=ROTATION)
add("Rotation.concatenate", rotations=ROTATION)
add("Rotation.align_vectors", a=VECTOR, b=VECTOR, weights=WEIGHT, batch="set")
add("Rotation.as_quat", self=ROTATION)
add("Rotation.as_quat", self=ROTATION, options={"canonical": True}, variant="canonical")
add("Rotation.as_matrix", self=ROTATION)
add("Rotation.as_gibbs", self=ROTATION)
add("Rotation.as_rotvec", self=ROTATION)
add("Rotation.as_mrp", self=ROTATION)
add("Rotation.as_euler", self=ROTATION, options=XYZ | QUIET)
add(
    "Rotation.as_euler",
    self=ROTATION,
    options={"seq": "ZYX", "continuous": True},
    variant="continuous",
    batch="sequence",
)
add("Rotation.as_davenport", self=ROTATION, axes=AXES, options={"order": "i"} | QUIET)
add("Rotation.as_axis_angle", self=ROTATION)
add("Rotation.as_axis_angle", self=ROTATION, near=DIRECTION, variant="near")
add(
    "Rotation.as_axis_angle",
    self=ROTATION,
    options={"continuous": True},
    variant="continuous",
    batch="sequence",
)
add("Rotation.as_cayley_klein", self=ROTATION)
add("Rotation.as_rotor", self=ROTATION)
add("Rotation.__mul__", lambda a, other: a * other, self=ROTATION, other=ROTATION)
add(
    "Rotation.__pow__",
    lambda a, exponent: a**exponent,
    self=ROTATION,
    exponent=NUMBER,
    batch="single",
)
add("Rotation.inv", self=ROTATION)
add("Rotation.apply", self=ROTATION, vectors=POINT)
add("Rotation.magnitude", self=ROTATION)
add("Rotation.angle_about", self=ROTATION, axis=DIRECTION)
add("Rotation.approx_equal", self=ROTATION, other=ROTATION, options={"atol": 4}, gaps="false")
add("Rotation.mean", self=ROTATION, weights=WEIGHT, batch="set")
add("Rotation.reduce", self=ROTATION, options={"left": Rotation.create_group("T")})

add("RigidTransform", matrix=POSE_MATRIX, gaps="refuse")
add("RigidTransform.from_matrix", matrix=POSE_MATRIX, gaps="refuse")
add("RigidTransform.from_pose", pose=POSE, gaps="refuse")
add("RigidTransform.as_pose", self=TRANSFORM)
add("RigidTransform.from_components", translation=POINT, rotation=ROTATION)
add("RigidTransform.from_rotation", rotation=ROTATION)
add("RigidTransform.from_translation", translation=POINT)
add("RigidTransform.from_exp_coords", exp_coords=finite(6))
add("RigidTransform.from_dual_quat", dual_quat=finite(8))
add("RigidTransform.from_scipy", transform=TRANSFORM)
add("RigidTransform.concatenate", transforms=TRANSFORM)
add("RigidTransform.align_points", a=VECTOR, b=VECTOR, weights=WEIGHT, batch="set")
add(
    "RigidTransform.align_points",
    a=VECTOR,
    b=VECTOR,
    options={"scale": True},
    variant="scale",
    batch="set",
)
add("RigidTransform.rotation", lambda a: a.rotation, self=TRANSFORM)
add("RigidTransform.translation", lambda a: a.translation, self=TRANSFORM)
add("RigidTransform.as_matrix", self=TRANSFORM)
add("RigidTransform.as_components", self=TRANSFORM)
add("RigidTransform.as_exp_coords", self=TRANSFORM)
add("RigidTransform.as_dual_quat", self=TRANSFORM)
add("RigidTransform.__mul__", lambda a, other: a * other, self=TRANSFORM, other=TRANSFORM)
add("RigidTransform.__rmul__", lambda a, other: other * a, self=TRANSFORM, other=ROTATION)
add(
    "RigidTransform.__pow__",
    lambda a, exponent: a**exponent,
    self=TRANSFORM,
    exponent=NUMBER,
    batch="single",
)
add("RigidTransform.inv", self=TRANSFORM)
add("RigidTransform.apply", self=TRANSFORM, vector=POINT)
add("RigidTransform.mean", self=TRANSFORM, weights=WEIGHT, batch="set")

TRACK = Rotation.from_rotvec([[0, 0, 0], [1, 0, 0], [1, 1, 0]])
SLERP, SPLINE = Slerp([0, 2, 5], TRACK, extrapolate=True), RotationSpline([0, 2, 5], TRACK)
add("Slerp", times=KNOT, rotations=ROTATION, batch="set", gaps={"times": "refuse"})
add("Slerp.__call__", SLERP, times=TIME, batch="row")
add(
    "Slerp", times=KNOT, rotations=TRANSFORM, batch="set", gaps={"times": "refuse"}, variant="poses"
)
PATH = RigidTransform.from_components([[1, 2, 3], [0, -1, 4], [2, 2, 0]], TRACK)
for variant, screw in ("line", False), ("screw", True):
    curve = Slerp([0, 2, 5], PATH, extrapolate=True, screw=screw)
    add("Slerp.__call__", curve, times=TIME, batch="row", variant=variant)
    add("Slerp.apply", curve.apply, times=TIME, points=POINT, variant=variant)
add("RotationSpline", times=KNOT, rotations=ROTATION, batch="set", gaps={"times": "refuse"})
add("RotationSpline.__call__", SPLINE, times=TIME, batch="row")
add("RotationSpline.__call__", SPLINE, times=TIME, options={"order": 2}, variant="2", batch="row")
add("PoseSpline", times=KNOT, poses=TRANSFORM, batch="set", gaps={"times": "refuse"})
for order in range(3):
    add(
        "PoseSpline.__call__",
        PoseSpline([0, 2, 5], PATH),
        times=TIME,
        options={"order": order},
        variant=str(order),
        batch="row",
    )


def as_message(numbers, names="xyzw"):
    return SimpleNamespace(**dict(zip(names, numbers, strict=True)))


def filled(member):
    blank = SimpleNamespace(rotation=as_message([0] * 4), translation=as_message([0] * 3, "xyz"))
    message = member.to_msg(blank)
    return np.array([*vars(message.rotation).values()]), [*vars(message.translation).values()]


def add_single(name, function=None, **more):
    add(name, function, batch="single", **more)


MESSAGE = replace(QUAT, wrap=lambda row: as_message(row.tolist()))
add_single("Rotation.from_msg", message=MESSAGE)
add_single("RigidTransform.from_msg", message=MESSAGE)
add_single("Rotation.to_msg", filled, self=ROTATION)
add_single("RigidTransform.to_msg", filled, self=TRANSFORM)

# As in ROS, a quaternion of length zero is the identity, and a matrix's last row is not read.
ROS_QUAT = finite(4)
ROS_MATRIX = replace(POSE_MATRIX, refused=POSE_MATRIX.refused[:-1])
ANY_MATRIX, ANY_VECTOR = Kind((4, 4), pose_matrices), Kind((), whole())
for name, kinds in {
    "euler_from_matrix": {"matrix": ROS_MATRIX},
    "euler_from_quaternion": {"quaternion": ROS_QUAT},
    "euler_matrix": {"ai": NUMBER, "aj": NUMBER, "ak": NUMBER},
    "quaternion_about_axis": {"angle": NUMBER, "axis": DIRECTION},
    "quaternion_conjugate": {"quaternion": Kind((4,), whole(4))},
    "quaternion_from_euler": {"ai": NUMBER, "aj": NUMBER, "ak": NUMBER},
    "quaternion_from_matrix": {"matrix": ROS_MATRIX},
    "quaternion_inverse": {"quaternion": ROS_QUAT},
    "quaternion_matrix": {"quaternion": ROS_QUAT},
    "quaternion_multiply": {"quaternion1": ROS_QUAT, "quaternion0": ROS_QUAT},
    "quaternion_slerp": {"quat0": ROS_QUAT, "quat1": ROS_QUAT, "fraction": NUMBER},
    "rotation_from_matrix": {"matrix": ROS_MATRIX},
    "rotation_matrix": {"angle": NUMBER, "direction": DIRECTION, "point": POINT},
    "translation_matrix": {"direction": POINT},
    "inverse_matrix": {"matrix": ANY_MATRIX},
    "unit_vector": {"data": ANY_VECTOR},
    "vector_norm": {"data": ANY_VECTOR},
}.items():
    add_single(f"tf_transformations.{name}", **kinds)
SHARES = Kind((3,), lambda rng, n: rng.integers(0, 2, (n, 3)), (([0, 2, 0], "between 0 and 1"),))
add_single("tf_transformations.random_quaternion", rand=SHARES, gaps="refuse")
add_single("tf_transformations.random_rotation_matrix", rand=SHARES, gaps="refuse")
add_single("tf_transformations.translation_from_matrix", matrix=ANY_MATRIX, gaps="false")
add_single(
    "tf_transformations.is_same_transform", matrix0=ANY_MATRIX, matrix1=ANY_MATRIX, gaps="false"
)
add_single(
    "tf_transformations.concatenate_matrices",
    lambda **first: halfturn.tf_transformations.concatenate_matrices(*first.values(), np.eye(4)),
    **{"matrices[0]": ANY_MATRIX},
)
add_single(
    "tf_transformations.compose_matrix",
    scale=POINT,
    shear=POINT,
    angles=VECTOR,
    translate=POINT,
    perspective=Kind((4,), whole(4)),
)
add_single(
    "tf_transformations.decompose_matrix",
    lambda matrix: halfturn.tf_transformations.decompose_matrix(matrix)[:4],
    matrix=replace(POSE_MATRIX, refused=POSE_MATRIX.refused[:1] + POSE_MATRIX.refused[2:3]),
)
TRIANGLE = finite(3, 3, draw=lambda rng, n: whole(3, 3)(rng, n) + 20 * np.eye(3))
add_single("tf_transformations.superimposition_matrix", v0=TRIANGLE, v1=TRIANGLE)

# Public names that take no numbers or give none, and so have no line.
WITHOUT_NUMBERS = {
    "get_include",
    "get_num_threads",
    "patch",
    "patch_scipy",
    "plot.angles",
    "plot.frames",
    "plot.robot",
    "pose.identity",
    "quat.identity",
    "set_num_threads",
    "simd_path",
    "unpatch",
    "unpatch_scipy",
    "PoseSpline.MAX_ITER",
    "PoseSpline.TOL",
    "PoseSpline.poses",
    "PoseSpline.times",
    "Rotation.as_scipy",
    "Rotation.create_group",
    "Rotation.identity",
    "Rotation.random",
    "Rotation.shape",
    "Rotation.single",
    "RigidTransform.as_scipy",
    "RigidTransform.identity",
    "RigidTransform.shape",
    "RigidTransform.single",
    "RotationSpline.MAX_ITER",
    "RotationSpline.TOL",
    "RotationSpline.rotations",
    "Slerp.rotations",
    "Slerp.rotvecs",
    "Slerp.timedelta",
    "Slerp.times",
    "RotationSpline.times",
    "tf_transformations.identity_matrix",
}
# The rows of these have a size that a tree sets, so the tests of robots, of the solver and of
# frames take them through the same kinds of input.
ON_TREES = (
    "pose.accumulate_tree",
    "KinematicTree",
    "Joint",
    "InverseKinematics",
    "Solution",
    "FrameTree",
    "FrameError",
    "ExtrapolationError",
)
