"""A body in the wind, marched through time from an impulsive start: what both methods share.

All is in the wind's frame (x downwind, z up, from the rotor's centre), in units of the body's
radius and of one speed, and for a fluid of unit density.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ClassVar, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Records
from aero.section.stall import MEMORY
from aero.section.tables import pack
from aero.solver.wind_field import WindField
from aero.vortex.body import Body, dot
from aero.vortex.section import SECTION, Settings

SLOW_TSR = 1.5
"""Below it, the wind limits the time step and not the blade."""
LULL = 0.1
"""Of the unit of speed. The vortices of a stronger wind linger, so a calm's steps are no longer."""
# A new wake does not yet slow the wind, and a disc's blades would stall and stay stalled. So its
# wind starts at this share, and rises over so much drift, while the induction grows.
_FIRST_WIND, _RISE = 0.6, 4.0
_LEAD_IN_REVOLUTIONS = 200
_DOWNWIND = np.array([1.0, 0.0, 0.0])


class Instant(NamedTuple):
    """The end of a time step."""

    duration: float
    azimuth: float
    spin: float
    wind: float
    """At the rotor's centre."""
    wind_rate: float = 0.0
    time: float = 0.0
    """In s, on the clock of the wind field."""


class Inflow:
    """A wind field as a flow sees it: in its units, and mirrored with a mirrored rotor.

    A steady field gives only the profile, and each `Instant` the speed.
    """

    def __init__(
        self, field: WindField, radius: float = 1.0, speed: float = 1.0, handedness: int = 1
    ) -> None:
        self.field, self._steady = field, field.time is None and field.turbulence is None
        self.uniform = field.uniform or (self._steady and not field.mean)
        self._tick, mirror = radius / speed, np.array([1.0, handedness, 1.0])
        self._lengths, self._speeds = radius * mirror, mirror / speed

    def velocity(self, points: Floats, now: Instant, ago: float = 0.0) -> Floats:
        """It broadcasts with `points` [..., 3]."""
        centre = now.wind - ago * now.wind_rate
        if self.uniform:
            return centre * _DOWNWIND
        found = self.field.velocity(points * self._lengths, now.time - ago * self._tick)
        return np.asarray(found * (centre / self.field.mean if self._steady else self._speeds))

    def acceleration(self, points: Floats, now: Instant) -> Floats:
        """Eddies that only drift past move no mass, and neither do the wake's vortices."""
        if self.uniform or self._steady:
            return now.wind_rate * self.velocity(points, Instant(0.0, 0.0, 0.0, 1.0))
        pattern = self.field.turbulence
        drift = (pattern.drift if pattern else 0.0) * self._speeds[0] * now.duration * _DOWNWIND
        before = self.velocity(points - drift, now, now.duration)
        return (self.velocity(points, now) - before) / now.duration


class Settling(NamedTuple):
    """How long a method's mean loads take to settle. Times are in radii of the wake's drift."""

    least_average: float
    patience: float
    """A flow that is still unsteady after so long an average gets a wider tolerance."""
    longest_average: float
    slowest_change: float
    """A drift of the loads is taken to go on for so long."""
    blockage_memory: float
    forming_steps: int | None = None
    """In a revolution while the wake forms, if not those of the average."""
    first_azimuth: float = 1.0
    """Of a revolution's steps, in steps."""


class Flow(ABC):
    """The flow round `body`. A method adds its wake, and a `march` through the steps."""

    settling: ClassVar[Settling]
    wake_extent: float
    """The drift after which the wake has formed."""

    def __init__(self, body: Body, settings: Settings, inflow: Inflow | None = None) -> None:
        self.body, self.settings, self.inflow = body, settings, inflow or Inflow(WindField(1.0))
        self.finite = True
        """False once the flow has broken down."""
        self.last = np.zeros(len(body.elements), SECTION)
        self.tables, self._memory = pack(body.polars), np.zeros((2, len(self.last), 2), MEMORY)

    @abstractmethod
    def march(self, instants: list[Instant], nodes: Records, poses: Records, out: Records) -> None:
        """Fills the sections `out`. All three are indexed [step, node or element]."""

    @abstractmethod
    def drift(self, duration: float, wind: float, spin: float) -> float:
        """How far the wake is taken to move in this time: the measure of its age."""

    @contextmanager
    def on_threads(self, threads: int) -> Iterator[None]:
        """Within it, a method may share its sums over the wake between threads."""
        yield

    def advance(
        self, instants: list[Instant], each_step: Callable[[], None] | None = None
    ) -> Records:
        """A `SECTION` for each step and element, or NaN if the flow has failed.

        `each_step` is called after each, and may probe the flow or raise to stop it.
        """
        _, azimuth, spin, *_ = np.array(instants, float).T
        nodes, poses = self.body.poses(azimuth, spin)
        sections, count = np.zeros(poses.shape, SECTION), 1 if each_step else len(instants)
        for start in range(0, len(instants), count):
            if self.finite:
                part = slice(start, start + count)
                self.march(instants[part], nodes[part], poses[part], sections[part])
                if each_step:
                    each_step()
        if not self.finite:
            sections[...] = np.nan
        return sections

    def longest_step(self, wind: float, spin: float) -> float:
        """The time step of the set resolution."""
        return self.settings.spacing / max(abs(spin), SLOW_TSR * max(wind, LULL))

    def lead_in(self, azimuth: float, spin: float, wind: float) -> list[Instant]:
        """Steady steps that form the wake, and end at `azimuth`."""
        step = self.longest_step(wind, spin)
        most = _LEAD_IN_REVOLUTIONS * 2 * math.pi / self.settings.spacing
        count = math.ceil(min(self.wake_extent / self.drift(step, wind, spin), most))
        steps = [Instant(step, azimuth - spin * step * k, spin, wind) for k in range(count, -1, -1)]
        return self.rising(steps, 0.0)

    def rising(self, instants: list[Instant], drift: float) -> list[Instant]:
        """Equal steps from a wake's age `drift` on, in the wind that a start needs."""
        rise = min(_RISE, 0.5 * self.wake_extent)
        if not self.body.is_disc or drift >= rise:
            return instants
        first = instants[0]
        ages = drift + self.drift(first.duration, first.wind, first.spin) * np.arange(len(instants))
        shares = np.interp(ages, (0.0, rise), (_FIRST_WIND, 1.0)).tolist()
        return [now._replace(wind=now.wind * s) for now, s in zip(instants, shares, strict=True)]

    def totals(self, sections: Records) -> Floats:
        """Torque, thrust and lateral force along a last axis, in place of that of the elements."""
        force, totals = sections["force"].sum(axis=-2), np.empty((*sections.shape[:-1], 3))
        totals[..., 0], totals[..., 1] = sections["torque"].sum(axis=-1), force @ self.body.axis
        totals[..., 2] = force[..., 1]
        return totals

    def set_loads(self, sections: Records, poses: Records, drag: Floats | float = 0.0) -> None:
        """Each element's force and torque, from its section's loads and any further `drag`."""
        length = self.body.elements["length"]
        force = sections["forward"][..., None] * poses["ahead"]
        force += sections["normal"][..., None] * poses["normal"]
        sections["force"] = force = force * length[:, None] + drag
        # A moment drives the rotor only where the turning that it works against is modelled.
        twisting = self.settings.flow_curvature * sections["moment"] * length * poses["swing"]
        sections["torque"] = dot(force, poses["lever"]) + twisting
