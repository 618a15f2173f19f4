from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest

import aero
from aero.design import sweep, vary

PLANAR = aero.DMST(planar=True)


@pytest.fixture(scope="module")
def rotor():
    return replace(aero.load_rotor("delft-h"), name=r"$\nonsense{ for $5")


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_each_wind_has_its_curve_and_flagged_points_are_ringed(rotor, tmp_path):
    settings = dict(mpl.rcParams.find_all("^(axes|font)"))
    result = aero.performance(rotor, [[0.01], [9]], [3, 4, 5])
    figure = aero.plot.curve(result)
    _, windy, rings, *_ = figure.axes[0].lines
    assert windy.get_ydata().tolist() == result.cp[1].tolist()
    assert rings.get_ydata().tolist() == result.cp[~result.in_range].tolist()
    assert legend(figure) == ["0.01 m/s", "9 m/s", "outside the validated range"]
    aero.plot.save(figure, tmp_path / "cp.png")  # fails if the name is read as mathematics
    assert dict(mpl.rcParams.find_all("^(axes|font)")) == settings


def test_fixed_speeds_give_power_curves(rotor):
    figure = aero.plot.curve(aero.performance(rotor, [[7], [8], [9]], rpm=[500, 600]))
    assert legend(figure)[:2] == ["500 rpm", "600 rpm"]
    assert figure.axes[2].lines[0].get_xdata().tolist() == [7, 8, 9]


def test_loads_take_one_point(rotor):
    with pytest.raises(aero.InputError, match="one operating point"):
        aero.plot.loads(aero.loads(rotor, 9, [3, 4]))


@pytest.mark.parametrize(
    ("parameters", "samples", "panels"),
    [
        ({"chord": [-1, 0.05, 0.06]}, None, 1),
        ({"airfoil": ["naca0018", "naca0021"], "blades": [2, 3]}, None, 2),
        ({"pitch": [0, 1], "mount": [0.2, 0.5], "ti": [0, 0.1]}, None, 2),
        ({"pitch": [0, 1], "chord": [-0.01, 0.1]}, 20, 2),
        ({"pitch": [0, 1], "mount": [0.2, 0.5], "ti": [0, 0.1], "blades": [2, 3]}, 3, 4),
    ],
)
def test_a_study_marks_its_best_design(rotor, parameters, samples, panels):
    study = sweep(rotor, parameters, samples=samples, wind_speed=9, tsr=4, model=PLANAR)
    figure = aero.plot.study(study)
    assert len(figure.axes) == panels
    assert ("failed" in legend(figure)) == (not study.converged.all())
    first = study.best[next(iter(parameters))]
    star = figure.axes[0].lines[-1].get_xdata()
    assert np.ravel(star) == (0 if first == "naca0018" else first)


def test_a_helical_blades_torque_adds_up_to_the_rotors(rotor):
    loads = aero.loads(vary(rotor, blades=3, helix=90), 9, 3)
    whole, blade, _ = (line.get_ydata() for line in aero.plot.loads(loads).axes[5].lines)
    three = sum(np.roll(blade, turn * blade.size // 3) for turn in range(3))
    assert three - three.mean() == pytest.approx(whole - whole.mean(), abs=1e-9)
    assert any("helical" in note for note in loads.at(azimuth=90).notes)
    assert not any("helical" in note for note in aero.loads(rotor, 9, 3).notes)


def test_a_map_spends_its_colours_on_positive_power(rotor):
    study = sweep(rotor, {"solidity": [0.1, 0.3], "tsr": [3, 8]}, wind_speed=9)
    low, high = aero.plot.study(study).axes[1].get_ylim()
    assert study.cp.min() < low == 0 < study.cp.max() <= high


def test_the_area_under_the_energy_panel_is_the_years_energy():
    curve, wind = aero.operation.PowerCurve([3, 11, 25], [0, 2e3, 2e3]), aero.operation.Weibull(6)
    year = aero.operation.annual_energy(curve, wind, starting_wind=7, losses=0.2)
    speed, energy = aero.plot.energy(year, wind).axes[2].lines[0].get_data()
    assert energy.sum() * speed[1] == pytest.approx(year.energy_kwh, rel=0.01)
