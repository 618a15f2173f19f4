"""A blade as a spreadsheet holds it: a row for each station."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from aero.airfoil.polar import Polar
from aero.airfoil.shape import plain_name
from aero.core.arrays import Floats
from aero.core.errors import InputError, did_you_mean
from aero.core.limits import MAX_STATIONS
from aero.io.formats import polar_csv
from aero.io.polar_rows import polar_from_data
from aero.io.rotor_inputs import (
    AirfoilFinder,
    Given,
    horizontal_mapping,
    length_doubt,
    reach_doubt,
    twist_doubt,
)
from aero.io.table import Column, Table, read_table
from aero.io.text import exists, folder_files

_RADIUS = ("radius", "r", "radial_position", "rnodes", "rayon", "radio", "raggio")
_SPAN = ("span", "blspn")
_HEIGHT = ("height", "z", "blade_height", "elevation", "höhe", "hoehe", "hauteur", "altura")
_PERHAPS_HEIGHT = ("h", "y", "span", "z/H", "y/H")
_CHORD = (
    "chord",
    "c",
    "chord_length",
    "blchord",
    "profiltiefe",
    "sehne",
    "corde",
    "cuerda",
    "corda",
)
_ONLY_TWIST = ("twist", "twist_angle", "bltwist", "aerotwst", "verwindung", "vrillage", "torsión")
_TWIST = (*_ONLY_TWIST, "theta", "beta", "θ", "β", "pitch")
_OPTIONAL = {"mount": ["p_axis"], "pitch": [], "helix": ["circangle"]}  # with QBlade's names
_RELATIVE = {"radius": ("r/R", "r_over_R"), "chord": ("c/R", "c_over_R", "chord/R")}
_WORDS = "|".join((*_CHORD, *_RADIUS, *_HEIGHT, "twist"))
_HEADING = re.compile(rf"(?<![a-z])({_WORDS})(?![a-z])(?!\"?\s*:)")
_SLENDEREST = 300.0  # radius over the largest chord; real blades stay below 40
_MOST_PREBEND = 0.2  # of the span
_POLAR_SUFFIXES = ("", ".csv", ".dat", ".txt", ".plr", ".pol", ".xlsx")


def recognises(text: str) -> bool:
    """Whether a line names the chord and another dimension, as a header does."""
    found = (set(_HEADING.findall(line)) for line in text[:100_000].lower().split("\n"))
    return any(len(words) > 1 and words & {*_CHORD} for words in found)


def read(table: Table, path: Path, given: Given) -> dict[str, Any]:
    """The keys of a rotor file. Airfoils that the table names may lie beside `path`."""
    if len(table.rows) > MAX_STATIONS:
        raise InputError(f"{table.name} is beyond the limit of {MAX_STATIONS} stations.")
    reader = _Columns(table, given)
    height = _height_column(table, given)
    is_vertical = height is not None
    blade = reader.vertical(height) if height else reader.horizontal()
    given.require("blades", *["airfoils"] * (not table.find(*polar_csv.SECTION)))
    notes: list[str] = []
    blade["airfoil"] = station_airfoils(reader.airfoil_names(), path.parent, given.airfoils, notes)
    if (np.diff(blade["height" if is_vertical else "radius"]) < 0).all():
        blade = {key: values[::-1] for key, values in blade.items()}
    if unused := [h for i, h in enumerate(table.headings) if h and i not in reader.used]:
        notes.append(f"the blade takes nothing from the columns {', '.join(unused):.200}.")
    notes += table.notes
    if not is_vertical:
        return horizontal_mapping(given, blade, notes) | {"units_checked": True}
    given.refuse("the table is of a vertical blade", "hub_radius", "tip_radius", "cone", "tilt")
    notes.append("no struts and no shaft" + ", and a mount at 0.25." * ("mount" not in blade))
    keys = {"kind": "vawt", "blade": blade, "assumed": notes, "units_checked": True}
    return keys | given.numbers()


def _height_column(table: Table, given: Given) -> Column | None:
    """That of a vertical blade. A horizontal one may have a z too, for its prebend or its span."""
    up, angle = table.find(*_HEIGHT, kind="length"), table.find(*_TWIST, kind="angle")
    across = table.find(*_RADIUS, kind="length") or table.find(*_RELATIVE["radius"])
    if not (across and angle):
        return up if across else None
    is_twisted = np.ptp(table.numbers(angle)) > 0
    if not (up or is_twisted):
        up = table.find(*_PERHAPS_HEIGHT, kind="length")
    if up is None:
        return None
    radius = table.numbers(across) * (1.0 if across.kind else given.tip_radius or 1.0)
    rise, reach = np.ptp(table.numbers(up)), np.ptp(radius)
    is_span = np.isclose(rise, reach, 0.05) and np.ptp(np.sign(np.diff(radius))) == 0
    is_named = up == table.find(*(n for n in _HEIGHT if n != "z" or not is_twisted), kind="length")
    return up if rise > _MOST_PREBEND * reach and (is_named or not is_span) else None


class _Columns:
    """Reads a table's columns in metres and degrees, and remembers which it has used."""

    def __init__(self, table: Table, given: Given) -> None:
        self.table, self.given = table, given
        self.used: dict[int, Column] = {}
        self.bare_lengths = False

    def horizontal(self) -> dict[str, Any]:
        if self.table.find(*_SPAN, kind="length") and not self.table.find(*_RADIUS, kind="length"):
            self.given.require("hub_radius")
            radius = self.length("span", _SPAN) + (self.given.hub_radius or 0.0)
        else:
            radius = self.length("radius", _RADIUS)
        column = self.table.column(*_TWIST, kind="angle")
        twist = self.values(column)
        if not column.unit and (doubt := twist_doubt(twist)):
            raise InputError(
                f"{self.table.name}: {doubt} Head the column 'twist [rad]' or 'twist [deg]'."
            )
        blade = self.checked(
            {"radius": radius, "chord": self.length("chord", _CHORD), "twist": twist}
        )
        if doubt := reach_doubt(radius.max(), self.given.tip_radius or 0.0):
            raise InputError(
                f"{self.table.name}: {doubt} Head such a column 'r/R', or add a row at the tip."
            )
        return blade

    def vertical(self, height: Column) -> dict[str, Any]:
        if not all(self.table.find(*names, kind="length") for names in (_HEIGHT, _RADIUS)):
            raise InputError(
                f"{self.table.name} looks like a vertical blade. If so, give 'height' and 'radius' "
                f"as lengths under those headings. If not, remove '{height.heading}'."
            )
        lengths = {"height": _HEIGHT, "radius": _RADIUS, "chord": _CHORD}
        blade = {key: self.length(key, names) for key, names in lengths.items()}
        for key, names in _OPTIONAL.items():
            if column := self.table.find(key, *names, kind=None if key == "mount" else "angle"):
                blade[key] = self.values(column)
        twist = self.table.find(*_TWIST[:-1], kind="angle")
        if twist and self.values(twist).any():
            raise InputError(
                f"{self.table.name} is a vertical blade, on which '{twist.heading}' could mean two "
                "things. Head it 'pitch' if it turns the leading edge outward, or 'helix' if it "
                f"leads the blade round the axis. For a horizontal one, remove '{height.heading}'."
            )
        return self.checked(blade)

    def airfoil_names(self) -> list[str | None]:
        column = self.table.find(*polar_csv.SECTION)
        if not column:
            return [None] * len(self.table.rows)
        self.used[column.index] = column
        names = self.table.texts(column)
        if "" in names:
            line = self.table.lines[names.index("")]
            raise InputError(f"{self.table.name}, line {line}: {column.heading} is empty.")
        return [*names]

    def values(self, column: Column) -> Floats:
        self.used[column.index] = column
        return self.table.shares(column, 0.02)

    def length(self, key: str, names: tuple[str, ...]) -> Floats:
        relative = self.table.find(*_RELATIVE.get(key, ()))
        if relative and not self.table.find(*names, kind="length"):
            self.given.require("tip_radius")
            return self.values(relative) * (self.given.tip_radius or 0.0)
        column = self.table.column(*names, kind="length")
        self.bare_lengths |= not column.unit
        return self.values(column)

    def checked(self, blade: dict[str, Floats]) -> dict[str, Any]:
        radius, chord = blade["radius"].max(), blade["chord"].max()
        doubt = length_doubt(radius, chord, np.ptp(blade.get("height", 0.0)))
        if radius > _SLENDEREST * chord > 0:
            doubt = f"a radius of {radius:g} does not go with a chord of {chord:g}. Is it in mm?"
        if doubt and self.bare_lengths:
            raise InputError(f"{self.table.name}: {doubt} Give each unit, as in 'chord [mm]'.")
        return blade


def station_airfoils(
    names: list[Any], folder: Path, airfoils: Any, notes: list[str]
) -> list[Polar]:
    """A polar for each station: from `airfoils`, else from a file beside the table, or by name."""
    here = AirfoilFinder(Path())
    if isinstance(airfoils, list | tuple):
        numbered = all(str(name).isdigit() for name in names)
        if not numbered and len(airfoils) in (1, len(names)):
            return [here(entry) for entry in airfoils] * (len(names) // len(airfoils))
        if not numbered:
            raise InputError(f"{len(airfoils)} airfoils are given for {len(names)} stations.")
        airfoils = dict(enumerate(airfoils, 1))
    if names[0] is None:
        return [here(airfoils)] * len(names)
    library = _library(airfoils)
    if library is None:
        notes.append("the one airfoil given stands for those that the table names.")
        return [here(airfoils)] * len(names)
    beside = AirfoilFinder(folder)
    polars = {}
    for name in dict.fromkeys(names):
        entry = library.get(plain_name(name))
        if isinstance(entry, Table):
            polars[name] = polar_from_data(name, polar_csv.read(entry))
        elif entry is not None:
            polars[name] = here(entry)
        elif name.isdigit() and len(name) < 4:
            raise InputError(f"no airfoil is given for the number {name}. List them in order.")
        else:
            file = next((name + s for s in _POLAR_SUFFIXES if exists(folder / (name + s))), name)
            if library:
                hint = did_you_mean(plain_name(name), library)
                notes.append(f"{name} is not among the airfoils given, and is looked up.{hint}")
            try:
                polars[name] = beside(file)
            except InputError as error:
                raise InputError(f"{error} For another, give --airfoil '{name}=SOURCE'.") from None
    return [polars[name] for name in names]


def _library(airfoils: Any) -> dict[str, Any] | None:
    """Airfoils by name, from a mapping, a folder or a table of several; None for one airfoil."""
    if airfoils is None or isinstance(airfoils, Mapping):
        return {plain_name(str(name)): entry for name, entry in (airfoils or {}).items()}
    if not (isinstance(airfoils, str | Path) and exists(airfoils)):
        return None
    path = Path(airfoils)
    if path.is_dir():
        return {plain_name(file.stem): file for file in folder_files(path)}
    try:
        sections = polar_csv.by_section(read_table(path))
    except InputError:  # not a table, so a polar or a shape in another format
        return None
    return {plain_name(name): table for name, table in sections.items()} or None
