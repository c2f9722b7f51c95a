"""Runs both sides of each row of docs/coming-from.md, and compares what they give."""

import re

import numpy as np
import pytest
from programs import ROOT, fenced_code

from halfturn import KinematicTree, Rotation, pose

PAGE = (ROOT / "docs" / "coming-from.md").read_text("utf-8")
SECTIONS = {part.partition("\n")[0]: part for part in PAGE.split("\n## ")[1:]}
RNG = np.random.default_rng(0)


def numbers():
    return " ".join(map(str, RNG.uniform(-0.7, 0.7, 3)))


def joint(name, kind, parent, child, limit):
    return f"""
        <link name="{child}"/>
        <joint name="{name}" type="{kind}">
          <parent link="{parent}"/> <child link="{child}"/>
          <origin xyz="{numbers()}" rpy="{numbers()}"/>
          <axis xyz="{("0 0 1", "0 1 0", "1 0 0")[limit % 3]}"/>
          <limit lower="-2" upper="{limit}" effort="1" velocity="{limit / 2}"/>
        </joint>"""


# An arm with skewed links and one slide, on which a wrong frame or order cannot go unseen.
KINDS = ["revolute"] * 2 + ["prismatic"] + ["revolute"] * 3 + ["fixed"]
LINKS = [*(f"link{i}" for i in range(7)), "tool"]
JOINTS = [joint(f"joint{i}", kind, *LINKS[i : i + 2], 2 + i % 3) for i, kind in enumerate(KINDS)]
XML = f'<robot name="arm"><link name="link0"/>{"".join(JOINTS)}</robot>'

Q = RNG.uniform(-1, 1, 6)
TRACK = pose.accumulate(pose.from_exp_coords(RNG.normal(0, 0.3, (60, 6))))
A, B = pose.normalize(RNG.normal(size=(2, 7)))
POSES = {"a": A, "b": B, "target": KinematicTree.from_urdf(XML).forward(Q, "tool")}
UNITS = {name: Rotation.from_quat(RNG.normal(size=(9, 4))) for name in "rs"}
ARRAYS = {
    "q": Q,
    "start": Q + 0.1,
    "rates": RNG.normal(size=6),
    "log": RNG.uniform(-1, 1, (5, 6)),
    "matrix": pose.to_matrix(B),
    "twist": RNG.normal(size=6),
    "point": RNG.normal(size=3),
    "points": RNG.normal(size=(4, 3)),
    "angles": RNG.normal(size=3),
    "wxyz": UNITS["s"].as_quat(),
    "fractions": np.linspace(0, 1, 5),
    "times": np.arange(len(TRACK)) / 10,
}


def poses_as(convert):
    """The page's poses in a library's own type, which `convert` makes from a 4x4 matrix."""
    names = {name: convert(pose.to_matrix(p)) for name, p in POSES.items()}
    return names | {"track": list(map(convert, pose.to_matrix(TRACK)))}


# For each library: the names that its column uses, and how to read each of its types.


def pinocchio():
    pin = pytest.importorskip("pinocchio")
    readers = {pin.SE3: lambda x: Matrices(x.homogeneous), pin.Motion: lambda x: x.vector}
    return {"pin": pin, **poses_as(pin.SE3)}, readers


def spatialmath():
    sm = pytest.importorskip("spatialmath")
    names = {"SE3": sm.SE3, "InterpSplineSE3": sm.InterpSplineSE3, **poses_as(sm.SE3)}
    return names, {sm.SE3: lambda x: Matrices(x.A)}


def robotics_toolbox():
    rtb = pytest.importorskip("roboticstoolbox")
    from roboticstoolbox.models.URDF.URDFRobot import URDFRobot

    names, readers = spatialmath()
    return names | {"rtb": rtb, "URDFRobot": URDFRobot}, readers


def kinpy():
    kp = pytest.importorskip("kinpy")
    names = {name: kp.Transform(p[[6, 3, 4, 5]], p[:3]) for name, p in POSES.items()}
    return names | {"kp": kp}, {kp.Transform: lambda x: Matrices(x.matrix())}


def pytorch_kinematics():
    pk = pytest.importorskip("pytorch_kinematics")
    import torch

    names = {name: torch.tensor(array).float() for name, array in ARRAYS.items()}
    names |= poses_as(lambda m: pk.Transform3d(matrix=torch.tensor(m).float()))
    return names | {"pk": pk}, {torch.Tensor: torch.Tensor.numpy}


def numpy_quaternion():
    quaternion = pytest.importorskip("quaternion")
    names = {k: quaternion.from_float_array(r.as_quat(scalar_first=True)) for k, r in UNITS.items()}
    return names | {"quaternion": quaternion}, {}


class Matrices:
    """Marks a result as poses, which are compared as matrices since a quaternion has two signs."""

    def __init__(self, matrices):
        self.matrices = matrices


def value_of(cell, names):
    """That of the last statement, or None if that is an assignment or the cell has only words."""
    if not cell.startswith("`"):
        return None
    *statements, last = cell.strip("`").split("; ")
    if re.match(r"\w+ = ", last):
        statements, last = [*statements, last], "None"
    exec("\n".join(statements), names)
    return eval(last, names)


def comparable(theirs, ours, readers):
    def read(value):
        return readers.get(type(value), lambda x: x)(value)

    theirs = [read(x) for x in theirs] if type(theirs) is list else read(theirs)
    if isinstance(theirs, Matrices):
        return theirs.matrices, pose.to_matrix(ours)
    if isinstance(ours, Rotation):
        from quaternion import as_rotation_matrix

        return as_rotation_matrix(theirs), ours.as_matrix()
    return theirs, ours


@pytest.mark.parametrize("title", SECTIONS)
def test_both_sides_of_each_row_give_the_same(title, tmp_path):
    names, readers = globals()[re.sub(r"\W", "_", title.lower())]()
    path = tmp_path / "arm.urdf"
    path.write_text(XML)
    common = {"np": np, "path": str(path), "xml": XML, "dt": 0.1, "t": 2.93, **ARRAYS}
    their_names, our_names = common | names, common | POSES | UNITS | {"track": TRACK}
    exec(*fenced_code("coming-from.md", "py"), our_names)

    rows = re.findall(r"^\| (`.*`) \| (.*) \|$", SECTIONS[title], re.MULTILINE)
    assert len(rows) == SECTIONS[title].count("\n| `") > 0
    for left, right in rows:
        theirs, ours = value_of(left, their_names), value_of(right, our_names)
        assert (theirs is None) == (ours is None), left
        if ours is None:
            continue
        theirs, ours = map(np.asarray, comparable(theirs, ours, readers))
        assert theirs.shape == ours.shape, left
        if ours.dtype.kind == "U":
            assert theirs.tolist() == ours.tolist()
            continue
        # The other solvers stop this far from the answer, and the start is 0.1 from it.
        rounding = 1e-5 if theirs.dtype == np.float32 else 1e-12
        tolerance = 0.01 if "InverseKinematics" in right else rounding
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance, err_msg=left)
