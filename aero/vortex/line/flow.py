"""The time steps of a lifting line and its lattice."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from aero.core.arrays import Floats, Records
from aero.vortex.body import Body, dot
from aero.vortex.flow import Flow, Inflow, Instant, Settling
from aero.vortex.line import segments as sg
from aero.vortex.line.blades import TRIAL, Work, newest_wash, solve_lines
from aero.vortex.line.lattice import COARSEST, Lattice
from aero.vortex.line.rings import age
from aero.vortex.mixing import mixing_speeds
from aero.vortex.section import EDGE_SHARPNESS, LEAST_SPEED, Settings

_DRIFT = (0.7, 0.08)  # of the wind's and the blade's speed: how fast the wake is taken to age
_THRUST_MEMORY = 3.0  # radii of drift
_MOVES_APART = 2.2  # the wind's path between two findings of a row's velocity, in row spacings
_LONGEST_WAIT = 8  # steps
_BLUFF_COSINES = np.cos(np.radians([45.0, 25.0]))  # of the angle of attack


def least_drift(spacing: float) -> float:
    """In a step, however short. It bounds the number of the wake's rows."""
    return _DRIFT[1] * spacing


class LineFlow(Flow):
    """The body stands at `azimuth` when the wind sets in. `wake_length` is in radii."""

    settling = Settling(
        least_average=3.0,
        patience=15.0,
        longest_average=80.0,
        slowest_change=5.0,
        blockage_memory=1.0,
    )

    def __init__(
        self,
        body: Body,
        settings: Settings,
        wake_length: float,
        inflow: Inflow | None = None,
        azimuth: float = 0.0,
    ) -> None:
        super().__init__(body, settings, inflow)
        self._nodes = body.poses(np.array([azimuth]), 0.0)[0][0]
        self.wake = Lattice(body, self._nodes["place"], settings.spacing, wake_length)
        self.wake_extent, self._thrust = self.wake.longest, 0.0
        count, widest = len(body.elements), int(np.diff(body.starts).max())
        along, across = np.zeros((2, count, widest))
        self._work = Work(along, across, np.zeros((widest, widest)), np.zeros(count, TRIAL))
        self._wash, self._ring = np.zeros((count, widest, 3)), sg.room_for(4)
        firsts = np.repeat(body.starts[:-1], np.diff(body.starts))
        self._line_mates = np.minimum(firsts[:, None] + np.arange(widest), count - 1)
        self._helpers: Executor | None = None
        self._threads = 1

    @contextmanager
    def on_threads(self, threads: int) -> Iterator[None]:
        with ThreadPoolExecutor(max(threads - 1, 1)) as pool:
            self._helpers, self._threads = pool, threads
            try:
                yield
            finally:
                self._helpers, self._threads = None, 1

    def drift(self, duration: float, wind: float, spin: float) -> float:
        speed = max(_DRIFT[0] * wind, _DRIFT[1] * abs(spin))
        return max(speed * duration, least_drift(self.settings.spacing))

    def march(self, instants: list[Instant], nodes: Records, poses: Records, out: Records) -> None:
        for step, now in enumerate(instants):
            if self.finite:
                self._step(now, nodes[step], poses[step], out[step])

    def sheets(self) -> list[tuple[Floats, Floats]]:
        """Each line's wake, newest row first: nodes [row, node, 3], and the rings' circulation."""
        wake, starts = self.wake, self.body.starts
        durations = np.diff(wake.rows["clock"])[:, None]
        summed = np.diff(wake.sheet.circulation, axis=0) / durations
        sheets = []
        for line, (first, after) in enumerate(pairwise(starts)):
            nodes = slice(first + line, after + line + 1)
            rings = np.diff(summed[:, nodes], axis=1) / self.body.elements["length"][first:after]
            sheets.append((wake.place[::-1, nodes].copy(), rings[::-1]))
        return sheets

    def induced(self, points: Floats) -> Floats:
        """The velocity that blades and wake add to the wind at `points` [..., 3]."""
        wake = self.wake
        return sg.induced(wake.segments, wake.exact, points, self._helpers, self._threads)

    def _step(self, now: Instant, nodes: Records, poses: Records, sections: Records) -> None:
        wake = self.wake
        edge, left = self._carry_wake(now, nodes), self.body.elements["left"]
        sections["edge"], sections["spin"] = 0.5 * (edge[left] + edge[left + 1]), now.spin
        if wake.rows["serial"][-1] % COARSEST == 0:
            wake.lay_tail(0.5 * self._thrust * self.body.frontal_area, now.wind)
        wake.gather()
        wait = _MOVES_APART * self.settings.spacing / (now.wind * now.duration + 1e-300)
        wake.find_velocities(max(round(min(wait, _LONGEST_WAIT)), 1), self._helpers, self._threads)
        self._solve(now, nodes, poses, sections)
        wake.symmetry.check(sections["force"])
        self._memory[0] = self._memory[1]
        self.last, self._nodes = sections, nodes
        self.finite = math.isfinite(sections["force"].sum() + sections["circulation"].sum())

    def _carry_wake(self, now: Instant, nodes: Records) -> Floats:
        """Moves and ages the rows, and adds one as if the circulation had not changed.

        Gives the edge at which it leaves each node, from 1 to −1 in reversed flow.
        """
        body, wake, last, duration = self.body, self.wake, self.last, now.duration
        velocity = wake.move(self.inflow.velocity(wake.place, now, 0.5 * duration), float(duration))
        self._age(now)

        # The newest vortex is the fluid that left the edge half a step ago.
        ago, relative = 0.5 * duration, velocity - nodes["velocity"]
        along, across = dot(relative, nodes["chord"]), dot(relative, nodes["normal"])
        speed = np.sqrt(along * along + across * across + LEAST_SPEED**2)
        edge = np.clip(EDGE_SHARPNESS * along / speed, -1.0, 1.0)
        # A section far beyond stall trails no sharp vortices, and must not live on its own wash.
        bluff = np.interp(along / speed, _BLUFF_COSINES, (1.0, 0.0))
        wake.nodes["first_core"] = np.maximum(body.nodes["first_core"], bluff * body.nodes["core"])
        shed = nodes["place"] + ago * (relative + 0.5 * ago * nodes["acceleration"])
        shed += (0.25 * body.nodes["chord"] * edge)[:, None] * (
            nodes["chord"] + self._nodes["chord"]
        )
        circulation = body.summed_to_nodes(last["circulation"] * body.elements["length"])
        wake.add_row(shed, nodes["place"], duration, circulation, speed)
        return np.asarray(edge)

    def _age(self, now: Instant) -> None:
        drift = self.drift(now.duration, now.wind, now.spin)
        thrust = 2 * self.last["force"][:, 0].sum() / self.body.frontal_area
        self._thrust += (thrust - self._thrust) * min(drift / _THRUST_MEMORY, 1.0)
        ambient, own = mixing_speeds(self._thrust, now.wind, abs(now.spin), self.settings.ti)
        age(self.wake.rows, float(drift), float(ambient), float(own), float(now.duration))

    def _solve(self, now: Instant, nodes: Records, poses: Records, sections: Records) -> None:
        body, elements, work, wake = self.body, self.body.elements, self._work, self.wake
        left, line = elements["left"], nodes["place"]
        stations = line[left] + elements["share"][:, None] * (line[left + 1] - line[left])
        images = wake.symmetry.stations
        induced = images.completed(self.induced(stations[None, images.distinct]))[0]
        relative = induced - poses["velocity"] + self.inflow.velocity(stations, now)
        normal, ahead, curved = poses["normal"], poses["ahead"], self.settings.flow_curvature
        sections["along"], sections["across"] = -dot(relative, ahead), dot(relative, normal)
        of_wind = math.hypot(self.settings.ti, self.settings.wake_turbulence) * now.wind
        sections["eddies"] = np.hypot(of_wind, self.settings.blade_turbulence * sections["along"])
        if curved:
            sections["turning"] = poses["turning"]
        else:
            sections["across"] -= poses["turning"] * (0.5 - elements["mount"]) * elements["chord"]
        # Vortices drift with the fluid, so that only the blade's own motion and gusts move mass.
        gusts = self.inflow.acceleration(stations, now) - poses["acceleration"]
        sections["plunge"] = dot(relative, poses["normal_rate"]) + dot(gusts, normal)

        sheet, lines = wake.sheet, (elements, body.starts)
        newest_wash(sheet, *lines, self.settings.spacing, stations, self._ring, self._wash)
        np.matmul(self._wash, -ahead[..., None], out=work.along[..., None])
        np.matmul(self._wash, normal[..., None], out=work.across[..., None])
        solve_lines(
            self.tables, self.settings, sheet, *lines, self._memory, work, self.last, sections,
            float(now.duration),
        )  # fmt: skip

        change = sections["circulation"] - self.last["circulation"]
        shed = (change[self._line_mates][:, None] @ self._wash)[:, 0]
        sections["induced"], relative = induced + shed, relative + shed
        length = elements["length"]
        drag_area = elements["drag_area"] + elements["corner_area"] * sections["cl"] ** 2
        extra = (0.5 * drag_area * np.sqrt(dot(relative, relative)))[:, None] * relative
        self.set_loads(sections, poses, extra)

        sheet.circulation[-1] += now.duration * body.summed_to_nodes(change * length)
        if self.settings.drag_wake:
            drag = 0.5 * elements["chord"] * length * sections["cd"] * sections["speed"]
            in_plane = sections["across"][:, None] * normal - sections["along"][:, None] * ahead
            sheet.impulse[-1] -= now.duration * body.summed_to_nodes(
                drag[:, None] * in_plane + extra
            )
