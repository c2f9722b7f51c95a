"""Every argument of every function, with a unit of pint's or astropy's."""

import inspect
import math
import re
from datetime import timedelta
from functools import cache

import numpy as np
import pytest
from catalogue import arrays_in, assert_same, each_line
from numpy.testing import assert_allclose
from rotation_checks import EPS

from halfturn import Rotation, kinematics, quat, tf_transformations
from halfturn._core import inputs
from halfturn._times import reading as times

ANGLE, RATE, TIME, PURE, ANY = "angle", "rate", "time", "pure number", "any"
POSE, TWIST = (ANY,) * 3 + (PURE,) * 4, (ANGLE,) * 3 + (ANY,) * 3
# What each argument measures, by its name, or by its function's name and its own.
MEASURES = {
    ANGLE: "v rotvec angles angle ai aj ak atol kinematics.wrap_angle.x",
    RATE: "omega",
    TIME: "dt times",
    PURE: "r s p q m U S t x quat matrix gibbs mrp rotor exponent parameters gamma rand fraction "
    "block scale shear quaternion quaternion0 quaternion1 quat0 quat1",
    ANY: "points point vector vectors translation axis axes near direction a b weights data "
    "p1 p2 q1 q2 gibbs.between.p gibbs.between.q v0 v1 translate perspective "
    "matrix0 matrix1 matrices[0] position w eye target up kinematics.skew.v "
    "pose.from_xyz_6d.x",
}
BY_NAME = {name: measure for measure, names in MEASURES.items() for name in names.split()}
# Two units for each measure, and their sizes in radians and seconds.
UNITS = {
    ANGLE: {"deg": math.pi / 180, "mrad": 1e-3},
    RATE: {"deg / min": math.pi / 10800, "rad / s": 1},
    TIME: {"ms": 1e-3, "min": 60},
    PURE: {"cm / m": 0.01},
    ANY: {"mm": 1},
}
WRONG = {ANGLE: ["m", "deg / s"], RATE: ["deg", "m / s"], TIME: ["deg", "Hz"], PURE: ["m", "deg"]}
HALF = math.sqrt(0.5)


@cache
def maker(library):
    if library == "pint":
        return pytest.importorskip("pint").get_application_registry().Quantity
    return pytest.importorskip("astropy.units").Quantity


@pytest.fixture(params=["pint", "astropy"])
def quantity(request):
    return maker(request.param)


def measure_of(line, name):
    """What the argument measures, or a tuple of what its columns do."""
    shape = line.kinds[name].shape
    if shape == (7,):
        return POSE
    if ".from_xyz_" in line.name and shape == (6,):
        return TWIST[::-1]
    if name in ("xi", "exp_coords"):
        return TWIST[::-1] if line.options.get("linear_first") else TWIST
    if shape in ((4, 4), (3, 4)) or name == "dual_quat":
        return None  # These mix lengths with pure numbers, and are taken as their numbers.
    key = f"{line.name}.{name}" if f"{line.name}.{name}" in BY_NAME else name
    assert key in BY_NAME, f"Say in MEASURES what {name} of {line} measures."
    return BY_NAME[key]


def takes_degrees(line):
    try:
        return "degrees" in inspect.signature(line.function).parameters
    except ValueError:
        return False


def in_lists(array, measures, quantity, pick):
    """Nested lists of single quantities, each in the unit that `pick` chooses for its measure."""
    if array.ndim > 1:
        return [in_lists(row, measures, quantity, pick) for row in array]
    if array.ndim == 0:
        unit, size = list(UNITS[measures].items())[pick]
        return quantity(float(array) / size, unit)
    columns = measures if isinstance(measures, tuple) else [measures] * len(array)
    return [in_lists(*pair, quantity, pick) for pair in zip(array, columns, strict=True)]


def as_objects(rows, shape):
    array = np.empty(shape, object)
    for index in np.ndindex(shape):
        item = rows
        for i in index:
            item = item[i]
        array[index] = item
    return array


def forms(array, measure, quantity):
    yield "lists", in_lists(array, measure, quantity, 0)
    if array.ndim:
        yield "objects", as_objects(in_lists(array, measure, quantity, -1), array.shape)
    if not isinstance(measure, tuple):
        for unit, size in UNITS[measure].items():
            yield unit, quantity(array / size, unit)
            if array.ndim > 1:
                yield f"rows in {unit}", [quantity(row / size, unit) for row in array]


@each_line(lambda line: line.arrays)
def test_a_unit_is_converted_to_what_the_call_expects(line, quantity):
    arguments = line.draw(3)
    # With degrees=True a quantity means what it did, and a plain angle is in degrees.
    for options in [{}, {"degrees": True}][: 1 + takes_degrees(line)]:
        for name in line.arrays:
            measure = measure_of(line, name)
            if measure is None:
                continue
            plain = arguments[name]
            if options and measure in (ANGLE, RATE):
                plain = np.degrees(plain)
            elif options and isinstance(measure, tuple):
                plain = np.where(np.array(measure) == ANGLE, np.degrees(plain), plain)
            expected = arrays_in(line.call(arguments | {name: plain}, **options))
            for form, value in forms(arguments[name], measure, quantity):
                found = arrays_in(line.call(arguments | {name: value}, **options))
                for a, b in zip(found, expected, strict=True):
                    assert (type(a), a.dtype, a.shape) == (np.ndarray, b.dtype, b.shape)
                    # The unit's size is rounded, and some results magnify that.
                    assert_allclose(
                        a * 1, b * 1, 1e-12, 1e-12, err_msg=f"{name}, {form}, {options}"
                    )


@each_line(lambda line: line.arrays)
def test_a_unit_of_the_wrong_dimension_is_named(line, quantity):
    arguments = line.draw(3)
    for name in line.arrays:
        measure = measure_of(line, name)
        for unit in ["kg"] if isinstance(measure, tuple) else WRONG.get(measure, []):
            value = quantity(arguments[name], unit)
            spelt = re.escape(str(getattr(value, "unit", None) or value.units))
            with pytest.raises(TypeError, match=rf"^{name} has the unit {spelt}, but must be a"):
                line.call(arguments | {name: value})


# The results of these have no unit that a wrong one could contradict.
ANY_OUT = re.compile(r"mat4\.|\.apply$|pose\.(to_matrix|to_xyz_6d|apply_wrench)")


@each_line(lambda line: line.takes_out and not ANY_OUT.search(line.name))
def test_out_with_a_unit_is_refused_before_it_is_written(line, quantity):
    arguments = line.draw(3)
    (result,) = line.results(arguments)
    out = quantity(np.full(result.shape, 7.0), "deg")
    with pytest.raises(TypeError, match=r"^out has the unit deg"):
        line.call(arguments, out=out)
    assert (out == quantity(7.0, "deg")).all()


def test_points_with_a_unit_can_be_turned_in_place():
    points = maker("astropy")([[1.0, 2.0, 3.0]], "m")
    assert quat.apply([0, 0, 1, 0], points, out=points) is points
    assert points.value.tolist() == [[-1, -2, 3]]


def test_a_quarter_turn_in_degrees(quantity):
    none, quarter = quantity(0, "deg"), quantity(90, "deg")
    found = [
        tf_transformations.quaternion_from_euler(0, 0, quarter),
        Rotation.from_euler("xyz", [none, none, quarter]).as_quat(),
        Rotation.from_euler("xyz", [0, 0, quarter], degrees=True).as_quat(),
        kinematics.integrate(quantity([[0, 0, 90]], "deg/s"), quantity(1000, "ms"))[1].as_quat(),
    ]
    assert_allclose(found, [[0, 0, HALF, HALF]] * 4, rtol=0, atol=2 * EPS)
    exact = Rotation.from_euler("z", quarter, degrees=True)
    assert exact.apply([1, 2, 3]).tolist() == [-2, 1, 3]


@pytest.mark.parametrize("degrees", [False, True])
def test_a_tolerance_with_a_unit(quantity, degrees):
    turns = Rotation.from_euler("z", [1, 3], degrees=True)
    close = turns.approx_equal(Rotation.identity(), quantity(120, "arcmin"), degrees)
    assert close.tolist() == [True, False]


def test_a_plain_number_beside_a_unit_is_in_the_calls_own(quantity):
    ends = [
        kinematics.integrate(quantity([[0, 0, 30]], "rad/min"), 2)[1],
        kinematics.integrate([[0, 0, 0.5]], quantity(2000, "ms"))[1],
        kinematics.integrate(quantity([[0, 0, 30]], "1/min"), 2)[1],
        Rotation.from_euler("zx", [1, quantity(0, "deg")]),
        Rotation.from_euler("z", quantity(1000, "mm") / quantity(1, "m")),
    ]
    assert_allclose([end.as_rotvec() for end in ends], [[0, 0, 1]] * 5, rtol=0, atol=4 * EPS)


def test_hertz_is_no_rate_of_turn(quantity):
    with pytest.raises(TypeError, match=r"omega has the unit (Hz|hertz), which may count turns"):
        kinematics.integrate(quantity([[0, 0, 1]], "Hz"), 1)


def test_a_unit_that_no_factor_converts_is_refused(quantity):
    with pytest.raises(TypeError, match=r"^t has the unit (dB|decibel), but must be a pure"):
        quat.slerp([0, 0, 0, 1], [0, 0, 1, 0], quantity(3, "dB"))


def test_a_wrong_unit_in_a_list_is_named_by_its_place(quantity):
    with pytest.raises(
        TypeError, match=r"^v\[1, 2\] has the unit (s|second), but must be an angle"
    ):
        quat.from_rotvec([[0, 0, 0], [0, 0, quantity(1, "s")]])


def test_the_parts_of_one_vector_must_share_a_unit_of_length(quantity):
    mixed = [quantity(1, "m"), 0, quantity(20, "cm")]
    for vector in (mixed, as_objects(mixed, (3,))):
        with pytest.raises(ValueError, match=r"^vectors\[2\] has the unit c\w*m.*one unit"):
            Rotation.identity().apply(vector)
    # Gravity and the magnetic field, as a compass measures them.
    seen = [quantity([0, 0, 9.8], "m/s**2"), quantity([0, 20, 0], "uT")]
    turn, _ = Rotation.align_vectors([[0, 0, 1], [1, 0, 0]], seen)
    assert_allclose(turn.as_quat(canonical=True), [0, 0, -HALF, HALF], rtol=0, atol=4 * EPS)


def test_float32_stays_float32_and_the_quantity_is_not_changed(quantity):
    angles = quantity(np.float32([0, 0, 90]), "deg")
    assert_same([quat.from_rotvec(angles)], [quat.from_rotvec(np.float32([0, 0, math.pi / 2]))])
    assert angles[2] == quantity(90, "deg")


def test_columns_may_expect_different_units(quantity):
    twist = ("rad",) * 3 + (None,) * 3
    found = inputs.floats(quantity([[180, 0, 0, 1, 2, 3]], "deg"), "xi", twist)
    assert found.tolist() == [[math.pi, 0, 0, 1, 2, 3]]


def module(name):
    return pytest.importorskip(name)


DEGREES = np.array([0.0, 90.0])
HELD_ANGLES = {
    "Angle": lambda: module("astropy.coordinates").Angle(["0h", "6h"]),
    "Column": lambda: module("astropy.table").Column(DEGREES, unit="deg"),
    "masked quantity": lambda: np.ma.array(maker("astropy")(DEGREES, "deg")),
    "astropy in xarray": lambda: module("xarray").DataArray(maker("astropy")(DEGREES, "deg")),
    "pint in xarray": lambda: module("xarray").DataArray(maker("pint")(DEGREES, "deg")),
    "series": lambda: module("pandas").Series([maker("pint")(x, "deg") for x in DEGREES]),
    "pint-pandas": lambda: module("pandas").Series(module("pint_pandas").PintArray(DEGREES, "deg")),
    "pint-pandas frame": lambda: HELD_ANGLES["pint-pandas"]().to_frame(),
    "astropy in Dask": lambda: module("dask.array").from_array(maker("astropy")(DEGREES, "deg"), 1),
    "pint in Dask": lambda: module("dask.array").from_array(maker("pint")(DEGREES, "deg"), 1),
    "Dask in pint": lambda: maker("pint")(module("dask.array").from_array(DEGREES, 1), "deg"),
    "own registry": lambda: DEGREES / 360 * module("pint").UnitRegistry().turn,
}


@pytest.mark.parametrize("form", HELD_ANGLES)
def test_a_unit_is_found_inside_other_containers(form):
    angles = HELD_ANGLES[form]()
    for found in (Rotation.from_euler("z", angles).as_quat(), quat.from_euler("z", angles)):
        assert_allclose(np.asarray(found), [[0, 0, 0, 1], [0, 0, HALF, HALF]], 0, 2 * EPS)


def test_units_beside_and_inside_lazy_arrays(quantity):
    da = module("dask.array")
    still = da.from_array(np.array([[0.0, 0, 0, 1]] * 2), (1, 4))
    rate = kinematics.quat_rate(still, quantity([0, 0, 120], "rad/min"))
    assert_allclose(rate.compute(), [[0, 0, 1, 0]] * 2, 2 * EPS)
    lengths = da.from_array(quantity(np.ones((2, 3)), "m"), (1, 3))
    with pytest.raises(TypeError, match=r"^v has the unit m"):
        quat.from_rotvec(lengths)


STEPS = {
    "timedelta": lambda: timedelta(milliseconds=500),
    "timedelta64": lambda: np.timedelta64(500, "ms"),
    "differences of dates": lambda: np.diff(np.array([0, 5, 10], "M8[100ms]")),
    "list": lambda: [timedelta(seconds=0.5), np.timedelta64(500, "ms")],
    "beside a plain number": lambda: [np.timedelta64(500, "ms"), 0.5],
    "Timedelta": lambda: module("pandas").Timedelta("500ms"),
    "series": lambda: module("pandas").Series(np.array([0, 500, 1000], "M8[ms]")).diff()[1:],
}


@pytest.mark.parametrize("form", STEPS)
def test_a_step_may_be_a_duration(form):
    dt = STEPS[form]()
    attitudes = kinematics.integrate([[0, 0, 1]] * 2, dt)
    assert_allclose(attitudes.as_rotvec()[:, 2], [0, 0.5, 1], rtol=4 * EPS)
    assert_allclose(kinematics.angular_velocity(attitudes, dt), [[0, 0, 1]] * 2, rtol=8 * EPS)


def test_a_duration_keeps_its_nanoseconds_and_a_plain_integer_its_seconds():
    assert inputs.doubles([module("pandas").Timedelta(1001, "ns")], "dt", "s") == 1.001e-6
    assert times.durations([np.timedelta64(5, "ms"), 2], "dt").tolist() == [0.005, 2]


def test_a_duration_is_no_angle():
    for span in (timedelta(1), np.timedelta64(1, "s")):
        with pytest.raises(TypeError, match=r"^angles must hold real numbers.*time span"):
            Rotation.from_euler("z", span)
