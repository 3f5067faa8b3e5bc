"""MIDI files, made with mido."""

import mido


def note(pitch, ticks, channel=0, wait=0):
    return [
        mido.Message("note_on", note=pitch, channel=channel, time=wait),
        mido.Message("note_on", note=pitch, channel=channel, velocity=0, time=ticks),
    ]


def score(path, *tracks, division=480):
    mido.MidiFile(ticks_per_beat=division, tracks=[mido.MidiTrack(track) for track in tracks]).save(path)
    return path
