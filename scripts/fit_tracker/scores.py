"""Melodies, and the parts that accompany them."""

from typing import NamedTuple

from signals import SECONDS, amplitude, log_uniform, pick

_INTERVALS = {0: 15, 1: 23, 2: 25, 3: 7, 4: 6, 5: 6, 7: 5, 9: 3, 12: 7, 19: 2, 24: 1, 33: 1}
_CONSONANCES = (0, 3, 4, 5, 7, 8, 9, 12, 15, 16, 19, 24)


class Note(NamedTuple):
    onset: float
    offset: float
    pitch: float  # its centre
    slurred: bool  # from the one before
    gain: float = 1.0
    slide_s: float = 0.0  # from the one before. The onset is the slide's middle


def pairs(notes):
    """Each note with the one before it if they touch, or else with None."""
    for before, note in zip([None, *notes], notes, strict=False):
        yield before if before and before.offset == note.onset else None, note


def melody(rng, low, high, *, slurs=True, typical_s=None, out_of_tune=None, shortest_s=0.062):
    typical_s = typical_s or (log_uniform(rng, 0.09, 1.4) if rng.random() < 0.87 else 4)
    slurring, unevenness_db = rng.choice([0, 0.4, 0.7, 1]) * slurs, rng.choice([0, 2, 4])
    tuning, out_of_tune = rng.uniform(-0.5, 0.5), out_of_tune or rng.choice([0, 0.08, 0.12])
    trilling, repeating = pick(rng, {0: 8, 0.15: 1.5, 0.7: 0.5}) * slurs, pick(rng, {0: 5, 0.5: 1})
    start, end = pick(rng, {0: 1, rng.uniform(0.02, 1): 6}), pick(rng, {SECONDS - 0.2: 7, rng.uniform(2, 5): 1})
    key, notes = rng.integers(low, high + 1), []
    while start < end:
        joined = bool(notes) and start == notes[-1].offset
        slurred = joined and abs(key + tuning - notes[-1].pitch) > 0.6 and rng.random() < slurring
        gain = amplitude(rng.normal(0, unevenness_db) - 22 * (not joined and rng.random() < 0.03))
        pitch = key + tuning + rng.normal(0, out_of_tune)
        if rng.random() < trilling:
            notes += _trill(rng, Note(start, start, pitch, slurred, gain), shortest_s)
        else:
            length = max(typical_s * log_uniform(rng, 0.5, 2), shortest_s + 0.01)
            notes.append(Note(start, min(start + length, SECONDS), pitch, slurred, gain))
        start = notes[-1].offset
        if rng.random() < 0.45 - 0.35 * slurring:
            start += log_uniform(rng, 0.02, 0.9) if rng.random() < 0.7 else rng.uniform(0.02, 0.12)
        leap = pick(rng, _INTERVALS) * rng.choice([-1, 1]) * (rng.random() >= repeating)
        key = min(max(key + leap if low <= key + leap <= high else key - leap, low), high)
    return notes


def _trill(rng, first, shortest_s):
    step, length = rng.choice([1, 2, -1, 0.8]), shortest_s * rng.uniform(1, 2.1)
    notes, start = [], first.onset
    for index in range(rng.choice([2, 3, 5, 9, 16])):
        if index and start > SECONDS - 0.2:
            break
        end, pitch = start + length * rng.uniform(0.9, 1.15), first.pitch + step * (index % 2)
        notes.append(Note(start, end, pitch, first.slurred or index > 0, first.gain))
        start = end
    return notes


def second_part(rng, lead, low, high):
    """Moves with the lead, not quite in time, in consonance with it; holds some notes on, and adds passing ones."""
    starts = []
    for note in lead:
        if starts and (rng.random() < 0.25 or note.onset - starts[-1][0] < 0.2):
            continue
        choices = [note.pitch + way * step for step in _CONSONANCES for way in (-1, 1)]
        near = starts[-1][1] if starts else rng.uniform(low, high)
        pitch = min(choices, key=lambda each: abs(each - near) + rng.uniform(0, 5)) + rng.normal(0, 0.08)
        starts.append((max(note.onset + rng.normal(0, 0.025), 0), min(max(pitch, low), high)))
        if note.offset - note.onset > 0.4 and rng.random() < 0.4:
            starts.append(((note.onset + note.offset) / 2, starts[-1][1] + rng.choice([-2, -1, 1, 2])))
    ends = [onset for onset, _ in starts[1:]] + [max(lead[-1].offset, starts[-1][0] + 0.1)]
    return [
        Note(onset, min(end, SECONDS), pitch, index > 0 and rng.random() < 0.5)
        for index, ((onset, pitch), end) in enumerate(zip(starts, ends, strict=True))
    ]
