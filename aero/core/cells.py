"""How values are written in tables: for reading, as HTML and as CSV."""

import csv
import math
import re
from collections.abc import Iterable, Mapping
from html import escape
from numbers import Integral, Real
from typing import Any, TextIO

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_MOST_DECIMALS = 6
_FORMULA_STARTS = ("=", "+", "-", "@")


def native(value: Any) -> Any:
    """A NumPy scalar or array as Python's own types; anything else as it is."""
    if getattr(getattr(value, "dtype", None), "kind", "") == "M":
        value = value.astype(str)
    return value.tolist() if hasattr(value, "tolist") else value


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def printable(text: str) -> str:
    """One line with nothing in it that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def header_text(name: str, units: Mapping[str, str] | None) -> str:
    """A name with its unit, unless it says that itself, as `rpm` and `energy_kwh` do."""
    unit = units.get(name) if units else None
    return f"{name} [{unit}]" if unit and unit.lower() != name.split("_")[-1] else name


def cell_text(value: Any) -> str:
    """A value for people to read: four significant digits, and "-" for a missing one."""
    value = native(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, float) and not isinstance(value, Integral):
        return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value + 0.0:.4g}"
    if isinstance(value, list | tuple):
        return ", ".join(map(cell_text, value))
    return printable(str(value))


def column_text(values: list[Any]) -> list[str]:
    """Floats share their decimals: for four digits of a typical one and three of a small one."""
    floats = sorted(abs(v) for v in values if isinstance(v, float) and math.isfinite(v) and v)
    if not floats or not 10.0 ** (2 - _MOST_DECIMALS) <= floats[len(floats) // 2] < 1e9:
        return [cell_text(value) for value in values]
    typical, small = (math.floor(math.log10(floats[len(floats) // part])) for part in (2, 4))
    decimals = min(max(3 - typical, 2 - small, 0), _MOST_DECIMALS)
    while decimals and all(math.isclose(round(v, decimals - 1), v) for v in floats):
        decimals -= 1
    return [
        f"{v:z.{decimals}f}" if isinstance(v, float) and abs(v) < 1e12 else cell_text(v)
        for v in values
    ]


def html_table(
    columns: Mapping[str, Iterable[Any]],
    units: Mapping[str, str] | None = None,
    marked: Iterable[bool] = (),
) -> str:
    """Columns of equal length, with all text escaped. Rows for which `marked` is true stand out."""
    stand_out = {index for index, mark in enumerate(marked) if mark}
    cells = [_html_cells([*map(native, column)]) for column in columns.values()]
    head = "".join(
        ('<th class="number">' if own and own[0].startswith("<td class") else "<th>")
        + f"{escape(header_text(name, units))}</th>"
        for name, own in zip(columns, cells, strict=True)
    )
    rows = [
        ('<tr class="marked">' if index in stand_out else "<tr>") + "".join(row) + "</tr>"
        for index, row in enumerate(zip(*cells, strict=True))
    ]
    return "\n".join([f"<table><tr>{head}</tr>", *rows, "</table>"])


def _html_cells(values: list[Any]) -> list[str]:
    openings = ('<td class="number">' if is_number(value) else "<td>" for value in values)
    return [f"{o}{escape(t)}</td>" for o, t in zip(openings, column_text(values), strict=True)]


def html_display(
    title: str, tables: Iterable[str], lines: Iterable[str] = (), notes: Iterable[str] = ()
) -> str:
    """What a notebook shows: a title, `html_table`s, lines of text, and notes that fold out."""
    parts = [f"<p><b>{escape(title)}</b></p>", *tables]
    parts += [f"<p>{escape(line)}</p>" for line in lines]
    if items := [f"<li>{escape(note)}</li>" for note in notes]:
        label = f"Notes ({len(items)})"
        parts.append(f"<details><summary>{label}</summary><ul>{''.join(items)}</ul></details>")
    return "\n".join(["<div>", *parts, "</div>"])


def write_csv(stream: TextIO, columns: Mapping[str, Iterable[Any]]) -> None:
    """Full precision, missing values empty, and no text that a spreadsheet would run."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    rows = zip(*map(native, columns.values()), strict=True)
    writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: Any) -> Any:
    value = native(value)
    if isinstance(value, float):
        return "" if math.isnan(value) else value
    if value is None or isinstance(value, int):
        return value
    text = cell_text(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
