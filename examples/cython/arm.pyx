# cython: language_level=3
"""Reads and makes Rotation objects, and does the work between without the GIL."""

cimport halfturn as ht
from libc.stddef cimport ptrdiff_t

import numpy as np

cdef const ht.ht_table *table = ht.ht_import_table()


cdef int check(int status) except -1 nogil:
    if status != ht.HT_OK:
        with gil:
            raise ValueError(ht.ht_status_message(status).decode())
    return 0


def forward(joints, const double[:, ::1] links):
    """Each link's orientation and vector in the base's frame, given those in its parent's."""
    cdef ptrdiff_t count = links.shape[0], i
    cdef double[:, ::1] q = np.empty((count, 4)), turned = np.empty((count, 3))
    if count == 0 or links.shape[1] != 3:
        raise ValueError("links must have shape (n, 3), with n > 0")
    table.rotation_to_quats(joints, count, &q[0, 0], q.strides[0])

    with nogil:
        # Each product waits for the one before, so this is a job for the header...
        for i in range(1, count):
            check(ht.ht_quat_compose(&q[i - 1, 0], &q[i, 0], &q[i, 0]))
        # ...and independent rows are one for a batch kernel.
        check(table.quat_apply(
            count, &q[0, 0], q.strides[0], &links[0, 0], links.strides[0],
            0, &turned[0, 0], turned.strides[0], NULL,
        ))

    return table.rotation_from_quats(count, &q[0, 0], q.strides[0]), np.asarray(turned)
