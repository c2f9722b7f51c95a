"""Builds the C kernels and the Cython modules. Everything else is in pyproject.toml."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path
from threading import Lock
from typing import Any

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# No fast-math and no fused multiply-add, so that every instruction set gives the same bits.
FLOAT_FLAGS = ["-fno-fast-math", "-ffp-contract=off", "-fno-math-errno"]

# The vectoriser makes the scalar kernels longer, and where the CPU allows it, GCC 12's fuses
# products despite -ffp-contract=off.
NO_VECTORISER = ["-fno-tree-vectorize", "-fno-tree-slp-vectorize"]

# Given fast-math, the linker adds code that makes the whole importing process flush subnormal
# numbers to zero. These cancel it, wherever it came from, along with a later level than -Ofast.
LINK_FLAGS = ["-fno-fast-math", "-fno-unsafe-math-optimizations", "-pthread"]

# Each folder of C is linked once. The other modules reach the kernels through the engine.
LINKED = {
    "_core.engine": ["csrc/batch", "csrc/curves", "csrc/fits", "csrc/public", "csrc/sequences"],
    "_robots.kinematic_tree": ["csrc/robots"],
    "_frames.frame_tree": ["csrc/frames"],
    "_solver.inverse_kinematics": ["csrc/solver"],
}

GENERATED = "build/generated"

DIRECTIVES = {
    "language_level": 3,
    # Plain built-in methods are the fastest to call. Their signatures come from the docstrings.
    "binding": False,
    "embedsignature": True,
    "embedsignature.format": "clinic",
    "auto_pickle": False,
    "autotestdict": False,
    "cdivision": True,
    "freethreading_compatible": True,
}


def cores() -> int:
    """Those that this process may use, but at most 8, since each compiler needs its own memory."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)


def files(folder: str, pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in Path(folder).rglob(pattern))


def description() -> str:
    """The README, for a package index, where a link to one of the project's files leads nowhere."""
    url = os.environ.get("HALFTURN_SOURCE_URL")

    def link(match: re.Match[str]) -> str:
        text, path = match.groups()
        return f"[{text}]({url}/{path})" if url else f"{text} (`{path}`)"

    return re.sub(r"\[([^][]+)\]\(([\w./#-]+)\)", link, Path("README.md").read_text("utf-8"))


def extension(source: str) -> Extension:
    name = ".".join(Path(source).with_suffix("").parts[2:])
    return Extension(
        f"halfturn.{name}",
        [source, *(path for folder in LINKED.get(name, []) for path in files(folder, "*.c"))],
        include_dirs=["csrc", GENERATED, f"{GENERATED}/include", numpy.get_include()],
        depends=[*files("csrc", "*.h"), *files("csrc", "*.in"), "csrc/operations.txt"],
        define_macros=[
            ("NPY_NO_DEPRECATED_API", "NPY_1_21_API_VERSION"),
            ("NPY_TARGET_VERSION", "NPY_1_21_API_VERSION"),
        ],
    )


def compile_in_pool(compiler: Any, pool: Executor) -> None:
    """Makes each file a job of its own, since one module has most of the C."""
    compile_in_turn = compiler.compile
    jobs: dict[str, Future[list[str]]] = {}
    lock = Lock()

    def compile_at_once(sources: list[str], **options: Any) -> list[str]:
        # All modules have the same options. Two that share a file must not both write its object.
        with lock:
            for source in sources:
                if source not in jobs:
                    jobs[source] = pool.submit(compile_in_turn, [source], **options)
        return [path for source in sources for path in jobs[source].result()]

    compiler.compile = compile_at_once


class BuildWithFlags(build_ext):
    def gnu_levels(self) -> list[str]:
        """A level of optimisation or of debugging in CFLAGS replaces ours, but never -Ofast."""
        given = os.environ.get("CFLAGS", "").split()
        level = ["-O2", *(flag for flag in given if flag.startswith("-O"))][-1]
        debugging = [] if any(flag.startswith("-g") for flag in given) else ["-g0"]
        return ["-O3" if level == "-Ofast" else level, *debugging]

    def gnu_flags(self) -> list[str]:
        """For GCC and Clang."""
        return [*self.gnu_levels(), *FLOAT_FLAGS, *NO_VECTORISER, "-fvisibility=hidden"]

    def windows_flags(self) -> list[str]:
        """For MSVC, which builds the scalar path alone, or for clang-cl if CC names it."""
        flags = ["/O2", "/fp:precise", "/std:c11"]
        # Before any thread needs it, and before it could overwrite the choice below.
        if not self.compiler.initialized:
            self.compiler.initialize()
        wanted = os.environ.get("CC", "")
        if "clang-cl" not in wanted:
            return flags
        # setuptools ignores CC on Windows.
        self.compiler.cc = wanted
        return [*flags, *(f"/clang:{flag}" for flag in [*FLOAT_FLAGS, *NO_VECTORISER])]

    def run(self) -> None:
        super().run()
        # Beside the modules, so that builds in place have the C API too.
        package = Path(self.get_ext_fullpath("halfturn._capi")).parent
        shutil.rmtree(package / "include", ignore_errors=True)
        shutil.copytree(Path(GENERATED, "include"), package / "include")
        shutil.copy(Path(GENERATED, "c_api.pxd"), package / "__init__.pxd")
        subprocess.run([sys.executable, "tools/stubs.py", package], check=True)

    def build_extensions(self) -> None:
        windows = self.compiler.compiler_type == "msvc"
        for module in self.extensions:
            module.extra_compile_args += self.windows_flags() if windows else self.gnu_flags()
            module.extra_link_args += [] if windows else [*self.gnu_levels(), *LINK_FLAGS]
        with ThreadPoolExecutor(self.parallel or cores()) as pool:
            compile_in_pool(self.compiler, pool)
            # Each module's thread only waits for its files, and links them.
            self.parallel = len(self.extensions)
            super().build_extensions()


# Cython's worker processes may import this file.
if __name__ == "__main__":
    subprocess.run([sys.executable, "tools/generate.py", GENERATED], check=True)
    setup(
        long_description=description(),
        long_description_content_type="text/markdown",
        ext_modules=cythonize(
            [extension(source) for source in files("src/halfturn", "*.pyx")],
            build_dir="build/cython",
            include_path=["src", GENERATED],
            compiler_directives=DIRECTIVES,
            nthreads=cores(),
        ),
        cmdclass={"build_ext": BuildWithFlags},
    )
