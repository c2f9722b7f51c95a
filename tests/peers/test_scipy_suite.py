"""SciPy's own tests of ``scipy.spatial.transform``, run on our classes.

They are read from the installed SciPy and edited in memory, so SciPy itself is never patched and
stays a true peer for the other tests.
"""

import ast
import math
from pathlib import Path

import numpy as np
import pytest

import halfturn

RELEASE = "1.17.1"
CASES = 627

scipy = pytest.importorskip("scipy")
if scipy.__version__ != RELEASE:
    pytest.skip(f"needs SciPy {RELEASE}, not {scipy.__version__}", allow_module_level=True)

FOLDER = Path(scipy.__file__).parent / "spatial" / "transform" / "tests"
if not FOLDER.is_dir():
    pytest.skip("this SciPy was installed without its tests", allow_module_level=True)

LEFT_OUT = {
    # These test SciPy's private parts.
    "test_cython_backend_selection",
    "test_normalize_dual_quaternion",
    "test_angular_rate_to_rotvec_conversions",
    "test_angular_rate_nonlinear_term",
    "test_create_block_3_diagonal_matrix",
    # It wants an error for from_euler("z", [0, 1]), which older code relies on.
    "test_from_euler_input_validation",
    # It wants copy=False to share memory with the caller.
    "test_copy_flag",
    # It wants an error for a spline at times in two dimensions.
    "test_error_handling",
}
PUBLIC_READERS = {"_quat": "as_quat", "_matrix": "as_matrix"}
STAND_INS = {
    # pytest no longer takes iterators.
    "parametrize": lambda names, values: pytest.mark.parametrize(names, list(values)),
    # These mark tests for other array libraries than NumPy.
    "make_xp_test_case": lambda *functions, **options: lambda test: test,
    "make_xp_pytest_marks": lambda *functions, **options: [],
    "skip_xp_backends": lambda *libraries, **options: lambda test: test,
}


class Port(ast.NodeTransformer):
    """Changes the import, and takes out what is tied to SciPy's wording and private names."""

    def visit_ImportFrom(self, node):
        if node.module == "scipy.spatial.transform":
            node.module = "halfturn"
        node.names = [alias for alias in node.names if alias.name not in STAND_INS]
        return node

    def visit_Attribute(self, node):
        self.generic_visit(node)
        if node.attr in STAND_INS:
            return ast.copy_location(ast.Name(node.attr, ast.Load()), node)
        if node.attr in PUBLIC_READERS:
            node.attr = PUBLIC_READERS[node.attr]
            return ast.copy_location(ast.Call(node, [], []), node)
        return node

    def visit_keyword(self, node):
        if node.arg == "match" and getattr(node.value, "value", None) != "Gimbal lock":
            node.value = ast.copy_location(ast.Constant(None), node)
        return self.generic_visit(node)


def ported(name):
    """The globals of one of SciPy's test files."""
    path = FOLDER / f"{name}.py"
    tree = Port().visit(ast.parse(path.read_bytes()))
    namespace = {"__name__": f"{__name__}.{name}", **STAND_INS}
    exec(compile(tree, path, "exec"), namespace)
    return namespace


def functions_of(namespace):
    return {name: test for name, test in namespace.items() if name.startswith("test_")}


def collectable(namespace):
    kept = {name: test for name, test in functions_of(namespace).items() if name not in LEFT_OUT}
    return type("Test", (), {name: staticmethod(test) for name, test in kept.items()})


FILES = {path.stem: ported(path.stem) for path in sorted(FOLDER.glob("test_*.py"))}

TestRotation = collectable(FILES["test_rotation"])
TestRotationGroups = collectable(FILES["test_rotation_groups"])
TestRotationSpline = collectable(FILES["test_rotation_spline"])
TestRigidTransform = collectable(FILES["test_rigid_transform"])


@pytest.fixture
def xp():
    return np


@pytest.fixture(autouse=True)
def _seeded_global_state():
    """Some of the tests draw from NumPy's global generator, and others seed it."""
    before = np.random.get_state()  # noqa: NPY002
    np.random.seed(0)  # noqa: NPY002
    yield
    np.random.set_state(before)  # noqa: NPY002


def test_the_suite_sees_only_our_classes():
    seen = set()
    for namespace in FILES.values():
        for name in namespace.keys() & {"Rotation", "RigidTransform", "Slerp", "RotationSpline"}:
            assert namespace[name] is getattr(halfturn, name)
            seen.add(name)
    assert len(seen) == 4


def test_scipy_keeps_its_own_classes():
    for name in ("Rotation", "RigidTransform", "Slerp", "RotationSpline"):
        assert getattr(scipy.spatial.transform, name).__module__.startswith("scipy.")


def test_the_suite_is_whole():
    def cases(test):
        marks = getattr(test, "pytestmark", [])
        assert all(mark.name == "parametrize" for mark in marks)
        return math.prod(len(mark.args[1]) for mark in marks)

    suites = (TestRotation, TestRotationGroups, TestRotationSpline, TestRigidTransform)
    kept = [(name, getattr(suite, name)) for suite in suites for name in functions_of(vars(suite))]
    assert sum(cases(test) for _, test in kept) == CASES
    everything = {name for namespace in FILES.values() for name in functions_of(namespace)}
    assert everything - {name for name, _ in kept} == LEFT_OUT
