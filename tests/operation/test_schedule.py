"""Schedules of a rotor whose CP is a parabola, so that every answer has a closed form."""

import json

import numpy as np
import pandas as pd
import pytest

import aero
from aero import InputError
from aero.operation import Drivetrain, Limits, PwmGenerator, gain, runaway, schedule
from aero.operation.regulation import first_crossing

HALF_RHO_A = 0.5 * 1.225 * np.pi * 4
RPM = 30 / np.pi / 2  # for each m/s of tip speed
GENERATOR = PwmGenerator(constant=15, load_resistance=24, internal_resistance=6, brake_rpm=300)
DAMPING = 15**2 / 30  # N m per rad/s at full duty


@pytest.fixture
def plan(rotor, parabola):
    def make(wind, model=None, limits=None, **options):
        bounds = Limits(**limits or {})
        return schedule(rotor, wind, limits=bounds, model=model or parabola(), **options)

    return make


def test_without_limits_it_follows_the_peak(plan):
    result = plan([4, 8])
    assert result.rpm == pytest.approx(4 * RPM * np.array([4, 8]), rel=1e-4)
    assert result.electric_power == pytest.approx(0.4 * HALF_RHO_A * np.array([4, 8]) ** 3)
    assert [*result.state] == ["optimal"] * 2
    assert plan(8, margin=0.1).tsr == pytest.approx(3.6, rel=1e-4)
    assert plan(8, tsr=3.8).cp == pytest.approx(3.8 * 4.2 / 40)


def test_gusts_raise_the_optimum_and_the_two_cps_differ(plan):
    # Mean power ∝ 8λ·mean(u²) − λ²·mean(u), so the peak is at 4(1 + TI²).
    ti = np.array([0.05, 0.1, 0.15])
    result = plan([[6], [9]], ti=ti, gusts=True, length_scale=1e9)
    assert result.tsr[1] == pytest.approx(4 * (1 + ti**2), rel=2e-4)
    assert result.cp[0] / result.cp_mean_cube[0] == pytest.approx(1 + 3 * ti**2, rel=1e-4)
    assert result.to_xarray().cp.dims == ("wind_speed", "ti")
    assert 4 < plan(9, ti=0.15, gusts=True, length_scale=2).tsr < result.tsr[1, 2]


def test_speed_limits_and_bands(plan):
    limits = {"min_rpm": 80, "max_rpm": 200, "avoid_rpm": [(100, 130), (120, 140)]}
    wanted = np.array([60, 90, 115, 125, 160, 250])
    for options in ({}, {"tsr": 4}):
        result = plan(wanted / 4 / RPM, limits=limits, **options)
        assert result.rpm == pytest.approx([80, 90, 100, 140, 160, 200], rel=1e-4)
        assert [*result.state[[0, 2, 3, 5]]] == ["min_rpm", "band", "band", "max_rpm"]


def test_a_limit_may_make_the_lower_hump_the_better_one(plan, parabola):
    def torque(tsr):
        return 0.15 * np.exp(-((tsr - 2) ** 2)) + 0.07 * np.exp(-((tsr - 6) ** 2))

    result = plan(10, model=parabola(torque=torque), limits={"max_rpm": 40 * RPM})
    assert result.cp > 0.28


def test_stall_control_takes_the_slow_root_for_rated_electric_power(plan):
    wind = np.array([8, 12, 20])
    result = plan(wind, limits={"rated_power": 2700}, drivetrain=Drivetrain(0.9))
    assert result.tsr[1:] == pytest.approx(4 - np.sqrt(16 - 40 * 3000 / HALF_RHO_A / wind[1:] ** 3))
    assert result.electric_power[1:] == pytest.approx(2700)
    assert [*result.state] == ["optimal", "rated", "rated"]


def test_stall_control_leaves_a_band_on_its_safe_side(plan):
    free = plan(12, limits={"rated_power": 3000}).rpm
    result = plan(12, limits={"rated_power": 3000, "avoid_rpm": [(free - 10, free + 1)]})
    assert (result.rpm, result.state) == (pytest.approx(free - 10), "band")


def test_power_that_cannot_be_held_is_reported_not_clipped(plan):
    result = plan([20], limits={"rated_power": 3000, "min_rpm": 100})
    assert (result.rpm[0], result.state[0]) == (100, "over_rated")
    assert result.electric_power > 3000
    assert "rated power is exceeded" in result.warnings[0]


def test_pitch_control_holds_the_rated_speed_and_power(plan):
    rated = 0.4 * HALF_RHO_A * 10**3
    wind = np.array([9, 12, 20])
    result = plan(wind, limits={"rated_power": rated, "regulation": "pitch"})
    tsr = 40 / wind[1:]
    assert result.rpm == pytest.approx(RPM * np.array([36, 40, 40]), rel=1e-4)
    unpitched = HALF_RHO_A * wind[1:] ** 3 * tsr * (8 - tsr) / 40
    assert result.pitch == pytest.approx([0, *(40 * (1 - rated / unpitched))], rel=1e-3)


def test_peak_shaving_holds_the_thrust_to_a_share_of_its_peak(plan, parabola):
    rated = 0.4 * HALF_RHO_A * 10**3  # so the peak is at 10 m/s, with CT 0.8
    limits = {"rated_power": rated, "regulation": "pitch", "peak_shaving": 0.81}
    result = plan([8.9, 9.5, 10.1, 20], limits=limits, model=parabola(feathers=True))
    assert [*result.state] == ["optimal", "peak_shaving", "peak_shaving", "rated"]
    assert result.thrust[1:3] == pytest.approx(0.81 * 0.8 * HALF_RHO_A * 100, rel=1e-3)
    assert result.pitch[:2] == pytest.approx([0, 40 * (1 - 81 / 9.5**2)], rel=2e-3)
    assert result.electric_power[2] < result.electric_power[3] == pytest.approx(rated)
    assert "left out" in plan(9, limits=limits | {"regulation": "stall"}).notes[-1]


def test_the_lowest_speed_takes_the_pitch_of_most_power_but_no_less_than_the_least():
    rotor = aero.load_rotor("cpwprc")
    limits = Limits(min_rpm=200, rated_power=1e4, regulation="pitch", min_pitch=-6)
    result = schedule(rotor, [4, 5], limits=limits, pitch=-9)
    pitches = np.linspace(-6, 20, 261)
    scan = aero.performance(rotor, [[4], [5]], rpm=200, pitch=pitches).power
    assert result.power == pytest.approx(scan.max(axis=1), rel=1e-3)
    assert (result.power > scan[:, 0] + 1).all()
    assert schedule(rotor, 12, limits=limits, pitch=-9).pitch == -6


@pytest.mark.parametrize("duty", [None, 0.2])
def test_a_table_keeps_the_load_on_a_braked_rotor(plan, tmp_path, duty):
    result = plan([5, 16, 26], drivetrain=GENERATOR, duty=duty, limits={"cut_out": 25})
    result.save_table(tmp_path / "table.csv")
    table = pd.read_csv(tmp_path / "table.csv")
    assert table.state.tolist()[1:] == ["braked", "parked"]
    assert table.duty.tolist()[1:] == [1, 1]
    version_1 = "wind_speed ti rpm tsr pitch torque electric_power duty format"
    assert [*table] == [*version_1.split(), "state"]


def test_outside_cut_in_and_cut_out_it_is_parked(plan):
    result = plan(
        [3, 4, 25, 26], limits={"cut_in": 4, "cut_out": 25}, drivetrain=Drivetrain(loss=9)
    )
    assert [*result.state] == ["parked", "optimal", "optimal", "parked"]
    assert result.electric_power[[0, 3]].tolist() == [0, 0]


@pytest.mark.parametrize("options", [{}, {"tsr": 4}, {"drivetrain": GENERATOR, "duty": 0.5}])
@pytest.mark.parametrize("regulation", ["stall", "pitch"])
def test_failures_and_flags_reach_the_result(plan, parabola, options, regulation, tmp_path):
    model = parabola(lambda p: p["wind_speed"] == 12, lambda p: p["wind_speed"] == 5)
    limits = {"rated_power": 3000, "regulation": regulation, "max_rpm": 280}
    result = plan([5, 8, 12], model=model, limits=limits, **options)
    assert result.converged.tolist() == [True, True, False]
    assert result.in_range.tolist() == [False, True, False]
    assert result.state[2] == "failed"
    assert np.isnan([result.cp[2], result.electric_power[2], result.thrust[2]]).all()
    assert len(result.warnings) == 2
    with pytest.raises(InputError, match="failed"):
        result.save_table(tmp_path / "table.csv")


def test_a_rotor_without_power_is_parked_and_says_so(plan, parabola):
    result = plan([5], model=parabola(torque=lambda tsr: -0.01 - tsr / 100))
    assert result.state[0] == "parked"
    assert "no power" in result.reasons[0]


def test_gain_over_fixed_speed_and_fixed_tsr(plan):
    result = plan([4, 8, 10, 16])
    over_speed = gain(result, rpm=40 * RPM)
    assert over_speed.gain[1:] == pytest.approx([16 / 15 - 1, 0, 16 / 13.75 - 1], abs=1e-6)
    assert np.isnan(over_speed.gain[0])  # λ 10 gives no power
    assert "no gain" in over_speed.warnings[0]
    assert over_speed.mean([0, 1, 1, 0]) == pytest.approx(1 / 30, abs=1e-6)
    assert gain(result, tsr=3).mean() == pytest.approx(1 / 15)


def test_the_look_up_table_loads_in_order(plan, tmp_path):
    result = plan([[8], [4]], ti=[0.2, 0.1])
    for name in ("table.csv", "table.json"):
        result.save_table(tmp_path / name)
    table = pd.read_csv(tmp_path / "table.csv")
    assert table[["ti", "wind_speed"]].to_numpy().tolist() == [
        [0.1, 4],
        [0.1, 8],
        [0.2, 4],
        [0.2, 8],
    ]
    assert json.loads((tmp_path / "table.json").read_text())["rpm"] == pytest.approx(
        table.rpm.tolist()
    )


def balanced_speed(wind, duty):
    """rad/s at which ½ρAR·U²(8 − 2ω/U)/40 equals the generator's torque."""
    return HALF_RHO_A * wind**2 * 0.4 / (duty * DAMPING + HALF_RHO_A * wind / 10)


def test_the_three_controls_of_the_generator_agree(plan):
    by_duty = plan(8, drivetrain=GENERATOR, duty=0.5)
    speed = balanced_speed(8, 0.5)
    assert by_duty.rpm == pytest.approx(speed * 30 / np.pi)
    assert by_duty.electric_power == pytest.approx(0.5 * (15 * speed / 30) ** 2 * 24)  # D·i²·R
    assert plan(8, drivetrain=GENERATOR, rpm=by_duty.rpm).duty == pytest.approx(0.5)
    assert plan(8, drivetrain=GENERATOR, tsr=by_duty.tsr).duty == pytest.approx(0.5)


def test_the_duty_for_optimal_tsr_grows_with_the_wind_until_it_saturates(plan):
    wind = np.array([4, 8, 11, 16])
    result = plan(wind, drivetrain=GENERATOR)
    assert result.duty_needed[:3] == pytest.approx(HALF_RHO_A * wind[:3] / 10 / DAMPING, rel=1e-3)
    assert [*result.state] == ["optimal", "optimal", "full_duty", "braked"]
    assert (result.duty[2], result.rpm[2]) == (1, pytest.approx(balanced_speed(11, 1) * 30 / np.pi))
    assert result.electric_power[3] == 0
    assert "runs away" in result.reasons[3]


def test_the_generator_cannot_motor_the_rotor(plan):
    result = plan(3, drivetrain=GENERATOR, rpm=200)
    assert (result.state, result.tsr, result.duty) == ("no_load", pytest.approx(8), 0)


def test_runaway_wind_solves_its_quadratic(rotor, parabola, plan):
    brake = 10 * np.pi
    wind = np.roots([0.4 * HALF_RHO_A, -HALF_RHO_A * brake / 10, -DAMPING * brake]).max()
    found = runaway(rotor, GENERATOR, model=parabola())
    assert (found.wind_speed, found.stalled_wind_speed) == pytest.approx((wind, wind))
    states = plan([wind - 0.01, wind + 0.01], drivetrain=GENERATOR, duty=1).state
    assert [*states] == ["prescribed", "braked"]


def test_the_brake_stays_on_where_deep_stall_would_let_the_generator_hold_again(parabola, plan):
    model = parabola(torque=lambda tsr: 0.002 + 0.15 * np.exp(-((tsr - 4) ** 2)))
    storm = plan(28, model=model, drivetrain=GENERATOR, tsr=4)
    assert storm.duty_needed < 1
    assert (storm.state, storm.rpm, storm.duty) == ("braked", 0, 1)
    assert plan(30, model=model, drivetrain=GENERATOR, tsr=0.5).state == "prescribed"


def test_a_table_of_least_pitch_acts_until_rated_power_needs_more(plan):
    limits = {"rated_power": 1e9, "regulation": "pitch", "min_pitch_table": [(6, 0), (10, 4)]}
    result = plan([5, 8, 12], limits=limits)
    assert result.pitch == pytest.approx([0, 2, 4])
    assert [*result.state] == ["optimal", "peak_shaving", "peak_shaving"]
    assert not plan([5, 8, 12], limits=limits | {"peak_shaving": 1}).pitch.any()
    rated = plan(12, limits=limits | {"rated_power": result.power[2] / 2})
    assert (rated.state, rated.power) == ("rated", pytest.approx(result.power[2] / 2, 1e-3))


def test_a_stalling_rotor_has_a_slow_trap_and_a_second_runaway_wind(rotor, parabola, plan):
    model = parabola(torque=lambda tsr: 0.01 + 0.15 * np.exp(-((tsr - 4) ** 2) / 2))
    result = plan([9], model=model, drivetrain=GENERATOR, duty=1)
    assert result.tsr > 4
    assert "from rest" in result.reasons[0]
    found = runaway(rotor, GENERATOR, model=model)
    assert found.stalled_wind_speed > found.wind_speed + 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limits": {"min_rpm": 30, "max_rpm": 20}}, "contradict"),
        ({"limits": {"min_rpm": 20, "max_rpm": 30, "avoid_rpm": [(10, 40)]}}, "contradict"),
        ({"limits": {"max_rpm": 30}, "rpm": 40}, "contradict"),
        ({"limits": {"min_rpm": 400}, "drivetrain": GENERATOR}, "contradict"),
        ({"tsr": 4, "margin": 0.1}, "one of margin and tsr"),
        ({"margin": 10}, "not a percentage"),
        ({"duty": 0.5}, "needs a PWM generator"),
        ({"gust": True}, "Did you mean 'gusts'"),
        ({"ti": [0.1, 0.2, 0.3]}, "do not broadcast"),
        ({"drivetrain": 0.9}, "Drivetrain"),
    ],
)
def test_bad_schedules(plan, options, message):
    with pytest.raises(InputError, match=message):
        plan([5, 6], **options)


@pytest.mark.parametrize(("name", "regulation"), [("t1", "stall"), ("cpwprc", "pitch")])
def test_real_rotors_keep_their_limits(name, regulation):
    rotor = aero.load_rotor(name)
    rated, top = (1e5, 22) if name == "t1" else (3000, 230)
    limits = Limits(max_rpm=top, avoid_rpm=((16, 18),), rated_power=rated, regulation=regulation)
    result = schedule(rotor, [5, 6, 8, 11, 14], limits=limits)
    assert result.converged.all()
    assert ((result.rpm <= top) & ~((result.rpm > 16) & (result.rpm < 18))).all()
    assert result.electric_power.max() == pytest.approx(rated, rel=1e-3)
    again = aero.performance(rotor, result.wind_speed, rpm=result.rpm, pitch=result.pitch)
    assert result.thrust == pytest.approx(again.thrust)


def test_a_jump_in_the_power_is_resolved_on_the_side_asked_for():
    def jump(rows, x):
        return np.where(x < 0.3, 1.0, -1.0)

    past, short = (
        first_crossing(jump, np.array([[0.0, 1.0]]), stop_short=s) for s in (False, True)
    )
    assert 0.299 < short.root[0] < 0.3 <= past.root[0] < 0.301


@pytest.mark.parametrize("regulation", ["stall", "pitch"])
def test_no_gust_gives_more_than_the_rating(plan, regulation):
    # At a held λ on the mean wind U, a gust of u·U gives CP·u³ = λu(8u − λ)/40.
    rated, wind = 0.9 * 0.4 * HALF_RHO_A * 10**3, np.array([6, 9, 10.5, 14])
    flow = {"ti": 0.15, "gusts": True, "length_scale": 1e9, "drivetrain": Drivetrain(0.9)}
    result = plan(wind, limits={"rated_power": rated, "regulation": regulation}, **flow)
    x = np.linspace(-5, 5, 2001)
    tsr, u = np.minimum(4 * 1.0225, 40 / wind)[:, None], 1 + 0.15 * x
    each = 0.9 * HALF_RHO_A * wind[:, None] ** 3 * tsr * u * (8 * u - tsr) / 40
    expected = np.average(np.minimum(each, rated), axis=1, weights=np.exp(-x * x / 2))
    assert result.electric_power == pytest.approx(expected, rel=4e-3)
    assert result.torque * result.rpm * np.pi / 30 == pytest.approx(result.electric_power / 0.9)
    assert not result.warnings


@pytest.mark.parametrize("regulation", ["stall", "pitch"])
def test_faint_gusts_give_the_steady_schedule(plan, parabola, regulation):
    limits = {"rated_power": 3000, "regulation": regulation, "peak_shaving": 0.8}
    options = {"limits": limits, "model": parabola(feathers=True)}
    steady, faint = (plan([7, 9.5, 13, 22], ti=ti, gusts=True, **options) for ti in (0, 1e-3))
    for name in ("rpm", "pitch", "electric_power", "thrust"):
        assert getattr(faint, name) == pytest.approx(getattr(steady, name), rel=0.015)
    assert [*faint.state] == [*steady.state]


@pytest.mark.parametrize("options", [{"rpm": 200}, {"drivetrain": GENERATOR, "duty": 1}])
def test_gusts_that_cannot_be_held_are_not_counted_and_get_a_warning(plan, options):
    result = plan([5, 10], ti=0.2, gusts=True, limits={"rated_power": 2500}, **options)
    assert result.electric_power.max() < 2500
    assert [*result.state] == ["prescribed", "over_rated"]
    assert "exceeded in gusts" in result.warnings[0]


@pytest.mark.parametrize("gusts", [False, True])
def test_in_range_is_that_of_performance(plan, rotor, parabola, gusts):
    flow = {"model": parabola(flagged=lambda p: p["tsr"] < 2), "ti": 0.1, "gusts": gusts}
    result = plan([6, 12, 30], limits={"rated_power": 3000, "min_rpm": 150}, **flow)
    again = aero.performance(rotor, result.wind_speed, rpm=result.rpm, **flow)
    assert result.state[1] == "over_rated"
    assert result.in_range.tolist() == again.in_range.tolist() == [True, True, False]


def test_a_water_turbines_schedule_warns_of_cavitation_and_of_the_surface():
    rotor, flow = aero.load_rotor("cpwprc"), {"fluid": aero.WATER, "limits": Limits(cut_in=1)}
    result = schedule(rotor, [0.5, 1.5, 5], depth=6, **flow)
    loads = aero.loads(rotor, [1.5, 5], rpm=result.rpm[1:], depth=6, fluid=aero.WATER)
    assert result.cavitation_margin[1:] == pytest.approx(loads.cavitation_margin)
    assert ["cavitates" in why for why in result.reasons] == [False, False, True]
    assert "surface" not in " ".join(result.warnings)
    assert "surface" in schedule(rotor, 1.5, depth=rotor.radius + 0.02, **flow).reasons
    assert "Cavitation is not checked" in schedule(rotor, 1.5, **flow).notes[-1]
    with pytest.raises(InputError, match="in water"):
        schedule(rotor, 8, depth=6)


def test_the_error_of_power_vanishes_at_the_rating():
    rotor = aero.load_rotor("cpwprc")
    result = schedule(rotor, [2, 7, 15], limits=Limits(rated_power=3000, cut_in=3))
    alone = aero.performance(rotor, 7, rpm=result.rpm[1]).error("power")
    assert result.error("electric_power") == pytest.approx([0, alone, 0], rel=0.15, abs=0.01)
    assert result.error("rpm")[2] > 1


def test_the_farm_tools_get_the_curves_from_cut_in_to_cut_out(parabola):
    rotor, limits = aero.load_rotor("t1"), Limits(rated_power=1e5, cut_in=3.5, cut_out=20)
    result = schedule(rotor, [8, 2, 6, 4], limits=limits, model=parabola())
    pywake, floris, library = result.to_pywake(), result.to_floris(), result.to_windpowerlib()
    assert json.loads(json.dumps([pywake, floris, library])) == [pywake, floris, library]
    curves, table = pywake["powerCtFunction"], floris["power_thrust_table"]
    assert curves["ws"] == table["wind_speed"] == library["power_curve"]["wind_speed"]
    assert curves["power"] == library["power_curve"]["value"]
    assert curves["power"] == pytest.approx(1000 * np.array(table["power"]))
    power = np.interp([3.4, 3.5, 8, 20, 20.1], curves["ws"], curves["power"])
    cubic = 0.4 * 0.5 * 1.225 * rotor.area
    assert power == pytest.approx([0, cubic * 3.5**3, cubic * 8**3, 1e5, 0], rel=1e-5)
    disc = np.pi / 4 * floris["rotor_diameter"] ** 2
    ct = np.interp(8, table["wind_speed"], table["thrust_coefficient"])
    assert 0.5 * 1.225 * disc * 8**2 * ct == pytest.approx(result.thrust[0], rel=1e-5)
    with pytest.raises(InputError, match="one turbulence intensity"):
        schedule(rotor, 8, ti=[0, 0.1], model=parabola()).to_floris()


def test_a_rating_that_the_rotor_never_reaches_changes_nothing_in_gusts():
    rotor = aero.design.vary(aero.load_rotor("castelli"), chord=0.04, helix=120)
    plans = [
        aero.operation.schedule(
            rotor, [7, 12], ti=0.15, gusts=True, limits=aero.operation.Limits(max_rpm=500, **rating)
        )
        for rating in ({}, {"rated_power": 500})
    ]
    assert plans[1].rpm == pytest.approx(plans[0].rpm)
    assert plans[1].power == pytest.approx(plans[0].power, rel=0.01)
