"""Turn a gyroscope's samples into attitudes, and see what the coning correction is worth.

The sensor wobbles like a coin that is settling on a table. That motion has a closed form, so the
true attitude is known at every instant.
"""

import numpy as np

from halfturn import Rotation, kinematics

TILT = np.radians(10)
WOBBLE = 2 * np.pi * 2  # rad/s
DURATION = 10  # s


def true_attitudes(t):
    """A turn by TILT, about a level axis that goes round."""
    axes = np.column_stack([np.cos(WOBBLE * t), np.sin(WOBBLE * t), np.zeros_like(t)])
    return Rotation.from_axis_angle(axes, TILT)


def gyroscope(t):
    """What an integrating gyroscope reports: the mean body-frame rate over each step."""
    swept = np.column_stack(
        [
            np.sin(TILT) * np.cos(WOBBLE * t),
            np.sin(TILT) * np.sin(WOBBLE * t),
            (np.cos(TILT) - 1) * WOBBLE * t,
        ]
    )
    return np.diff(swept, axis=0) / np.diff(t)[:, None]


def main():
    print(f"Error in degrees after {DURATION} s")
    print(f"{'Hz':>4} {'plain':>12} {'with coning':>12}")
    for frequency in 50, 100, 200, 400:
        dt = 1 / frequency
        t = np.arange(DURATION * frequency + 1) * dt
        omega, truth = gyroscope(t), true_attitudes(t)

        plain = kinematics.integrate(omega, dt, initial=truth[0])
        corrected = kinematics.integrate(omega, dt, initial=truth[0], coning=True)

        ends = Rotation.concatenate([plain[-1], corrected[-1]])
        errors = np.degrees((ends * truth[-1].inv()).magnitude())
        print(f"{frequency:4} {errors[0]:12.2e} {errors[1]:12.2e}")

    recovered = kinematics.angular_velocity(plain, dt)
    print(f"angular_velocity recovers the samples within {abs(recovered - omega).max():.0e} rad/s")


if __name__ == "__main__":
    main()
