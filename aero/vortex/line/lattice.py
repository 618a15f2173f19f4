"""The wake: a lattice of vortex rings, the rings that carry drag, and an endless tail.

Each time step adds a row of nodes, and the newest row lies on the blades. A row holds sums over
time and along the span, from which the mean circulation of any patch follows by differences. So a
lattice of any coarseness is read from the same numbers, and old wake is thinned by deleting rows.
Rings are closed, so that circulation is conserved whatever is left out.
"""

import math
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from aero.core.arrays import Floats, Ints, Records
from aero.core.jit import entry, inline
from aero.vortex.body import Body
from aero.vortex.line import segments as sg
from aero.vortex.line.segments import Segments, Vector, put
from aero.vortex.line.symmetry import Symmetry
from aero.vortex.mixing import YOUNG_GROWTH

CIRCULATION, IMPULSE, TRAVEL = 0, 1, 4
"""The sums at a node: of Γ·length·dt and of the drag's impulse over the elements before it, and
of its own path through the fluid."""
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
_NEAR_DEPTHS, _NEAR_MARGIN = 1.25, 1.5  # up to so much drift, every row and node is kept
_MIDDLE = 2.0  # and the further drift over which every second is; then every fourth row
COARSEST = 4
_FINE_SPACING = 0.17  # of the rows, below which a ring of drag stands for twice as many
_SMOOTHING = 0.25  # of the rows' spacing: the least core of the vortices that move the wake
_FIRST_LENGTH = 2.0  # radii behind the rotor, at which a new wake gets its tail
_FADED_SHARE = 0.4  # of the wake behind the rotor
_TAIL_EDGES = np.append(np.linspace(0, 1, 4)[:-1], 1 + 0.6 * (1.6 ** np.arange(13) - 1))
_TAIL_CORE = 0.6  # of the spacing of its rings
_TAIL_WIDENING = 1.15  # of the rotor's outline, before turbulence spreads it
_LEAST_PROGRESS = 0.3  # of its drift: a wake that has not left has its tail that far off
_SLOW_FAR_WAKE = 4  # it is moved this many times less often
_CORNERS = np.array([[0, -1, -1], [0, 1, -1], [0, 1, 1], [0, -1, 1]])


class Sheet(NamedTuple):
    """The lattice as kernels take it. `place` and `sums` are indexed [row, node], oldest first."""

    place: Floats
    sums: Floats
    rows: Records
    nodes: Records


@inline
def ring_strength(sheet: Sheet, young: int, old: int, left: int, right: int) -> float:
    """(L4) The mean circulation between two rows and two nodes."""
    sums = sheet.sums
    total = sums[young, right, CIRCULATION] - sums[young, left, CIRCULATION]
    total -= sums[old, right, CIRCULATION] - sums[old, left, CIRCULATION]
    duration = sheet.rows[young].clock - sheet.rows[old].clock
    return float(total / (duration * (sheet.nodes[right].reach - sheet.nodes[left].reach)))


@inline
def travel(sheet: Sheet, row: int, node: int) -> float:
    return float(sheet.sums[len(sheet.rows) - 1, node, TRAVEL] - sheet.sums[row, node, TRAVEL])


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
def _lay_rings(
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
    sums = sheet.sums
    return (
        sums[row, right, IMPULSE] - sums[row, left, IMPULSE],
        sums[row, right, IMPULSE + 1] - sums[row, left, IMPULSE + 1],
        sums[row, right, IMPULSE + 2] - sums[row, left, IMPULSE + 2],
    )


@entry
def _lay_drag(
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


def _smoothstep(x: Floats) -> Floats:
    held = np.clip(x, 0.0, 1.0)
    return held * held * (3 - 2 * held)


def _near(depth: float) -> float:
    """The drift up to which the blades may still meet a row: the flow in a rotor is slow."""
    return _NEAR_DEPTHS * depth + _NEAR_MARGIN


def most_rows(depth: float, length: float, drift: float) -> float:
    """Of a wake behind a rotor `depth` deep, that ages by `drift` in a step."""
    return (_near(depth) + _MIDDLE / 2 + length / COARSEST) / drift


class Lattice:
    """The wake of a body.

    Args:
        body: Whose nodes the rows repeat.
        start: Where they are at first.
        spacing: Of the rows, at the largest radius.
        length: Of the free wake behind the rotor.
    """

    def __init__(self, body: Body, start: Floats, spacing: float, length: float) -> None:
        self.body, self.spacing = body, spacing
        self.nodes = body.nodes.copy()
        self.rows, self.place = np.zeros(1, ROW), start[None].copy()
        self.sums = np.zeros((1, len(start), TRAVEL + 1))
        self._fine, self._coarse, self._drag = (body.columns(n) for n in (1, 2, COARSEST))
        self._drag_stride = COARSEST * (2 if spacing < _FINE_SPACING else 1)
        coarse = body.columns(2, others=COARSEST)[0]  # struts and shaft trail no tip vortices
        among = np.interp(np.arange(len(start)), coarse, np.arange(len(coarse)))
        self._beside = np.floor(among).astype(int), np.ceil(among).astype(int)
        # At the coarse columns: the induced velocity as last found, and as it is to be used.
        self._found, self._held = np.zeros((2, 1, len(coarse), 3))
        self._depth = float(body.size[0])
        self.near, self.longest = _near(self._depth), self._depth + length
        self._length = min(length, _FIRST_LENGTH)
        self.symmetry = Symmetry(body, coarse)
        self.segments, self._tail = sg.room_for(0), sg.room_for(0)
        self.exact = self.smooth = range(0)
        """The columns of `segments` that the blades feel, and those that move the wake."""

    @property
    def end(self) -> float:
        """The drift at which the free wake ends."""
        return self._depth + self._length

    @property
    def sheet(self) -> Sheet:
        return Sheet(self.place, self.sums, self.rows, self.nodes)

    def add_row(self, edge: Floats, line: Floats, duration: float, sums: Floats) -> None:
        """The row on the blades goes to `edge`, and a new one lies on `line`. `sums` are added."""
        self.place[-1] = edge
        newest = np.array(
            [(self.rows["serial"][-1] + 1, self.rows["clock"][-1] + duration, 0, 0, 1)], ROW
        )
        self.rows = np.concatenate([self.rows, newest])
        self.place = np.concatenate([self.place, line[None]])
        self.sums = np.concatenate([self.sums, self.sums[-1:] + sums])
        self._found, self._held = (np.concatenate([v, v[-1:]]) for v in (self._found, self._held))
        if newest["serial"][0] % COARSEST == 0:
            # A wake that is still growing ends in its tail already, which hastens the start.
            oldest = min(float(self.rows["drift"][0]), self.longest)
            self._length = max(self._length, oldest - self._depth)
            self._thin_out()

    def _thin_out(self) -> None:
        drift = self.rows["drift"]
        stride = np.where(drift > self.near + _MIDDLE, COARSEST, 1 + (drift > self.near))
        keep = self.rows["serial"] % stride == 0
        # A polygon with fewer corners encloses less. They move outward by what makes that good.
        gone = np.flatnonzero(~keep[1:-1]) + 1
        bulge = self.place[gone] - 0.5 * (self.place[gone - 1] + self.place[gone + 1])
        self.place[gone - 1] += 0.25 * bulge
        self.place[gone + 1] += 0.25 * bulge
        keep[: max(np.count_nonzero(drift > self.end) - 1, 0)] = False
        self.rows, self.place, self.sums = self.rows[keep], self.place[keep], self.sums[keep]
        self._found, self._held = self._found[keep], self._held[keep]

    def _every(self, stride: int) -> Ints:
        """The newest row and every `stride`-th, youngest first."""
        chosen = self.rows["serial"] % stride == 0
        chosen[-1] = True
        return np.flatnonzero(chosen)[::-1].copy()

    def _fading(self, drift: Floats) -> Floats:
        return _smoothstep((self.end - drift) / (_FADED_SHARE * self._length))

    def gather(self) -> None:
        """Lays out `segments`: the fine near wake, the far wake, and the coarse near wake."""
        rows, (fine, coarse, drag) = self.rows, (self._fine, self._coarse, self._drag)
        rows["weight"] = self._fading(rows["drift"])
        most = len(rows) * (2 * len(fine[0]) + 2 * len(coarse[0]) + 4 * len(drag[0]))
        if self.segments.shape[1] < most + self._tail.shape[1]:
            self.segments = sg.room_for(2 * most + self._tail.shape[1])
        sheet, out, even = self.sheet, self.segments, self._every(2)
        near = max(int(np.count_nonzero(rows["drift"][even] <= self.near)), 2)
        all_near = np.arange(len(rows) - 1, even[near - 1] - 1, -1)
        spacing, smoothing = self.spacing, _SMOOTHING * self.spacing
        shared = _lay_rings(sheet, all_near, *fine, spacing, 0.0, out, 0)
        at = _lay_rings(sheet, even[near - 1 :], *coarse, spacing, smoothing, out, shared)
        at = _lay_drag(sheet, self._every(self._drag_stride), *drag, 0.5 * spacing, out, at)
        self.exact = range(at + self._tail.shape[1])
        out[:, at : self.exact.stop] = self._tail
        at = _lay_rings(sheet, even[:near], *coarse, spacing, smoothing, out, self.exact.stop)
        self.smooth = range(shared, at)

    def find_velocities(self, interval: int, helpers: Executor | None, threads: int) -> None:
        """Of the rows whose turn it is: each has one every `interval` steps, or less often."""
        rows, even = self.rows, self._every(2)
        age = rows["serial"][-1] - rows["serial"][even]
        waits = np.where(rows["drift"][even] > self.near, _SLOW_FAR_WAKE * interval, interval)
        due = even[(age % waits == 0) | (age < 2)]
        points = self.place[due[:, None], self.symmetry.distinct]
        found = self.symmetry.completed(
            sg.induced(self.segments, self.smooth, points, helpers, threads)
        )
        # The rule of Adams and Bashforth, but for the rows that have no past yet.
        ahead = 0.5 * (rows["serial"][due] < rows["serial"][-1] - 1)[:, None, None]
        self._held[due] = found + ahead * (found - self._found[due])
        self._found[due] = found
        odd = np.flatnonzero(rows["serial"][1:-1] % 2) + 1
        self._held[odd] = 0.5 * (self._held[odd - 1] + self._held[odd + 1])

    def velocities(self) -> Floats:
        """The induced velocity of every node."""
        return 0.5 * (self._held.take(self._beside[0], 1) + self._held.take(self._beside[1], 1))

    def lay_tail(self, thrust: float, wind: float) -> None:
        """(L5) Rings that fade in as the free wake fades out, and carry `thrust` on."""
        rows, faded = self.rows, _FADED_SHARE * self._length
        fading = rows["drift"] > self.end - faded
        if rows["drift"][0] - self._depth < self._length or not thrust:
            self._tail = sg.room_for(0)
            return
        course = self.place[fading].mean(axis=(0, 1)) / rows["drift"][fading].mean()
        course[0] = math.copysign(max(abs(course[0]), _LEAST_PROGRESS), course[0])
        edges = self.end + faded * (_TAIL_EDGES - 1)
        ages, lengths = 0.5 * (edges[1:] + edges[:-1]), np.diff(edges) * abs(course[0])
        spread = rows["spread"][0] * ages / rows["drift"][0]
        half = 0.5 * _TAIL_WIDENING * np.maximum(self.body.size, 1.0) + spread[:, None]
        # An even deficit d over the rings' area A carries the thrust d·(U − d)·A.
        loading = thrust / (4 * half[:, 1] * half[:, 2])
        speed = 0.5 * wind + np.sqrt(np.maximum(0.25 * wind**2 - loading, 0.0))
        deficit = loading / np.maximum(speed, np.sqrt(abs(loading)))
        self._tail = sg.polygons(
            ages[:, None, None] * course + _CORNERS * half[:, None],
            -deficit * lengths * (1 - self._fading(ages)),
            np.maximum(_TAIL_CORE * lengths, spread),
        )
