"""Straight vortex segments, and the velocity that they induce by the law of Biot and Savart.

Each is smoothed by the algebraic kernel of Winckelmans and Leonard (1993), integrated along the
segment in closed form. An endless one then induces Γ·r·(r² + 2δ²)/(2π(r² + δ²)²), as a vortex of
the plane model does. The sums are in single precision, so that they fill the vector units.
"""

import math
from concurrent.futures import Executor

import numpy as np
from numba import float32
from numpy.typing import NDArray

from aero.core.arrays import Floats
from aero.core.jit import entry, inline, kernel, summing, uint64

Segments = NDArray[np.float32]
"""One column for each segment. The rows are these:"""
START, DIRECTION, LENGTH, STRENGTH, CORE_SQUARED = 0, 3, 6, 7, 8
Vector = tuple[float, float, float]

_SHORTEST, _WEAKEST = 1e-9, 1e-6  # in a run's units, in which a blade's circulation is near 0.1
_LEAST_SHARED_WORK = 400_000  # interactions; handing less to another thread does not pay


def room_for(count: int) -> Segments:
    return np.zeros((CORE_SQUARED + 1, count), np.float32)


@inline
def point_of(points: Floats, index: int) -> Vector:
    return points[index, 0], points[index, 1], points[index, 2]


@kernel
def put(
    segments: Segments, at: int, start: Vector, end: Vector, circulation: float, core: float
) -> int:
    """Writes a segment to column `at` unless it induces nothing. Gives the next free column."""
    dx, dy, dz = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    length = math.sqrt(dx * dx + dy * dy + dz * dz)
    if abs(circulation) < _WEAKEST or length < _SHORTEST:
        return at
    inverse = 1.0 / length
    segments[START, at], segments[DIRECTION, at] = start[0], dx * inverse
    segments[START + 1, at], segments[DIRECTION + 1, at] = start[1], dy * inverse
    segments[START + 2, at], segments[DIRECTION + 2, at] = start[2], dz * inverse
    segments[LENGTH, at] = length
    segments[STRENGTH, at] = circulation * (0.25 / math.pi)
    segments[CORE_SQUARED, at] = core * core
    return at + 1


@summing
def velocity_at(segments: Segments, first: int, last: int, point: Vector) -> Vector:
    """(L1) Of the segments from `first` to before `last`."""
    x, y, z = float32(point[0]), float32(point[1]), float32(point[2])
    one, half = float32(1.0), float32(0.5)
    u = v = w = float32(0.0)
    for i in range(uint64(first), uint64(last)):
        dx, dy, dz = x - segments[START, i], y - segments[START + 1, i], z - segments[START + 2, i]
        tx, ty, tz = segments[DIRECTION, i], segments[DIRECTION + 1, i], segments[DIRECTION + 2, i]
        swirl_x, swirl_y, swirl_z = ty * dz - tz * dy, tz * dx - tx * dz, tx * dy - ty * dx
        core = segments[CORE_SQUARED, i]
        beside = swirl_x * swirl_x + swirl_y * swirl_y + swirl_z * swirl_z + core
        past_start = dx * tx + dy * ty + dz * tz
        past_end = past_start - segments[LENGTH, i]
        to_start = np.sqrt(past_start * past_start + beside)
        to_end = np.sqrt(past_end * past_end + beside)
        # One division gives all three inverses.
        both = to_start * to_end
        inverse = one / (both * beside)
        over_beside, over_both = inverse * both, inverse * beside
        over_start, over_end = over_both * to_end, over_both * to_start
        inner, outer = one + core * over_beside, half * core
        size = past_start * over_start * (inner + outer * over_start * over_start)
        size -= past_end * over_end * (inner + outer * over_end * over_end)
        size *= segments[STRENGTH, i] * over_beside
        u += size * swirl_x
        v += size * swirl_y
        w += size * swirl_z
    return float(u), float(v), float(w)


@entry
def _induce(segments: Segments, first: int, last: int, points: Floats, out: Floats) -> None:
    for i in range(len(points)):
        out[i, 0], out[i, 1], out[i, 2] = velocity_at(segments, first, last, point_of(points, i))


def induced(
    segments: Segments,
    columns: range,
    points: Floats,
    helpers: Executor | None = None,
    threads: int = 1,
) -> Floats:
    """The velocity at `points` [..., 3]. Each point's sum is the same on any number of threads."""
    flat = np.ascontiguousarray(points, float).reshape(-1, 3)
    out = np.empty_like(flat)
    parts = min(threads, len(flat) * len(columns) // _LEAST_SHARED_WORK) if helpers else 1
    size = max(math.ceil(len(flat) / max(parts, 1)), 1)

    def work(start: int) -> None:
        part = slice(start, start + size)
        _induce(segments, columns.start, columns.stop, flat[part], out[part])

    shared = [helpers.submit(work, at) for at in range(size, len(flat), size)] if helpers else []
    work(0)
    for each in shared:
        each.result()
    return out.reshape(points.shape)


def polygons(corners: Floats, circulation: Floats, core: Floats) -> Segments:
    """Closed loops, of which `corners` is indexed [loop, corner, axis]."""
    sides = np.roll(corners, -1, axis=1) - corners
    length = np.linalg.norm(sides, axis=-1)
    segments = room_for(length.size)
    segments[START:DIRECTION] = corners.reshape(-1, 3).T
    segments[DIRECTION:LENGTH] = (sides / length[..., None]).reshape(-1, 3).T
    segments[LENGTH] = length.ravel()
    segments[STRENGTH] = np.repeat(circulation / (4 * math.pi), corners.shape[1])
    segments[CORE_SQUARED] = np.repeat(core * core, corners.shape[1])
    return segments
