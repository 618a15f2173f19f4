"""A run of `aero.simulate` on one of the vortex models, which follow the wake itself."""

import math
from dataclasses import fields
from typing import Any

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.units import RPM
from aero.operation.control_law import RUNNING, regulate_once
from aero.operation.controller import Controller
from aero.operation.drivetrain import Drivetrain
from aero.result.case import Case
from aero.simulation.march import Shaft, own_command
from aero.simulation.record import runaway
from aero.simulation.result import Simulation
from aero.solver.wind_field import WindField
from aero.wake import transient

_FIXED_PITCH = "The vortex models cannot change the pitch during a run. Use the BEM or the DMST."


class _ControlledLoad:
    """What `aero.wake.simulate` asks for the load at each step. It keeps the answers."""

    def __init__(self, shaft: Shaft, sensor: WindField) -> None:
        self._shaft, self._sensor = shaft, sensor
        self.commands: list[tuple[float, float, bool]] = []

    def torque_at(self, time: float, rpm: float, wind: float) -> float:
        shaft, wind = self._shaft, float(self._sensor.at_centre(time))
        if callable(shaft.controller):
            load, pitch = own_command(shaft.controller, time, rpm, wind)
            if pitch is not None and not math.isclose(math.radians(pitch), shaft.state["pitch"]):
                raise InputError(_FIXED_PITCH)
            self.commands.append((time, load, True))
            return load
        _, laws, controls = shaft.drive
        if self.commands and (step := time - self.commands[-1][0]) > 0:
            regulate_once(laws, controls, float(rpm / RPM), wind, float(step))
        control = controls[0]
        self.commands.append((time, float(control["load"]), control["state"] == RUNNING))
        return float(control["load"] + control["brake"])


def follow_wake(
    case: Case,
    wind: WindField,
    sensor: WindField,
    shaft: Shaft,
    times: Floats,
    speeds: Floats,
    show: bool,
) -> Simulation:
    load, controller = shaft.load, shaft.controller
    if shaft.pitches[1] - shaft.pitches[0] > 1e-6:
        raise InputError(_FIXED_PITCH)
    controlled = _ControlledLoad(shaft, sensor)
    keywords: dict[str, Any] = {"rpm": speeds}
    if load:
        torque = load.torque if controller is None else controlled
        keywords = {
            "rpm": shaft.state["spin"] * RPM,
            "inertia": load.inertia,
            "load_torque": torque,
        }
    keywords |= {name: math.degrees(shaft.state[name]) for name in ("azimuth", "pitch")}
    keywords |= {"ti": case.given["ti"], "fluid": case.fluid, "model": case.model}
    run = transient.simulate(case.rotor, wind, time=times, **keywords, show_progress=show)
    running = np.ones(run.time.size, bool)
    if controlled.commands:
        asked, torques, states = np.transpose(controlled.commands)
        last = np.maximum(np.searchsorted(asked, run.time) - 1, 0)
        taken, running = torques[last], states[last] > 0
    elif load:
        own = load.torque
        taken = np.array([own(abs(rpm)) if callable(own) else own for rpm in run.rpm], float)
    else:
        taken = run.torque
    drivetrain = controller.drivetrain if isinstance(controller, Controller) else Drivetrain()
    columns = {column.name: getattr(run, column.name) for column in fields(run)}
    columns["notes"] = tuple(dict.fromkeys([*wind.notes, *run.notes]))
    if run.converged:
        doubts = runaway(case, shaft, run.time, run.rpm / RPM, run.wind_speed, taken)
        columns["warnings"] = (*run.warnings, *doubts)
    return Simulation(
        **columns,
        pitch=np.full(run.time.size, keywords["pitch"]),
        load_torque=taken,
        electric_power=drivetrain.electric_power(taken * abs(run.rpm) / RPM, abs(run.rpm)),
        anemometer=sensor.at_centre(run.time),
        running=running,
        fluid=case.fluid,
    )
