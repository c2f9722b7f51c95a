"""What the tests of patch_scipy() share."""

import warnings

import pytest
from scipy_peer import CLASSES, VERSION, transform

from halfturn import patch_scipy, unpatch_scipy

PRESENT = [name for name in CLASSES if hasattr(transform, name)]
only_served = pytest.mark.skipif(
    not (1, 11) <= VERSION <= (1, 18), reason="the patch does not serve this SciPy"
)
from_1_16 = pytest.mark.skipif(VERSION < (1, 16), reason="SciPy lacks some of these")
from_1_17 = pytest.mark.skipif(VERSION < (1, 17), reason="SciPy's classes are compiled")


def patch_quietly():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "These modules took")  # other test files have
        patch_scipy()


def patched():
    patch_quietly()
    yield
    unpatch_scipy()
