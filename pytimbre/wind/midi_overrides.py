"""Settings that MIDI has overridden, with the user's values kept so that they can be restored."""

from collections.abc import Callable, Container, Mapping
from typing import Any


class MidiOverrides:
    def __init__(
        self, settings: Mapping[str, Any], change: Callable[[str, Any], None], latched: Container[str]
    ) -> None:
        """The settings in `latched` keep MIDI's last value when their override ends."""
        self._settings, self._change, self._latched = settings, change, latched
        self.values: dict[str, Any] = {}
        self._user_values: dict[str, Any] = {}
        self.is_changing = False

    def user_value(self, name: str) -> Any:
        return self._user_values.get(name, self._settings[name])

    def yield_to_user(self, name: str) -> None:
        self.values.pop(name, None)
        self._user_values.pop(name, None)

    def apply(self, wanted: dict[str, Any]) -> None:
        """Only what differs from the last time is set, so a user's change in between stands."""
        before, self.values, self.is_changing = self.values, wanted, True
        for name in before.keys() - wanted.keys():
            user_value = self._user_values.pop(name)
            if name not in self._latched and self._settings[name] == before[name]:
                self._change(name, user_value)
        for name, value in wanted.items():
            if before.get(name) != value:
                self._user_values.setdefault(name, self._settings[name])
                self._change(name, value)
        self.is_changing = False
