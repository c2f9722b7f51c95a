"""Makes the docs' tables and the README's headline figures from figures.json.

python benchmarks/publish.py
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import figures
from figures import Cell, text
from timing import figure

ROOT = Path(__file__).parents[1]
PAGES = (ROOT / "README.md", ROOT / "docs" / "performance.md")
BLOCK = re.compile(r"(<!-- figures: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)
TABLES = figures.load()
# Ratios nearer to 1 than this are within the noise.
TIE = 0.95
# The README's words for a task, its table, words of its row's label there, and the peers to name.
HEADLINES = [
    ("Inverse kinematics of 10,000 poses of an arm", "solver", "Panda: 10,000", ["ik_LM"]),
    (
        "The tool pose of a six-joint arm, and its error",
        "tasks",
        "six-joint arm",
        ["SciPy", "Pinocchio"],
    ),
    ("Deskewing 100,000 lidar points", "tasks", "20 poses, at rising", ["SciPy"]),
    ("100,000 frame look-ups across a log", "frames", "rising", ["tf2_py", "transform-tree"]),
    ("All links of a humanoid, 4,096 times", "robots", "G1: all links, ", ["Pinocchio", "MuJoCo"]),
]
# Where a stored heading would mean nothing to a newcomer.
PEER_NAMES = {"ik_LM": "the Robotics Toolbox"}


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


def table(name: str, headings: dict[str, str]) -> str:
    """The columns of a stored table that `headings` names, each under its heading for readers."""
    return markdown([*headings.values()], ([row[c] for c in headings] for row in records(name)))


def span(values: Iterable[float]) -> str:
    values = list(values)
    ends = dict.fromkeys([figure(min(values)), figure(max(values))])
    return f"{' to '.join(ends)} ×"


def column(name: str, heading: str) -> list[Any]:
    return [row[heading] for row in records(name)]


def gain(name: str, label: str, peer: str) -> float:
    """A peer has either a row of its own, or a column."""
    rows = [row for row in records(name) if label in next(iter(row.values()))]
    (row,) = (row for row in rows if peer in row or row.get("Peer", "").startswith(peer))
    return row[peer if peer in row else "Gain"]


def headlines() -> str:
    def beside(name: str, label: str, peer: str) -> str:
        return f"**{figure(gain(name, label, peer))} ×** {PEER_NAMES.get(peer, peer)}"

    rows = (
        [task, ", ".join(beside(name, label, peer) for peer in peers)]
        for task, name, label, peers in HEADLINES
    )
    return markdown([f"Whole task, on one core ({processor()})", "Our speed"], rows)


def processor() -> str:
    return TABLES["tasks"]["machine"].partition(",")[0]


def machine() -> str:
    return f"{TABLES['tasks']['machine']}.\n"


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
    return markdown(["Peer", "Call", "The peer's gain, by the number of rows"], rows)


def eigen() -> str:
    rows = records("eigen")
    ratios = {
        "The header, beside Eigen making the same checks": [
            1 / row["Header / same work"] for row in rows
        ],
        "The header, beside Eigen without checks": [
            row["Eigen, bare"] / row["Header"] for row in rows
        ],
        "The batch kernels, beside Eigen normalising its quaternions": [
            1 / row["Batch / normalising"] for row in rows
        ],
    }
    for row in records("eigen_chains"):
        for header, words in (
            ("Header", "checked"),
            ("Header, HT_ASSUME_VALID", "`HT_ASSUME_VALID`"),
        ):
            label = f"{row['Work']} ({words}), beside Eigen without checks"
            ratios[label] = [row["Eigen, bare"] / row[header]]
    return markdown(["Work", "Gain"], ([label, span(found)] for label, found in ratios.items()))


def choices() -> str:
    paths, forms = records("paths"), records("representations")
    wide, narrow = (next(c for c in paths[0] if c.startswith(t)) for t in ("float64", "float32"))
    without_gil = records("free_threads")
    rows = [
        ("float32", "float64", "paths", [r[wide] / r[narrow] for r in paths]),
        (
            "Vector instructions",
            "Scalar ones",
            "paths",
            [r["float64, scalar"] / r[wide] for r in paths],
        ),
        ("Two threads, on 10⁶ rows", "One", "threads", column("threads", "gain")),
        *(
            (
                "Gibbs vectors",
                other[0].upper() + other[1:],
                "representations",
                [r[other] / r["Gibbs vectors"] for r in forms],
            )
            for other in ("quaternions", "Euler angles")
        ),
        (
            "`tf_transformations`",
            "transforms3d, which ROS 2 wraps",
            "ros",
            column("ros", "transforms3d"),
        ),
        (
            "Two threads of single calls, without the GIL",
            "One",
            "free_threads.py",
            [r["Work of two threads"] for r in without_gil],
        ),
        (
            "Two processes of single calls",
            "One",
            "free_threads.py",
            [r["Of two processes"] for r in without_gil],
        ),
    ]
    cells = ([choice, other, span(found), f"`{by}`"] for choice, other, by, found in rows)
    return markdown(["Choice", "In place of", "Gain", "Benchmark"], cells)


def growth() -> str:
    packed = [row for row in records("limit") if "[" not in row["Call"]]
    strided = [row for row in records("limit") if row not in packed]
    *_, short, long = records("robot-growth")
    rows = [
        (
            "Algebraic kernels on 10⁴ rows",
            "Copying their bytes",
            "limit",
            [r["10⁴: × copy"] for r in packed],
        ),
        (
            "Algebraic kernels on 10⁶ rows",
            "Copying their bytes",
            "limit",
            [r["10⁶: × copy"] for r in packed],
        ),
        (
            "Algebraic kernels on 10⁶ strided rows",
            "Copying their bytes",
            "limit",
            [r["10⁶: × copy"] for r in strided],
        ),
        ("A row among 10⁷", "A row among 10⁶", "scaling", column("scaling", "with out=")[:-1]),
        (
            "Adding a sample among 10⁶, in any order",
            "Among 10⁵",
            "frames",
            column("frames-order", "Growth"),
        ),
        *(
            (
                f"{work} a chain of {long['Links in a chain']} links",
                f"A chain of {short['Links in a chain']}",
                "robots",
                [long[c] / short[c]],
            )
            for work, c in (("Reading", "Reading"), ("Placing", "All links"))
        ),
    ]
    cells = ([work, other, span(found), f"`{by}`"] for work, other, by, found in rows)
    return markdown(["Work", "Compared with", "Ratio of times", "Benchmark"], cells)


# The blocks that are a stored table: its name, and the readers' heading for each column shown.
PLAIN_TABLES: dict[str, dict[str, str]] = {
    "tasks": {"Task": "Task", "Ours": "Our time", "Peer": "Peer", "Gain": "Gain"},
    "patched": {"Workload": "Workload", "Plain": "Plain", "Patched": "Launched", "Gain": "Gain"},
    "patched_start": {"Start": "Command", "Plain": "Plain `python`", "Launched": "Launched"},
    "frames": {
        "Work": "Work",
        "Ours": "Our time",
        "tf2_py": "Gain over tf2_py",
        "transform-tree": "Over transform-tree",
    },
    "frames-logs": {
        "Work": "Work",
        "Ours": "Our time",
        "Beside": "Compared with",
        "Ratio of times": "Ratio of times",
    },
    "frames-memory": {
        "Work": "Work",
        "Bytes a message at the peak": "Peak memory for each message, in bytes",
    },
    "deskewing": {"100,000 float32 points": "Deskewing 100,000 float32 points", "Time": "Our time"},
    "robots": {
        "Work": "Work",
        "Ours": "Our time",
        "Pinocchio": "Gain over Pinocchio",
        "MuJoCo": "Over MuJoCo",
        "yourdfpy": "Over yourdfpy",
    },
    "robot-motions": {"Work": "Work", "Ours": "Our time", "Peer": "Peer", "Gain": "Gain"},
    "robot-batches": {
        "100,000 configurations": "100,000 configurations",
        "Ours": "Our time",
        "Over filling the result": "Divided by the time to fill the result",
        "Gain of two threads": "Gain of two threads",
    },
    "poses": {
        "Call": "Call",
        "Rows": "Rows",
        "Time": "Our time",
        "Beside": "In place of",
        "Times as fast": "Gain",
    },
    "solver": {
        "Work": "Work",
        "Ours": "Our time for a target",
        "ik_LM": "Gain over `ik_LM`",
        "We solve": "We solve",
        "ik_LM solves": "It solves",
    },
    "solver-closed-form": {
        "Work": "Work",
        "Ours": "Our time for a target",
        "EAIK": "Gain over EAIK",
    },
    "solver-scale": {
        "Arm": "Arm",
        "A target out of reach": "Our time for a target out of reach",
        "100,000 targets, over the time of 10,000": "Time for 100,000, divided by that for 10,000",
        "Gain of two threads": "Gain of two threads",
    },
    "humanoids": {
        "Work": "Clip and solver",
        "For each frame": "Time for a frame",
        "Speed over mink's": "Gain over mink",
        "Mean cost × 1,000": "Mean cost × 1,000",
        "Mean miss, mm": "Mean miss in mm",
        "Jumps": "Jumps",
    },
    "splines": {
        "Work": "Work",
        "Rows": "Rows",
        "Time": "Our time",
        "Times as fast as SciPy": "Gain over SciPy",
    },
    "resampling": {"Frames": "Samples", "Ours": "Our time", "Gain": "Gain"},
    "operands": {
        "Work": "Work",
        "Ours": "Our time",
        "Beside": "Compared with",
        "Ratio of times": "Ratio of times",
    },
    "import": {"Import": "Import", "Time after NumPy's": "Time after NumPy's"},
}
BLOCKS: dict[str, Callable[[], str]] = {
    f.__name__: f for f in (headlines, machine, scipy_common, losses, eigen, choices, growth)
} | {name: partial(table, name, headings) for name, headings in PLAIN_TABLES.items()}


def filled(page: Path) -> str:
    return BLOCK.sub(
        lambda found: found[1] + BLOCKS[found[2]]() + found[3], page.read_text("utf-8")
    )


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(filled(page), "utf-8")
