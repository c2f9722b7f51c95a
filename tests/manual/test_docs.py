"""Runs the Python examples in the docstrings, the README and the manual.

Those of docs/c-api.md in C and Cython are in test_c_header.py and test_capsule.py.
"""

import doctest
import importlib
import inspect
import re
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from programs import ROOT, compiler, fenced_code, run

import halfturn

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
README = PAGES[0].read_text("utf-8")
MODULES = halfturn._PUBLIC_MODULES
BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PROMISED = re.compile(r"^print\(.*\)  # ([^,\n]*)", re.MULTILINE)
OPTIONAL = ("cv2", "dask", "matplotlib", "mujoco", "numba", "pint", "rosbags", "scipy", "torch")
OPTIONAL += ("xacrodoc", "xarray")


def public_callables():
    owners = [halfturn, *(importlib.import_module(f"halfturn.{name}") for name in MODULES)]
    for owner in owners:
        for name in owner.__all__:
            value = getattr(owner, name)
            if callable(value):
                yield pytest.param(value, id=f"{owner.__name__}.{name}")
            if inspect.isclass(value) and not issubclass(value, Exception):
                for method in dir(value):
                    if not method.startswith("_") and callable(getattr(value, method)):
                        yield pytest.param(getattr(value, method), id=f"{name}.{method}")


def skip_without_packages(source):
    for package in OPTIONAL:
        if package in source or (package == "matplotlib" and re.search(r"\bplot\.", source)):
            pytest.importorskip(package)


def run_session(source, names, title):
    test = doctest.DocTestParser().get_doctest(source, {}, title, None, 0)
    test.globs = names
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(test, clear_globs=False)
    assert attempted > 0, f"{title} has no example"
    assert failed == 0


@pytest.fixture(autouse=True)
def _leave_no_trace(monkeypatch, tmp_path):
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr("halfturn._core.threads._chosen", halfturn._core.threads._chosen)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("function", list(public_callables()))
def test_docstring_has_an_example_that_holds(function):
    source = inspect.getdoc(function)
    skip_without_packages(source.partition(">>>")[2])
    names = {name: getattr(halfturn, name) for name in [*halfturn.__all__, *MODULES]}
    run_session(source, names | {"np": np, "halfturn": halfturn}, function.__name__)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_on_a_page_run_in_order(page, capsys):
    shutil.copytree(ROOT / "examples", "examples")
    names = {"__name__": "__main__"}
    for language, source in BLOCK.findall(page.read_text("utf-8")):
        skip_without_packages(source)
        if language == "pycon":
            run_session(source, names, page.name)
        else:
            exec(compile(source, page.name, "exec"), names)
            assert capsys.readouterr().out.splitlines() == PROMISED.findall(source)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_to_files(page):
    targets = re.findall(
        r"\]\((?!https?:)([^)#\s]+)[^)]*\)", BLOCK.sub("", page.read_text("utf-8"))
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_to_headings(page):
    links = re.findall(r"\]\(([\w/-]+\.md)?#([^)]+)\)", page.read_text("utf-8"))
    assert [a for name, a in links if a not in anchors(page.parent / (name or page.name))] == []


def contents():
    """The pages under each caption of the manual's front page."""
    text = (ROOT / "docs" / "index.md").read_text("utf-8")
    parts = re.findall(r":caption: (.*)\n.*\n\n([^`]*)", text)
    return {caption: pages.split() for caption, pages in parts}


def test_readme_and_contents_list_every_page_in_the_same_part():
    listed = {}
    for caption, links in re.findall(r"^\|([\w ]+)\| (\[.*)", README, re.MULTILINE):
        part = listed.setdefault(caption.strip() or list(listed)[-1], [])
        part += re.findall(r"docs/([\w-]+)\.md", links)
    listed["Look up"].insert(1, "reference")  # which only Sphinx can show
    assert listed == contents()
    pages = {page.stem for page in PAGES} - {"README", "index"} | {"reference"}
    assert sorted(page for part in listed.values() for page in part) == sorted(pages)


def test_readmes_first_command_runs_with_numpy_alone():
    (example,) = re.findall(r"^pip install \. && python (\S+)", README, re.MULTILINE)
    program = f"""if True:
        import runpy, sys
        sys.modules.update(dict.fromkeys({OPTIONAL}))
        runpy.run_path({example!r}, run_name="__main__")
    """
    assert "Each point at its own time" in run(sys.executable, "-c", program, cwd=ROOT)


def test_readmes_launchers_patch_an_unedited_script():
    pytest.importorskip("scipy")
    Path("script.py").write_text(
        "from scipy.spatial.transform import Rotation\n"
        "print(any(c.__module__.startswith('halfturn') for c in type(Rotation.identity()).__mro__))"
    )
    # A checkout that is not installed has no console script.
    meanings = {
        "python": [sys.executable],
        "halfturn-run": [sys.executable, "-c", "from halfturn._patch.command import main; main()"],
    }
    lines = fenced_code("../README.md", "sh")[1].splitlines()
    assert len(lines) == 2
    for line in lines:
        words = line.partition("#")[0].split()
        assert run(*(part for w in words for part in meanings.get(w, [w]))).split() == ["True"]


def test_readmes_c_gives_the_point_that_it_promises(tmp_path):
    (block,) = fenced_code("../README.md", "c")
    include, _, body = block.partition("\n")
    ending = 'printf("%g %g %g", point[0], point[1], point[2]); return status;'
    text = f"{include}\n#include <stdio.h>\nint main(void) {{{body}{ending}}}"
    command = [compiler("cc"), "-xc", f"-I{halfturn.get_include()}"]
    run(*command, "-", "-lm", "-o", tmp_path / "readme", input=text)
    assert f"point is now {run(tmp_path / 'readme')} */" in block


def test_reference_lists_everything_public():
    reference = (ROOT / "docs" / "reference.rst").read_text("utf-8")
    listed = set(re.findall(r"^\.\. auto\w+:: halfturn\.(\w+)$", reference, re.MULTILINE))
    assert listed == {*halfturn.__all__, *MODULES}


def test_index_is_up_to_date():
    tool = runpy.run_path(str(ROOT / "tools" / "api_index.py"))
    assert tool["PAGE"].read_text("utf-8") == tool["page"](), "Run python tools/api_index.py"


def test_index_has_a_summary_of_every_function():
    index = (ROOT / "docs" / "api.md").read_text("utf-8")
    listed = {
        f"{section.split()[0]}.{name}"
        for section in index.split("\n## ")
        for name in re.findall(r"^\| `(\w+)\(.*?\)` \| \w", section, re.MULTILINE)
    }
    wanted = {param.id for param in public_callables() if not inspect.isclass(param.values[0])}
    assert wanted - listed == set()
