"""Fits the network of `tracking/timing.py`, to the cues that the tracker itself makes."""

import numpy as np
import torch
from fitting import descend
from instruments import RATE

from pytimbre.analysis.pitch import onset_features, onset_network
from pytimbre.analysis.pitch.downsampling import STEP_S
from pytimbre.analysis.pitch.parameters import FILE, LIVE
from pytimbre.analysis.pitch.tracker import Tracker

STEPS, _PIECE, _BATCH = 1032, 344, 24
_ATTACK_S, _UNSURE_S = 0.04, 0.06  # an attack is to be told for this long, and may be for this long


def examples(clip, weights):
    """Each step's cues, what the outputs should be, and how much each counts."""
    features_out = np.zeros((STEPS + 2, onset_features.COUNT), np.float32)
    Tracker(RATE, live=True, weights=weights).push(clip.sound, features_out)
    time = (np.arange(STEPS) + 1) * STEP_S - 0.0015  # the resampler's delay
    targets, counts = np.zeros((2, STEPS, onset_network.OUTPUTS), np.float32)
    counts += 1
    for onset in [note.onset for note in clip.notes] + clip.hits:
        targets[(time > onset + 0.002) & (time < onset + _ATTACK_S), onset_network.ATTACK] = 1
        counts[(time >= onset + _ATTACK_S) & (time < onset + _UNSURE_S), onset_network.ATTACK] = 0
        counts[(time > onset - 0.012) & (time <= onset + 0.002), onset_network.ATTACK] = 0
    for lag, onsets, sounding in (
        (LIVE, onset_network.LIVE_ONSET, onset_network.LIVE_SOUNDING),
        (FILE, onset_network.FILE_ONSET, onset_network.FILE_SOUNDING),
    ):
        then = time - lag.steps * STEP_S
        for note in clip.notes:
            targets[:, onsets] = np.maximum(targets[:, onsets], np.clip(2.6 - np.abs(then - note.onset) / STEP_S, 0, 1))
        then = time - min(lag.steps, 4) * STEP_S if lag is LIVE else then
        targets[:, sounding] = (then > 0) & np.isfinite(
            clip.pitch[np.clip(then * RATE / 32, 0, len(clip.pitch) - 1).astype(int)]
        )
        counts[:, onsets] += targets[:, onsets]
        counts[:, sounding] = 0.4
    # Dry sound can be told surely, and people hear every slip in it.
    return features_out[:STEPS], targets, counts * (1 if clip.decay_s else 1.6)


class Network(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.first, self.last = (
            torch.nn.Linear(onset_features.COUNT, onset_network.WIDTH),
            torch.nn.Linear(onset_network.WIDTH, onset_network.OUTPUTS),
        )
        self.layers = torch.nn.ModuleList(
            torch.nn.Linear(onset_network.TAPS * onset_network.WIDTH, onset_network.WIDTH)
            for _ in onset_network.SPACINGS
        )

    def forward(self, features_out):
        now = self.first(features_out).relu()
        for layer, spacing in zip(self.layers, onset_network.SPACINGS.tolist(), strict=True):
            past = torch.nn.functional.pad(now, (0, 0, (onset_network.TAPS - 1) * spacing, 0))
            now = (
                now
                + layer(
                    torch.cat([past[:, tap * spacing :][:, : now.shape[1]] for tap in range(onset_network.TAPS)], 2)
                ).relu()
            )
        return self.last(now)


def fit(clips, weights, steps):
    features_out, targets, counts = (
        torch.from_numpy(np.stack(each)) for each in zip(*(examples(clip, weights) for clip in clips), strict=True)
    )
    network, memory = Network(), int((onset_network.TAPS - 1) * onset_network.SPACINGS.sum())

    def loss():
        rows, start = (
            torch.randint(len(features_out), (_BATCH,)),
            int(torch.randint(-_PIECE // 3, STEPS - _PIECE, ()).clamp(min=0)),
        )
        span, skip = slice(start, start + _PIECE), memory if start else 0
        odds = network(features_out[rows, span])[:, skip:]
        return torch.nn.functional.binary_cross_entropy_with_logits(
            odds, targets[rows, span][:, skip:], counts[rows, span][:, skip:]
        )

    descend("timing", network, loss, steps, 0.006)
    return as_weights(network)


def as_weights(network):
    layers = torch.stack(
        [layer.weight.T.reshape(onset_network.TAPS, onset_network.WIDTH, -1) for layer in network.layers]
    )
    tensors = (network.first.weight.T, network.first.bias, layers)
    tensors += (torch.stack([layer.bias for layer in network.layers]), network.last.weight.T, network.last.bias)
    return {
        name: tensor.detach().numpy().copy() for (name, *_), tensor in zip(onset_network.WEIGHTS, tensors, strict=True)
    }
