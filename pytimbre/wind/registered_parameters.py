"""One MIDI channel's registered parameters (RPNs)."""

from pytimbre import midi

BEND_RANGE, FINE_TUNING, COARSE_TUNING, TUNING_PROGRAM, TUNING_BANK, VIBRATO_RANGE, MPE_ZONE = range(7)
WIDEST_BEND = 96.0
_NONE, _CENTRE, _HIGHEST = 127, 8192, 16383
_DATA = (midi.CC_DATA, midi.CC_DATA + midi.CC_FINE, midi.CC_INCREMENT, midi.CC_DECREMENT)
_DEFAULTS = {BEND_RANGE: 2 << 7, FINE_TUNING: _CENTRE, COARSE_TUNING: _CENTRE, VIBRATO_RANGE: 64}


class Parameters:
    def __init__(self) -> None:
        self.values: dict[int, int] = {}  # 14 bits each, of those that were sent
        self.deselect()

    def deselect(self) -> None:
        self._high = self._low = _NONE
        self._chosen = False

    def takes(self, number: int) -> bool:
        """Whether a controller is for a parameter. Data entry is free for other uses until a parameter is chosen."""
        return midi.CC_NRPN_LOW <= number <= midi.CC_RPN_HIGH or (self._chosen and number in _DATA)

    def receive(self, number: int, value: int) -> int | None:
        """Returns the parameter that this controller has changed."""
        if number in (midi.CC_NRPN_LOW, midi.CC_NRPN_HIGH):
            self.deselect()
            self._chosen = True
        elif number in (midi.CC_RPN_LOW, midi.CC_RPN_HIGH):
            self._high, self._low = (self._high, value) if number == midi.CC_RPN_LOW else (value, self._low)
            self._chosen = (self._high, self._low) != (_NONE, _NONE)
        elif number in _DATA and self._high == 0 and self._low <= MPE_ZONE:
            old = self._value(self._low)
            if number == midi.CC_DATA:
                new = value << 7
            elif number == midi.CC_DATA + midi.CC_FINE:
                new = old & ~127 | value
            else:
                new = _stepped(self._low, old, 1 if number == midi.CC_INCREMENT else -1)
            self.values[self._low] = new
            return self._low
        return None

    def coarse(self, parameter: int) -> int:
        return self._value(parameter) >> 7

    def bend_range(self, otherwise: float) -> float:
        if BEND_RANGE not in self.values:
            return otherwise
        return min(self.coarse(BEND_RANGE) + (self.values[BEND_RANGE] & 127) / 100, WIDEST_BEND)

    @property
    def semitones(self) -> float:
        return self.coarse(COARSE_TUNING) - 64 + (self._value(FINE_TUNING) - _CENTRE) / _CENTRE

    @property
    def vibrato_scale(self) -> float:
        return self._value(VIBRATO_RANGE) / _DEFAULTS[VIBRATO_RANGE]

    @property
    def tuning_program(self) -> tuple[int, int] | None:
        return (self.coarse(TUNING_BANK), self.coarse(TUNING_PROGRAM)) if TUNING_PROGRAM in self.values else None

    def _value(self, parameter: int) -> int:
        return self.values.get(parameter, _DEFAULTS.get(parameter, 0))


def _stepped(parameter: int, value: int, way: int) -> int:
    if parameter == BEND_RANGE:  # its low byte counts cents, and so carries at 100
        semitones, cents = divmod(max(100 * (value >> 7) + (value & 127) + way, 0), 100)
        return min(semitones << 7 | cents, _HIGHEST)
    return min(max(value + way * (1 if parameter in (FINE_TUNING, VIBRATO_RANGE) else 128), 0), _HIGHEST)


def entry(like: midi.TimedMidi, parameter: int, value: int) -> list[midi.TimedMidi]:
    """The messages that set a parameter to 14 bits, at the time and on the channel of the controller `like`."""
    pairs = (
        (midi.CC_RPN_HIGH, 0),
        (midi.CC_RPN_LOW, parameter),
        (midi.CC_DATA, value >> 7),
        (midi.CC_DATA + midi.CC_FINE, value & 127),
    )
    return [like._replace(first=number, second=byte) for number, byte in pairs]
