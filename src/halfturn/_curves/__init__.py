"""Curves through rotations and poses, and the resampling of tracks."""
