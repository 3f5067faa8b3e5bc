"""The MIDI Tuning Standard and the master tuning: each key's pitch, from one sender's system-exclusive messages."""

_NOT_REAL_TIME, _REAL_TIME = 0x7E, 0x7F
_DEVICE_CONTROL, _MASTER_FINE, _MASTER_COARSE = 4, 3, 4
_TUNING = 8
_DUMP, _KEYS, _BANK_DUMP, _OCTAVE_DUMP, _FINE_OCTAVE_DUMP, _BANK_KEYS, _OCTAVE, _FINE_OCTAVE = 1, 2, 4, 5, 6, 7, 8, 9
_NAME_BYTES = 16
_UNCHANGED = b"\x7f\x7f\x7f"
MAX_PROGRAMS = 128

Program = tuple[int, int]  # a bank and a number


class MidiTuning:
    def __init__(self) -> None:
        self._programs: dict[Program, dict[int, float]] = {}  # the latest last
        self._octaves: dict[int, list[float]] = {}  # by channel: the semitones added to each of twelve keys
        self._fine = self._coarse = 0.0

    @property
    def semitones(self) -> float:
        return self._coarse + self._fine

    def pitch(self, key: int, channel: int, program: Program | None) -> float | None:
        """None for a key that was not retuned. Most senders select no program, and mean the one they last sent."""
        keys = self._programs.get(program or next(reversed(self._programs), (0, 0)), {})
        if key not in keys and channel not in self._octaves:
            return None
        return keys.get(key, key) + (self._octaves[channel][key % 12] if channel in self._octaves else 0.0)

    def receive(self, data: bytes) -> bool:
        """Returns whether sounding notes must be retuned. An unknown or truncated message does nothing."""
        if len(data) < 6 or data[0] not in (_NOT_REAL_TIME, _REAL_TIME) or max(data) > 127:
            return False
        kind, form, body = data[2], data[3], data[4:]
        if (kind, form) == (_DEVICE_CONTROL, _MASTER_FINE):
            self._fine = (body[1] << 7 | body[0]) / 8192 - 1
        elif (kind, form) == (_DEVICE_CONTROL, _MASTER_COARSE):
            self._coarse = body[1] - 64
        elif kind == _TUNING and form in (_OCTAVE, _FINE_OCTAVE):
            if offsets := _offsets(body[3:], fine=form == _FINE_OCTAVE):
                chosen = body[0] << 14 | body[1] << 7 | body[2]
                self._octaves |= {channel: offsets for channel in range(1, 17) if chosen >> (channel - 1) & 1}
        elif kind == _TUNING:
            body = b"\0" + body if form in (_DUMP, _KEYS) else body
            self._write((body[0], body[1]), _keys(form, body[2:]))
        return data[0] == _REAL_TIME

    def _write(self, program: Program, keys: dict[int, float]) -> None:
        if keys:
            self._programs[program] = self._programs.pop(program, {}) | keys
            if len(self._programs) > MAX_PROGRAMS:
                del self._programs[next(iter(self._programs))]


def _keys(form: int, body: bytes) -> dict[int, float]:
    if form in (_OCTAVE_DUMP, _FINE_OCTAVE_DUMP):
        offsets = _offsets(body[_NAME_BYTES:], fine=form == _FINE_OCTAVE_DUMP)
        return {key: key + offsets[key % 12] for key in range(128)} if offsets else {}
    if form in (_DUMP, _BANK_DUMP):
        entries = {key: body[_NAME_BYTES + 3 * key :][:3] for key in range(128)}
    elif form in (_KEYS, _BANK_KEYS) and body:
        entries = {body[at]: body[at + 1 : at + 4] for at in range(1, min(1 + 4 * body[0], len(body)), 4)}
    else:
        return {}
    return {
        key: entry[0] + (entry[1] << 7 | entry[2]) / 16384
        for key, entry in entries.items()
        if len(entry) == 3 and entry != _UNCHANGED
    }


def _offsets(body: bytes, *, fine: bool) -> list[float]:
    if len(body) < (24 if fine else 12):
        return []
    return [(body[2 * i] << 7 | body[2 * i + 1]) / 8192 - 1 if fine else (body[i] - 64) / 100 for i in range(12)]
