"""Memory stays flat over many calls, is constant beyond the result, and runs out cleanly.

HALFTURN_TEST_CALLS sets how many single calls the long test makes.
"""

import copy
import ctypes
import gc
import os
import sys
import tracemalloc
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from catalogue import SLERP, SPLINE, arrays_in, each_line

from halfturn import RigidTransform, Rotation, gibbs, kinematics, quat

CALLS = int(os.environ.get("HALFTURN_TEST_CALLS", "50000"))
SANITIZED = os.name == "posix" and hasattr(ctypes.CDLL(None), "__asan_init")
counts_blocks = pytest.mark.skipif(
    sys.getallocatedblocks() == 0, reason="Python's own allocator is switched off"
)


def resident_bytes():
    """Zero where the system does not say, or where a sanitizer holds on to freed memory."""
    statm = Path("/proc/self/statm")
    if SANITIZED or not statm.exists():
        return 0
    return int(statm.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


class Derived(Rotation):
    pass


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


def peak_bytes(function):
    tracemalloc.start()
    try:
        return function(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


ROWS = 20_000
# Less than one byte for each row.
CONSTANT = 16_000


def spread(arguments, form):
    return {name: form(np.resize(a, (ROWS, *a.shape[1:]))) for name, a in arguments.items()}


# These go through NumPy's arithmetic, or cast their input, and so hold arrays in between.
NOT_ONLY_KERNELS = (
    "cayley",
    "Rotation.reduce",
    "Rotation.approx_equal",
    "Rotation.from_cayley_klein",
    "RigidTransform.__rmul__",
)


@each_line(lambda line: line.batch == "any" and not line.name.startswith(NOT_ONLY_KERNELS))
def test_memory_beyond_the_result_is_constant(line):
    for form in (np.asarray, np.asfortranarray, lambda a: a[::-1]):
        arguments = line.wrapped(spread(line.draw(20), form))
        result, peak = peak_bytes(lambda arguments=arguments: line.call_with(arguments))
        # A transform's row has one number of padding.
        size = sum(array.nbytes for array in arrays_in(result))
        size += 8 * ROWS * isinstance(result, RigidTransform)
        assert size <= peak < size + CONSTANT


@each_line(lambda line: line.takes_out and line.batch == "any")
def test_out_needs_no_memory_even_when_it_is_an_input(line):
    arguments = spread(line.draw(20), np.float32)
    result = line.call(arguments)
    alike = [a for a in arguments.values() if (a.shape, a.dtype) == (result.shape, result.dtype)]
    for out in (np.asfortranarray(result), *alike[:1]):
        assert peak_bytes(lambda out=out: line.call(arguments, out=out))[1] < CONSTANT


def test_columns_of_one_table_need_no_copy():
    table = np.ones((ROWS, 7))
    assert peak_bytes(lambda: quat.to_rotvec(table[:, :4], out=table[:, 4:]))[1] < CONSTANT


def test_sequences_need_no_memory_beyond_the_result():
    q, omega = np.ones((ROWS, 4)), np.ones((ROWS, 3))
    for function in (quat.accumulate, quat.unflip):
        assert peak_bytes(lambda function=function: function(q, out=q))[1] < CONSTANT
    assert peak_bytes(lambda: kinematics.integrate(omega, 1, coning=True))[1] < q.nbytes + CONSTANT


# More bytes than any address space has, but few enough for NumPy to count.
TOO_MANY = 2**55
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
