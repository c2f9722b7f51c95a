# Part of frame_tree.pyx: gathers the edges of ROS's messages as they arrive.

cdef Operation NORMALIZE = Operation("pose_normalize", "its pose")


cdef inline bint is_full(ptrdiff_t count) noexcept:
    """Whether a buffer that starts at one place, and doubles, has none left."""
    return count & (count - 1) == 0


cdef str place_of(Py_ssize_t outer, Py_ssize_t inner):
    """A message's index in the argument and then in its transforms. Either may be -1."""
    return "messages" + f"[{outer}]" * (outer >= 0) + f".transforms[{inner}]" * (inner >= 0)


@cython.final
@cython.internal
cdef class Gathering:
    """The numbers of the messages so far. A child has a series for each run of one parent."""

    cdef ht_series *all
    cdef ptrdiff_t count, rows, left_out
    cdef list names  # which the series point into
    cdef dict newest  # the index of each child's last series
    cdef bint static, skips
    cdef object first_fault

    def __cinit__(self):
        self.names, self.newest = [], {}

    def __dealloc__(self):
        cdef ptrdiff_t n
        for n in range(self.count):
            PyMem_Free(<void *>self.all[n].times)
            PyMem_Free(<void *>self.all[n].poses)
        PyMem_Free(self.all)

    cdef ht_series *series_for(self, tuple names) except NULL:
        cdef ht_series one
        parent, child = names
        memset(&one, 0, sizeof(one))
        read_name(parent, "frame_id", &one.parent)
        read_name(child, "child_frame_id", &one.child)
        key = child[1:] if one.child.text[0] == b"/" else child
        n = self.newest.get(key)
        if n is not None and self.names[n][0] == parent:
            return self.all + <ptrdiff_t>n
        if is_full(self.count):
            self.all = <ht_series *>resized(self.all, max(2 * self.count, 1) * sizeof(one))
        self.newest[key] = self.count
        self.names.append(names)
        self.all[self.count] = one
        self.count += 1
        return self.all + self.count - 1

    cdef int keep(self, message) except -1:
        cdef double pose[7]
        cdef void *rows[2]
        cdef int64_t time = 0
        names = read_edge(message, pose)
        rows[0] = rows[1] = pose
        if not run_single(NORMALIZE, rows, 0):
            NORMALIZE.run(0, None, [pose[k] for k in range(7)])  # which words the error
        if not self.static:
            stamp = stamp_of(message)
            if not -c.HT_LATEST_TIME <= stamp <= c.HT_LATEST_TIME:
                raise nanoseconds.bad_time("its stamp", (), stamp, None)
            time = stamp
        cdef ht_series *one = self.series_for(names)
        cdef ptrdiff_t place = 0 if self.static else one.count, room = max(2 * place, 1)
        if is_full(place):
            one.poses = <double *>resized(one.poses, room * sizeof(pose))
            if not self.static:
                one.times = <int64_t *>resized(one.times, room * sizeof(time))
        memcpy(<double *>one.poses + 7 * place, pose, sizeof(pose))
        if not self.static:
            (<int64_t *>one.times)[place] = time
        one.count = place + 1
        self.rows += 1
        return 0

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
        if not self.skips:
            raise fault
        self.left_out += 1
        self.first_fault = self.first_fault or fault
        return 0

    cdef bint take(self, message, Py_ssize_t outer) except -1:
        """Returns False if it is no message."""
        cdef Py_ssize_t inner
        edges = edges_in(message)
        if edges is None:
            return False
        if edges is message:
            self.take_edge(message, outer, -1)
            return True
        for inner, edge in enumerate(edges):
            self.take_edge(edge, outer, inner)
        return True


cdef int add_messages(FrameTree self, messages, bint static, bint skips) except -1:
    cdef Gathering found = Gathering.__new__(Gathering)
    cdef Py_ssize_t n
    found.static, found.skips = static, skips
    if isinstance(messages, type) or not found.take(messages, -1):
        if isinstance(messages, (str, bytes, dict, type)) or not hasattr(messages, "__iter__"):
            raise errors.not_a_message(messages, "messages")
        for n, message in enumerate(messages):
            if not found.take(message, n):
                raise errors.not_a_message(message, place_of(n, -1))
            PyErr_CheckSignals()
    insert(self, found.all, found.count, found.rows, skips)
    for n in range(found.count):
        if found.all[n].status != HT_OK:
            found.left_out += found.all[n].count
            found.first_fault = found.first_fault or refusal_of(found.all + n)
    if found.left_out:
        errors.warn_of_skipping(found.left_out, found.first_fault)
    return 0
