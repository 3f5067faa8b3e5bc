"""The objects in a program's patches, as the daemon knows them."""

import re
from dataclasses import dataclass

from pytimbre.daemon.osc.addresses import INSTANCES, OBJECT_TYPES
from pytimbre.errors import PytimbreError
from pytimbre.files.library import MAX_NAME_LENGTH

NAME = re.compile(r"pt\d{1,12}")
OWNED = ("clarinet", "tap", "follower")  # the kinds that can be taken; a watcher's name means the first that has it
KINDS = {kind.name: kind for kind in OBJECT_TYPES}
_SHARED_TAPS = KINDS["tap"].count - KINDS["follower"].count  # the rest are the followers' own


@dataclass(eq=False)
class Part:
    name: str
    kind: str  # empty if it watches whatever its partners have under a name
    which: int | str  # a number, or a name that asks for a free one
    spelt: str  # `which`, as the patch gave it
    claims: bool  # a watcher does, from its first message that changes the sound
    sounds: bool  # it carries sound, and so cannot stand in for another of its kind
    joined_at: float
    instance: str | None = None
    holds: bool = True
    feeds: bool = False  # its sound is what is measured
    warned: bool = False

    @classmethod
    def asking(cls, name: str, role: str, kind: str, which: str, now: float) -> "Part":
        """`kind` may be a whole object, such as clarinet2, or a name."""
        if not NAME.fullmatch(name):
            raise PytimbreError(f"a part is named pt and a number, not {name[:40]!r}")
        if kind in INSTANCES and kind not in KINDS:
            kind, which = INSTANCES[kind].name, kind.removeprefix(INSTANCES[kind].name)
        elif kind not in KINDS:
            kind, which = "", kind
        numbered = kind and re.fullmatch(r"-?\d*(\.\d+)?", which) and which != "-"
        asked = max(int(float(which or 1)), 1) if numbered else which[:MAX_NAME_LENGTH]
        owned = kind in OWNED
        return cls(name, kind, asked, which, owned and role != "watch", owned and role == "sound", now)

    @property
    def numbered(self) -> str | None:
        """The object that it asks for by number, if there is such a one."""
        if isinstance(self.which, str) or self.which > KINDS[self.kind].count:
            return None
        return KINDS[self.kind].instances[self.which - 1]


def free_order(kind: str) -> list[str]:
    """From the top, away from the numbers that people type."""
    return KINDS[kind].instances[: _SHARED_TAPS if kind == "tap" else None][::-1]


def number_of(instance: str) -> int:
    return INSTANCES[instance].instances.index(instance) + 1


def own_tap(follower: str) -> str:
    return KINDS["tap"].instances[_SHARED_TAPS + number_of(follower) - 1]
