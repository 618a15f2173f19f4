import math
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.plot.wakes import transient
from aero.solver.wind_field import Turbulence
from aero.wake import simulate
from aero.wake.history import FreeRotor

COARSE = aero.FreeVortex(steps=36)


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("castelli")


def test_a_step_in_the_wind_leads_from_one_steady_state_to_another(rotor):
    # Clear of deep stall, where so few steps scatter the torque by 3 %.
    flow = {"rpm": 450, "ti": 0.05, "model": COARSE}
    run = simulate(rotor, [7, 7, 10, 10], time=[100, 100.4, 100.5, 103], **flow)
    steady = aero.performance(rotor, [7, 10], **flow)
    assert run.time[[0, -1]] == pytest.approx([100, 103])
    assert run.azimuth[-1] == pytest.approx(22.5 * 360)
    for start, torque, thrust in zip((100, 102.6), steady.torque, steady.thrust, strict=True):
        times = np.linspace(start, start + 0.4, 400, endpoint=False)
        assert np.interp(times, run.time, run.torque).mean() == pytest.approx(torque, rel=0.04)
        assert np.interp(times, run.time, run.thrust).mean() == pytest.approx(thrust, rel=0.02)


def test_a_free_rotor_gains_the_energy_that_its_load_leaves(rotor, tmp_path):
    run = simulate(
        rotor, 9, time=2, rpm=350, inertia=0.3, load_torque=lambda rpm: rpm / 400, model=COARSE
    )
    spin = run.rpm * math.pi / 30
    work = ((run.torque - run.rpm / 400) * spin)[:-1] @ np.diff(run.time)
    assert 0.15 * (spin[-1] ** 2 - spin[0] ** 2) == pytest.approx(work, rel=0.01)
    assert run.converged
    aero.plot.save(transient(run), tmp_path / "run.png")


def test_a_rotor_starts_from_rest_unless_friction_holds_it(rotor):
    start = {"time": 1.0, "inertia": 0.05, "azimuth": 0, "model": COARSE}
    free, held = (simulate(rotor, 9, **start, load_torque=load) for load in (0, 10))
    assert free.rpm[0] == 0
    assert free.rpm[-1] > 10
    assert not held.rpm.any()
    assert any("tip-speed ratio" in warning for warning in free.warnings)


def test_a_rotor_coasts_down_in_a_calm(rotor):
    run = simulate(rotor, 0, time=0.5, rpm=100, inertia=0.1, load_torque=5, model=COARSE)
    assert run.time[run.rpm == 0][0] == pytest.approx(0.1 * 100 * math.pi / 30 / 5, rel=0.1)
    assert run.rpm[-1] == 0
    assert np.isnan(run.tsr).all()


def test_a_steep_load_is_stable_and_a_negative_one_drives():
    geared = FreeRotor(1.0, lambda rpm: 1e4 * (rpm - 100))
    spin = 11.0
    for _ in range(5):
        spin = geared.spin_after(spin, torque=0.0, duration=0.1)
    assert spin * 30 / math.pi == pytest.approx(100)
    assert FreeRotor(2.0, lambda rpm: -4.0).spin_after(0.0, 0.0, 1.0) == 2.0


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "rpm to prescribe"),
        ({"rpm": 100, "load_torque": 1}, "inertia too"),
        ({"inertia": -1}, "inertia"),
        ({"inertia": 1e-9, "azimuth": 20}, "too small"),
        ({"inertia": 1, "rpm": [1, 2]}, "one number"),
        ({"inertia": 1, "load_torque": lambda rpm: None}, "finite number"),
        ({"rpm": 100, "time": [0, 2, 1]}, "increase"),
        ({"rpm": 100, "time": 1e7}, "limit"),
        ({"rpm": 100, "time": np.arange(3).astype("datetime64[s]")}, "seconds"),
        ({"rpm": 100, "wind_speed": [5, 6, 7]}, "3 values"),
        ({"rpm": 100, "wind_speed": [5, np.nan], "time": [0, 1]}, "NaN"),
    ],
)
def test_bad_input_is_refused(rotor, given, cause):
    with pytest.raises(aero.InputError, match=cause):
        simulate(rotor, **{"wind_speed": 8, "time": 1.0, "model": COARSE, **given})


def sideways(rotor, speed=8.0, lateral=0.8):
    """A frozen pattern that only turns the wind, to the left."""
    box = np.tile(np.float32([0.0, lateral, 0.0]), (2, 2, 2, 1))
    edge = 2 * rotor.radius
    pattern = Turbulence(box, 1.0, -edge, -edge, 2 * edge, 2 * edge, speed)
    return aero.WindField(speed, turbulence=pattern)


@pytest.mark.parametrize("model", [COARSE, aero.LiftingLine(steps=12, elements=4, wake_length=3)])
@pytest.mark.parametrize("rotation", ["anticlockwise", "clockwise"])
def test_a_field_that_turns_the_wind_turns_the_force(rotor, model, rotation):
    rotor, turn = replace(rotor, rotation=rotation), math.atan2(0.8, 8)
    runs = [
        simulate(rotor, wind, time=0.5, rpm=480, model=model)
        for wind in (sideways(rotor), math.hypot(8, 0.8))
    ]
    turned, straight = (np.mean((run.thrust + 1j * run.lateral_force)[1:]) for run in runs)
    assert turned == pytest.approx(straight * np.exp(1j * turn), rel=0.03)
    assert runs[0].torque[1:].mean() == pytest.approx(runs[1].torque[1:].mean(), rel=0.05)


def test_a_field_is_refused_where_it_does_not_reach_or_is_contradicted(rotor):
    with pytest.raises(aero.InputError, match="too short"):
        simulate(rotor, aero.WindField([8, 9], time=[0, 1]), time=2, rpm=480)
    with pytest.raises(aero.InputError, match="too small"):
        simulate(aero.load_rotor("t1"), sideways(rotor), time=1, rpm=20)
    with pytest.raises(aero.InputError, match="its own tilt"):
        simulate(rotor, aero.WindField(8), time=1, rpm=480, tilt=5)


def test_a_controller_sets_the_load_once_in_each_step(rotor):
    times = []

    class Brake:
        def torque_at(self, time, rpm, wind):
            times.append(time)
            return 2.0

    flow = {"time": [5, 5.2], "rpm": 480, "inertia": 0.5, "model": COARSE}
    controlled, fixed = (simulate(rotor, 8, load_torque=load, **flow) for load in (Brake(), 2.0))
    assert times == pytest.approx(controlled.time[:-1])
    assert controlled.rpm == pytest.approx(fixed.rpm)
