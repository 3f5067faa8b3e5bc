"""Which audio devices to open. They are chosen by name: their numbers change as they come and go."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from pytimbre.errors import PytimbreError

_HOSTS = ("JACK", "Core Audio", "WASAPI", "ALSA", "ASIO", "DirectSound", "MME")  # best first
_SOUND_SERVERS = ("default", "sysdefault", "pulse", "pipewire")  # these report dozens of channels
NO_INPUT = "none"
# An input at or under this rate is a Bluetooth microphone. Opening it drops its headphones to telephone quality.
_HEADSET_HZ = 24_000


def _unnumbered(name: str) -> str:
    """ALSA's card number changes when a device is plugged in again, and Windows numbers it on another USB port."""
    return re.sub(r"\(hw:\d+,", "(hw:,", re.sub(r"(^|\()\d+- ", r"\1", name))


@dataclass(frozen=True)
class Device:
    index: int
    name: str
    host: str
    inputs: int
    outputs: int
    rate: int
    default_input: bool = False
    default_output: bool = False

    @property
    def identity(self) -> str:
        return _unnumbered(self.name)

    @property
    def is_sound_server(self) -> bool:
        return self.name in _SOUND_SERVERS

    @property
    def rank(self) -> int:
        return next((rank for rank, host in enumerate(_HOSTS) if host in self.host), len(_HOSTS))


@dataclass(frozen=True)
class Choice:
    output: Device | None
    input: Device | None
    remark: str = ""

    @property
    def main(self) -> Device:
        device = self.output or self.input
        assert device
        return device

    @property
    def inputs(self) -> int:
        if not self.input:
            return 0
        return min(self.input.inputs, 2) if self.input.is_sound_server else self.input.inputs

    def __str__(self) -> str:
        return f"{self.main.name} ({self.main.host})"


class Chooser:
    """Finds devices by name. A name stays with the first device it matched, even if another match is plugged in."""

    def __init__(self, name: str | None, input_name: str | None, identities: dict[str, list[str]]) -> None:
        self._name, self._input_name, self.identities = name, input_name, identities

    def choose(self, devices: Sequence[Device]) -> list[Choice]:
        """The pairs of output and input to try, best first."""
        devices = sorted(devices, key=lambda device: device.rank)
        outputs, inputs = [each for each in devices if each.outputs], [each for each in devices if each.inputs]
        output = self._named(outputs, self._name, "output") if self._name else None
        wanted_input = self._input_name or (self._name if not output else None)
        if wanted_input and wanted_input.lower() == NO_INPUT:
            inputs, wanted_input = [], None
        if self._name and not output and (wanted_input != self._name or "output" in self.identities):
            raise self._not_found(self._name)
        if wanted_input:
            input_device = self._named(
                [each for each in inputs if not output or each.host == output.host], wanted_input, "input"
            )
            if not input_device:
                raise self._not_found(wanted_input)
            output = output or next(
                (each for each in outputs if each.default_output and each.host == input_device.host), None
            )
            return [Choice(output, input_device), *([Choice(None, input_device)] if output and not self._name else [])]
        output = output or next((each for each in outputs if each.default_output), None)
        same_host = [each for each in inputs if not output or each.host == output.host]
        matching_inputs = [each for each in same_host if self._name and output and each.name == output.name]
        matching_inputs = matching_inputs or [
            each for each in same_host if self._name and _matches(self._name, each.name)
        ]
        candidates = matching_inputs + [each for each in same_host if each.default_input]
        input_device = next((each for each in candidates if each.rate > _HEADSET_HZ or not output), None)
        if not output and not input_device:
            raise PytimbreError("there is no audio device; plug one in, or start JACK")
        if candidates and not input_device:
            remark = f"{candidates[0].name} is a headset's microphone, and is left closed; --input-device chooses one"
            return [Choice(output, None, remark)]
        return [Choice(output, input_device), *([Choice(output, None)] if output and input_device else [])]

    def _named(self, devices: list[Device], name: str, direction: str) -> Device | None:
        matching = [each for each in devices if _matches(name, f"{each.name} ({each.host})")]
        if direction in self.identities:
            known, *twins = self.identities[direction]
            return next((each for each in matching if each.identity == known and each.name not in twins), None)
        matching = [each for each in matching if name.lower() in f"{each.name} ({each.host})".lower()] or matching
        matching = [each for each in matching if each.name.lower() == name.lower()] or matching
        names_on_host = sorted({each.name for each in matching if each.host == matching[0].host})
        if len(names_on_host) > 1:
            raise PytimbreError(f"{name!r} matches several devices ({', '.join(names_on_host)}); give more of its name")
        if matching:
            found = matching[0]
            alike = {each.name for each in devices if each.identity == found.identity}
            self.identities[direction] = [found.identity, *sorted(alike - {found.name})]
        return next(iter(matching), None)

    @staticmethod
    def _not_found(name: str) -> PytimbreError:
        hint = "; write an ASIO device as NAME (ASIO)" if sys.platform == "win32" and not asks_for_asio(name) else ""
        return PytimbreError(f"the device {name!r} was not found; plug it in, or see pytimbre devices{hint}")


def _matches(fragment: str, full_name: str) -> bool:
    return fragment.lower() in full_name.lower() or _unnumbered(fragment).lower() in _unnumbered(full_name).lower()


def asks_for_asio(*names: str | None) -> bool:
    return any(re.search(r"\basio", name or "", re.IGNORECASE) for name in names)
