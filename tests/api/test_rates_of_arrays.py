"""Angular velocities from plain arrays of quaternions."""

import numpy as np
import pytest
from rotation_checks import assert_close

from halfturn import kinematics, quat


def test_an_array_of_quaternions_gives_rates_with_its_gaps():
    q = 3 * quat.from_euler("z", [0, 0.1, np.nan, 0.4, 0.8])
    for given, options in (q, {}), (np.roll(q, 1, axis=1).tolist(), {"scalar_first": True}):
        rates = kinematics.angular_velocity(given, 0.1, **options)
        assert np.isnan(rates[1:3]).all()
        assert_close(rates[[0, 3]], [[0, 0, 1], [0, 0, 4]], 16)
    q[3] = 0
    with pytest.raises(ValueError, match=r"rotations\[3\] has length zero"):
        kinematics.angular_velocity(q, 0.1)
