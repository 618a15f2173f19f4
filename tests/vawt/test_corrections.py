"""Each correction against a closed form or a published figure."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import hankel2

import aero
from aero.rotor.vertical import PitchSchedule, Strut
from aero.vawt.corrections import TipDrag, WakeEncounters
from aero.vawt.induction import amplification, disc_induction
from aero.vawt.parasitic import strut_loss
from aero.vawt.slices import downwash_of, slices_of


def only(*names, **others):
    return aero.DMST.plain(**dict.fromkeys(names, True), **others)


def harmonic(loads, values):
    """The complex amplitude A of Im(A·exp(iθ))."""
    return 2j * np.mean(values * np.exp(-1j * np.radians(loads.azimuth)))


@pytest.mark.parametrize("mount", [0.25, 0.5, 0.75])
def test_curvature_moves_the_angle_to_three_quarter_chord(h_rotor, ideal, mount):
    rotor = h_rotor(airfoil=ideal, chord=0.02, mount=mount, blades=1)
    loads = aero.loads(rotor, 10, 5, model=only("flow_curvature", planar=True))
    shift = (0.75 - mount) * 0.02 * 5 * 10 / loads.relative_speed
    geometric = aero.loads(rotor, 10, 5, model=only(planar=True))
    assert np.mean(loads.cl - geometric.cl) == pytest.approx(2 * np.pi * shift.mean(), abs=0.008)


def test_a_pitch_schedule_acts_like_the_same_fixed_pitch(h_rotor):
    steady = h_rotor(pitch_schedule=PitchSchedule(np.array([0, 120, 240]), np.array(2.0)))
    assert aero.performance(steady, 9, 4).cp == pytest.approx(
        aero.performance(h_rotor(), 9, 4, pitch=2).cp
    )


def test_pitching_outward_unloads_the_upwind_half(h_rotor):
    level, outward = (aero.loads(h_rotor(), 9, 4, pitch=pitch) for pitch in (0, 3))
    assert outward.alpha.max() < level.alpha.max() - 1
    assert outward.quartile_shares["upwind"] < level.quartile_shares["upwind"]


@pytest.mark.parametrize("pitch", [0, 4])
def test_an_ideal_rotor_takes_the_power_that_the_flow_gives_up(h_rotor, ideal, pitch):
    """Power is force times the flow's speed at the blade: curvature must create none."""
    azimuth = np.arange(0, 360, 30)
    schedule = PitchSchedule(azimuth, pitch * np.sin(np.radians(azimuth + 40)))
    rotor = h_rotor(airfoil=ideal, chord=0.1, mount=0.4, blades=2, pitch_schedule=schedule)
    model = only("flow_curvature", "shared_wake", planar=True)
    loads = aero.loads(rotor, 1, 5, model=model)
    theta = np.radians(loads.azimuth)
    downwind = loads.normal * np.sin(theta) - loads.tangential * np.cos(theta)
    given_up = 2 * np.mean(downwind * (1 - loads.induction)) / (0.5 * aero.AIR.density * 2)
    assert aero.performance(rotor, 1, 5, model=model).cp == pytest.approx(given_up, rel=0.04)


def test_attached_lag_has_the_phase_of_theodorsen(h_rotor, ideal):
    rotor = h_rotor(airfoil=ideal, chord=0.1, blades=1)
    lagged, steady = (
        aero.loads(rotor, 10, 4, model=only(*names, "shared_wake", planar=True))
        for names in (["attached_lag"], [])
    )
    lag = -np.angle(harmonic(lagged, lagged.cl) / harmonic(steady, steady.cl))
    k = 0.05
    theodorsen = -np.angle(hankel2(1, k) / (hankel2(1, k) + 1j * hankel2(0, k)))
    assert lag == pytest.approx(theodorsen, rel=0.3)


def test_an_elliptic_blade_has_prandtls_uniform_downwash(h_rotor):
    height = 1 - np.cos(np.linspace(0, np.pi, 201))
    chord = 0.2 * np.sqrt(np.maximum(1 - (height - 1) ** 2, 1e-8))
    rotor = h_rotor(height=height, chord=chord)
    aspect_ratio = 2**2 / (np.pi * 0.2 * 2 / 4)
    downwash = downwash_of(rotor, slices_of(rotor, 64))[6:-6]
    assert downwash == pytest.approx(1 / (np.pi * aspect_ratio), rel=0.03)


def test_tips_cost_less_as_the_blade_grows_until_it_is_a_plane(h_rotor):
    short, long, endless = (
        aero.performance(h_rotor(height=[0, height]), 9, 4).cp for height in (1, 4, 2000)
    )
    assert short < long < endless
    plane = aero.performance(h_rotor(), 9, 4, model=aero.DMST(planar=True))
    assert endless == pytest.approx(plane.cp, abs=0.002)


def test_strut_loss_is_the_integral_of_its_drag(h_rotor, ideal):
    section = replace(ideal, cd=ideal.cd + 1e-5, thickness=0.12)
    rotor, tsr = h_rotor(struts=[Strut(1.0, 0.1, section)]), 6
    expected = 3 * 1e-5 * 0.1 * (tsr**3 + tsr) / 4 / rotor.area
    assert strut_loss(rotor, 10, tsr, aero.AIR) == pytest.approx(expected, rel=0.005)


def test_tip_drag_is_that_of_a_constant_area_at_the_blades_speed(h_rotor):
    rotor, tsr = h_rotor(), 6
    without, tipped = (
        aero.performance(rotor, 9, tsr, model=aero.DMST(tip_drag=on)).cp for on in (False, True)
    )
    drag_area = 2 * TipDrag().drag * (0.18 * 0.08) ** 2
    assert without - tipped == pytest.approx(3 * drag_area * tsr**3 / rotor.area, rel=0.02)


def test_wake_encounters_act_as_turbulence(h_rotor):
    calm = aero.performance(h_rotor(), 9, 3).cp
    stirred = aero.performance(
        h_rotor(), 9, 3, ti=WakeEncounters().turbulence, model=aero.DMST(wake_encounters=False)
    )
    assert calm == pytest.approx(stirred.cp)


def test_junction_drag_is_hoerners(h_rotor):
    rotor, tsr = h_rotor(struts=[Strut(1.0, 0.08, aero.load_polar("naca0018"))]), 6
    smooth, joined = (
        aero.performance(rotor, 9, tsr, model=aero.DMST(junctions=on)).cp for on in (False, True)
    )
    drag_area = (17 * 0.18**2 - 0.05) * (0.18 * 0.08) ** 2
    loads = aero.loads(rotor, 9, tsr)
    drag_area += 2 * 0.1 * 0.08**2 * np.average(loads.cl**2, weights=loads.relative_speed**2)
    assert smooth - joined == pytest.approx(3 * drag_area * tsr**3 / rotor.area, rel=0.05)


@pytest.mark.parametrize(("wind", "ti", "cd"), [(7, 0, 1.2), (60, 0, 0.35), (25, 0.15, 0.45)])
def test_the_shafts_drag_falls_in_the_crisis_and_its_wake_holds_it(h_rotor, ideal, wind, ti, cd):
    """Wieselsberger's 1.2 below the crisis; turbulence brings the crisis forward."""
    rotor = h_rotor(airfoil=ideal, chord=1e-5, shaft_diameter=0.2)
    model = only("shaft", planar=True)
    thrust = aero.performance(rotor, wind, 4, ti=ti, model=model).ct
    assert thrust / 0.1 == pytest.approx(cd, abs=0.12)
    loads = aero.loads(rotor, wind, 4, ti=ti, model=model)
    assert abs(loads.azimuth[loads.induction.argmax()] - 270) < 5
    width = abs(np.sin(np.radians(loads.azimuth))) * np.radians(5)
    assert loads.induction @ width == pytest.approx(thrust, rel=0.08)


def test_expansion_turns_the_flow_away_from_the_centre_line(h_rotor, ideal):
    """A lightly loaded ring with q = q₁·sin θ has v = ½·q₁·cos θ, and so no net inflow there."""
    rotor = h_rotor(airfoil=ideal, chord=0.002, blades=2)
    straight, spreading = (
        aero.loads(rotor, 1, 10, model=only("shared_wake", *names, planar=True))
        for names in ([], ["expansion"])
    )
    theta = np.radians(straight.azimuth)
    loading = 2 * 0.002 / (4 * np.pi) * 10 * 2 * np.pi
    lateral = 0.5 * loading * np.cos(theta)
    turned = np.radians(spreading.alpha - straight.alpha) * straight.relative_speed
    assert turned == pytest.approx(-lateral * np.cos(theta), abs=0.15 * lateral.max())


@pytest.mark.parametrize("shared_wake", [False, True])
def test_an_evenly_loaded_ring_has_a_third_of_its_downwind_induction_upwind(
    h_rotor, ideal, shared_wake
):
    rotor = h_rotor(airfoil=ideal, chord=0.002, blades=2)
    loads = aero.loads(rotor, 1, 10, model=aero.DMST.plain(planar=True, shared_wake=shared_wake))
    upwind, downwind = np.interp([90, 270], loads.azimuth, loads.induction)
    assert upwind == pytest.approx(0.5 * 2 * 0.002 / (4 * np.pi) * 10 * 2 * np.pi, rel=0.04)
    assert downwind / upwind == pytest.approx(3, rel=0.03)


def test_constant_circulation_induces_nothing_with_expansion(h_rotor, ideal):
    """It sheds no vorticity. Separate discs miss that, and shift load between the halves."""
    rotor = h_rotor(airfoil=ideal, chord=0.002, blades=2)

    def shift(expansion):
        model = only("shared_wake", planar=True, expansion=expansion)
        level, pitched = (aero.loads(rotor, 1, 30, pitch=p, model=model) for p in (0, 2))
        return abs(pitched.induction - level.induction).mean()

    assert shift(True) < 0.1 * shift(False)


@pytest.mark.parametrize("induction", [-0.3, 0.0, 0.1, 0.25])
def test_both_thrust_laws_are_momentum_theory_at_light_loading(induction):
    thrust = 4 * induction * (1 - induction)
    assert disc_induction(thrust) == pytest.approx(induction)
    assert amplification(thrust) == pytest.approx(1 / (1 - induction))


def test_blockage_raises_the_ideal_peak_as_in_the_free_vortex(h_rotor, ideal):
    """Garrett and Cummins's 1/(1 − blockage)² is for an evenly loaded disc, and so a bound."""
    rotor, tsr = h_rotor(airfoil=ideal, chord=0.06), [4.5, 5.5, 6.5]
    gains = []
    for model in aero.DMST(planar=True), aero.FreeVortex(steps=48):
        free, confined = aero.performance(rotor, 1, tsr, blockage=[[0], [0.1]], model=model).cp
        gains.append(confined.max() / free.max())
    assert gains[0] == pytest.approx(gains[1], rel=0.03)
    assert 1.15 < gains[0] < 1 / 0.9**2
