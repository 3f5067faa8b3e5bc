"""Streams one voice's audio into a patch.

The patch plays a ring buffer of blocks at its own rate, and reports its position now and then. This module resamples
the audio, a little faster or slower as the two clocks drift, so that writing stays just ahead of that position.
"""

import math
import statistics
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pytimbre.dsp.resampling import read_between, sinc_table
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import VOICE_RING

BLOCK, RING_BLOCKS, PACKET_BLOCKS = 64, 2048, 4
MIN_RATE = 16_000
_REPORT_TIMEOUT_S = 0.3  # with no report for this long, the patch's sound is off
_SHORTEST_PERIOD_S = 0.0045  # a patch cannot feed back in less than a block
_MEDIAN_REPORTS = 15  # enough that a brief stall, from which the patch catches up, does not move the median
_SMALL_BLOCK_S = 0.006  # the default delay already covers a device block of this length
# A PI controller corrects the lead in about 20 s, without overshoot, and detunes by 1.7 cents at most.
_SMOOTHING_S, _PROPORTIONAL, _INTEGRAL, _MAX_TRIM = 1.0, 0.1, 0.0025, 0.001


class Report(NamedTuple):
    rate: int
    block: float  # the block that the patch is playing
    delay: float
    frame: int  # the engine's frame when the report arrived


class Packet(NamedTuple):
    block: int
    period: float
    samples: np.ndarray


class VoiceStream:
    def __init__(self, engine: Engine, voice: int) -> None:
        self._engine, self.voice, self._ring = engine, voice, engine.state.voice_rings[voice]
        self.reports: deque[Report] = deque(maxlen=_MEDIAN_REPORTS)  # appended to from any thread
        self._last: Report | None = None
        self._engine_rate = 0
        self._frame, self._fraction, self._block = 0, 0.0, 0  # the next frame to read, and block to write
        self._errors: deque[float] = deque(maxlen=_MEDIAN_REPORTS)
        self._error = self._drift = self._trim = 0.0

    @property
    def playing(self) -> bool:
        return self._last is not None

    def packets(self) -> Iterator[Packet]:
        """All the whole blocks that the engine has made since the last call."""
        end, rate = self._engine.frame, self._engine.rate
        if self._last and (end - self._last.frame > _REPORT_TIMEOUT_S * rate or rate != self._engine_rate):
            self._last = None
        while self.reports:
            self._apply_report(self.reports.popleft())
        if not self._last:
            return
        table, step = sinc_table(rate, self._last.rate), self._step(self._last)
        if (overwritten := end - self._frame - VOICE_RING * 3 // 4) > 0:
            self._skip(blocks := math.ceil(overwritten / step / BLOCK), step)
            self._block = (self._block + blocks) % RING_BLOCKS
        while (ready := int((end - table.shape[1] // 2 - self._frame - 1) / step / BLOCK)) > 0:
            blocks = min(ready, PACKET_BLOCKS, RING_BLOCKS - self._block)
            samples = np.empty(blocks * BLOCK, np.float32)
            read_between(self._ring, self._frame, self._fraction, step, table, samples)
            yield Packet(self._block, self._period(), samples)
            self._skip(blocks, step)
            self._block = (self._block + blocks) % RING_BLOCKS

    def _step(self, report: Report) -> float:
        return self._engine_rate / report.rate * (1 + self._trim)

    def _skip(self, blocks: int, step: float) -> None:
        whole, self._fraction = divmod(self._fraction + blocks * BLOCK * step, 1)
        self._frame += int(whole)

    def _period(self) -> float:
        hertz = self._engine.pitch_hz(self.voice) or 1 / _SHORTEST_PERIOD_S
        return math.ceil(_SHORTEST_PERIOD_S * hertz) / hertz

    def _apply_report(self, report: Report) -> None:
        last, self._last, block_s = self._last, report, BLOCK / report.rate
        # A device with long blocks makes its sound in bursts, which the lead has to cover too.
        lead = report.delay + max(int(self._engine.state.block) / self._engine.rate - _SMALL_BLOCK_S, 0) / 2
        if last is None or last.rate != report.rate:
            self._engine_rate, self._frame, self._fraction = self._engine.rate, report.frame, 0.0
            self._block = round(report.block + lead / block_s) % RING_BLOCKS
            self._forget_errors()
            return
        step = self._step(report)
        write_position = self._block + (report.frame - self._frame - self._fraction) / step / BLOCK
        error = (
            (write_position - report.block - lead / block_s + RING_BLOCKS / 2) % RING_BLOCKS - RING_BLOCKS / 2
        ) * block_s
        if report.delay != last.delay:
            self._jump(round(error / block_s), step)
            return
        self._errors.append(error)
        median_error, tolerance = statistics.median(self._errors), lead / 3
        if len(self._errors) == _MEDIAN_REPORTS and abs(median_error) > tolerance:  # one side has had a dropout
            self._jump(round(median_error / block_s), step)
            return
        seconds = (report.frame - last.frame) / self._engine_rate
        self._error += min(seconds / _SMOOTHING_S, 1.0) * (_clamp(error, tolerance) - self._error)
        self._drift = _clamp(self._drift + _INTEGRAL * self._error * seconds, _MAX_TRIM)
        self._trim = _clamp(self._drift + _PROPORTIONAL * self._error, _MAX_TRIM)

    def _jump(self, ahead: int, step: float) -> None:
        """A jump in either direction leaves a gap, which the patch conceals. A splice would click."""
        gap = max(-ahead, 1)
        self._skip(ahead + gap, step)
        self._block = (self._block + gap) % RING_BLOCKS
        self._forget_errors()

    def _forget_errors(self) -> None:
        self._errors.clear()
        self._error = 0.0


def _clamp(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
