"""The audio callback: one C function around the block function, and its machine code."""

import functools
import hashlib
from typing import NamedTuple

import llvmlite.binding as llvm
import numpy as np
from numba import types

from pytimbre.engine.process_block import process
from pytimbre.engine.state import SPARE_FRAMES, STATE, offset_of
from pytimbre.jit import cache
from pytimbre.jit.atomic_counters import acquire
from pytimbre.jit.decorators import c_callback, inlined
from pytimbre.jit.machine_code_loader import target_machine
from pytimbre.jit.pointers import record_reader, samples_at
from pytimbre.jit.records import Record, fields

_DROPOUT_FLAGS = 0b0110  # PortAudio's input overflow and output underflow
_CONTINUE = 0
_SPARE = offset_of("spare_output")
_CLOCK_TOLERANCE = 1.002  # a device's clock may be this much slower than the computer's
_state_at = record_reader(STATE)
_times_at = record_reader(np.dtype(fields(np.float64, "input", "current", "output")))  # PaStreamCallbackTimeInfo


@inlined
def _has_underrun(state: Record, frames: int, now: float) -> bool:
    """Whether more time has passed than there was sound to play."""
    left = state.buffered_s - (now - state.buffered_at) if state.buffered_at > 0 else state.buffer_s
    full = state.buffer_s + frames / state.rate
    state.buffered_s = full if left < 0 else min(left + _CLOCK_TOLERANCE * frames / state.rate, full)
    state.buffered_at = now
    return bool(left < 0)


def _callback(device_input: int, output: int, frames: int, times: int, flags: int, user: int) -> int:
    state = _state_at(user)
    state.block = frames
    state.device_calls += 1
    if not acquire(state.device_in_charge):
        state.buffered_at = 0.0
        played = samples_at(output, frames if output else 0, state.device_outputs)
        for i in range(played.shape[0]):
            for channel in range(played.shape[1]):
                played[i, channel] = 0.0
        return _CONTINUE
    if flags & _DROPOUT_FLAGS or (state.buffer_s > 0 and _has_underrun(state, frames, _times_at(times).current)):
        state.dropouts += 1
    captured = samples_at(device_input, frames, state.device_inputs if device_input else 0)
    start, piece = 0, len(captured) if output else SPARE_FRAMES
    while start < len(captured):
        end = min(start + piece, len(captured))
        process(state, captured[start:end], samples_at(output or user + _SPARE, end - start, state.device_outputs))
        start = end
    return _CONTINUE


class MachineCode(NamedTuple):
    symbol: str
    object_file: bytes


def compiled() -> tuple[str, str]:
    """The callback's symbol, and its module as LLVM text."""
    address = types.intp
    function = c_callback(_callback, types.intc(address, address, types.ulong, address, types.ulong, address))
    return function.native_name, function.inspect_llvm()


@functools.cache
def machine_code() -> MachineCode:
    """The callback as an object file, so that the device's process needs neither numba nor its memory."""
    processor = f"{llvm.get_host_cpu_name()} {llvm.get_host_cpu_features().flatten()}"
    folder, name = cache.cache_folder(__name__), f"{hashlib.sha256(processor.encode()).hexdigest()[:12]}.code"
    if stored := cache.read(folder, name):
        stored_symbol, _, object_file = stored.partition(b"\n")
        return MachineCode(stored_symbol.decode(), object_file)
    symbol, text = compiled()
    code = MachineCode(symbol, target_machine().emit_object(llvm.parse_assembly(text)))
    cache.write(folder, name, symbol.encode() + b"\n" + code.object_file)
    return code
