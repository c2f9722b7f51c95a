"""How much memory a call takes, as tracemalloc counts it."""

import tracemalloc


def traced(function):
    """The result, the bytes that are still held with it, and the most that were held.

    tracemalloc counts every thread, and one of xdist's receives the next file's tests while the
    last ones of this file run. That can only add bytes, and only once, so the lesser run counts.
    """

    def run():
        tracemalloc.start()
        try:
            return function(), *tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()

    return min(run(), run(), key=lambda found: found[2])


def peak_bytes(function):
    return traced(function)[2]


def bytes_beyond_result(function):
    """The peak of a call that returns an array, less that array."""
    result, _, peak = traced(function)
    return peak - result.nbytes
