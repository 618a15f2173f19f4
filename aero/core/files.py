"""Where bundled data and caches live, and how output reaches the disk."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

from aero.core.errors import InputError

_PACKAGE = Path(__file__).parents[1]


def bundled(folder: Literal["rotors", "polars", "validation"]) -> Path:
    """A data folder: beside the package in a checkout, inside it in a wheel."""
    installed = _PACKAGE / "_data" / folder
    return installed if installed.is_dir() else _PACKAGE.parent / folder


def cache_folder() -> Path:
    """AERO_CACHE, or the user's cache folder. It may not exist yet."""
    if chosen := os.environ.get("AERO_CACHE"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or Path.home() / ".cache") / "rotor-aero"


def check_writable(path: str | Path) -> None:
    """Refuse an output that could not be written. Call it before the work that the file keeps."""
    with _explained(path):
        target = _checked(Path(path))
        if not _is_device(target):
            with _beside(target, "") as probe:
                probe.write_bytes(b"\0")  # only a trial knows of quotas and read-only mounts


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which replaces `path` if the block succeeds.

    A link is followed, a file keeps its owner and mode, and a read-only one is refused.
    """
    with _explained(path):
        target = _checked(Path(path))
        with _beside(target, Path(path).suffix) as temporary:
            if target.is_file():
                temporary.touch(0o600)  # private until it has the old file's mode
            yield temporary
            _put_in_place(temporary, target)


@contextmanager
def _explained(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def _checked(path: Path) -> Path:
    """The file that writing to `path` changes."""
    if path.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Give a file name.")
    target = Path(os.path.realpath(path)) if path.is_symlink() and not _is_device(path) else path
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    with suppress(FileNotFoundError):
        if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
            raise InputError(
                f"Cannot write {path}: it is read-only. Make it writable, or give another name."
            )
    return target


def _is_device(target: Path) -> bool:
    """Or a pipe. It must be written to, and never replaced."""
    return target.exists() and not target.is_file()


@contextmanager
def _beside(target: Path, suffix: str) -> Iterator[Path]:
    folder = Path(tempfile.gettempdir()) if _is_device(target) else target.parent
    temporary = folder / f".{uuid.uuid4().hex}.part{suffix}"
    try:
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()


def _put_in_place(temporary: Path, target: Path) -> None:
    if target.exists():
        old = target.stat()
        if _is_device(target) or old.st_nlink > 1:  # a new file would part from its hard links
            with temporary.open("rb") as source, target.open("wb") as stream:
                shutil.copyfileobj(source, stream)
            return
        with suppress(OSError, AttributeError):  # not everyone may, and Windows cannot
            os.chown(temporary, old.st_uid, old.st_gid)
        shutil.copymode(target, temporary)
    temporary.replace(target)


def write_text(path: str | Path, text: str) -> None:
    with atomic_path(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
