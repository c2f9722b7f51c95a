# What the Cython modules use of csrc/frames. Only frame_tree links it, so only it may call these.
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int64_t, uint64_t

from .._core.batch cimport ht_operation


cdef extern from "frames/frames.h" nogil:
    enum:
        HT_UNKNOWN_FRAME
        HT_NOT_CONNECTED
        HT_FRAME_LOOP
        HT_NO_COMMON_TIME
        HT_OUT_OF_SPAN
        HT_BAD_TIME
        HT_BAD_NAME
        HT_OWN_PARENT
        HT_EDGE_IS_STATIC
        HT_NO_EDGE

    enum:
        HT_OUTSIDE_RAISE
        HT_OUTSIDE_NAN

    const int64_t HT_GAP_TIME
    const uint64_t HT_FOREVER

    ctypedef struct ht_timebase:
        int64_t tick
        int precision
        bint whole
        bint converted

    ht_timebase ht_new_timebase(int64_t tick, int precision, int whole)
    double ht_float32_spacing(double time)
    bint ht_is_time(int64_t time)
    int64_t ht_time_at(const ht_timebase *timebase, const void *numbers, ptrdiff_t i)

    ctypedef struct ht_frames:
        pass

    ctypedef struct ht_name:
        const char *text
        size_t length

    ctypedef struct ht_series:
        ht_name parent
        ht_name child
        ptrdiff_t count
        const int64_t *times
        const double *poses
        int precision
        int status
        int64_t outdated
        int64_t newest

    ht_frames *ht_new_frames()
    void ht_free_frames(ht_frames *tree)
    int ht_add_series(ht_frames *, ht_series *, ptrdiff_t count, bint skips, uint64_t history)
    int ht_remove_edge(ht_frames *tree, ht_name child)
    void ht_clear_samples(ht_frames *tree)

    ctypedef struct ht_buffer:
        char *bytes
        size_t size
        bint has_failed

    ctypedef struct ht_copy:
        ht_buffer names, summaries, times, poses

    void ht_copy_tree(ht_frames *tree, bint in_full, ht_copy *copy)

    ctypedef struct ht_frame_fault:
        int status
        int pair
        bint knows_target
        ptrdiff_t row
        int64_t time
        int64_t first
        int64_t last
        uint64_t step
        ht_buffer names

    ctypedef struct ht_coarseness:
        double spacing
        double mean_step

    ctypedef struct ht_frame_pair:
        ht_name target
        ht_name source
        ht_timebase timebase

    ctypedef struct ht_frame_query:
        ht_frames *tree
        ht_frame_pair pairs[2]
        int outside
        int latest
        uint64_t max_gap
        ht_frame_fault *fault
        ht_coarseness *coarse

    const ht_operation ht_frames_lookup[2]
    const ht_operation ht_frames_apply[2]
    const ht_operation ht_frames_can_lookup

    int ht_common_span(const ht_frame_query *query, int64_t *first, int64_t *last)
