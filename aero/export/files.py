"""What an export holds, and how it reaches the disk: whole or not at all."""

from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

from aero.core.errors import InputError
from aero.core.files import atomic_path, check_writable
from aero.export.omissions import Omission


@dataclass(frozen=True)
class Export:
    """The text or the bytes of each file, and what a user should know of them."""

    files: Mapping[Path, str | bytes]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)
    """What the other program will not see."""
    folder: Path | None = None
    """Of a case: all files lie in it or in its subfolders, which are made as needed."""

    def write(self, force: bool = False) -> None:
        """Write all of the files, or none. Only with `force` may a case's folder hold others."""
        with ExitStack() as undo:
            if self.folder:
                check_case_folder(self.folder, force)
                for folder in sorted({self.folder, *(path.parent for path in self.files)}):
                    if not folder.is_dir():
                        _make(folder)
                        undo.callback(_remove, folder)
            with ExitStack() as pending:
                for path, content in self.files.items():
                    temporary = pending.enter_context(atomic_path(path))
                    if isinstance(content, bytes):
                        temporary.write_bytes(content)
                    else:
                        temporary.write_text(content, encoding="utf-8")
            undo.pop_all()


def check_case_folder(folder: Path, force: bool) -> None:
    """Writing does this too; call it first, since a case takes a while to prepare."""
    if not folder.exists():
        return check_writable(folder)
    if not folder.is_dir():
        raise InputError(f"{folder} is a file, and this format is a folder. Give another name.")
    try:
        occupied = folder.is_dir() and any(folder.iterdir())
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror or error}.") from error
    if occupied and not force:
        raise InputError(
            f"{folder} is not empty. Give a new folder, or add --force to replace the files of "
            "the same names in it."
        )


def _make(folder: Path) -> None:
    try:
        folder.mkdir()
    except OSError as error:
        raise InputError(f"Cannot make {folder}: {error.strerror or error}.") from error


def _remove(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
