"""The input's level and noise."""

import contextlib
import math
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from pytimbre.doctor.findings import Finding, Verdict
from pytimbre.doctor.osc_client import OscClient

_TOPIC, _LEVELS = "Input", "/input*/rms"
_OPENING_S, _LISTEN_S = 3.0, 4.0
# The daemon gives no peaks. A sine clips from -3 dB RMS, and a voice or an instrument by -6.
_CLIPPING_DB = -6.0
_FAINT_DB = -60.0  # the default gate level for a leader
_NOISY_DB = -40.0
_NOISE_QUANTILE = 0.1  # the level at this quantile is taken as the noise floor
_UNMUTE = "Check that it is not muted, or name another with --input-device."
_PERMISSION = {
    "darwin": "macOS gives silence when the microphone was refused: allow your terminal in System Settings > "
    "Privacy & Security > Microphone, and open the terminal again. ",
    "win32": "Let desktop apps use the microphone, in Settings > Privacy & security > Microphone. ",
}


def judge(levels: Mapping[str, Sequence[float]], log: Sequence[str], system: str) -> Finding:
    """`levels` are each source's RMS values. An interface's unused channels are no fault, so the loudest is judged."""
    # Zeros come from a noise gate, or an input that is still opening, so they say nothing of the room's noise.
    levels_db = {
        name: sorted(20 * math.log10(each) for each in values if each > 0)
        for name, values in levels.items()
        if any(values)
    }
    if not levels_db:
        counts = re.findall(r"(?m)^Audio: .*\b(no|\d+) inputs?\b", "\n".join(log))
        if counts[-1:] == ["no"]:
            remedy = "To listen or follow, name one from pytimbre devices with --input-device."
            return Finding(Verdict.WARN, _TOPIC, "no input is open", remedy)
        else:
            return Finding(Verdict.FAIL, _TOPIC, "digital silence", _PERMISSION.get(system, "") + _UNMUTE)
    name = max(sorted(levels_db), key=lambda name: round(levels_db[name][-1]))
    level, noise = levels_db[name][-1], levels_db[name][int(_NOISE_QUANTILE * len(levels_db[name]))]
    text = f"level {level:.0f} dBFS, noise {noise:.0f} dBFS on /{name}"
    if level > _CLIPPING_DB:
        return Finding(Verdict.FAIL, _TOPIC, f"{text}: it clips, or nearly", "Turn the input's gain down by 12 dB.")
    elif level < _FAINT_DB:
        remedy = "If you made a sound, turn the gain up, and check the cable and phantom power."
        return Finding(Verdict.WARN, _TOPIC, f"{text}: very faint", remedy)
    elif noise > _NOISY_DB:
        remedy = "If you left a pause, turn the gain down and come closer, or quieten the room."
        return Finding(Verdict.WARN, _TOPIC, f"{text}: never quiet", remedy)
    else:
        return Finding(Verdict.OK, _TOPIC, text)


def check(link: OscClient, log: Sequence[str], announce: Callable[[str], None]) -> Finding:
    announce(f"Listening for {_LISTEN_S:.0f} s: be quiet for a moment, then speak or play ...")
    levels = defaultdict(list)
    # One subscription throughout, since an input may open only while something listens to it.
    with contextlib.closing(link.watch(_LEVELS, _OPENING_S)) as opening:
        if any(address.startswith("/input") and value for address, value in opening):
            for address, value in link.receive(_LISTEN_S):
                if address.startswith("/input"):
                    levels[address.split("/")[1]].append(value)
    return judge(levels, log, sys.platform)
