"""Stored pickles of the curves' methods, such as ``Slerp.apply``, name this module."""

from .._curves.curves import RotationSpline, Slerp

__all__ = ["RotationSpline", "Slerp"]
