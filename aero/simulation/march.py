"""A run's course: what drives the shaft, and how long a step may be."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from aero.core.arrays import Records, finite
from aero.core.errors import InputError
from aero.core.units import RPM
from aero.operation.control_law import CONTROL, LAW
from aero.operation.controller import Controller
from aero.result.case import Case
from aero.simulation.shaft import SHAFT, Drive
from aero.wake.history import FreeRotor

OwnControl = Callable[[float, float, float], Any]
"""From the time in s, the rpm and the anemometer's wind to the load in N m, or (load, pitch)."""

MOST_STEPS = 2_000_000_000
_CONTROL_SECONDS = 0.02  # between the calls of a user's controller, if the steps are shorter
_LEEWAY = 0.005  # of the speed, within which a user's load is a straight line
_NUDGE = 1e-4
_STEEPEST_TORQUE = 0.25  # ∂CQ/∂λ, which few rotors exceed
FASTEST_TIP = 680.0  # m/s: twice the speed of sound ends a run


class Engine(Protocol):
    """A model of the rotor's loads, with its own memory."""

    def march(self, drive: Drive, rows: Records, blade: Any) -> int:
        """Fills rows until `shaft.record` says stop, and counts them.

        Unless it is empty, `blade` takes the first blade's forces: [row, load, station].
        """


class Load(NamedTuple):
    """What acts on a free rotor: a function of its rpm, or a controller."""

    inertia: float
    torque: float | Callable[[float], float] = 0.0
    controller: Controller | OwnControl | None = None


def stable_step(case: Case, load: Load | None, wind: float) -> float:
    """The time in s in which a free rotor follows a change of its torque: no step may be longer."""
    if load is None:
        return math.inf
    rotor = case.rotor
    slope = 0.5 * case.fluid.density * rotor.area * rotor.radius**2 * wind * _STEEPEST_TORQUE
    if not isinstance(load.controller, Controller):
        return load.inertia / (slope + 1e-300)
    law = load.controller.law
    return min(load.inertia / (slope + float(law["conductance"])), 0.5 / float(law["frequency"]))


def too_light(inertia: float) -> InputError:
    return InputError(
        f"An inertia of {inertia:g} kg m² is too small for the torques on this rotor: its speed "
        "changes faster than the flow. Give it in kg m²."
    )


class Shaft:
    """The rotor's speed and pitch through a run, with the parts of its load that Python gives."""

    def __init__(
        self, case: Case, load: Load | None, rpm: float | None, wind: float, ti: float = 0.0
    ) -> None:
        """`wind` is the anemometer's at the start. Without `rpm`, a controller chooses it."""
        self.load = load
        self.controller = load.controller if load else None
        laws, controls = np.zeros(1, LAW), np.zeros(1, CONTROL)
        shafts = np.zeros(1, SHAFT)
        self.state = state = shafts[0]
        state["spin"], state["pitch"] = (rpm or 0.0) / RPM, case.points["pitch"][0]
        state["leeway"] = state["longest_step"] = state["longest_arc"] = math.inf
        state["force"], state["fastest"] = 1.0, FASTEST_TIP / case.rotor.radius
        self.pitches = (float(state["pitch"]),) * 2
        if load and isinstance(self.controller, Controller):
            laws, controls = self.controller.start(load.inertia, wind, ti, rpm)
            state["controlled"] = 1
            for name in ("spin", "pitch", "load"):
                state[name] = controls[0][name]
            self.pitches = self.controller.pitch_range
        elif load and not callable(load.torque):
            state["pivot_load"] = state["load"] = load.torque
        self.drive = Drive(shafts, laws, controls)

    def lead_in(self, engine: Engine, rows: Records, blade: Any) -> None:
        """Steady running in the first wind, through `rows`. The last is the run's first."""
        state, lasts = self.state, np.ptp(rows["time"]) + self.state["longest_step"]
        rows["demand"], azimuth = state["spin"], float(state["azimuth"])
        state["start"], state["time"] = rows["time"][-1], rows["time"][-1] - lasts
        state["azimuth"] -= state["spin"] * lasts
        if self.load:
            self._ask(rows[-1], float(state["start"]))
        leeway, state["leeway"] = float(state["leeway"]), math.inf
        if engine.march(self.drive, rows, blade) < rows.size:
            rows[-1]["torque"] = rows[-1]["thrust"] = math.nan
        rows["azimuth"][-1] = state["azimuth"] = azimuth
        state["inertia"], state["leeway"] = self.load.inertia if self.load else 0.0, leeway

    def fill(self, engine: Engine, rows: Records, blade: Any) -> int:
        """The number of rows filled: all, unless the rotor ran away or the flow broke down."""
        state, done = self.state, 0
        own = callable(self.controller)
        stride = max(int(_CONTROL_SECONDS / state["longest_step"]), 1) if own else rows.size
        while done < rows.size and self.sound:
            if self.load:
                self._ask(rows[max(done - 1, 0)], float(state["time"]))
            part = slice(done, done + stride)
            done += engine.march(self.drive, rows[part], blade[part])
        return done

    @property
    def sound(self) -> bool:
        state = self.state
        return math.isfinite(state["torque"] + state["thrust"]) and not self.too_fast

    @property
    def too_fast(self) -> bool:
        return bool(abs(self.state["spin"]) >= self.state["fastest"])

    def _ask(self, row: Any, time: float) -> None:
        state, spin = self.state, float(self.state["spin"])
        if callable(self.controller):
            load, pitch = own_command(self.controller, time, spin * RPM, float(row["anemometer"]))
            state["pivot_load"] = state["load"] = load
            if pitch is not None:
                state["pitch"] = math.radians(pitch)
                self.pitches = (min(self.pitches[0], state["pitch"]), math.pi / 2)
        elif self.load and callable(self.load.torque):
            spin, floor = abs(spin), 1e-3 * state["longest_arc"] / state["longest_step"]
            nudge = _NUDGE * spin
            own = FreeRotor(self.load.inertia, self.load.torque)
            load, above = (own.resistance(each, math.inf) for each in (spin, spin + nudge))
            state["pivot"], state["pivot_load"], state["load"] = spin, load, load
            state["slope"] = max(above - load, 0.0) / nudge if spin else 0.0
            state["leeway"] = _LEEWAY * max(spin, min(floor, 1.0))


def own_command(
    controller: OwnControl, time: float, rpm: float, wind: float
) -> tuple[float, float | None]:
    given = controller(time, rpm, wind)
    name = f"What the controller gave at {time:g} s"
    if given is None or (command := finite(name, given)).shape not in ((), (2,)):
        raise InputError(f"{name} must be a torque in N m, or (torque, pitch), not {given!r:.40}.")
    return (float(command[0]), float(command[1])) if command.ndim else (float(command), None)
