"""The present value of every address, and tables of settings as files give them."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from pytimbre.analysis.pitch.ranges import ANY, pitch_range
from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.errors import PytimbreError, suggest

NO_CURVE, DRAWN, NO_PRESET = "none", "(drawn)", "none"
# What a preset holds of each object, with the values that stand when it leaves them out.
DEFAULTS = {
    instance: {name: each.value.default for name, each in kind.of_kind("setting").items() if not each.played}
    for instance, kind in INSTANCES.items()
    if kind.name in ("clarinet", "follower")
}
FILE_SETTINGS = ("curve", "tuning", "keymap")  # each takes a name in the library, or a path
SETTABLE = [instance for instance in INSTANCES if instance != "daemon"]  # by a config file


class PatchHold(NamedTuple):
    """How a patch holds an object."""

    name: str | None = None  # if it asked for a free one
    tap: str | None = None  # the tap on which a follower measures the patch's sound


class Values:
    """By instance, then member. Each value has one writer, and any thread may read it."""

    def __init__(self) -> None:
        self.settings = {instance: kind.defaults() for instance, kind in INSTANCES.items()}
        self.streams = {
            instance: {name: member.at_rest for name, member in kind.of_kind("stream").items()}
            for instance, kind in INSTANCES.items()
        }
        self.holdings: dict[str, PatchHold] = {}
        # By instance and setting: the file that it names, so that it is found without the patch.
        self.paths: dict[tuple[str, str], str] = {}
        # What the config file and the current preset say: by instance, and by kind and name.
        self.base = {instance: _plain(instance) for instance in SETTABLE}
        self.named_base: dict[tuple[str, str], dict[str, Any]] = {}

    def holding(self, instance: str) -> PatchHold:
        return self.holdings.get(instance, PatchHold())

    def starting_point(self, instance: str) -> dict[str, Any]:
        """Every setting, as whoever takes the object over finds it."""
        name, tap = self.holding(instance)
        own = self.named_base.get((INSTANCES[instance].name, stored_name(name)), {}) if name else self.base[instance]
        if own.get("curve") == DRAWN:  # which no file holds
            own = own | {"curve": NO_CURVE}
        return _plain(instance) | own | ({"source": tap} if tap else {})


def stored_name(name: str) -> str:
    """Without Pd's $0- before it, which is another number at each opening."""
    return re.sub(r"^\d{4,}-(?=.)", "", name)


def _plain(instance: str) -> dict[str, Any]:
    return {name: member.value.default for name, member in INSTANCES[instance].of_kind("setting").items()}


def checked_tables(table: Mapping[str, Any], known: Collection[str] = DEFAULTS) -> dict[str, dict[str, Any]]:
    """The `[clarinet2]` and `[follower]` tables of a preset or a config file."""
    checked = {}
    for instance, settings in table.items():
        if instance not in known:
            raise PytimbreError(f"there is no [{instance[:40]}]; {suggest(instance, known)}")
        if not isinstance(settings, dict):
            raise PytimbreError(f"{instance} must be a table, headed [{instance}]")
        try:
            checked[instance] = INSTANCES[instance].check_settings(settings)
            pitch_range(checked[instance].get("range", ANY))
            if checked[instance].get("leader") == instance:
                raise PytimbreError("a voice cannot lead itself")
        except PytimbreError as error:
            raise PytimbreError(f"[{instance}] {error}") from None
    return checked


def keep_unboosted(tables: Iterable[tuple[str, dict[str, Any]]]) -> None:
    """For a file from before followers could brighten: its piece must sound as it did. `tables` are by instance."""
    for instance, settings in tables:
        if INSTANCES[instance].name == "follower":
            settings.setdefault("max_boost", 0.0)
