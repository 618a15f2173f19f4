"""The surface of a rotor, for pictures and STL files.

The frame is the wind's, in metres: x runs downwind, y to the left looking downwind, and z up. A
vertical axis stands on x = y = 0, with the heights of its rotor file. A horizontal-axis rotor has
the centre of its hub at the origin.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.polar import Polar
from aero.airfoil.shape import THICKNESS_RANGE, naca_shape
from aero.core.arrays import Floats, Ints, Records
from aero.rotor.common import EndPlate
from aero.rotor.elements import along_blade, given_places, sections_at
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import Strut, VerticalRotor
from aero.section.tables import USUAL_THICKNESS

SIDE_POINTS = 41
"""On each side of a section. The polygon then lacks 0.1 % of the section's area."""
_LEAST_GAP = 0.002  # of the chord, at the trailing edge: a solid needs some thickness everywhere
_POINTED = 0.002  # of the largest chord: an end with less is a point
_MOST_TURN = 2.0  # degrees of helix or twist from one ring to the next
_ROUNDING_RINGS = 7
_SHARPEST_MITRE = 0.25  # 1 + cos of a kink's angle; a sharper one is thinned, not drawn out
_SUNK = 0.9  # of the radius of a shaft or hub: roots start inside it, so that the solids join
_PLATE_THICKNESS = 0.02  # of the chord
_MOST_NOTES = 3
_NO_LIFT = 0.05  # a table whose lift stays below this is of a round section
_ZERO_LIFT_PER_CAMBER = -1.04  # degrees for each percent of camber at 40 %, by thin-airfoil theory

_Vector = Floats | tuple[float, float, float]


class Part(NamedTuple):
    """One closed solid, as a row of sections.

    Attributes:
        kind: "blade", "strut", "shaft", "hub" or "end plate".
        rings: Indexed [section, point, xyz]. The points of a section run from the trailing edge
            along the side on which positive lift acts, to the leading edge in the middle, and back.
        mounts: Indexed [section, xyz]: the point about which each section is pitched.
    """

    kind: str
    rings: Floats
    mounts: Floats

    def quads(self) -> Ints:
        """The corners of each face, anticlockwise from outside, as indices into all points."""
        index: Ints = np.arange(self.rings[..., 0].size).reshape(self.rings.shape[:2])
        beside = np.roll(index, -1, axis=1)
        skin = np.stack([index[:-1], beside[:-1], beside[1:], index[1:]], axis=-1).reshape(-1, 4)
        upper = np.arange(index.shape[1] // 2)
        lower = index.shape[1] - 1 - upper
        cap = np.column_stack([upper, upper + 1, lower - 1, lower])
        quads = np.vstack([skin, cap[:, ::-1], cap + index[-1, 0]])
        a, b, c, d = (self.rings - self.mounts[0]).reshape(-1, 3)[quads.T]
        outward = np.sum((a + b + c + d) * np.cross(c - a, d - b)) > 0
        return quads if outward else quads[:, ::-1]


def outline(polar: Polar, points: int = SIDE_POINTS) -> tuple[Floats, Floats, Floats]:
    """Chord fractions from nose to tail, and the heights of the upper and the lower surface.

    A polar that has no outline gets the stand-in that `outline_note` describes.
    """
    x = (1 - np.cos(np.linspace(0, math.pi, points))) / 2
    if polar.shape is not None:
        return x, *polar.shape.surfaces(x)
    thickness, camber = _stand_in(polar)
    if thickness > THICKNESS_RANGE[1]:
        half = thickness * np.sqrt(x * (1 - x))
    else:
        naca = naca_shape("naca0020")
        assert naca is not None
        half = naca.surfaces(x)[0] * thickness / 0.2
    middle = camber * (1 - ((x - 0.4) / np.where(x < 0.4, 0.4, 0.6)) ** 2)
    return x, middle + half, middle - half


def outline_note(polar: Polar) -> str:
    """What stands in for the outline of a polar that has none; otherwise ""."""
    if polar.shape is not None or polar.origin.get("source") == "cylinder":
        return ""
    thickness, camber = _stand_in(polar)
    family = "an ellipse" if thickness > THICKNESS_RANGE[1] else "a NACA four-digit section"
    guess = "" if polar.thickness else " (a guess)"
    bent = f", with {abs(camber):.1%} camber to match its angle of zero lift" if camber else ""
    return (
        f"{polar.name} has no outline. It is shaped as {family} {thickness:.0%} thick{guess}{bent}."
    )


@lru_cache(maxsize=256)
def _stand_in(polar: Polar) -> tuple[float, float]:
    """Thickness and camber over the chord, from what a table tells of its section."""
    if abs(polar.cl).max() < _NO_LIFT or (polar.thickness or 0) > THICKNESS_RANGE[1]:
        return polar.thickness or 1.0, 0.0
    near = abs(polar.alpha) <= 12
    alpha, cl = polar.alpha[near], polar.cl[0, -1, near]
    rising = np.flatnonzero((cl[:-1] <= 0) & (cl[1:] > 0))
    zeros = [np.interp(0, cl[at : at + 2], alpha[at : at + 2]) for at in rising]
    percent = min(zeros, key=abs, default=0.0) / _ZERO_LIFT_PER_CAMBER
    return polar.thickness or USUAL_THICKNESS, round(float(percent), 1) / 100


def surface_notes(rotor: Rotor) -> list[str]:
    """Where the surface is not the real rotor's: the sections that have no outline."""
    notes = [*dict.fromkeys(filter(None, map(outline_note, rotor.polars)))]
    if len(notes) <= _MOST_NOTES:
        return notes
    return [
        f"{len(notes)} polars have no outline. NACA four-digit sections of their thickness and "
        "angle of zero lift stand in, and ellipses at a round root."
    ]


def rotor_surface(
    rotor: Rotor, azimuth: float = 0.0, pitch: float = 0.0, points: int = SIDE_POINTS
) -> list[Part]:
    """The solids of a rotor: its blades first, then end plates, struts, and shaft or hub.

    They overlap where they join. Sections blend linearly from one station to the next.

    Args:
        rotor: Of either kind.
        azimuth: Of the first blade in degrees; of a helical blade, at its middle.
        pitch: Degrees added to the blades' own.
        points: On each side of a section.
    """
    azimuths = azimuth + 360 * np.arange(rotor.blades) / rotor.blades
    places = _ring_places(rotor)
    blades = [blade_at(rotor, places, each, pitch, points) for each in azimuths]
    plates = [plate for blade in blades for plate in _end_plates(rotor, blade, points)]
    if isinstance(rotor, HorizontalRotor):
        return [*blades, *plates, *_hub(rotor, blades[0], points)]
    struts = [
        _strut(rotor, strut, each, points)
        for each in azimuths
        for strut in rotor.struts
        if np.interp(strut.height, rotor.blade.height, rotor.blade.radius)
        > rotor.shaft_diameter / 2
    ]
    return [*blades, *plates, *struts, *_shaft(rotor, points)]


def blade_at(
    rotor: Rotor,
    places: ArrayLike,
    azimuth: float = 0.0,
    pitch: float = 0.0,
    points: int = SIDE_POINTS,
) -> Part:
    """One blade's sections at heights (vertical axis) or radii (horizontal axis) in m.

    The other arguments are those of `rotor_surface`.
    """
    blade, stations = rotor.blade, given_places(rotor)
    places = np.atleast_1d(np.asarray(places, float))
    sections = sections_at(rotor, places)
    chord, angle = sections["chord"], pitch + np.degrees(sections["pitch"])
    pointed = (places <= stations[0]) | (places >= stations[-1])
    chord[pointed & (chord < _POINTED * blade.chord.max())] = 0.0
    shapes = along_blade(rotor, [outline(polar, points) for polar in blade.airfoil], places)
    flat = _loops(shapes, _rounding(rotor, places))
    tail, turn = np.array([0, 1.0, 0]), np.full(places.size, float(azimuth))
    if isinstance(rotor, VerticalRotor):
        tail, turn = np.array([1.0, 0, 0]), azimuth + np.degrees(sections["lead"])
        if rotor.pitch_schedule:
            angle = angle + np.degrees(rotor.pitch_schedule.at(np.radians(turn))[0])
    mounts = _mounts(rotor, sections)
    lift = along_blade(rotor, _mitred(tail, _mounts(rotor, sections_at(rotor, stations))), places)
    rings = _placed(flat, chord, sections["mount"], angle, mounts, tail, lift)
    return _posed(rotor, Part("blade", rings, mounts), turn)


def _mounts(rotor: Rotor, sections: Records) -> Floats:
    """At azimuth 0: a vertical blade lies on the y axis, and a horizontal one points up."""
    radius, axial, lead = sections["radius"], sections["axial"], sections["lead"]
    if isinstance(rotor, VerticalRotor):
        return np.column_stack([0 * radius, radius, sections["place"]])
    return np.column_stack([axial, -radius * np.sin(lead), radius * np.cos(lead)])


def _free_ends(rotor: Rotor) -> list[tuple[int, float]]:
    """The index and the place of each end of the blade that is a tip."""
    if isinstance(rotor, HorizontalRotor):
        return [(-1, rotor.tip_radius)]
    blade = rotor.blade
    return [(end, blade.height[end]) for end in (0, -1) if blade.radius[end] > 0]


def _rounded_ends(rotor: Rotor) -> list[tuple[float, float]]:
    """The place of each round tip, and the signed way from it to where the rounding starts."""
    blade, ends = rotor.blade, []
    for end, place in _free_ends(rotor) if blade.tip == "round" else ():
        _, upper, lower = outline(blade.airfoil[end])
        depth = min(blade.chord[end] * (upper - lower).max(), np.ptp(given_places(rotor))) / 2
        ends.append((place, -depth if end else depth))
    return ends


def _rounding(rotor: Rotor, places: Floats) -> Floats:
    """The share of its thickness that each section keeps: a quarter circle toward a round tip."""
    share = np.ones(places.size)
    for place, depth in _rounded_ends(rotor):
        share *= np.sqrt(1 - np.clip(1 - (places - place) / depth, 0, 1) ** 2)
    return share


def _ring_places(rotor: Rotor) -> Floats:
    """The stations, and more places between them where the blade turns or is rounded."""
    stations = given_places(rotor)
    if isinstance(rotor, VerticalRotor):
        turns, ends = abs(np.diff(rotor.blade.helix)) + abs(np.diff(rotor.blade.pitch)), []
    else:
        turns, ends = abs(np.diff(rotor.blade.twist)), [_SUNK * rotor.hub_radius, rotor.tip_radius]
    counts = np.clip(np.ceil(turns / _MOST_TURN), 1, 720).astype(int)
    pieces = [np.linspace(*two, n + 1) for two, n in zip(pairwise(stations), counts, strict=True)]
    quarter = 1 - np.cos(np.linspace(0, math.pi / 2, _ROUNDING_RINGS))
    pieces += [place + depth * quarter for place, depth in _rounded_ends(rotor)]
    places = np.unique(np.concatenate([*pieces, ends]))
    # A blade that ends in a point ends there, even short of its hub or its tip radius.
    first, last = rotor.blade.chord[[0, -1]] < _POINTED * rotor.blade.chord.max()
    return places[~(first & (places < stations[0])) & ~(last & (places > stations[-1]))]


def _loops(shapes: Floats, share: Floats | float = 1.0) -> Floats:
    """Outlines [section, (x, upper, lower), point] as closed loops of x + iy."""
    x, upper, lower = shapes.transpose(1, 0, 2)
    half = np.maximum((upper - lower) * np.reshape(share, (-1, 1)), _LEAST_GAP * np.sqrt(x)) / 2
    middle = x + 0.5j * (upper + lower)
    return np.hstack([(middle + 1j * half)[:, ::-1], (middle - 1j * half)[:, 1:]])


def _mitred(tail: Floats, path: Floats) -> Floats:
    """The direction of lift at each point of a path, lengthened at kinks to keep the thickness."""
    normals = np.cross(tail, np.diff(path, axis=0))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    before, after = np.vstack([normals[:1], normals]), np.vstack([normals, normals[-1:]])
    cosine = np.sum(before * after, axis=1, keepdims=True)
    return np.asarray((before + after) / np.maximum(1 + cosine, _SHARPEST_MITRE))


def _placed(
    loops: Floats,
    chord: Floats,
    mount: Floats,
    pitch: Floats,
    mounts: Floats,
    tail: Floats,
    lift: Floats,
) -> Floats:
    """Loops in space. Pitch turns the trailing edge from `tail` toward `lift`."""
    flat = (loops - mount[:, None]) * (chord * np.exp(1j * np.radians(pitch)))[:, None]
    along, across = flat.real[..., None], flat.imag[..., None]
    return np.asarray(mounts[:, None] + along * tail + across * lift[:, None])


def _turned(points: Floats, first: int, second: int, degrees: Floats | float) -> Floats:
    """Turned from the first axis toward the second. An array of angles has one for each section."""
    angle = np.radians(degrees).reshape(-1, *[1] * (points.ndim - 2))
    flat = (points[..., first] + 1j * points[..., second]) * np.exp(1j * angle)
    turned = points.copy()
    turned[..., first], turned[..., second] = flat.real, flat.imag
    return turned


def _leaned(points: Floats, degrees: float) -> Floats:
    """With the vertical leaned downwind."""
    return _turned(points, 2, 0, degrees)


def _posed(rotor: Rotor, part: Part, azimuth: Floats) -> Part:
    """A part given at azimuth 0 on an untilted rotor of the usual hand, put in its place."""

    def pose(points: Floats) -> Floats:
        if isinstance(rotor, VerticalRotor):
            points = _turned(points, 0, 1, azimuth)
        else:
            points = _leaned(_turned(points, 1, 2, azimuth), rotor.tilt)
        return np.asarray(points * [1, rotor.handedness, 1])

    return Part(part.kind, pose(part.rings), pose(part.mounts))


def _strut(rotor: VerticalRotor, strut: Strut, azimuth: float, points: int) -> Part:
    """It is centred on the line from the axis to the blade's mount point."""
    ends = np.array(
        [rotor.shaft_diameter / 2, np.interp(strut.height, rotor.blade.height, rotor.blade.radius)]
    )
    root = strut.height if strut.root_height is None else strut.root_height
    radius = ends * [_SUNK, 1]
    height = root + (strut.height - root) * (radius - ends[0]) / np.ptp(ends)
    mounts, tail = np.column_stack([[0, 0], radius, height]), np.array([1.0, 0, 0])
    chord = np.array([strut.root_chord or strut.chord, strut.chord])
    loops = _loops(np.array([outline(strut.airfoil, points)] * 2))
    rings = _placed(loops, chord, np.full(2, 0.5), np.zeros(2), mounts, tail, _mitred(tail, mounts))
    lead = np.degrees(sections_at(rotor, [strut.height] * 2)["lead"])
    return _posed(rotor, Part("strut", rings, mounts), azimuth + lead)


def _prism(kind: str, ends: Sequence[ArrayLike], long: _Vector, wide: _Vector, points: int) -> Part:
    """An elliptic cylinder between two centres, with the half axes `long` and `wide`."""
    count, centres = 2 * points - 1, np.array(ends, float)
    angle = 2 * math.pi * (np.arange(count) + 0.5) / count
    ring = np.outer(np.cos(angle), long) + np.outer(np.sin(angle), wide)
    return Part(kind, centres[:, None] + ring, centres)


def _shaft(rotor: VerticalRotor, points: int) -> list[Part]:
    roots = [strut.root_height for strut in rotor.struts if strut.root_height is not None]
    heights, radius = [*rotor.blade.height, *roots], rotor.shaft_diameter / 2
    ends = [(0, 0, min(heights)), (0, 0, max(heights))]
    return [_prism("shaft", ends, (radius, 0, 0), (0, radius, 0), points)] if radius else []


def _hub(rotor: HorizontalRotor, blade: Part, points: int) -> list[Part]:
    """A drum of the hub's radius, long enough to hold the blade's root."""
    shaft, left, up = _leaned(np.eye(3), rotor.tilt)
    root, radius = blade.rings[0] @ shaft, rotor.hub_radius
    ends = [(root.min() - radius / 4) * shaft, (root.max() + radius / 4) * shaft]
    return [_prism("hub", ends, radius * left, radius * up, points)] if radius else []


def _end_plates(rotor: Rotor, blade: Part, points: int) -> list[Part]:
    """Discs about mid-chord; ellipses as long as the chord, if that exceeds their width."""
    tip, plates = rotor.blade.tip, []
    if not isinstance(tip, EndPlate):
        return []
    for end, _ in _free_ends(rotor):
        ring = blade.rings[end]
        nose, tail = ring[points - 1], (ring[0] + ring[-1]) / 2
        if chord := float(np.linalg.norm(tail - nose)):
            along = (tail - nose) / chord
            across = ring[0] - ring[-1] - along * ((ring[0] - ring[-1]) @ along)
            across /= np.linalg.norm(across)
            half = np.cross(along, across) * _PLATE_THICKNESS * chord / 2
            faces = [(nose + tail) / 2 - half, (nose + tail) / 2 + half]
            axes = along * max(tip.size, chord) / 2, across * tip.size / 2
            plates.append(_prism("end plate", faces, *axes, points))
    return plates
