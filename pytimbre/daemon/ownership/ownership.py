"""Whose settings they are: which program holds each voice, follower and tap, and which one a name stands for.

The daemon outlives patches, so whoever takes an object over undoes what earlier patches set.
Nothing is reset when they leave.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from pytimbre.daemon.osc import addresses, wire
from pytimbre.daemon.osc.clients import Client, Clients
from pytimbre.daemon.osc.error_replies import ErrorReplies
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.osc.values import SOURCE_SETTINGS, PatchHold, Values, with_copies
from pytimbre.daemon.ownership.channels import with_channels
from pytimbre.daemon.ownership.claims import Claim, Claims
from pytimbre.daemon.ownership.patch_objects import KINDS, NAME, OWNED, PatchObject, free_order, number_of, own_tap
from pytimbre.daemon.ownership.pieces import Pieces
from pytimbre.daemon.ownership.states import Assignment, Role, State
from pytimbre.errors import PytimbreError, suggest

MAX_PATCH_OBJECTS = 1024  # of all programs together
_COPY_ZERO = "0"
_ABOUT_PATTERNS = ("/daemon/subscribe", "/daemon/unsubscribe", "/daemon/safe")


class Ownership:
    def __init__(
        self,
        clients: Clients,
        values: Values,
        errors: ErrorReplies,
        pieces: Pieces,
        is_busy: Callable[[str], bool],
        end_notes: Callable[[PatchObject], None],
        on_new_holdings: Callable[[], None],
    ) -> None:
        self._pieces, self._on_new_holdings = pieces, on_new_holdings
        self._clients, self._values, self._errors, self._end_notes = clients, values, errors, end_notes
        self._objects: dict[Client, dict[str, PatchObject]] = {}  # by program and name, the oldest first
        self._claims = Claims(values, is_busy)
        self._holders: dict[str, Claim] = {}

    def programs(self) -> set[object]:
        return {client for client, own in self._objects.items() if own}

    def patch_objects(self) -> list[tuple[Client, PatchObject]]:
        return [(client, each) for client, own in self._objects.items() for each in own.values()]

    def join(self, sender: Sender, name: str, role: str, kind: str, which: str) -> list[Request]:
        """A repeated join only ends the object's notes: a patch repeats it after a stall that held note-offs back."""
        new, client = PatchObject.from_join(name, role, kind, which, time.perf_counter()), self._clients.leased(sender)
        client.is_patch = True
        if known := self._objects.get(client, {}).get(name):
            if known.covers(new):
                self._end_notes(known)
                known.is_repeating = True
                _send_given(client, known, again=False)
                return []
            self._remove(client, known)
        _require_space(sum(map(len, self._objects.values())))
        self._objects.setdefault(client, {})[name] = new
        self._separate_copy_zero(client, new.kind)
        if isinstance(new.which, int) and not new.numbered:
            last = KINDS[new.kind].count
            self._warn(client, f"/{new.kind}", f"there is no {new.kind} {new.which}; the last is {last}")
        elif isinstance(new.which, str) and new.kind not in ("", *OWNED):
            self._warn(client, f"/{new.kind}", f"{new.kind} takes a number, not the name {new.which}")
        return self._reassign(new, reply=True)

    def set_folder(self, sender: Sender, name: str, folder: Path) -> list[Request]:
        """It may come before the object joins, so that the take-over knows which piece it is for."""
        client = self._clients.leased(sender)
        if not self._pieces.of(client, name):
            _require_space(len(self._pieces))
        self._pieces.set_folder(client, name, folder)
        return self._reassign() if name in self._objects.get(client, {}) else []

    def roll(self, sender: Sender, lease: int, names: Sequence[object]) -> list[Request]:
        """`names` are all the patch objects that the program still has."""
        if not (client := self._clients.follow(lease, sender)):
            return []
        present, client.is_patch = set(names), True
        self._pieces.keep_only(client, present)
        gone = [each for name, each in self._objects.get(client, {}).items() if name not in present]
        for each in gone:
            self._remove(client, each)
        return self._reassign() if gone else []

    def run_timers(self, now: float) -> list[Request]:
        """Called after leases have lapsed, and now and then, since an object may have become free."""
        self._pieces.drop_lapsed()
        lapsed = [client for client in self._objects if not client.lease]
        for client in lapsed:
            for each in self._objects.pop(client).values():
                self._detach(client, each)
        for client, each in self.patch_objects():
            if (
                not each.kind
                and each.state is State.WAITING
                and now > each.warn_at
                and not self._claim_of(client, each)
            ):
                each.warn_at, nearest = math.inf, suggest(each.spelt, addresses.INSTANCES)
                self._warn(client, f"/{each.which}", f"nothing is named {each.which}; {nearest}")
        return self._reassign() if lapsed or any(not claim.instance for claim in self._claims) else []

    def translate(self, request: Request) -> Iterator[Request]:
        """Turns a request that names a patch object into requests for the daemon's object. Others pass unchanged.

        One for an unknown patch object is dropped: its patch has not yet noticed that the daemon has restarted.
        """
        about_a_pattern = request.address in _ABOUT_PATTERNS and request.arguments
        name, _, member = str(request.arguments[0] if about_a_pattern else request.address)[1:].partition("/")
        if not NAME.fullmatch(name):
            yield request
            return
        if not member and not about_a_pattern and request.arguments:  # /pt1 lip 0.5
            member, request = (
                str(request.arguments[0])[: wire.MAX_ADDRESS],
                request._replace(arguments=request.arguments[1:]),
            )
        client = self._clients.find(request.sender)
        if not client or not (named := self._objects.get(client, {}).get(name)):
            return
        named.is_repeating &= request.address != "/daemon/subscribe"
        if named.is_repeating and member == "preset" and self._is_current_preset(request.arguments):
            return  # no new cue, so its curves must not start again
        if not about_a_pattern and named.role is Role.WATCH and _changes_the_sound(named, member):
            named.kind, named.role = named.kind or addresses.INSTANCES[str(named.instance)].name, Role.TAKE
            yield from self._reassign(named)
        if not (instance := named.instance) or (member == "audio" and not named.state.is_measured):
            return
        address, arguments = f"/{instance}/{member}", request.arguments
        if about_a_pattern:
            renaming = ("as", f"/{name}/{{member}}") if request.address == "/daemon/subscribe" else ()
            address, arguments = request.address, (address, *renaming, *arguments[1:])
        elif member == "audio" and named.kind == "follower":
            address = f"/{own_tap(instance)}/audio"
        elif member in SOURCE_SETTINGS and len(arguments) == 1 and arguments[0] not in addresses.INSTANCES:
            source = self._claims.find(client, "", str(arguments[0]))
            arguments = (source.instance,) if source and source.instance else arguments
        yield request._replace(address=address, arguments=arguments, patch_object=named)

    def _is_current_preset(self, arguments: Sequence[object]) -> bool:
        return KINDS["daemon"].members["preset"].check(arguments) == [self._values.settings["daemon"]["preset"]]

    def _claim_of(self, client: Client, patch_object: PatchObject) -> Claim | None:
        return self._claims.find(client, patch_object.kind, patch_object.which)

    def _remove(self, client: Client, patch_object: PatchObject) -> None:
        del self._objects[client][patch_object.name]
        self._detach(client, patch_object)

    def _detach(self, client: Client, patch_object: PatchObject) -> None:
        self._end_notes(patch_object)
        self._clients.drop_subscriptions_of(client, patch_object)

    def _separate_copy_zero(self, client: Client, kind: str) -> None:
        """0 means number 1. But Pd's [clone] counts from 0, so where the same object is at 1 too, 0 gets a free one."""
        own = [each for each in self._objects[client].values() if each.kind == kind]
        zeros, ones = ([each for each in own if each.spelt == number] for number in (_COPY_ZERO, "1"))
        twins = {each.role for each in zeros if each.claims} & {each.role for each in ones}
        if twins or any(each.which != 1 for each in zeros):
            if any(each.which == 1 and each.instance for each in zeros):
                self._claims.drop(client, kind, 1)  # copy 1 must not keep what copy 0 had set
            for each in zeros:
                each.which = _COPY_ZERO

    def _reassign(self, cause: PatchObject | None = None, *, reply: bool = False) -> list[Request]:
        """Work out who has what, and tell those for whom it has changed. Returns the resets of what was taken over."""
        for claim in self._claims.update(self.patch_objects()):
            words = f"all {len(free_order(claim.kind))} {claim.kind}s are in use; none is left for {claim.which}"
            self._warn(claim.client, f"/{claim.kind}", words)
        taken = self._update_holders()
        measured = {claim.instance: claim for claim in self._claims if claim.instance and claim.sound_senders}
        for client, each in self.patch_objects():
            before = each.instance, each.state.holds
            self._set_state(client, each, *self._place_of(client, each, measured))
            was_reset = each.instance != before[0] or (each.state.holds and each.claims and each.instance in taken)
            again = (
                each is not cause and each.state is not State.WAITING and was_reset
            )  # it must send its settings again
            if again or (each.instance, each.state.holds) != before or (each is cause and reply):
                _send_given(client, each, again=again)
        before_holdings, self._values.holdings = self._values.holdings, self._holdings(measured)
        self._values.ever_held |= self._holders.keys()
        self._on_new_holdings()
        resets = (Request(f"/{instance}/reset", takes_over=True) for instance in taken)
        return [*resets, *self._connect_taps(before_holdings)]

    def _update_holders(self) -> list[str]:
        """The newest claim on each object holds it. Returns the objects whose holder has changed."""
        before, self._holders = self._holders, {claim.instance: claim for claim in self._claims if claim.instance}
        taken = [instance for instance, claim in self._holders.items() if before.get(instance) is not claim]
        for instance in taken:
            self._claims.notice_taken(instance, self._holders[instance])
            if (old := before.get(instance)) and old.instance == instance and old in self._claims:
                self._warn(old.client, f"/{instance}", f"another program has taken {instance} over")
        return taken

    def _place_of(
        self, client: Client, patch_object: PatchObject, measured: dict[str, Claim]
    ) -> tuple[str | None, State]:
        claim = self._claim_of(client, patch_object)
        instance = claim.instance if claim else patch_object.numbered
        sender = measured.get(instance or "")
        # Where another program's sound is measured, it must not set this program's filter.
        if not instance or (claim and claim.sound_senders and sender is not claim):
            return None, State.WAITING
        holds = not claim or self._holders[instance] is claim
        return instance, State(Assignment(holds, bool(sender and sender.sound_senders[-1] is patch_object)))

    def _set_state(self, client: Client, patch_object: PatchObject, instance: str | None, state: State) -> None:
        old_instance, old = patch_object.instance, patch_object.state
        if instance == old_instance and old.is_measured and not state.is_measured:
            self._warn(client, f"/{instance}", f"two objects send sound to {instance}; give each its own number")
        if old_instance and instance != old_instance:
            self._detach(client, patch_object)
        elif old.holds and not state.holds:
            self._end_notes(patch_object)  # its program may be dead, with a note still down
        patch_object.instance, patch_object.state = instance, state

    def _holdings(self, measured: dict[str, Claim]) -> dict[str, PatchHold]:
        holdings = {}
        for instance, claim in sorted(self._holders.items(), key=lambda item: item[1].load_order):
            tap = own_tap(instance) if claim.kind == "follower" and instance in measured else None
            pieces = dict.fromkeys(filter(None, (self._pieces.of(claim.client, each.name) for each in claim.members)))
            holdings[instance] = PatchHold(claim.name, tap, tuple(pieces), claim.members[0])
        return with_channels(with_copies(holdings))

    def _connect_taps(self, before: dict[str, PatchHold]) -> Iterator[Request]:
        """Put each follower that a patch has newly given sound on its own tap."""
        for instance, hold in self._values.holdings.items():
            old = before.get(instance, PatchHold())
            if hold.tap and (hold.name, hold.tap) != (old.name, old.tap):
                yield Request(f"/{hold.tap}/reset", takes_over=True)
                yield Request(f"/{instance}/source", (hold.tap,))

    def _warn(self, client: Client, address: str, words: str) -> None:
        self._errors.refuse(Request(address, sender=client.to), PytimbreError(words))


def _require_space(patch_objects: int) -> None:
    if patch_objects >= MAX_PATCH_OBJECTS:
        raise PytimbreError(f"patches may hold {MAX_PATCH_OBJECTS} objects at most")


def _changes_the_sound(patch_object: PatchObject, member: str) -> bool:
    kind = KINDS.get(patch_object.kind) or addresses.INSTANCES.get(patch_object.instance or "")
    found = kind.members.get(member) if kind and kind.name in OWNED else None
    return bool(found and found.kind in ("setting", "command") and not found.passive)


def _send_given(client: Client, patch_object: PatchObject, *, again: bool) -> None:
    place = (patch_object.instance, number_of(patch_object.instance)) if patch_object.instance else ("none", 0)
    client.send(wire.encode("/daemon/given", patch_object.name, *place, int(patch_object.state.holds), int(again)))
