"""`aero curve`: CP, CT and power over tip-speed ratio, wind, pitch and turbulence."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

import aero
from aero.cli import options
from aero.cli.flow import Air, Flow, flow_keywords, flow_summary
from aero.cli.groups import with_groups
from aero.cli.output import check_output, show
from aero.core.arrays import positive
from aero.core.cells import native
from aero.core.errors import InputError

if TYPE_CHECKING:
    from aero.result.performance import Performance

_DEFAULT_TSR = "0.5:{}:0.25"
_DEFAULT_SPAN = 1.75  # times the optimal λ: about where CP returns to zero
_SHORTEST_TSR = 5.0
_PEAK = ("wind_speed", "pitch", "ti", "tsr", "rpm", "cp", "cp_error")


@with_groups
def command(
    *,
    rotor: Annotated[
        list[str],
        typer.Argument(
            metavar="ROTOR...",
            help="A bundled rotor (see `aero list`) or a file; several to compare.",
        ),
    ],
    wind: Annotated[
        str | None, typer.Option(metavar="VALUES", help="Wind speeds: 8, or 4,6,8, or 4:12:1.")
    ] = None,
    re: Annotated[
        str | None,
        typer.Option(
            "--re",
            metavar="VALUES",
            help="In place of --wind: mean chord Reynolds numbers, each held along "
            "its curve. The wind then falls as λ rises.",
        ),
    ] = None,
    tsr: options.Tsrs = None,
    rpm: options.Rpms = None,
    ti: options.Tis = "0",
    pitch: options.Pitches = "0",
    air: Air,
    flow: Flow,
    plot: options.Plot = None,
    beside: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH",
            help="Points for the plot: a table of tsr and cp, or a case that AeroDyn or CACTUS has "
            "run. Repeatable.",
        ),
    ] = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """CP, CT and power at every combination of the values given.

    With neither --tsr nor --rpm, the curve runs from λ 0.5 to well past its peak.
    """
    import numpy as np

    check_output(as_json, as_csv, plot)
    if len({*rotor}) < len(rotor):
        raise InputError("A rotor is given twice. Give each once.")
    rotors = {source: aero.load_rotor(source) for source in rotor}
    keywords = {source: flow_keywords(each, air, flow) for source, each in rotors.items()}
    if beside and not plot:
        raise InputError("--beside lays points over a plot. Give --plot too.")
    if (wind is None) == (re is None):
        raise InputError("Give either --wind or --re.")
    if re is not None and rpm is not None:
        raise InputError("--re goes with --tsr, not with --rpm.")
    texts = {"--re" if wind is None else "--wind": wind or re or "", "--pitch": pitch, "--ti": ti}
    levels, pitches, tis = (
        a[..., None] for a in np.ix_(*map(options.numbers, texts, texts.values()))
    )

    def winds(source: str, tsr: Any) -> Any:
        if re is None:
            return levels
        return positive("--re", levels) / aero.reynolds(
            rotors[source], 1, tsr, keywords[source]["fluid"]
        )

    if tsr is None and rpm is None:  # the default model finds the range: the chosen may be slow
        flows = {"pitch": pitches, "ti": tis.max(), "fluid": keywords[rotor[0]]["fluid"]}
        optima = [
            aero.optimal_tsr(rotors[s], winds(s, _SHORTEST_TSR).max(), **flows) for s in rotor
        ]
        peak = max(best.tsr[best.converged].max(initial=0.0) for best in optima)
        tsr = _DEFAULT_TSR.format(max(_DEFAULT_SPAN * peak, _SHORTEST_TSR))
    ratios = None if tsr is None else options.numbers("--tsr", tsr)
    results = {
        source: aero.performance(
            each,
            winds(source, ratios),
            ratios,
            rpm=None if rpm is None else options.numbers("--rpm", rpm),
            pitch=pitches,
            ti=tis,
            progress=True,
            **keywords[source],
        )
        for source, each in rotors.items()
    }
    first = results[rotor[0]]
    if plot:
        aero.plot.save(
            aero.plot.curve(first if len(rotor) == 1 else results, beside=beside or ()), plot
        )
    readable = _readable(first, flow.gusts)
    if re is not None:
        readable.insert(0, "re")
    summaries = {
        source: flow_summary(result.rotor, keywords[source])
        | {"highest": _highest(result, _PEAK if as_json else [n for n in _PEAK if n in readable])}
        for source, result in results.items()
    }
    if len(rotor) > 1:
        return _compare(results, summaries, readable, as_json, as_csv)
    show(
        _columns(first, re is not None),
        as_json=as_json,
        as_csv=as_csv,
        title=first.rotor.name,
        summary=summaries[rotor[0]],
        units=first.units,
        readable=readable,
        notes=first.notes,
        warnings=first.warnings,
        rotors=[first.rotor],
    )


def _compare(
    results: dict[str, "Performance"],
    summaries: dict[str, dict[str, Any]],
    readable: list[str],
    as_json: bool,
    as_csv: bool,
) -> None:
    """One table, whose first column names the rotor as the user did."""
    tables: list[dict[str, Any]] = [
        {"rotor": [s] * r.cp.size, **_columns(r, "re" in readable)} for s, r in results.items()
    ]
    names = dict.fromkeys(name for table in tables for name in table)
    columns = {
        name: [v for t in tables for v in native(t.get(name, [None] * len(t["rotor"])))]
        for name in names
    }
    summary: dict[str, Any] = {"rotors": [{"source": s, **each} for s, each in summaries.items()]}
    if not as_json:
        summary = {"model": [*dict.fromkeys(each["model"] for each in summaries.values())]}
        summary |= {name: next(iter(summaries.values()))[name] for name in ("density", "viscosity")}
        summary |= {f"highest of {source}": each["highest"] for source, each in summaries.items()}
    show(
        columns,
        as_json=as_json,
        as_csv=as_csv,
        title=" against ".join(result.rotor.name for result in results.values()),
        summary=summary,
        units=next(iter(results.values())).units,
        readable=["rotor", *readable],
        notes=[f"{source}: {text}" for source, r in results.items() for text in r.notes],
        warnings=[f"{source}: {text}" for source, r in results.items() for text in r.warnings],
        rotors=[result.rotor for result in results.values()],
    )


def _columns(result: "Performance", with_re: bool) -> dict[str, Any]:
    columns = result.columns()
    if with_re:
        columns["re"] = aero.reynolds(
            result.rotor, columns["wind_speed"], columns["tsr"], result.fluid
        )
    return columns


def _highest(result: "Performance", names: Sequence[str]) -> dict[str, float] | None:
    """The row of highest CP."""
    import numpy as np

    if not result.converged.any():
        return None
    return {name: getattr(result, name).flat[np.nanargmax(result.cp)] for name in names}


def _readable(result: "Performance", gusts: bool) -> list[str]:
    inputs = [name for name in ("pitch", "ti") if getattr(result, name).any()]
    cp = ["cp", "cp_error", *(["cp_mean_cube"] if gusts else [])]
    return ["wind_speed", *inputs, "tsr", "rpm", *cp, "ct", "power", "torque", "thrust", "in_range"]
