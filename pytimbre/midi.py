"""MIDI messages: their numbers, and a message at a time."""

from typing import NamedTuple

from pytimbre.errors import PytimbreError

NOTE_OFF, NOTE_ON, KEY_PRESSURE, CONTROL, PROGRAM, PRESSURE, PITCH_BEND, SYSTEM = range(0x80, 0x100, 0x10)
SYSTEM_RESET = 0xFF
CC_BANK, CC_BREATH, CC_DATA, CC_VOLUME, CC_PAN, CC_EXPRESSION = 0, 2, 6, 7, 10, 11
CC_NRPN_LOW, CC_NRPN_HIGH, CC_RPN_LOW, CC_RPN_HIGH = 98, 99, 100, 101
CC_SOUND_OFF, CC_RESET, CC_LOCAL, CC_NOTES_OFF = 120, 121, 122, 123
CC_FINE = 32  # the low 7 bits of controllers 0 to 31 come this much higher
CLARINET_PROGRAM = 71  # General MIDI's


def kind_of(status: int) -> int:
    return status & 0xF0


def channel_of(status: int) -> int:
    """From 1, as musicians count."""
    return (status & 0x0F) + 1


def check_status(status: int) -> None:
    if status < NOTE_OFF:
        raise PytimbreError(f"a MIDI status is from 128 to 255, not {status}")


class TimedMidi(NamedTuple):
    time: float
    status: int
    first: int
    second: int = 0
    track: int = 0

    @property
    def channel(self) -> int:
        return channel_of(self.status)

    @property
    def kind(self) -> int:
        return kind_of(self.status)
