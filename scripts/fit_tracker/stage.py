"""Clips: a player on a stage, as a microphone hears it, with what the tracker should say."""

from typing import NamedTuple

import noises
import numpy as np
from band import drum, drums, other_players
from etudes import any_etude
from expression import centres
from instruments import blown_or_bowed, gliding, plucked, reed, with_noise_and_body
from rooms import impulse_response
from scipy.signal import fftconvolve
from signals import HOP, HOP_TIME, RATE, SAMPLES, SECONDS, add, amplitude, filtered, log_uniform, pick, wander
from singer import singer

_NOWHERE = np.full(len(HOP_TIME), np.nan, np.float32)


class Stage(NamedTuple):
    """The levels are in dB under the player."""

    decay_s: float = 0.0
    direct_db: float = 0.0  # over the reverberation
    hiss_db: float = np.inf
    drums_db: float = np.inf
    others_db: float = np.inf


class Clip(NamedTuple):
    sound: np.ndarray
    notes: list
    # For each hop, in semitones: NaN in a rest, and once a note has sunk into the noise.
    pitch: np.ndarray = _NOWHERE
    vibrato: np.ndarray = _NOWHERE
    slide: np.ndarray = _NOWHERE
    hits: tuple = ()  # the times of attacks that have no pitch
    faint_hits: tuple = ()  # and of those that may be reported or not
    stage: Stage = Stage()


def any_stage(rng):
    decay_s = rng.uniform(0.2, 2.3) * (rng.random() < 0.52)
    return Stage(
        decay_s,
        rng.uniform(-7, 14),
        rng.uniform(14, 58) if rng.random() < (0.8 if decay_s else 0.6) else np.inf,
        rng.uniform(6, 26) if rng.random() < (0.17 if decay_s else 0.4) else np.inf,
        rng.uniform(9, 26) if rng.random() < (0.12 if decay_s else 0.27) else np.inf,
    )


def any_phrase(rng, sounds):
    def sampled(is_plucked):
        choices = [each for each in sounds.instruments if each.is_plucked == is_plucked]
        return choices[rng.integers(len(choices))]

    players = {
        lambda: blown_or_bowed(rng, sampled(False)): 27,
        lambda: blown_or_bowed(rng): 8,
        lambda: plucked(rng, sampled(True)): 10,
        lambda: plucked(rng): 5,
        lambda: gliding(rng, sampled(False)): 12,
        lambda: gliding(rng): 11,
        lambda: reed(rng): 8,
        lambda: singer(rng): 20,
    }
    phrase = pick(rng, players)()
    return with_noise_and_body(rng, phrase) if rng.random() < 0.6 else phrase


def _recorded(rng, sound):
    """A third of all recordings have 16 bits, and half of those are dithered."""
    if rng.random() < 0.33:
        dither = rng.choice([0, 1]) * rng.triangular(-1, 0, 1, SAMPLES)
        sound = np.rint(sound * 2**16 + dither) / 2**16  # with half a step: most of its noise lies above our band
    return sound.astype(np.float32)


def on_stage(rng, sounds, phrase, stage):
    written = centres(phrase.notes, rests=np.nan)[::HOP]
    rests = np.isnan(written)
    sound = phrase.sound / (np.sqrt(np.mean(phrase.sound**2) / max(1 - rests.mean(), 0.3)) + 1e-9)
    level, strokes = np.sqrt(np.maximum(filtered(sound**2, 2, 12), 0))[::HOP], ()
    if stage != Stage():
        noise, clicks = noises.handling(rng, phrase.notes, rests)
        sound, strokes = sound + noise, [time for time in clicks if rests[min(int(time * RATE / HOP), len(rests) - 1)]]
    if stage.drums_db < np.inf:
        groove, times = drums(rng, sounds.kits)
        sound, strokes = sound + amplitude(-stage.drums_db) * groove, [*strokes, *times]
    if stage.others_db < np.inf:
        sound += amplitude(-stage.others_db) * other_players(rng, sounds.instruments, phrase.notes)
    if stage.decay_s:
        wet = fftconvolve(sound, impulse_response(rng, stage.decay_s, stage.direct_db))[:SAMPLES]
        sound = wet * sound.std() / wet.std()
    gain = log_uniform(rng, 0.004, 0.25) if rng.random() < 0.93 else log_uniform(rng, 4e-4, 0.004)
    if stage.hiss_db < np.inf:
        sound += amplitude(-stage.hiss_db) * noises.hiss(rng)
        if rng.random() < 0.25:
            corner_hz = log_uniform(rng, 20, 120)
            sound += noises.rumble(rng, corner_hz) * log_uniform(rng, 0.01, 0.25) * min(50 / corner_hz, 1)
    if rng.random() < 0.15:
        sound += noises.hum(rng) * min(log_uniform(rng, 0.003, 0.2), 0.012 / gain)

    floor = max(amplitude(-stage.hiss_db) / 2, amplitude(-min(stage.others_db, stage.drums_db + 6)) / 2, 0.003)
    masked = np.roll(level, -RATE // 40 // HOP) < floor
    heard = np.where(rests | masked & np.roll(masked, -RATE // 20 // HOP), np.nan, 1).astype(np.float32)
    vibrato, slide = (heard * each[::HOP].astype(np.float32) for each in phrase.expression[:2])
    notes = [note for note in phrase.notes if np.isfinite(heard[int(note.onset * RATE / HOP) :][:20]).sum() > 7]
    pitch = written.astype(np.float32) + vibrato + slide
    return Clip(_recorded(rng, sound * gain), notes, pitch, vibrato, slide, (), tuple(strokes), stage)


def _empty_stage(rng, sounds):
    """Nobody plays a note: there is noise or hum, and perhaps a drummer."""
    sound, hits = np.zeros(SAMPLES), ()
    if (kind := pick(rng, {"nothing": 6, "drums": 2, "bursts": 2})) == "drums":
        sound, hits = drums(rng, sounds.kits)
    elif kind == "bursts":
        hits = np.arange(rng.uniform(0.15, 1), SECONDS - 0.1, rng.uniform(0.25, 1.5))
        for time in hits:
            add(sound, time, log_uniform(rng, 1, 5) * noises.burst(rng, log_uniform(rng, 0.01, 0.1), 1e-3))
    if rng.random() < 0.4:
        sound = fftconvolve(sound, impulse_response(rng, rng.uniform(0.2, 2), rng.uniform(0, 14)))[:SAMPLES]
    if rng.random() < 0.75:
        gusts = amplitude(rng.choice([0, 0, 5]) * wander(rng, rng.uniform(0.5, 2)))
        sound += amplitude(-rng.uniform(18, 55)) * gusts * noises.hiss(rng)
    if rng.random() < 0.55:
        corner_hz = log_uniform(rng, 15, 400)
        sound += (
            noises.rumble(rng, corner_hz) * log_uniform(rng, 0.01, 0.2 if len(hits) else 3) * min(50 / corner_hz, 1)
        )
    gain, faint_hits = log_uniform(rng, 0.001, 0.2), ()
    if rng.random() < 0.55:
        sound += noises.hum(rng) * min(log_uniform(rng, 0.01, 0.2 if len(hits) else 1), 0.012 / gain)
        for time in (faint_hits := rng.uniform(0, SECONDS, rng.choice([0, 4]))):  # someone picks up the instrument
            add(sound, time, log_uniform(rng, 0.005, 0.1) * noises.burst(rng, log_uniform(rng, 0.005, 0.06), 0.005))
    return Clip(_recorded(rng, sound * gain), [], hits=tuple(hits), faint_hits=tuple(faint_hits))


def _struck_microphone(rng, sounds):
    clip = on_stage(rng, sounds, any_phrase(rng, sounds), Stage(hiss_db=rng.choice([np.inf, 40])))
    hits, level = tuple(rng.uniform(0, SECONDS - 0.5, 2)), clip.sound.std()
    for time in hits:
        add(clip.sound, time, level * log_uniform(rng, 5, 300) * noises.burst(rng, log_uniform(rng, 2e-4, 0.004), 1e-5))
    return clip._replace(hits=hits)


def _one_shots(rng, sounds):
    """A few strokes out of silence, as a sampler plays them."""
    sound, hits = np.zeros(SAMPLES), np.cumsum(np.r_[rng.uniform(0.02, 0.8), rng.uniform(0.8, 2.2, 2)])
    for time in hits:
        if (kind := pick(rng, {"burst": 4, "kick": 1, "snare": 1, "cymbal": 1})) == "burst":
            add(sound, time, noises.burst(rng, log_uniform(rng, 0.006, 0.08), 3e-4))
        else:
            add(sound, time, drum(rng, sounds.kits[rng.integers(len(sounds.kits))], kind))
    return Clip((sound * log_uniform(rng, 0.01, 0.4)).astype(np.float32), [], hits=tuple(hits))


def any_clip(rng, sounds):
    kinds = {
        lambda: on_stage(rng, sounds, any_phrase(rng, sounds), any_stage(rng)): 78,
        lambda: on_stage(
            rng, sounds, any_etude(rng), Stage(hiss_db=pick(rng, {np.inf: 3, rng.uniform(25, 55): 1}))
        ): 15,
        lambda: _empty_stage(rng, sounds): 7,
        lambda: _struck_microphone(rng, sounds): 1.5,
        lambda: _one_shots(rng, sounds): 2.5,
    }
    return pick(rng, kinds)()
