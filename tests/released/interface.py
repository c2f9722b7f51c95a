"""The public names of the installed package, each with its parameters, as lines of text."""

import importlib
import inspect

import halfturn

OPERATORS = (
    *("__call__", "__mul__", "__rmul__", "__pow__", "__bool__", "__len__", "__iter__"),
    *("__getitem__", "__setitem__", "__class_getitem__", "__getstate__", "__setstate__"),
)


def find(name):
    value = halfturn
    for part in name.split("."):
        if value is halfturn and not hasattr(value, part):
            value = importlib.import_module(f"halfturn.{part}")
        else:
            value = getattr(value, part)
    return value


def signature(value):
    """Without annotations, which no running program depends on."""
    found = inspect.signature(value)
    parameters = [p.replace(annotation=p.empty) for p in found.parameters.values()]
    return inspect.Signature(parameters)


def is_exception(value):
    """Python's own classes decide how one is made, and what methods it has."""
    return inspect.isclass(value) and issubclass(value, Exception)


def names():
    for name in (*halfturn.__all__, "plot", "tf_transformations"):
        yield name
        value = find(name)
        if inspect.ismodule(value):
            yield from (f"{name}.{member}" for member in value.__all__)
        elif inspect.isclass(value) and not is_exception(value):
            members = [m for m in dir(value) if m[0] != "_" or m in OPERATORS]
            yield from (f"{name}.{member}" for member in members)


def line(name):
    """The interpreter, and no caller, decides how an operator is called."""
    value = find(name)
    is_operator = name.endswith("__") and not name.endswith("__call__")
    has_signature = callable(value) and not is_operator and not is_exception(value)
    return name + (str(signature(value)) if has_signature else "")


if __name__ == "__main__":
    print(*map(line, names()), sep="\n")
