"""Options, flags, convergence and smoothness."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import aero
from aero.hawt.balance import USUAL_MIXING, Annulus, Momentum, residual
from aero.hawt.element import ELEMENT_STATE, coefficients
from aero.hawt.model import prepare
from aero.solver import Flag
from aero.solver.momentum import BUHL


def test_corrections_are_listed_and_each_acts(small):
    model = aero.BEM()
    flow = {"tsr": [2.5, 4, 9], "yaw": 10, "blockage": 0.05}
    tower = {"diameter": 0.15, "overhang": 0.5}
    rotor = small(prebend=[0, 0.01, 0.05], sweep=[0, 0.02, 0.08], tower=tower)
    usual = aero.performance(rotor, 8, **flow).cp
    for name in model.corrections:
        without = replace(model, **{name: False})
        assert f"{name}=False" in repr(without)
        assert set(model.corrections) - set(without.corrections) == {name}
        assert abs(aero.performance(rotor, 8, **flow, model=without).cp - usual).max() > 1e-5
    assert "stall_delay" not in aero.BEM.plain().corrections


@pytest.mark.parametrize(
    "option", [{"tip_loss": "yes"}, {"high_thrust": "x"}, {"stations": 2}, {"azimuths": 8.5}]
)
def test_bad_options_are_named(option):
    with pytest.raises(aero.InputError, match=next(iter(option))):
        aero.BEM(**option)


def test_what_cannot_be_solved_is_refused(small):
    with pytest.raises(aero.InputError, match="DMST"):
        aero.performance(aero.load_rotor("delft-h"), 9, 4, model=aero.BEM())
    with pytest.raises(aero.InputError, match="hub_height"):
        aero.performance(small(hub_height=None), 9, 4, shear=0.2)
    ends_only = small(radius=[0.18, 1.87], chord=0.2, twist=5, airfoil="s809")
    with pytest.raises(aero.InputError, match="only at hub and tip"):
        aero.performance(ends_only, 9, 4, model=aero.BEM.plain())


@given(
    seed=st.integers(0, 2**32),
    blades=st.sampled_from([1, 2, 3, 20]),
    hub=st.sampled_from([0, 0.05, 0.2]),
    airfoil=st.sampled_from(["s809", "s826", "naca0012", "cylinder", None]),
    model=st.sampled_from([aero.BEM(azimuths=4), aero.BEM.plain()]),
)
def test_any_rotor_converges_in_any_state(small, thin_airfoil, seed, blades, hub, airfoil, model):
    random = np.random.default_rng(seed)
    rotor = small(
        blades=blades,
        hub_radius=hub,
        cone=random.uniform(-30, 30),
        radius=np.linspace(hub, 1.87, 5),
        chord=random.uniform(0.02, 0.6, 5),
        twist=random.uniform(-5, 40, 5),
        airfoil=airfoil or thin_airfoil,
    )
    result = aero.performance(
        rotor,
        wind_speed=random.choice([0.01, 3, 30], 24),
        tsr=random.choice([0, 0.1, 2, 5, 9, 20], 24),
        pitch=random.uniform(-180, 180, 24) * random.choice([0, 0.1, 1], 24),
        yaw=random.choice([0, 0, 25, -60, 90], 24),
        model=model,
    )
    assert result.converged.all()
    assert result.cp.max() < 16 / 27


@pytest.mark.parametrize("model", [aero.BEM(), aero.BEM.plain()])
def test_a_point_does_not_depend_on_its_batch(small, model):
    random = np.random.default_rng(1)
    flow = {
        "tsr": random.uniform(0, 12, 1500),
        "yaw": random.choice([0] * 19 + [20], 1500),
        "blockage": random.choice([0, 0, 0.1], 1500),
    }
    together = aero.performance(small(), 6, **flow, model=model).cq
    backward = aero.performance(small(), 6, **{k: v[::-1] for k, v in flow.items()}, model=model).cq
    alone = aero.performance(small(), 6, **{k: v[700] for k, v in flow.items()}, model=model).cq
    np.testing.assert_array_equal(together, backward[::-1])
    assert together[700] == alone


@pytest.mark.parametrize(
    "flow",
    [
        {"wind_speed": [[3.5], [5], [10]], "tsr": np.linspace(1, 9, 2001)},
        {"wind_speed": 8, "tsr": np.linspace(8, 16, 2001), "blockage": 0.1},
        {"wind_speed": np.linspace(2, 12, 2001), "tsr": [[4], [5.5]]},
        {"wind_speed": 4, "tsr": [[4], [5.5]], "ti": np.linspace(0, 0.1, 2001)},
        {"wind_speed": 6, "tsr": [[4], [5.5]], "pitch": np.linspace(-5, 5, 2001)},
    ],
    ids=["tsr", "high thrust", "re", "ti", "pitch"],
)
def test_cp_has_no_jumps(flow):
    cp = aero.performance(aero.load_rotor("cpwprc"), **flow).cp
    assert abs(np.diff(cp, 2)).max() < 1e-3


def test_cp_is_smooth_in_geometry(small):
    places = np.linspace(0.9, 1.1, 81)
    cp = [aero.performance(small(radius=[0.27, r, 1.83]), 9, 4.5).cp for r in places]
    assert abs(np.diff(cp, 2)).max() < 5e-4


@pytest.mark.parametrize(
    ("flow", "flag"),
    [
        ({"wind_speed": 0.01}, Flag.RE_OUTSIDE_POLAR),
        ({"wind_speed": 1}, Flag.RE_NOT_VALIDATED),
        ({"tsr": 9, "pitch": -5}, Flag.HIGH_LOADING),
        ({"tsr": 20}, Flag.TSR_NOT_VALIDATED),
        ({"ti": 0.5}, Flag.TI_NOT_VALIDATED),
        ({"blockage": 0.4}, Flag.BLOCKAGE_NOT_VALIDATED),
        ({"yaw": -45}, Flag.YAW_NOT_VALIDATED),
    ],
)
def test_flags(small, flow, flag):
    usual = {"wind_speed": 8, "tsr": 5}
    assert aero.performance(small(), **usual).flags == 0
    assert aero.performance(small(), **usual | flow).flags & flag


def test_high_solidity_is_flagged(small):
    assert aero.performance(small(blades=12), 8, 2).flags & Flag.SOLIDITY_NOT_VALIDATED


def test_a_polars_range_counts_where_the_load_is(small, thin_airfoil):
    narrow = replace(thin_airfoil, re_range=(1e7, 2e7), alpha_range=(-1, 1))
    radius = [0.27, 0.4, 1.83]
    at_root = small(radius=radius, airfoil=[narrow, thin_airfoil, thin_airfoil])
    at_tip = small(radius=radius, airfoil=[thin_airfoil, thin_airfoil, narrow])
    both = Flag.RE_OUTSIDE_POLAR | Flag.ALPHA_OUTSIDE_POLAR
    assert aero.performance(at_root, 8, 4).flags & both == 0
    assert aero.performance(at_tip, 8, 4).flags & both == both


def test_a_lone_curve_far_from_its_reynolds_number_warns_only_where_it_matters(small, thin_airfoil):
    radius = [0.2, 0.3, 0.6, 0.9, 1.2, 1.5, 1.83]
    near = replace(thin_airfoil, stated_re=3e5)
    far = [replace(thin_airfoil, name=f"far {number}", stated_re=8e6) for number in range(7)]

    def warned(airfoils):
        rotor = small(radius=radius, chord=0.15, twist=8, airfoil=airfoils)
        return [text for text in aero.performance(rotor, 8, 5).warnings if "one curve" in text]

    assert warned(far[:2] + [near] * 5) == []
    (text,) = warned(far)
    assert "far 5 holds one curve, for Re 8,000,000" in text
    assert "6 more" in text


def test_solving_does_not_keep_a_rotor_alive(small):
    rotor = small()
    aero.performance(rotor, 8, 4)
    alive = weakref.ref(rotor)
    del rotor
    gc.collect()
    assert alive() is None


def test_the_vector_driver_finds_the_root_of_the_scalar_residual(small, thin_airfoil):
    rotor, model = small(airfoil=[thin_airfoil] * 3), aero.BEM.plain()
    prepared, loads = prepare(rotor, model), aero.loads(rotor, 8, 5, model=model)
    station, momentum = prepared.stations[1], Momentum(BUHL, 0.0, 1.0, 1.0, 0)
    speed = 5 * station["radius"] / rotor.radius
    gaps = station["solidity"], station["tip_gap"], station["hub_gap"]
    annulus = Annulus(1.0, speed, np.hypot(1, speed), *gaps)

    def at(phi):
        cl = np.pi * np.sin(2 * (phi - station["twist"]))
        return residual(phi, cl, 0.0, annulus, momentum, USUAL_MIXING)

    alpha = brentq(at, 0.05, 1.0) - station["twist"]
    assert np.degrees(alpha) == pytest.approx(np.ravel(loads.alpha)[1], abs=1e-3)


def test_sweep_scales_the_lift_that_rotation_restores_too(small):
    straight = small()
    swept = small(sweep=[0, 0.3, 0.6])
    cos_sweep = prepare(swept, aero.BEM()).stations["cos_sweep"][10]
    state = np.zeros(1, ELEMENT_STATE)
    state["log_re"], state["delay"] = 12.0, 0.5
    lifts = [
        coefficients(own.tables, np.uint64(0), own.stations[10], state[0], 0.45).cl
        for own in (prepare(rotor, aero.BEM()) for rotor in (straight, swept))
    ]
    assert cos_sweep < 0.995
    assert lifts[1] == pytest.approx(cos_sweep * lifts[0])
