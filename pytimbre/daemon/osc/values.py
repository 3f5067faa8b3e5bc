"""The present value of every address, and tables of settings as files give them."""

from collections.abc import Mapping
from typing import Any

from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.errors import PytimbreError, suggest

NO_CURVE, DRAWN, NO_PRESET = "none", "(drawn)", "none"
# What a preset holds of each object, with the values that stand when it leaves them out.
DEFAULTS = {
    instance: {name: each.value.default for name, each in kind.of_kind("setting").items() if not each.played}
    for instance, kind in INSTANCES.items()
    if kind.name in ("clarinet", "follower")
}


class Values:
    """By instance, then member. Each part writes its own, and any thread may read."""

    def __init__(self) -> None:
        self.settings = {instance: kind.defaults() for instance, kind in INSTANCES.items()}
        self.streams = {instance: dict.fromkeys(kind.of_kind("stream"), 0.0) for instance, kind in INSTANCES.items()}


def checked_tables(table: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The `[clarinet2]` and `[follower]` tables of a preset or a config file."""
    checked = {}
    for instance, settings in table.items():
        if instance not in DEFAULTS:
            raise PytimbreError(f"there is no [{instance[:40]}]; {suggest(instance, DEFAULTS)}")
        if not isinstance(settings, dict):
            raise PytimbreError(f"{instance} must be a table, headed [{instance}]")
        try:
            checked[instance] = INSTANCES[instance].check_settings(settings)
        except PytimbreError as error:
            raise PytimbreError(f"[{instance}] {error}") from None
    return checked
