# Part of frame_tree.pyx: gathers the edges of ROS's messages as they arrive.


cdef str place_of(Py_ssize_t outer, Py_ssize_t inner):
    """A message's index in the argument and then in its transforms. Either may be -1."""
    return "messages" + f"[{outer}]" * (outer >= 0) + f".transforms[{inner}]" * (inner >= 0)


cdef inline int put(bytearray numbers, const void *data, Py_ssize_t size, bint appends) except -1:
    cdef Py_ssize_t start = len(numbers) * appends
    PyByteArray_Resize(numbers, start + size)
    memcpy(<char *>numbers + start, data, size)
    return 0


@cython.final
@cython.internal
@cython.no_gc
cdef class Gathering:
    """The numbers of the messages so far. A child has a series for each run of one parent."""

    cdef list contents
    cdef dict newest  # each child's last series
    cdef bint static
    cdef Skipped skipped

    cdef int keep(self, message) except -1:
        cdef double pose[7]
        cdef void *rows[2]
        cdef int64_t time = 0
        cdef ht_name name
        parent, child = read_edge(message, pose)
        rows[0] = rows[1] = pose
        if not run_single(NORMALIZE, rows, 0):
            NORMALIZE.run(0, None, [pose[k] for k in range(7)])  # which words the error
        if not self.static:
            stamp = stamp_of(message)
            if abs(stamp) > LATEST:
                raise nanoseconds.bad_time("its stamp", (), stamp, None)
            time = stamp
        read_name(parent, "frame_id", &name)
        read_name(child, "child_frame_id", &name)
        key = child[1:] if name.text[0] == b"/" else child
        cdef tuple run = self.newest.get(key)
        if run is None or run[0] != parent:
            times = None if self.static else PyByteArray_FromStringAndSize(NULL, 0)
            self.newest[key] = run = parent, child, times, PyByteArray_FromStringAndSize(NULL, 0), 0
            self.contents.append(run)
        if not self.static:
            put(run[2], &time, sizeof(time), True)
        return put(run[3], pose, sizeof(pose), not self.static)

    cdef int take_edge(self, message, Py_ssize_t outer, Py_ssize_t inner) except -1:
        try:
            return self.keep(message)
        except AttributeError as error:
            raise errors.not_a_message(message, place_of(outer, inner)) from error
        except UnicodeEncodeError as error:
            fault = error
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else errors.FrameError
            edge = errors.edge(message.header.frame_id, message.child_frame_id)
            fault = kind(f"{place_of(outer, inner)} is {edge}, but {error}")
        return refuse(fault, 1, self.skipped)

    cdef bint take(self, message, Py_ssize_t outer) except -1:
        """Returns False if it is no message."""
        cdef Py_ssize_t inner
        edges = edges_in(message)
        if edges is None:
            return False
        if edges is message:
            self.take_edge(message, outer, -1)
        else:
            for inner, edge in enumerate(edges):
                self.take_edge(edge, outer, inner)
        return True


cdef int add_messages(FrameTree self, messages, bint static, bint skips) except -1:
    cdef Gathering found = Gathering.__new__(Gathering)
    cdef Py_ssize_t n
    found.contents, found.newest, found.static = [], {}, static
    found.skipped = Skipped.__new__(Skipped) if skips else None
    if isinstance(messages, type) or not found.take(messages, -1):
        if isinstance(messages, (str, bytes, dict, type)) or not hasattr(messages, "__iter__"):
            raise errors.not_a_message(messages, "messages")
        for n, message in enumerate(messages):
            if not found.take(message, n):
                raise errors.not_a_message(message, place_of(n, -1))
            PyErr_CheckSignals()
    insert_series(self, found.contents, found.skipped)
    if skips and found.skipped.count:
        errors.warn_of_skipping(found.skipped.count, found.skipped.first)
    return 0
