"""Settings that MIDI has laid over the user's, and that can be taken off again."""

from collections.abc import Callable, Container, Mapping
from typing import Any


class MidiOverrides:
    def __init__(
        self, settings: Mapping[str, Any], change: Callable[[str, Any], None], lasting: Container[str]
    ) -> None:
        """Those that are `lasting` stay as they are when nobody wants them any more."""
        self._settings, self._change, self._lasting = settings, change, lasting
        self.values: dict[str, Any] = {}
        self._under: dict[str, Any] = {}
        self.is_changing = False

    def under(self, name: str) -> Any:
        return self._under.get(name, self._settings[name])

    def yield_to_user(self, name: str) -> None:
        self.values.pop(name, None)
        self._under.pop(name, None)

    def apply(self, wanted: dict[str, Any]) -> None:
        """Only what differs from the last time is set, so a user's change in between stands."""
        before, self.values, self.is_changing = self.values, wanted, True
        for name in before.keys() - wanted.keys():
            under = self._under.pop(name)
            if name not in self._lasting and self._settings[name] == before[name]:
                self._change(name, under)
        for name, value in wanted.items():
            if before.get(name) != value:
                self._under.setdefault(name, self._settings[name])
                self._change(name, value)
        self.is_changing = False
