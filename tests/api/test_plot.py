"""What halfturn.plot puts on its Axes."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest
from array_forms import LAYOUTS, WIDE_FORMS
from numpy.testing import assert_allclose, assert_array_equal

from halfturn import Joint, KinematicTree, RigidTransform, Rotation, plot

matplotlib = pytest.importorskip("matplotlib")
matplotlib.use("agg")
pyplot = pytest.importorskip("matplotlib.pyplot")

pytestmark = pytest.mark.usefixtures("strict_floats")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def yawing(yaws):
    return Rotation.from_rotvec(np.outer(yaws, [0, 0, 1]))


def along_x(distances):
    return RigidTransform.from_translation(np.outer(distances, [1, 0, 0]))


def points(line):
    return np.column_stack(line.get_data_3d())


def strokes(ax):
    """The origin and tip of each frame's axes, indexed by axis, frame, end and coordinate."""
    thick = [line for line in ax.lines if line.get_linewidth() > 1]
    return np.array([points(line).reshape(-1, 3, 3)[:, :2] for line in thick])


def limits(ax):
    return np.array([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])


def test_axes_are_red_green_and_blue_and_point_where_the_pose_sends_them():
    pose = RigidTransform.from_components([10, 20, 30], Rotation.from_gibbs([0, 0, 1]))
    ax = plot.frames(pose, length=2)
    assert [np.argmax(matplotlib.colors.to_rgb(line.get_color())) for line in ax.lines] == [0, 1, 2]
    assert strokes(ax)[:, 0, 0].tolist() == [[10, 20, 30]] * 3
    assert strokes(ax)[:, 0, 1].tolist() == [[10, 22, 30], [8, 20, 30], [10, 20, 32]]


def test_scales_are_equal_and_earlier_drawing_stays_in_view():
    ax = plot.frames(along_x([0, 100]))
    assert plot.frames(RigidTransform.from_translation([0, 70, 3]), ax) is ax
    low, high = limits(ax).T
    per_unit = ax.get_box_aspect() / (high - low)
    assert_allclose(per_unit, per_unit[0])
    drawn = np.vstack([points(line) for line in ax.lines])
    assert not ((drawn < low) | (drawn > high)).any()


def test_long_trajectory_is_thinned_by_distance_and_not_by_time():
    ax = plot.frames(along_x(np.r_[np.zeros(50_000), np.linspace(0, 29, 50_001)]))
    assert_allclose(strokes(ax)[0, :, 0, 0], np.arange(30), atol=0.2)
    path = points(ax.lines[0])
    assert len(path) < 6000
    assert (path[0, 0], path[-1, 0]) == (0, 29)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_thinning_does_not_depend_on_the_unit(unit):
    ax = plot.frames(along_x(np.arange(41) * unit), max_frames=5)
    assert_allclose(strokes(ax)[0, :, 0, 0] / unit, [0, 10, 20, 30, 40], atol=1.01)


def test_rotations_are_thinned_by_angle_and_their_tips_traced():
    yaws = np.linspace(0, 1, 100) ** 2
    ax = plot.frames(yawing(yaws), max_frames=5)
    x, y, _ = strokes(ax)[0, :, 1].T
    assert_allclose(np.arctan2(y, x), np.linspace(0, 1, 5), atol=0.02)
    assert_allclose(points(ax.lines[0])[:, 1], np.sin(yaws))


def test_thinning_and_the_path_can_be_switched_off():
    ax = plot.frames(along_x(np.arange(50)), max_frames=None, path=False)
    assert (len(ax.lines), strokes(ax).shape[1]) == (3, 50)


def test_gaps_break_the_path_even_when_it_is_thinned():
    yaws, places = np.zeros(20_000), np.outer(np.arange(20_000.0), [1, 0, 0])
    yaws[5], places[101, 2] = np.nan, np.inf
    ax = plot.frames(RigidTransform.from_components(places, yawing(yaws)))
    x = points(ax.lines[0])[:, 0]
    gaps = np.flatnonzero(np.isnan(x))
    assert (x[gaps - 1].tolist(), x[gaps + 1].tolist()) == ([4, 100], [6, 102])
    assert np.isfinite(strokes(ax)).all()


def test_euler_angles_are_drawn_against_time():
    given = np.array([[10, 20, 30], [40, 50, 60], [70, 80, 90]])
    ax = pyplot.figure().add_subplot()
    turns = Rotation.from_euler("ZXZ", given, degrees=True)
    assert plot.angles(turns, [5, 6, 8], ax, seq="ZXZ", degrees=True) is ax
    assert_allclose([line.get_ydata() for line in ax.lines], given.T)
    assert_array_equal(ax.lines[0].get_xdata(), [5, 6, 8])
    assert [text.get_text() for text in ax.get_legend().texts] == ["Z, first", "X", "Z, third"]
    assert ax.get_ylabel() == "angle (°)"


@pytest.mark.parametrize("degrees", [False, True])
def test_continuous_angle_runs_past_half_a_turn_and_over_gaps(degrees):
    yaws = np.array([0, 1, 2, 3, np.nan, 5, 6, 7])
    ax = plot.angles(yawing(yaws), about=[0, 0, -2], degrees=degrees, continuous=True)
    assert_allclose(ax.lines[0].get_ydata(), -np.degrees(yaws) if degrees else -yaws)


def test_poses_dates_and_scipys_classes_are_taken():
    theirs = pytest.importorskip("scipy.spatial.transform").Rotation.from_rotvec([[0, 0, 1]] * 2)
    dates = np.array(["2020-01-01", "2020-01-02"], "datetime64[s]")
    for turns in (theirs, RigidTransform.from_rotation(yawing([1, 1]))):
        assert_allclose(plot.angles(turns, dates).lines[2].get_ydata(), [1, 1])


@pytest.fixture
def flat_axes():
    return pyplot.figure().add_subplot()


def last_curve(ax):
    """The times and angles of the newest line, which is then taken away."""
    line = ax.lines[-1]
    data = line.get_xydata().T
    line.remove()
    return data


def test_times_with_a_unit_are_drawn_in_seconds(flat_axes):
    times = pytest.importorskip("pint").Quantity([0, 2], "min")
    plot.angles(Rotation.identity(2), times, flat_axes)
    assert flat_axes.lines[0].get_xdata().tolist() == [0, 120]


def test_ros_stamps_are_drawn_in_seconds_and_none_is_a_gap(flat_axes):
    stamps = [SimpleNamespace(sec=5, nanosec=250_000_000), None, SimpleNamespace(sec=7, nanosec=0)]
    plot.angles(Rotation.identity(3), stamps, flat_axes)
    assert_array_equal(last_curve(flat_axes)[0], [5.25, np.nan, 7])


def test_the_form_of_the_times_and_of_the_axis_does_not_matter(flat_axes):
    times, about, yaws = np.array([5.0, 6, 8]), np.array([0.0, 0, -2]), np.array([0.5, 1, 2])
    forms = LAYOUTS | WIDE_FORMS | {"float32": np.float32}
    forms["broadcast"] = lambda a: np.broadcast_to(a, (2, 3))[1]
    for label, form in forms.items():
        plot.angles(yawing(yaws), form(times), flat_axes, about=form(about))
        assert_allclose(last_curve(flat_axes), [[5, 6, 8], -yaws], rtol=1e-15, err_msg=label)


def test_pandas_series_are_taken_with_their_missing_values(flat_axes):
    pandas = pytest.importorskip("pandas")
    times = pandas.Series([5, pandas.NA, 8], index=[2, 1, 0], dtype="Int64")
    plot.angles(yawing([1, 2, 3]), times, flat_axes, about=pandas.Series([0, 0, 1]))
    assert_allclose(last_curve(flat_axes), [[5, np.nan, 8], [1, 2, 3]], rtol=1e-15)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_the_axis_may_have_any_length(flat_axes, size):
    plot.angles(yawing([1, 2]), ax=flat_axes, about=[0, 0, size])
    assert_allclose(last_curve(flat_axes), [[0, 1], [1, 2]], rtol=1e-15)


def test_numpys_numbers_are_taken_as_options():
    ax = plot.frames(along_x(np.arange(9)), length=np.float32(2), max_frames=np.int64(3))
    assert strokes(ax)[0, :, :, 0].tolist() == [[0, 2], [4, 6], [8, 10]]


def test_no_rotations_give_an_empty_curve_and_a_single_one_a_point(flat_axes):
    plot.angles(Rotation.identity(0), [], flat_axes, continuous=True)
    assert last_curve(flat_axes).shape == (2, 0)
    plot.angles(yawing([1])[0], [5], flat_axes, continuous=True)
    assert_allclose(last_curve(flat_axes), [[5], [1]], rtol=1e-15)


def test_inputs_are_neither_changed_nor_kept(flat_axes):
    times, poses = (
        np.array([5.0, 6]),
        RigidTransform.from_components([1, 2, 3], yawing([1, np.nan])),
    )
    plot.angles(poses, times, flat_axes, continuous=True)
    ax = plot.frames(poses, length=1)
    assert (times.tolist(), poses.translation.tolist()) == ([5, 6], [[1, 2, 3]] * 2)
    times[:], poses[:] = 0, RigidTransform.identity()
    assert flat_axes.lines[0].get_xdata().tolist() == [5, 6]
    assert strokes(ax)[:, 0, 0].tolist() == [[1, 2, 3]] * 3


@pytest.mark.parametrize("dtype", [int, float, "M8[s]"])
def test_a_masked_time_is_a_gap(flat_axes, dtype):
    times = np.ma.array(np.arange(3).astype(dtype), mask=[0, 1, 0])
    plot.angles(Rotation.identity(3), times, flat_axes)
    assert np.isnan(last_curve(flat_axes)[0]).tolist() == [False, True, False]


def test_a_gap_in_a_rotation_or_in_the_axis_leaves_a_gap_in_the_angles(flat_axes):
    plot.angles(yawing([1, np.nan, 2]), ax=flat_axes)
    curves = [line.get_ydata() for line in flat_axes.lines]
    assert_allclose(curves, [[0, np.nan, 0], [0, np.nan, 0], [1, np.nan, 2]], rtol=1e-15)
    for about in [0, np.nan, 1], np.ma.array([0, 0, 1], mask=[0, 1, 0]):
        plot.angles(yawing([1, 2]), ax=flat_axes, about=about, continuous=True)
        assert np.isnan(last_curve(flat_axes)[1]).tolist() == [True, True]


def test_gimbal_lock_is_drawn_without_a_warning(flat_axes):
    locked = Rotation.from_euler("y", [90, -90], degrees=True)
    plot.angles(locked, ax=flat_axes, degrees=True)
    assert flat_axes.lines[1].get_ydata().tolist() == [90, -90]


def test_rendered_picture_holds_all_three_colours():
    canvas = plot.frames(Rotation.identity()).figure.canvas
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[..., :3].reshape(-1, 3).astype(int)
    vivid = pixels[np.ptp(pixels, axis=1) > 100]
    assert (np.bincount(vivid.argmax(axis=1), minlength=3) > 50).all()


def test_without_matplotlib_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    for draw in (plot.frames, plot.angles):
        with pytest.raises(ImportError, match=r"halfturn\[plot\]"):
            draw(Rotation.identity(2))


@pytest.mark.parametrize(
    ("draw", "options", "error", "text"),
    [
        (plot.frames, {"poses": np.eye(4)}, TypeError, "poses must be a Rotation"),
        (plot.frames, {"poses": Rotation.identity(0)}, ValueError, "nothing to draw"),
        (plot.frames, {"poses": Rotation.identity(shape=(2, 2))}, ValueError, "one sequence"),
        (plot.frames, {"poses": yawing([np.nan] * 2)}, ValueError, "all gaps"),
        (plot.frames, {"length": 0}, ValueError, "length is 0"),
        (plot.frames, {"length": np.inf}, ValueError, "length is inf"),
        (plot.frames, {"length": np.nan}, ValueError, "length is nan"),
        (plot.frames, {"max_frames": 0}, ValueError, "max_frames is 0"),
        (plot.frames, {"max_frames": 2.5}, TypeError, "max_frames is 2.5"),
        (plot.frames, {"length": "2"}, TypeError, "length is '2'"),
        (plot.frames, {"poses": along_x([-1e308, 1e308])}, ValueError, "Use a larger unit"),
        (plot.angles, {"times": [1, 2j]}, TypeError, r"times\[1\] is complex"),
        (plot.frames, {"ax": [0, 1]}, TypeError, "ax must be Matplotlib's"),
        (plot.angles, {"poses": np.ones((2, 4))}, TypeError, "rotations must be a Rotation"),
        (plot.angles, {"poses": Rotation.identity(shape=(2, 2))}, ValueError, "one sequence"),
        (plot.angles, {"seq": 3}, TypeError, "seq must be a string"),
        (plot.angles, {"about": [0, 0, 0]}, ValueError, "has length zero"),
        (plot.angles, {"about": [0, 0, np.inf]}, ValueError, "holds infinity"),
        (plot.angles, {"about": [0, 1j, 1]}, TypeError, r"about\[1\] is complex"),
        (plot.angles, {"about": [0, 0, "1"]}, TypeError, r"about\[2\] is text"),
        (plot.angles, {"about": [0, None, 1]}, TypeError, r"about\[1\] is None"),
        (plot.angles, {"times": [1, 2, 3]}, ValueError, r"times must have shape \(2,\)"),
        (plot.angles, {"seq": "xyz", "about": [0, 0, 1]}, ValueError, "not both"),
        (plot.angles, {"seq": "xy"}, ValueError, "three axes"),
        (plot.angles, {"about": [0, 1]}, ValueError, r"about must have shape \(3,\)"),
    ],
)
def test_bad_input_is_named_and_opens_no_figure(draw, options, error, text):
    options = dict(options)
    with pytest.raises(error, match=text):
        draw(options.pop("poses", Rotation.identity(2)), **options)
    assert not pyplot.get_fignums()


def test_axes_of_the_wrong_projection_are_refused():
    with pytest.raises(ValueError, match="with projection='3d'"):
        plot.frames(Rotation.identity(), pyplot.figure().add_subplot())
    with pytest.raises(ValueError, match="without projection='3d'"):
        plot.angles(Rotation.identity(2), ax=pyplot.figure().add_subplot(projection="3d"))


CRANE = KinematicTree(
    [
        Joint("trolley", "jib", "hook", "prismatic"),
        Joint("slew", "ground", "jib", "continuous", [0, 0, 3, 0, 0, 0, 1], [0, 0, 1]),
    ]
)


def bones(ax):
    """The two ends of each joint's line, for each configuration drawn."""
    grey = [line for line in ax.lines if not line.get_color().startswith("tab:")]
    return np.array([points(line).reshape(-1, 3, 3)[:, :2] for line in grey])


def test_a_robot_is_lines_from_parents_to_children_with_each_links_axes():
    ax = plot.robot(CRANE, {"slew": np.pi / 2, "trolley": 2}, base=along_x([10])[0], length=1)
    ground, jib, hook = [10, 0, 0], [10, 0, 3], [10, 2, 3]
    assert_allclose(bones(ax), [[[jib, hook], [ground, jib]]], atol=1e-15)
    x_axes = points(ax.lines[0]).reshape(-1, 3, 3)
    assert_allclose(x_axes[:, 1], [[11, 0, 0], [10, 3, 3], [10, 1, 3]], atol=1e-15)


def test_a_robots_log_is_thinned_and_all_of_it_is_in_view():
    log = np.column_stack([np.linspace(40, 0, 401), np.zeros(401)])
    ax = plot.robot(CRANE, log, max_frames=5)
    assert_allclose(bones(ax)[:, 0, 1, 0], [40, 30, 20, 10, 0])
    assert ax.get_xlim()[1] >= 40
    assert_allclose(bones(plot.robot(CRANE, log, max_frames=1))[:, 0, 1, 0], [0])


def test_a_gap_in_a_robot_hides_only_the_links_below_it():
    assert np.isnan(bones(plot.robot(CRANE, [np.nan, 0]))).any(axis=(2, 3)).tolist() == [[1, 0]]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("crane.urdf", [0, 0]), TypeError, "robot must be a KinematicTree, not str"),
        ((CRANE, np.zeros((4, 3, 2))), ValueError, r"\(4, 3\). Draw one sequence"),
        ((CRANE, np.zeros((0, 2))), ValueError, "nothing to draw"),
    ],
)
def test_what_is_no_robot_or_no_sequence_is_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        plot.robot(*arguments)
