"""Lines of values followed by a key or a comment, as Fortran programs read and write them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.io.text import parse_number

_WORD = re.compile(r'@?"[^"]*"|[^\s;"]+')
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+([eEdD][-+]?\d+)?")


class Line(NamedTuple):
    where: str
    """The file and the line's number, for messages."""
    text: str
    words: list[str]
    numbers: list[float]
    """Those that come before the first other word."""

    def has_key(self, key: str) -> bool:
        return len(self.words) > 1 and self.words[1].lower() == key.lower()

    def row(self, count: int) -> list[float]:
        """The leading numbers, of which there must be at least `count`."""
        if len(self.numbers) < count:
            wanted = "a number" if count == 1 else f"{count} numbers"
            raise InputError(f"{self.where}: expected {wanted}, not {self.text.strip()!r:.70}.")
        return self.numbers

    def whole_number(self) -> int:
        value = self.row(1)[0]
        if value < 1 or value % 1:
            raise InputError(f"{self.where}: expected a whole number above 0, not {value:g}.")
        return int(value)


def split_lines(text: str, name: str) -> list[Line]:
    """Every line that holds a word."""
    lines = [parse_line(line, f"{name}, line {n}") for n, line in enumerate(text.split("\n"), 1)]
    return [line for line in lines if line.words]


def parse_line(text: str, where: str) -> Line:
    words = []
    for word in _WORD.findall(text):
        if '"' in word:
            words.append(word.replace('"', ""))
        elif _DECIMAL_COMMA.fullmatch(word):
            words.append(word.replace(",", "."))
        else:
            words += filter(None, word.split(","))
    numbers = []
    for word in words:
        if (value := parse_number(word.partition("!")[0])) is None:
            break
        numbers.append(value)
    return Line(where, text, words, numbers)


def rows_of(lines: Iterable[Line], least: int) -> list[list[float]]:
    """Rows of numbers, which must all be as long as the first."""
    rows: list[list[float]] = []
    for line in lines:
        row = line.row(len(rows[0]) if rows else least)
        if rows and len(row) > len(rows[0]):
            raise InputError(f"{line.where}: {len(row)} numbers, after rows of {len(rows[0])}.")
        rows.append(row)
    return rows


def format_rows(rows: Floats) -> list[str]:
    return [" ".join(f"{value:z16.8f}" for value in row) for row in rows.tolist()]


def label(name: str) -> str:
    """A user's text as one plain word, which no reader can take for a key or a new line."""
    return re.sub(r"[^A-Za-z0-9.+-]+", "_", name).strip("_.+-")[:60] or "unnamed"
