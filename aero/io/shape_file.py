"""Airfoil coordinates as people store them, and checks that they gave the section meant."""

import math
import re
from pathlib import Path
from statistics import mode

import numpy as np

from aero.airfoil.polar import Polar
from aero.airfoil.shape import Shape, shape_from_points
from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.units import find_unit, is_unit
from aero.io.headings import Heading, parse_headings
from aero.io.layout import split_line, uncommented
from aero.io.table import parse_table
from aero.io.text import is_number, parse_number, read_text

_STARTS_AS_NUMBER = re.compile(r'\s*"?[-+]?[.,]?[0-9]')
_NAMES_A_SIDE = re.compile(r"upper|lower|top|bottom|suction|pressure|^\W*x|^\W*$", re.IGNORECASE)
_NOT_SURFACE = re.compile(r"\W*(mean )?(camber|mean|chord) ?line\W*", re.IGNORECASE)
_NOT_HEIGHTS = re.compile(r"\b(camber|thickness|y_?[ct])\b(?!\W*\d)", re.IGNORECASE)
_FAR = 0.2  # of the chord: a first point this far from both ends is not on the outline
_MOST_CAMBER, _MOST_GAP = 0.12, 0.05  # of the chord; few sections have more
_MOST_TILT = 1.0  # degrees
_CHECK_ALPHA = 2.0  # degrees, in attached flow
_CHECK_REYNOLDS = 5e5, 3e6  # the least at which theory holds, and the one that is tried
_LIFT_TOLERANCE = 0.15, 0.15  # absolute, and relative


def read_shape(path: str | Path) -> Shape:
    """Read an outline: in Selig's or Lednicer's order, as AeroDyn's coordinates, or from CAD."""
    name, lines = Path(path).stem, read_text(path).splitlines()
    if _names_x_and_y(lines):
        table = parse_table("\n".join(lines), str(path))
        columns = [table.numbers(table.column(axis, f"{axis}/c")) for axis in "xy"]
        headed = np.column_stack(columns) * _unit_ratio(path, lines[0])
        return shape_from_points(name, _as_one_loop(headed), tuple(table.notes))
    lines = _surface_alone(lines)
    found = {number: row for number, line in enumerate(lines, 1) if (row := _numbers(line))}
    widths = [len(row) for row in found.values()]
    width = mode(widths) if widths else 0
    rows = {number: row for number, row in found.items() if len(row) == width}
    points = _points(np.array(list(rows.values()))) if rows else None
    if points is None:
        raise InputError(
            f"{path} is neither a polar nor an outline. Give a table with the headings alpha, cl "
            "and cd, or coordinates with x and y on each line."
        )
    header = next((line for line in reversed(lines[: min(rows) - 1]) if line.strip()), "")
    if width > 2 and re.match(r"\W*x\b", header, re.IGNORECASE) and _NOT_HEIGHTS.search(header):
        raise InputError(
            f"{path} lists camber or thickness, which may be the half or the whole. "
            "Give x with the heights of the upper and the lower surface."
        )
    points = points * _unit_ratio(path, header)
    passed = []
    for number in range(min(rows), len(lines) + 1):
        line = lines[number - 1].strip()
        if number < max(rows) and number not in rows and _STARTS_AS_NUMBER.match(line):
            raise InputError(f"{path}, line {number}: expected x and y, not {line!r:.40}.")
        if number not in rows and not _NAMES_A_SIDE.search(line) and not line.startswith("!"):
            passed.append(line)
    notes = (
        [f"{name}: text among or below its points was not used: {'; '.join(passed)!r:.120}."]
        if passed
        else []
    )
    points = _without_counts(points)
    if _starts_off_outline(points):
        if not any("numcoords" in line.lower() for line in lines):
            x, y = points[0]
            notes.append(
                f"{name}: ({x:g}, {y:g}) is off the outline, and was taken as a reference."
            )
        points = points[1:]
    return shape_from_points(name, _as_one_loop(points), tuple(notes))


def _surface_alone(lines: list[str]) -> list[str]:
    """With blanks for a camber line and a chord line, which airfoiltools.com adds to its plots."""
    kept, is_surface, has_points = [], True, False
    for line in lines:
        if _NOT_SURFACE.fullmatch(line):
            is_surface, has_points = False, False
        elif _numbers(line):
            has_points = True
        elif has_points and re.search("[a-z]", line, re.IGNORECASE):
            is_surface = True
        kept.append(line if is_surface else "")
    return kept


def _headings(line: str) -> list[Heading]:
    delimiter = next((mark for mark in ",;\t" if mark in line), None)
    return parse_headings(split_line(uncommented(line), delimiter))


def _unit_ratio(path: str | Path, header: str) -> tuple[float, float]:
    """Factors on x and y, for headings that give them different units."""
    units = {h.name: re.sub("%.*", "%", h.bracketed) for h in _headings(header)}
    found = {axis: units[axis] for axis in "xy" if is_unit(units.get(axis, ""))}
    if len(set(found.values())) < 2:
        return 1.0, 1.0
    for kind in ("length", "ratio"):
        x, y = (find_unit(found[axis], kind) for axis in "xy")
        if x and y:
            return 1.0, y.scale / x.scale
    raise InputError(f"{path} has x in {found['x']} and y in {found['y']}. Give both in one unit.")


def _names_x_and_y(lines: list[str]) -> bool:
    """Whether headings put x and y in another order, or among other columns than a z."""
    axes = [h.label.lower().removesuffix("/c") for h in _headings(lines[0]) if h.label]
    is_delimited = bool(re.search("[,;\t]", lines[0]))
    return is_delimited and {"x", "y"} <= set(axes) and axes != ["x", "y"] and "z" not in axes


def _numbers(line: str) -> list[float] | None:
    """The numbers of a line that holds two to five, and nothing else."""
    line = re.split("[#!]|//", line)[0].replace('"', "").strip(" \t;,()[]")
    for separator in (r"[;|\s]+", r"\s*,\s*"):
        cells = re.split(separator, line, maxsplit=5)
        if 2 <= len(cells) <= 5 and all(map(is_number, cells)):
            values = [parse_number(cell, "," if "," in cell else ".") for cell in cells]
            known = [value for value in values if value is not None]
            return known if len(known) == len(cells) else None
    return None


def _points(table: Floats) -> Floats | None:
    """x and y, from columns that may also number the points, hold a z, or hold both surfaces."""
    if table.shape[1] == 5 and not np.ptp(table[:, 0]):  # Ansys starts each row with its group
        table = table[:, 1:]
    is_numbered = table[0, 0] in (0, 1) and (np.diff(table[:, 0]) == 1).all()
    if table.shape[1] > 2 and is_numbered and not (table[0] == 0).all():
        table = table[:, 1:]
    if table.shape[1] > 2:
        table = table[:, np.ptp(table, axis=0) > 0]
    if table.shape[1] == 2:
        return table
    if not _meet_at_nose(table):
        return None
    return np.vstack([table[:, :2], table[:, 2:] if table.shape[1] == 4 else table[:, ::2]])


def _meet_at_nose(table: Floats) -> bool:
    """Whether the columns are x and two heights, or x and y twice, of surfaces with one nose."""
    if table.shape[1] not in (3, 4):
        return False
    nose = table[table[:, 0].argmin()]
    return bool(nose[1] == nose[-1])


def _without_counts(points: Floats) -> Floats:
    """Lednicer's files start with the number of points on each surface."""
    counts, rest = points[0], points[1:]
    if len(rest) and (counts == counts.round()).all() and counts.min() > 1:
        is_outside = counts[1] > rest[:, 1].max()
        if is_outside or (abs(counts.sum() - len(rest)) <= 1 and (counts != rest[-1]).any()):
            return rest
    return points


def _starts_off_outline(points: Floats) -> bool:
    """AeroDyn's coordinates start with the aerodynamic centre."""
    x = points[:, 0]
    return x.size > 2 and bool(abs(x[[1, -1]] - x[0]).min() > _FAR * np.ptp(x[1:]))


def _as_one_loop(points: Floats) -> Floats:
    """Surfaces that are listed in the same direction, joined nose to nose."""
    x = points[:, 0]
    if x.size < 3 or min(abs(np.diff(x)).max(), abs(x[-1] - x[0])) < 0.5 * np.ptp(x):
        return points
    first, second = np.split(points, [int(abs(np.diff(x)).argmax()) + 1])
    return np.vstack([first[::-1], second] if x[0] < x[-1] else [first, second[::-1]])


def outline_doubts(shape: Shape, polar: Polar) -> list[str]:
    """What suggests that a user's file does not hold the section that was meant.

    Args:
        shape: As it was read.
        polar: Generated from it, to compare its lift with thin-airfoil theory.
    """
    doubts = []
    middle = np.mean(shape.surfaces([0.0, 1.0]), axis=0)
    tilt = math.degrees(math.atan(middle[0] - middle[1]))
    if abs(tilt) > _MOST_TILT:
        doubts.append(f"its chord is at {tilt:.1f}° to the x axis, from which angles are measured")
    if shape.camber > _MOST_CAMBER:
        doubts.append(f"its camber is {shape.camber:.0%} of the chord")
    if shape.camber < -0.01 and shape.zero_lift + tilt > 0.5:
        doubts.append("its camber is negative, as if it were upside down")
    if shape.gap > _MOST_GAP:
        doubts.append(f"its trailing edge is {shape.gap:.0%} of the chord thick")
    if polar.re[-1] >= _CHECK_REYNOLDS[0]:
        lift = float(polar.coefficients(_CHECK_ALPHA, _CHECK_REYNOLDS[1])[0])
        theory = 2 * math.pi * math.radians(_CHECK_ALPHA - shape.zero_lift)
        if abs(lift - theory) > _LIFT_TOLERANCE[0] + _LIFT_TOLERANCE[1] * abs(theory):
            at = f"at {_CHECK_ALPHA:g}°"
            doubts.append(f"cl {at} is {lift:.2f}, where thin-airfoil theory gives {theory:.2f}")
    return [f"Check the outline of {shape.name}: {'; '.join(doubts)}."] if doubts else []
