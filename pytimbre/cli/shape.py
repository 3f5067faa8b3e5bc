import re
from pathlib import Path
from typing import Any

import click

from pytimbre.cli.shared import PATH, announce_compiling, full_scale_option, library_option, warn

_FOR_SCORES, _FOR_BOTH = {"cc", "level_cc", "cc_range", "replace_cc"}, {"depth", "transform"}


@click.command("shape")
@click.argument("audio", type=PATH, metavar="AUDIO_OR_SCORE")
@click.option("--like", required=True, metavar="RECORDING_OR_CURVE", help="A file, or a curve's name in the library.")
@click.option("-o", "--output", type=PATH, required=True, metavar="OUT.wav", help="For a score, OUT.mid.")
@click.option("--by-note", is_flag=True, help="Another melody: each note takes the next recorded note's shape.")
@click.option("--align", is_flag=True, help="The same melody, timed differently: match it note by note.")
@click.option("--live", is_flag=True, help="Use the causal follower, as the daemon would.")
@click.option("--relative", is_flag=True, help="Lay the curve's movement under the sound's own brightness.")
@click.option("--depth", type=float, help="0 is bypass, 1 the curve, and up to 4 exaggerates.")
@click.option("--transform", type=click.Choice(["none", "freeze", "reverse", "mean"]), help="Of each note, or of all.")
@click.option("--level", type=click.Choice(["keep", "loudness", "flat", "player", "sones"]), help="What the gain does.")
@click.option("--max-gain", type=float, metavar="DB", help="The cap on make-up gain.")
@click.option("--max-boost", type=float, metavar="DB", help="How far to brighten; 0 only darkens.  [default: 18]")
@click.option("--lufs", type=float, help="Bring the result to this loudness, by BS.1770.")
@click.option("--sones", type=float, help="Bring the result to this loudness, by Zwicker's model.")
@full_scale_option
@click.option("--loop", is_flag=True, help="Repeat a curve that is shorter than the sound.")
@click.option("--speed", type=float, help="How fast the curve plays.")
@click.option("--plot", type=PATH, metavar="OUT.png", help="Reference, before and after.")
@click.option("--cc", type=int, metavar="N", help="For a score: write the brightness as this controller, such as 1.")
@click.option("--level-cc", type=int, metavar="N", help="For a score: write the level as this one, such as 11.")
@click.option("--cc-range", metavar="LOW:HIGH", help="The values for the darkest and brightest.  [default: 16:120]")
@click.option("--replace-cc", is_flag=True, help="Drop the score's own moves of those controllers.")
@library_option
def command(
    audio: Path,
    like: str,
    output: Path,
    by_note: bool,
    align: bool,
    live: bool,
    plot: Path | None,
    library: Path | None,
    **options: Any,
) -> None:
    """Give a sound a player's brightness, or write it into a MIDI file as a controller."""
    from pytimbre.files.midi.midi_file import is_midi

    if by_note and align:
        raise click.UsageError("choose one of --by-note and --align")
    given = {name: value for name, value in options.items() if value is not None and value is not False}
    if is_midi(audio):
        _refuse({*given, *["live"] * live, *["plot"] * bool(plot)} - {*_FOR_SCORES, *_FOR_BOTH}, "a sound", audio)
        _shape_score(audio, like, output, align, library, given)
    else:
        _refuse(given.keys() & _FOR_SCORES, "a MIDI file", audio)
        _shape_sound(
            audio, like, output, "note" if by_note else "align" if align else "time", live, plot, library, given
        )


def _refuse(names: set[str], needed: str, source: Path) -> None:
    if names:
        raise click.UsageError(f"--{min(names).replace('_', '-')} is for {needed}, and {source.name} is not one")


def _shape_sound(
    audio: Path,
    like: str,
    output: Path,
    timing: str,
    live: bool,
    plot: Path | None,
    library: Path | None,
    settings: dict[str, Any],
) -> None:
    from pytimbre import plots
    from pytimbre.brightness.shaping.report import report
    from pytimbre.brightness.shaping.shape import shape

    plots.check_name(plot)
    announce_compiling("pytimbre.brightness.cutoff_solver")
    loudness = {name: settings.pop(name) for name in ("lufs", "sones", "full_scale") if name in settings}
    result = shape(audio, like, output, timing=timing, live=live, settings=settings, library=library, **loudness)
    click.echo(f"Wrote {click.format_filename(output)}")
    if plot:
        result.plot(plot, title=f"{audio.name}, like {Path(like).name}")
        click.echo(f"Wrote {click.format_filename(plot)}")
    for remark in result.remarks:
        warn(f"Warning: {click.format_filename(remark)}.")
    for line in report(result, settings, live=live):
        click.echo(line)


def _shape_score(
    score: Path, like: str, output: Path, align: bool, library: Path | None, given: dict[str, Any]
) -> None:
    from pytimbre.brightness.curves.curve_files import load_curve
    from pytimbre.brightness.goals import FOLLOWER
    from pytimbre.files.atomic import refuse_overwriting
    from pytimbre.performance.automation import Automation, automate

    if not given.keys() & {"cc", "level_cc"}:
        raise click.UsageError(f"{score.name} is a MIDI file: name its sampler's controller, as in --cc 1")
    if not (ends := re.fullmatch(r"(\d{1,3}):(\d{1,3})", given.get("cc_range", f"{Automation.low}:{Automation.high}"))):
        raise click.UsageError("--cc-range takes two values from 0 to 127, such as 16:120")
    settings = FOLLOWER.defaults() | FOLLOWER.check_settings({name: given[name] for name in given.keys() & _FOR_BOTH})
    controllers, span = (given.get("cc"), given.get("level_cc")), (int(ends[1]), int(ends[2]))
    automation = Automation(*controllers, *span, settings["depth"], align, "replace_cc" in given)
    if settings["transform"] == "mean":
        raise click.UsageError("--transform mean is for a sound: a score has no brightness of its own to keep")
    refuse_overwriting([output], [score, Path(like)])
    written = automate(score, load_curve(like, library=library).transformed(settings["transform"]), output, automation)
    click.echo(f"Wrote {click.format_filename(output)}")
    for remark in written.remarks:
        warn(f"Warning: {remark}.")
    channels = f"channel{'s' * (len(written.channels) > 1)} {', '.join(map(str, written.channels))}"
    click.echo(f"Shaped {written.notes} note{'s' * (written.notes > 1)} on {channels}, with {written.events} events.")
