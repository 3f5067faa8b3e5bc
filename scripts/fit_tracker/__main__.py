"""Fits the tracker's weights, and checks its decoder's costs, on synthesised sound.

Usage: python scripts/fit_tracker fit|check

fit    writes pytimbre/analysis/pitch/weights.npz, in about 20 minutes. It needs the `fit` extra.
check  scores phrases that the fit has not seen, in three rooms, and again with each cost halved and doubled.

Both need FluidSynth and the FluidR3 soundfont.
"""

import sys

import numpy as np
from checking import check
from instruments import sampled_instruments
from rooms import any_clip, rare_clip

from pytimbre.analysis.pitch.tracker import WEIGHTS, WEIGHTS_FILE

CLIPS, RARE_CLIPS, PITCH_STEPS, TIMING_STEPS = 3000, 600, 14_000, 14_000


def fit(instruments):
    import pitch_network
    import timing_network
    import torch

    clips = [any_clip(np.random.default_rng(seed), instruments) for seed in range(CLIPS)]
    clips += [rare_clip(np.random.default_rng(seed), instruments) for seed in range(CLIPS, CLIPS + RARE_CLIPS)]
    torch.manual_seed(0)
    pitch, weights = pitch_network.fit(clips, PITCH_STEPS), np.zeros(1, WEIGHTS)
    for name, values in pitch.items():
        weights[name] = values
    torch.manual_seed(0)
    np.savez(WEIGHTS_FILE, **pitch, **timing_network.fit(clips, weights, TIMING_STEPS))


if sys.argv[1:] not in (["fit"], ["check"]):
    sys.exit(__doc__)
(fit if sys.argv[1] == "fit" else check)(sampled_instruments())
