"""The stand-ins' objects live and die as those of a Python class do."""

import gc
import sys
import weakref

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from patching import PRESENT, from_1_17, patched
from scipy_peer import VERSION, transform

_patched = pytest.fixture(autouse=True)(patched)


@pytest.fixture(params=[name for name in ("Rotation", "RigidTransform") if name in PRESENT])
def stand_in(request):
    return getattr(transform, request.param)


@pytest.fixture(params=[None, {}, {"__slots__": ("link",)}], ids=["itself", "subclass", "slots"])
def with_attributes(request, stand_in):
    if request.param is not None:
        return type("Sub", (stand_in,), request.param)
    if VERSION < (1, 17):
        pytest.skip("SciPy's compiled classes take no attributes")
    return stand_in


def test_a_dropped_object_lets_go_of_its_attributes_and_its_class(with_attributes):
    made, events = with_attributes.__new__(with_attributes), []
    made.link = np.zeros(1)
    watchers = [weakref.ref(x, events.append) for x in (made, made.link)]
    del made
    assert sorted(map(id, events)) == sorted(map(id, watchers))
    counts = []
    for _ in range(2):
        with_attributes.__new__(with_attributes)
        gc.collect()  # which, without the GIL, adds up the threads' counts
        counts.append(sys.getrefcount(with_attributes))
    assert counts[0] == counts[1]


def test_cycles_through_attributes_and_through_a_class_are_collected(with_attributes):
    made = with_attributes.__new__(with_attributes)
    made.link = made
    subclass = type("Sub", (with_attributes,), {})
    subclass.sample = subclass.__new__(subclass)
    watchers = [weakref.ref(x) for x in (made, subclass)]
    del made, subclass
    gc.collect()
    assert [watcher() for watcher in watchers] == [None, None]


@from_1_17
def test_an_object_can_change_to_a_subclass_and_back(stand_in):
    made = stand_in.identity()
    made.frame = "map"
    for cls in (type("Sub", (stand_in,), {}), stand_in):
        made.__class__ = cls
        assert (type(made), vars(made)) == (cls, {"frame": "map"})
        assert_array_equal(made.inv().apply([1, 2, 3]), [1, 2, 3])


@from_1_17  # 1.16 itself crashes
def test_a_method_refuses_an_object_of_another_class(stand_in):
    for other in (1, np.zeros(4), stand_in):
        with pytest.raises((TypeError, AttributeError)):
            stand_in.inv(other)
