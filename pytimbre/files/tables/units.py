"""The units that a heading, a cell or an option names."""

import re
import unicodedata

from pytimbre.errors import PytimbreError

_TIME = {
    r"s|secs?|seconds?|secondes?|secondi|sek|sekunden?|seg|segundos?|seconden|\u0441|\u0441\u0435\u043a|秒": 1.0,
    r"ms|msecs?|msek|mseconds?|millis|mill?i[sz]e\w+|\u043c\u0441|ミリ秒|毫秒": 1e-3,
    r"cs|csecs?|centisec\w*": 1e-2,
    r"[uμ]s|[uμ]secs?|micros|mi[ck]rose[ck]\w*": 1e-6,
    r"ns|nsecs?|nanos|nanose[ck]\w*": 1e-9,
    r"mins?|minut\w+|分": 60.0,
    r"h|hrs?|hours?|stunden|heures?": 3600.0,
}
_HERTZ = {r"hz|hertz|cps|\u0433\u0446": 1.0, r"khz|kilohertz": 1e3}
# These measure time only with a rate or a tempo.
_SAMPLES, _FRAMES = r"samples?|samps?|smpl?s?", r"frames?"
_COUNTS = rf"{_SAMPLES}|{_FRAMES}|ticks?|beats?|bars?|measures?|steps?|index|idx|blocks?|hops?|%|percent"
_NOT_HERTZ = r"db\w{0,3}|lufs|mels?|barks?|erb|semitones?|st|cents?|midi|%|percent|bins?"
_TIME_NAMES = r"time|times|t|timestamps?|zeit|temps|tiempo|tijd|tid"
_NO_UNIT = (
    rf"{_TIME_NAMES}|x|rel|relative|abs|absolute|elapsed|start|onset|cent(re|er)|end|pos|on|at|no|total|float|approx"
)
_AMOUNT = r"\d{1,9}(?:\.\d{1,9})?"


def words_of(heading: str) -> list[str]:
    text = re.sub(r"(?i)(k?hz)\b|(m)(sec)", lambda found: found[0].capitalize(), heading[:200])
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])|(?<=[a-z]{2})(?=[A-Z])", " ", text)
    text = re.sub(r"\b(milli|micro|kilo)[ -]", r"\1", unicodedata.normalize("NFKC", text).lower())
    text = re.sub(r"\b(time|zeit)(?=ms|msec|secs?\b)", r"\1 ", text)
    return re.findall(r"(?:[^\W\d_]|\ufffd)+|\d+(?:\.\d+)?|%", text)


def _factor(word: str, units: dict[str, float]) -> float | None:
    return next((factor for pattern, factor in units.items() if re.fullmatch(pattern, word)), None)


def _has(words: list[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


def seconds_in(word: str) -> float | None:
    return _factor(word, _TIME)


def hertz_in(word: str) -> float | None:
    return _factor(word, _HERTZ)


def is_unit(word: str) -> bool:
    return bool(seconds_in(word) or hertz_in(word)) or _has([word], f"{_COUNTS}|{_NOT_HERTZ}|fps")


def time_rank(heading: str) -> int:
    """How surely a column is the time: 0 not at all, and 4 most."""
    words = words_of(heading)
    if not words:
        return 0
    if words[0] in ("time", "t", "seconds") or words == ["second"]:
        return 4
    if _has(words, _TIME_NAMES):
        return 3
    if _has(words[:1], "onset|start|begin|position|tmin") or (seconds_in(words[0]) and words[0] != "second"):
        return 2
    return int(_has(words[:1], _COUNTS) and not _has(words, "rate|value"))


def clock_unit(heading: str) -> float:
    """The seconds in the last field of a time such as 1:30."""
    return 60.0 if re.search(r"(?i)\bh+:(m+|min)\b(?!:)", heading) else 1.0


def time_unit(heading: str, preamble: str = "") -> float | None:
    """The seconds in one unit, or None if the file names no unit. A unit of unknown length is an error."""
    words = words_of(heading)
    if re.search(r"(?i)\b(h+|m+|min):(m+|min|s+|sec)\b", heading):
        return clock_unit(heading)
    named = [(place, factor) for place, word in enumerate(words) if (factor := seconds_in(word))]
    counted = _has(words, _COUNTS)
    if counted and (rate := _rate(words, preamble)):
        return 1 / rate
    if named:
        place, factor = named[-1]
        if fraction := re.search(rf"({_AMOUNT}) ?/ ?([1-9]\d{{0,8}}) ?{words[place]}", heading.lower()):
            return factor * float(fraction[1]) / float(fraction[2])
        several = re.search(rf"[(\[x*] ?({_AMOUNT}) ?{words[place]}", heading.lower())
        return factor * (float(several[1]) if several else 1)
    # "Frame time" is a time, and "time (frames)" a count.
    if counted and not re.fullmatch(_TIME_NAMES, words[-1]):
        raise PytimbreError(f"the column {heading[:60]!r} is a count, and the file does not say how many make a second")
    bracket = re.search(r"[(\[]\s*([^\s()\[\]]+)\s*[)\]]", heading)
    if bracket and words_of(bracket[1]) and not _has(words_of(bracket[1]), _NO_UNIT):
        raise PytimbreError(f"{bracket[1][:40]!r} is not a known unit of time")
    is_short = len(words) == 2 and words[1].isalpha() and len(words[1]) <= 3
    if is_short and _has(words[:1], _TIME_NAMES) and not _has(words[1:], _NO_UNIT):
        raise PytimbreError(f"{words[1]!r} is not a known unit of time")
    stated = re.search(r"(?i)\b(?:times?|units?)[\W_]+(?:(?:are|is|in|units?)\W+)*([^\W\d]+)", preamble)
    if stated and (seconds_in(stated[1].lower()) or _has([stated[1].lower()], _SAMPLES)):
        return time_unit(stated[1], preamble)
    loose = re.findall(r"[(\[_]([^\W\d_]+)\b", "" if words else preamble.rpartition("\n")[2].lower())
    if any(seconds_in(word) not in (None, 1) or _has([word], f"{_SAMPLES}|{_FRAMES}") for word in loose):
        raise PytimbreError("the line above its numbers names a unit of time, but not for which column")
    return None


def _rate(words: list[str], preamble: str) -> float | None:
    """The counts per second, as in `samples at 44.1 kHz`, `frames (25 fps)` or `frame (hop 512, 48000 Hz)`."""
    text = " ".join(words)
    if _has(words, "beats?") and (tempo := re.search(rf"({_AMOUNT}) bpm", text)):
        return float(tempo[1]) / 60
    if not _has(words, f"{_SAMPLES}|{_FRAMES}"):
        return None
    hop = re.search(r"hop (?:size |of )?([1-9]\d*)", text)
    text = text.replace(hop[0], "") if hop else text
    found = re.search(rf"({_AMOUNT}) (khz|k|hz|fps|per s\w*)\b", text) or re.search(r"\b(\d{4,6})()$", text.strip())
    if not found and _has(words, _SAMPLES):
        found = re.search(rf"\b(?:sampl\w+[ _]?rate|sr|fs)\W+({_AMOUNT}) ?(k?)", preamble.lower())
    found = found or re.search(rf"({_AMOUNT}) ?(fps)", preamble.lower())
    return found and float(found[1]) * (1e3 if found[2].startswith("k") else 1) / (int(hop[1]) if hop else 1)


def value_unit(heading: str) -> float | None:
    """The Hz in one unit, or None if the heading names no unit. Any unit but a frequency is an error."""
    words = words_of(heading)
    factor = next(filter(None, map(hertz_in, words)), None)
    # Praat heads a column "semitones re 100 Hz". A "mel centroid" is in Hz, but not a "centroid (mel)".
    last = words[-1:] if "centroid" in words else words
    if (not factor or "re" in words) and _has(last, _NOT_HERTZ) and words != ["st"]:
        raise PytimbreError(f"the column {heading[:60]!r} is not in Hz")
    return factor


def parse_time_unit(text: str) -> float:
    """The seconds in a unit that the user names: `ms`, `10ms`, `512/44100s`, or a rate such as `48kHz` or `25fps`."""
    found = re.fullmatch(rf"(?:({_AMOUNT})(?:/([1-9]\d{{0,8}}))?)? ?(\D+)", " ".join(text.lower().split()))
    if found and (amount := float(found[1] or 1) / float(found[2] or 1)):
        word = unicodedata.normalize("NFKC", found[3])
        if factor := seconds_in(word):
            return amount * factor
        if found[1] and (factor := hertz_in(word) or {"fps": 1.0, "bpm": 1 / 60}.get(word)):
            return 1 / (amount * factor)
    raise PytimbreError(
        f"{text[:40]!r} is not a unit of time: give s, ms or min, a step such as 10ms, "
        "or for samples and frames their rate, such as 44100Hz or 25fps"
    )
