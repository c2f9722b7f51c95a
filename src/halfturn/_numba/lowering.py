"""The code that Numba generates for a row function: gather the rows, call C, deliver the result.

It goes straight into the caller. A compiled function in between could raise, so Numba would count
references to every row passed to it, which takes several times as long as the kernel.

The kernels are linked by name. Names and signatures are those of the C API, so what ``cache=True``
saved stays valid in other processes and with later releases.
"""

from __future__ import annotations

import math
import operator
from typing import Any, NamedTuple

import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils, imputils, types
from numba.np import arrayobj

from .. import _capi
from .._core import engine, inputs
from .._core.functions import CHOICES, SWITCHES

Shape = tuple[int, ...]

# Every status that a kernel of the C API can give without HT_REFUSE_GAPS.
FAILURES = (1, 2, 3, 4, 5, 6, 7, 8, 10, 13, 14)

INT, SIZE = ir.IntType(32), cgutils.intp_t


def is_absent(given: Any) -> bool:
    return isinstance(given, (types.Omitted, types.NoneType))


def is_float32(given: Any) -> bool:
    if isinstance(given, types.BaseTuple):
        return all(map(is_float32, given))
    return bool(getattr(given, "dtype", given) == types.float32)


class Kernel(NamedTuple):
    label: str  # such as "quat.compose"
    name: str  # in the C API
    parameters: dict[str, str]  # all of the Python function's, with their annotations
    inputs: dict[str, Shape]
    result: Shape
    is_flag: bool
    angles: str | None  # the input that has one angle for each axis of seq
    points: str | None  # the input that keeps the result in float32, beside a wider first input
    other_shape: Kernel | None  # for a first input of another height

    def shapes(self, name: str) -> list[Shape]:
        return [form.inputs[name] for form in (self, self.other_shape) if form is not None]

    def symbol(self, real: Any) -> str:
        return f"halfturn_batch_{self.name}{'_f32' if real == types.float32 else ''}"

    def publish(self) -> None:
        """Let compiled code link to both float types."""
        for real, suffix in ((types.float64, ""), (types.float32, "_f32")):
            binding.add_symbol(self.symbol(real), engine.batch_address(self.name + suffix))
        if self.other_shape is not None:
            self.other_shape.publish()

    def working_type(self, given: dict[str, Any]) -> Any:
        """As in Python, but a number beside rows does not count: Numba's literals are float64."""
        deciding = [name for name, shape in self.inputs.items() if shape] or self.inputs
        narrow = all(is_float32(given[name]) for name in deciding)
        wide_out = not self.is_flag and getattr(given["out"], "dtype", None) == types.float64
        return types.float32 if narrow and not wide_out else types.float64

    def rule(self, name: str) -> str:
        if name == self.angles:
            return f"under Numba, {name} must hold one angle for each axis of seq."
        if not self.inputs[name]:
            return f"under Numba, {name} must be one real number."
        shapes = " or ".join(map(str, self.shapes(name)))
        return f"under Numba, {name} must be one row of real numbers, of shape {shapes}."


class Call:
    """One call that is being generated. `given` and `values` go by parameter name."""

    def __init__(self, kernel: Kernel, context: Any, builder: Any, given: Any, values: Any) -> None:
        self.kernel, self.context, self.builder = kernel, context, builder
        self.given = dict(zip(kernel.parameters, given, strict=True))
        self.values = dict(zip(kernel.parameters, values, strict=True))
        self.real = kernel.working_type(self.given)

    def fail(self, reason: str) -> None:
        message = f"{self.kernel.label}: {reason}"
        self.context.call_conv.return_user_exc(self.builder, ValueError, (message,))

    def require_equal(self, value: Any, expected: Any, reason: str) -> None:
        with cgutils.if_unlikely(self.builder, self.builder.icmp_signed("!=", value, expected)):
            self.fail(reason)

    def builtin(self, function: Any, signature: Any, *values: Any) -> Any:
        return self.context.get_function(function, signature)(self.builder, values)

    def shape_of(self, given: Any, value: Any) -> list[Any]:
        if isinstance(given, types.Array):
            array = self.context.make_array(given)(self.context, self.builder, value)
            return list(cgutils.unpack_tuple(self.builder, array.shape, given.ndim))
        if isinstance(given, types.List):
            return [self.builtin(len, types.intp(given), value)]
        return [SIZE(len(given))] if isinstance(given, types.BaseTuple) else []

    def require_shape(self, given: Any, value: Any, shape: Shape, reason: str) -> None:
        if isinstance(given, (types.Array, types.List)):
            for length, expected in zip(self.shape_of(given, value), shape, strict=True):
                self.require_equal(length, SIZE(expected), reason)
        elif isinstance(given, types.BaseTuple):
            for i, item in enumerate(given):
                self.require_shape(item, self.builder.extract_value(value, i), shape[1:], reason)

    def pointer(self, given: Any, value: Any, index: Shape) -> Any:
        array = self.context.make_array(given)(self.context, self.builder, value)
        indices = [SIZE(i) for i in index]
        return cgutils.get_item_pointer(self.context, self.builder, given, array, indices)

    def number(self, given: Any, value: Any, index: Shape) -> Any:
        """One number of a row, in the working type."""
        if isinstance(given, types.Omitted):
            return self.context.get_constant(self.real, given.value)
        if isinstance(given, types.BaseTuple):
            item = self.builder.extract_value(value, index[0])
            return self.number(given[index[0]], item, index[1:])
        if isinstance(given, types.Array):
            pointer = self.pointer(given, value, index)
            value = arrayobj.load_item(self.context, self.builder, given, pointer)
        elif isinstance(given, types.List):
            signature = given.dtype(given, types.intp)
            value = self.builtin(operator.getitem, signature, value, SIZE(index[0]))
        return self.context.cast(self.builder, value, getattr(given, "dtype", given), self.real)

    def space(self, dtype: Any, count: int) -> Any:
        return cgutils.alloca_once(self.builder, self.context.get_data_type(dtype), size=count)

    def row(self, name: str, shape: Shape) -> Any:
        """A packed copy of an input."""
        given, value = self.given[name], self.values[name]
        self.require_shape(given, value, shape, self.kernel.rule(name))
        row = self.space(self.real, math.prod(shape))
        for i, index in enumerate(np.ndindex(shape)):
            self.builder.store(self.number(given, value, index), self.builder.gep(row, [SIZE(i)]))
        return row

    def angles(self, name: str) -> Any:
        """A packed copy of up to three angles."""
        builder, given, value = self.builder, self.given[name], self.values[name]
        (count,) = self.shape_of(given, value) or [SIZE(1)]
        self.require_equal(count, self.text("seq").length, self.kernel.rule(name))
        row = self.space(self.real, 3)
        is_number = not self.shape_of(given, value)
        for i in range(len(given) if isinstance(given, types.BaseTuple) else 3):
            with builder.if_then(builder.icmp_signed(">", count, SIZE(i))):
                angle = self.number(given, value, () if is_number else (i,))
                builder.store(angle, builder.gep(row, [SIZE(i)]))
        return row

    def text(self, name: str) -> Any:
        return self.context.make_helper(self.builder, types.unicode_type, self.values[name])

    def seq(self) -> Any:
        """A C string of up to four letters, enough to tell a bad sequence. Wide text gives none."""
        builder, text = self.builder, self.text("seq")
        letters = self.space(types.int8, 5)
        cgutils.memset(builder, letters, SIZE(5), 0)
        count = builder.select(builder.icmp_signed("<", text.length, SIZE(4)), text.length, SIZE(4))
        narrow = builder.icmp_signed("==", text.kind, text.kind.type(1))
        with cgutils.for_range(builder, builder.select(narrow, count, SIZE(0))) as loop:
            letter = builder.load(builder.gep(text.data, [loop.index]))
            # A null character would end the string early.
            letter = builder.select(cgutils.is_null(builder, letter), letter.type(ord("?")), letter)
            builder.store(letter, builder.gep(letters, [loop.index]))
        return letters

    def says(self, name: str, word: str) -> Any:
        builder, text = self.builder, self.text(name)
        same = builder.and_(
            builder.icmp_signed("==", text.length, SIZE(len(word))),
            builder.icmp_signed("==", text.kind, text.kind.type(1)),
        )
        answer = cgutils.alloca_once_value(builder, same)
        with builder.if_then(same):
            for i, expected in enumerate(word.encode()):
                letter = builder.load(builder.gep(text.data, [SIZE(i)]))
                same = builder.and_(same, builder.icmp_signed("==", letter, letter.type(expected)))
            builder.store(same, answer)
        return builder.load(answer)

    def options(self) -> Any:
        builder, options = self.builder, INT(0)
        for name, given in self.given.items():
            if name in SWITCHES and not is_absent(given):
                on = self.context.is_true(builder, given, self.values[name])
                options = builder.or_(options, builder.select(on, INT(SWITCHES[name]), INT(0)))
            elif self.kernel.parameters[name] in CHOICES and not is_absent(given):
                options = builder.or_(options, self.word_option(name))
        return options

    def word_option(self, name: str) -> Any:
        choice, unknown = self.kernel.parameters[name], INT(-1)
        option = unknown
        for word, bits in CHOICES[choice].items():
            option = self.builder.select(self.says(name, word), INT(bits), option)
        with cgutils.if_unlikely(self.builder, self.builder.icmp_signed("==", option, unknown)):
            self.fail(f"{name} must be {inputs.listed(map(repr, CHOICES[choice]))}.")
        return option

    def run(self) -> list[Any]:
        """Call the kernel that fits on one row, and return the numbers of its result."""
        builder, kernel, other = self.builder, self.kernel, self.kernel.other_shape
        dtype, count = types.boolean if kernel.is_flag else self.real, math.prod(kernel.result)
        result = self.space(dtype, count)
        first = next(iter(kernel.inputs))
        given = self.given[first]
        if other is None:
            self.call(kernel, result)
        elif isinstance(given, types.BaseTuple):
            self.call(other if len(given) == other.inputs[first][0] else kernel, result)
        else:
            height = self.shape_of(given, self.values[first])[0]
            is_other = builder.icmp_signed("==", height, SIZE(other.inputs[first][0]))
            with builder.if_else(is_other) as branches:
                for branch, form in zip(branches, (other, kernel), strict=True):
                    with branch:
                        self.call(form, result)
        pointers = [builder.gep(result, [SIZE(i)]) for i in range(count)]
        return [self.context.unpack_value(builder, dtype, pointer) for pointer in pointers]

    def call(self, kernel: Kernel, result: Any) -> None:
        builder = self.builder
        arguments = [SIZE(1), self.seq()] if "seq" in self.given else [SIZE(1)]
        for name, shape in kernel.inputs.items():
            row = self.angles(name) if name == kernel.angles else self.row(name, shape)
            arguments += [row, SIZE(0)]
        arguments += [self.options(), result, SIZE(0), cgutils.voidptr_t(None)]
        prototype = ir.FunctionType(INT, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(
            builder.module, prototype, kernel.symbol(self.real)
        )
        status = builder.call(function, arguments)
        with cgutils.if_unlikely(builder, builder.icmp_signed("!=", status, INT(0))):
            for code in FAILURES:
                with builder.if_then(builder.icmp_signed("==", status, INT(code))):
                    self.fail(f"{_capi.status_message(code)}.")
            self.fail("the input is not valid.")

    def deliver(self, numbers: list[Any], returned: Any) -> Any:
        """The result: a number, a new array, or a new reference to `out`."""
        context, builder, shape = self.context, self.builder, self.kernel.result
        if not isinstance(returned, types.Array):
            return numbers[0]
        if is_absent(self.given["out"]):
            lengths = [SIZE(length) for length in shape]
            out = arrayobj._empty_nd_impl(context, builder, returned, lengths)._getvalue()
        else:
            self.require_shape(returned, self.values["out"], shape, f"out must have shape {shape}.")
            out = imputils.impl_ret_borrowed(context, builder, returned, self.values["out"])
        dtype = types.boolean if self.kernel.is_flag else self.real
        for number, index in zip(numbers, np.ndindex(shape), strict=True):
            item = context.cast(builder, number, dtype, returned.dtype)
            arrayobj.store_item(
                context, builder, returned, item, self.pointer(returned, out, index)
            )
        return out


def generate(kernel: Kernel, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    call = Call(kernel, context, builder, signature.args, values)
    return call.deliver(call.run(), signature.return_type)
