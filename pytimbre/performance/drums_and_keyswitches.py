"""What in a MIDI file is not meant as a melody: drums, and notation programs' keyswitches and dynamics."""

import re
import statistics
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from pytimbre import midi
from pytimbre.files.midi.midi_file import ScoreNote
from pytimbre.midi import TimedMidi

Channel = tuple[int, int]  # a port and a channel

_DRUM_CHANNEL, _DRUM_HIT_S = 10, 0.15
_KIT_KEYS = range(27, 60)  # kicks, snares, toms and cymbals; hand percussion lies above
_KIT_PROGRAMS = (0, 1, 8, 16, 24, 25, 26, 32, 40, 48, 56, 127)
_DRUM_BANK, _MELODY_BANK, _XG_DRUM_BANKS = 120, 121, (126, 127)
_XG_ON = re.compile(rb"\x43[\x10-\x1f]\x4c\0\0\x7e\0")
_GS_RHYTHM_PART = re.compile(rb"\x41.\x42\x12\x40([\x10-\x1f])\x15(.)", re.DOTALL)
_KEYSWITCHES_UNDER, _KEYSWITCH_GAP = 36, 12
_MIN_WHEEL_DYNAMIC = 24  # if controller 1 were vibrato, it would rest under this value


def drum_channels(
    messages: Sequence[TimedMidi], notes: Iterable[ScoreNote], in_zones: Collection[Channel]
) -> set[Channel]:
    """The channels that the file declares to be drums; and channel 10, unless it declares or plays a melody."""
    declared = _declared(messages) | dict.fromkeys(in_zones, False)
    by_channel = defaultdict(list)
    for note in notes:
        by_channel[note.port, note.channel].append(note)
    return {
        channel
        for channel, own in by_channel.items()
        if declared.get(channel, channel[1] == _DRUM_CHANNEL and _sound_like_drums(own))
    }


def _declared(messages: Sequence[TimedMidi]) -> dict[Channel, bool]:
    explicit: dict[Channel, bool] = {}
    implied: dict[Channel, bool] = {}
    is_xg = any(_XG_ON.match(message.data) for message in messages if message.data)
    for message in messages:
        channel, controller = (message.port, message.channel), message.first if message.kind == midi.CONTROL else None
        if message.data and (rhythm_part := _GS_RHYTHM_PART.match(message.data)):
            block = rhythm_part[1][0] & 15  # Roland counts 10, 1 to 9, 11 to 16
            explicit[message.port, _DRUM_CHANNEL if block == 0 else block + (block >= 10)] = rhythm_part[2] != b"\0"
        elif controller == midi.CC_BANK and message.second in (_DRUM_BANK, _MELODY_BANK, *_XG_DRUM_BANKS * is_xg):
            explicit[channel] = message.second != _MELODY_BANK
        elif (controller == midi.CC_BREATH and message.second) or (
            message.kind == midi.PROGRAM and message.first not in _KIT_PROGRAMS
        ):
            implied[channel] = False
    return implied | explicit


def _sound_like_drums(notes: Sequence[ScoreNote]) -> bool:
    on_the_kit = statistics.fmean(note.pitch in _KIT_KEYS for note in notes) >= 0.5
    return on_the_kit or statistics.median(note.offset - note.onset for note in notes) < _DRUM_HIT_S


def keyswitches(notes: Iterable[ScoreNote]) -> set[tuple[int, int, int]]:
    """The track, channel and pitch of notes at the bottom of the keyboard, over an octave under their part's others."""
    parts, found = defaultdict(set), set()
    for note in notes:
        parts[note.track, note.channel].add(note.pitch)
    for part, pitches in parts.items():
        low = {pitch for pitch in pitches if pitch < _KEYSWITCHES_UNDER}
        if low and pitches - low and min(pitches - low) - max(low) > _KEYSWITCH_GAP:
            found |= {(*part, pitch) for pitch in low}
    return found


def has_dynamics_on_the_wheel(messages: Iterable[TimedMidi]) -> bool:
    """Whether controller 1 moves, and is up when most notes start."""
    wheel: dict[Channel, int] = {}
    at_notes = defaultdict(list)
    moves = defaultdict(set)
    for message in messages:
        channel = message.port, message.channel
        if message.kind == midi.CONTROL and message.first == midi.CC_MODULATION:
            wheel[channel] = message.second
            moves[channel].add(message.second)
        elif message.velocity and channel in wheel:
            at_notes[channel].append(wheel[channel])
    return any(len(moves[each]) > 1 and statistics.median(at_notes[each]) >= _MIN_WHEEL_DYNAMIC for each in at_notes)
