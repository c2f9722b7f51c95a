"""Seeded inputs for the speed benchmarks."""

from __future__ import annotations

from typing import Any

import numpy as np

from halfturn import Rotation, gibbs, quat


def arrays(rows: int | None, dtype: type = np.float64) -> dict[str, Any]:
    """Random rotations in every form, and points. With `rows` None, a single one of each."""
    rng = np.random.default_rng(0)
    first, second = Rotation.random(rows, rng=rng), Rotation.random(rows, rng=rng)
    values = {
        "q": first.as_quat(),
        "q2": second.as_quat(),
        "r": first.as_gibbs(),
        "r2": second.as_gibbs(),
        "m": first.as_matrix(),
        "v": first.as_rotvec(),
        "e": first.as_euler("xyz"),
        "p": rng.normal(size=(*first.shape, 3)),
    }
    names: dict[str, Any] = {name: value.astype(dtype) for name, value in values.items()}
    return names | {"np": np, "gibbs": gibbs, "quat": quat}


def outputs(names: dict[str, Any]) -> dict[str, Any]:
    """Arrays for ``out=``, already touched, so that no page fault is timed."""
    return {"out3": names["p"].copy(), "out4": names["q"].copy(), "out9": names["m"].copy()}


def copy_of(byte_count: int) -> dict[str, Any]:
    """Arrays for ``np.copyto(target, source)`` that read and write `byte_count` between them."""
    source = np.ones(max(byte_count // 16, 1))
    return {"source": source, "target": source.copy()}
