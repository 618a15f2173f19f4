"""What the two rotor kinds share: limits, tips, stations and the sense of rotation."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import Any, ClassVar, Literal

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import (
    Floats,
    ReadOnly,
    finite,
    fraction,
    frozen,
    increasing,
    positive,
    within,
)
from aero.core.cells import html_display, html_table
from aero.core.errors import InputError
from aero.core.fluid import AIR, DENSEST_GAS, Fluid
from aero.core.limits import MAX_BLADES, MAX_STATIONS
from aero.rotor.material import checked_material, checked_wall

_UNITS = {
    **dict.fromkeys(("diameter", "height", "radius", "chord", "prebend", "sweep", "wall"), "m"),
    **dict.fromkeys(
        ("hub_height", "hub_radius", "shaft_diameter", "root_height", "root_chord"), "m"
    ),
    **dict.fromkeys(("pitch", "helix", "twist", "cone", "tilt"), "deg"),
    "area": "m²",
    "mass": "kg/m",
}
_WIDEST_PLATE = 30.0  # chords: a disc as wide as a whole rotor still passes


@dataclass(frozen=True)
class Limits:
    """How a turbine may be run. Only schedules and energy studies apply these.

    Args:
        min_rpm: The lowest rotor speed while the turbine generates.
        max_rpm: The highest rotor speed.
        avoid_rpm: Bands (low, high) in which the rotor may not dwell.
        rated_power: The most that it may deliver, in W.
        regulation: Whether "stall" or "pitch" holds the rated power.
        cut_in: The wind speed in m/s at which it starts.
        cut_out: The wind speed in m/s at which it stops.
        min_pitch: The finest pitch that a pitch-regulated rotor may take, in degrees.
        peak_shaving: The fraction of its peak thrust to which a pitch-regulated rotor is held.
        min_pitch_table: Pairs (wind speed in m/s, finest pitch in degrees), with which a controller
            shaves that peak. `peak_shaving` takes its place if both are given.

    Example:
        >>> limits = Limits(min_rpm=5, max_rpm=7.5, rated_power=15e6, regulation="pitch")
    """

    min_rpm: float | None = None
    max_rpm: float | None = None
    avoid_rpm: tuple[tuple[float, float], ...] = ()
    rated_power: float | None = None
    regulation: Literal["stall", "pitch"] = "stall"
    cut_in: float | None = None
    cut_out: float | None = None
    min_pitch: float | None = None
    peak_shaving: float | None = None
    min_pitch_table: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        for name in ("min_rpm", "cut_in"):
            if getattr(self, name) is not None:
                within(name, getattr(self, name), 0, np.inf)
        for name in ("max_rpm", "rated_power", "cut_out"):
            if getattr(self, name) is not None:
                positive(name, getattr(self, name))
        if self.min_pitch is not None:
            within("min_pitch", self.min_pitch, -90, 90)
        if self.peak_shaving is not None:
            fraction("peak_shaving", positive("peak_shaving", self.peak_shaving))
        object.__setattr__(self, "min_pitch_table", _pitch_table(self.min_pitch_table))
        if self.regulation not in ("stall", "pitch"):
            raise InputError(f"regulation must be 'stall' or 'pitch', not {self.regulation!r}.")
        lowest, highest = self.min_rpm or 0.0, self.max_rpm or np.inf
        if lowest > highest:
            raise InputError(f"The limits contradict: min_rpm {lowest:g} > max_rpm {highest:g}.")
        if (self.cut_in or 0.0) >= (self.cut_out or np.inf):
            raise InputError("The limits contradict: cut_in must lie below cut_out.")
        bands = [increasing("a band in avoid_rpm", band) for band in self.avoid_rpm]
        if any(band.size != 2 for band in bands):
            raise InputError("Each band in avoid_rpm needs two numbers: [low, high].")
        object.__setattr__(self, "avoid_rpm", tuple(sorted((*b.tolist(),) for b in bands)))
        for low, high in self.avoid_rpm:
            lowest = high if low < lowest < high else lowest
        if lowest > highest:
            raise InputError("The limits contradict: avoid_rpm covers every allowed speed.")


def _pitch_table(pairs: Any) -> tuple[tuple[float, ...], ...]:
    table = finite("min_pitch_table", pairs)
    if table.size:
        if table.shape[1:] != (2,):
            raise InputError("Each entry of min_pitch_table needs two numbers: [wind, pitch].")
        increasing("the winds of min_pitch_table", table[:, 0])
        within("the pitches of min_pitch_table", table[:, 1], -90, 90)
    return tuple(map(tuple, table.tolist()))


@dataclass(frozen=True)
class EndPlate:
    """A flat plate that closes a blade's free end.

    Args:
        size: Its width across the chord in m, which for a disc is the diameter.
    """

    size: float

    def __post_init__(self) -> None:
        if positive("blade.tip.end_plate", self.size).ndim:
            raise InputError("blade.tip.end_plate must be one number: the plate's width in m.")


Tip = Literal["square", "round"] | EndPlate


@dataclass(frozen=True, eq=False, kw_only=True)
class RotorBase(ReadOnly):
    """The fields of both rotor kinds.

    Args:
        name: For titles and messages.
        blades: How many there are.
        hub_height: Above ground in m, of the hub or of the middle of a vertical blade. Shear
            needs it.
        limits: How the turbine may be run.
        description: Free text: what the rotor is, and where its dimensions come from.
        assumed: The dimensions that are assumptions, not published facts. Results repeat them.
        rotation: "clockwise" or "anticlockwise", seen from above (vertical axis) or from upwind
            (horizontal axis).
        fluid: What the rotor is built to turn in, where that is known. Results are for this fluid
            unless another is given.
    """

    usual_rotation: ClassVar[str]
    name: str
    blades: int
    hub_height: float | None = None
    limits: Limits = field(default_factory=Limits)
    description: str = ""
    assumed: tuple[str, ...] = ()
    rotation: str
    fluid: Fluid | None = None

    def __post_init__(self) -> None:
        blades = within("blades", self.blades, 1, MAX_BLADES)
        if blades.ndim or blades % 1:
            raise InputError(f"blades must be a whole number, not {self.blades}.")
        object.__setattr__(self, "blades", int(blades))
        if self.hub_height is not None:
            positive("hub_height", self.hub_height)
        check_choice("rotation", self.rotation, "clockwise", "anticlockwise")

    @property
    def handedness(self) -> int:
        """1 for the usual sense of rotation, which the models solve; −1 for its mirror image."""
        return 1 if self.rotation == self.usual_rotation else -1

    def _repr_html_(self) -> str:
        """The main dimensions, the blade's stations and the struts, as a notebook shows them."""
        rotor: Any = self
        whole = {"kind": rotor.kind, "blades": self.blades, "diameter": 2 * rotor.radius}
        for name in ("height", "area", "solidity", "rotation", "hub_height", "hub_radius"):
            whole[name] = getattr(self, name, None)
        whole |= {name: getattr(self, name, None) for name in ("cone", "tilt", "shaft_diameter")}
        whole |= {name: getattr(rotor.blade, name, None) for name in ("suction_side", "tip")}
        blade = {part.name: getattr(rotor.blade, part.name) for part in fields(rotor.blade)}
        tables: list[dict[str, Any]] = [
            {name: [value] for name, value in whole.items() if value},
            {name: values for name, values in blade.items() if isinstance(values, np.ndarray)}
            | {"airfoil": [polar.name for polar in blade["airfoil"]]},
        ]
        if struts := getattr(self, "struts", ()):
            names = ("height", "root_height", "chord", "root_chord")
            tables.append(
                {"strut": [strut.airfoil.name for strut in struts]}
                | {name: [getattr(strut, name) for strut in struts] for name in names}
            )
        return html_display(
            self.name,
            [html_table(table, _UNITS) for table in tables],
            filter(None, [self.description]),
            [f"Assumed: {text}" for text in self.assumed],
        )

    def fluid_for(self, given: Fluid | None) -> Fluid:
        """The fluid of a result: the one given, or else the rotor's own, or else standard air.

        A water turbine is refused in a gas, and a wind turbine in a liquid.
        """
        own = self.fluid
        fluid = given or own or AIR
        if own is not None and (own.density > DENSEST_GAS) != (fluid.density > DENSEST_GAS):
            medium = "water" if own.density > DENSEST_GAS else "air"
            raise InputError(
                f"{self.name} turns in {medium} of {own.density:g} kg/m³, not in a fluid of "
                f"{fluid.density:g} kg/m³. Give no fluid, or change `fluid` in the rotor's file."
            )
        return fluid

    def fluid_notes(self, fluid: Fluid) -> tuple[str, ...]:
        """A note if a result is for another fluid than the rotor's own."""
        own = self.fluid
        if own is None or is_like(own, fluid):
            return ()
        return (
            f"This is for a fluid of {fluid.density:g} kg/m³ and {fluid.kinematic_viscosity:.3g} "
            f"m²/s. The rotor's file has {own.density:g} and {own.kinematic_viscosity:.3g}.",
        )


def is_like(one: Fluid, other: Fluid) -> bool:
    """Whether two fluids give the same power within a few tenths of a percent."""
    return math.isclose(one.density, other.density, rel_tol=2e-3) and math.isclose(
        one.kinematic_viscosity, other.kinematic_viscosity, rel_tol=0.03
    )


class FlippedPolar(Polar):
    """The polar of a section that is mounted upside down: that of its mirrored outline."""


@lru_cache(maxsize=256)
def facing(polar: Polar, flipped: bool) -> Polar:
    """`polar` upside down or the right way up, whichever way it is at present."""
    if isinstance(polar, FlippedPolar) == flipped:
        return polar
    low, high = polar.alpha_range
    values = {part.name: getattr(polar, part.name) for part in fields(polar) if part.init}
    values |= {"alpha": 0 - polar.alpha[::-1], "alpha_range": (0 - high, 0 - low)}
    values |= {name: 0 - values[name][..., ::-1] for name in ("cl", "cm")}
    values["cd"] = polar.cd[..., ::-1]
    if polar.cp_min is not None:
        values["cp_min"] = polar.cp_min[..., ::-1]
    if polar.shape is not None:
        values["shape"] = replace(polar.shape, points=polar.shape.points[::-1] * [1, -1])
    if polar.return_sweep:
        values["return_sweep"] = facing(polar.return_sweep, flipped)
    return (FlippedPolar if flipped else Polar)(**values)


def check_choice(name: str, value: object, *choices: str) -> None:
    """Refuse a word that is not among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r:.40}.")


def checked_tip(tip: Any, chord: Floats) -> Tip:
    """A blade's tip, from any way of giving it."""
    if isinstance(tip, Mapping) and [*tip] == ["end_plate"]:
        tip = EndPlate(tip["end_plate"])
    if isinstance(tip, EndPlate):
        if tip.size > _WIDEST_PLATE * chord.max():
            raise InputError(f"blade.tip.end_plate is {tip.size:g} m wide. Is it in millimetres?")
        return tip
    if not isinstance(tip, str) or tip not in ("square", "round"):
        raise InputError(
            f"blade.tip must be square, round or {{end_plate: width in m}}, not {tip!r:.40}."
        )
    return "round" if tip == "round" else "square"


def tip_detail(tip: Tip) -> dict[str, str]:
    """The entry in a rotor's `details` for a tip that is not square."""
    if isinstance(tip, EndPlate):
        return {"tip": "the effect of the end plates"}
    return {"tip": "the rounding of the blade tips"} if tip == "round" else {}


def check_structure(blade: Any) -> None:
    """Puts a blade's mass, material and wall in their checked forms, as far as they are given."""
    material = checked_material("blade.material", blade.material)
    object.__setattr__(blade, "material", material)
    wall = checked_wall("blade", blade.wall, material, blade.chord.max())
    mass = None if blade.mass is None else positive("blade.mass", blade.mass)
    for name, value in (("mass", mass), ("wall", wall)):
        if value is not None:
            object.__setattr__(blade, name, per_station(f"blade.{name}", value, blade.chord.size))


def stations(name: str, value: Any) -> Floats:
    """The increasing places at which a blade is described."""
    array = increasing(name, value)
    if not 2 <= array.size <= MAX_STATIONS:
        raise InputError(f"{name} needs from 2 to {MAX_STATIONS} stations, not {array.size}.")
    return frozen(array)


def per_station(name: str, value: Any, count: int) -> Floats:
    """One number for each station; a single one holds for all."""
    array = finite(name, value)
    if array.shape not in ((), (1,), (count,)):
        raise InputError(f"{name} has {array.size} values for {count} stations. Give 1 or {count}.")
    return frozen(np.broadcast_to(array, count))


def airfoils_per_station(
    value: Polar | Sequence[Polar], count: int, flipped: bool = False
) -> tuple[Polar, ...]:
    """One polar for each station, upside down if `flipped`; a single one holds for all."""
    polars = (value,) if isinstance(value, Polar | str) else tuple(value)
    if not all(isinstance(polar, Polar) for polar in polars):
        raise InputError("blade.airfoil must hold polars. Get them from aero.load_polar.")
    if len(polars) not in (1, count):
        raise InputError(
            f"blade.airfoil has {len(polars)} entries for {count} stations. Give 1 or {count}."
        )
    mounted = {polar: facing(polar, flipped) for polar in polars}
    return tuple(mounted[polar] for polar in polars) * (count // len(polars))
