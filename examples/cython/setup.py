"""Build the example with ``python setup.py build_ext --inplace``."""

from Cython.Build import cythonize
from setuptools import Extension, setup

import halfturn

setup(ext_modules=cythonize(Extension("arm", ["arm.pyx"], include_dirs=[halfturn.get_include()])))
