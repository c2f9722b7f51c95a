"""The fast paths for plain-Python libraries. Each library's own code is the reference.

A line is an expression over the library's names and over these, which are drawn anew for each call:

    a, b, c  angles          axes   a sequence of Euler axes     f   a fraction
    v, v2    vectors         u      a unit vector                q, q2   quaternions
    R        a 3×3 matrix    T      a 4×4 matrix                 A, B    pyquaternion's objects
"""

import importlib
import inspect
import pickle
import sys
import warnings
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from patched_libraries import MODULES, assert_same, installed, outcomes

import halfturn
from halfturn import quat
from halfturn._patch.report import FALLBACKS

LINES = {
    "pyquaternion": """
        Quaternion(q); Quaternion(*q); Quaternion(array=q); Quaternion(); Quaternion(a)
        Quaternion(A).q is A.q; Quaternion(vector=v); Quaternion(scalar=a, vector=v)
        Quaternion(w=a, x=b, y=c, z=f); Quaternion(matrix=R); Quaternion(matrix=T)
        Quaternion(axis=v, angle=a); Quaternion(axis=v, radians=a); Quaternion(axis=v, degrees=a)
        A * B; A * a; A.inverse; A.conjugate; A.rotate(v); A.rotation_matrix
        A.transformation_matrix; A.yaw_pitch_roll; A.axis; A.angle
        Quaternion.slerp(A, B, f); Quaternion.slerp(q0=A, q1=B, amount=a); A.slerp(A, A)
        Quaternion.slerp(A, Quaternion(-A.q + 0.01), f)
        (lambda kept: (A.rotation_matrix, A.q is kept, kept))(A.q)
    """,
    "transforms3d": """
        quat2mat(q); mat2quat(R); qmult(q, q2); qconjugate(q); quat2axangle(q)
        rotate_vector(v, q); rotate_vector(v, q, is_normalized=False)
        axangle2quat(v, a); axangle2quat(u, a, True); axangle2mat(v, a); axangle2mat(u, a, True)
        axangle2aff(v, a); axangle2aff(v, a, v2); axangle2euler(v, a, axes)
        euler2mat(a, b, c); euler2mat(a, b, c, axes); euler2quat(a, b, c, axes=axes)
        euler2axangle(a, b, c, axes); mat2euler(R, axes); mat2euler(T); quat2euler(q, axes)
    """,
    "trimesh": """
        translation_matrix(v); rotation_matrix(a, v); rotation_matrix(a, v, point=v2)
        euler_matrix(a, b, c, axes); euler_from_matrix(R, axes); euler_from_matrix(T)
        euler_from_quaternion(q, axes); quaternion_from_euler(a, b, c, axes)
        quaternion_about_axis(a, v); quaternion_matrix(q); quaternion_from_matrix(T)
        quaternion_from_matrix(R); quaternion_multiply(q, q2); quaternion_conjugate(q)
        quaternion_inverse(q); quaternion_slerp(q, q2, f); compose_matrix(v, u, (a, b, c), v2)
        compose_matrix(translate=v); decompose_matrix(T); decompose_matrix(T @ STRETCH)
    """,
    "pytransform3d": """
        check_matrix(R); check_matrix(R, 1e-9, False); np.shares_memory(check_transform(T), T)
        check_transform(T, strict_check=False); transform_from(R, v); invert_transform(T)
        invert_transform(T, check=False); concat(T, T); matrix_from_axis_angle([*v, a])
    """,
}
# Options that are always the original's, and calls that it refuses.
DECLINED = {
    "pyquaternion": """
        Quaternion(real=a, imaginary=v); Quaternion(axis=v); Quaternion(None); Quaternion("1")
        Quaternion(matrix=R, atol=0.1); A.rotate(B); A * q; A.slerp(A, q)
        type("Sub", (Quaternion,), {"_normalise": lambda self: None})(q).rotation_matrix
    """,
    "transforms3d": """
        axangle2quat(v, a, True); axangle2mat(v, a, True); quat2axangle(q, 2.0); qmult(q)
        qmult([1, 2, 3, 4], (0, 1, 0, 0)); euler2mat(a, b, c, "SXYZ"); mat2quat(T)
        euler2quat(a, b, c, (0, 1, 0, 1)); quat2euler(q, "sxxz"); quat2mat(quaternion=q)
    """,
    "trimesh": """
        translation_matrix(v[:2]); quaternion_from_matrix(T, True); quaternion_matrix([q, q2])
        quaternion_slerp(q, q2, f, 1); quaternion_slerp(q, q2, f, 0, False)
        quaternion_slerp(q, q2, 1); compose_matrix(perspective=q); euler_matrix(a, b, c, "SXYZ")
        decompose_matrix(T * [-1, 1, 1, 1]); decompose_matrix(T.T)
    """,
    "pytransform3d": """
        check_matrix(R, -1); check_matrix(T); check_transform(R); check_transform(T.T, False)
    """,
}
SEQUENCES = [f + a + b + c for f, a, b, c in product("sr", *["xyz"] * 3) if a != b != c]
STRETCH = np.array([[2, 0.3, -0.2, 0], [0, 0.5, 0.4, 0], [0, 0, 3, 0], [0, 0, 0, 1]])
SPECIAL_ANGLES = np.pi * np.array([0, 0.5, -0.5, 1, -1, 2, 0.25])
ODD_NUMBERS = [np.nan, np.inf, None, "1", 1j, True, 1e200, 1e-200, 2**70, Fraction(1, 3)]
ODD_NUMBERS += [np.float32(0.1), np.array(0.5), np.int8(100)]
ODD_FORMS = [
    *(np.float32, np.ma.array, np.zeros_like, np.negative, np.ndarray.tolist),
    *(lambda x, k=k: x * k for k in (1e-200, 1e-9, 1e200, np.nan, 1j, 1 + 4e-7, 1 + 2e-5, 3)),
    *(lambda x, k=k: x.round(k) for k in (3, 7, 11)),
    lambda x: x.astype(">f8"),
    lambda x: x.round().astype(np.int64),
    lambda x: x.round().astype(np.int64) * 2**40,
    lambda x: x[:-1],
    lambda x: x[None],
    lambda x: x + np.eye(*x.shape)[::-1] * 1e-3 if x.ndim == 2 else x,
]


def ordinary(rng):
    """Well away from every tie, in the forms that programs pass."""
    forms = [np.array, np.ndarray.tolist, tuple, lambda x: np.repeat(x, 2)[::2]]
    form = forms[rng.integers(4)]
    q, q2, u = (x / np.linalg.norm(x) for x in map(rng.standard_normal, (4, 4, 3)))
    a, b, c = rng.uniform(-7, 7, 3).tolist()
    vectors = {"q": q * rng.choice([1, 3]), "q2": q2, "u": u}
    vectors |= {"v": rng.normal(size=3), "v2": rng.integers(-9, 9, 3)}
    numbers = {"a": a, "b": np.float64(b), "c": round(c), "f": rng.uniform()}
    return with_matrices(numbers | {k: form(x) for k, x in vectors.items()}, rng)


def with_matrices(values, rng):
    pose = np.eye(4, order=rng.choice(["C", "F"]))
    pose[:3, :3] = quat.to_matrix(values["q"], scalar_first=True)
    pose[:3, 3] = values["v2"]
    return values | {"R": pose[:3, :3], "T": pose, "axes": SEQUENCES[rng.integers(24)]}


def special(rng):
    """At and beside no turn, half-turns and gimbal lock."""
    values = ordinary(rng)
    offset = rng.choice([0, 0, 1e-15, 1e-12, 1e-8, 1e-5, 0.02]) * rng.normal(size=3)
    angles = rng.choice(SPECIAL_ANGLES, 3) + offset
    angles[rng.integers(3)] += rng.choice([0, 0.4])
    axes = SEQUENCES[rng.integers(24)]
    seq = axes[1:] if axes[0] == "s" else axes[1:].upper()
    q = quat.from_euler(seq, angles, scalar_first=True) * rng.choice([1, -1])
    values |= dict(zip("abc", angles.tolist(), strict=True))
    perpendicular = q[[1, 0, 3, 2]] * [-1, 1, -1, 1]
    values |= {"q": q, "q2": [q.copy(), -q, q + 1e-8, perpendicular][rng.integers(4)]}
    values |= {"v": np.eye(3, dtype=int)[rng.integers(3)].tolist(), "f": rng.choice([0, 1, 0.5])}
    return with_matrices(values, rng) | {"axes": axes}


def odd(rng):
    values = ordinary(rng)
    for name, value in values.items():
        if name != "axes" and rng.uniform() < 0.5:
            values[name] = (
                ODD_FORMS[rng.integers(len(ODD_FORMS))](np.array(value, float))
                if np.ndim(value)
                else ODD_NUMBERS[rng.integers(len(ODD_NUMBERS))]
            )
    return values


def compare(library, line, draw, count):
    """Returns how many calls fell back."""
    rng = np.random.default_rng(0)
    draws = [draw(rng) for _ in range(count)]
    expected = outcomes(library, line, draws, {"STRETCH": STRETCH})
    halfturn.patch(library)
    FALLBACKS[library].clear()
    found = outcomes(library, line, draws, {"STRETCH": STRETCH})
    halfturn.unpatch(library)
    for values, ours, theirs in zip(draws, found, expected, strict=True):
        try:
            assert_same(ours, theirs)
        except AssertionError as error:
            raise AssertionError(f"{line} differs for {values}") from error
    return FALLBACKS[library].total()


def split(text):
    return [part.strip() for line in text.strip().splitlines() for part in line.split(";")]


def table_of(library):
    return importlib.import_module(f"halfturn._patch.libraries.{library}").TABLE


def member(key):
    module, _, path = key.partition(":")
    owner, _, name = path.rpartition(".")
    found = vars(getattr(sys.modules[module], owner) if owner else sys.modules[module])[name]
    return found.fget if isinstance(found, property) else getattr(found, "__func__", found)


@pytest.fixture(params=MODULES)
def library(request):
    installed(request.param)
    yield request.param
    halfturn.unpatch()


def test_ordinary_input_takes_the_fast_paths_and_gets_the_librarys_results(library):
    for line in split(LINES[library]):
        # One draw in a hundred is beside gimbal lock.
        assert compare(library, line, ordinary, 40) <= 2 * ("euler" in line or "compose" in line)


@pytest.mark.parametrize("draw", [special, odd])
def test_hard_input_gets_the_librarys_results_warnings_and_errors(library, draw):
    for line in split(LINES[library]):
        compare(library, line, draw, 60)


def test_what_has_no_fast_path_is_counted(library):
    for line in split(DECLINED[library]):
        assert compare(library, line, ordinary, 3) >= 3, line


def test_every_row_of_the_table_is_patched_compared_and_restored(library):
    before = {key: member(key) for key in table_of(library)}
    halfturn.patch(library)
    halfturn.patch(library)
    for key, original in before.items():
        fast = member(key)
        assert fast.__wrapped__ is original
        assert inspect.signature(fast) == inspect.signature(original)
        for name in ("__name__", "__qualname__", "__module__", "__doc__"):
            assert getattr(fast, name) == getattr(original, name)
        assert fast.__name__ in LINES[library] or fast.__name__ in ("__init__", "__mul__")
        if "." not in fast.__qualname__:
            assert pickle.loads(pickle.dumps(fast)) is fast
    halfturn.unpatch(library)
    assert before == {key: member(key) for key in before}


def test_pyquaternions_objects_and_methods_pickle():
    quaternion = pytest.importorskip("pyquaternion").Quaternion
    halfturn.patch("pyquaternion")
    try:
        turn = quaternion(axis=[0, 0, 1], degrees=90)
        stored = pickle.dumps((turn, turn.rotate, quaternion.slerp, quaternion.rotate))
    finally:
        halfturn.unpatch()
    assert b"halfturn" not in stored
    copy, rotate, *_ = pickle.loads(stored)
    assert copy == turn
    assert np.allclose(rotate([1, 0, 0]), [0, 1, 0])


def test_a_function_is_replaced_wherever_it_was_imported(monkeypatch):
    transforms3d = pytest.importorskip("transforms3d")
    original, program = transforms3d.quaternions.quat2mat, type(sys)("program")
    program.quat2mat = program.kept = original
    monkeypatch.setitem(sys.modules, "program", program)
    halfturn.patch("transforms3d")
    bound = program.quat2mat, transforms3d.euler.quat2mat, transforms3d.quaternions.quat2mat
    halfturn.unpatch()
    assert [function.__wrapped__ for function in bound] == [original] * 3
    assert program.quat2mat is program.kept is transforms3d.euler.quat2mat is original


CHANGES = {
    "signature": "def qconjugate(q, out=None): return np.array(q) * [1.0, -1, -1, -1]",
    "result": "def qconjugate(q): return np.array(q) * [-1.0, 1, 1, 1]",
    "warnings": "def qconjugate(q): warn('old'); return np.array(q) * [1.0, -1, -1, -1]",
    "missing": "del qconjugate",
    "replaced by other code": "qconjugate = np.conjugate",
}


@pytest.mark.parametrize("cause", CHANGES)
def test_what_a_release_has_changed_is_left_out_with_one_warning(cause, monkeypatch):
    module = pytest.importorskip("transforms3d.quaternions")
    monkeypatch.setattr(module, "warn", warnings.warn, raising=False)
    monkeypatch.setattr(module, "qconjugate", module.qconjugate)
    monkeypatch.setattr("transforms3d.__version__", "9.0")
    exec(CHANGES[cause], vars(module))
    changed = vars(module).get("qconjugate")
    try:
        with pytest.warns(RuntimeWarning, match=rf"9\.0 .*: qconjugate \({cause}\)") as caught:
            halfturn.patch("transforms3d")
        assert [warning.filename for warning in caught] == [__file__]
        assert vars(module).get("qconjugate") is changed
        assert hasattr(module.qmult, "__wrapped__")
    finally:
        halfturn.unpatch()


def test_a_wrong_name_patches_nothing():
    before = list(sys.meta_path)
    with pytest.raises(ValueError, match="no patch for 'numpy', only for scipy, "):
        halfturn.patch("trimesh", "numpy")
    with pytest.raises(TypeError, match="not a list"):
        halfturn.patch(["scipy"])
    assert sys.meta_path == before
