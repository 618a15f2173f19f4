"""`aero sweep`: a grid or a Latin hypercube of designs."""

from pathlib import Path
from typing import Annotated, Any

import typer

import aero
from aero.cli import options
from aero.cli.flow import Air, Flow, flow_keywords, flow_summary
from aero.cli.groups import panel, with_groups
from aero.cli.output import check_output, show
from aero.cli.study_options import PARAMETERS, pool, varied
from aero.core.errors import InputError

_study, _output = panel("Study"), panel("Output")
_READABLE = ("tsr", "rpm", "cp", "cp_error", "ct", "power", "thrust", "torque_ripple", "in_range")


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
    resume: Annotated[
        Path | None, _study("--resume", "Keep finished designs here, and skip them.", "FILE")
    ] = None,
    recompute: Annotated[
        bool,
        _study("--recompute", "If the resume file no longer fits, set it aside and start anew."),
    ] = False,
    workers: Annotated[int, _study("--workers", "Processes to share the work.")] = 1,
    air: Air,
    flow: Flow,
    output: Annotated[
        list[Path] | None, _output("--output", "Write .csv or NetCDF (.nc). Repeatable.", "FILE")
    ] = None,
    plot: options.Plot = None,
    quantity: Annotated[str, _output("--quantity", "What the plot shows.", "NAME")] = "cp",
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Solve a grid or a Latin hypercube of designs.

    Without --tsr or --rpm, each design runs at its own optimal λ.
    """
    from aero.design.study import check_quantity, check_target

    check_output(as_json, as_csv, plot)
    check_quantity(quantity)
    for path in output or ():
        check_target(path)
        if resume and path.resolve() == resume.resolve():
            raise InputError("--resume and --output name the same file. Give each its own.")
    loaded = aero.load_rotor(rotor)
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
    if workers > 1:  # so that the solver is compiled once, and not by every worker
        aero.performance(loaded, 1.0, 1.0, model=fixed["model"])
    with pool(workers) as executor:
        study = aero.design.sweep(
            loaded,
            parameters,
            samples=samples,
            seed=seed,
            ripple=ripple or quantity == "torque_ripple",
            executor=executor,
            resume=resume,
            recompute=recompute,
            progress=True,
            **fixed,
        )
    for path in output or ():
        study.save(path)
    if plot:
        aero.plot.save(aero.plot.study(study, quantity), plot)
    columns, best = study.columns(), study.best
    readable = [*dict.fromkeys([*parameters, *(name for name in _READABLE if name in columns)])]
    highest: dict[str, Any] = {
        name: best[name] for name in (*parameters, "tsr", "cp", "cp_error", "in_range")
    }
    show(
        columns,
        as_json=as_json,
        as_csv=as_csv,
        title=loaded.name,
        summary={**flow_summary(loaded, fixed), "highest": highest},
        units=study.units,
        readable=readable,
        notes=study.notes,
        rotors=[loaded],
        warnings=study.warnings,
    )
