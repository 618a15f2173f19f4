"""A difference is as sure as the errors that two designs do not share."""

import json

import numpy as np
import pytest

import aero
from aero.design import vary


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("cpwprc")


@pytest.fixture(scope="module")
def duel(rotor):
    return aero.compare(vary(rotor, pitch=10), rotor, wind_speed=8, ti=0.02)


def test_a_clear_gain_is_called_clear(duel, rotor):
    assert duel.value_b == pytest.approx(aero.optimal_tsr(rotor, 8, ti=0.02).cp)
    assert duel.difference == pytest.approx(duel.value_b - duel.value_a)
    assert duel.error < 0.7 * np.hypot(duel.error_a, duel.error_b)
    assert duel.probability > 0.9
    assert sum(duel.shares.values()) == pytest.approx(1, abs=0.03)
    assert duel.verdict.startswith("b is")
    assert next(iter(duel.shares)) in duel.verdict


def test_its_error_is_the_spread_of_the_difference_over_the_ensemble(rotor):
    other, at = vary(rotor, blades=4), {"wind_speed": 8, "tsr": 5.5, "ti": 0.02}
    draws = [
        aero.performance(other, model=m, **at).cp - aero.performance(rotor, model=m, **at).cp
        for m in aero.ensemble(rotor)
    ]
    there, back = aero.compare(rotor, other, **at), aero.compare(other, rotor, **at)
    assert there.error == pytest.approx(np.std(draws), rel=0.4)  # 16 pairs of draws
    assert (back.error, back.probability) == pytest.approx((there.error, 1 - there.probability))


def test_the_error_grows_with_the_unlikeness():
    rotor = aero.load_rotor("delft-h")
    rivals = [{}, {"chord": 0.062}, {"airfoil": "naca0012"}]
    same, near, far = (aero.compare(rotor, vary(rotor, **r), 9, tsr=4) for r in rivals)
    assert (same.difference, same.error, same.probability) == (0, 0, 0.5)
    assert 0 < 5 * near.error < far.error < np.hypot(far.error_a, far.error_b)
    mixed = aero.compare(rotor, aero.load_rotor("cpwprc"), 9, tsr=5)
    assert mixed.error == pytest.approx(np.hypot(mixed.error_a, mixed.error_b), rel=0.25)
    assert "times the area" in mixed.notes[-1]


def test_a_larger_rotor_surely_yields_more_energy(rotor):
    site = aero.operation.Weibull(mean=4)
    duel = aero.compare(rotor, vary(rotor, scale=1.1), site=site, tsr=5)
    assert duel.value_a == pytest.approx(
        aero.operation.annual_energy(rotor, site, tsr=5).energy_kwh
    )
    assert duel.probability > 0.99
    assert duel.error < 0.4 * duel.error_a
    assert duel.units["difference"] == "kWh"
    assert aero.plot.comparison(duel).axes[1].get_xlabel().endswith("[kWh]")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "either wind_speed"),
        ({"wind_speed": 8, "site": aero.operation.Weibull(5)}, "either wind_speed"),
        ({"wind_speed": [6, 8], "tsr": 4}, "one number"),
        ({"wind_speed": 8, "pitch": 100}, "no CP to compare"),
        ({"wind_speed": 8, "tii": 0.1}, "Did you mean 'ti'"),
    ],
)
def test_bad_input_names_its_cause(rotor, keywords, message):
    with pytest.raises(aero.InputError, match=message):
        aero.compare(rotor, rotor, **keywords)


def test_the_command(cli, duel, rotor, tmp_path):
    aero.save_rotor(vary(rotor, pitch=10), rival := tmp_path / "rival.yaml")
    words = ("compare", rival, "cpwprc")
    page = json.loads(cli(*words, "--wind", 8, "--ti", 0.02, "--json").out)
    assert (page["difference"], page["error"]) == pytest.approx((duel.difference, duel.error), 1e-3)
    text = cli(*words, "--mean-wind", 5, "--tsr", 5, "--plot", tmp_path / "duel.png").out
    assert "kWh a year" in text
    assert (tmp_path / "duel.png").stat().st_size
