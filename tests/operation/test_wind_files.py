"""Wind records in the layouts of the services that publish them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from aero import InputError
from aero.operation import PowerCurve, annual_energy, read_histogram, read_power_curve, read_wind

TIME = pd.date_range("2021-01-20", periods=48, freq="h")
WIND = np.round(np.random.default_rng(0).uniform(2, 11, 48), 1)


def rows(layout):
    return "".join(
        layout.format(t=t, u=u, twice=2 * u, x=-0.6 * u, y=0.8 * u) + "\n"
        for t, u in zip(TIME, WIND, strict=True)
    )


EPW = (
    "LOCATION,Town,-,USA,TMY3,724666,39.74,-105.18,-7.0,1829.0\nDESIGN CONDITIONS,0\n"
    "TYPICAL/EXTREME PERIODS,0\nGROUND TEMPERATURES,0\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\n"
    "COMMENTS 1,made up\nCOMMENTS 2,\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
) + rows("{t:%Y,%m,%d,%H},60,?9?9,15.0,2.0,40,82700" + ",0" * 10 + ",270,{u}" + ",9" * 13)
NASA = (
    "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Hourly Data\nParameter(s):\n"
    "WS10M     MERRA-2 Wind Speed at 10 Meters (m/s)\n-END HEADER-\n"
)
FILES = {
    "site.epw": EPW,
    "site.srw": "1,Town,CO,USA,2021,39.7,-105.0,1829,1,8760\nMade up\n"
    "Temperature,Pressure,Speed,Direction,Speed\nC,atm,m/s,Degrees,m/s\n10,10,10,10,40\n"
    + rows("15,0.816,{u},270,{twice}"),
    "toolkit.csv": "SiteID,1,Site Timezone,-6,Data Timezone,0,Longitude,-103.0,Latitude,23.0\n"
    "Year,Month,Day,Hour,Minute,wind speed at 10m (m/s),wind speed at 40m (m/s),"
    "wind direction at 10m (deg)\n" + rows("{t:%Y,%m,%d,%H},30,{u},{twice},270"),
    "power.csv": NASA
    + "YEAR,MO,DY,HR,WS10M,WS10M_MAX,T2M,TS\n"
    + rows("{t:%Y,%m,%d,%H},{u},30,15.2,14.8"),
    "pvgis.csv": "Latitude (decimal degrees): 45.000\nElevation (m): 250.0\nmonth,year\n1,2021\n"
    "time(UTC),T2m,RH,G(h),WS10m,WD10m,SP\n"
    + rows("{t:%Y%m%d:%H%M},15.0,70.0,0.0,{u},61.0,82700.0")
    + "\nT2m: 2-m air temperature (degree Celsius)\n\nPVGIS (c) European Union, 2001-2021\n",
    "era5.csv": "valid_time,u10,v10,u100,v100,latitude,longitude\n"
    + rows("{t},{x:.3f},{y:.3f},{twice},0.0,52.0,4.0"),
    "mast.csv": "time,wind_speed_10m (m/s),wind_speed_40m (m/s)\n" + rows("{t},{u},{twice}"),
}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="wind.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize("name", FILES)
def test_a_download_gives_its_speeds_step_and_height(saved, name):
    wind = read_wind(saved(FILES[name], name), hub_height=10)
    assert wind.wind_speed == pytest.approx(WIND)
    assert (wind.step, wind.height, wind.warnings) == (3600, 10, ())


@pytest.mark.parametrize("name", ["site.epw", "site.srw", "pvgis.csv"])
def test_a_download_tells_the_density_of_its_air(saved, name):
    assert any("1.000 kg/m³" in note for note in read_wind(saved(FILES[name], name)).notes)


def test_era5_as_netcdf(tmp_path):
    dimensions = ("valid_time", "latitude", "longitude")
    parts = {"u100": 0.6, "v100": -0.8}
    grid = {
        n: (dimensions, np.tile(f * WIND[:, None, None], 2), {"units": "m s**-1"})
        for n, f in parts.items()
    }
    dataset = xr.Dataset(grid, {"valid_time": TIME, "latitude": [52.0], "longitude": [4.0, 4.25]})
    dataset.isel(longitude=[0]).to_netcdf(tmp_path / "point.nc")
    wind = read_wind(tmp_path / "point.nc")
    assert (wind.wind_speed, wind.height) == (pytest.approx(WIND), 100)
    dataset.to_netcdf(tmp_path / "grid.nc")
    with pytest.raises(InputError, match="one grid point"):
        read_wind(tmp_path / "grid.nc")


def test_the_wind_is_carried_to_the_hub_by_the_files_own_shear_or_the_given_one(saved):
    both = saved(FILES["toolkit.csv"])
    assert read_wind(both, hub_height=22.5).wind_speed == pytest.approx(1.5 * WIND)
    with pytest.raises(InputError, match="gives the wind at 40 m"):
        read_wind(both, height=10)
    assert "highest is used" in read_wind(both).warnings[0]
    assert read_wind(saved(EPW), hub_height=90, shear=0.5).wind_speed == pytest.approx(3 * WIND)


def test_a_wind_from_another_height_than_the_hubs_gets_a_warning(saved, rotor, parabola):
    wind = read_wind(saved(EPW), hub_height=rotor.hub_height)
    (warning,) = annual_energy(rotor, wind, model=parabola(), points=4).warnings
    assert f"at 10 m, but the hub is at {rotor.hub_height:g} m" in warning


def test_missing_speeds_of_a_download_are_left_out(saved):
    wind = read_wind(saved(EPW.replace(f",270,{WIND[5]},", ",270,999,")))
    assert wind.mean == pytest.approx(WIND[WIND[5] != WIND].mean())


@pytest.mark.parametrize(
    "text",
    [
        "Year,Month,Day,Hour,wind_speed\n" + rows("{t:%Y,%m,%d,%H},{u}"),
        "Date/Time,wind_speed\n" + rows("{t:%d %m %Y %H:%M},{u}"),
        "time,u,v\n" + rows("{t},{x:.3f},{y:.3f}"),
        "wind_speed\n" + rows("{u}"),
        rows("{u}"),
    ],
)
def test_dates_in_any_form_or_none_give_the_same_energy(saved, text):
    year = annual_energy(PowerCurve([0, 20], [0, 2000]), read_wind(saved(text)))
    assert year.mean_power == pytest.approx(100 * WIND.mean())


@pytest.mark.parametrize("first_hour", [0, 1])
def test_a_typical_year_is_read_whole_and_in_the_order_of_its_months(saved, first_hour):
    years = [1988, 1996, 1990, 1980, 1986, 1989, 1981, 2001, 2003, 1980, 1994, 1980]
    hours = pd.date_range("2021-01-01", periods=8760, freq="h")
    time = pd.to_datetime([t.replace(year=years[t.month - 1]) for t in hours])
    speed = np.resize(WIND[:47], 8760)
    table = pd.DataFrame({"time": time + pd.Timedelta(hours=first_hour), "wind_speed": speed})
    wind = read_wind(saved(table.to_csv(index=False)))
    assert wind.wind_speed == pytest.approx(speed)
    assert (wind.hours, wind.missing_hours) == (8760, 0)


def test_hours_that_would_pass_for_seconds_get_a_warning(saved):
    table = pd.DataFrame({"time": range(8760), "wind_speed": np.resize(WIND, 8760)})
    assert "rows of a year" in read_wind(table).warnings[0]
    assert not read_wind(table.rename(columns={"time": "time [h]"})).warnings


def test_daily_means_get_a_warning(saved):
    days = "".join(f"2021,{day},{u}\n" for day, u in enumerate(WIND, 1))
    assert "24 h apart" in read_wind(saved(NASA + "YEAR,DOY,WS10M\n" + days)).warnings[0]


def test_a_wasp_climate_weighs_its_sectors_and_bins_by_their_upper_edges(saved):
    text = "Mast\n55.7 12.1 30.0\n2 2.0 0.0\n25.0 75.0\n1.0 500 0\n2.0 500 200\n3.0 0 800\n"
    wind = read_histogram(saved(text, "mast.tab"))
    assert (wind.wind_speed.tolist(), wind.height) == ([1, 3, 5], 30)
    assert wind.frequency == pytest.approx([0.125, 0.275, 0.6])
    carried = read_histogram(saved(text, "mast.tab"), hub_height=120, shear=0.5)
    assert carried.mean == pytest.approx(2 * wind.mean)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NASA + "PARAMETER,YEAR,JAN,FEB\nWS10M,2021,5.1,5.3\n", "monthly means"),
        (NASA + "YEAR,MO,DY,HR,T2M\n" + rows("{t:%Y,%m,%d,%H},{u}"), "wind.csv has no column"),
        ("time,lat,u10,v10\n" + rows("{t},52,{u},1") + rows("{t},53,{u},2"), "one grid point"),
        ("wind_speed,frequency\n1,5\n2,9\n3,7\n4,2\n", "--histogram"),
        (EPW[: EPW.index("2021,")], "no rows"),
    ],
)
def test_what_is_no_wind_record_is_refused_with_the_cause(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_wind(saved(text))


def test_a_record_that_cannot_be_a_sites_year_gets_a_warning(tmp_path):
    curve, path = PowerCurve([3, 12, 25], [0, 1000, 1000]), tmp_path / "wind.csv"
    path.write_text("time,wind\n" + rows("{t},{u}"))
    assert not annual_energy(curve, read_wind(path)).warnings
    path.write_text(
        "time,wind\n" + "".join(f"{t},{3.6 * u}\n" for t, u in zip(TIME, WIND, strict=True))
    )
    assert "Check its unit" in annual_energy(curve, read_wind(path)).warnings[0]
    path.write_text("month,wind\n" + "".join(f"{m + 1},{WIND[m]}\n" for m in range(12)))
    assert "only 12 speeds" in annual_energy(curve, read_wind(path)).warnings[-1]


@pytest.mark.parametrize("form", ["{}-{}", "{} – {}", "{} to {}", '"({}.0, {}.0]"'])
def test_bins_written_as_ranges_count_at_their_centres(tmp_path, form):
    bins = "".join(f"{form.format(low, low + 9)},{n}\n" for low, n in ((0, 1), (9, 2), (18, 1)))
    (tmp_path / "bins.csv").write_text("wind [km/h],hours\n" + bins)
    assert read_histogram(tmp_path / "bins.csv").wind_speed == pytest.approx([1.25, 3.75, 6.25])


@pytest.mark.parametrize("whole", [1, 100, 8760])
def test_cumulative_frequencies_are_refused(tmp_path, whole):
    speed, path = np.arange(20), tmp_path / "bins.csv"
    above = whole * np.exp(-((speed / 7) ** 2))
    for running in (above, whole - above):
        pd.DataFrame({"wind": speed, "frequency": running}).to_csv(path, index=False)
        with pytest.raises(InputError, match="cumulative"):
            read_histogram(path)


@pytest.mark.parametrize(
    "title",
    [
        "rho = 1.10",
        "Air density [kg/m3]: 1,10",
        "Air density of 0.06867 lb/ft3",
        "ρ=1.1",
        "Power density 300 W/m2, air density (site): 1.1",
    ],
)
def test_a_power_curve_keeps_the_density_of_its_title(tmp_path, title):
    path = tmp_path / "curve.csv"
    path.write_text(f"{title}\nwind,power [W]\n3,0\n12,900\n", encoding="utf-8")
    assert read_power_curve(path).density == pytest.approx(1.1, 1e-4)
    path.write_text("Air density 0.0687\nwind,power [W]\n3,0\n12,900\n")
    with pytest.raises(InputError, match="cannot read the density"):
        read_power_curve(path)
