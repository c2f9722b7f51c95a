"""The table of operations, as the build reads it, and the Python function of each public line."""

import importlib
import sys

from programs import ROOT

sys.path.append(str(ROOT / "tools"))
import table

PUBLIC, VERSION = table.PUBLIC, table.VERSION
# Lines that Python reaches through another line's function.
ALTERNATIVES = {
    line.attributes["other_shape"]: line for line in PUBLIC if "other_shape" in line.attributes
}


def python_name(line):
    return f"{line.module}.{ALTERNATIVES.get(line.name, line).function}"


def python_function(line):
    module, name = python_name(line).split(".")
    return getattr(importlib.import_module(f"halfturn.{module}"), name)
