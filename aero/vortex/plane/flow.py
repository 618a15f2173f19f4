"""The time steps of blades, shaft and wake in the plane."""

import math
from typing import Any

import numpy as np

from aero.core.arrays import Floats, Records
from aero.core.jit import entry, kernel
from aero.section.tables import Tables
from aero.solver.struts import shaft_drag
from aero.vortex.body import Body
from aero.vortex.flow import LULL, Flow, Inflow, Instant, Settling
from aero.vortex.mixing import YOUNG_GROWTH
from aero.vortex.plane.blade import solve_blade
from aero.vortex.plane.wake import (
    VORTICES,
    Vortices,
    add_source,
    add_vortex,
    add_wake_sources,
    drop_departed,
    grow,
    induced_by_sources,
    merge,
    move,
    release_drag,
)
from aero.vortex.section import Settings

_INSTANT = np.dtype([(name, "f8") for name in Instant._fields])
_SHAFT_PROBE = -0.4  # the x at which the shaft's wind is taken, clear of its own wake
_THRUST_MEMORY = 6.0  # radii of the wind's path


@kernel
def _gather_sources(
    wake: Vortices, elements: Records, poses: Records, sections: Records, core: float
) -> None:
    """The bound vortices come first, at their quarter chords."""
    wake.sources = 0
    for blade in range(len(elements) - 1):
        pose, ahead = poses[blade], 0.25 * elements[blade].chord
        x, y = pose.place[0] - ahead * pose.chord[0], pose.place[1] - ahead * pose.chord[1]
        add_source(wake, x, y, sections[blade].circulation, core)
    add_wake_sources(wake)


@kernel
def _shed(
    wake: Vortices, chord: float, pose: Any, now: Any, section: Any, strength: float, core: float
) -> int:
    """A vortex in the middle of the newest sheet: the fluid that left the edge half a step ago.

    It holds the impulse of this step's drag. Gives its index.
    """
    ago, reach = 0.5 * now.duration, 0.5 * section.edge * chord
    heading = math.atan2(pose.chord[1], pose.chord[0]) - ago * pose.turning
    u = now.wind + section.induced[0] - pose.velocity[0]
    v = section.induced[1] - pose.velocity[1]
    x = pose.place[0] + ago * (u + 0.5 * ago * pose.acceleration[0]) + reach * math.cos(heading)
    y = pose.place[1] + ago * (v + 0.5 * ago * pose.acceleration[1]) + reach * math.sin(heading)
    new = add_vortex(wake, x, y, strength, min(YOUNG_GROWTH * section.speed * ago, core))
    drag = 0.5 * chord * section.cd * section.speed * now.duration
    wake.impulse_x[new], wake.impulse_y[new] = -drag * u, -drag * v
    return new


@kernel
def _shaft_thrust(
    tables: Tables, settings: Settings, wake: Vortices, shaft: Any, now: Any, core: float
) -> float:
    """Its wake is a pair of vortices with the impulse of its drag."""
    if shaft.chord == 0.0:
        return 0.0
    flow = max(now.wind + induced_by_sources(wake, _SHAFT_PROBE, 0.0)[0], 1e-6)
    eddies, viscosity = settings.ti * now.wind, settings.viscosity
    drag = 0.5 * flow**2 * shaft_drag(tables, shaft.polar, shaft.chord, flow, eddies, viscosity)
    side = max(core, 0.5 * shaft.chord)
    strength = 0.5 * drag * now.duration / side
    add_vortex(wake, side, side, -strength, side)
    add_vortex(wake, side, -side, strength, side)
    return drag


@entry
def _march(
    tables: Tables,
    settings: Settings,
    wakes: Records,
    elements: Records,
    core: float,
    memory: Records,
    last: Records,
    instants: Records,
    poses: Records,
    sections: Records,
) -> bool:
    """Takes a step for each instant, and says whether the flow stayed finite.

    The last element is the shaft. `core` is that of a vortex that has left its blade behind.
    """
    wake, blades = wakes[0], len(elements) - 1
    for step in range(len(instants)):
        now, speed, thrust = instants[step], 0.0, 0.0
        move(wake, now.wind - 0.5 * now.wind_rate * now.duration, now.duration)
        grow(wake, core, now.wind, settings.ti, settings.viscosity, now.duration)
        release_drag(wake, core)
        drop_departed(wake)
        if not merge(wake):
            return False
        _gather_sources(wake, elements, poses[step], last, core)
        for i in range(blades):
            element, pose, section = elements[i], poses[step, i], sections[step, i]
            old, wake.source_strength[i] = last[i].circulation, 0.0
            solve_blade(tables, settings, wake, element, pose, now, memory, i, last[i], section)
            wake.source_strength[i] = old
            if not math.isfinite(section.circulation):
                return False
            new = _shed(wake, element.chord, pose, now, section, old - section.circulation, core)
            if not settings.drag_wake:
                wake.impulse_x[new], wake.impulse_y[new] = 0.0, 0.0
            memory[0, i, 0], last[i] = memory[1, i, 0], section
            speed += section.speed / blades
            thrust += section.normal * pose.normal[0] + section.forward * pose.ahead[0]
        wake.blade_speed = speed
        wake.thrust += (thrust - wake.thrust) * min(now.wind * now.duration / _THRUST_MEMORY, 1.0)
        drag = _shaft_thrust(tables, settings, wake, elements[blades], now, core)
        sections[step, blades].forward = -drag
        _gather_sources(wake, elements, poses[step], last, core)
    return True


class PlaneFlow(Flow):
    """Round a planar body: blades of one element each, and last the shaft."""

    settling = Settling(
        least_average=48.0,
        patience=120.0,
        longest_average=600.0,
        slowest_change=0.0,
        blockage_memory=8.0,
        forming_steps=36,
        first_azimuth=0.5,
    )
    wake_extent = 80.0  # by then the starting vortices have left, and the tail has formed

    def __init__(self, body: Body, settings: Settings, inflow: Inflow | None = None) -> None:
        super().__init__(body, settings, inflow)
        self.wake, self._core = np.zeros(1, VORTICES), float(body.nodes["core"][0])

    def drift(self, duration: float, wind: float, spin: float) -> float:
        return max(wind, LULL) * duration

    def march(self, instants: list[Instant], nodes: Records, poses: Records, out: Records) -> None:
        if self.inflow.field.turbulence is None:
            self._steps(instants, poses, out)
        else:
            for step, now in enumerate(instants):
                met = self._in_eddies(now, poses[step : step + 1])
                self._steps([now], met, out[step : step + 1])
        self.set_loads(out, poses)

    def _steps(self, instants: list[Instant], poses: Records, out: Records) -> None:
        state = self.wake, self.body.elements, self._core, self._memory, self.last
        course = np.array(instants, _INSTANT), np.ascontiguousarray(poses), out
        self.finite = self.finite and _march(self.tables, self.settings, *state, *course)

    def _in_eddies(self, now: Instant, poses: Records) -> Records:
        """The kernel knows the centre's wind. What differs elsewhere moves vortices and blades."""
        wake, met, ago = self.wake[0], poses.copy(), 0.5 * now.duration
        x, y = wake["x"][: wake["count"]], wake["y"][: wake["count"]]
        gust = self.inflow.velocity(np.column_stack([x, y, 0 * x]), now, ago)
        x += now.duration * (gust[:, 0] - (now.wind - ago * now.wind_rate))
        y += now.duration * gust[:, 1]
        met["velocity"] -= self.inflow.velocity(poses["place"], now) - (now.wind, 0.0, 0.0)
        met["acceleration"] -= self.inflow.acceleration(poses["place"], now) - (now.wind_rate, 0, 0)
        return met

    def vortices(self) -> Floats:
        """Rows of x, y, strength and core, of all that induces a velocity. Bound ones first."""
        wake, names = self.wake[0], ("source_x", "source_y", "source_strength", "source_core")
        return np.array([wake[name][: wake["sources"]] for name in names])
