from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pytimbre.cli.shared import PATH, print_table, progress
from pytimbre.errors import PytimbreError

if TYPE_CHECKING:
    from pytimbre.study.answers import Answer

_TABLES = ("space", "raters", "correlations", "preferences", "agreement")


@click.command("ratings")
@click.argument("folder", type=PATH, required=False)
@click.option("--rater", metavar="NAME", help="Take the test under this name, or go on with it.")
@click.option("--preference", is_flag=True, help="Also ask which of each pair is preferred.")
@click.option("--device", metavar="NAME", help="The audio device to play on.")
@click.option("--answers", "tables", type=PATH, multiple=True, metavar="FILE.csv", help="Analyse these files' answers.")
@click.option("--dimensions", type=click.IntRange(1, 6), default=2, show_default=True, help="The timbre space's axes.")
@click.option("-o", "--output", type=PATH, default="ratings-results", show_default=True, metavar="DIR")
def command(
    folder: Path | None,
    rater: str | None,
    preference: bool,
    device: str | None,
    tables: tuple[Path, ...],
    dimensions: int,
    output: Path,
) -> None:
    """Run a paired-comparison listening test, or analyse one.

    With --rater, plays every pair of the sounds in FOLDER. Without, analyses the answers so far.
    """
    from pytimbre.files.atomic import refuse_overwriting
    from pytimbre.study.answers import read_all
    from pytimbre.study.paired_comparison import ANSWERS_FOLDER

    if not folder and (rater is not None or not tables):
        raise click.UsageError("name a folder of sounds" + ("" if rater else ", or give --answers"))
    if folder and rater is not None:
        _run_test(folder, rater, preference, device)
        return
    if folder and not folder.is_dir():
        raise PytimbreError(f"{folder} is not a folder")
    paths = list(tables) or sorted(Path(folder or "", ANSWERS_FOLDER).glob("[!.]*.csv"))
    refuse_overwriting([output / f"{name}.csv" for name in _TABLES], paths)
    answers = read_all(paths)
    if not any(answer.preferred or answer.dissimilarity is not None for answer in answers):
        raise PytimbreError("there are no answers yet; take the test with --rater NAME")
    _report(answers, folder, dimensions, output)


def _ask(question: str, valid: Callable[[str], bool], replay: Callable[[], None]) -> str:
    """Asks until it gets a valid answer, u (undo) or q (quit)."""
    while True:
        try:
            reply = click.prompt(question, default="r", show_default=False).strip().lower().replace(",", ".")
        except click.Abort:
            return "q"
        if reply in ("u", "q") or valid(reply):
            return reply
        replay() if reply == "r" else click.echo("That is not one of the answers.")


def _is_rating(text: str) -> bool:
    try:
        return 0 <= float(text) <= 1
    except ValueError:
        return False


def _run_test(folder: Path, rater: str, preference: bool, device: str | None) -> None:
    from pytimbre.daemon.audio.file_player import FilePlayer
    from pytimbre.files.audio.reading import AudioFile
    from pytimbre.study.paired_comparison import PairedComparison

    test = PairedComparison(folder, rater)
    for path in test.sounds.values():
        AudioFile(path)  # a bad file is better found now than half-way through
    player = FilePlayer(device)
    click.echo("Enter or r replays the pair, u takes the last answer back, and q stops for now.")
    while remaining := test.remaining():
        pair = remaining[0]

        def play(pair: list[str] = pair) -> None:
            for name in pair:
                player.play(test.sounds[name])

        click.echo(f"\nPair {len(test.pairs) - len(remaining) + 1} of {len(test.pairs)}")
        play()
        replies = [_ask("How different, from 0 (the same) to 1", _is_rating, play)]
        if preference and replies[0] not in ("u", "q"):
            replies.append(_ask("Which do you prefer, 1 or 2", ("1", "2").__contains__, play))
        if "q" in replies:
            click.echo(f"{len(remaining)} pairs are left. The same command goes on from here.")
            return
        if "u" not in replies:
            test.answer(pair[0], pair[1], float(replies[0]), pair[int(replies[1]) - 1] if preference else "")
        elif len(replies) == 1:
            test.undo()
    click.echo(f"\nAll pairs are rated. The answers are in {test.path}")


def _report(answers: list["Answer"], folder: Path | None, dimensions: int, output: Path) -> None:
    from pytimbre.files.tables.csv_file import write_rows
    from pytimbre.study import preferences, ratings_report, timbre_space
    from pytimbre.study.paired_comparison import sounds_in

    def show(name: str, header: list[str], rows: list[list[object]], printed: list[list[object]] | None = None) -> None:
        click.echo()
        print_table(header, rows if printed is None else printed)
        write_rows(output / name, header, rows)

    sounds, raters = timbre_space.names_in(answers)
    space, marks, found = timbre_space.analyse(answers, dimensions), preferences.marks(answers), []
    if space and folder:
        with progress("Describing the sounds", len(space.sounds)) as advance:
            found = ratings_report.correlates(space, sounds_in(folder), advance)
    click.echo(f"{len(sounds)} sounds, {len(raters)} rater{'s' * (len(raters) != 1)}")
    if space:
        click.echo(f"Stress in {dimensions} dimension{'s' * (dimensions != 1)}: {space.stress:.3f}")
        axes = [f"axis{axis + 1}" for axis in range(dimensions)]
        show("space.csv", ["sound", *axes], [[n, *p] for n, p in zip(space.sounds, space.points.tolist(), strict=True)])
        columns = (space.raters, space.rater_clusters.tolist(), space.agreement.tolist())
        show("raters.csv", ["rater", "cluster", "agreement"], list(map(list, zip(*columns, strict=True))))
    if found:
        strongest = [each for axis in range(dimensions) for each in [c for c in found if c.axis == axis + 1][:4]]
        show("correlations.csv", ["axis", "descriptor", "r", "p"], list(map(list, found)), list(map(list, strongest)))
    if marks:
        show("preferences.csv", ["sound", "mark"], [[n, marks[n]] for n in sorted(marks, key=lambda n: -marks[n])])
    if agreed := preferences.agreement(answers):
        row: list[object] = [agreed.raters, agreed.u, agreed.w, agreed.chi_square, agreed.p]
        show("agreement.csv", ["raters", "kendall_u", "w", "chi_square", "p"], [row])
    ratings_report.plot(space, marks, found, output / "ratings.png")
    click.echo(f"\nWrote the tables and ratings.png in {output}")
