"""Memory stays flat over many calls, is constant beyond the result, and runs out cleanly.

HALFTURN_TEST_CALLS sets how many single calls the long test makes.
"""

import copy
import ctypes
import gc
import os
import sys
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from catalogue import SLERP, SPLINE, arrays_in, each_line
from traced_memory import peak_bytes, traced

from halfturn import RigidTransform, Rotation, Slerp, gibbs, kinematics, quat
from halfturn import tf_transformations as tf

CALLS = int(os.environ.get("HALFTURN_TEST_CALLS", "50000"))
SANITIZED = os.name == "posix" and hasattr(ctypes.CDLL(None), "__asan_init")
counts_blocks = pytest.mark.skipif(
    sys.getallocatedblocks() == 0, reason="Python's own allocator is switched off"
)


def resident_bytes():
    """Zero where the system does not say, or where a sanitizer holds on to freed memory."""
    statm = Path("/proc/self/statm")
    if SANITIZED or sys.platform != "linux":
        return 0
    return int(statm.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


class Derived(Rotation):
    pass


@pytest.mark.machine
@counts_blocks
def test_memory_stays_flat_over_many_single_calls():
    q, point, matrix, out = [0.1, 0.2, 0.3, 0.9], np.ones(3), np.eye(3), np.empty(4)
    turn, batch = Rotation.from_quat(q), Rotation.identity(3)
    pose = RigidTransform.from_components(point, turn)
    works = [
        lambda: Rotation.from_quat(q),
        lambda: Rotation(q),
        lambda: Derived.from_matrix(matrix),
        lambda: Rotation.from_euler("xyz", point),
        lambda: turn * turn,
        lambda: turn**0.5,
        lambda: turn.apply(point),
        lambda: turn.as_axis_angle(),
        turn.as_matrix,
        turn.magnitude,
        lambda: batch[1],
        lambda: batch.__setitem__(1, turn),
        lambda: pose * turn,
        lambda: pose.as_components(),
        lambda: gibbs.is_half_turn(point),
        lambda: quat.compose(q, q, out=out),
        lambda: SLERP(0.5),
        lambda: SPLINE(0.5, 1),
    ]
    fails = [
        lambda: Rotation.from_quat([0, 0, 0, 0]),
        lambda: Rotation.from_matrix(-matrix),
        lambda: Rotation.from_quat(point),
        lambda: turn.apply([1, "2", 3]),
        lambda: turn.apply([1, 2, 10**400]),
        lambda: turn * 2,
        lambda: turn.as_euler("xx"),
        lambda: batch[3],
        lambda: batch.__setitem__(0, batch),
        lambda: quat.compose(q, q, out=point),
        lambda: copy.copy(turn).__setstate__((1, (), b"", None)),
        lambda: SLERP(np.inf),
    ]
    each_round = 10 * len(works) + len(fails)

    def run(rounds):
        failures = 0
        for _ in range(rounds):
            for work in works * 10:
                work()
            for fail in fails:
                try:
                    fail()
                except (ValueError, TypeError, IndexError):
                    failures += 1
        assert failures == rounds * len(fails)
        gc.collect()
        watched = (q, point, matrix, out, turn, batch, pose, Derived, np.False_)
        return sys.getallocatedblocks(), resident_bytes(), [*map(sys.getrefcount, watched)]

    blocks, resident, references = run(20)
    blocks_after, resident_after, references_after = run(-(-CALLS // each_round))
    assert blocks_after - blocks < 200
    assert resident_after - resident < 2**20
    assert references_after == references


@pytest.mark.machine
@counts_blocks
@each_line()
def test_no_function_leaks(line):
    cases = [line.draw(3), line.draw(3) | dict.fromkeys(line.arrays[-1:], "text")]
    cases += [line.draw()] if line.batch in ("any", "row") else []
    for name, kind in list(line.kinds.items())[-1:]:
        cases += [
            cases[0] | {name: np.full_like(cases[0][name], row)} for row, _ in kind.refused[:1]
        ]

    def growth():
        before = sys.getallocatedblocks()
        for arguments in cases * 3:
            with suppress(ValueError, TypeError):
                line.call(arguments)
        return sys.getallocatedblocks() - before

    references = [sys.getrefcount(array) for array in cases[0].values()]
    # Caches and free lists fill up, but a leak goes on. Those of tuples take long, so get a push.
    if growth() >= 3:
        _ = len([(i,) * length for length in (1, 2, 3) for i in range(2000)])
    assert any(0 <= growth() < 3 for _ in range(1000))
    assert [sys.getrefcount(array) for array in cases[0].values()] == references


ROWS = 20_000
# Less than one byte for each row.
CONSTANT = 16_000


def spread(arguments, form):
    return {name: form(np.resize(a, (ROWS, *a.shape[1:]))) for name, a in arguments.items()}


# These work in blocks, which take more than CONSTANT. The tests of growth cover them.
IN_BLOCKS = ("cayley", "Rotation.reduce", "Rotation.from_cayley_klein")


@pytest.mark.machine
@each_line(lambda line: line.batch == "any" and not line.name.startswith(IN_BLOCKS))
def test_memory_beyond_the_result_is_constant(line):
    for form in (np.asarray, np.asfortranarray, lambda a: a[::-1]):
        arguments = line.wrapped(spread(line.draw(20), form))
        result, _, peak = traced(lambda arguments=arguments: line.call_with(arguments))
        # A transform's row has one number of padding.
        size = sum(array.nbytes for array in arrays_in(result))
        size += 8 * ROWS * isinstance(result, RigidTransform)
        assert size <= peak < size + CONSTANT


# Both hold two whole blocks of every function that works in blocks.
FEWER, MORE = 3 * 8192, 6 * 8192


def growth_for_each_row(prepare):
    """How the peak grows, beyond what the result keeps. `prepare` makes a call on so many rows."""

    def beyond_result(call):
        _, kept, peak = traced(call)
        return peak - kept

    prepare(8)()  # loads the modules
    return (beyond_result(prepare(MORE)) - beyond_result(prepare(FEWER))) / (MORE - FEWER)


# Bytes for each row. An array of flags would take 1.
NO_GROWTH = 0.5
GROWTH = {
    # The turns, the durations and the rates of the fit, less what the spline goes on to keep.
    "RotationSpline": 34,
    # The steps, the durations and the rates of one fit, and a flag for each number of a cubic.
    "PoseSpline": 66,
    # The line's own call joins two batches. OTHER_CALLS has the function alone.
    "kinematics.angular_velocity": 33,
    # The times that the catalogue makes, and their copy as knots.
    "quat.resample": 17,
    "pose.resample": 17,
}


@pytest.mark.machine
@each_line(lambda line: line.batch != "single")
def test_memory_beyond_the_result_does_not_grow(line):
    def prepare(count):
        arguments = line.draw(count)
        if line.name == "Rotation.from_cayley_klein":
            arguments["matrix"] = arguments["matrix"] + 0j  # real numbers would be cast
        wrapped = line.wrapped(arguments)
        return lambda: line.call_with(wrapped)

    assert growth_for_each_row(prepare) < GROWTH.get(line.name, NO_GROWTH)


@cache
def samples(count):
    rng = np.random.default_rng(0)
    turns, points = Rotation.random(count, rng=rng), rng.normal(size=(count, 3))
    poses, weights = RigidTransform.from_components(points, turns), rng.uniform(1, 2, count)
    return SimpleNamespace(
        turns=turns,
        points=points,
        poses=poses,
        weights=weights,
        one_infinite=np.append(weights[1:], np.inf),
        narrow=np.ones((count, 3), np.float32),
        huge=np.asfortranarray(points * 1e200),
        with_gap=np.append(points[1:], [[np.nan] * 3], axis=0),
        grid=Rotation(turns.as_quat().reshape(-1, 2, 4, 4)),
        pose_grid=poses[np.arange(count).reshape(-1, 4)],
        stamps=np.arange(count),
        room=np.empty((count, 3)),
    )


GROUP = Rotation.create_group("D2")
# Options and layouts that the catalogue's lines do not reach.
OTHER_CALLS = {
    "plain mean": lambda s: s.turns.mean(),
    "plain mean of poses": lambda s: s.poses.mean(),
    "a few long means": lambda s: s.grid.mean(axis=(0, 2)),
    "many short means": lambda s: s.grid.mean(s.weights[:4], axis=(1, 2)),
    "many means of poses": lambda s: s.pose_grid.mean(axis=1),
    "reduce with indices": lambda s: s.turns.reduce(GROUP, GROUP, return_indices=True),
    "plain alignment": lambda s: Rotation.align_vectors(s.points, s.points[::-1], None, True),
    "exact alignment": lambda s: Rotation.align_vectors(s.points, s.points, s.one_infinite),
    "scaled alignment": lambda s: Rotation.align_vectors(s.points, s.huge),
    "alignment with a gap": lambda s: Rotation.align_vectors(s.points, s.with_gap),
    "poses times rotations": lambda s: s.poses * s.turns,
    "one pose times rotations": lambda s: s.poses[0] * s.turns,
    "poses times one rotation": lambda s: s.poses * s.turns[0],
    "powers": lambda s: s.poses**0.5,
    "random": lambda s: Rotation.random(len(s.turns), rng=0),
    "a tolerance for each row": lambda s: s.turns.approx_equal(GROUP[1], s.weights),
    "identities": lambda s: RigidTransform.identity(len(s.turns)),
    "angular_velocity": lambda s: kinematics.angular_velocity(s.turns, s.weights[1:]),
    "several tracks": lambda s: kinematics.integrate(s.points, s.weights, initial=GROUP),
    "Slerp on integers": lambda s: Slerp(s.stamps, s.turns),
    "Slerp on dates": lambda s: Slerp(s.stamps.view("M8[ms]"), s.turns),
    "float32 times": lambda s: SLERP(s.narrow[:, 0]),
    "moved points": lambda s: SLERP.apply(s.narrow[:, 0], s.narrow),
    "strided times": lambda s: SLERP(s.points[:, 0]),
    "many lengths": lambda s: tf.vector_norm(s.points, 1),
    "lengths into out": lambda s: tf.vector_norm(s.points, 1, s.room[:, 0]),
    "one length": lambda s: tf.vector_norm(s.points.ravel()),
    "unit columns": lambda s: tf.unit_vector(s.points, 0),
    "unit rows into out": lambda s: tf.unit_vector(s.points, 1, s.room),
}


@pytest.mark.machine
@pytest.mark.parametrize("name", OTHER_CALLS)
def test_memory_beyond_the_result_does_not_grow_in_other_calls(name):
    def prepare(count):
        given = samples(count)
        return lambda: OTHER_CALLS[name](given)

    assert growth_for_each_row(prepare) < NO_GROWTH


@pytest.mark.machine
@each_line(lambda line: line.takes_out and line.batch == "any")
def test_out_needs_no_memory_even_when_it_is_an_input(line):
    arguments = spread(line.draw(20), np.float32)
    result = line.call(arguments)
    alike = [a for a in arguments.values() if (a.shape, a.dtype) == (result.shape, result.dtype)]

    def overwrite(out, before):
        out[...] = before  # a result need not be a valid input for the next run
        line.call(arguments, out=out)

    for out in (np.asfortranarray(result), *alike[:1]):
        assert peak_bytes(partial(overwrite, out, out.copy())) < CONSTANT


@pytest.mark.machine
def test_columns_of_one_table_need_no_copy():
    table = np.ones((ROWS, 7))
    assert peak_bytes(lambda: quat.to_rotvec(table[:, :4], out=table[:, 4:])) < CONSTANT


@pytest.mark.machine
def test_sequences_need_no_memory_beyond_the_result():
    q, omega = np.ones((ROWS, 4)), np.ones((ROWS, 3))
    for function in (quat.accumulate, quat.unflip):
        assert peak_bytes(lambda function=function: function(q, out=q)) < CONSTANT
    assert peak_bytes(lambda: kinematics.integrate(omega, 1, coning=True)) < q.nbytes + CONSTANT


# More bytes than any address space has, but few enough for NumPy to count.
TOO_MANY = 2**54
needs_failing_malloc = pytest.mark.skipif(
    sys.maxsize < 2**62
    or (SANITIZED and "allocator_may_return_null=1" not in os.environ.get("ASAN_OPTIONS", "")),
    reason="such an allocation cannot fail cleanly here",
)


@needs_failing_malloc
@each_line(lambda line: line.batch in ("any", "row") and line.arrays)
def test_a_batch_too_large_to_allocate_raises_memory_error(line):
    arguments = line.draw()
    for name in line.arrays:
        arguments[name] = np.broadcast_to(arguments[name], (TOO_MANY, *line.kinds[name].shape))
    with pytest.raises(MemoryError):
        line.call(arguments)


@needs_failing_malloc
def test_a_batch_too_large_to_make_raises_memory_error():
    endless = np.broadcast_to(np.ones(4), (TOO_MANY, 4))
    for attempt in (
        lambda: Rotation.identity(TOO_MANY),
        lambda: Rotation.random(TOO_MANY),
        lambda: RigidTransform.identity(TOO_MANY),
        lambda: quat.accumulate(endless),
        lambda: kinematics.integrate(endless[:, :3], 1),
    ):
        with pytest.raises(MemoryError):
            attempt()
