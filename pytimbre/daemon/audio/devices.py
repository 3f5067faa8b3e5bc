"""Which audio devices to open. They are chosen by name: their numbers change as they come and go."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from pytimbre.errors import PytimbreError

_HOSTS = ("JACK", "Core Audio", "WASAPI", "ALSA", "ASIO", "DirectSound", "MME")  # best first
_SOUND_SERVERS = ("default", "sysdefault", "pulse", "pipewire")  # which claim dozens of channels
NO_INPUT = "none"
_HEADSET_HZ = 24_000  # and under: a Bluetooth microphone, whose use brings its headphones down to a telephone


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
    """Once a name has found its device, it means that device only, even if another that fits turns up."""

    def __init__(self, name: str | None, input_name: str | None, identities: dict[str, list[str]]) -> None:
        self._name, self._input_name, self.identities = name, input_name, identities

    def choose(self, devices: Sequence[Device]) -> list[Choice]:
        """What to try, best first."""
        devices = sorted(devices, key=lambda device: device.rank)
        outputs, inputs = [each for each in devices if each.outputs], [each for each in devices if each.inputs]
        output = self._named(outputs, self._name, "output") if self._name else None
        wanted_input = self._input_name or (self._name if not output else None)
        if wanted_input and wanted_input.lower() == NO_INPUT:
            inputs, wanted_input = [], None
        if self._name and not output and (wanted_input != self._name or "output" in self.identities):
            raise self._absent(self._name)
        if wanted_input:
            listener = self._named(
                [each for each in inputs if not output or each.host == output.host], wanted_input, "input"
            )
            if not listener:
                raise self._absent(wanted_input)
            output = output or next(
                (each for each in outputs if each.default_output and each.host == listener.host), None
            )
            return [Choice(output, listener), *([Choice(None, listener)] if output and not self._name else [])]
        output = output or next((each for each in outputs if each.default_output), None)
        beside = [each for each in inputs if not output or each.host == output.host]
        own = [each for each in beside if self._name and output and each.name == output.name]
        own = own or [each for each in beside if self._name and _fits(self._name, each.name)]
        candidates = own + [each for each in beside if each.default_input]
        listener = next((each for each in candidates if each.rate > _HEADSET_HZ or not output), None)
        if not output and not listener:
            raise PytimbreError("there is no audio device; plug one in, or start JACK")
        if candidates and not listener:
            remark = f"{candidates[0].name} is a headset's microphone, and is left closed; --input-device chooses one"
            return [Choice(output, None, remark)]
        return [Choice(output, listener), *([Choice(output, None)] if output and listener else [])]

    def _named(self, devices: list[Device], name: str, side: str) -> Device | None:
        fitting = [each for each in devices if _fits(name, f"{each.name} ({each.host})")]
        if side in self.identities:
            known, *twins = self.identities[side]
            return next((each for each in fitting if each.identity == known and each.name not in twins), None)
        fitting = [each for each in fitting if name.lower() in f"{each.name} ({each.host})".lower()] or fitting
        fitting = [each for each in fitting if each.name.lower() == name.lower()] or fitting
        others_of_its_kind = sorted({each.name for each in fitting if each.host == fitting[0].host})
        if len(others_of_its_kind) > 1:
            raise PytimbreError(
                f"{name!r} fits several devices ({', '.join(others_of_its_kind)}); give more of its name"
            )
        if fitting:
            found = fitting[0]
            alike = {each.name for each in devices if each.identity == found.identity}
            self.identities[side] = [found.identity, *sorted(alike - {found.name})]
        return next(iter(fitting), None)

    @staticmethod
    def _absent(name: str) -> PytimbreError:
        hint = "; write an ASIO device as NAME (ASIO)" if sys.platform == "win32" and not asks_for_asio(name) else ""
        return PytimbreError(f"the device {name!r} is not there; plug it in, or see pytimbre devices{hint}")


def _fits(part: str, whole: str) -> bool:
    return part.lower() in whole.lower() or _unnumbered(part).lower() in _unnumbered(whole).lower()


def asks_for_asio(*names: str | None) -> bool:
    return any(re.search(r"\basio", name or "", re.IGNORECASE) for name in names)
