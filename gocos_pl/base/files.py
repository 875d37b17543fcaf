"""Text files as people save them: any common encoding, any line ending, any locale."""

from __future__ import annotations

import codecs
import contextlib
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from itertools import chain

from gocos_pl.errors import FormatError

_CHUNK = 1 << 16
_LONGEST_LINE = 1 << 27
_MARKS = (  # UTF-32 first, as its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str], limit: int | None = None) -> str:
    """The whole file, with `\\n` for every line ending. `limit` is its greatest size in bytes."""
    name = os.fspath(path)
    data = b"".join(_chunks(name, limit))
    encoding = _wide_encoding(data)
    text = "".join(_decode([data], encoding, name)) if encoding else _decode_narrow(data, name)
    return _without_marks(text.replace("\r\n", "\n").replace("\r", "\n"), name)


def read_lines(path: str | os.PathLike[str], limit: int | None = None) -> Iterator[str]:
    """The lines without their endings, each as soon as it has arrived."""
    name = os.fspath(path)
    chunks = _chunks(name, limit)
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= 4:
            break
    encoding = _wide_encoding(start)
    # Latin-1 keeps the bytes, so that each line can be decoded when it is complete.
    for line in _lines(_decode(chain([start], chunks), encoding or "latin-1", name), name):
        if not encoding and not line.isascii():
            line = _decode_narrow(line.encode("latin-1"), name)
        yield _without_marks(line, name)


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Afterwards the file holds all of `text` in UTF-8, or is as it was."""
    name = os.fspath(path)
    try:
        data = text.encode("utf-8")
        try:
            old = os.stat(name)
        except FileNotFoundError:
            old = None
        if old and _is_standard_output(old):
            sys.stdout.flush()
            with open(1, "wb", closefd=False) as output:
                output.write(data)
        elif old and not stat.S_ISREG(old.st_mode):
            with open(name, "wb") as device:
                device.write(data)
        elif old and not os.access(name, os.W_OK):
            raise FormatError(f"{name}: cannot be written: it is read-only")
        else:
            _replace(os.path.realpath(name), data, old)
    except (OSError, ValueError) as error:
        raise FormatError(f"{name}: cannot be written: {_cause(error)}") from None


def _is_standard_output(status: os.stat_result) -> bool:
    """Replacing the file behind `/dev/stdout` would cut it off from what is printed later."""
    try:
        return status.st_ino != 0 and os.path.samestat(status, os.fstat(1))
    except OSError:
        return False


def _replace(target: str, data: bytes, old: os.stat_result | None) -> None:
    temporary = os.path.join(os.path.dirname(target), f".gocos-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if old:
                os.chmod(temporary, stat.S_IMODE(old.st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise


def _cause(error: Exception) -> str:
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]


def _chunks(name: str, limit: int | None) -> Iterator[bytes]:
    size = 0
    try:
        with open(name, "rb", buffering=0) as file:
            while chunk := file.read(_CHUNK):
                size += len(chunk)
                if limit is not None and size > limit:
                    raise FormatError(f"{name}: is larger than the limit of {limit:,} bytes")
                yield chunk
    except (OSError, ValueError) as error:
        raise FormatError(f"{name}: cannot be read: {_cause(error)}") from None


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII.
    if len(start) >= 2 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return None


def _decode(chunks: Iterable[bytes], encoding: str, name: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks:
            yield decoder.decode(chunk)
        yield decoder.decode(b"", final=True)
    except UnicodeError:
        raise _not_text(name) from None


def _decode_narrow(data: bytes, name: str) -> str:
    for encoding in ("utf-8",) if data.startswith(codecs.BOM_UTF8) else ("utf-8", "cp1252"):
        with contextlib.suppress(UnicodeError):
            return data.decode(encoding)
    raise _not_text(name)


def _lines(pieces: Iterable[str], name: str) -> Iterator[str]:
    pending: list[str] = []
    length = 0
    after_return = False
    for piece in filter(None, pieces):
        text = piece.removeprefix("\n") if after_return else piece
        after_return = piece.endswith("\r")
        *complete, rest = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        if complete:
            yield "".join([*pending, complete[0]])
            yield from complete[1:]
            pending, length = [], 0
        pending.append(rest)
        length += len(rest)
        if "\0" in rest:
            raise _not_text(name)
        if length > _LONGEST_LINE:
            raise FormatError(f"{name}: has a line of more than {_LONGEST_LINE:,} characters")
    if length:
        yield "".join(pending)


def _without_marks(text: str, name: str) -> str:
    """Drops byte-order marks, also those of files that were joined, and DOS's end-of-file mark."""
    if "\0" in text:
        raise _not_text(name)
    return text.removeprefix("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")


def _not_text(name: str) -> FormatError:
    return FormatError(f"{name}: is not text in UTF-8, UTF-16 or Windows-1252")
