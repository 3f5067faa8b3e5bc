import numpy as np
import pytest
from support.curves import RAMP, rise_and_fall

from pytimbre.brightness.goals import FOLLOWER
from pytimbre.brightness.playback import Playback


def playback(curve=RAMP, **settings):
    player = Playback(FOLLOWER.defaults() | settings)
    player.load(Playback.prepared(curve))
    return player


def heard(player, *steps):
    return [
        round(tone_goal.brightness_hz * tone_goal.transposition) if (tone_goal := player.advance(step)) else None
        for step in steps
    ]


def test_playback_by_time():
    player = playback(speed=2)
    assert heard(player, 1) == [None]
    player.play()
    assert (heard(player, 0.25, 0.5, 5), player.ended) == ([750, 1250, 1500], True)
    player.stop()
    player.seek(1)
    player.play()
    assert heard(player, 0) == [1000]
    player.scrub(0.25)
    assert heard(player, 9) == [750]
    looping = playback(loop=1, speed=-1)
    looping.play()
    assert heard(looping, 0.5, 2, 366 * 86400) == [1250] * 3


def test_a_note_of_unknown_length_is_held_gracefully_and_then_dies_as_recorded():
    player = playback(rise_and_fall(), mode="note")
    player.note_on(57)
    values = heard(player, *[0.01] * 2000)
    assert np.abs(np.diff(values)).max() <= 6
    assert 800 < min(values[100:]) < max(values[100:]) <= 950
    player.note_off(57)
    assert heard(player, *[0.01] * 100)[-1] == 980
    player.note_on(72, duration=4)
    player.note_off(57)  # the end of the note slurred from
    assert heard(player, 2) == [1800]


@pytest.mark.parametrize("chord", [(45, 57, 69), (69, 57, 45), (57, 69, 45)])
def test_a_chord_takes_one_shape_at_its_mean_frequency_and_ends_with_its_last_note(chord):
    player = playback(rise_and_fall(), mode="note")
    for pitch in chord:
        player.note_on(pitch)
        player.advance(0.01)
    player.note_off(chord[0])
    assert heard(player, 0.43, 5) == pytest.approx([750 * 7 / 6, 950 * 7 / 6], rel=0.1)
    assert heard(player, 0) != heard(player, 0.5)  # still swaying
    for pitch in chord:
        player.note_off(pitch)
    assert heard(player, 9) == [round(980 * 7 / 6)]
    player.note_on(60)
    assert heard(player, 0) == [1176]
