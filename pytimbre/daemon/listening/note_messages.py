"""Note events as the members and arguments of OSC messages."""

from pytimbre.analysis.notes.events import Attack, NoteEvent, NoteOff, NoteOn

NOTE_OFF_MEANS = ("rms", "brightness")  # the descriptors whose means a note_off carries


def note_message(event: NoteEvent) -> tuple[str, tuple[float, ...]]:
    if isinstance(event, Attack):
        return "onset", (event.rms,)
    if isinstance(event, NoteOn):
        return "note_on", (event.pitch, event.rms)
    if isinstance(event, NoteOff):
        note = event.note
        rest = (note[name] for name in ("attack_time", "release_time", *NOTE_OFF_MEANS))
        return "note_off", tuple(map(float, (note["pitch"], note["offset"] - note["onset"], *rest)))
    return "transition", tuple(map(float, event))
