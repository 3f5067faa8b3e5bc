"""How a player's breath, lip and body wander while they mean to hold still."""

import math

import numpy as np

from pytimbre.jit.decorators import part
from pytimbre.jit.records import Record, fields

# Muscles follow nothing much faster than this, and the player's ear takes out what is slower.
_FASTEST_HZ, _SLOWEST_HZ = 5.0, 1.2
_PASSED = 0.57  # the standard deviation that the three filters leave, in units of the first one's

# `value` has a standard deviation of 1.
_WANDER = np.dtype(fields(np.float64, "lead", "quick", "slow", "value"), align=True)
DRIFT = np.dtype([*fields(_WANDER, "breath", "lip", "body"), *fields(np.int64, "chance", "seed")], align=True)


@part
def draw(drift: Record) -> float:
    """The next of a repeatable sequence, evenly spread from -1 to 1."""
    drift.chance = drift.chance * 6364136223846793005 + 1442695040888963407
    return float(drift.chance >> 40) * 2.0**-23


@part
def sow(drift: Record, seed: int) -> None:
    """Start the sequence again. The bits are mixed, or near seeds would give sequences that are related."""
    drift.seed = drift.chance = seed
    for _ in range(3):
        draw(drift)
        drift.chance ^= drift.chance >> 29 & 0x7FFFFFFFF


@part
def _wander(wander: Record, push: float, tick_s: float) -> None:
    quick, slow = 2 * math.pi * _FASTEST_HZ * tick_s, 2 * math.pi * _SLOWEST_HZ * tick_s
    wander.lead += push * math.sqrt(6.0 * quick) - quick * wander.lead
    wander.quick += quick * (wander.lead - wander.quick)
    wander.slow += slow * (wander.quick - wander.slow)
    wander.value = (wander.quick - wander.slow) * (1.0 / _PASSED)


@part
def step(drift: Record, tick_s: float) -> None:
    _wander(drift.breath, draw(drift), tick_s)
    _wander(drift.lip, draw(drift), tick_s)
    _wander(drift.body, draw(drift), tick_s)
