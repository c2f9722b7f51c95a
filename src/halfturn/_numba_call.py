"""The LLVM side of the Numba support: one call of a C kernel, on one row.

Compiled code finds the kernels by name. The names and signatures are those of the C API, so what
``cache=True`` saved stays valid in other processes and with later releases.
"""

from __future__ import annotations

from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from . import _capi, _engine

# Every status that a kernel of the C API can give without HT_REFUSE_GAPS.
FAILURES = (1, 2, 3, 4, 5, 6, 7, 8, 13)

INT = ir.IntType(32)
ZERO = cgutils.intp_t(0)


def publish(kernel: str) -> None:
    """Let compiled code link to both float types of a kernel."""
    for name in (kernel, f"{kernel}_f32"):
        binding.add_symbol(f"halfturn_batch_{name}", _engine.batch_address(name))


def c_string(context: Any, builder: Any, text: Any) -> Any:
    """Up to four letters of a str, which is enough to tell a bad sequence. Wide text gives none."""
    parts = cgutils.create_struct_proxy(types.unicode_type)(context, builder, value=text)
    letters = builder.bitcast(
        cgutils.alloca_once(builder, ir.ArrayType(cgutils.int8_t, 5), zfill=True), cgutils.voidptr_t
    )
    most = cgutils.intp_t(4)
    count = builder.select(builder.icmp_signed("<", parts.length, most), parts.length, most)
    narrow = builder.icmp_signed("==", parts.kind, parts.kind.type(1))
    with cgutils.for_range(builder, builder.select(narrow, count, ZERO)) as loop:
        letter = builder.load(builder.gep(parts.data, [loop.index]))
        # A null character would end the string early.
        letter = builder.select(cgutils.is_null(builder, letter), letter.type(ord("?")), letter)
        builder.store(letter, builder.gep(letters, [loop.index]))
    return letters


def on_stack(context: Any, builder: Any, row: Any, row_type: Any, real: Any) -> Any:
    """A pointer to a tuple's numbers, converted to `real`."""
    numbers = [
        context.cast(builder, number, given, real)
        for number, given in zip(cgutils.unpack_tuple(builder, row), row_type, strict=True)
    ]
    return cgutils.alloca_once_value(builder, cgutils.pack_array(builder, numbers))


def caller(kernel: str, real: Any, result: Any) -> Any:
    """An intrinsic ``call(seq, rows, options)`` that gives a `result` tuple, or raises ValueError.

    `seq` is a string or None, and `rows` is a tuple of flat tuples of numbers.
    """
    symbol = f"halfturn_batch_{kernel}{'_f32' if real == types.float32 else ''}"
    label = kernel.replace("_", ".", 1)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        seq, rows, options = values
        seq_type, row_types, _ = signature.args
        out = cgutils.alloca_once(builder, context.get_data_type(result.dtype), size=len(result))
        arguments = [cgutils.intp_t(1)]
        if seq_type != types.none:
            arguments.append(c_string(context, builder, seq))
        for row, row_type in zip(cgutils.unpack_tuple(builder, rows), row_types, strict=True):
            pointer = on_stack(context, builder, row, row_type, real)
            arguments += [builder.bitcast(pointer, cgutils.voidptr_t), ZERO]
        arguments += [options, out, ZERO, cgutils.voidptr_t(None)]
        prototype = ir.FunctionType(INT, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(builder.module, prototype, symbol)
        status = builder.call(function, arguments)

        def fail(reason: str) -> None:
            context.call_conv.return_user_exc(builder, ValueError, (f"{label}: {reason}.",))

        with cgutils.if_unlikely(builder, builder.icmp_signed("!=", status, INT(0))):
            for code in FAILURES:
                with builder.if_then(builder.icmp_signed("==", status, INT(code))):
                    fail(_capi.status_message(code))
            fail("the input is not valid")
        pointers = [builder.gep(out, [INT(i)]) for i in range(len(result))]
        numbers = [context.unpack_value(builder, result.dtype, pointer) for pointer in pointers]
        return context.make_tuple(builder, result, numbers)

    def call(_: Any, seq: Any, rows: Any, options: Any) -> Any:
        text = types.none if seq == types.none else types.unicode_type
        return result(text, rows, types.int32), generate

    return intrinsic(call)
