"""Running a line of a plain-Python library, and comparing two runs of it."""

import importlib
import pickle
import sys
import warnings

import numpy as np
import pytest

MODULES = {
    "pyquaternion": [""],
    "transforms3d": [".quaternions", ".euler", ".axangles"],
    "trimesh": [".transformations"],
    "pytransform3d": [".rotations", ".transformations"],
}


def installed(library):
    """Imports it, or skips the test."""
    pytest.importorskip(library)
    names_in(library)
    version = getattr(sys.modules[library], "__version__", "")
    if f"{library} {version}".startswith(("trimesh 3.", "transforms3d 0.3.")):
        pytest.skip("the lines are written for later releases")


def assert_same(ours, theirs):
    assert type(ours).__name__ == type(theirs).__name__
    if isinstance(theirs, (tuple, list)):
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair)
    elif isinstance(theirs, dict):
        assert_same(list(ours.items()), list(theirs.items()))
    elif hasattr(theirs, "q"):
        assert_same(vars(ours), vars(theirs))
    elif isinstance(theirs, (np.ndarray, float)):
        ours, theirs = np.asarray(ours), np.asarray(theirs)
        assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        if ours.tobytes() != theirs.tobytes() and theirs.dtype != object:
            error = np.abs(ours - theirs).max()
            assert error <= 1e-12 * max(np.abs(theirs).max(), 1), (ours, theirs)
    else:
        assert repr(ours) == repr(theirs)


def names_in(library):
    found = {"np": np}
    for module in MODULES[library]:
        found |= vars(importlib.import_module(library + module))
    return found


def outcomes(library, line, draws, helpers):
    """For each draw: the result or the error, the warnings, and the arguments afterwards."""
    names, code, found = names_in(library) | helpers, compile(line, "<line>", "eval"), []
    for values in pickle.loads(pickle.dumps(draws)):
        if library == "pyquaternion" and "q" in values:
            for name, numbers in (("A", "q"), ("B", "q2")):
                values[name] = object.__new__(names["Quaternion"])
                values[name].q = np.array(values[numbers])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                result = eval(code, names | values)
            except Exception as error:
                result = type(error), str(error)
        warned = [(each.category, each.filename) for each in caught]
        found.append((result, warned, {k: values[k] for k in values if k in code.co_names}))
    return found
