from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pytimbre.cli.shared import PATH, announce_compiling, full_scale_option, library_option, warn

if TYPE_CHECKING:
    from pytimbre.brightness.shaping.result import Shaping

_WORTH_ADVICE = 0.1


@click.command("shape")
@click.argument("audio", type=PATH)
@click.option("--like", required=True, metavar="RECORDING_OR_CURVE", help="A file, or a curve's name in the library.")
@click.option("-o", "--output", type=PATH, required=True, metavar="OUT.wav")
@click.option("--by-note", is_flag=True, help="Another melody: each note takes the next recorded note's shape.")
@click.option("--align", is_flag=True, help="The same melody, timed differently: match it note by note.")
@click.option("--live", is_flag=True, help="Use the causal follower, as the daemon would.")
@click.option("--relative", is_flag=True, help="Lay the curve's movement under the sound's own brightness.")
@click.option("--depth", type=float, help="0 is bypass, 1 the curve, and up to 4 exaggerates.")
@click.option("--transform", type=click.Choice(["none", "freeze", "reverse", "mean"]), help="Of each note, or of all.")
@click.option("--level", type=click.Choice(["keep", "loudness", "flat", "player", "sones"]), help="What the gain does.")
@click.option("--max-gain", type=float, metavar="DB", help="The cap on make-up gain.")
@click.option("--lufs", type=float, help="Bring the result to this loudness, by BS.1770.")
@click.option("--sones", type=float, help="Bring the result to this loudness, by Zwicker's model.")
@full_scale_option
@click.option("--loop", is_flag=True, help="Repeat a curve that is shorter than the sound.")
@click.option("--speed", type=float, help="How fast the curve plays.")
@click.option("--plot", type=PATH, metavar="OUT.png", help="Reference, before and after.")
@library_option
def command(
    audio: Path,
    like: str,
    output: Path,
    by_note: bool,
    align: bool,
    live: bool,
    lufs: float | None,
    sones: float | None,
    full_scale: float | None,
    plot: Path | None,
    library: Path | None,
    **options: Any,
) -> None:
    """Lay a player's brightness on a sound."""
    from pytimbre import plots
    from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB
    from pytimbre.brightness.shaping.shape import shape

    if by_note and align:
        raise click.UsageError("choose one of --by-note and --align")
    plots.check_name(plot)
    announce_compiling("pytimbre.brightness.cutoff_solver")
    settings = {name: value for name, value in options.items() if value is not None}
    timing = "note" if by_note else "align" if align else "time"
    result = shape(
        audio,
        like,
        output,
        timing=timing,
        live=live,
        lufs=lufs,
        sones=sones,
        full_scale=FULL_SCALE_DB if full_scale is None else full_scale,
        settings=settings,
        library=library,
    )
    click.echo(f"Wrote {click.format_filename(output)}")
    if plot:
        result.plot(plot, title=f"{audio.name}, like {Path(like).name}")
        click.echo(f"Wrote {click.format_filename(plot)}")
    for remark in result.remarks:
        warn(f"Warning: {click.format_filename(remark)}.")
    report(result, relative=options["relative"])


def report(result: "Shaping", *, relative: bool) -> None:
    if not result.judged.any():
        click.echo(
            "There is no error to report: the sound and the curve's notes never coincide. --by-note ignores timing."
        )
        return
    if result.share(0):
        click.echo(
            f"Brightness error within reach: median {result.error():.1%}, 90th percentile {result.error(90):.1%}"
        )
    bright, dark = result.share(1), result.share(-1)
    click.echo(f"Out of reach {bright + dark:.0%} of the time: {bright:.0%} too bright, {dark:.0%} too dark")
    other = "a lower --depth" if relative else "--relative"
    if bright > _WORTH_ADVICE:
        click.echo(f"A low-pass can only darken: play the sampler brighter (full velocity), or use {other}.")
    if dark > _WORTH_ADVICE:
        click.echo(f"A sound cannot be made darker than its own pitch: use {other}, or --by-note to scale with pitch.")
