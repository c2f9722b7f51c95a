"""What halfturn.plot puts on its Axes."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from halfturn import RigidTransform, Rotation, plot

matplotlib = pytest.importorskip("matplotlib")
matplotlib.use("agg")
pyplot = pytest.importorskip("matplotlib.pyplot")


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
        (plot.frames, {"length": 0}, ValueError, "length is 0"),
        (plot.frames, {"max_frames": 0}, ValueError, "max_frames is 0"),
        (plot.frames, {"ax": [0, 1]}, TypeError, "ax must be Matplotlib's"),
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
