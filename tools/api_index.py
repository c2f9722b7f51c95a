"""Write docs/api.md, the index of everything public, from the installed package's docstrings.

python tools/api_index.py
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import halfturn

Row = tuple[str, str, str]

PAGE = Path(__file__).parent.parent / "docs" / "api.md"
TYPES = tuple(name for name in halfturn.__all__ if inspect.isclass(getattr(halfturn, name)))
ERRORS = tuple(name for name in TYPES if issubclass(getattr(halfturn, name), Exception))
CLASSES = tuple(name for name in TYPES if name not in ERRORS)
MODULES = halfturn._PUBLIC_MODULES
OPERATORS = {
    "__mul__": ("a * b", "Compose: `b` first, and then `a`."),
    "__pow__": ("a ** n", "Go `n` times as far, where `n` may be a fraction."),
    "__getitem__": ("a[index]", "Pick from a batch, or assign to it."),
    "__len__": ("len(a)", "The length of a batch's first dimension."),
}

HEAD = """\
<!-- Written by tools/api_index.py. Edit the docstrings, and run it. -->
# API index

Every public name, with the first line of its docstring. `help()` shows the rest, with shapes
and an example. So does the full reference, which Sphinx builds:

```sh
pip install ".[docs]" && sphinx-build docs docs/_build
```

[Behaviour](behaviour.md) has the rules that all the functions share.
"""
ABOUT_C = """\
`ht_MODULE_NAME` in `halfturn.h` does what `halfturn.MODULE.NAME` does above. [The C API](c-api.md)
explains its forms for `float` and with options, and the batch kernel of the same name.
"""


def summary(value: Any) -> str:
    paragraph = (inspect.getdoc(value) or "").partition("\n\n")[0]
    return " ".join(paragraph.replace("``", "`").replace("|", r"\|").split())


def row(name: str, function: Any, text: str | None = None) -> Row:
    """The call with its positional arguments, what it does, and the names of its keywords."""
    arguments, keywords = [], []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY:
            keywords.append(f"`{parameter.name}`")
        elif parameter.name not in ("self", "cls"):
            arguments.append(str(parameter.replace(annotation=parameter.empty)))
    return f"{name}({', '.join(arguments)})", text or summary(function), ", ".join(keywords)


def members(owner: Any, names: list[str]) -> Iterator[Row]:
    """Attributes with no docstring are left to that of their class."""
    for name in names:
        value = getattr(owner, name)
        if callable(value):
            yield row(name, value)
        elif inspect.isdatadescriptor(value) and value.__doc__:
            yield name, summary(value), ""


def class_rows(cls: type) -> Iterator[Row]:
    if cls is not halfturn.Solution:  # which only the solver makes
        yield row(cls.__name__, cls, "The constructor.")
    if "__call__" in dir(cls):
        yield row("curve", cls.__call__)
    names = [name for name in dir(cls) if not name.startswith("_")]
    names.sort(key=lambda name: (not name.startswith("from_"), not name.startswith("as_")))
    yield from members(cls, names)
    yield from ((*OPERATORS[method], "") for method in OPERATORS if hasattr(cls, method))


def section(title: str, about: str, rows: Iterator[Row]) -> str:
    table = "".join(f"| `{call}` | {text} | {keywords} |\n" for call, text, keywords in rows)
    return f"## {title}\n\n{about}\n\n| Call | What it does | By keyword |\n|---|---|---|\n{table}"


def c_section() -> str:
    header = Path(halfturn.get_include(), "halfturn", "halfturn.h").read_text("utf-8")
    prototypes = re.findall(
        r"^HT_PRIVATE_API int (ht_\w+\(.*?\));", header, re.DOTALL | re.MULTILINE
    )
    lines = "".join(f"int {' '.join(prototype.split())};\n" for prototype in prototypes)
    return f"## C functions\n\n{ABOUT_C}\n```c\n{lines}```\n"


def page() -> str:
    sections = [HEAD]
    for name in CLASSES:
        cls = getattr(halfturn, name)
        sections.append(section(name, summary(cls), class_rows(cls)))
    for name in MODULES:
        module = getattr(halfturn, name)
        sections.append(section(module.__name__, summary(module), members(module, module.__all__)))
    rest = [name for name in halfturn.__all__ if name not in TYPES + MODULES]
    about = "Settings, errors, and [the patch](other-libraries.md)."
    errors = ((name, summary(getattr(halfturn, name)), "") for name in ERRORS)
    sections.append(section("halfturn", about, chain(members(halfturn, rest), errors)))
    return "\n".join([*sections, c_section()])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
