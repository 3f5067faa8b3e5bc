"""The ranges are those of recorded players, unless a test compares with clean joins."""

import numpy as np
import pytest
from support.signals import CLEAN, RATE, cents_from, excerpt, hertz, level_db, live, melody, partial, play

from pytimbre.engine.engine import Engine
from pytimbre.performance.voice_goal import GoalSender, VoiceGoal

PITCHES = [53, 65, 77]


def harmonic_db(sound, pitch, number=1):
    """Each millisecond."""
    return 20 * np.log10(np.abs(partial(sound, number * hertz(pitch), hertz(pitch)))[::48] + 1e-9)


def falls_by(level, decibels, start):
    return start + np.argmax(level[start:] < level[start] - decibels)


def dip_db(sound, at):
    around = [level_db(excerpt(sound, start, start + 0.012)) for start in np.arange(at - 0.08, at + 0.08, 0.002)]
    return level_db(excerpt(sound, at + 0.15, at + 0.25)) - min(around)


@pytest.mark.parametrize("pitch", PITCHES)
@pytest.mark.parametrize("perform", [play, lambda events: live(events, 1.5)], ids=["score", "live"])
def test_a_phrase_darkens_and_then_fades(perform, pitch):
    sound = perform(melody([pitch], 1, start=0, gap=0))
    first, third = harmonic_db(sound, pitch), harmonic_db(sound, pitch, 3)
    assert 60 < falls_by(first, 20, 600) - falls_by(first, 3, 600) < 190
    assert falls_by(first, 15, 600) - falls_by(third, 15, 600) > 35
    assert first[900] > first[600] - 2
    assert not excerpt(sound, 1.29, 1.5).any() or level_db(excerpt(sound, 1.29, 1.3)) < -90


@pytest.mark.parametrize("joins", [0, 0.5, 1])
@pytest.mark.parametrize("seconds", [0.03, 0.4, 1.5])
def test_release_time_sets_the_fade_and_a_render_waits_for_it(seconds, joins):
    sound = play(melody([65], 6, start=0, gap=0), release_time=seconds, joins=joins, life=0)
    level = harmonic_db(sound, 65)
    assert 0.6 < (falls_by(level, 20, 500) - falls_by(level, 3, 500)) / (1000 * seconds) < 1.6
    assert level_db(sound[-480:]) < -80


@pytest.mark.parametrize("pitch", PITCHES)
def test_a_repeat_is_tongued_ahead_so_that_the_new_note_is_on_time(pitch):
    sound = play(melody([pitch, pitch], 0.5, gap=0, start=0))
    assert 7 < dip_db(sound, 0.5) < 24
    level = harmonic_db(sound, pitch)
    assert 470 < 400 + np.argmin(level[400:600]) < 510
    assert level[545] > level[700] - 3


@pytest.mark.parametrize("gap", [0, 0.02, 0.05, 0.1, 0.2, 0.26])
@pytest.mark.parametrize("pitch", PITCHES)
def test_live_a_repeat_is_heard_and_speaks_as_soon_as_a_clean_one(pitch, gap):
    events = melody([pitch, pitch], 0.6, gap=gap, start=0)
    sound, clean = live(events, 1.2), live(events, 1.2, **CLEAN)
    assert dip_db(sound, 0.6) > 5
    assert level_db(excerpt(sound, 0.67, 0.69)) > level_db(excerpt(clean, 0.67, 0.69)) - 3


@pytest.mark.parametrize("pitch", PITCHES)
def test_a_dying_note_stays_in_tune(pitch):
    assert abs(cents_from(excerpt(play(melody([pitch], 1, start=0, gap=0)), 0.94, 1.06), hertz(pitch))) < 12


def test_a_staccato_decays_from_its_attack():
    level = harmonic_db(play(melody([65], 0.13, start=0, gap=0)), 65)
    assert np.argmax(level) < 70
    assert np.sum(level > level.max() - 1) < 0.45 * np.sum(level > level.max() - 6)


def test_a_slur_dips_more_for_a_leap_and_most_across_the_break():
    step, leap, crossing = (
        dip_db(play(melody(pair, 0.5, start=0), life=0), 0.5) for pair in ((60, 62), (59, 66), (63, 70))
    )
    assert 2 < step < 6
    assert step + 2 < leap < crossing - 1


def test_no_two_joins_are_alike_unless_life_is_0():
    def spread(life):
        sound = play(melody([65] * 9, 0.5, gap=0, start=0), life=life, noise=0)
        return np.std([dip_db(sound, 0.5 * k) for k in range(1, 9)])

    assert spread(0) < 0.3 < spread(0.5)


@pytest.mark.parametrize("settings", [{"breath": 0.6}, {"gamma": 0.5}])
def test_breath_and_the_bare_model_keep_their_own_attacks_repeats_and_stops(settings):
    events = melody([62, 62], 0.3, gap=0, start=0) + melody([67, 60], 0.2, gap=0.07, start=0.8)
    assert np.array_equal(play(events, release_time=1, **settings)[:60_000], play(events, **CLEAN, **settings)[:60_000])


@pytest.mark.parametrize("breath", [0.15, 0.5, 1])
@pytest.mark.parametrize("pair", [(50, 52), (55, 74), (62, 69), (81, 62), (79, 86)])
def test_under_breath_a_slur_speaks_no_later_than_a_clean_one(pair, breath):
    def speaks_ms(**settings):
        level = harmonic_db(
            live(melody(pair, 0.6, start=0), 1.2, dynamics="breath", breath=breath, **settings), pair[1]
        )
        return 700 - np.argmax(level[700::-1] < level[900] - 6)

    assert speaks_ms() <= max(speaks_ms(**CLEAN), 600) + 1


def test_a_leader_or_a_recording_gets_no_joins_of_ours():
    def led(joins):
        engine, sound = Engine(RATE, 1), []
        engine.set_control(0, "joins", joins)
        sender = GoalSender(engine, 0)
        for note, strike in ((62, 0), (71, 1), (71, 2), (0, 2)):
            sender.send(VoiceGoal(led=1, led_breath=0.6, note=note, strike=strike))
            sound.append(engine.run(9600))
        return np.concatenate(sound)

    assert np.array_equal(led(1), led(0))


@pytest.mark.parametrize("instrument", ["clarinet", "bass"])
def test_after_any_join_the_next_note_speaks_in_tune(instrument):
    random, lowest = np.random.default_rng(28), {"clarinet": 50, "bass": 34}[instrument]
    for _ in range(40):
        pitches, velocity = lowest + random.integers(0, 45, 5), int(random.integers(15, 128))
        steps, gap = [*random.uniform(0.03, 0.3, 4), 1.2], random.choice([-0.002, 0, 0.012, 0.025])
        events, last = melody(pitches.tolist(), steps, gap=gap, start=0, velocity=velocity), sum(steps[:4])
        for sound in (play(events, instrument=instrument), live(events, last + 1, instrument=instrument)):
            steady = excerpt(sound, last + 0.4, last + 0.9)
            assert abs(cents_from(steady, hertz(pitches[-1]))) < 4
            assert level_db(excerpt(sound, last + 0.2, last + 0.25)) > level_db(steady) - 6
            assert np.abs(sound).max() < 0.9
