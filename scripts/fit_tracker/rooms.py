"""Impulse responses of simulated rooms."""

import numpy as np
from signals import RATE, TIME, amplitude, filtered, log_uniform

_SOUND_M_PER_S = 343.0
_IMAGES = np.stack(np.meshgrid(*[np.arange(-4, 5)] * 3), -1).reshape(-1, 3)  # mirrorings along each side


def _tail(rng, decay_s):
    """Decaying noise of unit energy. The treble dies sooner, and the bass may last longer."""
    time = TIME[: round(1.2 * decay_s * RATE)]
    noise = rng.normal(0, 1, len(time))
    low, under_treble = filtered(noise, 1, 300), filtered(noise, 1, 2000)
    bands = ((low, rng.uniform(0.8, 1.3)), (under_treble - low, 1), (noise - under_treble, rng.uniform(0.4, 1)))
    tail = sum(band * amplitude(-60 * time / (decay_s * share)) for band, share in bands)
    return tail / np.linalg.norm(tail)


def _shoebox(rng, decay_s):
    """The early reflections of a rectangular room, by the image method, and then its diffuse tail."""
    sides = log_uniform(rng, 0.6, 1.6, 3) * np.array([10, 7, 4]) * (0.4 + decay_s)
    source, microphone = rng.uniform(0.1, 0.9, (2, 3)) * sides
    images = _IMAGES * sides + np.where(_IMAGES % 2, sides - source, source)
    metres, order = np.linalg.norm(images - microphone, axis=1), np.abs(_IMAGES).sum(axis=1)
    delays = (metres - metres.min()) / _SOUND_M_PER_S
    tail, mixing_s = _tail(rng, decay_s), rng.uniform(0.03, 0.1)
    diffuse = np.clip(TIME[: len(tail)] / mixing_s, 0, 1)
    heard = (order > 0) & (delays < min(mixing_s, decay_s))
    gains = amplitude(-60 * delays / decay_s) * rng.uniform(0.4, 1, len(metres)) / metres * (1 - delays / mixing_s)
    early = np.bincount(np.rint(delays * RATE).astype(int)[heard], gains[heard], len(tail))
    early = filtered(filtered(early, 1, log_uniform(rng, 1500, 5000)), 1, 100, "high")
    missing = np.linalg.norm(tail * (1 - diffuse))  # what the early reflections stand in for
    return tail * diffuse + early * missing * rng.uniform(0.8, 2) / (np.linalg.norm(early) + 1e-12)


def impulse_response(rng, decay_s, direct_db):
    """`direct_db` is the direct sound over all the rest."""
    if rng.random() < 0.7:
        response = _shoebox(rng, decay_s)
    else:
        response = _tail(rng, decay_s)
        response[: round(rng.uniform(0.003, 0.025) * RATE)] = 0
    response *= amplitude(-direct_db) / np.linalg.norm(response)
    response[0] = 1
    return response
