"""`aero optimize`: the design of highest CP or annual energy."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import aero
from aero.cli import options, site_options
from aero.cli.energy import Site
from aero.cli.flow import Air, Flow, flow_keywords, flow_summary
from aero.cli.groups import panel, refuse, with_groups
from aero.cli.output import check_output, show
from aero.cli.study_options import PARAMETERS, varied
from aero.cli.turbine_options import Bounds, Losses
from aero.core.errors import InputError
from aero.core.files import check_writable

_main, _limit, _output = panel(None), panel("Limits"), panel("Output")


@with_groups
def command(
    *,
    rotor: options.RotorName,
    vary: Annotated[
        list[str] | None,
        _main("--vary", f"As solidity=0.1:0.3. Repeatable. {PARAMETERS}", "NAME=LOW:HIGH"),
    ] = None,
    wind: Annotated[float | None, _main("--wind", "Maximise CP at this wind, in m/s.")] = None,
    tsr: Annotated[float | None, _main("--tsr", "Hold λ. Otherwise it is optimised.")] = None,
    rpm: Annotated[float | None, _main("--rpm", "Hold this rotor speed.")] = None,
    ti: options.Ti = 0.0,
    seed: Annotated[int, _main("--seed", "Decides the scattered trials.")] = 0,
    site: Site,
    heights: site_options.Heights,
    max_thrust: Annotated[float | None, _limit("--max-thrust", "In N.")] = None,
    max_ripple: Annotated[
        float | None, _limit("--max-ripple", "Torque amplitude over mean torque.")
    ] = None,
    limits: Bounds,
    losses: Losses,
    air: Air,
    flow: Flow,
    reading: site_options.Reading,
    output: Annotated[Path | None, _output("--output", "Write the rotor's YAML.", "FILE")] = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Find the design of highest CP at --wind, or of most annual energy at a site (--mean-wind).

    Without --vary, a horizontal-axis blade's chord and twist are free, from Glauert's optimum.
    """
    check_output(as_json, as_csv, plot)
    if output:
        _check_rotor_target(output, rotor)
    loaded = heights.mounted(aero.load_rotor(rotor))
    shared: dict[str, Any] = flow_keywords(loaded, air, flow) | {"ti": ti}
    aim: dict[str, Any] = {"wind_speed": wind, "tsr": tsr, "rpm": rpm}
    climate, notes = site.for_rotor(loaded, heights, reading, flow)
    if climate:
        aim |= {"site": climate, "limits": limits.of(loaded), "drivetrain": losses.drivetrain()}
    else:
        reason = "acts on annual energy. Give a site, such as --mean-wind 5."
        refuse(reason, replace(limits, max_rpm=None), losses)
    design = aero.design.optimize(
        loaded,
        varied(vary, ends=True),
        max_thrust=max_thrust,
        max_rpm=limits.max_rpm,
        max_ripple=max_ripple,
        seed=seed,
        progress=True,
        **shared,
        **aim,
    )
    if output:
        aero.save_rotor(design.rotor, output)
    if plot:
        aero.plot.save(aero.plot.design(design, loaded, **shared), plot)
    row = {name: column[0] for name, column in design.columns().items()}
    reached = {name: row[name] for name in row if name == "tsr" or name not in design.parameters}
    names = [*design.parameters]
    table = {
        "parameter": names,
        "value": [*design.parameters.values()],
        "unit": [design.units[name] for name in names],
        "on_bound": [name in design.on_bounds for name in names],
    }
    show(
        {name: [value] for name, value in row.items()} if as_csv else table,
        as_json=as_json,
        as_csv=as_csv,
        title=design.rotor.name,
        summary={**flow_summary(loaded, shared), **reached, "evaluations": design.evaluations},
        units={name: unit for name, unit in design.units.items() if unit != "kWh"},
        key="parameters",
        rotors=[loaded],
        notes=[
            *design.notes,
            *notes,
            *(["rpm and thrust are the highest in operation at this site."] if climate else []),
            *([] if output else ["Give --output FILE to keep this rotor."]),
        ],
        warnings=design.warnings,
    )


def _check_rotor_target(path: Path, source: str) -> None:
    from aero.io.text import same_file

    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"Cannot write {path}: a rotor file's name must end in .yaml.")
    check_writable(path)
    if same_file(path, source):
        raise InputError(f"{path} is the rotor to optimise. Write to another file.")
