"""`aero sweep`: a grid or a Latin hypercube of designs."""

from pathlib import Path
from typing import Annotated

import typer

import aero
from aero.cli import options, site_options
from aero.cli.energy import Site, Yield
from aero.cli.flow import Air, Flow, flow_keywords, flow_summary
from aero.cli.groups import panel, with_groups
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

_study, _output = panel("Study"), panel("Output")
_READABLE = ("tsr", "rpm", "cp", "cp_error", "ct", "power", "thrust", "torque_ripple")


@with_groups
def command(
    *,
    rotor: options.RotorName,
    vary: Annotated[
        list[str],
        _study("--vary", f"As pitch=-4:4:1 or blades=2,3. Repeatable. {PARAMETERS}", "NAME=VALUES"),
    ],
    wind: Annotated[str | None, typer.Option(help="In m/s: one or more.", metavar="VALUES")] = None,
    tsr: options.Tsrs = None,
    rpm: options.Rpms = None,
    ti: options.Tis = "0",
    pitch: options.Pitches = "0",
    samples: Annotated[
        int | None, _study("--samples", "A Latin hypercube of this size; give NAME=LOW:HIGH.")
    ] = None,
    seed: Annotated[int, _study("--seed", "Decides the hypercube.")] = 0,
    ripple: Annotated[bool, _study("--ripple", "Also find the torque ripple.")] = False,
    objective: Annotated[
        str | None, _study("--objective", "What the best design is best in.", "NAME")
    ] = None,
    errors: Annotated[
        bool, _study("--errors", "Find every design's errors, in several times as long.")
    ] = False,
    running: Running,
    wishes: Wishes,
    build: Build,
    site: Site,
    heights: site_options.Heights,
    limits: Bounds,
    losses: Losses,
    terms: Yield,
    air: Air,
    flow: Flow,
    reading: site_options.Reading,
    output: Annotated[
        list[Path] | None, _output("--output", "Write .csv or NetCDF (.nc). Repeatable.", "FILE")
    ] = None,
    plot: options.Plot = None,
    quantity: Annotated[
        list[str] | None,
        _output("--quantity", f"A column to add; the plot shows the first. {QUANTITIES}", "NAME"),
    ] = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Solve a grid or a Latin hypercube of designs.

    Without --tsr or --rpm, each design runs at its own optimal λ. A site (--mean-wind) in place of
    --wind gives each design's annual energy.
    """
    import numpy as np

    from aero.design.goals import Measures
    from aero.design.study import check_target

    check_output(as_json, as_csv, plot)
    for path in output or ():
        check_target(path)
    running.check_apart(plot, *output or ())
    loaded = build.applied(heights.mounted(aero.load_rotor(rotor)))
    climate, notes = site.for_rotor(loaded, heights, reading, flow)
    parameters, fixed = varied(vary, ends=samples is not None), flow_keywords(loaded, air, flow)
    texts = {"wind_speed": wind, "tsr": tsr, "rpm": rpm, "ti": ti, "pitch": pitch}
    for name, text in texts.items():
        if text is None or (text == "0" and name in ("ti", "pitch")):
            continue
        values = options.numbers(f"--{name.removesuffix('_speed')}", text)
        if name in parameters:
            raise InputError(f"{name} is given twice: with --vary and on its own.")
        if len(values) > 1:
            parameters[name] = values
        else:
            fixed[name] = values[0]
    wanted, known = quantity or [], Measures(parameters)
    errors = errors or any(name.endswith("_error") for name in wanted)
    names = [known.add(name.removesuffix("_error")).name for name in wanted]
    with running.keywords(loaded, fixed["model"]) as shared:
        study = aero.design.sweep(
            loaded,
            parameters,
            samples=samples,
            seed=seed,
            ripple=ripple,
            quantities=names,
            objective=objective,
            errors=errors,
            progress=True,
            **shared,
            **wishes.keywords(),
            **site_keywords(loaded, climate, limits, losses, terms),
            **fixed,
        )
    for path in output or ():
        study.save(path)
    sought = study.objective[4:]
    if plot:
        shown = names[0] + "_error" * wanted[0].endswith("_error") if names else sought
        aero.plot.save(aero.plot.study(study, shown), plot)
    columns, summary = study.columns(), flow_summary(loaded, fixed)
    if not np.isnan(study._merits()).all():
        best, picked = study.best, (*parameters, "tsr", "cp", "cp_error", sought, "in_range")
        summary["highest" if study.objective.startswith("max") else "lowest"] = {
            name: best[name] for name in picked
        }
    if np.isnan(columns["cp_error"]).all():
        notes = [*notes, "Only the best design has its cp_error. --errors finds every one."]
    elif running.resume and not (errors or climate):
        notes = [*notes, f"{running.resume} holds no cp_error. --errors stores it there too."]
    readable = [*parameters, *_READABLE, *names, *study.quantities, "feasible", "in_range"]
    show(
        columns,
        as_json=as_json,
        as_csv=as_csv,
        title=loaded.name,
        summary=summary,
        units=study.units,
        readable=[name for name in dict.fromkeys(readable) if name in columns],
        notes=[*study.notes, *notes],
        rotors=[loaded],
        warnings=study.warnings,
    )
