"""The hint in an error leads to a call that exists, and that takes the input."""

import functools
import re

import numpy as np
import pytest
from operations import PUBLIC, python_function

import halfturn
from halfturn import RigidTransform, Rotation, mat4, pose, quat

SHAPES = [(4,), (6,), (7,), (9,), (3, 3), (3, 4), (4, 4)]
POSE = [1, 2, 3, 0, 0, 0, 1]


def message(function, *arguments, **keywords):
    with pytest.raises((ValueError, TypeError)) as caught:
        function(*arguments, **keywords)
    return str(caught.value)


def test_a_hint_for_a_shape_names_a_function_and_never_just_a_module():
    named = set()
    for line in PUBLIC:
        seq = ["xyz"] * ("seq" in line.attributes)
        layout = {"layout": "rows"} if line.name.endswith("6d") else {}
        for shape in SHAPES:
            try:
                python_function(line)(*seq, *[np.ones(shape)] * len(line.inputs), **layout)
            except ValueError as error:
                named |= set(re.findall(r"\b[A-Za-z]\w+\.[a-z]\w+", str(error)))
    assert {"pose.from_matrix", "mat4.compose", "RigidTransform.from_pose"} < named
    for name in named:
        assert callable(functools.reduce(getattr, name.split("."), halfturn)), name


def test_another_module_is_named_only_if_it_has_the_function():
    assert message(pose.minus, np.eye(4), POSE).endswith("Convert matrices with pose.from_matrix.")
    assert "mat4.relative takes them" in message(pose.relative, np.eye(4), POSE)
    assert "pose.apply takes them" in message(mat4.apply, POSE, [1, 2, 3])
    assert "pass p[..., 3:]" in message(quat.to_6d, [POSE], layout="rows")
    assert "pose.from_components" in message(pose.adjoint, [0, 0, 0, 1])


@pytest.mark.parametrize("shape", [(3, 1), (5, 3, 1)])
@pytest.mark.parametrize(
    "function",
    [
        quat.from_rotvec,
        Rotation.from_rotvec,
        RigidTransform.from_translation,
        functools.partial(pose.apply, POSE),
    ],
)
def test_a_column_is_to_be_flattened(function, shape):
    text = message(function, np.ones(shape))
    assert text.endswith("Flatten it with [..., 0].")
    assert "transpose" not in text
    function(np.ones(shape)[..., 0])


@pytest.mark.parametrize("name", ["bfloat16", "float8_e4m3fn", "int4"])
def test_a_number_type_of_jax_is_to_be_converted(name):
    row = np.ones(3, getattr(pytest.importorskip("ml_dtypes"), name))
    for given in (row, list(row), np.array([1.0, row[0], 1.0], object)):
        assert message(quat.from_rotvec, given).endswith(f"{name}. Convert it to float32 first.")


def test_only_a_type_with_fields_is_called_a_record():
    assert "record type" in message(quat.from_rotvec, np.zeros(3, "f8,f8,f8"))
    assert message(quat.from_rotvec, np.zeros(3, "V4")).endswith("is of type |V4.")
