"""A bank of band-pass filters that tracks each band's power, with less delay than an FFT of equal resolution."""

import numpy as np

from pytimbre.jit.decorators import kernel

_STAGES = 3  # of one complex pole each: a gammatone filter, whose magnitude has no ripple to be smoothed away
_NO_DENORMALS = 1e-30


class Resonators:
    """Step n covers the samples from n * step on, however the stream is cut into blocks."""

    def __init__(self, centres_hz: np.ndarray, half_widths_hz: np.ndarray, rate: float, step: int) -> None:
        poles = np.exp(2 * np.pi * (1j * centres_hz - half_widths_hz) / rate)
        # A high-pass an octave under each centre keeps DC out, and rumble from leaking into every channel at once.
        coefficients, delay = 1 - np.exp(-np.pi * centres_hz / rate), np.exp(-2j * np.pi * centres_hz / rate)
        high_pass_gain = np.abs((1 - coefficients) * (1 - delay) / (1 - (1 - coefficients) * delay))
        self._design = np.array([poles.real, poles.imag, (1 - np.abs(poles)) ** _STAGES / high_pass_gain, coefficients])
        self._memory = np.zeros((2 * _STAGES + 1, len(poles)))
        self._step, self._pending, self._begun = step, np.zeros(0, np.float32), False

    def push(self, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each step that these samples complete: a row of the channels' powers, and the total power."""
        pending = np.concatenate((self._pending, samples), dtype=np.float32)
        if len(pending) and not self._begun:
            self._memory[-1], self._begun = pending[0], True  # so that DC makes no step
        count = len(pending) // self._step
        self._pending = pending[count * self._step :]
        powers, total_powers = np.zeros((count, self._memory.shape[1])), np.zeros(count)
        _resonate(pending, self._step, self._design, self._memory, powers, total_powers)
        return powers, total_powers


@kernel
def _resonate(
    samples: np.ndarray, step: int, design: np.ndarray, memory: np.ndarray, powers: np.ndarray, total_powers: np.ndarray
) -> None:
    cosines, sines, gains, coefficients, offsets = design[0], design[1], design[2], design[3], memory[-1]
    for row in range(len(powers)):
        power = powers[row]
        for i in range(row * step, (row + 1) * step):
            sample = samples[i] + _NO_DENORMALS
            for c in range(len(power)):
                offsets[c] += coefficients[c] * (sample - offsets[c])
                real, imaginary = gains[c] * (sample - offsets[c]) + _NO_DENORMALS, 0.0
                for stage in range(_STAGES):
                    old_real, old_imaginary = memory[2 * stage, c], memory[2 * stage + 1, c]
                    real += cosines[c] * old_real - sines[c] * old_imaginary
                    imaginary += cosines[c] * old_imaginary + sines[c] * old_real
                    memory[2 * stage, c], memory[2 * stage + 1, c] = real, imaginary
                power[c] += (real * real + imaginary * imaginary) * (1 / step)
            total_powers[row] += (sample - offsets[0]) ** 2 / step
