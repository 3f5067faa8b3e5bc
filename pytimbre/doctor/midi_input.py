"""The MIDI ports, and the breath that is found on them."""

import contextlib
import re
from collections.abc import Callable, Iterator, Sequence

from pytimbre.doctor.findings import Finding, Verdict
from pytimbre.doctor.osc_client import OscClient

_PORTS_S, _BLOW_S = 2.0, 6.0
_MIN_BREATH = 0.1  # a breath sensor at rest flickers far under this
_LOGGED_ERROR = re.compile(r"MIDI: (cannot open|the MIDI library does not load)")


def _ports(link: OscClient) -> str:
    """Waits for the open ports' names: child processes open them a moment after the daemon is ready."""
    with contextlib.closing(link.watch("/daemon/midi", _PORTS_S)) as values:
        return next((value for address, value in values if address == "/daemon/midi" and value != "none"), "none")


def _breath(link: OscClient) -> Finding:
    with contextlib.closing(link.watch("/clarinet*/breath_input", _BLOW_S)) as values:
        blown = next((at for at, value in values if at.endswith("/breath_input") and value > _MIN_BREATH), None)
    if blown is None:
        remedy = "If you blew, make the controller send breath as CC2, or set its profile in the config file."
        return Finding(Verdict.WARN, "Breath", f"none in {_BLOW_S:.0f} s; notes would play by velocity", remedy)
    voice = blown.split("/")[1]
    text = f"{link.get(f'/{voice}/breath_found')}, playing /{voice}"
    if voice != "clarinet":
        return Finding(Verdict.WARN, "Breath", text, "For the first voice, set the controller to channel 1.")
    return Finding(Verdict.OK, "Breath", text)


def check(
    link: OscClient, log: Sequence[str], wanted: Sequence[str], announce: Callable[[str], None]
) -> Iterator[Finding]:
    ports = _ports(link)
    for line in dict.fromkeys(filter(_LOGGED_ERROR.match, log)):
        remedy = "Close the program that has the port. If the library does not load, install pytimbre again."
        yield Finding(Verdict.FAIL, "MIDI", line.removeprefix("MIDI: "), remedy)
    remedy = "Plug the controller in, and give --midi NAME with a name from pytimbre devices, or --midi all."
    if ports != "none":
        announce(f"If you have a wind controller, blow into it now; waiting {_BLOW_S:.0f} s ...")
        breath = _breath(link)
        yield Finding(Verdict.OK, "MIDI", f"listening to {ports}")
        yield breath
    elif named := [name for name in wanted if name.lower() != "all"]:
        yield Finding(Verdict.FAIL, "MIDI", f"no open port has {' or '.join(named)} in its name", remedy)
    else:
        yield Finding(Verdict.SKIP, "MIDI", "no port is open, so breath was not tested", remedy)
