import numpy as np
import pytest
from support.rooms import pink, rumble
from support.signals import (
    CLICKS,
    RATE,
    cents_from,
    clicked,
    excerpt,
    hertz,
    hold,
    level_db,
    partial,
    tone,
    usual_brightness,
)
from support.stage import led_by, room_response

from pytimbre.performance import leader_mapping


def then_silence(sound, seconds):
    return np.pad(sound, (0, round(seconds * RATE)))


@pytest.mark.parametrize("gap", [0, 0.15], ids=["slurred", "tongued"])
def test_it_plays_the_leaders_notes_in_harmony_soon_after_them_and_stops(gap):
    pitches = [57.3, 62, 69, 65.8]
    played = led_by(then_silence(0.3 * hold(pitches, 0.5, gap=gap), 0.5), transpose=7)
    for index, pitch in enumerate(pitches):
        start, ours = 0.2 + 0.5 * index, hertz(pitch + 7)
        assert abs(cents_from(excerpt(played, start + 0.15, start + 0.33), ours)) < 5
        fundamental = excerpt(np.abs(partial(played, ours, ours)), start, start + 0.3)
        assert np.argmax(fundamental > 0.316 * np.median(fundamental)) / RATE < 0.08
    assert not played[-RATE // 4 :].any()


@pytest.mark.parametrize(("interval", "seconds"), [(3, 0.2), (-5, 0.3), (12, 1.2)])
def test_it_slides_with_the_leader_and_holds_where_the_leader_arrives(interval, seconds):
    def pitch_at(time):
        return np.interp(time, [0.6, 0.6 + seconds], [62, 62 + interval])

    played = led_by(tone(hertz(pitch_at(np.arange(3 * RATE) / RATE)), seconds=3))
    assert abs(cents_from(excerpt(played, 1 + seconds, 2.9), hertz(62 + interval))) < 5
    for time in np.arange(0.7, 0.9 + seconds, 0.05):
        assert abs(cents_from(excerpt(played, time - 0.02, time + 0.02), hertz(pitch_at(time - 0.045)))) < 70, time
        assert level_db(excerpt(played, time - 0.01, time + 0.01)) > level_db(excerpt(played, 0.3, 0.5)) - 6, time


def test_it_takes_the_leaders_dynamics_colour_and_vibrato():
    time = np.arange(RATE) / RATE
    bright, dull = tone(330, (0.1, 0.1, 0.1, 0.05)), tone(330, (0.05, 0.012))
    swaying = tone(330 * 2 ** (0.5 * np.sin(2 * np.pi * time) / 12), (0.1, 0.05, 0.03))
    played = led_by(np.concatenate((bright, dull, swaying)))
    loud, soft = excerpt(played, 0.3, 0.9), excerpt(played, 1.3, 1.9)
    assert level_db(loud) - level_db(soft) == pytest.approx(1.15 * (level_db(bright) - level_db(dull)), abs=1)
    for ours, theirs in ((loud, bright), (soft, dull)):
        assert usual_brightness(ours) == pytest.approx(usual_brightness(theirs), rel=0.06)
    assert [cents_from(excerpt(played, at - 0.03, at + 0.03), 330) for at in (2.29, 2.79)] == pytest.approx(
        [50, -50], abs=6
    )


def test_a_leader_too_bright_for_it_is_followed_in_proportion():
    swell = 1 + 0.6 * np.sin(2 * np.pi * np.arange(8 * RATE) / RATE)
    played = led_by(tone(220, [0.05, 0.02], 8) + swell * tone(220, [0] * 19 + [0.02] * 4, 8))
    high, low = (usual_brightness(excerpt(played, at - 0.06, at + 0.06)) for at in (7.28, 7.78))
    assert high > 1.2 * low


def test_a_rooms_noise_and_a_note_under_the_gate_play_nothing():
    time = np.arange(4 * RATE) / RATE
    knocks = 0.3 * np.exp(-(time % 0.7) / 0.03)
    assert not led_by(pink(len(time)) * (0.02 + knocks) + 0.05 * rumble(len(time))).any()
    faint = 0.01 * hold([64], 0.6)
    assert led_by(faint).any()
    assert not led_by(faint, gate=-45).any()


def seconds_held(way_back, pitch=55, **settings):
    """After a leader whose note fades, so that our own sound takes its place unnoticed."""
    fading = 0.1 * tone(hertz(pitch), seconds=2) * np.minimum(np.linspace(2, 0, 2 * RATE), 1)
    played = led_by(then_silence(fading, 5), way_back, life=0, noise=0, **settings)
    return np.flatnonzero(played)[-1] / RATE - 2


@pytest.mark.parametrize(
    ("gain_db", "decay_s", "transpose"), [(-10, 0, 0), (20, 0, 0), (10, 1.5, 0), (0, 1.5, 12), (10, 1, 7)]
)
def test_our_own_sound_coming_back_holds_no_note(gain_db, decay_s, transpose):
    assert seconds_held(room_response(gain_db, decay_s), transpose=transpose) < 4


def test_that_loop_would_hold_a_note_if_we_merely_copied_the_level(monkeypatch):
    monkeypatch.setattr(leader_mapping._Dynamics, "_WIDENING", 1.0)
    assert seconds_held(room_response(-10)) > 4.9


def test_our_harmony_coming_back_is_not_harmonised():
    played = led_by(then_silence(0.5 * hold([60], 1), 1), room_response(-12, 1.0), transpose=4)
    wanted, ghost = (np.abs(partial(played, hertz(pitch), 60)).max() for pitch in (64, 68))
    assert ghost < 0.03 * wanted


@pytest.mark.parametrize("click", CLICKS)
@pytest.mark.parametrize("at_s", [0.1, 0.6, 0.95], ids=["before", "in a note", "in a rest"])
def test_a_click_leaves_the_next_notes_as_they_were(click, at_s):
    line = 0.1 * hold([57, 60, 57, 62], 0.8, gap=0.15)
    plain, after = (led_by(sound, transpose=3) for sound in (line, clicked(line, click, at_s)))
    for start in (1.35, 2.0, 2.8):
        assert level_db(excerpt(after, start, start + 0.25)) == pytest.approx(
            level_db(excerpt(plain, start, start + 0.25)), abs=1
        )
