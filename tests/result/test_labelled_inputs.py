"""Inputs from xarray broadcast by name, and a pandas index survives."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import aero
from aero.result.keywords import PerformanceKeywords
from aero.solver.conditions import CONDITIONS, SETTINGS

HOURS = pd.date_range("2024-03-01", periods=3, freq="h", tz="Europe/Oslo", name="time")
WIND = xr.DataArray([4.0, 6.0, 8.0], coords={"site": ["a", "b", "c"]})


def test_dimensions_broadcast_by_name(delft, formula):
    tsr = xr.DataArray([3.0, 4.0, 5.0], dims="tsr")
    result = aero.performance(delft, WIND, tsr, model=formula())
    plain = aero.performance(delft, [[4], [6], [8]], [3, 4, 5], model=formula())
    assert result.power.tolist() == plain.power.tolist()
    assert result.to_xarray().power.sel(site="b", tsr=5) == plain.power[1, 2]
    assert result.to_dataframe().loc["c"].wind_speed.tolist() == [8, 8, 8]


def test_transposed_and_shuffled_inputs_meet_by_label(delft, formula):
    wind = WIND * xr.DataArray([1.0, 1.1, 1.2], dims="run")
    result = aero.performance(delft, wind, (wind / 2).T.sortby("site", False), model=formula())
    assert result.tsr.tolist() == (wind / 2).values.tolist()
    series = pd.Series([4.0, 6.0, 8.0], HOURS)
    assert aero.performance(delft, series, series[::-1] / 2, model=formula()).tsr[0] == 2
    with pytest.raises(aero.InputError, match=r"tsr has other labels.*to_numpy"):
        aero.performance(delft, series, series.shift(1, "h"), model=formula())


@pytest.mark.parametrize(
    "index",
    [HOURS, pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)], names=["mast", "day"])],
)
def test_every_call_keeps_a_pandas_index(delft, formula, index):
    wind, model = pd.Series([4.0, 6.0, 8.0], index), formula()
    plan = aero.operation.schedule(delft, wind, model=model)
    for result in (
        aero.performance(delft, wind, 4, model=model),
        aero.optimal_tsr(delft, wind, model=model),
        plan,
        aero.operation.gain(plan, tsr=3),
    ):
        pd.testing.assert_series_equal(
            result.to_dataframe().wind_speed, wind, check_names=False, check_freq=False
        )
        assert result.to_xarray().wind_speed.to_series().index.equals(index)
    loads = aero.loads(delft, wind, 4, model=model)
    assert loads.to_dataframe().index.equals(index.repeat(72))
    assert loads.blade.to_xarray().alpha.dims[1:] == ("azimuth", "height")


def test_plain_arrays_add_axes_before_the_named_ones(delft, formula):
    result = aero.performance(delft, WIND, [[3], [4]], model=formula())
    assert result.to_xarray().cp.dims == ("tsr", "site")
    one = aero.performance(delft, WIND[:1], [3, 4], ti=WIND[0] / 100, model=formula())
    assert one.to_xarray().cp.dims == ("tsr",)


def test_a_dimension_with_a_columns_name_hides_no_column(delft, formula):
    at_mast = xr.DataArray([4.0, 6.0], coords={"wind_speed": [4.0, 6.0]})
    assert aero.performance(delft, at_mast, 4, model=formula()).to_xarray().cp.dims == (
        "wind_speed",
    )
    at_hub = aero.performance(delft, 1.5 * at_mast, 4, model=formula()).to_xarray()
    assert np.array_equal(at_hub.wind_speed.sel(wind_speed_input=[4, 6]), [6, 9])


def test_type_checkers_know_every_keyword():
    assert PerformanceKeywords.__optional_keys__ == {*CONDITIONS, *SETTINGS}
