"""The capsule's entries for inverse kinematics, which ctypes calls without the GIL."""

import ctypes

import numpy as np
import pytest
from c_functions import OPTION, STATUS
from capsule import TABLE
from numpy.testing import assert_array_equal
from solver_cases import ROBOT, configurations

from halfturn import InverseKinematics, pose

LINKS = ["tool", "forearm"]
IK = InverseKinematics(ROBOT, LINKS)
Q = np.linspace(*configurations(ROBOT, 2), 30)
BASES = pose.normalize(np.linspace([0, 0, 0, 0, 0, 0, 1], [1, 0, 0, 0, 0, 1, 1], 30))
TARGETS = ROBOT.forward(Q, LINKS, base=BASES)


def call(method, target, start=None, base=None, max_step=None, options=0):
    handle, bad_row = TABLE.inverse_kinematics_of(IK), ctypes.c_ssize_t(-5)
    out = np.full((len(target), TABLE.inverse_kinematics_row_length(handle) + 2), -7.0)

    def rows(array):
        return (None, 0) if array is None else (array.ctypes.data, array.strides[0])

    status = getattr(TABLE, f"inverse_kinematics_{method}")(
        handle,
        len(target),
        target.shape[-1] == 7,
        *rows(target),
        *rows(start),
        *rows(base),
        rows(max_step)[0],
        options,
        *rows(out),
        ctypes.byref(bad_row),
    )
    assert (out[:, -2:] == -7).all()
    return status, bad_row.value, out[:, :-2]


@pytest.mark.parametrize("method", ["solve", "follow"])
@pytest.mark.parametrize("width", [3, 7])
@pytest.mark.parametrize("given", [(), ("start",), ("base",), ("start", "base", "max_step")])
@pytest.mark.parametrize("scalar_first", [False, True])
def test_the_rows_are_pythons(method, width, given, scalar_first):
    target = TARGETS[..., :width].copy()
    optional = {"start": Q[::-1], "base": BASES, "max_step": np.linspace(0.1, 0.3, 7)}
    optional = {name: optional[name] for name in given}
    options = OPTION["SCALAR_FIRST"] * scalar_first | OPTION["COLUMN_MAJOR"]  # which has no part
    status, bad_row, out = call(method, target, **optional, options=options)
    if method == "follow" and "start" in given:
        optional["start"] = optional["start"][0]
    found = getattr(IK, method)(target, **optional, scalar_first=scalar_first)
    assert (status, bad_row) == (0, -1)
    assert_array_equal(
        out, np.column_stack([found.q, found.base, found.reached, found.distance, found.angle])
    )


@pytest.mark.parametrize("method", ["solve", "follow"])
def test_the_rows_before_a_bad_one_are_written(method):
    target = TARGETS.copy()
    target[17, 1, 3:] = 0
    status, bad_row, out = call(method, target)
    assert (status, bad_row) == (STATUS["ZERO_QUAT"], 17)
    assert_array_equal(out[:17], call(method, TARGETS[:17])[2])
    assert (out[17:] == -7).all()
    assert call(method, TARGETS[:0])[:2] == (0, -1)


def test_only_a_solver_has_a_handle():
    with pytest.raises(TypeError, match=r"Expected a halfturn\.InverseKinematics"):
        TABLE.inverse_kinematics_of(ROBOT)
    with pytest.raises(ValueError, match="never given its robot"):
        TABLE.inverse_kinematics_of(InverseKinematics.__new__(InverseKinematics))
