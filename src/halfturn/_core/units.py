"""Reads the units of pint's and astropy's quantities, without importing either."""

from __future__ import annotations

import sys
from typing import Any

# For each unit that a call may expect: its powers of angle and of time, and what it measures.
_EXPECTED = {
    "": (0, 0, "a pure number"),
    "rad": (1, 0, "an angle"),
    "deg": (1, 0, "an angle"),
    "rad/s": (1, -1, "an angle per time"),
    "deg/s": (1, -1, "an angle per time"),
    "1/s": (0, -1, "a pure number per time"),
    "s": (0, 1, "a time"),
}


def split(value: Any) -> tuple[Any, Any]:
    """The numbers of `value`, with any mask that they have, and its unit or None."""
    if hasattr(type(value), "m_as"):
        return value.magnitude, value.units
    astropy = sys.modules.get("astropy.units")
    if astropy is not None and isinstance(getattr(value, "unit", None), astropy.UnitBase):
        return value.value, value.unit
    return value, None


def _powers(unit: Any) -> dict[str, Any]:
    """The unit's powers of the base units, among which both libraries keep the radian."""
    if hasattr(unit, "decompose"):
        base = unit.decompose()
        return dict(zip(map(str, base.bases), base.powers, strict=True))
    short = {"radian": "rad", "second": "s"}
    zero, powers = (0 * unit).to_root_units().to_tuple()
    if zero != 0:
        raise ValueError("no factor converts a logarithmic unit")
    return {short.get(name, name): power for name, power in powers}


def _wrong_unit(unit: Any, meaning: str, where: str) -> TypeError:
    return TypeError(f"{where} has the unit {unit}, but must be {meaning}.")


def factor(unit: Any, expected: str, where: str) -> float:
    """What turns numbers in `unit` into numbers in `expected`."""
    angle, time, meaning = _EXPECTED[expected]
    try:
        powers = _powers(unit)
    except (TypeError, ValueError):  # such as °C, dB, or a unit that astropy cannot parse
        raise _wrong_unit(unit, meaning, where) from None
    if angle and "rad" not in powers:
        # Like a plain number, a ratio of lengths or a speed over a radius names no unit of angle.
        angle, expected = 0, "1/s" if time else ""
    if powers != {base: power for base, power in (("rad", angle), ("s", time)) if power}:
        raise _wrong_unit(unit, meaning, where)
    if time < 0 and not angle and str(unit).endswith(("Hz", "hertz")):
        raise TypeError(
            f"{where} has the unit {unit}, which may count turns or radians. Give it in rad/s."
        )
    return float(unit.to(expected) if hasattr(unit, "decompose") else (1 * unit).m_as(expected))
