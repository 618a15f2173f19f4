"""AeroDyn's airfoil files: version 15 (AirfoilInfo 1.0 and 1.01), and versions 13 and 14."""

import re

import numpy as np

from aero.airfoil.extension import Curve
from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.io.formats.lines import Line, rows_of, split_lines
from aero.io.polar_rows import (
    PolarData,
    curve_from_rows,
    reynolds_from_millions,
    reynolds_in,
)

_COMMENT_MARKS = ("!", "#", "%")
_SUCTION = -0.9  # a fourth column that reaches this and is never positive is Cpmin, not cm
_COUNT = re.compile(r"number of (airfoil |aerofoil )?tables", re.IGNORECASE)
_NAMES_REYNOLDS = re.compile(r"\bre\b|reynolds", re.IGNORECASE)
_NAMES_CONTROL = re.compile(r"aileron|flap|control", re.IGNORECASE)
_HEAD_LINES = 20
_LEAST_CONSTANTS = 8  # lines between the count and the first row
_CLOSING_GAP = 45.0  # degrees


def read_aerodyn(
    text: str,
    name: str,
    columns: list[int] | None = None,
    pressure_column: int = 0,
    first_only: bool = False,
) -> PolarData:
    """An AeroDyn 15 airfoil. Its unsteady constants and coordinates are not used.

    The other arguments are the InCol and AFTabMod settings of a main file, if there is one.
    """
    lines = split_lines(text, name)
    settings = [(index, line) for index, line in enumerate(lines) if not _is_comment(line)]
    held = sum(line.has_key("NumAlf") for _, line in settings)
    announced = next((line.whole_number() for _, line in settings if line.has_key("NumTabs")), held)
    if held < max(announced, 1):
        raise InputError(f"{name} announces {announced} tables but holds {held}.")
    tables: list[tuple[float, Curve]] = []
    reynolds, control, thickness = None, 0.0, None
    for index, line in settings:
        if line.has_key("Re"):
            reynolds = reynolds_from_millions(line.row(1)[0])
        elif line.has_key("UserProp") or line.has_key("Ctrl"):
            control = line.row(1)[0]
        elif line.has_key("RelThickness") and line.numbers and 0 < line.numbers[0] <= 1:
            thickness = line.numbers[0]
        elif line.has_key("NumAlf") and len(tables) < announced:  # AeroDyn reads no further
            rows, cp_min = _table(lines, index, columns, pressure_column)
            tables.append((control, curve_from_rows(name, reynolds, rows, cp_min)))
    curves = [curve for _, curve in tables]
    notes = [f"Only its first {announced} tables are used, as NumTabs asks."] * (held > announced)
    if first_only and len(curves) > 1:
        curves, notes = curves[:1], ["Only each airfoil's first table holds, as AFTabMod = 1 asks."]
    if len({curve.re for curve in curves}) < len(curves):
        curves = [curve for control, curve in tables if control == 0]
        if not curves:
            raise InputError(f"{name}: its tables differ in UserProp, and none has 0. Keep one.")
        notes.append("Only its tables with UserProp 0 are used.")
    return PolarData(curves, thickness=thickness, notes=tuple(notes))


def _is_comment(line: Line) -> bool:
    return line.text.lstrip().startswith(_COMMENT_MARKS)


def _table(
    lines: list[Line], at: int, columns: list[int] | None, pressure_column: int
) -> tuple[Floats, Floats | None]:
    """Rows of alpha, cl, cd and perhaps cm, and any Cpmin, under the NumAlf line `at`."""
    count = lines[at].whole_number()
    body: list[Line] = []
    headings: list[str] = []
    for index in range(at + 1, len(lines)):
        line = lines[index]
        if not _is_comment(line):
            if line.has_key("Re") or (len(body) >= count and len(line.numbers) < 3):
                break
            body.append(line)
        elif not body and "cd" in (words := line.text.lower().lstrip("!#% \t").split()):
            headings = [word for word in words if word[0] not in "(["]
    if len(body) != count:
        raise InputError(f"{lines[at].where}: NumAlf is {count}, but {len(body)} rows follow.")
    rows = np.array(rows_of(body, 3))
    is_headed = len(headings) == rows.shape[1] and {"cl", "cd"} <= set(headings[1:])
    cp_min = rows[:, headings.index("cpmin")] if is_headed and "cpmin" in headings else None
    if 0 < pressure_column <= rows.shape[1]:
        cp_min = rows[:, pressure_column - 1]
    if columns:  # those of alpha, cl, cd and perhaps cm, counted from 1 in AeroDyn's main file
        if not 1 <= min(columns[:3]) <= max(columns[:3]) <= rows.shape[1]:
            raise InputError(f"{lines[at].where}: InCol names a column that this table lacks.")
        return rows[:, [column - 1 for column in columns if column <= rows.shape[1]]], cp_min
    # The order of the columns is set in another file, so the comment is all there is to go by.
    if is_headed:
        named = [headings.index(word) for word in ("cl", "cd", "cm") if word in headings]
        return rows[:, [0, *named]], cp_min
    is_suction = rows.shape[1] > 3 and rows[:, 3].max() < 0 and rows[:, 3].min() < _SUCTION
    return (rows[:, :3], rows[:, 3]) if is_suction else (rows[:, :4], None)


def is_aerodyn13(text: str) -> bool:
    """Whether the text starts as an AeroDyn 13 or 14 airfoil does."""
    return _count_line(split_lines(text[:10_000], "")) is not None


def read_aerodyn13(text: str, name: str) -> PolarData:
    """Tables side by side, or one after another and each ended by EOT."""
    lines = split_lines(text, name)
    at = _count_line(lines) or 0
    count, body = lines[at].whole_number(), lines[at + 1 :]
    if not body:
        raise InputError(f"{name} ends before its first table.")
    title_reynolds = reynolds_in("\n".join(line.text for line in lines[:at]))
    in_turn = any(line.words[0].upper() == "EOT" for line in body)
    tables = _in_turn(body, count, name) if in_turn else _side_by_side(body, count)
    curves, notes = [], []
    for heading, value, rows in tables:
        is_reynolds = in_turn or bool(_NAMES_REYNOLDS.search(heading.text))
        if count > 1 and not is_reynolds:
            if value <= 0 or _NAMES_CONTROL.search(heading.text):
                raise InputError(
                    f"{heading.where}: the tables differ in a control setting, not in Reynolds "
                    "number. Keep one table."
                )
            notes = ["Its table IDs were taken as Reynolds numbers in millions."]
        reynolds = reynolds_from_millions(value) if is_reynolds or count > 1 else None
        if len(rows) > 2 and _is_closing_copy(rows):
            rows = rows[:-1]
        curves.append(curve_from_rows(name, reynolds or title_reynolds, rows))
    return PolarData(curves, notes=tuple(notes))


def _count_line(lines: list[Line]) -> int | None:
    """The line that counts the tables: by its usual comment, or by the constants under it."""
    head = lines[:_HEAD_LINES]
    for index, line in enumerate(head):
        if line.numbers and _COUNT.search(line.text):
            return index
    commented = [0 < len(line.numbers) < len(line.words) for line in head]
    for index in (2, 3):
        if sum(commented[index : index + _LEAST_CONSTANTS + 1]) > _LEAST_CONSTANTS:
            is_count = len(head[index].numbers) == 1 and head[index].numbers[0] in range(1, 100)
            return index if is_count else None
    return None


_Table = tuple[Line, float, list[list[float]]]


def _in_turn(lines: list[Line], count: int, name: str) -> list[_Table]:
    ends = [index for index, line in enumerate(lines) if line.words[0].upper() == "EOT"]
    blocks = [lines[a + 1 : b] for a, b in zip([-1, *ends], [*ends, len(lines)], strict=True)]
    blocks = [block for block in blocks if any(line.numbers for line in block)]
    if len(blocks) != count:
        raise InputError(f"{name} announces {count} tables but holds {len(blocks)}.")
    return [(b[0], b[0].row(1)[0], [row[:4] for row in _rows(b, 3)]) for b in blocks]


def _side_by_side(lines: list[Line], count: int) -> list[_Table]:
    values = lines[0].row(count)[:count]
    rows = np.array(_rows(lines, 1 + 2 * count))
    width = 3 if rows.shape[1] >= 1 + 3 * count else 2
    return [
        (lines[0], value, rows[:, np.r_[0, 1 + width * i : 1 + width * (i + 1)]].tolist())
        for i, value in enumerate(values)
    ]


def _rows(lines: list[Line], width: int) -> list[list[float]]:
    """The table under the dynamic-stall constants."""
    full = [index for index, line in enumerate(lines) if len(line.numbers) >= width]
    if not full:
        raise InputError(f"{lines[0].where}: no rows of {width} numbers follow.")
    last = max(index for index, line in enumerate(lines) if line.numbers)
    return rows_of(lines[full[0] : last + 1], width)


def _is_closing_copy(rows: list[list[float]]) -> bool:
    """QBlade 0.9 closes even a partial polar with its first row again, at 180°."""
    first, before, last = rows[0], rows[-2], rows[-1]
    is_partial = first[0] > _CLOSING_GAP - 180 and before[0] < 180 - _CLOSING_GAP
    return is_partial and last == [180, *first[1:]]
