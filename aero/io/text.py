"""From a user's file to text and numbers, whichever program saved it."""

import codecs
import itertools
import math
import re
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from aero.core.errors import InputError
from aero.core.limits import MAX_FILE_BYTES
from aero.core.units import find_unit, is_unit

HEAD_BYTES = 262_144

_MAX_FOLDER_FILES = 1_000
_CLUTTER = re.compile(r"\.|~\$|thumbs\.db|desktop\.ini", re.IGNORECASE)
_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = {0xDC00 + b: bytes([b]).decode("cp1252", errors="replace") for b in range(128, 256)}
# A dash is a minus where it starts a number or an exponent, but not in a range such as 4–25.
_MINUS = re.compile(r"[\u2212\u2010-\u2014\uff0d](?=[.,]?\d)(?:(?<![\w.°%].)|(?<=[\d.][eE].))")
_SPACES = re.compile("[\u00a0\u2009\u202f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f]")
MISSING = frozenset(
    ("", "-", "--", "---", "–", "—", "na", "n/a", "nan", "-nan", "#n/a", "#nv", "null", "none")
)

_EXPONENT = r"(?:[eEdD][-+]?[0-9]+)?"  # Fortran writes 1.0D-3
_PLAIN = re.compile(rf"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+){_EXPONENT}")
_GROUPED = {  # by decimal mark
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[, '’_][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[. '’_][0-9]{3})+(?:,[0-9]*)?"),
}
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:e[-+]\d+)?) ?([^-\d\s.,].*)")
_CALM = re.compile(r"calm[aeos]?|(wind)?stil(le?)?|slack|< ?(0[.,]\d+|1([.,]0)?)", re.IGNORECASE)


def read_bytes(path: str | Path, *, head: int | None = None) -> bytes:
    """The whole of a file within the size limit, or the first `head` bytes of any."""
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"{path} is {kind}. Give a file.")
        if head is None and status.st_size > MAX_FILE_BYTES:
            raise InputError(
                f"{path} holds {status.st_size / 1e6:,.0f} MB, beyond the limit of "
                f"{MAX_FILE_BYTES / 1e6:g} MB for this kind of file."
            )
        with open(path, "rb") as file:
            return file.read(head or status.st_size)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{str(path)!r} is not a possible file name.") from None


def detect_encoding(data: bytes) -> str:
    """The codec for a file that begins with `data`. What is not Unicode is taken as Western."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > 0.3 * len(start) > start[1 - offset :: 2].count(0) * 5:
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)  # may end within a character
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def tidy(text: str) -> str:
    """Plain line ends, spaces, digits and minus signs in place of their look-alikes."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = _MINUS.sub("-", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
        text = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
    return text.rstrip("\x1a\x00")  # DOS ends a file with ^Z; a logger that lost power, with NULs


def decode(data: bytes, name: str) -> str:
    """Tidy text from a file's bytes. `name` is for the message about a binary file."""
    encoding = detect_encoding(data)
    if encoding == "cp1252":  # or UTF-8 that another editor has added a few bytes to
        text = data.decode("utf-8", errors="surrogateescape").translate(_WESTERN)
    else:
        text = data.decode(encoding, errors="replace")
    text = tidy(text)
    if "\x00" in text:
        raise InputError(f"{name} is a binary file. Export it from its program as text or CSV.")
    return text


def read_text(path: str | Path) -> str:
    """The tidy text of a file in any usual encoding. An empty file is an error."""
    text = decode(read_bytes(path), str(path))
    if not text.strip():
        raise InputError(f"{path} is empty.")
    return text


def read_head(path: str | Path) -> str:
    """The first whole lines of a file of any size."""
    data = read_bytes(path, head=HEAD_BYTES)
    text = decode(data, str(path))
    return text.rpartition("\n")[0] or text if len(data) == HEAD_BYTES else text


def is_text(path: str | Path) -> bool:
    """False for an empty or a binary file."""
    data = read_bytes(path, head=4096)
    text = data.decode(detect_encoding(data), errors="replace")
    return bool(text) and "\x00" not in text


def needed(module: str, path: str | Path, extra: str) -> Any:
    """The library that reads a file, if it is installed."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(f"To read {path}: pip install 'rotor-aero[{extra}]'") from None


@contextmanager
def damaged(path: str | Path, kind: str) -> Iterator[None]:
    """One error for the many ways in which libraries fail on a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{path} is not a readable {kind}: {error!s:.150}") from error


def folder_files(folder: Path) -> list[Path]:
    """What a folder holds, in order, without the hidden files that systems leave in it."""
    try:
        paths = list(itertools.islice(folder.iterdir(), _MAX_FOLDER_FILES + 1))
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}.") from None
    if len(paths) > _MAX_FOLDER_FILES:
        raise InputError(f"{folder} is beyond the limit of {_MAX_FOLDER_FILES:,} files.")
    return sorted(path for path in paths if not _CLUTTER.match(path.name))


def exists(path: str | Path) -> bool:
    """Like `Path.exists`, which raises on text that is too long to be a file's name."""
    try:
        return Path(path).exists()
    except (OSError, ValueError):
        return False


def same_file(one: str | Path, other: str | Path) -> bool:
    """Whether both paths lead to one existing file."""
    return exists(one) and exists(other) and Path(one).samefile(other)


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The number in a cell, or None. The other mark may only group thousands."""
    other = "," if decimal == "." else "."
    if other not in cell and _PLAIN.fullmatch(cell):
        value = float(cell.replace(",", ".").lower().replace("d", "e"))
    elif _GROUPED[decimal].fullmatch(cell):
        value = float(re.sub(f"[{other} '’_]", "", cell).replace(",", "."))
    else:
        return None
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    """With either decimal mark."""
    return any(pattern.fullmatch(cell) for pattern in (_PLAIN, *_GROUPED.values()))


def split_reading(cell: str) -> tuple[str, str]:
    """("5.2", "m/s") from "5.2 m/s", ("0", "m/s") from "Calm", and (cell, "") from all else."""
    if not cell.strip("0123456789.,-+"):  # far the most common, and cheap to see
        return cell, ""
    if _CALM.fullmatch(cell.strip()):
        return "0", "m/s"
    match = _WITH_UNIT.fullmatch(cell.strip())
    return (match[1], match[2]) if match and is_unit(match[2]) else (cell, "")


def is_reading(cell: str) -> bool:
    """Whether the cell is a number, with or without a unit of its own."""
    return is_number(cell) or is_number(split_reading(cell)[0])


def parse_reading(cell: str, kind: str, decimal: str) -> float | None:
    """In SI, a cell that carries its own unit of this kind. None for any other."""
    digits, spelling = split_reading(cell)
    number, unit = parse_number(digits, decimal), find_unit(spelling, kind)
    return None if number is None or unit is None else number * unit.scale + unit.offset


def decimal_mark(cells: Iterable[str], default: str | None = None) -> str | None:
    """The mark that most cells prove; `default` if all are like 1,234, which proves neither."""
    votes = {".": 0, ",": 0}
    commas = False
    for cell in cells:
        if "." in cell or "," in cell:
            point, comma = (
                parse_number(split_reading(cell)[0], mark) is not None for mark in votes
            )
            votes["." if point else ","] += point != comma
            commas |= point and comma and "," in cell
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    return default if commas else "."
