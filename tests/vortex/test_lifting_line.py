"""The lifting line on whole rotors: other models, the laws that all obey, and bad input."""

import math
import signal
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.result.case import make_case
from aero.rotor.common import EndPlate
from aero.rotor.vertical import PitchSchedule, Strut
from aero.solver import Flag
from aero.validation.thin_airfoil import flat_plate
from aero.vortex import model, steady
from aero.vortex.flow import Instant
from aero.vortex.line import symmetry

COARSE = aero.LiftingLine(steps=24, elements=8, wake_length=3, tolerance=0.005)
STATIC = replace(COARSE, dynamic_stall=False)


@pytest.fixture(scope="module")
def ideal_rotor(h_rotor):
    """As tall as wide, and without drag or stall."""

    def build(**changes):
        return h_rotor(**{"airfoil": flat_plate(), "mount": 0.5, "blades": 2} | changes)

    return build


def solve(rotor, tsr=4.0, chosen=STATIC, **flow):
    return aero.performance(rotor, 10, tsr, model=chosen, **flow)


def test_a_very_tall_rotor_is_a_plane_one(ideal_rotor):
    rotor = ideal_rotor(height=[0, 100], shaft_diameter=0.08)
    plane = aero.loads(rotor, 10, 4, model=aero.FreeVortex(steps=40, dynamic_stall=False))
    line = aero.loads(rotor, 10, 4, model=aero.LiftingLine(dynamic_stall=False))
    assert line.performance.cp == pytest.approx(plane.performance.cp, abs=0.015)
    assert line.performance.ct == pytest.approx(plane.performance.ct, abs=0.012)
    for name in ("alpha", "normal", "tangential", "moment", "relative_speed", "alpha_geometric"):
        ours = getattr(line, name)
        theirs = np.interp(line.azimuth, plane.azimuth, getattr(plane, name), period=360)
        assert np.sqrt(np.mean((ours - theirs) ** 2)) < 0.03 * np.ptp(theirs), name
    assert line.shed_vorticity.std() == pytest.approx(plane.shed_vorticity.std(), rel=0.1)
    assert line.induction.mean() == pytest.approx(plane.induction.mean(), abs=0.02)


def test_a_drag_free_rotor_as_tall_as_wide_peaks_below_the_limit_of_two_discs(ideal_rotor):
    cp = solve(ideal_rotor(), [4, 5.5, 7], replace(STATIC, wake_length=5)).cp
    assert cp.argmax() == 1
    assert 0.51 < cp.max() < 0.62


def test_a_pitch_schedule_acts_as_in_the_plane_model(ideal_rotor):
    plain = ideal_rotor(height=[0, 100])
    pitched = replace(plain, pitch_schedule=PitchSchedule([0, 90, 180, 270], [3, 5, -3, -5]))
    plane = aero.FreeVortex(steps=36, dynamic_stall=False)
    ours, theirs = (
        np.array([[r.cp, r.cy] for r in (solve(plain, 3, m), solve(pitched, 3, m))])
        for m in (STATIC, plane)
    )
    assert abs(np.diff(theirs, axis=0)).min() > 0.03
    assert np.diff(ours, axis=0) == pytest.approx(np.diff(theirs, axis=0), abs=0.012)


def test_end_plates_and_height_lessen_the_tip_loss(ideal_rotor):
    rotor = ideal_rotor(chord=0.16)
    blades = (replace(rotor.blade, **c) for c in ({}, {"tip": EndPlate(0.3)}, {"height": [0, 8]}))
    bare, plated, taller = (
        solve(replace(rotor, blade=blade), 2.5, replace(STATIC, tip_drag=False)).cp
        for blade in blades
    )
    assert bare + 0.01 < plated < taller


def test_tapering_the_last_two_millimetres_changes_little(h_rotor):
    tapered = h_rotor(height=[0, 0.002, 1.998, 2], chord=[0.001, 0.08, 0.08, 0.001])
    assert solve(tapered).cp == pytest.approx(solve(h_rotor()).cp, abs=0.003)


def test_mirror_images_give_the_same_power(ideal_rotor):
    right = solve(ideal_rotor(helix=90), tilt=15)
    upside_down = solve(ideal_rotor(helix=-90), tilt=-15)
    assert (upside_down.cp, upside_down.cy) == pytest.approx((right.cp, right.cy), abs=1e-3)
    reversed_ = solve(ideal_rotor(helix=90, rotation="clockwise"), tilt=15)
    assert (reversed_.cp, reversed_.cy) == pytest.approx((right.cp, -right.cy))


def test_a_tilted_rotor_sweeps_fresh_wind_with_its_downwind_half(ideal_rotor):
    upright, tilted = solve(ideal_rotor(height=[0, 1]), 5, tilt=[0, 20]).cp
    assert tilted > 1.1 * upright


def test_symmetry_only_saves_time(ideal_rotor, monkeypatch):
    rotors = ideal_rotor(), aero.load_rotor("cpwprc")
    quick = [solve(rotor).cp for rotor in rotors]
    monkeypatch.setattr(symmetry, "_ASYMMETRY", -1.0)
    assert [solve(rotor).cp for rotor in rotors] == pytest.approx(quick, abs=1e-3)


def test_shear_loads_the_top_of_the_blade_more(ideal_rotor):
    loads = aero.loads(ideal_rotor(hub_height=2.0), 10, 4, shear=0.3, model=STATIC)
    low, high = (loads.at(height=height).alpha_geometric.max() for height in (0.5, 1.5))
    winds = np.array([0.75, 1.25]) ** 0.3
    assert [low, high] == pytest.approx(np.degrees(np.arcsin(winds / 4)), rel=0.02)
    assert loads.at(height=1.5).torque.mean() > 1.2 * loads.at(height=0.5).torque.mean()


def test_blockage_acts_as_in_the_plane_model(ideal_rotor):
    rotor, plane = ideal_rotor(height=[0, 100]), aero.FreeVortex(steps=36, dynamic_stall=False)
    ours, theirs = (np.diff(solve(rotor, 3, m, blockage=[0, 0.2]).cp) for m in (STATIC, plane))
    assert ours == pytest.approx(theirs, rel=0.15)


def test_in_nearly_still_air_the_power_is_that_of_the_profile_drag(h_rotor):
    drag = flat_plate()
    rotor = h_rotor(airfoil=replace(drag, cd=drag.cd + 0.02), blades=2, mount=0.5)
    result = aero.performance(rotor, 0.2, rpm=300, model=replace(STATIC, elements=4))
    windage = rotor.solidity * 0.02 * result.tsr**3
    assert 0.7 < -result.cp / windage < 2.5


def test_struts_cost_the_power_of_their_drag(ideal_rotor):
    plate = flat_plate()
    strut = Strut(1.0, 0.1, replace(plate, cd=plate.cd + 0.02, thickness=0.05))
    bare, strutted = (solve(ideal_rotor(chord=0.002, struts=s), 6).cp for s in ((), (strut,)))
    # The mean of (λ·r + cos θ)²·λ·r over r and θ, for two struts on a frontal area of 4.
    assert bare - strutted == pytest.approx(2 * 0.1 * 0.02 * (6**3 / 4 + 6 / 4) / 4, rel=0.08)


def test_a_parked_rotor_has_finite_loads(h_rotor):
    result = solve(h_rotor(blades=2), 0, replace(COARSE, steps=12))
    assert 0.4 < result.ct / result.rotor.solidity < 2


@pytest.mark.parametrize("name", ["sandia-17m", "cpwprc"])
def test_loads_add_up_to_the_performance(name):
    rotor, chosen = aero.load_rotor(name), replace(COARSE, struts=False, tip_drag=False)
    loads, result = aero.loads(rotor, 10, 4.5, model=chosen), solve(rotor, 4.5, chosen)
    assert loads.performance.cp == result.cp
    assert loads.rotor_torque.mean() == pytest.approx(result.torque)
    assert loads.rotor_thrust.mean() == pytest.approx(result.thrust)
    assert rotor.blades * (loads.blade.torque @ loads.length).mean() == pytest.approx(result.torque)
    assert result.cp == pytest.approx(aero.performance(rotor, 10, 4.5).cp, abs=0.06)


def test_an_answer_depends_on_neither_its_batch_nor_the_threads(h_rotor, monkeypatch):
    rotor, answers = h_rotor(helix=60), []
    for threads, tsr in ((1, [3.0]), (3, [3.0]), (2, [2.0, 3.0])):
        monkeypatch.setattr(model, "thread_count", lambda threads=threads: threads)
        monkeypatch.setattr("aero.vortex.line.segments._LEAST_SHARED_WORK", 200_000)
        answers.append(solve(rotor, tsr, COARSE).cp[-1])
    assert answers[0] == answers[1] == answers[2]


def test_a_point_that_has_not_settled_says_so(h_rotor, monkeypatch):
    monkeypatch.setattr(steady, "_MOST_REVOLUTIONS", 3)
    result = solve(h_rotor(), 4, replace(COARSE, tolerance=1e-6))
    assert math.isnan(result.cp)
    assert result.flags & Flag.NOT_CONVERGED


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_an_interrupt_stops_all_points(h_rotor, monkeypatch, request):
    # A shell's background job starts with SIGINT ignored, and would solve all the points.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    solve(h_rotor(), 2)
    monkeypatch.setattr(model, "thread_count", lambda: 2)
    started, real, calls = threading.Event(), model.start_flow, []

    def interrupting(*arguments):
        calls.append(arguments)
        if not started.is_set():
            started.set()
            time.sleep(0.05)  # lets the caller reach its wait
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return real(*arguments)

    monkeypatch.setattr(model, "start_flow", interrupting)
    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        solve(h_rotor(), np.linspace(3, 5, 50), aero.LiftingLine(steps=144))
    assert len(calls) <= 2
    assert threading.active_count() == before


def test_a_resolution_that_would_exhaust_the_memory_is_refused(h_rotor):
    with pytest.raises(aero.InputError, match=r"GB.*Lower steps"):
        solve(h_rotor(), 4, aero.LiftingLine(steps=720, elements=200))


@pytest.mark.parametrize(
    "options",
    [{"steps": 30}, {"steps": 36.0}, {"elements": 2}, {"core": 0}, {"wake_length": [4, 5]},
     {"tolerance": math.nan}, {"struts": "no"}, {"dynamic_stall": "stiff"}],
)  # fmt: skip
def test_bad_options_are_refused_by_name(options):
    with pytest.raises(aero.InputError, match=next(iter(options))):
        aero.LiftingLine(**options)


@pytest.mark.parametrize(
    ("flow", "cause"), [({"yaw": 5}, "no yaw"), ({"shear": 0.2}, "hub_height")]
)
def test_conditions_that_do_not_suit_the_rotor_are_refused(h_rotor, flow, cause):
    with pytest.raises(aero.InputError, match=cause):
        solve(h_rotor(), **flow)


def test_the_commands_take_it(cli):
    words = "curve", "delft-h", "--wind", "9", "--tsr", "2", "--model", "lifting-line"
    result = cli(*words, "--without", "shaft", "--json")
    assert result.code == 0
    assert "LiftingLine" in result.out
    assert "never planar" in cli(*words, "--planar").err


def test_the_optimum_is_found_with_few_points_and_none_beyond_runaway(h_rotor, monkeypatch):
    asked = []

    def quickly(self, rotor, points):
        asked.extend(points["tsr"])
        return aero.DMST().solve(rotor, points)

    monkeypatch.setattr(aero.LiftingLine, "solve", quickly)
    found, exact = (aero.optimal_tsr(h_rotor(), 10, model=m) for m in (aero.LiftingLine(), None))
    assert found.cp == pytest.approx(exact.cp, abs=0.003)
    assert found.tsr == pytest.approx(exact.tsr, rel=0.03)
    assert len(asked) <= 20
    assert max(asked) < 10


def test_a_gust_moves_the_loads_as_in_the_plane_model(ideal_rotor):
    rotor, step = ideal_rotor(height=[0, 100]), 2 * math.pi / 40 / 3
    winds = np.interp(np.arange(161) * step, [0, 1, 2], [1, 1, 1.3])
    plane = aero.wake.simulate(
        rotor, [10, 10, 13, 13], time=[0, 0.1, 0.2, 1], rpm=900 / math.pi,
        model=aero.FreeVortex(steps=40, dynamic_stall=False),
    )  # fmt: skip
    chosen = replace(STATIC, steps=40)
    point = make_case(rotor, chosen, aero.AIR, False, wind_speed=10, tsr=3).points[0]
    flow = model.start_flow(chosen, rotor, point)
    flow.advance(flow.lead_in(0, 3, 1) * 2)
    instants = [
        Instant(step, 3 * step * k, 3, winds[k], (winds[k] - winds[k - 1]) / step)
        for k in range(1, winds.size)
    ]
    thrust = aero.AIR.density * 10**2 * flow.totals(flow.advance(instants))[:, 1]
    theirs = np.interp(0.1 * step * np.arange(1, winds.size), plane.time, plane.thrust)
    assert np.sqrt(np.mean((thrust - theirs) ** 2)) < 0.02 * theirs.max()


def test_a_horizontal_rotor_follows_the_bem_along_its_blade_and_in_yaw():
    rotor = aero.load_rotor("cpwprc")
    ours, theirs = (aero.loads(rotor, 10, 5, pitch=5, yaw=[0, 30], model=m) for m in (COARSE, None))
    for yawed in (0, 1):
        normal = np.interp(ours.radius, theirs.radius, theirs.normal[yawed])
        assert abs(ours.normal[yawed] - normal).mean() < 0.06 * normal.max()
    ratios = [each.performance.cp[1] / each.performance.cp[0] for each in (ours, theirs)]
    assert ratios[0] == pytest.approx(ratios[1], abs=0.04)
    assert ours.performance.cy[1] == pytest.approx(theirs.performance.cy[1], rel=0.1)


def test_a_straight_prebend_is_a_cone():
    rotor = aero.load_rotor("cpwprc")
    blade, angle = rotor.blade, math.radians(20)
    radius = np.linspace(rotor.hub_radius, rotor.tip_radius, blade.radius.size)
    coned = replace(rotor, cone=20, blade=replace(blade, radius=radius))
    bent_blade = replace(blade, radius=radius * math.cos(angle), prebend=radius * math.sin(angle))
    ends = dict(zip(("hub_radius", "tip_radius"), bent_blade.radius[[0, -1]], strict=True))
    bent = replace(rotor, cone=0, blade=bent_blade, **ends)
    ours, theirs = (aero.performance(r, 10, rpm=200, model=COARSE) for r in (bent, coned))
    assert (ours.power, ours.thrust) == pytest.approx((theirs.power, theirs.thrust), rel=0.01)


def test_sweep_moves_load_between_the_tip_and_the_middle_of_the_blade():
    """A tip swept back lies behind the trailing vortices' start, like that of a swept wing."""
    rotor = aero.load_rotor("cpwprc")
    bend = 0.15 * rotor.radius * (rotor.blade.radius / rotor.radius) ** 4
    back, forward = (
        aero.loads(
            replace(rotor, blade=replace(rotor.blade, sweep=side * bend)), 10, 4.5, model=COARSE
        )
        for side in (1, -1)
    )
    assert back.induction[-1] < forward.induction[-1] - 0.02
    assert back.performance.cp == pytest.approx(forward.performance.cp, abs=0.03)


def test_a_disc_near_stall_is_not_left_stalled_by_its_start():
    """A stalled element beside attached ones shows as a sawtooth in the angle of attack."""
    model = aero.LiftingLine(steps=24, wake_length=3)
    alpha = aero.loads(aero.load_rotor("cpwprc"), 10, 4.5, model=model).alpha[6:13]
    assert abs(np.diff(alpha)).max() < 1.5
