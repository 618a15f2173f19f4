"""The one reader of Excel workbooks. A cell is read as it is shown, with its per cent or unit."""

import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from aero.core.errors import InputError
from aero.core.units import is_unit
from aero.io.layout import SAMPLE_LINES, Layout, Row, sheet_layout, trimmed
from aero.io.text import damaged, decimal_mark, is_reading, needed, parse_number, read_bytes, tidy

_FORMAT_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]'  # text: quoted, escaped, or given as a currency
    r"|\[[^\]]*\]|[_*].|(General|[0#?][0#?.,]*(?:E[-+]0+)?|%)"  # colours, padding, and the digits
)


class Sheet(NamedTuple):
    title: str
    layout: Layout
    head: list[Row]
    """Its first rows, as text."""


def is_workbook(path: str | Path) -> bool:
    """Whether the file is a zip archive, as .xlsx files are."""
    return read_bytes(path, head=4) == b"PK\x03\x04"


def find_sheets(path: str | Path) -> list[Sheet]:
    """The first sheet that holds a table, and any others under the same headings."""
    sheets = []
    for title, rows in sheet_rows(path):
        head = [as_text(row) for row in islice(rows, SAMPLE_LINES)]
        if widest := max((sum(map(is_reading, row)) for row in head), default=0):
            layout = sheet_layout(head)
            is_wide = widest > 1 or len(layout.headings) > 2 or len(head) > layout.skip + 20
            sheets.append(((is_wide, bool(layout.headings)), Sheet(title, layout, head)))
    if not sheets:
        raise InputError(f"{path} has no sheet with a table of numbers.")
    rank, first = max(sheets, key=lambda ranked: ranked[0])
    return [s for r, s in sheets if (r, s.layout.headings) == (rank, first.layout.headings)]


def sheet_rows(path: str | Path) -> Iterator[tuple[str, Iterator[list[Any]]]]:
    """Each sheet's title and rows. Cells keep their types, but one that shows a unit is text."""

    def rows(sheet: Any) -> Iterator[list[Any]]:
        with damaged(path, ".xlsx workbook"):
            sheet.reset_dimensions()
            yield from ([_shown(cell) for cell in row] for row in sheet.iter_rows())

    openpyxl = needed("openpyxl", path, "excel")
    with damaged(path, ".xlsx workbook"), open(path, "rb") as file:
        with warnings.catch_warnings(action="ignore"):  # about styles
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        yield from ((sheet.title, rows(sheet)) for sheet in book.worksheets)


def as_text(row: list[Any]) -> Row:
    return trimmed(["" if cell is None else " ".join(tidy(str(cell)).split()) for cell in row])


class Shown(str):
    """A number with the unit that its format shows. Its decimal mark is a point."""


def _shown(cell: Any) -> Any:
    value = cell.value
    if type(value) not in (int, float, str):
        return value
    scale, unit = _format_unit(cell.number_format or "")
    if unit and isinstance(value, str):  # a number that was pasted as text
        mark = decimal_mark([value.strip()])
        value = mark and parse_number(value.strip(), mark)
    if unit and value is not None:
        return Shown(f"{value * scale:.15g} {unit}")
    return value * scale if scale != 1 and not isinstance(value, str | None) else cell.value


@lru_cache(256)
def _format_unit(code: str) -> tuple[float, str]:
    """The factor by which a number format shows a value, and the unit that it writes after it."""
    section = next((s for s in code.split(";") if not re.fullmatch(r'\[.*\]"[^"]*"', s)), "")
    digits = "".join(match[4] or "" for match in _FORMAT_PART.finditer(section))
    if "%" in digits:
        return 100.0, "%"
    text = _FORMAT_PART.sub(lambda part: part[1] or part[2] or part[3] or "", section)
    text = text.rpartition("=")[2].strip(" []()+-")
    words = (word for word in text.split() if len(word) > 2)  # "in" and "a" may be just words
    unit = "in" if text in ('"', "″") else next(filter(is_unit, [text, *words]), "")
    if text.lower() in ("bft", "beaufort"):  # no unit, but it must not pass for m/s
        return 1.0, text
    thousands = len(digits) - len(digits.rstrip(","))  # each comma at the end divides by 1,000
    return (1000.0**-thousands, unit) if unit or not text else (1.0, "")
