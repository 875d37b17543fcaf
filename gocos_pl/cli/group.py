"""The group of all commands."""

from __future__ import annotations

import click

from gocos_pl import __version__
from gocos_pl.cli import evidence, monitoring, robot, solving
from gocos_pl.cli.outcome import Command, warn


def _version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from gocos_pl.domain import prolog_version
        from gocos_pl.errors import PrologMissingError

        try:
            prolog = prolog_version()
        except PrologMissingError as error:
            prolog = "no SWI-Prolog found"
            warn([error])
        click.echo(f"gocos {__version__}, {prolog}")
        context.exit()


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_version,
    help="Name this version, the Prolog and the bridge.",
)
def gocos() -> None:
    """Synthesizes real-time controllers for Golog programs against MTL constraints.

    \b
    Example:
      gocos examples camera_robot
      gocos synth camera_robot.pl

    Exit status: 0 for yes, 1 for no, 2 for bad input, 3 for unknown, 4 for a fault of ours,
    130 after Ctrl-C.
    """


for _module in (solving, evidence, monitoring, robot):
    for _command in vars(_module).values():
        if isinstance(_command, Command):
            gocos.add_command(_command)
