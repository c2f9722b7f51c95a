"""The package's folders and public modules import only from those below them."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

import halfturn

PACKAGE = Path(halfturn.__file__).parent
SOURCES = {".py", ".pyi", ".pyx", ".pxd", ".pxi"}
CYTHON_IMPORT = re.compile(r"^\s*(?:from ([\w.]+) c?import (\([^)]*\)|.*)|c?import (.*))", re.M)
# Only stored pickles name the first. The second also runs alone, as a process's sitecustomize.
ENTRANCES = {"_classes/curves.py", "_patch/startup/import_watcher.py"}


def imports_in(path):
    """Each imported name in full, with the dots of a relative import. Late ones count too."""
    text = path.read_text("utf-8")
    if path.suffix not in (".py", ".pyi"):
        for module, names, plain in CYTHON_IMPORT.findall(re.sub("#.*", "", text)):
            prefix = module + "." * bool(module.strip("."))
            listed = re.sub(r" as \w+", "", names or plain)
            yield from (prefix + name for name in re.findall(r"[\w.]+", listed))
        return
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            prefix = "." * node.level + (f"{node.module}." if node.module else "")
            yield from (prefix + alias.name for alias in node.names)


def graph_of(package):
    """What each folder or top module imports. The package's own names count as `__init__`."""
    parts = {path.stem for path in package.iterdir()}
    graph = {}
    for path in package.rglob("*"):
        place = path.relative_to(package)
        if path.suffix not in SOURCES or place.as_posix() in ENTRANCES:
            continue
        own = Path(place.parts[0]).stem
        for name in imports_in(path):
            level = len(name) - len(name.lstrip("."))
            above = ["halfturn", *place.parts][:-level] if level else []
            root, part, *_ = [*above, *name.lstrip(".").split("."), ""]
            if root == "halfturn":
                graph.setdefault(own, set()).update({part if part in parts else "__init__"} - {own})
    return graph


def test_imports_form_no_circle():
    graph = graph_of(PACKAGE)
    assert {"_times", "_messages", "_robots"} <= graph["_frames"]
    graphlib.TopologicalSorter(graph).prepare()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("late.py", "def f():\n    from .. import pose"),
        ("typed.pyi", "from ..pose import compose"),
        ("whole.py", "import halfturn.pose"),
        ("compiled.pyx", "cdef f():\n    from .. import (\n        quat,\n        pose,\n    )"),
        ("declared.pxd", "cimport halfturn.pose as p"),
    ],
)
def test_a_circle_is_found_in_any_kind_of_source(tmp_path, name, text):
    (tmp_path / "_classes").mkdir()
    (tmp_path / "_classes" / name).write_text(text)
    (tmp_path / "pose.py").write_text("from ._classes.rows import Rows")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(graph_of(tmp_path)).prepare()
