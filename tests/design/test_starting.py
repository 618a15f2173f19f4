"""Starting, against rotors whose torque is known in closed form."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest

import aero
from aero.design import starting_wind, vary
from aero.solver import OUTCOME, Model

HALF_RHO_A_R = 0.5 * 1.225 * np.pi * 1.87**3  # of cpwprc


def toy(law):
    @dataclass(frozen=True)
    class Toy(Model):
        def solve(self, rotor, points):
            outcomes = np.zeros(points.size, OUTCOME)
            outcomes["cq"] = law(points["tsr"])
            return outcomes

        def distribute(self, rotor, point):
            raise NotImplementedError

    return Toy()


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("cpwprc")


def test_a_rising_torque_starts_where_it_first_beats_the_friction(rotor):
    model = toy(lambda tsr: 0.01 + 0.02 * tsr)
    wind = starting_wind(rotor, 2.0, tsr=4, wind_speed=8, inertia=10, model=model)
    assert wind == pytest.approx(np.sqrt(2 / (0.01 * HALF_RHO_A_R)), 1e-4)
    scale = HALF_RHO_A_R * 8**2  # I dΩ/dt = a + bΩ, so the speed grows exponentially
    a, b = 0.01 * scale - 2, 0.02 * scale * 1.87 / 8
    assert wind.time == pytest.approx(10 / b * np.log(1 + b * (4 * 8 / 1.87) / a), 1e-6)
    at_rest = aero.performance(rotor, float(wind), 0, model=model)
    first_order = at_rest.error("torque") / 2.0 / 2
    assert wind._start.response.error / wind == pytest.approx(first_order, 0.01)
    assert not wind.needs_motor
    assert not wind.warnings


def test_a_dip_in_the_torque_decides_and_a_lighter_wind_hangs_before_it(rotor):
    model = toy(lambda tsr: 0.005 + 0.01 * (tsr - 1) ** 2)
    wind = starting_wind(rotor, 1.0, tsr=4, wind_speed=3, inertia=10, model=model)
    assert wind == pytest.approx(np.sqrt(1 / (0.005 * HALF_RHO_A_R)), 5e-3)
    reach = np.sqrt((1 / (HALF_RHO_A_R * 3**2) - 0.005) / 0.01)
    assert (wind.hang_tsr, wind.motor_tsr) == pytest.approx((1 - reach, 1 + reach), abs=0.01)
    assert wind.motor_energy_kwh == pytest.approx(5 * ((1 + reach) * 3 / 1.87) ** 2 / 3.6e6, 0.01)
    assert wind.time == np.inf


def test_a_real_blade_starts_in_the_wind_given_and_not_in_less(rotor):
    wind = starting_wind(vary(rotor, mass=2), friction=1.0)
    tsr = np.linspace(0, wind.tsr, 200)
    weakest = aero.performance(rotor, [[0.99 * wind], [1.01 * wind]], tsr).torque.min(axis=1)
    assert weakest[0] < 1 < weakest[1]
    assert wind.error > 0
    assert 0.5 < wind.probability <= 1
    assert 10 < wind.time < 1000
    assert f"Starts in {wind:.3g} m/s" in str(wind)
    assert pickle.loads(pickle.dumps(wind)).time == wind.time


def test_the_error_is_the_spread_of_the_models_that_start(rotor):
    model = toy(lambda tsr: 0.006 + 0 * tsr)  # no more than its own error near λ 1
    wind = starting_wind(rotor, 1.0, tsr=4, model=model)
    members = aero.ensemble(rotor, 16, model=model)
    winds = np.sort([starting_wind(rotor, 1.0, tsr=4, model=each) for each in members])
    starting = winds[np.isfinite(winds)]
    assert 2 < starting.size < 16
    assert wind.error == pytest.approx(np.sqrt(np.mean((starting - wind) ** 2)))
    assert wind.interval == (winds[2], winds[13])
    assert wind.probability == starting.size / 16


def test_a_vertical_rotor_is_held_to_its_worst_azimuth():
    t1 = aero.load_rotor("t1")
    wind = starting_wind(t1, friction=200)
    weakest = [aero.loads(t1, share * wind, 0).rotor_torque.min() for share in (0.999, 1)]
    assert weakest[0] < 200 <= weakest[1]
    assert wind.run_up_wind < wind


def test_a_small_darrieus_hangs_and_needs_a_motor():
    wind = starting_wind(aero.load_rotor("delft-h"), friction=0.05)
    assert (wind, wind.needs_motor) == (np.inf, True)
    assert 0 <= wind.hang_tsr < 1.3
    assert wind.hang_tsr < wind.motor_tsr < wind.tsr
    assert "needs a motor" in str(wind)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"friction": -1}, "friction"),
        ({"rpm": 100}, "tsr in place"),
        ({"ti": [0, 0.1]}, "one value"),
    ],
)
def test_bad_input_is_named(rotor, inputs, message):
    with pytest.raises(aero.InputError, match=message):
        starting_wind(rotor, **inputs)
