from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from scipy import integrate

import aero
from aero import InputError
from aero.operation import (
    Drivetrain,
    EfficiencyTable,
    Histogram,
    Limits,
    PowerCurve,
    Weibull,
    WindSeries,
    annual_energy,
    measured_energy,
    power_curve,
    read_efficiency,
    read_histogram,
    read_power_curve,
    reynolds_loss,
    schedule,
)
from aero.operation.curve import is_test_report

CUBIC = 0.4 * 0.5 * 1.225 * np.pi * 4  # watts per (m/s)³ at the parabola's peak


def test_an_unlimited_rotor_in_a_rayleigh_wind_has_the_pattern_factor_6_over_pi(rotor, parabola):
    year = annual_energy(rotor, Weibull(6), model=parabola(), fluid=aero.Fluid(1.0, 1.5e-5))
    assert year.energy_kwh == pytest.approx(CUBIC / 1.225 * 6 / np.pi * 6**3 * 8.76, rel=5e-4)
    assert np.isnan(year.capacity_factor)


@pytest.mark.parametrize("regulation", ["stall", "pitch"])
def test_a_rated_turbine_agrees_with_quadrature(rotor, parabola, regulation):
    limits = Limits(rated_power=2500, regulation=regulation, cut_in=3.3, cut_out=18)
    wind = Weibull(7, 2.3)
    year = annual_energy(rotor, wind, limits=limits, drivetrain=Drivetrain(0.8), model=parabola())
    mean = integrate.quad(lambda u: min(0.8 * CUBIC * u**3, 2500) * wind.density(u), 3.3, 18)[0]
    assert (year.mean_power, year.capacity_factor) == pytest.approx((mean, mean / 2500), rel=2e-4)
    assert year.rotor_energy_kwh == pytest.approx(year.energy_kwh / 0.8)
    assert year.schedule.thrust.max() > 0


def test_histogram_and_series_weigh_the_same_curve():
    curve = PowerCurve([0, 4, 10, 20], [-500, 0, 6000, 6000])
    for wind in (Histogram([2, 6, 12, 22], [2, 1, 1, 1]), WindSeries([2, 6, 12, 2, 22], 600)):
        year = annual_energy(curve, wind)
        assert (year.energy_kwh, year.capacity_factor) == pytest.approx((1.6 * 8760, 1.6 / 6))
        assert any("counts as cut out" in note for note in year.notes)


def test_a_failed_point_gives_no_energy_rather_than_less(rotor, parabola):
    model = parabola(fails=lambda points: abs(points["wind_speed"] - 9) < 1)
    year = annual_energy(rotor, Weibull(6), model=model)
    assert np.isnan([year.energy_kwh, year.mean_power]).all()
    assert "did not converge" in year.warnings[0]
    with pytest.raises(InputError, match="solver failed at"):
        power_curve(rotor, model=model)


def test_a_fixed_speed_rotor_motors_below_its_cut_in(rotor, parabola):
    model = parabola(fails=lambda points: points["tsr"] > 20)
    curve = power_curve(rotor, rpm=40 / 2 * 30 / np.pi, model=model)
    assert curve.cut_in == pytest.approx(5, abs=0.01)  # λ 8
    assert curve.at(3) < 0
    assert any("did not converge" in note for note in curve.notes)


def test_the_few_points_of_a_real_rotor_give_the_energy_of_many():
    rotor, wind = aero.load_rotor("cpwprc"), Weibull(6)
    limits = Limits(min_rpm=90, max_rpm=240, rated_power=3000, cut_in=3, cut_out=20)
    speed = np.linspace(3, 20, 171)
    power = np.maximum(schedule(rotor, speed, limits=limits).electric_power, 0)
    mean = integrate.simpson(power * wind.density(speed), x=speed)
    assert annual_energy(rotor, wind, limits=limits).mean_power == pytest.approx(mean, rel=3e-3)


def test_energy_is_smooth_in_the_geometry():
    base, limits = aero.load_rotor("cpwprc"), Limits(rated_power=3000, cut_in=4, cut_out=20)
    energy = []
    for scale in 1 + 1e-3 * np.arange(4):
        rotor = replace(base, blade=replace(base.blade, chord=base.blade.chord * scale))
        energy.append(annual_energy(rotor, Weibull(6), limits=limits, points=12).energy_kwh)
    assert abs(np.diff(energy, 2)).max() < 2e-5 * energy[0]


def test_low_reynolds_number_costs_more_at_a_calm_site():
    rotor = aero.load_rotor("cpwprc")
    calm, windy = (reynolds_loss(rotor, Weibull(mean), limits=Limits()) for mean in (4, 8))
    assert calm.overestimate > windy.overestimate > 0
    assert 0 < calm.recoverable < calm.overestimate
    assert np.ptp(calm.promised.schedule.cp) < 1e-6


def test_t1s_mechanical_loss_is_one_percent_at_full_power_and_linear_in_speed():
    drive = Drivetrain(loss=2000, loss_rpm=33)
    assert drive.electric_power([200e3, 50e3, 0], [33, 16.5, 0]) == pytest.approx([198e3, 49e3, 0])


def test_a_motoring_generator_draws_more_than_the_rotor_takes():
    assert Drivetrain(0.9, loss=100).electric_power([1100, -900], 50) == pytest.approx([900, -1100])


def test_tabulated_efficiency():
    table = EfficiencyTable(power=[0, 1000], rpm=[10, 20], efficiency=[[0.5, 0.6], [0.8, 0.9]])
    assert Drivetrain(table).electric_power([500, 2000], [15, 5]) == pytest.approx([350, 1600])
    assert np.isnan(Drivetrain(table).electric_power(np.nan, 15))


def test_the_linear_family_is_as_printed():
    curve = PowerCurve.linear(5.5)
    assert curve.at([0, 3.29, 3.3, 5.5, 8, 9.9, 9.91, 40]) / 1000 == pytest.approx(
        [-6, -6, -5.94, 0, 6.75, 11.88, 11.7, 11.7], abs=1e-4
    )
    assert curve.cut_in == 5.5


def test_thin_air_moves_a_curve_to_higher_winds_but_not_its_cut_out():
    curve = PowerCurve([3, 10, 25], [0, 1000, 1000]).at_density(1.225 / 1.1**3)
    assert curve.wind_speed == pytest.approx([3.3, 11, 25])


@pytest.mark.parametrize(
    "text",
    [
        "wind_speed,power [kW]\n3,0\n10,2.5\n",
        "Maker's curve\n\nWind Speed (m/s);Power (W)\n10,0;2500\n3,0;0\n",
        "wind [km/h]\tpower_kw\n10.8\t0\n36\t2.5\n",
        "wind_speed,power,electric_power\n3,9,0\n10,2900,2500\n",
    ],
)
def test_power_curves_as_people_save_them(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text)
    curve = read_power_curve(tmp_path / "curve.csv")
    assert [*curve.wind_speed, *curve.power] == pytest.approx([3, 10, 0, 2500])


def test_histogram_and_efficiency_files(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("wind_speed,hours\n8,2190\n4,6570\n")
    assert read_histogram(path).mean == 5
    path.write_text("rpm,power [kW],efficiency [%]\n20,1,90\n10,1,80\n10,0,50\n20,0,60\n")
    assert read_efficiency(path).at([1000, 0], [10, 20]) == pytest.approx([0.8, 0.6])


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_power_curve, "wind_speed,power\n3,0\n10,25\n", "in W or kW"),
        (
            read_power_curve,
            "wind_speed,power [W]\n3,-5\n10,0\n",
            "table.csv: .* never turns positive",
        ),
        (read_power_curve, "wind_speed,power [W]\n3,0\n3,5\n3,9\n", "repeats 3"),
        (read_efficiency, "rpm,efficiency\n10,80\n20,90\n", "not a percentage"),
        (read_efficiency, "rpm,power [W],efficiency\n10,1,.8\n20,2,.9\n", "just once"),
        (read_histogram, "wind_speed,colour\n1,2\n3,4\n", "no column 'frequency'"),
    ],
)
def test_bad_files(tmp_path, read, text, message):
    (tmp_path / "table.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "table.csv")


@pytest.mark.parametrize("density", [1.0, 1.4])
def test_density_leaves_the_cut_out_of_a_table_that_ends_in_zeros(density):
    curve = PowerCurve([4, 12, 20, 20.1, 30], [0, 1000, 1000, 0, 0]).at_density(density)
    knee = 12 * (1.225 / density) ** (1 / 3)
    assert curve.at([2 * knee / 3, 19.9, 20.2]) == pytest.approx([500, 1000, 0])


@pytest.mark.parametrize(
    ("centres", "doubt"),
    [
        (np.arange(0.5, 30), None),
        (np.arange(1, 30), None),
        (np.arange(4.5, 30), "calms"),
        (np.arange(2.5, 30, 5), "5 m/s wide"),
    ],
)
def test_a_histogram_that_misleads_gets_a_warning(centres, doubt):
    curve, site = PowerCurve([4, 12, 25], [0, 1000, 1000]), Weibull(6)
    year = annual_energy(curve, Histogram(centres, site.density(centres)))
    assert [doubt in warning for warning in year.warnings] == ([True] if doubt else [])
    if not doubt:
        assert year.energy_kwh == pytest.approx(annual_energy(curve, site).energy_kwh, rel=0.01)


def test_energy_resolves_the_wind_at_which_the_brake_acts():
    rotor, site = aero.load_rotor("cpwprc"), Weibull(9)
    generator = aero.operation.PwmGenerator(constant=15, load_resistance=35)
    options = {"drivetrain": generator, "limits": Limits(max_rpm=300, cut_in=4, cut_out=15)}
    edge = aero.operation.runaway(rotor, generator).wind_speed
    wind = np.linspace(4, edge - 1e-3, 60)
    power = schedule(rotor, wind, **options).electric_power
    expected = 8.76 * integrate.trapezoid(power * site.density(wind), wind)
    year = annual_energy(rotor, site, points=30, **options)
    assert year.energy_kwh == pytest.approx(expected, rel=0.005)


def test_a_far_cut_out_does_not_change_the_energy_of_a_slow_current(rotor, parabola):
    model = parabola(torque=lambda tsr: (8 - tsr) / 40)
    options = {"model": model, "drivetrain": Drivetrain(loss=0.3)}  # no cubic law, in a calm
    site = Weibull(0.6)
    mean = integrate.quad(lambda u: max(CUBIC * u**3 - 0.3, 0) * site.density(u), 0, 4)[0]
    for cut_out in (3, 25):
        year = annual_energy(rotor, site, limits=Limits(cut_out=cut_out), **options)
        assert (year.mean_power, year.curve.wind_speed[-1]) == pytest.approx((mean, cut_out), 1e-3)
    assert power_curve(rotor, **options).available(site) == pytest.approx(mean, rel=3e-3)


@pytest.mark.parametrize(
    ("ti", "gusts", "warns"), [(0.15, False, 1), (0.15, True, 0), (0.01, False, 0)]
)
def test_outdoor_turbulence_without_gusts_gets_a_warning(rotor, parabola, ti, gusts, warns):
    year = annual_energy(rotor, Weibull(6), model=parabola(), ti=ti, gusts=gusts, points=4)
    assert sum("--gusts" in warning for warning in year.warnings) == warns


def test_standby_is_drawn_whenever_the_turbine_does_not_produce():
    curve, wind = PowerCurve([2, 4, 10, 20], [-40, 0, 600, 600]), Histogram([1, 7, 22], [2, 1, 1])
    for given, standby, drawn in (
        (curve, None, 0),
        (curve, 8, 6),
        (replace(curve, measured=True), None, 20),
    ):
        year = annual_energy(given, wind, standby=standby)
        assert (year.mean_power, year.standby_kwh) == pytest.approx((75 - drawn, 8.76 * drawn))


def test_the_standards_annual_energy_by_hand():
    def below(speed):
        return 1 - np.exp(-np.pi / 4 * (speed / 6) ** 2)

    table = measured_energy(PowerCurve([3, 8, 13], [-100, 1000, 3000]), cut_out=20)
    measured = 8.76 * np.diff(below(np.array([2.5, 3, 8, 13]))) @ [-50, 450, 2000]
    assert table.mean_wind.tolist() == [4, 5, 6, 7, 8, 9, 10, 11]
    assert table.measured_kwh[2] == pytest.approx(measured)
    assert table.extrapolated_kwh[2] == pytest.approx(measured + 26_280 * (below(20) - below(13)))
    assert table.complete.tolist() == [True] * 2 + [False] * 6


def test_a_measured_curve_that_ends_too_soon_for_the_site_says_so():
    curve = PowerCurve([3, 8, 13], [0, 1000, 3000], measured=True)
    assert not annual_energy(curve, Weibull(4)).warnings
    assert "incomplete" in annual_energy(curve, Weibull(9)).warnings[0]
    assert curve.with_cut_out(20).at([19, 21]).tolist() == [3000, 0]


@pytest.mark.parametrize(
    ("text", "rated", "density"),
    [
        ("wind speed [m/s],power [mW]\n3,0\n12,500\n", 0.5, None),
        ("Air density 1.06 kg/m³\nwind_speed,power [kW]\n3,0\n12,2\n", 2000, 1.06),
        ("wind_speed,power [kW],air density\n3,0,1.1\n12,2,\n", 2000, 1.1),
        (
            "curve,density,normalised_wind,normalised_power\nall,1,3,0\nall,1,9,7\nlow,1,3,9\n",
            7,
            1.225,
        ),
    ],
)
def test_a_power_curve_keeps_its_unit_and_its_density(tmp_path, text, rated, density):
    (tmp_path / "curve.csv").write_text(text, encoding="utf-8")
    curve = read_power_curve(tmp_path / "curve.csv")
    assert (curve.power.max(), curve.density) == (rated, density)
    assert curve.at_density(density or 1.225).wind_speed.tolist() == curve.wind_speed.tolist()


def test_a_power_curve_is_held_against_betz(tmp_path):
    path = tmp_path / "curve.csv"
    path.write_text("Rotor diameter: 2 m\nwind_speed,power [W]\n3,0\n10,1300\n20,1300\n")
    assert "0.676 at 10 m/s" in read_power_curve(path).warnings[0]
    assert not read_power_curve(path, area=5).warnings
    assert "units" in read_power_curve(path, area=5000).warnings[0]
    with pytest.raises(InputError, match="Check its units"):
        read_power_curve(path, area=0.005)


def test_a_rated_power_in_kilowatts_gets_a_warning():
    rotor = aero.load_rotor("cpwprc")
    for rated, is_doubted in ((3, True), (3000, False)):
        year = annual_energy(rotor, Weibull(5), limits=Limits(rated_power=rated), points=6)
        assert any("If it is in kW" in text for text in year.warnings) == is_doubted


@pytest.mark.parametrize("seconds", [[0, 600, 1200, 1800], [0, 600, 1100, 1800]])
def test_a_signed_current_counts_the_ways_that_the_turbine_faces(seconds, rotor, parabola):
    curve, tide = PowerCurve([0, 3], [0, 3000]), WindSeries.from_times(seconds, [2, 2, -1, -1])
    powers = [annual_energy(curve, tide.facing(way)).mean_power for way in ("both", "flood", "ebb")]
    assert powers == pytest.approx([1500, 1000, 500])
    for turbine in (curve, rotor):
        with pytest.raises(InputError, match="--tide both"):
            annual_energy(turbine, tide)
    vertical, options = aero.load_rotor("rm2"), {"model": parabola(), "points": 4}
    year = annual_energy(vertical, tide, **options)
    assert year.energy_kwh == annual_energy(vertical, WindSeries([2, 1]), **options).energy_kwh
    assert "both directions count" in " ".join(year.notes)


def test_a_speed_given_twice_is_a_step():
    curve = PowerCurve([3, 3, 20, 20], [0, 100, 900, 0])
    assert curve.at([2.99, 3, 20, 20.01]).tolist() == [0, 100, 900, 0]
    assert curve.at_density(1.0).at([19.99, 20.01]) == pytest.approx([838, 0], abs=1)
    with pytest.raises(InputError, match="repeats 3"):
        PowerCurve([3, 3, 3, 20], [0, 50, 100, 900])


def test_a_test_report_gives_the_energy_of_its_own_table():
    speed = np.arange(1, 20.1, 0.5)
    power = np.where(speed > 4, np.minimum(20 * speed**3 - 1480, 20_000), -350)
    curve = PowerCurve(speed, power, measured=is_test_report(speed, power))
    year = annual_energy(curve, Weibull(4))
    assert year.energy_kwh == pytest.approx(measured_energy(curve, 4).measured_kwh[0])
    assert year.energy_kwh == pytest.approx(11_613, abs=1)
    assert not is_test_report(speed, np.where(power < 0, -6000, power))  # that is motoring


@dataclass(frozen=True)
class Counting(aero.BEM):
    points: list = field(default_factory=list, compare=False)

    def solve(self, rotor, points):
        self.points.append(len(points))
        return aero.BEM().solve(rotor, points)


@pytest.mark.parametrize("regulation", [None, "stall", "pitch"])
def test_a_year_in_gusts_takes_few_points_and_gives_the_exact_schedules_power(regulation):
    rotor, model, flow = aero.load_rotor("cpwprc"), Counting(), {"ti": 0.15, "gusts": True}
    if regulation:
        flow["limits"] = Limits(rated_power=3000, regulation=regulation, max_rpm=300, cut_out=25)
    plan = annual_energy(rotor, Weibull(5), model=model, **flow).schedule
    assert sum(model.points) < 3000
    exact = schedule(rotor, plan.wind_speed[8::3], **flow)
    assert plan.electric_power[8::3] == pytest.approx(exact.electric_power, rel=2e-3)


def test_a_failure_in_the_table_does_not_move_the_optimum(rotor, parabola):
    flow = {"ti": 0.1, "gusts": True, "points": 6}
    failing = parabola(fails=lambda points: abs(points["tsr"] - 5 * 28 / 36) < 1e-9)
    sound, holed = (
        annual_energy(rotor, Weibull(6), model=m, **flow) for m in (parabola(), failing)
    )
    assert holed.energy_kwh == pytest.approx(sound.energy_kwh, rel=1e-6)


def test_losses_and_the_errors_of_a_cubic_curve():
    speed = np.linspace(0, 40, 801)
    curve = PowerCurve(speed, speed**3)
    gross = annual_energy(curve, Weibull(5)).energy_kwh
    year = annual_energy(curve, Weibull(5), losses=0.1, wind_error=0.01, other_error=0.04)
    assert (year.energy_kwh, year.losses_kwh) == pytest.approx((0.9 * gross, 0.1 * gross))
    assert year.wind_error_kwh == pytest.approx(0.03 * year.energy_kwh, rel=1e-3)
    levels = year.exceeded([0.5, 0.75, 0.9]) / year.energy_kwh
    assert levels == pytest.approx(1 - 0.05 * np.array([0, 0.6745, 1.2816]), rel=1e-4)
    with pytest.raises(InputError, match="not a percentage"):
        year.exceeded(90)


def test_the_models_error_is_found_on_demand():
    rotor, model = aero.load_rotor("cpwprc"), Counting()
    year = annual_energy(rotor, Weibull(6), model=model, points=4)
    plain = sum(model.points)
    assert year.exceeded(0.9) < year.energy_kwh
    assert 3 * plain < sum(model.points) < 7 * plain


def test_the_models_error_is_the_spread_of_the_ensemble():
    rotor, site, planar = aero.load_rotor("t1"), Weibull(6), aero.DMST(planar=True)
    options = {"points": 8, "tsr": 4}
    models = aero.ensemble(rotor, 32, model=planar)
    draws = [annual_energy(rotor, site, model=model, **options).energy_kwh for model in models]
    year = annual_energy(rotor, site, model=planar, **options)
    assert year.energy_error_kwh == pytest.approx(np.std(draws), rel=0.3)


def test_a_starting_wind_or_a_motor_costs_energy():
    curve, wind = PowerCurve([2, 12], [0, 1000]), WindSeries([1, 4, 8, 1, 8, 8], step=3600)
    assert annual_energy(curve, wind).mean_power == pytest.approx(2000 / 6)
    waiting = annual_energy(curve, wind, starting_wind=5, standby=10)
    assert waiting.mean_power == pytest.approx((1800 - 30) / 6)
    assert annual_energy(curve, wind, starting_wind=np.inf).energy_kwh == 0
    assert annual_energy(curve, wind, start_energy_kwh=0.1).mean_power == pytest.approx(1800 / 6)
    assert annual_energy(curve, Weibull(5), start_energy_kwh=0.1, starts=900).motoring_kwh == 90
    with pytest.raises(InputError, match="--starts"):
        annual_energy(curve, Weibull(5), start_energy_kwh=0.1)


def test_the_loss_to_low_reynolds_numbers_with_a_polar_that_holds_pressures(tmp_path):
    rows = [
        f"{re},{alpha},{0.1 * alpha + 0.2},{cd},-2"
        for re, cd in ((1e5, 0.03), (3e6, 0.01))
        for alpha in (-8, 0, 12)
    ]
    (tmp_path / "p.csv").write_text("\n".join(["re,alpha,cl,cd,cpmin", *rows]))
    rotor = aero.design.vary(aero.load_rotor("cpwprc"), airfoil=str(tmp_path / "p.csv"))
    assert reynolds_loss(rotor, Weibull(5), tsr=4, points=6).overestimate > 0.01
