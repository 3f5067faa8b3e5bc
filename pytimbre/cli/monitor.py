import contextlib
import math
from collections.abc import Mapping
from typing import Any

import click

from pytimbre.cli.shared import note_name
from pytimbre.cli.standard_streams import as_shown
from pytimbre.daemon import DEFAULT_PORT
from pytimbre.errors import PytimbreError

_ALWAYS = ("clarinet", "input")
_SUBSCRIPTIONS = (
    ("/daemon/*", "rate", 4),
    ("/*/{rms,brightness,f0}", "rate", 15),
    ("/follower*/{goal,achieved,cutoff,reach,source}", "rate", 15),
)
_BAR, _BLOCKS = 16, ("█", "·")
_REACH = {1: "too bright for this sound", -1: "too dark for this sound", 0: ""}


@click.command("monitor")
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=click.IntRange(1, 65535), default=DEFAULT_PORT, show_default=True)
@click.option("--once", is_flag=True, help="Print one reading, and fail if no daemon answers.")
def command(host: str, port: int, once: bool) -> None:
    """Show a running daemon's meters, load and dropouts."""
    from rich.console import Console
    from rich.live import Live

    from pytimbre.daemon.osc.monitor_client import MonitorClient

    console, shown = Console(markup=False, highlight=False, emoji=False), set(_ALWAYS)
    with contextlib.closing(MonitorClient(host, port, _SUBSCRIPTIONS)) as remote:
        if once or not console.is_terminal:
            remote.listen(0.7)
            if not remote.connected:
                raise PytimbreError(f"no daemon answers on {host}:{port}; start one with pytimbre serve")
            console.print(_view(remote.values, shown))
            return
        with contextlib.suppress(KeyboardInterrupt), Live(console=console, auto_refresh=False) as live:
            while True:
                remote.listen(1 / 15)
                waiting = f"Waiting for a daemon on {host}:{port} ..."
                live.update(_view(remote.values, shown) if remote.connected else waiting, refresh=True)


def _bar(value: float, low: float, high: float) -> str:
    filled = round(_BAR * min(max(math.log(max(value, low) / low) / math.log(high / low), 0), 1))
    full, empty = _BLOCKS if tuple(map(as_shown, _BLOCKS)) == _BLOCKS else ("#", "-")
    return full * filled + empty * (_BAR - filled)


def _view(values: Mapping[str, Any], shown: set[str]) -> Any:
    """A source stays in `shown` once it has sounded, so that the rows do not jump."""
    from rich.console import Group
    from rich.table import Table
    from rich.text import Text

    def get(instance: str, member: str, otherwise: Any = 0) -> Any:
        return values.get(f"/{instance}/{member}", otherwise)

    device = get("daemon", "device") if get("daemon", "backend") == "portaudio" else "null backend: nothing is heard"
    lines = [
        f"{device}, {get('daemon', 'rate')} Hz, block {get('daemon', 'block')}",
        f"load {get('daemon', 'load'):.1%}   dropouts {get('daemon', 'dropouts')}   "
        f"latency {1000 * get('daemon', 'latency'):.1f} ms   MIDI: {get('daemon', 'midi')}",
        "",
    ]
    table = Table(box=None, pad_edge=False)
    for heading, width in (("", 10), ("level", _BAR), ("dB", 4), ("brightness", _BAR), ("Hz", 5), ("pitch", 8)):
        table.add_column(heading, width=width, no_wrap=True, overflow="crop")
    shown.update(address.split("/")[1] for address, value in values.items() if address.endswith("/rms") and value > 0)
    for source in sorted(shown):
        rms, brightness, f0 = (get(source, member) for member in ("rms", "brightness", "f0"))
        midi = 69 + 12 * math.log2(f0 / 440) if f0 else 0
        table.add_row(
            source,
            Text(_bar(rms, 1e-3, 1), "green"),
            f"{20 * math.log10(rms):4.0f}" if rms > 1e-6 else "",
            Text(_bar(brightness, 100, 8000), "yellow"),
            f"{brightness:5.0f}" if brightness else "",
            f"{note_name(midi)} {round(100 * (midi - round(midi))):+d}" if f0 else "",
        )
    followers = [key.split("/")[1] for key, value in values.items() if key.endswith("/source") and value != "none"]
    footer = [
        f"{name} on {get(name, 'source')}: goal {get(name, 'goal'):.0f} Hz, achieved {get(name, 'achieved'):.0f}, "
        f"cutoff {get(name, 'cutoff'):.0f}  {_REACH.get(get(name, 'reach'), '')}"
        for name in followers
    ]
    footer.append(get("daemon", "notice", ""))
    # Escaped before they are measured, or a live view would lose count of its lines.
    return Group(*(Text(as_shown(line)) for line in lines), table, *(Text(as_shown(line)) for line in footer))
