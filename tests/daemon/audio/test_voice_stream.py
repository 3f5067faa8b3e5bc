"""Against a simulated patch, whose clock is not the engine's."""

import types

import numpy as np
import pytest

from pytimbre.daemon.audio.voice_stream import BLOCK, RING_BLOCKS, Report, VoiceStream
from pytimbre.engine.state import VOICE_RING

DELAY_S, BLOCKS_A_REPORT = 0.02, 16


class Patch:
    """Keeps the count of blocks that have come and are not yet played."""

    def __init__(self, rate=44100, drift=0.0, jitter_s=0.004):
        state = types.SimpleNamespace(voice_rings=np.zeros((1, VOICE_RING), np.float32), block=0)
        self.engine = types.SimpleNamespace(state=state, rate=48000, frame=0, pitch_hz=lambda _: 440.0)
        self.stream, self.rate, self.speed = VoiceStream(self.engine, 0), rate, 1 + drift
        self.rng, self.jitter_s = np.random.default_rng(0), jitter_s
        self.played, self.engine_s, self.written, self.gaps = 0, 10.0, None, 0

    def run(self, seconds, delay=DELAY_S):
        """Returns the lead at each report, in seconds."""
        leads = []
        for jitter in self.rng.uniform(0, self.jitter_s, round(seconds * self.rate / BLOCK / BLOCKS_A_REPORT)):
            self.played += BLOCKS_A_REPORT
            self.engine_s += BLOCKS_A_REPORT * BLOCK / self.rate / self.speed
            self.engine.frame = int((self.engine_s + jitter) * self.engine.rate) // 128 * 128
            self.stream.reports.append(Report(self.rate, self.played % RING_BLOCKS, delay, self.engine.frame))
            for packet in self.stream.packets():
                assert packet.block + len(packet.samples) // BLOCK <= RING_BLOCKS
                self.gaps += self.written not in (None, packet.block)
                self.written = (packet.block + len(packet.samples) // BLOCK) % RING_BLOCKS
            if self.written is not None:
                leads.append((self.written - self.played) % RING_BLOCKS * BLOCK / self.rate)
        return np.array(leads)


def test_an_hour_of_drift_leaves_no_gap():
    patch = Patch(drift=200e-6)
    leads = patch.run(3600)
    assert patch.gaps == 0
    assert 0.012 < leads.min() < leads.max() < 0.027
    assert leads[-2000:].mean() == pytest.approx(DELAY_S, abs=0.002)


@pytest.mark.parametrize(("rate", "drift"), [(48000, -500e-6), (96000, 500e-6)])
def test_worse_clocks_are_followed_too(rate, drift):
    patch = Patch(rate, drift)
    assert patch.run(120)[-500:].mean() == pytest.approx(DELAY_S, abs=0.002)
    assert patch.gaps == 0


@pytest.mark.parametrize("lost_s", [0.1, -0.05])
def test_after_a_dropout_on_either_side_the_delay_is_back_within_a_second(lost_s):
    patch = Patch()
    patch.run(2)
    if lost_s > 0:
        patch.engine_s += lost_s
    else:
        patch.played += round(-lost_s * patch.rate / BLOCK)
    assert patch.run(1)[-10:].mean() == pytest.approx(DELAY_S, abs=0.004)
    assert patch.gaps == 1


def test_a_new_delay_is_taken_at_once():
    patch = Patch()
    patch.run(1)
    assert patch.run(0.3, delay=0.06)[2:].mean() == pytest.approx(0.06, abs=0.004)
