"""Small matters of English."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    """Such as "1 node" or "1,200 nodes"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed(names: Iterable[str], most: int = 3) -> str:
    """The first few of them, each once."""
    names = list(dict.fromkeys(names))
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def brief(text: str, most: int = 120) -> str:
    return text if len(text) <= most else f"{text[:most]}..."
