"""From the flags of `aero field` to its steps, and from its result to what it prints."""

import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

from aero import field
from aero.cli import output
from aero.cli.options import numbers
from aero.cli.site_options import pairs, split
from aero.core.errors import InputError
from aero.field import FieldResult, LogAccount
from aero.field import result as tables
from aero.field.procedure import find_procedure


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def log_format(
    mapping: Path | None, columns: list[str] | None, units: list[str] | None, **others: Any
) -> field.LogFormat:
    """Flags take precedence over the mapping file."""
    base = field.LogFormat() if mapping is None else field.LogFormat.from_file(mapping)
    return replace(
        base,
        columns={**base.columns, **pairs("--column", columns, "wind_speed=WS1")},
        units={**base.units, **pairs("--unit", units, "power=kW")},
        **given(**others),
    )


def with_filters(
    preset: str,
    *,
    sector: str | None,
    max_yaw_error: float | None,
    min_rpm: float | None,
    steady: str | None,
    min_power: float | None,
    exclude: list[str] | None,
    without: list[str] | None,
) -> field.Procedure:
    procedure = find_procedure(preset)
    periods = tuple(split("--exclude", text, "/", "START/END") for text in exclude or ())
    filters = (
        field.Excluded(periods) if periods else None,
        None if sector is None else field.Sector(*_two("--sector", sector, "330:30")),
        None if max_yaw_error is None else field.YawError(max_yaw_error),
        None if min_rpm is None else field.LowSpeed(min_rpm),
        None if steady is None else field.Unsteady(*_two("--steady", steady, "5:1")),
        None if min_power is None else field.LowPower(min_power),
    )
    for test in filter(None, filters):
        procedure = procedure.with_filter(test)
    for name in (word for text in without or () for word in text.split(",")):
        procedure = procedure.without(name.strip().lower().replace("_", "-"))
    return procedure


def with_bins(
    procedure: field.Procedure, width: float | None, min_count: int | None, **power_curve: Any
) -> field.Procedure:
    settings = given(**power_curve)
    if settings and not isinstance(procedure.bins, field.WindBins):
        raise InputError(f"--{next(iter(settings)).replace('_', '-')} is for --preset iec.")
    bins = replace(procedure.bins, **given(width=width, min_count=min_count), **settings)
    return replace(procedure, bins=bins)


def with_curves(
    procedure: field.Procedure,
    classes: str | None,
    ti_classes: str | None,
    fit: str | None,
    smoothing: float | None,
) -> field.Procedure:
    kinds = {"wind": field.WindClasses(), "ti": field.TiClasses(), "none": None}
    fits = {"spline": field.Spline(), "cubic": field.Cubic()}
    if classes is not None:
        procedure = replace(procedure, classes=_choice("--classes", classes, kinds))
    if ti_classes is not None:
        edges = tuple(numbers("--ti-classes", ti_classes))
        procedure = replace(procedure, classes=field.TiClasses(edges))
    if fit is not None:
        procedure = replace(procedure, fit=_choice("--fit", fit, fits))
    if smoothing is None:
        return procedure
    if not isinstance(procedure.fit, field.Spline):
        raise InputError("--smoothing is for a spline. Add --fit spline.")
    return replace(procedure, fit=replace(procedure.fit, p=smoothing, adaptive=False))


def _choice(flag: str, word: str, known: dict[str, Any]) -> Any:
    if word.lower() not in known:
        raise InputError(f"{flag} must be one of {', '.join(known)}, not {word!r:.40}.")
    return known[word.lower()]


def _two(flag: str, text: str, example: str) -> tuple[float, float]:
    try:
        first, second = map(float, text.replace(",", ":").split(":"))
    except ValueError:
        raise InputError(f"{flag}: cannot read {text!r:.60}. Write it as {example}.") from None
    return first, second


def show_result(result: FieldResult, as_json: bool, as_csv: bool, rotor: Any) -> None:
    units = result.bins.units | tables.UNITS
    columns: Mapping[str, Any]
    if as_json:
        columns, summary = result.bins.columns(), _document(result)
    else:
        with redirect_stdout(sys.stderr if as_csv else sys.stdout):
            output.say(tables.title(result))
            print()
            output.print_table(tables.mapping_table(result.account))
            output.print_table(tables.removal_table(result))
            if result.classes:
                output.print_table(tables.class_table(result), units)
        columns = _all_bins(result) if as_csv else tables.bin_table(result.bins, result)
        summary = tables.summary(result)
    output.show(
        columns,
        as_json=as_json,
        as_csv=as_csv,
        summary=summary,
        units=units,
        key="bins",
        notes=result.notes,
        warnings=result.warnings,
        rotors=[rotor],
    )


def show_inspection(
    ranges: Mapping[str, Any], account: LogAccount, as_json: bool, as_csv: bool
) -> None:
    summary: dict[str, Any] = {
        "rows": account.rows,
        "dropped": account.dropped,
        "step": account.step,
    }
    if as_json:
        summary["mapping"] = output.records(tables.mapping_table(account))
    elif not as_csv:
        output.print_table(tables.mapping_table(account))
        # Rounded as one column, a density beside a pressure would lose its digits.
        ranges = {
            name: [f"{value:.6g}" if isinstance(value, float) else value for value in column]
            for name, column in ranges.items()
        }
    output.show(
        ranges,
        as_json=as_json,
        as_csv=as_csv,
        summary=summary,
        units={"step": "s"},
        key="channels",
        notes=account.notes,
        warnings=account.warnings,
    )


def _document(result: FieldResult) -> dict[str, Any]:
    classes = [
        {
            "label": c.label,
            **tables.peak(c),
            "gain": c.gain,
            "bins": output.records(c.bins.columns()),
        }
        for c in result.classes
    ]
    return {
        **tables.peak(result.curve),
        **tables.findings(result),
        "preset": result.procedure.name,
        "average": result.procedure.average,
        "diameter": result.diameter,
        "area": result.area,
        "rows": result.account.rows,
        "mapping": output.records(tables.mapping_table(result.account)),
        "removed": [removal._asdict() for removal in result.removed],
        "classes": classes,
    }


def _all_bins(result: FieldResult) -> dict[str, list[Any]]:
    """The whole log's bins, then each class's."""
    curves = (result.curve, *result.classes)
    rows = [{"curve": c.label, **row} for c in curves for row in output.records(c.bins.columns())]
    if result.regulation is not None:  # what a power curve needs to be used on its own
        for row in rows:
            hours = row["count"] * result.means.attrs["average"] / 3600
            row |= {"regulation": result.regulation, "hours": hours, "area": result.area}
    return {name: [row.get(name) for row in rows] for name in rows[0]}
