"""Changes to a rotor's geometry, one function for each parameter. Metres and degrees.

Each gives a draft, which is not checked: two changes may be valid only together. `finished`
checks the draft once all are made.
"""

import re
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from aero.core.arrays import Floats, positive
from aero.core.errors import InputError
from aero.rotor.common import EndPlate
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import PitchSchedule, Strut, VerticalRotor

AnyRotor = TypeVar("AnyRotor", bound=Rotor)

PLACES = ("root", "mid", "tip")
HARMONICS = 3
STATION_NAME = re.compile(r"blade\.([a-z]+)\[(-?\d{1,6})\]")
_SCHEDULE_AZIMUTH = np.arange(0.0, 360.0, 10.0)


def draft(part: Any, **changes: Any) -> Any:
    """Like `dataclasses.replace`, without the checks."""
    copy = object.__new__(type(part))
    vars(copy).update({field.name: getattr(part, field.name) for field in fields(part)} | changes)
    return copy


def finished(rotor: AnyRotor) -> AnyRotor:
    """A draft as a real rotor. Raises `InputError` if it cannot exist."""
    parts: dict[str, Any] = {"blade": replace(rotor.blade)}
    if isinstance(rotor, VerticalRotor):
        parts["struts"] = tuple(map(replace, rotor.struts))
    return replace(rotor, **parts)


def with_blade(rotor: AnyRotor, **changes: Any) -> AnyRotor:
    return draft(rotor, blade=draft(rotor.blade, **changes))


def with_mount(rotor: VerticalRotor, mount: float) -> VerticalRotor:
    return with_blade(rotor, mount=np.full(rotor.blade.chord.size, mount), mount_given=True)


def with_helix(rotor: VerticalRotor, lead: float) -> VerticalRotor:
    height = rotor.blade.height
    return with_blade(rotor, helix=lead * (height - height[0]) / np.ptp(height))


def resized(rotor: Any, *, radial: float = 1.0, axial: float = 1.0, chord: float = 1.0) -> Any:
    """Lengths times these factors. A vertical blade's middle keeps its height above ground."""
    blade = chord_times(with_blade(rotor, radius=rotor.blade.radius * radial), chord).blade
    blade = draft(blade, wall=_times(blade.wall, chord))
    if isinstance(blade.tip, EndPlate):
        blade = draft(blade, tip=EndPlate(blade.tip.size * chord))
    if isinstance(rotor, HorizontalRotor):
        bends = {name: _times(getattr(blade, name), radial) for name in ("prebend", "sweep")}
        tower = rotor.tower and replace(
            rotor.tower,
            **{
                n: _times(getattr(rotor.tower, n), axial)
                for n in ("diameter", "overhang", "height")
            },
        )
        return draft(
            rotor,
            blade=draft(blade, **bends),
            hub_radius=rotor.hub_radius * radial,
            tip_radius=rotor.tip_radius * radial,
            hub_height=_times(rotor.hub_height, axial),
            tower=tower,
        )
    struts = [
        draft(
            strut,
            height=strut.height * axial,
            root_height=_times(strut.root_height, axial),
            chord=strut.chord * chord,
            root_chord=_times(strut.root_chord, chord),
            wall=_times(strut.wall, chord),
        )
        for strut in rotor.struts
    ]
    return draft(
        rotor,
        blade=draft(blade, height=blade.height * axial),
        struts=struts,
        shaft_diameter=rotor.shaft_diameter * chord,
        hub_height=_times(rotor.hub_height, axial if axial == radial == chord else 1.0),
    )


def _times(value: Any, factor: float | Floats) -> Any:
    return None if value is None else value * factor


def chord_times(rotor: AnyRotor, factor: float | Floats) -> AnyRotor:
    """The sections keep their shape and material, so their mass grows with their area."""
    mass = _times(rotor.blade.mass, factor**2)
    return with_blade(rotor, chord=rotor.blade.chord * factor, mass=mass)


def pitched(rotor: Rotor, pitch: float) -> Rotor:
    if isinstance(rotor, VerticalRotor):
        return with_blade(rotor, pitch=rotor.blade.pitch + pitch)
    return with_blade(rotor, twist=rotor.blade.twist + pitch)


def strut_chord(rotor: VerticalRotor, chord: float) -> VerticalRotor:
    struts = [
        draft(strut, chord=chord, root_chord=_times(strut.root_chord, chord / strut.chord))
        for strut in _struts(rotor, "strut_chord")
    ]
    return draft(rotor, struts=tuple(struts))


def with_struts(rotor: VerticalRotor, name: str, value: Any) -> VerticalRotor:
    struts = _struts(rotor, f"strut_{name}")
    return draft(rotor, struts=tuple(draft(strut, **{name: value}) for strut in struts))


def _struts(rotor: VerticalRotor, parameter: str) -> tuple[Strut, ...]:
    if not rotor.struts:
        raise InputError(f"{parameter} needs struts, and {rotor.name} has none.")
    return rotor.struts


def with_material(rotor: AnyRotor, material: Any) -> AnyRotor:
    """For the blade, and for the struts that have none."""
    changed = with_blade(rotor, material=material)
    if not isinstance(rotor, VerticalRotor):
        return changed
    struts = (draft(strut, material=strut.material or material) for strut in rotor.struts)
    return draft(changed, struts=tuple(struts))


def with_harmonics(rotor: VerticalRotor, amplitudes: dict[str, float]) -> VerticalRotor:
    """Adds sines and cosines of the azimuth to the pitch schedule; keys are as "pitch_sin2"."""
    azimuth = np.radians(_SCHEDULE_AZIMUTH)
    pitch = np.degrees(rotor.pitch_schedule.at(azimuth)[0]) if rotor.pitch_schedule else 0 * azimuth
    for name, amplitude in amplitudes.items():
        pitch += amplitude * (np.sin if "sin" in name else np.cos)(int(name[-1]) * azimuth)
    return draft(rotor, pitch_schedule=PitchSchedule(_SCHEDULE_AZIMUTH, pitch))


def at_places(rotor: HorizontalRotor, field: str) -> dict[str, float]:
    """Chord or twist at the first station, half way and at the last: "chord_root" and so on."""
    values = np.interp([0.0, 0.5, 1.0], _along(rotor), getattr(rotor.blade, field))
    return {f"{field}_{place}": float(value) for place, value in zip(PLACES, values, strict=True)}


def through_places(rotor: HorizontalRotor, field: str, wanted: dict[str, float]) -> HorizontalRotor:
    """Bends chord or twist by a parabola, to take the values wanted and keep its detail."""
    scale, unscale = (np.log, np.exp) if field == "chord" else (np.asarray, np.asarray)
    if field == "chord":
        for name, value in wanted.items():
            positive(name, value)
    change = [
        scale(wanted.get(name, now)) - scale(now) for name, now in at_places(rotor, field).items()
    ]
    along = _along(rotor)
    middle = np.interp(0.5, along, along * (1 - along))  # as `at_places` reads it
    bow = (change[1] - (change[0] + change[2]) / 2) / middle if middle else 0.0
    bend = change[0] * (1 - along) + change[2] * along + bow * along * (1 - along)
    return with_blade(rotor, **{field: unscale(scale(getattr(rotor.blade, field)) + bend)})


def _along(rotor: HorizontalRotor) -> Floats:
    radius = rotor.blade.radius
    return (radius - radius[0]) / np.ptp(radius)


def at_stations(rotor: AnyRotor, values: dict[str, Any]) -> AnyRotor:
    """Sets single stations, named as "blade.chord[2]"."""
    changes: dict[str, list[Any]] = {}
    for name, value in values.items():
        field, index = STATION_NAME.findall(name)[0]
        if (present := getattr(rotor.blade, field)) is None:
            raise InputError(f"{name} needs a {field} for the whole blade first.")
        changes.setdefault(field, [*present])[int(index)] = value
    arrays = {field: np.array(each) for field, each in changes.items() if field != "airfoil"}
    return with_blade(rotor, **{**changes, **arrays})
