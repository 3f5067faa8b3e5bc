"""The objects in a program's patches, as the daemon knows them."""

import re
from dataclasses import dataclass

from pytimbre.daemon.osc.addresses import INSTANCES, OBJECT_TYPES
from pytimbre.daemon.ownership.states import Role, State
from pytimbre.errors import PytimbreError
from pytimbre.files.library import MAX_NAME_LENGTH

NAME = re.compile(r"pt\d{1,12}")
OWNED = ("clarinet", "tap", "follower")  # the kinds that can be taken; a watcher's name means the first that has it
KINDS = {kind.name: kind for kind in OBJECT_TYPES}
_SHARED_TAPS = KINDS["tap"].count - KINDS["follower"].count  # the rest are the followers' own
_NAME_WAIT_S = 1.0  # for the object that takes a name to load, after one that watches it


@dataclass(eq=False)
class PatchObject:
    name: str
    role: Role
    kind: str  # empty if it watches whatever its own program has under a name
    which: int | str  # a number, or a name that asks for a free one
    spelt: str  # `which`, as the patch gave it
    warn_at: float  # when a name that nothing has taken counts as a mistake
    instance: str | None = None
    state: State = State.WAITING
    is_repeating: bool = False  # all that it has sent before, from a repeated join until its subscriptions

    @classmethod
    def from_join(cls, name: str, role: str, kind: str, which: str, now: float) -> "PatchObject":
        """`kind` may be a whole object, such as clarinet2, or a name."""
        if not NAME.fullmatch(name):
            raise PytimbreError(f"a patch object is named pt and a number, not {name[:40]!r}")
        if kind in INSTANCES and kind not in KINDS:
            kind, which = INSTANCES[kind].name, kind.removeprefix(INSTANCES[kind].name)
        elif kind not in KINDS:
            kind, which = "", kind
        numbered = kind and re.fullmatch(r"-?\d*(\.\d+)?", which) and which != "-"
        asked = max(int(float(which or 1)), 1) if numbered else which[:MAX_NAME_LENGTH]
        return cls(name, Role[role.upper()] if kind in OWNED else Role.WATCH, kind, asked, which, now + _NAME_WAIT_S)

    def covers(self, other: "PatchObject") -> bool:
        """Whether `other` asks for nothing that this one does not have. A watcher may have come to take its object."""
        same_role = self.role is other.role or (self.role, other.role) == (Role.TAKE, Role.WATCH)
        return same_role and (self.kind, self.spelt) == (other.kind, other.spelt)

    @property
    def claims(self) -> bool:
        return self.role is not Role.WATCH

    @property
    def sends_sound(self) -> bool:
        """To be measured. A clarinet's sound goes the other way."""
        return self.claims if self.kind == "tap" else self.kind == "follower" and self.role is Role.SOUND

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
