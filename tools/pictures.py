"""Draw the pictures of the manual. A page's plots come from its own blocks of code.

python tools/pictures.py
"""

import re
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib import pyplot
from PIL import Image

from halfturn import gibbs, quat

DOCS = Path(__file__).parent.parent / "docs"
PAGES = ("tour.md", "robots.md", "inverse-kinematics.md")
# A block of code, and the image that stands right below it, if one does.
BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\n!\[[^\n]*\]\((\S+)\))?", re.MULTILINE | re.DOTALL)
BLUE, RED, GREY = "tab:blue", "tab:red", "0.55"


def save(figure, name):
    """With a palette, which takes a third of the space."""
    figure.savefig(DOCS / name, dpi=90, bbox_inches="tight", pad_inches=0.25)
    with Image.open(DOCS / name) as image:
        small = image.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE, dither=0)
    small.save(DOCS / name, optimize=True)
    pyplot.close(figure)


def draw_projection(ax):
    circle = np.linspace(0, 2 * np.pi, 200)
    ax.plot(np.cos(circle), np.sin(circle), color=GREY, linewidth=1)
    ax.plot([1, 1], [-1.2, 2.3], color="black", linewidth=1)
    ax.annotate("", (1.5, 0), (-1.25, 0), arrowprops={"arrowstyle": "->", "color": GREY})
    ax.text(1.53, 0, "w", va="center", color="0.3")
    ax.text(0.06, 2.2, "v", color="0.3")
    ax.text(-0.8, 0.75, "unit\nquaternions", color="0.3", ha="right")
    ax.text(1.06, -1.15, "w = 1")
    for angle, label in (60, "0.58"), (90, "1"), (120, "1.73"):
        q = quat.from_rotvec([0, 0, angle], degrees=True)
        v, w, r = q[2], q[3], gibbs.from_quat(q)[2]
        ax.plot([-w, 1], [-v, r], color=BLUE, linewidth=1)
        ax.plot([-w, w], [-v, v], "o", color=BLUE, markerfacecolor="white", markersize=5)
        ax.plot(1, r, "o", color=BLUE)
        ax.text(1.1, r, f"{angle}°: r = {label}", color=BLUE, va="center")
    ax.text(w - 0.03, v + 0.13, "q", color=BLUE, ha="right")
    ax.text(-w - 0.05, -v - 0.22, "−q", color=BLUE, ha="center")
    ax.annotate("", (0, 2.3), (0, -1), arrowprops={"arrowstyle": "->", "color": RED})
    ax.plot([0, 0], [-1, 1], "o", color=RED, markerfacecolor="white", markersize=5)
    ax.text(
        -0.1, 1.85, "180°: w = 0, and\nthe lines never meet", color=RED, ha="right", va="center"
    )
    ax.set(xlim=(-1.9, 2.4), ylim=(-1.4, 2.4), title="A Gibbs vector is r = v / w")


def draw_half_turn(ax):
    x, y, _ = gibbs.from_quat([-3, -4, 0, 0]) / np.finfo(float).max
    ax.plot([-1, -1, 1], [1, -1, -1], color=GREY, linewidth=1, linestyle=":")
    ax.plot([-1, 1, 1], [1, 1, -1], color="black", linewidth=1.5)
    ax.plot([-1.2 * x, 0], [-1.2 * y, 0], color=RED, linewidth=1, linestyle="--")
    ax.annotate("", (x, y), (0, 0), arrowprops={"arrowstyle": "-|>", "color": RED, "shrinkA": 0})
    ax.plot(0, 0, "+", color="black")
    ax.plot(x, y, "o", color=RED)
    ax.text(x, 1.1, f"r = ({x:g} L, L, 0)", color=RED, ha="center")
    ax.text(-0.25, -0.5, "the axis,\n±(3, 4, 0)", color=RED, va="top")
    ax.text(-0.95, 1.06, "y = +L")
    ax.text(1.06, -0.95, "x = +L")
    ax.set(xlim=(-1.2, 1.5), ylim=(-1.25, 1.4), title="A half-turn keeps its axis")


def main():
    matplotlib.use("agg")
    figure, panels = pyplot.subplots(1, 2, figsize=(8.4, 3.9), layout="constrained")
    for ax, draw in zip(panels, (draw_projection, draw_half_turn), strict=True):
        draw(ax)
        ax.set_aspect("equal")
        ax.set_axis_off()
    save(figure, "images/gibbs.png")

    names = {}
    pages = "".join((DOCS / page).read_text("utf-8") for page in PAGES)
    for source, image in BLOCK.findall(pages):
        exec(source, names)
        if image:
            figure = pyplot.gcf()
            is_square = figure.axes[0].name == "3d" or figure.axes[0].get_aspect() == 1
            figure.set_size_inches((5, 5) if is_square else (6.4, 2.8))
            save(figure, image)


if __name__ == "__main__":
    main()
