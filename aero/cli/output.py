"""What every command prints: a readable table, one JSON object, or CSV."""

import json
import math
import os
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

from aero.core.cells import (
    cell_text,
    column_text,
    header_text,
    is_number,
    native,
    printable,
    write_csv,
)
from aero.core.errors import InputError
from aero.core.files import check_writable
from aero.core.fluid import AIR, Fluid

if TYPE_CHECKING:
    from aero.rotor.kinds import Rotor
    from aero.solver import Model

JSON_FORMAT = 1
_FLUID_UNITS = {"density": "kg/m³", "viscosity": "m²/s"}
_USUAL = {
    "density": AIR.density,
    "viscosity": AIR.kinematic_viscosity,
    "converged": True,
    "in_range": True,
}
"""A readable summary leaves these out while they have these values."""
_SPARE = (
    *("optimal_tsr", "torque", "cp_electric", "cp_fit", "cp_std", "reynolds"),
    *("hours_coasting", "relative_speed", "induction", "ct"),
)
"""The columns that a table does without if it must, in that order."""
_USUAL_WIDTH = 80
_NARROWEST = 20
_NARROWEST_TEXT = 14  # a column of words is not wrapped to less
_GAP = "  "
_TIE = "\N{NO-BREAK SPACE}"  # a line is not broken here

Columns = Mapping[str, Iterable[Any]]


def check_format(as_json: bool, as_csv: bool) -> None:
    """`show` does this too; call it first where the work is long or writes files."""
    if as_json and as_csv:
        raise InputError("Give --json or --csv, not both.")


def check_output(as_json: bool, as_csv: bool, plot: Path | None, *files: Path | None) -> None:
    """Refuse bad output options, and files that cannot be written, before any work is done."""
    check_format(as_json, as_csv)
    for path in filter(None, files):
        check_writable(path)
    if plot:
        from aero.plot.style import check_target

        check_target(plot)


def model_summary(model: "Model", fluid: Fluid) -> dict[str, Any]:
    """What a result was computed with, for `show`'s summary."""
    return {
        "model": type(model).__name__ + (" (planar)" if getattr(model, "planar", False) else ""),
        "corrections": [*getattr(model, "corrections", ())],
        "density": fluid.density,
        "viscosity": fluid.kinematic_viscosity,
    }


def show(
    columns: Columns,
    *,
    as_json: bool,
    as_csv: bool,
    title: str = "",
    summary: Mapping[str, Any] | None = None,
    units: Mapping[str, str] | None = None,
    readable: Sequence[str] | None = None,
    key: str = "rows",
    notes: Iterable[str] = (),
    warnings: Iterable[str] = (),
    rotors: Iterable["Rotor | None"] = (),
) -> None:
    """Print a command's result.

    JSON holds `summary`'s keys, the rows under `key`, then units, notes and warnings. CSV holds
    the columns alone. The table shows the columns in `readable`, or all, and then what is not
    usual of the summary. It counts the notes that only describe one of `rotors`, and prints the
    others. Warnings go to standard error, as do the notes beside CSV.
    """
    check_format(as_json, as_csv)
    summary, notes, warnings = summary or {}, [*notes], [*warnings]
    units = {**_FLUID_UNITS, **(units or {})}
    if as_json:
        known = {k: unit for k, unit in units.items() if unit and k in {*columns, *summary}}
        print_json(
            {**summary, key: records(columns), "units": known, "notes": notes, "warnings": warnings}
        )
    elif as_csv:
        write_csv(sys.stdout, columns)
        for note in notes:
            say(f"Note: {note}", sys.stderr)
    else:
        if title:
            say(title)
            print()
        print_table({name: columns[name] for name in readable or columns}, units)
        print_summary({n: v for n, v in summary.items() if _is_news(n, v, title)}, units)
        standing = tuple(_background(rotors))
        background = [note for note in notes if note.endswith(standing)]
        for note in notes:
            if note not in background:
                say(f"Note: {note}")
        if background:
            count = f"{len(background)} assumption{'s' * (len(background) > 1)}"
            say(f"More: `aero list ROTOR` gives the {count}, and --json everything.")
        elif "corrections" in summary:
            say("More: --json gives every column, the fluid and the model's corrections.")
    for warning in warnings:
        warn(warning)


def _is_news(name: str, value: Any, title: str) -> bool:
    """Whether a line of the summary tells the reader something."""
    if name == "rotor":
        return str(value) not in title
    return name != "corrections" and not (name in _USUAL and native(value) == _USUAL[name])


def _background(rotors: Iterable["Rotor | None"]) -> set[str]:
    """The notes on what rotor files assume, and on bundled sections. Every run has the same."""
    notes: set[str] = set()
    for rotor in filter(None, rotors):
        from aero.airfoil.shape import bundled_polars
        from aero.result.performance import polar_notes

        bundled = [
            polar for polar in rotor.polars if polar.origin.get("source") in bundled_polars()
        ]
        notes |= {*(f"Assumed: {text}" for text in rotor.assumed), *polar_notes(bundled)}
    return notes


def terminal_width(stream: TextIO) -> int | None:
    """COLUMNS, or else the width of the terminal. None for a file or a pipe."""
    with suppress(KeyError, ValueError):
        if (columns := int(os.environ["COLUMNS"])) > 0:
            return max(columns, _NARROWEST)
    with suppress(AttributeError, OSError, ValueError):
        if columns := os.get_terminal_size(stream.fileno()).columns:
            return max(columns, _NARROWEST)
    return None


def say(text: str, stream: TextIO | None = None) -> None:
    """Print a line, wrapped between words. In a file it stays whole, to be searched for."""
    stream = stream or sys.stdout
    width, line = terminal_width(stream), printable(text)
    print(
        "\n".join(_wrapped(line, width, _GAP) if width else [line]).replace(_TIE, " "), file=stream
    )


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """A word, and so a number, is never cut."""
    whole = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.wrap(text, width, subsequent_indent=indent, **whole) or [""]  # type: ignore[arg-type]


def warn(text: str) -> None:
    sys.stdout.flush()
    say(f"Warning: {text}", sys.stderr)


def records(columns: Columns) -> list[dict[str, Any]]:
    """Columns as a list of rows."""
    rows = zip(*map(native, columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def print_json(content: Mapping[str, Any]) -> None:
    """One object with its format's version. NaN and infinity become null."""
    print(json.dumps(_jsonable({"format": JSON_FORMAT, **content}), indent=2, allow_nan=False))


def print_summary(summary: Mapping[str, Any], units: Mapping[str, str] | None = None) -> None:
    for name, value in summary.items():
        if isinstance(value, Mapping):
            value = [f"{part}{_TIE}{cell_text(_rough(part, v))}" for part, v in value.items()]
        say(f"{header_text(name, units)}: {cell_text(_rough(name, value)) or 'none'}")


def _rough(name: str, value: Any) -> Any:
    """An error bar is not known to four digits."""
    return round(value, 3) if name == "cp_error" and isinstance(value, float) else value


class _Column(NamedTuple):
    name: str
    heading: list[str]
    cells: list[str]
    is_numeric: bool
    width: int
    """Of its cells. Longer ones are wrapped."""

    @property
    def room(self) -> int:
        return max([self.width, *map(len, self.heading)])


def print_table(columns: Columns, units: Mapping[str, str] | None = None) -> None:
    """Aligned columns within the terminal's width, or 80 characters, with no digit cut.

    These steps are taken until it fits: units go under the names; names are stacked word on word;
    columns of one value go below the table; words are wrapped; spare columns are left out; and
    the rest goes on in a second table.
    """
    width = terminal_width(sys.stdout) or _USUAL_WIDTH
    table = [_column(name, [*native(values)], units) for name, values in columns.items()]
    for stacked in (False, True):
        if _span(table) > width:
            table = [_with_tall_heading(column, units, stacked) for column in table]
    constant = [c for c in table if len(c.cells) > 1 and len({*c.cells}) == 1]
    if _span(table) <= width or len(constant) == len(table):
        constant = []
    table = [column for column in table if column not in constant]
    left_out: list[str] = []
    for name in _SPARE:
        if _span(_narrowed(table, width)) > width and name in [c.name for c in table[1:]]:
            table, left_out = [c for c in table if c.name != name], [*left_out, name]
    for block in _blocks(_narrowed(table, width), width):
        print(*_lines(block), sep="\n", end="\n\n")
    if constant:
        pairs = [
            f"{header_text(c.name, units)} {c.cells[0]}".replace(" ", _TIE, 2) for c in constant
        ]
        say(f"in every row: {', '.join(pairs)}")
    if left_out:
        say(f"left out for lack of room: {', '.join(left_out)}")


def _column(name: str, values: list[Any], units: Mapping[str, str] | None) -> _Column:
    cells = column_text([_rough(name, value) for value in values])
    heading = [printable(header_text(name, units))]
    return _Column(
        name, heading, cells, any(map(is_number, values)), max(map(len, cells), default=0)
    )


def _span(table: Sequence[_Column]) -> int:
    return sum(column.room for column in table) + len(_GAP) * (len(table) - 1)


def _with_tall_heading(column: _Column, units: Mapping[str, str] | None, stacked: bool) -> _Column:
    name = printable(column.name)
    unit = printable(header_text(column.name, units)).removeprefix(name).strip()
    room = max(column.width, len(unit), *map(len, name.split("_")), 1)
    lines = _wrapped(name.replace("_", " "), room) if stacked and len(name) > room else [name]
    return column._replace(heading=[*lines, unit])


def _narrowed(table: list[_Column], width: int) -> list[_Column]:
    """With the widest columns of words wrapped, as far as is needed and can be read."""
    if _span(table) <= width:
        return table
    table = [*table]
    least = {
        at: max(_NARROWEST_TEXT, *(len(word) for cell in {*column.cells} for word in cell.split()))
        for at, column in enumerate(table)
        if not column.is_numeric and column.width > _NARROWEST_TEXT
    }
    while _span(table) > width and (loose := [at for at in least if table[at].width > least[at]]):
        widest = max(loose, key=lambda at: table[at].width)
        table[widest] = table[widest]._replace(width=table[widest].width - 1)
    return table


def _blocks(table: list[_Column], width: int) -> list[list[_Column]]:
    """Tables that fit. Each starts with the first column, which names the rows."""
    blocks = [table[:1]] if table else []
    for column in table[1:]:
        if _span([*blocks[-1], column]) > width:
            blocks.append([table[0]] if _span([table[0], column]) <= width else [])
        blocks[-1].append(column)
    return blocks


def _lines(table: list[_Column]) -> Iterable[str]:
    depth = max(len(column.heading) for column in table)
    headings = [[""] * (depth - len(column.heading)) + column.heading for column in table]
    rows = [row for row in zip(*headings, strict=True) if any(row)]
    for row in zip(*(column.cells for column in table), strict=True):
        cells = [
            [cell] if len(cell) <= column.width else _wrapped(cell, column.width)
            for cell, column in zip(row, table, strict=True)
        ]
        rows += zip_longest(*cells, fillvalue="")
    forms = [f"{{:{'>' if column.is_numeric else '<'}{column.room}}}" for column in table]
    return (_GAP.join(forms).format(*row).rstrip() for row in rows)


def _jsonable(value: Any) -> Any:
    value = native(value)
    if isinstance(value, Mapping):
        return {str(key): _jsonable(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(entry) for entry in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)
