"""The symmetries of a rotor and its loads, by which most of a wake's velocities can be spared."""

import math

import numpy as np

from aero.core.arrays import Floats, Ints
from aero.vortex.body import Body, turned

_ASYMMETRY = 0.01  # of the greatest force on an element


class Symmetry:
    """Spares the wake's velocity at those of `columns` (nodes) that are images of others.

    An upright rotor may mirror itself about mid-height, and the blades of one that faces the wind
    may be alike. Either is used where the nodes allow it, for as long as the loads bear it out.
    """

    def __init__(self, body: Body, columns: Ints) -> None:
        self._columns = columns
        self._use([])
        nodes, elements = (each["place"] for each in body.poses(np.array([0.3, 1.1]), 0.0))
        blades = np.count_nonzero(np.diff(body.starts) == body.starts[1])
        about_the_wind = [
            np.roll(turned(np.eye(3), 2 * math.pi * k / blades).T, 1, axis=(0, 1))
            for k in range(1, blades)
        ]
        for maps in ([np.diag([1.0, 1.0, -1.0])], about_the_wind):
            images = [(m, _images(nodes[:, columns], m), _images(elements, m)) for m in maps]
            if images and all((a >= 0).all() and (b >= 0).all() for _, a, b in images):
                self._use(images)

    def _use(self, images: list[tuple[Floats, Ints, Ints]]) -> None:
        self._images, own = images, np.arange(len(self._columns))
        partners = np.array([own, *(image[1] for image in images)])
        first, self._source = np.unique(partners.min(axis=0), return_inverse=True)
        self._maps = np.array([np.eye(3), *(image[0] for image in images)])[partners.argmin(axis=0)]
        for matrix, partner, _ in images:  # a node on the mirror stays on it
            self._maps[partner == own] = 0.5 * (np.eye(3) + matrix)
        self.distinct: Ints = self._columns[first]

    def completed(self, velocity: Floats) -> Floats:
        """From [row, distinct node, axis] to all columns."""
        return np.asarray((velocity[:, self._source].swapaxes(0, 1) @ self._maps).swapaxes(0, 1))

    def check(self, force: Floats) -> None:
        """Gives the symmetry up for good unless the elements' forces have it."""
        for matrix, _, partners in self._images[:1]:
            if abs(force @ matrix.T - force[partners]).max() > _ASYMMETRY * abs(force).max():
                self._use([])


def _images(points: Floats, matrix: Floats) -> Ints:
    """For each of `points` [instant, point, axis], the one that `matrix` takes it to, or −1."""
    from scipy.spatial import KDTree

    gaps, nearest = KDTree(np.hstack(list(points))).query(np.hstack(list(points @ matrix.T)))
    return np.where(gaps < 1e-9, nearest, -1)
