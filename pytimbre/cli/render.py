from pathlib import Path

import click

from pytimbre.cli.shared import PATH, announce_compiling, library_option, warn


@click.command("render")
@click.argument("score", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, metavar="OUT.wav", help="WAV, AIFF, FLAC, Ogg or MP3.")
@click.option("--rate", type=int, default=48000, show_default=True, metavar="HZ")
@click.option("--profile", metavar="NAME", help="A wind-controller profile, by name or as a .toml file.")
@click.option("--set", "pairs", multiple=True, metavar="NAME=VALUE", help="A setting: lip=0.7, clarinet2/pan=-1.")
@library_option
def command(
    score: Path, output: Path, rate: int, profile: str | None, pairs: tuple[str, ...], library: Path | None
) -> None:
    """Play a MIDI file on the clarinet."""
    from pytimbre.engine.offline import render

    settings = {"profile": profile} if profile else {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals:
            raise click.BadParameter(f"{pair!r} is not NAME=VALUE", param_hint="--set")
        settings[name.strip()] = value.strip()
    announce_compiling("pytimbre.engine.block")
    for remark in render(score, output, rate=rate, settings=settings, library=library):
        warn(f"{score}: {remark}")
    click.echo(f"Wrote {output}")
