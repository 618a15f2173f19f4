"""`aero compare`: which of two designs is the better, and how sure that is."""

from typing import Annotated, Any

import typer

import aero
from aero.cli import options, site_options
from aero.cli.energy import Site, Yield
from aero.cli.flow import Air, Flow, flow_keywords
from aero.cli.groups import panel, refuse, with_groups
from aero.cli.output import check_output, model_summary, show
from aero.cli.turbine_options import Bounds, Losses
from aero.core.errors import InputError

_main = panel(None)


@with_groups
def command(
    *,
    a: Annotated[str, typer.Argument(metavar="A", help="A bundled rotor or a rotor file.")],
    b: Annotated[str, typer.Argument(metavar="B", help="Its rival.")],
    wind: Annotated[float | None, _main("--wind", "Compare CP at this wind, in m/s.")] = None,
    tsr: Annotated[float | None, _main("--tsr", "Hold λ. Otherwise each runs at its best.")] = None,
    rpm: Annotated[float | None, _main("--rpm", "Hold this rotor speed.")] = None,
    ti: options.Ti = 0.0,
    pitch: options.Pitch = 0.0,
    site: Site,
    heights: site_options.Heights,
    terms: Yield,
    limits: Bounds,
    losses: Losses,
    air: Air,
    flow: Flow,
    reading: site_options.Reading,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Compare two designs in CP at --wind, or in annual energy at a site (--mean-wind).

    It gives the difference B less A, its error, the chance that B is the better, and the doubts
    that matter most.
    """
    from aero.design.comparison import compare_under

    check_output(as_json, as_csv, plot)
    rotors = [heights.mounted(aero.load_rotor(source)) for source in (a, b)]
    climate, notes = site.for_rotor(rotors[0], heights, reading, flow)
    if (wind is None) == (climate is None):
        raise InputError("Give either --wind, to compare CP, or a site such as --mean-wind 5.")
    shared: dict[str, Any] = {"tsr": tsr, "rpm": rpm, "ti": ti, "pitch": pitch}
    each = [flow_keywords(rotor, air, flow) | shared for rotor in rotors]
    if climate:
        if climate.height and rotors[0].hub_height != rotors[1].hub_height and flow.shear:
            raise InputError("Both designs must stand in one wind. Give them one --hub-height.")
        for own, rotor in zip(each, rotors, strict=True):
            own |= {"limits": limits.of(rotor), "drivetrain": losses.drivetrain()}
            own |= terms.keywords()
    else:
        refuse("acts on annual energy. Give a site, such as --mean-wind 5.", limits, losses, terms)
    duel = compare_under((rotors[0], each[0]), (rotors[1], each[1]), wind, climate)
    if plot:
        aero.plot.save(aero.plot.comparison(duel, labels=[a, b]), plot)
    name, error = duel.measure, "cp_error" if climate is None else "energy_error_kwh"
    table: dict[str, list[Any]] = {"design": ["a", "b", "b - a"], "rotor": [a, b, ""]}
    for column in () if climate else ("tsr", "rpm"):
        table[column] = [getattr(duel.a, column), getattr(duel.b, column), None]
    table[name] = [duel.value_a, duel.value_b, duel.difference]
    table[error] = [duel.error_a, duel.error_b, duel.error]
    summary: dict[str, Any] = {"verdict": duel.verdict}
    if as_json:
        summary |= {key: getattr(duel, key) for key in ("measure", "difference", "error")}
        summary |= {"probability": duel.probability, "shares": duel.shares}
        summary |= model_summary(each[0]["model"], each[0]["fluid"])
    elif as_csv:
        table["probability"] = [1 - duel.probability, duel.probability, None]
    show(
        table,
        as_json=as_json,
        as_csv=as_csv,
        title=" against ".join(dict.fromkeys(rotor.name for rotor in rotors)),
        summary=summary,
        rotors=rotors,
        notes=[*dict.fromkeys([*duel.notes, *notes])],
        warnings=duel.warnings,
    )
