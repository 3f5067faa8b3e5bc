"""OSC 1.0 datagrams, in and out.

Reading is our own: python-osc takes a cut-off float for 0.0, and raises on text that is not UTF-8.
"""

import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from pythonosc.parsing import osc_types

from pytimbre.errors import PytimbreError

MAX_DATAGRAM = 1400  # fits one Ethernet frame, and old Pd's buffer
MAX_NESTING = 8
MAX_ADDRESS = 256
_BUNDLE = b"#bundle\0"
_BUNDLE_NOW = _BUNDLE + (1).to_bytes(8, "big")
_NTP_TO_UNIX_S = 2_208_988_800
_FLOAT32_MAX = 3.4e38
_NUMBERS = {tag: struct.Struct(code) for tag, code in zip(b"ifhdt", (">i", ">f", ">q", ">d", ">Q"), strict=True)}
_CONSTANTS = {ord("T"): 1, ord("F"): 0, ord("N"): None, ord("I"): 1}
_pack_float, _pack_int = _NUMBERS[ord("f")].pack, _NUMBERS[ord("i")].pack


class Message(NamedTuple):
    address: str
    arguments: Sequence[Any]
    timetag: int = 0  # 0 and 1 mean at once
    size: int = 0


class MalformedPacketError(PytimbreError):
    def __init__(self, reason: str, address: str = "?") -> None:
        super().__init__(reason)
        self.address = address


def seconds_until(timetag: int, unix_now: float) -> float:
    """Negative if it is past. NTP's seconds wrap in 2036, so the nearer reading is taken."""
    return (timetag / 2**32 - _NTP_TO_UNIX_S - unix_now + 2**31) % 2**32 - 2**31


def parse(data: bytes, timetag: int = 0, depth: int = 0) -> list[Message]:
    if not data.startswith(_BUNDLE):
        return [_message(data, timetag)]
    if depth >= MAX_NESTING:
        raise MalformedPacketError(f"bundles are nested more than {MAX_NESTING} deep")
    if len(data) < 16:
        raise MalformedPacketError("a bundle is cut off")
    own = int.from_bytes(data[8:16], "big")
    messages, start = [], 16
    while start < len(data):
        end = start + 4 + int.from_bytes(data[start : start + 4], "big")
        if end > len(data):
            raise MalformedPacketError("a bundle is cut off")
        messages += parse(data[start + 4 : end], own if own > 1 else timetag, depth + 1)
        start = end
    return messages


def _text(data: bytes, start: int) -> tuple[str, int]:
    end = data.index(0, start)
    try:
        return data[start:end].decode(), (end + 4) & ~3
    except UnicodeDecodeError:  # older Windows programs
        return data[start:end].decode("cp1252", "replace"), (end + 4) & ~3


def _message(data: bytes, timetag: int) -> Message:
    if not data.startswith(b"/") or 0 not in data:
        raise MalformedPacketError("this is not OSC; in Pd, send [oscformat] through [netsend -u -b]")
    address, start = _text(data, 0)
    if len(address) > MAX_ADDRESS:
        raise MalformedPacketError(f"the address is longer than {MAX_ADDRESS} characters", address[:40])
    if start >= len(data):  # old senders leave the type tags out
        return Message(address, (), timetag, len(data))
    try:
        if data[start] != ord(","):
            raise MalformedPacketError("the type tags are missing", address)
        end = data.index(0, start)
        return Message(address, _arguments(data, data[start + 1 : end], (end + 4) & ~3, address), timetag, len(data))
    except MalformedPacketError:
        raise
    except (ValueError, struct.error):
        raise MalformedPacketError("the message is cut off", address) from None


def _arguments(data: bytes, tags: bytes, start: int, address: str) -> Sequence[Any]:
    if not tags.strip(b"f"):  # all that Pd sends, tap blocks included
        return struct.unpack_from(f">{len(tags)}f", data, start)
    values: list[Any] = []
    for tag in tags:
        if number := _NUMBERS.get(tag):
            values += number.unpack_from(data, start)
            start += number.size
        elif tag in b"sS":
            text, start = _text(data, start)
            values.append(text)
        elif tag in _CONSTANTS:
            values.append(_CONSTANTS[tag])
        elif tag == ord("m"):  # a port number, then a MIDI message
            values += struct.unpack_from(">x3B", data, start)
            start += 4
        elif tag not in b"[]":
            raise MalformedPacketError(f"arguments of type {chr(tag)!r} are not taken", address)
    return values


def _string(text: str, space: int) -> bytes:
    return osc_types.write_string(text.replace("\0", "").encode(errors="replace")[:space].decode(errors="ignore"))


def float_head(address: str, count: int = 1) -> bytes:
    """All of a message of floats but their values, for streams to keep."""
    return _string(address, MAX_ADDRESS) + osc_types.write_string("," + "f" * count)


def float_bytes(value: float) -> bytes:
    if not -_FLOAT32_MAX <= value <= _FLOAT32_MAX:
        value = 0.0 if math.isnan(value) else math.copysign(_FLOAT32_MAX, value)
    return _pack_float(value)


def list_bytes(values: Sequence[float]) -> bytes:
    if sum(map(abs, values)) <= _FLOAT32_MAX:  # so none is NaN or too large
        return struct.pack(f">{len(values)}f", *values)
    return b"".join(map(float_bytes, values))


def encode(address: str, *arguments: float | int | str) -> bytes:
    """Only types f, i and s, which Pd and Max both read. Long text is cut, so that the message fits a datagram."""
    tags, body = ",", b""
    head = _string(address, MAX_ADDRESS)
    for value in arguments:
        if isinstance(value, str):
            space = MAX_DATAGRAM - len(head) - len(body) - 40 - 5 * len(arguments)
            tags, body = tags + "s", body + _string(value, max(space, 0))
        elif isinstance(value, int):
            tags, body = tags + "i", body + _pack_int(min(max(value, -(2**31)), 2**31 - 1))
        else:
            tags, body = tags + "f", body + float_bytes(value)
    return head + osc_types.write_string(tags) + body


def encode_sound(address: str, block: int, period: float, samples: bytes) -> bytes:
    """`samples` are big-endian float32 already: one at a time would take too long."""
    tags = osc_types.write_string(",if" + "f" * (len(samples) // 4))
    return _string(address, MAX_ADDRESS) + tags + _pack_int(block) + float_bytes(period) + samples


def bundled(messages: Iterable[bytes]) -> Iterator[bytes]:
    """As few bundles as will hold the messages."""
    pieces, size = [_BUNDLE_NOW], len(_BUNDLE_NOW)
    for message in messages:
        if size + 4 + len(message) > MAX_DATAGRAM and len(pieces) > 1:
            yield b"".join(pieces)
            pieces, size = [_BUNDLE_NOW], len(_BUNDLE_NOW)
        pieces += (_pack_int(len(message)), message)
        size += 4 + len(message)
    if len(pieces) > 1:
        yield b"".join(pieces)
