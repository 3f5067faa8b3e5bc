"""The output: the compiled callback on the real device, its latency, and dropouts under a few voices."""

import contextlib
import statistics
import time
from collections.abc import Callable, Iterator, Sequence

from pytimbre.doctor.findings import Finding, Verdict
from pytimbre.doctor.osc_client import OscClient

FEWER_DROPOUTS = "Plug in the power, turn off power saving, and close other programs; then double --block."
_CHORD = {"clarinet": 69, "clarinet2": 57, "clarinet3": 61, "clarinet4": 64}
_A4_HZ, _PITCH_TOLERANCE = 440.0, 0.01
_DEVICE_TIMEOUT_S, _NOTE_TIMEOUT_S, _NOTE_S, _CHORD_S = 12.0, 4.0, 1.0, 5.0
_HIGH_LATENCY_S = 0.03  # a player notices any more latency than this
_HEAVY_LOAD = 0.6  # if four voices load the CPU this much, a piece has no headroom


def judge_latency(seconds: float, block: int) -> Finding:
    text = f"{1000 * seconds:.1f} ms out, as the driver reports it; blocks of {block}"
    if seconds > _HIGH_LATENCY_S:
        remedy = "To play live, try --block 128 and a wired device: Bluetooth is always late."
        return Finding(Verdict.WARN, "Latency", text, remedy)
    return Finding(Verdict.OK, "Latency", text)


def judge_chord(dropouts: int, load: float) -> Finding:
    text = f"{dropouts} in {_CHORD_S:.0f} s of {len(_CHORD)} voices; load up to {load:.0%}"
    if dropouts:
        return Finding(Verdict.FAIL, "Dropouts", text, FEWER_DROPOUTS)
    if load > _HEAVY_LOAD:
        return Finding(Verdict.WARN, "Dropouts", text, "Double --block, lower --rate, or keep to few voices.")
    return Finding(Verdict.OK, "Dropouts", text)


def _last_audio_line(log: Sequence[str]) -> str:
    return next((line.removeprefix("Audio: ") for line in reversed(log) if line.startswith("Audio: ")), "")


def _no_device(log: Sequence[str]) -> Finding:
    reason = _last_audio_line(log).partition(". Running on the null backend")[0] or "no device opened"
    remedy = "Name one from pytimbre devices with --device. Close any program that has exclusive use of it."
    return Finding(Verdict.FAIL, "Audio", reason, remedy)


def is_on_device(link: OscClient) -> bool:
    return bool(link.get("/daemon/backend") != "null")


def check(link: OscClient, log: Sequence[str], announce: Callable[[str], None]) -> Iterator[Finding]:
    end = time.perf_counter() + _DEVICE_TIMEOUT_S
    # The daemon may be ready before its device is, or before its log says so.
    while not is_on_device(link) and "still looking" not in _last_audio_line(log) and time.perf_counter() < end:
        time.sleep(0.05)
    if not is_on_device(link):
        yield _no_device(log)
        return
    device = f"{link.get('/daemon/device')}, {link.get('/daemon/rate')} Hz"
    if any("no outputs" in line for line in log):
        yield Finding(Verdict.FAIL, "Audio", f"{device} has no output", "Name speakers with --device.")
        return
    announce(f"Playing a soft A, and then a chord for {_CHORD_S:.0f} s ...")
    try:
        pitch = _play_note(link)
        chord = _play_chord(link)
    finally:
        link.send("/daemon/panic")
    if not is_on_device(link):  # the null backend would have played the note just as well
        yield _no_device(log)
    elif abs(pitch / _A4_HZ - 1) > _PITCH_TOLERANCE:
        text = f"{device}: the test note was {pitch:.0f} Hz, not {_A4_HZ:.0f}"
        yield Finding(Verdict.FAIL, "Audio", text, "Keep any controller still, and try again. If it recurs, report it.")
    else:
        yield Finding(Verdict.OK, "Audio", f"{device}: the compiled callback played A at {pitch:.0f} Hz")
        yield judge_latency(link.get("/daemon/latency"), link.get("/daemon/block"))
    yield chord


def _play_note(link: OscClient) -> float:
    """Plays the test note, and returns the pitch that the daemon measures in its own output."""
    link.send("/clarinet/life", 0)  # a steady note
    link.send("/clarinet/note", _CHORD["clarinet"], 70)
    pitches, since = list[float](), None
    with contextlib.closing(link.watch("/clarinet/f0", _NOTE_TIMEOUT_S)) as values:
        for address, value in values:
            if address == "/clarinet/f0" and value:
                pitches.append(value)
                since = since or time.perf_counter()
                if time.perf_counter() - since > _NOTE_S:
                    break
    return statistics.median(pitches or [0.0])


def _play_chord(link: OscClient) -> Finding:
    before = link.get("/daemon/dropouts")
    for voice, pitch in list(_CHORD.items())[1:]:
        link.send(f"/{voice}/note", pitch, 70)
    # Subscribes to descriptors too, so that the load is what it would be with a patch's meters open.
    readings = link.watch("/{daemon,clarinet}/{load,brightness,f0}", _CHORD_S)
    load = max((value for address, value in readings if address == "/daemon/load"), default=0.0)
    return judge_chord(link.get("/daemon/dropouts") - before, load)
