"""The accuracy cases of assume_valid=True, on quaternions that have length 1 but for rounding."""

from dataclasses import replace
from functools import partial

import accuracy_reference as ref
import numpy as np
from accuracy_measure import Case

from halfturn import pose, quat

CALLS = {
    "quaternion → matrix": quat.to_matrix,
    "quaternion product": quat.compose,
    "quaternion inverse": quat.inverse,
    "relative quaternion": quat.relative,
    "quaternion on a point": quat.apply,
    "pose → 4×4": pose.to_matrix,
    "pose product": pose.compose,
    "pose inverse": pose.inverse,
    "relative pose": pose.relative,
    "pose on a point": lambda inverse, p, x, **more: pose.apply(p, x, inverse=inverse, **more),
}


def of_unit_length(rows):
    """Where long double is only a double, the drawn quaternions are some ε off length 1."""
    if np.finfo(np.longdouble).nmant > 52 or rows.shape[-1] not in (4, 7):
        return rows
    units = ref.unit(ref.precise(rows[..., -4:])).astype(float)
    return np.concatenate([rows[..., :-4], units], axis=-1)


def unchecked(cases: dict[str, Case]):
    """Each is the checked function's own case, with the same measure and the same bound."""
    for name, call in CALLS.items():

        def inputs(*arguments, checked=cases[name]):
            *variant, draw = arguments
            drawn = checked.inputs(*variant, replace(draw, any_length=False))
            return [of_unit_length(rows) for rows in drawn]

        yield replace(
            cases[name],
            name=f"{name}, assume_valid",
            inputs=inputs,
            call=partial(call, assume_valid=True),
        )
