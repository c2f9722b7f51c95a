"""``python -m halfturn``: what is installed, and how it will run here."""

import argparse

import halfturn


def _main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m halfturn",
        description="Print the version, the instruction set and the thread count.",
    )
    parser.add_argument("--include", action="store_true", help="print the C headers' folder")
    if parser.parse_args().include:
        print(halfturn.get_include())
        return
    print(f"halfturn {halfturn.__version__}")
    print(f"instruction set: {halfturn.simd_path()}")
    print(f"threads: {halfturn.get_num_threads()}")


if __name__ == "__main__":
    _main()
