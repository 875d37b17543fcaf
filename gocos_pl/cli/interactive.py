"""The user as the environment. It all goes to standard error, which leaves `--json` whole."""

from __future__ import annotations

import sys
from fractions import Fraction

import click

from gocos_pl.analysis.environments import Turn
from gocos_pl.base.times import exact, readable

_HELP = """\
  You play the environment. Type
    2        to take step 2 of the list, as early as it can come
    2 7.5    to take it at time 7.5; times count from the start, and 22/3 is one too
    Enter    to do what the prompt says
    q        to quit"""


def ask(turn: Turn) -> tuple[str, Fraction] | None:
    if turn.last:
        click.echo(f"at {readable(turn.last[1])}: {turn.last[0]}", err=True)
    if not turn.options:
        return None
    if turn.move:
        default = f"let the controller take {turn.move.action} at {readable(turn.move.time)}"
    else:
        default = "take the first at its earliest" if turn.obliged else "do nothing more"
    for number, option in enumerate(turn.options, 1):
        click.echo(f"  {number}) {option.action} in {option.window}", err=True)
    while True:
        click.echo(f"NUMBER [TIME], q to quit, or Enter to {default}> ", err=True, nl=False)
        words = sys.stdin.readline().split()
        command = " ".join(words)
        if all(option.action != command for option in turn.options):
            if command.lower() in ("q", "quit", "exit"):
                raise click.Abort
            if command.lower() in ("?", "h", "help"):
                click.echo(_HELP, err=True)
                continue
        try:
            return _choice(turn, words)
        except ValueError as error:
            click.echo(f"  {error}", err=True)


def _choice(turn: Turn, words: list[str]) -> tuple[str, Fraction] | None:
    """No words, as at the end of the input, make the default choice."""
    if not words and not turn.obliged:
        return None
    names = {str(number): option for number, option in enumerate(turn.options, 1)}
    names |= {option.action: option for option in turn.options}
    option = names.get(words[0]) if words else turn.options[0]
    if option is None or len(words) > 2:
        raise ValueError(f"type a number from 1 to {len(turn.options)}, and a time if you like")
    time = exact(words[1]) if len(words) > 1 else option.window.early()
    if time not in option.window:
        raise ValueError(f"{option.action} can happen only in {option.window}")
    return option.action, time
