"""Loading a rotor by name or from a file, and saving one."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

import numpy as np

from aero.airfoil.polar import Polar, has_generated_levels
from aero.core.arrays import Floats, finite
from aero.core.errors import InputError, did_you_mean
from aero.core.files import bundled, write_text
from aero.core.fluid import Fluid
from aero.core.limits import MAX_STATIONS
from aero.io.formats import (
    Format,
    blade_table,
    cactus_case,
    identify,
    openfast,
    qblade_blade,
    windio,
)
from aero.io.plain_yaml import dump_yaml, parse_yaml
from aero.io.polar_file import is_polar_file
from aero.io.rotor_inputs import AirfoilFinder, Given, unit_doubt
from aero.io.rotor_schema import (
    HorizontalKeys,
    PolarKeys,
    VerticalKeys,
    check_keys,
    oldest_format,
)
from aero.io.table import parse_table, read_table
from aero.io.text import exists, read_text
from aero.io.workbook import is_workbook
from aero.rotor.common import EndPlate, Limits, facing
from aero.rotor.horizontal import HorizontalBlade, HorizontalRotor, Tower
from aero.rotor.kinds import Rotor
from aero.rotor.material import Material
from aero.rotor.vertical import PitchSchedule, Strut, VerticalBlade, VerticalRotor

# Each reader takes the text, the path and what the user gave, and returns a rotor file's keys.
ROTOR_FORMATS = (
    Format("QBlade", qblade_blade.SIGNATURE, qblade_blade.read),
    Format("CACTUS", cactus_case.SIGNATURE, cactus_case.read),
    Format("OpenFAST or AeroDyn", openfast.SIGNATURE, openfast.read),
)
_YAML_KEY = re.compile(r'(^|[{,]) *"?(kind|components)"? ?:', re.IGNORECASE | re.MULTILINE)
_BLADE_DEFAULTS = {"pitch": 0.0, "helix": 0.0}
_ARRAYS = ("alpha", "re", "ti", "cl", "cd", "cm")
_POINTED_TIP = 1e-3  # of the largest chord, in place of none


def bundled_rotors() -> list[str]:
    """The names that `load_rotor` knows."""
    return sorted(path.stem for path in bundled("rotors").glob("*.yaml"))


def load_rotor(
    source: str | Path | Mapping[str, Any],
    *,
    blades: int | None = None,
    hub_radius: float | None = None,
    tip_radius: float | None = None,
    cone: float | None = None,
    tilt: float | None = None,
    hub_height: float | None = None,
    airfoils: str | Path | Sequence[Any] | Mapping[Any, Any] | None = None,
) -> Rotor:
    """A rotor from a bundled name, a file, or a mapping with the keys of a rotor file.

    A file may also be a windIO turbine, an OpenFAST or AeroDyn input file, or a blade table. The
    keywords give what those lack. Whatever else had to be assumed or left out is listed in the
    rotor's `assumed`, and repeated in the notes of every result.

    Args:
        source: A name that `aero list` shows, a path or a mapping.
        blades: How many there are.
        hub_radius: From the axis to the blade's root, in m.
        tip_radius: From the axis to its tip, in m.
        cone: Degrees by which the blades lean upwind.
        tilt: Degrees by which the upwind end of the shaft is lifted.
        hub_height: Above ground, in m.
        airfoils: One airfoil for the whole blade, a list in the order of the numbers that the
            file uses, a mapping from the names that it uses, a folder, or a table with an
            `airfoil` column.

    Returns:
        A frozen vertical-axis or horizontal-axis rotor. `aero.design.vary` makes changed copies.

    Example:
        >>> load_rotor("rm2").blades
        3
    """
    given = Given(
        blades=blades,
        hub_radius=hub_radius,
        tip_radius=tip_radius,
        cone=cone,
        tilt=tilt,
        hub_height=hub_height,
        airfoils=airfoils,
    )
    with np.errstate(over="ignore", invalid="ignore"):  # absurd numbers are refused as infinite
        return _load(source, given)


def _load(source: str | Path | Mapping[str, Any], given: Given) -> Rotor:
    if isinstance(source, Mapping):
        return rotor_from_mapping(_from_document(source, given))
    path = _locate(source)
    try:
        return rotor_from_mapping(_from_file(path, given), folder=path.parent, name=path.stem)
    except InputError as error:
        message = str(error)
        raise InputError(
            message if message.startswith(str(path)) else f"{path}: {message}"
        ) from None


def is_rotor(source: str) -> bool:
    """Whether a name or a file is meant as a rotor rather than as a polar."""
    if source.strip().lower() in bundled_rotors():
        return True
    if not exists(source) or Path(source).is_dir():
        return Path(source).suffix.lower() in (".yaml", ".yml")
    if is_workbook(source):
        return blade_table.recognises(" ".join(read_table(source).headings))
    text = read_text(source)
    if _YAML_KEY.search(text) or identify(ROTOR_FORMATS, text):
        return True
    return blade_table.recognises(text) and not is_polar_file(source)


def save_rotor(rotor: Rotor, path: str | Path) -> None:
    """Write a YAML file that loads as the same rotor.

    It names a polar's file by its relative path, and holds in full any polar that has no file.
    Its `format` is the oldest that can hold the rotor.

    Args:
        rotor: From `load_rotor` or `aero.design.vary`.
        path: The file to write. One that exists is replaced.
    """
    if not isinstance(rotor, Rotor):
        raise InputError(f"save_rotor takes a rotor and then a path, not {rotor!r:.40}.")
    write_text(path, rotor_text(rotor, Path(path).parent))


def rotor_text(rotor: Rotor, folder: Path) -> str:
    """The rotor file that belongs in `folder`."""
    return dump_yaml(rotor_to_mapping(rotor, folder=folder))


def _locate(source: str | Path) -> Path:
    if not isinstance(source, str | Path):
        raise InputError(f"Give a rotor's name, a path or a mapping, not {source!r:.40}.")
    names = bundled_rotors()
    if isinstance(source, str) and source.strip().lower() in names:
        return bundled("rotors") / f"{source.strip().lower()}.yaml"
    path = Path(source)
    if exists(path) and str(source).strip():
        return path
    nearby = [str(file) for file in path.parent.glob("*.y*ml")] if exists(path.parent) else []
    hint = did_you_mean(str(source), names + nearby) or f" Bundled: {', '.join(names)}."
    raise InputError(f"{str(source)!r:.200} is neither a file nor a bundled rotor.{hint}")


def _from_file(path: Path, given: Given) -> Any:
    """The keys of a rotor file, from a file in any format."""
    if is_workbook(path):
        return blade_table.read(read_table(path), path, given)
    text = read_text(path)
    if not _YAML_KEY.search(text):
        if known := identify(ROTOR_FORMATS, text):
            return known.read(text, path, given)
        if path.suffix.lower() not in (".yaml", ".yml", ".json"):
            if not blade_table.recognises(text):
                raise InputError(
                    "not in a known rotor format. Give a rotor file, a table headed radius, chord "
                    f"and twist, or a file of windIO, {', '.join(f.name for f in ROTOR_FORMATS)}."
                )
            return blade_table.read(parse_table(text, str(path)), path, given)
    return _from_document(parse_yaml(text, str(path)), given)


def _from_document(document: Any, given: Given) -> Any:
    if windio.recognises(document):
        return windio.read(document, given)
    given.refuse("a rotor file is complete, so change it there")
    return document


def rotor_from_mapping(document: Any, *, folder: Path = Path(), name: str = "rotor") -> Rotor:
    """Paths in it are relative to `folder`; `name` serves if it has none."""
    keys = check_keys(document)
    given: dict[str, Any] = {"name": name} | keys.given()
    units_checked = given.pop("units_checked", False)
    own = {label: _own_polar(label, table) for label, table in given.pop("polars", {}).items()}
    find = AirfoilFinder(folder, own)
    if keys.fluid:
        given["fluid"] = Fluid(**keys.fluid.given())
    given["limits"] = Limits(**keys.limits.given()) if keys.limits else Limits()
    if len(keys.blade.airfoil) > MAX_STATIONS:
        raise InputError(f"blade.airfoil is beyond the limit of {MAX_STATIONS} stations.")
    airfoils = tuple(find(entry, "blade.airfoil") for entry in keys.blade.airfoil)
    blade: dict[str, Any] = given.pop("blade").given() | {"airfoil": airfoils}
    given["assumed"] = (*given.get("assumed", ()), *_blunted(blade))
    rotor: Rotor
    if isinstance(keys, HorizontalKeys):
        given["tower"] = Tower(**keys.tower.given()) if keys.tower else None
        rotor = HorizontalRotor(blade=HorizontalBlade(**blade), **given)
    else:
        given.pop("shaft", None)
        rotor = VerticalRotor(blade=VerticalBlade(**blade), **given | _extras(keys, find))
    if not units_checked and (doubt := unit_doubt(rotor)):
        raise InputError(
            f"{doubt} Give metres and degrees or, if you did, add 'units_checked: true'."
        )
    return rotor


def _blunted(blade: dict[str, Any]) -> list[str]:
    """Gives a pointed end a trace of chord, for a Reynolds number above 0. Returns the note."""
    chord = blade["chord"]
    pointed = [end for end in (0, -1) if len(chord) > 1 and chord[end] == 0 < max(chord)]
    for end in pointed:
        chord[end] = _POINTED_TIP * max(chord)
    return [f"a chord of 0 at the blade's end is taken as {chord[e]:.2g} m." for e in pointed[:1]]


def _extras(keys: VerticalKeys, find: AirfoilFinder) -> dict[str, Any]:
    schedule = keys.pitch_schedule
    if len(keys.struts or ()) > MAX_STATIONS:
        raise InputError(f"struts is beyond the limit of {MAX_STATIONS} entries.")
    return {
        "struts": tuple(
            Strut(
                airfoil=find(strut.airfoil, "struts.airfoil"),
                **strut.model_dump(exclude={"airfoil"}),
            )
            for strut in keys.struts or ()
        ),
        "shaft_diameter": keys.shaft.diameter if keys.shaft else 0.0,
        "pitch_schedule": PitchSchedule(**schedule.given()) if schedule else None,
    }


def rotor_to_mapping(rotor: Rotor, *, folder: Path | None = None) -> dict[str, Any]:
    """Plain data that `load_rotor` takes. Paths are relative to `folder`, or else absolute."""
    entries, tables = _airfoil_entries(rotor.polars, folder)
    own = _plain(rotor, entries)
    head = {key: own.pop(key) for key in ("name", "description", "assumed") if key in own}
    document = {"kind": rotor.kind} | head | own
    blade = document["blade"]
    if not blade.pop("mount_given", True):
        del blade["mount"]
    for key, values in list(blade.items())[1:]:  # the first key gives the stations
        if not isinstance(values, list):
            continue
        if all(value == _BLADE_DEFAULTS.get(key) for value in values):
            del blade[key]
        elif key != "helix" and all(value == values[0] for value in values):
            blade[key] = values[0]
    if diameter := document.pop("shaft_diameter", 0):
        document["shaft"] = {"diameter": diameter}
    if "tower" in document and len(document["tower"]["diameter"]) == 1:
        document["tower"]["diameter"] = document["tower"]["diameter"][0]
    if limits := document.pop("limits"):
        document["limits"] = limits
    if unit_doubt(rotor):
        document["units_checked"] = True
    return {"format": oldest_format(document)} | document | ({"polars": tables} if tables else {})


def _plain(value: Any, entries: dict[Polar, Any]) -> Any:
    """A part of a rotor as plain data, without the fields that are at their defaults."""
    if isinstance(value, Polar):
        entry = entries[value]
        return dict(entry) if isinstance(entry, dict) else entry
    if isinstance(value, Material) and value.name:
        return value.name
    if isinstance(value, EndPlate):
        return {"end_plate": float(value.size)}
    if isinstance(value, tuple | list):
        return [_plain(item, entries) for item in value]
    if not hasattr(value, "__dataclass_fields__"):
        return np.asarray(value).tolist()
    return {
        field.name: _plain(getattr(value, field.name), entries)
        for field in fields(value)
        if field.default is MISSING or not np.array_equal(getattr(value, field.name), field.default)
    }


def _own_polar(name: str, keys: PolarKeys) -> Polar:
    given = keys.given()
    given["re_range"] = given.pop("re_min", 0.0), given.pop("re_max", math.inf)
    given["notes"] = tuple(given.get("notes", ()))
    if not 0 < given.get("thickness", 1) <= 1:
        raise InputError(f"polars.{name}.thickness is a fraction of the chord, from 0 to 1.")
    if "cp_min" in given:
        lowest = finite(f"polars.{name}.cp_min", given["cp_min"])
        given["cp_min"] = np.where(lowest < 0, lowest, np.nan)
    given.setdefault("generated", has_generated_levels(given["ti"]))
    if keys.return_sweep:
        given["return_sweep"] = _own_polar(name, keys.return_sweep)
    return Polar(name=name, **given)


def _airfoil_entries(
    polars: Iterable[Polar], folder: Path | None
) -> tuple[dict[Polar, Any], dict[str, Any]]:
    """The entry for each polar in a file in `folder`, and the tables that the file must hold."""
    upright = {polar: facing(polar, False) for polar in polars}  # suction_side flips them again
    entries = {polar: _reference(upright[polar], folder) for polar in upright}
    tables: dict[str, Any] = {}
    for polar in [polar for polar, entry in entries.items() if entry is None]:
        name, copies = polar.name, 1
        while name in entries.values():
            copies += 1
            name = f"{polar.name} ({copies})"
        entries[polar], tables[name] = name, _table(upright[polar])
    return entries, tables


def _reference(polar: Polar, folder: Path | None) -> Any:
    """The name or path that gives this very polar again, or None if there is none."""
    if "source" not in polar.origin:
        return None
    entry = {key: _plain_value(value) for key, value in polar.origin.items()}
    if folder is not None and Path(entry["source"]).is_absolute():
        try:
            entry["source"] = Path(os.path.relpath(entry["source"], folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return None
    try:
        again = AirfoilFinder(folder or Path())(entry)
    except InputError:
        return None
    # A polar may have been altered since it was loaded, and so may its file.
    ours, theirs = _arrays(polar), _arrays(again)
    if (again.generated, again.return_sweep is None) != (polar.generated, not polar.return_sweep):
        return None
    if not all(np.array_equal(values, theirs.get(key, ())) for key, values in ours.items()):
        return None
    return entry if len(entry) > 1 else entry["source"]


def _plain_value(value: Any) -> Any:
    return str(value) if isinstance(value, Path) else np.asarray(value).tolist()


def _table(polar: Polar) -> dict[str, Any]:
    low, high = polar.re_range
    optional = {
        "thickness": polar.thickness,
        "re_min": low,
        "re_max": high if high < math.inf else None,
        "alpha_range": None if tuple(polar.alpha_range) == (-180, 180) else polar.alpha_range,
        "stated_re": polar.stated_re,
        "notes": polar.notes,
    }
    table = {key: _plain_value(value) for key, value in optional.items() if value}
    if polar.generated != has_generated_levels(polar.ti):
        table["generated"] = polar.generated
    if polar.return_sweep:
        table["return_sweep"] = _table(polar.return_sweep)
    return table | {key: values.tolist() for key, values in _arrays(polar).items()}


def _arrays(polar: Polar) -> dict[str, Floats]:
    arrays = {key: getattr(polar, key) for key in _ARRAYS}
    return arrays if polar.cp_min is None else arrays | {"cp_min": np.nan_to_num(polar.cp_min)}
