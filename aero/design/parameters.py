"""The parameters that a study can vary or hold fixed, by name."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import aero
from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, finite, positive
from aero.core.errors import InputError, did_you_mean
from aero.design import geometry
from aero.result.case import make_case
from aero.rotor.kinds import Rotor
from aero.rotor.material import Material, checked_material
from aero.solver.conditions import CONDITIONS, SETTINGS


class _Parameter(NamedTuple):
    unit: str
    apply: Callable[[Any, Any], Rotor]
    kinds: tuple[str, ...] = ("vawt", "hawt")


def _field(name: str) -> Callable[[Any, Any], Rotor]:
    return lambda rotor, value: geometry.draft(rotor, **{name: value})


_VAWT, _HAWT = ("vawt",), ("hawt",)
# Applied in this order, so that solidity holds whatever the blades and the radius become.
_FIRST = {
    "scale": _Parameter("", lambda r, v: geometry.resized(r, radial=v, axial=v, chord=v)),
    "hub_height": _Parameter("m", _field("hub_height")),
    "radius": _Parameter("m", lambda r, v: geometry.resized(r, radial=v / r.radius)),
    "diameter": _Parameter("m", lambda r, v: geometry.resized(r, radial=v / 2 / r.radius)),
    "height": _Parameter("m", lambda r, v: geometry.resized(r, axial=v / r.height), _VAWT),
    "aspect_ratio": _Parameter(
        "", lambda r, v: geometry.resized(r, axial=2 * v * r.radius / r.height), _VAWT
    ),
    "blades": _Parameter("", _field("blades")),
    "airfoil": _Parameter(
        "", lambda r, v: geometry.with_blade(r, airfoil=[v] * r.blade.chord.size)
    ),
    "material": _Parameter("", geometry.with_material),
    "wall": _Parameter("m", lambda r, v: geometry.with_blade(r, wall=v + 0 * r.blade.chord)),
    "mount": _Parameter("", geometry.with_mount, _VAWT),
    "helix": _Parameter("deg", geometry.with_helix, _VAWT),
    "shaft_diameter": _Parameter("m", _field("shaft_diameter"), _VAWT),
    "strut_chord": _Parameter("m", geometry.strut_chord, _VAWT),
    "strut_material": _Parameter("", lambda r, v: geometry.with_struts(r, "material", v), _VAWT),
    "strut_wall": _Parameter("m", lambda r, v: geometry.with_struts(r, "wall", v), _VAWT),
    "cone": _Parameter("deg", _field("cone"), _HAWT),
    "tilt": _Parameter("deg", _field("tilt"), _HAWT),
}
_LAST = {
    "chord": _Parameter("m", lambda r, v: geometry.chord_times(r, v / r.mean_chord)),
    "solidity": _Parameter("", lambda r, v: geometry.chord_times(r, v / r.solidity)),
    "pitch": _Parameter("deg", geometry.pitched),
    "mass": _Parameter("kg/m", lambda r, v: geometry.with_blade(r, mass=v)),
}
CHORDS, TWISTS = ([f"{field}_{place}" for place in geometry.PLACES] for field in ("chord", "twist"))
_HARMONICS = [
    f"pitch_{wave}{n}" for n in range(1, geometry.HARMONICS + 1) for wave in ("sin", "cos")
]
_STATION_UNITS = {
    "vawt": {
        "height": "m",
        "radius": "m",
        "chord": "m",
        "mount": "",
        "pitch": "deg",
        "helix": "deg",
        "airfoil": "",
        "wall": "m",
    },
    "hawt": {"radius": "m", "chord": "m", "twist": "deg", "airfoil": "", "wall": "m"},
}
_POSITIVE = {"blades", "scale", "radius", "diameter", "height", "aspect_ratio", "chord", "solidity"}
_RIVALS = (
    ("tsr", "rpm"),
    ("scale", "radius", "diameter"),
    ("height", "aspect_ratio"),
    ("chord", "solidity"),
    *((whole, place) for whole in ("chord", "solidity") for place in CHORDS),
)

_OPERATING = {name: each.unit for name, each in CONDITIONS.items()}
FLUID = {"density": "kg/m³", "viscosity": "m²/s"}


def is_airfoil(name: str) -> bool:
    return name == "airfoil" or name.startswith("blade.airfoil")


def is_named(name: str) -> bool:
    """Whether a parameter's values are things with names, and not numbers."""
    return is_airfoil(name) or name.endswith("material")


def as_thing(name: str, value: Any) -> Polar | Material | None:
    """The polar or the material that a value of such a parameter stands for."""
    return as_polar(value) if is_airfoil(name) else checked_material(name, value)


def name_of(value: Any) -> str:
    """What a table shows for a polar or a material."""
    return str(value.name or value) if isinstance(value, Polar | Material) else str(value)


def vary(rotor: geometry.AnyRotor, **values: Any) -> geometry.AnyRotor:
    """A copy of a rotor with some of its geometry changed.

    Args:
        rotor: From `aero.load_rotor`.
        **values: Parameters by name, in metres and degrees: `solidity`, `chord`, `blades`, `pitch`,
            `airfoil`, `radius`, `scale` and the others that the page on design studies lists.
            They are applied together, and only the outcome has to be a valid rotor.

    Example:
        >>> vary(aero.load_rotor("delft-h"), solidity=0.2, blades=3).blades
        3
    """
    units_of(rotor, values, operating=False)
    for name, value in values.items():
        values[name] = as_thing(name, value) if is_named(name) else _number(name, value)
    with np.errstate(all="ignore"):  # a draft that cannot exist is refused once it is finished
        return geometry.finished(_drafted(rotor, values))


def _drafted(rotor: geometry.AnyRotor, values: dict[str, Any]) -> geometry.AnyRotor:
    changed: Any = rotor
    for name in (name for name in _FIRST if name in values):
        changed = _FIRST[name].apply(changed, values[name])
    if stations := {name: value for name, value in values.items() if name.startswith("blade.")}:
        changed = geometry.at_stations(changed, stations)
    for field, names in (("chord", CHORDS), ("twist", TWISTS)):
        if wanted := {name: values[name] for name in names if name in values}:
            changed = geometry.through_places(changed, field, wanted)
    if amplitudes := {name: values[name] for name in _HARMONICS if name in values}:
        changed = geometry.with_harmonics(changed, amplitudes)
    for name in (name for name in _LAST if name in values):
        changed = _LAST[name].apply(changed, values[name])
    return changed


def present_value(rotor: Any, name: str) -> float:
    """The value at which a continuous geometry parameter leaves `rotor` much as it is."""
    if station := geometry.STATION_NAME.fullmatch(name):
        values = getattr(rotor.blade, station[1])
        return 0.0 if values is None else float(values[int(station[2])])
    if name in CHORDS + TWISTS:
        return geometry.at_places(rotor, name[:5])[name]
    derived: dict[str, Callable[[], Any]] = {
        "scale": lambda: 1.0,
        "diameter": lambda: 2 * rotor.radius,
        "aspect_ratio": lambda: rotor.height / (2 * rotor.radius),
        "chord": lambda: rotor.mean_chord,
        "mount": lambda: rotor.blade.mount.mean(),
        "mass": lambda: 0.0 if rotor.blade.mass is None else rotor.blade.mass.mean(),
        "wall": lambda: 0.0 if rotor.blade.wall is None else rotor.blade.wall.mean(),
        "strut_wall": lambda: (rotor.struts[0].wall or 0.0) if rotor.struts else 0.0,
        "helix": lambda: rotor.blade.helix[-1] - rotor.blade.helix[0],
        "strut_chord": lambda: rotor.struts[0].chord if rotor.struts else 0.0,
    }
    return float(derived[name]() if name in derived else getattr(rotor, name, None) or 0.0)


def operating_units(rotor: Rotor) -> dict[str, str]:
    """The conditions that a study can vary. A name that geometry has too, as `pitch`, is that."""
    geometric = {name for name, p in (_FIRST | _LAST).items() if rotor.kind in p.kinds}
    return {name: unit for name, unit in _OPERATING.items() if name not in geometric}


def any_unit(name: str) -> str:
    """A parameter's unit where the rotor is not known; "" for a name that none has."""
    if station := geometry.STATION_NAME.fullmatch(name):
        return (_STATION_UNITS["vawt"] | _STATION_UNITS["hawt"]).get(station[1], "")
    units = {name: p.unit for name, p in (_FIRST | _LAST).items()} | _OPERATING | FLUID
    return (units | dict.fromkeys(CHORDS, "m") | dict.fromkeys(TWISTS + _HARMONICS, "deg")).get(
        name, ""
    )


def units_of(rotor: Rotor, names: Iterable[str], *, operating: bool = True) -> dict[str, str]:
    """The unit of each name. Refuses one that is unknown, or that another contradicts."""
    if not isinstance(rotor, Rotor):
        raise InputError(f"rotor must come from aero.load_rotor, but is {rotor!r:.60}.")
    known = {name: p.unit for name, p in (_FIRST | _LAST).items() if rotor.kind in p.kinds}
    if rotor.kind == "vawt":
        known |= dict.fromkeys(_HARMONICS, "deg")
    else:
        known |= dict.fromkeys(CHORDS, "m") | dict.fromkeys(TWISTS, "deg")
    if operating:
        known |= operating_units(rotor) | FLUID
    units = {n: known[n] if n in known else _station_unit(rotor, str(n), known) for n in names}
    for rivals in _RIVALS:
        if len(given := [name for name in rivals if name in units]) > 1:
            raise InputError(f"{given[0]} and {given[1]} set the same thing. Give one of them.")
    return units


def _station_unit(rotor: Rotor, name: str, known: Iterable[str]) -> str:
    station, count = geometry.STATION_NAME.fullmatch(name), rotor.blade.chord.size
    if not station or station[1] not in _STATION_UNITS[rotor.kind]:
        hint = did_you_mean(name, known) or f" Known: {', '.join(known)}, blade.chord[0]."
        raise InputError(f"{name!r:.60} is no parameter that this rotor can vary here.{hint}")
    if not -count <= int(station[2]) < count:
        raise InputError(f"{name}: the blade's stations are numbered from 0 to {count - 1}.")
    return _STATION_UNITS[rotor.kind][station[1]]


def as_polar(airfoil: Any) -> Polar:
    return airfoil if isinstance(airfoil, Polar) else aero.load_polar(airfoil)


def _number(name: str, value: Any) -> float:
    array = (positive if name in _POSITIVE else finite)(name, value)
    if np.ndim(array):
        raise InputError(f"{name} must be one number here.")
    return float(array)


def fixed_conditions(
    rotor: Rotor, given: Mapping[str, Any], varied: Iterable[str]
) -> dict[str, Any]:
    """`given` without its Nones, checked as `aero.performance` would check it."""
    known = [*CONDITIONS, *SETTINGS]
    fixed = {name: value for name, value in given.items() if value is not None}
    for name, value in fixed.items():
        if name not in known:
            hint = did_you_mean(name, known) or f" Known: {', '.join(known)}."
            raise InputError(f"{name!r} is no operating condition.{hint}")
        if name in varied:
            raise InputError(f"{name} is both varied and fixed. Give it once.")
        if np.iterable(value) and not isinstance(value, str):
            raise InputError(f"{name} is fixed, so it takes one value. Or list it as a parameter.")
    units_of(rotor, [*varied, *(name for name in fixed if name not in SETTINGS)])
    numbers = {name: value for name, value in fixed.items() if name not in SETTINGS}
    stand_ins: dict[str, Any] = {"wind_speed": 1.0, "rpm" if "rpm" in fixed else "tsr": 1.0}
    case = make_case(rotor, **stand_ins | fixed)
    return fixed | {name: case.given[name] for name in numbers} | {"model": case.model}


def listed(name: str, given: Any) -> list[Any]:
    """The values of a parameter that takes airfoils or materials."""
    single = isinstance(given, str | Path | Mapping) or not np.iterable(given)
    values = [given] if single else [*given]
    if not values:
        raise InputError(f"{name} has no values.")
    return values


def latin_hypercube(samples: int, dimensions: int, seed: int) -> Floats:
    from scipy.stats import qmc

    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 up, not {seed!r}.")
    return qmc.LatinHypercube(dimensions, seed=seed).random(samples)
