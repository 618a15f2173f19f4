"""Wind records as people download them, and the heights at which they hold.

A download's own layout is turned into a plain table here. Its stamps, units and fill values are
then read by `aero.io.logs`, as those of any other log are.
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.units import find_unit, units_of
from aero.io.layout import split_line
from aero.io.logs import Log, LogFormat, Logs
from aero.io.logs.columns import air_density, channel_candidates, parse_headings
from aero.io.logs.sources import Opener, list_files
from aero.io.logs.stream import LogStream, collect
from aero.io.text import exists, is_number, is_text, parse_number, read_bytes, read_head, read_text

_HOURS_A_YEAR = 8760
_EPW_COLUMNS = {6: "temperature [°C]", 9: "pressure [Pa]", 21: "wind speed at 10m [m/s]"}
_NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_HEIGHT = re.compile(r"(?<![\d.])([1-9]\d*(?:\.\d+)?)[ _]?(m|met[er]+s?|ft)(?![a-z/]| s)", re.I)
_COMPONENTS = (  # as in u100, 100u and 100m_u_component_of_wind
    re.compile(r"(?P<axis>[uv])_?(?:(?P<height>[1-9]\d+)m?)?", re.I),
    re.compile(r"(?P<height>[1-9]\d+)(m[_ ]| met[er]+ )?(?P<axis>[uv])([_ ].*component.*)?", re.I),
    re.compile(r"(?P<axis>[uv])_component_of_wind_(?P<height>[1-9]\d+)m", re.I),
)
_AIR_COLUMNS = {  # the headings, and the range of a mean in Pa or K
    "pressure": (re.compile(r"(ps|sp|(surface )?(air )?pres(sure)?)\b", re.I), 5e4, 1.1e5),
    "temperature": (re.compile(r"(t2m|(air )?temp(erature)?)\b", re.I), 230, 320),
}


class WindRecord(NamedTuple):
    """The wind at one height of a file."""

    seconds: Floats | None
    """The time of each sample. None if the file has no times."""
    wind_speed: Floats
    height: float | None
    """In m, if the file states it."""
    shear: float | None
    """The power-law exponent between this height and the next, if the file has two."""
    notes: list[str]
    warnings: list[str]


class WindClimate(NamedTuple):
    """A histogram of the wind from all directions."""

    wind_speed: Floats
    frequency: Floats
    height: float | None


def read_record(
    logs: Logs, hub_height: float | None, log_format: LogFormat, *, progress: bool = False
) -> WindRecord:
    """The wind at the height nearest to `hub_height`, or else at the highest in the files."""
    files = [] if isinstance(logs, pd.DataFrame) else list_files(logs)
    kind, frame = _downloads(files)
    source: Logs = logs if isinstance(logs, pd.DataFrame) else files
    notes, warnings = [], []
    if frame is not None:
        source, notes = frame, [f"{files[0].name} is read as {kind}.", *_density_note(frame)]
        log_format = replace(log_format, keep_stuck=True)  # a station's rounded winds repeat
    headings = _headings(source)

    def read(columns: dict[str, str]) -> Log:
        chosen = replace(log_format, columns={**log_format.columns, **columns})
        try:
            stream = LogStream(
                source, ["wind_speed"], (), chosen, show_progress=progress, untimed=True
            )
            stream.keep_sign = True
            return collect(stream)
        except InputError as error:
            text = str(error).replace("the data frame", str(files[0])) if files else str(error)
            if "occur twice" in text and any(name.lower().startswith("lat") for name in headings):
                text = "The wind record holds several places. Select one grid point."
            raise InputError(text) from None

    told = log_format.columns.keys() & {"wind_speed", "wind_u", "wind_v"}
    levels = {} if told else _levels(headings)
    heights = _by_nearness([height for height in levels if height], hub_height)
    log = read(levels[heights[0]] if heights else levels.get(None, {}))
    used = [use for use in log.account.mapping if use.channel.startswith("wind")]
    speed, shear = log.frame["wind_speed"], None
    if len(heights) > 1 and hub_height is None:
        warnings.append(
            f"The file has the wind at {', '.join(f'{h:g}' for h in sorted(heights))} m, and the "
            "highest is used. Give --hub-height."
        )
    elif len(heights) > 1 and hub_height != heights[0]:
        with suppress(InputError):  # without the second height, the first is used as it stands
            shear = _exponent(speed, read(levels[heights[1]]).frame["wind_speed"], *heights[:2])
    notes += [f"{use.channel} is the column '{use.column}', in {use.unit}." for use in used]
    notes += [f"Rows left out, {why}: {count}." for why, count in log.account.dropped.items()]
    notes += log.account.notes
    seconds, values = log.seconds if log.account.timed else None, speed.to_numpy()
    if log.account.dated and (typical := _as_one_year(pd.DatetimeIndex(speed.index))) is not None:
        order = np.argsort(typical, kind="stable")
        seconds, values = typical[order], values[order]
        notes.append("The months come from different years, and are joined as one typical year.")
    if seconds is not None and not log.account.dated and _counts_a_year(log):
        warnings.append(
            f"The record has the {log.account.rows} rows of a year, but its times span only "
            f"{seconds[-1] / 3600:.3g} h. If they are not seconds, give --unit time=h or time=min."
        )
    height = _stated_height(used[0].column)
    return WindRecord(seconds, values, height, shear, notes, [*warnings, *log.account.warnings])


def _headings(source: Logs) -> Sequence[str]:
    if isinstance(source, pd.DataFrame):
        return [*map(str, source.columns)]
    for path in list_files(source):
        try:
            return Opener()(path).headings
        except InputError:
            continue  # the log reader says why
    return ()


def _component(heading: str) -> re.Match[str] | None:
    name = re.sub(r"[\[(].*", "", heading).strip()
    return next(filter(None, (pattern.fullmatch(name) for pattern in _COMPONENTS)), None)


def _stated_height(heading: str) -> float | None:
    if part := _component(heading):
        return float(part["height"]) if part["height"] else None
    if match := _HEIGHT.search(heading):
        unit = find_unit(match[2], "length")
        return float(match[1]) * (unit.scale if unit else 1.0)
    return None


def _levels(headings: Sequence[str]) -> dict[float | None, dict[str, str]]:
    """The columns that give the wind at each height; nothing where the log reader knows best."""
    speeds: dict[float | None, list[str]] = {}
    parts: dict[float | None, dict[str, str]] = {}
    for text in headings:
        if part := _component(text):
            parts.setdefault(_stated_height(text), {})[f"wind_{part['axis'].lower()}"] = text
        elif channel_candidates("wind_speed", parse_headings([_HEIGHT.sub(" ", text)])):
            speeds.setdefault(_stated_height(text), []).append(text)
    if None in speeds or any(len(texts) > 1 for texts in speeds.values()):
        return {}
    pairs = {height: columns for height, columns in parts.items() if len(columns) == 2}
    return pairs | {height: {"wind_speed": texts[0]} for height, texts in speeds.items()}


def _by_nearness(heights: list[float], hub: float | None) -> list[float]:
    """The height nearest to the hub, then the next on the hub's other side if there is one."""
    if hub is None or not heights:
        return sorted(heights, reverse=True)
    nearest, *others = sorted(heights, key=lambda height: abs(math.log(height / hub)))
    return [nearest, *sorted(others, key=lambda height: (height > hub) == (nearest > hub))]


def _exponent(
    speed: "pd.Series[float]", other: "pd.Series[float]", height: float, other_height: float
) -> float | None:
    """Of the power law through the two mean speeds, over the times that both have."""
    mean, other_mean = (column.mean() for column in speed.align(other, join="inner"))
    if not (mean > 0 and other_mean > 0):
        return None
    return math.log(mean / other_mean) / math.log(height / other_height)


def _as_one_year(index: pd.DatetimeIndex) -> Floats | None:
    """Seconds from New Year, if the months are drawn from different years and none comes twice."""
    if (index[-1] - index[0]).days < 367:
        return None
    if index[0].hour or index[0].minute:  # stamps that end their hour reach into the next month
        index = index - pd.Timedelta(seconds=1)
    months = np.unique(index.year * 12 + index.month)
    if months.size < 6 or np.unique(months % 12).size < months.size:
        return None
    seconds = (index - index.to_period("Y").to_timestamp()).total_seconds().to_numpy()
    if not ((index.month == 2) & (index.day == 29)).any():
        return np.asarray(seconds - 86_400 * (index.is_leap_year & (index.month > 2)))
    return np.asarray(seconds + 86_400 * (~index.is_leap_year & (index.month > 2)))


def _counts_a_year(log: Log) -> bool:
    """Whether the rows are as many as a year's hours or ten minutes, and numbered as those."""
    per_hour = log.account.rows / _HOURS_A_YEAR
    if log.account.rows % (_HOURS_A_YEAR + 24) == 0:
        per_hour = log.account.rows / (_HOURS_A_YEAR + 24)
    return per_hour in (1, 2, 4, 6, 12) and round(log.account.step * per_hour) in (1, 60, per_hour)


def _density_note(frame: pd.DataFrame) -> Iterable[str]:
    """The site's air, which a download often knows and the user may not think of."""
    pressure, temperature = (_typical(frame, kind) for kind in _AIR_COLUMNS)
    if pressure and temperature:
        density = air_density(np.array(pressure), np.array(temperature))
        yield f"The file's air is typically {density:.3f} kg/m³. To use that, give --density."


def _typical(frame: pd.DataFrame, kind: str) -> float | None:
    """The median pressure or temperature in SI, by its heading's unit or the one that fits."""
    pattern, low, high = _AIR_COLUMNS[kind]
    for heading in filter(pattern.match, frame.columns):
        values = pd.to_numeric(frame[heading], errors="coerce")
        median = values[values > -99].median()
        written = find_unit(parse_headings([heading])[0].unit, kind)
        for unit in [written] if written else units_of(kind):
            if low < median * unit.scale + unit.offset < high:
                return float(median * unit.scale + unit.offset)
    return None


def _downloads(files: Sequence[Path]) -> tuple[str, pd.DataFrame | None]:
    """What kind of download the files are, and all their rows. None for ordinary logs."""
    found = [_download(path) for path in files[:1]]
    if not any(found):
        return "", None
    found += map(_download, files[1:])
    kinds, frames = zip(*(each or ("", None) for each in found), strict=True)
    if len(set(kinds)) > 1:
        raise InputError(f"{files[0]} is {kinds[0]}, but not all files are. Give one kind.")
    frame = pd.concat(frames, ignore_index=True)
    if "step" in frames[0].attrs:  # such years follow each other without dates
        frame["time [s]"] = np.arange(len(frame)) * frames[0].attrs["step"]
    return kinds[0], frame


def _download(path: Path) -> tuple[str, pd.DataFrame] | None:
    if read_bytes(path, head=4) in _NETCDF_MARKS:
        return "NetCDF", _netcdf(path)
    if not is_text(path):
        return None
    if is_wasp(path):
        raise InputError(f"{path} is a WAsP histogram, not a record in time. Use --histogram.")
    head = read_head(path)[:20_000]
    for kind, (mark, reader) in _FORMATS.items():
        if re.search(mark, head, re.IGNORECASE | re.MULTILINE):
            try:
                return kind, reader(_rows(read_text(path)))
            except InputError as error:
                raise InputError(f"{path}, read as {kind}: {error}") from None
    return None


def _rows(text: str) -> list[list[str]]:
    """The rows that are not empty, parted as the middle of the file is."""
    lines = [line for line in text.split("\n") if line.strip()]
    middle = "".join(lines[len(lines) // 2 :][:20])
    delimiter = next((mark for mark in "\t;|," if mark in middle), ",")
    return [row for line in lines if (row := split_line(line, delimiter))]


def _frame(headings: Sequence[str], rows: Iterable[list[str]]) -> pd.DataFrame:
    """The rows that hold a number. Footnotes and repeated headers do not."""
    width = len(headings)
    body = [row for row in rows if any(map(is_number, row))]
    if not body:
        raise InputError("it has no rows of data.")
    if 2 * sum(len(row) > width for row in body) > len(body):
        raise InputError(f"its rows have more cells than its {width} headings.")
    frame = pd.DataFrame([(row + [""] * width)[:width] for row in body], columns=[*headings])
    unavailable = [name for name in frame if frame[name].iloc[:1000].eq("N/A").all(axis=None)]
    return frame.loc[:, ~frame.columns.duplicated()].drop(columns=unavailable)


def _below_preamble(rows: list[list[str]]) -> pd.DataFrame:
    """The table whose header names the time, under any text and smaller tables."""
    for index, row in enumerate(rows[:200]):
        if {"PARAMETER", "JAN"} <= {*map(str.upper, row)}:
            raise InputError("monthly means cannot give an energy. Download hourly data.")
        is_header = len(row) > 2 or row[0].lower().startswith("time")
        if is_header and any(re.match(r"(year|time)\b(?! ?zone)", cell, re.I) for cell in row):
            return _frame(row, rows[index + 1 :])
    raise InputError("it has no header row with the year or the time.")


def _epw(rows: list[list[str]]) -> pd.DataFrame:
    """Eight lines of header, then fixed columns. The wind is a station's, so at 10 m."""
    periods = next((row for row in rows[:20] if row[0].upper() == "DATA PERIODS"), [])
    if not (per_hour := parse_number("".join(periods[2:3]))) or per_hour < 1:
        raise InputError("no DATA PERIODS line gives the records in an hour.")
    body = [row for row in rows[rows.index(periods) + 1 :] if len(row) > max(_EPW_COLUMNS)]
    frame = _frame([*_EPW_COLUMNS.values()], ([row[i] for i in _EPW_COLUMNS] for row in body))
    frame.attrs["step"] = 3600 / per_hour
    return frame


def _srw(rows: list[list[str]]) -> pd.DataFrame:
    """Rows of names, units and heights, then one year without stamps."""
    named = (i for i, row in enumerate(rows) if re.fullmatch(_SRW_NAME, row[0], re.I))
    first = next(named, len(rows))
    if len(rows) < first + 4:
        raise InputError("it has no rows of data.")
    names, units, heights, *body = rows[first:]
    numbers = [parse_number(cell.replace(",", ".")) for cell in heights]
    if not len(names) == len(units) == len(heights) or None in numbers:
        raise InputError("each column needs a name, a unit and a height in m.")
    headings = [
        f"{re.sub('(?i)speed|velocity', 'wind speed', name)} at {height:g}m [{unit}]"
        for name, unit, height in zip(names, units, numbers, strict=True)
    ]
    frame = _frame(headings, body)
    per_hour, rest = divmod(len(frame), _HOURS_A_YEAR)
    frame.attrs["step"] = 3600 / (1 if rest else per_hour)
    return frame


def _bare_speeds(rows: list[list[str]]) -> pd.DataFrame:
    return pd.DataFrame({"wind_speed": [",".join(row) for row in rows]})


def _netcdf(path: Path) -> pd.DataFrame:
    """One grid point of a reanalysis such as ERA5."""
    try:
        import xarray
    except ImportError:
        raise InputError(
            f"{path} is NetCDF, which needs: pip install 'rotor-aero[xarray]'"
        ) from None
    try:
        with xarray.open_dataset(path) as dataset:
            point = dataset.squeeze(drop=True).reset_coords(drop=True)
            sizes = dict(point.sizes)
            frame = point.to_dataframe() if len(sizes) == 1 else None
            units = {name: point[name].attrs.get("units", "") for name in point.data_vars}
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path} as NetCDF: {error!s:.120}") from None
    if frame is None:
        raise InputError(f"{path} holds {sizes}, not one place over time. Select one grid point.")
    headings = {name: f"{name} [{unit}]" for name, unit in units.items() if unit}
    return frame.rename(columns=headings).rename_axis("time").reset_index()


_SRW_NAME = r"(temp(erature)?|pres(sure)?|speed|velocity|dir(ection)?)"
_CELL = r'[ "]*'
_FORMATS: dict[str, tuple[str, Callable[[list[list[str]]], pd.DataFrame]]] = {
    "an EnergyPlus weather file": (rf"^{_CELL}DATA PERIODS", _epw),
    "a SAM wind resource file": (
        rf"^({_CELL}{_SRW_NAME}{_CELL}[,;|\t]*)+\s*\n.*[a-z].*\s*\n[ \d.,;|\t\"]+$",
        _srw,
    ),
    "a NASA POWER file": (r"-END HEADER-", _below_preamble),
    "a PVGIS file": (rf"^{_CELL}Latitude \(decimal degrees\)", _below_preamble),
    "a WIND Toolkit file": (rf"^{_CELL}SiteID{_CELL}[,;\t]{_CELL}\d", _below_preamble),
    "a bare list of speeds in m/s": (r"\A\s*(\d{1,2}([.,]\d+)? *\n\s*){12}", _bare_speeds),
}


def is_wasp(path: str | Path) -> bool:
    """Whether a file is an observed wind climate of WAsP, whose name usually ends in .tab."""
    if not (exists(path) and Path(path).is_file() and is_text(path)):
        return False
    return _wasp_start(read_head(path).split("\n", 20)[:20]) is not None


def _wasp_numbers(line: str) -> list[float | None]:
    return [parse_number(cell.strip('"').replace(",", ".")) for cell in line.split()]


def _wasp_start(lines: list[str]) -> int | None:
    """The line of the mast's place, if the lines from there have WAsP's lengths."""
    rows = {index: row for index, line in enumerate(lines) if (row := _wasp_numbers(line))}
    numeric = [index for index, row in rows.items() if index and None not in row]
    if len(numeric) < 4:
        return None
    place, sectors, shares, first = (rows[index] for index in numeric[:4])
    fits = len(place) == 3 and len(sectors) in (3, 4) and len(first) - 1 == sectors[0]
    return numeric[0] if fits and (len(shares) == sectors[0] or len(sectors) == 4) else None


def read_wasp(path: str | Path) -> WindClimate:
    """WAsP's observed wind climate, summed over its sectors.

    Under a title come the latitude, longitude and height; the number of sectors, a factor on the
    speeds and an offset of the directions; and each sector's share of the time. Each further row
    holds a bin's upper edge, and its share of each sector's time.
    """
    rows: list[Floats] = []
    lines = read_text(path).split("\n")
    start = _wasp_start(lines[:20]) or 1
    for number, line in enumerate(lines[start:], start + 1):
        row = _wasp_numbers(line)
        if len(rows) == 1 and any(row[3:]):
            raise InputError(f"{path} is variant {row[3]} of WAsP's format. Save the plain one.")
        if None in row or (len(rows) > 2 and row and len(row) != len(rows[2]) + 1):
            raise InputError(f"{path}, line {number}: not a speed and a number for each sector.")
        rows += [np.array(row, np.float64)] if row else []
    place, (_, factor, *_), shares, *bins = rows
    table = np.array(bins)
    edges, totals = factor * np.append(0, table[:, 0]), table[:, 1:].sum(axis=0)
    frequency = table[:, 1:] @ (shares / np.where(totals > 0, totals, 1))
    return WindClimate((edges[1:] + edges[:-1]) / 2, frequency, float(place[2]) or None)
