from pathlib import Path

import numpy as np
import pytest
from support.signals import CLICKS, clicked, hold, written

from pytimbre.analysis.reports import Job, run
from pytimbre.files.midi.midi_file import read_midi
from pytimbre.midi import CONTROL

LINE = 0.02 * hold([57, 60, 64, 62, 59], 0.8, gap=0.15)


def reported(sound):
    spans = run(Job(written(Path("in.wav"), sound, subtype="FLOAT"), midi=Path("out.mid"), breath=True)).spans
    later = [message for message in read_midi(Path("out.mid")) if message.time > 1.5]
    breath = max(message.second for message in later if message.kind == CONTROL)
    return [spans[name][1] for name in ("rms", "f0", "brightness")], [
        breath,
        *(each.velocity for each in later if each.velocity),
    ]


@pytest.mark.parametrize("click", CLICKS)
@pytest.mark.parametrize("channels", [1, 2])
def test_a_click_moves_neither_the_summary_nor_the_dynamics(click, channels):
    plain, after = (reported(np.column_stack([first, LINE][:channels])) for first in (LINE, clicked(LINE, click, 0.6)))
    assert after[0] == pytest.approx(plain[0], rel=0.05)
    assert after[1] == pytest.approx(plain[1], abs=3)
