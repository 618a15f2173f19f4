"""`aero schedule`: optimal λ and rotor speed against wind speed and turbulence."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import aero
from aero.cli import options
from aero.cli import turbine_options as turbine
from aero.cli.groups import panel, with_groups
from aero.cli.output import check_output, model_summary, show
from aero.core.errors import InputError
from aero.core.files import atomic_path, write_text

if TYPE_CHECKING:
    from aero.operation import Schedule

_compare, _output = panel("Compare"), panel("Output")
_MAP_POINTS = 33
_SUFFIXES = (".json", ".yaml", ".yml")
_TOOLS = ("pywake", "floris", "windpowerlib")


@with_groups
def command(
    *,
    rotor: options.RotorName,
    wind: options.Winds,
    ti: options.Tis = "0",
    aim: turbine.Aim,
    bounds: turbine.Bounds,
    versus_rpm: Annotated[
        str | None, _compare("--versus-rpm", "Gain in CP over these fixed speeds.", "VALUES")
    ] = None,
    versus_tsr: Annotated[
        str | None, _compare("--versus-tsr", "Gain in CP over these fixed λ.", "VALUES")
    ] = None,
    losses: turbine.Losses,
    generator: turbine.Generator,
    air: turbine.Air,
    flow: turbine.Flow,
    table: Annotated[
        Path | None, _output("--table", "Write a controller's look-up table: CSV or JSON.", "FILE")
    ] = None,
    map_file: Annotated[
        Path | None, _output("--map", "Write CP and CT over λ and wind: a plot or CSV.", "FILE")
    ] = None,
    to: Annotated[
        str | None, _output("--to", f"Write the turbine to --output for {', '.join(_TOOLS)}.")
    ] = None,
    output: Annotated[Path | None, _output("--output", "JSON or YAML, for --to.", "FILE")] = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """The best tip-speed ratio and rotor speed at each wind and TI, within the rotor's limits."""
    import numpy as np

    from aero.operation.scheduling import check_table_name

    check_output(as_json, as_csv, plot, table, map_file, output)
    to = to and to.lower()
    if (to or output) and not (to in _TOOLS and output and output.suffix.lower() in _SUFFIXES):
        raise InputError(f"Give --to {' or '.join(_TOOLS)} with an --output in .json or .yaml.")
    if table:
        check_table_name(table)
    if map_file and map_file.suffix.lower() != ".csv":
        check_output(False, False, map_file)
    loaded = aero.load_rotor(rotor)
    keywords = turbine.schedule_keywords(loaded, aim, bounds, losses, generator, air, flow)
    tis, winds = np.ix_(options.numbers("--ti", ti), options.numbers("--wind", wind))
    if map_file and (tis.size > 1 or np.unique(winds).size < 2):
        raise InputError("--map needs one --ti and at least two wind speeds.")
    fixed = [("rpm", value) for value in _values("--versus-rpm", versus_rpm)]
    fixed += [("tsr", value) for value in _values("--versus-tsr", versus_tsr)]

    plan = aero.operation.schedule(loaded, winds, ti=tis, progress=True, **keywords)
    gains = {f"gain_{v:g}_{kind}": aero.operation.gain(plan, **{kind: v}) for kind, v in fixed}
    doubts = _write_turbine(plan, to, output) if to and output else []
    if table:
        plan.save_table(table)
    if map_file:
        _write_map(plan, map_file)
    if plot:
        from aero.plot import operation, save

        save(operation.schedule(plan, [*gains.values()]), plot)
    summary: dict[str, Any] = {"rotor": loaded.name, **model_summary(plan.model, keywords["fluid"])}
    if gains:
        summary["mean_gain"] = {name: gain.mean() for name, gain in gains.items()}
    show(
        plan.columns() | {name: gain.gain.ravel() for name, gain in gains.items()},
        as_json=as_json,
        as_csv=as_csv,
        title=loaded.name,
        summary=summary,
        units=plan.units,
        readable=[*turbine.readable_columns(plan), *gains],
        notes=plan.notes,
        rotors=[loaded],
        warnings=[
            *plan.warnings,
            *(text for gain in gains.values() for text in gain.warnings),
            *doubts,
        ],
    )


def _values(flag: str, text: str | None) -> list[float]:
    return [] if text is None else options.numbers(flag, text)


def _write_turbine(plan: "Schedule", tool: str, path: Path) -> list[str]:
    """Returns the warnings."""
    import json

    import yaml

    content = getattr(plan, f"to_{tool}")()
    if path.suffix.lower() == ".json":
        write_text(path, json.dumps(content, indent=1) + "\n")
    else:
        write_text(path, yaml.safe_dump(content, sort_keys=False, default_flow_style=None))
    if plan.turbine.limits.cut_out:
        return []
    return [f"In {path} the turbine stops above {plan.wind_speed.max():g} m/s. Give --cut-out."]


def _write_map(plan: "Schedule", path: Path) -> None:
    import numpy as np

    from aero.core.cells import write_csv

    running = plan.tsr[plan.rpm > 0]
    typical = float(np.median(running)) if running.size else 4.0
    winds, tsr = np.unique(plan.wind_speed)[:, None], typical * np.linspace(0.2, 1.8, _MAP_POINTS)
    how = plan.turbine
    grid = aero.performance(plan.rotor, winds, tsr, ti=plan.ti.flat[0], pitch=how.pitch, **how.flow)
    if path.suffix.lower() == ".csv":
        with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8") as stream:
            write_csv(stream, grid.columns())
    else:
        from aero.plot import operation, save

        save(operation.maps(grid, plan), path)
