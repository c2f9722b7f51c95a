"""The random numbers behind ``Rotation.random``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _shapes

if TYPE_CHECKING:
    from ._types import Doubles


def normal_quaternions(
    num: Any = None, *seed: Any, shape: Any = None, **named_seed: Any
) -> Doubles:
    """Normal draws, whose directions are uniform over the rotations."""
    unknown = set(named_seed) - {"rng", "random_state"}
    if unknown:
        raise TypeError(f"random() got an unexpected keyword argument {unknown.pop()!r}")
    seeds = (*seed, *named_seed.values())
    if len(seeds) > 1:
        raise TypeError("random() takes one seed: give rng or random_state, not both.")

    source: Any = seeds[0] if seeds else None
    if "rng" in named_seed:
        source = np.random.default_rng(source)
    elif source is None:
        source = np.random
    elif isinstance(source, (int, np.integer)):
        source = np.random.RandomState(source)
    elif not hasattr(source, "standard_normal"):
        raise ValueError(f"The seed is {source!r}, but must be an integer or a NumPy generator.")
    draws: Doubles = source.standard_normal((*_shapes.requested(num, shape), 4))
    return draws
