"""Rotation and RigidTransform."""
