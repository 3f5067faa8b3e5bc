"""The rest of the band: a drummer, and other players."""

import numpy as np
from instruments import blown_or_bowed, plucked, range_of
from noises import burst
from scores import melody, second_part
from signals import RATE, SAMPLES, SECONDS, TIME, add, amplitude, between, log_uniform, pick, ramp, read
from soundfonts import SAMPLE_RATE


def _made_up_drum(rng, kind):
    """A membrane whose pitch sinks as it decays, with some modes above it, and the noise of snares or a stick."""
    if kind == "cymbal":
        return np.diff(burst(rng, log_uniform(rng, 0.015, 0.2), 1e-3), rng.choice([1, 2]))
    low, high, decay_s = {"kick": (42, 90, 0.07), "snare": (150, 330, 0.05), "tom": (70, 260, 0.13)}[kind]
    age, decay_s = TIME[:RATE], decay_s * log_uniform(rng, 0.5, 2)
    phase = 2 * np.pi * np.cumsum(log_uniform(rng, low, high) * (1 + log_uniform(rng, 0.05, 1.5) * np.exp(-age / 0.03)))
    modes = ((1, 1), *zip(rng.uniform(1.4, 3.6, 3), rng.uniform(0, 0.5, 3), strict=True))
    sound = sum(gain * np.sin(ratio * phase / RATE) * np.exp(-age / decay_s * ratio) for ratio, gain in modes)
    add(sound, 0, rng.uniform(0.1, 0.7) * burst(rng, decay_s if kind == "snare" else 0.005, 3e-4))
    return sound


def drum(rng, kit, kind):
    if not kit[kind] or rng.random() < 0.25:
        sound = _made_up_drum(rng, kind)
    else:
        sample = kit[kind][rng.integers(len(kit[kind]))]
        sound = read(sample, np.arange(0, len(sample) - 1, SAMPLE_RATE / RATE * log_uniform(rng, 0.75, 1.2)))
    return sound / np.abs(sound).max() * ramp(np.arange(len(sound))[::-1], len(sound) / 2)


def drums(rng, kits):
    """A groove of RMS 1, and the times of its strokes."""
    kit, sound, times = kits[rng.integers(len(kits))], np.zeros(SAMPLES), []
    grid = np.arange(rng.uniform(0, 0.4), SECONDS - 0.05, 15 / rng.uniform(65, 190))  # sixteenths
    place = np.arange(len(grid))
    chances = {
        "kick": np.where(place % 8 == 0, 0.95, np.where(place % 2, 0.05, rng.uniform(0, 0.4))),
        "snare": np.where(place % 8 == 4, 0.95, rng.uniform(0, 0.15)),
        "cymbal": 0.9 * (place % rng.choice([1, 2, 2, 4]) == 0),
        "tom": np.full(len(grid), pick(rng, {0: 2, 0.05: 2, 0.3: 1})),
    }
    for kind, chance in chances.items():
        strokes = [drum(rng, kit, kind) for _ in range(3 if kind in ("cymbal", "tom") else 1)]
        gain = amplitude(rng.normal(-10 if kind == "cymbal" else 0, 5))
        for time in grid[rng.random(len(grid)) < chance]:
            add(
                sound,
                time + rng.normal(0, 0.004),
                gain * amplitude(rng.normal(0, 3)) * strokes[rng.integers(len(strokes))],
            )
            times.append(time)
    return sound / (sound.std() + 1e-9), sorted(set(times))


def other_players(rng, instruments, lead):
    """Two or three parts of RMS 1 in all, from the lead's first note to its last. Alone, they would be the lead."""
    sound, in_harmony = np.zeros(SAMPLES), rng.random() < 0.7
    for _ in range(rng.choice([2, 3, 3])):
        instrument = instruments[rng.integers(len(instruments))]
        low, high = range_of(rng, instrument)
        high = max(min(high, 84), low + 5)
        notes = second_part(rng, lead, low, high) if in_harmony else melody(rng, low, high, slurs=False)
        part = (plucked if instrument.is_plucked else blown_or_bowed)(rng, instrument, notes).sound
        sound += part / (part.std() + 1e-9) * amplitude(rng.normal(0, 2))
    sound *= ramp(TIME - lead[0].onset, 0.05) * (1 - ramp(TIME - lead[-1].offset, 0.1))
    return sound / (sound[between(lead[0].onset, lead[-1].offset)].std() + 1e-9)
