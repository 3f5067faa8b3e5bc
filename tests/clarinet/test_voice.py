import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import signals
from support.signals import RATE, cents_from, excerpt, held, hertz, melody, play

from pytimbre.clarinet.controls import BY_NAME, CLARINET
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import STATE, Action


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({"bend": 0.37}, hertz(69.37)), ({"transpose": -2}, hertz(67)), ({"a4": 415}, 415), ({"length": 0.5}, 170)],
)
def test_pitch_settings(settings, expected):
    assert abs(cents_from(held(69, **settings), expected)) < 1


def test_notes_beyond_the_range_are_played_in_the_nearest_octave():
    assert abs(cents_from(held(108), hertz(96))) < 3


def test_seven_bit_breath_leaves_no_zipper():
    steps = [(0.02 * i, 0xB0, 2, 60 + i) for i in range(60)]
    sound = excerpt(play(steps + melody([69], 1.2, start=0), noise=0, life=0), 0.3, 1.1)
    assert signals.between_harmonics_db(sound, 440) < -55


@pytest.mark.parametrize(("name", "least_db"), [("growl", -22), ("flutter", -30), ("noise", -42)])
def test_growl_flutter_and_breath_noise_fill_in_between_the_harmonics(name, least_db):
    assert signals.between_harmonics_db(held(69, noise=0, life=0), 440) < -60
    assert signals.between_harmonics_db(held(69, life=0, **{name: 1}), 440) > least_db


def test_vibrato_swings_30_cents():
    sound = play(melody([69], 2.2, start=0), vibrato=1, vibrato_rate=0.5)
    swing = [cents_from(excerpt(sound, middle - 0.04, middle + 0.04), 440) for middle in (0.5, 1.5)]
    assert swing == pytest.approx([30, -30], abs=2)


def test_no_dc_no_clipping_and_true_silence_afterward():
    for pitch in (34, 50, 94):
        sound = play([*melody([pitch], 1, start=0, velocity=127), (1.5, 0xB0, 1, 0)], pan=-1, lip=1)
        assert abs(np.average(excerpt(sound, 0.3, 0.9), weights=np.hanning(28800))) < 1e-4
        assert np.abs(sound).max() < 0.99
        assert not excerpt(sound, 1.3, 1.5).any()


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
    engine.set_control(0, "life", 0)
    engine.post(Action.NOTE, 0, 69, 100)
    assert abs(cents_from(engine.run(RATE // 2)[9600:, 0], 440)) < 1
