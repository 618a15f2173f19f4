"""The blade cut into elements: one geometry for every model, and for the surface.

A *place* on the blade is a height on a vertical-axis rotor, and a radius along the pitch axis on a
horizontal-axis one. Both kinds are described in cylindrical coordinates about the shaft, whose
axis points up or downwind. Lengths are in m, and angles in radians.
"""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, Records
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor

SECTION = np.dtype(
    [
        ("place", "f8"),
        ("radius", "f8"),  # of the mount point, from the shaft's axis
        ("axial", "f8"),  # along that axis, from the hub or from the blade's middle
        ("lead", "f8"),  # in azimuth: a helix, or backward sweep if negative
        ("chord", "f8"),  # in the direction of motion
        ("mount", "f8"),
        ("pitch", "f8"),  # the blade's own pitch or twist
    ]
)
ELEMENT = np.dtype(
    [
        *SECTION.descr,
        ("length", "f8"),  # across the motion
        ("outward", "f8"),  # the cosine between that length and the radius
        ("lengthwise", "f8"),  # and between it and the shaft
        ("cos_sweep", "f8"),  # of the angle between that length and the blade
        ("polar", "i8"),  # the main one, as an index into rotor.polars
        ("second_polar", "i8"),
        ("blend", "f8"),  # the second's share
        ("two_dimensional", "f8"),  # the share of generated polars, which lack rotation's effects
    ]
)
_SAMPLES = 16  # along an element, for its mix of polars


def given_places(rotor: Rotor) -> Floats:
    """The places of the stations by which the blade is described."""
    return rotor.blade.height if isinstance(rotor, VerticalRotor) else rotor.blade.radius


def along_blade(rotor: Rotor, values: ArrayLike, places: ArrayLike) -> Floats:
    """Values with one row for each station, on straight lines between them and held beyond."""
    rows, stations = np.asarray(values, float), given_places(rotor)
    if rows.ndim == 1:
        return np.asarray(np.interp(np.asarray(places, float), stations, rows))
    index = along_blade(rotor, np.arange(stations.size), places)
    below = np.minimum(index.astype(int), stations.size - 2)
    share = (index - below).reshape(-1, *[1] * (rows.ndim - 1))
    return np.asarray(rows[below] * (1 - share) + rows[below + 1] * share)


def sections_at(rotor: Rotor, places: ArrayLike) -> Records:
    """A `SECTION` for each place."""
    at = np.asarray(places, float)
    sections = np.zeros(at.shape, SECTION)
    sections["place"], sections["chord"] = at, along_blade(rotor, rotor.blade.chord, at)
    if isinstance(rotor, VerticalRotor):
        blade, middle = rotor.blade, _middle(rotor)
        helix = along_blade(rotor, blade.helix, at) - along_blade(rotor, blade.helix, middle)
        sections["radius"], sections["axial"] = along_blade(rotor, blade.radius, at), at - middle
        sections["lead"], sections["mount"] = np.radians(helix), along_blade(rotor, blade.mount, at)
        sections["pitch"] = np.radians(along_blade(rotor, blade.pitch, at))
        return sections
    prebend, sweep = (along_blade(rotor, offset, at) for offset in rotor.blade.offsets)
    sine, cosine = math.sin(math.radians(rotor.cone)), math.cos(math.radians(rotor.cone))
    outward, upwind = at * cosine - prebend * sine, at * sine + prebend * cosine
    sections["radius"], sections["axial"] = np.hypot(outward, sweep), -upwind
    sections["lead"], sections["mount"] = -np.arctan2(sweep, outward), 0.25
    sections["pitch"] = np.radians(along_blade(rotor, rotor.blade.twist, at))
    return sections


def cut_blade(
    rotor: Rotor, start: Floats, place: Floats, end: Floats, averaged: bool = True
) -> Records:
    """An `ELEMENT` from each `start` to its `end`, with its station at `place`.

    If `averaged`, its chord and polars are the means over it, so that a small detail of the blade
    stays small. Otherwise they are those of its station.
    """
    first, own, last = sections_at(rotor, np.array([start, place, end]))
    elements = np.zeros(own.size, ELEMENT)
    elements[list(SECTION.names or ())] = own
    knots, chord = _working_chord(rotor)
    if averaged:
        elements["chord"] = _mean(knots, chord, start, end)
        if isinstance(rotor, VerticalRotor):  # so that the elements add up to the frontal area
            elements["radius"] = _mean(knots, rotor.blade.radius, start, end)
    else:
        elements["chord"] = np.interp(place, knots, chord)
    widening, rise, turn = (last[name] - first[name] for name in ("radius", "axial", "lead"))
    elements["length"] = length = np.hypot(widening, rise)
    elements["outward"], elements["lengthwise"] = widening / length, rise / length
    elements["cos_sweep"] = length / np.hypot(length, elements["radius"] * turn)
    samples = start[:, None] + np.outer(end - start, (np.arange(_SAMPLES) + 0.5) / _SAMPLES)
    _mix_polars(rotor, elements, samples if averaged else place[:, None])
    return elements


def mid_plane(rotor: VerticalRotor) -> Records:
    """One `ELEMENT`: the middle section, upright and drawn out to the rotor's frontal area."""
    middle = np.array([_middle(rotor)])
    elements = cut_blade(rotor, middle - rotor.height / 2, middle, middle, averaged=False)
    elements["length"] = rotor.area / (2 * elements["radius"])
    elements["outward"], elements["lengthwise"], elements["cos_sweep"] = 0.0, 1.0, 1.0
    return elements


def clustered(count: int, first: float, last: float) -> Floats:
    """`count` + 1 shares from 0 to 1: even, or by the cosine rule toward an end of openness 1."""
    even = np.linspace(0, 1, count + 1)
    openness = first + (last - first) * even
    return np.asarray(even + openness * (0.5 - 0.5 * np.cos(math.pi * even) - even))


def airfoil_changes(rotor: VerticalRotor) -> Floats:
    """The heights at which the airfoil changes: each station's holds halfway to the next."""
    height, airfoil = rotor.blade.height, rotor.blade.airfoil
    changes = [a is not b for a, b in pairwise(airfoil)]
    return np.asarray(0.5 * (height[1:] + height[:-1])[changes])


def _middle(rotor: VerticalRotor) -> float:
    return float(0.5 * (rotor.blade.height[0] + rotor.blade.height[-1]))


def _working_chord(rotor: Rotor) -> tuple[Floats, Floats]:
    """Places and chords. Nothing is known of a root inside the first station, so it fades out."""
    places, chord = given_places(rotor), rotor.blade.chord
    if isinstance(rotor, HorizontalRotor) and places[0] > rotor.hub_radius:
        return np.append(rotor.hub_radius, places), np.append(0.0, chord)
    return places, chord


def _mean(knots: Floats, values: Floats, start: Floats, end: Floats) -> Floats:
    """Of the straight lines through the knots, held beyond the last, from `start` to `end`."""
    ends = np.array([start, end])
    whole = np.append(0.0, np.cumsum(0.5 * (values[1:] + values[:-1]) * np.diff(knots)))
    below = np.maximum(np.searchsorted(knots, ends) - 1, 0)
    rest = 0.5 * (values[below] + np.interp(ends, knots, values)) * (ends - knots[below])
    return np.asarray(np.diff(whole[below] + rest, axis=0)[0] / (end - start))


def _mix_polars(rotor: Rotor, elements: Records, samples: Floats) -> None:
    """The two polars that count most at the places [element, sample]."""
    airfoils = rotor.blade.airfoil
    elements["two_dimensional"] = along_blade(
        rotor, [polar.generated for polar in airfoils], elements["place"]
    )
    if len({*airfoils}) == 1:
        return
    number = {polar: index for index, polar in enumerate(rotor.polars)}
    polars = np.array([number[polar] for polar in (*airfoils, airfoils[-1])])
    station = along_blade(rotor, np.arange(len(airfoils)), samples)
    if isinstance(rotor, VerticalRotor):  # its sections change in steps
        station = np.ceil(station - 0.5)
    below, rows = station.astype(int), np.arange(len(samples))[:, None]
    weights = np.zeros((len(samples), len(number)))
    np.add.at(weights, (rows, polars[below]), 1 - (station - below))
    np.add.at(weights, (rows, polars[below + 1]), station - below)
    order = np.argsort(-weights, axis=1, kind="stable")[:, :2]
    main, second = np.take_along_axis(weights, order, axis=1).T
    elements["polar"], elements["second_polar"] = order.T
    elements["blend"] = second / (main + second)
