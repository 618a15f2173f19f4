"""A rotor of either kind as lines of elements."""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records
from aero.core.errors import InputError
from aero.rotor.common import EndPlate, Tip
from aero.rotor.elements import clustered, cut_blade, mid_plane, sections_at
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import Strut, VerticalRotor
from aero.solver import struts
from aero.solver.tips import tip_drag_area
from aero.vortex.body import Body, Line, copies, line_through, turned

PLATE_CORE = 0.3
"""Of an end plate's width h. A wing of span b then has Hoerner's aspect ratio, A·(1 + 1.9·h/b)."""
_ON_THE_AXIS = -0.6  # the openness of an end that carries no load: its elements are longer
_LEAST_PLANE_CORE = 0.08  # in radii: half the spacing of its vortices at 36 steps a revolution
_BLADE_TO_STRUT = 4  # the ratio of their numbers of elements
_HORIZONTAL_AXES = np.array([[0.0, 0, 1], [0, -1, 0], [1, 0, 0]])  # z downwind, azimuth 0 up


class Layout(NamedTuple):
    """How a rotor is cut up, and which of its parts count."""

    elements: int = 1
    core: float = 0.5
    struts: bool = True
    junctions: bool = True
    shaft: bool = True
    tip_drag: bool = True
    stall_delay: bool = True

    @property
    def strut_elements(self) -> int:
        """An even number."""
        return 2 * math.ceil(self.elements / (2 * _BLADE_TO_STRUT))


def node_count(rotor: Rotor, layout: Layout) -> int:
    """The most that the body can have."""
    arms = rotor.blades * len(rotor.struts) if isinstance(rotor, VerticalRotor) else 0
    return (rotor.blades + 1) * (layout.elements + 1) + arms * (layout.strut_elements + 1)


def body_of(rotor: Rotor, layout: Layout, point: Any) -> Body:
    """The whole rotor at one `POINT`."""
    pitch = float(point["pitch"])
    if isinstance(rotor, VerticalRotor):
        return _vertical(rotor, layout, pitch, float(point["tilt"]))
    return _horizontal(rotor, layout, pitch, float(point["yaw"]))


def plane_body(rotor: VerticalRotor, pitch: float, shaft: bool) -> Body:
    """The mid-plane, in units of its radius: one element for each blade, and one for the shaft."""
    cut = mid_plane(rotor)
    scale, chord = float(cut["radius"][0]), float(cut["chord"][0])
    if rotor.blades * chord >= 2 * math.pi * scale:
        raise InputError(
            f"The blades of {rotor.name} overlap at mid-height, where the free-vortex model "
            "solves the flow. Check blade.chord and blades."
        )
    height, one = np.array([-0.5, 0.0, 0.5]) * cut["length"] / scale, np.ones(3)
    shape = one * chord / scale, one * cut["mount"], one * (pitch + cut["pitch"])
    line = line_through(*_round_the_axis(one, height, 0 * one), *shape, Layout().core)
    line.nodes["core"] = np.maximum(line.nodes["core"], _LEAST_PLANE_CORE)
    line.elements["polar"], line.stations["scheduled"] = cut["polar"], 1.0
    lines = [*copies(line, rotor.blades), _shaft(rotor, height, shaft / scale, Layout().core)]
    polars, area = (*rotor.polars, struts.SHAFT_POLAR), rotor.area / scale**2
    schedule = rotor.pitch_schedule
    return Body(
        lines, polars, area, rotor.blades, scale, cut["place"], schedule=schedule, planar=True
    )


def _leaning(angle: float) -> Floats:
    """The rotation that takes the vertical downwind."""
    sine, cosine = math.sin(angle), math.cos(angle)
    return np.array([[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]])


def _blade(
    rotor: Rotor, at: Floats, sections: Records, hinge: Floats, heading: Floats, core: float
) -> Line:
    """From the places, sections and mount points at node, station, node, ..., station, node."""
    cut = cut_blade(rotor, at[:-1:2], at[1::2], at[2::2])
    spaced = np.append(0, np.cumsum(np.hypot(*np.diff([sections["radius"], sections["axial"]]))))
    chord = np.interp(spaced, spaced[1::2], cut["chord"]) / rotor.radius
    line = line_through(hinge, heading, chord, sections["mount"], sections["pitch"], core)
    for name in ("polar", "second_polar", "blend", "two_dimensional"):
        line.elements[name] = cut[name]
    return line


def _finish_tip(line: Line, end: int, tip: Tip, polar: Polar, radius: float, drag: bool) -> None:
    """An end plate spreads the tip vortex over its width."""
    if isinstance(tip, EndPlate):
        for name in ("core", "first_core"):
            line.nodes[name][end] = max(line.nodes[name][end], PLATE_CORE * tip.size / radius)
    area = tip_drag_area(tip, radius * line.elements["chord"][end], polar)
    line.elements["drag_area"][end] += drag * area / radius**2


def _round_the_axis(radius: Floats, height: Floats, lead: Floats) -> tuple[Floats, Floats]:
    """Points of a vertical rotor, and the direction opposite to their motion."""
    points = np.column_stack([np.zeros(radius.size), radius, height])
    return turned(points, lead), turned(np.tile([1.0, 0, 0], (radius.size, 1)), lead)


def _vertical(rotor: VerticalRotor, layout: Layout, pitch: float, tilt: float) -> Body:
    blade, scale = rotor.blade, rotor.radius
    along = np.append(0, np.cumsum(np.hypot(np.diff(blade.height), np.diff(blade.radius))))
    openness = np.interp(blade.radius[[0, -1]], (0, scale), (_ON_THE_AXIS, 1.0))
    at = np.interp(along[-1] * clustered(2 * layout.elements, *openness), along, blade.height)
    sections = sections_at(rotor, at)
    sections["pitch"] += pitch
    lead, heights = sections["lead"], at[1::2]
    axes = _round_the_axis(sections["radius"] / scale, sections["axial"] / scale, lead)
    line = _blade(rotor, at, sections, *axes, layout.core)
    line.elements["two_dimensional"] = 0.0  # nothing flows outward along such a blade
    line.node_stations["lead"], line.stations["lead"] = lead[::2], lead[1::2]
    line.node_stations["scheduled"] = line.stations["scheduled"] = 1.0
    for end in (0, -1):
        _finish_tip(line, end, blade.tip, blade.airfoil[end], scale, layout.tip_drag)

    others = []
    for strut in struts.exposed_struts(rotor) if layout.struts else ():
        others += copies(_strut(rotor, strut, layout), rotor.blades)
        beside = struts.junction_shares(strut, heights) * layout.junctions / scale**2
        line.elements["drag_area"] += beside * struts.junction_area(rotor, strut)
        line.elements["corner_area"] += beside * struts.corner_area(rotor, strut)
    if layout.shaft and rotor.shaft_diameter:
        height = (clustered(2 * layout.elements, 1.0, 1.0) - 0.5) * rotor.height / scale
        others.append(_shaft(rotor, height, 1 / scale, layout.core))
    return Body(
        [*copies(line, rotor.blades), *others],
        (*rotor.polars, struts.SHAFT_POLAR),
        *(rotor.area / scale**2, rotor.blades, scale, heights, _leaning(tilt)),
        schedule=rotor.pitch_schedule,
    )


def _strut(rotor: VerticalRotor, strut: Strut, layout: Layout) -> Line:
    scale, ends = rotor.radius, struts.strut_radii(rotor, strut)
    radius = np.linspace(*ends, 2 * layout.strut_elements + 1)
    # Each station lies where it gives the mean of the torque, which grows as the radius cubed.
    radius[1::2] = np.cbrt(np.diff(radius[::2] ** 4) / (4 * np.diff(radius[::2])))
    joint = sections_at(rotor, strut.height)
    drop = 0.0 if strut.root_height is None else strut.height - strut.root_height
    height = joint["axial"] - np.interp(radius, ends, (drop, 0.0))
    chord = np.interp(radius, ends, (strut.root_chord or strut.chord, strut.chord))
    axes = _round_the_axis(radius / scale, height / scale, np.full(radius.size, joint["lead"]))
    line = line_through(*axes, chord / scale, 0.5 + 0 * chord, 0 * chord, layout.core)
    line.elements["polar"] = rotor.polars.index(strut.airfoil)
    line.elements["drag_factor"] = struts.end_relief(strut, scale * line.elements["length"].sum())
    # Shaft and blade close its ends, as end plates would.
    line.nodes["first_core"][[0, -1]] = line.nodes["core"][[0, -1]]
    return line


def _shaft(rotor: VerticalRotor, height: Floats, per_metre: float, core: float) -> Line:
    zero = np.zeros(height.size)
    diameter = zero + rotor.shaft_diameter * per_metre
    line = line_through(*_round_the_axis(zero, height, zero), diameter, zero + 0.5, zero, core)
    line.node_stations["turns"] = line.stations["turns"] = 0.0
    line.elements["polar"] = len(rotor.polars)
    return line


def _horizontal(rotor: HorizontalRotor, layout: Layout, pitch: float, yaw: float) -> Body:
    scale, hub = rotor.radius, rotor.hub_radius
    at = hub + (scale - hub) * clustered(2 * layout.elements, 0.5, 1.0)
    sections = sections_at(rotor, at)
    sections["pitch"] += pitch
    hinge = np.column_stack([sections["radius"], 0 * at, sections["axial"]]) / scale
    heading = np.tile([0.0, -1, 0], (at.size, 1))
    line = _blade(rotor, at, sections, turned(hinge, sections["lead"]), heading, layout.core)
    line.elements["two_dimensional"] *= layout.stall_delay
    _finish_tip(line, -1, rotor.blade.tip, rotor.blade.airfoil[-1], scale, layout.tip_drag)
    orientation = turned(np.eye(3), yaw).T @ _leaning(math.radians(rotor.tilt)) @ _HORIZONTAL_AXES
    lines, area = copies(line, rotor.blades), rotor.area / scale**2
    return Body(
        lines, rotor.polars, area, rotor.blades, scale, at[1::2], orientation, orientation[:, 2]
    )
