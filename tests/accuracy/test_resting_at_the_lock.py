"""A track that rests at gimbal lock with noise."""

import numpy as np
import pytest
from rotation_checks import assert_same_bits

from halfturn import Rotation


def resting(seq, middle):
    """From 30° before the lock, at it with noise for a long while, and back."""
    ramp = np.linspace(middle - 30, middle, 61)
    middles = np.concatenate([ramp, np.full(300, middle), ramp[::-1]])
    angles = np.stack(np.broadcast_arrays(30.0, middles, 10.0), axis=1)
    noise = Rotation.from_rotvec(np.random.default_rng(0).normal(0, 1e-7, angles.shape))
    return Rotation.from_euler(seq, angles, degrees=True) * noise


@pytest.mark.parametrize(("seq", "middle"), [("ZYX", 90), ("xyz", 90), ("YXZ", -90), ("ZXZ", 180)])
@pytest.mark.parametrize("degrees", [False, True])
def test_atol_steadies_the_angles_and_keeps_the_rotations(seq, middle, degrees):
    track = resting(seq, middle)
    unit = np.degrees(1) if degrees else 1
    found = track.as_euler(seq, degrees, continuous=True, atol=1e-6 * unit) / unit
    assert np.abs(np.diff(found, axis=0)).max() < np.radians(0.51)
    assert (Rotation.from_euler(seq, found).inv() * track).magnitude().max() <= 1e-6
    assert np.abs(found[-1] - found[0]).max() < 1e-5
    assert np.abs(np.diff(track.as_euler(seq, continuous=True), axis=0)).max() > 1


def test_no_atol_is_an_atol_of_zero():
    track = resting("ZYX", 90)
    expected = track.as_euler("ZYX", continuous=True)
    assert_same_bits(track.as_euler("ZYX", continuous=True, atol=0), expected)


@pytest.mark.parametrize(
    "options", [{"atol": -1}, {"atol": np.nan}, {"atol": [1, 2]}, {"atol": 1, "continuous": False}]
)
def test_a_bad_atol_is_named(options):
    with pytest.raises(ValueError, match="atol"):
        Rotation.identity(2).as_euler("ZYX", **({"continuous": True} | options))
