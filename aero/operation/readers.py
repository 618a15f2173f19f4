"""Users' files: wind records, wind histograms, power curves and efficiency tables."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from aero.core.arrays import Floats, positive_number
from aero.core.errors import InputError
from aero.core.fluid import AIR, DENSEST_GAS
from aero.core.units import find_unit
from aero.io.table import Column, Table, read_table
from aero.operation.curve import PowerCurve
from aero.operation.drivetrain import EfficiencyTable
from aero.operation.wind import Histogram, WindSeries, to_hub
from aero.solver.contract import BETZ

if TYPE_CHECKING:
    from aero.io.logs import LogFormat, Logs

_WIND = ("wind_speed", "wind", "speed", "ws", "wind_velocity", "velocity", "v", "u")
_POWER = ("power", "active_power", "p", "power_output", "output")
_FREQUENCY = ("frequency", "hours", "probability", "count", "counts", "share", "percent", "time")
_SURELY_WATTS = 30_000.0  # as kilowatts, beyond any turbine
_LARGEST_POWER = 5e7  # W: twice that of the largest turbines
_POSSIBLE_CP = (0.02, 2.0)  # a peak outside comes from a wrong unit; a duct may pass Betz's limit
_TELLING_POWER = 0.02  # of the peak: below it, rounding and the wind's scatter decide CP
_FLUID_DENSITIES = (0.5, 1.6), (950.0, 1100.0)  # kg/m³, of air and of water
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_TITLE_DENSITY = re.compile(rf"{_NUMBER} *kg ?(?:/ ?m|m\^?-3)", re.I)
_NAMED_DENSITY = re.compile(
    rf"(?:(?<!power )(?<!energy )density|\brho|ρ)(?:[\s=:,;]|of|is|[\[(](?P<first>[^\])]*)[\])])*"
    rf"(?P<value>{_NUMBER}) *(?P<last>[a-z]+/[a-z]+\^?[3³])?",
    re.I,
)
_RANGE = re.compile(rf"[\[(]?{_NUMBER} *(?:[-–]|to|, ) *{_NUMBER}[\])]?")
_WHOLES = (1, 100, 1000, 8760, 8766, 8784)  # of the time: a share, per cent, per mille, hours
_TITLE_AREA = re.compile(rf"(?:swept|rotor) area\W*{_NUMBER} *m\^?[2²]", re.I)
_TITLE_DIAMETER = re.compile(rf"diameter\W*{_NUMBER} *m\b", re.I)


def read_wind(
    logs: "Logs",
    *,
    max_gap: float = 60.0,
    log_format: "LogFormat | None" = None,
    progress: bool = False,
    hub_height: float | None = None,
    shear: float | None = None,
    height: float | None = None,
    step: float | None = None,
) -> WindSeries:
    """A wind record from a logger or from a weather service.

    It reads what `aero.field.read_log` reads, with or without times, and the files of the WIND
    Toolkit, NASA POWER, PVGIS, SAM (.srw), EnergyPlus (.epw) and ERA5 (CSV or NetCDF).

    Args:
        logs: Files, folders, patterns or a data frame.
        max_gap: A turbine keeps its state through a gap of up to this many seconds.
        log_format: Columns, units and the like, where the header does not say enough.
        progress: Show a bar on standard error.
        hub_height: In m. The file's nearest height is read, and carried to this one if the shear
            is known. Without it, the file's highest is read as it stands.
        shear: The exponent of the power law in height. By default that of the file's two nearest
            heights. If it has just one, the wind stays there and `annual_energy` warns.
        height: In m, of a wind whose file does not state it.
        step: Seconds between the rows of a file without times. Energy does not depend on it.

    Returns:
        The record. Its `notes` and `warnings` say how it was read.

    Example:
        >>> wind = read_wind("site.epw", hub_height=24, shear=0.2)  # doctest: +SKIP
    """
    from aero.io.logs import LogFormat
    from aero.io.wind_record import read_record

    hub = None if hub_height is None else positive_number("hub_height", hub_height)
    record = read_record(logs, hub, log_format or LogFormat(), progress=progress)
    notes, warnings = record.notes, record.warnings
    height = _height(record.height, height)
    if shear is None and record.shear is not None:
        shear = record.shear
        notes.append(f"The file's two heights nearest to the hub give a shear of {shear:.3f}.")
    factor, height, moved = to_hub(height, hub, shear)
    speed = record.wind_speed if factor == 1 else factor * record.wind_speed
    if record.seconds is None:
        series = _without_times(speed, step)
    elif step is None:
        series = WindSeries.from_times(record.seconds, speed, max_gap=max_gap)
    else:
        raise InputError("The wind record has times of its own, so leave out --step.")
    return replace(
        series,
        height=height,
        notes=(*notes, *moved, *series.notes),
        warnings=(*warnings, *series.warnings),
    )


def _height(stated: float | None, given: float | None) -> float | None:
    if stated is not None and given not in (None, stated):
        raise InputError(f"The file gives the wind at {stated:g} m, so leave out --wind-height.")
    return given if stated is None else stated


def _without_times(speed: Floats, step: float | None) -> WindSeries:
    if speed.size > 3 and (np.diff(speed) > 0).all():
        raise InputError(
            "The wind record has no times, and its speeds only rise, like a table's bins. "
            "Give a table of frequencies with --histogram."
        )
    note = (
        "The record has no times, so all rows count alike. If a column holds the time, name it "
        "with --column time=HEADING."
    )
    return WindSeries(speed, 3600 if step is None else step, notes=(note,), timed=step is not None)


def read_histogram(
    path: str | Path,
    *,
    hub_height: float | None = None,
    shear: float | None = None,
    height: float | None = None,
) -> Histogram:
    """How often each wind blows, from a table or from WAsP's observed wind climate (.tab).

    Args:
        path: A table has `wind_speed` (the bins' centres, or ranges such as 4-5) and `frequency`,
            `hours` or `count`.
        hub_height: In m. With `shear`, the wind is carried there.
        shear: The exponent of the power law in height.
        height: In m, of a wind whose file does not state it.

    Returns:
        The histogram, summed over all directions.
    """
    from aero.io.wind_record import is_wasp, read_wasp

    if is_wasp(path):
        speed, frequency, stated = read_wasp(path)
        notes = [f"{Path(path).name} is read as a WAsP wind climate, summed over its sectors."]
    else:
        table = read_table(path)
        speed, frequency = _bin_centres(table), table.numbers(table.column(*_FREQUENCY))
        _refuse_cumulative(table.name, frequency[np.argsort(speed)])
        stated, notes = None, table.notes
    factor, height, moved = to_hub(_height(stated, height), hub_height, shear)
    order = np.argsort(speed)
    with _naming(path):
        return Histogram(factor * speed[order], frequency[order], height, (*notes, *moved))


def _bin_centres(table: Table) -> Floats:
    """The bins may be written as ranges, such as "4-5"."""
    column = table.column(*_WIND, kind="speed")
    ranges = [match for cell in table.texts(column) if (match := _RANGE.fullmatch(cell))]
    if len(ranges) < len(table.rows):
        return table.numbers(column)
    low, high = (
        replace(table, rows=[[match[end].replace(",", ".")] for match in ranges], decimal=".")
        for end in (1, 2)
    )
    edge = replace(column, index=0)
    return (low.numbers(edge) + high.numbers(edge)) / 2


def _refuse_cumulative(name: str, frequency: Floats) -> None:
    """Shares that only rise to all of the time, or only fall from it, are running totals."""
    steps, top = np.diff(frequency), frequency.max()
    is_whole = any(0.95 * whole < top < 1.001 * whole for whole in _WHOLES)
    is_one_way = (steps >= 0).all() or (steps <= 0).all()
    if is_whole and is_one_way and np.count_nonzero(steps) > 4 and frequency.sum() > 2 * top:
        raise InputError(
            f"{name}: the frequencies run {'up to' if steps.sum() > 0 else 'down from'} {top:g}, "
            "as cumulative ones do. Give each bin's own share of the time."
        )


def read_power_curve(path: str | Path, *, area: float | None = None) -> PowerCurve:
    """A power curve from a maker's table, or from the CSV of `aero energy` or `aero field`.

    The curve remembers the density that it holds at, from a column `reference_density` or
    `density`, or from a title such as "at 1.15 kg/m³".

    Args:
        path: A table of `wind_speed` and power, with its unit: `power [W]` or `power [kW]`.
        area: The swept area in m², for a check against Betz's limit. By default from a column
            `area`, or from a title that gives the rotor's area or diameter.

    Returns:
        The curve. Its `warnings` say if no rotor of that area could follow it.
    """
    table = read_table(path)
    if table.find("normalised_power"):
        table = _first_curve(table)
        speed, power, known = _measured_curve(table)
    elif table.find("bin") and table.find("cp_std"):
        raise InputError(
            f"{path} is binned by tip-speed ratio, which gives no power curve. "
            "Write it with: aero field --preset iec --csv"
        )
    else:
        column = table.find("electric_power", kind="power") or table.column(*_POWER, kind="power")
        speed, power = _wind_speeds(table), _watts(table, column)
        stated = _constant(table, "density", "reference_density", "air_density", "density", "rho")
        known = {"density": stated or _density_in_title(table)}
        if column := table.find("regulation"):
            known["regulation"] = table.texts(column)[0].lower()
    forward = 1 if speed[0] <= speed[-1] else -1  # the two sides of a step keep their order
    order = np.lexsort([forward * np.arange(speed.size), speed])
    with _naming(path):
        curve = PowerCurve(speed[order], power[order], tuple(table.notes), **known)
        area = _swept_area(table) if area is None else positive_number("area", area)
        return replace(curve, warnings=tuple(_doubts(curve, area)))


def _first_curve(table: Table) -> Table:
    """The whole log's bins, without those of its classes."""
    if (column := table.find("curve")) is None:
        return table
    labels = [text.lower() for text in table.texts(column)]
    kept = [index for index, label in enumerate(labels) if label == labels[0]]
    rows, lines = [table.rows[i] for i in kept], [table.lines[i] for i in kept]
    note = f"only the {len(kept)} rows of the curve {labels[0]!r:.40} are read."
    readings = {column.index: note} if len(kept) < len(labels) else {}
    return replace(table, rows=rows, lines=lines, readings=readings)


def _measured_curve(table: Table) -> tuple[Floats, Floats, dict[str, Any]]:
    speed = table.numbers(table.column("normalised_wind", kind="speed"))
    power = table.numbers(table.column("normalised_power", kind="power"))
    density = _constant(table, "density", "reference_density")
    if density is None:  # version 1 normalised air to the standard, and left water as it was
        logged = float(table.numbers(table.column("density", kind="density"))[0])
        density = logged if logged > DENSEST_GAS else AIR.density
    regulation = "pitch"
    if column := table.find("regulation"):
        regulation = table.texts(column)[0].lower()
    elif (column := table.find("power")) and not np.allclose(table.numbers(column), power, 1e-4):
        regulation = "stall"  # which alone scales the power
    return speed, power, {"density": density, "regulation": regulation, "measured": True}


def _constant(table: Table, kind: str | None, *names: str) -> float | None:
    """The one value of a column that may be absent, or filled in its first row only."""
    if (column := table.find(*names, kind=kind)) is None:
        return None
    values = table.numbers(column, gaps=True)
    values = values[np.isfinite(values)]
    return float(values.mean()) if values.size else None


def _in_title(pattern: re.Pattern[str], table: Table) -> float | None:
    match = pattern.search(table.title)
    return float(match[1].replace(",", ".")) if match else None


def _density_in_title(table: Table) -> float | None:
    if (density := _in_title(_TITLE_DENSITY, table)) is not None:
        return density
    if not (match := _NAMED_DENSITY.search(table.title)):
        return None
    unit = find_unit(match["last"] or match["first"] or "", "density")
    density = float(match["value"].replace(",", ".")) * (unit.scale if unit else 1.0)
    if not any(low < density < high for low, high in _FLUID_DENSITIES):
        raise InputError(
            f"{table.name}: cannot read the density in {match[0].strip()!r}. "
            "Write it as in 'at 1.15 kg/m³'."
        )
    return density


def _swept_area(table: Table) -> float | None:
    area = _constant(table, None, "area", "swept_area") or _in_title(_TITLE_AREA, table)
    diameter = _in_title(_TITLE_DIAMETER, table)
    return area or (np.pi / 4 * diameter**2 if diameter else None)


def _doubts(curve: PowerCurve, area: float | None) -> Iterator[str]:
    """Why no turbine, or none of this area, could follow the curve."""
    peak = curve.power.max()
    if peak > _LARGEST_POWER:
        yield f"The power curve reaches {peak / 1e6:,.0f} MW, beyond any turbine. Check its unit."
    telling = (curve.power > _TELLING_POWER * peak) & (curve.wind_speed > 0)
    if area is None or not telling.any():
        return
    speed = curve.wind_speed[telling]
    cp = curve.power[telling] / (0.5 * (curve.density or AIR.density) * area * speed**3)
    found = f"a power coefficient of {cp.max():.3g} at {speed[cp.argmax()]:g} m/s on {area:.4g} m²"
    if cp.max() > _POSSIBLE_CP[1]:
        raise InputError(f"the curve needs {found}. Check its units and the rotor's size.")
    if cp.max() > BETZ:
        yield f"The power curve needs {found}. No open rotor passes Betz's limit of {BETZ:.3f}."
    elif cp.max() < _POSSIBLE_CP[0]:
        yield f"The power curve peaks at {found}. Check its units and the rotor's size."


def read_efficiency(path: str | Path) -> EfficiencyTable:
    """A generator's efficiency, for a `Drivetrain`.

    Args:
        path: A table of `efficiency` (a fraction, or headed `efficiency [%]`) against the shaft's
            `power [W]`, against `rpm`, or against every combination of the two.

    Returns:
        The table, in W and rpm.
    """
    table = read_table(path)
    efficiency = table.numbers(table.column("efficiency", "eta", kind="ratio"))
    axes = {}
    if power := table.find("shaft_power", "power", kind="power"):
        axes["power"] = _watts(table, power)
    if rpm := table.find("rpm", "rotor_speed", "speed", kind="rotation"):
        axes["rpm"] = table.numbers(rpm)
    if not axes:
        raise InputError(f"{path} needs a column 'power [W]' or 'rpm' beside the efficiency.")
    nodes = {name: np.unique(values) for name, values in axes.items()}
    shape = [values.size for values in nodes.values()]
    combinations = {*zip(*axes.values(), strict=True)}
    if not np.prod(shape) == efficiency.size == len(combinations):
        raise InputError(f"{path} must hold each value of {' with each '.join(axes)} just once.")
    order = np.lexsort([*axes.values()][::-1])
    with _naming(path):
        return EfficiencyTable(efficiency=efficiency[order].reshape(shape), **nodes)


def _wind_speeds(table: Table) -> Floats:
    return table.numbers(table.column(*_WIND, kind="speed"))


def _watts(table: Table, column: Column) -> Floats:
    power = table.numbers(column)
    if not (column.unit or column.heading == "electric_power" or power.max() > _SURELY_WATTS):
        raise InputError(
            f"{table.name}: is '{column.heading}' in W or kW? "
            "Head the column 'power [W]' or 'power [kW]'."
        )
    return power


@contextmanager
def _naming(path: str | Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
