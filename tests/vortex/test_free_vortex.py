import math
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.rotor.vertical import PitchSchedule
from aero.solver import Flag
from aero.validation.thin_airfoil import flat_plate
from aero.vortex import steady

COARSE = aero.FreeVortex(steps=36)


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("delft-h")


def solve(rotor, tsr, model=COARSE, **flow):
    return aero.performance(rotor, 9.3, tsr, **{"ti": 0.05, **flow}, model=model)


def ideal(rotor, chord):
    blade = replace(rotor.blade, chord=np.array(chord), airfoil=flat_plate())
    return replace(rotor, blade=blade, shaft_diameter=0.0)


@pytest.mark.parametrize(("tsr", "stall"), [(4.0, True), (2.5, True), (3.0, "gormont-berg")])
def test_cp_converges_from_36_to_360_steps(rotor, tsr, stall):
    coarse, medium, fine = (
        solve(rotor, tsr, aero.FreeVortex(steps=steps, dynamic_stall=stall)).cp
        for steps in (36, 120, 360)
    )
    assert coarse == pytest.approx(fine, abs=0.03 if stall == "gormont-berg" else 0.01)
    assert medium == pytest.approx(fine, abs=0.01 if stall == "gormont-berg" else 0.004)


def test_gormont_berg_converges_in_deep_stall_too_but_needs_360_steps(rotor):
    coarse, fine, finest = (
        solve(rotor, 2.5, aero.FreeVortex(steps=steps, dynamic_stall="gormont-berg")).cp
        for steps in (36, 360, 720)
    )
    assert coarse == pytest.approx(fine, abs=0.03)
    assert fine == pytest.approx(finest, abs=0.01)
    assert abs(fine - finest) < abs(coarse - finest) / 3


def test_more_revolutions_change_little(rotor):
    longer = solve(rotor, 4.0, replace(COARSE, revolutions=120))
    assert solve(rotor, 4.0).cp == pytest.approx(longer.cp, abs=0.003)


def test_a_light_rotor_without_drag_obeys_momentum_theory(rotor):
    result = solve(ideal(rotor, 0.015), 4.0, replace(COARSE, dynamic_stall=False), ti=0.0)
    # Each streamtube has CT = 4σλ·|sin θ|·(1 − a) = 4a(1 − a), for the solidity σ = Bc/D.
    theta = np.linspace(0, math.pi, 1001)
    induction = 0.03 * 4.0 * np.sin(theta)
    thrust, width = 4 * induction * (1 - induction), np.sin(theta)
    assert result.ct == pytest.approx(np.average(thrust, weights=width), rel=0.05)
    efficiency = np.average(thrust * (1 - induction), weights=width) / np.average(
        thrust, weights=width
    )
    assert result.cp / result.ct == pytest.approx(efficiency, abs=0.015)


def test_it_agrees_with_the_planar_dmst(rotor):
    pitched = replace(rotor, pitch_schedule=PitchSchedule([0, 90, 180, 270], [1, 4, 0, -3]))
    for each, flow in ((rotor, {}), (rotor, {"blockage": 0.1}), (pitched, {"pitch": 1.0})):
        vortex, dmst = (solve(each, 4.0, m, **flow) for m in (COARSE, aero.DMST(planar=True)))
        assert (vortex.cp, vortex.ct) == pytest.approx((dmst.cp, dmst.ct), abs=0.04)


def test_size_and_fluid_do_not_matter_at_the_same_reynolds_number(rotor):
    blade = replace(
        rotor.blade, **{name: 4 * getattr(rotor.blade, name) for name in ("radius", "chord")}
    )
    large = replace(rotor, blade=blade, shaft_diameter=4 * rotor.shaft_diameter)
    fluid = aero.Fluid(1000.0, 4 * aero.AIR.kinematic_viscosity)
    assert solve(large, 3.0, fluid=fluid).cp == pytest.approx(solve(rotor, 3.0).cp, abs=1e-3)


def test_loads_add_up_to_the_performance(rotor):
    five = replace(rotor, blades=5)  # which does not divide the steps
    loads = aero.loads(five, 9.3, 1.5, ti=0.05, model=COARSE)
    whole = solve(five, [1.0, 1.5])
    assert loads.performance.cp == whole.cp[1]
    assert 5 * loads.torque.mean() * loads.length.sum() == pytest.approx(whole.torque[1])
    assert loads.rotor_torque.mean() == pytest.approx(whole.torque[1])
    assert loads.rotor_thrust.mean() == pytest.approx(whole.thrust[1])
    assert (loads.alpha[(loads.azimuth > 30) & (loads.azimuth < 150)] > 0).all()


def test_each_correction_acts(rotor):
    usual = solve(rotor, [2.5, 4])
    for name in COARSE.corrections:
        other = solve(rotor, [2.5, 4], replace(COARSE, **{name: False}))
        assert np.hypot(other.cp - usual.cp, other.ct - usual.ct).max() > 1e-3, name


def test_extremes_are_finite_or_flagged(rotor):
    parked, racing = solve(rotor, [0.0, 1000.0]).to_dataframe().itertuples()
    assert parked.cp == 0
    assert parked.ct > 0
    assert parked.flags & Flag.TSR_NOT_VALIDATED
    assert math.isnan(racing.cp)
    assert not racing.converged
    assert not aero.performance(rotor, 0.01, 2.0, model=COARSE).in_range


def test_a_run_that_does_not_settle_fails(rotor, monkeypatch):
    monkeypatch.setattr(steady, "_MOST_REVOLUTIONS", 20)
    loads = aero.loads(rotor, 9.3, 2.0, model=aero.FreeVortex(steps=24, tolerance=1e-6))
    assert not loads.converged
    assert np.isnan(loads.tangential).all()


def test_what_a_plane_cannot_represent_is_refused(rotor):
    helical = replace(rotor, blade=replace(rotor.blade, helix=np.array(60.0)))
    for bad, flow, cause in (
        (aero.load_rotor("cpwprc"), {}, "vertical-axis"),
        (aero.load_rotor("sandia-17m"), {}, "curved"),
        (helical, {}, "helical"),
        (replace(rotor, hub_height=5.0), {"shear": 0.2}, "shear"),
        (rotor, {"yaw": 10.0}, "yaw"),
        (replace(rotor, blades=60), {}, "overlap"),
    ):
        with pytest.raises(aero.InputError, match=cause):
            solve(bad, 3.0, **flow)


def test_it_says_what_it_leaves_out(rotor):
    assert "struts" not in COARSE.notes(rotor)[0]
    (note,) = COARSE.notes(aero.load_rotor("rm2"))
    assert note in solve(aero.load_rotor("rm2"), 2.0).notes
    assert all(word in note for word in ("tip", "struts", "changes of section"))


@pytest.mark.parametrize(
    "option",
    [{"steps": 5}, {"steps": 72.5}, {"revolutions": 0}, {"tolerance": 0}, {"planar": False}],
)
def test_bad_options_are_refused(option):
    with pytest.raises(aero.InputError, match=next(iter(option))):
        aero.FreeVortex(**option)
