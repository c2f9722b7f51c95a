"""halfturn.h under nvcc. No GPU is needed: device code is compiled, and only host code runs."""

import re
import subprocess

import pytest
from c_functions import FUNCTIONS, INCLUDE
from operations import PUBLIC
from programs import ROOT, compiler, run


def nvcc(*arguments):
    """What it says about our files. It may also say that its default GPU is getting old."""
    done = subprocess.run([compiler("nvcc"), INCLUDE, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return re.sub(r"nvcc warning.*\n", "", done.stdout + done.stderr)


def kernel(line, real, suffix):
    inputs = ["seq"] * ("seq" in line.attributes)
    inputs += [f"x + {n}" if a.kind.shape else f"x[{n}]" for n, a in enumerate(line.inputs)]
    given, out = ", ".join(inputs), "n" if line.result.kind.name == "flag" else "x"
    name = f"ht_{line.c_name}"
    return f"""
        extern "C" __global__ void {name}{suffix}_kernel(const char *seq, {real} *x, int *n)
        {{
            n[0] = {name}{suffix}({given}, {out});
            n[1] = *ht_status_message({name}_ex{suffix}({given}, n[1], {out}));
        }}"""


@pytest.fixture(scope="module")
def device_code(tmp_path_factory):
    """The warnings and the PTX of every function in its four forms."""
    source = tmp_path_factory.mktemp("cuda") / "all.cu"
    kernels = [kernel(a, *form) for a in PUBLIC for form in (("double", ""), ("float", "_f32"))]
    source.write_text("\n".join(["#include <halfturn.h>", *kernels, ""]))
    # Without optimising or inlining it takes a tenth of the time.
    warnings = nvcc(
        "-ptx", "-G", "-Dalways_inline=unused", source, "-o", source.with_suffix(".ptx")
    )
    return warnings, source.with_suffix(".ptx").read_text()


@pytest.mark.machine
def test_every_function_compiles_for_the_device_without_a_warning(device_code):
    warnings, ptx = device_code
    assert warnings == ""
    assert len(re.findall(r"\.entry ht_\w+_kernel", ptx)) == 2 * len(FUNCTIONS)


@pytest.mark.machine
def test_no_product_on_the_device_can_be_fused(device_code):
    """A product may be fused unless it names its rounding. Only float32 shows that there is none
    such: in float64, unoptimised code also multiplies constants, and has the C library."""
    products = set(re.findall(r"\b(?:mul|mad|fma)\.[a-z.]*f32", device_code[1]))
    assert products == {"mul.rn.f32"}
    assert "__dmul_rn" in device_code[1]


@pytest.mark.machine
def test_the_example_builds_with_no_flags_and_is_right_on_the_host(tmp_path):
    assert nvcc(ROOT / "examples" / "cuda" / "deskew.cu", "-o", tmp_path / "deskew") == ""
    assert run(tmp_path / "deskew", "--host") == "100000 of 100000 points are on the landmark\n"
