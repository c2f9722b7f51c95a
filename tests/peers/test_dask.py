"""The row functions on Dask arrays, under xarray, and on a cluster."""

import inspect
import math
import sys
from importlib import import_module

import numpy as np
import pytest
from catalogue import LINES, each_line
from numpy.testing import assert_allclose, assert_array_equal
from operations import table
from programs import run
from solver_cases import FIELDS, ROBOT, assert_same_solution, configurations

from halfturn import InverseKinematics, Rotation, gibbs, kinematics, pose, quat
from halfturn._core import threads as _threads

da = pytest.importorskip("dask.array")
dask = pytest.importorskip("dask")

RNG = np.random.default_rng(0)
Q, P = RNG.normal(size=(2, 10, 4))
U, V = RNG.normal(size=(2, 10, 3))
T = RNG.random(10)

SEQUENCE_CALLS = [
    (quat.accumulate, [da.from_array(Q)], "q"),
    (pose.accumulate, [da.from_array(np.hstack([U, Q]))], "p"),
    (quat.resample, [T, da.from_array(Q), T], "q"),
    (pose.resample, [T, da.from_array(np.hstack([U, Q])), T], "p"),
    (quat.unflip, [da.from_array(Q)], "q"),
    (pose.unflip, [da.from_array(np.hstack([U, Q]))], "p"),
    (kinematics.velocity, [da.from_array(np.hstack([U, Q])), 0.1], "poses"),
    (kinematics.velocity, [pose.identity(11), da.from_array(T)], "dt"),
    (kinematics.integrate, [da.from_array(U), 0.1], "omega"),
    (kinematics.integrate, [U, da.from_array(T)], "dt"),
    (kinematics.angular_velocity, [Rotation.identity(11), da.from_array(T)], "dt"),
]


def refuse(*_, **__):
    raise AssertionError("a lazy array was computed")


@pytest.fixture(autouse=True)
def _nothing_computes_unasked():
    with dask.config.set(scheduler=refuse):
        yield


def lazy(value, chunks=4):
    return da.from_array(value, chunks) if isinstance(value, np.ndarray) else value


def computed(array):
    return array.compute(scheduler="sync")


def assert_same(result, expected):
    assert isinstance(result, da.Array)
    assert (result.shape, result.dtype) == (expected.shape, expected.dtype)
    values = computed(result)
    assert (values.shape, values.dtype) == (expected.shape, expected.dtype)
    assert_array_equal(values, expected)


def is_row_function(line):
    return line.takes_out and line.batch == "any"


def test_every_public_function_is_covered_here():
    modules = [import_module(f"halfturn.{name}") for name in table.MODULES]
    public = {getattr(m, name) for m in modules for name in m.__all__}
    public -= {quat.identity, pose.identity, pose.accumulate_tree}  # the last is in test_robots.py
    covered = {line.function for line in LINES if is_row_function(line)}
    assert public == covered | {function for function, _, _ in SEQUENCE_CALLS}


@each_line(is_row_function)
def test_lazy_result_has_the_bits_of_the_eager_one(line):
    # Thirds, so that a detour through float32 would show.
    arguments = {name: array / 3 for name, array in line.draw(10).items()}
    if line.name == "pose.from_matrix":
        arguments["m"][:, :, :3] *= 3
        arguments["m"][:, 3:] *= 3
    for array in arguments.values():
        if line.name.startswith("mat4") and array.shape[1:] == (4, 4):
            array[:, 3] *= 3
    flags = {"degrees", "scalar_first", "linear_first", "screw", "inverse"} & set(
        inspect.signature(line.function).parameters
    )
    options = dict.fromkeys(flags, True)
    # The chunks differ from one argument to the next, and the smaller cut through the rows.
    chunked = {name: lazy(array, 6 - n) for n, (name, array) in enumerate(arguments.items())}
    assert_same(line.call(chunked, **options), line.call(arguments, **options))
    narrow = {name: array.astype(np.float32) for name, array in arguments.items()}
    last = line.arrays[-1]
    mixed = narrow | {last: lazy(narrow[last], (5, 2, 2)[: narrow[last].ndim])}
    assert_same(line.call(mixed), line.call(narrow))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (quat.apply, [Q, U.astype("f4")]),
        (quat.apply, [Q.astype("f4"), U]),
        (quat.apply, [Q[0].tolist(), U.astype("f4")]),
        (quat.slerp, [P.astype("f4"), Q.astype("f4"), 0.5]),
        (quat.slerp, [P.astype("f4"), Q.astype("f4"), np.float64(0.5)]),
        (gibbs.between, [U.astype("f4"), V.astype("f4")]),
        (gibbs.to_quat, [np.arange(30).reshape(10, 3)]),
        (gibbs.to_quat, [U.astype(">f4")]),
        (gibbs.to_quat, [U.astype(object)]),
        (quat.compose, [P[:, None], Q[:7]]),
        (quat.compose, [P[:1], Q]),
        (quat.slerp, [P[0], Q[0], T.reshape(2, 5)]),
        (quat.to_matrix, [Q[0]]),
        (quat.to_matrix, [Q[:0]]),
        (gibbs.angle, [U[0]]),
        (gibbs.is_half_turn, [np.vstack([U, [np.inf, 0, 0]])]),
        (quat.from_euler, ["z", T]),
        (quat.from_euler, ["z", T[:, None]]),
        (quat.from_euler, ["z", np.array(0.5)]),
        (quat.to_matrix, [np.ma.masked_greater(Q, 1)]),
    ],
)
def test_types_shapes_and_gaps_follow_the_eager_rules(function, arguments):
    assert_same(function(*map(lazy, arguments)), function(*arguments))


def test_chunks_are_cut_wherever_any_arguments_are():
    result = quat.compose(lazy(P, ((3, 0, 7), 2)), lazy(Q, ((5, 5), 4)))
    assert result.chunks == ((3, 2, 5), (4,))
    assert_same(result, quat.compose(P, Q))
    assert_same(quat.compose(lazy(P[:1], ((0, 1), 4)), lazy(Q)), quat.compose(P[:1], Q))


def test_the_expression_back_end_gives_the_same():
    if not hasattr(da, "array_expr_enabled"):
        pytest.skip("this Dask has no expression back end")
    # Dask chooses its back end as it is imported. That one cannot index by a lazy mask.
    chosen = "eager or wherever or share_tasks or need_memory"
    script = (
        "import sys, pytest, dask.array as da; assert da.array_expr_enabled(); "
        "sys.exit(pytest.main(sys.argv[1:]))"
    )
    arguments = [__file__, "-q", "-k", chosen, "-p", "no:cacheprovider"]
    run(sys.executable, "-c", script, *arguments, env={"DASK_ARRAY__QUERY_PLANNING": "True"})


def test_calls_that_differ_do_not_share_tasks():
    q = lazy(Q)
    results = [quat.to_euler("xyz", q), quat.to_euler("zyx", q)]
    results += [quat.slerp(P, q, t) for t in (0.25, 0.5)]
    assert len({result.name for result in results}) == 4
    assert quat.to_euler("xyz", q).name == results[0].name


def test_array_in_memory_is_read_at_the_call():
    points = U.copy()
    result = quat.apply(lazy(Q), points)
    points[:] = 0
    assert_same(result, quat.apply(Q, U))


def test_chunks_of_unknown_size_go_through():
    keep = T > 0.4
    p, q = lazy(P)[lazy(keep)], lazy(Q)[lazy(keep)]
    assert math.isnan(q.shape[0])
    result = quat.to_matrix(quat.compose(quat.compose(p, q), P[:1]))
    expected = quat.to_matrix(quat.compose(quat.compose(P[keep], Q[keep]), P[:1]))
    assert_array_equal(computed(result), expected)
    for other in (P[keep], lazy(P, 5)[lazy(keep, 5)]):
        with pytest.raises(ValueError, match="compute_chunk_sizes"):
            quat.compose(other, q)


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: quat.to_matrix(lazy(U)), ValueError, r"q must have shape \(..., 4\).*\(10, 3\)"),
        (lambda: quat.from_matrix(lazy(T)), ValueError, r"m must have shape \(..., 3, 3\)"),
        (lambda: quat.apply(lazy(Q), 1.0), ValueError, "points must have shape"),
        (lambda: quat.apply(lazy(Q), U[:7]), ValueError, r"q has \(10,\), points has \(7,\)"),
        (lambda: quat.inverse(lazy(Q * 1j)), TypeError, "q must hold real numbers"),
        (lambda: quat.inverse(lazy(Q), out=Q.copy()), TypeError, "out cannot take a lazy"),
        (lambda: quat.inverse(lazy(Q)[:, lazy(Q[0]) > 0]), ValueError, "rows of unknown length"),
    ],
)
def test_wrong_shapes_and_types_raise_before_computing(call, error, text):
    with pytest.raises(error, match=text):
        call()


def test_bad_row_is_named_by_its_place_in_the_whole_array():
    q = Q.copy()
    q[9] = 0
    with pytest.raises(ValueError, match=r"^q\[9\] has length zero"):
        computed(quat.compose(lazy(P[:, None]), lazy(q)))
    with pytest.raises(ValueError, match=r"^p\[4, 1\] has length zero"):
        computed(quat.compose(lazy(q.reshape(5, 2, 4), (3, 1, 4)), Q[0]))
    with pytest.raises(ValueError, match=r"^q.blocks\[2\]\[1\] has length zero"):
        computed(quat.inverse(lazy(q)[lazy(T) >= 0]))


@pytest.mark.parametrize(("function", "arguments", "name"), SEQUENCE_CALLS)
def test_sequence_functions_say_that_they_need_memory(function, arguments, name):
    with pytest.raises(TypeError, match=rf"{function.__name__} .* in memory. Pass {name}.compute"):
        function(*arguments)


@pytest.mark.parametrize("mode", ["forbidden", "allowed", "parallelized"])
def test_xarray_applies_the_functions_by_dimension_name(mode):
    xr = pytest.importorskip("xarray")
    q = xr.DataArray(Q.T, dims=["xyzw", "time"], coords={"time": T})
    points = xr.DataArray(U[:5], dims=["point", "xyz"])
    moved = xr.apply_ufunc(
        quat.apply,
        q if mode == "forbidden" else q.chunk(time=3),
        points,
        input_core_dims=[["xyzw"], ["xyz"]],
        output_core_dims=[["xyz"]],
        dask=mode,
        output_dtypes=[float],
    )
    assert moved.dims == ("time", "point", "xyz")
    assert isinstance(moved.data, np.ndarray if mode == "forbidden" else da.Array)
    assert_array_equal(computed(moved), quat.apply(Q[:, None], U[:5]))


LARGE = da.ones((2**18, 3), chunks=(2**17, 3))
WAYS_IN = [lambda: gibbs.inverse(LARGE), lambda: LARGE.map_blocks(gibbs.inverse, meta=U)]


@pytest.mark.parametrize("way_in", WAYS_IN, ids=["adapter", "map_blocks"])
def test_tasks_start_no_threads_of_their_own(monkeypatch, way_in):
    granted, usable = [], _threads.usable
    monkeypatch.setattr(_threads, "_cores", lambda: 8)
    monkeypatch.setattr(_threads, "_chosen", 8)
    monkeypatch.setattr(_threads, "usable", lambda: granted.append(usable()) or granted[-1])
    way_in().compute(scheduler="threads")
    gibbs.inverse(np.ones(LARGE.shape))
    assert granted == [1, 1, 8]


def arm_targets(link="tool"):
    return ROBOT.forward(configurations(ROBOT, 100), link)


@pytest.mark.parametrize("link", ["tool", ["tool", "hand"]])
@pytest.mark.parametrize("name", ["target", "start", "base"])
def test_the_solver_is_lazy_in_each_batch(link, name):
    ik = InverseKinematics(ROBOT, link, floating=name == "base")
    given = {"target": arm_targets(link), "start": configurations(ROBOT, 100, seed=1)}
    given |= {"base": RNG.normal(size=(100, 7)), "max_step": 0.5}
    found, expected = ik.solve(**given | {name: lazy(given[name], 30)}), ik.solve(**given)
    for field in FIELDS:
        assert_array_equal(computed(getattr(found, field)), getattr(expected, field))
    with pytest.raises(TypeError, match=f"{name} is a Dask array, but follow"):
        ik.follow(**given | {name: lazy(given[name], 30)})


def test_the_solver_names_a_bad_target_by_its_place_in_the_whole_array():
    targets = arm_targets(["tool", "hand"])
    targets[77, 1, 3:] = 0
    found = InverseKinematics(ROBOT, ["tool", "hand"]).solve(lazy(targets, 30))
    assert repr(found) == "<Solution: lazy, of shape (100,)>"
    with pytest.raises(ValueError, match=r"target\[77, 1\] has a quaternion of length zero"):
        computed(found.q)


def test_cluster_of_two_worker_processes():
    distributed = pytest.importorskip("distributed")

    def threads_granted():
        from halfturn._core import threads as _threads

        _threads.set_num_threads(8)
        return _threads.usable()

    yaws = da.linspace(0, 3, 40_000, chunks=5_000)
    q = quat.from_euler("z", yaws)
    with dask.config.set(scheduler=None):  # the workers inherit the configuration
        cluster = distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        )
    with cluster, distributed.Client(cluster) as client:
        angles = gibbs.angle(gibbs.from_matrix(quat.to_matrix(q))).persist()
        assert_allclose(angles.compute(), np.linspace(0, 3, 40_000), rtol=0, atol=4e-15)
        assert len({worker for held in client.who_has(angles).values() for worker in held}) == 2
        assert client.submit(threads_granted).result() == 1
        with pytest.raises(ValueError, match=r"q\[39999\] has length zero"):
            quat.inverse(q * (yaws < 2.99996)[:, None]).compute()

        ik, targets = InverseKinematics(ROBOT, "tool"), arm_targets()
        found = ik.solve(lazy(targets, (25, 7))).q.persist()
        assert_array_equal(found.compute(), ik.solve(targets).q)
        paths = client.gather(client.map(ik.follow, [targets[:9], targets[9:]], max_step=0.1))
        assert_same_solution(paths[1], ik.follow(targets[9:], max_step=0.1))
