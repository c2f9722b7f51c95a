"""Every method of the four classes, against SciPy on the same seeded input."""

import inspect
from itertools import product

import numpy as np
import pytest
from rotation_checks import EPS
from scipy_peer import CLASSES, VERSION, assert_same, compare, each, names, outcome, transform

import halfturn

pytestmark = pytest.mark.skipif(VERSION != (1, 17), reason="the interface is that of SciPy 1.17")

SHAPES = [(), (1,), (37,), (2, 5), (1, 1), (0,), (2, 0)]
SHAPE_PAIRS = [
    *[(shape, shape) for shape in SHAPES],
    *[(shape, ()) for shape in SHAPES[1:]],
    *[((), shape) for shape in SHAPES[1:]],
    ((5,), (1,)),
    ((1,), (5,)),
    ((0,), (1,)),
    ((2, 1), (5,)),
    ((5,), (2, 5)),
]
SEQUENCES = [
    "".join(axes)
    for letters in ("xyz", "XYZ")
    for length in (1, 2, 3)
    for axes in product(letters, repeat=length)
    if all(axes[i] != axes[i + 1] for i in range(length - 1))
]


@pytest.mark.parametrize("class_name", CLASSES)
def test_every_public_name_is_there_with_its_signature(class_name):
    def parameters(function):
        found = inspect.signature(function).parameters.values()
        ours_alone = ("extrapolate", "screw", "continuous", "atol")
        added = [p.name for p in found if p.kind == p.KEYWORD_ONLY and p.name in ours_alone]
        return [(p.name, p.kind, p.default) for p in found if p.name not in ("self", *added)]

    ours, theirs = getattr(halfturn, class_name), getattr(transform, class_name)
    assert parameters(ours) == parameters(theirs)
    for name in dir(theirs):
        if not name.startswith("_") or (name == "__call__" and name in vars(theirs)):
            assert hasattr(ours, name)
            if callable(getattr(theirs, name)):
                assert parameters(getattr(ours, name)) == parameters(getattr(theirs, name)), name


@each("""
    r, r.single, r.shape, bool(r), repr(r)
    Rotation(q), Rotation(q, scalar_first=True), Rotation(r.as_quat(), False, False)
    Rotation.from_quat(q, scalar_first=True)
    Rotation.from_matrix(r.as_matrix()), Rotation.from_matrix(r.as_matrix(), assume_valid=True)
    Rotation.from_matrix(r.as_matrix().round(1))
    Rotation.from_rotvec(4 * v), Rotation.from_rotvec(200 * v, degrees=True)
    Rotation.from_mrp(v)
    Rotation.from_euler("zyx", 4 * v), Rotation.from_euler("X", 200 * v[..., :1], True)
    [Rotation.from_davenport(eye[:n], o, 4 * v[..., :n]) for n in (1, 2, 3) for o in "ei"]
    Rotation.from_davenport([[0, 0, 2], [3, 0, 0], [0, 1, 1]], "intrinsic", 200 * v, True)
    Rotation.identity(shape=r.shape), Rotation.random(shape=r.shape, rng=1)
    r.as_quat(), r.as_quat(True), r.as_quat(canonical=True, scalar_first=True)
    r.as_matrix(), r.as_rotvec(), r.as_rotvec(degrees=True), r.as_mrp()
    r.as_euler("xyz"), r.as_euler("ZXZ", degrees=True)
    r.as_davenport(eye, "extrinsic"), r.as_davenport([[0, 0, 2], [3, 0, 0], [0, 1, 1]], "i", True)
    r.inv(), r.magnitude(), r.reduce(), r.reduce(return_indices=True)
    [r**n for n in (0, 1, -1, 2, -3, 0.3, -7.5, np.float32(2), np.array(2))]
    Rotation.concatenate(r), Rotation.concatenate([r]), Rotation.concatenate((r, r.inv()))
    pickle.loads(pickle.dumps(r)), copy.copy(r), copy.deepcopy(r)
    t, t.single, t.shape, repr(t), t.rotation, t.translation, t.as_components()
    RigidTransform(t.as_matrix()), RigidTransform(t.as_matrix(), False, False)
    RigidTransform.from_matrix(t.as_matrix().round(1))
    RigidTransform.from_rotation(r), RigidTransform.from_translation(v)
    RigidTransform.from_exp_coords(2 * x[..., :6]), RigidTransform.identity(shape=t.shape)
    RigidTransform.from_dual_quat(x), RigidTransform.from_dual_quat(x, scalar_first=True)
    t.as_exp_coords(), t.as_dual_quat(), t.as_dual_quat(scalar_first=True), t.inv()
    [t**n for n in (0, 1, -1, 2, -3, 0.25, -7.5)]
    RigidTransform.concatenate(t), RigidTransform.concatenate([t, t.inv()])
    pickle.loads(pickle.dumps(t)), copy.copy(t), copy.deepcopy(t)
""")
def test_methods_agree_in_every_shape(expression):
    for shape in SHAPES:
        compare(expression, shape)


@each("""
    r * r2, t * t2
    r.apply(v2), r.apply(v2, inverse=True), t.apply(v2), t.apply(v2, inverse=True)
    r.approx_equal(r2), r.approx_equal(r2, 2.0), r.approx_equal(r2, atol=120, degrees=True)
    RigidTransform.from_components(v2, r)
""")
def test_pairs_broadcast_alike(expression):
    for shapes in SHAPE_PAIRS:
        compare(expression, *shapes)


@pytest.mark.parametrize("batch", ["r", "t"])
@each("""
    len(B), list(B), list(reversed(B)), np.array(B).shape
    B[0], B[-1], B[np.int64(1)], B[np.array(1)]
    B[:], B[1:3], B[::-2], B[9:], B[None]
    B[[2, 0, 2]], B[[]], B[np.array([1, -1])], B[np.array([[0], [1]])], B[range(2)], B[w > 1]
    assigned(B, 1, B2), assigned(B.inv(), -1, B2), assigned(B.inv(), slice(1, 3), B2)
    assigned(B, w > 1, B2), assigned(B.inv(), [3, 0], B[:2])
    assigned(B[1:3], 0, B2), assigned(copy.copy(B), 0, B2), B
    B.mean(), B.mean(w), B.mean(axis=0), B.mean(w, axis=-1)
""")
def test_batches_behave_alike(batch, expression):
    for shape in [(5,), (4, 3)]:
        compare(expression.replace("B", batch), shape)


@each("""
    r.mean(), r.mean([2]), r.mean(axis=0), t.mean(), t.mean([2], axis=-1)
    Rotation.from_quat(q.astype(np.float32)).as_quat().dtype, r.apply(v.astype(np.float32))
    Rotation.from_quat([True, False, False, True]), Rotation.from_matrix(np.eye(3, dtype=int))
    Rotation.from_euler("z", 1), Rotation.from_euler("z", [1]), Rotation.from_euler("z", [[1]])
    [Rotation.from_davenport(a, "e", b) for a in (eye[0], eye[:1]) for b in (1, [1], [[1], [2]])]
    [Rotation.identity(n) for n in (None, 0, 3, 2.0, np.int64(2), np.array(2))]
    Rotation.identity(shape=2), RigidTransform.identity(), RigidTransform.identity(3)
    Rotation.from_matrix(Rotation.create_group("O").as_matrix().round())
    [(h.as_rotvec(), h.as_mrp(), h.as_quat(True), h**0.5) for h in Rotation(-np.eye(4))]
    [RigidTransform.from_components(v, h).as_dual_quat() for h in Rotation(1 - 2 * np.eye(4))]
    [RigidTransform.from_components(v, h).as_exp_coords() for h in Rotation(-np.eye(4))]
    RigidTransform.from_dual_quat([0, 0, 0, 0, 1, 2, 3, 4])
""")
def test_special_values_agree(expression):
    compare(expression)


def test_means_over_several_dimensions_agree():
    compare("[(r.mean(w, a), t.mean(w, a)) for a in (None, 1, (0, 2), (-1, 1))]", (3, 4, 5))
    compare("r.mean(w[0, 0]), r.mean(w[:, :1], axis=1), r.mean(2.0)", (3, 4, 5))


@pytest.mark.parametrize("seq", SEQUENCES)
def test_euler_angles_agree(seq):
    compare(f"Rotation.from_euler({seq!r}, 4 * v[:, :{len(seq)}])", (200,))
    if len(seq) == 3:
        compare(f"r.as_euler({seq!r})", (200,))
        locks = (0, 180) if seq[0] == seq[2] else (-90, 90)
        angles = [[20, middle, 50] for middle in locks]
        locked = f"Rotation.from_euler({seq!r}, {angles}, True)"
        compare(f"{locked}.as_euler({seq!r})")
        compare(f"{locked}.as_euler({seq!r}, suppress_warnings=True)")


@pytest.mark.parametrize("seq", ["xyz", "ZYX", "zxz"])
def test_180_degrees_reads_back_with_its_sign(seq):
    angles = [[180, 45, 45], [-180, 45, -45], [45, 45, 180], [-45, 45, -180]]
    compare(f"Rotation.from_euler({seq!r}, {angles}, True).as_euler({seq!r}, True)")


@pytest.mark.parametrize("order", ["extrinsic", "intrinsic"])
def test_davenport_angles_agree_about_tilted_axes(order):
    for tilt in (-170, -90, -30, 10, 90, 135):
        last = f"Rotation.from_euler('y', {tilt}, True).apply([1, 0, 0])"
        compare(f"r.as_davenport(r2.apply([eye[0], eye[1], {last}]), {order!r})", (50,))


@each("""
    [Rotation.create_group(name) for name in "TOI"]
    [Rotation.create_group(f"C{n}", axis) for n in range(1, 14) for axis in "XYZ"]
    [Rotation.create_group(f"D{n}", axis) for n in range(1, 14) for axis in "xyz"]
    [r.reduce(Rotation.create_group(name), None, True) for name in ("O", "I", "D6")]
    [r.reduce(right=Rotation.create_group(name)) for name in ("O", "I", "D6")]
    r.reduce(r2[:4], r2[4:], return_indices=True), r[0].reduce(r2[:4], r2[4:], True)
    r.reduce(Rotation.create_group("O"), Rotation.create_group("O")).magnitude()
""")
def test_groups_and_reduction_agree(expression):
    compare(expression, (50,), (7,))


@each("""
    Rotation.random(rng=1), Rotation.random(3, rng=1), Rotation.random(3, rng=[1, 2])
    Rotation.random(None, 1), Rotation.random(3, 1), Rotation.random(3, random_state=1)
    Rotation.random(3, np.random.default_rng(1)), Rotation.random(3, np.random.RandomState(1))
    Rotation.random(3, random_state=np.random.default_rng(1))
    [Rotation.random(3, rng=seed(1)) for seed in (np.random.PCG64, np.random.SeedSequence)]
    np.random.seed(1), Rotation.random(), Rotation.random(3, None), np.random.random(2)
    [(Rotation.random(3, rng=g), g.random(2)) for g in [np.random.default_rng(1)]]
""")
def test_a_seed_gives_the_same_rotations(expression):
    compare(expression)


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.2.0", reason="NumPy refuses it")
def test_a_random_state_given_as_rng_gives_the_same_rotations():
    compare("Rotation.random(3, rng=np.random.RandomState(1))")


@each("""
    Rotation.align_vectors(v, v2), Rotation.align_vectors(v, v2, w)
    Rotation.align_vectors(v, v2, return_sensitivity=True), Rotation.align_vectors(v, v2, w, True)
    Rotation.align_vectors(v, v2, [np.inf, *w[1:]]), Rotation.align_vectors(v, v2, [*w[1:], np.inf])
    Rotation.align_vectors(v[0], v2[0]), Rotation.align_vectors(v[:1], v2[0], [2])
    Rotation.align_vectors(v[0], v2[0], [np.inf])
    [Rotation.align_vectors(a, -a) for a in (*eye, *-eye, v[0])]
""")
def test_alignments_agree(expression):
    for count in (2, 3, 50):
        compare(expression, (count,), (count,))


@each("""
    [S(times) for times in (0, 1.5, np.array(2), np.float32(2.5), [], [4], range(3))]
    S(np.linspace(4, 0, 50)), S(S.times), pickle.loads(pickle.dumps(S))(1.5), copy.deepcopy(S)(3)
    S.times, S.timedelta, S.rotations, S.rotvecs
""")
def test_slerps_agree(expression):
    for times in ("range(5)", "[-1, 0.5, 0.6, 3, 4]"):
        compare(f"(lambda S: ({expression}))(Slerp({times}, r))", (5,))


def test_slerps_agree_on_the_way_round_a_half_turn():
    compare("Slerp(range(4), Rotation(np.eye(4)[[3, 2, 3, 0]]))([0.5, 1.5, 2.5])")


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("knots", [2, 3, 40])
def test_splines_agree(order, knots):
    spline = "RotationSpline(np.cumsum(1 + w), Rotation.from_rotvec(0.3 * v))"
    times = "(2, [], [3], S.times, np.linspace(S.times[0] - 1, S.times[-1] + 1, 99))"
    values = f"([S(times, {order}) for times in {times}], S.times, S.rotations)"
    # Both fits stop once the rates change by less than TOL.
    compare(f"(lambda S: {values})({spline})", (knots,), tolerance=halfturn.RotationSpline.TOL)


@each("""
    Rotation.identity().as_euler("zxz")
    Rotation.identity(3).as_davenport(eye[[0, 1, 0]], "e")
    r.approx_equal(r, degrees=True)
    Rotation.align_vectors([[1, 0, 0], [2, 0, 0]], [[0, 1, 0], [0, 3, 0]])[1]
""")
def test_the_same_calls_warn(expression):
    assert outcome(expression, halfturn)[1] == {UserWarning}
    compare(expression)


REFUSED = {
    ValueError: """
        Rotation.from_quat([0, 0, 0, 0])
        Rotation.from_quat([np.nan, 0, 0, 1])
        Rotation.from_quat(v)
        Rotation.from_matrix(-eye)
        Rotation.from_matrix(0 * eye)
        Rotation.from_matrix(np.eye(4))
        Rotation.from_rotvec(q)
        Rotation.from_mrp(q)
        Rotation.from_euler("", [])
        Rotation.from_euler("xyz", q)
        Rotation.from_euler("xxy", v)
        Rotation.from_euler("xYz", v)
        Rotation.from_davenport(eye, "x", v)
        Rotation.from_davenport(eye[:2], "e", v)
        Rotation.from_davenport(eye + 0.1, "e", v)
        Rotation.identity(-1)
        Rotation.identity(2, shape=2)
        Rotation.identity(shape=[2, 3])
        Rotation.random(3, "seed")
        Rotation.create_group("C0")
        Rotation.create_group("C2", "w")
        Rotation.align_vectors(v, v2)
        Rotation.align_vectors(v, v, -w)
        Rotation.align_vectors(v, v, w * np.inf)
        Rotation.align_vectors(v[0], [0, 0, 0])
        Rotation.align_vectors(v[0], v[1], return_sensitivity=True)
        r.as_euler("xy")
        r.as_davenport(eye + 0.1, "e")
        r * r2
        r.apply(v2)
        r.apply(q)
        r.approx_equal(r2)
        r.mean(-w)
        r.mean([1])
        r.mean(axis=1)
        r[:0].mean()
        r**w
        assigned(r, slice(None), r2)
        RigidTransform.from_matrix(eye)
        RigidTransform.from_matrix(2 * np.eye(4))
        RigidTransform.from_matrix(np.diag([-1, 1, 1, 1]))
        RigidTransform.from_components(v2, r)
        RigidTransform.from_exp_coords(x)
        RigidTransform.from_dual_quat(q)
        t * t2
        t.apply(v2)
        t.mean([1])
        t[None].mean(w)
        Slerp([0], r[:1])
        Slerp([0, 1], r2)
        Slerp([0, 1, 1], r2)
        Slerp([0, 1, 2], r2)(2.5)
        Slerp([0, 1, 2], r2)(np.nan)
        RotationSpline([0, 2, 1], r2)
        RotationSpline([0, 1, 2], r2)(1, 3)
    """,
    TypeError: """
        Rotation.from_euler(None, v)
        Rotation.from_davenport(eye, None, v[0])
        Rotation.identity("3")
        Rotation.identity((2, 3))
        Rotation.identity(shape=(2.0,))
        Rotation.random(3, 1, rng=1)
        Rotation.random(3, rng=1, random_state=1)
        Rotation.random(3, seed=1)
        Rotation.concatenate([r, t])
        RigidTransform.concatenate([t, r])
        RigidTransform.from_rotation(eye)
        len(r[0])
        r[0][0]
        t[0][0]
        list(t[0])
        r * 2
        2 * t
        pow(t, 2, 3)
        assigned(r, 0, q[0])
        assigned(t, 0, r[0])
        Slerp([0, 1], [r[0], r[1]])
    """,
    IndexError: """
        r[5]
        t[-6]
        r[1.0]
        r[np.array([7])]
        r[[True, False]]
        assigned(r, 5, r[0])
    """,
    NotImplementedError: "pow(r, 2, 3)",
}


@pytest.mark.parametrize("error", REFUSED)
@pytest.mark.parametrize("library", [halfturn, transform], ids=["ours", "SciPy"])
def test_the_same_calls_raise_the_same_type(error, library):
    scope = names(library, (5,), (3,))
    for expression in REFUSED[error].strip().splitlines():
        with pytest.raises(error):  # noqa: PT012
            eval(expression.strip(), scope)
            pytest.fail(f"{expression.strip()} was accepted")


def compare_recording(seq, angles, degrees):
    """Returns both batches, once they agree in every form that has no singular point."""
    ours, theirs = (m.Rotation.from_euler(seq, angles, degrees) for m in (halfturn, transform))
    for form in ("as_quat", "as_matrix", "as_rotvec", "as_mrp", "magnitude", "inv", "mean"):
        assert_same(getattr(ours, form)(), getattr(theirs, form)(), 1e-14)
    assert_same(ours[:-1].inv() * ours[1:], theirs[:-1].inv() * theirs[1:], 1e-14)

    read = ours.as_euler(seq)
    again = halfturn.Rotation.from_euler(seq, read)
    assert (again * ours.inv()).magnitude().max() <= 8 * EPS
    # The outer angles lose accuracy as one over the distance from gimbal lock.
    clearance = np.abs(np.sin(read[..., 1:2]) if seq[0] == seq[2] else np.cos(read[..., 1:2]))
    assert (np.abs(read - theirs.as_euler(seq)) * clearance).max() < 1e-14
    return ours, theirs


def test_a_motion_capture_through_gimbal_lock_agrees(recordings):
    lines = (recordings / "cmu.bvh").read_text().partition("Frame Time")[2].splitlines()[1:]
    angles = np.loadtxt(lines)[:, 3:].reshape(1900, 31, 3)
    ours, theirs = compare_recording("ZYX", angles, True)
    assert_same(ours.mean(axis=0), theirs.mean(axis=0))

    frames, between = np.arange(1900) / 120, np.linspace(0, 15, 1000)
    hips = {m: m.Rotation.from_euler("ZYX", angles[:, 0], True) for m in (halfturn, transform)}
    assert_same(*(m.Slerp(frames, hips[m])(between) for m in hips))
    splines = [m.RotationSpline(frames, hips[m]) for m in hips]
    for order in (0, 1, 2):
        assert_same(*(spline(between, order) for spline in splines), halfturn.RotationSpline.TOL)


def test_a_crystal_map_agrees(recordings):
    angles = np.loadtxt(recordings / "ebsd.ang", usecols=(0, 1, 2))
    assert angles.shape == (20000, 3)
    ours, theirs = compare_recording("ZXZ", angles, False)
    assert_same(*(r.reduce(None, r.create_group("D6"), True) for r in (ours, theirs)))
