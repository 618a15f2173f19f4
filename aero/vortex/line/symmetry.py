"""The symmetries of a rotor and its loads, by which most of a wake's velocities can be spared."""

import math
from collections.abc import Sequence

import numpy as np

from aero.core.arrays import Floats, Ints
from aero.vortex.body import Body, turned

_ASYMMETRY = 0.01  # of the greatest force on an element
_ROUNDING = 1e-4  # of the same: the blades' own flow is mirrored only while that is exact


class Images:
    """Points of which some are images of others: `partners[k]` under the matrix `maps[k]`."""

    def __init__(
        self, count: int, maps: Sequence[Floats] = (), partners: Sequence[Ints] = ()
    ) -> None:
        own = np.arange(count)
        candidates = np.array([own, *partners])
        self.distinct, self._source = np.unique(candidates.min(axis=0), return_inverse=True)
        self._maps = np.array([np.eye(3), *maps])[candidates.argmin(axis=0)]
        for matrix, partner in zip(maps, partners, strict=True):  # one on the mirror stays on it
            self._maps[partner == own] = 0.5 * (np.eye(3) + matrix)

    def completed(self, velocity: Floats) -> Floats:
        """From [row, distinct point, axis] to all points."""
        if self.distinct.size == self._source.size:
            return velocity
        return np.asarray((velocity.swapaxes(0, 1)[self._source] @ self._maps).swapaxes(0, 1))


class Symmetry:
    """Of `columns`, which are some of the body's nodes, and of its elements' stations.

    An upright rotor may mirror itself about mid-height, and the blades of one that faces the wind
    may be alike. Either is used where the nodes allow it, for as long as the loads bear it out.
    """

    def __init__(self, body: Body, columns: Ints) -> None:
        self._none = self.columns, self.stations = Images(columns.size), Images(len(body.elements))
        self._test: tuple[Floats, Ints] | None = None
        nodes, elements = (each["place"] for each in body.poses(np.array([0.3, 1.1]), 0.0))
        blades = np.count_nonzero(np.diff(body.starts) == body.starts[1])
        about_the_wind = [
            np.roll(turned(np.eye(3), 2 * math.pi * k / blades).T, 1, axis=(0, 1))
            for k in range(1, blades)
        ]
        for maps in ([np.diag([1.0, 1.0, -1.0])], about_the_wind):
            found = [[_images(points, m) for m in maps] for points in (nodes[:, columns], elements)]
            if maps and all((partners >= 0).all() for each in found for partners in each):
                self.columns, self.stations = (Images(f[0].size, maps, f) for f in found)
                self._test = maps[0].T, found[1][0]

    def check(self, force: Floats) -> None:
        """Gives the symmetry up for good unless the elements' forces have it."""
        if self._test:
            matrix, partners = self._test
            misfit, greatest = abs(force @ matrix - force[partners]).max(), abs(force).max()
            if misfit > _ROUNDING * greatest:
                self.stations = self._none[1]
            if misfit > _ASYMMETRY * greatest:
                (self.columns, self.stations), self._test = self._none, None


def _images(points: Floats, matrix: Floats) -> Ints:
    """For each of `points` [instant, point, axis], the one that `matrix` takes it to, or −1."""
    from scipy.spatial import KDTree

    gaps, nearest = KDTree(np.hstack(list(points))).query(np.hstack(list(points @ matrix.T)))
    return np.where(gaps < 1e-9, nearest, -1)
