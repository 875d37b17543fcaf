"""Our Prolog modules in the user's cache: compiling them takes longer than a small problem."""

from __future__ import annotations

import contextlib
import os
import zlib
from collections.abc import Callable
from pathlib import Path


def compiled(directory: Path, version: int, compile_in: Callable[[Path], Path]) -> Path | None:
    """The compiled form of the modules in `directory`, or None if there is nowhere to keep it.

    `compile_in` makes that file in the folder that it is given. Its name then says which Prolog and
    sources it is for, and what its own checksum is, as a damaged one would crash Prolog.
    """
    try:
        folder = _cache_folder()
        installation = f"{version}-{_checksum(os.fsencode(directory))}"
        sources = b"".join(path.read_bytes() for path in sorted(directory.rglob("*.pl")))
        stem = f"{installation}-{_checksum(sources)}"
        for path in folder.glob(f"{installation}-*.qlf"):
            with contextlib.suppress(FileNotFoundError):  # another process may be tidying too
                if path.stem == f"{stem}-{_checksum(path.read_bytes())}":
                    return path
                path.unlink()
        import tempfile

        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            made = compile_in(Path(scratch))
            return made.replace(folder / f"{stem}-{_checksum(made.read_bytes())}.qlf")
    except (OSError, RuntimeError):
        return None


def _cache_folder() -> Path:
    root = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", "")
    folder = (Path(root) if os.path.isabs(root) else Path.home() / ".cache") / "gocos-pl"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.stat()
    if os.name != "nt" and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
        raise PermissionError(f"others could put code into {folder}")
    return folder


def _checksum(data: bytes) -> str:
    return f"{zlib.crc32(data):08x}"
