"""Time steps of blades, shaft and wake together."""

import math
from typing import Any

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records
from aero.core.jit import entry, kernel
from aero.section.stall import MEMORY
from aero.section.tables import Tables, pack
from aero.solver.struts import SHAFT_POLAR, shaft_drag
from aero.vortex.plane.blade import SECTION, Instant, Setup, solve_blade
from aero.vortex.plane.wake import (
    SWARM,
    YOUNG_GROWTH,
    Swarm,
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

_SHAFT_POLAR = 1  # the blade's comes first
_SHAFT_PROBE = -0.4  # the x at which the shaft's wind is taken, clear of its own wake
_THRUST_MEMORY = 6.0  # radii of the wind's path


@kernel
def _gather_sources(swarm: Swarm, setup: Setup, poses: Records, sections: Records) -> None:
    """The bound vortices come first, at their quarter chords."""
    swarm.sources = 0
    for blade in range(len(poses)):
        pose, ahead = poses[blade], 0.25 * setup.chord
        x, y = pose.x - ahead * math.cos(pose.heading), pose.y - ahead * math.sin(pose.heading)
        add_source(swarm, x, y, sections[blade].circulation, setup.core)
    add_wake_sources(swarm)


@kernel
def _shed(
    swarm: Swarm, setup: Setup, pose: Any, section: Any, edge: float, strength: float, step: float
) -> None:
    """A vortex in the middle of the newest sheet: the fluid that left the edge half a step ago."""
    ago, reach = 0.5 * step, 0.5 * edge * setup.chord
    heading = pose.heading - ago * pose.turning
    u, v = section.u - pose.u, section.v - pose.v
    x = pose.x + ago * (u + 0.5 * ago * pose.du) + reach * math.cos(heading)
    y = pose.y + ago * (v + 0.5 * ago * pose.dv) + reach * math.sin(heading)
    new = add_vortex(swarm, x, y, strength, min(YOUNG_GROWTH * section.speed * ago, setup.core))
    if setup.drag_wake:
        drag = 0.5 * setup.chord * section.cd * section.speed * step
        swarm.impulse_x[new], swarm.impulse_y[new] = -drag * u, -drag * v


@kernel
def _shaft_thrust(tables: Tables, setup: Setup, swarm: Swarm, now: Instant) -> float:
    """Its wake is a pair of vortices with the impulse of its drag."""
    if setup.shaft_diameter == 0.0:
        return 0.0
    flow = max(now.wind + induced_by_sources(swarm, _SHAFT_PROBE, 0.0)[0], 1e-6)
    eddies, diameter = setup.ti * now.wind, setup.shaft_diameter
    drag = 0.5 * flow**2 * shaft_drag(tables, _SHAFT_POLAR, diameter, flow, eddies, setup.viscosity)
    side = max(setup.core, 0.5 * diameter)
    strength = 0.5 * drag * now.duration / side
    add_vortex(swarm, side, side, -strength, side)
    add_vortex(swarm, side, -side, strength, side)
    return drag


@kernel
def _track_blades(swarm: Swarm, poses: Records, sections: Records, now: Instant) -> None:
    speed, thrust = 0.0, 0.0
    for blade in range(len(poses)):
        section, heading = sections[blade], poses[blade].heading
        speed += section.speed
        thrust += section.normal * math.sin(heading) - section.forward * math.cos(heading)
    swarm.blade_speed = speed / len(poses)
    swarm.thrust += (thrust - swarm.thrust) * min(now.wind * now.duration / _THRUST_MEMORY, 1.0)


@entry
def march(
    tables: Tables,
    setup: Setup,
    swarms: Records,
    memory: Records,
    last: Records,
    instants: Floats,
    poses: Records,
    sections: Records,
    shaft: Floats,
) -> bool:
    """Takes a step for each row of `instants`, and says whether the flow stayed finite.

    `poses` and `sections` are indexed [step, blade], `memory` [2, blade] and `last` [blade].
    """
    swarm, blades = swarms[0], len(last)
    for step in range(len(instants)):
        now = Instant(instants[step, 0], instants[step, 1], instants[step, 2])
        move(swarm, now.wind - 0.5 * now.wind_rate * now.duration, now.duration)
        grow(swarm, setup.core, now.wind, setup.ti, setup.viscosity, now.duration)
        release_drag(swarm, setup.core)
        drop_departed(swarm)
        if not merge(swarm):
            return False
        _gather_sources(swarm, setup, poses[step], last)
        for blade in range(blades):
            pose, section, old = poses[step, blade], sections[step, blade], last[blade].circulation
            before, after = memory[0, blade], memory[1, blade]
            swarm.source_strength[blade] = 0.0
            edge = solve_blade(tables, setup, swarm, pose, now, before, after, last[blade], section)
            swarm.source_strength[blade] = old
            if not math.isfinite(section.circulation):
                return False
            _shed(swarm, setup, pose, section, edge, old - section.circulation, now.duration)
            memory[0, blade], last[blade] = after, section
        _track_blades(swarm, poses[step], last, now)
        shaft[step] = _shaft_thrust(tables, setup, swarm, now)
        _gather_sources(swarm, setup, poses[step], last)
    return True


class Flow:
    """Blades of one section in any motion, from an impulsive start."""

    def __init__(self, polar: Polar, setup: Setup, blades: int) -> None:
        self.setup, self.sound = setup, True
        self.swarm, self.last = np.zeros(1, SWARM), np.zeros(blades, SECTION)
        self._tables, self._memory = pack((polar, SHAFT_POLAR)), np.zeros((2, blades), MEMORY)

    def advance(self, instants: Floats, poses: Records) -> tuple[Records, Floats]:
        """The sections [step, blade] and the shaft's drag; NaN once the flow has failed.

        Each row of `instants` holds a step's duration, and the wind and its rate at the end.
        """
        sections, shaft = np.empty(poses.shape, SECTION), np.empty(len(poses))
        state = self.swarm, self._memory, self.last
        self.sound = self.sound and march(
            self._tables, self.setup, *state, instants, poses, sections, shaft
        )
        if not self.sound:
            sections[...], shaft[...] = np.nan, np.nan
        return sections, shaft

    def vortices(self) -> Floats:
        """Rows of x, y, strength and core, of all that induces a velocity. Bound ones first."""
        swarm = self.swarm[0]
        names = ("source_x", "source_y", "source_strength", "source_core")
        return np.array([swarm[name][: swarm["sources"]] for name in names])
