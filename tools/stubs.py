"""Write the stubs of the modules of array functions, from their signatures. The build runs it.

    python tools/stubs.py FOLDER

A function that returns ``Floats`` gets one overload for each type that it can give.
"""

from __future__ import annotations

import ast
import builtins
import copy
import sys
from collections.abc import Iterator
from pathlib import Path

from table import PUBLIC

SOURCE = Path(__file__).parent.parent / "src" / "halfturn"
NUMBER_PER_ROW = {line.c_name for line in PUBLIC if line.result.kind.name == "number"}

HEADER = """\
# Written by tools/stubs.py, from {module}.py.
# An array of unknown type matches every overload.
# mypy: disable-error-code="overload-overlap"
# pyright: reportOverlappingOverload=false
from typing import overload
"""


def expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def variant(function: ast.FunctionDef, arrays: str, result: str) -> ast.FunctionDef:
    """`function`, where the arguments that decide the type of the result have the type `arrays`."""
    function = copy.deepcopy(function)
    arguments = function.args
    deciding = [a for a in arguments.args if a.arg == "points"] or arguments.args
    for argument in deciding:
        if argument.annotation and ast.unparse(argument.annotation) == "Numbers":
            argument.annotation = expression(arrays)
    for i, argument in enumerate(arguments.kwonlyargs):
        if argument.arg == "out" and result == "Out":
            argument.annotation, arguments.kw_defaults[i] = expression("Out"), None
        elif argument.arg == "out":
            argument.annotation = expression("None")
    function.returns, function.decorator_list = expression(result), [expression("overload")]
    return function


def declarations(module: str, function: ast.FunctionDef) -> Iterator[ast.FunctionDef]:
    function.body, function.decorator_list = [ast.Expr(expression("..."))], []
    for node in ast.walk(function):
        if isinstance(node, ast.Name) and node.id == "ArrayLike":
            node.id = "Numbers"
    defaults = function.args.defaults
    defaults[:] = [expression("...") if isinstance(d, ast.Name) else d for d in defaults]
    if not function.returns or ast.unparse(function.returns) != "Floats":
        yield function
        return
    number = f"{module}_{function.name}" in NUMBER_PER_ROW
    yield variant(function, "ToDoubles", "FloatOrArray" if number else "Doubles")
    if any(a.annotation and ast.unparse(a.annotation) == "Numbers" for a in function.args.args):
        yield variant(function, "ToSingles", "Singles")
        yield variant(function, "Numbers", "FloatOrArray" if number else "AnyArray")
    if any(argument.arg == "out" for argument in function.args.kwonlyargs):
        yield variant(function, "Numbers", "Out")


def stub(module: str) -> str:
    tree = ast.parse((SOURCE / f"{module}.py").read_text("utf-8"))
    exports = next(node for node in tree.body if ast.unparse(node).startswith("__all__"))
    functions = [
        declaration
        for node in tree.body
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
        for declaration in declarations(module, node)
    ]
    origins = {
        alias.name: "." * node.level + (node.module or "")
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    names = {node.id for f in functions for node in ast.walk(f) if isinstance(node, ast.Name)}
    imports = [
        f"from {origins.get(name, '._core.types')} import {name}"
        for name in sorted(names - {"overload", *vars(builtins)})
    ]
    body = map(ast.unparse, [exports, *functions])
    return "\n".join([HEADER.format(module=module), *imports, "", *body, ""])


if __name__ == "__main__":
    for path in SOURCE.glob("[!_]*.py"):
        if ") -> Floats:" in path.read_text("utf-8"):
            Path(sys.argv[1], f"{path.stem}.pyi").write_text(stub(path.stem), "utf-8")
