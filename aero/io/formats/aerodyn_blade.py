"""AeroDyn's blades with their airfoils: versions 14 and 15."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.io.formats import keyed
from aero.io.formats.aerodyn_polar import read_aerodyn
from aero.io.formats.deck_file import DeckFile
from aero.io.plain_yaml import parse_yaml
from aero.io.polar_rows import polar_from_data
from aero.io.rotor_inputs import AirfoilFinder, Given, horizontal_mapping
from aero.io.text import exists, folder_files, read_text

_COLUMNS = ("BlSpn", "BlCrvAC", "BlSwpAC", "BlCrvAng", "BlTwist", "BlChord", "BlAFID")  # in order
_COLUMNS_14 = ("RNodes", "AeroTwst", "DRNodes", "Chord", "NFoil")
# Thickness, and the buoyancy and added mass under water, none of which act on steady loads.
_HARMLESS = re.compile(r"t_c|blcb|blcenb[nt]|blcp[nt]|blca[ntm]")
_TITLE_KEYS = ("blades", "hub_radius", "cone", "tilt", "hub_height")
_IN_TITLE = re.compile(rf"\b({'|'.join(_TITLE_KEYS)})=(-?\d+(?:\.\d+)?(?:e[-+]\d\d)?)(?!\S)")
_FOOTER = "! For rotor-aero: "  # AeroDyn stops reading above it
FOOTER_KEYS = ("rotation", "fluid", "tower", "limits")
"""What a blade file has no place for, and an export keeps below the table."""


def read_main(aerodyn: DeckFile, given: Given, notes: list[str]) -> dict[str, Any]:
    """The keys of a rotor file, from AeroDyn's main file and those that it names."""
    if aerodyn.has("NumFoil"):
        return _read_version_14(aerodyn, given, notes)
    names = {aerodyn.word(f"ADBlFile({n})") for n in (1, 2, 3) if n <= (given.blades or 3)}
    notes += ["all blades are like the first."] * (len(names - {None, "unused"}) > 1)
    blade = aerodyn.follow("ADBlFile(1)")
    files = aerodyn.listed_files("NumAFfiles")
    if given.airfoils is None:
        used = set(_blade_table(blade)["blafid"].tolist())
        polars = {n: _polar(aerodyn, file) for n, file in enumerate(files, 1) if n in used}
        given = replace(given, airfoils=polars)
    return read_blade(blade, given, notes, is_alone=False)


def read_blade(
    file: DeckFile, given: Given, notes: list[str], *, is_alone: bool = True
) -> dict[str, Any]:
    """The keys of a rotor file, from an AeroDyn 15 blade file. Columns go by their headings."""
    table = _blade_table(file)
    given = given.over({key: float(value) for key, value in _IN_TITLE.findall(file.text)})
    if given.airfoils is None and exists(_beside(file.path, int(table["blafid"][0]))):
        beside = {int(n): _beside(file.path, int(n)) for n in table["blafid"]}
        given = replace(given, airfoils=beside)
    given.require("blades", "hub_radius", "airfoils")
    radius = table["blspn"] + (given.hub_radius or 0.0)
    blade = {
        "radius": radius,
        "chord": table["blchord"],
        "twist": table["bltwist"],
        "airfoil": _airfoils(table["blafid"], given.airfoils, notes),
        "prebend": 0 - table.get("blcrvac", np.zeros(1)),  # AeroDyn counts it downwind
        "sweep": table.get("blswpac", 0.0),
    }
    if (extra := file.rows_beyond("NumBlNds")) > 0:
        notes.append(f"NumBlNds leaves out the table's last {extra} rows, as AeroDyn does.")
    known = {name.lower() for name in _COLUMNS}
    if unknown := [name for name in table if name not in known and not _HARMLESS.fullmatch(name)]:
        notes.append(f"the blade takes nothing from the columns {', '.join(unknown):.200}.")
    if is_alone and np.any(table.get("blcb", 0.0)):
        notes.append("no buoyancy, though BlCb marks this as a water turbine: run it with --water.")
    keys = horizontal_mapping(replace(given, tip_radius=radius[-1].round(9)), blade, notes)
    return keys | (_footer(file) if is_alone else {})


def _blade_table(file: DeckFile) -> dict[str, Floats]:
    return file.table("NumBlNds", "BlSpn", "BlTwist", "BlChord", "BlAFID", usual=_COLUMNS)


def _footer(file: DeckFile) -> dict[str, Any]:
    line = file.text.partition(_FOOTER)[2].partition("\n")[0]
    keys = parse_yaml(line, str(file.path))
    return {key: keys[key] for key in FOOTER_KEYS if key in keys} if isinstance(keys, dict) else {}


def _read_version_14(aerodyn: DeckFile, given: Given, notes: list[str]) -> dict[str, Any]:
    """Its nodes are the middles of elements, measured from the axis."""
    if aerodyn.word("SysUnits") == "english":
        raise InputError(f"{aerodyn.path} is in feet and slugs. Convert it to SI.")
    table = aerodyn.table("BldNodes", usual=_COLUMNS_14)
    radius, half = table["rnodes"], table["drnodes"] / 2
    ends = {"hub_radius": max(radius[0] - half[0], 0), "tip_radius": radius[-1] + half[-1]}
    given = given.over({key: round(value, 6) for key, value in ends.items()})
    given.require("blades")
    airfoils = given.airfoils or aerodyn.listed_files("NumFoil")
    blade = {"radius": radius, "chord": table["chord"], "twist": table["aerotwst"]}
    polars = _airfoils(table["nfoil"], airfoils, notes)
    return horizontal_mapping(given, {**blade, "airfoil": polars}, notes)


def _polar(aerodyn: DeckFile, file: Path) -> Polar:
    """An airfoil file, read as the main file's InCol and AFTabMod ask."""
    columns = [int(aerodyn.number(f"InCol_{name}")) for name in ("Alfa", "Cl", "Cd")]
    if not re.search(keyed("NumAlf"), text := read_text(file), re.IGNORECASE | re.MULTILINE):
        return AirfoilFinder(Path())(file)
    if moment := int(aerodyn.get("InCol_Cm") or 0):
        columns.append(moment)
    first_only = aerodyn.get("AFTabMod") == 1
    data = read_aerodyn(text, str(file), columns, int(aerodyn.get("InCol_Cpmin") or 0), first_only)
    # Saving checks whether the file alone gives this polar again, and holds it in full if not.
    return replace(polar_from_data(file.stem, data), origin={"source": str(file.resolve())})


def _airfoils(numbers: Floats, airfoils: Any, notes: list[str]) -> list[Polar]:
    """A polar for each station, from the numbers of their airfoils."""
    if (numbers < 1).any() or (numbers % 1).any():
        raise InputError("the numbers of the airfoils (BlAFID or NFoil) must count from 1.")
    used = sorted({int(number) for number in numbers})
    if isinstance(airfoils, str | Path) and exists(airfoils) and Path(airfoils).is_dir():
        airfoils = _numbered_files(Path(airfoils), used[-1])
        notes.append(f"BlAFID counts the airfoil files in order, from {airfoils[0].name}.")
    if isinstance(airfoils, list | tuple):
        airfoils = dict(enumerate(airfoils, 1))
    if not isinstance(airfoils, Mapping):
        notes += [f"one airfoil stands for all {len(used)} that BlAFID names."] * (len(used) > 1)
        airfoils = dict.fromkeys(used, airfoils)
    entries = {str(number): entry for number, entry in airfoils.items()}
    if missing := [number for number in used if str(number) not in entries]:
        raise InputError(
            f"BlAFID runs to {used[-1]}, but no airfoil is given for {missing[0]}. "
            "List them in the order of AFNames."
        )
    find = AirfoilFinder(Path())
    return [find(entries[str(int(number))], f"airfoil {number:g}") for number in numbers]


def _numbered_files(folder: Path, count: int) -> list[Path]:
    """Files such as Polar_00.dat to Polar_49.dat. Alphabetical order says nothing of others."""
    files = [file for file in folder_files(folder) if re.search(r"\d$", file.stem)]
    files.sort(key=lambda file: (len(file.stem), file.stem))
    series = {file.stem.rstrip("0123456789") for file in files}
    numbers = [int(re.findall(r"\d+", file.stem)[-1]) for file in files]
    if len(series) != 1 or numbers not in ([*range(len(files))], [*range(1, len(files) + 1)]):
        raise InputError(
            f"cannot tell which file in {folder} belongs to which BlAFID. List the {count} "
            "airfoils in the order of AFNames, or load the AeroDyn main file."
        )
    return files


def _beside(blade: Path, number: int) -> Path:
    return blade.with_name(f"{blade.stem}_airfoil_{number:02d}.dat")
