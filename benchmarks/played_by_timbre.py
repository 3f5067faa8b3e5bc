"""How closely the clarinet plays recordings, and how soon it follows a leader. Usage: played_by_timbre.py [AUDIO...].

The leader is run in step with the engine, 5 ms at a time, so a device's own latency comes on top.
"""

import sys
import time
from pathlib import Path

import numpy as np
from common import scratch
from note_delay import NOTES, STEP_S, line
from support.signals import RATE, excerpt, hertz, hold, melody, partial, play
from support.stage import led_by

from pytimbre.performance.rendering import remarks_on, render_to_file


def delays_ms(sound, pitches):
    """From each note's start until our fundamental is within 10 dB of its level."""
    played = led_by(np.pad(sound, (0, RATE // 2)))
    for index, pitch in enumerate(pitches):
        start, others = 0.2 + STEP_S * index, abs(hertz(pitch) - hertz(pitches[index - 1]))
        # The window must be long enough to tell this note from the last.
        around = partial(
            excerpt(played, start - 0.2, start + 0.5), hertz(pitch), max(min(2 * others, hertz(pitch)), 25)
        )
        envelope = excerpt(np.abs(around), 0.2, 0.2 + STEP_S)
        yield 1000 * np.argmax(envelope > 0.316 * envelope.max()) / RATE


def main(recordings):
    pitches = line(57, 84)
    for kind, sound in (
        ("tongued clarinet", play(melody(pitches, STEP_S, 0.09, 0.2, 110))),
        ("slurred clarinet", play(melody(pitches, STEP_S, start=0.2))),
        ("tongued tone", hold(pitches, STEP_S, gap=0.09)),
        ("instant slurs", hold(pitches, STEP_S)),
    ):
        median, late = np.percentile(list(delays_ms(sound, pitches)), (50, 95))
        print(f"Leader, {kind} ({NOTES} notes): median {median:.0f} ms, 95th percentile {late:.0f} ms")
    with scratch() as folder:
        for path in map(Path, recordings):
            start = time.perf_counter()
            played = render_to_file(path, folder / "out.wav", RATE, {}, None, None, "any")
            speed = played.time[-1] / (time.perf_counter() - start)
            brightness, level = played.errors()
            figures = *np.percentile(brightness, (50, 90)), np.percentile(level, 90), speed
            print(path.name, "brightness {:.1%}, {:.1%}; level {:.1f} dB; {:.0f} times real time".format(*figures))
            print(*(f"    {remark}\n" for remark in remarks_on(played)), sep="", end="")


if __name__ == "__main__":
    main(sys.argv[1:])
