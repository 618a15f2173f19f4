import numpy as np
import pytest

import aero


def hump(tsr, centre, width, height):
    return height * np.exp(-(((tsr - centre) / width) ** 2))


def test_each_point_has_its_own_peak(delft, formula):
    wind = np.linspace(1, 15, 57).reshape(3, 19)
    model = formula(cp=lambda p: hump(p["tsr"], p["wind_speed"], 1, 0.4))
    best = aero.optimal_tsr(delft, wind, model=model)
    assert best.tsr == pytest.approx(wind, abs=1e-4)
    assert best.cp == pytest.approx(0.4)
    assert best.rpm == pytest.approx(best.tsr * wind / 0.5 * 30 / np.pi)


@pytest.mark.parametrize("narrow_at", np.linspace(2, 2.2, 5))
def test_the_higher_of_two_humps_wins_though_it_is_narrow(delft, formula, narrow_at):
    def cp(p):
        return hump(p["tsr"], narrow_at, 0.15, 0.3 + p["ti"]) + hump(p["tsr"], 6, 1, 0.301)

    best = aero.optimal_tsr(delft, 8, ti=[0, 0.002], model=formula(cp=cp))
    assert best.tsr == pytest.approx([6, narrow_at], abs=1e-3)


def test_a_peak_beyond_a_deep_dead_band_is_found(delft, formula):
    model = formula(cp=lambda p: hump(p["tsr"], 12, 1, 1) - 0.05 * p["tsr"])
    assert aero.optimal_tsr(delft, 5, model=model).tsr == pytest.approx(11.975, abs=1e-3)


def test_a_rotor_that_gives_no_power_is_nan_with_a_reason(delft, formula):
    model = formula(cp=lambda p: hump(p["tsr"], 4, 2, p["wind_speed"] / 20) - 0.1)
    best = aero.optimal_tsr(delft, [1, 8], model=model)
    assert best.no_power.tolist() == [True, False]
    assert best.converged.tolist() == best.in_range.tolist() == [False, True]
    assert np.isnan([best.tsr[0], best.rpm[0], best.cp[0], best.thrust[0]]).all()
    assert "no power" in best.reasons[0]


@pytest.mark.parametrize(("span", "edge"), [((1, 3), 3), ((5, 9), 5), ((3.99, 9), None)])
def test_a_peak_at_the_edge_says_so(delft, formula, span, edge):
    best = aero.optimal_tsr(delft, 8, model=formula(), tsr_range=span)
    assert best.tsr == pytest.approx(edge or 4, abs=1e-4)
    assert best.at_edge == ("edge" in best.reasons) == bool(edge)
    assert best.in_range  # as `performance` has it there


def test_failed_points_are_not_taken_for_a_peak(delft, formula):
    model = formula(flags=lambda p: p["tsr"] > p["wind_speed"])
    best = aero.optimal_tsr(delft, [0.1, 3, 5], model=model)
    assert best.converged.tolist() == [False, True, True]
    assert best.at_edge.tolist() == [False, True, False]
    assert best.reasons[0] == "the solver did not converge"
    assert best.tsr[1:] == pytest.approx([3, 4], abs=0.01)


@pytest.mark.parametrize("span", [(5, 2), (0, 5), (1, 2, 3), 4])
def test_a_bad_range_is_refused(delft, formula, span):
    with pytest.raises(aero.InputError, match="tsr_range"):
        aero.optimal_tsr(delft, 8, model=formula(), tsr_range=span)


@pytest.mark.parametrize("name", ["cpwprc", "delft-h"])
def test_no_point_of_a_fine_curve_is_higher(name):
    rotor, wind = aero.load_rotor(name), np.array([5, 10])
    best = aero.optimal_tsr(rotor, wind, ti=0.05)
    curve = aero.performance(rotor, wind[:, None], np.arange(1, 9, 0.05), ti=0.05)
    assert (best.cp > np.nanmax(curve.cp, axis=1) - 2e-4).all()
    assert best.cp == pytest.approx(aero.performance(rotor, wind, best.tsr, ti=0.05).cp)
