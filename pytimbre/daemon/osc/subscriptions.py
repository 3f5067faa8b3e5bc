"""What one subscriber or destination is sent, and when."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from pytimbre import schema
from pytimbre.daemon.osc import addresses, wire
from pytimbre.daemon.osc.addresses import Address
from pytimbre.daemon.osc.requests import Named
from pytimbre.daemon.osc.stream_scaling import Conditioning, conditioning
from pytimbre.daemon.osc.values import Values
from pytimbre.dsp.units import FLOOR_DB, to_amplitude
from pytimbre.errors import PytimbreError

OPTIONS = schema.load("subscription")
_SENT_KINDS = ("stream", "event", "setting", "status")
_SCALED_SILENCE = 3e-4  # -70 dBFS: under this, scaling shows nothing even with no gate
_GATE_HYSTERESIS = 0.7  # an open gate closes 3 dB lower, so that it does not chatter
_ADDRESS = re.compile(r"(/[!-~]+)")


class _Stream(NamedTuple):
    name: str
    at_rest: Any
    head: bytes
    packed: Callable[[Any], bytes]
    conditioned: Conditioning | None


def options_from_words(words: Sequence[Any]) -> dict[str, Any]:
    if len(words) % 2 or not all(isinstance(name, str) for name in words[::2]):
        raise PytimbreError("options come in pairs of a name and a value, such as: rate 30 fall 0.5")
    settings = OPTIONS.members
    table = dict(zip(words[::2], words[1::2], strict=True))
    # Over OSC a number out of range is clamped, as everywhere.
    return {name: settings[name].value.check(value) if name in settings else value for name, value in table.items()}


class Subscription:
    def __init__(
        self, pattern: str, options: Mapping[str, Any], *, for_visuals: bool = False, patch_object: Named | None = None
    ) -> None:
        """`for_visuals` keeps settings out of a pattern: a destination is sent them only by their own address."""
        self.patch_object = patch_object  # the subscription ends when this is gone
        self.pattern, self.options = pattern, OPTIONS.defaults() | OPTIONS.check_settings(dict(options))
        if self.options["low"] != self.options["high"] and self.options["scale"] == "none":
            self.options["scale"] = "fixed"
        if self.options["scale"] == "adaptive" and self.options["low"] > self.options["high"]:
            raise PytimbreError("an adaptive range needs low under high")
        kinds = _SENT_KINDS[:2] if for_visuals and addresses.is_pattern(pattern) else _SENT_KINDS
        self._gate = to_amplitude(self.options["gate"]) if self.options["gate"] > FLOOR_DB else -1.0
        self._open: dict[str, bool] = {}
        self._sent: dict[str, Any] = {}
        self._muted_notes: set[str] = set()
        self._last, self._due = 0.0, -math.inf
        self._select(addresses.of_kind(pattern, kinds, "is not something that the daemon sends"))
        if len(set(self._names.values())) < len(self._names):
            raise PytimbreError(f"{pattern} matches several addresses: put {{member}} or {{object}} in the new name")

    def _select(self, selected: list[Address]) -> None:
        self._names = {address.text: self._renamed(address) for address in selected}
        shaped = self.options["scale"] != "none" or self.options["rise"] or self.options["fall"]
        streams: dict[str, list[_Stream]] = {}
        for text, instance, member in selected:
            if member.kind == "stream":
                head = wire.float_head(self._names[text], member.length)
                packed = wire.float_bytes if member.length == 1 else wire.list_bytes
                conditioned = conditioning(member, self.options) if shaped else None
                streams.setdefault(instance, []).append(_Stream(member.name, member.at_rest, head, packed, conditioned))
        self._streams, self.addresses = streams, selected
        self._kept = [address for address in selected if address.member.kind in ("setting", "status")]

    def _renamed(self, address: Address) -> str:
        name = self.options["as"].replace("{object}", address.instance).replace("{member}", address.member.name)
        if name and (not _ADDRESS.fullmatch(name) or addresses.is_pattern(name) or len(name) > wire.MAX_ADDRESS):
            raise PytimbreError(f"{self.options['as'][:80]!r} is not an OSC address, such as /layer/opacity")
        return name or address.text

    def drop(self, texts: set[str]) -> bool:
        """Stop sending these addresses; False if none is left."""
        if not texts.isdisjoint(self._names):
            self._select([address for address in self.addresses if address.text not in texts])
        return bool(self.addresses)

    def send_all_again(self) -> None:
        self._sent = {}

    @property
    def period(self) -> float:
        return 1 / self.options["rate"]

    @property
    def due(self) -> float:
        return self._due

    def frame(self, now: float, readings: Values) -> list[bytes]:
        """The messages of this moment, if it is time: every stream, and the settings that have changed."""
        if now < self._due:
            return []
        seconds = min(now - self._last, max(1.0, 2 * self.period))
        self._last, self._due = now, (self._due if now - self._due < self.period else now) + self.period
        messages = []
        for instance, members in self._streams.items():
            values = readings.streams[instance]
            is_open = self._passes(instance, values)
            silent = not is_open or values.get("rms", 1.0) < _SCALED_SILENCE
            for name, at_rest, head, packed, conditioned in members:
                value = values[name] if is_open else at_rest
                messages.append(head + packed(conditioned(value, silent, seconds) if conditioned else value))
        for text, instance, member in self._kept:
            value = readings.settings[instance][member.name]
            if self._sent.get(text) != value:
                self._sent[text] = value
                messages.append(wire.encode(self._names.get(text, text), member.value.on_wire(value)))
        return messages

    def _passes(self, instance: str, values: Mapping[str, float]) -> bool:
        threshold = self._gate * (_GATE_HYSTERESIS if self._open.get(instance) else 1)
        self._open[instance] = values.get("rms", 1.0) > threshold
        return self._open[instance]

    def event(self, instance: str, member: str, arguments: Sequence[Any], rms: float = math.inf) -> list[bytes]:
        """A hit comes with its source's `rms`, and a note with its own level."""
        name = self._names.get(f"/{instance}/{member}")
        muted = rms <= self._gate if rms < math.inf else self._mutes_note(instance, member, arguments)
        return [wire.encode(name, *arguments)] if name and not muted else []

    def _mutes_note(self, instance: str, member: str, arguments: Sequence[Any]) -> bool:
        """A note that began under the gate is not sent at all, so every note_on has its note_off."""
        if member == "note_on":
            (self._muted_notes.add if arguments[1] <= self._gate else self._muted_notes.discard)(instance)
        return arguments[0] <= self._gate if member == "onset" else instance in self._muted_notes

    def datagrams(self, messages: list[bytes]) -> list[bytes]:
        return list(wire.bundled(messages)) if self.options["bundle"] else messages
