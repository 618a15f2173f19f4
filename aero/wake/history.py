"""The time steps of a transient: each as long as the blades, the wind and the inertia allow."""

import math
from array import array
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from aero.core.arrays import Floats, Records
from aero.core.errors import InputError
from aero.core.jit import thread_count
from aero.core.units import RPM
from aero.result.case import Case
from aero.solver.wind_field import WindField
from aero.vortex.flow import LULL, SLOW_TSR, Instant
from aero.vortex.model import VortexModel, check_points, start_flow

MAX_STEPS = 5_000_000
_MOST_CHANGE = 0.02  # of a free rotor's speed in one step
_SHORTEST = 0.02  # of the flow's own step, to which a light rotor may cut it
_NUDGE = 1e-4  # of the speed, for the load's slope
# Sections are kept to judge the polar's range on: at first of one step in seven, then of fewer.
_FIRST_STRIDE, _THINNING, _MOST_KEPT = 7, 5, 2000


class State(NamedTuple):
    """SI units and radians."""

    time: float
    wind: float
    azimuth: float
    spin: float
    torque: float = 0.0
    thrust: float = 0.0
    lateral: float = 0.0


@dataclass(frozen=True)
class FreeRotor:
    """I·dΩ/dt = aerodynamic torque − load. A positive load brakes in both directions."""

    inertia: float
    load: Callable[[float], float]
    """Of the size of the speed, in rpm."""
    controller: Any = None
    """If given, its `torque_at(time, rpm, wind)` sets the load once in each step."""

    def in_step(self, time: float, spin: float, wind: float) -> Self:
        """With the load that holds for the step from `time` on."""
        if self.controller is None:
            return self
        torque = self.controller.torque_at(time, spin * RPM, wind)
        return replace(self, load=lambda _: torque)

    def resistance(self, spin: float, torque: float) -> float:
        """The load's torque. At rest it holds the rotor, up to its own size."""
        load = self._load(spin)
        if load < 0 or spin > 0:
            return load
        return -load if spin < 0 else max(-load, min(torque, load))

    def spin_after(self, spin: float, torque: float, duration: float) -> float:
        """Implicit in the load's slope, so that a steep generator curve stays stable."""
        nudge = _NUDGE * abs(spin)
        slope = max(self._load(abs(spin) + nudge) - self._load(spin), 0.0) / nudge if spin else 0.0
        net = torque - self.resistance(spin, torque)
        after = spin + duration * net / (self.inertia + duration * slope)
        return 0.0 if after * spin < 0 else after

    def _load(self, spin: float) -> float:
        rpm = abs(spin) * RPM
        given = self.load(rpm)
        try:
            if math.isfinite(load := float(given)):
                return load
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"load_torque must give a finite number, not {given!r:.40} at {rpm:g} rpm."
        )


class Course(NamedTuple):
    """What is prescribed. `spins` belong to `times`."""

    times: Floats
    wind: WindField
    spins: Floats
    """A free rotor takes only the first."""
    azimuth: float
    free: FreeRotor | None


class History:
    """One run. The wind of the case's one point is the flow's unit of speed."""

    def __init__(self, model: VortexModel, case: Case, course: Course) -> None:
        times, wind, self._spins, self._azimuth, self._free = course
        check_points(model, case.rotor, case.points)
        self.flow = start_flow(model, case.rotor, case.points[0], self._azimuth, wind)
        self._origin, self._times, self._wind = float(times[0]), times - times[0], wind
        self._series = wind.packed.time, wind.packed.speed + wind.packed.gust
        self._arc, self._speed = self.flow.settings.spacing, float(case.given["wind_speed"])
        self._fastest, radius = 0.0, self.flow.body.radius
        self._tick = radius / self._speed
        self._load_units = case.fluid.density * (self._speed * radius) ** 2 * np.r_[radius, 1, 1]
        paces = np.maximum(
            self._spins * (self._free is None), self._wind_pace(wind.at_centre(times))
        )
        _check_length(float(np.diff(times) @ (paces[1:] + paces[:-1])) / (2 * self._arc))

    def run(self, advance: Callable[[float], None]) -> tuple[Floats, Records]:
        """A row of `State` for each step, and a sample of the blades' sections."""
        flow, stride, steps = self.flow, _FIRST_STRIDE, 0
        with flow.on_threads(thread_count()):
            state = self._lead_in(State(0.0, self._wind_at(0.0), self._azimuth, self._spins[0]))
            rows, sections = array("d", state), [flow.last.copy()]
            while state.time < self._times[-1] and flow.finite:
                before, state = state, self._loaded(state, self._next(state))
                rows.extend(state)
                steps += 1
                if steps % stride == 0:
                    sections.append(flow.last.copy())
                if len(sections) > _MOST_KEPT:
                    sections, stride = sections[::_THINNING], stride * _THINNING
                _check_length(steps)
                advance(state.time - before.time)
        states = np.array(rows).reshape(-1, len(state))
        states[:, 0] += self._origin
        return states, np.array(sections)

    def _wind_at(self, time: float) -> float:
        if self._wind.turbulence:
            return max(float(self._wind.at_centre(self._origin + time)), 0.0)
        return max(float(np.interp(self._origin + time, *self._series)), 0.0)  # it is quicker

    def _wind_pace(self, wind: Any) -> Any:
        """The rotor speed whose time step suits this wind."""
        return SLOW_TSR * np.maximum(wind, LULL * self._speed) / self.flow.body.radius

    def _lead_in(self, start: State) -> State:
        """Steady running up to `start`, until the wake has formed."""
        *steps, _ = self.flow.lead_in(
            start.azimuth, start.spin * self._tick, start.wind / self._speed
        )
        step = steps[0].duration * self._tick
        times = self._origin - step * np.arange(len(steps), 0, -1)
        self.flow.advance([now._replace(time=t) for now, t in zip(steps, times, strict=True)])
        return self._loaded(start._replace(time=-step), start)

    def _next(self, state: State) -> State:
        self._fastest = max(self._fastest, abs(state.spin))
        pace = max(abs(state.spin), self._wind_pace(state.wind), LULL * self._fastest)
        step = self._arc / pace
        free = self._free and self._free.in_step(self._origin + state.time, state.spin, state.wind)
        if free:
            allowed = _MOST_CHANGE * pace * free.inertia  # of torque times step
            if abs(state.torque) * _SHORTEST * step > allowed:
                raise InputError(
                    f"An inertia of {free.inertia:g} kg m² is too small for the torques on "
                    "this rotor: its speed changes faster than the flow. Give it in kg m²."
                )
            net = abs(state.torque - free.resistance(state.spin, state.torque))
            if net * step > allowed:
                step = max(allowed / net, _SHORTEST * step)
        # No sliver of a step at the end: two equal ones instead.
        left = self._times[-1] - state.time
        time = self._times[-1] if left <= step else state.time + min(step, left / 2)
        step = time - state.time
        if free:
            spin = free.spin_after(state.spin, state.torque, step)
        else:
            spin = float(np.interp(time, self._times, self._spins))
        azimuth = state.azimuth + 0.5 * (state.spin + spin) * step
        return State(time, self._wind_at(time), azimuth, spin)

    def _loaded(self, before: State, state: State) -> State:
        """Step the flow from one state to the next, and fill in that one's loads."""
        step, spin = (state.time - before.time) / self._tick, state.spin * self._tick
        wind, gain = state.wind / self._speed, (state.wind - before.wind) / self._speed
        now = Instant(step, state.azimuth, spin, wind, gain / step, self._origin + state.time)
        totals = self.flow.totals(self.flow.advance([now]))[0]
        torque, thrust, lateral = (self._load_units * totals).tolist()
        return state._replace(torque=torque, thrust=thrust, lateral=lateral)


def _check_length(steps: float) -> None:
    if steps > MAX_STEPS:
        raise InputError(
            f"The run needs more than the limit of {MAX_STEPS:,} time steps. Shorten time (it is "
            "in seconds), or take fewer steps a revolution."
        )
