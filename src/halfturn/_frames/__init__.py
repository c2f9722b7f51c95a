"""Frames over time."""

from .errors import ExtrapolationError, FrameError
from .frame_tree import FrameTree

__all__ = ["ExtrapolationError", "FrameError", "FrameTree"]
