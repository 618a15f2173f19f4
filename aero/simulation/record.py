"""The record of a run, and the warnings that it calls for."""

from typing import Any

import numpy as np

from aero.core.arrays import Floats, Records
from aero.core.errors import InputError
from aero.core.units import RPM
from aero.operation.control_law import RUNNING
from aero.operation.controller import Controller
from aero.operation.drivetrain import Drivetrain
from aero.result.case import Case, evaluate
from aero.result.optimum import optimal_tsr
from aero.result.performance import rotor_notes
from aero.simulation.march import Shaft
from aero.simulation.result import BladeLoads, Simulation
from aero.solver import REASONS, Flag
from aero.wake.transient import STARTED_TSR, UNSURE_START

MOST_BYTES = 400_000_000
_OVERSPEED = 1.1  # of the limits' highest speed
_OVER_RATED = 1.1
_IDLE_CP, _IDLE_TSR = 0.12, 1.2  # a rotor runs away below this load, beyond so much of its best λ
_JUDGED_STATES, _FLAGGED_SHARE = 24, 1 / 6
_KEPT = ("azimuth", "spin", "pitch", "torque", "thrust", "lateral", "load", "anemometer", "wind")
_COLUMNS = len(_KEPT) + 4  # with the time, λ and both powers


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
        rated = controller.limits.rated_power if isinstance(controller, Controller) else None
        if rated and (share := electric.mean() / rated) > _OVER_RATED:
            warnings += (f"The mean power is {share:.2g} times the rated: nothing holds it down.",)
        if shaft.load and not controller and rotor.kind == "vawt" and (tsr < STARTED_TSR).any():
            warnings += (UNSURE_START,)
        spin *= RPM
        got["lateral"] *= rotor.handedness
        blade: Any = self.blade[: self.count]
        blade[:, 0] *= shaft.state["force"]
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
