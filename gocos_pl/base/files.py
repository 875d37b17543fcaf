"""Text files as people save them: any common encoding, any line ending, any locale.

The text `-` names standard input or output. A `Path` of that name is a file.
"""

from __future__ import annotations

import codecs
import contextlib
import errno
import io
import os
import re
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from itertools import chain

from gocos_pl.errors import FormatError

_CHUNK = 1 << 16
_POLL_SECONDS = 0.02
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
    data = b"".join(read_chunks(path, limit))
    encoding = _wide_encoding(data)
    pieces = _decode([data], encoding, name) if encoding else [_decode_narrow(data, name)]
    text = "".join(_without_nul(pieces, name))
    return _without_marks(text.replace("\r\n", "\n").replace("\r", "\n"))


def arriving_lines(chunks: Iterable[bytes], name: str, strict: bool = False) -> Iterator[str]:
    """The lines in `chunks`. Unless `strict`, what is not text becomes U+FFFD and is no error."""
    rest = iter(chunks)
    start = b""
    for chunk in rest:
        start += chunk
        unsure = any(mark != start and mark.startswith(start) for mark, _ in _MARKS)
        if not unsure and (len(start) > 1 or start in b"\r\n"):
            break
    encoding = _wide_encoding(start)
    # Latin-1 keeps the bytes, so that each line can be decoded when it is complete.
    pieces = _decode(chain([start], rest), encoding or "latin-1", name, strict)
    for line in _lines(_without_nul(pieces, name) if strict else pieces, name):
        if not encoding and not line.isascii():
            line = _decode_narrow(line.encode("latin-1"), name, strict)
        yield _without_marks(line).replace("\0", "\ufffd")


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Afterwards the file holds all of `text` in UTF-8, or is as it was.

    It keeps its owner, mode and links. `-` is standard output. An open stream such as
    `/dev/stderr` is written where it stands, and a pipe that has closed raises `BrokenPipeError`.
    """
    name = os.fspath(path)
    try:
        data = text.encode("utf-8")
        if (descriptor := _descriptor(path)) is not None:
            _write_stream(descriptor, data)
        elif (old := _target(name)) and not stat.S_ISREG(old.st_mode):
            with open(name, "wb") as device:
                device.write(data)
        elif (old and old.st_nlink > 1) or not _replace(os.path.realpath(name), data, old):
            _overwrite(name, data)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        raise _unwritable(name, error) from None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raises the `FormatError` that writing would, as far as that can be told beforehand."""
    try:
        if _descriptor(path) is None:
            _target(os.fspath(path))
    except (OSError, ValueError) as error:
        raise _unwritable(os.fspath(path), error) from None


def is_standard_output(path: str | os.PathLike[str]) -> bool:
    return _descriptor(path) == 1


def overwrites(output: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    """Whether writing `output` would change the regular file `other`, which need not exist yet."""
    try:
        written = os.fstat(1) if output == "-" else os.stat(output)
        read = os.fstat(0) if other == "-" else os.stat(other)
    except (OSError, ValueError):
        return "-" not in (output, other) and os.path.realpath(output) == os.path.realpath(other)
    return stat.S_ISREG(written.st_mode) and os.path.samestat(written, read)


def _descriptor(path: str | os.PathLike[str]) -> int | None:
    """The open stream that `path` stands for. Opening it anew would wipe what it holds."""
    if path == "-":
        return 1
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    named = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", os.path.abspath(path))
    for descriptor in [int(named[1])] if named else [2, 1] if path == "/dev/stderr" else [1, 2]:
        with contextlib.suppress(OSError):
            shared = status.st_ino != 0 and os.path.samestat(status, os.fstat(descriptor))
            if shared and os.fspath(path) != os.devnull:
                return descriptor
    return None


def _write_stream(descriptor: int, data: bytes) -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    # A notebook or a test may have put its own stream in the place of standard output.
    if descriptor == 1 and sys.stdout is not sys.__stdout__:
        sys.stdout.write(data.decode())
        return
    with open(descriptor, "wb", closefd=False) as output:
        output.write(data)


def _target(name: str) -> os.stat_result | None:
    """The status of a file that may be written, or None if it may be made."""
    try:
        old = os.stat(name)
    except FileNotFoundError:
        if os.path.basename(name) in ("", ".", ".."):
            raise ValueError("it names a folder, not a file") from None
        folder = os.path.dirname(os.path.realpath(name))
        if not (os.path.isdir(os.path.dirname(name) or ".") and os.path.isdir(folder)):
            raise ValueError("its folder does not exist") from None
        if not os.access(folder, os.W_OK):
            raise ValueError("its folder is read-only") from None
        return None
    if stat.S_ISDIR(old.st_mode):
        raise ValueError("it names a folder, not a file")
    if not os.access(name, os.W_OK):
        raise ValueError("it is read-only")
    return old


def _replace(target: str, data: bytes, old: os.stat_result | None) -> bool:
    """False if no new file can take the old one's place, for its owner, its folder or a mount."""
    temporary = os.path.join(os.path.dirname(target), f".gocos-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if old:
                _copy_rights(target, old, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except OSError as error:
        if old and error.errno in (errno.EPERM, errno.EACCES, errno.EBUSY, errno.EROFS):
            return False
        raise
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
    return True


def _copy_rights(source: str, old: os.stat_result, copy: str) -> None:
    new = os.stat(copy)
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        os.chown(copy, old.st_uid, old.st_gid)
    os.chmod(copy, stat.S_IMODE(old.st_mode))
    if hasattr(os, "listxattr"):  # access control lists are kept there
        with contextlib.suppress(OSError):
            for attribute in os.listxattr(source):
                os.setxattr(copy, attribute, os.getxattr(source, attribute))


def _overwrite(name: str, data: bytes) -> None:
    """Writes past the old end first, so that a full disk shows before anything is lost."""
    with open(os.open(name, os.O_WRONLY | getattr(os, "O_BINARY", 0)), "wb") as file:
        size = file.seek(0, os.SEEK_END)
        try:
            with open(file.fileno(), "wb", closefd=False) as tail:
                tail.write(data[size:])
            os.fsync(file.fileno())
        except OSError:
            file.truncate(size)
            raise
        file.seek(0)
        file.write(data[:size])
        file.truncate(len(data))


def _unwritable(name: str, error: Exception) -> FormatError:
    return FormatError(f"{name}: cannot be written: {_cause(error)}")


def _cause(error: Exception) -> str:
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]


def read_chunks(
    path: str | os.PathLike[str], limit: int | None = None, follow: bool = False
) -> Iterator[bytes]:
    """The bytes as they arrive. With `follow`, a file that is named never ends, but may grow."""
    name, size = os.fspath(path), 0
    try:
        with open(0 if path == "-" else name, "rb", buffering=0, closefd=path != "-") as file:
            named = path != "-" and name != "/dev/stdin"
            if follow and named and stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                yield from _growing(file, name)
            while chunk := file.read(_CHUNK):
                size += len(chunk)
                if limit is not None and size > limit:
                    raise FormatError(f"{name}: is larger than the limit of {limit:,} bytes")
                yield chunk
    except (OSError, ValueError) as error:
        raise FormatError(f"{name}: cannot be read: {_cause(error)}") from None


def _growing(file: io.FileIO, name: str) -> Iterator[bytes]:
    """A line is left in the file until it is whole, as a writer that restarts may take it back."""
    size = _CHUNK
    wide = None
    while True:
        position = file.tell()
        chunk = file.read(size)
        wide = wide if position else _wide_encoding(chunk)
        whole = len(chunk) if wide else max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
        file.seek(position + whole)
        if whole:
            yield chunk[:whole]
        elif len(chunk) == size:
            if (size := 2 * size) > _LONGEST_LINE:
                raise FormatError(f"{name}: has a line of more than {_LONGEST_LINE:,} characters")
        elif (now := os.stat(name)).st_size < position or not os.path.samestat(
            now, os.fstat(file.fileno())
        ):
            raise FormatError(f"{name}: was cut short or replaced while it was being followed")
        else:
            time.sleep(_POLL_SECONDS)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII.
    if len(start) >= 2 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return None


def _decode(
    chunks: Iterable[bytes], encoding: str, name: str, strict: bool = True
) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)("strict" if strict else "replace")
    try:
        for chunk in chunks:
            yield decoder.decode(chunk)
        yield decoder.decode(b"", final=True)
    except UnicodeError:
        raise _not_text(name) from None


def _decode_narrow(data: bytes, name: str, strict: bool = True) -> str:
    for encoding in ("utf-8",) if data.startswith(codecs.BOM_UTF8) else ("utf-8", "cp1252"):
        with contextlib.suppress(UnicodeError):
            return data.decode(encoding)
    if strict:
        raise _not_text(name)
    return data.decode(errors="replace")


def _without_nul(pieces: Iterable[str], name: str) -> Iterator[str]:
    for piece in pieces:
        if "\0" in piece:
            raise _not_text(name)
        yield piece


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
        if length > _LONGEST_LINE:
            raise FormatError(f"{name}: has a line of more than {_LONGEST_LINE:,} characters")
    if length:
        yield "".join(pending)


def _without_marks(text: str) -> str:
    """Drops byte-order marks, also those of files that were joined, and DOS's end-of-file mark."""
    return text.removeprefix("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")


def _not_text(name: str) -> FormatError:
    return FormatError(f"{name}: is not text in UTF-8, UTF-16 or Windows-1252")
