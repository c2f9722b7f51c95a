"""How much memory a call takes, as tracemalloc counts it."""

import tracemalloc

XDIST_RECEIVER = tracemalloc.Filter(inclusive=True, filename_pattern="*execnet*")


def traced(function):
    """The result, the bytes that are still held with it, and the most that were held.

    tracemalloc counts every thread, and one of xdist's receives the next file's tests while the
    last ones of this file run. Only a run that it disturbed is repeated, since a second call may
    find cached what the first had to make.
    """
    tracemalloc.start()
    try:
        found = function(), *tracemalloc.get_traced_memory()
        disturbed = tracemalloc.take_snapshot().filter_traces([XDIST_RECEIVER]).traces
    finally:
        tracemalloc.stop()
    return traced(function) if disturbed else found


def peak_bytes(function):
    return traced(function)[2]


def bytes_beyond_result(function):
    """The peak of a call that returns an array, less that array."""
    result, _, peak = traced(function)
    return peak - result.nbytes
