"""Robots and skeletons."""

from .joint import Joint
from .kinematic_tree import KinematicTree

__all__ = ["Joint", "KinematicTree"]
