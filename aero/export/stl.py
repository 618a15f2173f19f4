"""A rotor's surface as a binary STL file."""

import math

import numpy as np

from aero.core.arrays import Ints
from aero.rotor.surface import Part

_HEADER = b"rotor-aero: metres; x downwind, z up".ljust(80)
_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_BITS = 23  # whole numbers of this size, and a few steps more, are exact in single precision
_FINEST_STEP = 2.0**-25  # m: readers commonly join points that are closer than 1e-8


def stl_bytes(parts: list[Part]) -> bytes:
    """Each part as a closed shell of triangles that face outward.

    STL does not say which triangles are neighbours: a reader joins corners that are equal. So
    points are put on a grid that single precision holds exactly, with steps of about 1e-7 of
    the rotor's size, and no two of them on the same place.
    """
    size = max(abs(part.rings).max() for part in parts)
    step = max(2.0 ** (math.ceil(math.log2(size)) - _BITS), _FINEST_STEP)
    taken: set[tuple[int, ...]] = set()
    shells = []
    for part in parts:
        distinct, index = np.unique(part.rings.reshape(-1, 3), axis=0, return_inverse=True)
        points = _kept_apart(np.rint(distinct / step).astype(np.int64), taken)
        shells.append(_triangles(points[index.ravel()], part.quads()))
    corners = np.concatenate(shells) * step
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    records = np.zeros(len(corners), _TRIANGLE)
    records["corners"], records["normal"] = corners, normals / np.where(lengths, lengths, 1)
    return _HEADER + len(records).to_bytes(4, "little") + records.tobytes()


def _kept_apart(points: Ints, taken: set[tuple[int, ...]]) -> Ints:
    """Each point on the first free place from its own, which is then added to `taken`."""
    places = []
    for x, y, z in points.tolist():
        while (x, y, z) in taken:
            x += 1
        taken.add((x, y, z))
        places.append((x, y, z))
    return np.array(places)


def _triangles(points: Ints, quads: Ints) -> Ints:
    """Indexed [triangle, corner, xyz], without those that have shrunk to a line, as at a point."""
    corners = points[np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])]
    return corners[(corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)]
