"""Lines of blade elements that turn about an axis: all that the marching knows of a rotor.

A line is a blade, a strut or the shaft. Its nodes bound its elements, and each element has one
station at which the flow is found. Lines are given in the rotor's frame, which turns anticlockwise
about z. Poses are in the wind's frame: x downwind, z up. The unit of length is the rotor's radius.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Ints, Records
from aero.rotor.vertical import PitchSchedule

_VECTOR = ("f8", 3)
STATION = np.dtype(
    [
        ("hinge", *_VECTOR),  # the mount point
        ("chord", *_VECTOR),  # a unit vector toward the trailing edge
        ("normal", *_VECTOR),  # and one toward the upper side
        ("offset", "f8"),  # from the hinge back to mid-chord
        ("pitch", "f8"),  # that `chord` already has
        ("lead", "f8"),  # in azimuth, over the rotor's
        ("turns", "f8"),  # 0 for the shaft
        ("scheduled", "f8"),  # 1 where a pitch schedule acts
    ]
)
NODE = np.dtype(
    [
        ("reach", "f8"),  # the length of all elements before it
        ("chord", "f8"),
        ("core", "f8"),  # of the vortices that it has left behind
        ("first_core", "f8"),  # of its trailing vortex at the blade
    ]
)
ELEMENT = np.dtype(
    [
        ("left", "i8"),  # its first node; the next is its second
        ("share", "f8"),  # how far between them its station lies
        ("length", "f8"),  # across the chord
        ("chord", "f8"),
        ("mount", "f8"),
        ("sweep", "f8"),  # the tangent of the angle
        ("cos_sweep", "f8"),
        ("polar", "i8"),
        ("second_polar", "i8"),
        ("blend", "f8"),  # the share of the second polar
        ("two_dimensional", "f8"),  # the share of its polars whose stall rotation is to delay
        ("radius", "f8"),
        ("drag_factor", "f8"),
        ("drag_area", "f8"),  # of a tip, an end plate or a junction
        ("corner_area", "f8"),  # what a junction adds to it, over cl²
    ]
)
POSE = np.dtype(
    [
        ("place", *_VECTOR),  # of mid-chord, as are the next two
        ("velocity", *_VECTOR),
        ("acceleration", *_VECTOR),
        ("chord", *_VECTOR),
        ("normal", *_VECTOR),
        ("ahead", *_VECTOR),  # a force's direction, for each unit of it along the chord
        ("normal_rate", *_VECTOR),
        ("lever", *_VECTOR),  # the hinge's motion for each radian of azimuth
        ("swing", "f8"),  # the nose-up turn for each radian of azimuth
        ("turning", "f8"),  # and in time
    ]
)
_VECTORS = 8  # of a pose, before its numbers
_SPIN_POWERS = np.repeat([0, 1, 2, 0, 0, 0, 1, 0, 0, 1], [3] * _VECTORS + [1, 1])

_SCHEDULE_AZIMUTH = np.linspace(0, 2 * math.pi, 1441)
_FIRST_CORE = 0.25  # of the distance to the nearest station: it takes 0.3 % from the downwash there


class Line(NamedTuple):
    node_stations: Records
    stations: Records
    nodes: Records
    elements: Records


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", first, second))


def turned(vectors: Floats, angle: Floats | float) -> Floats:
    """Anticlockwise about z."""
    flat = (vectors[..., 0] + 1j * vectors[..., 1]) * np.exp(1j * np.asarray(angle))
    return np.stack([flat.real, flat.imag, np.broadcast_to(vectors[..., 2], flat.shape)], axis=-1)


def line_through(
    hinge: Floats, heading: Floats, chord: Floats, mount: Floats, pitch: Floats, core: float
) -> Line:
    """A line of the first polar, from values at node, station, node, ..., station, node.

    Args:
        hinge: The mount points.
        heading: Unit vectors toward the trailing edge before pitching. The upper side lies toward
            the cross product of this and the line's direction.
        chord: The lengths.
        mount: The hinge's fraction of the chord.
        pitch: Radians by which the trailing edge is turned toward the upper side.
        core: Of the vortices, in chords.
    """
    span = np.gradient(hinge, axis=0)
    upward = unit(np.cross(heading, span))
    both = np.zeros(len(hinge), STATION)
    both["hinge"], both["offset"], both["pitch"] = hinge, (0.5 - mount) * chord, pitch
    both["chord"] = heading * np.cos(pitch)[:, None] + upward * np.sin(pitch)[:, None]
    both["normal"], both["turns"] = unit(np.cross(both["chord"], span)), 1.0

    stations, sides = both[1::2], 2 * span[1::2]
    elements = np.zeros(len(stations), ELEMENT)
    elements["left"] = np.arange(len(elements))
    elements["share"] = dot(hinge[1::2] - hinge[:-1:2], sides) / dot(sides, sides)
    elements["length"] = length = dot(sides, np.cross(stations["normal"], stations["chord"]))
    elements["sweep"] = -dot(sides, stations["chord"]) / length
    elements["cos_sweep"] = 1 / np.hypot(1.0, elements["sweep"])
    elements["chord"], elements["mount"], elements["drag_factor"] = chord[1::2], mount[1::2], 1.0
    elements["radius"] = np.hypot(*stations["hinge"][:, :2].T)

    nodes = np.zeros(len(elements) + 1, NODE)
    gaps = np.linalg.norm(np.diff(hinge, axis=0), axis=-1)
    nodes["first_core"] = _FIRST_CORE * np.minimum(
        np.append(gaps[::2], np.inf), np.append(np.inf, gaps[1::2])
    )
    nodes["chord"] = chord[::2]
    # A pointed tip's vortex is as thick as the blade behind it makes it.
    nodes["core"] = core * np.maximum(chord[::2], 0.5 * np.average(chord[1::2], weights=length))
    return Line(both[::2].copy(), stations.copy(), nodes, elements)


def copies(line: Line, count: int) -> list[Line]:
    """`line` and its like, evenly round the axis."""
    lines = [Line(*(part.copy() for part in line)) for _ in range(count)]
    for number, each in enumerate(lines):
        lead = 2 * math.pi * number / count
        for stations in (each.node_stations, each.stations):
            stations["lead"] += lead
            for name in ("hinge", "chord", "normal"):
                stations[name] = turned(stations[name], lead)
    return lines


@dataclass(eq=False)
class Body:
    """Several lines as one list of nodes and one of elements."""

    lines: Sequence[Line]
    """The blades first."""
    polars: tuple[Polar, ...]
    """In the order in which the elements number them."""
    frontal_area: float
    blades: int = 1
    radius: float = 1.0
    """The unit of length, in m."""
    places: Floats = field(default_factory=lambda: np.zeros(1))
    """Of a blade's stations in m: heights, or radii along its pitch axis."""
    orientation: Floats = field(default_factory=lambda: np.eye(3))
    """The matrix from the rotor's frame to the wind's."""
    axis: Floats = field(default_factory=lambda: np.eye(3)[0])
    """Of the thrust."""
    schedule: PitchSchedule | None = None
    planar: bool = False
    """Whether each line is one element that stands for an endless one."""

    def __post_init__(self) -> None:
        node_stations, self.stations, self.nodes, self.elements = map(
            np.concatenate, zip(*self.lines, strict=True)
        )
        counts = [len(line.elements) for line in self.lines]
        self.starts: Ints = np.cumsum([0, *counts])
        """Each line's first element, and the number of all."""
        self.elements["left"] = np.arange(sum(counts)) + np.repeat(np.arange(len(counts)), counts)
        self.nodes["reach"] = self.summed_to_nodes(self.elements["length"])
        if self.planar:
            node_stations = node_stations[:0]  # nothing leaves them
        self._all = np.concatenate([node_stations, self.stations])
        self._sweep = np.append(np.zeros(len(node_stations)), self.elements["sweep"])[:, None]
        if self.schedule:
            added, rate = self.schedule.at(_SCHEDULE_AZIMUTH)
            self._schedule = added, rate, np.gradient(rate, _SCHEDULE_AZIMUTH)
        self._rigid = self._in_rotor_frame(np.zeros((3, 1, len(self._all))))

    @property
    def is_disc(self) -> bool:
        """Whether the thrust acts along the axis of rotation."""
        return bool((self.axis == self.orientation[:, 2]).all())

    @cached_property
    def size(self) -> Floats:
        """Of the box that the body sweeps."""
        swept = self.poses(np.linspace(0, 2 * math.pi, 24, endpoint=False), 0.0)[0]["place"]
        return np.asarray(np.ptp(swept, axis=(0, 1)))

    def summed_to_nodes(self, values: Floats) -> Floats:
        """At each node, the sum of the values of all elements before it."""
        sums = np.zeros((len(self.nodes), *values.shape[1:]))
        sums[self.elements["left"] + 1] = values
        return sums.cumsum(axis=0)

    def columns(self, stride: int, others: int = 0) -> tuple[Ints, Ints]:
        """Every `stride`-th node of each line and its last, and 1 for each joined to the next.

        `others` is the stride of the lines that are not blades, if it differs.
        """
        firsts = self.starts + np.arange(len(self.starts))
        strides = np.where(np.arange(len(firsts) - 1) < self.blades, stride, others or stride)
        lines = [
            np.linspace(first, after - 1, math.ceil((after - first - 1) / each) + 1)
            for (first, after), each in zip(pairwise(firsts), strides, strict=True)
        ]
        joined = [np.arange(len(line)) < len(line) - 1 for line in lines]
        return np.concatenate(lines).round().astype(np.int64), np.concatenate(joined).astype(
            np.int64
        )

    def scheduled_pitch(self, azimuth: Floats, stations: Records) -> Floats:
        """The added pitch and its two derivatives, indexed [order, rotor's azimuth, station]."""
        if not self.schedule:
            return np.zeros((3, 1, 1))
        own = (azimuth[:, None] + stations["lead"]) % (2 * math.pi)
        found = [np.interp(own, _SCHEDULE_AZIMUTH, row) for row in self._schedule]
        return np.asarray(found * stations["scheduled"])

    def _in_rotor_frame(self, pitch: Floats) -> Floats:
        """The numbers of each `POSE`, at unit spin, for a `scheduled_pitch`."""
        stations, (added, rate, bend) = self._all, pitch[..., None]
        sine, cosine, offset = np.sin(added), np.cos(added), stations["offset"][:, None]
        chord = stations["chord"] * cosine + stations["normal"] * sine
        normal = stations["normal"] * cosine - stations["chord"] * sine
        axis = np.outer(stations["turns"], (0.0, 0.0, 1.0))
        place, pitching = stations["hinge"] + offset * chord, offset * rate * normal
        velocity = np.cross(axis, place) + pitching
        acceleration = np.cross(axis, velocity + pitching) + offset * (
            bend * normal - rate**2 * chord
        )
        normal_rate = np.cross(axis, normal) - rate * chord
        ahead = -chord - self._sweep * np.cross(normal, chord)
        lever = np.broadcast_to(np.cross(axis, stations["hinge"]), place.shape)
        swing = dot(normal_rate, chord)[..., None]
        vectors = place, velocity, acceleration, chord, normal, ahead, normal_rate, lever
        return np.concatenate([*vectors, swing, swing], axis=-1)

    def poses(self, azimuth: Floats, spin: Floats | float) -> tuple[Records, Records]:
        """Of the nodes and of the elements, indexed [azimuth, each]; `spin` is the rate of turn."""
        own = self._rigid
        if self.schedule:
            own = self._in_rotor_frame(self.scheduled_pitch(azimuth, self._all))
        angle = azimuth[:, None] * self._all["turns"]
        turn = np.zeros((*angle.shape, 3, 3))
        turn[..., 0, 0] = turn[..., 1, 1] = np.cos(angle)
        turn[..., 0, 1] = sine = np.sin(angle)
        turn[..., 1, 0], turn[..., 2, 2] = -sine, 1.0
        numbers = np.empty((*angle.shape, _SPIN_POWERS.size))
        numbers[...] = own * np.reshape(spin, (-1, 1, 1)) ** _SPIN_POWERS
        vectors = numbers[..., : 3 * _VECTORS].reshape(*angle.shape, _VECTORS, 3)
        vectors[...] = vectors @ (turn @ self.orientation.T)
        poses, nodes = numbers.view(POSE)[..., 0], len(self._all) - len(self.stations)
        return poses[:, :nodes], poses[:, nodes:]
