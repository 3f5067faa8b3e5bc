import itertools
import tracemalloc

import numpy as np
import pytest
import soxr
from scipy.signal import butter, sosfilt
from support.signals import CLEAN, RATE, hertz, hold, melody, play, tone

from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.analyzer import DESCRIBED_NOTES, Analyzer
from pytimbre.analysis.notes.events import Attack, NoteOff, NoteOn, Transition
from pytimbre.analysis.pitch import tracker
from pytimbre.analysis.pitch.downsampling import FRAME_S

TIMBRES = {
    "mellow": (0.3, 0.15, 0.1, 0.05),
    "hollow": (0.15, 0.005, 0.2, 0.01, 0.12, 0.02, 0.08),
    "no fundamental to speak of": (0.01, 0.2, 0.15, 0.15, 0.1, 0.1),
    "pulses": (0.03,) * 16,
}


def live(sound):
    """Each event, with how much had been heard when it was told."""
    analyzer = Analyzer(RATE, DESCRIBED_NOTES, live=True)
    return [
        (end / RATE, event) for end in range(48, len(sound), 48) for event in analyzer.push(sound[end - 48 : end])[1]
    ]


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
    notes = notes_of(play(melody(pitches, step, gap, velocity=120)))  # hard, so that the first note speaks at once
    assert notes["pitch"] == pytest.approx(pitches, abs=0.1)
    assert notes["onset"] == pytest.approx(0.1 + step * np.arange(len(pitches)), abs=0.04)


def test_a_whisper_after_fortissimo_is_still_a_note():
    events = melody([60], 0.4, 0.1, velocity=127) + melody([62], 0.4, 0.1, start=0.5, velocity=16)
    assert notes_of(play(events))["pitch"] == pytest.approx([60, 62], abs=0.1)


@pytest.mark.parametrize(
    ("pitch", "depth"), [(35, 0.3), (38, 1), (42, 0.5), (45, 0.7), (45, 1), (50, 1), (57, 0.3), (57, 1), (76, 1)]
)
@pytest.mark.parametrize("speed", [4.5, 6, 7])
def test_vibrato_splits_no_note(pitch, depth, speed):
    wave = np.sin(2 * np.pi * speed * np.arange(2 * RATE) / RATE + 1)
    sound = tone(hertz(pitch + depth * wave), seconds=2) * (1 + 0.25 * wave).astype(np.float32)
    assert notes_of(sound)["pitch"] == pytest.approx([pitch], abs=0.1)
    assert [type(event) for event in Analyzer(RATE, DESCRIBED_NOTES, live=True).push(sound)[1]] == [Attack, NoteOn]


@pytest.mark.parametrize("pair", [[34, 35], [40, 42], [42, 43]])
@pytest.mark.parametrize("step", [0.08, 0.12])
def test_a_fast_trill_of_the_bass_clarinet(pair, step):
    for sound in (play(melody(pair * 6, step)), hold(pair * 6, step)):
        assert notes_of(sound)["pitch"] == pytest.approx(pair * 6, abs=0.3)


def test_the_indices_rank_legato_to_staccatissimo():
    takes = [notes_of(play(melody([62, 64, 66, 67], 0.4, gap), **CLEAN)) for gap in (-0.002, 0.07, 0.2, 0.3)]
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


@pytest.mark.parametrize("gap", [0, 0.1], ids=["slurred", "tongued"])
@pytest.mark.parametrize("timbre", TIMBRES)
@pytest.mark.parametrize(
    "pitches", [[57, 59, 64, 76, 75, 52], [34, 35, 34, 36, 48, 36, 43, 42, 47, 50, 38, 62]], ids=["middle", "bass"]
)
def test_live_an_onset_comes_within_30_ms_and_its_pitch_within_80(pitches, timbre, gap):
    told, starts = live(hold(pitches, 0.3013, TIMBRES[timbre], gap)), 0.2 + 0.3013 * np.arange(len(pitches))
    for kind, limit in ((Attack, 0.025), (NoteOn, 0.075)):  # the daemon's step of 5 ms comes on top
        times = np.array([when for when, event in told if isinstance(event, kind)])
        # Cutting a tone dead makes a click, which may be an onset too.
        delays = times[((times - 0.2) % 0.3013 < 0.3013 - gap) & (times < starts[-1] + 0.3)] - starts
        assert ((delays > 0) & (delays <= limit)).all(), delays
    assert [event.pitch for _, event in told if isinstance(event, NoteOn)] == pytest.approx(pitches, abs=0.3)
    assert [type(event) for _, event in told if not isinstance(event, Attack)][:5] == [
        *(NoteOn, NoteOff, NoteOn, Transition, NoteOff)
    ]


@pytest.mark.parametrize("gap", [0, 0.1], ids=["slurred", "tongued"])
def test_a_mellow_line_has_one_timely_onset_a_note_and_none_in_its_rests(gap):
    sound = hold([57, 59, 64, 76, 75, 52], 0.3, gap=gap)
    told = live(sound * np.interp(np.arange(len(sound)) / RATE, [1.98, 2], [1, 0]).astype(np.float32))
    for kind, limit in ((Attack, 0.025), (NoteOn, 0.075)):
        delays = np.array([when for when, event in told if isinstance(event, kind)]) - (0.2 + 0.3 * np.arange(6))
        assert ((delays > 0) & (delays <= limit)).all(), delays


@pytest.mark.parametrize("rate", [8000, 44100, 96000])
def test_low_notes_are_the_same_at_any_rate_and_however_the_stream_is_cut(rate):
    pitches = [34, 35, 41, 53, 41]
    sound = soxr.resample(play(melody(pitches, 0.25)), RATE, rate)
    cuts = np.sort(np.random.default_rng(0).integers(0, len(sound), 300))
    whole, pieces = (analyze_blocks(blocks, rate).notes for blocks in ([sound], np.split(sound, cuts)))
    assert whole["pitch"] == pytest.approx(pitches, abs=0.1)
    for column in ("onset", "offset", "pitch"):
        assert pieces[column] == pytest.approx(whole[column], abs=1e-5)


@pytest.mark.parametrize("window_s", [0.046, 0.093])
def test_the_lowest_notes_are_found_under_any_window(window_s):
    assert analyze_blocks([hold([24, 26, 29], 0.5)], RATE, window_s).notes["pitch"] == pytest.approx(
        [24, 26, 29], abs=0.1
    )


@pytest.mark.parametrize("pitches", [(67, 60), (67, 62), (64, 67)])
def test_two_notes_that_overlap_make_no_low_one(pitches):
    fade = np.interp(np.arange(RATE) / RATE, [0.4, 0.6], [1, 0]).astype(np.float32)
    sound = tone(hertz(pitches[0])) * fade + tone(hertz(pitches[1])) * (1 - fade)
    assert [pitch for pitch, _ in itertools.groupby(notes_of(sound)["pitch"].round(1))] == list(pitches)


@pytest.mark.parametrize("pitch", [44, 47, 50])
@pytest.mark.parametrize("detuning", [0.9, 1.1])
def test_a_body_that_rings_under_a_plucked_note_is_not_its_pitch(pitch, detuning):
    time = np.arange(RATE) / RATE
    sound = tone(hertz(pitch)) * np.exp(-3 * time) + tone(detuning * hertz(pitch - 12), [0.1]) * np.exp(-6 * time)
    assert notes_of(np.r_[np.zeros(4800), sound].astype(np.float32))["pitch"] == pytest.approx([pitch], abs=0.1)


@pytest.mark.parametrize("amplitudes", [(0.1, 0.3), (0.07, 0.3, 0.03, 0.05)])
def test_a_fundamental_far_under_its_octave_is_still_the_pitch(amplitudes):
    pitches = [36, 38, 43, 41, 48, 47]
    assert notes_of(hold(pitches, 0.3, amplitudes))["pitch"] == pytest.approx(pitches, abs=0.1)


def test_an_attack_out_of_silence_has_no_false_low_pitch():
    sound = play(melody([62], 0.2))
    for shift in range(0, 560, 40):
        f0 = Analyzer(RATE, DESCRIBED_NOTES, live=True).push(sound[shift:9000])[0]["f0"]
        assert f0[f0 > 0].min() > hertz(55)


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_is_no_note_but_a_quiet_note_at_its_pitch_is(mains):
    sound = play(melody([62, 64], 0.8, gap=0.5, start=0.5))
    hum = tone(mains, (0.003, 0.0015, 0.0015), len(sound) / RATE)
    assert notes_of(sound + hum)["pitch"] == pytest.approx([62, 64], abs=0.1)
    assert notes_of(np.r_[0 * hum, hum])["f0"] == pytest.approx([mains], abs=1)


@pytest.mark.parametrize("corner", [80, 300])
def test_rumble_makes_no_stream_of_onsets(corner):
    noise = sosfilt(butter(4, corner, fs=RATE, output="sos"), np.random.default_rng(0).normal(0, 1, 20 * RATE))
    events = Analyzer(RATE, DESCRIBED_NOTES, live=True).push((0.03 * noise / noise.std()).astype(np.float32))[1]
    assert sum(isinstance(event, Attack) for event in events) <= 3


def test_a_file_and_a_live_stream_need_the_same_compiled_code():
    notes_of(tone(220))
    live(tone(220, seconds=0.1))
    assert len(tracker._run.signatures) == 1


def test_an_unpitched_hit_is_an_onset_but_no_note():
    hit = np.r_[np.zeros(9600), np.random.default_rng(0).normal(0, 0.2, 9600) * np.exp(-np.arange(9600) / 1000)]
    assert [type(event) for event in Analyzer(RATE, DESCRIBED_NOTES, live=True).push(hit.astype(np.float32))[1]] == [
        Attack
    ]


@pytest.mark.parametrize("seed", range(12))
def test_any_jumble_of_sounds_gives_orderly_notes(seed):
    rng = np.random.default_rng(seed)
    rate, pieces = int(rng.choice([4000, 11025, 48000, 192000])), []
    for _ in range(40):
        seconds, pitch = rng.uniform(0.005, 0.25), rng.uniform(20, 80)
        time = np.arange(round(seconds * rate)) / rate
        glide = hertz(pitch + rng.choice([0, 0, 20, -60]) * time)
        sound = (tone(glide, rng.random(5), seconds, rate), rng.normal(0, 0.3, len(time)), 0 * time + 1, 0 * time)
        pieces.append(sound[rng.choice(4, p=[0.7, 0.1, 0.05, 0.15])] * 10 ** rng.uniform(-3, 0))
    samples = np.concatenate(pieces).astype(np.float32)
    notes = analyze_blocks([samples], rate, rng.choice([0.01, 0.046, 0.5]), 0.01).notes
    assert len(notes) > 5
    assert all(np.isfinite(notes[name][:-1]).all() for name in notes.dtype.names)
    assert (notes["onset"] < notes["offset"]).all()
    assert (notes["offset"][:-1] <= notes["onset"][1:] + 1e-9).all()
    told = [
        type(event)
        for event in Analyzer(rate, DESCRIBED_NOTES, live=True).push(samples)[1]
        if isinstance(event, Attack | NoteOn)
    ]
    assert all(before is Attack for before, kind in itertools.pairwise([None, *told]) if kind is NoteOn)


def test_a_drone_takes_bounded_memory_and_a_year_old_clock_still_counts():
    analyzer, second = Analyzer(8000, DESCRIBED_NOTES, live=True), tone(200, rate=8000)
    year_s = 366 * 86400
    analyzer.extractor.framer.count = round(year_s * 8000 / analyzer.extractor.framer.hop)
    analyzer._heard, analyzer._tracker._state.steps = year_s * 8000, 2 * round(year_s / FRAME_S)
    tracemalloc.start()
    sizes = []
    for _ in range(150):
        analyzer.push(second)
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(sizes[100:]) < max(sizes[:50]) + 200_000
    (note,) = (event.note for event in analyzer.finish()[1] if isinstance(event, NoteOff))
    assert (note["offset"] - note["onset"], note["f0"]) == pytest.approx((150, 200), abs=0.1)


@pytest.mark.parametrize(("share", "decay_s"), [(0.5, 0.02), (0.1, 0.06)])
def test_a_note_that_is_slurred_to_from_a_louder_one_lasts_to_its_end(share, decay_s):
    sound = hold([64, 62, 67], 0.3)
    time = np.arange(len(sound)) / RATE
    level = np.where(time < 0.8, share + (1 - share) * np.exp(-np.maximum(time - 0.5, 0) / decay_s), 1)
    assert notes_of((sound * level).astype(np.float32))["offset"] == pytest.approx([0.5, 0.8, 1.1], abs=0.025)
