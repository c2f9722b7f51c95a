"""The folder that the launchers put on PYTHONPATH. Nothing here imports NumPy or halfturn."""
