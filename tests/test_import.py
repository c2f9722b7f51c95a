"""What importing the package loads."""

import subprocess
import sys

PROGRAM = """
import sys, numpy
before = set(sys.modules)
import halfturn
print(*set(sys.modules) - before)
import halfturn.plot, halfturn.tf_transformations
print(*set(sys.modules) - before)
"""


def test_import_loads_no_optional_package():
    output = subprocess.check_output([sys.executable, "-c", PROGRAM], text=True)
    core, everything = (set(line.split()) for line in output.splitlines())
    assert "halfturn._engine" in core
    assert not core & {"halfturn.plot", "halfturn.tf_transformations", "halfturn._lazy"}
    # NumPy's own lazy parts count too. Compiled modules register Cython's shared types.
    packages = {name.partition(".")[0] for name in everything if "cython" not in name}
    assert packages - sys.stdlib_module_names == {"halfturn"}
