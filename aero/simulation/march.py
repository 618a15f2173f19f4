"""A run's course: what drives the shaft, how long a step may be, and the record that is kept."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from aero.core.arrays import Floats, Records, finite
from aero.core.errors import InputError
from aero.core.units import RPM
from aero.operation.control_law import CONTROL, LAW, RUNNING
from aero.operation.controller import Controller
from aero.operation.drivetrain import Drivetrain
from aero.result.case import Case, evaluate
from aero.result.optimum import optimal_tsr
from aero.result.performance import rotor_notes
from aero.simulation.result import BladeLoads, Simulation
from aero.simulation.shaft import SHAFT, Drive
from aero.solver import REASONS, Flag

OwnControl = Callable[[float, float, float], Any]
"""From the time in s, the rpm and the anemometer's wind to the load in N m, or (load, pitch)."""

MOST_BYTES = 450_000_000  # of a run's record
MOST_STEPS = 2_000_000_000
_CONTROL_SECONDS = 0.02  # between the calls of a user's controller, if the steps are shorter
_LEEWAY = 0.005  # of the speed, within which a user's load is a straight line
_NUDGE = 1e-4
_STEEPEST_TORQUE = 0.25  # ∂CQ/∂λ, which few rotors exceed
_FASTEST_TIP = 680.0  # m/s: twice the speed of sound ends a run
_OVERSPEED = 1.1  # of the limits' highest speed
_IDLE_CP, _IDLE_TSR = 0.12, 1.2  # a rotor runs away below this load, beyond so much of its best λ
_JUDGED_STATES, _FLAGGED_SHARE = 24, 1 / 6
_STARTED = 1.2  # the tip-speed ratio above which a vertical-axis rotor's torque rises steeply
_KEPT = ("azimuth", "spin", "pitch", "torque", "thrust", "lateral", "load", "anemometer", "wind")
_COLUMNS = len(_KEPT) + 4  # with the time, λ and both powers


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
        state["fastest"] = _FASTEST_TIP / case.rotor.radius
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
            load, above = (_load_at(self.load.torque, each) for each in (spin, spin + nudge))
            state["pivot"], state["pivot_load"], state["load"] = spin, load, load
            state["slope"] = max(above - load, 0.0) / nudge if spin else 0.0
            state["leeway"] = _LEEWAY * max(spin, min(floor, 1.0))


def _load_at(torque: Callable[[float], float], spin: float) -> float:
    given = torque(spin * RPM)
    try:
        if math.isfinite(load := float(given)):
            return load
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"load_torque must give a finite number, not {given!r:.40} at {spin * RPM:g} rpm."
    )


def own_command(
    controller: OwnControl, time: float, rpm: float, wind: float
) -> tuple[float, float | None]:
    given = controller(time, rpm, wind)
    name = f"What the controller gave at {time:g} s"
    if given is None or (command := finite(name, given)).shape not in ((), (2,)):
        raise InputError(f"{name} must be a torque in N m, or (torque, pitch), not {given!r:.40}.")
    return (float(command[0]), float(command[1])) if command.ndim else (float(command), None)


class Record:
    """The columns of a run, filled as it goes."""

    def __init__(self, count: int, precision: Any, stations: int, remedy: str) -> None:
        size = count * (_COLUMNS * np.dtype(precision).itemsize + 8 * stations)
        if size > MOST_BYTES:
            raise InputError(
                f"The run's {count:,} steps would take {size / 1e6:,.0f} MB, beyond the limit of "
                f"{MOST_BYTES / 1e6:g} MB. {remedy}"
            )
        self.columns: dict[str, Any] = {name: np.empty(count, precision) for name in _KEPT}
        self.columns |= {"time": np.empty(count), "state": np.empty(count, np.int8)}
        self.blade, self.count = np.empty((count, 2, stations), np.float32), 0

    def add(self, rows: Records, blade: Any = None) -> None:
        part = slice(self.count, self.count + rows.size)
        for name, column in self.columns.items():
            column[part] = rows[name]
        if self.blade.size:
            self.blade[part] = blade
        self.count += rows.size

    def result(
        self,
        case: Case,
        shaft: Shaft,
        notes: tuple[str, ...],
        stations: tuple[Floats, Floats] | None = None,
    ) -> Simulation:
        got, rotor = {name: each[: self.count] for name, each in self.columns.items()}, case.rotor
        spin, wind = got["spin"], got["wind"]
        with np.errstate(divide="ignore", invalid="ignore"):
            tsr = np.where(wind > 0, spin * rotor.radius / wind, np.nan)
        load = got["load"] if shaft.load else got["torque"].copy()
        power, controller = got["torque"] * spin, shaft.controller
        drivetrain = controller.drivetrain if isinstance(controller, Controller) else Drivetrain()
        electric = np.empty_like(power)
        for start in range(0, power.size, 2**18):
            part = slice(start, start + 2**18)
            speed = abs(spin[part])
            electric[part] = drivetrain.electric_power(load[part] * speed, speed * RPM)
        warnings = (*_flagged(case, got), *runaway(case, shaft, got["time"], spin, wind, load))
        if shaft.load and not controller and rotor.kind == "vawt" and tsr[0] < _STARTED:
            warnings += (
                f"Below λ {_STARTED:g} the torque is a small remainder of large forces in deep "
                "stall: this run does not prove whether the rotor starts.",
            )
        spin *= RPM
        got["lateral"] *= rotor.handedness
        blade = self.blade[: self.count]
        return Simulation(
            time=got["time"],
            wind_speed=wind,
            azimuth=np.degrees(got["azimuth"], out=got["azimuth"]),
            rpm=spin,
            tsr=tsr,
            torque=got["torque"],
            power=power,
            thrust=got["thrust"],
            lateral_force=got["lateral"],
            pitch=np.degrees(got["pitch"], out=got["pitch"]),
            load_torque=load,
            electric_power=electric,
            anemometer=got["anemometer"],
            running=got["state"] == RUNNING,
            blade=BladeLoads(*stations, blade[:, 0], blade[:, 1]) if stations else None,
            converged=shaft.sound,
            warnings=warnings,
            rotor=rotor,
            fluid=case.fluid,
            notes=(*notes, *rotor_notes(rotor, case.model), *rotor.fluid_notes(case.fluid)),
        )


def _flagged(case: Case, got: dict[str, Any]) -> list[str]:
    """The flags that the steady model gives for a good part of the run."""
    if not np.isfinite(got["torque"][-1] + got["thrust"][-1]):
        return [f"The flow broke down at {got['time'][-1]:.6g} s, where the record ends with NaN."]
    running = np.flatnonzero(got["state"] == RUNNING)
    if not running.size:
        return ["The controller never ran the rotor: it stayed parked, idling or starting."]
    sampled = running[np.linspace(0, running.size - 1, _JUDGED_STATES).astype(int)]
    points = np.repeat(case.points, sampled.size)
    points["wind_speed"] = np.maximum(got["wind"][sampled], 1e-3)
    tsr = abs(got["spin"][sampled]) * case.rotor.radius / points["wind_speed"]
    points["tsr"], points["pitch"] = np.minimum(tsr, 1000.0), got["pitch"][sampled]
    flags = evaluate(case, points, None)["flags"] & ~Flag.NOT_CONVERGED.value
    shares = {why: np.mean(flags & flag.value != 0) for flag, why in REASONS.items()}
    return [f"During the run: {why}." for why, share in shares.items() if share > _FLAGGED_SHARE]


def runaway(
    case: Case, shaft: Shaft, time: Floats, spin: Floats, wind: Floats, load: Floats
) -> list[str]:
    """Says so if a free rotor tripped its brake, broke its limit, or ended without a real load."""
    if shaft.load is None:
        return []
    rotor, controller, peak = case.rotor, shaft.controller, np.nanmax(abs(spin)) * RPM
    if shaft.too_fast:
        return [f"The rotor runs away: the run ends at {time[-1]:.6g} s and {peak:.4g} rpm."]
    if isinstance(controller, Controller):
        if trips := shaft.drive.controls[0]["trips"]:
            first = time[
                np.argmax(abs(spin) > 0.999 * min(controller.law["trip_spin"], peak / RPM))
            ]
            return [
                f"The rotor runs away, up to {peak:.4g} rpm: the brake closed "
                f"{'once' if trips == 1 else f'{trips} times, first'} at {first:.6g} s."
            ]
        if controller.mode != "duty":
            stalls = shaft.drive.controls[0]["stalls"]
            return [f"The rotor stalled and was started again {stalls} times."] * int(stalls > 1)
    elif (most := rotor.limits.max_rpm) and peak > _OVERSPEED * most:
        return [f"The rotor runs away: it reaches {peak:.4g} rpm, and its limit is {most:g}."]
    late = time >= time[0] + 0.75 * np.ptp(time)
    speed, taken = float(wind[late].mean()), float((load[late] * spin[late]).mean())
    tsr = spin[late].mean() * rotor.radius / max(speed, 1e-3)
    gaining = spin[late].mean() > 0.98 * spin[0]
    if not (
        gaining and tsr > 1 and taken < _IDLE_CP * 0.5 * case.fluid.density * rotor.area * speed**3
    ):
        return []
    best = optimal_tsr(rotor, speed, fluid=case.fluid, pitch=case.given["pitch"])
    if tsr > _IDLE_TSR * best.tsr and taken < 0.5 * best.power:
        return [f"The rotor runs away: too little load holds it, and it reaches λ {tsr:.3g}."]
    return []
