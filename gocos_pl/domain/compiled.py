"""Our Prolog modules in the user's cache: compiling them takes longer than a small problem."""

from __future__ import annotations

import contextlib
import os
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

LOADER = "serving/loader.pl"
_SECONDS_KEPT = 30 * 24 * 3600

Texts = dict[str, bytes]
"""Each module's text, by its path below `prolog/`."""


class Installation(NamedTuple):
    """What tells one installation of SWI-Prolog from another."""

    version: int
    home: str
    architecture: str


def compilations(
    directory: Path,
    prolog: Installation,
    compile_in: Callable[[Path, Texts, Installation], bytes | None] | None = None,
) -> Iterator[bytes]:
    """The compiled form of the modules in `directory`: first as cached, and then made afresh.

    To ask for the next one says that the last did not work, and removes it. A file's name says
    which Prolog and sources it is for, and its own checksum, as a damaged one would crash Prolog.
    """
    with contextlib.suppress(OSError, RuntimeError):
        folder = cache_folder()
        paths = sorted(path for path in directory.glob("*/*.pl") if path.parent.name != "tests")
        texts = {path.relative_to(directory).as_posix(): path.read_bytes() for path in paths}
        pair = f"{prolog.version}-{checksum(ascii((str(directory), prolog)).encode())}"
        stem = f"{pair}-{checksum(b''.join(texts.values()))}"
        for path in folder.glob(f"{pair}-*.qlf"):
            with contextlib.suppress(OSError):  # another process may be tidying too
                if path.stem == f"{stem}-{checksum(data := path.read_bytes())}":
                    yield data
                path.unlink()
        import tempfile

        _forget_old(folder)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            made = (compile_in or _compile_in)(Path(scratch), texts, prolog)
            if made is None:
                return
            path = folder / f"{stem}-{checksum(made)}.qlf"
            Path(scratch, "whole").write_bytes(made)
            Path(scratch, "whole").replace(path)
        yield made
        path.unlink()


def _compile_in(scratch: Path, texts: Texts, prolog: Installation) -> bytes | None:
    """In a Prolog of its own, where nothing of the host's can get into the result."""
    import shutil
    import subprocess

    folders = [Path(prolog.home, "bin", prolog.architecture), Path(prolog.home, "bin")]
    swipl = shutil.which("swipl", path=os.pathsep.join([*map(str, folders), *os.get_exec_path()]))
    if swipl is None:
        return None
    for name, text in texts.items():
        (scratch / name).parent.mkdir(exist_ok=True)
        (scratch / name).write_bytes(text)
    wanted = "".join(f":- use_module('{name}', []).\n" for name in texts if name != LOADER)
    (scratch / "modules.pl").write_text(wanted, encoding="utf-8")
    options = ["-q", "-f", "none", "--no-packs", "--on-error=status"]
    done = subprocess.run(
        [swipl, *options, "-g", f"compile_modules({prolog.version})", "-t", "halt", LOADER],
        cwd=scratch,
        env=os.environ | {"LC_ALL": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    return None if done.returncode else (scratch / "modules.qlf").read_bytes()


def _forget_old(folder: Path) -> None:
    """What other installations, and compilations that were killed, left behind."""
    import shutil

    for path in folder.iterdir():
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > _SECONDS_KEPT:
                (shutil.rmtree if path.is_dir() else os.unlink)(path)


def cache_folder() -> Path:
    root = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", "")
    folder = (Path(root) if os.path.isabs(root) else Path.home() / ".cache") / "gocos-pl"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.stat()
    if os.name != "nt" and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
        raise PermissionError(f"others could put code into {folder}")
    return folder


def checksum(data: bytes) -> str:
    return f"{zlib.crc32(data):08x}"
