"""An exception that a signal's handler raises under the patch arrives, whatever its class."""

import gc
import inspect
import itertools
import signal
import sys
from fractions import Fraction

import numpy as np
import pytest
from patched_libraries import installed, names_in
from programs import run

import halfturn

KINDS = [TimeoutError, ValueError, TypeError, KeyError, ZeroDivisionError, NotImplementedError]
KINDS += [OverflowError, IndexError]
LINES = {
    "pyquaternion": "(Quaternion(2) * Quaternion(axis=[0, 0, 1], angle=1)).rotate([1, 2, 3])",
    "transforms3d": "rotate_vector([1, 2, 3], axangle2quat([0, 0, 1], 1, True))",
    "trimesh": "decompose_matrix(compose_matrix([1, 2, 3], angles=[1, 1, 1]))",
    "pytransform3d": "invert_transform(transform_from(np.eye(3), [1, 2, 3]))",
    "scipy": "Slerp([0, 1], turns)([0.5]), RotationSpline([0, 1], turns)(0.5), turns.mean([1, 2])",
}
# These pass through places where halfturn catches an error, to put it in its own words.
REWORDING = {
    "fractions": "Rotation.from_rotvec([Fraction(1, 2), 0, 1])",
    "a count": "Rotation.identity(np.int8(2))",
    "an assignment": "turns.__setitem__([0], turns[[0]])",
    "weights": "Rotation.identity(shape=(2, 2)).mean([1, 2])",
    "a long product": "RigidTransform.identity() * Rotation.identity(10_000)",
    "Davenport angles": "Rotation.from_davenport(np.eye(3), 'e', [[1, 2, 3]])",
}


@pytest.fixture
def work(request):
    case = request.param
    if case == "scipy" or case in REWORDING:
        if case in REWORDING:
            pytest.importorskip("scipy", minversion="1.17")
        transform = pytest.importorskip("scipy.spatial.transform")
        pytest.importorskip("patching").patch_quietly()
        names = vars(transform) | {"turns": transform.Rotation.from_rotvec([[0, 0, 0], [0, 0, 1]])}
        names |= {"Fraction": Fraction, "np": np}
    else:
        installed(case)
        halfturn.patch(case)
        names = names_in(case)
    code = compile((LINES | REWORDING)[case], "<line>", "eval")
    eval(code, names)
    yield lambda: eval(code, names)
    halfturn.unpatch()


def interrupted(work, moment, error):
    """Raises `error` at one of the places where Python runs handlers. Returns what arrives."""
    moments = itertools.count()

    def handler(frame, event, _):
        is_ours = frame.f_globals.get("__name__", "").startswith("halfturn")
        # A generator is also "called" as it is closed, where no handler runs.
        is_call = event == "call" and not frame.f_code.co_flags & inspect.CO_GENERATOR
        if is_ours and (is_call or event == "c_return") and next(moments) == moment:
            raise error

    before = sys.getprofile()
    sys.setprofile(handler)
    try:
        work()
    except type(error) as caught:
        return caught
    finally:
        sys.setprofile(before)
    assert next(moments) <= moment, f"{error!r} was lost at moment {moment}"
    return None


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("work", [*LINES, *REWORDING], indirect=True)
def test_an_exception_arrives_from_every_moment_of_a_call(work, kind):
    for moment in itertools.count():
        error = kind("from the handler")
        caught = interrupted(work, moment, error)
        if caught is None:
            break
        assert caught is error
    assert moment > 2


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that sends a signal")
@pytest.mark.machine
@pytest.mark.parametrize("work", LINES, indirect=True)
def test_every_alarm_arrives(work):
    raised, caught = [], []

    def handler(*_):
        raised.append(KINDS[len(raised) % len(KINDS)]())
        raise raised[-1]

    before = signal.signal(signal.SIGALRM, handler)
    gc.disable()  # Python drops what is raised inside the collector's callbacks
    try:
        for count in range(1, 31):
            try:
                signal.setitimer(signal.ITIMER_REAL, 2e-4)
                while len(raised) < count:
                    work()
            except tuple(KINDS) as error:
                caught.append(error)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
        gc.enable()
    assert caught == raised


def test_a_refusal_goes_to_scipy_while_the_program_handles_an_exception_of_its_own():
    transform = pytest.importorskip("scipy.spatial.transform")
    with pytest.raises(ValueError, match="zero norm") as plain:
        transform.Rotation.from_quat([0, 0, 0, 0])
    pytest.importorskip("patching").patch_quietly()
    try:
        raise KeyError("the program's")
    except KeyError:
        with pytest.raises(ValueError, match="zero norm") as patched:
            transform.Rotation.from_quat([0, 0, 0, 0])
    finally:
        halfturn.unpatch()
    assert str(patched.value) == str(plain.value)


def test_an_exception_arrives_from_the_import_that_puts_the_patch_on():
    installed("transforms3d")
    program = """if True:
        import sys, halfturn
        def handler(frame, event, _):
            if frame.f_code.co_name == "_rotate_vector":  # as it is probed
                raise ValueError("from the handler")
        halfturn.patch()
        sys.setprofile(handler)
        try:
            import transforms3d
        except ValueError as error:
            print(error)
    """
    assert run(sys.executable, "-c", program) == "from the handler\n"
