"""Fits the network of `analysis/pitch/onset_network.py`, to the features that the tracker itself makes."""

from concurrent.futures import ThreadPoolExecutor

import jax
import jax.numpy as jnp
import numpy as np
import optax
from descent import HALVES, dense, descend, standardised
from scores import pairs
from signals import HOP, RATE

from pytimbre.analysis.pitch import onset_features
from pytimbre.analysis.pitch.downsampling import CENTRE_STEPS, STEP, STEP_S
from pytimbre.analysis.pitch.onset_network import OUTPUT, OUTPUTS, SPACINGS, TAPS, WEIGHTS, WIDTH
from pytimbre.analysis.pitch.parameters import FILE, LIVE
from pytimbre.analysis.pitch.tracker import Tracker

STEPS, _PIECE, _BATCH, _RATE = 1032, 400, 16, 0.005
_PROBE_STEPS = 128
_SETTLING = 56  # steps at the start of a piece, in which the network still lacks most of its past
_TIME = (np.arange(STEPS) + 1) * STEP_S - 0.0015  # the resampler's delay
_ATTACK_S, _UNSURE_S = 0.04, 0.06  # an attack must be reported for the first span, and may be until the second ends
_SLIDING, _LEAST_SPREAD = 0.25, 0.04  # semitones
_IS_SPREAD = np.zeros(1, OUTPUT)
_IS_SPREAD["live"]["log_spread"] = _IS_SPREAD["file"]["log_spread"] = 1


def features_of(clip, weights):
    features = np.zeros((STEPS + 2, onset_features.COUNT), np.float32)
    Tracker(RATE, live=True, weights=weights).push(clip.sound, features)
    return features[:STEPS].astype(np.float16)


def _label_evidence(clip, targets, counts, onset_lag, lag):
    for note in clip.notes:  # a slide or a hall blurs an onset
        reach = 2.6 + min(note.slide_s / STEP_S / 12 + 0.5 * clip.stage.decay_s * (clip.stage.direct_db < 6), 2)
        nearness = np.clip(reach - np.abs((_TIME - note.onset) / STEP_S - onset_lag), 0, 1)
        targets["onset"] = np.maximum(targets["onset"], nearness)
    hops = np.rint((_TIME - lag * STEP_S) * RATE / HOP).astype(int)
    sounding = (hops >= 0) & np.isfinite(clip.pitch[hops])
    slide, vibrato = np.nan_to_num(clip.slide[hops]), np.nan_to_num(clip.vibrato[hops])
    sliding = np.clip(np.abs(slide) / _SLIDING - 0.5, 0, 1)
    targets["sounding"], targets["sliding"] = sounding, sliding
    targets["log_spread"] = np.abs(vibrato + slide) + _LEAST_SPREAD
    counts["onset"], counts["sounding"] = 1 + targets["onset"], 0.4
    counts["sliding"], counts["log_spread"] = 0.2 * sounding, 0.04 * sounding * (1 - sliding)


def labels_of(clip):
    """What each output should be at each step, and how much it counts."""
    targets, counts = np.zeros((2, STEPS), OUTPUT)
    onsets, counts["attack"] = [*(note.onset for note in clip.notes), *clip.hits], 1
    for time in [*onsets, *clip.faint_hits]:
        counts["attack"][(time - 0.012 < _TIME) & (time + _UNSURE_S > _TIME)] = 0
    for before, note in pairs(clip.notes):
        if not before:  # a consonant or a pick may be taken for the attack
            counts["attack"][(note.onset - _UNSURE_S < _TIME) & (note.onset > _TIME)] = 0
    for time in onsets:
        span = (time + 0.002 < _TIME) & (time + _ATTACK_S > _TIME)
        targets["attack"][span] = counts["attack"][span] = 1
    _label_evidence(clip, targets["live"], counts["live"], LIVE.steps, CENTRE_STEPS)
    _label_evidence(clip, targets["file"], counts["file"], FILE.steps, FILE.steps)
    # Dry clips weigh more: their onsets are unambiguous, and people hear every error in them.
    targets, counts = (each.view(np.float32).reshape(STEPS, OUTPUTS) for each in (targets, counts))
    return np.stack((targets, counts * (1 if clip.stage.decay_s else 1.5))).astype(np.float16)


def outputs_of(layers, features):
    now = jax.nn.relu(features @ layers[0][0] + layers[0][1])
    for (weights, biases), spacing in zip(layers[1:-1], SPACINGS.tolist(), strict=True):
        past = jnp.pad(now, ((0, 0), ((TAPS - 1) * spacing, 0), (0, 0)))
        taps = jnp.concatenate([past[:, tap * spacing :][:, : now.shape[1]] for tap in range(TAPS)], 2)
        now += jax.nn.relu(taps @ weights + biases)
    return now @ layers[-1][0] + layers[-1][1]


def _loss(layers, features, targets, counts):
    """Cross-entropy, and for a spread the likelihood under Laplace's distribution."""
    outputs, is_spread = outputs_of(layers, features), _IS_SPREAD.view(np.float32) > 0
    log_spreads = jnp.maximum(jnp.where(is_spread, outputs, 0), 2 * np.log(_LEAST_SPREAD))
    losses = jnp.where(
        is_spread, outputs + targets * jnp.exp(-log_spreads), optax.sigmoid_binary_cross_entropy(outputs, targets)
    )
    return (losses * counts).sum(2).mean()


def _probe(clips, features, layers):
    """A little sound and what the network makes of it. By these a test tells that the weights still fit."""
    row = max(range(min(len(clips), 100)), key=lambda row: sum(note.onset < 0.7 for note in clips[row].notes))
    outputs = outputs_of(layers, features[row : row + 1, :_PROBE_STEPS].astype(np.float32))[0]
    return {"probe_sound": clips[row].sound[: (_PROBE_STEPS + 1) * STEP], "probe_outputs": np.asarray(outputs)}


def fit(clips, pitch_weights, steps, rng):
    features = np.empty((len(clips), STEPS, onset_features.COUNT), np.float16)
    with ThreadPoolExecutor(HALVES) as threads:
        for row, found in enumerate(threads.map(lambda clip: features_of(clip, pitch_weights), clips)):
            features[row] = found
    labels, sample = np.stack([labels_of(clip) for clip in clips]), features[:500].astype(float)
    mean, scale = sample.mean((0, 1)).astype(np.float32), np.maximum(sample.std((0, 1)), 0.2).astype(np.float32)

    def next_batch(_):
        rows = rng.integers(len(clips), size=(_BATCH, 1))
        starts = rng.integers(-_PIECE // 3, STEPS - _PIECE + _PIECE // 3, (_BATCH, 1)).clip(0, STEPS - _PIECE)
        span = starts + np.arange(_PIECE)
        counts = labels[rows, 1, span] * ((starts == 0) | (np.arange(_PIECE) >= _SETTLING))[..., None]
        return features[rows, span], labels[rows, 0, span], counts

    def loss(layers, features, targets, counts):
        return _loss(layers, (features.astype(np.float32) - mean) / scale, targets.astype(np.float32), counts)

    hidden = [dense(rng, TAPS * WIDTH, WIDTH, 0.5) for _ in SPACINGS]
    layers = [dense(rng, onset_features.COUNT, WIDTH), *hidden, dense(rng, WIDTH, OUTPUTS, 0.1)]
    first, *hidden, last = descend("timing", layers, loss, next_batch, steps, _RATE)
    stacked = np.array([weights for weights, _ in hidden]).reshape(-1, TAPS, WIDTH, WIDTH)
    values = (*standardised(first, mean, scale), stacked, np.array([biases for _, biases in hidden]), *last)
    fitted = {name: each for (name, *_), each in zip(WEIGHTS, values, strict=True)}
    return fitted | _probe(clips, features, [standardised(first, mean, scale), *hidden, last])
