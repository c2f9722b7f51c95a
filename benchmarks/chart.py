"""Draws the README's chart from the table of common calls in docs/performance.md."""

from __future__ import annotations

from itertools import takewhile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

DOCS = Path(__file__).parents[1] / "docs"
SERIES = {"1": ("one rotation", "#1f6fb2"), "10⁴": ("10,000 rotations", "#f0a030")}


def common_calls() -> list[dict[str, str]]:
    page = (DOCS / "performance.md").read_text("utf-8")
    lines = takewhile(bool, page[page.index("| Call | ours, for one") :].splitlines())
    header, _, *rows = ([cell.strip(" `*") for cell in line.split("|")[1:-1]] for line in lines)
    return [dict(zip(header, row, strict=True)) for row in rows]


def main() -> None:
    rows = common_calls()
    places = np.arange(len(rows))
    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.subplots()
    for shift, (column, (label, colour)) in zip((-0.2, 0.2), SERIES.items(), strict=True):
        gains = np.array([float(row[column].replace(",", "")) for row in rows])
        bars = axes.barh(places + shift, gains - 1, 0.4, left=1, label=label, color=colour)
        axes.bar_label(bars, [row[column] for row in rows], padding=2, fontsize=7)
    axes.set_yticks(places, [row["Call"] for row in rows])
    axes.set(xscale="log", xlabel="times faster than SciPy", ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(DOCS / "images" / "speed.png", dpi=100)


if __name__ == "__main__":
    main()
