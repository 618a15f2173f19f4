"""The wake: a lattice of vortex rings, the rings that carry drag, and an endless tail.

Each time step adds a row of nodes, and the newest row lies on the blades. A row holds sums over
time and along the span, from which the mean circulation of any patch follows by differences. So a
lattice of any coarseness is read from the same numbers, and old wake is thinned by deleting rows.
Rings are closed, so that circulation is conserved whatever is left out.
"""

import math
from concurrent.futures import Executor
from typing import Any

import numpy as np

from aero.core.arrays import Floats, Ints
from aero.vortex.body import Body
from aero.vortex.line import segments as sg
from aero.vortex.line.rings import ROW, Sheet, convect, lay_drag, lay_rings, renew
from aero.vortex.line.symmetry import Symmetry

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


def _smoothstep(x: Floats) -> Floats:
    held = np.minimum(np.maximum(x, 0.0), 1.0)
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
        self._fine, self._coarse, self._drag = (body.columns(n) for n in (1, 2, COARSEST))
        self._drag_stride = COARSEST * (2 if spacing < _FINE_SPACING else 1)
        # Velocities are found at fewer nodes. Struts and shaft trail no tip vortices.
        self._probes = coarse = body.columns(2, others=COARSEST)[0]
        among = np.interp(np.arange(len(start)), coarse, np.arange(len(coarse)))
        self._beside = np.array([np.floor(among), np.ceil(among)], np.int64)
        vectors, numbers, velocities = (1, len(start), 3), (1, len(start)), (1, len(coarse), 3)
        shapes = vectors, numbers, vectors, numbers, velocities, velocities
        self._stores: list[Any] = [np.zeros(1, ROW), *map(np.zeros, shapes)]
        self._take(1)
        self.place[0] = start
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

    def _take(self, count: int) -> None:
        """Views of so many rows of the stores, which have room for more."""
        if count > len(self._stores[0]):
            self._stores = [np.concatenate([store, store]) for store in self._stores]
        views = [store[:count] for store in self._stores]
        # The last two are the probes' induced velocity as last found, and as it is to be used.
        self.rows, self.place, *sums, self._found, self._held = views
        self.sheet = Sheet(self.place, sums[0], sums[1], sums[2], self.rows, self.nodes)

    def move(self, wind: Floats, duration: float) -> Floats:
        """One step with the wind, at each node or at all. Gives the newest row's velocity."""
        start = self.place[-1].copy()
        if wind.ndim > 1:
            self.place += duration * wind
        uniform = np.zeros(3) if wind.ndim > 1 else wind
        convect(self.place, self._held, self._beside, uniform, duration)
        return np.asarray((self.place[-1] - start) / duration)

    def add_row(
        self, edge: Floats, line: Floats, duration: float, circulation: Floats, speed: Floats
    ) -> None:
        """The row on the blades goes to `edge`, and a new one lies on `line`.

        `circulation` and `speed` are the rates at which the sheet's sums have grown.
        """
        count, serial, clock = len(self.rows), self.rows["serial"][-1] + 1, self.rows["clock"][-1]
        self._take(count + 1)
        for store in self._stores[2:]:
            store[count] = store[count - 1]
        self.rows[-1] = serial, clock + duration, 0.0, 0.0, 1.0
        self.place[-2], self.place[-1] = edge, line
        self.sheet.circulation[-1] += duration * circulation
        self.sheet.travel[-1] += duration * speed
        if serial % COARSEST == 0:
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
        kept = np.flatnonzero(keep)
        for store in self._stores:
            store[: kept.size] = store.take(kept, axis=0)
        self._take(kept.size)

    def _every(self, stride: int) -> Ints:
        """The newest row and every `stride`-th, a power of 2, youngest first."""
        chosen = self.rows["serial"] & (stride - 1) == 0
        chosen[-1] = True
        return chosen.nonzero()[0][::-1].copy()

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
        shared = lay_rings(sheet, all_near, *fine, spacing, 0.0, out, 0)
        at = lay_rings(sheet, even[near - 1 :], *coarse, spacing, smoothing, out, shared)
        at = lay_drag(sheet, self._every(self._drag_stride), *drag, 0.5 * spacing, out, at)
        self.exact = range(at + self._tail.shape[1])
        out[:, at : self.exact.stop] = self._tail
        at = lay_rings(sheet, even[:near], *coarse, spacing, smoothing, out, self.exact.stop)
        self.smooth = range(shared, at)

    def find_velocities(self, interval: int, helpers: Executor | None, threads: int) -> None:
        """Of the rows whose turn it is: each has one every `interval` steps, or less often."""
        rows, even = self.rows, self._every(2)
        age = rows["serial"][-1] - rows["serial"][even]
        waits = np.where(rows["drift"][even] > self.near, _SLOW_FAR_WAKE * interval, interval)
        due = even[(age % waits == 0) | (age < 2)]
        images = self.symmetry.columns
        points = self.place[due[:, None], self._probes[images.distinct]]
        found = images.completed(sg.induced(self.segments, self.smooth, points, helpers, threads))
        renew(rows, due, np.ascontiguousarray(found), self._found, self._held)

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
