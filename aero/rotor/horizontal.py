"""A horizontal-axis rotor. Metres and degrees."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, ReadOnly, finite, frozen, positive, within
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
from aero.rotor.material import Material


@dataclass(frozen=True, eq=False)
class HorizontalBlade(ReadOnly):
    """Stations from root to tip, joined by straight lines. One value holds for all stations.

    Args:
        radius: From the axis in m, measured along the blade's pitch axis.
        chord: In m.
        twist: Degrees from the rotor plane, positive toward feather.
        airfoil: The polars, from `aero.load_polar`.
        tip: "square", "round" or an `EndPlate`.
        mass: In kg for each metre of blade.
        prebend: The offset from the pitch axis in m, positive upwind, like the cone.
        sweep: The offset from the pitch axis in m, positive against the rotation.
        material: A name such as "aluminium", or an `aero.design.Material`. It gives stresses and
            frequencies, and the mass unless `mass` is given.
        wall: The thickness of a hollow section's skin in m. Without it the section is solid.
    """

    radius: Floats
    chord: Floats
    twist: Floats
    airfoil: tuple[Polar, ...]
    tip: Tip = "square"
    mass: Floats | None = None
    prebend: Floats | None = None
    sweep: Floats | None = None
    material: Material | None = None
    wall: Floats | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "radius", stations("blade.radius", self.radius))
        count = self.radius.size
        for name in ("chord", "twist"):
            value = per_station(f"blade.{name}", getattr(self, name), count)
            object.__setattr__(self, name, value)
        object.__setattr__(self, "airfoil", airfoils_per_station(self.airfoil, count))
        positive("blade.chord", self.chord)
        within("blade.twist", self.twist, -180, 180)
        object.__setattr__(self, "tip", checked_tip(self.tip, self.chord))
        check_structure(self)
        for name in ("prebend", "sweep"):
            if getattr(self, name) is None:
                continue
            offset = per_station(f"blade.{name}", getattr(self, name), count)
            if abs(offset).max() > self.radius[-1]:
                raise InputError(
                    f"blade.{name} reaches {abs(offset).max():g} m, more than the blade's radius. "
                    "Give metres."
                )
            object.__setattr__(self, name, offset if offset.any() else None)

    @property
    def offsets(self) -> tuple[Floats, Floats]:
        """Prebend and sweep at each station, with zeros where the blade has none."""
        none = np.zeros(self.radius.size)
        return (
            none if self.prebend is None else self.prebend,
            none if self.sweep is None else self.sweep,
        )


@dataclass(frozen=True, eq=False)
class Tower(ReadOnly):
    """The round tower of a horizontal-axis turbine.

    Args:
        diameter: In m: one number, or one for each `height`.
        overhang: The level distance in m from the tower's axis to the centre of the hub.
        height: Above ground in m, of each diameter.
        rotor_side: Whether the rotor is "upwind" or "downwind" of the tower.
        cd: The drag coefficient, on the diameter. A smooth cylinder has about 1.2 below its
            critical Reynolds number, and 0.5 to 0.7 well above it.
    """

    diameter: Floats
    overhang: float
    height: Floats | None = None
    rotor_side: str = "upwind"
    cd: float = 1.0

    def __post_init__(self) -> None:
        diameter = positive("tower.diameter", self.diameter)
        if self.height is not None:
            height = stations("tower.height", self.height)
            object.__setattr__(self, "height", height)
            diameter = per_station("tower.diameter", diameter, height.size)
        elif diameter.size != 1:
            raise InputError("tower.diameter has several values. Give tower.height for each.")
        object.__setattr__(self, "diameter", frozen(diameter.ravel()))
        check_choice("tower.rotor_side", self.rotor_side, "upwind", "downwind")
        within("tower.cd", self.cd, 0, 3)
        if finite("tower.overhang", self.overhang) <= self.diameter[-1] / 2:
            raise InputError(
                f"tower.overhang is {self.overhang:g} m, which puts the hub inside the tower. Give "
                "the distance from the tower's axis; tower.rotor_side says on which side."
            )

    def diameter_at(self, height: ArrayLike) -> Floats:
        """The diameter in m at each height above ground, held beyond the ends."""
        heights = np.zeros(1) if self.height is None else self.height
        return np.asarray(np.interp(finite("height", height), heights, self.diameter))


@dataclass(frozen=True, eq=False, kw_only=True)
class HorizontalRotor(RotorBase):
    """A horizontal-axis rotor, from `aero.load_rotor`. It has the fields of `RotorBase` too.

    Args:
        hub_radius: From the axis to the blade's root in m, along the blade.
        tip_radius: The same, to its tip.
        blade: The shape that all blades have.
        cone: Degrees by which the blades lean upwind.
        tilt: Degrees by which the upwind end of the shaft is lifted.
        tower: None leaves the flow undisturbed.
    """

    kind: ClassVar[str] = "hawt"
    usual_rotation: ClassVar[str] = "clockwise"
    rotation: str = "clockwise"
    hub_radius: float
    tip_radius: float
    blade: HorizontalBlade
    cone: float = 0.0
    tilt: float = 0.0
    tower: Tower | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        within("hub_radius", self.hub_radius, 0, np.inf)
        positive("tip_radius", self.tip_radius)
        within("cone", self.cone, -45, 45)
        within("tilt", self.tilt, -45, 45)
        first, last = self.blade.radius[[0, -1]]
        if first < self.hub_radius or last > self.tip_radius:
            raise InputError(
                f"blade.radius runs from {first:g} to {last:g} m, but must lie between "
                f"hub_radius ({self.hub_radius:g}) and tip_radius ({self.tip_radius:g})."
            )
        if self.blade.chord.max() > self.tip_radius:
            raise InputError(
                f"blade.chord reaches {self.blade.chord.max():g} m, more than tip_radius. "
                "Is it in millimetres? Give metres."
            )
        if self.hub_height is not None and self.hub_height <= self.tip_radius:
            raise InputError("hub_height must exceed tip_radius, or the blades hit the ground.")
        if self.tower and self.tower.height is not None and self.hub_height is None:
            raise InputError("tower.height is above ground, so it needs hub_height. Add that.")

    @property
    def details(self) -> dict[str, str]:
        """What this rotor has that not every model represents, by name and in words."""
        prebend, sweep = (abs(offset).max() for offset in self.blade.offsets)
        return {
            **tip_detail(self.blade.tip),
            **({"prebend": f"the blade's prebend of up to {prebend:.3g} m"} if prebend else {}),
            **({"sweep": f"the blade's sweep of up to {sweep:.3g} m"} if sweep else {}),
            **({"tower": "the tower's effect on the wind"} if self.tower else {}),
        }

    @property
    def radius(self) -> float:
        """The radius in λ."""
        return self.tip_radius

    @property
    def area(self) -> float:
        """The frontal area in CP and CT."""
        return math.pi * (self.tip_radius * math.cos(math.radians(self.cone))) ** 2

    @property
    def mean_chord(self) -> float:
        """Over the blade's stations."""
        return self._blade_area / float(np.ptp(self.blade.radius))

    @property
    def solidity(self) -> float:
        """Blade area over frontal area."""
        return self.blades * self._blade_area / self.area

    @property
    def _blade_area(self) -> float:
        chord = 0.5 * (self.blade.chord[1:] + self.blade.chord[:-1])
        return float(chord @ np.diff(self.blade.radius))

    @property
    def polars(self) -> tuple[Polar, ...]:
        """Each distinct polar once."""
        return tuple(dict.fromkeys(self.blade.airfoil))
