"""Whose settings they are: which program holds each voice, follower and tap, and which one a name stands for.

The daemon outlives patches, so whoever takes an object over starts it afresh. Nothing is reset when they leave.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from pytimbre.daemon.osc import addresses, wire
from pytimbre.daemon.osc.clients import Client, Clients
from pytimbre.daemon.osc.error_replies import ErrorReplies
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.osc.values import PatchHold, Values
from pytimbre.daemon.ownership import patch_objects
from pytimbre.daemon.ownership.patch_objects import KINDS, OWNED, Part
from pytimbre.errors import PytimbreError, suggest

MAX_PARTS = 1024  # of all programs together
_PARTNER_S = 1.0  # how long a watcher waits for its name to be taken before that counts as a slip
_QUIET_S = 2.0  # a patch speaks twice a second
_COPY_ZERO = "0"
_ABOUT_PATTERNS, _ABOUT_SOURCES = ("/daemon/subscribe", "/daemon/unsubscribe"), ("source", "leader")


@dataclass(eq=False)
class Claim:
    """The parts of one program that share an object."""

    client: Client
    kind: str
    which: int | str
    instance: str | None = None
    parts: list[Part] = field(default_factory=list)
    warned: bool = False

    @property
    def sounding(self) -> list[Part]:
        """Those that send their sound to be measured."""
        return [part for part in self.parts if self.kind == "tap" or (self.kind == "follower" and part.sounds)]


class Ownership:
    def __init__(
        self,
        clients: Clients,
        values: Values,
        errors: ErrorReplies,
        is_busy: Callable[[str], bool],
        forget: Callable[[Part], None],
    ) -> None:
        """`is_busy` tells an object that is in use though nobody holds it. `forget` ends what a part was playing."""
        self._clients, self._values, self._errors = clients, values, errors
        self._is_busy, self._forget = is_busy, forget
        self._programs: list[Client] = []
        self._claims: dict[tuple[Client, str, int | str], Claim] = {}  # the newest last
        self._holders: dict[str, Claim] = {}
        self._left_by_name: set[str] = set()

    def join(self, sender: Sender, name: str, role: str, kind: str, which: str) -> list[Request]:
        """The same again only ends the part's notes: a patch repeats it after a stall, and has held note-offs back."""
        part, client = Part.asking(name, role, kind, which, time.perf_counter()), self._clients.leased(sender)
        if known := client.parts.get(name):
            if (known.kind, known.spelt, known.sounds) == (part.kind, part.spelt, part.sounds) and (
                known.claims >= part.claims
            ):
                self._forget(known)
                self._give(client, known, again=False)
                return []
            self._remove(client, known)
        if sum(len(each.parts) for each in self._programs) >= MAX_PARTS:
            raise PytimbreError(f"patches may hold {MAX_PARTS} objects at most")
        client.parts[name] = part
        self._programs += [client] * (client not in self._programs)
        self._part_copy_zero(client, part.kind)
        if isinstance(part.which, int) and not part.numbered:
            self._warn(
                client, f"/{part.kind}", f"there is no {part.kind} {part.which}; the last is {KINDS[part.kind].count}"
            )
        elif isinstance(part.which, str) and part.kind not in ("", *OWNED):
            self._warn(client, f"/{part.kind}", f"{part.kind} takes a number, not the name {part.which}")
        return self._settle(part)

    def roll(self, sender: Sender, lease: int, names: Sequence[object]) -> list[Request]:
        client, present = self._clients.follow(lease, sender), set(names)
        gone = [part for name, part in client.parts.items() if name not in present] if client else []
        for part in gone:
            assert client
            self._remove(client, part)
        return self._settle() if gone else []

    def run_timers(self, now: float) -> list[Request]:
        """After leases have lapsed, and now and then, since an object may have fallen free."""
        lapsed = [client for client in self._programs if not client.lease]
        for client in lapsed:
            self._programs.remove(client)
            for part in list(client.parts.values()):
                self._remove(client, part)
        for client, part in self._all_parts():
            lonely = isinstance(part.which, str) and not (part.instance or part.claims or part.warned)
            if (
                lonely
                and not part.kind
                and now - part.joined_at > _PARTNER_S
                and not self._partners(client, part.kind, part.which)
            ):
                part.warned, nearest = True, suggest(part.spelt, addresses.INSTANCES)
                self._warn(client, f"/{part.which}", f"nothing is named {part.which}; {nearest}")
        return self._settle() if lapsed or any(not each.instance for each in self._claims.values()) else []

    def translate(self, request: Request) -> Iterator[Request]:
        """A request that names a part, as requests for its object. Others are left as they are.

        One for a part that is unknown is dropped: its patch has not yet noticed that the daemon has restarted.
        """
        about_a_pattern = request.address in _ABOUT_PATTERNS and request.arguments
        name, _, member = str(request.arguments[0] if about_a_pattern else request.address)[1:].partition("/")
        if not patch_objects.NAME.fullmatch(name):
            yield request
            return
        client = self._clients.find(request.sender)
        if not client or not (part := client.parts.get(name)):
            return
        if not about_a_pattern and not part.claims and self._changes_the_sound(part, member):
            part.kind, part.claims = part.kind or addresses.INSTANCES[str(part.instance)].name, True
            yield from self._settle(part, tell=False)
        if not (instance := part.instance) or (member == "audio" and not part.feeds):
            return
        address, arguments = f"/{instance}/{member}", request.arguments
        if about_a_pattern:
            errors_naming = ("as", f"/{name}/{{member}}") if request.address == "/daemon/subscribe" else ()
            address, arguments = request.address, (address, *errors_naming, *arguments[1:])
        elif member == "audio" and part.kind == "follower":
            address = f"/{patch_objects.own_tap(instance)}/audio"
        elif member in _ABOUT_SOURCES and len(arguments) == 1 and arguments[0] not in addresses.INSTANCES:
            partner = self._partners(client, "", str(arguments[0]))
            arguments = (partner.instance,) if partner and partner.instance else arguments
        yield request._replace(address=address, arguments=arguments, part=part)

    @staticmethod
    def _changes_the_sound(part: Part, member: str) -> bool:
        kind = KINDS.get(part.kind) or addresses.INSTANCES.get(part.instance or "")
        found = kind.members.get(member) if kind and kind.name in OWNED else None
        return bool(found and found.kind in ("setting", "command") and not found.passive)

    def _all_parts(self) -> list[tuple[Client, Part]]:
        return [(client, part) for client in self._programs for part in client.parts.values()]

    def _remove(self, client: Client, part: Part) -> None:
        del client.parts[part.name]
        self._unseat(client, part)

    def _unseat(self, client: Client, part: Part) -> None:
        self._forget(part)
        self._clients.drop_subscriptions_of(client, part)

    def _part_copy_zero(self, client: Client, kind: str) -> None:
        """0 is number 1. But Pd's [clone] counts from 0: beside its like at 1, it is a free one."""
        own = [part for part in client.parts.values() if part.kind == kind]
        zeros = [part for part in own if part.spelt == _COPY_ZERO]
        twins = {part.sounds for part in zeros if part.claims} & {p.sounds for p in own if p.claims and p.spelt == "1"}
        if twins or any(part.which != 1 for part in zeros):
            if any(part.which == 1 and part.instance for part in zeros):
                self._claims.pop((client, kind, 1), None)  # copy 1 must not keep what copy 0 had set
            for part in zeros:
                part.which = _COPY_ZERO

    def _settle(self, cause: Part | None = None, *, tell: bool = True) -> list[Request]:
        """Work out who has what, tell those for whom it has changed, and return what starts an object afresh."""
        self._gather_claims()
        self._seat_names()
        before, self._holders = self._holders, {each.instance: each for each in self._claims.values() if each.instance}
        feeding = {each.instance: each for each in self._claims.values() if each.instance and each.sounding}
        taken = [instance for instance, claim in self._holders.items() if before.get(instance) is not claim]
        for instance in taken:
            (self._left_by_name.add if isinstance(self._holders[instance].which, str) else self._left_by_name.discard)(
                instance
            )
            if (old := before.get(instance)) and old.instance == instance and old in self._claims.values():
                self._warn(old.client, f"/{instance}", f"another program has taken {instance} over")
        for client, part in self._all_parts():
            self._seat(client, part, feeding, taken, cause, tell)

        wired, self._values.holdings = (
            self._values.holdings,
            {
                instance: PatchHold(
                    claim.which if isinstance(claim.which, str) else None,
                    patch_objects.own_tap(instance) if claim.kind == "follower" and instance in feeding else None,
                )
                for instance, claim in self._holders.items()
            },
        )
        requests = [Request(f"/{instance}/reset") for instance in taken]
        for instance, holding in self._values.holdings.items():
            if holding.tap and holding != wired.get(instance):
                requests += Request(f"/{holding.tap}/reset"), Request(f"/{instance}/source", (holding.tap,))
        return requests

    def _gather_claims(self) -> None:
        for claim in self._claims.values():
            claim.parts = []
        for client, part in self._all_parts():
            if part.claims and (part.numbered or isinstance(part.which, str)):
                key = (client, part.kind, part.which)
                (self._claims.get(key) or self._claims.setdefault(key, Claim(*key, part.numbered))).parts.append(part)
        self._claims = {key: claim for key, claim in self._claims.items() if claim.parts}

    def _seat_names(self) -> None:
        """A name makes way for whoever asks for its object by number."""
        named = [claim for claim in self._claims.values() if isinstance(claim.which, str)]
        numbered = {claim.instance for claim in self._claims.values() if isinstance(claim.which, int)}
        for claim in named:
            if claim.instance in numbered or not claim.instance:
                claim.instance = self._free(claim.kind) or self._abandoned(claim, named)
            if not claim.instance and not claim.warned:
                words = f"all {len(patch_objects.free_order(claim.kind))} {claim.kind}s are in use; none is left for {claim.which}"
                self._warn(claim.client, f"/{claim.kind}", words)
            claim.warned = not claim.instance

    @staticmethod
    def _abandoned(wanting: Claim, named: list[Claim]) -> str | None:
        """A piece that is closed and opened again need not wait for its old lease to lapse."""
        for claim in named:
            quiet = wanting.client.heard_at - claim.client.heard_at > _QUIET_S
            if quiet and claim.kind == wanting.kind and (instance := claim.instance):
                claim.instance = None
                return instance
        return None

    def _free(self, kind: str) -> str | None:
        held = {claim.instance for claim in self._claims.values()}
        watched, untouched = {part.numbered for _, part in self._all_parts()}, KINDS[kind].defaults()

        def has_a_user(instance: str) -> bool:
            changed = self._values.settings[instance] != untouched and instance not in self._left_by_name
            return changed or instance in watched

        free = [
            instance
            for instance in patch_objects.free_order(kind)
            if instance not in held and not self._is_busy(instance)
        ]
        return min(free, key=has_a_user, default=None)

    def _partners(self, client: Client, kind: str, which: int | str) -> Claim | None:
        return next(
            filter(None, (self._claims.get((client, each, which)) for each in ([kind] if kind else OWNED))), None
        )

    def _seat(
        self, client: Client, part: Part, feeding: dict[str, Claim], taken: list[str], cause: Part | None, tell: bool
    ) -> None:
        claim = self._partners(client, part.kind, part.which)
        instance = claim.instance if claim else part.numbered
        feeder = feeding.get(instance or "")
        if claim and claim.sounding and feeder is not claim:
            instance = None  # another program's sound is measured, and must not steer this one's filter
        holds = bool(instance) and (not claim or self._holders[str(instance)] is claim)
        feeds = bool(instance and feeder and feeder.sounding[-1] is part)
        if part.feeds and not feeds and instance == part.instance:
            self._warn(client, f"/{instance}", f"two objects send sound to {instance}; give each its own number")
        moved, changed = instance != part.instance, (instance, holds) != (part.instance, part.holds)
        if moved and part.instance:
            self._unseat(client, part)
        elif part.holds and not holds:
            self._forget(part)  # its program may be dead, with a note still down
        part.instance, part.holds, part.feeds = instance, holds, feeds
        again = part is not cause and bool(instance) and (moved or (holds and part.claims and instance in taken))
        if changed or again or (part is cause and tell):
            self._give(client, part, again)

    @staticmethod
    def _give(client: Client, part: Part, again: bool) -> None:
        place = (part.instance, patch_objects.number_of(part.instance)) if part.instance else ("none", 0)
        client.send(wire.encode("/daemon/given", part.name, *place, int(part.holds), int(again)))

    def _warn(self, client: Client, address: str, words: str) -> None:
        self._errors.refuse(Request(address, sender=client.to), PytimbreError(words))
