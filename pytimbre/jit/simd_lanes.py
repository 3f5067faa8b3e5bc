"""A short vector of float32 for kernels, so that voices run side by side.

A feedback loop waits on its own last result, which leaves the processor idle and gives a compiler nothing to
vectorise. Independent loops in the lanes of one register cost little more than one.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 8 if binding.get_host_cpu_features().get("avx2") else 4  # SSE and NEON hold four
Lanes: TypeAlias = Any

_INDEX = ir.IntType(32)
_VECTOR, _INTEGERS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(_INDEX, LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _from_scalars(builder: Any, scalars: list[Any]) -> Any:
    vector = ir.Constant(_VECTOR, ir.Undefined)
    for lane, scalar in enumerate(scalars):
        vector = builder.insert_element(vector, scalar, _INDEX(lane))
    return vector


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as vectors: a plain number fills every lane."""
    return [
        value if kind == _lanes else _from_scalars(builder, [context.cast(builder, value, kind, types.float32)] * LANES)
        for kind, value in zip(signature.args, values, strict=True)
    ]


def _unary(emit: Callable[..., Any]) -> Any:
    def typer(_typing: Any, a: Any) -> Any:
        return _lanes(a), lambda context, builder, *call: emit(builder, *_vectors(context, builder, *call))

    return intrinsic(typer)


def _binary(emit: Callable[..., Any]) -> Any:
    def typer(_typing: Any, a: Any, b: Any) -> Any:
        return _lanes(a, b), lambda context, builder, *call: emit(builder, *_vectors(context, builder, *call))

    return intrinsic(typer)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *vectors: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(vectors))
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f32"), vectors)

    return emit


def _define_operator(instruction: str, *symbols: Any) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))
    for symbol in symbols:
        overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if _lanes in (a, b) else None)


_define_operator("fadd", operator.add, operator.iadd)
_define_operator("fsub", operator.sub, operator.isub)
_define_operator("fmul", operator.mul, operator.imul)
_define_operator("fdiv", operator.truediv)

sqrt = _unary(_llvm("sqrt"))
absolute = _unary(_llvm("fabs"))
floor = _unary(_llvm("floor"))
copysign = _binary(_llvm("copysign"))
# Both give their second argument for NaN, so a clamp also removes NaN.
maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


def _data(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_array(signature.args[0])(context, builder, values[0]).data


@intrinsic
def _load(_typing: Any, array: Any) -> Any:
    def emit(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load(builder.bitcast(_data(context, builder, *call), _VECTOR.as_pointer()), align=4)

    return (_lanes(array), emit) if array.dtype == types.float32 else None


@intrinsic
def _store(_typing: Any, array: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        target = builder.bitcast(_data(context, builder, signature, values), _VECTOR.as_pointer())
        builder.store(values[1], target, align=4)

    return (types.void(array, value), emit) if array.dtype == types.float32 else None


@intrinsic
def _gather(_typing: Any, table: Any, rows: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = _data(context, builder, signature, values)
        whole = builder.fptosi(values[1], _INTEGERS)
        first = builder.gep(data, [builder.mul(values[2], values[2].type(LANES))])
        starts = [builder.gep(first, [_INDEX(lane)]) for lane in range(LANES)]
        steps = [builder.mul(builder.extract_element(whole, _INDEX(lane)), _INDEX(LANES)) for lane in range(LANES)]
        cells = [builder.gep(start, [step]) for start, step in zip(starts, steps, strict=True)]
        return _from_scalars(builder, [builder.load(cell) for cell in cells])

    return _lanes(table, rows, types.intp), emit


@intrinsic
def _noise(_typing: Any, generators: Any) -> Any:
    def emit(context: Any, builder: Any, *call: Any) -> Any:
        place = builder.bitcast(_data(context, builder, *call), _INTEGERS.as_pointer())
        scaled = builder.mul(builder.load(place, align=4), ir.Constant(_INTEGERS, [1664525] * LANES))
        bits = builder.add(scaled, ir.Constant(_INTEGERS, [1013904223] * LANES))
        builder.store(bits, place, align=4)
        return builder.fmul(builder.sitofp(bits, _VECTOR), ir.Constant(_VECTOR, [2.0**-31] * LANES))

    return (_lanes(generators), emit) if generators.dtype == types.int32 else None


@intrinsic
def _same(_typing: Any, a: Any, b: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        differing = builder.bitcast(builder.fcmp_unordered("!=", *values), ir.IntType(LANES))
        return builder.icmp_unsigned("==", differing, differing.type(0))

    return types.boolean(_lanes, _lanes), emit


noise: Any = _noise  # noise(generators): steps a congruential generator in each lane, and gives -1 to 1
same: Any = _same  # same(a, b): whether every lane agrees
load: Any = _load  # load(row): the first LANES values of a float32 array
store: Any = _store  # store(row, lanes)
gather: Any = _gather  # gather(table, rows, offset): table[rows[lane] + offset, lane], unchecked
