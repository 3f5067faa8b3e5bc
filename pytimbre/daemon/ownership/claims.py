"""Programs' claims on voices, followers and taps, and the free one that each name is given."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from pytimbre.daemon.osc.clients import Client
from pytimbre.daemon.osc.values import Values, default_settings
from pytimbre.daemon.ownership.patch_objects import OWNED, PatchObject, free_order

_SILENT_S = 2.0  # an open patch sends twice a second


@dataclass(eq=False)
class Claim:
    """The patch objects of one program that share a voice, follower or tap."""

    client: Client
    kind: str
    which: int | str
    instance: str | None = None
    members: list[PatchObject] = field(default_factory=list)

    @property
    def name(self) -> str | None:
        return self.which if isinstance(self.which, str) else None

    @property
    def load_order(self) -> int:
        """Pd and Max number their objects as they load them. The order of joining changes when the daemon restarts."""
        return min(int(each.name.removeprefix("pt")) for each in self.members)

    @property
    def sound_senders(self) -> list[PatchObject]:
        return [each for each in self.members if each.sends_sound]


class Claims:
    def __init__(self, values: Values, is_busy: Callable[[str], bool]) -> None:
        """`is_busy` says whether an object is in use though no patch holds it."""
        self._values, self._is_busy = values, is_busy
        self._claims: dict[tuple[Client, str, int | str], Claim] = {}  # the newest last
        self._waiting: set[Claim] = set()  # names for which nothing was free
        self._last_held_by_name: set[str] = set()

    def __iter__(self) -> Iterator[Claim]:
        return iter(self._claims.values())

    def find(self, client: Client, kind: str, which: int | str) -> Claim | None:
        """With no `kind`, the first kind that has such a claim."""
        return next(
            filter(None, (self._claims.get((client, each, which)) for each in ([kind] if kind else OWNED))), None
        )

    def drop(self, client: Client, kind: str, which: int | str) -> None:
        self._claims.pop((client, kind, which), None)

    def notice_taken(self, instance: str, claim: Claim) -> None:
        (self._last_held_by_name.discard if claim.name is None else self._last_held_by_name.add)(instance)

    def update(self, patch_objects: Sequence[tuple[Client, PatchObject]]) -> list[Claim]:
        """Returns the claims that have just been left without an object."""
        for claim in self:
            claim.members = []
        for client, each in patch_objects:
            if each.claims and (each.numbered or isinstance(each.which, str)):
                key = (client, each.kind, each.which)
                self._claims.setdefault(key, Claim(*key, each.numbered)).members.append(each)
        self._claims = {key: claim for key, claim in self._claims.items() if claim.members}
        return self._allocate({each.numbered for _, each in patch_objects})

    def _allocate(self, watched: set[str | None]) -> list[Claim]:
        """A name gives up its object to whoever asks for that one by number."""
        named = [claim for claim in self if claim.name is not None]
        numbered = {claim.instance for claim in self if claim.name is None}
        waiting = []
        for claim in named:
            if claim.instance in numbered or not claim.instance:
                claim.instance = self._free(claim.kind, watched) or _take_abandoned(claim, named)
            if not claim.instance:
                waiting.append(claim)
        before, self._waiting = self._waiting, set(waiting)
        return [claim for claim in waiting if claim not in before]

    def _free(self, kind: str, watched: set[str | None]) -> str | None:
        held, defaults = {claim.instance for claim in self}, default_settings(kind)

        def has_a_user(instance: str) -> bool:
            changed = not defaults.items() <= self._values.settings[instance].items()
            return (changed and instance not in self._last_held_by_name) or instance in watched

        free = [instance for instance in free_order(kind) if instance not in held and not self._is_busy(instance)]
        return min(free, key=has_a_user, default=None)


def _take_abandoned(wanting: Claim, named: list[Claim]) -> str | None:
    """A piece that is closed and opened again need not wait for its old lease to lapse."""
    for claim in named:
        is_silent = wanting.client.last_message_at - claim.client.last_message_at > _SILENT_S
        if is_silent and claim.kind == wanting.kind and (instance := claim.instance):
            claim.instance = None
            return instance
    return None
