from pathlib import Path
from typing import TYPE_CHECKING

import click

from pytimbre.cli.shared import PATH, announce_compiling, library_option, print_table, range_option, warn
from pytimbre.errors import PytimbreError

if TYPE_CHECKING:
    from pytimbre.brightness.curves.table_import import TableOptions


@click.command("curve")
@click.argument("source", required=False)
@click.option("--save", "name", metavar="NAME", help="Keep the curve in the library.")
@click.option("--force", is_flag=True, help="Let --save replace a curve of that name.")
@click.option("-o", "--output", type=PATH, metavar="OUT", help="Export it as .json or .csv.")
@click.option("--plot", type=PATH, metavar="OUT.png")
@click.option("--score", type=PATH, metavar="SCORE.mid", help="Take the expressive timing out: retime it to a score.")
@click.option("--duration", type=float, metavar="SECONDS", help="Spread a table's values over this long.")
@click.option("--time-unit", metavar="UNIT", help="Of a table's times: s, ms, min, 10ms, or a rate: 44100Hz, 25fps.")
@click.option("--column", metavar="[TIME,]VALUE", help="A table's columns, by heading or by number from 1.")
@click.option("--scale", metavar="LOW:HIGH", help="The Hz of a table's lowest and highest value, if it is not in Hz.")
@range_option
@library_option
def command(
    source: str | None,
    name: str | None,
    force: bool,
    output: Path | None,
    plot: Path | None,
    score: Path | None,
    duration: float | None,
    time_unit: str | None,
    column: str | None,
    scale: str | None,
    pitches: str | None,
    library: Path | None,
) -> None:
    """Capture, inspect and export brightness curves.

    SOURCE is a recording, a curve file, a name in the library, or a table of times and Hz: CSV, or an export of Sonic
    Visualiser, Audacity, Praat, Pd or Max. With none, the library is listed.
    """
    from pytimbre import plots
    from pytimbre.analysis.pitch.ranges import ANY
    from pytimbre.brightness.curves.capture import CLEAN_DB, noise_warning
    from pytimbre.brightness.curves.curve_files import is_table, load_curve, locate_curve, save_curve
    from pytimbre.brightness.curves.table_import import AS_WRITTEN, read_table
    from pytimbre.files.atomic import refuse_overwriting
    from pytimbre.files.library import LibraryFolder
    from pytimbre.files.locations import visible_path

    library_folder, reading = LibraryFolder("curve", library), _reading(duration, time_unit, column, scale)
    if source is None:
        if name or output or plot or score or reading != AS_WRITTEN:
            raise click.UsageError("name a recording, a table or a curve")
        _list(library_folder.entries())
        for why in library_folder.left_out().values():
            warn(why)
        click.echo(f"\nYour own curves are kept in {visible_path(library_folder.folder)}")
        return
    stored = None if name is None else library_folder.path_to_save(name, replace=force)
    refuse_overwriting([output, plot], [Path(source)])
    plots.check_name(plot)
    if is_table(found := locate_curve(source, library)):
        curve = read_table(found, reading, lambda remark: warn(f"Warning: {remark}."))
    elif reading != AS_WRITTEN:
        raise PytimbreError(f"--duration, --time-unit, --column and --scale are for tables, and {source} is not one")
    else:
        announce_compiling("pytimbre.analysis.pitch.tracker")
        curve = load_curve(source, library=library, pitches=pitches or ANY)
    if score:
        from pytimbre.study.score_timing import without_timing

        curve = without_timing(curve, score)
    summary = curve.summary
    click.echo(f"{curve.duration:.2f} s, {len(curve.time)} points, {len(curve.notes)} notes")
    click.echo(
        f"Brightness: mean {summary.mean_hz:.0f} Hz, mostly from {summary.low_hz:.0f} to {summary.high_hz:.0f} Hz"
    )
    if curve.over_noise_db is not None:
        click.echo(
            f"The notes stand {curve.over_noise_db:.0f} dB over the noise"
            + " or more" * (curve.over_noise_db >= CLEAN_DB)
        )
    if doubt := noise_warning(curve):
        warn(f"Warning: {doubt}.")
    if curve.description or curve.synthetic:
        click.echo(curve.description + (" (synthetic)" if curve.synthetic else ""))
    for path in filter(None, (output, stored)):
        save_curve(curve, path)
        click.echo(f"Wrote {click.format_filename(visible_path(path) if path == stored else path)}")
    if plot:
        curve.plot(plot, title=name or Path(source).name)
        click.echo(f"Wrote {click.format_filename(plot)}")


def _reading(duration: float | None, time_unit: str | None, column: str | None, scale: str | None) -> "TableOptions":
    from pytimbre.brightness.curves.table_import import TableOptions
    from pytimbre.files.tables.units import parse_time_unit

    ends = None
    if scale is not None:
        try:
            low, high = map(float, scale.split(":"))
        except ValueError:
            raise PytimbreError(f"--scale takes two frequencies, such as 400:1600, not {scale[:40]!r}") from None
        ends = low, high
    return TableOptions(duration, None if time_unit is None else parse_time_unit(time_unit), column, ends)


def _list(entries: dict[str, Path]) -> None:
    from pytimbre.brightness.curves.curve_files import read_curve

    rows = []
    for name, path in entries.items():
        try:
            curve = read_curve(path)
        except PytimbreError as error:
            warn(str(error))
            continue
        kind = "synthetic" if curve.synthetic else ""
        rows.append((name, curve.duration, len(curve.notes), curve.summary.mean_hz, kind, curve.description[:60]))
    print_table(("name", "seconds", "notes", "mean Hz", "", ""), rows)
