"""Small matters of English."""


def counted(number: int, noun: str) -> str:
    """Such as "1 node" or "1,200 nodes"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
