# Part of piecewise.pyx: the times of the knots, as floats from an origin that keeps their digits.

cdef object EXACT_INTEGERS = 2**53, LONGEST_RATE = 2**61
# Up to this size, the allowance for floats is under half a nanosecond. A frame tree rounds that
# much away even beside exact stamps, so such knots count as floats.
cdef double SMALL = 2**20

# Each kind of knots, with the other kinds of time that can be asked of them.
cdef dict ALSO_TAKES = {
    reading.ZONED_DATES: [reading.NUMPY_DATES],  # which are in UTC, as the curve's own `times` are
    reading.NUMPY_DATES: [reading.NAIVE_DATES],
    reading.DURATIONS: [reading.QUANTITIES],
    reading.QUANTITIES: [reading.DURATIONS, reading.NUMBERS],
    reading.NUMBERS: [reading.QUANTITIES],
}


cdef bint needs_origin(values) except -1:
    """Whether these knots, or times between them, would lose digits as floats."""
    kind = values.dtype.kind
    if kind in "iu":
        return max(-int(values[0]), int(values[-1])) > EXACT_INTEGERS
    if kind == "O":
        first, last = values[0], values[-1]
        return reading.EXACT_SECONDS < abs(first) < INFINITY and abs(last - first) < abs(first)
    return kind in "mM"


@cython.final
cdef class Timeline:
    """Times that rise, or with `may_repeat` at least do not fall.

    `knots` holds them as float64. If `is_plain` these are the times themselves, and otherwise they
    count from the first. They are in seconds, unless the times are plain numbers.
    """

    cdef readonly object stamps, knots
    cdef object numerator, denominator  # of the origin
    cdef ht_clock clock  # for plain numbers
    cdef ht_span span
    cdef bint is_plain, takes_numbers, takes_float32  # whether C can count those as they are

    def __cinit__(self, given, count, str member, bint may_repeat=False):
        stamps = reading.read(given)
        values, mark = stamps.values, "" if stamps.mark == reading.NAIVE else stamps.mark
        if values.shape != (count,):
            raise ValueError(
                f"times has shape {values.shape}, but must have ({count},), one for each {member}."
            )
        self.is_plain = stamps.has_gaps or not needs_origin(values)
        if self.is_plain:
            self.knots = np.array(stamps.rounded(), np.float64)
            self.clock.ends[:] = [self.knots.item(0), self.knots.item(-1)]
            self.numerator, self.denominator, self.clock.scale, self.clock.rate = 0, 1, 1, 1
            self.takes_numbers = True
        else:
            self.set_origin(stamps)
            self.takes_numbers = self.set_rate(&self.clock, 1) and stamps.kind[0] == "f"
        is_small = self.clock.ends[0] >= -SMALL and self.clock.ends[1] <= SMALL
        letter = values.dtype.char
        # A pickle must tell these from float64.
        keeps_type = not self.is_plain or letter == "f" or not (letter in "dO" or is_small)
        self.stamps = reading.Stamps(values.copy() if keeps_type else self.knots, mark)
        self.clock.precision = stamps.precision or self.stamps.precision or 64 * is_small
        self.clock.exact_quantities = mark == reading.SECONDS and not self.clock.precision
        self.span = ht_span_of_clock(&self.clock, count - 1)
        self.takes_float32 = not ht_can_be_too_coarse(self.span)
        if self.clock.precision == 32 and not self.takes_float32:
            self.warn_if_coarse("times", self.clock.ends)
            self.clock.precision = 64  # so that no time is moved by float32's rounding
        if not self.is_plain:
            self.knots = self.count_knots()
        self.require_rising(stamps, may_repeat)

    cdef int set_origin(self, stamps) except -1:
        counts, rate = stamps.counts()
        self.clock.ends[:] = [counts.item(0) / rate, counts.item(-1) / rate]
        self.numerator, denominator = counts.item(0).as_integer_ratio()
        self.denominator = denominator * rate
        self.clock.float_origin = nearest = self.numerator / self.denominator
        top, bottom = nearest.as_integer_ratio()
        remainder = self.numerator * bottom - top * self.denominator
        self.clock.float_remainder = remainder / (self.denominator * bottom)
        return 0

    cdef bint set_rate(self, ht_clock *clock, rate) except -1:
        """For integers of which `rate` make a unit. Returns False if C's numbers are too short."""
        common = math.lcm(rate, self.denominator)
        scale = common // rate
        origin, remainder = divmod(self.numerator * (common // self.denominator), scale)
        if not (INT64_MIN <= origin <= INT64_MAX and common < LONGEST_RATE):
            return False
        clock.origin, clock.scale, clock.remainder, clock.rate = origin, scale, remainder, common
        return True

    cdef object count_knots(self):
        cdef ht_clock clock
        cdef cnp.ndarray counts = self.counts_of(self.stamps, "times", &clock)
        if number_type(counts) != HT_I64:
            return counts
        knots, stamps = np.empty(len(counts)), <const int64_t *>cnp.PyArray_DATA(counts)
        ht_count_stamps(clock, stamps, len(knots), <double *>doubles_in(knots))
        return knots

    cdef int warn_if_coarse(self, str name, extremes) except -1:
        cdef double spacing = 0, length = self.span.last - self.span.first
        for time in extremes:
            if ht_is_too_coarse(self.span, time):
                spacing = max(spacing, ht_float32_spacing_in(self.span, time))
        if spacing and length >= 0:  # knots that fall get an error
            time_options.warn_of_float32(name, spacing, length / self.span.steps)
        return 0

    cdef int require_rising(self, stamps, bint may_repeat) except -1:
        cdef const double *knots = doubles_in(self.knots)
        cdef double step
        cdef ptrdiff_t i
        for i in range(self.span.steps + 1):
            step = knots[i] - knots[i - 1] if i else 1
            if not (isfinite(knots[i]) and 0 <= step < INFINITY and (step > 0 or may_repeat)):
                break
        else:
            return 0
        values = stamps.rounded()
        inputs.require(np.isfinite(self.knots), values, "times", "must be finite")
        if step > 0:
            raise ValueError("times has a step that is too long for a float. Use a larger unit.")
        fault, fix = ("before", "") if may_repeat else ("not after", ", and drop repeated ones")
        raise ValueError(
            f"times[{i}] is {values[i]}, which is {fault} times[{i - 1}], {values[i - 1]}. "
            f"Sort the times{fix}."
        )

    def times(self):
        """The knots' times, as an array that the caller may change."""
        is_whole = self.is_plain and not self.stamps.precision
        return (self.knots if is_whole else self.stamps.rounded()).copy()

    cdef object read(self, given, str name, ht_clock *clock):
        """Times of any form as floats or int64. Sets the clock that counts them as `knots` are."""
        stamps = reading.read(given, name)
        own = self.stamps.kind
        if stamps.kind != own and stamps.kind not in ALSO_TAKES.get(own, ()):
            shown = stamps.rounded()
            if not (shown != shown).all():  # gaps are of any kind
                hint = " Give both a zone, or neither." if stamps.kind[0] == own[0] else ""
                raise TypeError(
                    f"{name} holds {reading.MEANINGS[stamps.kind]}, but the knots are "
                    f"{reading.MEANINGS[own]}.{hint}"
                )
            stamps = reading.Stamps(np.full(shown.shape, NAN))
        if not self.takes_float32 and stamps.precision == 32:
            extremes = [end.reduce(stamps.values, None, initial=NAN) for end in (np.fmin, np.fmax)]
            self.warn_if_coarse(name, extremes)
        return self.counts_of(stamps, name, clock)

    cdef object counts_of(self, stamps, str name, ht_clock *clock):
        counts, rate = stamps.counts(name)
        kind, clock[0] = counts.dtype.kind, self.clock
        clock.has_gaps = stamps.has_gaps or stamps.values.dtype.kind in "mM"
        clock.was_float32 = stamps.was_float32
        if stamps.mark == reading.SECONDS:
            clock.converted = kind == "f"
            clock.exact_quantities += not clock.converted
        if kind == "f" or (kind != "O" and self.set_rate(clock, rate)):
            return counts
        from fractions import Fraction

        origin = Fraction(self.numerator, self.denominator)
        elapsed = np.array([x - origin for x in reading.ratios(stamps)], object)
        if origin:
            clock.float_origin = clock.float_remainder = 0
            clock.ends[0] = clock.ends[1] = NAN
        return inputs.doubles(elapsed, name).reshape(counts.shape)

    cdef object error(self, given, str name, refusal, tuple advice):
        """Why there is no value at a time. `advice` is for one beyond the ends, and for a gap."""
        values = reading.read(given, name).rounded()
        index = inputs.own_index(refusal.index, values.shape)
        value = values[index]
        opening = f"{inputs.place(name, index)} is {value},"
        if refusal.status == HT_BEYOND_FLOATS:
            return ValueError(f"{opening} so far beyond the knots that the angle overflows.")
        if refusal.status == HT_IN_LONG_STEP:
            return ValueError(
                f"{opening} which lies in a step that is longer than max_gap. "
                f"{time_options.LONG_STEP_ADVICE}"
            )
        if values.dtype.kind == "f" and np.isinf(value):
            return ValueError(f"{opening} but must be finite.")
        first, last = self.times()[[0, -1]]
        span = f"{first} to {last} {self.stamps.mark}".rstrip()
        return ValueError(f"{opening} but must lie from {span}. {advice[bool(value != value)]}")
