"""The kernels of the lattice: its rings as segments, and the motion and age of its nodes."""

import math
from typing import NamedTuple

import numpy as np

from aero.core.arrays import Floats, Ints, Records
from aero.core.jit import entry, inline
from aero.core.numerics import clip
from aero.vortex.line.segments import Segments, Vector, put
from aero.vortex.mixing import LAYER_GROWTH, LAYERS_MEET, WAKE_GROWTH, YOUNG_GROWTH

ROW = np.dtype(
    [
        ("serial", "i8"),  # the number of the step that made it
        ("clock", "f8"),
        ("drift", "f8"),  # its age, as the distance that a wake travels in that time
        ("spread", "f8"),  # what turbulence has added to its cores
        ("weight", "f8"),  # of the ring behind it
    ]
)

_DRAG_RELEASE = (0.3, 0.6)  # radii behind a blade, whose polar already holds its own drag wake


class Sheet(NamedTuple):
    """The lattice as kernels take it. The first four are indexed [row, node], oldest row first."""

    place: Floats
    circulation: Floats
    """The sum of Γ·length·dt, over time and over the elements before the node."""
    impulse: Floats
    """The same sum of what drag has given the fluid."""
    travel: Floats
    """The node's own path through the fluid."""
    rows: Records
    nodes: Records


@inline
def ring_strength(sheet: Sheet, young: int, old: int, left: int, right: int) -> float:
    """(L4) The mean circulation between two rows and two nodes."""
    sums = sheet.circulation
    total = sums[young, right] - sums[young, left]
    total -= sums[old, right] - sums[old, left]
    duration = sheet.rows[young].clock - sheet.rows[old].clock
    return float(total / (duration * (sheet.nodes[right].reach - sheet.nodes[left].reach)))


@inline
def travel(sheet: Sheet, row: int, node: int) -> float:
    return float(sheet.travel[len(sheet.rows) - 1, node] - sheet.travel[row, node])


@inline
def patch_travel(sheet: Sheet, young: int, old: int, left: int, right: int) -> float:
    """The mean path through the fluid since a patch of the wake was shed."""
    both = travel(sheet, young, left) + travel(sheet, young, right)
    return 0.25 * (both + travel(sheet, old, left) + travel(sheet, old, right))


@inline
def node_at(sheet: Sheet, row: int, node: int) -> Vector:
    return sheet.place[row, node, 0], sheet.place[row, node, 1], sheet.place[row, node, 2]


@inline
def shed_core(sheet: Sheet, left: int, right: int, least: float) -> float:
    return float(max(0.5 * (sheet.nodes[left].core + sheet.nodes[right].core), least))


@entry
def lay_rings(
    sheet: Sheet,
    rows: Ints,
    columns: Ints,
    joined: Ints,
    spacing: float,
    least_core: float,
    out: Segments,
    at: int,
) -> int:
    """The sides of the rings between `rows`, youngest first. `spacing` is that of one step's."""
    for k in range(len(rows)):
        row, younger, older = rows[k], rows[max(k - 1, 0)], rows[min(k + 1, len(rows) - 1)]
        spread, beside = sheet.rows[row].spread, 0.0
        steps = sheet.rows[younger].serial - sheet.rows[row].serial
        # Where two lattices meet, their last and first vortices must cancel.
        seam = row < len(sheet.rows) - 1 and (older == row or younger == row)
        least_shed = spacing if seam else max(0.5 * spacing * steps, least_core)
        for j in range(len(columns)):
            node, here, behind = columns[j], node_at(sheet, row, columns[j]), 0.0
            if joined[j]:
                right, ahead = columns[j + 1], 0.0
                if older != row:
                    behind = sheet.rows[row].weight * ring_strength(sheet, row, older, node, right)
                if younger != row:
                    ahead = ring_strength(sheet, younger, row, node, right)
                    ahead *= sheet.rows[younger].weight
                core = shed_core(sheet, node, right, least_shed) + spread
                at = put(out, at, here, node_at(sheet, row, right), behind - ahead, core)
            core = min(YOUNG_GROWTH * travel(sheet, row, node), sheet.nodes[node].core)
            core = max(core, sheet.nodes[node].first_core, least_core) + spread
            at = put(out, at, here, node_at(sheet, older, node), beside - behind, core)
            beside = behind
    return at


@inline
def _between(first: Vector, second: Vector) -> Vector:
    return 0.5 * (first[0] + second[0]), 0.5 * (first[1] + second[1]), 0.5 * (first[2] + second[2])


@inline
def _moved(point: Vector, by: Vector, times: float) -> Vector:
    return point[0] + times * by[0], point[1] + times * by[1], point[2] + times * by[2]


@inline
def _size(vector: Vector) -> float:
    return math.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2)


@inline
def _impulse(sheet: Sheet, row: int, left: int, right: int) -> Vector:
    sums = sheet.impulse
    return (
        sums[row, right, 0] - sums[row, left, 0],
        sums[row, right, 1] - sums[row, left, 1],
        sums[row, right, 2] - sums[row, left, 2],
    )


@entry
def lay_drag(
    sheet: Sheet, rows: Ints, columns: Ints, joined: Ints, least_core: float, out: Segments, at: int
) -> int:
    """In each patch a rectangular ring, with the impulse that drag has given the fluid there."""
    for k in range(len(rows) - 1):
        young, old = rows[k], rows[k + 1]
        for j in range(len(columns) - 1):
            left, right = columns[j], columns[j + 1]
            behind = patch_travel(sheet, young, old, left, right)
            released = (behind - _DRAG_RELEASE[0]) / (_DRAG_RELEASE[1] - _DRAG_RELEASE[0])
            if not joined[j] or released <= 0.0:
                continue
            a, b = node_at(sheet, young, left), node_at(sheet, young, right)
            c, d = node_at(sheet, old, right), node_at(sheet, old, left)
            start, end = _between(a, d), _between(b, c)
            span = _moved(end, start, -1.0)
            p = _moved(_impulse(sheet, young, left, right), _impulse(sheet, old, left, right), -1.0)
            side = (
                p[1] * span[2] - p[2] * span[1],
                p[2] * span[0] - p[0] * span[2],
                p[0] * span[1] - p[1] * span[0],
            )
            if _size(side) == 0.0:
                continue
            path = _size(_moved(_between(a, b), _between(c, d), -1.0))
            core = shed_core(sheet, left, right, max(least_core, 0.5 * min(path, 1.0)))
            core += sheet.rows[young].spread
            strength = sheet.rows[young].weight * min(released, 1.0) * _size(side)
            strength /= core * _size(span) ** 2
            half = 0.5 * core / _size(side)
            corners = (
                _moved(start, side, -half),
                _moved(end, side, -half),
                _moved(end, side, half),
                _moved(start, side, half),
            )
            for corner in range(4):
                at = put(out, at, corners[corner], corners[(corner + 1) % 4], strength, core)
    return at


@entry
def convect(place: Floats, induced: Floats, beside: Ints, wind: Floats, duration: float) -> None:
    """Moves each node with a uniform wind, and as the two columns of `induced` `beside` it."""
    for row in range(place.shape[0]):
        for node in range(place.shape[1]):
            for axis in range(3):
                both = induced[row, beside[0, node], axis] + induced[row, beside[1, node], axis]
                place[row, node, axis] += duration * (0.5 * both + wind[axis])


@entry
def age(rows: Records, drift: float, ambient: float, own: float, duration: float) -> None:
    """(P5) Turbulence widens the cores of all rows but the newest."""
    for index in range(len(rows)):
        row = rows[index]
        row.drift += drift
        met = clip((row.drift - LAYERS_MEET[0]) / (LAYERS_MEET[1] - LAYERS_MEET[0]), 0.0, 1.0)
        growth = LAYER_GROWTH * clip(row.drift - 1.0, 0.0, 1.0) + (WAKE_GROWTH - LAYER_GROWTH) * met
        if index < len(rows) - 1:
            row.spread += duration * math.sqrt(ambient * ambient + (growth * own) ** 2)


@entry
def renew(rows: Records, due: Ints, new: Floats, found: Floats, held: Floats) -> None:
    """Takes the `new` velocities of the rows that are `due`. Odd rows follow their neighbours."""
    newest = rows[len(rows) - 1].serial
    for k in range(len(due)):
        # The rule of Adams and Bashforth, but for the rows that have no past yet.
        row = due[k]
        ahead = 0.5 if rows[row].serial < newest - 1 else 0.0
        for column in range(held.shape[1]):
            for axis in range(3):
                now = new[k, column, axis]
                held[row, column, axis] = now + ahead * (now - found[row, column, axis])
                found[row, column, axis] = now
    for row in range(1, len(rows) - 1):
        for column in range(held.shape[1] * (rows[row].serial % 2)):
            for axis in range(3):
                both = held[row - 1, column, axis] + held[row + 1, column, axis]
                held[row, column, axis] = 0.5 * both
