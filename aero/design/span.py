"""A blade and its struts as a structure: where their mass lies, and what holds them."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.core.fluid import DENSEST_GAS, GRAVITY, Fluid
from aero.core.units import RPM
from aero.design.cross_section import CrossSections, cross_sections
from aero.design.frame import Frame, Member
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import Strut, VerticalRotor

PIECES = 240  # of the blade, for its loads
_ELEMENTS, _STRUT_ELEMENTS = 40, 12  # for its stresses and frequencies
_ON_AXIS = 0.1  # of the radius: a blade's end nearer the axis is fixed to the shaft
_MOST_BEND = np.radians(10.0)  # a blade that curves more carries its load in tension
_SAME_PLACE = 1e-3  # of the blade's length


def has_mass(rotor: Rotor) -> bool:
    """Whether the rotor's file gives the blade's mass, or a material from which it follows."""
    return rotor.blade.mass is not None or rotor.blade.material is not None


class Span:
    """A blade cut into pieces of equal length. Arrays run over the pieces; angles are radians."""

    def __init__(self, rotor: Rotor, fluid: Fluid | None = None) -> None:
        self.rotor, density = rotor, rotor.fluid_for(fluid).density
        self.liquid_density = density if density > DENSEST_GAS else 0.0
        """Buoyancy and added mass count in a liquid alone."""
        if isinstance(rotor, HorizontalRotor):
            self.stations = rotor.blade.radius - rotor.hub_radius
            total = rotor.tip_radius - rotor.hub_radius
        else:
            steps = np.hypot(np.diff(rotor.blade.radius), np.diff(_unwound_height(rotor)))
            self.stations = np.append(0.0, np.cumsum(steps))
            total = self.stations[-1]
        self.total, self.length = float(total), float(total) / PIECES
        self.along = (np.arange(PIECES) + 0.5) * self.length
        """From the bottom or the hub to the middle of each piece, in m."""
        self.radius, self.axial = self._place(self.along)
        self.chord, self.airfoil = self.at(rotor.blade.chord), self._airfoils(self.along)
        if isinstance(rotor, HorizontalRotor):
            self.lean, self.lead = np.full(PIECES, np.radians(rotor.cone)), np.zeros(PIECES)
            """Of a vertical blade from the axis, or the cone; and a helix's lead in azimuth."""
            self.angle, self.supports = np.radians(self.at(rotor.blade.twist)), np.zeros(1)
            """Twist or pitch; and where along the blade its struts or the shaft hold it."""
            self.fixed = self.supports
            """Those of the supports that are the shaft itself."""
            return
        blade = rotor.blade
        leans = np.arctan2(np.diff(blade.radius), np.diff(blade.height))
        self.lean = leans[np.searchsorted(self.stations, self.along) - 1]
        self.lead, self.angle = np.radians(self.at(blade.helix)), np.radians(self.at(blade.pitch))
        on_axis = blade.radius[[0, -1]] <= max(_ON_AXIS * rotor.radius, rotor.shaft_diameter)
        self.fixed = self.stations[[0, -1]][on_axis]
        self.supports = np.unique(np.round([*map(self._joint, rotor.struts), *self.fixed], 9))

    def at(self, values: Floats, along: Floats | None = None) -> Floats:
        """From the blade's stations to the pieces, or to other places along it."""
        return np.interp(self.along if along is None else along, self.stations, values)

    @property
    def is_straight(self) -> bool:
        return bool(np.ptp(self.lean) <= _MOST_BEND)

    @cached_property
    def nodes(self) -> Floats:
        """Along the blade, with one at each support."""
        ends = [0.0]
        for place in [*self.supports, self.total]:
            ends += [place] * bool(place - ends[-1] > _SAME_PLACE * self.total)
        parts = [
            np.linspace(low, high, max(round(_ELEMENTS * (high - low) / self.total), 1) + 1)[1:]
            for low, high in pairwise(ends)
        ]
        return np.concatenate([[0.0], *parts])

    @cached_property
    def sections(self) -> CrossSections:
        """At the nodes."""
        blade = self.rotor.blade
        wall = None if blade.wall is None else self.at(blade.wall, self.nodes)
        return cross_sections(self._airfoils(self.nodes), self.at(blade.chord, self.nodes), wall)

    @cached_property
    def mass(self) -> Floats:
        """Of each piece in kg; 0 where the rotor's file gives neither mass nor material."""
        blade = self.rotor.blade
        if blade.mass is not None:
            return self.at(blade.mass) * self.length
        if blade.material is None:
            return np.zeros(PIECES)
        return blade.material.density * self._volume(self.sections.area)

    @cached_property
    def displaced(self) -> Floats:
        """The mass of the liquid that each piece takes the place of."""
        if not self.liquid_density:
            return np.zeros(PIECES)
        return self.liquid_density * self._volume(self.sections.enclosed)

    @cached_property
    def struts(self) -> list[Member]:
        """Those that have a material, and reach out of the shaft."""
        struts = getattr(self.rotor, "struts", ())
        return [arm for strut in struts if (arm := self._strut(strut)) is not None]

    @cached_property
    def frame(self) -> Frame:
        """The blade on its struts. It needs a material."""
        return self._frame(self.struts)

    @property
    def rotor_mass(self) -> float:
        """Of all blades and struts, in kg."""
        arms = sum(strut.lumped(strut.mass).sum() for strut in self.struts)
        return self.rotor.blades * float(self.mass.sum() + arms)

    @property
    def inertia(self) -> float:
        """The same about the shaft, in kg m²."""
        arms = sum(_second_moment(strut, strut.mass) for strut in self.struts)
        return self.rotor.blades * float(self.mass @ self.radius**2 + arms)

    @property
    def added_inertia(self) -> float:
        """Of the liquid that they carry along, as ellipses of their chord and thickness."""
        if not self.liquid_density:
            return 0.0
        thickness = np.interp(self.along, self.nodes, self.sections.thickness)
        frontal = (self.chord * np.sin(self.angle)) ** 2 + (thickness * np.cos(self.angle)) ** 2
        arms = sum(_second_moment(strut, strut.sections.thickness**2) for strut in self.struts)
        squares = self.length * frontal @ self.radius**2 + arms
        return self.rotor.blades * self.liquid_density * np.pi / 4 * float(squares)

    @property
    def buoyancy(self) -> float:
        """On all blades and struts in N. Hollow ones are taken as sealed."""
        arms = sum(strut.lumped(strut.sections.enclosed).sum() for strut in self.struts)
        displaced = self.displaced.sum() + self.liquid_density * arms
        return self.rotor.blades * GRAVITY * float(displaced)

    def frequencies(self, rpm: Floats) -> dict[str, Floats]:
        """The first natural frequency in Hz: of the blade on rigid supports, and on its struts."""
        frames = {"blade": self._frame([])}
        frames |= {"blade_on_struts": self.frame} if self.struts else {}
        return {n: f.lowest_frequency(rpm / RPM, self.liquid_density) for n, f in frames.items()}

    def _frame(self, struts: list[Member]) -> Frame:
        material = self.rotor.blade.material
        assert material is not None
        mass = np.interp(self.nodes, self.along, self.mass / self.length)
        blade = Member(*self._place(self.nodes), self.sections, material, mass)
        supports = {*map(self._node, self.supports if self.supports.size else [0, self.total])}
        held = supports - {strut.node for strut in struts} | {*map(self._node, self.fixed)}
        return Frame([blade, *struts], [*held], len(supports) == 1 or not self.is_straight)

    def _strut(self, strut: Strut) -> Member | None:
        assert isinstance(self.rotor, VerticalRotor)
        node, inner = self._node(self._joint(strut)), self.rotor.shaft_diameter / 2
        outer, level = (float(part[node]) for part in self._place(self.nodes))
        if strut.material is None or outer - inner < _SAME_PLACE * self.rotor.radius:
            return None
        rise = 0.0 if strut.root_height is None else strut.height - strut.root_height
        root, tip = (
            [inner, level - rise, strut.root_chord or strut.chord],
            [outer, level, strut.chord],
        )
        radius, axial, chord = np.linspace(root, tip, _STRUT_ELEMENTS + 1).T
        sections = cross_sections([strut.airfoil] * chord.size, chord, strut.wall)
        mass = strut.material.density * sections.area
        return Member(radius, axial, sections, strut.material, mass, node)

    def _joint(self, strut: Strut) -> float:
        assert isinstance(self.rotor, VerticalRotor)
        return float(np.interp(strut.height, self.rotor.blade.height, self.stations))

    def _node(self, along: float) -> int:
        return int(abs(self.nodes - along).argmin())

    def _place(self, along: Floats) -> tuple[Floats, Floats]:
        """From the axis, and up or downwind along it."""
        rotor = self.rotor
        if isinstance(rotor, VerticalRotor):
            return self.at(rotor.blade.radius, along), self.at(_unwound_height(rotor), along)
        reach, cone = rotor.hub_radius + along, np.radians(rotor.cone)
        return reach * np.cos(cone), -reach * np.sin(cone)

    def _airfoils(self, along: Floats) -> list[Polar]:
        nearest = np.searchsorted(0.5 * (self.stations[1:] + self.stations[:-1]), along)
        return [self.rotor.blade.airfoil[station] for station in nearest]

    def _volume(self, areas: Floats) -> Floats:
        fill = np.interp(self.along, self.nodes, areas / self.sections.chord**2)
        return fill * self.chord**2 * self.length


def _unwound_height(rotor: VerticalRotor) -> Floats:
    """Of each station above the bottom, with a helix laid out straight."""
    blade = rotor.blade
    around = 0.5 * (blade.radius[1:] + blade.radius[:-1]) * np.radians(np.diff(blade.helix))
    return np.append(0.0, np.cumsum(np.hypot(np.diff(blade.height), around)))


def _second_moment(member: Member, per_metre: Floats) -> float:
    from scipy.integrate import simpson

    return float(simpson(per_metre * member.radius**2, dx=member.lengths[0]))
