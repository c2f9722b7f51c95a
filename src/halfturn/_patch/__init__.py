"""Running other libraries on our kernels, with no change to their code or to the program's."""

from __future__ import annotations


def patch(*libraries: str) -> None:
    """Make other libraries run on halfturn's kernels, with their own results.

    Each is patched now if it is imported, and otherwise when it is. A second call does nothing.
    ``python -m halfturn script.py`` and ``halfturn-run COMMAND`` do the same for a program that is
    not to be edited, and for every process that it starts.

    Parameters
    ----------
    *libraries : {"scipy", "pyquaternion", "transforms3d", "trimesh", "pytransform3d"}
        All of them by default. They need not be installed.

    Warns
    -----
    RuntimeWarning
        If a library's release differs from what halfturn expects. What differs is left as it is.
        Also as for `patch_scipy`.

    Examples
    --------
    >>> halfturn.patch("scipy")
    >>> from scipy.spatial import transform
    >>> isinstance(halfturn.Rotation.identity(), transform.Rotation)
    True
    >>> halfturn.unpatch()
    """
    from . import switch

    switch.turn_on(libraries)


def unpatch(*libraries: str) -> None:
    """Take the patch off, also from libraries that are yet to be imported.

    Objects made under the patch go on working. Without the patch, this does nothing.

    Parameters
    ----------
    *libraries : str
        As for `patch`.

    Examples
    --------
    >>> halfturn.patch()
    >>> halfturn.unpatch()
    >>> from scipy.spatial import transform
    >>> isinstance(halfturn.Rotation.identity(), transform.Rotation)
    False
    """
    from . import switch

    switch.turn_off(libraries)


def patch_scipy() -> None:
    """Make ``scipy.spatial.transform`` give classes that run on halfturn's kernels.

    Call it before importing the libraries that are to use them. A second call does nothing.
    Unlike `patch`, it imports SciPy.

    Raises
    ------
    ImportError
        If SciPy is not installed.

    Warns
    -----
    RuntimeWarning
        If modules have already imported SciPy's classes, which they then keep. Also if SciPy
        is in its array API mode, or older than 1.8: nothing is then patched.

    Examples
    --------
    >>> from scipy.spatial import transform
    >>> halfturn.patch_scipy()
    >>> isinstance(halfturn.Rotation.identity(), transform.Rotation)
    True
    >>> halfturn.unpatch_scipy()
    """
    from . import switch

    try:
        import scipy.spatial.transform  # noqa: F401
    except ModuleNotFoundError as error:
        if str(error.name).partition(".")[0] != "scipy":
            raise
        raise ModuleNotFoundError(
            "There is nothing to patch, since SciPy is not installed.", name="scipy"
        ) from None
    switch.turn_on(["scipy"])


def unpatch_scipy() -> None:
    """Give SciPy its own classes back. Without the patch, this does nothing.

    Objects made under the patch go on working, and modules that imported the stand-ins keep them.

    Examples
    --------
    >>> from scipy.spatial import transform
    >>> halfturn.unpatch_scipy()
    >>> isinstance(halfturn.Rotation.identity(), transform.Rotation)
    False
    """
    from . import switch

    switch.turn_off(["scipy"])
