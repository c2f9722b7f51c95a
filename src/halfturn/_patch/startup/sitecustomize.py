"""Starts the patch in a child of the launchers, and then gives way to the user's sitecustomize.

The child may be any Python, so this file keeps to what even Python 2 can read.
"""

import os
import sys

if __name__ == "sitecustomize":
    if sys.version_info >= (3, 10):  # noqa: UP036
        __import__("import_watcher").start()
        del sys.modules["import_watcher"]
    folder = os.path.normcase(os.path.dirname(os.path.abspath(__file__)))
    sys.path[:] = [path for path in sys.path if os.path.normcase(path) != folder]
    # If there is no other, this raises the ImportError that Python expects and ignores.
    itself = sys.modules.pop(__name__)
    __import__("sitecustomize")
