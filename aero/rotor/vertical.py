"""A vertical-axis rotor: straight, tapered, helical, V or Φ. Metres and degrees."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, ReadOnly, finite, frozen, number, positive, within
from aero.core.errors import InputError
from aero.rotor.common import (
    RotorBase,
    Tip,
    airfoils_per_station,
    check_choice,
    check_structure,
    checked_tip,
    per_station,
    stations,
    tip_detail,
)
from aero.rotor.material import Material, checked_material, checked_wall

_USUAL_MOUNT = frozen(np.array(0.25))


@dataclass(frozen=True, eq=False)
class VerticalBlade(ReadOnly):
    """Stations from bottom to top, joined by straight lines. One value holds for all stations.

    Args:
        height: Of each station, in m.
        radius: Of the mount point, in m.
        chord: In m.
        airfoil: The polars, from `aero.load_polar`. The blade keeps them as they are mounted:
            mirrored, if the suction side faces outward.
        mount: The chord fraction that lies on the radius, and about which the blade is pitched.
            If it is left out the quarter chord is taken, and results have a wider `cp_error`.
        pitch: Degrees by which the leading edge is turned outward.
        helix: Each station's lead in azimuth, in degrees. A single number is the lead of the top
            over the bottom.
        suction_side: Whether a section's upper side faces "inward", to the axis, or "outward".
        tip: Of both ends: "square", "round" or an `EndPlate`.
        mass: In kg for each metre of blade.
        mount_given: False if `mount` was left out. The blade sets this itself.
        material: A name such as "aluminium", or an `aero.design.Material`. It gives stresses and
            frequencies, and the mass unless `mass` is given.
        wall: The thickness of a hollow section's skin in m. Without it the section is solid.
    """

    height: Floats
    radius: Floats
    chord: Floats
    airfoil: tuple[Polar, ...]
    mount: Floats = field(default_factory=lambda: _USUAL_MOUNT)
    pitch: Floats = field(default_factory=lambda: np.array(0.0))
    helix: Floats = field(default_factory=lambda: np.array(0.0))
    suction_side: str = "inward"
    tip: Tip = "square"
    mass: Floats | None = None
    mount_given: bool = True
    material: Material | None = None
    wall: Floats | None = None

    def __post_init__(self) -> None:
        left_out = self.mount is _USUAL_MOUNT or not self.mount_given
        height = stations("blade.height", self.height)
        object.__setattr__(self, "height", height)
        helix = finite("blade.helix", self.helix)
        if helix.size == 1:
            object.__setattr__(self, "helix", helix.item() * (height - height[0]) / np.ptp(height))
        for name in ("radius", "chord", "mount", "pitch", "helix"):
            value = per_station(f"blade.{name}", getattr(self, name), height.size)
            object.__setattr__(self, name, value)
        moved = bool((self.mount != _USUAL_MOUNT).any())
        object.__setattr__(self, "mount_given", moved or not left_out)
        check_choice("blade.suction_side", self.suction_side, "inward", "outward")
        polars = airfoils_per_station(self.airfoil, height.size, self.suction_side == "outward")
        object.__setattr__(self, "airfoil", polars)
        within("blade.radius", self.radius, 0, np.inf)
        positive("blade.chord", self.chord)
        check_structure(self)
        object.__setattr__(self, "tip", checked_tip(self.tip, self.chord))
        within("blade.mount (a fraction of the chord)", self.mount, 0, 1)
        within("blade.pitch", self.pitch, -90, 90)
        if (self.radius[1:] + self.radius[:-1]).min() == 0:
            raise InputError("blade.radius is 0 at two stations in a row: no blade lies there.")
        if self.chord.max() > 2 * self.radius.max():
            raise InputError(
                f"blade.chord reaches {self.chord.max():g} m, more than the rotor's diameter. "
                "Is it in millimetres? Give metres."
            )


@dataclass(frozen=True, eq=False)
class Strut:
    """One arm of each blade, from the shaft to the blade. Lengths are in m.

    Args:
        height: Where it meets the blade.
        chord: At the blade.
        airfoil: Its polar, from `aero.load_polar`.
        root_height: Where it leaves the shaft, if it is inclined.
        root_chord: Its chord at the shaft, if it tapers.
        material: As of a blade. Without one the strut is taken as rigid and without mass.
        wall: The thickness of its skin, if it is hollow.
    """

    height: float
    chord: float
    airfoil: Polar
    root_height: float | None = None
    root_chord: float | None = None
    material: Material | None = None
    wall: float | None = None

    def __post_init__(self) -> None:
        finite("struts.height", [self.height, self.root_height or 0.0])
        positive("struts.chord", self.chord)
        if self.root_chord is not None:
            positive("struts.root_chord", self.root_chord)
        material = checked_material("struts.material", self.material)
        object.__setattr__(self, "material", material)
        wall = checked_wall("struts", self.wall, material, max(self.chord, self.root_chord or 0.0))
        object.__setattr__(self, "wall", None if wall is None else number("struts.wall", wall))


@dataclass(frozen=True, eq=False)
class PitchSchedule(ReadOnly):
    """Pitch added along the azimuth: a periodic cubic spline through the points.

    Args:
        azimuth: Degrees, increasing within 0 to 360.
        pitch: Degrees by which the leading edge is turned outward at each.
    """

    azimuth: Floats
    pitch: Floats

    def __post_init__(self) -> None:
        azimuth = stations("pitch_schedule.azimuth", self.azimuth)
        pitch = per_station("pitch_schedule.pitch", self.pitch, azimuth.size)
        within("pitch_schedule.azimuth", azimuth, 0, 360)
        within("pitch_schedule.pitch", pitch, -90, 90)
        if np.ptp(azimuth) == 360:
            if abs(pitch[0] - pitch[-1]) > 1e-6:
                raise InputError("pitch_schedule.pitch must be the same at 0° and 360°.")
            azimuth, pitch = azimuth[:-1], pitch[:-1]
        object.__setattr__(self, "azimuth", frozen(azimuth))
        object.__setattr__(self, "pitch", frozen(pitch))

    def at(self, azimuth: Floats) -> tuple[Floats, Floats]:
        """Pitch and its derivative along the azimuth, all in radians."""
        from scipy.interpolate import CubicSpline

        spline = CubicSpline(
            np.radians(np.append(self.azimuth, self.azimuth[0] + 360)),
            np.radians(np.append(self.pitch, self.pitch[0])),
            bc_type="periodic",
        )
        return spline(azimuth), spline(azimuth, 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class VerticalRotor(RotorBase):
    """A vertical-axis rotor, from `aero.load_rotor`. It has the fields of `RotorBase` too.

    Args:
        blade: The shape that all blades have.
        struts: The arms of one blade.
        shaft_diameter: In m; 0 for no shaft.
        pitch_schedule: Pitch that changes around the revolution.
    """

    kind: ClassVar[str] = "vawt"
    usual_rotation: ClassVar[str] = "anticlockwise"
    rotation: str = "anticlockwise"
    blade: VerticalBlade
    struts: tuple[Strut, ...] = ()
    shaft_diameter: float = 0.0
    pitch_schedule: PitchSchedule | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "struts", tuple(self.struts))
        within("shaft.diameter", self.shaft_diameter, 0, np.inf)
        if self.shaft_diameter >= self.radius:
            raise InputError(
                f"shaft.diameter is {self.shaft_diameter:g} m, but must be less than the rotor's "
                f"radius ({self.radius:g} m). Is it in millimetres? Give metres."
            )
        bottom, top = self.blade.height[[0, -1]]
        for strut in self.struts:
            within("struts.height (on the blade)", strut.height, bottom, top)
            if max(strut.chord, strut.root_chord or 0.0) > 2 * self.radius:
                raise InputError("struts.chord exceeds the rotor's diameter. Give metres.")
        if self.hub_height is not None and self.hub_height < self.height / 2:
            raise InputError("hub_height is that of the blade's middle: the blade is underground.")

    @property
    def details(self) -> dict[str, str]:
        """What this rotor has that not every model represents, by name and in words."""
        return tip_detail(self.blade.tip)

    @cached_property
    def radius(self) -> float:
        """The largest radius, as in λ."""
        return float(self.blade.radius.max())

    @cached_property
    def height(self) -> float:
        """From the bottom of the blade to its top, in m."""
        return float(np.ptp(self.blade.height))

    @cached_property
    def area(self) -> float:
        """The frontal area in CP and CT."""
        return float((self.blade.radius[1:] + self.blade.radius[:-1]) @ np.diff(self.blade.height))

    @cached_property
    def mean_chord(self) -> float:
        """Over the height, in m."""
        chord = 0.5 * (self.blade.chord[1:] + self.blade.chord[:-1])
        return float(chord @ np.diff(self.blade.height)) / self.height

    @property
    def solidity(self) -> float:
        """Blades × mean chord over the largest diameter."""
        return self.blades * self.mean_chord / (2 * self.radius)

    @cached_property
    def polars(self) -> tuple[Polar, ...]:
        """Each distinct polar once, the struts' too."""
        return tuple(dict.fromkeys([*self.blade.airfoil, *(s.airfoil for s in self.struts)]))
