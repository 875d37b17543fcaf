"""Pieces of HTML. An argument called `text` is escaped here; all others are HTML already."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from gocos_pl.output.export.text import markup


def words(tag: str, text: str, kind: str = "") -> str:
    opening = f'{tag} class="{kind}"' if kind else tag
    return f"<{opening}>{markup(text)}</{tag}>"


def row(cells: Iterable[str], anchor: str = "") -> str:
    opening = f'<tr id="{anchor}">' if anchor else "<tr>"
    return f"{opening}{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


def table(headings: Iterable[str], rows: Iterable[str]) -> str:
    head, body = "".join(f"<th>{heading}</th>" for heading in headings), "\n".join(rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"


def folded(text: str, body: str, shown: bool = False) -> str:
    """A browser lays out only what is shown, which keeps a long page quick."""
    return f"<details{' open' * shown}>{words('summary', text)}{body}</details>"


class Page(NamedTuple):
    title: str
    body: str
    shown: bool


def paged(pages: Sequence[Page], plural: str) -> Iterator[str]:
    """Many closed pages in a row share one fold, so that their titles do not fill the screen."""
    if len(pages) == 1:
        yield pages[0].body
        return
    for shown, group in groupby(pages, lambda page: page.shown):
        folds = [folded(*page) for page in group]
        if shown or len(folds) <= 3:
            yield from folds
        else:
            yield folded(f"{len(folds):,} more {plural}", "".join(folds))


def frame(picture: str, kind: str) -> str:
    return f'<div class="frame {kind}">{picture}</div>'


def facts(text: Mapping[str, str]) -> str:
    pairs = (words("dt", name, "soft") + words("dd", value) for name, value in text.items())
    return f"<dl>{''.join(f'<div>{pair}</div>' for pair in pairs)}</dl>"
