from pathlib import Path

import click

from pytimbre.cli.shared import PATH, library_option
from pytimbre.errors import PytimbreError


@click.command("patches")
@click.option("--install", is_flag=True, help="Copy them to Pd's and Max's usual folders.")
@click.option("--pd", type=PATH, metavar="DIR", help="Install the Pd library in this folder.")
@click.option("--max", "max_folder", type=PATH, metavar="DIR", help="Install the Max package in this folder.")
@click.option("--check", "piece", type=PATH, metavar="FOLDER", help="List what a piece needs from outside its folder.")
@library_option
def command(install: bool, pd: Path | None, max_folder: Path | None, piece: Path | None, library: Path | None) -> None:
    """Show where the Pd and Max patches are, install them, or check that a piece can travel."""
    from pytimbre.files import locations, patch_installer

    if piece:
        if install or pd or max_folder:
            raise click.UsageError("--check installs nothing; give it by itself")
        _check(piece, library)
        return
    source = locations.visible_path(locations.shipped("patches"))
    if not (install or pd or max_folder):
        click.echo(f"Pd:  {source / 'pd' / 'start.pd'}\nMax: {source / 'max' / 'examples' / 'start.maxpat'}")
        click.echo("To use them in your own patches: pytimbre patches --install")
        return
    targets = [(kind, folder) for kind, folder in (("pd", pd), ("max", max_folder)) if folder]
    if not targets:
        targets = [("pd", patch_installer.pd_folder()), *(("max", folder) for folder in patch_installer.max_folders())]
        if len(targets) == 1:
            click.echo("Max: no Max 8 or Max 9 folder in Documents; name its Packages folder with --max")
    for kind, folder in targets:
        target = folder / patch_installer.FOLDER
        outcome = patch_installer.install(source / kind, target)
        if locations.is_redirected(target):
            raise PytimbreError(
                f"Python from the Microsoft Store put the patches in {locations.visible_path(target)}, "
                f"where {kind.capitalize()} does not look; move them to {folder} in Explorer, or name a folder "
                "outside AppData"
            )
        click.echo(f"{kind.capitalize()}: {target} ({outcome.written} files written)")
        for path in outcome.spared:
            click.echo(f"  kept your changed {path.name}; delete it and install again for the shipped one")
        if kind == "pd":
            click.echo(f"  open start.pd there, or put [declare -path {patch_installer.FOLDER}] in a patch")
            if locations.is_store_python() and not pd:
                click.echo(f"  if Pd does not find it, add {folder} in Pd's Preferences > Path")


def _check(piece: Path, library: Path | None) -> None:
    from pytimbre.doctor.piece import needs_of

    needs = needs_of(piece, library)
    for need in needs:
        click.echo(f"{need.what} ({', '.join(need.named_in)})\n  {need.remedy}")
    if missing := sum(need.is_missing for need in needs):
        raise PytimbreError(f"{missing} of these cannot be used on this computer either")
    if not needs:
        click.echo(f"{piece} needs nothing from outside its folder.")
