"""What Numba cannot say, written in LLVM's terms: a prefetch, and vector loops for short rows.

LLVM unrolls a plain loop for long arrays. At the length of a rank, most of the time then goes on
entering and leaving it.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from masked_symnmf.compiled import FAST_MATH, compiled_in_place

Four = tuple[Any, Any, Any, Any]

LANES = 8


@intrinsic
def _prefetch(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        read, keep, data = (cgutils.int32_t(flag) for flag in (0, 2, 1))
        builder.call(
            function, [builder.inttoptr(arguments[0], cgutils.voidptr_t), read, keep, data]
        )

    return types.void(types.uintp), generate


@compiled_in_place
def prefetch(address: int) -> None:
    """Start to bring the memory at `address` into the cache."""
    _prefetch(np.uintp(address))  # type: ignore[call-arg]


class _Lanes:
    """Emits code on vectors of `LANES` numbers, from contiguous arrays of one type."""

    def __init__(self, context: Any, builder: Any, array_type: Any) -> None:
        self._context, self._builder, self._array_type = context, builder, array_type
        self._bits = array_type.dtype.bitwidth
        self._number = context.get_value_type(array_type.dtype)
        self.vector = ir.VectorType(self._number, LANES)

    def load(self, array: Any, step: Any) -> Any:
        return self._builder.load(self._place(array, step), align=self._bits // 8)

    def store(self, vector: Any, array: Any, step: Any) -> None:
        self._builder.store(vector, self._place(array, step), align=self._bits // 8)

    def repeat(self, number: Any) -> Any:
        first = self._builder.insert_element(self.vector(None), number, cgutils.int32_t(0))
        everywhere = ir.VectorType(cgutils.int32_t, LANES)(None)
        return self._builder.shuffle_vector(first, first, everywhere)

    def add_product(self, total: Any, a: Any, b: Any) -> Any:
        product = self._builder.fmul(a, b, flags=FAST_MATH)
        return self._builder.fadd(total, product, flags=FAST_MATH)

    def add_up(self, vector: Any) -> Any:
        kind = ir.FunctionType(self._number, [self._number, self.vector])
        name = f"llvm.vector.reduce.fadd.v{LANES}f{self._bits}"
        function = cgutils.get_or_insert_function(self._builder.module, kind, name)
        return self._builder.call(function, [self._number(0), vector], fastmath=FAST_MATH)

    def _place(self, array: Any, step: Any) -> Any:
        first = self._context.make_array(self._array_type)(self._context, self._builder, array).data
        return self._builder.gep(self._builder.bitcast(first, self.vector.as_pointer()), [step])


@intrinsic
def _dots_by_lanes(typing_context: Any, x: Any, rows: Any, steps: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, others = _Lanes(context, builder, x), cgutils.unpack_tuple(builder, arguments[1])
        totals = [cgutils.alloca_once_value(builder, lanes.vector(None)) for _ in others]
        with cgutils.for_range(builder, arguments[2]) as loop:
            of_x = lanes.load(arguments[0], loop.index)
            for total, row in zip(totals, others, strict=True):
                of_row = lanes.load(row, loop.index)
                builder.store(lanes.add_product(builder.load(total), of_x, of_row), total)
        dots = [lanes.add_up(builder.load(total)) for total in totals]
        return context.make_tuple(builder, signature.return_type, dots)

    if x.layout != "C" or rows.dtype != x:
        return None
    return types.UniTuple(x.dtype, len(rows))(x, rows, types.intp), generate


@intrinsic
def _add_by_lanes(typing_context: Any, total: Any, weights: Any, rows: Any, steps: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lanes = _Lanes(context, builder, total)
        factors = [lanes.repeat(weight) for weight in cgutils.unpack_tuple(builder, arguments[1])]
        with cgutils.for_range(builder, arguments[3]) as loop:
            vector = lanes.load(arguments[0], loop.index)
            for factor, row in zip(
                factors, cgutils.unpack_tuple(builder, arguments[2]), strict=True
            ):
                vector = lanes.add_product(vector, factor, lanes.load(row, loop.index))
            lanes.store(vector, arguments[0], loop.index)

    if total.layout != "C" or rows.dtype != total or weights.dtype != total.dtype:
        return None
    return types.void(total, weights, rows, types.intp), generate


@compiled_in_place
def dot4(x: np.ndarray, rows: Four) -> Four:
    """The dot product of x with each of four rows."""
    steps, (a, b, c, d) = len(x) // LANES, rows
    dots: Four = _dots_by_lanes(x, rows, steps)  # type: ignore[call-arg]
    xa, xb, xc, xd = dots
    for entry in range(len(x) % LANES):
        k = np.uint64(steps * LANES + entry)  # unsigned, so not checked for a negative index
        xa, xb, xc, xd = xa + x[k] * a[k], xb + x[k] * b[k], xc + x[k] * c[k], xd + x[k] * d[k]
    return xa, xb, xc, xd


@compiled_in_place
def add4(total: np.ndarray, weights: Four, rows: Four) -> None:
    """Add each of four rows, times its weight, to `total`."""
    steps, (wa, wb, wc, wd), (a, b, c, d) = len(total) // LANES, weights, rows
    _add_by_lanes(total, weights, rows, steps)  # type: ignore[call-arg]
    for entry in range(len(total) % LANES):
        k = np.uint64(steps * LANES + entry)
        total[k] += wa * a[k] + wb * b[k] + wc * c[k] + wd * d[k]
