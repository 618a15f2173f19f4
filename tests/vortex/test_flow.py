import math
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.rotor.vertical import PitchSchedule
from aero.solver import POINT
from aero.validation import thin_airfoil
from aero.vortex.model import start_flow
from aero.vortex.rotors import plane_body
from aero.vortex.steady import SteadyRun


def started(tsr, ti=0.05, steps=36):
    point = np.zeros(1, POINT)[0]
    point["wind_speed"], point["ti"], point["viscosity"] = 9.3, ti, 1.5e-5
    flow = start_flow(aero.FreeVortex(), aero.load_rotor("delft-h"), point)
    return SteadyRun(flow, tsr, 0.0, steps)


def free(run, name):
    wake = run.flow.wake[0]
    return wake[name][: wake["count"]]


def test_the_exact_solutions_are_the_tabulated_ones():
    assert [thin_airfoil.wagner(s) for s in (0, 2, 10)] == pytest.approx(
        [0.5, 0.6693, 0.8750], abs=3e-3
    )
    assert thin_airfoil.theodorsen(0.5, False) - 0.25j == pytest.approx(0.5979 - 0.1507j, abs=1e-4)


def test_a_started_plate_approaches_wagner_as_the_step_shrinks():
    distances = [2, 4, 10, 30]
    exact = [thin_airfoil.wagner(distance) for distance in distances]
    errors = [
        abs(np.interp(distances, *thin_airfoil.started_plate(step, 30)) - exact).max()
        for step in (1.0, 0.25, 0.05)
    ]
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 0.004


@pytest.mark.parametrize("pitching", [False, True])
@pytest.mark.parametrize("frequency", [0.05, 0.2, 1.0])
@pytest.mark.parametrize(("steps", "tolerance"), [(36, 0.02), (360, 0.005)])
def test_an_oscillating_plate_follows_theodorsen(frequency, pitching, steps, tolerance):
    exact = thin_airfoil.theodorsen(frequency, pitching)
    assert thin_airfoil.oscillating_plate(frequency, pitching, steps) == pytest.approx(
        exact, rel=tolerance
    )


def test_a_long_run_conserves_circulation_and_its_vortices_stay_few():
    run, counts = started(2.5), []
    for _ in range(120):
        run.revolve()
        counts.append(free(run, "x").size)
        total = free(run, "strength").sum() + run.flow.last["circulation"].sum()
        assert total + run.flow.wake["departed"][0] == pytest.approx(0, abs=1e-11)
    assert run.flow.wake["departed"][0] != 0
    assert max(counts[80:]) < 1.2 * max(counts[20:60])


@pytest.mark.parametrize("tsr", [1.5, 4.0])
def test_the_wake_holds_the_impulse_of_the_forces(tsr):
    run = started(tsr, steps=144)

    def impulse():
        x, y, strength, _ = run.flow.vortices()
        return np.array([strength @ y, -strength @ x])

    run.revolve()
    before = impulse()
    forces = sum(run.coefficients(run.revolve()).mean(axis=0)[1:] for _ in range(3)) * run.period
    assert before - impulse() == pytest.approx(forces, abs=0.04 * forces[0])


def test_cores_grow_with_age_and_turbulence():
    def core(run, start, end):
        return np.median(free(run, "core")[(free(run, "x") > start) & (free(run, "x") < end)])

    smooth, rough = started(3.0, ti=0.0), started(3.0, ti=0.2)
    for _ in range(10):
        smooth.revolve()
        rough.revolve()
    assert core(smooth, -1, 1) < core(smooth, 2, 4) < core(smooth, 6, 10)
    assert core(rough, 2, 4) > 1.5 * core(smooth, 2, 4)


def test_a_pitching_blade_has_the_velocity_and_acceleration_of_its_path():
    rotor = aero.load_rotor("delft-h")
    blade = replace(rotor.blade, mount=np.array(0.1), chord=np.array(0.2))
    schedule = PitchSchedule([0, 90, 180, 270], [0, 20, 5, -20])
    body = plane_body(replace(rotor, blade=blade, pitch_schedule=schedule), 0.1, False)
    spin, azimuth = 3.0, np.linspace(0, 2 * math.pi, 1441)
    poses = body.poses(azimuth, spin)[1][:, 0]
    rates = {"place": "velocity", "velocity": "acceleration", "normal": "normal_rate"}
    for value, rate in rates.items():
        slope = spin * np.gradient(poses[value], azimuth, axis=0)
        assert slope[2:-2] == pytest.approx(poses[rate][2:-2], abs=0.01)
