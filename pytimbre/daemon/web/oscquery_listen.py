"""OSCQuery's LISTEN and IGNORE, as subscriptions."""

import json
from collections import defaultdict

from pytimbre.daemon.osc import addresses
from pytimbre.daemon.osc.addresses import Address
from pytimbre.daemon.osc.subscriptions import Subscription
from pytimbre.daemon.osc.values import Values
from pytimbre.errors import PytimbreError

_LONGEST_COMMAND = 1024  # characters; this also bounds how deeply a command's JSON is nested
_USAGE = 'a text frame is {"COMMAND": "LISTEN" or "IGNORE", "DATA": ADDRESS}; OSC goes in binary frames'


class Changes(Subscription):
    """Sends only the values that have changed, as plain messages, since OSCQuery clients read no bundles."""

    def __init__(self, label: str, listened: list[Address]) -> None:
        super().__init__(listened[0].text, {"bundle": 0})
        self._select(listened)
        self.pattern, self._before = label, set[bytes]()

    def frame(self, now: float, readings: Values) -> list[bytes]:
        messages, before = super().frame(now, readings), self._before
        self._before = set(messages) or before
        return [message for message in messages if message not in before]

    def send_all_again(self) -> None:
        super().send_all_again()
        self._before = set()


class ListenCommands:
    """One page's LISTENs. Chataigne sends one for each address, so they are merged into a subscription per object."""

    def __init__(self) -> None:
        self._listened: dict[str, dict[str, Address]] = defaultdict(dict)
        self._changed: set[str] = set()

    def apply_command(self, text: str) -> None:
        command, path = _parsed(text)
        pattern = f"{path}/*" if path[1:] in addresses.INSTANCES else path
        if not (found := addresses.matching(pattern)):
            raise addresses.UnknownAddressError(path)
        for address in found:
            if command == "IGNORE":
                self._listened[address.instance].pop(address.text, None)
            elif address.member.kind not in ("command", "reply"):  # these never change
                self._listened[address.instance][address.text] = address
            self._changed.add(address.instance)

    def take_changes(self) -> dict[str, Changes | None]:
        """The subscriptions that changed, each keyed by a label that stands in for its pattern. None ends one."""
        changed, self._changed = self._changed, set()
        wanted = {f"LISTEN /{instance}": list(self._listened[instance].values()) for instance in changed}
        return {label: Changes(label, listened_to) if listened_to else None for label, listened_to in wanted.items()}


def _parsed(text: str) -> tuple[str, str]:
    try:
        parsed = json.loads(text[:_LONGEST_COMMAND])
        command, path = parsed["COMMAND"], parsed["DATA"]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise PytimbreError(_USAGE) from None
    if command not in ("LISTEN", "IGNORE") or not isinstance(path, str):
        raise PytimbreError(_USAGE)
    return command, path.removesuffix("/")
