"""InverseKinematics.follow, against a loop over `solve` and against `forward`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from solver_cases import (
    FIELDS,
    ROBOT,
    assert_same_solution,
    configurations,
    share_solved,
    two_links,
)

from halfturn import InverseKinematics, pose

ENDS = configurations(ROBOT, 2, 11)
Q = np.linspace(*ENDS, 90)  # eleven paths
TARGETS = ROBOT.forward(Q, "tool")
BASES = pose.from_exp_coords(np.linspace(0, np.random.default_rng(0).normal(size=(11, 6)), 90))
IK = InverseKinematics(ROBOT, "tool")
LINKS = ["base", "forearm", "tool"]
BODIES = ROBOT.forward(Q, LINKS, base=BASES)
FLOATING = InverseKinematics(ROBOT, LINKS, floating=True, rest=np.zeros(7))


def assert_row(found, expected, index):
    for field in FIELDS:
        assert_array_equal(getattr(found, field)[index], getattr(expected, field), field)


def test_smooth_paths_are_followed_without_a_jump():
    found = IK.follow(TARGETS, Q[0], max_step=0.1)
    assert share_solved(ROBOT, "tool", found, TARGETS) > 0.9
    assert np.abs(np.diff(found.q, axis=0)).max() <= 0.1


def test_a_joint_without_limits_winds_on_and_one_with_limits_stops():
    angles = np.linspace(0, 20, 200)
    circle = 2 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    found = InverseKinematics(two_links(elbow=(0, 0)), "hand").follow(circle)
    assert_allclose(found.q[:, 0], angles, atol=1e-6)
    found = InverseKinematics(two_links((-7, 7), (0, 0)), "hand").follow(circle[:95])
    assert_allclose(found.q[:, 0], angles[:95].clip(max=7), atol=1e-6)


@pytest.mark.parametrize("max_step", [None, 0.02])
@pytest.mark.parametrize("start", [None, ENDS[1]])
def test_each_target_is_found_from_the_answer_before(start, max_step):
    found = IK.follow(TARGETS[:20], start, max_step=max_step)
    assert_row(found, IK.solve(TARGETS[0], start, max_step=None if start is None else max_step), 0)
    later = InverseKinematics(ROBOT, "tool", attempts=1).solve(
        TARGETS[1:20], found.q[:-1], max_step=max_step
    )
    assert_row(found, later, np.s_[1:])


@pytest.mark.parametrize(("ik", "targets"), [(IK, TARGETS), (FLOATING, BODIES)])
def test_a_path_can_be_continued_in_pieces(ik, targets):
    whole = ik.follow(targets, max_step=0.03)
    first = ik.follow(targets[:40], max_step=0.03)
    second = ik.follow(targets[40:], first.q[-1], base=first.base[-1], max_step=0.03)
    assert_same_solution(first, whole, np.s_[:40])
    assert_same_solution(second, whole, np.s_[40:])


@pytest.mark.parametrize(("ik", "targets"), [(IK, TARGETS), (FLOATING, BODIES)])
def test_gaps_are_stepped_over_and_do_not_widen_the_bound(ik, targets):
    is_gap = np.isin(np.arange(90), [0, 1, 30, 31, 32, 33, 89])
    with_gaps = targets.copy()
    with_gaps[is_gap, ..., 2] = np.nan
    found = ik.follow(with_gaps, max_step=0.05)
    assert_same_solution(ik.follow(targets[~is_gap], max_step=0.05), found, ~is_gap)
    assert not found.reached[is_gap].any()
    for field in ("q", "base", "distance", "angle"):
        assert np.isnan(getattr(found, field)[is_gap]).all()


def test_a_gap_in_a_start_spoils_only_its_path():
    starts = Q[0].copy()
    starts[4, 2] = np.nan
    found, others = IK.follow(TARGETS, starts), np.arange(11) != 4
    assert np.isnan(found.q[:, 4]).all()
    assert_same_solution(IK.follow(TARGETS[:, others], starts[others]), found, np.s_[:, others])


def test_a_moving_base_carries_the_arm():
    targets = pose.compose(BASES, TARGETS)
    found = IK.follow(targets, Q[0], base=BASES)
    assert_array_equal(found.base, BASES)
    assert share_solved(ROBOT, "tool", found, targets) > 0.9


def test_a_floating_base_is_read_only_at_the_first_time():
    bases = BASES.copy()
    bases[1:] = np.nan
    expected = FLOATING.follow(BODIES, Q[0], base=BASES[0])
    assert_same_solution(FLOATING.follow(BODIES, Q[0], base=bases), expected)
    assert_allclose(pose.minus(expected.base, BASES), 0, atol=0.05)


@pytest.mark.parametrize(("ik", "targets"), [(IK, TARGETS), (FLOATING, BODIES)])
def test_a_path_has_the_same_bits_alone_and_on_every_path_and_thread(
    ik, targets, on_every_path, four_cores
):
    targets = targets[::3]
    expected = ik.follow(targets)
    for found in on_every_path(lambda: ik.follow(targets)):
        assert_same_solution(found, expected)
    for part in [0, 10, np.s_[2:5], np.arange(40) % 11]:
        assert_same_solution(ik.follow(targets[:, part]), expected, np.s_[:, part])


@pytest.mark.parametrize("axis", [1, -1])
def test_time_may_lie_along_another_axis(axis):
    expected = IK.follow(TARGETS, Q[0], base=BASES)
    found = IK.follow(TARGETS.swapaxes(0, 1), Q[0], base=BASES.swapaxes(0, 1), axis=axis)
    for field in FIELDS:
        assert_array_equal(getattr(found, field).swapaxes(0, 1), getattr(expected, field))
    assert FLOATING.follow(BODIES[:5].swapaxes(0, 1), axis=axis).distance.shape == (11, 5, 3)


def test_several_starts_give_several_answers_to_one_path():
    found = IK.follow(TARGETS[:11, 0], Q[0], base=BASES[:11, 0])
    assert found.q.shape == (11, 11, 7)
    assert_same_solution(
        IK.follow(TARGETS[:11, 0], Q[0, 4], base=BASES[:11, 0]), found, np.s_[:, 4]
    )
    grid = IK.follow(TARGETS[:5].swapaxes(0, 1), Q[:2], axis=1)
    assert grid.q.shape == (2, 11, 5, 7)
    assert_array_equal(grid.q[1].swapaxes(0, 1), IK.follow(TARGETS[:5], Q[1]).q)
