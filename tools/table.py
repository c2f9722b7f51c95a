"""Reads csrc/operations.txt, whose opening comment explains it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

CSRC = Path(__file__).resolve().parents[1] / "csrc"
# The attributes that name a function in place of a formula, each with its member of ht_operation.
FUNCTIONS = {"kernel": "table_kernel", "reduction": "reduction", "scan": "scan"}
ATTRIBUTES = (
    "note",
    "loop",
    "specialize_on",
    "cost",
    "float32_points",
    "gaps",
    "seq",
    "rows_are",
    "other_shape",
    *FUNCTIONS,
)
UNITS = ("angle", "rate", "time", "change", "pure", "any", "twist", "pose", "xyz_angles")


@dataclass(frozen=True)
class Kind:
    name: str
    shape: tuple[int, ...]
    unit: str

    @property
    def columns(self) -> int:
        return math.prod(self.shape)

    @property
    def size(self) -> str:
        """Its height and its width, as C takes them."""
        return "{}, {}".format(*(1, 1, *self.shape)[-2:])


@dataclass(frozen=True)
class Operand:
    kind: Kind
    name: str
    unit: str


@dataclass
class Line:
    name: str
    inputs: list[Operand]
    result: Operand
    module: str
    version: int  # of the C API that first has it, or 0 for a private line
    has_float32: bool
    attributes: dict[str, str] = field(default_factory=dict)

    @property
    def function(self) -> str:
        """Its name within its module."""
        return self.name.removeprefix(f"{self.module}_")

    @property
    def c_name(self) -> str:
        return f"{self.module}_{self.function}"


def read_operand(text: str, kinds: dict[str, Kind]) -> Operand:
    kind, name, *unit = text.replace(":", "").split()
    operand = Operand(kinds[kind], name, unit[0] if unit else kinds[kind].unit)
    if operand.unit not in UNITS:
        raise KeyError(operand.unit)
    return operand


def read(text: str) -> tuple[dict[str, Kind], list[Line]]:
    kinds: dict[str, Kind] = {}
    lines: list[Line] = []
    module = detail = ""
    for number, row in enumerate(text.splitlines(), 1):
        try:
            if not row.strip() or row.startswith("#"):
                continue
            if row.startswith("["):
                module, _, detail = row.strip("[]").partition(", ")
            elif module == "kinds":
                name, shape, unit = row.split()
                kinds[name] = Kind(name, tuple(map(int, re.findall(r"\d+", shape))), unit)
            elif row.startswith(" "):
                key, _, value = row.strip().partition(": ")
                lines[-1].attributes[ATTRIBUTES[ATTRIBUTES.index(key)]] = value
            else:
                name, given, result = re.split(r"\(|\) -> ", row)
                inputs = [read_operand(part, kinds) for part in given.split(", ")]
                version = 0 if module == "private" else int(detail.removeprefix("version "))
                operands = inputs, read_operand(result, kinds)
                lines.append(Line(name, *operands, module, version, detail != "float64"))
        except (KeyError, ValueError) as error:
            raise ValueError(f"Line {number} of operations.txt cannot be read: {row}") from error
    return kinds, lines


KINDS, LINES = read((CSRC / "operations.txt").read_text("utf-8"))
FORMULAS = [line for line in LINES if not FUNCTIONS.keys() & line.attributes]
PUBLIC = [line for line in LINES if line.version]
MODULES = tuple(dict.fromkeys(line.module for line in PUBLIC))
VERSION = max(line.version for line in PUBLIC)
