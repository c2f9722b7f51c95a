"""The times of a FrameTree: units, whole nanoseconds, and every form that a time may take."""

import datetime
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from frame_helpers import IDENTITY, SECOND, T0, along_x, stamp

from halfturn import ExtrapolationError, FrameTree

NAN = float("nan")
UTC = datetime.timezone.utc


def ruler(first, length, unit="s"):
    """A tree whose x is the nanoseconds since `first`."""
    frames = FrameTree(unit)
    frames.add("a", "b", [stamp(first), stamp(first + length)], along_x([0, length]))
    return frames


def x_at(frames, times, **options):
    return frames.lookup("a", "b", times, **options)[..., 0].tolist()


def test_stamps_are_exact_to_the_nanosecond():
    frames, start = FrameTree("ns"), 1_800_000_000_000_000_000
    frames.add("a", "b", [start + 1, start + 5], along_x([0, 4]))
    assert x_at(frames, start + 2) == 1
    assert x_at(frames, np.array([start + 2, start + 5], np.uint64)) == [1, 4]
    assert frames.span("a", "b") == (start + 1, start + 5)
    with pytest.raises(ExtrapolationError, match=f"{start + 6} ns, 1 ns past") as caught:
        frames.lookup("a", "b", start + 6)
    assert caught.value.last == start + 5


@pytest.mark.parametrize(("unit", "tick"), [("s", SECOND), ("ms", 10**6), ("us", 1000), ("ns", 1)])
@pytest.mark.parametrize("form", [int, float, np.int32, np.float32, np.uint8, Fraction])
def test_plain_numbers_are_in_the_trees_unit(unit, tick, form):
    frames = ruler(0, 4 * SECOND, unit)
    assert x_at(frames, form(2)) == pytest.approx(2 * tick, rel=1e-15)
    assert x_at(frames, np.array([form(2)] * 20 + [form(0)])) == [x_at(frames, 2)] * 20 + [0]
    assert list(map(type, frames.span("a", "b"))) == [int if unit == "ns" else float] * 2


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_other_times_bring_their_own_unit(unit):
    start = 1_760_000_000 * SECOND
    frames, time = ruler(start, 2**30, unit), start + 250_000_000
    date = datetime.datetime.fromtimestamp(time / SECOND, UTC)
    for form in [
        stamp(time),
        SimpleNamespace(secs=time // SECOND, nsecs=time % SECOND),
        SimpleNamespace(nanoseconds=time),
        np.datetime64(time // 10**6, "ms"),
        np.timedelta64(time, "ns"),
        date,
        date.astimezone(datetime.timezone(datetime.timedelta(hours=2))),
        date - datetime.datetime(1970, 1, 1, tzinfo=UTC),
    ]:
        assert x_at(frames, form) == 250_000_000
        np.testing.assert_array_equal(x_at(frames, [form, None]), [250_000_000, NAN])
        other = FrameTree("ns")
        other.add("a", "b", form, IDENTITY)
        assert other.span("a", "b") == (time, time)
    with pytest.raises(TypeError, match="no time zone"):
        frames.lookup("a", "b", date.replace(tzinfo=None))


def test_times_finer_than_a_nanosecond_are_rounded():
    assert x_at(ruler(0, 8), np.array([1400, 1600], "m8[ps]")) == [1, 2]


def test_quantities_are_converted():
    units = pytest.importorskip("pint").UnitRegistry()
    frames = ruler(0, 700_000_000, "us")
    assert x_at(frames, [350, 700] * units.ms, max_gap=1 * units.minute) == [3.5e8, 7e8]
    with pytest.raises((TypeError, ValueError), match="times"):
        frames.lookup("a", "b", 1 * units.m)


def test_columns_of_pandas_are_read():
    pd = pytest.importorskip("pandas")
    frames, expected = ruler(T0, 8), [1, NAN]
    counts = pd.Series([T0 + 1, None], dtype="Int64")
    dates = pd.Series(pd.to_datetime([T0 + 1, None], utc=True)).dt.tz_convert("Asia/Tokyo")
    np.testing.assert_array_equal(x_at(ruler(T0, 8, "ns"), counts), expected)
    np.testing.assert_array_equal(x_at(frames, dates), expected)
    with pytest.raises(TypeError, match="no time zone"):
        frames.lookup("a", "b", dates.dt.tz_localize(None))


def test_masks_and_nulls_are_gaps_even_on_a_static_edge():
    frames = ruler(T0, 8, "ns")
    frames.set_static("a", "c", IDENTITY)
    for times in ([None, T0 + 1], np.ma.array([5, T0 + 1], mask=[True, False])):
        np.testing.assert_array_equal(x_at(frames, times), [NAN, 1])
        np.testing.assert_array_equal(frames.lookup("a", "c", times)[:, 6], [NAN, 1])


@pytest.mark.parametrize("start", [0, -3 * SECOND, T0, -T0])
def test_floats_round_to_the_nearest_nanosecond(start):
    seconds = start / SECOND + np.random.default_rng(0).uniform(0.1, 4, 300)
    exact = [round(Fraction(x) * SECOND) - start for x in seconds.tolist()]
    assert x_at(ruler(start, 2**32), seconds) == exact


@pytest.mark.parametrize("unit", ["s", "ms", "us"])
def test_the_float_nearest_to_an_end_stands_for_it(unit):
    for first in (T0 + np.random.default_rng(0).integers(0, SECOND, 50)).tolist():
        frames = ruler(first, 2**20, unit)
        span = frames.span("a", "b")
        assert [x_at(frames, end) for end in span] == [0, 2**20]
        assert x_at(frames, np.linspace(*span, 41))[::40] == [0, 2**20]
        for beyond in np.nextafter(span, [0, np.inf]):
            with pytest.raises(ExtrapolationError):
                frames.lookup("a", "b", beyond)


def test_a_span_that_ends_at_a_change_of_parent_can_be_asked():
    for change in (T0 + np.arange(0, 240, 30)).tolist():
        before, after = stamp(change - SECOND), stamp(change + SECOND)
        for root in ("table", "hand"):
            frames = FrameTree()
            frames.add("table", "cup", before, IDENTITY)
            frames.add("hand", "cup", [stamp(change), after], IDENTITY)
            span = frames.span(root, "cup")
            assert span[root == "table"] == pytest.approx(change / SECOND, rel=0, abs=1e-6)
            assert frames.lookup(root, "cup", span).tolist() == [IDENTITY] * 2


def test_the_nearest_float32_stands_for_an_end_too():
    frames = ruler(0, SECOND // 10)
    assert x_at(frames, np.float32(0.1)) == x_at(frames, np.float32([0, 0.1]))[1] == 1e8
    with pytest.raises(ExtrapolationError):
        frames.lookup("a", "b", float(np.float32(0.1)))


@pytest.mark.parametrize(
    ("unit", "time", "words"),
    [
        ("s", T0, 'too large .* unit="ns"'),
        ("s", 975_123_456_789, 'could be unit="ms", unit="us" or unit="ns"[.]'),
        ("ns", 1e12 + 0.5, 'could be unit="ms" or unit="us"[.]'),
        ("s", T0 / 1e6, 'too large .* unit="ms"'),
        ("ms", -T0 // 1000, 'too large .* unit="us"'),
        ("s", Fraction(T0), 'too large .* unit="ns"'),
        ("ns", T0 / 1e9, 'fraction .* unit="s"'),
        ("ns", Fraction(1, 2), 'fraction .* unit="s"'),
        ("ns", 2**70, "291 years"),
        ("s", np.datetime64("3000-01-01"), "291 years"),
        ("s", -np.inf, "finite"),
    ],
)
def test_a_time_that_does_not_fit_suggests_a_unit(unit, time, words):
    frames = FrameTree(unit)
    frames.set_static("a", "b", IDENTITY)
    good = np.datetime64(0, "D") if isinstance(time, np.datetime64) else 0
    for times, place in [(time, "times "), ([good] * 20 + [time] * 20, r"times\[20\] ")]:
        with pytest.raises(ValueError, match=f"{place}.*{words}"):
            frames.lookup("a", "b", times)
        with pytest.raises(ValueError, match=f"{place}.*{words}"):
            frames.add("a", "c", times, IDENTITY)


def test_a_step_may_be_longer_than_int64():
    frames, far = FrameTree("ns"), 9 * 10**18
    frames.add("a", "b", [-far, far], along_x([0, 4]))
    assert x_at(frames, [-far // 2, 0, far // 2] * 9) == [1, 2, 3] * 9


@pytest.mark.parametrize("length", [2**51 - 1, 2**51, 3 * 2**50, 2**62])
def test_many_times_in_one_step_of_weeks_or_years(length):
    """Up to 26 days, the rows of a step share their work."""
    times = [n * length // 64 for n in range(1, 64)]
    assert x_at(ruler(0, length, "ns"), times) == pytest.approx(times, rel=1e-13)


def test_a_time_that_is_years_from_the_others_in_its_batch():
    frames, far = FrameTree("ns"), 2**62
    frames.add("a", "b", [-far, 0, 1000, far], along_x([-far, 0, 1000, far]))
    times = np.arange(1, 65)
    times[[21, 42]] = -far, far
    assert x_at(frames, times) == pytest.approx(times, rel=1e-13)
