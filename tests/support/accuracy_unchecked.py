"""The accuracy cases of assume_valid=True, on quaternions that have length 1 but for rounding."""

from dataclasses import replace
from functools import partial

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


def unchecked(cases: dict[str, Case]):
    """Each is the checked function's own case, with the same measure and the same bound."""
    for name, call in CALLS.items():

        def inputs(*arguments, checked=cases[name]):
            *variant, draw = arguments
            return checked.inputs(*variant, replace(draw, any_length=False))

        yield replace(
            cases[name],
            name=f"{name}, assume_valid",
            inputs=inputs,
            call=partial(call, assume_valid=True),
        )
