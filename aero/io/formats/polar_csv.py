"""A table with columns alpha, cl, cd and perhaps cm, cpmin, re and ti, as from airfoiltools.com."""

import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np

from aero.airfoil.polar import Polar, has_generated_levels
from aero.core.arrays import Floats, fraction
from aero.core.errors import InputError
from aero.io.layout import join_quoted
from aero.io.polar_rows import (
    REYNOLDS_WORD,
    PolarData,
    curve_from_rows,
    reynolds_in,
    rounded_degrees,
)
from aero.io.polar_sweeps import branches, in_measured_order
from aero.io.table import Column, Table

_ALPHA = (
    *("alpha", "aoa", "angle_of_attack", "α", "alfa", "angle", "incidence", "anstellwinkel"),
    *("angle_d'attaque", "ángulo_de_ataque", "angolo_di_attacco", "invalshoek"),
)
_LIFT = ("cl", "lift_coefficient", "lift_coeff", "lift", "auftriebsbeiwert", "portance")
_DRAG = ("cd", "drag_coefficient", "drag_coeff", "drag", "widerstandsbeiwert", "traînée")
_PAIRS = (("ca", "cw"), ("cz", "cx"))  # German and French; alone, each may be another force
_MOMENT = ("cm", "cm25", "cm_c/4", "cm0.25", "cm1/4", "moment_coefficient")
_LOWEST_PRESSURE = ("cpmin", "cp_min", "min_cp")
_REYNOLDS = (
    "re",
    "reynolds",
    "reynolds_number",
    "reynolds_no",
    "re_number",
    "re_no",
    "re_c",
    "rey",
    "rn",
)
_TURBULENCE = ("ti", "turbulence_intensity", "turbulence")
SECTION = ("airfoil", "aerofoil", "foil", "profile", "section", "airfoil_name", "airfoil_id")

_HEADING = re.compile(
    r"(?<![a-z])(alpha|alfa|aoa|angle|incidence|α|c_?[ldwz]|lift|drag|\w+(?:winkel|beiwert))(?![a-z])"
)
_ROW = re.compile(r"\d[\s,;|\"]{1,40}[-+.\d]")
_AIRFOILTOOLS_NAME = re.compile(r"^airfoil[,;\t]([^,;\t\n]+)", re.IGNORECASE | re.MULTILINE)
_NAME = re.compile(r"^\W*a(?:ir|ero)foil ?[:=] *([^,;\t\n]+)", re.IGNORECASE | re.MULTILINE)
_HARMLESS_TITLE = re.compile(  # what airfoiltools.com and spreadsheets write
    r"\W*(sep=|xfoil polar|polar key|airfoil[,;\t]|ncrit|mach[,;\t]0$|max cl/cd|url[,;\t])", re.I
)
_STATES_REYNOLDS = re.compile(rf"{REYNOLDS_WORD}[^\w\n]*\d", re.IGNORECASE)
_FINE_STEP = 5.0  # degrees; a sweep with wider steps cannot be interpolated to test another
_OTHER_LIFT, _OTHER_DRAG = 0.03, 0.25  # beyond these, sweeps are two curves; the latter relative


def recognises(text: str) -> bool:
    """Whether a line names an angle or both coefficients, as a header does, and rows follow."""
    lines = join_quoted(text[:100_000].strip().lower().split("\n"))
    for index, line in enumerate(lines):
        words = set(_HEADING.findall(line))
        if len(words) > 1 and words != {"lift", "drag"}:
            return len(lines) == 1 or any(map(_ROW.search, lines[index + 1 :]))
    return False


def read(table: Table) -> PolarData:
    """The curves of one airfoil, told apart by columns or by the titles of stacked blocks."""
    titled = dict.fromkeys(map(str.strip, _NAME.findall(table.remarks)))
    sections = [*(by_section(table) or titled)]
    if len(sections) > 1:
        raise InputError(
            f"{table.name} holds {len(sections)} airfoils ({', '.join(sections):.80}). "
            "Keep one in a file."
        )
    columns = _coefficient_columns(table)
    rows = np.column_stack([table.numbers(column) for column in columns])
    if columns[0].unit.lower().startswith("rad"):
        rows[:, 0] = rounded_degrees(rows[:, 0])
    levels = [0.0] * len(rows)
    notes: list[str] = []
    if turbulence := table.find(*_TURBULENCE, kind="ratio"):
        levels = fraction(f"{table.name}: ti", table.numbers(turbulence)).tolist()
    if reynolds := table.find(*_REYNOLDS, kind="reynolds"):
        numbers = table.numbers(reynolds).tolist()
    else:
        numbers = _reynolds_from_text(table, notes)
    pressure = table.find(*_LOWEST_PRESSURE, kind="coefficient")
    cp_min = table.numbers(pressure, gaps=True) if pressure else np.full(len(rows), np.nan)
    groups: dict[tuple[float, float | None], list[int]] = {}
    for index, key in enumerate(zip(levels, numbers, strict=True)):
        groups.setdefault(key, []).append(index)
    if sweep := table.find("sweep", "direction", "branch"):
        words = np.array(table.texts(sweep))
        for group in groups.values():
            group[:] = np.take(group, in_measured_order(rows[group, 0], words[group]))
    curves = [
        curve_from_rows(table.name, number, rows[group], cp_min[group])
        for (_, number), group in groups.items()
    ]
    for group in groups.values():
        notes += [] if branches(rows[group]) else _compare_sweeps(table.name, rows[group])
    marked = table.find("generated")
    thickness = table.find("thickness") if marked else None
    used = [
        *columns,
        marked,
        thickness,
        sweep,
        pressure,
        turbulence,
        reynolds,
        table.find(*SECTION),
    ]
    notes += _unused(table, {column.index for column in used if column}, reynolds is None)
    told = [f"{Path(table.name).name}: {note}" for note in dict.fromkeys(notes)]
    named = _AIRFOILTOOLS_NAME.search(table.title)
    return PolarData(
        curves,
        named[1].strip() if named else "",
        notes=(*replace(table, captions={}).notes, *told),
        ti=[level for level, _ in groups] if turbulence else None,
        thickness=float(fraction("thickness", table.numbers(thickness))[0]) if thickness else None,
        generated=bool(table.numbers(marked).all()) if marked else None,
    )


def _coefficient_columns(table: Table) -> list[Column]:
    """Those of alpha, cl, cd and perhaps cm."""
    columns = [table.column(*_ALPHA, kind="angle")]
    pair = next((p for p in _PAIRS if all(map(table.find, p)) and not table.find(*_LIFT)), None)
    forces = ([pair[0]], [pair[1]]) if pair else (_LIFT, _DRAG)
    columns += [table.column(*names, kind="coefficient") for names in forces]
    moment = table.find(*_MOMENT, kind="coefficient")
    if moment and not np.isnan(table.numbers(moment, gaps=True)).all():
        columns.append(moment)
    return columns


def _reynolds_from_text(table: Table, notes: list[str]) -> list[float | None]:
    """For each row, the Reynolds number that the nearest title above it states."""
    blocks = table.blocks()
    stated = [_stated_reynolds(block.title, notes) for block in blocks]
    if not any(stated):
        elsewhere = "\n".join([*table.headings, table.captions.get(len(table.rows), "")])
        stated[0] = _stated_reynolds(elsewhere, notes)
    numbers: list[float | None] = []
    for block, number in zip(blocks, stated, strict=True):
        is_unread = _STATES_REYNOLDS.search(block.title) or (not numbers and any(stated))
        if number is None and is_unread and len(blocks) > 1:
            raise InputError(
                f"{table.name}, line {block.lines[0]}: cannot tell the Reynolds number of the "
                "block that starts here. Put a line such as 'Re = 250000' above each block."
            )
        numbers += [number or (numbers[-1] if numbers else None)] * len(block.rows)
    return numbers


def _stated_reynolds(title: str, notes: list[str]) -> float | None:
    """From the whole title or, if that names several, from its last line that names any."""
    lines = [line for line in title.split("\n") if _STATES_REYNOLDS.search(line)]
    for text in (title, *lines[-1:]):
        if number := reynolds_in(text):
            if number != reynolds_in(text, bare_millions=False):
                notes.append(f"its Reynolds number was taken to be in millions: {number:,.0f}.")
            return number
    if lines:
        notes.append(f"no single Reynolds number could be read from {lines[-1].strip()!r:.80}.")
    return None


def _compare_sweeps(name: str, rows: Floats) -> list[str]:
    """Rows that pass over the same angles twice may be two curves, which must not be merged."""
    sweeps = [sweep[np.argsort(sweep[:, 0])] for sweep in _sweeps(rows) if len(sweep) > 2]
    if 2 * sum(map(len, sweeps)) <= len(rows):  # the rows are in no order
        return []
    notes = []
    for pair in combinations(sweeps[:20], 2):
        fine, coarse = sorted(pair, key=lambda sweep: np.median(np.diff(sweep[:, 0])))
        inside = coarse[(coarse[:, 0] > fine[0, 0]) & (coarse[:, 0] < fine[-1, 0])]
        if len(inside) < 2 or np.median(np.diff(fine[:, 0])) > _FINE_STEP:
            continue
        cl, cd = (np.interp(inside[:, 0], fine[:, 0], fine[:, index]) for index in (1, 2))
        lift, drag = abs(inside[:, 1] - cl), abs(inside[:, 2] - cd) - _OTHER_DRAG * cd
        if np.median(lift) > _OTHER_LIFT or np.median(drag) > 0:
            raise InputError(
                f"{name} passes from {inside[0, 0]:g}° to {inside[-1, 0]:g}° twice, with different "
                "coefficients. Keep one sweep or, if they differ in Reynolds number, give re."
            )
        if lift.max() > 3 * _OTHER_LIFT:
            notes.append(
                f"two sweeps differ by {lift.max():.2f} in cl near {inside[lift.argmax(), 0]:g}°, "
                "and were merged into one curve. For hysteresis, list them as they were measured."
            )
    return notes


def _sweeps(rows: Floats) -> list[Floats]:
    """The rows, cut wherever alpha turns back."""
    starts, steps = [0], np.diff(rows[:, 0])
    for index in range(1, len(steps)):
        if index > starts[-1] and steps[index] * steps[starts[-1]] <= 0:
            starts.append(index + 1)
    return np.split(rows, starts[1:])


def _unused(table: Table, used: set[int], titles_give_reynolds: bool) -> list[str]:
    """A note on the columns and the text that had no bearing on the polar."""
    columns = [name for index, name in enumerate(table.headings) if name and index not in used]
    texts = [
        " ".join(line.split()).strip('#!%/,;" ')
        for line in table.remarks.split("\n")
        if not _HARMLESS_TITLE.match(line)
        and not (titles_give_reynolds and _is_just_reynolds(line))
    ]
    parts = [f"the columns {', '.join(columns):.100}"] if columns else []
    if any(texts):
        text = "; ".join(dict.fromkeys(filter(None, texts)))
        gave_reynolds = titles_give_reynolds and any(map(reynolds_in, texts))
        parts.append(f"the text {text!r:.200}" + (" but for its Re" if gave_reynolds else ""))
    return [f"not used: {', and '.join(parts)}."] if parts else []


def _is_just_reynolds(line: str) -> bool:
    rest = re.sub(f"{REYNOLDS_WORD}|million", "", line, flags=re.IGNORECASE)
    return bool(reynolds_in(line)) and not re.search(r"[^\W\d]{2}", rest)


def by_section(table: Table) -> dict[str, Table]:
    """The rows of each airfoil that a column names; {} if no column does."""
    column = table.find(*SECTION)
    parts: dict[str, Table] = {}
    name = ""
    for index, cell in enumerate(table.texts(column) if column else ()):
        name = cell or name  # a merged cell is empty below its first row
        if name not in parts:
            parts[name] = replace(table, rows=[], lines=[], captions={})
        parts[name].rows.append(table.rows[index])
        parts[name].lines.append(table.lines[index])
    return parts


def write(polar: Polar) -> str:
    """Every node of the table, to full precision."""
    ti, reynolds, alpha = np.meshgrid(polar.ti, polar.re, polar.alpha, indexing="ij")
    columns = {"alpha": alpha, "cl": polar.cl, "cd": polar.cd, "cm": polar.cm, "re": reynolds}
    if polar.ti.any():
        columns["ti"] = ti
    if polar.cp_min is not None:
        columns["cpmin"] = polar.cp_min
    if polar.generated or has_generated_levels(polar.ti):
        columns["generated"] = np.full(alpha.shape, polar.generated)
    if polar.generated and polar.thickness:  # on which its stall on a rotor depends
        columns["thickness"] = np.full(alpha.shape, polar.thickness)
    table = np.stack([*columns.values()], axis=-1)
    if polar.return_sweep:  # up from −180°, and down again
        falling, back, below = polar.falling(), table.copy(), polar.alpha[:, None] < 0
        back[..., 1:4] = np.stack([falling.cl, falling.cd, falling.cm], axis=-1)
        up, down = np.where(below, back, table), np.where(below, table, back)
        table = np.concatenate([up, down[:, :, -2::-1]], axis=2)
    rows = table.reshape(-1, len(columns)).tolist()
    return "\n".join([",".join(columns), *(",".join(map(repr, row)) for row in rows)]) + "\n"
