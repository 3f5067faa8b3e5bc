import numpy as np
import pytest
from support.signals import (
    RATE,
    band_db,
    cents_from,
    excerpt,
    held,
    hertz,
    level_db,
    melody,
    partial,
    play,
    usual_brightness,
)

from pytimbre.clarinet.controls import CLARINET
from pytimbre.clarinet.instruments import INSTRUMENTS
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import Action


def harmonics_db(sound, pitch, *numbers):
    return [20 * np.log10(np.median(np.abs(partial(sound, each * hertz(pitch), hertz(pitch))))) for each in numbers]


def test_the_schema_lists_the_instruments_in_the_kernels_order():
    assert list(CLARINET.members["instrument"].value.words) == list(INSTRUMENTS)


def test_soft_low_notes_are_hollow_and_have_some_sheen():
    sounds = {pitch: held(pitch, 1, breath=0.35) for pitch in range(51, 68, 2)}
    assert np.median([np.diff(harmonics_db(sound, pitch, 1, 2)) for pitch, sound in sounds.items()]) < -22
    assert -55 < np.median([band_db(sound, 4000, 24000) for sound in sounds.values()]) < -44


@pytest.mark.parametrize("rate", [44100, 96000])
def test_the_bass_is_in_tune_and_in_register_at_any_breath_and_lip(rate):
    for pitch in (*range(34, 83, 4), 98):
        for breath, lip in ((0.1, 0), (0.1, 1), (0.55, 1), (1, 0), (1, 1)):
            sound = held(pitch, 1, rate, instrument="bass", breath=breath, lip=lip, life=0)
            assert abs(cents_from(sound[rate // 5 :], hertz(pitch), rate)) < 3, (pitch, breath, lip)


@pytest.mark.parametrize("pitch", [38, 50, 62])
def test_the_bass_brightens_with_breath_and_lip_but_less_than_the_clarinet_does(pitch):
    def rise(instrument, name, **others):
        soft, loud = (held(pitch, 1, instrument=instrument, **others | {name: each}) for each in (0.3, 0.9))
        return usual_brightness(loud) / usual_brightness(soft)

    assert 1.05 < rise("bass", "breath") < rise("clarinet", "breath")
    assert rise("bass", "lip", breath=0.6) > 1.05


@pytest.mark.parametrize("pitch", [50, 62, 74])
def test_the_bass_speaks_more_slowly(pitch):
    def attack_s(instrument):
        sound = play(melody([pitch], 1, start=0, velocity=60), instrument=instrument, life=0)
        level = np.abs(partial(sound, hertz(pitch), hertz(pitch)))
        return np.argmax(level > 0.7 * level[RATE // 2]) / RATE

    assert attack_s("bass") > 1.15 * attack_s("clarinet")


def test_each_voice_has_its_own_instrument_and_a_held_note_changes_without_a_click():
    engine = Engine(RATE, 2)
    for voice in (0, 1):
        engine.set_control(voice, "output", voice + 1)
        engine.post(Action.NOTE, voice, 55, 90)
    before = engine.run(RATE // 2)
    engine.set_control(1, "instrument", "bass")
    sound = np.vstack((before, engine.run(RATE)))
    for channel, instrument in enumerate(INSTRUMENTS):
        expected = harmonics_db(held(55, 1, instrument=instrument), 55, 1, 3, 5)
        assert harmonics_db(excerpt(sound[:, channel], 0.8, 1.5), 55, 1, 3, 5) == pytest.approx(expected, abs=1)
    steps = np.abs(np.diff(sound[:, 1]))
    assert excerpt(steps, 0.49, 0.53).max() < 1.3 * excerpt(steps, 0.2, 0.49).max()
    assert level_db(excerpt(sound[:, 1], 0.6, 0.62)) > level_db(excerpt(sound[:, 1], 1, 1.4)) - 3
