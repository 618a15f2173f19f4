"""A rotor of either kind as lines of elements."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.rotor.common import EndPlate, Tip
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import Strut, VerticalRotor
from aero.solver.struts import SHAFT_POLAR, corner_area, end_relief, junction_area, junction_shares
from aero.solver.tips import tip_drag_area
from aero.vortex.line.body import Body, Line, copies, line_through, turned

PLATE_CORE = 0.3
"""Of an end plate's width h. A wing of span b then has Hoerner's aspect ratio, A·(1 + 1.9·h/b)."""
_ON_THE_AXIS = -0.6  # the openness of an end that carries no load: its elements are longer
_SAMPLES = 16  # along an element, for its mean chord and its mix of polars
_BLADE_TO_STRUT = 4  # the ratio of their numbers of elements
_HORIZONTAL_AXES = np.array([[0.0, 0, 1], [0, -1, 0], [1, 0, 0]])  # z downwind, azimuth 0 up


class Layout(NamedTuple):
    """How a rotor is cut up, and which of its parts count."""

    elements: int
    core: float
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
    struts = rotor.blades * len(rotor.struts) if isinstance(rotor, VerticalRotor) else 0
    return (rotor.blades + 1) * (layout.elements + 1) + struts * (layout.strut_elements + 1)


def body_of(rotor: Rotor, layout: Layout, point: Any) -> tuple[Body, Floats]:
    """The rotor at one `POINT`, and the height or radius in m of a blade's stations."""
    pitch = float(point["pitch"])
    if isinstance(rotor, VerticalRotor):
        return _vertical(rotor, layout, pitch, float(point["tilt"]))
    return _horizontal(rotor, layout, pitch, float(point["yaw"]))


def _leaning(angle: float) -> Floats:
    """The rotation that takes the vertical downwind."""
    sine, cosine = math.sin(angle), math.cos(angle)
    return np.array([[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]])


def _clustered(count: int, first: float, last: float) -> Floats:
    """Nodes and stations from 0 to 1: even, or by the cosine rule toward an end of openness 1."""
    even = np.linspace(0, 1, 2 * count + 1)
    openness = first + (last - first) * even
    return np.asarray(even + openness * (0.5 - 0.5 * np.cos(math.pi * even) - even))


def _samples(places: Floats) -> Floats:
    """Points along each element, indexed [element, sample]."""
    nodes = places[::2]
    return np.asarray(
        nodes[:-1, None] + np.outer(np.diff(nodes), (np.arange(_SAMPLES) + 0.5) / _SAMPLES)
    )


def _chords(places: Floats, chord_at: Callable[[Floats], Floats]) -> Floats:
    """Each element's mean chord, and between them the nodes'. A small detail so stays small."""
    return np.asarray(np.interp(places, places[1::2], chord_at(_samples(places)).mean(axis=1)))


def _mix_polars(
    line: Line, station: Floats, airfoils: tuple[Polar, ...], polars: tuple[Polar, ...]
) -> None:
    """Each element's two main polars. `station` is the samples' fractional index."""
    weights = np.zeros((len(station), len(polars) + 1))
    for index, polar in enumerate(airfoils):
        weights[:, polars.index(polar)] += np.maximum(1 - abs(station - index), 0).mean(axis=1)
    order = np.argsort(-weights, axis=1, kind="stable")[:, :2]
    first, second = np.take_along_axis(weights, order, axis=1).T
    line.elements["polar"], line.elements["blend"] = order, second / (first + second)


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


def _vertical(
    rotor: VerticalRotor, layout: Layout, pitch: float, tilt: float
) -> tuple[Body, Floats]:
    blade, scale, polars = rotor.blade, rotor.radius, (*rotor.polars, SHAFT_POLAR)
    along = np.append(0, np.cumsum(np.hypot(np.diff(blade.height), np.diff(blade.radius))))
    openness = np.interp(blade.radius[[0, -1]], (0, scale), (_ON_THE_AXIS, 1.0))
    places = along[-1] * _clustered(layout.elements, *openness)
    middle = blade.height[[0, -1]].mean()
    helix = np.radians(blade.helix - np.interp(middle, blade.height, blade.helix))

    def at(values: Floats) -> Floats:
        return np.asarray(np.interp(places, along, values))

    line = line_through(
        *_round_the_axis(at(blade.radius) / scale, (at(blade.height) - middle) / scale, at(helix)),
        _chords(places, lambda each: np.interp(each, along, blade.chord)) / scale,
        at(blade.mount),
        pitch + np.radians(at(blade.pitch)),
        layout.core,
    )
    line.node_stations["lead"], line.stations["lead"] = at(helix)[::2], at(helix)[1::2]
    line.node_stations["scheduled"] = line.stations["scheduled"] = 1.0
    # Each station's airfoil holds halfway to the next.
    nearest = np.interp(_samples(places), along, np.arange(along.size)).round()
    _mix_polars(line, nearest, blade.airfoil, polars)
    for end in (0, -1):
        _finish_tip(line, end, blade.tip, blade.airfoil[end], scale, layout.tip_drag)

    heights, others = at(blade.height)[1::2], []
    for strut in rotor.struts if layout.struts else ():
        if np.interp(strut.height, blade.height, blade.radius) > rotor.shaft_diameter / 2:
            lead = float(np.interp(strut.height, blade.height, helix))
            others += copies(_strut(rotor, strut, lead, layout), rotor.blades)
            beside = junction_shares(strut, heights) * layout.junctions
            line.elements["drag_area"] += beside * junction_area(rotor, strut) / scale**2
            line.elements["corner_area"] += beside * corner_area(rotor, strut) / scale**2
    if layout.shaft and rotor.shaft_diameter:
        others.append(_shaft(rotor, layout))
    schedule = rotor.pitch_schedule
    added = (lambda azimuth: schedule.at(azimuth)[0]) if schedule else None
    lines = [*copies(line, rotor.blades), *others]
    return Body(lines, polars, _leaning(tilt), added, rotor.blades), heights


def _strut(rotor: VerticalRotor, strut: Strut, lead: float, layout: Layout) -> Line:
    blade, scale, count = rotor.blade, rotor.radius, layout.strut_elements
    ends = rotor.shaft_diameter / 2, np.interp(strut.height, blade.height, blade.radius)
    radius = np.linspace(*ends, 2 * count + 1)
    # Each station lies where it gives the mean of the torque, which grows as the radius cubed.
    radius[1::2] = np.cbrt(np.diff(radius[::2] ** 4) / (4 * np.diff(radius[::2])))
    root_height = strut.height if strut.root_height is None else strut.root_height
    height = np.interp(radius, ends, (root_height, strut.height)) - blade.height[[0, -1]].mean()
    chord = np.interp(radius, ends, (strut.root_chord or strut.chord, strut.chord))
    hinge, heading = _round_the_axis(radius / scale, height / scale, np.full(radius.size, lead))
    line = line_through(hinge, heading, chord / scale, 0.5 + 0 * chord, 0 * chord, layout.core)
    line.elements["polar"] = rotor.polars.index(strut.airfoil)
    line.elements["drag_factor"] = end_relief(strut, scale * line.elements["length"].sum())
    # Shaft and blade close its ends, as end plates would.
    line.nodes["first_core"][[0, -1]] = line.nodes["core"][[0, -1]]
    return line


def _shaft(rotor: VerticalRotor, layout: Layout) -> Line:
    height = (_clustered(layout.elements, 1.0, 1.0) - 0.5) * rotor.height / rotor.radius
    zero = np.zeros(height.size)
    diameter = zero + rotor.shaft_diameter / rotor.radius
    line = line_through(
        *_round_the_axis(zero, height, zero), diameter, zero + 0.5, zero, layout.core
    )
    line.node_stations["turns"] = line.stations["turns"] = 0.0
    line.elements["polar"] = len(rotor.polars)
    return line


def _horizontal(
    rotor: HorizontalRotor, layout: Layout, pitch: float, yaw: float
) -> tuple[Body, Floats]:
    blade, scale, hub = rotor.blade, rotor.radius, rotor.hub_radius
    places = hub + (scale - hub) * _clustered(layout.elements, 0.5, 1.0)

    def chord_at(radius: Floats) -> Floats:
        """Nothing is known of the root inside the first station, so its load fades to the hub."""
        known = np.minimum((radius - hub) / max(blade.radius[0] - hub, 1e-12), 1.0)
        return np.asarray(known * np.interp(radius, blade.radius, blade.chord))

    prebend, sweep = (np.interp(places, blade.radius, offset) for offset in blade.offsets)
    hinge = np.column_stack([places, -sweep, -prebend]) @ _leaning(math.radians(rotor.cone)).T
    line = line_through(
        hinge / scale,
        np.tile([0.0, -1, 0], (places.size, 1)),
        _chords(places, chord_at) / scale,
        np.full(places.size, 0.25),
        pitch + np.radians(np.interp(places, blade.radius, blade.twist)),
        layout.core,
    )
    station = np.interp(_samples(places), blade.radius, np.arange(blade.radius.size))
    _mix_polars(line, station, blade.airfoil, rotor.polars)
    generated = [polar.generated and layout.stall_delay for polar in blade.airfoil]
    line.elements["two_dimensional"] = np.interp(places[1::2], blade.radius, generated)
    _finish_tip(line, -1, blade.tip, blade.airfoil[-1], scale, layout.tip_drag)
    orientation = turned(np.eye(3), yaw).T @ _leaning(math.radians(rotor.tilt)) @ _HORIZONTAL_AXES
    return Body(copies(line, rotor.blades), rotor.polars, orientation), places[1::2]
