"""The controller against the schedule that it is built from, on a table of coefficients."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import aero
from aero.operation import Controller, Drivetrain, Limits, PwmGenerator, schedule

T1, DISC = map(aero.load_rotor, ("t1", "cpwprc"))
PITCHED = replace(
    DISC, limits=Limits(max_rpm=260, rated_power=2000, regulation="pitch", cut_in=3, cut_out=20)
)
PWM = PwmGenerator(constant=15, load_resistance=28.8, internal_resistance=6, friction=1)
COARSE = {"model": aero.DMST(planar=True)}
TURBINES = {
    "torque": (T1, 5e5, {"drivetrain": Drivetrain(0.9), **COARSE}),
    "anemometer": (T1, 5e5, {"tsr": 3.8, **COARSE}),
    "pitch": (PITCHED, 16, {}),
    "speed": (DISC, 16, {"rpm": 200, "drivetrain": PWM}),
    "duty": (DISC, 16, {"duty": 0.35, "drivetrain": PWM}),
}


@cache
def controller(name):
    rotor, _, keywords = TURBINES[name]
    return Controller(rotor, **keywords)


def run(name, winds, times):
    rotor, inertia, keywords = TURBINES[name]
    given = {"inertia": inertia, "controller": controller(name), "model": keywords.get("model")}
    return aero.simulate(rotor, winds, time=times, table=True, **given)


@pytest.mark.parametrize(
    ("name", "wind"),
    [
        *(("torque", wind) for wind in (4.5, 8, 16)),
        *(("anemometer", wind) for wind in (8, 16)),
        *(("pitch", wind) for wind in (7.5, 15)),
        ("speed", 9),
        ("duty", 6),
    ],
)
def test_it_settles_on_the_schedule(name, wind):
    rotor, _, keywords = TURBINES[name]
    plan, end = schedule(rotor, wind, **keywords), run(name, [7, wind, wind], [0, 300, 900])
    assert end.rpm[-1] == pytest.approx(plan.rpm, rel=0.015)
    assert end.electric_power[-1] == pytest.approx(plan.electric_power, rel=0.015)
    assert end.pitch[-1] == pytest.approx(plan.pitch, abs=0.3)


@pytest.mark.parametrize("name", ["torque", "anemometer"])
def test_it_jumps_the_band_both_ways(name):
    ramp = run(name, [5, 7.5, 5], [0, 2000, 4000])
    inside = (ramp.rpm > 16.55) & (ramp.rpm < 17.45)
    assert ramp.rpm.max() > 19
    assert ramp.rpm[-1] < 16.5
    assert inside.mean() < 0.01  # it would be 0.14 without the band


@pytest.mark.parametrize("name", ["anemometer", "pitch"])
def test_it_cuts_out_and_starts_again(name):
    storm = run(name, [9, 28, 28, 8, 8], [0, 600, 900, 1200, 2400])
    parked = np.searchsorted(storm.time, 890)
    assert (storm.rpm[parked], storm.electric_power[parked], storm.running[parked]) == (0, 0, False)
    assert storm.running[-1]
    assert storm.electric_power[-1] > 0
    assert not any("runs away" in warning for warning in storm.warnings)


def test_a_weak_load_lets_the_rotor_run_into_its_brake():
    gale = run("duty", [6, 14], [0, 100])
    assert gale.rpm.max() == pytest.approx(300, rel=0.02)
    assert gale.rpm[-1] == 0
    assert any("the brake closed once" in warning for warning in gale.warnings)


def test_the_torque_law_does_not_drag_a_rotor_over_the_edge_of_stall():
    wind = aero.turbulent_wind(DISC, mean=8, ti=0.15, seconds=200, seed=1, points=3)
    gusty = aero.simulate(DISC, wind, inertia=16, rpm=150, controller=Controller(DISC), table=True)
    assert gusty.mean("power") > 0.93 * aero.optimal_tsr(DISC, 8).power


def test_a_users_function_takes_its_place():
    own = aero.simulate(
        DISC, 8, time=60, inertia=16, rpm=200, table=True,
        controller=lambda time, rpm, wind: (5 * (rpm - 25 * wind) * (time > 1), 2.0),
    )  # fmt: skip
    assert own.load_torque[1] == 0
    assert own.torque[-1] == pytest.approx(
        aero.performance(DISC, 8, rpm=own.rpm[-1], pitch=2).torque, rel=0.01
    )
    assert own.load_torque[-1] == pytest.approx(own.torque[-1], rel=0.01)


def test_it_drives_a_vortex_model_too():
    line = aero.LiftingLine(elements=8, steps=12)
    given = {"inertia": 16, "rpm": 190, "controller": controller("speed"), "model": line}
    held = aero.simulate(DISC, 8, time=5, **given)
    assert held.rpm[-1] == pytest.approx(200, rel=0.01)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"mode": "speed"}, "takes rpm"),
        ({"mode": "fast"}, "mode must be"),
        ({"duty": 0.5}, "PWM generator"),
        ({"rpm": 400}, "contradict"),
        ({"pitch": 80, "rpm": 250}, "gives no power"),
    ],
)
def test_bad_controllers_are_refused(given, words):
    with pytest.raises(aero.InputError, match=words):
        Controller(DISC, **given)
