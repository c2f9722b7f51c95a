"""Write all that follows from csrc/operations.txt. The build runs it.

    python tools/generate.py FOLDER

FOLDER/operations.h lists the lines for the batch layer. FOLDER/include and FOLDER/c_api.pxd are
the C API as the package ships it, made from the templates in csrc/public.
"""

from __future__ import annotations

import posixpath
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from string import Template

from table import (
    CSRC,
    FORMULAS,
    FUNCTIONS,
    KINDS,
    LINES,
    MODULES,
    PUBLIC,
    VERSION,
    Kind,
    Line,
    Operand,
)

NOTICE = "Written by tools/generate.py, from csrc/operations.txt."
TYPES = {"": "double", "_f32": "float"}
MOVES = {"motion": "ht_move", "anchored": "ht_move_anchored"}
# The template has entries for objects and trees, which follow the kernels of this version.
OBJECTS_VERSION = 3
HEADERS = ("halfturn.h", "halfturn_capsule.h")


def source(name: str) -> str:
    return (CSRC / name).read_text("utf-8")


def macro(name: str, items: Iterable[str]) -> str:
    return " \\\n    ".join([f"#define {name}", *items]) + "\n"


def wrapped(opening: str, parameters: list[str], ending: str) -> str:
    """A prototype, broken between its parameters where it is too long for one line."""
    text = opening + ", ".join(p.replace(" ", "\0") for p in parameters) + ending
    return textwrap.fill(text, 100, subsequent_indent=" " * len(opening)).replace("\0", " ")


# The batch layer.


def kernel_entry(line: Line) -> str:
    loop = line.attributes.get("loop", "plain")
    kinds = ", ".join(operand.kind.name for operand in (*line.inputs, line.result))
    types = "BOTH" if line.has_float32 else "F64"
    return f"X({loop}{len(line.inputs)}, {types}, {line.name}, {kinds})"


def kind_entry(kind: Kind) -> str:
    return f"({kind.name}, {len(kind.shape)}, {kind.size})"


def data_entry(line: Line) -> str:
    operands, attributes = (*line.inputs, line.result), line.attributes
    columns = sum(operand.kind.columns for operand in operands)

    def named(key: str, count: int) -> str:
        names = [f"HT_OP_{name}" for name in attributes.get(key, "").split()]
        return ", ".join(names or ["-1"] * count)

    members = {
        "name": f'"{line.name}"',
        "formula": f"HT_OP_{line.name}",
        "has_f32": int(line.has_float32),
        "inputs": len(line.inputs),
        "cost": attributes.get("cost", max(columns // 12, 1)),
        "kinds": "{" + ", ".join(f"KIND{kind_entry(a.kind)}" for a in operands) + "}",
        "units": "{" + ", ".join(f'"{a.unit}"' for a in operands) + "}",
        "float32_points": "{" + named("float32_points", 2) + "}",
        "other_shape": named("other_shape", 1),
    }
    members |= {key: f'"{attributes[key]}"' for key in ("seq", "rows_are") if key in attributes}
    if line.version:
        members["c_name"] = f'"{line.c_name}"'
    for key in FUNCTIONS.keys() & attributes:
        members[FUNCTIONS[key]], *formula = attributes[key].split()
        members["formula"] = f"HT_OP_{formula[0]}" if formula else -1
    return f"X({line.name}, {columns}, {', '.join(f'.{k} = {v}' for k, v in members.items())})"


def signature_name(line: Line) -> str:
    """Of the capsule's function types, without ht_batch."""
    if "seq" in line.attributes:
        return "_euler"
    return "_test" if line.result.kind.name == "flag" else str(len(line.inputs))


def capsule_entry(line: Line) -> str:
    body = f"_seq_{line.attributes['seq']}" if "seq" in line.attributes else signature_name(line)
    rows = [
        f"{'ROW' if given.kind.shape else 'NUMBER'}({n})" for n, given in enumerate(line.inputs)
    ]
    return f"X(batch{body}, {line.c_name}, {line.name}, {', '.join(rows)})"


def operations_header() -> str:
    kinds = [f"X{kind_entry(kind)}" for kind in KINDS.values()]
    return "\n".join(
        [
            f"/* {NOTICE} */",
            f"#define HT_MAX_COLUMNS {max(kind.columns for kind in KINDS.values())}",
            "/* X(kind, dimensions of a row, its height, its width) */",
            macro("HT_KINDS(X)", kinds),
            "/* X(loop and number of inputs, float types, name, kinds) */",
            macro("HT_OPERATIONS(X)", map(kernel_entry, FORMULAS)),
            "/* For each line, the option that its loop is compiled with and without, or 0 */",
            macro(
                "HT_SPECIALIZED",
                (
                    f"HT_SPECIALIZED_{a.name} = {a.attributes.get('specialize_on', 0)},"
                    for a in LINES
                ),
            ),
            "/* X(name, columns of all its rows, the members of its ht_operation) */",
            macro("HT_OPERATION_DATA(X)", map(data_entry, LINES)),
            "/* X(signature, name in the C API, operation, how halfturn.h takes each input) */",
            macro("HT_PUBLIC_FUNCTIONS(X)", map(capsule_entry, PUBLIC)),
        ]
    )


# The C API.


def declared(operand: Operand, real: str, sized: bool, is_input: bool = True) -> str:
    if is_input and not operand.kind.shape:
        return f"{real} {operand.name}"
    real = f"const {real}" if is_input else "int" if operand.kind.name == "flag" else real
    if sized and operand.kind.shape:
        return f"{real} {operand.name}[{operand.kind.columns}]"
    return f"{real} *{operand.name}"


def parameters(line: Line, real: str, sized: bool = True) -> list[str]:
    seq = line.attributes.get("seq")
    inputs = [declared(given, real, sized and seq != "each") for given in line.inputs]
    return ["const char *seq"] * bool(seq) + inputs + [declared(line.result, real, sized, False)]


def declarations() -> Iterator[str]:
    for module in MODULES:
        yield f"\n/* halfturn.{module} */\n"
        for line in (line for line in PUBLIC if line.module == module):
            if "note" in line.attributes:
                yield textwrap.fill(
                    f"/* {line.attributes['note']} */", 100, subsequent_indent=" * "
                )
            yield wrapped(f"HT_PRIVATE_API int ht_{line.c_name}(", parameters(line, "double"), ");")


def definition(line: Line) -> str:
    *inputs, destination = parameters(line, "HT_REAL")
    names = ", ".join(given.name for given in line.inputs)
    rows, count = [], 0
    for given in line.inputs:
        address = given.name if given.kind.shape else f"&{given.name}"
        fetched = f"HT_FETCH({address}, {given.kind.size}, options, given + {count})"
        rows.append(f"ht_read_{given.kind.name}({fetched}, in)")
        count += given.kind.columns
    formula = f"ht_op_{line.name}({', '.join(rows)}, &c)"
    kind = line.result.kind
    if move := MOVES.get(line.attributes.get("loop", "")):
        formula = f"{move}(ht_op_{line.name}({rows[0]}, &c), {rows[1]})"
        kind = KINDS["vec3"]  # which marks a gap in the motion
    axes = "1"
    if "seq" in line.attributes:
        names, axes = f"seq, {names}", "ht_private_read_sequence(seq, &options) == 3"
    return (
        f"HT_DEFINE(ht_{line.c_name}, ({', '.join(inputs)}), ({names}), {count}, {axes},\n"
        f"          {destination}, {line.result.name}, {kind.name}, {kind.size}, "
        f"{'FLAG' if kind.name == 'flag' else 'ROW'}, {line.attributes.get('gaps', 1)},\n"
        f"          {formula})"
    )


def members() -> Iterator[tuple[int, list[str]]]:
    """Each version's part of the capsule's table: float64 kernels, and then float32 ones."""
    for version, group in groupby(PUBLIC, lambda line: line.version):
        lines = list(group)
        yield (
            version,
            [f"ht_batch{signature_name(a)}{end} {a.c_name}{end}" for end in TYPES for a in lines],
        )


def kernel_types() -> Iterator[tuple[str, list[str]]]:
    for end, real in TYPES.items():
        rows = [f"const {real} *{name}, ptrdiff_t {name}_stride".split(", ") for name in "abcd"]
        forms = {str(count): sum(rows[:count], []) for count in range(1, 5)}  # noqa: RUF017
        forms |= {"_euler": ["const char *seq", *rows[0]], "_test": rows[0]}
        for name, inputs in forms.items():
            out = f"{'unsigned char' if name == '_test' else real} *out"
            rest = ["int options", out, "ptrdiff_t out_stride", "ptrdiff_t *bad_row"]
            yield f"int (*ht_batch{name}{end})(", ["ptrdiff_t count", *inputs, *rest]


def cython_declarations() -> Iterator[str]:
    for line in PUBLIC:
        for form, options in (("", []), ("_ex", ["int options"])):
            for end, real in TYPES.items():
                *inputs, out = parameters(line, real, sized=False)
                yield wrapped(
                    f"    int ht_{line.c_name}{form}{end}(", [*inputs, *options, out], ")"
                )
        yield ""


def private_names(formulas: str) -> str:
    code = re.sub(r"/\*.*?\*/", "", formulas, flags=re.DOTALL)
    names = sorted(set(re.findall(r"\bht_\w+", code)))
    macros = sorted(set(re.findall(r"#define (\w+)", code)) - {"HT_BITS"})
    return "\n".join(
        [
            "/* Read with HT_PRIVATE defined, it renames every function and type of the formulas.",
            " * Read without, it takes those macros away again, with the formulas' own. */",
            "#ifdef HT_PRIVATE",
            *(f"#define {name} HT_PRIVATE({name})" for name in names),
            "#else",
            *(f"#undef {name}" for name in names + macros),
            "#endif\n",
        ]
    )


def filled(name: str, **parts: Iterable[str]) -> str:
    texts = {key: "\n".join(lines) for key, lines in parts.items()}
    return Template(source(f"public/{name}.in")).substitute(texts, version=VERSION)


def c_api(formulas: str) -> dict[str, str]:
    """The public headers and all that they include. Only our names go on a caller's path."""
    definitions = [definition(line) for line in PUBLIC if line.attributes.get("seq") != "each"]
    sections = [
        f"\n    /* Version {version}. */\n" + "\n".join(f"    {m};" for m in part)
        for version, part in members()
    ]
    found = {
        "halfturn.h": filled("halfturn.h", declarations=declarations()),
        "halfturn_capsule.h": filled(
            "halfturn_capsule.h",
            types=(wrapped(f"typedef {opening}", rest, ");") for opening, rest in kernel_types()),
            members=sections[:OBJECTS_VERSION],
            later_members=sections[OBJECTS_VERSION:],
        ),
        "public/functions.h": "\n".join([f"/* {NOTICE} */", *definitions, ""]),
        "public/private_names.h": private_names(formulas),
    }
    unread = list(found)
    for name in unread:
        for included in re.findall(r'^#include "(.+)"', found[name], re.MULTILINE):
            path = posixpath.normpath(posixpath.join(posixpath.dirname(name), included))
            if path not in found:
                found[path] = source(path)
                unread.append(path)
    files = {f"include/halfturn/{name}": text for name, text in found.items()}
    files |= {f"include/{name}": f'#include "halfturn/{name}"\n' for name in HEADERS}
    files["c_api.pxd"] = filled(
        "__init__.pxd",
        declarations=cython_declarations(),
        types=(wrapped(f"    ctypedef {a}", b, ")") + " noexcept nogil" for a, b in kernel_types()),
        members=(f"        {member}" for _, part in members() for member in part),
    )
    return files


def generate(folder: Path) -> None:
    """Leaves alone the files that are up to date, so that a build need not start again."""
    headers = [CSRC / f"lanes/{name}.h" for name in ("common", "scalar", "unfused")]
    headers += (CSRC / "formulas").glob("*.h")
    formulas = "".join(path.read_text("utf-8") for path in headers)
    unpaired = set(re.findall(r"\bht_op_(\w+)\(", formulas)) ^ {line.name for line in FORMULAS}
    if unpaired:
        raise SystemExit(
            f"Each of {sorted(unpaired)} needs both a formula and a line in the table."
        )
    if [version for version, _ in members()] != list(range(1, VERSION + 1)):
        raise SystemExit("The versions in operations.txt must stand in order.")

    files = {"operations.h": operations_header(), **c_api(formulas)}
    for path in folder.rglob("*.h"):
        if path.relative_to(folder).as_posix() not in files:
            path.unlink()
    for name, text in files.items():
        path = folder / name
        if not path.exists() or path.read_text("utf-8") != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")


if __name__ == "__main__":
    generate(Path(sys.argv[1]))
