"""The settings that a recall leaves alone."""

from collections.abc import Set

from pytimbre.daemon.osc import addresses
from pytimbre.daemon.osc.values import DEFAULTS, Values, with_mapping
from pytimbre.errors import PytimbreError


def recallable(pattern: str) -> list[addresses.Address]:
    """The matching settings that a preset can hold."""
    if found := [
        each for each in addresses.of_kind(pattern, ("setting",), "is not a setting") if each.instance in DEFAULTS
    ]:
        return found
    raise PytimbreError(
        "only the settings of a clarinet or a follower can be made safe, since a preset holds no others"
    )


class SafeSettings:
    def __init__(self, values: Values) -> None:
        self._values = values
        self._now = {instance: set[str]() for instance in DEFAULTS}
        self._without_patches = {instance: set[str]() for instance in DEFAULTS}

    def of(self, instance: str) -> Set[str]:
        return self._now.get(instance, frozenset())

    def mark(self, pattern: str, on: bool, *, by_a_patch: bool) -> None:
        found = recallable(pattern)
        for _, instance, member in found:
            for marks in (self._now,) if by_a_patch else (self._now, self._without_patches):
                (marks[instance].update if on else marks[instance].difference_update)(
                    with_mapping(instance, member.name)
                )
        for instance in {each.instance for each in found}:
            self._show(instance)

    def forget_patches(self, instance: str) -> None:
        if instance in DEFAULTS:
            self._now[instance] = set(self._without_patches[instance])
            self._show(instance)

    def _show(self, instance: str) -> None:
        self._values.settings[instance]["safe"] = " ".join(sorted(self._now[instance])) or "none"
