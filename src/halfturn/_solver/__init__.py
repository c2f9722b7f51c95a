"""Inverse kinematics."""

from .inverse_kinematics import InverseKinematics, Solution

__all__ = ["InverseKinematics", "Solution"]
