"""The inner loop of both networks, with its sums held in registers. As a plain loop it takes three times as long."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_LANES = 16  # the compiler splits these for a processor with fewer


def adder_of_rows(width: int) -> Callable[..., None]:
    """For kernels: `add(out, weights, rows)` does `out += weights @ rows`, on float32 rows of this width."""
    sizes = [_LANES] * (width // _LANES) + [size for size in (8, 4, 2, 1) if width & size]
    vectors, starts = [ir.VectorType(ir.FloatType(), size) for size in sizes], np.cumsum([0, *sizes]).tolist()

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        out, weights, rows = (
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args, arguments, strict=True)
        )

        def pieces(row: Any) -> list[Any]:
            places = (builder.gep(row, [cgutils.intp_t(start)]) for start in starts)
            return [builder.bitcast(place, vector.as_pointer()) for vector, place in zip(vectors, places, strict=False)]

        targets = pieces(out.data)
        totals = [cgutils.alloca_once_value(builder, builder.load(target, align=4)) for target in targets]
        with cgutils.for_range(builder, weights.nitems) as loop:
            weight = builder.load(builder.gep(weights.data, [loop.index]))
            weight = builder.insert_element(vectors[0](None), weight, cgutils.int32_t(0))
            row = builder.gep(rows.data, [builder.mul(loop.index, cgutils.intp_t(width))])
            for size, piece, total in zip(sizes, pieces(row), totals, strict=True):
                spread = builder.shuffle_vector(weight, weight, ir.VectorType(cgutils.int32_t, size)(None))
                product = builder.fmul(spread, builder.load(piece, align=4), flags=["contract"])
                builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        for total, target in zip(totals, targets, strict=True):
            builder.store(builder.load(total), target, align=4)

    @intrinsic
    def add(typing: Any, out: Any, weights: Any, rows: Any) -> Any:
        fits = all(each.dtype == types.float32 and each.layout == "C" for each in (out, weights, rows))
        return (types.void(out, weights, rows), generate) if fits else None

    return add  # type: ignore[no-any-return]
