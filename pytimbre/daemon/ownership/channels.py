"""The MIDI channels of a piece's named voices, which must not depend on what else is open."""

from pytimbre.daemon.osc.values import PatchHold
from pytimbre.daemon.ownership.patch_objects import KINDS, number_of

_VOICES = KINDS["clarinet"].instances


def with_channels(holdings: dict[str, PatchHold]) -> dict[str, PatchHold]:
    """Each name gets the number that it would get if its piece were opened alone. `holdings` are in load order."""
    given: dict[str, PatchHold] = {}
    for piece in {hold.piece for hold in holdings.values() if hold.piece}:
        voices = {instance: hold for instance, hold in holdings.items() if hold.piece == piece and instance in _VOICES}
        free = [number_of(each) for each in reversed(_VOICES) if each not in voices or voices[each].name]
        named = [instance for instance, hold in voices.items() if hold.name]
        given |= {each: voices[each]._replace(channel=channel) for each, channel in zip(named, free, strict=False)}
    return holdings | given
