"""The corrections to the textbook streamtube method, one small type each.

A `Plan` starts as the textbook method for one rotor. Each correction changes it, and the kernels
then take it as it stands. docs/theory/vertical-axis.md gives the equations and their sources.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Records
from aero.rotor.vertical import VerticalRotor
from aero.solver import struts
from aero.solver.blade import WAKE_TURBULENCE
from aero.solver.tips import SQUARE_TIP, plate_gain
from aero.vawt.parasitic import drag_element, strut_elements, tip_elements
from aero.vawt.ring import StreamtubeSetup
from aero.vawt.slices import downwash_of

_MOST_SHORTNESS = 0.55  # of the rotors that the lifting line was run on: 0.4 diameters high


@dataclass
class Plan:
    """What the kernels will be given for one rotor."""

    rotor: VerticalRotor
    polars: tuple[Polar, ...]
    """In the order of the kernels' tables."""
    setup: StreamtubeSetup
    slices: Records
    """`aero.vawt.ring.SLICE` records, from bottom to top."""
    elements: Records
    """`aero.vawt.parasitic.DRAG_ELEMENT` records: what has drag but no lift."""

    def change(self, **fields: Any) -> None:
        """Set fields of `setup`."""
        self.setup = self.setup._replace(**fields)

    def add(self, elements: Records) -> None:
        """Add to `elements`."""
        self.elements = np.concatenate([self.elements, elements])


@dataclass(frozen=True)
class Correction(ABC):
    """One change to the textbook method. docs/how-to/extend.md shows how to write one."""

    of_the_span: ClassVar[bool] = False
    """Whether a planar model leaves it out."""
    couples_tubes: ClassVar[bool] = True
    """False if each streamtube can still be solved alone, as in the textbook."""

    @abstractmethod
    def apply(self, plan: Plan) -> None:
        """Change `plan` in place."""


@dataclass(frozen=True)
class Switch(Correction):
    """A term of the kernels that has no constants, by its name in `StreamtubeSetup`."""

    name: str

    def apply(self, plan: Plan) -> None:
        plan.change(**{self.name: True})


@dataclass(frozen=True)
class AttachedLag(Correction):
    """The lag of lift behind the vortices that the blade has just shed, and added mass."""

    delay: float = 2.40
    """In semichords, over ln(1 + r/4c). That is close to Theodorsen's lag for a lone blade."""

    def apply(self, plan: Plan) -> None:
        plan.change(attached_lag=True, delay=float(self.delay))


@dataclass(frozen=True)
class SharedWake(Correction):
    """One momentum balance for both halves of the rotor."""

    spreading: float = 1.60
    """How far the upwind half's wake has evened out by the downwind half, over the induction."""

    def apply(self, plan: Plan) -> None:
        plan.change(shared_wake=True, spreading=float(self.spreading))


@dataclass(frozen=True)
class Expansion(Correction):
    """The rotor's pressure field, which turns the flow aside and links the two halves."""

    turning: float = -0.09
    """The turning's change from linear theory, over the induction."""

    def apply(self, plan: Plan) -> None:
        plan.change(expansion=True, turning=float(self.turning))


@dataclass(frozen=True)
class FiniteSpan(Correction):
    """What sets a rotor of finite height apart from a plane one.

    The first four constants are those of a rotor without height, and fade as it grows. The last
    three act on a tilted rotor.
    """

    of_the_span = True
    imbalance: float = 1.23
    """How much a surplus of load on the upwind half adds to the thrust that slows the flow."""
    wake_deficit: float = 6.10
    """The growth of the upwind half's wake, over the induction squared."""
    downwind_induction: float = 25.06
    """The growth of the downwind half's own induction in that slow wake, likewise."""
    deflection: float = 28.90
    """The growth of the flow's turning, likewise."""
    tip_wake: float = 0.25
    """The gap between the blades' vortex sheets, over the wind's path between two blades."""
    climb: float = 0.89
    """The slope of the wake inside the rotor, over that of the wind."""
    axial_convection: float = 2.46
    """How much the wind along the axis helps to carry the wake away."""
    axial_induction: float = 2.10
    """How much leaning blades slow the wind along the axis, over what one lone disc would."""

    def apply(self, plan: Plan) -> None:
        rotor = plan.rotor
        plan.slices["downwash"] = downwash_of(rotor, plan.slices)
        span_factor = _span_factor(rotor)
        shortness = min((1 - span_factor) ** 2, _MOST_SHORTNESS)
        openness = float(np.mean(rotor.blade.radius[[0, -1]] ** 2)) / rotor.radius**2
        plan.change(
            span_factor=span_factor,
            imbalance=self.imbalance * shortness,
            wake_deficit=self.wake_deficit * shortness,
            downwind_induction=self.downwind_induction * shortness,
            deflection=self.deflection * shortness,
            tip_wake=float(self.tip_wake),
            axial_induction=float(self.axial_induction),
            climb=self.climb * openness,
            axial_convection=self.axial_convection * openness * (1 - span_factor),
        )


@dataclass(frozen=True)
class TipDrag(Correction):
    """The drag of the blades' free ends."""

    of_the_span, couples_tubes = True, False
    drag: float = SQUARE_TIP
    """The drag area of a square tip, over its thickness squared."""

    def apply(self, plan: Plan) -> None:
        plan.add(tip_elements(plan.rotor, self.drag))


@dataclass(frozen=True)
class WakeEncounters(Correction):
    """The turbulence that a blade meets in the wakes of the others."""

    turbulence: float = WAKE_TURBULENCE
    """An intensity, added to the wind's in quadrature."""

    def apply(self, plan: Plan) -> None:
        plan.change(own_turbulence=float(self.turbulence))


@dataclass(frozen=True)
class Struts(Correction):
    """The drag of the struts' own sections."""

    of_the_span, couples_tubes = True, False

    def apply(self, plan: Plan) -> None:
        plan.add(strut_elements(plan.rotor))


@dataclass(frozen=True)
class Junctions(Correction):
    """The interference drag where a strut meets its blade."""

    of_the_span, couples_tubes = True, False

    def apply(self, plan: Plan) -> None:
        rotor = plan.rotor
        # Without struts there are no junctions.
        for strut in struts.exposed_struts(rotor) if plan.elements["area"].any() else ():
            radius = struts.strut_radii(rotor, strut)[1]
            plan.add(drag_element(radius, rotor.blades * struts.junction_area(rotor, strut)))
            shares = struts.junction_shares(strut, plan.slices["height"])
            plan.slices["corner_area"] += shares * struts.corner_area(rotor, strut)


@dataclass(frozen=True)
class Shaft(Correction):
    """The shaft's drag, and its wake on the downwind half."""

    def apply(self, plan: Plan) -> None:
        plan.change(shaft_diameter=float(plan.rotor.shaft_diameter))


CORRECTIONS: dict[str, Correction] = {
    "attached_lag": AttachedLag(),
    "flow_curvature": Switch("flow_curvature"),
    "finite_span": FiniteSpan(),
    "tip_drag": TipDrag(),
    "wake_encounters": WakeEncounters(),
    "struts": Struts(),
    "junctions": Junctions(),
    "shaft": Shaft(),
    "expansion": Expansion(),
    "shared_wake": SharedWake(),
    "blockage": Switch("blockage"),
}
"""What True stands for in each keyword of `DMST`, in the order in which they are applied."""


def _span_factor(rotor: VerticalRotor) -> float:
    """(V11) A dipole line's field, as a mean across the rotor, over that of an endless line."""
    height = rotor.height + plate_gain(rotor.blade.tip)
    distance = (2 / math.pi) * rotor.area / (rotor.height * height)  # mean width, in heights
    return math.hypot(1.0, distance) - distance
