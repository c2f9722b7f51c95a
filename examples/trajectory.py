"""Takes a trajectory apart and puts it together again, U-turns included.

    python examples/trajectory.py             # a made-up drive
    python examples/trajectory.py poses.txt   # a KITTI, TUM or EuRoC file

A KITTI line is a 3x4 pose, row by row. A TUM line is ``time x y z qx qy qz qw``. Spaces, tabs,
commas or semicolons separate the numbers, and title rows may stand above them. If a title names
the columns, as EuRoC's does, they may be in any order, and further ones are passed over.
"""

from __future__ import annotations

import argparse
import codecs
import re
import time
from pathlib import Path

import numpy as np

import halfturn
from halfturn import gibbs, pose, quat

KITTI_COLUMNS, TUM_COLUMNS = 12, 8
# A column's name is a stem and then an axis, as in "qw", "p_RS_R_x" or "pose.position.x".
COMPONENT = re.compile(r"(.*[\W_]|.?|pos|position|trans|quat|rot|orientation)([xyzw])")
POSITION = re.compile(r"[tp]?|[tp][\W_].*|(.*[\W_])?(pos|position|trans|translation)([\W_].*)?")
COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # not a spreadsheet's #N/A or #DIV/0!


def made_up_drive(laps: int = 5) -> np.ndarray:
    """Up and down a road, a metre at a time: a straight over hills, then a U-turn on the flat."""
    straight, turn = np.zeros(200), np.linspace(0, 180, 91)
    hills = 4 * np.sin(np.linspace(0, 2 * np.pi, len(straight)))
    heading = np.concatenate([180 * leg + np.r_[straight, turn] for leg in range(2 * laps)])
    pitch = np.tile(np.r_[hills, 0 * turn], 2 * laps)
    q = quat.from_euler("ZY", np.column_stack([heading, pitch]), degrees=True)
    return np.hstack([quat.apply(q, [1, 0, 0]).cumsum(axis=0), q])


def fields_of(line: str, named: int) -> list[str]:
    """`named` is the count of columns that the title names, or 0."""
    line = line.replace('"', "").strip().rstrip(",; \t")
    if ";" in line:
        # As spreadsheets write where the decimal mark is a comma.
        return [field.strip().replace(",", ".") for field in line.split(";")]
    between_commas = re.split(r"\s*,\s*", line)
    has_spaces = len(between_commas) != named and re.search(r"\s", "".join(between_commas))
    return line.split() if not line or has_spaces else between_commas


def is_title(line: str) -> bool:
    """A first pose with a flaw in it must not pass for one, and be dropped."""
    words = re.findall(r'[^\s,;"]+', line)
    numbers = [word for word in words if re.fullmatch(r"[-+]?([\d.]+(e.?\d+)?|nan)", word.lower())]
    return len(numbers) < TUM_COLUMNS - 2 and (not words or numbers != words)


def names_in(title: str) -> list[str]:
    """In lower case, and without units such as "[m s^-1]"."""
    title = re.sub(r'\[.*?]|\(.*?\)|"', "", title.lower()).strip().lstrip("#% ").rstrip(",; \t")
    between_marks = [name.strip() for name in re.split(r"[,;\t]", title)]
    return between_marks if len(between_marks) > 6 else re.split(r"[,;\s]+", title)


def named_places(names: list[str]) -> list[int] | None:
    """The columns of x, y, z, qx, qy, qz and qw, or None if these are not names of columns."""
    stems: dict[str, list[tuple[str, int]]] = {}
    for place, name in enumerate(names):
        if match := COMPONENT.fullmatch(name):
            stems.setdefault(match[1], []).append((match[2], place))
    # Any four numbers are a rotation, so a title that leaves their order in doubt is refused.
    numbered = {"q1", "q2", "q3"} <= {name.replace("_", "") for name in names}
    if not numbered and {axis for found in stems.values() for axis, _ in found} != set("xyzw"):
        return None
    positions, quaternions = [], []
    for stem, found in stems.items():
        axes, places = zip(*sorted(found), strict=True)
        if axes == tuple("xyz") and POSITION.fullmatch(stem):
            positions.append(places)
        elif axes == tuple("wxyz"):
            quaternions.append((*places[1:], places[0]))
    if len(positions) != 1 or len(quaternions) != 1:
        raise ValueError("a title must name one position x, y, z and one quaternion qx, qy, qz, qw")
    return [*positions[0], *quaternions[0]]


def pose_fields(fields: list[str], names: list[str], places: list[int] | None) -> list[str]:
    """The seven fields of a position and a quaternion, or the twelve of a matrix."""
    if places and len(fields) == len(names):
        return [fields[place] for place in places]
    # A remark such as "Format: t x y z qx qy qz qw" gives an order, but not the places.
    if places and (len(fields) != TUM_COLUMNS or places != list(range(places[0], len(names)))):
        raise ValueError(f"it has {len(fields)} columns, but the title names {len(names)}")
    if len(fields) not in (KITTI_COLUMNS, TUM_COLUMNS):
        raise ValueError(
            f"it has {len(fields)} columns, not {KITTI_COLUMNS} (KITTI) or {TUM_COLUMNS} (TUM), "
            "and no title names them"
        )
    if len(fields) == KITTI_COLUMNS:
        return fields
    float(fields[0])  # A flaw in the time may be a flaw in the whole line.
    return fields[1:]


def read_poses(path: Path) -> np.ndarray:
    """The poses in a file, as rows of (x, y, z, qx, qy, qz, qw)."""
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    rows: list[list[float]] = []
    names, places, width = [], None, 0
    for number, line in enumerate(text.splitlines(), start=1):
        content = COMMENT.sub("", line)
        fields = fields_of(content, len(names))
        try:
            if not fields or (not rows and is_title(content)):
                if found := named_places(names_in(line)):
                    names, places = names_in(line), found
                continue
            # Separators at the end of a line stand for empty cells, if the title has names left.
            empty = len(re.findall(r"[,;\t](?=[,;\s]*$)", content.replace('"', "")))
            if len(fields) < len(names) <= len(fields) + empty:
                fields += [""] * (len(names) - len(fields))
            if rows and len(fields) != width:
                raise ValueError(f"it has {len(fields)} columns, not {width}")
            width = len(fields)
            rows.append([float(field) for field in pose_fields(fields, names, places)])
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    if not rows:
        raise ValueError("there are no poses in it")
    table = np.array(rows)
    if table.shape[1] == KITTI_COLUMNS:
        return pose.from_matrix(table.reshape(-1, 3, 4))
    return pose.normalize(table)


def report(poses: np.ndarray) -> None:
    gaps = np.isnan(poses[:, 0])
    poses = poses[~gaps]
    if len(poses) == 0:
        raise ValueError("every pose holds NaN")

    start = time.perf_counter()
    r = gibbs.from_quat(poses[:, 3:])
    read_back = gibbs.to_quat(r)
    steps = pose.relative(poses[:-1], poses[1:])
    rebuilt = pose.accumulate(np.vstack([poses[:1], steps]))
    taken = time.perf_counter() - start

    exact = gibbs.is_half_turn(r)
    near = ~exact & (gibbs.angle(r, degrees=True) > 179)
    lost = quat.distance(poses[:, 3:], read_back).max()
    turned, moved = np.linalg.norm(pose.minus(rebuilt, poses).reshape(-1, 2, 3), axis=2).max(axis=0)
    print(f"poses:       {len(poses)}" + (f", and {gaps.sum()} with NaN" if gaps.any() else ""))
    print(f"half-turns:  {exact.sum()} poses are turned by exactly 180 degrees")
    print(f"nearly so:   {near.sum()} more are turned by over 179 degrees")
    print("             (the hard cases for a Gibbs vector, since tan(angle / 2) runs to infinity)")
    print(f"round trip:  {lost:.1e} rad is the worst error, to Gibbs vectors and back")
    print(f"rebuilt:     {turned:.1e} rad and {moved:.1e} m, after chaining {len(steps)} steps")
    print(f"time:        {taken * 1e3:.2f} ms for both, on the {halfturn.simd_path()} path")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "file", nargs="?", type=Path, help="poses, as KITTI, TUM or EuRoC give them"
    )
    path = parser.parse_args().file
    try:
        report(made_up_drive() if path is None else read_poses(path))
    except (OSError, ValueError) as error:
        raise SystemExit(f"{path}: {getattr(error, 'strerror', None) or error}") from None


if __name__ == "__main__":
    main()
