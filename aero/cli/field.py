"""`aero field`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import aero
from aero.cli import options, output, turbine_options
from aero.core.errors import InputError

_DEFAULT_REPORT = Path("field-report.html")


def _option(panel: str, text: str, metavar: str | None = None, flag: str | None = None) -> Any:
    return typer.Option(*filter(None, [flag]), help=text, metavar=metavar, rich_help_panel=panel)


_rotor, _air, _reading, _steps, _output = (
    partial(_option, panel) for panel in ("Rotor", "Air", "Reading", "Steps", "Output")
)


def command(
    logs: Annotated[list[str], typer.Argument(metavar="LOGS...", help="Files or folders.")],
    rotor: Annotated[
        str | None,
        _rotor("A bundled rotor or a rotor file: compare with its prediction.", "NAME|FILE"),
    ] = None,
    diameter: Annotated[float | None, _rotor("In m. The area is a disc.")] = None,
    height: Annotated[float | None, _rotor("In m. The area is that of an H-rotor.")] = None,
    area: Annotated[float | None, _rotor("In m², for any other shape.")] = None,
    chord: Annotated[float | None, _rotor("In m, for the Reynolds number.")] = None,
    efficiency: Annotated[
        str | None, _rotor("Of the drivetrain: a fraction or a table.", "VALUE|FILE")
    ] = None,
    friction_torque: Annotated[float, _rotor("In N m: a loss linear in speed.")] = 0.0,
    inertia: Annotated[float, _rotor("In kg m². Adds the power that the rotor stores.")] = 0.0,
    simulate: Annotated[
        bool, _rotor("Predict by a simulated log that takes the same steps.", flag="--simulate")
    ] = False,
    anemometer: Annotated[float, _rotor("With --simulate: its distance in m.")] = 0.0,
    control: Annotated[
        str | None,
        _rotor(
            "With --simulate and --inertia: torque or anemometer, not the logged speed.", "MODE"
        ),
    ] = None,
    density: Annotated[float | None, _air("In kg/m³.")] = None,
    weather: Annotated[list[str] | None, _air("Pressure and temperature.", "FILE")] = None,
    above_barometer: Annotated[float, _air("The rotor's height over it, in m.")] = 0.0,
    ti: Annotated[float, _air("For the prediction, if the log gives none.")] = 0.0,
    inspect: Annotated[
        bool, _reading("Only show the log's channels and their ranges.", flag="--inspect")
    ] = False,
    mapping: Annotated[Path | None, _reading("These options as YAML.", "FILE")] = None,
    column: Annotated[list[str] | None, _reading("Repeatable.", "CHANNEL=HEADING")] = None,
    unit: Annotated[list[str] | None, _reading("Repeatable.", "CHANNEL=UNIT")] = None,
    gear_ratio: Annotated[float | None, _reading("Generator speed over rotor speed.")] = None,
    date_order: Annotated[str | None, _reading("dmy, mdy or ymd.", "ORDER")] = None,
    timezone: Annotated[str | None, _reading("Of local stamps: Europe/Stockholm.", "ZONE")] = None,
    turbine: Annotated[str | None, _reading("Which one, in a log of several.", "NAME")] = None,
    status: Annotated[
        list[str] | None, _reading("Keep the rows with this status. Repeatable.", "VALUE")
    ] = None,
    fill_value: Annotated[list[float] | None, _reading("Means no reading. Repeatable.")] = None,
    keep_stuck: Annotated[
        bool,
        _reading("Keep readings that stay the same or look like fill values.", flag="--keep-stuck"),
    ] = False,
    preset: Annotated[str, _steps("default, cpwprc, t1 or iec.", "NAME")] = "default",
    average: Annotated[float | None, _steps("Seconds in each mean.")] = None,
    sector: Annotated[str | None, _steps("Wind directions to keep, clockwise.", "FROM:TO")] = None,
    max_yaw_error: Annotated[float | None, _steps("In degrees.")] = None,
    min_rpm: Annotated[float | None, _steps("The least rotor speed.")] = None,
    steady: Annotated[str | None, _steps("Most change to two means each side.", "RPM:WIND")] = None,
    min_power: Annotated[float | None, _steps("In W.")] = None,
    exclude: Annotated[
        list[str] | None, _steps("A period to drop. Repeatable.", "START/END")
    ] = None,
    without: Annotated[list[str] | None, _steps("Leave one out. Repeatable.", "FILTER")] = None,
    bin_width: Annotated[float | None, _steps("In λ, or m/s for iec.")] = None,
    min_count: Annotated[int | None, _steps("The fewest means in a bin.")] = None,
    classes: Annotated[str | None, _steps("Further curves: wind, ti or none.", "KIND")] = None,
    ti_classes: Annotated[str | None, _steps("As in 0.06,0.12,0.2.", "EDGES")] = None,
    fit: Annotated[str | None, _steps("spline or cubic.", "KIND")] = None,
    smoothing: Annotated[float | None, _steps("The spline's p, as in csaps.")] = None,
    regulation: Annotated[str | None, _steps("iec: pitch or stall.", "KIND")] = None,
    rated_power: Annotated[float | None, _steps("iec: in W.")] = None,
    cut_in: Annotated[float | None, _steps("iec: in m/s.")] = None,
    report: Annotated[
        Path | None, _output("Write HTML; with --rotor, field-report.html.", "FILE")
    ] = None,
    no_report: Annotated[
        bool, _output("Write none, even with --rotor.", flag="--no-report")
    ] = False,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    plot: options.Plot = None,
) -> None:
    """Measured CP(λ) from a turbine's logs, and its comparison with the prediction."""
    from aero.cli import field_steps as steps
    from aero.field import analyse
    from aero.field.analysis import inspect_log

    output.check_output(as_json, as_csv, plot)
    log_format = steps.log_format(
        mapping, column, unit, gear_ratio=gear_ratio, date_order=date_order, timezone=timezone,
        turbine=turbine, fill_values=fill_value or None, keep_stuck=keep_stuck or None,
        status=status or None,
    )  # fmt: skip
    if inspect:
        return steps.show_inspection(*inspect_log(logs, log_format), as_json, as_csv)
    procedure = steps.with_filters(
        preset, sector=sector, max_yaw_error=max_yaw_error, min_rpm=min_rpm, steady=steady,
        min_power=min_power, exclude=exclude, without=without,
    )  # fmt: skip
    procedure = steps.with_bins(
        procedure,
        bin_width,
        min_count,
        regulation=regulation,
        rated_power=rated_power,
        cut_in=cut_in,
    )
    procedure = steps.with_curves(procedure, classes, ti_classes, fit, smoothing)
    if report is None and rotor is not None and not no_report:
        report = _DEFAULT_REPORT
    if report is not None and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"Cannot write {report}: a report's name must end in .html.")
    output.check_output(as_json, as_csv, None, report)
    if (anemometer or control) and not simulate:
        raise InputError("--anemometer and --control need --simulate.")
    if simulate and (rotor is None or (control and not inertia)):
        raise InputError("--simulate needs --rotor, and --control needs --inertia.")
    result = analyse(
        logs, procedure=procedure, average=average, log_format=log_format, progress=True,
        rotor=rotor, diameter=diameter, height=height, area=area, chord=chord,
        density=density, weather=weather or None, above_barometer=above_barometer, ti=ti,
        efficiency=turbine_options.efficiency(efficiency) if efficiency else None,
        friction_torque=friction_torque, inertia=inertia,
    )  # fmt: skip
    if simulate and rotor:
        result = _replayed(result, aero.load_rotor(rotor), anemometer, control, inertia, ti)
    steps.show_result(result, as_json, as_csv, aero.load_rotor(rotor) if rotor else None)
    return _write(result, plot, report)


def _replayed(
    result: Any, rotor: Any, anemometer: float, control: Any, inertia: float, ti: float
) -> Any:
    own: Any = {"anemometer": anemometer, "ti": ti or None}
    if control:  # --inertia has added the stored power to the log's
        controller = aero.operation.Controller(rotor, control)
        own |= {"controller": controller, "inertia": inertia, "stored_power": True}
    return aero.simulation.replay(result, rotor, **own)


def _write(result: Any, plot: Path | None, report: Path | None) -> None:
    if plot is not None:
        from aero.plot.field import field_curves
        from aero.plot.style import save

        save(field_curves(result), plot)
    if report is not None:
        from aero.plot.field import field_report

        field_report(result, report)
        print(f"Wrote {report}", file=sys.stderr)
