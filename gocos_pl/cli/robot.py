"""The commands that need no Prolog: run, export and examples."""

from __future__ import annotations

import contextlib
import json
import os
import sys
from io import BufferedIOBase
from pathlib import Path
from typing import Any, cast

import click

import gocos_pl
from gocos_pl.base.files import arriving_lines, read_text, write_atomically
from gocos_pl.cli import options, stamps
from gocos_pl.cli.outcome import YES, Command, say, warn
from gocos_pl.errors import FormatError


@click.command(cls=Command)
@click.argument("controller")
@options.world
@stamps.options
@click.option(
    "--journal", metavar="FILE", help="Keep the accepted lines there, and go on from its end."
)
def run(
    controller: str, world: int | None, origin: str | None, unit: str | None, journal: str | None
) -> int:
    """Execute a saved controller over JSON lines.

    It reads each action that happens, its own too, and answers with its advice.

    \b
    Example:
      echo '{"action": "start(boot)", "time": 0}' | gocos run controller.json
    """
    from gocos_pl.cli.dialogue import Dialogue
    from gocos_pl.controller.journal import Journal

    saved = gocos_pl.Controller.load(controller)
    options.require_world(saved.worlds, world)
    if journal == "-":
        raise click.BadParameter("a journal must be a file", param_hint="--journal")
    options.protect([controller, "-"], journal)
    with contextlib.ExitStack() as stack:
        try:
            kept = None if journal is None else Journal(journal, saved, world)
            if kept:
                stack.callback(kept.abandon)  # a line that could not be written was not accepted
                warn(kept.warnings)
            dialogue = Dialogue(saved, world, origin, unit, lambda text: warn([text]), kept)
        except ValueError:
            if world is not None or len(saved.worlds) == 1:
                raise
            worlds = (f"\n  {k}: {json.dumps(one)}" for k, one in enumerate(saved.worlds[:20]))
            raise click.UsageError(
                f"the controller has several worlds; name one with --world:{''.join(worlds)}"
            ) from None
        click.echo(json.dumps(dialogue.opening()))
        chunks = iter(cast(BufferedIOBase, sys.stdin.buffer).read1, b"")
        for line in arriving_lines(chunks, "standard input", strict=False):
            click.echo(json.dumps(dialogue.reply(line)))
    return YES


@click.command(cls=Command)
@click.argument("controller")
@click.option(
    "--format", "form", required=True, type=click.Choice(["dot", "svg", "uppaal", "tchecker"])
)
@options.world
@options.output("-o", "--output", help="Write to a file, and not to standard output.")
def export(controller: str, form: Any, world: int | None, output: str | None) -> int:
    """Write a saved controller for other tools.

    \b
    Example:
      gocos export controller.json --format svg -o controller.svg
    """
    saved = gocos_pl.Controller.load(controller)
    options.require_world(saved.worlds, world)
    options.protect([controller], output)
    text = saved.export(form, world)
    if output:
        write_atomically(output, text)
    else:
        click.echo(text.encode(), nl=False)
    return YES


@click.command(cls=Command)
@click.argument("name", required=False)
@options.output("-o", "--output", help="Where to copy it. By default NAME.pl, here.")
@options.as_json
def examples(name: str | None, output: str | None, as_json: bool) -> int:
    """List the bundled domains, or copy one out to start from.

    \b
    Example:
      gocos examples camera_robot
    """
    package = Path(gocos_pl.__file__).parent
    folder = package / "domains" if (package / "domains").is_dir() else package.parent / "domains"
    texts = {path.stem: read_text(path) for path in sorted(folder.glob("*.pl"))}
    if name is None:
        about = {stem: text.partition("\n")[0].lstrip("% ") for stem, text in texts.items()}
        width = max(map(len, about))
        say(as_json, {"examples": about}, (f"{k:<{width}}  {line}" for k, line in about.items()))
        return YES
    name = name.removesuffix(".pl")
    if name not in texts:
        raise FormatError(f"there is no example {name}; there are {', '.join(texts)}")
    target = output or f"{name}.pl"
    if target in ("-", "/dev/stdout"):
        write_atomically(target, texts[name])
        return YES
    if os.path.isfile(target) and read_text(target) != texts[name]:
        raise FormatError(f"{target} exists, and is left as it is; name another file with -o")
    write_atomically(target, texts[name])
    say(as_json, {"file": target}, [f"wrote {target}; next, try: gocos synth {target}"])
    return YES
