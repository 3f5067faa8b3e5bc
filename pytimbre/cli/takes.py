from pathlib import Path

import click

from pytimbre.cli.shared import PATH, announce_compiling, library_option, note_name, print_table, progress
from pytimbre.errors import PytimbreError

_SHOWN = ("brightness", "centroid", "centroid_beauchamp", "rms", "f0", "odd", "tristimulus3", "irregularity_barthet")


@click.command("takes")
@click.argument("sources", nargs=-1, required=True, metavar="TAKE...")
@click.option("--score", type=PATH, metavar="SCORE.mid", help="A score to measure rhythmic deviations from.")
@click.option("-o", "--output", type=PATH, default="takes", show_default=True, metavar="DIR")
@click.option("--save", "name", metavar="NAME", help="Also keep the mean curve in the library.")
@click.option("--force", is_flag=True, help="Let --save replace a curve of that name.")
@library_option
def command(
    sources: tuple[str, ...], score: Path | None, output: Path, name: str | None, force: bool, library: Path | None
) -> None:
    """Compare recordings of one passage.

    A TAKE is a file, a folder of them, or an excerpt of a file: session.wav@12-22.9, in seconds.
    """
    from pytimbre.analysis.batch import audio_files
    from pytimbre.brightness.curves.curve_files import save_curve
    from pytimbre.files.library import LibraryFolder
    from pytimbre.study import takes, takes_report

    stored = None if name is None else LibraryFolder("curve", library).path_to_save(name, replace=force)
    files = [
        str(each) for source in sources for each in (audio_files(Path(source)) if Path(source).is_dir() else [source])
    ]
    if not 2 <= len(files) <= takes.MAX_TAKES:
        raise PytimbreError(f"give from 2 to {takes.MAX_TAKES} takes")
    announce_compiling("pytimbre.analysis.pitch.tracker")
    read = []
    with progress("Listening", len(files)) as advance:
        for file in files:
            read.append(takes.read_take(file))
            advance(1)
    comparison = takes.compare(read, score)

    matched = (comparison.found >= 0).sum(axis=1).tolist()
    counts = [
        (take.name, n, len(comparison.notes) - n, len(take.analysis.notes) - n)
        for take, n in zip(read, matched, strict=True)
    ]
    print_table(("take", "matched", "missed", "extra"), counts)
    summary = takes.summary(comparison)
    click.echo()
    print_table(("", "mean", "spread", "consistency (r2)"), [(each, *summary[each]) for each in _SHOWN])
    columns = takes_report.note_columns(comparison)
    shown = ["onset", *(["deviation"] if score else []), "articulation", "legato", "brightness", "level"]
    click.echo()
    print_table(
        ("note", *(f"{each} %" if each == "deviation" else each for each in shown)),
        zip(map(note_name, columns["pitch"]), *(columns[each].round(2).tolist() for each in shown), strict=True),
    )
    click.echo(f"\nBrightness against level: r = {takes_report.brightness_against_level(comparison)[2]:.2f}")

    takes_report.write_tables(comparison, summary, output)
    takes_report.plot(comparison, output / takes_report.FILES[3])
    for path in filter(None, (output / takes_report.FILES[4], stored)):
        save_curve(comparison.mean_curve(), path)
    click.echo(f"Wrote {', '.join(takes_report.FILES)} in {output}" + (f", and {stored}" if stored else ""))
