"""The logs and downloads that are known by a signature. Any other is read as a plain table."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aero.io.formats import Format
from aero.io.layout import Layout, Row, with_units


class Conventions(NamedTuple):
    """What a format's files leave unsaid."""

    columns: Mapping[str, str] = {}
    """A pattern for whole headings, and what to add to them: a unit, a height."""
    header: str = ""
    """A pattern for the start of the header's first row, where the usual rules would miss it."""
    rows: str = "names"
    """What each row holds from there to the data: names, units, heights, or other."""
    names: Sequence[str] = ()
    """Of the columns, if the file has none."""
    height: float | None = None
    """Of the wind in m, unless a heading or the user gives one."""
    fill_values: tuple[float, ...] = ()
    whole_year: bool = False
    """Whether the rows follow each other at an even step, with no stamps to go by."""
    is_logger: bool = False
    """A sensor may stick. A weather service's winds are rounded, and repeat as a rule."""
    refusal: str = ""

    def layout(self, rows: Sequence[Row]) -> Layout | None:
        """None if the header is to be found by the usual rules."""
        starts = [i for i, row in enumerate(rows) if re.match(self.header, ",".join(row), re.I)]
        if not (starts and (self.header or self.names)):
            return None
        filled = (index for index in range(starts[0], len(rows)) if rows[index])
        at = dict(zip(self.rows.split(), filled, strict=False))
        names = rows[at["names"]] if "names" in at else self.names
        if "heights" in at:
            heights = (cell.replace(",", ".") for cell in rows[at["heights"]])
            names = [f"{name} at {height}m" for name, height in zip(names, heights, strict=False)]
        headings = with_units(names, rows[at["units"]] if "units" in at else ())
        return Layout(headings, max(at.values(), default=-1) + 1, tuple(at.values()))

    def completed(self, heading: str) -> str:
        added = [text for name, text in self.columns.items() if re.fullmatch(name, heading, re.I)]
        return " ".join([heading, *added])


def _entry(name: str, signature: str, *columns: Mapping[str, str], **more: object) -> "LogKind":
    return Format(name, signature, Conventions(*columns, **more))  # type: ignore[arg-type]


def _has(*words: str) -> str:
    """The signature of a line with all of these words."""
    return "^" + "".join(rf"(?=.*\b({word})\b)" for word in words)


LogKind = Format[Conventions]
_SAM = r"(temp(erature)?|pres(sure)?|speed|velocity|dir(ection)?)"
_EPW = {6: "temperature [°C]", 9: "pressure [Pa]", 21: "wind speed [m/s]"}
_GILL = r"\AWindView Log File[\s\S]*GILL_POLAR_TWO_AXIS"
_GILL_UNITS = {"M": "m/s", "N": "kn", "P": "mph", "K": "km/h"}  # a letter in each row

LOG_FORMATS = (
    _entry(
        "Campbell TOA5", r'^[ "]*TOA5\b', header="TOA5", rows="- names units other", is_logger=True
    ),
    *(
        _entry(
            "Gill WindView",
            rf"{_GILL}(?![\s\S]*^.,\d*,[\d.]*,(?!{letter})[MNPK],)(?=[\s\S]*,{letter},)",
            header="Log file opened",
            rows="other",
            names=["node", "dir [deg]", f"wind [{unit}]", "code", "status", "sum", "row", "time"],
            is_logger=True,
        )
        for letter, unit in _GILL_UNITS.items()
    ),
    _entry("WindView", r"\AWindView Log", refusal="only GILL_POLAR_TWO_AXIS in one unit is read."),
    _entry(
        "ENGIE SCADA",
        _has("Rs_avg", "Ds_avg", "P_avg", "Ot_avg"),
        {"Rs_avg|Rs_min|Ds_avg": "[rpm]", "P_avg": "[kW]", "Ot_avg": "[°C]"},
        is_logger=True,
    ),
    _entry(
        "EnergyPlus weather",
        r'^[ "]*DATA PERIODS\W+\d+\W+(?P<per_hour>[1-9]\d?)',
        header="DATA PERIODS",
        rows="other",
        names=[_EPW.get(position, "") for position in range(max(_EPW) + 1)],
        height=10,
        fill_values=(99.9, 999.0),
        whole_year=True,
    ),
    _entry(
        "SAM wind resource",
        rf'^([ "]*{_SAM}[ "]*[,;|\t]*)+\s*\n.*[a-z].*\s*\n[ \d.,;|\t"]+$',
        header=rf"({_SAM},?)+$",
        rows="names units heights",
        whole_year=True,
    ),
    _entry(
        "NASA POWER",
        r"-END HEADER-\W*PARAMETER\W.*JAN",
        refusal="monthly means cannot give an energy. Download hourly data.",
    ),
    _entry(
        "NASA POWER",
        "-END HEADER-",
        {r"WS\d+M|[UV]\d+M": "[m/s]", "T2M|TS": "[°C]", "PS": "[kPa]"},
        header=r"(.*,)?YEAR,",
    ),
    _entry(
        "PVGIS",
        r'^[ "]*Latitude \(decimal degrees\)',
        {"WS10m": "[m/s]", "T2m": "[°C]", "SP": "[Pa]"},
        header=r"time\b",
    ),
    _entry("WIND Toolkit", r'^[ "]*SiteID[ "]*[,;\t][ "]*\d', header="Year,"),
    _entry(
        "NSRDB",
        r"\A\W*Source\W+Location ID.*\s+\W?NSRDB",
        {"Wind Speed": "[m/s]", "Temperature": "[°C]", "Pressure": "[hPa]"},
        header="Year,",
        height=2,
    ),
    _entry("TMY3", r"^\W*Date \(MM/DD/YYYY\).*ETR \(", header=r"Date \(", height=10),
    _entry("NDBC", r"^\W*(YY)+\W+MM\W+DD\W+hh\W.*\bWSPD\b", fill_values=(99.0, 999.0)),
    _entry(
        "ERA5",
        _has("u100?", "v100?", "latitude|valid_time"),
        {"[uv]100?": "[m/s]", "t2m": "[K]", "sp": "[Pa]"},
    ),
    _entry("Open-Meteo", _has("latitude", "utc_offset_seconds")),
    _entry("Meteostat", _has("wspd", "wpgt|tsun|coco|tavg|dwpt|wspd_source"), {"wspd": "[km/h]"}),
    _entry("MIDAS", _has("src_id", "rec_st_ind"), {"(mean_)?wind_speed": "[kn]"}),
    _entry("NOAA GSOD", _has("WDSP", "MXSPD"), {"WDSP": "[kn]"}, fill_values=(999.9,)),
    # These come in either unit and do not say which, so the reader asks.
    _entry("Visual Crossing", _has("feelslike", "windspeed"), {"windspeed": "[km/h or mph]"}),
    _entry("WeeWX", _has("usUnits", "windSpeed"), {"windSpeed": "[mph, km/h or m/s]"}),
    _entry("Bright Sky", _has("source_id", "wind_gust_speed"), {"wind_speed": "[km/h or m/s]"}),
    _entry("NOAA LCD", _has("HourlyWindSpeed"), {"HourlyWindSpeed": "[mph or m/s]"}),
    _entry("NOAA CO-OPS", _has("Velocity_Major", "meanEbbDir"), {"Velocity_Major": "[kn or cm/s]"}),
    _entry("a bare list", r"\A\s*(\d{1,2}([.,]\d+)? *\n\s*){12}", rows="", names=["wind_speed"]),
)
