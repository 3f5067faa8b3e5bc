"""The decorators that compile a function with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from pytimbre.jit import cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, a kernel that would allocate fails to compile. numpy's error model raises nothing.
# Sums may be reordered, which lets them vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, cannot allocate, and is cached."""
    return cast(Function, cache.enable_caching(numba.njit(nogil=True, **_OPTIONS)(function)))


def short_kernel(function: Function) -> Function:
    """A kernel so short that it keeps the GIL: getting it back would take longer than the call."""
    return cast(Function, cache.enable_caching(numba.njit(**_OPTIONS)(function)))


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call. It is inlined there."""
    options: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def c_callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function that C calls, with no Python behind it."""
    return numba.cfunc(signature, **_OPTIONS)(function)
