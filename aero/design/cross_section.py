"""The area and stiffness of a solid or hollow section, from its outline."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.rotor.surface import outline

_OUTLINE_POINTS = 201
_STRIPS = (np.arange(48) + 0.5) * np.pi / 48  # at cosine spacing, as round ends need
_AROUND = np.linspace(0, np.pi, 33)
_FIBRES = np.arange(24) * np.pi / 12  # the directions in which the outermost fibre is found


class CrossSections(NamedTuple):
    """Arrays whose first axis runs along a blade or a strut. Lengths are in m."""

    chord: Floats
    thickness: Floats
    enclosed: Floats
    """The area within the outline."""
    area: Floats
    """That of the material."""
    flapwise: Floats
    """The second moment of area about the chordwise axis through the centroid."""
    edgewise: Floats
    x: Floats
    """Of the outermost fibres, from the centroid toward the tail."""
    y: Floats
    """The same, toward the suction side."""

    def stress(self, tension: Floats, flap: Floats, edge: Floats) -> Floats:
        """Equation (M1), over [time, section, fibre].

        `flap` bends a cantilever toward its suction side, and `edge` toward its nose.
        """
        return (
            (tension / self.area)[..., None]
            - (flap / self.flapwise)[..., None] * self.y
            + (edge / self.edgewise)[..., None] * self.x
        )


def cross_sections(
    polars: Sequence[Polar], chord: Floats, wall: Floats | float | None
) -> CrossSections:
    """One for each polar and chord. Without a wall, or with one that fills it, it is solid."""
    skin = np.full(chord.size, 0.5) if wall is None else np.minimum(wall / chord, 0.5)
    units = [
        _of_unit_chord(polar, round(share, 9))
        for polar, share in zip(polars, skin.tolist(), strict=True)
    ]
    thickness, enclosed, area, flapwise, edgewise, x, y = map(np.array, zip(*units, strict=True))
    return CrossSections(
        chord,
        thickness * chord,
        enclosed * chord**2,
        area * chord**2,
        flapwise * chord**4,
        edgewise * chord**4,
        x * chord[:, None],
        y * chord[:, None],
    )


@lru_cache(maxsize=4096)
def _of_unit_chord(polar: Polar, skin: float) -> tuple[float | Floats, ...]:
    sides, fibres, whole = _solid(polar)
    area, x_moment, y_moment, x_square, y_square = whole - _moments(sides, skin)
    return (
        float((sides[1] - sides[2]).max()),
        whole[0],
        area,
        y_square - y_moment**2 / area,
        x_square - x_moment**2 / area,
        fibres[0] - x_moment / area,
        fibres[1] - y_moment / area,
    )


@lru_cache(maxsize=256)
def _solid(polar: Polar) -> tuple[Floats, Floats, Floats]:
    """The outline, its outermost points, and the moments of what it encloses."""
    sides = np.array(outline(polar, _OUTLINE_POINTS))
    points = np.hstack([sides[[0, 1]], sides[[0, 2]]])
    directions = np.column_stack([np.cos(_FIBRES), np.sin(_FIBRES)]) / np.ptp(points, axis=1)
    return sides, points[:, (directions @ points).argmax(axis=1)], _moments(sides, 0.0)


def _moments(sides: Floats, inset: float) -> Floats:
    """∫ (1, x, y, x², y²) dA over the points that lie at least `inset` inside the outline."""
    half = 0.5 - inset
    x, width = 0.5 - half * np.cos(_STRIPS), half * np.sin(_STRIPS) * np.pi / _STRIPS.size
    beside, reach = x[:, None] + inset * np.cos(_AROUND), inset * np.sin(_AROUND)
    top = (np.interp(beside, sides[0], sides[1]) - reach).min(axis=1)
    bottom = np.minimum((np.interp(beside, sides[0], sides[2]) + reach).max(axis=1), top)
    depth = top - bottom
    strips = [depth, depth * x, (top**2 - bottom**2) / 2, depth * x**2, (top**3 - bottom**3) / 3]
    return np.asarray(np.array(strips) @ width)
