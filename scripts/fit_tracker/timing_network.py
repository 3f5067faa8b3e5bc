"""Fits the network of `analysis/pitch/onset_network.py`, to the features that the tracker itself makes."""

import numpy as np
import torch
from fitting import descend
from instruments import RATE

from pytimbre.analysis.pitch import onset_features, onset_network
from pytimbre.analysis.pitch.downsampling import STEP_S
from pytimbre.analysis.pitch.parameters import FILE, LIVE
from pytimbre.analysis.pitch.tracker import Tracker

STEPS, _PIECE, _BATCH = 1032, 344, 24
_ATTACK_S, _UNSURE_S = 0.04, 0.06  # an attack must be reported for the first span, and may be until the second ends


def examples(clip, weights):
    """Each step's features, what the outputs should be, and how much each counts."""
    features = np.zeros((STEPS + 2, onset_features.COUNT), np.float32)
    Tracker(RATE, live=True, weights=weights).push(clip.sound, features)
    time = (np.arange(STEPS) + 1) * STEP_S - 0.0015  # the resampler's delay
    targets, loss_weights = np.zeros((2, STEPS, onset_network.OUTPUTS), np.float32)
    loss_weights += 1
    for onset in [note.onset for note in clip.notes] + clip.hits:
        targets[(time > onset + 0.002) & (time < onset + _ATTACK_S), onset_network.ATTACK] = 1
        loss_weights[(time >= onset + _ATTACK_S) & (time < onset + _UNSURE_S), onset_network.ATTACK] = 0
        loss_weights[(time > onset - 0.012) & (time <= onset + 0.002), onset_network.ATTACK] = 0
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
        loss_weights[:, onsets] += targets[:, onsets]
        loss_weights[:, sounding] = 0.4
    # Dry clips weigh more: their onsets are unambiguous, and people hear every error in them.
    return features[:STEPS], targets, loss_weights * (1 if clip.decay_s else 1.6)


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

    def forward(self, features):
        now = self.first(features).relu()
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
    features, targets, loss_weights = (
        torch.from_numpy(np.stack(each)) for each in zip(*(examples(clip, weights) for clip in clips), strict=True)
    )
    network, memory = Network(), int((onset_network.TAPS - 1) * onset_network.SPACINGS.sum())

    def loss():
        rows, start = (
            torch.randint(len(features), (_BATCH,)),
            int(torch.randint(-_PIECE // 3, STEPS - _PIECE, ()).clamp(min=0)),
        )
        span, skip = slice(start, start + _PIECE), memory if start else 0
        odds = network(features[rows, span])[:, skip:]
        return torch.nn.functional.binary_cross_entropy_with_logits(
            odds, targets[rows, span][:, skip:], loss_weights[rows, span][:, skip:]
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
