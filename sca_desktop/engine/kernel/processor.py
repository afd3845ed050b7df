"""Instructions that numba has no words for: atomic counters, and flushing denormal numbers."""

from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils

from sca_desktop.engine.kernel.vectors import intrinsic

_ARCHITECTURE = binding.get_process_triple().split("-")[0]
_IS_X86 = _ARCHITECTURE == "x86_64"
_IS_ARM = _ARCHITECTURE in ("aarch64", "arm64")

FLUSH_DENORMALS = 0x8040 if _IS_X86 else 1 << 24
"""Bits of the float mode. A packet's tails are denormal, which slows some CPUs a hundredfold."""

_INT32, _INT64, _VOID = ir.IntType(32), ir.IntType(64), ir.VoidType()


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


@intrinsic
def float_mode(_: Any) -> Any:
    """This thread's floating-point control register."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if _IS_X86:
            slot = cgutils.alloca_once(builder, _INT32)
            _call(builder, "llvm.x86.sse.stmxcsr", _VOID, slot)
            return builder.zext(builder.load(slot), _INT64)
        return _call(builder, "llvm.aarch64.get.fpcr", _INT64) if _IS_ARM else _INT64(0)

    return types.int64(), emit


@intrinsic
def set_float_mode(_: Any, mode: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        if _IS_X86:
            slot = cgutils.alloca_once_value(builder, builder.trunc(arguments[0], _INT32))
            _call(builder, "llvm.x86.sse.ldmxcsr", _VOID, slot)
        elif _IS_ARM:
            _call(builder, "llvm.aarch64.set.fpcr", _VOID, arguments[0])

    return types.void(types.int64), emit


@intrinsic
def read_counter(_: Any, counter: Any) -> Any:
    """The int64 at a pointer. All that the thread which advanced it did before is visible after."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(arguments[0], "acquire", 8, typ=_INT64)

    return types.int64(counter), emit


@intrinsic
def advance_counter(_: Any, counter: Any, expected: Any) -> Any:
    """Add 1 to the int64 at a pointer if it still holds `expected`, and say whether it did."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, old = arguments
        outcome = builder.cmpxchg(address, old, builder.add(old, _INT64(1)), "acq_rel", "acquire")
        return builder.extract_value(outcome, 1)

    return types.boolean(counter, types.int64), emit
