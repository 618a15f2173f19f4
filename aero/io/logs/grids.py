"""One place out of a reanalysis that covers several, from NetCDF or from a table."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aero.core.errors import InputError
from aero.io.text import damaged, needed

Point = tuple[float, float]
NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
SEVERAL_PLACES = "holds several places. Select one grid point with --point LATITUDE,LONGITUDE."
_FURTHEST = 2.0  # degrees, about the spacing of the coarsest reanalyses


def coordinates(names: Iterable[Any]) -> list[Any]:
    """Those of latitude and longitude, or none."""
    axes = ("lat(itude)?", "lon(g|gitude)?")
    found = [[n for n in names if re.match(rf"{axis}\b", str(n), re.I)] for axis in axes]
    return [some[0] for some in found] if all(found) else []


def nearest(name: str, latitude: Any, longitude: Any, point: Point) -> tuple[Any, str]:
    """Which entries are those of the place nearest to `point`, and a note that names it."""
    east = ((longitude - point[1] + 180) % 360 - 180) * np.cos(np.radians(point[0]))
    distance = np.hypot(latitude - point[0], east)
    at = np.nan_to_num(distance, nan=np.inf).argmin()
    north, east = latitude.flat[at], longitude.flat[at]
    if not distance.flat[at] <= _FURTHEST:
        raise InputError(
            f"{name} has no place near {point[0]:g},{point[1]:g}; the nearest is "
            f"{north:g},{east:g}. Give --point LATITUDE,LONGITUDE in degrees north and east."
        )
    return (latitude == north) & (longitude == east), f"The grid point is {north:g},{east:g}."


def read_netcdf(path: Path, point: Point | None) -> tuple[pd.DataFrame, list[str]]:
    """A column for each variable at each height, and notes."""
    xarray, notes = needed("xarray", path, "xarray"), []
    with damaged(path, "NetCDF file"), xarray.open_dataset(path) as data:
        if axes := coordinates(data.variables):
            north, east = xarray.broadcast(*(data[axis] for axis in axes))
            places = [dim for dim in north.dims if "time" not in dim]
            if point and places:
                chosen, note = nearest(str(path), north.values, east.values, point)
                at = np.unravel_index(chosen.argmax(), chosen.shape)
                data, notes = data.isel(dict(zip(north.dims, at, strict=True))), [note]
            elif any(data.sizes[dim] > 1 for dim in places):
                raise InputError(f"{path} {SEVERAL_PLACES}")
        if "expver" in data.dims:  # ERA5's final and recent data, each empty where the other is not
            data = data.max("expver", keep_attrs=True)
        columns = {}
        for name, values in data.data_vars.items():
            unit = f" [{values.attrs['units']}]" if values.attrs.get("units") else ""
            for level in values["height"].values if "height" in values.dims else [None]:
                series = (values if level is None else values.sel(height=level)).squeeze(drop=True)
                if series.ndim == 1 and series.dims[0] in data.indexes:
                    at_height = "" if level is None else f" at {level:g}m"
                    columns[f"{name}{at_height}{unit}"] = series.to_series()
        if not columns:
            raise InputError(f"{path} holds {dict(data.sizes)}, not one place over time.")
        return pd.DataFrame(columns).rename_axis("time").reset_index(), notes
