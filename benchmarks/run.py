"""Runs the benchmarks, and prints the tables of docs/benchmarks.md.

The exit status is 1 if a verdict is marked WRONG. A time that misses its target is marked MISSED.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import click
import public
from measure import Timer, duration
from tables import Rows, Tables

DEFAULT = (
    *("networks", "jobshops", "projects", "failures", "fastest", "plans", "field"),
    *("plants", "families", "evidence", "slack", "speed", "boots", "calls"),
)
SLOW = (
    "stretch",
    "all_networks",
    "all_evidence",
    "real_time",
    "endurance",
    "journal",
    "remodelling",
)
IN_PROCESS = {
    "calls": "calls",
    "real_time": "realtime",
    "endurance": "realtime",
    "journal": "crashes",
}
"""Imported late, since a command's peak memory is at least that of the process that starts it."""


@click.command(
    help=f"{__doc__}\nThe default PARTS are {', '.join(DEFAULT)}. "
    f"These run only if named: {', '.join(SLOW)}."
)
@click.argument("parts", nargs=-1, type=click.Choice(DEFAULT + SLOW), metavar="[PARTS]...")
@click.option("--data", metavar="FOLDER", help="Holds the public problems, at any depth.")
@click.option(
    "--peers",
    metavar="PYTHON",
    type=click.Path(exists=True, dir_okay=False),
    default=sys.executable,
    help="Has up-fast-downward and up-aries.",
)
@click.option(
    "--only", metavar="TEXT", multiple=True, help="Only problems with this in their name."
)
@click.option(
    "--limit",
    metavar="S",
    type=click.FloatRange(0, min_open=True),
    help="Stop each gocos command after S seconds at the latest.",
)
def main(
    parts: tuple[str, ...], data: str | None, peers: str, only: tuple[str, ...], limit: float | None
) -> None:
    parts = parts or DEFAULT
    try:
        found = public.Data(Path(data).expanduser() if data else None)
    except public.BadData as error:
        raise click.BadParameter(str(error), param_hint="DATA") from None
    if data and found.missing:
        click.echo(f"Not found below {data}, so skipped: {', '.join(found.missing)}\n", err=True)
    elif not data and {
        "networks",
        "all_networks",
        "jobshops",
        "projects",
        "failures",
        "plans",
        "stretch",
    } & set(parts):
        click.echo(f"{public.SOURCES}\n", err=True)

    with tempfile.TemporaryDirectory() as folder:
        timer = Timer(Path(folder), limit)
        timer.warm_up()
        tables = Tables(timer, found, only, peers)
        for name in sorted(parts, key=IN_PROCESS.__contains__):
            home = import_module(IN_PROCESS[name]) if name in IN_PROCESS else tables
            show(name, getattr(home, name))
    click.echo(f"{timer.marks['WRONG']} wrong, {timer.marks['MISSED']} missed", err=True)
    sys.exit(1 if timer.marks["WRONG"] else 0)


def show(name: str, part: Callable[[], Rows]) -> None:
    """Prints each row as it comes, and nothing of a table without rows."""
    begin, rows, count = time.perf_counter(), map(list, part()), 0
    head = next(rows)
    for count, row in enumerate(rows, 1):
        if count == 1:
            click.echo(f"## {name}\n\n{line(head)}\n{'|---' * len(head)}|")
        click.echo(line(row))
    if count:
        click.echo()
    took = (
        f"took {duration(time.perf_counter() - begin)}" if count else "is skipped: it has no rows"
    )
    click.echo(f"{name} {took}\n", err=True)


def line(cells: list[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"


if __name__ == "__main__":
    main()
