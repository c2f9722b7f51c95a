"""Where the C headers are, and the files that lead CMake and pkg-config to them."""

import os

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

CMAKE_FOLDER = os.path.join(_PACKAGE, "share", "cmake", "halfturn")
PKG_CONFIG_FOLDER = os.path.join(_PACKAGE, "share", "pkgconfig")


def get_include() -> str:
    """Return the folder that holds ``halfturn.h`` and ``halfturn_capsule.h``.

    ``python -m halfturn --include`` prints the same.

    Examples
    --------
    >>> import os
    >>> os.path.isfile(os.path.join(get_include(), "halfturn.h"))
    True
    """
    return os.path.join(_PACKAGE, "include")
