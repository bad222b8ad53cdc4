"""What Numba cannot say, written in LLVM's terms: a prefetch, and four numbers as one value.

LLVM vectorises a plain loop for long arrays. At the length of a rank, most of the time then goes on
entering and leaving it, and most of the compiling on code that never runs. So the kernels pad their
rows to whole *quads* of four numbers, and loop over those. A quad is float64 whatever it was loaded
from. It has `+`, `*` and an index, and a plain number counts as four equal ones.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

# Enough to reorder sums and fuse them with products, while NaN and infinity keep their meaning.
FAST_MATH = ("reassoc", "contract", "nsz")

Quad = Any


class _QuadType(types.Type):
    pass


_QUAD, _VECTOR = _QuadType("quad"), ir.VectorType(ir.DoubleType(), 4)
register_model(_QuadType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _instruction(result: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Let kernels call `emit(context, builder, kinds, *arguments)` with just the arguments."""

    def define(emit: Callable[..., Any]) -> Callable[..., Any]:
        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
            if result is _QUAD:  # the caller is vectorised by hand: keep LLVM from unrolling it
                builder.function.attributes.add("optsize")
            arguments = cgutils.unpack_tuple(builder, packed[0])
            return emit(context, builder, signature.args[0], *arguments)

        def typed(typing_context: Any, *kinds: Any) -> Any:
            return result(types.StarArgTuple.from_types(kinds)), generate

        return intrinsic(typed)

    return define


@_instruction(types.void)
def prefetch(context: Any, builder: Any, kinds: Any, address: Any) -> None:
    """`prefetch(address)` starts to bring that memory into the cache."""
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
    read, keep, data = (cgutils.int32_t(flag) for flag in (0, 2, 1))
    address = context.cast(builder, address, kinds[0], types.uintp)
    builder.call(function, [builder.inttoptr(address, cgutils.voidptr_t), read, keep, data])


def _quad_of(context: Any, builder: Any, kinds: Any, *numbers: Any) -> Any:
    """`quad(a, b, c, d)`, or `quad(a)` for four times a."""
    vector = _VECTOR(None)
    for lane in range(4):
        which = lane % len(numbers)
        number = context.cast(builder, numbers[which], kinds[which], types.float64)
        vector = builder.insert_element(vector, number, cgutils.int32_t(lane))
    return vector


quad = _instruction(_QUAD)(_quad_of)


@_instruction(_QUAD)
def load(context: Any, builder: Any, kinds: Any, row: Any, q: Any) -> Any:
    """`load(row, q)` is `row[4 * q : 4 * q + 4]`, of a contiguous row of floats."""
    vector = builder.load(_place(context, builder, kinds[0], row, q), align=4)
    return vector if vector.type == _VECTOR else builder.fpext(vector, _VECTOR)


@_instruction(types.void)
def store(context: Any, builder: Any, kinds: Any, row: Any, q: Any, value: Any) -> None:
    """`store(row, q, value)` writes where `load` reads."""
    place = _place(context, builder, kinds[0], row, q)
    narrow = kinds[0].dtype != types.float64
    builder.store(builder.fptrunc(value, place.type.pointee) if narrow else value, place, align=4)


@_instruction(_QUAD)
def totals(context: Any, builder: Any, kinds: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """`totals(a, b, c, d)` is the quad of these four quads' sums."""

    def fold(x: Any, y: Any, first: list[int], second: list[int]) -> Any:
        lanes = ir.VectorType(cgutils.int32_t, 4)
        return builder.fadd(*(builder.shuffle_vector(x, y, lanes(z)) for z in (first, second)))

    ab, cd = (fold(x, y, [0, 4, 2, 6], [1, 5, 3, 7]) for x, y in ((a, b), (c, d)))
    return fold(ab, cd, [0, 1, 6, 7], [2, 3, 4, 5])


def _place(context: Any, builder: Any, kind: Any, row: Any, q: Any) -> Any:
    if kind.layout != "C":
        raise TypeError("quads need a contiguous array")
    first = context.make_array(kind)(context, builder, row).data
    vector = ir.VectorType(context.get_value_type(kind.dtype), 4)
    return builder.gep(builder.bitcast(first, vector.as_pointer()), [q])


def _define_arithmetic(symbol: Any, instruction: str) -> None:
    type_callable(symbol)(lambda _: lambda a, b: _QUAD if b == _QUAD else None)

    @lower_builtin(symbol, types.Any, _QuadType)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (a, b), kind = arguments, signature.args[0]
        a = a if kind == _QUAD else _quad_of(context, builder, [kind], a)
        return getattr(builder, instruction)(a, b, flags=FAST_MATH)


_define_arithmetic(operator.add, "fadd")
_define_arithmetic(operator.iadd, "fadd")
_define_arithmetic(operator.mul, "fmul")
type_callable(operator.getitem)(lambda _: lambda a, lane: types.float64 if a == _QUAD else None)
lower_builtin(operator.getitem, _QuadType, types.Integer)(
    lambda context, builder, signature, arguments: builder.extract_element(*arguments)
)
