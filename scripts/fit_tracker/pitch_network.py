"""Fits the network of `analysis/pitch/salience.py`."""

import itertools

import numpy as np
import torch
from fitting import descend
from instruments import RATE

from pytimbre.analysis.pitch import front_end, salience
from pytimbre.analysis.pitch.downsampling import FRAME_S, Downsampler
from pytimbre.jit.decorators import kernel

LATE_S = 0.023  # a frame's time is the middle of its short window
_BEGUN_S, _ECHO_S, _BATCH = 0.07, 0.12, 192


@kernel
def _run_front_end(front_ends, spectra, layers, extras):
    for frame in range(len(spectra)):
        front_end.process_frame(front_ends[0], spectra[frame])
        extras[frame, 0], extras[frame, 1] = salience.relative_peak(front_ends[0]), front_ends[0].snr
        for layer in range(front_end.LAYERS):
            for j in range(front_end.WIDTH):
                layers[frame, layer, j] = round(127 * front_ends[0].layers[layer, j])


def examples(clip, rng):
    """Layers as bytes, the two further inputs, the true state (NaN for none), and whether its note has just begun."""
    spectra = Downsampler(RATE).push(clip.sound)[2]
    layers, extras = (
        np.empty((len(spectra), front_end.LAYERS, front_end.WIDTH), np.int8),
        np.empty((len(spectra), 2), np.float32),
    )
    _run_front_end(np.zeros(1, front_end.FRONT_END), spectra, layers, extras)
    time = (np.arange(len(spectra)) + 1) * FRAME_S - LATE_S
    pitch = np.where(time < 0, np.nan, clip.pitch[np.clip(time * RATE / 32, 0, len(clip.pitch) - 1).astype(int)])
    since = [
        np.min([np.where(time >= edge, time - edge, 9) for edge in [-9, *edges]], axis=0)
        for edges in (
            [n.onset for n in clip.notes],
            [n.offset for n in clip.notes],
            [n.onset - 0.03 for n in clip.notes],
        )
    ]
    # An echo has its note's pitch. Whether that still counts as a note is for the other network.
    echo = np.isnan(pitch) & ((since[1] < _ECHO_S + 0.5 * clip.decay_s) | (since[2] < 0.035))
    kept = ~echo & (rng.random(len(time)) < np.where(since[0] < 0.2, 0.7, 0.25))
    return (
        layers[kept],
        extras[kept],
        (2 * (pitch - front_end.LOWEST_PITCH))[kept].astype(np.float32),
        since[0][kept] < _BEGUN_S,
    )


def fit(clips, steps):
    rng = np.random.default_rng(0)
    layers, extras, states, begun = (
        torch.from_numpy(np.concatenate(each)) for each in zip(*(examples(clip, rng) for clip in clips), strict=True)
    )
    sizes = salience.INPUTS, salience.HIDDEN, salience.NARROW, salience.OUTPUTS
    stack = torch.nn.ModuleList(torch.nn.Linear(a, b) for a, b in itertools.pairwise(sizes))
    places = torch.from_numpy(
        (salience.TAPS[:, 0] * front_end.WIDTH + salience.TAPS[:, 1])[:, None] + np.arange(front_end.PITCHES)
    ).T.reshape(-1)
    height, all_states = torch.from_numpy(salience.HEIGHT), torch.arange(front_end.PITCHES)

    def loss():
        rows = torch.randint(len(layers), (_BATCH,))
        taps = (layers[rows].reshape(_BATCH, -1) / 127).index_select(1, places).reshape(_BATCH, front_end.PITCHES, -1)
        first = stack[0].weight
        others = height[:, None] * first[:, -3] + (extras[rows] @ first[:, -2:].T + stack[0].bias)[:, None]
        logits = stack[2](stack[1]((taps @ first[:, :-3].T + others).relu_()).relu_())
        share = (1 - (all_states - states[rows, None]).abs()).clamp(min=0).nan_to_num()
        playing = torch.nn.functional.pad(logits[..., salience.PLAYING], (0, 1)).log_softmax(1)
        target = torch.cat((share, 1 - share.sum(1, keepdim=True)), 1)
        begun_logits = (share * logits[..., salience.JUST_BEGUN]).sum(1)
        return -(target * playing).sum(1).mean() + 0.5 * torch.nn.functional.binary_cross_entropy_with_logits(
            begun_logits, begun[rows].float(), share.sum(1)
        )

    descend("pitch", stack, loss, steps, 0.015)
    return {
        f"pitch_{number}{suffix}": tensor.detach().numpy()
        for number, layer in enumerate(stack)
        for suffix, tensor in (("", layer.weight), ("_bias", layer.bias))
    }
