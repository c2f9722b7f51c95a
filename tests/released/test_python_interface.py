"""Every call that a release accepted is still accepted.

python-N.txt has the lines that interface.py first printed for release N. It is never edited.
"""

import inspect
from pathlib import Path

import pytest
from interface import find, signature

LINES = [
    line
    for path in sorted(Path(__file__).parent.glob("python-*.txt"))
    for line in path.read_text("utf-8").splitlines()
]
BY_POSITION = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def parsed(parameters):
    return inspect.signature(eval(f"lambda {parameters[1:-1]}: None"))


def breaks(released, now):
    """The parameters through which a call of `released` could go wrong under `now`."""
    old, new = released.parameters, now.parameters
    places = [name for name, p in new.items() if p.kind in BY_POSITION]
    found = [name for name, p in new.items() if name not in old and p.default is p.empty]
    for place, (name, p) in enumerate(old.items()):
        if (
            name not in new
            or new[name].kind not in (p.kind, p.POSITIONAL_OR_KEYWORD)
            or (p.default is not p.empty and new[name].default != p.default)
            or (p.kind in BY_POSITION and places.index(name) != place)
        ):
            found.append(name)
    return found


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.partition("(")[0])
def test_a_released_name_takes_the_released_calls(line):
    name, bracket, parameters = line.partition("(")
    value = find(name)
    if bracket:
        assert breaks(parsed(bracket + parameters), signature(value)) == []


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        ("(a, b=1, new=0, *, c=2, newer=0)", []),
        ("(a, b=1, c=2)", []),
        ("(a, new=0, b=1, *, c=2)", ["b"]),
        ("(a, *, b=1, c=2)", ["b"]),
        ("(a, b=1, *, c=3)", ["c"]),
        ("(x, b=1, *, c=2)", ["x", "a"]),
    ],
)
def test_the_comparison_tells_additions_from_breaks(now, broken):
    assert breaks(parsed("(a, b=1, *, c=2)"), parsed(now)) == broken
