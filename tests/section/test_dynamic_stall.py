"""The unsteady section model. The measured loops are on the scoreboard."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import hankel2

import aero
from aero.rotor.vertical import VerticalBlade, VerticalRotor
from aero.section.forces import Coefficients, camber_lift, chord_loads, lag_weights
from aero.section.lookup import locate
from aero.section.stall import MEMORY, advance, kirchhoff
from aero.section.stall_models import gormont_constants, stall_settings
from aero.section.tables import pack, traits_of
from aero.validation.thin_airfoil import flat_plate

MODELS = ["leishman-beddoes", "gormont-berg"]
DEEP = {"re": 1e6, "mean": 15, "amplitude": 10}


@pytest.fixture(scope="module")
def naca0018():
    return aero.load_polar("naca0018")


@pytest.mark.parametrize("steps", [40, 80])
def test_a_lag_follows_a_ramp_as_its_closed_form_does(steps):
    lag, distance, deficit = 3.0, 6.0, 0.0
    decay, gain = lag_weights(distance / steps, lag)
    for _ in range(steps):
        deficit = decay * deficit + gain * distance / steps
    assert deficit == pytest.approx(lag * (1 - np.exp(-distance / lag)), abs=2 / steps**2)


@pytest.mark.parametrize("model", [*MODELS, False])
def test_slow_motion_gives_the_static_polar(naca0018, model):
    loop = aero.pitching(naca0018, **DEEP, k=1e-6, dynamic_stall=model)
    cl, cd = naca0018.coefficients(loop.alpha, DEEP["re"])
    assert loop.cl == pytest.approx(cl, abs=0.002)
    assert loop.cd == pytest.approx(cd, abs=0.002)


@pytest.mark.parametrize("k", [0.02, 0.1, 0.3])
def test_attached_flow_gives_theodorsens_lift(k):
    loop = aero.pitching(flat_plate(), re=1e6, mean=0, amplitude=1, k=k)
    phase = np.exp(-2j * np.pi * np.arange(loop.cl.size) / loop.cl.size)
    response = (loop.cl @ phase) / (np.radians(loop.alpha) @ phase)
    deficiency = hankel2(1, k) / (hankel2(1, k) + 1j * hankel2(0, k))
    exact = 2 * np.pi * deficiency * (1 + 1j * k) + np.pi * (1j * k - k * k / 2)
    assert response == pytest.approx(exact, rel=0.025)  # the error of Jones's two terms


@pytest.mark.parametrize("model", MODELS)
def test_faster_pitching_overshoots_more_and_opens_the_loop(naca0018, model):
    loops = [aero.pitching(naca0018, **DEEP, k=k, dynamic_stall=model) for k in (1e-6, 0.01, 0.05)]
    assert (np.diff([loop.cl.max() for loop in loops]) > 0.03).all()
    rising, falling = loops[-1].cl[[10, 170]]
    assert rising > falling + 0.2


@pytest.mark.parametrize("tsr", [1.5, 2.5])
def test_the_rings_periodic_solution_is_where_marching_ends(naca0018, tsr):
    blade = VerticalBlade(height=[0, 1], radius=1.0, chord=0.1, airfoil=naca0018)
    rotor = VerticalRotor(name="test", blades=1, blade=blade)
    loads = aero.loads(rotor, 20, tsr, model=aero.DMST.plain(planar=True, dynamic_stall=True))
    speed = 0.5 * (loads.relative_speed + np.roll(loads.relative_speed, 1))
    semichords = speed * (2 * np.pi / speed.size) / (tsr * 20) / 0.05
    tables, memory, stall = pack((naca0018,)), np.zeros(2, MEMORY), stall_settings(True)
    layout, marched = tables.layouts[0], []
    for step in range(3 * speed.size):
        i = step % speed.size
        cell = locate(tables, layout, np.log(loads.re[i]), 0.0)
        before, after, alpha = memory[step % 2], memory[1 - step % 2], np.radians(loads.alpha[i])
        marched.append(advance(tables, layout, cell, stall, before, after, alpha, semichords[i])[0])
    cl, cd, _ = np.transpose(marched[-speed.size :])
    assert abs(cl - naca0018.coefficients(loads.alpha, loads.re)[0]).max() > 0.5
    assert cl == pytest.approx(loads.cl, abs=1e-5)
    assert cd == pytest.approx(loads.cd, abs=1e-5)


def test_lift_falls_far_below_the_static_curve_on_the_way_out_of_deep_stall():
    """Glasgow's NACA 0015 has 0.3 at 15° on the way down, where its static lift is 1.2."""
    loop = aero.pitching(aero.load_polar("naca0015"), re=1.48e6, k=0.077, mean=20, amplitude=9.7)
    falling = slice(270, 90, -1)
    assert np.interp(15, loop.alpha[falling], loop.cl[falling]) < 0.55


@pytest.mark.parametrize("model", [*MODELS, False])
def test_a_mirrored_section_in_mirrored_motion_gives_mirrored_loads(model):
    polar = aero.load_polar("s809")
    cl, cd, cm = (table[..., ::-1] for table in (polar.cl, polar.cd, polar.cm))
    mirrored = replace(polar, alpha=-polar.alpha[::-1], cl=-cl, cd=cd, cm=-cm)
    loop = aero.pitching(polar, k=0.08, mean=5, amplitude=25, dynamic_stall=model)
    image = aero.pitching(mirrored, k=0.08, motion=-loop.alpha, dynamic_stall=model)
    assert np.array([-image.cl, image.cd, -image.cm]) == pytest.approx(
        np.array([loop.cl, loop.cd, loop.cm]), abs=0.01
    )


@pytest.mark.parametrize("re", [3e4, 1e5, 2e6])
@pytest.mark.parametrize("k", [0.002, 0.1])
def test_a_section_that_goes_right_round_is_static_in_reversed_flow(naca0018, re, k):
    loop, plain = (
        aero.pitching(naca0018, re, k, motion=lambda phase: phase, dynamic_stall=model)
        for model in (True, False)
    )
    backward = abs(loop.alpha - 180) < 45
    assert loop.cl[backward] == pytest.approx(plain.cl[backward], abs=0.03)
    assert abs(loop.cl).max() < 4
    assert loop.cd.mean() > 0.8


def test_without_its_lags_the_model_is_the_static_polar(naca0018):
    bare = aero.LeishmanBeddoes(longest_delay=0, separation=0, vortex_gain=0)
    loop, plain = (aero.pitching(naca0018, dynamic_stall=model) for model in (bare, False))
    assert loop.cl == pytest.approx(plain.cl, abs=1e-5)


def test_a_cylinder_has_no_dynamic_lift():
    loop, plain = (
        aero.pitching(aero.load_polar("cylinder"), dynamic_stall=model) for model in (True, False)
    )
    assert loop.cl == pytest.approx(plain.cl, abs=1e-9)


def test_the_hump_of_deep_stall_is_not_taken_for_the_stall():
    alpha = np.array([0, 6, 9, 15, 25, 45, 90, 135, 180.0])
    cl = np.array([0, 0.55, 0.3, 0.5, 0.8, 1.0, 0, -1.0, 0])
    cd = 0.03 + 1.8 * np.sin(np.radians(alpha)) ** 2
    tables = [np.r_[sign * half[:0:-1], half][None, None] for sign, half in ((-1, cl), (1, cd))]
    polar = aero.Polar("laminar", np.r_[-alpha[:0:-1], alpha], [6e4], [0], *tables, 0 * tables[0])
    assert np.degrees(traits_of(polar).stall_above.item()) == pytest.approx(6, abs=0.5)


@pytest.mark.parametrize("re", [1e5, 1e6])
@pytest.mark.parametrize("k", [0.05, 0.2])
def test_coarse_steps_give_nearly_the_same_driving_force(naca0018, re, k):
    tables, stall = pack((naca0018,)), stall_settings(True)
    layout = tables.layouts[0]
    cell = locate(tables, layout, np.log(re), 0.0)

    def mean_force(steps):
        memory, forces = np.zeros(2, MEMORY), []
        for step in range(3 * steps):
            alpha = np.radians(22) * np.sin(2 * np.pi * step / steps)
            before, after, distance = memory[step % 2], memory[1 - step % 2], 2 * np.pi / steps / k
            (cl, cd, _), _ = advance(tables, layout, cell, stall, before, after, alpha, distance)
            forces.append(cl * np.sin(alpha) - cd * np.cos(alpha))
        return np.mean(forces[-steps:])

    fine = mean_force(192)
    assert mean_force(48) == pytest.approx(fine, abs=0.005)
    assert mean_force(24) == pytest.approx(fine, abs=0.015)


@pytest.mark.parametrize("cm", [-0.1, 0.0, 0.1])
def test_a_cambered_section_without_drag_does_no_work_on_a_circle(cm):
    alpha, reduced_rate = 0.0, 0.06  # mounted at mid-chord, which moves along the chord
    loads = chord_loads(Coefficients(0.7, 0.0, cm), alpha, reduced_rate, 0.0, 0.5)
    assert loads.forward + 4 * reduced_rate * loads.moment == pytest.approx(0, abs=1e-9)


def test_virtual_camber_moves_stall_on_both_sides_as_real_camber_does(naca0018):
    """A chord of 0.24 radii is like a camber of 3 %."""
    row, within = abs(naca0018.re - 1e6).argmin(), abs(naca0018.alpha) <= 20
    traits, alpha = traits_of(naca0018), naca0018.alpha[within]
    straight, slope = naca0018.cl[0, row, within], traits.slope[0, row]
    virtual = straight + [
        camber_lift(0.24 / 4, slope, kirchhoff(attachment), np.cos(np.radians(angle)))
        for angle, attachment in zip(alpha, traits.attachment[0, row, within], strict=True)
    ]
    real = aero.load_polar("naca3518").coefficients(alpha, naca0018.re[row])[0]
    for extreme in (np.max, np.min):
        assert extreme(virtual) - extreme(straight) > 0.2
        assert extreme(virtual) == pytest.approx(extreme(real), abs=0.12)


@pytest.mark.parametrize(
    ("thickness", "lift", "drag"), [(0.12, 2.031, 1.15), (0.18, 1.59, 1.3), (0.21, 1.380, 1.375)]
)
def test_gormonts_constants_are_those_of_cactus_at_mach_0(thickness, lift, drag):
    assert gormont_constants(thickness) == pytest.approx((lift, drag), abs=1e-3)
