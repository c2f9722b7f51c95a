"""Integrating angular velocity, and getting it back."""

import re
import runpy

import accuracy_reference as ref
import numpy as np
import pytest
from programs import ROOT
from rotation_checks import EPS, angles_between, assert_close, assert_same_rotation

from halfturn import Rotation, kinematics, quat

both_frames = pytest.mark.parametrize("frame", ["body", "world"])
TURN = np.array([0.75, 0.90, 0.60])
TURN_MATRIX = [
    [0.494730, -0.149651, 0.856065],
    [0.732655, 0.601614, -0.318240],
    [-0.467395, 0.784643, 0.407280],
]


@both_frames
@pytest.mark.parametrize("steps", [1, 100])
def test_a_constant_rate_is_one_turn_however_it_is_sampled(frame, steps):
    end = kinematics.integrate([TURN / 2] * steps, 2 / steps, frame=frame)[-1]
    assert abs(end.as_matrix() - TURN_MATRIX).max() < 1e-6


def test_turning_about_one_axis_after_another_converges_only_slowly():
    def error(rounds):
        steps = quat.from_euler("xyz", [TURN / rounds] * rounds)
        return abs(quat.to_matrix(quat.accumulate(steps)[-1]) - TURN_MATRIX).max()

    assert f"{error(1000):.1e}" == "3.9e-04"
    assert error(100) / error(1000) == pytest.approx(10, rel=0.02)


@both_frames
def test_each_sample_is_one_exact_step(frame):
    rng = np.random.default_rng(0)
    omega, dt = rng.standard_normal((40, 3)), rng.uniform(0.01, 0.5, 40)
    start = Rotation.from_quat([1, -2, 3, 4])
    attitudes = kinematics.integrate(omega, dt, initial=start, frame=frame)
    exact = [ref.precise(start.as_quat())]
    for step in ref.exp(ref.precise(omega) * ref.precise(dt)[:, None]):
        exact.append(ref.multiply(*((exact[-1], step) if frame == "body" else (step, exact[-1]))))
    errors = ref.distance(ref.precise(attitudes.as_quat()), np.array(exact))[:, 0]
    assert (errors <= 8 * EPS * np.arange(41)).all()
    recovered = kinematics.angular_velocity(attitudes, dt, frame=frame)
    assert (abs(recovered - omega) * dt[:, None]).max() <= 8 * EPS


@pytest.mark.parametrize("coning", [False, True])
def test_degrees_and_several_tracks(coning):
    omega = np.random.default_rng(0).standard_normal((20, 2, 3))
    together = kinematics.integrate(np.degrees(omega), 0.1, degrees=True, coning=coning)
    for track in range(2):
        alone = kinematics.integrate(omega[:, track], 0.1, coning=coning)
        assert_same_rotation(together[:, track].as_quat(), alone.as_quat(), 20)
    assert_close(
        kinematics.angular_velocity(together, 0.1, degrees=True),
        np.degrees(kinematics.angular_velocity(together, 0.1)),
    )


def coning_error(steps, frame, coning, mean_rates, pattern=(1,)):
    """The attitude turns by `tilt` about an axis that goes round z once in 2π units of time."""
    dt = np.resize(pattern, steps) * 5 / np.resize(pattern, steps).sum()
    tilt, t = 0.5, np.r_[0, dt.cumsum()]
    exact = ref.exp(tilt * np.column_stack([np.cos(t), np.sin(t), 0 * t]))
    spin = (1 - np.cos(tilt)) * (-1 if frame == "body" else 1)
    if mean_rates:
        x, y = np.diff(np.cos(t)) / dt, np.diff(np.sin(t)) / dt
    else:
        x, y = -np.sin(t[1:] - dt / 2), np.cos(t[1:] - dt / 2)
    omega = np.column_stack([np.sin(tilt) * x, np.sin(tilt) * y, np.full(steps, spin)])
    found = kinematics.integrate(omega, dt, initial=exact[0], frame=frame, coning=coning)
    return angles_between(found.as_quat(), exact).max()


@both_frames
@pytest.mark.parametrize(
    ("coning", "mean_rates", "order"), [(False, True, 2), (True, True, 3), (True, False, 2)]
)
def test_the_coning_correction_raises_the_order_for_mean_rates(frame, coning, mean_rates, order):
    coarse, fine = (coning_error(steps, frame, coning, mean_rates) for steps in (400, 800))
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.05)


@both_frames
@pytest.mark.parametrize("pattern", [(1, 3), (1, 1, 5, 2, 0.1)])
def test_coning_with_uneven_steps_is_of_the_third_order(frame, pattern):
    coarse, fine = (coning_error(steps, frame, True, True, pattern) for steps in (400, 800))
    assert np.log2(coarse / fine) == pytest.approx(3, abs=0.1)


def test_equal_steps_give_the_same_bits_as_one_number_or_as_many():
    omega = np.random.default_rng(0).standard_normal((20, 3))
    one, many = (kinematics.integrate(omega, dt, coning=True) for dt in (0.3, [0.3] * 20))
    assert np.array_equal(one.as_quat(), many.as_quat())


def test_coning_takes_the_stamps_of_a_real_log(recordings):
    stamps = np.loadtxt(recordings / "euroc.csv", np.int64, delimiter=",", usecols=0)
    dt = np.diff(stamps).astype("m8[ns]")
    assert np.ptp(dt) == np.timedelta64(512, "ns")
    found = kinematics.integrate(np.tile(TURN / 100, (len(dt), 1)), dt, coning=True)
    turn = TURN / 100 * ((stamps[-1] - stamps[0]) / 1e9)
    assert abs(found[-1].as_rotvec() - turn).max() < 1e-13


def test_initial_may_be_quaternions_in_either_order():
    q = np.array([[1, -2, 3, 4], [0, 0, 5, 0]])
    omega = np.random.default_rng(0).standard_normal((5, 3))
    expected = kinematics.integrate(omega, 0.1, initial=Rotation.from_quat(q)).as_quat()
    for initial, scalar_first in (q.tolist(), False), (np.float32(np.roll(q, 1, axis=1)), True):
        found = kinematics.integrate(omega, 0.1, initial=initial, scalar_first=scalar_first)
        assert np.array_equal(found.as_quat(), expected)


@pytest.mark.parametrize(
    ("initial", "complaint"),
    [
        ([[0, 0, 0, 1], [0, 0, 0, 0]], r"initial\[1\] has length zero"),
        ([0, np.nan, 0, 1], "initial holds NaN"),
        (np.ones(7), r"initial must have shape \(..., 4\)"),
    ],
)
def test_a_bad_initial_quaternion_is_named(initial, complaint):
    with pytest.raises(ValueError, match=complaint):
        kinematics.integrate(np.ones((3, 3)), 0.1, initial=initial)


def test_no_samples_give_the_initial_attitude():
    attitudes = kinematics.integrate(np.zeros((0, 3)), 0.1, coning=True)
    assert attitudes.as_quat().tolist() == [[0, 0, 0, 1]]


@pytest.mark.parametrize("bad", [0, -0.1, np.nan, np.inf])
def test_a_step_that_is_not_positive_is_refused_by_its_index(bad):
    with pytest.raises(ValueError, match=r"dt\[2\].*positive"):
        kinematics.integrate(np.ones((3, 3)), [0.1, 0.1, bad])
    with pytest.raises(ValueError, match=r"dt\[2\].*positive"):
        kinematics.angular_velocity(Rotation.identity(4), [0.1, 0.1, bad])


def test_the_example_shows_what_the_correction_gains(capsys):
    runpy.run_path(str(ROOT / "examples" / "gyroscope.py"), run_name="__main__")
    table = re.findall(r"^ *\d+ +(\S+) +(\S+)$", capsys.readouterr().out, re.MULTILINE)
    plain, corrected = np.array(table, float).T
    assert len(table) == 4
    assert (corrected < plain / 10).all()
    assert plain[:-1] / plain[1:] == pytest.approx(4, rel=0.02)
