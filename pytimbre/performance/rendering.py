"""`render`: from a score, a recording or a curve to an audio file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pytimbre import progress
from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.pitch.ranges import ANY
from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.curves.curve_files import is_recording, load_curve, locate_curve
from pytimbre.engine.engine import DEFAULT_RATE, check_rate
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import refuse_overwriting
from pytimbre.files.audio.reading import AudioFile
from pytimbre.files.audio.writing import output_format, writing
from pytimbre.files.midi.midi_file import is_midi, read_midi
from pytimbre.performance.recorded_notes import fine_envelope
from pytimbre.performance.resynthesis import CORRECTIONS, Resynthesis
from pytimbre.performance.score_playback import ScorePerformance

_WAV_BYTES = 1 << 32
_REPORTED_SHARE = 0.02  # of the time


def render(
    score: str | Path,
    output: str | Path,
    *,
    rate: int = DEFAULT_RATE,
    settings: Mapping[str, Any] | None = None,
    library: Path | None = None,
    like: str | Path | Curve | None = None,
    pitches: str = ANY,
) -> list[str]:
    """Play a MIDI file, a recording or a curve on the clarinet, into an audio file. Returns remarks on anything
    that was left out, moved or out of reach.

    `settings` are the clarinet's OSC settings: `{"lip": 0.7}` for every voice, `{"clarinet2/pan": -1}` for one.
    `like` is a recording or a curve whose notes give a MIDI file's their shapes. `pitches` is a recording's range.
    """
    return remarks_on(perform(Path(score), Path(output), rate, settings or {}, library, like, pitches))


def perform(
    source: Path,
    output: Path,
    rate: int,
    settings: Mapping[str, Any],
    library: Path | None,
    like: str | Path | Curve | None,
    pitches: str,
) -> ScorePerformance | Resynthesis:
    refuse_overwriting([output], [source, *([Path(like)] if isinstance(like, str | Path) else [])])
    check_rate(rate)
    container, _ = output_format(output)
    played: ScorePerformance | Resynthesis
    if is_midi(source):
        damage: list[str] = []
        messages = read_midi(source, damage.append)
        curve = load_curve(like, library=library, pitches=pitches) if isinstance(like, str | Path) else like
        played = ScorePerformance(messages, rate, settings, library, curve)
        if not played.frames:
            raise PytimbreError(
                f"{source} holds no notes" + "".join(f": {each.partition(';')[0]}" for each in damage[:1])
            )
        played.allocation.remarks[:0] = damage
    elif like is not None:
        raise PytimbreError(f"only a MIDI file can be played like something else, and {source} is not one")
    else:
        played = _resynthesis(locate_curve(source, library), rate, settings, library, pitches)
    if container in ("WAV", "AIFF") and played.frames * played.channels * 3 >= _WAV_BYTES:
        raise PytimbreError(f"{output} would pass the 4 GB limit of {container}; write .flac or .w64")
    with writing(output, rate, played.channels) as write:
        for block in progress.counted(played.blocks(), f"Rendering {output.name}", played.frames):
            write(block)
    return played


def _resynthesis(path: Path, rate: int, settings: Mapping[str, Any], library: Path | None, pitches: str) -> Resynthesis:
    curve, envelope = load_curve(path, pitches=pitches), None
    if not len(curve.notes):
        raise PytimbreError(f"{path} has no notes to play; give it a score's: render SCORE.mid --like {path.name}")
    if is_recording(path):
        file = AudioFile(path)
        envelope = fine_envelope(mono_blocks(file), file.rate)
    resynthesis = Resynthesis(curve, envelope, rate, settings, library)
    with progress.task(f"Practising {path.name}", CORRECTIONS * resynthesis.frames) as advance:
        for _ in range(CORRECTIONS):
            resynthesis.correct(advance)
    return resynthesis


def remarks_on(played: ScorePerformance | Resynthesis) -> list[str]:
    remarks = list(played.allocation.remarks) if isinstance(played, ScorePerformance) else []
    if isinstance(played, Resynthesis) and (octaves := abs(played.octaves)):
        way = "up" if played.octaves > 0 else "down"
        remarks.append(f"moved {way} {octaves} octave{'s' * (octaves > 1)}, into the clarinet's range")
    if played.factor != 1:
        remarks.append(f"the brightness is beyond the clarinet's, so it is followed at {played.factor:.0%} of its own")
    for side, word in ((1, "bright"), (-1, "dark")):
        if (share := played.share(side)) >= _REPORTED_SHARE:
            remarks.append(f"too {word} for the clarinet {share:.0%} of the time; it comes as near as it can")
    return remarks
