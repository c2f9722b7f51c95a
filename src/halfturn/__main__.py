"""``python -m halfturn``: runs a program under the patch, or says what is installed."""

import sys


def _report() -> None:
    import argparse

    import halfturn

    from ._core.include import CMAKE_FOLDER, PKG_CONFIG_FOLDER

    folders = {
        "--include": ("the C headers", halfturn.get_include()),
        "--cmakedir": ("the CMake package", CMAKE_FOLDER),
        "--pkgconfigdir": ("the pkg-config file", PKG_CONFIG_FOLDER),
    }
    parser = argparse.ArgumentParser(
        prog="python -m halfturn",
        usage="%(prog)s (SCRIPT | -m MODULE | -c CODE) [ARG ...]\n"
        f"       %(prog)s [{' | '.join(folders)}]",
        description="Run a program, and the processes that it starts, with the rotations of SciPy, "
        "pyquaternion, transforms3d, trimesh and pytransform3d on halfturn's kernels. With no "
        "argument, print the version, the instruction set and the thread count.",
    )
    for option, (content, path) in folders.items():
        text = f"print the folder of {content}"
        parser.add_argument(option, dest="folder", action="store_const", const=path, help=text)
    for option, name in (("-m", "MODULE"), ("-c", "CODE")):
        parser.add_argument(option, metavar=name, help=f"as in python {option}")
    if folder := parser.parse_args().folder:
        print(folder)
        return
    print(f"halfturn {halfturn.__version__}")
    print(f"instruction set: {halfturn.simd_path()}")
    print(f"threads: {halfturn.get_num_threads()}")


def _main(words: list[str]) -> None:
    # Not through argparse, since all that follows the program's name is the program's own.
    if words and words[0][:2] in ("-m", "-c") and words[0][2:]:
        words = [words[0][:2], words[0][2:], *words[1:]]
    if words and (len(words) > 1 if words[0] in ("-m", "-c") else words[0][:1] != "-"):
        from ._patch.launcher import launch

        launch(words)
    else:
        _report()


if __name__ == "__main__":
    _main(sys.argv[1:])
