"""Each check that a curve makes of its pickle, on a state that only that check refuses."""

import struct

import numpy as np
import pytest

from halfturn import RigidTransform, Rotation, RotationSpline, Slerp

TURNS = Rotation.from_euler("z", [0, 1, 2])
CURVES = pytest.mark.parametrize("cls", [Slerp, RotationSpline])


def doubles(*numbers):
    return struct.pack(f"<{len(numbers)}d", *numbers)


def stamps(*times):
    return struct.pack(f"<{len(times)}q", *times)


def restored(cls, *fields, version=1, attributes=None):
    curve = cls.__new__(cls)
    curve.__setstate__((version, *fields, *[False] * (cls is Slerp), attributes))
    return curve


@CURVES
@pytest.mark.parametrize(
    ("time_type", "data"),
    [("<f8", doubles(0, 1, 2)), ("<i8 s", stamps(0, 1, 2)), ("ratio", b"0 2/2 2")],
)
def test_the_whole_state_opens(cls, time_type, data):
    assert restored(cls, time_type, data, TURNS)(1).magnitude() == pytest.approx(1)


@CURVES
@pytest.mark.parametrize(
    ("time_type", "data", "words"),
    [
        (None, doubles(0, 1, 2), "not a type of time"),
        (">f8", doubles(0, 1, 2), "not a type of time"),
        ("<f8 UTC", doubles(0, 1, 2), "not a type of time"),
        ("<f8", bytearray(doubles(0, 1, 2)), "do not match their type"),
        ("<f8", doubles(0, 1, 2) + b"0", "do not match their type"),
        ("ratio", "0 1 2", "do not match their type"),
        ("ratio", b"0 1/0 2", "do not match their type"),
        ("ratio", b"0 1.5 2", "do not match their type"),
        ("<f8", doubles(0, 1), "one for each rotation"),
        ("<f8", doubles(0, 1, 2, 3), "one for each rotation"),
        ("<f8", doubles(0, 1, 1), r"times\[2\].*not after"),
        ("<f8", doubles(0, 2, 1), r"times\[2\].*not after"),
        ("<i8", stamps(2**60, 2**60, 2**60 + 1), r"times\[1\].*not after"),
        ("<M8[ns]", stamps(0, 1, 1), r"times\[2\].*not after"),
        ("ratio", b"0 1 2/2", r"times\[2\].*not after"),
        ("<f8", doubles(0, np.nan, 2), "finite"),
        ("<f8", doubles(0, 1, np.inf), "finite"),
        ("<m8[s]", stamps(0, -(2**63), 2), "finite"),
        ("<f8", doubles(-1.5e308, 1e308, 1.5e308), "too long for a float"),
    ],
)
def test_damaged_times_are_refused(cls, time_type, data, words):
    with pytest.raises(ValueError, match=words):
        restored(cls, time_type, data, TURNS)


@CURVES
@pytest.mark.parametrize(
    ("members", "words"),
    [
        (TURNS.as_quat(), "must be a Rotation"),
        (TURNS[0], "a row of at least two"),
        (TURNS[:1], "a row of at least two"),
        (Rotation.identity(shape=(3, 1)), "a row of at least two"),
    ],
)
def test_damaged_members_are_refused(cls, members, words):
    with pytest.raises((TypeError, ValueError), match=words):
        restored(cls, "<f8", doubles(0, 1, 2), members)


def test_a_spline_of_rotations_takes_no_transforms():
    with pytest.raises(TypeError, match="must be a Rotation"):
        restored(RotationSpline, "<f8", doubles(0, 1, 2), RigidTransform.identity(3))


@CURVES
@pytest.mark.parametrize(
    ("options", "extra", "words"),
    [
        ({"version": 1.0}, (), "does not start with a format version"),
        ({"version": True}, (), "does not start with a format version"),
        ({"version": 0}, (), "no format version 0"),
        ({"version": 99}, (), "Upgrade"),
        ({}, (False,), "fields, not"),
        ({"attributes": [("a", 1)]}, (), "not a dictionary of names"),
        ({"attributes": {1: 1}}, (), "not a dictionary of names"),
    ],
)
def test_a_damaged_version_count_or_attribute_is_refused(cls, options, extra, words):
    with pytest.raises(ValueError, match=words):
        restored(cls, "<f8", doubles(0, 1, 2), TURNS, *extra, **options)


@CURVES
@pytest.mark.parametrize("state", [(), [1, "<f8"], None])
def test_a_state_must_be_a_tuple(cls, state):
    with pytest.raises(ValueError, match="does not start with a format version"):
        cls.__new__(cls).__setstate__(state)
