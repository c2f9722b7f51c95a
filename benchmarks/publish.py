"""Makes the docs' tables, their headline figures and the chart from figures.json.

python benchmarks/publish.py
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import figures
import numpy as np
from figures import Cell, text
from timing import figure

ROOT = Path(__file__).parents[1]
PAGES = (ROOT / "README.md", ROOT / "docs" / "performance.md")
BLOCK = re.compile(r"(<!-- figures: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
TABLES = figures.load()
# Ratios nearer to 1 than this are within the noise.
TIE = 0.95


def records(name: str) -> list[dict[str, Any]]:
    return [dict(zip(TABLES[name]["header"], row, strict=True)) for row in TABLES[name]["rows"]]


def markdown(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    rows = list(rows)
    rules = [
        "---" if all(isinstance(row[i], str) for row in rows) else "--:" for i in range(len(header))
    ]
    lines = [header, *([text(cell) for cell in row] for row in rows)]
    first, *rest = (f"| {' | '.join(line)} |\n" for line in lines)
    return "".join([first, f"|{'|'.join(rules)}|\n", *rest])


def span(values: Iterable[float]) -> str:
    values = list(values)
    return f"{figure(min(values))} to {figure(max(values))} ×"


def typical(values: Sequence[float]) -> str:
    return f"{figure(np.median(values))} × as a median of {span(values)}"


def gain(task: str, peer: str) -> str:
    (row,) = (r for r in records("tasks") if task in r["Task"] and peer in r["Peer"])
    return f"**{figure(row['Gain'])} ×** {row['Peer']}"


def headlines() -> str:
    mean = records("scipy_common")[-1]
    means = ", ".join(
        f"**{figure(mean[size])} ×** on {words}"
        for size, words in {
            "1": "one rotation",
            "100": "100",
            "10⁴": "10,000",
            "10⁶": "a million",
        }.items()
    )
    return (
        f"- A six-joint arm's cycle runs at {gain('arm', 'SciPy')}, and "
        f"{gain('arm', 'Pinocchio')}.\n"
        f"- Deskewing 100,000 lidar points runs at {gain('poses, at rising', 'SciPy')}, and the\n"
        f"  Jacobians of 10,000 pose-graph edges at {gain('edges', 'GTSAM')}.\n"
        "- Against the same SciPy, the calls above have a geometric mean of\n"
        f"  {means}.\n"
    )


def machine() -> str:
    return f"{TABLES['tasks']['machine']}.\n"


def tasks() -> str:
    return markdown(
        TABLES["tasks"]["header"], TABLES["tasks"]["rows"] + TABLES["libraries"]["rows"]
    )


def scipy_common() -> str:
    *rows, mean = TABLES["scipy_common"]["rows"]
    return markdown(TABLES["scipy_common"]["header"], [*([f"`{c}`", *r] for c, *r in rows), mean])


def lost_rows() -> Iterator[tuple[str, str, str, float]]:
    """The peer, the call, the number of rows, and the peer's time over ours."""
    for row in records("scipy_common") + records("scipy_other"):
        for size, ratio in list(row.items())[2:]:
            yield "SciPy", row["Call"], size, ratio
    for row in records("peers_single") + records("peers_batch"):
        for peer, ratio in list(row.items())[4:]:
            yield peer, row["Operation"], row["Rows"], ratio
    for row in records("ros"):
        yield "transforms3d", row["Call"], "1", row["transforms3d"]


def losses() -> str:
    found: dict[tuple[str, str], list[str]] = {}
    for peer, call, size, ratio in lost_rows():
        if ratio != "" and ratio < TIE:
            found.setdefault((peer, call), []).append(f"{figure(1 / ratio)} × on {size}")
    rows = ([peer, f"`{call}`", ", ".join(sizes)] for (peer, call), sizes in sorted(found.items()))
    return markdown(["Peer", "Call", "It is faster by, on so many rows"], rows)


def tuning() -> str:
    limit, paths, forms = records("limit"), records("paths"), records("representations")
    packed = [row for row in limit if "[" not in row["Call"]]
    wide, scalar, narrow = (
        [row[column] for row in paths]
        for column in (
            TABLES["paths"]["header"][1],
            "float64, scalar",
            next(c for c in paths[0] if "32" in c),
        )
    )
    eigen, patched = records("eigen"), "Cost, against halfturn's class"
    rows = [
        [
            "Algebraic kernels over a copy of their bytes, at 10⁶ rows with `out=`",
            span(r["10⁶: × copy"] for r in packed),
            "`limit`",
        ],
        [
            "The same at 10⁴ rows, where the copy stays in the cache",
            span(r["10⁴: × copy"] for r in packed),
            "`limit`",
        ],
        [
            "The same for strided rows, at 10⁶",
            span(r["10⁶: × copy"] for r in limit if r not in packed),
            "`limit`",
        ],
        ["The gain of float32, at 10⁴ rows", span(np.divide(wide, narrow)), "`paths`"],
        [
            "The gain of the vector path over the scalar one",
            span(np.divide(scalar, wide)),
            "`paths`",
        ],
        [
            "Tiny angles, half-turns and longer turns over random ones, most in `from_rotvec`",
            span(ratio for row in TABLES["angles"]["rows"] for ratio in row[1:]),
            "`angles`",
        ],
        [
            "The gain of two threads, at 10⁶ rows",
            span(r["gain"] for r in records("threads")),
            "`threads`",
        ],
        [
            "A row's time at 10⁷ rows over that at 10⁶, with `out=`",
            span(r["with out="] for r in records("scaling")[:-1]),
            "`scaling`",
        ],
        [
            "The gain of Gibbs vectors over quaternions, most in composing",
            span(r["quaternions"] / r["Gibbs vectors"] for r in forms),
            "`representations`",
        ],
        [
            "The gain of Gibbs vectors over Euler angles",
            span(r["Euler angles"] / r["Gibbs vectors"] for r in forms),
            "`representations`",
        ],
        [
            "The gain of `tf_transformations` over transforms3d, which ROS 2 wraps",
            span(r["transforms3d"] for r in records("ros")),
            "`ros`",
        ],
        [
            "A single call under `patch_scipy` over our own class's",
            span(r[patched] for r in records("patched_single")),
            "patched.py",
        ],
        [
            "The same for 10⁵ rows",
            span(r[patched] for r in records("patched_batch")),
            "patched.py",
        ],
        [
            "The C header's time over that of Eigen 3.4 making the same checks",
            span(r["Header / same work"] for r in eigen),
            "eigen.py",
        ],
        [
            "The same over Eigen's bare loops, which assume unit quaternions",
            span(r["Header"] / r["Eigen, bare"] for r in eigen),
            "eigen.py",
        ],
        [
            "The batch kernels' time over that of Eigen's normalising loops",
            span(r["Batch / normalising"] for r in eigen),
            "eigen.py",
        ],
        [
            "The work of two threads of single calls, without the GIL",
            typical([r["Work of two threads"] for r in records("free_threads")]),
            "free_threads.py",
        ],
        [
            "That of two processes, which share nothing but the machine",
            typical([r["Of two processes"] for r in records("free_threads")]),
            "free_threads.py",
        ],
        ["Importing, after NumPy", text(TABLES["import"]["rows"][0][1]), "import_time.py"],
    ]
    return markdown(["What", "Measured", "By"], rows)


def input_forms() -> str:
    total, beyond, slow = TABLES["input_forms_counted"]["rows"][0]
    worst = records("input_forms")[0]
    return (
        f"Of {total} forms, {slow} take at least 3 × the same call on packed float64, and\n"
        f"{beyond} take at least 3 × their function's fastest form. "
        f"The worst is {figure(worst['Over that'])} ×.\n"
    )


BLOCKS = {
    f.__name__: f for f in (headlines, machine, tasks, scipy_common, losses, tuning, input_forms)
}


def filled(page: Path) -> str:
    return BLOCK.sub(
        lambda found: found[1] + BLOCKS[found[2]]() + found[3], page.read_text("utf-8")
    )


def draw_chart() -> None:
    from matplotlib.figure import Figure

    series = {"1": ("one rotation", "#1f6fb2"), "10⁴": ("10,000 rotations", "#f0a030")}
    rows = records("scipy_common")
    places = np.arange(len(rows))
    chart = Figure(figsize=(8, 6), layout="constrained")
    axes = chart.subplots()
    for shift, (column, (label, colour)) in zip((-0.2, 0.2), series.items(), strict=True):
        ratios = np.array([row[column] for row in rows])
        bars = axes.barh(places + shift, ratios - 1, 0.4, left=1, label=label, color=colour)
        axes.bar_label(bars, list(map(figure, ratios)), padding=2, fontsize=7)
    axes.set_yticks(places, [row["Call"] for row in rows])
    axes.set(xscale="log", xlabel="times faster than SciPy", ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.spines[["top", "right"]].set_visible(False)
    chart.legend(loc="outside upper center", ncols=2, frameon=False)
    chart.savefig(ROOT / "docs" / "images" / "speed.png", dpi=100)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(filled(page), "utf-8")
    draw_chart()
