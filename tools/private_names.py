"""Write csrc/public/private_names.h. Run it after adding or removing a name in the formulas."""

from __future__ import annotations

import re
from pathlib import Path

CSRC = Path(__file__).resolve().parents[1] / "csrc"
TARGET = CSRC / "public" / "private_names.h"

PREAMBLE = """\
/* Written by tools/private_names.py. Change the script, not this file.
 *
 * Read with HT_PRIVATE defined, it renames every function and type of the formulas. Read without,
 * it takes those macros away again, with the formulas' own. */
"""


def header_text() -> str:
    """Return what the header should hold for the formulas as they are now."""
    sources = [CSRC / "lanes" / "common.h", CSRC / "lanes" / "scalar.h"]
    sources += (CSRC / "formulas").glob("*.h")
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    code = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    names = sorted(set(re.findall(r"\bht_\w+", code)))
    macros = sorted(set(re.findall(r"#define (\w+)", code)))
    lines = ["#ifdef HT_PRIVATE"]
    lines += [f"#define {name} HT_PRIVATE({name})" for name in names]
    lines += ["#else"]
    lines += [f"#undef {name}" for name in names + macros]
    lines += ["#endif"]
    return PREAMBLE + "\n".join(lines) + "\n"


if __name__ == "__main__":
    TARGET.write_text(header_text(), encoding="utf-8")
