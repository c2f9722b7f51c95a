"""What the tests of the stand-ins for SciPy's classes share."""

import warnings
from contextlib import contextmanager

import pytest
from scipy_peer import CLASSES, VERSION, transform

from halfturn import patch_scipy, unpatch_scipy
from halfturn._patch.report import FALLBACKS

PRESENT = [name for name in CLASSES if hasattr(transform, name)]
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


@contextmanager
def falling_back(*expected):
    """Exactly these methods go to SciPy inside the block."""
    FALLBACKS["scipy"].clear()
    yield
    assert set(FALLBACKS["scipy"]) == set(expected)
