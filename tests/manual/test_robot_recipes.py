"""The functions of docs/robot-recipes.md, on harder input than the page gives them."""

import contextlib
import io
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from programs import fenced_code
from robot_cases import ARM, random_joints

from halfturn import KinematicTree, pose


def recipe(*words):
    """What the page's first block defines, and then the blocks that hold these words."""
    first, *blocks = fenced_code("robot-recipes.md", "python")
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(first.replace('"examples/reach.urdf"', repr(str(ARM))), names)
        for word in words:
            exec(next(block for block in blocks if word in block), names)
    return SimpleNamespace(**names)


def test_a_relative_jacobian_is_the_derivative_of_the_relative_pose():
    rng = np.random.default_rng(0)
    robot = KinematicTree(random_joints(rng, 20, "binary"))
    q, steps = rng.normal(size=(3, 1, len(robot.joints))), 1e-6 * np.eye(len(robot.joints))
    after, before = (
        pose.relative(robot.forward(q + step, "l9"), robot.forward(q + step, "l15"))
        for step in (steps, -steps)
    )
    found = recipe("relative_jacobian").relative_jacobian(robot, q[:, 0], "l15", "l9")
    assert_allclose(found, pose.minus(after, before).swapaxes(1, 2) / 2e-6, rtol=0, atol=1e-7)


def textbook_matrix(a, alpha, d, theta, modified):
    c, s, ca, sa = np.cos(theta), np.sin(theta), np.cos(alpha), np.sin(alpha)
    if modified:
        return [
            [c, -s, 0, a],
            [s * ca, c * ca, -sa, -sa * d],
            [s * sa, c * sa, ca, ca * d],
            [0, 0, 0, 1],
        ]
    return [[c, -s * ca, s * sa, a * c], [s, c * ca, -c * sa, a * s], [0, sa, ca, d], [0, 0, 0, 1]]


@pytest.mark.parametrize("modified", [False, True])
def test_a_table_of_either_kind_gives_the_textbooks_matrices(modified):
    rng = np.random.default_rng(1)
    table, q = rng.normal(size=(6, 4)), rng.normal(size=6)
    robot, expected = recipe("from_dh").from_dh(table, modified, slides=[3]), np.eye(4)
    for i, (row, value) in enumerate(zip(table, q, strict=True), 1):
        expected = expected @ textbook_matrix(
            *row + value * np.eye(4)[2 if i == 3 else 3], modified
        )
        assert_allclose(pose.to_matrix(robot.forward(q, f"link{i}")), expected, rtol=0, atol=1e-14)


@pytest.mark.parametrize("is_still", [False, True], ids=["on the hand", "still"])
def test_hand_eye_finds_the_camera_through_noise_and_half_turns(is_still):
    rng = np.random.default_rng(2)
    camera, board, *hands = pose.normalize(rng.normal(size=(22, 7)))
    hands = np.vstack([hands, pose.plus(hands, [0, 0, np.pi, 0, 0, 0])])
    if is_still:
        boards, hands = pose.relative(camera, pose.compose(hands, board)), pose.inverse(hands)
    else:
        boards = pose.relative(pose.compose(hands, camera), board)
    found = recipe("hand_eye").hand_eye(hands, pose.plus(boards, rng.normal(0, 1e-3, (40, 6))))
    assert np.abs(pose.minus(found, camera)).max() < 2e-3


def test_hand_eye_refuses_a_hand_that_turns_about_one_axis():
    names = recipe("hand_eye")
    hands = names.robot.forward(np.outer(np.linspace(0, 2, 9), [0, 1, -2, 0, 0, 0, 0]), "hand")
    boards = pose.relative(pose.compose(hands, names.camera), names.board)
    with pytest.raises(ValueError, match="two different axes"):
        names.hand_eye(hands, boards)


@pytest.fixture(scope="module")
def gradients():
    pytest.importorskip("torch")
    return recipe("class Forward", "class Angle")


@pytest.mark.parametrize("batch", [(), (2, 1)])
def test_gradients_hold_for_one_link_and_for_rotations_that_broadcast(gradients, batch):
    torch, rng = gradients.torch, np.random.default_rng(3)
    robot = KinematicTree(random_joints(rng, 8))
    q, a, b = (
        torch.tensor(rng.normal(size=shape), requires_grad=True)
        for shape in [(*batch, len(robot.joints)), (*batch, 4), (3, 4) if batch else 4]
    )
    assert torch.autograd.gradcheck(gradients.Forward.apply, (q, robot, "l8"))
    assert torch.autograd.gradcheck(gradients.Angle.apply, (a, b))

    def loss(q):
        return gradients.Angle.apply(
            gradients.Forward.apply(q, robot, "l8")[..., 3:], a.detach().to(q)
        ).sum()

    narrow = q.detach().float().requires_grad_()
    (found,), (expected,) = (torch.autograd.grad(loss(x), x) for x in (narrow, q))
    assert found.dtype == torch.float32
    assert_allclose(found, expected, atol=1e-5)


def test_equal_rotations_give_no_nan(gradients):
    a = gradients.torch.tensor([0.0, 0, 0.6, 0.8], requires_grad=True)
    gradients.Angle.apply(a, a.detach()).backward()
    assert a.grad.tolist() == [0, 0, 0, 0]


@pytest.mark.parametrize("name", ["Forward", "Angle"])
def test_a_derivative_that_is_not_given_raises(gradients, name):
    torch = gradients.torch
    x = torch.linspace(0.1, 1, 7, dtype=torch.float64)

    def f(x):
        if name == "Angle":
            return gradients.Angle.apply(x[:4], x[3:])
        return gradients.Forward.apply(x, gradients.robot, "tool").sum()

    with pytest.raises(RuntimeError, match="Only the first derivative"):
        torch.autograd.functional.hessian(f, x)
    with pytest.raises(RuntimeError, match="Only the first derivative"):
        torch.autograd.functional.jvp(f, x, x)
    with pytest.raises(RuntimeError):
        torch.func.grad(f)(x)
    with torch.autograd.forward_ad.dual_level(), pytest.raises(NotImplementedError):
        f(torch.autograd.forward_ad.make_dual(x, x))
