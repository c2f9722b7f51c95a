"""The stand-ins that patch_scipy() puts in SciPy's place. SciPy's own classes are the reference."""

import abc
import copyreg
import inspect
import itertools
import pickle
import sys
from types import ModuleType, SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from patching import PRESENT, falling_back, from_1_16, from_1_17, patch_quietly, patched
from scipy_peer import VERSION, assert_same, each, names, outcome, transform

import halfturn
from halfturn import patch_scipy, unpatch_scipy

SCIPY = SimpleNamespace(**{name: getattr(transform, name) for name in PRESENT})
_patched = pytest.fixture(autouse=True)(patched)

# For the methods that take any. "@" is an object of the method's own class.
ARGUMENTS = {
    **dict.fromkeys(["from_rotvec", "from_mrp", "from_translation", "apply"], "v"),
    **dict.fromkeys(["__mul__", "approx_equal"], "@2"),
    **dict.fromkeys(["__pow__", "__getitem__"], "2"),
    "__init__": "q if @ is r else t.as_matrix()",
    "__setitem__": "0, @2[1]",
    "align_vectors": "eye, eye[[1, 2, 0]]",
    "as_davenport": "eye, 'e'",
    "as_euler": "'xyz'",
    "concatenate": "[@ * @.identity(5), @2 * @.identity(5)]",
    "create_group": "'O'",
    "from_components": "v, r",
    "from_davenport": "eye, 'e', v",
    "from_dual_quat": "x",
    "from_euler": "'xyz', v",
    "from_exp_coords": "x[..., :6]",
    "from_matrix": "@.as_matrix()",
    "from_quat": "q",
    "from_rotation": "r",
    "random": "3, 1",
    "reduce": "Rotation.create_group('O')",
}
# What is compared, where that is not the whole result.
READINGS = {
    "__iter__": "list({})",
    "__repr__": "type({})",
    "align_vectors": "{}[0].as_matrix()",
    "mean": "{}.as_matrix()",
}


def compare(expression, shape=(5,)):
    """A comment in the expression names the methods that are to fall back. No others may."""
    with falling_back(*expression.partition("#")[2].split()):
        patched = outcome(expression, transform, shape, shape)
    stand_ins = SimpleNamespace(**{name: getattr(transform, name) for name in PRESENT})
    unpatch_scipy()
    assert_same(patched, outcome(expression, SCIPY, shape, shape), 1e-9, stand_ins)


def readable(value):
    value = value(1.5) if callable(value) else value
    return value if isinstance(value, np.ndarray) else value.as_matrix()


def state_of_scipy():
    modules = [module for name, module in sys.modules.items() if "spatial.transform" in name]
    owners = [*modules, *vars(SCIPY).values()]
    return [dict(vars(owner)) for owner in owners], dict(copyreg.dispatch_table)


def test_one_unpatch_takes_back_any_number_of_patches():
    stand_in, turn = transform.Rotation, transform.Rotation.from_rotvec([0, 0, 0.5])
    unpatch_scipy()
    before = state_of_scipy()
    assert transform.Rotation is SCIPY.Rotation
    assert_allclose((turn * turn).magnitude(), 1)
    patch_quietly()
    patch_scipy()
    assert transform.Rotation is stand_in
    assert state_of_scipy() != before
    unpatch_scipy()
    unpatch_scipy()
    assert state_of_scipy() == before


@pytest.mark.skipif(not hasattr(transform, "rotation"), reason="SciPy has removed it")
def test_the_deprecated_module_gives_the_stand_ins_and_still_warns():
    with pytest.warns(DeprecationWarning, match="Rotation"):
        assert transform.rotation.Rotation is transform.Rotation


@each("""
    Rotation(q), Rotation.from_euler("xyz", v, degrees=True), r * r2, r[0] * r2[0], r.inv(), r[1:]
    r.apply(v), r.as_euler("ZYX"), r.mean(w).as_matrix(), list(r), len(r), assigned(r2, 0, r[1])
    Slerp(range(5), r)([0.5, 4]), Slerp(range(5), r)(1), RotationSpline([0, 1], r[:2])([0.5], 1)
""")
def test_ordinary_calls_run_none_of_scipys_code(expression):
    scope, files = names(transform, (5,), (5,)), set()
    sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
    try:
        eval(expression, scope)
    finally:
        sys.setprofile(None)
    assert not [file for file in files if file.endswith("originals.py") or "spatial" in file]
    compare(expression)


@each("""
    [Rotation.from_euler("z", a, True).as_rotvec() for a in (180, -180, 180.0, [[540], [-540]])]
    [Rotation.from_rotvec(a, True).as_mrp() for a in ([0, -180, 0], -180 * eye, -180 * eye[0])]
    [Rotation.from_rotvec(a, True) for a in (v, v[::2], q[:, 1:], v.T[:, :3], v.astype(">f8"))]
    Rotation.from_euler("z", np.array(30.0), True), Rotation.from_rotvec(np.arange(3), True)
    [Rotation.from_euler("zy", a, True) for a in ([w[0], 9], q[0, ::2], np.arange(2), [[1, 2]])]
    Rotation.from_euler("z", w[0], True), Rotation.from_rotvec(np.tile(v, (40, 1)), True)
    Slerp([0, 1], Rotation.from_euler("z", [[180], [0]], degrees=True))(0.5)
    RotationSpline([0, 1], Rotation.from_euler("z", [[0], [-180]], degrees=True))(0.5)
    Rotation.from_quat(["1", "0", "0", "0"])  # Rotation.from_quat
    Rotation(quat=["0", "1", "0", "0"])  # Rotation.__init__
    Rotation.from_euler("z", "30", degrees=True)  # Rotation.from_euler
    RotationSpline(["0", "1"], r[:2])("0.5")
    Rotation.from_euler("z", [10]), Rotation.from_euler("z", [[10]]), r[np.where(w > 0)[0]]
    r.reduce(r2, None, True), r[0].reduce(r2, r, return_indices=True)
    Rotation.create_group("D3"), Rotation.random(3, 1), Rotation.concatenate([r, r2[0]])
    [getattr(Slerp(range(5), r), a) for a in ("times", "timedelta", "rotations", "rotvecs")]
    [(S.interpolator.c, S(9, 2)) for S in [RotationSpline(range(5), Rotation.from_rotvec(v / 9))]]
    copy.copy(r), copy.deepcopy(r[0])
    copy.deepcopy(Slerp(range(5), r))(1.5)  # Slerp.__call__
""")
def test_results_follow_scipy_where_our_classes_differ(expression):
    compare(expression)


@each("""
    Rotation.create_group("O").mean(), Rotation.create_group("C2").mean([1, 1])  # Rotation.mean
    Rotation.align_vectors([[1, 2, 3], [2, 4, 6]], [[0, 1, 0], [0, 3, 0]])  # Rotation.align_vectors
    Rotation.align_vectors(0 * v, v2)  # Rotation.align_vectors
""")
def test_a_tie_gets_scipys_choice_and_scipys_warning(expression):
    compare(expression)
    with pytest.warns(UserWarning, match="do not fix one"):
        eval(expression, names(halfturn, (5,), (5,)))


@each("""
    Slerp([0.1, 0.3], r[:2])(0.1), Slerp([0.1, 0.3], r[:2])(0.3), Slerp([0, 1], r[:2])([0, 1])
    len(Rotation.create_group("C2").mean([1, 1 + 1e-13]).as_quat())
    len(Rotation.create_group("C2").mean([1, 1 + 1e-15]).as_quat())  # Rotation.mean
    Rotation.align_vectors([[1, 0, 0], [1, 1e-3, 0]], [[0, 1, 0], [0, 1, 1e-3]])[0].as_matrix()
    Rotation.from_quat([0, 0, 1e-150, 1e-150])
""")
def test_each_side_of_a_limit_takes_its_route(expression):
    compare(expression)


@from_1_16
@each("""
    np.shape(r[0].approx_equal(r[0])), r.approx_equal(r2, 2.0)
    r.approx_equal(r, degrees=True)  # Rotation.approx_equal
    (Rotation.from_euler("z", -180, True) ** 0.5), Rotation.from_davenport(eye[:1], "e", [-180], 1)
    Rotation.from_euler("xyz", (0, 0, -180), degrees=True).as_quat(canonical=True)
    r**-1, r[0] ** 2, r**0.5, t**-1, r[np.int64(1)], assigned(r, np.int32(-1), r2[0])
    t * t2, t.inv(), t.rotation, t.as_components(), t[0], list(t), t**2, t.apply(v)
    RigidTransform(t.as_matrix()), RigidTransform.concatenate([t, t2[0]]), assigned(t, 0, t2[1])
""")
def test_newer_results_follow_scipy(expression):
    compare(expression)


@from_1_17
@each("""
    Slerp(["0", "1"], r[0][:2])("0.5")
    r[0, 1], r[(0,)], assigned(r2, (0, 1), r[0][0])  # Rotation.__getitem__ Rotation.__setitem__
    r._quat, r[0][0]._quat, t._matrix, r._single
    Rotation.identity(2.5), r[0].mean(np.zeros(3)).single  # Rotation.identity Rotation.mean
    r[0].apply(["1", "2", "3"])  # Rotation.apply
""")
def test_batches_in_two_dimensions_follow_scipy(expression):
    compare(expression, (2, 3))


@each("""
    Rotation([0, 0, 0, 0])
    Rotation.from_matrix([1, 2])
    Rotation.from_rotvec(1)
    r * r2[:2]
    len(r[0])
    r[0][0]
    assigned(r, 0, "text")
    Slerp([1, 0], r[:2])
    Slerp(range(5), r)(9)
    Slerp(range(5), r)([[1, 2], [3, 4]])
    Slerp(range(5), r)([1, np.nan])
    Slerp(range(5), r)([1, None])
    Slerp(range(5), r)(np.nextafter(4, 5))
    Slerp(range(1, 6), r)([np.nextafter(1, 0), 2])
    Slerp([0, 0.1], r[:2])(np.float32([0.1]))
    Slerp(range(5), r)(type("Time", (), {"sec": 1, "nanosec": 0})())
    RotationSpline(range(5), r)([[1, 2], [3, 4]])
    RotationSpline(range(5), r)(1, 3)
""")
def test_errors_are_scipys_own(expression):
    errors = []
    for library in (transform, SCIPY):
        with pytest.raises((TypeError, ValueError, IndexError)) as caught:
            eval(expression, names(library, (5,), (5,)))
        errors.append((caught.type, str(caught.value), repr(caught.value.__context__)))
    assert errors[0] == errors[1]


@pytest.mark.parametrize("name", ["Rotation", "RigidTransform"])
@pytest.mark.parametrize("shape", [(), (5,)])
def test_every_method_gives_scipys_result_without_falling_back(name, shape):
    if name not in PRESENT:
        pytest.skip("SciPy lacks it")
    theirs = getattr(SCIPY, name)
    public = [member for member in dir(theirs) if member[0] != "_"]
    operators = ["__init__", "__mul__", "__pow__", "__repr__"]
    operators += ["__len__", "__iter__", "__getitem__", "__setitem__"] if shape else []
    if VERSION < (1, 17) and not shape:
        public = [member for member in public if member != "mean"]  # SciPy wants a batch
    own = "r" if name == "Rotation" else "t"
    for member in filter(vars(theirs).__contains__, public + operators):
        arguments = ARGUMENTS.get(member, "").replace("@", own)
        called = f"({arguments})" if callable(getattr(theirs, member)) else ""
        patch_quietly()
        compare(READINGS.get(member, "{}").format(f"{own}.{member}{called}"), shape)


@pytest.mark.filterwarnings("ignore:The unit of the quantity is stripped")
@pytest.mark.parametrize("curve", ["Slerp", "RotationSpline"])
@pytest.mark.parametrize("library", ["astropy.units", "pint"])
def test_curves_read_units_and_masks_as_scipy_does(curve, library):
    quantity = pytest.importorskip(library).Quantity
    turns = transform.Rotation.from_rotvec([[0, 0, 0], [0, 0, 1]])
    path = getattr(transform, curve)(quantity(np.array([0, 1000]), "ms"), turns)
    with falling_back():
        for asked in (quantity(500, "ms"), quantity([500.0], "ms"), np.ma.array([500], mask=True)):
            assert_allclose(path(asked).magnitude(), 0.5)


@pytest.mark.parametrize("name", ["Rotation", "RigidTransform"])
def test_pandas_takes_a_stand_in_as_it_takes_scipys_object(name):
    pandas = pytest.importorskip("pandas")
    if name not in PRESENT:
        pytest.skip("SciPy lacks it")
    outcomes = []
    for library in (transform, SCIPY):
        frame, single = pandas.DataFrame({"x": [1, 2]}), getattr(library, name).identity()
        try:
            frame["r"] = single
            outcomes.append(frame["r"][1] is single)
        except TypeError:
            outcomes.append(TypeError)
    assert outcomes[0] == outcomes[1]
    assert len(list(getattr(transform, name).identity(3))) == 3


@from_1_17
def test_operators_refuse_what_scipy_refuses():
    turn = transform.Rotation.identity()
    with pytest.raises(TypeError, match="unsupported operand"):
        2**turn
    with pytest.raises(NotImplementedError):
        pow(turn, 2, 3)
    with pytest.raises(TypeError):
        list(turn)


@pytest.mark.parametrize("form", [np.array, np.float32, np.int64, np.ndarray.tolist])
@each("""
    Rotation.from_rotvec(angles, degrees)
    Rotation.from_rotvec(angles[1], degrees)
    Rotation.from_euler("xyz", angles, degrees)
    Rotation.from_euler("ZY", [row[:2] for row in angles], degrees)
    Rotation.from_euler("z", [row[:1] for row in angles], degrees)
    Rotation.from_davenport(np.eye(3), "e", angles, degrees)
""")
def test_degrees_give_the_bits_of_their_radians(expression, form):
    if "davenport" in expression and not hasattr(SCIPY.Rotation, "from_davenport"):
        pytest.skip("SciPy lacks it")
    angles = np.array(list(itertools.product([0.0, 180, -180, 37, 90, 540], repeat=3)))
    found, expected = (
        eval(expression, {"np": np, "Rotation": library.Rotation} | given).as_quat()
        for library, given in [
            (transform, {"angles": form(angles), "degrees": True}),
            (halfturn, {"angles": np.radians(angles), "degrees": False}),
        ]
    )
    assert_array_equal(found, expected)


def test_what_scipy_gets_wrong_is_right():
    for bad in (np.diag([np.inf, 1, 1]), [["inf", 0, 0], [0, 1, 0], [0, 0, 1]]):
        with pytest.raises((ValueError, TypeError), match="matrix"):
            transform.Rotation.from_matrix(matrix=bad)
    assert_allclose(transform.Rotation([1e200, 0, 0, 1e200]).as_rotvec(), [np.pi / 2, 0, 0])


@pytest.mark.parametrize("angles", [[10, 20], (0, 10, 20), np.arange(4.0)], ids=len)
def test_a_row_of_angles_about_one_axis_is_refused_where_scipy_refuses_it(angles):
    if VERSION < (1, 17):
        assert len(transform.Rotation.from_euler("z", angles)) == len(angles)
    else:
        with pytest.raises(ValueError, match="angles"):
            transform.Rotation.from_euler("z", angles)


@pytest.mark.skipif(VERSION >= (1, 17), reason="SciPy turns times into floats")
def test_older_slerp_keeps_integer_times_exact():
    compare("Slerp([2**60, 2**60 + 4], r[:2])([2**60 + 1])")


@from_1_16
@each("""
    shared * t, t * shared, shared * shared, shared.inv() * t, shared**2 * t, shared[1:] * t[0]
    shared.rotation * r, shared.as_components()[1] * r, r * shared.rotation
    assigned(shared, 1, t[0]), RigidTransform.concatenate([t, shared])
    shared.from_rotation(r), shared.from_components(v, r), shared.concatenate([t, shared])
""")
def test_a_transform_that_shares_its_matrix_mixes_with_the_others(expression):
    """It is SciPy's own object, so its results need not be stand-ins."""
    shared = "RigidTransform(t.inv().as_matrix(), normalize=False, copy=False)"
    facts = "isinstance(x, Rotation), isinstance(x, RigidTransform), x.as_matrix()"
    compare(f"[({facts}) for x in (lambda shared: ({expression}))({shared})]")


@from_1_16
def test_a_transform_can_share_the_callers_matrix():
    matrix = np.eye(4)
    shared = transform.RigidTransform(matrix, normalize=False, copy=False)
    copied = transform.RigidTransform(matrix, normalize=False)
    matrix[0, 3] = 2
    assert isinstance(shared, transform.RigidTransform)
    assert (shared.translation[0], copied.translation[0]) == (2, 0)
    assert pickle.loads(pickle.dumps(shared)).translation[0] == 2


@from_1_17
def test_attributes_can_be_set_on_a_class_and_on_an_object(monkeypatch):
    turn = transform.Rotation.identity()
    turn.frame = "map"
    monkeypatch.setattr(transform.Rotation, "up", lambda self: self.apply([0, 0, 1]), False)
    monkeypatch.setattr(transform.Rotation, "__mul__", lambda self, other: self.frame)
    assert_array_equal(turn.inv().up(), [0, 0, 1])
    assert turn * turn == "map"


@pytest.mark.skipif(VERSION < (1, 18), reason="SciPy refuses these products")
@pytest.mark.parametrize("shape", [(), (5,)])
def test_rotations_and_transforms_multiply_as_in_scipy(shape):
    with pytest.raises(ValueError, match="broadcast"):
        transform.Rotation.identity(2) * transform.RigidTransform.identity(3)
    compare("r * t, t * r, r * t2 * r2, r * RigidTransform.identity(5)", shape)


def test_curves_heed_their_attributes():
    turns = transform.Rotation.from_rotvec([[0, 0, 0], [0, 0, 1], [2, 0, 0], [0, 2, 0]])
    slerp = transform.Slerp(range(4), turns)
    slerp.times += 10
    assert_allclose(slerp(10.5).as_rotvec(), [0, 0, 0.5])
    rough = type("Rough", (transform.RotationSpline,), {"MAX_ITER": 1})(range(4), turns)
    assert not np.allclose(rough(1.5, 1), transform.RotationSpline(range(4), turns)(1.5, 1))


def test_a_curve_can_be_initialised_again():
    first, second = (names(transform, (3,), (3,))[name] for name in ("r", "r2"))
    slerp = transform.Slerp(range(3), first)
    assert slerp.times[-1] == 2
    slerp.__init__([0, 2, 4], second)
    assert slerp.times[-1] == 4
    assert_allclose(slerp(4).as_matrix(), second[2].as_matrix(), atol=1e-12)


def test_a_spline_through_large_turns_settles_where_scipys_would_with_more_rounds():
    patient = type("Patient", (SCIPY.RotationSpline,), {"MAX_ITER": 100})
    spline = objects_of(transform)["RotationSpline"]
    expected = patient(spline.times, names(SCIPY, (5,))["r"])
    assert_allclose(spline([0.5, 2.5], 1), expected([0.5, 2.5], 1), atol=spline.TOL, rtol=0)


def test_methods_show_scipys_signature_and_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(transform.Rotation.__rmul__)) is transform.Rotation.__rmul__
    for name in ("from_quat", "as_euler"):
        method = getattr(transform.Rotation, name)
        assert method.__doc__ == getattr(SCIPY.Rotation, name).__doc__
        assert pickle.loads(pickle.dumps(method)) == method
    if VERSION >= (1, 17):
        assert inspect.signature(method) == inspect.signature(SCIPY.Rotation.as_euler)


def objects_of(library):
    scope = names(library, (5,))
    curves = {name: scope[name](range(5), scope["r"]) for name in ("Slerp", "RotationSpline")}
    return {"Rotation": scope["r"], "RigidTransform": scope.get("t"), **curves}


@pytest.mark.parametrize("name", PRESENT)
def test_isinstance_holds_for_all_three_and_nothing_else(name):
    stand_in = getattr(transform, name)
    subclass = type("Sub", (stand_in,), {})
    for library in (transform, halfturn, SCIPY):
        for kind, value in objects_of(library).items():
            assert isinstance(value, stand_in) == (kind == name)
            assert not isinstance(value, subclass)


@each("""
    r * r2, r[0] * r2[0], r[0] * r2, r.reduce(r2[:2], r2[2:])
    type(r).concatenate([r, r2, r2[0]]), assigned(r, 0, r2[1]), assigned(r, slice(2), r2[:2])
    Slerp(range(5), r2)(0.5), RotationSpline([0, 1], r2[:2])(0.5)
    r.approx_equal(r2, 2.0), type(r).concatenate(r2), t * t2, t[0] * t2[0], assigned(t, 0, t2[1])
    type(t).from_rotation(r2), type(t).from_components(v, r2), type(t).concatenate([t, t2])
""")
def test_all_three_mix_in_either_order(expression):
    if VERSION < (1, 16) and "t2" in expression:
        pytest.skip("SciPy has no RigidTransform yet")
    expected = eval(expression, names(SCIPY, (5,), (5,)))
    for first, second in itertools.permutations((transform, halfturn, SCIPY), 2):
        if first is SCIPY and VERSION < (1, 17):
            continue  # a compiled class refuses all others
        scope, other = (names(library, (5,), (5,)) for library in (first, second))
        found = eval(expression, scope | {name: other.get(name) for name in ("r2", "t2")})
        for pair in zip(found, expected, strict=True):
            assert_allclose(*map(readable, pair), atol=1e-12)


def test_our_own_classes_still_convert_and_multiply():
    for name, value in objects_of(halfturn).items():
        if name in ("Rotation", "RigidTransform") and name in PRESENT:
            ours, stand_in = getattr(halfturn, name), getattr(transform, name)
            converted = value.as_scipy()
            assert type(converted) is stand_in
            assert type(value * converted) is type(ours.from_scipy(converted)) is ours
            assert type(converted * value) is stand_in
            assert_same(ours.from_scipy(objects_of(SCIPY)[name]), converted)
            assert_same(value * converted, value * value)


def subclass_of(base):
    class Tagged(base, abc.ABC):
        def __init__(self, *args, **keywords):
            super().__init__(*args, **keywords)
            self.tag = "set"

        def inv(self):
            return super().inv()

    return Tagged


@each("""
    s.inv(), s * s, s * r, r * s, s[0], s[1:], s.mean(), s.reduce(r), next(iter(s)), copy.copy(s)
    S.from_quat(q), S.from_euler("z", 1, True), S.identity(), S.random(), S.create_group("T")
    S.concatenate([s, r]), S.align_vectors(v, v2)[0], S.from_quat(["1", "0", "0", "0"])
""")
def test_a_subclass_gets_back_what_scipy_would_give_it(expression):
    kinds = []
    for library in (transform, SCIPY):
        scope = names(library, (5,), (5,)) | {"S": subclass_of(library.Rotation)}
        scope["s"] = scope["S"](scope["q"])
        kinds.append([(type(x).__name__, hasattr(x, "tag")) for x in eval(expression, scope)])
    assert kinds[0] == kinds[1]


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
@pytest.mark.parametrize("name", PRESENT)
def test_pickles_cross_the_patch_both_ways(name, protocol):
    made = objects_of(transform)[name]
    expected = readable(made)
    patched, earlier = (pickle.dumps(x, protocol) for x in (made, objects_of(SCIPY)[name]))
    assert b"halfturn" not in patched
    assert type(pickle.loads(patched)) is getattr(transform, name)
    unpatch_scipy()
    for data in (patched, earlier, pickle.dumps(made, protocol)):
        assert type(pickle.loads(data)) is getattr(SCIPY, name)
        assert_allclose(readable(pickle.loads(data)), expected, atol=1e-12)
    if name != "RigidTransform" or VERSION >= (1, 17):  # 1.16 cannot pickle its own
        stored = pickle.dumps(objects_of(SCIPY)[name])
        patch_quietly()
        assert_allclose(readable(pickle.loads(stored)), expected, atol=1e-12)
        if name == "Rotation":
            assert_allclose((pickle.loads(stored) * made.inv()).magnitude(), 0, atol=1e-12)


def test_the_warning_names_the_modules_that_came_first(monkeypatch):
    unpatch_scipy()
    holdings = {
        "by_class": SCIPY.Slerp,
        "by_subclass": subclass_of(SCIPY.Rotation),
        "by_module": transform,
    }
    for name, value in holdings.items():
        monkeypatch.setitem(sys.modules, name, ModuleType(name))
        sys.modules[name].held = value
    with pytest.warns(RuntimeWarning, match="by_class, by_subclass") as caught:
        patch_scipy()
    assert "by_module" not in str(caught[0].message)
    assert caught[0].filename == __file__
    assert transform.Rotation is not SCIPY.Rotation


@pytest.mark.parametrize("cause", ["SCIPY_ARRAY_API", "1.8 and later"])
def test_nothing_is_patched_that_cannot_be_served(cause, monkeypatch):
    unpatch_scipy()
    if cause == "SCIPY_ARRAY_API":
        monkeypatch.setenv(cause, "1")
    else:
        monkeypatch.setattr("halfturn._patch.libraries.scipy.RELEASE", (1, 7))
    with pytest.warns(RuntimeWarning, match=f"not patched.*{cause}"):
        patch_scipy()
    assert transform.Rotation is SCIPY.Rotation
