"""The file of a journal: one writer at a time, and whole lines only."""

from __future__ import annotations

import contextlib
import errno
import os
import stat
import sys
from collections.abc import Iterator, Sequence

from gocos_pl.controller.journal_lines import HEADER, is_torn
from gocos_pl.errors import FormatError

_LONGEST_LINE = 1 << 24

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int, held: bool) -> None:
        # Windows bars readers from a locked range, so the range lies past the end.
        os.lseek(descriptor, 1 << 40, os.SEEK_SET)
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK if held else msvcrt.LK_UNLCK, 1)

else:
    import fcntl

    def _lock(descriptor: int, held: bool) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN)


class JournalFile:
    """It holds the system's lock, which ends with the process. Failures raise `FormatError`."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = os.fspath(path)
        self.torn: int | None = None
        """The number of a torn last line, once `lines` has met it. The first write removes it."""
        self._folder = os.path.dirname(os.path.realpath(path))
        self._size = 0
        self._ended = True
        self._written = False
        try:
            with contextlib.suppress(FileNotFoundError):
                if not stat.S_ISREG(os.stat(path).st_mode):
                    raise ValueError("it is not a regular file")
            self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
        except (OSError, ValueError) as error:
            raise self._failure("cannot be used as a journal", error) from None
        try:
            _lock(self._file.fileno(), True)
        except OSError as error:
            self._file.close()
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise FormatError(
                    f"{self.name}: the journal is in use; close the executor that keeps it, "
                    "or end that process"
                ) from None
            raise self._failure("cannot be locked", error) from None

    @property
    def closed(self) -> bool:
        return self._file.closed

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each whole line, with its number. They must be read to their end before any `append`."""
        size = number = 0
        try:
            with open(self._file.fileno(), "rb", closefd=False) as file:
                file.seek(0)
                while data := file.readline(_LONGEST_LINE):
                    number += 1
                    if len(data) == _LONGEST_LINE:
                        raise FormatError(f"{self.name}:{number}: this is not a line of a journal")
                    line, ended = data.decode(errors="replace"), data.endswith(b"\n")
                    line = line.removeprefix("\ufeff")
                    # Another kind of file must not pass for a torn journal, and be wiped.
                    ours = number > 1 or HEADER.startswith(line.rstrip("\0")[: len(HEADER)])
                    if not ended and ours and is_torn(line):
                        self.torn = number
                        break
                    size, self._ended = size + len(data), ended
                    yield number, line
        except OSError as error:
            raise self._failure("cannot be read", error) from None
        self._size = size

    def append(self, lines: Sequence[str]) -> None:
        """Afterwards all the lines are on the disk, or none is in the file."""
        data = ("\n" * (not self._ended) + "".join(f"{line}\n" for line in lines)).encode()
        descriptor = self._file.fileno()
        try:
            if not self._written:
                self._file.truncate(self._size)
                self._sync_folder()
            self._written, rest = False, memoryview(data)
            while rest:
                rest = rest[os.write(descriptor, rest) :]
            os.fsync(descriptor)
        except OSError as error:
            with contextlib.suppress(OSError):
                self._file.truncate(self._size)
            raise self._failure("the journal cannot be written", error) from None
        self._size, self._ended, self._written = self._size + len(data), True, True
        self.torn = None

    def close(self) -> None:
        if not self._file.closed:
            # A forked child shares the lock, and would keep it if the file were only closed.
            with contextlib.suppress(OSError):
                _lock(self._file.fileno(), False)
            self._file.close()

    def _sync_folder(self) -> None:
        """A new file can vanish in a power cut until its folder is on the disk too."""
        with contextlib.suppress(OSError):  # not every system can do this
            descriptor = os.open(self._folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)

    def _failure(self, what: str, error: Exception) -> FormatError:
        cause = getattr(error, "strerror", None) or str(error)
        return FormatError(f"{self.name}: {what}: {cause[:1].lower()}{cause[1:]}")
