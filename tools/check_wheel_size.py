"""Fail if any of the wheels named on the command line is over 3 MB."""

import sys
from pathlib import Path

LIMIT = 3_000_000


def main() -> None:
    sizes = {Path(wheel).name: Path(wheel).stat().st_size for wheel in sys.argv[1:]}
    for name, size in sizes.items():
        print(f"{name}: {size:,} bytes")
    if max(sizes.values()) > LIMIT:
        sys.exit(f"A wheel may have at most {LIMIT:,} bytes.")


if __name__ == "__main__":
    main()
