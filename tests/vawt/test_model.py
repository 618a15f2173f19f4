"""Invariants of the default model."""

from dataclasses import fields, replace

import numpy as np
import pytest

import aero
from aero.solver import Flag
from aero.vawt.corrections import CORRECTIONS, Correction

ROTORS = ["delft-h", "castelli", "t1", "rm2", "vawt850", "sandia-17m", "sandia-34m"]


def working_range(rotor):
    return np.linspace(0.25, 1.6, 12) * 1.6 / np.sqrt(rotor.solidity) + 0.5


@pytest.mark.parametrize("name", ROTORS)
@pytest.mark.parametrize("finer", [{"azimuths": 2}, {"slices": 2}])
def test_doubling_a_resolution_hardly_moves_cp(name, finer):
    rotor, usual = aero.load_rotor(name), aero.DMST()
    fine = replace(usual, **{key: factor * getattr(usual, key) for key, factor in finer.items()})
    coarse_cp, fine_cp = (
        aero.performance(rotor, 9, working_range(rotor), ti=[[0], [0.1]], model=model).cp
        for model in (usual, fine)
    )
    assert abs(fine_cp - coarse_cp).max() < 0.003


@pytest.mark.parametrize("name", ROTORS)
def test_cp_is_smooth_in_tsr(name):
    rotor = aero.load_rotor(name)
    tsr = np.arange(0.5, working_range(rotor)[-1], 0.01)
    cp = aero.performance(rotor, 9, tsr, ti=0.02).cp
    assert abs(np.diff(cp, 2)).max() < 1.2e-3


def test_cp_is_smooth_in_reynolds_number_turbulence_and_chord(h_rotor):
    steps = np.linspace(0, 1, 200)
    by_wind = aero.performance(h_rotor(), 3 * 10**steps, 3).cp
    by_ti = aero.performance(h_rotor(), 9, 3, ti=0.2 * steps**2).cp
    by_chord = [aero.performance(h_rotor(chord=c), 9, 3).cp for c in 0.06 + 0.06 * steps[:60]]
    for cp in (by_wind, by_ti, by_chord):
        assert abs(np.diff(cp, 2)).max() < 1e-3


@pytest.mark.parametrize(
    "model",
    [
        aero.DMST(),
        aero.DMST.plain(),
        aero.DMST(dynamic_stall=False),
        aero.DMST(dynamic_stall="gormont-berg"),
    ],
)
@pytest.mark.parametrize("name", ["rm2", "castelli", "sandia-17m"])
def test_it_converges_from_rest_to_runaway(model, name):
    tsr = [0, 0.3, 0.7, 1, 1.3, 1.7, 2.1, 2.5, 3, 4, 7, 12, 20]
    result = aero.performance(aero.load_rotor(name), [[0.01], [5], [20]], tsr, model=model)
    assert result.converged.all()
    assert result.cp.max() < 0.64


def test_a_point_does_not_depend_on_its_batch():
    rotor, tsr = aero.load_rotor("rm2"), np.linspace(1, 5, 40)
    together = aero.performance(rotor, 15, tsr).cp
    assert (together == aero.performance(rotor, 15, tsr[::-1]).cp[::-1]).all()
    assert together[17] == aero.performance(rotor, 15, tsr[17]).cp


def test_solving_half_of_a_mirrored_rotor_changes_nothing():
    rotor = aero.load_rotor("t1")
    half, whole = aero.performance(rotor, 8, 4, shear=[0, 1e-12]).cp
    assert half == pytest.approx(whole, abs=1e-5)


def test_turning_a_rotor_upside_down_changes_nothing(h_rotor):
    up, down = (h_rotor(radius=[0, 1][::way], chord=[0.1, 0.06][::way]) for way in (1, -1))
    model = aero.DMST(tolerance=1e-6)  # the slices are solved in the other order
    first, second = (aero.performance(rotor, 9, 5, model=model).cp for rotor in (up, down))
    assert first == pytest.approx(second, abs=1e-5)


def test_in_shear_the_top_carries_more():
    point = np.zeros(1, aero.solver.POINT)
    point[["wind_speed", "tsr", "shear", "viscosity"]] = 8, 4, 0.3, 1.5e-5
    loads = aero.DMST().distribute(aero.load_rotor("t1"), point)
    torque = loads.sections["torque"].mean(axis=0)
    assert torque[-3] > 1.3 * torque[2]


def test_a_helix_smooths_the_torque_and_costs_a_little(h_rotor):
    straight, helical = (h_rotor(helix=helix) for helix in (0, 120))
    ripples = [aero.loads(rotor, 9, 4).torque_ripple for rotor in (straight, helical)]
    assert ripples[1] < 0.3 * ripples[0]
    assert 0.6 < aero.optimal_tsr(helical, 9).cp / aero.optimal_tsr(straight, 9).cp < 1


def test_blade_loads_add_up_to_the_rotors(h_rotor):
    rotor, point = h_rotor(radius=[0.5, 1]), np.zeros(1, aero.solver.POINT)
    point[["wind_speed", "tsr", "viscosity"]] = 9, 4, 1.5e-5
    loads = aero.DMST(tip_drag=False).distribute(rotor, point)
    torque = 3 * (loads.sections["torque"] @ loads.length).mean()
    assert torque == pytest.approx(loads.outcome["cq"] * 0.5 * 81 * rotor.area)


@pytest.mark.parametrize(
    ("changes", "conditions", "flag"),
    [
        ({"chord": 0.4}, {}, Flag.SOLIDITY_NOT_VALIDATED),
        ({}, {"wind_speed": 0.5}, Flag.RE_NOT_VALIDATED),
        ({}, {"wind_speed": 0.05}, Flag.RE_OUTSIDE_POLAR),
        ({}, {"ti": 0.4}, Flag.TI_NOT_VALIDATED),
        ({}, {"tsr": 15}, Flag.TSR_NOT_VALIDATED),
        ({}, {"blockage": 0.3}, Flag.BLOCKAGE_NOT_VALIDATED),
        ({"chord": 0.25, "blades": 6}, {"tsr": 6}, Flag.HIGH_LOADING),
    ],
)
def test_leaving_the_known_range_is_flagged(h_rotor, changes, conditions, flag):
    usual = {"wind_speed": 9, "tsr": 4}
    assert aero.performance(h_rotor(), **usual).flags == 0
    assert aero.performance(h_rotor(**changes), **usual | conditions).flags & flag


def test_features_that_no_measured_rotor_has_are_noted(h_rotor):
    usual, tall = (aero.performance(h_rotor(height=[0, height]), 9, 4) for height in (2, 8))
    assert usual.notes == ()
    assert "height above" in tall.notes[0]
    assert "helical blades" in aero.performance(h_rotor(helix=90), 9, 4).notes[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: aero.DMST(azimuths=35), "even number"),
        (lambda: aero.DMST(dynamic_stall="gormont"), "Did you mean 'gormont-berg'"),
        (lambda: aero.DMST(shaft="no"), "True or False"),
        (lambda: aero.LeishmanBeddoes(onset=-1), "onset"),
        (lambda: aero.performance(aero.load_rotor("rm2"), 9, 3, shear=0.2), "hub_height"),
        (lambda: aero.performance(aero.load_rotor("rm2"), 9, 3, yaw=10), "yaw"),
        (lambda: aero.performance(aero.load_rotor("cpwprc"), 9, 3, model=aero.DMST()), "BEM"),
    ],
)
def test_bad_choices_are_refused(call, message):
    with pytest.raises(aero.InputError, match=message):
        call()


def test_every_correction_keyword_has_its_correction():
    """A keyword without an entry in CORRECTIONS would silently do nothing."""
    keywords = {each.name for each in fields(aero.DMST) if each.type == Correction | bool}
    assert keywords == CORRECTIONS.keys()


def test_a_wide_blade_that_runs_with_the_wind_has_neither_gaps_nor_false_roots():
    height = np.linspace(0, 1, 11)
    radius = 8.65 * (0.05 + 0.95 * 4 * height * (1 - height))
    blade = {"chord": 1.94, "airfoil": "naca0012", "mount": 0.347, "pitch": 5.2}
    blade |= {"height": (11.8 * height).tolist(), "radius": radius.tolist()}
    rotor = aero.load_rotor({"kind": "vawt", "blades": 4, "hub_height": 8.83, "blade": blade})
    point = np.zeros(1, aero.solver.POINT)
    point[["wind_speed", "ti", "tilt", "shear", "viscosity"]] = 5.97, 0.1, 0.288, 0.066, 1.46e-5
    for point["tsr"] in np.arange(2.87, 2.925, 0.01):
        loads = aero.DMST().distribute(rotor, point)
        assert np.isfinite(loads.outcome["cq"])
        # The false root has the flow reversed at one azimuth, at over twice the wind's speed.
        assert loads.sections["induction"].max() < 1.5
