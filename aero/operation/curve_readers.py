"""Users' tables of a turbine: power curves and efficiencies."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aero.core.arrays import Floats, positive_number
from aero.core.errors import InputError
from aero.core.fluid import AIR, DENSEST_GAS
from aero.core.units import find_unit
from aero.io.table import Column, Table, read_table
from aero.io.text import is_reading, parse_number, parse_reading
from aero.operation.curve import PowerCurve, is_test_report
from aero.operation.drivetrain import EfficiencyTable
from aero.operation.readers import WIND_HEADINGS, Choices, naming
from aero.solver.contract import BETZ

_POWER = ("electric_power", "power", "active_power", "p", "power_output", "output")
_SHARE_OF_RATING = (
    *("normalised_power", "normalized_power", "relative_power", "power_fraction"),
    *("capacity_factor", "p/p_rated", "p/p_r", "p/p_n", "p/p_nom", "p/p_max", "power/rated_power"),
)
_EFFICIENCY = ("efficiency", "eta", "η", "wirkungsgrad", "rendement", "rendimiento", "rendimento")
_SURELY_WATTS = 30_000.0  # as kilowatts, beyond any turbine
_LARGEST_POWER = 5e7  # W: twice that of the largest turbines
_PEAK_OVER_RATING = (0.8, 1.3)
_POSSIBLE_CP = (0.02, 2.0)  # a peak outside comes from a wrong unit; a duct may pass Betz's limit
_TELLING_POWER = 0.02  # of the peak: below it, rounding and the wind's scatter decide CP
_FLUID_DENSITIES = (0.5, 1.6), (950.0, 1100.0)  # kg/m³, of air and of water
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_GROUPED = r"(\d+(?:[ .,]\d{3})*(?:[.,]\d+)?)"
_DENSITY = re.compile(rf"{_NUMBER}[\s,;]*(?:kg[ ·]?(?:/ ?m|m\^?[-⁻][3³])|(lb)[sm]?/ft)", re.I)
_NORMALISED = re.compile(r"(?:normali[sz]ed|corrected|adjusted) to.*", re.I)
_NAMED_DENSITY = re.compile(
    r"(?:(?<!power )(?<!energy )density|dichte|densidad|densité(?: de l.air)?|\brho|ρ)"
    rf"(?:[\s=:,;]|of|is|[\[(](?P<first>[^\])]*)[\])])*"
    rf"(?P<value>{_NUMBER}) *(?P<last>[a-z]+/[a-z]+\^?[3³])?",
    re.I,
)
_AREA = re.compile(rf"(?:swept|rotor) area\W*{_GROUPED} *m\^?[2²]", re.I)
_DIAMETER = re.compile(rf"diameter\W*{_NUMBER} *m\b", re.I)
_RATING = re.compile(rf"(?:rated|rating|nominal)(?: power| at)?\W*{_GROUPED}[ ,;]*([kM]?W)\b", re.I)
_STALL = re.compile(  # active stall holds the rating, as pitch does
    r"(?<!active.)(?<!no[tn].)stall[ -]?(regul|control|(ge)?regel)"
    r"|(regulation|control|regelung)\W+(passive )?stall",
    re.I,
)


def read_power_curve(
    path: str | Path,
    *,
    area: float | None = None,
    rated_power: float | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> PowerCurve:
    """A power curve from a maker's table, or from the CSV of `aero energy` or `aero field`.

    The curve remembers the density that it holds at and how the turbine is regulated, from the
    columns `density` and `regulation`, or from a title or a footnote such as "at 1.15 kg/m³".

    Args:
        path: A table of `wind_speed` and power, with its unit: `power [W]` or `power [kW]`.
        area: The swept area in m², for a check against Betz's limit. By default from a column
            `area`, or from a title that gives the rotor's area or diameter.
        rated_power: In W, of a curve that is normalised to its rating. By default from a title
            such as "Rated power 10 kW".
        columns: The headings of `wind_speed` and `power`, where they are not recognised.
        units: Their units, as in `{"power": "kW"}`, in place of the file's.

    Returns:
        The curve. Its `warnings` say if no rotor of that area could follow it.
    """
    table = read_table(path)
    choices = Choices("--curve-", ("wind_speed", "power"), columns or {}, units or {})
    known: dict[str, Any]
    doubts: list[str] = []
    if table.find("normalised_power") and table.find("normalised_wind"):
        table = _first_curve(table)
        speed, power, known = _measured_curve(table)
    elif table.find("bin") and table.find("cp_std"):
        raise InputError(
            f"{path} is binned by tip-speed ratio, which gives no power curve. "
            "Write it with: aero field --preset iec --csv"
        )
    else:
        speed = table.numbers(choices.column(table, "wind_speed", *WIND_HEADINGS, kind="speed"))
        column = choices.column(table, "power", *_POWER, *_SHARE_OF_RATING, kind="power")
        power = _power(table, column, rated_power)
        stated = _constant(table, "density", "reference_density", "air_density", "density", "rho")
        densities = [stated] if stated else _densities(table, column.heading)
        if len(densities) > 1:
            doubts.append(
                f"The curve is taken to hold at {densities[0]:g} kg/m³, but its file also names "
                f"{densities[1]:g}. A column 'density' settles it."
            )
        known = {"density": densities[0] if densities else None}
        known["regulation"] = _regulation(table) or "pitch"
    forward = 1 if speed[0] <= speed[-1] else -1  # the two sides of a step keep their order
    order = np.lexsort([forward * np.arange(speed.size), speed])
    speed, power = speed[order], power[order]
    if table.find("electric_power"):  # written here, so in m/s and W
        table.readings.clear()
    else:
        known.setdefault("measured", is_test_report(speed, power))
    with naming(path):
        curve = PowerCurve(speed, power, tuple(_without_used_text(table).notes), **known)
        area = _swept_area(table) if area is None else positive_number("area", area)
        return replace(curve, warnings=(*doubts, *_doubts(curve, area)))


def _power(table: Table, share: Column, rating: float | None) -> Floats:
    """In W, from a column of power or of its share of the rating."""
    named = table.find(*_SHARE_OF_RATING)
    is_share = rating is not None or (named and named.index == share.index)
    is_share = (
        is_share or re.search(r"%|\W-\W", share.heading + table.texts(share)[-1])
    ) and not share.unit
    if not (is_share or re.match(r"%|per ?cent|p\.?u\b", share.unit)):
        if rating is not None:
            raise InputError("--rated-power is for a rotor, or a curve normalised to its rating.")
        return _watts(table, share, "--curve-unit power=kW, or --rated-power if it is normalised")
    values = table.numbers(replace(share, kind="ratio", unit=""))
    values /= 100 if values.max() > 10 else 1
    if rating is None and (match := _RATING.search(table.remarks)):
        rating = parse_reading(f"{_number(match[1], table)} {match[2].upper()}", "power", ".")
    if rating is None or not _PEAK_OVER_RATING[0] < values.max() < _PEAK_OVER_RATING[1]:
        raise InputError(
            f"{table.name}: '{share.heading}' is read as a share of the rating, and peaks at "
            f"{values.max():.3g}. A share needs --rated-power, and a power --curve-unit power=kW."
        )
    rating = positive_number("rated_power", rating)
    table.readings[share.index] = f"'{share.heading}' is a share of the rated {rating:,.0f} W."
    return values * rating


def _watts(table: Table, column: Column, option: str = "") -> Floats:
    power = table.numbers(column)
    if not (column.unit or column.heading == "electric_power" or power.max() > _SURELY_WATTS):
        raise InputError(
            f"{table.name}: is '{column.heading}' in W or kW? Head the column 'power [W]' or "
            f"'power [kW]'{option and f', or give {option}'}."
        )
    return power


def _regulation(table: Table) -> str | None:
    if column := table.find("regulation"):
        return re.sub(r"^passive |\W?(regulat|control)\w*$", "", table.texts(column)[0].lower())
    return "stall" if _STALL.search(table.remarks) else None


def _without_used_text(table: Table) -> Table:
    """So that no note calls a footnote unused that gave the density, the size or the regulation."""
    used = (_DENSITY, _NAMED_DENSITY, _AREA, _DIAMETER, _STALL)
    lines = {row: text.split("\n") for row, text in table.captions.items()}
    unused = {row: [t for t in lines[row] if not any(p.search(t) for p in used)] for row in lines}
    return replace(table, captions={row: "\n".join(texts) for row, texts in unused.items()})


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
    logged_power = table.find("power")
    is_scaled = logged_power and not np.allclose(table.numbers(logged_power), power, 1e-4)
    regulation = _regulation(table) or ("stall" if is_scaled else "pitch")  # stall scales the power
    for column in (table.column("normalised_wind"), table.column("normalised_power")):
        table.readings.pop(column.index, None)  # written here, so in m/s and W
    return speed, power, {"density": density, "regulation": regulation, "measured": True}


def _constant(table: Table, kind: str | None, *names: str) -> float | None:
    """The one value of a column that may be absent, or filled in its first row only."""
    if (column := table.find(*names, kind=kind)) is None:
        return None
    values = table.numbers(column, gaps=True)
    values = values[np.isfinite(values)]
    return float(values.mean()) if values.size else None


def _number(text: str, table: Table) -> float | None:
    """The table's own decimal mark settles one like 3,000."""
    return parse_number(text, table.decimal) or parse_number(text, ",.".strip(table.decimal))


def _in_text(pattern: re.Pattern[str], table: Table) -> float | None:
    match = pattern.search("\n".join([table.remarks, *table.headings]))
    return _number(match[1], table) if match else None


def _densities(table: Table, heading: str) -> list[float]:
    """Those in the power's heading, or that it is normalised to, or else anywhere in the file."""
    beside = [cell for row in table.rows for cell in row if not is_reading(cell)]
    text = "\n".join([table.remarks, *table.headings, *beside])
    text = re.sub(r"(?i)(water density\W*1)[,.](?=0\d\d)", r"\1", text)  # 1,025 kg/m³
    for place in (heading, "\n".join(_NORMALISED.findall(text)), text):
        if found := _DENSITY.findall(place):
            written = (
                f"{value.replace(',', '.')} {'lb/ft3' if lb else 'kg/m3'}" for value, lb in found
            )
            return [*dict.fromkeys(parse_reading(each, "density", ".") or 0.0 for each in written)]
    if not (match := _NAMED_DENSITY.search("\n".join([table.remarks, *beside]))):
        return []
    unit = find_unit(match["last"] or match["first"] or "", "density")
    density = float(match["value"].replace(",", ".")) * (unit.scale if unit else 1.0)
    if not any(low < density < high for low, high in _FLUID_DENSITIES):
        raise InputError(
            f"{table.name}: cannot read the density in {match[0].strip()!r}. "
            "Write it as in 'at 1.15 kg/m³'."
        )
    return [density]


def _swept_area(table: Table) -> float | None:
    area = _constant(table, None, "area", "swept_area") or _in_text(_AREA, table)
    diameter = _in_text(_DIAMETER, table)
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
    efficiency = table.shares(table.column(*_EFFICIENCY, kind="ratio"), 0.011)
    axes = {}
    if power := table.find(
        "shaft_power", "power", "leistung", "puissance", "potencia", kind="power"
    ):
        axes["power"] = _watts(table, power)
    if rpm := table.find("rpm", "rotor_speed", "speed", "drehzahl", kind="rotation"):
        axes["rpm"] = table.numbers(rpm)
    if not axes:
        raise InputError(f"{path} needs a column 'power [W]' or 'rpm' beside the efficiency.")
    nodes = {name: np.unique(values) for name, values in axes.items()}
    shape = [values.size for values in nodes.values()]
    combinations = {*zip(*axes.values(), strict=True)}
    if not np.prod(shape) == efficiency.size == len(combinations):
        raise InputError(f"{path} must hold each value of {' with each '.join(axes)} just once.")
    order = np.lexsort([*axes.values()][::-1])
    with naming(path):
        return EfficiencyTable(efficiency=efficiency[order].reshape(shape), **nodes)
