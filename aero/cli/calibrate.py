"""`aero calibrate`: fit what is unknown of a rotor to its measured curve."""

from pathlib import Path
from typing import Annotated, Any

import typer

import aero
from aero.cli import options
from aero.cli.flow import Air, Flow, flow_keywords, sets_fluid
from aero.cli.groups import panel, with_groups
from aero.cli.output import check_output, records, show
from aero.core.errors import InputError
from aero.core.files import check_writable

_main, _output = panel(None), panel("Output")
_FIT = "Some of roughness, turbulence, pitch, drag and efficiency. Default: all that can act."
_OUTPUT = "Write .json for --calibration, or .yaml for the rotor alone. Repeatable."


@with_groups
def command(
    *,
    rotor: options.RotorName,
    table: Annotated[
        Path | None,
        typer.Argument(metavar="MEASURED", help="A table of tsr and cp, or `aero field --csv`."),
    ] = None,
    measured: Annotated[Path | None, _main("--measured", "The same, as an option.", "FILE")] = None,
    wind: Annotated[float | None, _main("--wind", "Wind speed in m/s, if not a column.")] = None,
    rpm: Annotated[float | None, _main("--rpm", "Rotor speed, if not a column.")] = None,
    ti: Annotated[float | None, _main("--ti", "Turbulence intensity, if you know it.")] = None,
    pitch: Annotated[float | None, _main("--pitch", "The pitch that was set, in degrees.")] = None,
    fit: Annotated[str | None, _main("--fit", _FIT, "A,B")] = None,
    electric: Annotated[
        bool, _main("--electric", "The measured CP is after the drivetrain.")
    ] = False,
    air: Air,
    flow: Flow,
    output: Annotated[list[Path] | None, _output("--output", _OUTPUT, "FILE")] = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Learn from a measured curve: the model's errors, roughness, pitch, drag and so on.

    Keep the result with --output, and give it to other commands as --calibration, for this rotor
    or a changed design. Their error bars are then narrower.
    """
    from aero.io.text import same_file

    check_output(as_json, as_csv, plot)
    if (table is None) == (measured is None):
        raise InputError("Give one file of measurements: aero calibrate ROTOR measured.csv.")
    if flow.calibration:
        raise InputError("A calibration starts from the plain model. Leave out --calibration.")
    for path in output or ():
        if path.suffix.lower() not in (".json", ".yaml", ".yml"):
            raise InputError(f"Cannot write {path}: the name must end in .json or .yaml.")
        if same_file(path, rotor):
            raise InputError(f"{path} is the rotor to calibrate. Write to another file.")
        check_writable(path)
    loaded = aero.load_rotor(rotor)
    keywords: dict[str, Any] = flow_keywords(loaded, air, flow)
    if not sets_fluid(air, flow):  # a field result has its own
        del keywords["fluid"]
    keywords |= {"wind_speed": wind, "rpm": rpm, "ti": ti, "pitch": pitch}
    found = aero.calibrate(
        loaded,
        table or measured,
        fit=None if fit is None else [name.strip() for name in fit.split(",")],
        electric=electric or None,
        **keywords,
    )
    warnings = [*found.warnings]
    for path in output or ():
        if path.suffix.lower() == ".json":
            found.save(path)
            continue
        aero.save_rotor(found.rotor, path)
        if not any(other.suffix.lower() == ".json" for other in output or ()):
            warnings.append(f"{path} holds the roughness and pitch alone. Write a .json file too.")
    if plot:
        aero.plot.save(aero.plot.calibration(found), plot)
    errors = {"error_before": found.error_before, "error_after": found.error_after}
    columns = found.columns()
    errors |= {f"bar_{when}": columns[f"cp_error_{when}"].mean() for when in ("before", "after")}
    points = {"points": records(columns)} if as_json else {}
    show(
        found.parameter_table(),
        as_json=as_json,
        as_csv=as_csv,
        title=f"{loaded.name}, calibrated",
        summary={"rotor": loaded.name, **errors, **points},
        key="parameters",
        rotors=[loaded],
        notes=[*found.notes, *([] if output else ["Give --output FILE.json to keep this result."])],
        warnings=warnings,
    )
