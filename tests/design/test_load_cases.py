"""Each load against a calculation by hand."""

import json
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.design import load_cases, vary
from aero.design.fatigue import revolution_damage, series_damage
from aero.operation import Histogram, Limits
from aero.rotor.vertical import Strut

MASS, RPM = 3.0, 300.0
SPIN = MASS * (RPM * np.pi / 30) ** 2  # N/m at a radius of 1 m
THIN = aero.Fluid(1e-9, 1.5e-5)
CASE = {"wind_speed": 8, "rpm": RPM, "survival_wind": 50}


@pytest.fixture(scope="module")
def plate():
    """No lift, and the drag 2 sin²α."""
    alpha = np.arange(-180.0, 181)
    cd = 2 * np.sin(np.radians(alpha))[None, None] ** 2 + 1e-6
    return aero.Polar("plate", alpha, np.array([1e6]), np.array([0.0]), 0 * cd, cd, 0 * cd)


def held(rotor, *heights):
    struts = [Strut(height, 0.05, rotor.blade.airfoil[0]) for height in heights]
    return vary(replace(rotor, struts=struts), mass=MASS)


@pytest.mark.parametrize(
    ("heights", "moment", "share"),
    [
        ((), 2**2 / 8, 1 / 2),
        ((0.5, 1.5), -(0.5**2) / 2, 1 / 2),
        ((1.0,), -1 / 2, 1),
        ((0.5,), -(1.5**2) / 2, 1),
        ((0, 1, 2), -1 / 8, 5 / 8),
    ],
)
def test_a_spinning_blade_is_a_uniformly_loaded_beam(h_rotor, heights, moment, share):
    cases = load_cases(held(h_rotor(), *heights), **CASE, fluid=THIN)
    assert cases.centrifugal_force == pytest.approx(2 * SPIN)
    assert cases["blade_bending_moment"]["operation_peak"] == pytest.approx(moment * SPIN, 1e-3)
    assert cases["strut_force"]["operation_peak"] == pytest.approx(share * 2 * SPIN, 1e-3)
    assert cases["strut_force"]["overspeed_peak"] == pytest.approx(share * 2 * SPIN * 1.25**2, 1e-3)


def test_a_helical_blades_centrifugal_forces_add_as_vectors(h_rotor):
    cases = load_cases(held(h_rotor(helix=120), 0, 2), **CASE, fluid=THIN)
    half = np.pi / 3
    whole = SPIN * np.hypot(2, 2 * half) * np.sin(half) / half
    assert cases.centrifugal_force == pytest.approx(whole, 1e-3)
    assert cases["blade_radial_force"]["operation_peak"] == pytest.approx(whole, 1e-3)


def test_operating_loads_are_those_of_the_model(h_rotor):
    rotor = held(h_rotor(hub_height=5), 0.5, 1.5)
    cases, loads = load_cases(rotor, **CASE), aero.loads(rotor, 8, rpm=RPM)
    inward = loads.blade.normal @ loads.length
    assert cases["blade_normal_force"]["operation_range"] == pytest.approx(np.ptp(inward))
    assert cases["blade_radial_force"]["operation_peak"] == pytest.approx(2 * SPIN - inward.min())
    assert cases["tower_thrust"]["operation_peak"] == pytest.approx(loads.rotor_thrust.max())
    force = np.hypot(loads.rotor_thrust, loads.rotor_lateral_force).max()
    assert cases["tower_moment"]["operation_peak"] == pytest.approx(5 * force)


def test_parked_plates_are_worst_broadside(h_rotor, plate):
    cases = load_cases(held(h_rotor(airfoil=plate, blades=2), 0, 2), **CASE)
    force = 0.5 * 1.225 * 50**2 * 0.08 * 2 * 2
    assert cases.parked_blade_force == pytest.approx(force, 2e-3)
    assert cases.parked_azimuth % 180 == pytest.approx(90, abs=1.5)
    assert cases["tower_thrust"]["parked_peak"] == pytest.approx(2 * force, 2e-3)
    assert cases["tower_lateral_force"]["parked_peak"] == pytest.approx(0, abs=1e-6)
    assert abs(cases["blade_bending_moment"]["parked_peak"]) == pytest.approx(force * 2 / 8, 2e-3)


def test_a_horizontal_blade_by_hand(plate):
    rotor = aero.load_rotor("cpwprc")
    blade = replace(rotor.blade, chord=0.1, twist=0.0, airfoil=plate, mass=MASS)
    hub, tip = rotor.hub_radius, rotor.tip_radius
    cases = load_cases(replace(rotor, blade=blade), **CASE)
    assert cases.centrifugal_force == pytest.approx(SPIN * (tip**2 - hub**2) / 2)
    weight = MASS * 9.80665 * (tip - hub) ** 2 / 2
    assert cases["root_edge_moment"]["operation_range"] == pytest.approx(2 * weight, 0.02)
    force = 0.5 * 1.225 * 50**2 * 0.1 * (tip - hub) * 2
    assert cases.parked_blade_force == pytest.approx(force, 1e-3)
    assert abs(cases["tower_thrust"]["parked_peak"]) == pytest.approx(3 * force, 1e-3)
    moment = abs(cases["root_flap_moment"]["parked_peak"])
    assert moment == pytest.approx(force * (tip - hub) / 2, 1e-3)


def test_feathered_blades_load_the_tower_from_the_side(plate):
    rotor = aero.load_rotor("cpwprc")
    blade = replace(rotor.blade, chord=0.1, twist=0.0, airfoil=plate, mass=MASS)
    cases = load_cases(replace(rotor, blade=blade), parked_pitch=90, **CASE)
    upright = 0.5 * 1.225 * 50**2 * 0.1 * (rotor.tip_radius - rotor.hub_radius) * 2
    # The worst position has one blade along the wind, and two at 30° to the upright.
    sideways = 2 * upright * np.cos(np.radians(30)) ** 3
    assert abs(cases["tower_lateral_force"]["parked_peak"]) == pytest.approx(sideways, 1e-3)
    assert cases["tower_lateral_force"]["operation_peak"] == pytest.approx(0, abs=1e-6)


def test_in_shear_the_upper_blade_pushes_the_tower_its_own_way():
    rotor = vary(aero.load_rotor("cpwprc"), mass=MASS)
    right, left = (
        load_cases(replace(rotor, rotation=sense), 8, 5, survival_wind=50, shear=0.3)[
            "tower_lateral_force"
        ]["operation_peak"]
        for sense in ("clockwise", "anticlockwise")
    )
    assert left == pytest.approx(-right)
    own = aero.performance(rotor, 8, 5, shear=0.3).lateral_force
    assert right == pytest.approx(own, 0.05)
    assert right < 0


def test_a_whole_blades_mass_and_a_mild_storm_get_warnings():
    rotor = aero.load_rotor("cpwprc")
    assert not load_cases(vary(rotor, mass=MASS), 8, 4, survival_wind=50).warnings
    mild, heavy = load_cases(vary(rotor, mass=200), 8, 4, survival_wind=5).warnings
    assert "less than the wind in operation" in mild
    assert "heavier than solid steel" in heavy


def test_rainflow_counts_whole_cycles():
    theta = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    signals = np.column_stack([np.sin(theta), 2 * np.cos(3 * theta)])
    assert revolution_damage(signals, 4) == pytest.approx([2**4, 3 * 4**4])


def test_fatigue_at_one_wind_is_one_range_at_the_rotors_frequency():
    limits = Limits(min_rpm=120, max_rpm=120)
    rotor = replace(vary(aero.load_rotor("cpwprc"), mass=MASS), limits=limits)
    site = Histogram(np.array([5.9, 6.1]), np.array([1.0, 1.0]))
    row = load_cases(rotor, 6, rpm=120, survival_wind=50, site=site)["root_edge_moment"]
    assert row["damage_equivalent"] == pytest.approx(row["operation_range"] * 2 ** (1 / 10), 5e-3)


def test_rainflow_gives_the_example_of_astm_e1049():
    ranges, counts = np.array([3, 4, 6, 8, 9]), [0.5, 1.5, 0.5, 1, 0.5]
    signal = np.interp(np.arange(0, 8.1, 0.25), range(9), [-2, 1, -3, 5, -1, 3, -4, 4, -2])
    assert series_damage(signal, 4) == pytest.approx(ranges**4 @ counts)


def test_turbulent_loads_are_those_of_the_runs():
    rotor = vary(aero.load_rotor("cpwprc"), material="wood")
    given = {"rpm": 150, "survival_wind": 10, "overspeed": 1, "seconds": 20}
    cases = load_cases(rotor, 8, ti=0.15, seeds=2, **given)
    winds = [aero.turbulent_wind(rotor, 8, 0.15, 20, seed, shear=0) for seed in (0, 1)]
    runs = [aero.simulate(rotor, wind, rpm=150) for wind in winds]
    row, rates = cases["tower_thrust"], [series_damage(r.thrust, 4) / np.ptp(r.time) for r in runs]
    assert row["turbulent_peak"] == pytest.approx(np.mean([run.thrust.max() for run in runs]))
    assert row["damage_equivalent"] == pytest.approx(np.mean(rates) ** 0.25)
    stress = cases["blade_stress"]
    assert abs(stress["turbulent_peak"]) > abs(stress["operation_peak"])
    assert cases.safety_factor == pytest.approx(43e6 / abs(stress["turbulent_peak"]))


def test_a_nearly_steady_run_has_the_loads_of_a_revolution():
    rotor = vary(aero.load_rotor("castelli"), material="aluminium", wall=0.001)
    cases = load_cases(rotor, 9, rpm=450, survival_wind=50, ti=1e-4, seeds=1, seconds=2)
    rows = np.isin(
        cases.load, ["blade_normal_force", "strut_force", "blade_stress", "strut_stress"]
    )
    assert cases.turbulent_peak[rows] == pytest.approx(cases.operation_peak[rows], 0.05)


def test_a_nearly_steady_run_in_shear_has_the_hub_moment_of_a_revolution():
    rotor = vary(aero.load_rotor("cpwprc"), mass=2, hub_height=4)
    cases = load_cases(rotor, 8, rpm=200, survival_wind=9, shear=0.3, ti=1e-4, seeds=1, seconds=2)
    row = cases["bearing_moment"]
    assert row["turbulent_peak"] == pytest.approx(row["operation_peak"], 0.15)
    assert np.isfinite(cases.damage_equivalent).all()


def test_runs_under_a_controller_give_a_sites_fatigue():
    limits = aero.operation.Limits(max_rpm=200, cut_in=4, cut_out=10)
    rotor = replace(vary(aero.load_rotor("cpwprc"), mass=2), limits=limits)
    given = {"rpm": 180, "survival_wind": 50, "site": aero.operation.Weibull(5), "ti": 0.15}
    controller = aero.operation.Controller(rotor)
    gusty = load_cases(rotor, 8, seeds=1, seconds=4, controller=controller, **given)
    steady = load_cases(rotor, 8, **given)
    assert gusty["tower_thrust"]["damage_equivalent"] > steady["tower_thrust"]["damage_equivalent"]
    weight = steady["root_edge_moment"]["damage_equivalent"]  # which gusts hardly add to
    assert gusty["root_edge_moment"]["damage_equivalent"] == pytest.approx(weight, 0.25)


def test_solid_struts_under_a_hollow_blade_are_pointed_out(cli):
    words = "load-cases", "castelli", "--wind", 10, "--rpm", 480, "--survival-wind", 50, "--json"
    words += "--material", "aluminium", "--wall", 0.001
    solid, hollow = (json.loads(cli(*words, *own).out) for own in ((), ("--strut-wall", 0.001)))
    assert any("is solid" in text for text in solid["warnings"])
    assert not any("is solid" in text for text in hollow["warnings"])
    assert hollow["mass"] < 0.8 * solid["mass"]


def test_a_curved_blade_gets_no_beam_loads():
    cases = load_cases(vary(aero.load_rotor("sandia-17m"), mass=20), 10, rpm=45, survival_wind=50)
    assert "blade_bending_moment" not in cases.load
    assert any("tension" in note for note in cases.notes)


def test_the_command_asks_for_a_mass_and_lists_the_frequencies(cli, tmp_path):
    words = ("load-cases", "castelli", "--wind", 10, "--rpm", 480, "--survival-wind", 50)
    assert "--mass" in cli(*words).err
    page = json.loads(cli(*words, "--mass", 1, "--json", "--plot", tmp_path / "f.png").out)
    assert page["frequencies"] == pytest.approx({"1P": 8, "2P": 16, "3P": 24, "6P": 48, "9P": 72})
    assert any("no certification" in note for note in page["notes"])
