"""OSCQuery's LISTEN and IGNORE, as subscriptions."""

import json
from collections import defaultdict

from pytimbre.daemon.osc import addresses
from pytimbre.daemon.osc.addresses import Address
from pytimbre.daemon.osc.subscriptions import Subscription
from pytimbre.daemon.osc.values import Values
from pytimbre.errors import PytimbreError

_LONGEST_COMMAND = 1024  # characters; which also bounds how deep its JSON is nested
_FORM = 'a text frame is {"COMMAND": "LISTEN" or "IGNORE", "DATA": ADDRESS}; OSC goes in binary frames'


class Changes(Subscription):
    """Plain messages, since OSCQuery's clients read no bundles; and only of values that have changed."""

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
    """Of one page. Chataigne asks for every address by itself, so they are gathered: one subscription an object."""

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
        """By the label that each has in place of a pattern."""
        changed, self._changed = self._changed, set()
        wanted = {f"LISTEN /{instance}": list(self._listened[instance].values()) for instance in changed}
        return {label: Changes(label, own) if own else None for label, own in wanted.items()}


def _parsed(text: str) -> tuple[str, str]:
    try:
        said = json.loads(text[:_LONGEST_COMMAND])
        command, path = said["COMMAND"], said["DATA"]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise PytimbreError(_FORM) from None
    if command not in ("LISTEN", "IGNORE") or not isinstance(path, str):
        raise PytimbreError(_FORM)
    return command, path.removesuffix("/")
