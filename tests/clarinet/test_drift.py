import numpy as np
import pytest
from support.signals import RATE, excerpt, held, hertz, melody, partial, play


def wander(sound, pitch=64):
    """Standard deviations: of the pitch in cents, and of the level and the third harmonic's share in dB."""
    first, third = (partial(sound, each * hertz(pitch), hertz(pitch))[9600:-2400:960] for each in (1, 3))
    cents = 1200 * np.log2(1 + np.diff(np.unwrap(np.angle(first))) * RATE / (2 * np.pi * 960 * hertz(pitch)))
    return np.array([cents.std(), *(np.std(20 * np.log10(np.abs(each))) for each in (first, third / first))])


def test_a_held_note_wanders_as_a_players_does_and_life_scales_that():
    steady, usual, lively = (wander(held(64, 6, noise=0, life=life)) for life in (0, 0.5, 1))
    assert (steady < (0.02, 0.005, 0.005)).all()
    assert ((usual > (0.4, 0.06, 0.1)) & (usual < (1.6, 0.5, 0.6))).all()
    assert lively / usual == pytest.approx(2, rel=0.15)


def test_a_render_repeats_and_a_seed_changes_it():
    first, again, other = (held(64, seed=seed) for seed in (5, 5, 6))
    assert np.array_equal(first, again)
    assert np.abs(first - other).max() > 0.005


def test_no_two_notes_and_no_two_voices_move_alike():
    def moves(channel):
        sound = play(melody([64, 64], 5, gap=0.5, start=0, channel=channel), noise=0)
        return [np.abs(partial(excerpt(sound, at + 0.5, at + 4.4), hertz(64), hertz(64)))[2400:-2400] for at in (0, 5)]

    likeness = np.corrcoef([*moves(0), *moves(1), *moves(8)])
    assert np.abs(likeness - np.eye(6)).max() < 0.5


def test_the_physical_face_has_no_life():
    bare = (held(53, gamma=0.45, noise=0, life=life, keys=life, target=3000 * life) for life in (0, 1))
    assert np.abs(np.subtract(*bare)).max() < 1e-4
