import tracemalloc

import numpy as np
import pytest
from support.signals import RATE, hertz, melody, play, tone

from pytimbre.analysis.alignment import match_notes
from pytimbre.analysis.analyzer import Analyzer, analyze_blocks
from pytimbre.analysis.notes import Finished, Transition
from pytimbre.analysis.segmenter import Attack, Begins


def notes_of(samples):
    return analyze_blocks([samples], RATE).notes


@pytest.mark.parametrize(
    ("pitches", "step", "gap"),
    [
        ([50, 62, 74, 86, 55], 0.3, 0.08),
        ([50, 62, 74, 62, 50, 69, 50, 86], 0.25, -0.002),
        ([62] * 8, 0.15, 0),
        ([69, 70] * 10, 0.07, -0.002),
        (list(range(55, 80)), 0.08, -0.002),
        ([34, 36, 38, 38, 45, 50, 38], 0.3, 0),
    ],
    ids=["tongued", "slurred", "repeated", "trill", "fast", "bass"],
)
def test_notes_are_found(pitches, step, gap):
    notes = notes_of(play(melody(pitches, step, gap)))
    assert notes["pitch"] == pytest.approx(pitches, abs=0.1)
    assert notes["onset"] == pytest.approx(0.1 + step * np.arange(len(pitches)), abs=0.04)


def test_a_whisper_after_fortissimo_is_still_a_note():
    events = melody([60], 0.4, 0.1, velocity=127) + melody([62], 0.4, 0.1, start=0.5, velocity=16)
    assert notes_of(play(events))["pitch"] == pytest.approx([60, 62], abs=0.1)


@pytest.mark.parametrize(("pitch", "depth"), [(38, 1), (45, 0.7), (45, 1), (57, 0.3), (57, 1), (76, 1)])
@pytest.mark.parametrize("speed", [4.5, 6, 7])
def test_vibrato_splits_no_note(pitch, depth, speed):
    wave = np.sin(2 * np.pi * speed * np.arange(2 * RATE) / RATE + 1)
    notes = notes_of(tone(hertz(pitch + depth * wave), seconds=2) * (1 + 0.25 * wave).astype(np.float32))
    assert notes["pitch"] == pytest.approx([pitch], abs=0.1)


def test_a_fast_trill_of_the_bass_clarinet():
    assert notes_of(play(melody([40, 42] * 6, 0.12)))["pitch"] == pytest.approx([40, 42] * 6, abs=0.3)


def test_the_indices_rank_legato_to_staccatissimo():
    takes = [notes_of(play(melody([62, 64, 66, 67], 0.4, gap))) for gap in (-0.002, 0.07, 0.2, 0.3)]
    articulation, legato = ([take[name][:-1].mean() for take in takes] for name in ("articulation", "legato"))
    assert (np.diff(articulation) > 0.05).all()
    assert (np.diff(legato) < 0).all()
    assert (articulation[0], legato[0]) == pytest.approx((0, 1), abs=0.05)
    assert np.isnan(takes[0][-1]["articulation"])


def test_attack_release_and_transition_of_a_known_envelope():
    corners = [0.2, 0.4, 0.9, 1.2, 1.7, 1.9, 2.4, 2.5]
    shape = np.interp(np.arange(3 * RATE) / RATE, corners, [0, 1, 1, 0, 0, 1, 1, 0]).astype(np.float32)
    first = notes_of(tone(440, seconds=3) * shape)[0]
    expected = {"attack_time": 0.16, "release_time": 0.24, "attack_end": 0.4, "release_start": 0.9, "offset": 1.17}
    expected |= {"onset": 0.22, "temporal_centroid": 0.46, "articulation": 1 - 0.95 / 1.5, "legato": 0.25}
    assert {name: first[name] for name in expected} == pytest.approx(expected, abs=0.025)
    assert first["log_attack_time"] == pytest.approx(np.log10(first["attack_time"]))
    assert first["brightness"] == pytest.approx(440 * 1.1 / 0.6, rel=0.02)


@pytest.mark.parametrize("slurred", [False, True])
def test_live_an_onset_comes_within_30_ms_and_its_pitch_within_80(slurred):
    pitches, starts = [57, 59, 64, 76, 75, 52], 0.2 + 0.3 * np.arange(6)
    time = np.arange(round(2.3 * RATE)) / RATE
    index = np.clip(np.searchsorted(starts, time, side="right") - 1, 0, 5)
    sounding = (time >= 0.2) & (time < 2) & (slurred | (time - starts[index] < 0.2))
    sound, analyzer, told = tone(hertz(np.take(pitches, index)), seconds=2.3) * sounding, Analyzer(RATE), []
    for end in range(48, len(sound), 48):
        told += [(end / RATE, event) for event in analyzer.push(sound[end - 48 : end])[1]]
    for kind, limit in ((Attack, 0.025), (Begins, 0.075)):  # the daemon's step of 5 ms comes on top
        delays = np.array([when for when, event in told if isinstance(event, kind)]) - starts
        assert ((delays > 0) & (delays <= limit)).all(), delays
    assert [type(event) for _, event in told if not isinstance(event, Attack)][:5] == [
        *(Begins, Finished, Begins, Transition, Finished)
    ]


def test_an_unpitched_hit_is_an_onset_but_no_note():
    hit = np.r_[np.zeros(9600), np.random.default_rng(0).normal(0, 0.2, 9600) * np.exp(-np.arange(9600) / 1000)]
    assert [type(event) for event in Analyzer(RATE).push(hit.astype(np.float32))[1]] == [Attack]


def test_a_drone_takes_bounded_memory_and_a_year_old_clock_still_counts():
    analyzer, second = Analyzer(8000), tone(200, rate=8000)
    for framer in (analyzer.describer.framer, analyzer._tracker._framer):
        framer.count = round(366 * 86400 * 8000 / framer.hop)
    tracemalloc.start()
    sizes = []
    for _ in range(150):
        analyzer.push(second)
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(sizes[100:]) < max(sizes[:50]) + 200_000
    (note,) = (event.note for event in analyzer.finish()[1] if isinstance(event, Finished))
    assert (note["offset"] - note["onset"], note["f0"]) == pytest.approx((150, 200), abs=0.1)


def line(pitches, onsets=None):
    return np.rec.fromarrays([np.arange(len(pitches)) if onsets is None else onsets, pitches], names="onset,pitch")


def test_alignment_survives_a_missed_note_an_extra_one_and_another_key():
    pairs = match_notes(line([60, 62, 64, 65, 67, 69, 71]), line([65, 67, 70, 72, 80, 74, 76]))
    assert pairs.tolist() == [[0, 0], [1, 1], [3, 2], [4, 3], [5, 5], [6, 6]]


def test_alignment_tells_which_repeated_note_is_missing_and_finds_an_excerpt():
    assert match_notes(line([60, 60, 60, 62], [0, 1, 3, 4]), line([60, 60, 60, 60, 62]))[:, 1].tolist() == [0, 1, 3, 4]
    whole = line([60, 64, 62, 65, 67, 60, 62, 64, 65, 69, 71, 72])
    assert match_notes(line([60, 62, 64, 65]), whole)[:, 1].tolist() == [5, 6, 7, 8]
