"""QBlade's blade definition (.bld), of either rotor kind. It names a .plr file for each station.

Signs are those of the geometry in QBlade CE 2.0's source. A vertical blade's TWIST turns the
leading edge outward, and its CIRCANGLE leads. OFFSET_X points against the rotation, and OFFSET_Y
downwind.
"""

import re
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.limits import MAX_STATIONS
from aero.io.formats.blade_table import station_airfoils
from aero.io.formats.lines import Line, split_lines
from aero.io.rotor_inputs import Given, horizontal_mapping

SIGNATURE = r"^[ \t]*(POS|HEIGHT)[ _]*\[m\].*\bPOLAR_FILE\b"
_UNIT = re.compile(r"[ _]*\[[^\]]*\]")
_SPELLINGS = {"TAXIS": "P_AXIS", "OFFSET_Z": "OFFSET_Y"}
_HORIZONTAL = ("POS", "CHORD", "TWIST", "OFFSET_X", "OFFSET_Y", "P_AXIS")
_VERTICAL = ("HEIGHT", "CHORD", "RADIUS", "TWIST", "CIRCANGLE", "P_AXIS")
_NOT_READ = {"AFC_1": "flaps", "BDAMAGE_1": "damaged sections"}


def read(text: str, path: Path, given: Given) -> dict[str, Any]:
    """The keys of a rotor file."""
    given.refuse("the blade's first and last stations give it", "hub_radius", "tip_radius")
    lines = split_lines(text, str(path))
    settings = _settings(lines)
    columns, names = _table(lines)
    is_vertical = "HEIGHT" in columns
    wanted = _VERTICAL if is_vertical else _HORIZONTAL
    if missing := [name for name in wanted if name not in columns]:
        raise InputError(f"its blade data lack the column {missing[0]}.")
    kind = settings.get("ROTORTYPE")
    if kind and kind.words[0].upper() != ("VAWT" if is_vertical else "HAWT"):
        raise InputError(f"{kind.where}: the columns of the blade data are of the other kind.")
    if "NUMBLADES" in settings:
        given = given.over({"blades": settings["NUMBLADES"].whole_number()})
    given.require("blades")

    starts = {line.words[0].upper() for line in lines}
    notes = [f"no {what}, which the file has." for key, what in _NOT_READ.items() if key in starts]
    if unused := columns.keys() - {*wanted, "TOFFSET"}:
        notes.append(f"the blade takes nothing from the columns {', '.join(sorted(unused))}.")
    airfoils = station_airfoils(names, path.parent, given.airfoils, notes)
    name = {"name": settings["OBJECTNAME"].words[0]} if "OBJECTNAME" in settings else {}
    if not is_vertical:
        ends = {"hub_radius": columns["POS"][0], "tip_radius": columns["POS"][-1]}
        blade = _horizontal(columns) | {"airfoil": airfoils}
        return horizontal_mapping(given.over(ends), blade, notes) | name

    given.refuse("the file is of a vertical blade", "cone", "tilt")
    flag = settings.get("INVERTEDFOILS")
    inverted = flag and flag.words[0].lower() in ("1", "true")
    blade = _vertical(columns) | {"suction_side": "outward" if inverted else "inward"}
    struts = [_strut(block, path.parent, notes) for block in _strut_blocks(lines)]
    notes.append("no shaft." if struts else "no struts and no shaft.")
    keys = {"kind": "vawt", "blade": blade | {"airfoil": airfoils}, "struts": struts}
    return keys | {"assumed": notes} | name | given.numbers()


def _settings(lines: list[Line]) -> dict[str, Line]:
    return {line.words[1].upper(): line for line in lines if len(line.words) > 1}


def _table(lines: list[Line]) -> tuple[dict[str, Floats], list[str]]:
    """The columns of numbers by their headings, and each station's polar file."""
    start = next(i for i, line in enumerate(lines) if re.match(SIGNATURE, line.text, re.I))
    if unit := re.search(r"\w+ ?\[(mm|cm|in|ft|rad)\]", lines[start].text, re.IGNORECASE):
        raise InputError(f"QBlade takes metres and degrees, but the heading is {unit[0]}.")
    headings = _UNIT.sub("", lines[start].text).upper().split()
    headings = [_SPELLINGS.get(h, h) for h in headings[: headings.index("POLAR_FILE")]]
    rows = [*takewhile(lambda line: not _ends_table(line), lines[start + 1 :])]
    if not 2 <= len(rows) <= MAX_STATIONS:
        raise InputError(f"its blade data must have from 2 to {MAX_STATIONS} stations.")
    numbers = np.array([line.row(len(headings))[: len(headings)] for line in rows])
    for line in rows:
        if len(line.numbers) > len(headings) or len(line.words) <= len(headings):
            raise InputError(f"{line.where}: expected {len(headings)} numbers and a polar file.")
    names = [" ".join(line.words[len(headings) :]).replace("\\", "/") for line in rows]
    return dict(zip(headings, numbers.T, strict=True)), names


def _ends_table(line: Line) -> bool:
    return bool(re.match(r"--|(STRUT|AFC|BDAMAGE)_\d", line.words[0], re.IGNORECASE))


def _horizontal(columns: dict[str, Floats]) -> dict[str, Any]:
    """The offsets place the point P_AXIS of the chord, and ours the quarter chord."""
    aft, twist = (0.25 - columns["P_AXIS"]) * columns["CHORD"], np.radians(columns["TWIST"])
    offsets = {
        "sweep": (columns["OFFSET_X"] + aft * np.cos(twist)).round(9),
        "prebend": 0 - (columns["OFFSET_Y"] + aft * np.sin(twist)).round(9),
    }
    blade = {"radius": columns["POS"], "chord": columns["CHORD"], "twist": columns["TWIST"]}
    return blade | {name: values for name, values in offsets.items() if values.any()}


def _vertical(columns: dict[str, Floats]) -> dict[str, Any]:
    if np.any(columns.get("TOFFSET", 0)):
        raise InputError(
            "its TOFFSET is not 0, and QBlade's sign for it is not documented. Set it to 0, and "
            "move the blade along its chord by P_AXIS instead."
        )
    ours = ("height", "chord", "radius", "pitch", "helix", "mount")
    return {key: columns[theirs] for key, theirs in zip(ours, _VERTICAL, strict=True)}


def _strut_blocks(lines: list[Line]) -> list[list[Line]]:
    starts = [i for i, line in enumerate(lines) if re.fullmatch(r"STRUT_\d+", line.words[0])]
    return [[*takewhile(lambda line: line.words[0][:4] != "END_", lines[i:])] for i in starts]


def _strut(block: list[Line], folder: Path, notes: list[str]) -> dict[str, Any]:
    settings = _settings(block)
    keys = {"height": "HGTBLD", "root_height": "HGTHUB", "chord": "CHORDBLD"}
    keys |= {"root_chord": "CHORDHUB", "airfoil": "POLAR"}
    if missing := [key for key in keys.values() if f"{key}_STR" not in settings]:
        raise InputError(f"{block[0].where}: this strut has no {missing[0]}_STR.")
    polar = settings[f"{keys.pop('airfoil')}_STR"].words[0].replace("\\", "/")
    for key, what in (
        ("ANGLE_STR", "is level with its motion"),
        ("DSTHUB_STR", "reaches the axis"),
    ):
        if key in settings and settings[key].row(1)[0]:
            notes.append(f"{block[0].words[0]} {what}, despite its {key}.")
    strut = {name: settings[f"{key}_STR"].row(1)[0] for name, key in keys.items()}
    return strut | {"airfoil": str((folder / polar).absolute())}
