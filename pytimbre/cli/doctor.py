from pathlib import Path
from typing import Any

import click

from pytimbre.cli.shared import PATH, warn
from pytimbre.daemon import DEFAULT_PORT


@click.command("doctor")
@click.option("--device", metavar="NAME", help="The audio device, by part of its name.")
@click.option("--input-device", metavar="NAME", help="Another device for the input, or none.")
@click.option("--rate", type=int, metavar="HZ", help="The sample rate; the device's own by default.")
@click.option("--block", type=int, metavar="N", help="Frames in a block; the device's own by default.")
@click.option("--midi", multiple=True, metavar="NAME", help="The MIDI ports to open, as for serve.")
@click.option("--port", type=int, help=f"The UDP port that your patches use.  [default: {DEFAULT_PORT}]")
@click.option("--config", "config_file", type=PATH, metavar="FILE", help="Read these options from serve's TOML file.")
def command(config_file: Path | None, **flags: Any) -> None:
    """Check this computer, and print a report to share.

    It plays a few soft notes, listens to the microphone, and asks you to blow into your controller. A daemon that is
    already running is only read. The exit status is 1 if a check fails.
    """
    from pytimbre.doctor.report import report
    from pytimbre.doctor.run_checks import run_checks

    result = run_checks(config_file, flags, warn)
    warn("")
    click.echo(report(result.flags, result.findings, result.log))
    raise click.exceptions.Exit(int(result.failed))
