import numpy as np
import pytest
from support.signals import RATE, melody, play, tone

from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.analyzer import DESCRIBED_NOTES, Analyzer, NoteList
from pytimbre.analysis.descriptors import DescriptorExtractor


def test_however_a_stream_is_cut_the_answers_are_the_same():
    sound = play(melody([50, 62, 62, 38, 81], 0.3, gap=0.03) + melody([69, 71] * 4, 0.08, start=1.9))
    offline, analyzer, notes = analyze_blocks([sound], RATE), Analyzer(RATE, DESCRIBED_NOTES), NoteList()
    cuts = np.cumsum(np.random.default_rng(0).integers(0, 700, 600))
    live = np.concatenate(
        [*(notes.collect(*analyzer.push(each)) for each in np.split(sound, cuts)), notes.collect(*analyzer.finish())]
    )
    assert len(offline.notes) == 13
    for ours, theirs in ((live, offline.frames), (notes.array(), offline.notes)):
        for name in ours.dtype.names:
            assert ours[name] == pytest.approx(theirs[name], rel=1e-3, abs=1e-4, nan_ok=True), name


def test_what_is_not_asked_for_is_not_computed():
    frames = DescriptorExtractor(RATE, ["rms"]).push(tone(220))
    assert frames["rms"].all()
    assert not any(frames[name].any() for name in ("brightness", "f0", "odd", "loudness"))
