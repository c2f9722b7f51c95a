# Part of piecewise.pyx: resamples tracks of quaternions or poses, for the array functions.


cdef object last_of_repeats(knots):
    is_last = np.append(knots[1:] != knots[:-1], True)
    return None if is_last.all() else np.flatnonzero(is_last)


def resample(
    Operation operation not None,
    Operation normalize not None,
    times,
    rows,
    new_times,
    axis,
    outside,
    max_gap,
    int options,
    out,
):
    """`normalize` is the operation that reads and checks such rows."""
    cdef ht_operand table
    cdef Layout layout
    cdef Source source
    cdef ht_curve curve
    memset(&curve, 0, sizeof(curve))
    curve.outside = inputs.choice("outside", outside, time_options.OUTSIDE)
    samples = tracks.read("resample", normalize, rows, options)
    curve.axis = axis = tracks.time_axis(axis, samples.shape[:-1], normalize.arguments[0])
    before, length, after = samples.shape[:axis], samples.shape[axis], samples.shape[axis + 1:]
    if not length:
        shape = reading.read(new_times, "new_times").values.shape
        if 0 in shape:
            return normalize.run(options, out, samples.reshape(before + shape + after))
        raise ValueError(f"{normalize.arguments[0]} is empty, so there is nothing to resample.")
    cdef Timeline timeline = Timeline(times, length, "sample", True)
    each = counts = timeline.read(new_times, "new_times", &curve.clock)
    shape = before + counts.shape + after
    if isinstance(out, np.ndarray):
        if out.shape != shape:
            raise errors.wrong_out_shape(out.shape, shape)
        samples = samples.copy() if np.may_share_memory(samples, out) else samples
    if shape[:-1] != counts.shape:
        each = np.broadcast_to(tracks.spread(counts, axis, samples.shape[:-1]), shape[:-1])
    knots, chosen = timeline.knots, last_of_repeats(timeline.knots)
    if chosen is not None:
        knots, curve.chosen = knots[chosen], <const ptrdiff_t *>cnp.PyArray_DATA(chosen)
    curve.knots, curve.pieces = doubles_in(knots), len(knots) - 1
    curve.samples, curve.times = &table, counts.size
    curve.longest_step = time_options.longest_step(max_gap)
    layout.start = HT_MAX_DIMS
    broadcast(&layout, samples, operation.kinds[1])
    describe(&table, &layout, 0, samples, operation.kinds[1])
    find(&source, each, operation.kinds[0])
    try:
        return call(operation, &source, options | FLOAT32 * is_float32(samples), out, &curve)
    except errors.Refusal as refusal:
        at_fault = errors.Refusal(refusal.status, refusal.index[axis:axis + counts.ndim])
    if at_fault.status == HT_BEYOND_FLOATS:
        normalize.run(options, None, samples)  # which names a bad sample, if that is the cause
    advice = time_options.BEYOND_ADVICE
    if curve.outside == HT_OUTSIDE_EXTRAPOLATE:
        advice = "Samples at only one time give no rate to extrapolate with."
    raise timeline.error(new_times, "new_times", at_fault, (advice, advice))
