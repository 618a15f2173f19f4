"""The one tolerant reader of tables: delimited text in any dialect, or an Excel sheet."""

import re
import zipfile
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.limits import MAX_FILE_BYTES
from aero.core.units import PURE_NUMBERS, Unit, find_unit, is_unit, scaled_unit, units_of
from aero.io.headings import parse_heading, squeezed
from aero.io.layout import (
    Layout,
    Row,
    is_comment,
    join_quoted,
    plain_row,
    proven_mark,
    sniff,
    spaced_headings,
    split_line,
    trimmed,
    uncommented,
    unit_cells,
)
from aero.io.stated_units import stated_units
from aero.io.text import (
    MISSING,
    damaged,
    is_number,
    is_reading,
    parse_number,
    parse_reading,
    read_text,
    split_reading,
)
from aero.io.workbook import Shown, as_text, find_sheets, is_workbook, sheet_rows

_MAX_SHEET_CELLS = 5_000_000
_ALIGNED_ROWS = 50  # enough to see where the columns stand
_STATEMENT = re.compile(r"[=:≈]|\b(re|reynolds)(?![a-z])", re.IGNORECASE)
_FOOTNOTE = re.compile(r"total|sum|mean|density|rho|ρ|rated|diameter|area|source|aep", re.I)
_PROSE = re.compile(r"[^\W\d]{2,} [^\W\d]{3,}")
_TOLD = {"speed": "m/s", "power": "W"}  # kinds whose unit is never assumed in silence
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_QUALIFIER = re.compile(r"[a-z .]{3,}|.*=.*|c/4|1/4 ?c?|0?\.25 ?c?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column that `Table.find` found."""

    index: int
    heading: str
    unit: str
    """From its heading, or else its cells, or else the text around the table; or ""."""
    kind: str | None = None
    """What it measures, as `aero.core.units` names it. With None, only a % counts."""
    told: bool = False
    """Whether the user gave the unit, which then settles any factor too."""
    option: str = ""
    """The command's option that gives its unit, for messages."""


@dataclass(frozen=True)
class Table:
    """The cells of a table as text, and whatever else its file says."""

    name: str
    headings: tuple[str, ...]
    rows: list[Row]
    lines: list[int]
    """Each row's line in the file, from 1."""
    decimal: str = "."
    title: str = ""
    """What stands above the headings."""
    captions: dict[int, str] = field(default_factory=dict)
    """Text among and below the rows, by the index of the row that follows it."""
    readings: dict[int, str] = field(default_factory=dict)
    """How `numbers` took each heading that could be meant otherwise, by column."""

    @property
    def notes(self) -> list[str]:
        """What to tell the user once the columns are read: scale factors, and text among rows."""
        texts = [" ".join(text.split()) for text in self.captions.values() if text]
        passed = [f"text among or below the rows was not used: {'; '.join(texts)!r:.200}."]
        notes = [*self.readings.values(), *(passed if texts else [])]
        return [f"{Path(self.name).name}: {note}" for note in notes]

    @property
    def remarks(self) -> str:
        """All text above, among and below the rows."""
        return "\n".join([self.title, *self.captions.values()])

    def find(self, *names: str, kind: str | None = None) -> Column | None:
        """The column under the first of `names` that is present, in any letter case or spacing.

        Args:
            names: In lower case, with underscores between words.
            kind: What the column measures, as `aero.core.units` names it. A unit of that kind may
                end the heading, as in `alpha_deg` and `chord/mm`.
        """
        for name in names:
            found = [
                Column(index, heading, unit, kind)
                for index, heading in enumerate(self.headings)
                if (unit := parse_heading(heading).unit_if_named(name, kind)) is not None
            ]
            if len(found) > 1:
                raise InputError(f"{self.name} has {len(found)} columns of {name}. Keep one.")
            if found:
                return self.with_unit(found[0], *names)
        return None

    def column(self, *names: str, kind: str | None = None) -> Column:
        """Like `find`, for a column that must be there."""
        if column := self.find(*names, kind=kind):
            return column
        if not self.headings:
            raise InputError(f"{self.name} has no header row. Add one that names '{names[0]}'.")
        present = ", ".join(heading for heading in self.headings if heading)
        raise InputError(
            f"{self.name} has no column '{names[0]}'. It has: {present:.200}. "
            f"Head the one that you mean '{names[0]}'."
        )

    def texts(self, column: Column) -> list[str]:
        """The column's cells as they are written."""
        return [row[column.index] if column.index < len(row) else "" for row in self.rows]

    def numbers(self, column: Column, *, gaps: bool = False) -> Floats:
        """The column's values in SI units, degrees or rpm, with any scale factor undone.

        A cell's own unit, as in "33%", goes before the column's.

        Args:
            column: From `find` or `column`.
            gaps: Whether an empty cell is NaN instead of an error.
        """
        unit, factor = self._unit(column), self._factor(column)
        values, cells = np.full(len(self.rows), np.nan), self.texts(column)
        if column.kind is None and len(own := self._own_units(column)) == 1 and own != ["%"]:
            cells = [split_reading(cell)[0] for cell in cells]
        for index, cell in enumerate(cells):
            if (value := parse_number(cell, self.decimal)) is not None:
                values[index] = value * (factor * unit.scale) + unit.offset
            elif (value := parse_reading(cell, column.kind or "ratio", self.decimal)) is not None:
                values[index] = value
            elif not (gaps and cell.lower() in MISSING):
                raise InputError(
                    f"{self.name}, line {self.lines[index]}: {column.heading} {self._fault(cell)}"
                )
        self._check_cells(column)
        if column.kind in _TOLD and not column.unit and np.isfinite(values).any():
            remedy = f" If not, give {column.option}." if column.option else ""
            self.readings[column.index] = (
                f"'{column.heading}' has no unit and is taken in {_TOLD[column.kind]}, which gives "
                f"a mean of {np.nanmean(values):.3g} and at most {np.nanmax(values):.4g}.{remedy}"
            )
        return values

    def shares(self, column: Column, least: float) -> Floats:
        """Like `numbers`, for fractions of which the largest must reach `least` if headed %."""
        values = self.numbers(column)
        if find_unit(column.unit, "ratio") == find_unit("%", "ratio") and 0 < values.max() < least:
            raise InputError(
                f"{self.name}: '{column.heading}' only reaches {100 * values.max():.3g} %. "
                "If its numbers are fractions, take the % out of its heading."
            )
        return values

    def blocks(self) -> list["Table"]:
        """The table cut wherever text or a repeated header parts its rows.

        That text is the title of the block below it. Text under the last row is in no block.
        """
        starts = [0, *(index for index in self.captions if 0 < index < len(self.rows))]
        return [
            replace(
                self,
                rows=self.rows[start:stop],
                lines=self.lines[start:stop],
                title=self.captions[start] if start else self.title,
                captions={},
            )
            for start, stop in pairwise([*starts, len(self.rows)])
        ]

    def with_unit(self, column: Column, *names: str) -> Column:
        """The column with the unit of its cells or of the file's text, if its heading has none."""
        if column.unit or column.kind is None:
            return column
        own = self._own_units(column)
        if own and own != ["%"]:  # a bare 0.3 beside 40 % is a fraction
            return replace(column, unit=" or ".join(own) if self._has_bare(column) else own[0])
        text = "\n".join([self.remarks, *unit_cells(self.headings, self.rows[:20])])
        stated = stated_units(text, column.kind, (column.heading, *names))
        if len(stated) > 1:
            raise InputError(
                f"{self.name}: '{column.heading}' has no unit, and the file's text names "
                f"{' and '.join(stated)}. Head it as in '{column.heading} [{stated[0]}]'."
            )
        for unit in stated:
            note = f"'{column.heading}' was read in {unit}, as the file's text says."
            self.readings[column.index] = note
        return replace(column, unit="".join(stated))

    def _check_cells(self, column: Column) -> None:
        """Refuses cells that may be meant otherwise, and tells where they overrule the heading."""
        cells, own = self.texts(column), self._own_units(column)
        dotted = [cell for cell in cells if "." in cell and self.decimal == "."]
        is_grouped = all(map(_THOUSANDS.fullmatch, dotted)) and any(c[-1] == "0" for c in dotted)
        if is_grouped and any(re.fullmatch(r"[1-9]\d\d", cell) for cell in cells):
            raise InputError(
                f"{self.name}: is {dotted[0]} in '{column.heading}' a decimal or thousands? "
                "Save the file with no thousands separator."
            )
        bare = (parse_number(cell, self.decimal) or 1 for cell in cells)
        if own == [column.unit] == ["%"] and any(abs(value) < 1 for value in bare):
            raise InputError(
                f"{self.name}: only some cells of '{column.heading}' show %, so the others may be "
                "fractions. Format all alike."
            )
        written, kind = parse_heading(column.heading).bracketed, column.kind or ""
        if own and find_unit(written, kind) not in (None, *(find_unit(u, kind) for u in own)):
            self.readings[column.index] = f"'{column.heading}' was read in its cells' {own[0]}."

    def _own_units(self, column: Column) -> list[str]:
        written = (cell for cell in self.texts(column) if not cell.isalpha())  # not "calm"
        return [*dict.fromkeys(filter(None, (split_reading(cell)[1] for cell in written)))]

    def _has_bare(self, column: Column) -> bool:
        return any(parse_number(cell, self.decimal) for cell in self.texts(column))

    def _unit(self, column: Column) -> Unit:
        spelling, said = column.unit, ""
        if column.kind is None or not spelling:
            return find_unit(spelling, "ratio") or Unit("", "")
        if unit := scaled_unit(spelling, column.kind):
            said = "was read as MW, not mW." if spelling == "mw" else ""
            said = said if find_unit(spelling, column.kind) else f"was read in {unit.name}."
        elif (
            column.kind in PURE_NUMBERS and _QUALIFIER.fullmatch(spelling) and not is_unit(spelling)
        ):
            unit, said = Unit("", ""), f"has '{spelling}', which was taken as a label."
        else:
            known = ", ".join(unit.name for unit in units_of(column.kind))
            hint = "" if spelling.isascii() else " If it looks garbled, save the file as UTF-8."
            raise InputError(
                f"{self.name}: the unit of '{column.heading}' is '{spelling}', not one of {known}. "
                f"Give one in brackets{column.option and ', or with ' + column.option}.{hint}"
            )
        if said:
            self.readings[column.index] = f"'{column.heading}' {said}"
        return unit

    def _factor(self, column: Column) -> float:
        """What the cells must be multiplied by, for the power of ten in their heading."""
        heading = parse_heading(column.heading)
        if heading.factor == 1 or (column.unit and column.told):
            return 1.0
        # A factor is there to bring numbers near 1, so their true size tells its direction.
        large = max(heading.factor, 1 / heading.factor)
        if column.kind == "reynolds":
            factor = large
        elif column.kind in ("coefficient", "ratio"):
            factor = 1 / large
        elif heading.divides:
            factor = heading.factor
        else:
            raise InputError(
                f"{self.name}: '{column.heading}' may mean that its numbers were multiplied by "
                f"{heading.factor:g}, or that they must be. Put the factor in the unit, as in "
                "'power [1000 W]', or write the numbers in full."
            )
        self.readings[column.index] = f"'{column.heading}' was multiplied by {factor:g}."
        return factor

    def _fault(self, cell: str) -> str:
        if cell.lower() in MISSING:
            return "has no value. Fill it in or remove the row."
        if parse_number(cell, "," if self.decimal == "." else ".") is not None:
            return f"is {cell!r}, but elsewhere the decimal mark is '{self.decimal}'. Use one mark."
        return f"is {cell!r:.40}, which is not a number."


def read_table(path: str | Path) -> Table:
    """Read a text table in any dialect, or the first sheet of a workbook that holds numbers.

    Example:
        >>> table = read_table("blade.csv")  # doctest: +SKIP
        >>> metres = table.numbers(table.column("chord", "c", kind="length"))  # doctest: +SKIP
    """
    if is_workbook(path):
        return _read_workbook(path)
    return parse_table(read_text(path), str(path))


def parse_table(text: str, name: str) -> Table:
    """Like `read_table`, for text that is already read. `name` is for messages."""
    layout = sniff(text, name)
    lines = join_quoted(text.split("\n"))
    rows = [split_line(uncommented(line), layout.delimiter) for line in lines]
    kept, captions = _rows_and_captions(name, layout, rows, lines)
    if layout.delimiter is None and layout.headings:
        header = [lines[index] for index in layout.header_lines]
        headings = spaced_headings(header, [lines[index] for index in kept[:_ALIGNED_ROWS]])
        if headings is None:
            raise InputError(
                f"{name}, line {layout.header_lines[0] + 1}: cannot tell which words head which of "
                f"the {len(rows[kept[0]])} columns. Put commas or tabs between cells, or two "
                "spaces between headings."
            )
        layout = layout._replace(headings=headings)
    return _table(name, layout, rows, lines, kept, captions)


def _rows_and_captions(
    name: str, layout: Layout, rows: list[Row], lines: list[str]
) -> tuple[list[int], dict[int, str]]:
    """The lines that hold data, and the text of the others by the row that follows it."""
    header = [plain_row(rows[index]) for index in layout.header_lines]
    body = [index for index in range(layout.skip, len(rows)) if rows[index]]
    data = [i for i in body if not is_comment(lines[i]) and any(map(is_reading, rows[i]))]
    if not data:
        raise InputError(f"{name} has no rows of data.")
    led = [i for i in data if not rows[i][0][:1].isalpha() or is_reading(rows[i][0])]
    starts_with_number = 2 * sum(bool(rows[i][0]) for i in led) > len(data)
    names = {squeezed(cell) for cell in header[0] if cell} if header else set()
    kept: list[int] = []
    captions: dict[int, list[str]] = {}
    repeats = {index for index in body if plain_row(rows[index]) in header}
    for index, following in pairwise([*body, len(rows)]):
        row, line = rows[index], lines[index]
        above = captions.get(len(kept), [""])[-1]
        is_words = not any(map(is_number, row)) and not re.match(r"[-+.]*\d", row[0])
        is_words &= not is_reading(row[0])
        is_words |= index > data[-1] and bool(_PROSE.search(row[0]))  # as in "1) Air density …"
        is_unlike_data = starts_with_number and row[0][:1].isalpha() and not is_reading(row[0])
        is_unlike_data &= row[0].lower() not in MISSING
        is_apart = is_words or not rows[index - 1] or above or _FOOTNOTE.search(row[0])
        if index in repeats:
            captions.setdefault(len(kept), []).append("")
        elif is_words and index < data[-1] and _heads_another_table(row, names):
            raise InputError(
                f"{name}, line {index + 1}: a second table starts under other headings. "
                "Give all the same headings, or keep one table in a file."
            )
        elif (
            is_comment(line)
            or (is_words and (index > data[-1] or len(row) == 1 or layout.delimiter is None))
            or (is_unlike_data and (following in repeats or _STATEMENT.search(line)))
            or (is_unlike_data and index > led[-1] and is_apart)
            or (len(row) == 1 and above.endswith(":"))
        ):
            captions.setdefault(len(kept), []).append(uncommented(line).strip(' \t,;"'))
        else:
            kept.append(index)
    if not kept:
        raise InputError(f"{name} has no rows of data.")
    return kept, {row: "\n".join(filter(None, texts)) for row, texts in captions.items()}


def _heads_another_table(row: Row, names: set[str]) -> bool:
    shared = names & {squeezed(cell) for cell in row}
    return len(shared) > 1 and 2 * len(shared) > len(row)


def _table(
    name: str,
    layout: Layout,
    rows: list[Row],
    lines: list[str],
    kept: list[int],
    captions: dict[int, str],
) -> Table:
    above = range(min(layout.header_lines, default=layout.skip))
    width = max(sum(map(is_number, rows[kept[0]])), 2)
    stray = [i for i in above if sum(map(is_number, rows[i])) >= width and not is_comment(lines[i])]
    if len(stray) > 1:
        raise InputError(
            f"{name}, line {stray[0] + 1}: rows of numbers stand above the headings of line "
            f"{len(above) + 1}. Keep one table in a file."
        )
    if layout.headings:
        _check_widths(name, layout, {index + 1: rows[index] for index in kept})
    title = [lines[index] for index in above if rows[index]]
    if under_header := captions.pop(0, ""):
        title.append(under_header)
    return Table(
        name,
        layout.headings,
        [rows[index] for index in kept],
        [index + 1 for index in kept],
        layout.decimal,
        "\n".join(title),
        captions,
    )


def _check_widths(name: str, layout: Layout, rows: dict[int, Row]) -> None:
    count = len(layout.headings)
    least = min(max(map(len, rows.values())), len(trimmed(layout.headings)))
    for line, row in rows.items():
        if any(map(is_number, row[count:])):
            hint = (
                " Decimal commas need semicolons between cells." if layout.delimiter == "," else ""
            )
            raise InputError(
                f"{name}, line {line}: {len(row)} cells under {count} headings. "
                f"Give each column a heading.{hint}"
            )
        if layout.delimiter is None and len(row) < least:  # spaces do not show which is empty
            raise InputError(f"{name}, line {line}: only {len(row)} of {least} cells.")


def _read_workbook(path: str | Path) -> Table:
    with damaged(path, ".xlsx workbook"), zipfile.ZipFile(path) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(f"{path} unpacks to more than the limit of {MAX_FILE_BYTES:,} bytes.")
    sheet, *alike = find_sheets(path)
    if alike:
        titles = ", ".join(other.title for other in (sheet, *alike))
        raise InputError(f"{path} has like tables on the sheets {titles:.80}. Keep one.")
    cells, count = [], 0
    for row in (r for title, rows in sheet_rows(path) if title == sheet.title for r in rows):
        if (count := count + len(row) + 1) > _MAX_SHEET_CELLS:
            raise InputError(f"{path} is beyond the limit of {_MAX_SHEET_CELLS:,} cells a sheet.")
        cells.append(row)
    # Numbers that were pasted as text keep the decimal mark that they came with.
    rows = [as_text(row) for row in cells]
    typed = [
        (row, at)
        for row, values in zip(rows, cells, strict=True)
        for at, value in enumerate(values[: len(row)])
        if isinstance(value, str) and not isinstance(value, Shown)
    ]
    decimal = proven_mark((row[at] for row, at in typed), str(path))
    for row, at in typed:
        digits, unit = split_reading(row[at])
        if set(digits) & {",", "."} and (number := parse_number(digits, decimal)) is not None:
            row[at] = f"{number!r} {unit}".strip()
    name, lines, layout = f"{path}, sheet {sheet.title}", list(map(" ".join, rows)), sheet.layout
    return _table(name, layout, rows, lines, *_rows_and_captions(name, layout, rows, lines))
