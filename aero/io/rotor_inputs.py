"""What every reader of rotors shares.

That is the facts that a user gives beside a file, the search for the airfoils that a file names,
and the signs that its numbers are not metres and degrees.
"""

import inspect
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, finite
from aero.core.errors import InputError, did_you_mean
from aero.core.fluid import AIR, DENSEST_GAS, Fluid
from aero.io.rotor_schema import plain_keys
from aero.io.text import exists
from aero.rotor.common import is_like
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor

SEA_WATER = Fluid(1025.0, 1.06e-6)  # OpenFAST's density, and the viscosity near 20 °C
_MOST_LOADED = 0.75  # of the tip radius: the part of a blade whose passing of the tower counts most
_LIKE_A_PATH = re.compile(r"[/\\]|\.[A-Za-z]{2,4}$")
# About twice those of the largest reference turbines.
_LARGEST_RADIUS = 300.0
_LARGEST_CHORD = 15.0
_LEAST_TWIST = 0.02  # less is no twist, in either unit
_LEAST_REACH = 0.75  # of the tip radius; the middle of the last of three equal elements is at 0.83


@dataclass(frozen=True, kw_only=True)
class Given:
    """The keyword arguments of `load_rotor`."""

    blades: float | None = None
    hub_radius: float | None = None
    tip_radius: float | None = None
    cone: float | None = None
    tilt: float | None = None
    hub_height: float | None = None
    airfoils: str | Path | Sequence[Any] | Mapping[Any, Any] | None = None

    def __post_init__(self) -> None:
        for name, value in self.numbers().items():
            if finite(name, value).ndim:
                raise InputError(f"{name} must be one number.")
            object.__setattr__(self, name, float(value))

    def numbers(self) -> dict[str, float]:
        """Those that were given, under their keys in a rotor file."""
        names = [field.name for field in fields(self) if field.name != "airfoils"]
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def over(self, found: Mapping[str, float]) -> "Given":
        """With what a file says wherever the user has said nothing."""
        merged: dict[str, Any] = {**found, **self.numbers()}
        return replace(self, **merged)

    def require(self, *names: str) -> None:
        """Ask for those of `names` that neither the user nor the file has given."""
        missing = [name for name in names if getattr(self, name) is None]
        if missing:
            flags = " ".join(f"--{name.replace('_', '-')} …" for name in missing)
            raise InputError(
                f"this file does not give {', '.join(missing)}. Make a rotor file with "
                f"`aero convert FILE rotor.yaml {flags.replace('--airfoils', '--airfoil')}`, "
                f"or pass {', '.join(f'{name}=' for name in missing)} to load_rotor."
            )

    def refuse(self, reason: str, *names: str) -> None:
        """Refuse those of `names` that were given, or with no names any that was."""
        for name in names or [field.name for field in fields(self)]:
            if getattr(self, name) is not None:
                raise InputError(f"{name} cannot be given: {reason}.")


class AirfoilFinder:
    """Resolves entries against a rotor file's own polars, its folder and then `load_polar`."""

    def __init__(self, folder: Path, own: Mapping[str, Polar] | None = None) -> None:
        self.folder, self.own = folder, own or {}
        self.found: dict[str, Polar] = {}

    def __call__(self, entry: Any, field: str = "airfoil") -> Polar:
        if isinstance(entry, Polar):
            return entry
        if isinstance(entry, str | int) and str(entry) in self.own:
            return self.own[str(entry)]
        if repr(entry) not in self.found:
            try:
                self.found[repr(entry)] = self._load(entry)
            except InputError as error:
                raise InputError(f"{field}: {error}") from None
        return self.found[repr(entry)]

    def _load(self, entry: Any) -> Polar:
        from aero.io.polar_loader import load_polar

        options = plain_keys(entry) if isinstance(entry, Mapping) else {"source": entry}
        known = inspect.signature(load_polar).parameters
        for key, value in options.items():
            if key not in known:
                hint = did_you_mean(key, known) or f" The keys here are: {', '.join(known)}."
                raise InputError(f"unknown key {key!r:.40}.{hint}")
            if isinstance(value, list):
                options[key] = tuple(value)
        source = options.pop("source", None)
        if isinstance(source, bool) or not isinstance(source, str | Path | int) or source == "":
            raise InputError(f"give a name, a file or {{source: name}}, not {entry!r:.40}.")
        return load_polar(self._located(str(source).strip()), **options)

    def _located(self, source: str) -> str:
        path = self.folder / source.replace("\\", "/")
        return str(path.absolute()) if exists(path) or _LIKE_A_PATH.search(source) else source


def horizontal_mapping(
    given: Given, blade: Mapping[str, Any], assumed: Sequence[str]
) -> dict[str, Any]:
    """The keys of a rotor file, with what had to be assumed. `blade` runs from root to tip."""
    radius = np.round(blade["radius"], 9)
    notes = list(assumed)
    for key, station, value in (
        ("hub_radius", "first", radius[0]),
        ("tip_radius", "last", radius[-1]),
    ):
        if getattr(given, key) is None:
            notes.append(f"{key} is that of the {station} station, {value:g} m.")
    if level := [key for key in ("cone", "tilt") if getattr(given, key) is None]:
        notes.append(f"no {' or '.join(level)}.")
    ends = {"hub_radius": radius[0], "tip_radius": radius[-1]}
    whole = {**blade, "radius": radius}
    return {"kind": "hawt", **ends, **given.numbers(), "blade": whole, "assumed": notes}


def pitch_table(where: str, winds: Floats, degrees: Floats) -> list[list[float]]:
    """The `min_pitch_table` of a rotor file's limits."""
    if winds.ndim != 1 or winds.shape != degrees.shape:
        raise InputError(f"{where} has {degrees.size} pitches for {winds.size} wind speeds.")
    return [
        [wind, round(pitch, 6)]
        for wind, pitch in zip(winds.tolist(), degrees.tolist(), strict=True)
    ]


def fluid_keys(density: float | None, viscosity: float | None) -> dict[str, Any]:
    """The `fluid` of a rotor file, unless it is standard air. The viscosity is kinematic."""
    usual = SEA_WATER if (density or 0.0) > DENSEST_GAS else AIR
    fluid = Fluid(density or usual.density, viscosity or usual.kinematic_viscosity)
    return {} if is_like(fluid, AIR) else {"fluid": asdict(fluid)}


def tower_keys(
    keys: Mapping[str, Any],
    height: Floats,
    diameter: Floats,
    cd: Floats,
    overhang: float,
    is_downwind: bool,
    notes: list[str],
) -> dict[str, Any]:
    """The `tower` of the rotor file `keys`, or a note if it cannot be placed."""
    if height[0] > height[-1]:  # it hangs from a floating platform
        height, diameter, cd = height[::-1], diameter[::-1], cd[::-1]
    if "hub_height" not in keys or diameter.min() <= 0 or overhang <= diameter[-1] / 2:
        notes.append("no tower: the file does not place it on the ground and clear of the hub.")
        return {}
    distinct = np.diff(height, prepend=-np.inf) > 0  # a step in the wall repeats a height
    passed = keys["hub_height"] - _MOST_LOADED * keys["tip_radius"]
    tower = {
        "diameter": diameter[distinct],
        "height": height[distinct],
        "overhang": round(overhang, 6),
        "rotor_side": "downwind" if is_downwind else "upwind",
        "cd": round(float(np.interp(passed, height, cd)), 6),
    }
    return {"tower": tower}


def length_doubt(radius: float, chord: float, height: float = 0.0) -> str | None:
    """Why a rotor's largest dimensions seem to be millimetres, if they do."""
    for name, value, most in (
        ("chord", chord, _LARGEST_CHORD),
        ("radius", radius, _LARGEST_RADIUS),
        ("height", height, 2 * _LARGEST_RADIUS),
    ):
        if value > most:
            return f"a {name} of {value:g} m is beyond any turbine. Is it in millimetres?"
    return None


def twist_doubt(twist: Floats) -> str | None:
    """Why the twist seems to be in radians, if it does."""
    if abs(twist).max() <= math.pi / 2 and np.ptp(twist) > _LEAST_TWIST:
        return f"twist runs only from {twist.min():g}° to {twist.max():g}°. Is it in radians?"
    return None


def reach_doubt(last: float, tip_radius: float) -> str | None:
    """Why the stations seem not to belong to this tip radius, if they do."""
    if last < _LEAST_REACH * tip_radius:
        return (
            f"the last station is at {last:g} m, far short of tip_radius ({tip_radius:g} m). "
            "Are the stations r/R, or is tip_radius the diameter?"
        )
    return None


def unit_doubt(rotor: Rotor) -> str | None:
    """Why a rotor seems not to be in metres and degrees, if it does."""
    chord = rotor.blade.chord.max()
    if not isinstance(rotor, VerticalRotor):
        return (
            length_doubt(rotor.radius, chord)
            or twist_doubt(rotor.blade.twist)
            or reach_doubt(rotor.blade.radius[-1], rotor.tip_radius)
        )
    schedule = rotor.pitch_schedule
    if schedule and schedule.azimuth[-1] < 2 * math.pi + 0.02:
        return f"pitch_schedule.azimuth ends at {schedule.azimuth[-1]:g}°. Is it in radians?"
    return length_doubt(rotor.radius, chord, rotor.height)
