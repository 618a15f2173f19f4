"""Files whose units, columns or rows could be taken wrongly, and what the reader says of them."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import aero
from aero import InputError
from aero.field import LogFormat, read_log
from aero.operation import read_histogram, read_power_curve, read_wind

TIME = pd.date_range("2021-01-20", periods=48, freq="h")
WIND = np.round(np.random.default_rng(0).uniform(2, 11, 48), 1)
KNOT = 1852 / 3600


def rows(layout, speeds=WIND, times=TIME):
    return "".join(layout.format(t=t, u=u) + "\n" for t, u in zip(times, speeds, strict=True))


@pytest.fixture
def saved(tmp_path):
    def save(text, name="file.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("header", "row", "scale", "height"),
    [
        ("time,temp,wdir,wspd,wpgt,pres", "{t},12,0,{u},30,1016", 1 / 3.6, None),
        ("time,wspd,wspd_source", "{t},{u},metar", 1 / 3.6, None),
        ("ob_time,src_id,rec_st_ind,wind_speed", "{t},708,1011,{u}", KNOT, None),
        (
            "latitude,longitude,utc_offset_seconds\n40,-100,0\n\ntime,wind_speed_10m (mp/h)",
            "{t:%Y-%m-%dT%H:%M},{u}",
            0.44704,
            10,
        ),
        (
            "#YY  MM DD hh mm WDIR WSPD GST GTIME\n#yr  mo dy hr mn degT m/s m/s hhmm",
            "{t:%Y %m %d %H %M} 200 {u} 99.0 9999",
            1,
            None,
        ),
        (
            '724666,"TOWN",CO,-7.0,39.7,-105.1,1829\n'
            "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),Wspd (m/s),Wspd source",
            "{t:%m/%d/%Y,%H:%M},0,{u},A",
            1,
            10,
        ),
        (
            "Source,Location ID,Latitude\nNSRDB,1,39.7\nYear,Month,Day,Hour,Minute,Wind Speed",
            "{t:%Y,%m,%d,%H},30,{u}",
            1,
            2,
        ),
        ("time,wspd\nUTC,km/h", "{t},{u}", 1 / 3.6, None),
        ("time,speed", "{t},{u}", 1, None),
        ("time,current_speed [cm/s],direction", "{t},{u},90", 0.01, None),
    ],
)
def test_a_format_gives_the_unit_and_height_that_its_files_lack(saved, header, row, scale, height):
    wind = read_wind(saved(f"{header}\n{rows(row)}"))
    assert wind.wind_speed == pytest.approx(scale * WIND)
    assert (wind.step, wind.height, wind.warnings) == (3600, height, ())


@pytest.mark.parametrize(
    "header",
    [
        "datetime,feelslike,temp,windspeed",
        "timestamp,source_id,wind_gust_speed,wind_speed",
        "DATE,SOURCE,HourlyWindGustSpeed,HourlyWindSpeed",
        "Time,Depth,meanEbbDir,Velocity_Major",
    ],
)
def test_a_format_that_comes_in_either_unit_is_a_question(saved, header):
    path = saved(f"{header}\n" + rows("{t},3,30,{u}"))
    with pytest.raises(InputError, match="--unit wind_speed="):
        read_wind(path)
    told = LogFormat(units={"wind_speed": "km/h"})
    assert read_wind(path, log_format=told).mean == pytest.approx(WIND.mean() / 3.6)


def test_an_assumed_unit_stands_beside_the_mean_that_follows(saved):
    log = saved("time,wind\n" + rows("{t},{u}"))
    for notes in (read_wind(log).notes, read_log(log).account.notes):
        assert f"taken in m/s: the mean wind_speed is then {WIND.mean():.4g} m/s" in notes[0]
    assert read_wind(saved(log.read_text() + "\nAll speeds in knots\n")).mean < WIND.mean() / 1.9
    table = saved("wind,hours,power [W]\n4,1,0\n8,3,9\n")
    assert "taken in m/s: the mean wind is then 7 m/s" in read_histogram(table).notes[0]
    assert "taken in m/s" in read_power_curve(table).notes[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("-END HEADER-\nYEAR,MO,DY,TS,WS50M", "{t:%Y,%m,%d},2{u},{u}"),
        ("YEAR,MO,DY,T,WS50M", "{t:%Y,%m,%d},2{u},{u}"),
        ("EST,wind", "{t:%b %d %Y},{u}"),
        ("CST,wind", "{t.year}-{t.month}-{t.day},{u}"),
    ],
)
def test_daily_means_are_known_whatever_else_the_file_holds(saved, header, row):
    wind = read_wind(saved(f"{header}\n" + rows(row, times=pd.date_range("2021", periods=48))))
    assert wind.wind_speed == pytest.approx(WIND)
    assert "24 h apart" in wind.warnings[0]


def test_a_long_record_of_monthly_means_gets_a_warning():
    months = pd.DataFrame({"Year": 2000 + np.arange(240) // 12, "Month": np.arange(240) % 12 + 1})
    assert "go by 'Month'" in read_wind(months.assign(wind=np.resize(WIND, 240))).warnings[0]


def test_rounded_winds_repeat_without_being_stuck():
    drift = np.convolve(np.random.default_rng(1).normal(size=8799), np.ones(40), "valid")
    table = pd.DataFrame({"time [h]": range(8760), "wind [kn]": np.round(abs(10 + 0.7 * drift))})
    assert read_wind(table).wind_speed.size == 8760


def test_dropped_rows_come_with_their_share_of_the_energy():
    speed = np.random.default_rng(2).uniform(2, 11, 1000).round(2)
    speed[100:200], speed[500:520] = 3.0, np.nan
    wind = read_wind(pd.DataFrame({"time [h]": range(1000), "wind [m/s]": speed}))
    assert "missing value: 20; stuck sensor: 100" in wind.warnings[0]
    assert "would be 12 % lower" in wind.warnings[0]
    change = np.nanmean(speed**3) / np.mean(wind.wind_speed**3) - 1
    assert f"With --keep-stuck the wind's energy changes by {change:+.1%}." in wind.notes


def test_a_tide_keeps_its_ebb_but_a_fill_value_is_none():
    tide = np.round(2.2 * np.sin(np.arange(48) / 2 + 0.3), 3)
    table = pd.DataFrame({"time": TIME, "velocity [m/s]": tide})
    assert read_wind(table).ebb.tolist() == (tide < 0).tolist()
    assert read_log(table).frame["wind_speed"].tolist() == abs(tide).tolist()
    table["velocity [m/s]"] = np.where(tide < -2, -1, abs(tide))
    assert read_wind(table).ebb is None


def test_an_empty_column_is_named(saved):
    with pytest.raises(InputError, match="'wind_speed' is empty"):
        read_wind(saved("time,wind_speed\n" + rows("{t},NA") + "end data\n"))


def test_a_point_of_a_grid_with_two_versions(tmp_path):
    speed = np.full((48, 2, 2), np.nan)
    speed[:30, 0], speed[30:, 1] = np.outer(WIND[:30], [1, 2]), np.outer(WIND[30:], [1, 2])
    axes = {"time": TIME, "expver": [1, 5], "longitude": [355.0, 355.25]}
    parts = {name: (list(axes), f * speed) for name, f in (("u100", 0.6), ("v100", -0.8))}
    grid = xr.Dataset(parts, axes).expand_dims(latitude=[52.0])
    grid.to_netcdf(tmp_path / "grid.nc")
    grid.max("expver").to_dataframe().to_csv(tmp_path / "grid.csv")
    for path in (tmp_path / "grid.nc", tmp_path / "grid.csv"):
        assert read_wind(path, point=(52.1, -4.8)).wind_speed == pytest.approx(2 * WIND)
        with pytest.raises(InputError, match="--point LATITUDE,LONGITUDE"):
            read_wind(path)
        with pytest.raises(InputError, match="no place near"):
            read_wind(path, point=(-4.8, 52.1))


@pytest.mark.parametrize(
    ("title", "mean", "warns"),
    [("Mean wind speed: 0.76", 0.75, False), ("Mast", 0.75, True), ("Mean 0.38", 0.375, False)],
)
def test_a_bin_width_in_place_of_wasps_speed_factor(saved, title, mean, warns):
    text = f"{title}\n51 7 30\n2 0.5 0\n50 50\n0.5 250 250\n1.0 500 500\n1.5 250 250\n"
    wind = read_histogram(saved(text))
    assert wind.mean == pytest.approx(mean)
    assert any("speed factor" in warning for warning in wind.warnings) == warns


@pytest.mark.parametrize(
    "text",
    [
        "speed,direction,probability\n2,90,0.1\n6,90,0.2\n2,270,0.15\n6,270,0.55\n",
        "speed,N,E,S,W\n2,5,5,10,5\n6,30,,25,20\nTotal,35,5,35,25\n",
        "speed,0,90,180,270\n2,5,5,10,5\n6,30,0,25,20\n",
        "wind,hours\n<2,1\n2-4,0\n4-6,1\n>6,2\n",
        "Windgeschwindigkeit;Häufigkeit\n0-4 m/s;25%\n4-8 m/s;75%\n",
    ],
)
def test_a_histogram_is_summed_over_its_sectors(saved, text):
    assert read_histogram(saved(text)).mean == pytest.approx(5)


def test_sectors_without_their_shares_are_refused(saved):
    with pytest.raises(InputError, match="each sector adds up to 100"):
        read_histogram(saved("speed,sector,percent\n2,N,30\n6,N,70\n2,S,50\n6,S,50\n"))


@pytest.mark.parametrize(
    "footer",
    [
        *("\nAir density 1.0 kg/m3", "Air density,1.0", "\nρ,1.0,kg/m³", "1) Air density 1 kg/m3"),
        *("Site 1.1 kg/m3; normalised to 1.0 kg/m3", "20,900,at 1.0 kg/m3", "Densité: 1.0"),
    ],
)
def test_a_density_below_the_table(saved, footer):
    curve = read_power_curve(saved(f"wind [m/s],power [W]\n3,0\n8,400\n12,900\n{footer}\n"))
    assert (curve.density, curve.notes) == (1.0, ())


def test_the_density_of_the_chosen_curve_goes_before_the_others(saved):
    path = saved("wind [m/s],P 1.0 kg/m3 [W],P 1.2 kg/m3 [W]\n3,0,0\n8,400,480\n")
    assert read_power_curve(path, columns={"power": "#3"}).density == 1.2
    path = saved("At 1.1 kg/m3, not 1.2 kg/m3\nwind [m/s],power [W]\n3,0\n8,400\n")
    assert "also names 1.2" in read_power_curve(path).warnings[0]


@pytest.mark.parametrize("title", ["Active stall regulated", "Pitch, not stall-regulated"])
def test_not_every_mention_of_stall_is_stall_regulation(saved, title):
    curve = read_power_curve(saved(f"{title}\nwind [m/s],power [W]\n3,0\n8,400\n"))
    assert "as under pitch regulation" in curve.at_density(1.0).notes[0]


def test_a_tidal_curve_in_its_makers_words(saved):
    text = "Sea water density 1,025 kg/m3\nv [м/с],power [кВт],regulation\n1,0,Stall-regulated\n2,9"
    curve = read_power_curve(saved(text))
    assert (curve.density, curve.regulation, curve.power[1]) == (1025, "stall", 9000)
    assert read_wind(pd.DataFrame({"uo [m/s]": [0.6, -0.6], "vo [m/s]": [0.8, -0.8]})).mean == 1


def test_calms_that_a_histogram_keeps_apart(saved):
    text = "speed [m/s],frequency [%]\n1,20\n2,30\n3,30\n"
    assert "add up to 0.8," in read_histogram(saved(text + "\nCalm: 20 %\n")).warnings[0]
    assert read_histogram(saved(text + "Calms,20\n")).mean == pytest.approx(1.7)


@pytest.mark.parametrize(
    ("heading", "speeds"),
    [
        ("u", np.sin(np.arange(50) / 2)),
        ("velocity", 1 + 1.2 * np.sin(np.arange(50) / 2)),
        ("current_speed", np.tile([2.0, 2, -2, -2], 12)),
    ],
)
def test_a_weak_or_a_steady_ebb_is_kept_too(heading, speeds):
    tide = read_wind(pd.DataFrame({f"{heading} [m/s]": speeds}))
    assert tide.facing("flood").mean == pytest.approx(np.maximum(speeds, 0).mean())


def test_a_step_and_a_regulation_reach_the_curve(saved):
    curve = read_power_curve(saved("Stall-regulated\nwind,power [W]\n20,0\n20,900\n3,0\n"))
    assert (curve.regulation, curve.power.tolist()) == ("stall", [0, 900, 0])


@pytest.mark.parametrize(
    ("heading", "top"), [("power", 1), ("P/Prated", 1), ("power [%]", 100), ("power [p.u.]", 1)]
)
def test_a_curve_that_is_normalised_to_its_rating(saved, heading, top):
    text = f"wind,{heading}\n3,0\n8,{top / 2}\n12,{top}\n"
    assert read_power_curve(saved(text), rated_power=6000).power.tolist() == [0, 3000, 6000]
    with pytest.raises(InputError, match="--rated-power"):
        read_power_curve(saved(text))
    if heading != "power":
        for rating in ("6 kW", "6,000 W"):
            assert read_power_curve(saved(f"Rated power: {rating}\n{text}")).power.max() == 6000


def test_a_refusal_shows_the_option_that_gets_past_it(saved, cli):
    table = saved("tuuli,teho,tunnit\n18,0,1\n36,2,3\n")
    command = ["energy", "--power-curve", table, "--histogram", table, "--json"]
    for shown, option in (
        ("--curve-column wind_speed=", ["--curve-column", "wind_speed=tuuli"]),
        ("--curve-column power=", ["--curve-column", "power=teho"]),
        ("--curve-unit power=", ["--curve-unit", "power=kW", "--curve-unit", "wind_speed=km/h"]),
        ("--column wind_speed=", ["--column", "wind_speed=tuuli", "--unit", "wind_speed=km/h"]),
        ("--column frequency=", ["--column", "frequency=tunnit"]),
    ):
        assert shown in " ".join(cli(*command).err.split())
        command += option
    assert json.loads(cli(*command).out)["energy_kwh"] == pytest.approx(0.75 * 2 * 8760)


@pytest.mark.parametrize("header", ["Anstellwinkel;ca;cw", "Incidence;Cz;Cx"])
def test_a_german_or_a_french_polar(saved, header):
    polar = aero.load_polar(saved(f"{header}\n-10;-0,8;0,03\n0;0,2;0,01\n10;1,2;0,03\n"))
    assert polar.coefficients(0) == pytest.approx((0.2, 0.01))
