import json
import shlex

import numpy as np
import pandas as pd
import pytest
import yaml

STATED = "--linear-curve 5.5 --algorithm moving-wind --window 300 --threshold 5.5 --json"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "curve.csv").write_text("wind_speed,power [kW]\n0,-1\n4,0\n12,8\n25,8\n")
    pd.DataFrame({"time": 2 * np.arange(1800), "wind_speed": 8.25}).to_csv("wind.csv", index=False)
    return lambda line: cli(*shlex.split(line))


def printed(result):
    assert result.code == 0, result.err
    return json.loads(result.out)


@pytest.mark.parametrize("stamps", [False, True])
def test_control_prints_its_four_keys(run, stamps):
    if stamps:
        time = pd.date_range("2024-03-01", periods=1800, freq="2s")
        pd.DataFrame({"time": time, "wind_speed": 8.25}).to_csv("wind.csv", index=False)
    result = printed(run(f"control wind.csv {STATED}"))
    energy = 7.425 * (3600 - 200 - 60) / 3600 - 0.6  # the mean reaches 5.5 m/s after 200 s
    assert result["starts"] == 1
    assert (result["available_kwh"], result["energy_kwh"]) == pytest.approx((7.425, energy))
    assert result["efficiency"] == pytest.approx(energy / 7.425)


def test_control_ranks_all_five_by_default(run, tmp_path):
    line = "control --mean-wind 6 --hours 20 --step 10 --power-curve curve.csv --plot c.png"
    result = printed(run(f"{line} --json"))
    assert len(result["rows"]) == 5
    assert result["efficiency"] == max(row["efficiency"] for row in result["rows"])
    assert (tmp_path / "c.png").stat().st_size > 10_000


def test_control_takes_kilowatts_and_a_rotor(run):
    line = "control wind.csv --rotor cpwprc --rpm 180 --algorithm moving-power --threshold 0.5kW"
    assert " 500 W " in run(line).out
    power = printed(run("curve cpwprc --wind 8.25 --rpm 180 --json"))["rows"][0]["power"]
    assert printed(run(f"{line} --json"))["available_kwh"] == pytest.approx(power / 1000, rel=0.01)


def test_control_compares_turbines_and_sites(run, tmp_path):
    line = "control --mean-wind 5,7 --linear-curve 5,6 --hours 50 --step 10 --plot f.svg --csv"
    assert len(run(line).out.splitlines()) == 5
    assert "Best efficiency" in (tmp_path / "f.svg").read_text()


def test_schedule_of_t1_keeps_its_limits_and_names_its_assumptions(run):
    result = printed(run("schedule t1 --wind 4:12:1 --json"))
    assert len(result["rows"]) == 9
    for row in result["rows"]:
        assert 16 <= row["rpm"] <= 33
        assert 0 < row["power"] <= 200_001
    assert any(note.startswith("Assumed") for note in result["notes"])


def test_schedule_writes_table_map_and_plot(run, tmp_path):
    line = "schedule cpwprc --wind 5:9:2 --max-rpm 180 --avoid 100:150 --versus-tsr 3"
    rows = printed(run(f"{line} --table t.csv --map m.png --plot s.png --json"))["rows"]
    assert pd.read_csv("t.csv").rpm.tolist() == pytest.approx([row["rpm"] for row in rows])
    assert all(row["gain_3_tsr"] > 0 for row in rows)
    assert all((tmp_path / name).stat().st_size > 10_000 for name in ("m.png", "s.png"))
    assert "optimal_tsr" in run(f"{line} --map m.csv").out
    assert set(pd.read_csv("m.csv").wind_speed) == {5, 7, 9}


def test_energy_of_a_curve_in_a_series(run):
    result = printed(run("energy --power-curve curve.csv --series wind.csv --json"))
    assert (result["energy_kwh"], result["capacity_factor"]) == pytest.approx(
        (4.25 * 8760, 4.25 / 8)
    )


def test_energy_reads_its_own_power_curve_back(run, tmp_path):
    line = "energy cpwprc --mean-wind 6 --rated-power 3kW --cut-out 20 --efficiency 0.9"
    (tmp_path / "own.csv").write_text(run(f"{line} --wind 1:20:0.25 --csv").out)
    again = printed(run("energy --power-curve own.csv --mean-wind 6 --json"))
    assert again["energy_kwh"] == pytest.approx(
        printed(run(f"{line} --json"))["energy_kwh"], rel=5e-3
    )


def test_energy_with_the_pwm_generator(run, tmp_path):
    line = "energy cpwprc --mean-wind 5 --pwm --tsr 4.5 --generator-constant 12 --low-reynolds"
    result = printed(run(f"{line} --plot e.png --json"))
    assert result["energy_kwh"] == pytest.approx(result["rotor_energy_kwh"] * 28.8 / 34.8)
    assert 8 < result["runaway_wind"] < 14
    assert result["low_reynolds"]["promised_kwh"] > result["energy_kwh"]
    assert sum("an example" in note for note in result["notes"]) == 2
    assert (tmp_path / "e.png").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("control wind.csv --linear-curve 5.5 --window 1", "shorter than the wind's sampling step"),
        ("control wind.csv --linear-curve 3", "never turns positive"),
        ("control wind.csv", "Give the power curve"),
        ("control --linear-curve 5", "Give a wind log"),
        ("control none.csv --linear-curve 5", "none.csv"),
        ("control wind.csv --linear-curve 5 --efficiency 0.9", "--efficiency needs --rotor"),
        ("control wind.csv --linear-curve 5 --hours 5", "--hours needs --mean-wind"),
        ("control wind.csv --linear-curve 5 --algorithm coasting --stop-threshold 0", "cutoff"),
        ("control wind.csv --linear-curve 5 --algorithm moving-wind --threshold 1kW", "m/s"),
        ("control wind.csv --linear-curve 5 --algorithm moving-wind --inertia 9", "coasting"),
        ("schedule t1 --wind 8 --max-rpm 10", "contradict"),
        ("schedule t1 --wind 8 --avoid 17", "two numbers"),
        ("schedule t1 --wind 8 --table t.txt", ".csv or .json"),
        ("schedule t1 --wind 8 --load-resistance 5", "--load-resistance needs --pwm"),
        ("schedule t1 --wind 8 --efficiency 90", "not a percentage"),
        ("schedule t1 --wind 8 --to floris", "--output"),
        ("schedule delft-h --planar --wind 8,9 --to floris --output t.yaml", "hub's height"),
        ("energy cpwprc --mean-wind 5 --wind-error 6", "not a percentage"),
        ("energy cpwprc --mean-wind 5 --tide both", "signed current"),
        ("energy cpwprc", "Give the site's wind"),
        ("energy cpwprc --mean-wind 5 --loss 5000kW", "never turns positive"),
        ("energy cpwprc --mean-wind 5 --altitude 900 --density 1", "leave out --density"),
        ("energy --power-curve curve.csv --mean-wind 5 --tsr 4", "--tsr needs a rotor"),
    ],
)
def test_bad_input_gets_one_message(run, line, message):
    result = run(line)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_control_of_a_calm_has_no_efficiency_but_a_plot(run, tmp_path):
    pd.DataFrame({"time": range(900), "wind_speed": 0.0}).to_csv("wind.csv", index=False)
    result = printed(run(f"control wind.csv {STATED} --plot c.png"))
    assert (result["efficiency"], result["starts"], result["energy_kwh"]) == (None, 0, 0)
    assert (tmp_path / "c.png").exists()


def test_a_log_with_its_own_heading_and_unit(run):
    pd.DataFrame({"time": range(900), "Ch7": 36.0}).to_csv("wind.csv", index=False)
    line = f"control wind.csv {STATED} --column wind_speed=Ch7 --unit wind_speed=km/h"
    assert printed(run(line))["mean_wind"] == pytest.approx(10)


def test_an_algorithm_may_be_written_in_capitals(run):
    line = "control --mean-wind 6 --hours 5 --step 10 --json --linear-curve"
    for rest, name in (("5 --algorithm", "ALL"), ("5,6 --algorithm", "Moving-Wind")):
        capitals, small = (printed(run(f"{line} {rest} {n}")) for n in (name, name.lower()))
        assert capitals == small
    assert "under one algorithm" in run(f"{line} 5,6 --algorithm all").err


def test_an_efficiency_in_per_cent_is_not_taken_for_a_file(run):
    assert "is a fraction" in run("energy cpwprc --mean-wind 5 --efficiency 90%").err


def test_no_energy_comes_from_beyond_the_runaway_wind(run):
    line = "energy cpwprc --mean-wind 9 --wind 8,20 --pwm --tsr 4.5 --json"
    free = printed(run(line))
    held = printed(run(f"{line} --cut-out {free['runaway_wind']}"))
    assert free["energy_kwh"] == pytest.approx(held["energy_kwh"], rel=0.01)
    assert free["rows"][1]["state"] == "braked"


@pytest.mark.parametrize("regulation", ["pitch", "stall"])
def test_a_curve_measured_in_thin_air_gives_back_the_energy_of_its_log(run, tmp_path, regulation):
    wind = np.random.default_rng(0).weibull(2, 2000) * 8
    power = np.where(wind > 3, 0.2 * 7 * wind.clip(0, 12) ** 3, -10)
    time = pd.date_range("2024-01-01", periods=wind.size, freq="10min")
    pd.DataFrame({"time": time, "wind_speed": wind, "power [W]": power}).to_csv(
        "log.csv", index=False
    )
    line = f"field log.csv --diameter 3 --density 1 --preset iec --regulation {regulation} --csv"
    (tmp_path / "bins.csv").write_text(run(line).out)
    line = "energy --power-curve bins.csv --series log.csv --density 1 --cut-out 25 --json"
    assert printed(run(line))["mean_power"] == pytest.approx(power.mean(), rel=0.01)
    rows = printed(run("energy --power-curve bins.csv --json"))["rows"]
    assert [row["mean_wind"] for row in rows] == [4, 5, 6, 7, 8, 9, 10, 11]


def test_a_written_power_curve_is_not_scaled_for_density_twice(run, tmp_path):
    line = "--mean-wind 6 --density 0.9"
    (tmp_path / "own.csv").write_text(run(f"energy --power-curve curve.csv {line} --csv").out)
    first, again = (
        printed(run(f"energy --power-curve {name}.csv {line} --json")) for name in ("curve", "own")
    )
    assert again["energy_kwh"] == pytest.approx(first["energy_kwh"])


def test_a_mean_wind_is_carried_to_the_hub_or_said_not_to_be(run):
    line = "energy --power-curve curve.csv --mean-wind 5 --wind-height 10 --hub-height 40 --json"
    assert printed(run(f"{line} --shear 0.5"))["mean_wind"] == pytest.approx(10)
    assert "at 10 m, but the hub is at 40 m" in printed(run(line))["warnings"][0]


def test_control_asks_for_the_step_of_a_record_without_times(run, tmp_path):
    (tmp_path / "wind.csv").write_text("wind_speed\n" + "7\n8\n" * 900)
    assert "--step" in run(f"control wind.csv {STATED}").err
    assert printed(run(f"control wind.csv {STATED} --step 2"))["hours"] == 1


def test_energy_shows_its_p90_and_each_share(run):
    line = "energy cpwprc --mean-wind 5 --tsr 5 --wind 8 --wind-error 0.06 --losses 0.05"
    result = printed(run(f"{line} --json"))
    error = np.hypot(result["model_error_kwh"], result["wind_error_kwh"])
    assert result["p90_kwh"] == pytest.approx(result["energy_kwh"] - 1.28155 * error, rel=1e-5)
    assert result["losses_kwh"] == pytest.approx(result["p50_kwh"] * 5 / 95)
    assert "p90" not in run("energy --power-curve curve.csv --mean-wind 5").out
    assert (
        "leave out the power curve's error"
        in run("energy --power-curve curve.csv --mean-wind 5 --wind-error 0.06").out
    )


def test_a_schedule_is_written_for_a_farm_tool(run, tmp_path):
    result = run("schedule cpwprc --wind 4:8:2 --tsr 5 --to FLORIS --output t.yaml --json")
    table = yaml.safe_load((tmp_path / "t.yaml").read_text())["power_thrust_table"]
    kilowatts = [row["electric_power"] / 1000 for row in printed(result)["rows"]]
    assert table["power"] == pytest.approx([0, *kilowatts, 0])
    assert "stops above 8 m/s" in result.err
