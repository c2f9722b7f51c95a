"""Pictures of rotations, poses and robots. They need Matplotlib, from the extra ``[plot]``."""

from __future__ import annotations

import math
import operator
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from . import quat
from ._classes.rigid_transform import RigidTransform
from ._classes.rotation import Rotation
from ._classes.rows import adopted
from ._core import inputs
from ._robots import KinematicTree
from ._times.reading import read as read_times

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._core.types import ArrayLike, Doubles, Indices, RotationLike, Times, TransformLike
    from ._robots.arguments import Configuration

__all__ = ["angles", "frames", "robot"]

_COLORS = {"x": "tab:red", "y": "tab:green", "z": "tab:blue"}
# More corners than a figure can show. A 3D line is projected again whenever the view moves.
_PATH_POINTS = 5000


def frames(
    poses: RotationLike | TransformLike,
    ax: Axes | None = None,
    *,
    length: float | None = None,
    max_frames: int | None = 30,
    path: bool = True,
) -> Axes:
    """Draw rotations or poses as red, green and blue x, y and z axes, with equal scales.

    Parameters
    ----------
    poses : Rotation or RigidTransform
        One, or a sequence of shape (N,). Those with NaN or infinity leave gaps.
    ax : Axes, optional
        With ``projection="3d"``. What it shows already stays in view. By default, a new figure.
    length : float, optional
        Of each axis drawn. By default a tenth of the path's extent, or 1 if nothing moves.
    max_frames : int or None
        A longer sequence is thinned to this many or fewer, evenly in distance and angle travelled.
        None draws them all.
    path : bool
        Draw the line through the positions. If they are all one, trace the tips of the axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> turns = Rotation.from_rotvec(np.outer(np.linspace(0, 6, 1000), [0, 0, 1]))
    >>> plot.frames(RigidTransform.from_components(turns.apply([5, 0, 0]), turns)).name
    '3d'
    """
    _check_sizes(length, max_frames)
    turns, positions = _sequence(poses, "poses")
    # Positions may be as large or as small as floats go.
    with np.errstate(all="ignore"):
        return _draw_frames(turns, positions, ax, length, max_frames, path)


def _check_sizes(length: Any, max_frames: Any) -> None:
    try:
        if max_frames is not None and operator.index(max_frames) < 1:
            raise ValueError(f"max_frames is {max_frames}, but must be at least 1, or None.")
    except TypeError:
        raise TypeError(f"max_frames is {max_frames!r}, but must be an integer or None.") from None
    try:
        if length is not None and not 0 < length < math.inf:
            raise ValueError(f"length is {length}, but must be positive and finite.")
    except TypeError:
        raise TypeError(f"length is {length!r}, but must be one real number or None.") from None


def _draw_frames(
    turns: Rotation,
    positions: Doubles,
    ax: Axes | None,
    length: float | None,
    max_frames: int | None,
    path: bool,
) -> Axes:
    present = np.isfinite(positions).all(axis=1) & ~np.isnan(turns.as_quat()[:, 3])
    if not present.any():
        raise ValueError("poses is empty or all gaps, so there is nothing to draw.")
    positions[~present] = np.nan
    low, high = np.nanmin(positions, axis=0), np.nanmax(positions, axis=0)
    extent = float((high - low).max())
    if extent == math.inf:
        raise ValueError("poses lie further apart than the largest float. Use a larger unit.")
    if length is None:
        length = extent / 10 or 1.0
    axes: Any = _axes(ax, "3d")
    shown = _shown(axes)

    rows = np.flatnonzero(present)
    rows = rows[_spread(turns[rows], positions[rows], length, max_frames)]
    corners = _path_rows(present)
    if path and extent > 0:
        axes.plot(*positions[corners].T, color="0.45", linewidth=1)
    for direction, color in zip(np.eye(3) * length, _COLORS.values(), strict=True):
        if path and extent == 0 and len(turns) > 1:
            tips = positions[corners] + turns[corners].apply(direction)
            axes.plot(*tips.T, color=color, linewidth=0.7, alpha=0.5)
        # One line, with NaN to lift the pen between frames.
        origins = positions[rows]
        strokes = np.stack([origins, origins + turns[rows].apply(direction), origins * np.nan], 1)
        axes.plot(*strokes.reshape(-1, 3).T, color=color, linewidth=1.5)
    _show_to_scale(axes, np.column_stack([low - length, high + length, shown]))
    return cast("Axes", axes)


def angles(
    rotations: RotationLike | TransformLike,
    times: Times | None = None,
    ax: Axes | None = None,
    *,
    seq: str | None = None,
    about: ArrayLike | None = None,
    degrees: bool = False,
    continuous: bool = False,
) -> Axes:
    """Draw Euler angles, or the signed angle about one axis, against time.

    Parameters
    ----------
    rotations : Rotation or RigidTransform
        A sequence of shape (N,). NaN leaves gaps.
    times : array_like, shape (N,), optional
        Numbers, dates or ROS's stamps. By default, the index. Stamps, and times with a unit, are
        drawn in seconds.
    ax : Axes, optional
        By default, a new figure.
    seq : str, optional
        As for `Rotation.as_euler`. By default ``"xyz"``: roll, pitch and yaw.
    about : array_like, shape (3,), optional
        Draw `Rotation.angle_about` this axis, in place of Euler angles.
    degrees : bool
    continuous : bool
        Let the angles run on past half a turn, where they would jump.

    Returns
    -------
    Axes

    Examples
    --------
    >>> spin = Rotation.from_rotvec(np.outer([0, 2, 4, 6], [0, 0, 1]))
    >>> plot.angles(spin, about=[0, 0, 1], continuous=True).lines[0].get_ydata().round(9)
    array([0., 2., 4., 6.])
    """
    turns, _ = _sequence(rotations, "rotations")
    stamps = np.arange(len(turns)) if times is None else read_times(times).rounded()
    if stamps.shape != (len(turns),):
        raise ValueError(f"times must have shape ({len(turns)},), but has {stamps.shape}.")
    if about is None:
        seq = "xyz" if seq is None else seq
        curves = list(quat.to_euler(seq, turns.as_quat(), degrees=degrees).T)
        styles = [{"label": axis, "color": _COLORS[axis.lower()]} for axis in seq]
        if seq[0] == seq[2]:
            styles[0]["label"] += ", first"
            styles[2].update(label=f"{seq[2]}, third", linestyle="--")
    elif seq is None:
        direction = inputs.doubles(about, "about")
        if direction.shape != (3,):
            raise ValueError(f"about must have shape (3,), but has {direction.shape}.")
        curves = [turns.angle_about(direction, degrees=degrees)]
        styles = [{"label": "about ({:.3g}, {:.3g}, {:.3g})".format(*direction)}]
    else:
        raise ValueError("Give seq for Euler angles or about for the signed angle, not both.")

    ax = _axes(ax, None)
    for curve, style in zip(curves, styles, strict=True):
        if continuous:
            known = ~np.isnan(curve)
            curve[known] = np.unwrap(curve[known], period=360 if degrees else math.tau)
        ax.plot(stamps, curve, **cast("dict[str, Any]", style))
    ax.set_xlabel("sample" if times is None else "time")
    ax.set_ylabel("angle (°)" if degrees else "angle (rad)")
    # The search for the best place looks at every point of every line.
    ax.legend(loc="best" if len(turns) <= 100_000 else "upper right")
    return ax


def robot(
    robot: KinematicTree,
    q: Configuration,
    ax: Axes | None = None,
    *,
    base: ArrayLike | TransformLike | None = None,
    length: float | None = None,
    max_frames: int | None = 10,
) -> Axes:
    """Draw a robot as lines from each link to its parent, with each link's axes.

    Parameters
    ----------
    robot : KinematicTree
    q : array_like, shape (n,) or (N, n)
        In any form that `KinematicTree.forward` takes. Of a sequence, the last configuration is
        drawn in full, and the earlier ones faintly. NaN leaves gaps.
    ax : Axes, optional
        With ``projection="3d"``. What it shows already stays in view. By default, a new figure.
    base : array_like or RigidTransform, optional
        The root's pose, as for `KinematicTree.forward`.
    length : float, optional
        Of each axis drawn. By default a tenth of the robot's extent.
    max_frames : int or None
        A longer sequence is thinned evenly to this many configurations. None draws them all.

    Returns
    -------
    Axes

    Examples
    --------
    >>> lift = halfturn.KinematicTree([halfturn.Joint("lift", "floor", "fork", "prismatic")])
    >>> plot.robot(lift, [0.5]).name
    '3d'
    """
    if not isinstance(robot, KinematicTree):
        raise TypeError(f"robot must be a KinematicTree, not {type(robot).__name__}.")
    _check_sizes(length, max_frames)
    links: Any = inputs.doubles(robot.forward(q, base=base), "q")
    if links.ndim > 3:
        raise ValueError(f"q and base have the batch shape {links.shape[:-2]}. Draw one sequence.")
    links = links.reshape(-1, len(robot.links), 7)
    links = links[np.isfinite(links[:, 0]).all(axis=1)]
    if not len(links):
        raise ValueError("q or base is empty or all gaps, so there is nothing to draw.")
    count = min(len(links), max_frames or len(links))
    links = links[np.linspace(len(links) - 1, 0, count).round().astype(np.intp)[::-1]]

    index = {link: i for i, link in enumerate(robot.links)}
    children, parents = links[:, 1:, :3], links[:, [index[e.parent] for e in robot.edges], :3]
    axes: Any = _axes(ax, "3d")
    present: Any = np.isfinite(links).all(axis=2)
    last = links[-1, present[-1]]
    with np.errstate(all="ignore"):
        _draw_frames(Rotation.from_quat(last[:, 3:]), last[:, :3], axes, length, None, False)
        _show_to_scale(axes, np.column_stack([_shown(axes), links[present][:, :3].T]))
        # One line for each configuration, with NaN to lift the pen between links.
        bones = np.stack([parents, children, children * np.nan], 2).reshape(count, -1, 3)
    for earlier in bones[:-1]:
        axes.plot(*earlier.T, color="0.75", linewidth=1, zorder=1)
    axes.plot(*bones[-1].T, color="0.2", linewidth=3, marker="o", markersize=4, zorder=1.5)
    return cast("Axes", axes)


def _axes(ax: Axes | None, projection: str | None) -> Axes:
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError(
                "halfturn.plot needs Matplotlib, which is the extra halfturn[plot]. Install it "
                "with: pip install matplotlib"
            ) from error
        return pyplot.figure().add_subplot(projection=projection)
    if not hasattr(ax, "plot"):
        raise TypeError(f"ax must be Matplotlib's Axes, not {type(ax).__name__}.")
    if (ax.name == "3d") != (projection == "3d"):
        raise ValueError(f"ax must be made with{'' if projection else 'out'} projection='3d'.")
    return ax


def _sequence(value: object, name: str) -> tuple[Rotation, Doubles]:
    """Rotations of shape (N,), and a fresh array of their positions."""
    poses = adopted(value)
    if not isinstance(poses, (Rotation, RigidTransform)):
        raise TypeError(
            f"{name} must be a Rotation or a RigidTransform, not {type(value).__name__}. Make one "
            "with from_quat, from_matrix or from_msg."
        )
    if len(poses.shape) > 1:
        raise ValueError(f"{name} has shape {poses.shape}. Draw one sequence at a time.")
    if isinstance(poses, Rotation):
        turns = Rotation.concatenate([poses])
        return turns, np.zeros((len(turns), 3))
    return Rotation.concatenate([poses.rotation]), poses.translation.reshape(-1, 3)


def _spread(turns: Rotation, positions: Doubles, length: float, most: int | None) -> Indices:
    """The rows to draw, spaced by how far the axes move, so that none pile up at a stop."""
    if most is None or len(turns) <= most:
        return np.arange(len(turns))
    # Over short steps, a sensor's noise would count as travel.
    rows = np.linspace(0, len(turns) - 1, min(len(turns), 20 * most)).round().astype(np.intp)
    steps = np.hypot.reduce(np.diff(positions[rows], axis=0), axis=1)
    steps += length * (turns[rows[:-1]].inv() * turns[rows[1:]]).magnitude()
    travelled = np.concatenate([[0], np.cumsum(steps)])
    return rows[np.unique(np.searchsorted(travelled, np.linspace(0, travelled[-1], most)))]


def _path_rows(present: Any) -> Indices:
    """Rows at even steps, with the last row and the edges of every gap."""
    keep = np.zeros(len(present), bool)
    keep[:: -(-len(present) // _PATH_POINTS)] = keep[-1] = True
    edges = np.flatnonzero(present[1:] != present[:-1])
    keep[edges] = keep[edges + 1] = True
    return np.flatnonzero(keep)


def _shown(ax: Any) -> Doubles:
    """The corners of the box as columns, if it holds anything."""
    limits = np.array([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])
    return limits if ax.has_data() else limits[:, :0]


def _show_to_scale(ax: Any, points: Doubles) -> None:
    """Fits the box round the columns of `points`, with one unit as long on each axis."""
    low, high = points.min(axis=1), points.max(axis=1)
    # A flat box would leave its ticks no room.
    spans = np.maximum(high - low, 0.4 * (high - low).max())
    limits = np.column_stack([low + high - spans, low + high + spans]) / 2
    ax.set(xlim=limits[0], ylim=limits[1], zlim=limits[2], xlabel="x", ylabel="y", zlabel="z")
    ax.set_box_aspect(spans / spans.max())
    for axis, span in zip((ax.xaxis, ax.yaxis, ax.zaxis), spans, strict=True):
        axis.get_major_locator().set_params(nbins=round(7 * span / spans.max()))
