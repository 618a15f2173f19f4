"""`aero optimize`: the best design within limits, or the front between two objectives."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import aero
from aero.cli import options, site_options
from aero.cli.energy import Site, Yield
from aero.cli.flow import Air, Flow, flow_keywords, flow_summary
from aero.cli.groups import panel, refuse, with_groups
from aero.cli.output import check_output, show
from aero.cli.study_options import (
    PARAMETERS,
    QUANTITIES,
    Build,
    Running,
    Wishes,
    site_keywords,
    varied,
)
from aero.cli.turbine_options import Bounds, Losses
from aero.core.errors import InputError
from aero.core.files import check_writable
from aero.io.text import same_file

if TYPE_CHECKING:
    from aero.design import Front

_TABLE = "front.csv"
_MOST_SHOWN = 8  # parameters in the table of a front

_main, _limit, _study, _output = map(panel, (None, "Limits", "Study", "Output"))


@with_groups
def command(
    *,
    rotor: options.RotorName,
    vary: Annotated[
        list[str] | None,
        _main("--vary", f"As solidity=0.1:0.3. Repeatable. {PARAMETERS}", "NAME=LOW:HIGH"),
    ] = None,
    objective: Annotated[
        list[str] | None,
        _main("--objective", f"Give two for their Pareto front. {QUANTITIES}", "NAME"),
    ] = None,
    wind: Annotated[float | None, _main("--wind", "Of the design point, in m/s.")] = None,
    tsr: Annotated[float | None, _main("--tsr", "Hold λ. Otherwise it is optimised.")] = None,
    rpm: Annotated[float | None, _main("--rpm", "Hold this rotor speed.")] = None,
    ti: options.Ti = 0.0,
    seed: Annotated[int, _main("--seed", "Decides the scattered trials.")] = 0,
    members: Annotated[
        int | None, _main("--members", "Seek the best mean over this many plausible models.")
    ] = None,
    designs: Annotated[int | None, _study("--designs", "On a front. Default: 15.")] = None,
    running: Running,
    wishes: Wishes,
    build: Build,
    site: Site,
    heights: site_options.Heights,
    max_thrust: Annotated[float | None, _limit("--max-thrust", "In N.")] = None,
    max_ripple: Annotated[
        float | None, _limit("--max-ripple", "Torque amplitude over mean torque.")
    ] = None,
    limits: Bounds,
    losses: Losses,
    terms: Yield,
    air: Air,
    flow: Flow,
    reading: site_options.Reading,
    output: Annotated[
        Path | None,
        _output("--output", "Write the rotor's YAML; for a front, a folder of them.", "FILE"),
    ] = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Find the design of highest CP at --wind, or of most annual energy at a site (--mean-wind).

    --objective seeks any other quantity, and --limit bounds any. Without --vary, a horizontal-axis
    blade's chord and twist are free, from Glauert's optimum.
    """
    check_output(as_json, as_csv, plot)
    aims = [name for text in objective or () for name in text.split(",")]
    if len(aims) < 2:
        refuse("is for a front. Give two of --objective.", running)
        if designs is not None:
            raise InputError("--designs is for a front. Give two of --objective.")
    if output:
        (_check_writable if len(aims) > 1 else _check_rotor_target)(output, rotor)
    running.check_apart(plot, output and output / _TABLE)
    loaded = build.applied(heights.mounted(aero.load_rotor(rotor)))
    shared: dict[str, Any] = flow_keywords(loaded, air, flow) | {"ti": ti}
    climate, notes = site.for_rotor(loaded, heights, reading, flow)
    notes = [
        *notes,
        *["Loads and speeds are the highest in operation at this site."] * bool(climate),
    ]
    given: dict[str, Any] = shared | wishes.keywords() | {"members": members, "seed": seed}
    given |= site_keywords(
        loaded, climate, limits if climate else replace(limits, max_rpm=None), losses, terms
    )
    given |= {"wind_speed": wind, "tsr": tsr, "rpm": rpm, "progress": True}
    given |= {"max_thrust": max_thrust, "max_rpm": limits.max_rpm, "max_ripple": max_ripple}
    bounds, summary = varied(vary, ends=True), flow_summary(loaded, shared)
    printing: dict[str, Any] = {"as_json": as_json, "as_csv": as_csv, "rotors": [loaded]}
    if len(aims) > 1:
        given |= {} if designs is None else {"designs": designs}
        with running.keywords(loaded, shared["model"]) as sharing:
            front = aero.design.pareto(loaded, bounds, objectives=aims, **sharing, **given)
        _show_front(front, output, plot, notes, summary=summary, **printing)
        return
    design = aero.design.optimize(loaded, bounds, objective=aims[0] if aims else None, **given)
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
        **printing,
        title=design.rotor.name,
        summary=summary
        | {"objective": design.objective, **reached, "evaluations": design.evaluations},
        units={name: unit for name, unit in design.units.items() if not name.endswith("_kwh")},
        key="parameters",
        notes=[*design.notes, *notes, *["Give --output FILE to keep this rotor."] * (not output)],
        warnings=design.warnings,
    )


def _show_front(
    front: "Front", output: Path | None, plot: Path | None, notes: list[str], **printing: Any
) -> None:
    if output:
        front.save_rotors(output)
        front.save(output / _TABLE)
    if plot:
        aero.plot.save(aero.plot.front(front), plot)
    columns = front.columns()
    sought = [f"{name}{end}" for name in front.objectives for end in ("", "_error")]
    readable = [*sought, "tsr", *([*front.parameters] * (len(front.parameters) <= _MOST_SHOWN))]
    show(
        columns | {"design": range(1, front.cp.size + 1)},
        title=f"{front.rotor_name}: {' against '.join(front.objectives)}",
        units=front.units,
        readable=["design", *(n for n in dict.fromkeys(readable) if n in columns), "in_range"],
        notes=[*front.notes, *notes, *["Give --output FOLDER to keep the rotors."] * (not output)],
        warnings=front.warnings,
        **printing,
    )


def _check_writable(path: Path, source: str) -> None:
    if path.suffix.lower() in (".yaml", ".yml", ".csv") or path.is_file():
        raise InputError(f"Cannot write {path}: a front has many rotors, so name a folder.")
    check_writable(path / _TABLE if path.is_dir() else path)
    if earlier := [*path.glob("design-*.yaml")]:
        if any(same_file(each, source) for each in earlier):
            raise InputError(f"{path} holds the rotor to optimise. Write to another folder.")
        for each in earlier:
            check_writable(each)


def _check_rotor_target(path: Path, source: str) -> None:
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"Cannot write {path}: a rotor file's name must end in .yaml.")
    check_writable(path)
    if same_file(path, source):
        raise InputError(f"{path} is the rotor to optimise. Write to another file.")
