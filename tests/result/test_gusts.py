import numpy as np
import pytest
from scipy.integrate import quad

import aero
from aero.result.gusts import split_turbulence
from aero.solver import Flag


@pytest.mark.parametrize("ti", [0.0, 0.05, 0.15, 0.3])
def test_a_parabolic_curve_has_its_closed_form_mean(delft, formula, ti):
    # CP = aλ − bλ² gives the mean of aλu² − bλ²u.
    model = formula(cp=lambda p: 0.2 * p["tsr"] - 0.025 * p["tsr"] ** 2)
    result = aero.performance(delft, 9, 4, ti=ti, gusts=True, model=model)
    assert result.cp == pytest.approx(0.8 * (1 + ti**2) - 0.4, abs=3e-4)
    assert result.ct == pytest.approx(0.8 * (1 + ti**2), abs=3e-4)
    best = aero.optimal_tsr(delft, 9, ti=ti, gusts=True, model=model)
    assert best.tsr == pytest.approx(4 * (1 + ti**2), abs=4e-3)


def test_a_flat_curve_keeps_its_cp_on_the_mean_cube(delft, formula):
    model = formula(cp=lambda p: 0.3)
    result = aero.performance(delft, 9, 4, ti=[0.1, 0.3, 0.6, 1.0], gusts=True, model=model)
    assert result.cp_mean_cube == pytest.approx(0.3, abs=1e-12)
    assert result.cp[:2] == pytest.approx([0.3 * 1.03, 0.3 * 1.27], rel=1e-3)


def test_the_mean_is_smooth_in_turbulence_where_lulls_reach_zero(delft, formula):
    ti = np.linspace(0.1, 1, 901)
    model = formula(cp=lambda p: 0.2 * p["tsr"] - 1e-3 * p["tsr"] ** 3)
    cp = aero.performance(delft, 9, 4, ti=ti, gusts=True, model=model).cp
    assert abs(np.diff(cp, 2)).max() < 1e-5


def test_a_rare_failure_is_left_out_and_a_common_one_fails_the_point(delft, formula):
    model = formula(cp=lambda p: np.where(p["wind_speed"] < 6.7, np.nan, 0.3))
    result = aero.performance(delft, 10, 4, ti=[0.1, 0.2], gusts=True, model=model)
    assert result.converged.tolist() == [True, False]
    assert result.cp[0] == pytest.approx(0.309, rel=1e-3)
    assert np.isnan(result.cp[1])


def test_a_flag_in_lulls_that_hold_little_power_is_dropped(delft, formula):
    def flagged(where):  # each holds for 23 % of the time
        model = formula(flags=lambda p: where(p["wind_speed"] / 10) * Flag.HIGH_LOADING)
        return aero.performance(delft, 10, 4, ti=0.2, gusts=True, model=model).flags

    assert not flagged(lambda ratio: ratio < 0.85)
    assert flagged(lambda ratio: ratio > 1.15)


def test_a_flag_counts_if_it_holds_for_much_of_the_power(delft, formula):
    model = formula(flags=lambda p: (p["tsr"] > 5) * Flag.HIGH_LOADING)
    result = aero.performance(delft, 9, [4, 4.9], ti=0.1, gusts=True, model=model)
    assert result.flags.tolist() == [0, Flag.HIGH_LOADING]


def test_wild_gusts_are_flagged_though_the_blades_see_little(delft, formula):
    flow = {"ti": [0.2, 0.5], "gusts": True, "length_scale": 300, "model": formula()}
    assert aero.performance(delft, 9, 4, **flow).flags.tolist() == [0, Flag.TI_NOT_VALIDATED]


@pytest.mark.parametrize("length", [0.1, 5, 200])
def test_the_split_integrates_von_karmans_spectrum(length):
    def spectrum(frequency):  # cycles a metre, in the form that wind standards print
        return 4 * length / (1 + 70.8 * (frequency * length) ** 2) ** (5 / 6)

    gust, blade = split_turbulence(0.2, length, chord=26 / (2 * np.pi))
    assert gust**2 + blade**2 == pytest.approx(0.04)
    assert gust**2 == pytest.approx(0.04 * quad(spectrum, 0, 1 / 26)[0], rel=1e-3)


def test_the_blades_see_their_share(delft, formula):
    def seen(**inputs):  # the formula's cy is the ti that it was given
        return aero.performance(delft, 9, 4, ti=0.2, model=formula(), **inputs).cy

    assert seen() == 0.2
    assert seen(length_scale=1e-4) == pytest.approx(0.2, rel=1e-3)
    assert seen(length_scale=1e4) < 0.01
    assert seen(gusts=True) == seen(gusts=True, length_scale=340) < 0.02
