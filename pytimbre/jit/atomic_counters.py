"""Counters that one thread advances and another reads, with the ordering that lock-free rings need."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from pytimbre.jit.decorators import short_kernel

COUNTER = (np.int64, 1)  # as a record field: an array of one, so that it has an address


@intrinsic
def _acquire(_typing: Any, counter: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.load_atomic(data, "acquire", 8)

    return types.int64(counter), emit


@intrinsic
def _release(_typing: Any, counter: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        builder.store_atomic(values[1], data, "release", 8)

    return types.void(counter, types.int64), emit


acquire: Any = _acquire
release: Any = _release


@short_kernel
def read(counter: np.ndarray) -> int:
    """The count. All that was written before it was published can now be read."""
    return acquire(counter)


@short_kernel
def publish(counter: np.ndarray, value: int) -> None:
    release(counter, value)
