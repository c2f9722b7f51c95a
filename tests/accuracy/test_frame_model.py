"""FrameTree against a plain model, against 50 digits, and against itself on every path."""

import bisect

import mpmath
import numpy as np
import pytest
from frame_helpers import SECOND, T0, assert_same_poses, random_poses
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule
from rotation_checks import EPS

import halfturn
from halfturn import ExtrapolationError, FrameError, FrameTree

GAP = np.full(7, np.nan)


def product(p, q):
    vector = p[3] * q[:3] + q[3] * p[:3] + p[[1, 2, 0]] * q[[2, 0, 1]] - p[[2, 0, 1]] * q[[1, 2, 0]]
    return np.append(vector, p[3] * q[3] - p[:3] @ q[:3])


def turned(q, point):
    return product(product(q, np.append(point, 0)), q * [-1, -1, -1, 1])[:3]


def chained(a, b):
    return np.append(a[:3] + turned(a[3:], b[:3]), product(a[3:], b[3:]))


def inverse(a):
    back = a[3:] * [-1, -1, -1, 1]
    return np.append(-turned(back, a[:3]), back)


def between(a, b, fraction, maths=np):
    """The textbook's weights of sines. It works on floats, and on mpmath's numbers."""
    p, q = a[3:], b[3:] * (1 if a[3:] @ b[3:] >= 0 else -1)
    angle = 2 * (np.arcsin if maths is np else maths.asin)(maths.sqrt((p - q) @ (p - q)) / 2)
    turn = (p * maths.sin((1 - fraction) * angle) + q * maths.sin(fraction * angle)) / maths.sin(
        angle
    )
    return np.append(a[:3] + (b[:3] - a[:3]) * fraction, turn)


class Model:
    """Each child's samples as {time: (parent, pose)}, where a static edge has the time None."""

    def __init__(self):
        self.edges = {}

    def known(self):
        return {*self.edges, *(p for edge in self.edges.values() for p, _ in edge.values())}

    def parent(self, child, time):
        edge = self.edges[child]
        return edge[None if None in edge else max(t for t in edge if t <= max(time, min(edge)))][0]

    def path(self, frame, time):
        """Up to a root, or to the first frame of a loop."""
        path = [frame]
        while path[-1] in self.edges:
            parent = self.parent(path[-1], time)
            if parent in path:
                return path[: path.index(parent) + 1]
            path.append(parent)
        return path

    def pose(self, child, time, outside, max_gap):
        edge = self.edges[child]
        if None in edge or time in edge:
            return edge.get(time, edge.get(None))[1]
        times = sorted(edge)
        after = bisect.bisect(times, time)
        is_inside = 0 < after < len(times)
        if not is_inside or times[after] - times[after - 1] > max_gap:
            if outside == "raise" or (outside == "extrapolate" and len(times) == 1):
                raise ExtrapolationError
            if is_inside or outside == "nan":
                return GAP
        held = edge[times[max(after - 1, 0)]][1]
        if not is_inside and outside == "hold":
            return held
        start, end = times[min(max(after, 1), len(times) - 1) - 1 :][:2]
        if edge[start][0] != edge[end][0]:
            return held
        return between(edge[start][1], edge[end][1], (time - start) / (end - start))

    def lookup(self, target, source, time, outside="raise", max_gap=np.inf):
        if not {target, source} <= self.known():
            raise FrameError
        down, up = self.path(target, time), self.path(source, time)
        if down[-1] != up[-1]:
            raise FrameError
        result = np.eye(7)[6]
        for child in (frame for frame in up if frame not in down):
            result = chained(self.pose(child, time, outside, max_gap), result)
        for child in (frame for frame in reversed(down) if frame not in up):
            result = chained(inverse(self.pose(child, time, outside, max_gap)), result)
        return result


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except FrameError as error:
        return type(error)


NAMES, TIMES = st.sampled_from("abcde"), st.integers(-12, 12)
ENDS = st.tuples(NAMES, NAMES)


class Changes(RuleBasedStateMachine):
    @initialize(history=st.sampled_from([None, None, 0, 15]))
    def start(self, history):
        self.frames, self.model = FrameTree("ns", history), Model()
        self.history, self.rng = np.inf if history is None else history, np.random.default_rng(0)
        for parent, child in ("ab", "bc", "bd"):
            self.add(parent, child, [-10, 1, 10], False)

    @rule(
        parent=NAMES, child=NAMES, times=st.lists(TIMES, min_size=1, max_size=4), gap=st.booleans()
    )
    def add(self, parent, child, times, gap):
        poses = random_poses(self.rng, len(times))
        poses[3 if gap else 4 :] = np.nan
        refused = parent == child or None in self.model.edges.get(child, {})
        assert outcome(self.frames.add, parent, child, times, poses) is (
            (refused and FrameError) or None
        )
        if not refused:
            edge = self.model.edges.get(child, {})
            edge |= {time: (parent, pose) for time, pose in zip(times, poses, strict=True)}
            self.model.edges[child] = {t: edge[t] for t in edge if max(edge) - t <= self.history}

    @rule(parent=NAMES, child=NAMES)
    def set_static(self, parent, child):
        pose = random_poses(self.rng, 1)[0]
        refused = parent == child or None not in self.model.edges.get(child, [None])
        assert (outcome(self.frames.set_static, parent, child, pose) is FrameError) == refused
        if not refused:
            self.model.edges[child] = {None: (parent, pose)}

    @rule(child=NAMES)
    def remove(self, child):
        refused = self.model.edges.pop(child, None) is None
        assert (outcome(self.frames.remove, child) is FrameError) == refused
        assert self.frames.parents == {c: self.model.parent(c, 99) for c in self.model.edges}

    @rule(
        ends=ENDS,
        times=st.lists(TIMES, min_size=1, max_size=10),
        outside=st.sampled_from(["raise", "nan", "hold", "extrapolate"]),
        max_gap=st.sampled_from([np.inf, 9]),
    )
    def lookup(self, ends, times, outside, max_gap):
        expected = [outcome(self.model.lookup, *ends, t, outside, max_gap) for t in times]
        found = outcome(self.frames.lookup, *ends, times, outside=outside, max_gap=max_gap)
        if errors := [each for each in expected if isinstance(each, type)]:
            assert found is errors[0]
        else:
            assert_same_poses(found, expected, 1e-10)

    @rule(ends=ENDS)
    def span(self, ends):
        results = {t: outcome(self.model.lookup, *ends, t) for t in range(-13, 14)}
        times = [time for time, result in results.items() if not isinstance(result, type)]
        span = outcome(self.frames.span, *ends)
        if not times:
            assert span is (
                ExtrapolationError if ExtrapolationError in results.values() else FrameError
            )
        elif times[-1] == 13:
            assert span is None
        elif span is not None:
            assert span == (times[0], times[-1])
            assert_same_poses(self.frames.lookup(*ends), results[times[-1]], 1e-10)


pytestmark = pytest.mark.filterwarnings("ignore:The history dropped")
test_random_changes_agree_with_a_plain_model = Changes.TestCase
test_random_changes_agree_with_a_plain_model.settings = settings(
    max_examples=60, stateful_step_count=30
)


def chain(rng, turn, origin=(0, 0, 0)):
    """map, odom, base and lidar, with a camera on the base. Returns the tree and its edges."""
    frames, edges = FrameTree("ns"), {}
    for parent, child, count in [("map", "odom", 31), ("odom", "base", 801)]:
        times = T0 + np.linspace(0, SECOND, count).astype(np.int64)
        edges[child] = times, random_poses(rng, count, turn)
        edges[child][1][:, :3] += origin if parent == "map" else 0
        frames.add(parent, child, *edges[child])
    for child in ("lidar", "camera"):
        edges[child] = None, random_poses(rng, 1)
        frames.set_static("base", child, edges[child][1][0])
    return frames, edges


def exact_pose(edges, path, time):
    result = np.eye(7, dtype=object)[6]
    for child in path:
        times, poses = edges[child]
        after = 1 if times is None else min(np.searchsorted(times, time, "right"), len(times) - 1)
        ends = np.vectorize(mpmath.mpf, [object])(poses[after - 1 : after + 1])
        for end in ends:
            end[3:] /= mpmath.sqrt(end[3:] @ end[3:])
        if times is not None:
            start, stop = times[after - 1 : after + 1].tolist()
            ends[0] = between(*ends, mpmath.mpf(int(time) - start) / (stop - start), mpmath)
        result = chained(result, ends[0])
    return result


@pytest.mark.parametrize("turn", [1e-9, 0.01, None])
@mpmath.workdps(50)
def test_each_edge_adds_at_most_eight_roundings(turn):
    rng = np.random.default_rng(2)
    frames, edges = chain(rng, turn)
    times, path = T0 + rng.integers(0, SECOND, 12), ["odom", "base", "lidar"]
    exact = np.array([exact_pose(edges, path, time) for time in times])
    for names, expected in [(("map", "lidar"), exact), (("lidar", "map"), [*map(inverse, exact)])]:
        found, expected = frames.lookup(*names, times), np.array(expected, float)
        # The translations of the three edges add up to about 5.
        assert_same_poses(found / [5, 5, 5, 1, 1, 1, 1], expected / [5, 5, 5, 1, 1, 1, 1], 24 * EPS)


@mpmath.workdps(50)
def test_float32_points_far_from_the_origin_are_right_to_their_rounding():
    rng, utm = np.random.default_rng(3), (450_000.1, 5_400_000.2, 300)
    frames, edges = chain(rng, 0.01, utm)
    times, end = T0 + rng.integers(0, SECOND, 12), T0 + SECOND // 2
    near = rng.uniform(-30, 30, (12, 3)).astype(np.float32)
    far = (near + utm).astype(np.float32)
    poses = [exact_pose(edges, ["odom", "base", "lidar"], time) for time in (*times, end)]
    deskewing = [chained(inverse(poses[-1]), pose) for pose in poses]
    for found, points, motions in [
        (frames.apply("map", "lidar", times, near), near, poses),
        (frames.apply("lidar", "map", times, far), far, map(inverse, poses)),
        (
            frames.apply("lidar", "lidar", times, near, target_time=end, fixed="map"),
            near,
            deskewing,
        ),
    ]:
        pairs = zip(motions, points.astype(float), strict=False)
        expected = np.array([m[:3] + turned(m[3:], point) for m, point in pairs], float)
        assert found.dtype == np.float32
        # float64 itself resolves 1e-9 m there.
        assert (abs(found - expected) <= np.spacing(abs(found)) / 2 + 4e-9).all()


def test_float32_points_at_the_latest_time_keep_their_digits():
    frames, points = FrameTree(), np.float32([[450_001, 5_400_002, 300]])
    frames.add("utm", "base", 0, [450_000.1, 5_400_000.2, 300, 0, 0, 1, 2])
    found = frames.apply("base", "utm", None, points)
    assert found.dtype == np.float32
    assert found[0] == pytest.approx([1.98, 0.36, 0], rel=0, abs=3e-7)


def test_a_target_time_goes_through_the_fixed_frame():
    rng = np.random.default_rng(4)
    frames, _ = chain(rng, 0.1)
    times, others = T0 + rng.integers(0, SECOND, (2, 300))
    for target_time in (others, others[0], others[np.arange(300) // 128]):
        targets = np.broadcast_to(frames.lookup("odom", "camera", target_time), (300, 7))
        pairs = zip(targets, frames.lookup("odom", "lidar", times), strict=True)
        found = frames.lookup("camera", "lidar", times, target_time=target_time, fixed="odom")
        assert_same_poses(found, [chained(inverse(a), b) for a, b in pairs])


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_row_has_the_same_bits_alone_on_every_path_and_thread(dtype, on_every_path, four_cores):
    rng = np.random.default_rng(5)
    frames, _ = chain(rng, 0.1)
    dense, scattered = np.arange(0, SECOND // 10, 5000), rng.integers(0, SECOND, 5000)
    times = T0 + np.concatenate([dense, scattered, np.full(300, 77)])
    points = rng.normal(size=(len(times), 3)).astype(dtype)
    via = {"target_time": T0 + 99, "fixed": "map"}

    def ask(rows=slice(None)):
        return np.concatenate(
            [
                frames.lookup("lidar", "map", times[rows]),
                frames.apply("camera", "lidar", times[rows], points[rows], **via),
            ],
            axis=-1,
        )

    halfturn.set_num_threads(1)
    expected = ask()
    for row in range(0, len(times), 101):
        assert ask(row).tobytes() == expected[row].tobytes()
    halfturn.set_num_threads(4)
    assert {result.tobytes() for result in on_every_path(ask)} == {expected.tobytes()}
    with pytest.raises(ExtrapolationError, match=r"times\[9000\] "):
        frames.lookup("lidar", "map", np.where(np.arange(len(times)) < 9000, times, 0))


@pytest.mark.parametrize("unit", ["ns", "s"])
@pytest.mark.parametrize("seed", range(4))
def test_one_look_up_has_the_bits_of_a_batch_in_any_tree(seed, unit):
    """Runs of static edges on either side, long ways, gaps, and times on samples and past them."""
    rng, frames = np.random.default_rng(seed), FrameTree(unit)
    stamps = T0 + np.sort(rng.choice(SECOND, 600, replace=False))
    for child in range(1, 40):
        names = str(rng.integers(max(child - 3, 0), child)), str(child)
        if rng.random() < 0.6:
            frames.set_static(*names, random_poses(rng, 1)[0])
            continue
        own = stamps[rng.random(600) < 0.8]
        poses = np.where(rng.random((len(own), 1)) < 0.01, np.nan, random_poses(rng, len(own)))
        frames.add(*names, own.view("m8[ns]"), poses)
    for _ in range(100):
        names = [str(n) for n in rng.integers(40, size=2)]
        times = np.concatenate([rng.choice(stamps, 6), T0 + rng.integers(0, SECOND, 6)])
        times = np.append(times, np.concatenate([stamps[:2], stamps[-3:]]))
        times = times if unit == "ns" else times / SECOND
        options = {"outside": "hold", "scalar_first": rng.random() < 0.5}
        options["max_gap"] = rng.choice([None, np.timedelta64(12, "ms")])
        alone = np.array([frames.lookup(*names, time, **options) for time in times])
        np.testing.assert_array_equal(alone, frames.lookup(*names, times, **options))
        latest = frames.lookup(*names, out=np.empty((2, 7)), **options)
        np.testing.assert_array_equal(frames.lookup(*names, **options), latest[0])
