"""How well a sampler follows `shape --cc 1`: sfizz plays four layers of our clarinet, which fade by controller 1.

Usage: automation.py RECORDING... The score is each recording's own notes, all at one velocity.
"""

import sys

import numpy as np
import pysfizz
import soundfile
from common import scratch

import pytimbre
from pytimbre.files.midi.midi_file import read_midi, write_midi
from pytimbre.midi import CONTROL
from pytimbre.performance.automation import Automation, automate
from pytimbre.performance.note_list import as_messages

RATE, BLOCK, EDGE_S = 48000, 128, 0.08
LAYERS = {0: 25, 42: 55, 85: 90, 127: 127}  # the controller's value at which each is alone, and its velocity


def instrument(folder, pitches):
    """Every layer has one level, as in a library that takes its level from controller 11."""
    regions, centres = [], list(LAYERS)
    for pitch in pitches:
        for index, velocity in enumerate(LAYERS.values()):
            sample = pytimbre.render([(0, 6, pitch, velocity)], rate=RATE, settings={"life": 0})[0]
            soundfile.write(folder / f"{pitch}-{index}.wav", 0.1 * sample / sample[RATE : 2 * RATE].std(), RATE)
            fades = [f"xfin_locc1={centres[index - 1]} xfin_hicc1={centres[index]}"] if index else []
            fades += [f"xfout_locc1={centres[index]} xfout_hicc1={end}" for end in centres[index + 1 : index + 2]]
            regions.append(f"<region> sample={pitch}-{index}.wav key={pitch} {' '.join(fades)}")
    head = "<control> set_cc1=68 hint_ram_based=1\n<global> xf_cccurve=gain ampeg_release=0.03\n"
    (folder / "clarinet.sfz").write_text(head + "\n".join(regions))
    return folder / "clarinet.sfz"


def played(sfz, score):
    synth = pysfizz.Synth(sample_rate=RATE, block_size=BLOCK)
    synth.load_sfz_file(str(sfz))
    core, blocks = synth._synth, []  # its public methods play only single notes
    for message in read_midi(score):
        while (len(blocks) + 1) * BLOCK <= message.time * RATE:
            blocks.append(np.array(core.render_block()[0]))
        if message.kind == CONTROL:
            core.cc(0, message.first, message.second)
        elif message.is_note:
            (core.note_on if message.velocity else core.note_off)(0, message.first, message.second)
    return np.concatenate(blocks)


def correlation(curve, sound):
    """Of the log brightness within notes, less each note's mean."""
    ours, pairs = pytimbre.load_curve(sound, rate=RATE), []
    for onset, _, offset, _ in curve.notes.tolist():
        if len(time := np.arange(onset + EDGE_S, offset - EDGE_S, 0.02)) > 3:
            both = np.log([np.interp(time, each.time, each.brightness) for each in (curve, ours)])
            pairs.append(both - both.mean(axis=1, keepdims=True))
    both = np.hstack(pairs)
    return np.corrcoef(both)[0, 1], both[1].std() / both[0].std()


def main(paths):
    for path in paths:
        curve = pytimbre.load_curve(path)
        notes = [(onset, offset, round(pitch), 100) for onset, _, offset, pitch in curve.notes.tolist()]
        with scratch() as folder:
            write_midi(folder / "plain.mid", as_messages(notes))
            written = automate(folder / "plain.mid", curve, folder / "shaped.mid", Automation(1))
            sfz = instrument(folder, {note[2] for note in notes})
            plain, shaped = (correlation(curve, played(sfz, folder / f"{name}.mid")) for name in ("plain", "shaped"))
        print(
            f"{path}: correlation within notes {plain[0]:.2f} plain, {shaped[0]:.2f} shaped; "
            f"it moves {shaped[1]:.0%} as far as the player; {written.events / curve.duration:.0f} events a second"
        )


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
