"""halfturn.h on a GPU, beside the Python functions. These tests skip where there is none."""

import ctypes
import shutil
import subprocess

import numpy as np
import pytest
from c_functions import (
    BAD_INPUT,
    BY_NAME,
    INCLUDE,
    OPTION,
    STATUS,
    SUFFIX,
    assert_same_numbers,
    by_columns,
    each_function,
)
from operations import PUBLIC
from programs import ROOT, compiler, run
from rotation_checks import both_types

from halfturn import quat

pytestmark = pytest.mark.machine

# A thread's row has a slot for each input, and a last one for the result.
SLOTS, WIDTH = 5, 36

LAUNCHER = """
#include <halfturn.h>
__device__ const char SEQ[] = "ZYX";
extern "C" int launch(void *kernel, int count, void *rows, size_t bytes, int options, int *statuses)
{
    void *copy, *found, *arguments[] = {&copy, &options, &found};
    cudaMalloc(&copy, bytes);
    cudaMalloc(&found, count * sizeof(int));
    cudaMemcpy(copy, rows, bytes, cudaMemcpyHostToDevice);
    cudaLaunchKernel(kernel, count, 1, arguments);
    cudaMemcpy(rows, copy, bytes, cudaMemcpyDeviceToHost);
    cudaMemcpy(statuses, found, count * sizeof(int), cudaMemcpyDeviceToHost);
    cudaFree(copy);
    cudaFree(found);
    return cudaGetLastError();
}
"""


def kernel(line, real, suffix):
    inputs = ["SEQ"] * ("seq" in line.attributes)
    inputs += [f"{'&' * bool(a.kind.shape)}x[{n}][0]" for n, a in enumerate(line.inputs)]
    name, cast = line.c_name + suffix, "(int *)" * (line.result.kind.name == "flag")
    return f"""
        __global__ void {name}({real} (*rows)[{SLOTS}][{WIDTH}], int options, int *statuses)
        {{
            auto x = rows[blockIdx.x];
            statuses[blockIdx.x] =
                ht_{line.c_name}_ex{suffix}({", ".join(inputs)}, options, {cast}x[{SLOTS - 1}]);
        }}
        void *address_of_{name} = (void *){name};"""


@pytest.fixture(scope="module")
def nvcc():
    smi = shutil.which("nvidia-smi")
    if not smi or b"GPU" not in subprocess.run([smi, "-L"], capture_output=True).stdout:
        pytest.skip("needs an NVIDIA GPU")
    return [compiler("nvcc"), INCLUDE]


@pytest.fixture(scope="module")
def on_gpu(nvcc, tmp_path_factory):
    """Calls a function on each row, and gives the results and the statuses."""
    source = tmp_path_factory.mktemp("gpu") / "all.cu"
    kernels = [kernel(a, *form) for a in PUBLIC for form in (("double", ""), ("float", "_f32"))]
    source.write_text("\n".join([LAUNCHER, *kernels, ""]))
    flags = ["-arch=native", "-shared", "-Xcompiler=-fPIC"]
    run(*nvcc, *flags, source, "-o", source.with_suffix(".so"))
    library = ctypes.CDLL(str(source.with_suffix(".so")))

    def call(function, dtype, arrays, options=0):
        count = len(arrays[0])
        rows, statuses = np.full((count, SLOTS, WIDTH), 7, dtype), np.full(count, -1, np.intc)
        for n, array in enumerate(arrays):
            rows[:, n, : array.size // count] = array.reshape(count, -1)
        address = ctypes.c_void_p.in_dll(library, f"address_of_{function.name}{SUFFIX[dtype]}")
        size = ctypes.c_size_t(rows.nbytes)
        assert library.launch(address, count, rows.ctypes, size, options, statuses.ctypes) == 0
        results = rows[:, -1].copy().view(np.intc if function.result == "flag" else dtype)
        like = function.empty_result(dtype, count)
        return results[:, : like.size // count].reshape(like.shape), statuses

    return call


@each_function
@both_types
def test_gives_the_bits_of_the_python_function(on_gpu, function, dtype):
    arrays = function.rows(dtype)
    for keywords, options in function.option_sets():
        expected = function.in_python(*arrays, **keywords)
        actual, statuses = on_gpu(function, dtype, arrays, options)
        assert not statuses.any()
        assert_same_numbers(actual, expected)
        options |= OPTION["COLUMN_MAJOR"]
        actual = on_gpu(function, dtype, list(map(by_columns, arrays)), options)[0]
        assert_same_numbers(actual, by_columns(expected))


@pytest.mark.parametrize(("name", "inputs", "status"), BAD_INPUT)
@both_types
def test_bad_input_gives_its_status(on_gpu, name, inputs, status, dtype):
    _, statuses = on_gpu(BY_NAME[name], dtype, [np.array([row], dtype) for row in inputs])
    assert statuses.tolist() == [STATUS[status]]


@both_types
def test_vast_angles_differ_only_by_rounding(on_gpu, dtype):
    """Their sines are CUDA's own."""
    angles = np.geomspace(1e6, 1e30, 300).astype(dtype).reshape(-1, 3)
    actual = on_gpu(BY_NAME["quat_from_euler"], dtype, [angles])[0]
    expected = quat.from_euler("ZYX", angles)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=4 * np.finfo(dtype).eps)


@pytest.mark.parametrize("flags", [[], ["--use_fast_math"]], ids=["plain", "fast math"])
def test_the_example_is_right(nvcc, flags, tmp_path):
    run(*nvcc, *flags, ROOT / "examples" / "cuda" / "deskew.cu", "-o", tmp_path / "deskew")
    assert run(tmp_path / "deskew") == "100000 of 100000 points are on the landmark\n"
