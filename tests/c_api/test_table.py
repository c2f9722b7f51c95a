"""A mistake in the table of operations, or in what it needs, cannot pass the build."""

import shutil
import sys

import pytest
from operations import table
from programs import ROOT, STRICT, compiler, run

from halfturn._core import engine


@pytest.fixture
def build(tmp_path):
    """Generates and compiles the table's data, from a copy of the source with one edit."""
    for folder in ("csrc", "tools"):
        shutil.copytree(ROOT / folder, tmp_path / folder)

    def with_edit(old, new):
        path = tmp_path / "csrc" / "operations.txt"
        assert old in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        run(sys.executable, "tools/generate.py", "made", cwd=tmp_path)
        run(compiler("cc"), "-Imade", "-fsyntax-only", "csrc/batch/operations.c", cwd=tmp_path)

    return with_edit


@pytest.mark.machine
@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("[private]", "[private]\nquat_new(quat q) -> quat out", "quat_new.*both a formula"),
        ("unit_to_mrp(unit q) -> vec3 p\n", "", "unit_to_mrp.*a line in the table"),
        ("unit_to_mrp(unit q)", "unit_to_mrp(unity q)", "cannot be read: unit_to_mrp"),
        ("[quat, version 1]", "[quat, version 2]", "must stand in order"),
        ("float32_points: gibbs_to_quat", "float32_points: gibbs_to_what", "HT_OP_gibbs_to_what"),
        ("4x4 ", "9x9 ", "is_too_wide"),
    ],
)
def test_a_bad_table_stops_the_build(build, old, new, complaint):
    with pytest.raises(AssertionError, match=complaint):
        build(old, new)


@pytest.mark.machine
def test_the_table_as_it_is_builds(build):
    build("[private]", "[private]")


def test_the_package_was_built_from_this_table():
    for line in table.LINES:
        operation = engine.Operation(line.name, *(given.name for given in line.inputs))
        assert operation.row_shapes == tuple(a.kind.shape for a in (*line.inputs, line.result))


def test_the_package_knows_each_public_line_by_its_name_in_c():
    assert {line.c_name: line.name for line in table.PUBLIC} == engine.PUBLIC_LINES


@pytest.mark.machine
def test_each_formula_header_compiles_alone():
    headers = sorted((ROOT / "csrc" / "formulas").glob("*.h"))
    assert len(headers) > 10
    run(compiler("cc"), "-xc", "-std=c99", *STRICT, "-DHT_BITS=64", "-fsyntax-only", *headers)
