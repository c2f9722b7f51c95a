"""Builds the C kernels and the Cython modules. Everything else is in pyproject.toml."""

from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# No fused multiply-add, so that every instruction set gives the same bits.
GNU_FLAGS = ["-O2", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden"]
MSVC_FLAGS = ["/O2", "/fp:precise", "/std:c11"]

DIRECTIVES = {
    "language_level": 3,
    # Plain built-in methods are the fastest to call. Their signatures come from the docstrings.
    "binding": False,
    "embedsignature": True,
    "embedsignature.format": "clinic",
    "auto_pickle": False,
    "autotestdict": False,
    "cdivision": True,
}


def files(folder: str, pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in Path(folder).rglob(pattern))


def extension(source: str) -> Extension:
    name = Path(source).stem
    return Extension(
        f"halfturn.{name}",
        # The kernels are linked once. The other modules reach them through _engine.
        [source, *(files("csrc/batch", "*.c") if name == "_engine" else [])],
        include_dirs=["csrc", numpy.get_include()],
        depends=files("csrc", "*.h"),
        define_macros=[
            ("NPY_NO_DEPRECATED_API", "NPY_1_21_API_VERSION"),
            ("NPY_TARGET_VERSION", "NPY_1_21_API_VERSION"),
        ],
    )


class BuildWithFlags(build_ext):
    def build_extensions(self) -> None:
        msvc = self.compiler.compiler_type == "msvc"
        for module in self.extensions:
            module.extra_compile_args += MSVC_FLAGS if msvc else GNU_FLAGS
            module.extra_link_args += [] if msvc else ["-pthread"]
        super().build_extensions()


setup(
    ext_modules=cythonize(
        [extension(source) for source in files("src/halfturn", "*.pyx")],
        build_dir="build/cython",
        include_path=["src"],
        compiler_directives=DIRECTIVES,
    ),
    cmdclass={"build_ext": BuildWithFlags},
)
