import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import signals
from support.signals import RATE, cents_from, hertz, level_db, melody, part, play, usual_brightness

from pytimbre.clarinet.controls import BY_NAME, CLARINET
from pytimbre.clarinet.voicing import BEATING_BREATH
from pytimbre.engine.engine import Engine
from pytimbre.engine.offline import Performance
from pytimbre.engine.state import STATE, Action


def held(pitch, seconds=0.6, rate=RATE, **settings):
    """The steady part of one note."""
    return part(play(melody([pitch], seconds, start=0), rate, **settings), 0.2, seconds, rate)


@pytest.mark.parametrize("rate", [44100, 48000, 88200, 96000])
def test_in_tune_and_in_register_from_bass_clarinet_to_altissimo(rate):
    chance = np.random.default_rng(rate)
    for pitch in (34, 50, 94, *chance.integers(34, 95, 12)):
        for breath in (0.1, chance.uniform(0.1, 1), 1):
            note = held(int(pitch), 0.9, rate, breath=breath, lip=chance.uniform())
            assert abs(cents_from(note, hertz(pitch), rate)) < 3, (pitch, breath)


@pytest.mark.parametrize("pitch", [50, 69, 90])
def test_a_crescendo_keeps_its_pitch_and_grows_louder_and_brighter(pitch):
    sound = play([(0.02 * value, 0xB0, 2, value) for value in range(128)] + melody([pitch], 2.7, start=0))
    steps = [part(sound, start, start + 0.25) for start in np.arange(0.25, 2.5, 0.3)]
    assert max(abs(cents_from(step, hertz(pitch))) for step in steps) < 3
    levels = [level_db(step) for step in steps]
    assert levels == sorted(levels)
    assert level_db(held(pitch, breath=1)) - level_db(held(pitch, breath=0.1)) > 25
    assert (np.diff([usual_brightness(step) for step in steps]) > 0).all()


def test_brightness_leaps_where_the_reed_starts_to_beat():
    breaths = np.linspace(0.2, 1, 9)
    steps = np.diff(np.log([usual_brightness(held(58, breath=breath)) for breath in breaths]))
    assert breaths[steps.argmax()] < BEATING_BREATH < breaths[steps.argmax() + 1]
    assert steps.max() > 1.7 * np.median(steps)


def test_lip_changes_colour_but_not_pitch_or_level():
    firm, loose = (held(62, lip=lip) for lip in (0, 1))
    assert usual_brightness(loose) > 1.3 * usual_brightness(firm)
    assert abs(cents_from(loose, hertz(62)) - cents_from(firm, hertz(62))) < 1
    assert level_db(loose) == pytest.approx(level_db(firm), abs=0.5)


def test_even_harmonics_come_up_in_the_upper_register():
    def second_over_first(pitch):
        frequencies, magnitudes = signals.spectrum(held(pitch))
        first, second = (magnitudes[np.abs(frequencies - h * hertz(pitch)) < 20].max() for h in (1, 2))
        return 20 * np.log10(second / first)

    assert second_over_first(55) < -20
    assert second_over_first(84) > -12


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({"bend": 0.37}, hertz(69.37)), ({"transpose": -2}, hertz(67)), ({"a4": 415}, 415), ({"length": 0.5}, 170)],
)
def test_pitch_settings(settings, expected):
    assert abs(cents_from(held(69, **settings), expected)) < 1


def test_notes_beyond_the_range_are_played_in_the_nearest_octave():
    assert abs(cents_from(held(108), hertz(96))) < 3


def test_glide_takes_its_time():
    sound = play(melody([60, 64], [0.5, 2.5], start=0), glide=2)
    assert abs(cents_from(part(sound, 1.47, 1.53), hertz(62))) < 20


@pytest.mark.parametrize("pair", [(62, 63), (50, 69), (69, 50), (94, 50), (50, 94), (74, 62)])
def test_a_slur_has_no_gap_no_click_and_lands_in_register(pair):
    sound = play(melody(pair, 0.5, start=0))
    steady = [part(sound, 0.25, 0.45), part(sound, 0.6, 0.95)]
    around = [level_db(part(sound, start, start + 0.01)) for start in np.arange(0.48, 0.6, 0.002)]
    assert min(around) > min(map(level_db, steady)) - 8
    assert np.abs(np.diff(part(sound, 0.48, 0.6))).max() < 1.3 * max(np.abs(np.diff(each)).max() for each in steady)
    assert abs(cents_from(steady[1], hertz(pair[1]))) < 3


def test_lifting_a_trill_finger_goes_back_to_the_held_note():
    sound = play([*melody([62], 1, start=0), *melody([64], 0.2, start=0.2)])
    assert abs(cents_from(part(sound, 0.26, 0.39), hertz(64))) < 5
    assert abs(cents_from(part(sound, 0.5, 0.9), hertz(62))) < 3


def test_a_repeated_note_is_tongued():
    sound = play(melody([62, 62], 0.4, gap=0, start=0))
    assert level_db(part(sound, 0.425, 0.435)) < level_db(part(sound, 0.2, 0.35)) - 15


def test_velocity_shapes_the_tongue():
    def early_db(velocity):
        sound = play(melody([62], 0.5, start=0, velocity=velocity), breath=0.7)
        return level_db(part(sound, 0.01, 0.02)) - level_db(part(sound, 0.3, 0.5))

    assert early_db(127) > -3
    assert early_db(10) < -10


def test_seven_bit_breath_leaves_no_zipper():
    steps = [(0.02 * i, 0xB0, 2, 60 + i) for i in range(60)]
    sound = part(play(steps + melody([69], 1.2, start=0), noise=0), 0.3, 1.1)
    assert signals.between_harmonics_db(sound, 440) < -55


@pytest.mark.parametrize(("name", "least_db"), [("growl", -22), ("flutter", -30), ("noise", -42)])
def test_growl_flutter_and_breath_noise_fill_in_between_the_harmonics(name, least_db):
    assert signals.between_harmonics_db(held(69, noise=0), 440) < -60
    assert signals.between_harmonics_db(held(69, **{name: 1}), 440) > least_db


def test_vibrato_swings_30_cents():
    sound = play(melody([69], 2.2, start=0), vibrato=1, vibrato_rate=0.5)
    swing = [cents_from(part(sound, middle - 0.04, middle + 0.04), 440) for middle in (0.5, 1.5)]
    assert swing == pytest.approx([30, -30], abs=2)


def test_a_free_reed_squeaks():
    assert math.isinf(cents_from(held(62, reed_frequency=2200, reed_damping=0.1), hertz(62)))


def test_the_physical_face_speaks_only_above_its_threshold():
    quiet, speaking = (held(53, 2, gamma=gamma, zeta=0.35, noise=0)[-9600:] for gamma in (0.32, 0.45))
    assert level_db(quiet) < -100
    assert level_db(speaking) > -40
    assert -60 < cents_from(speaking, hertz(53)) < 0  # untuned, the reed pulls it flat


def test_no_dc_no_clipping_and_true_silence_afterward():
    for pitch in (34, 50, 94):
        sound = play([*melody([pitch], 1, start=0, velocity=127), (1.5, 0xB0, 1, 0)], pan=-1, lip=1)
        assert abs(np.average(part(sound, 0.3, 0.9), weights=np.hanning(28800))) < 1e-4
        assert np.abs(sound).max() < 0.99
        assert not part(sound, 1.3, 1.5).any()


def test_sixteen_voices_at_full_gain_do_not_clip():
    engine = Engine()
    for voice in range(16):
        engine.set_control(voice, "gain", 4)
        engine.post(Action.NOTE, voice, 50 + voice, 127)
    assert 0.9 < np.abs(engine.run(RATE)).max() < 0.99


def test_the_output_does_not_depend_on_the_block_size():
    events = signals.timed([*melody([50, 62, 81], 0.21), *melody([57], 0.5, channel=5), (0.3, 0xE0, 0, 90)])
    first, *others = (
        np.vstack(list(Performance(events, settings={"gain": 4}).blocks(size))) for size in (4096, 1, 33, 128)
    )
    assert all(np.array_equal(first, other) for other in others)


def test_a_voice_is_the_same_whatever_its_neighbours_play():
    alone = play(melody([62], 0.5), **{"clarinet/output": 1})
    together = play(melody([62], 0.5) + melody([80], 0.5, channel=1), **{"clarinet/output": 1, "clarinet2/output": 2})
    assert together * math.sqrt(2) == pytest.approx(alone, abs=1e-6)


def setting_values(name):
    value = CLARINET.members[name].value
    return st.sampled_from(value.words) if value.choices else st.floats(*value.range)


GESTURES = st.one_of(
    *(st.tuples(st.just(name), setting_values(name)) for name in BY_NAME),
    *[st.tuples(st.floats(0, 127), st.floats(0, 127))] * 6,
)


def floats_in(array):
    if array.dtype.names:
        return [each for name in array.dtype.names for each in floats_in(array[name])]
    return [array] if array.dtype.kind == "f" else []


@settings(max_examples=60)
@given(st.lists(st.tuples(GESTURES, st.integers(0, 3000)), min_size=10, max_size=40))
def test_no_sequence_leaves_nan_a_runaway_a_denormal_or_a_broken_voice(sequence):
    engine = Engine()
    engine.post(Action.NOTE, 0, 60, 100)
    for (key, value), frames in sequence:
        engine.set_control(0, key, value) if isinstance(key, str) else engine.post(Action.NOTE, 0, key, value)
        assert (np.abs(engine.run(frames)) < 0.99).all()
    engine.run(RATE)
    for name in ("guides", "voices"):
        for values in floats_in(np.asarray(engine.state[name], STATE[name].base)):
            assert np.isfinite(values).all()
            assert not ((values != 0) & (np.abs(values) < np.finfo(values.dtype).tiny)).any()
    engine.post(Action.PANIC)
    for name in BY_NAME:
        engine.set_control(0, name, CLARINET.members[name].value.default)
    assert not engine.run(4800)[2400:].any()
    engine.post(Action.NOTE, 0, 69, 100)
    assert abs(cents_from(engine.run(RATE // 2)[9600:, 0], 440)) < 1
