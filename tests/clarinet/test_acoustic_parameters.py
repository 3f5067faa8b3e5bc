import numpy as np
import pytest
from support import signals
from support.signals import cents_from, excerpt, held, hertz, level_db, melody, play, usual_brightness

from pytimbre.clarinet.acoustic_parameters import BEATING_BREATH


@pytest.mark.parametrize("pitch", [50, 69, 90])
def test_a_crescendo_keeps_its_pitch_and_grows_louder_and_brighter(pitch):
    sound = play([(0.02 * value, 0xB0, 2, value) for value in range(128)] + melody([pitch], 2.7, start=0))
    steps = [excerpt(sound, start, start + 0.25) for start in np.arange(0.25, 2.5, 0.3)]
    assert max(abs(cents_from(step, hertz(pitch))) for step in steps) < 3
    levels = [level_db(step) for step in steps]
    assert levels == sorted(levels)
    assert level_db(held(pitch, breath=1)) - level_db(held(pitch, breath=0.1)) > 25
    assert (np.diff([usual_brightness(step) for step in steps]) > 0).all()


def test_brightness_rises_most_where_the_reed_starts_to_beat():
    breaths = np.linspace(0.2, 1, 9)
    steps = np.diff(np.log([usual_brightness(held(58, breath=breath)) for breath in breaths]))
    assert breaths[steps.argmax()] < BEATING_BREATH < breaths[steps.argmax() + 1]
    assert steps.max() > 1.3 * np.median(steps)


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


@pytest.mark.parametrize("pitch", [57, 75, 81])
def test_a_loose_lip_does_not_double_the_period_before_the_reed_beats(pitch):
    for breath in (0.48, 0.52, 0.56):
        assert signals.between_harmonics_db(held(pitch, lip=1, breath=breath, life=0, noise=0.02), hertz(pitch)) < -45


def test_air_grows_with_the_breath_and_rings_at_the_bores_resonances():
    def air(breath):
        frequencies, magnitudes = signals.spectrum(held(62, 3, breath=breath, life=0))
        place = frequencies / hertz(62)
        in_band, power = (place > 2) & (place < 8), magnitudes**2 / np.sum(magnitudes**2)
        from_odd = np.abs(place % 2 - 1)
        near, far = (power[in_band & (np.abs(from_odd - away) < 0.05)].sum() for away in (0.12, 0.5))
        return 10 * np.log10(near / far), 10 * np.log10(far)

    (ringing, soft), (_, loud) = air(0.3), air(0.9)
    assert ringing > 3
    assert loud > soft + 2
